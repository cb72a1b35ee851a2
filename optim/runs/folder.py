"""Writes a result to its run folder, and reads it back.

The files are:

- `run.json`, the record, which has the study and says how the search went.
- `front.csv`, the designs of the front, or else `closest.csv`, the designs that come nearest to being feasible.
- `choices.csv`, with a verdict on each option, and `alternatives.csv`, the best designs of options not on the front.
- `report.html`, and `details.json` with the data that only the report shows.

Nothing is lost on the way:

- A run's files replace the earlier run's as one set (see `optim/files/atomic.py`).
- A partial run goes under `partial/`, and leaves a finished one as it is.
- A file that has one of our names, but that the user has made or edited, is kept under another name. In a folder that
  already has a run, this holds only for `front.csv` and `alternatives.csv`, whose checksums are in the record.
- If the folder cannot be written, the result is saved in another.
"""

import hashlib
import json
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import UndefinedError
from pydantic import ValidationError

from optim.analysis.record import RunRecord
from optim.analysis.result import NOTHING_FEASIBLE, Result, front_columns
from optim.errors import InputError, quoted
from optim.files import atomic
from optim.files.csv import to_csv
from optim.files.text import read_text
from optim.report import render
from optim.runs import checkpoint
from optim.runs.stored_tables import read_choices_table, read_design_table
from optim.search.outcome import UNFINISHED
from optim.study.document import read_run_record

PARTIAL = "partial"  # the folder for a partial run, inside the run folder
# The names of the files that a finished run may have, and those that a partial one may have.
FILES = ("front.csv", "choices.csv", "alternatives.csv", "report.html", "details.json", "run.json")
PARTIAL_FILES = (*FILES, "closest.csv")
MOST_QUOTED = 100  # characters of a Python error, in a message


# Writing


def prepare(folder: Path) -> None:
    """Make a run folder and try writing in it, so that no search is spent on a folder that cannot be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with atomic.settled(folder), tempfile.TemporaryFile(dir=folder):
            pass
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{folder}: cannot be written: {cause}. Name another folder with --out.") from None


def write(result: Result, folder: Path) -> None:
    """Write a result to its run folder, or to `partial/` inside that if the run is infeasible or unfinished.

    If that fails, the result is saved elsewhere if possible, and an `InputError` says where.
    """
    is_finished = not result.front.empty and result.run.stopped not in UNFINISHED
    target = folder if is_finished else folder / PARTIAL
    try:
        _store(result, target, FILES if is_finished else PARTIAL_FILES)
    except OSError as error:
        problem = f"{error.filename or target}: cannot be written: {_cause(error)}"
        if fallback := _store_elsewhere(result, folder):
            raise InputError(f"{problem} An earlier run is left whole, and this one is saved in {fallback}.") from None
        raise InputError(f"{problem} An earlier run is left whole. Make room, and run again with --resume.") from None
    if is_finished:
        _remove_partial(folder / PARTIAL)


def write_file(path: Path, text: str | bytes) -> None:
    """Write one file in one step, or raise an `InputError` that says why it cannot be written."""
    try:
        atomic.replace_file(path, _encoded(text) if isinstance(text, str) else text)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def write_files(folder: Path, texts: Mapping[str, str]) -> None:
    """Write files that belong together, which are given by name. If one cannot be written, all stay as they were."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with atomic.settled(folder):
            atomic.replace_set(folder, {name: _encoded(text) for name, text in texts.items()}, old=texts)
    except OSError as error:
        raise InputError(f"{folder}: {' and '.join(texts)} cannot be written: {_cause(error)}") from None


def _store(result: Result, folder: Path, old_names: tuple[str, ...]) -> None:
    """Put a result's files in the place of the `old_names` in a folder. The record gains its tables' checksums."""
    texts = {"choices.csv": to_csv(result.choices)}
    if not result.closest.empty:
        texts["closest.csv"] = to_csv(result.closest)
        texts["report.html"] = render(result)
    if result.run.alternatives is not None:
        texts["alternatives.csv"] = to_csv(result.alternatives)
    if not result.front.empty:
        texts["front.csv"] = to_csv(result.front)
        texts["report.html"] = render(result)
        texts["details.json"] = json.dumps(result.details, separators=(",", ":"))

    result.run.front_sha256 = _checksum(texts.get("front.csv", ""))
    result.run.alternatives_sha256 = _checksum(texts.get("alternatives.csv", ""))
    texts["run.json"] = json.dumps(result.run.document(), indent=1, ensure_ascii=False) + "\n"

    folder.mkdir(parents=True, exist_ok=True)
    with atomic.settled(folder):
        _keep_users_files(folder, old_names)
        atomic.replace_set(folder, {name: _encoded(text) for name, text in texts.items()}, old=old_names)


def _store_elsewhere(result: Result, folder: Path) -> Path | None:
    """Save a result in a new folder beside `folder`, or else among the temporary files. Return where, if anywhere."""
    folder = folder.resolve()
    for parent in (folder.parent, None):  # None is the system's folder for temporary files
        with suppress(OSError):
            fallback = Path(tempfile.mkdtemp(prefix=f"{folder.name}-", dir=parent))
            try:
                _store(result, fallback, PARTIAL_FILES)
                return fallback
            except OSError:
                (fallback / atomic.LOCK).unlink(missing_ok=True)
                fallback.rmdir()
    return None


