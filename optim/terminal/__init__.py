"""Prints what the commands have to say. Data goes to standard output, and messages to standard error.

This file has the helpers that print a message or a table. The others serve the commands of `optim/cli.py`:

- `listings.py` lists the models, the catalogue and a study's outline, for `models`, `materials` and `check`.
- `progress.py` shows what a command is doing while the user waits.
- `run_summary.py` prints the summary at the end of `run`.
- `picked.py` gives the design of `pick` in the format that is asked for. Python's `Design.export` calls it too.
- `design_text.py` and `design_workbook.py` make two of those formats.
- `one_design.py` carries out `simulate`, `sweep` and `scatter`.
- `compare.py` carries out `compare`.

These terms recur. `optim/analysis/__init__.py` defines the others, such as *baseline*, *alternative* and *as built*.

- A table's cell *folds* when it is broken over several lines to fit the width.
- A run's *front* is its Pareto front. The *knee* is the design on it that is nearest to the best of every objective.
- The *suggested* design of a run is the knee or, with one objective, its best design.
- A *method* is one of the ways of protection that a model compares. Some quantities apply to certain methods only.
- A *sheet* is a table or a study file that a model makes for one design, such as its parts list.
"""

import io
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

UNFOLDED_WIDTH = 1000  # characters, which is enough for any row to stay on one line
# These options keep rich from reading users' text as markup or emoji codes, and from colouring parts of it.
AS_TYPED: dict[str, Any] = {"markup": False, "highlight": False, "emoji": False}


def console(*, stderr: bool = False) -> Console:
    """Return a rich console that prints text as it was typed. Into a file or a pipe, it folds no row."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else UNFOLDED_WIDTH
    return Console(stderr=stderr, width=width, **AS_TYPED)


def say(message: str) -> None:
    """Print a message to standard error."""
    print(message, file=sys.stderr)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, whole: int = 1) -> None:
    """Print a table and an empty line. On a narrow terminal, the first `whole` columns are the last to fold."""
    print(_drawn_table(console(), header, rows, whole) + "\n")


def table_text(header: Sequence[str], rows: Iterable[Sequence[str]], width: int = UNFOLDED_WIDTH) -> str:
    """Return a table as text that may go anywhere. It is never coloured, and is folded only to the given `width`."""
    plain = Console(file=io.StringIO(), width=width, force_terminal=False, force_jupyter=False, **AS_TYPED)
    return _drawn_table(plain, header, rows, whole=0)


def _drawn_table(screen: Console, header: Sequence[str], rows: Iterable[Sequence[str]], whole: int) -> str:
    """Return a table as this console would print it, without spaces at the ends of its lines."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, title in enumerate(header):
        table.add_column(title, overflow="fold", no_wrap=position < whole)
    for row in rows:
        table.add_row(*row)

    with screen.capture() as capture:
        screen.print(table)
    return "\n".join(line.rstrip() for line in capture.get().splitlines())


def with_plain_spaces(text: str) -> str:
    """Return text with an ordinary space for each no-break space.

    A page keeps a number and its unit together with a no-break space, which a search of printed text would miss.
    """
    return text.replace("\u00a0", " ")
