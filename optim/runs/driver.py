"""Drives a search to its end, with checkpoints on the way and a clean stop on Ctrl-C."""

import signal
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path

from models.base.declaration import Array
from optim.runs import checkpoint
from optim.search.loop import Search
from optim.search.outcome import INTERRUPTED

CHECKPOINT_SECONDS = 3.0
WORK_PER_SAVE = (
    30  # a checkpoint that is slow to save is saved less often, so that the search gets so many times as long
)


class Phase(Enum):
    SEARCHING = auto()
    ADVISING = auto()  # nothing is feasible
    RESTARTING = auto()  # advising has found a feasible design
    CHECKING = auto()
    SAMPLING = auto()  # the check has contradicted the estimates of reliability
    WRITING = auto()


class Watcher:
    """Is told what a run is doing. This one shows nothing."""

    def begin(self, phase: Phase) -> None:
        """A phase lasts until the next begins."""

    def compiling(self, is_compiling: bool) -> None:
        """The model has started or finished compiling a kernel, in whatever phase."""

    def round_ended(self, search: Search) -> None:
        """Called after each round of a search."""


@contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that the round can end. A second one interrupts as usual."""
    asked = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield asked
        return

    def handle(*_: object) -> None:
        if asked.is_set():
            raise KeyboardInterrupt
        asked.set()

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield asked
    finally:
        signal.signal(signal.SIGINT, before)


def drive(search: Search, path: Path | None, stop: threading.Event, watcher: Watcher) -> None:
    """`path` is the checkpoint's, if there is to be one."""
    due = time.monotonic() + CHECKPOINT_SECONDS
    # The end of a search is saved too if it took long, or if a model of the user's may yet raise in the checks.
    save_end = search.problem.study.own is not None
    state = search.state()
    while not search.stopped:
        try:
            search.step()
        except Exception:
            _save(search, state, path)  # as it was before the round that broke off
            raise
        watcher.round_ended(search)
        state = search.state()
        stopping = stop.is_set() and not search.stopped
        start = time.monotonic()
        if stopping or start > due or (search.stopped and save_end):
            _save(search, state, path)
            due = time.monotonic() + max(CHECKPOINT_SECONDS, WORK_PER_SAVE * (time.monotonic() - start))
            save_end = True
        if stopping:
            search.stop(INTERRUPTED)


def _save(search: Search, state: dict[str, Array], path: Path | None) -> None:
    try:
        if path:
            checkpoint.save(search, state, path)
    except OSError as error:
        warnings.warn(f"{path}: no checkpoint could be saved: {error.strerror}.", stacklevel=1)
