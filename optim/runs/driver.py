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

CHECKPOINT_SECONDS = 3.0  # the least time from one checkpoint to the next
# A checkpoint that is slow to save is saved less often, so that searching gets so many times as long as saving.
SEARCH_TIME_PER_SAVE = 30


class Phase(Enum):
    """What a run is doing."""

    SEARCHING = auto()
    ADVISING = auto()  # nothing is feasible, so it seeks the limits to relax
    RESTARTING = auto()  # advising has found a feasible design, from which it searches again
    CHECKING = auto()  # it checks and analyses the front
    SAMPLING = auto()  # the check has contradicted the estimates of reliability, so it searches again with sampling
    WRITING = auto()


class Watcher:
    """Receives news of what a run is doing. This base class shows nothing; `optim/terminal/progress.py` has others."""

    def begin(self, phase: Phase) -> None:
        """Note that a phase has begun. It lasts until the next begins."""

    def compiling(self, is_compiling: bool) -> None:
        """Note that the model has started or finished compiling a kernel, which may happen in any phase."""

    def round_ended(self, search: Search) -> None:
        """Note that a search has finished a round."""


@contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """Provide an event that the first Ctrl-C sets, so that the round can end. A second Ctrl-C interrupts as usual."""
    stop_asked = threading.Event()
    if threading.current_thread() is not threading.main_thread():  # only the main thread may handle signals
        yield stop_asked
        return

    def on_interrupt(*_: object) -> None:
        if stop_asked.is_set():
            raise KeyboardInterrupt
        stop_asked.set()

    earlier_handler = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop_asked
    finally:
        signal.signal(signal.SIGINT, earlier_handler)


def drive(search: Search, checkpoint_path: Path | None, stop_asked: threading.Event, watcher: Watcher) -> None:
    """Step a search until it ends, or until `stop_asked` is set. Without a `checkpoint_path`, nothing is saved."""
    next_save = time.monotonic() + CHECKPOINT_SECONDS
    # The finished search is saved too in two cases: if the model is a user's own, which may yet raise an error in the
    # checks that follow, or if the search has taken long enough to be saved on the way.
    saves_end = search.problem.study.custom_model is not None

    state = search.state()
    while not search.stopped:
        try:
            search.step()
        except Exception:
            _save_or_warn(search, state, checkpoint_path)  # as it was before the round that broke off
            raise
        watcher.round_ended(search)
        state = search.state()

        is_interrupted = stop_asked.is_set() and not search.stopped
        round_end = time.monotonic()
        if is_interrupted or round_end > next_save or (search.stopped and saves_end):
            _save_or_warn(search, state, checkpoint_path)
            saving_seconds = time.monotonic() - round_end
            next_save = time.monotonic() + max(CHECKPOINT_SECONDS, SEARCH_TIME_PER_SAVE * saving_seconds)
            saves_end = True
        if is_interrupted:
            search.stop(INTERRUPTED)


def _save_or_warn(search: Search, state: dict[str, Array], path: Path | None) -> None:
    """Save a checkpoint, if there is a `path`. The search goes on even if that fails."""
    if path is None:
        return
    try:
        checkpoint.save(search, state, path)
    except OSError as error:
        warnings.warn(f"{path}: no checkpoint could be saved: {error.strerror}.", stacklevel=1)
