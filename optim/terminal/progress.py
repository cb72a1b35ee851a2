"""Shows what a command is doing while the user waits.

A run names each of its phases: in a log with a line for each, on a terminal beside a bar, and in a notebook in a line
under the cell. A sweep or a scatter counts its designs.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from optim.runs.driver import Phase, Watcher
from optim.search.loop import Search
from optim.terminal import console, say

LOG_SECONDS = 10  # between two lines that count designs in a log
REFRESHES_PER_SECOND = 4
BAR_WIDTH = 10  # characters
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
    """Shows a run's progress in a log, with a line for each phase."""

    def __init__(self) -> None:
        self._has_compiled = False

    def begin(self, phase: Phase) -> None:
        """Print a line that names the phase."""
        say(PHASES[phase])

    def compiling(self, is_compiling: bool) -> None:
        """Print a line the first time that a part of the model is compiled, and none after that."""
        if not self._has_compiled:
            say(COMPILING)
        self._has_compiled = True


class PhaseStatus(Watcher, ABC):
    """Shows a run's progress in one line, which is rewritten. A subclass says where that line is."""

    def __init__(self) -> None:
        self._phase_text = "Starting."

    def begin(self, phase: Phase) -> None:
        """Name the phase in the line."""
        self._phase_text = PHASES[phase]
        self.show(self._phase_text)

    def compiling(self, is_compiling: bool) -> None:
        """Say so while the model compiles, and name the phase again afterwards."""
        self.show(COMPILING if is_compiling else self._phase_text)

    @abstractmethod
    def show(self, text: str) -> None:
        """Replace the line at once."""


class PhaseBar(PhaseStatus):
    """Shows a run's progress on a terminal, beside a bar.

    The bar only pulses, because a search stops when it stops gaining, and has no length to count down.
    """

    def __init__(self, bar: Progress) -> None:
        super().__init__()
        self._bar = bar
        self._task = bar.add_task(self._phase_text, total=None)

    def round_ended(self, search: Search) -> None:
        """Put the search's counts into the line, which shows them at its next refresh."""
        self._bar.update(self._task, description=_counts_text(search))

    def show(self, text: str) -> None:
        """Replace the text beside the bar at once."""
        self._bar.update(self._task, description=text, refresh=True)


class PhaseCell(PhaseStatus):
    """Shows a run's progress in a notebook, as a line under the cell. A bar would need ipywidgets."""

    def __init__(self) -> None:
        super().__init__()
        display = import_module("IPython.display").display
        self._line = display({"text/plain": self._phase_text}, raw=True, display_id=True)
        self._next_refresh = 0.0  # on the clock of `time.monotonic`

    def round_ended(self, search: Search) -> None:
        """Show the search's counts, unless they were shown a moment ago."""
        if time.monotonic() > self._next_refresh:
            self.show(_counts_text(search))
            self._next_refresh = time.monotonic() + 1 / REFRESHES_PER_SECOND

    def show(self, text: str) -> None:
        """Replace the line under the cell at once."""
        self._line.update({"text/plain": text}, raw=True)


def _counts_text(search: Search) -> str:
    problem = search.problem
    return f"Searching: {problem.evaluations:,} designs tried, {len(problem.archive.front):,} on the front"


@contextmanager
def watching() -> Iterator[Watcher]:
    """Provide the watcher for a run that suits where its messages go: a notebook, a terminal or a log."""
    screen = console(stderr=True)
    if screen.is_jupyter:
        cell = PhaseCell()
        start = time.monotonic()
        try:
            yield cell
        finally:
            cell.show(f"Ended after {time.monotonic() - start:.1f} s.")
    elif screen.is_terminal:
        columns = (BarColumn(BAR_WIDTH), TimeElapsedColumn(), TextColumn("{task.description}"))
        with Progress(*columns, console=screen, transient=True, refresh_per_second=REFRESHES_PER_SECOND) as bar:
            yield PhaseBar(bar)
    else:
        yield PhaseLines()


@contextmanager
def counting() -> Iterator[Callable[[int, int], None]]:
    """Provide a function to call with the number of designs that are done, and their total.

    It moves a bar on a terminal. Into a log, it prints a line now and then.
    """
    screen = console(stderr=True)
    next_line = time.monotonic() + LOG_SECONDS
    with Progress(console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("designs", total=None)

        def count(done: int, total: int) -> None:
            nonlocal next_line
            bar.update(task, completed=done, total=total)
            if not screen.is_terminal and time.monotonic() > next_line:
                say(f"{done:,} of {total:,} designs done.")
                next_line = time.monotonic() + LOG_SECONDS

        yield count
