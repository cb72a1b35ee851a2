"""What a command says while the user waits: a line for each phase of a run, and on a terminal a bar as well."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from optim.runs.driver import Phase, Watcher
from optim.search.loop import Search
from optim.terminal import console, say

LOG_SECONDS = 10
REFRESHES_PER_SECOND = 4
COMPILING = "Compiling the model. This is done once, and kept for later runs."
PHASES = {
    Phase.SEARCHING: "Searching.",
    Phase.ADVISING: "No feasible design so far. Searching for the limits to relax.",
    Phase.RESTARTING: "That has found a feasible design. Searching on from it.",
    Phase.CHECKING: "Checking the front.",
    Phase.SAMPLING: "Sampling contradicts the estimated reliability. Searching again, with sampling for every design.",
    Phase.WRITING: "Writing the run folder.",
}


class PhaseLines(Watcher):
    """For a log."""

    def __init__(self) -> None:
        self._has_compiled = False

    def begin(self, phase: Phase) -> None:
        say(PHASES[phase])

    def compiling(self, is_compiling: bool) -> None:
        if not self._has_compiled:
            say(COMPILING)
        self._has_compiled = True


class PhaseStatus(Watcher, ABC):
    """One line that is rewritten. It names the phase, except while the model compiles."""

    def __init__(self) -> None:
        self._phase = "Starting."

    def begin(self, phase: Phase) -> None:
        self._phase = PHASES[phase]
        self.show(self._phase)

    def compiling(self, is_compiling: bool) -> None:
        self.show(COMPILING if is_compiling else self._phase)

    @abstractmethod
    def show(self, text: str) -> None:
        """Replaces the line at once."""


class PhaseBar(PhaseStatus):
    """For a terminal. The bar pulses, because a search stops when it stops gaining, and has no length to count down."""

    def __init__(self, bar: Progress) -> None:
        super().__init__()
        self._bar = bar
        self._task = bar.add_task(self._phase, total=None)

    def round_ended(self, search: Search) -> None:
        self._bar.update(self._task, description=_tally(search))

    def show(self, text: str) -> None:
        self._bar.update(self._task, description=text, refresh=True)


class PhaseCell(PhaseStatus):
    """For a notebook: a line under the cell. A bar would need ipywidgets."""

    def __init__(self) -> None:
        super().__init__()
        self._line = import_module("IPython.display").display({"text/plain": self._phase}, raw=True, display_id=True)
        self._due = 0.0

    def round_ended(self, search: Search) -> None:
        if time.monotonic() > self._due:
            self.show(_tally(search))
            self._due = time.monotonic() + 1 / REFRESHES_PER_SECOND

    def show(self, text: str) -> None:
        self._line.update({"text/plain": text}, raw=True)


def _tally(search: Search) -> str:
    tried, found = search.problem.evaluations, len(search.problem.archive.front)
    return f"Searching: {tried:,} designs tried, {found:,} on the front"


@contextmanager
def watching() -> Iterator[Watcher]:
    screen = console(stderr=True)
    if screen.is_jupyter:
        cell, start = PhaseCell(), time.monotonic()
        try:
            yield cell
        finally:
            cell.show(f"Ended after {time.monotonic() - start:.1f} s.")
        return
    if not screen.is_terminal:
        yield PhaseLines()
        return
    columns = (BarColumn(10), TimeElapsedColumn(), TextColumn("{task.description}"))
    with Progress(*columns, console=screen, transient=True, refresh_per_second=REFRESHES_PER_SECOND) as bar:
        yield PhaseBar(bar)


@contextmanager
def counting() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. Into a log, a line now and then."""
    screen, due = console(stderr=True), time.monotonic() + LOG_SECONDS
    with Progress(console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("designs", total=None)

        def count(done: int, total: int) -> None:
            nonlocal due
            bar.update(task, completed=done, total=total)
            if not screen.is_terminal and time.monotonic() > due:
                say(f"{done:,} of {total:,} designs done.")
                due = time.monotonic() + LOG_SECONDS

        yield count