def _keep_users_files(folder: Path, names: tuple[str, ...]) -> None:
    """Copy each file that is about to be replaced, but is the user's, to a name such as front.kept1.csv.

    In a folder with a run, those are the tables that were edited. In any other, they are all files with these `names`.
    """
    try:
        checksums = _stored_checksums(_read_run_record(folder))
        users_names = [name for name, checksum in checksums.items() if _is_edited(folder / name, checksum)]
    except InputError:
        users_names = [name for name in names if (folder / name).is_file()]

    for name in users_names:
        path = folder / name
        copy = _free_path_for_copy(path)
        atomic.replace_file(copy, path.read_bytes())
        warnings.warn(f"{path} is not as optim wrote it, so it is kept as {copy.name}.", stacklevel=1)


def _free_path_for_copy(path: Path) -> Path:
    number = 1
    while (copy := path.with_stem(f"{path.stem}.kept{number}")).exists():
        number += 1
    return copy


def _remove_partial(partial: Path) -> None:
    """Remove what a partial run has left, and nothing else. The folder itself stays if anything else is in it."""
    with suppress(OSError):
        if not partial.is_dir():
            return
        with atomic.settled(partial), suppress(InputError):
            (partial / checkpoint.FILE_NAME).unlink(missing_ok=True)
            read_run_record(partial / "run.json")  # if this raises, no run is here, and the other files are not ours
            _keep_users_files(partial, PARTIAL_FILES)
            atomic.replace_set(partial, files={}, old=PARTIAL_FILES)

        for leftover in (partial / atomic.LOCK, *partial.glob(f"{atomic.DRAFT_PREFIX}*")):
            leftover.unlink(missing_ok=True)
        partial.rmdir()


def _cause(error: OSError) -> str:
    """Return the reason for which a file cannot be written, as the end of a message."""
    hint = " If a spreadsheet has it open, close it." if isinstance(error, PermissionError) else ""
    return f"{error.strerror}.{hint}"


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


# Reading


def read(folder: Path, may_be_infeasible: bool = False) -> Result:
    """Read the result in a run folder of this or any earlier release.

    Raises `InputError` if the folder has no run or is damaged. It also does so if the run found no feasible design,
    unless it `may_be_infeasible`. A table that the user has edited is read as it is, with a warning.
    """
    atomic.recover(folder)
    if not (folder / "run.json").exists():
        message = f"{folder}: not a run folder: it has no run.json."
        if (folder / PARTIAL).is_dir():
            message += f" Only an unfinished run is there, or an infeasible one: see {folder / PARTIAL}."
        raise InputError(message)

    with reporting_damage(folder), atomic.settled(folder):
        return _read_result(folder, may_be_infeasible)


@contextmanager
def reporting_damage(folder: Path) -> Iterator[None]:
    """Turn any error that damaged files may cause in the block into an `InputError` that names the run folder.

    It is for code that takes a run folder's contents on trust, though a file may have been edited or cut short.
    """
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OSError, UndefinedError) as error:
        cause = f"{type(error).__name__}: {str(error)[:MOST_QUOTED].strip()}"
        raise InputError(
            f"{folder}: its files are damaged ({cause}). optim run {folder / 'run.json'} repeats it."
        ) from None


def _read_result(folder: Path, may_be_infeasible: bool) -> Result:
    """Read the files of a folder that has a record. Call this inside `reporting_damage`."""
    run = _read_run_record(folder)
    numeric = {item.name: item for item in (*run.model.inputs, *run.model.outputs) if not item.is_choice}
    choices = read_choices_table(folder / "choices.csv", numeric)
    # In the folder of a run that wrote no alternatives, a file of this name is the user's own.
    has_alternatives = run.alternatives is not None and (folder / "alternatives.csv").exists()
    alternatives = read_design_table(folder / "alternatives.csv", numeric) if has_alternatives else pd.DataFrame()

    is_infeasible = run.advice is not None  # only a run that found nothing feasible has advice on limits to relax
    if is_infeasible:
        if not may_be_infeasible:
            raise InputError(f"{folder}: {NOTHING_FEASIBLE}")
        empty_front = pd.DataFrame(columns=front_columns(run))
        closest = read_design_table(folder / "closest.csv", numeric)
        return Result(empty_front, run, choices, closest=closest, alternatives=alternatives)

    details_path = folder / "details.json"
    details = json.loads(read_text(details_path)) if details_path.exists() else {}
    front = read_design_table(folder / "front.csv", numeric)
    result = Result(front, run, choices, details=details, alternatives=alternatives)

    # A damaged front is to fail here, where the error gets its message, and not wherever it is first used.
    if np.isnan(result.scores()).any():
        raise ValueError("an objective's cell is empty")
    result.highlights()

    editable_names = ["front.csv", "alternatives.csv"] if has_alternatives else ["front.csv"]
    for name in editable_names:
        if _is_edited(folder / name, _stored_checksums(run)[name]):
            warnings.warn(f"{folder / name}: has been edited since the run, and is read as it is.", stacklevel=1)
    return result


def _read_run_record(folder: Path) -> RunRecord:
    """Read a folder's run.json, or raise an `InputError` that names the first key that is damaged."""
    path = folder / "run.json"
    try:
        return RunRecord.model_validate(read_run_record(path))
    except ValidationError as failure:
        error = failure.errors()[0]
        key = ".".join(map(str, error["loc"]))
        raise InputError(
            f"{path}, {quoted(key)}: is damaged ({error['msg'].lower()}). optim run {path} repeats the run."
        ) from None


# Checksums


def _checksum(text: str) -> str:
    return hashlib.sha256(_encoded(text)).hexdigest()


def _stored_checksums(run: RunRecord) -> dict[str, str]:
    """Return the record's checksum of each table that users may edit, by file name.

    A table that the run did not write has the checksum of an empty text, so a user's own file of that name counts as
    edited.
    """
    return {"front.csv": run.front_sha256, "alternatives.csv": run.alternatives_sha256}


def _is_edited(path: Path, checksum: str) -> bool:
    return path.is_file() and _checksum(read_text(path)) != checksum
