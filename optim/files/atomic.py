"""Replaces a file, or a set of files, so that a kill or a full disk leaves either the old or the new.

One file is written under another name, and then renamed, which a file system does in one step.

A set of files is replaced through three hidden folders, which are made in the folder that holds the files:

1. The new files are written to INCOMING.
2. The old files are moved to OUTGOING.
3. INCOMING is renamed READY. This one step is the commit.
4. The new files are moved from READY into their places, and the hidden folders are deleted.

The next process to open the folder rolls back a replacement that stopped before the commit, and completes one that
stopped after it. A folder is *settled* once that is done.
"""

import errno
import os
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from optim.errors import InputError

INCOMING = ".optim-incoming"
OUTGOING = ".optim-outgoing"
READY = ".optim-ready"
LOCK = ".optim-lock"  # the file by which one process holds the folder against the others
DRAFT_PREFIX = ".optim-draft-"  # with the process's number, the name of a single file while it is written


def replace_file(path: Path, data: bytes) -> None:
    """Write a file so that it has either its old contents or all of `data`. Its folder is made if needed."""
    if path.exists() and not path.is_file():  # a device or a pipe is written to, never replaced
        path.write_bytes(data)
        return

    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{DRAFT_PREFIX}{os.getpid()}")
    try:
        _write(draft, data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def replace_set(folder: Path, files: Mapping[str, bytes], old: Iterable[str]) -> None:
    """Put `files`, which are given by name, in the place of those named `old`. Call this inside `settled`.

    An old file that has no new counterpart is deleted. If anything fails, all of the old files stay.
    """
    try:
        (folder / INCOMING).mkdir()
        for name, data in files.items():
            _write(folder / INCOMING / name, data)

        (folder / OUTGOING).mkdir()
        for name in old:
            path = folder / name
            if path.is_dir():
                raise IsADirectoryError(errno.EISDIR, "a folder has this name", str(path))
            with suppress(FileNotFoundError):
                path.replace(folder / OUTGOING / path.name)  # on Windows this fails if a spreadsheet holds it

        (folder / INCOMING).rename(folder / READY)
    finally:
        _complete_or_roll_back(folder)


@contextmanager
def settled(folder: Path) -> Iterator[None]:
    """Hold a folder against other processes, after undoing or completing any replacement that was cut short in it."""
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire()
        is_locked = True
    except (OSError, NotImplementedError):  # the folder is read-only, or its file system has no locks
        is_locked = False

    try:
        _complete_or_roll_back(folder)
        yield
    finally:
        if is_locked:
            lock.release()


def recover(folder: Path) -> None:
    """Settle a folder in which a replacement was cut short. Any other is left untouched, and gets no lock file."""
    if not any((folder / name).exists() for name in (OUTGOING, READY)):  # with INCOMING alone, no old file has moved
        return
    try:
        with settled(folder):
            pass
    except OSError as error:
        raise InputError(f"{folder}: a run was cut short here, and cannot be put right: {error.strerror}.") from None


def _write(path: Path, data: bytes) -> None:
    """Write a file, and wait until it is on the disk."""
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _complete_or_roll_back(folder: Path) -> None:
    """Move the new files into place if they were committed, or else the old ones, and delete the hidden folders."""
    is_committed = (folder / READY).exists()
    source = folder / (READY if is_committed else OUTGOING)
    if source.exists():
        for path in sorted(source.iterdir()):
            path.replace(folder / path.name)

    for name in (OUTGOING, INCOMING, READY):  # READY goes last: while it stands, the old files are not wanted
        if (folder / name).exists():
            _delete_folder(folder / name)


def _delete_folder(folder: Path) -> None:
    """Delete a folder of files. Each is first made writable, since Windows deletes no read-only file."""
    for path in folder.iterdir():
        if not path.is_symlink():
            with suppress(OSError):
                path.chmod(path.stat().st_mode | stat.S_IWRITE)
    shutil.rmtree(folder)
