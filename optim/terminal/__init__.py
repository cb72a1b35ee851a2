"""What the commands print. Data goes to standard output, and messages to standard error."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table


def console(*, stderr: bool = False) -> Console:
    """Prints users' text as typed. Into a file or pipe, a row stays on one line."""
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 1000
    return Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def say(message: str) -> None:
    print(message, file=sys.stderr)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, whole: int = 1) -> None:
    """On a narrow terminal, the first `whole` columns are the last to fold."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, title in enumerate(header):
        table.add_column(title, overflow="fold", no_wrap=position < whole)
    for row in rows:
        table.add_row(*row)
    screen = console()
    with screen.capture() as capture:
        screen.print(table)
    print("\n".join(line.rstrip() for line in capture.get().splitlines()) + "\n")
