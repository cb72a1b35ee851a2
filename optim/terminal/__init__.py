"""What the commands print. Data goes to standard output, and messages to standard error."""

import io
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

UNFOLDED = 1000  # columns
AS_TYPED: dict[str, Any] = {"markup": False, "highlight": False, "emoji": False}


def console(*, stderr: bool = False) -> Console:
    """Prints users' text as typed. Into a file or pipe, a row stays on one line."""
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else UNFOLDED
    return Console(stderr=stderr, width=width, **AS_TYPED)


def say(message: str) -> None:
    print(message, file=sys.stderr)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, whole: int = 1) -> None:
    """On a narrow terminal, the first `whole` columns are the last to fold."""
    print(_drawn(console(), header, rows, whole) + "\n")


def table_text(header: Sequence[str], rows: Iterable[Sequence[str]], width: int = UNFOLDED) -> str:
    """For text that may go anywhere: it is never coloured, and is folded only to the `width` that is given."""
    plain = Console(file=io.StringIO(), width=width, force_terminal=False, force_jupyter=False, **AS_TYPED)
    return _drawn(plain, header, rows, whole=0)


def _drawn(screen: Console, header: Sequence[str], rows: Iterable[Sequence[str]], whole: int) -> str:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, title in enumerate(header):
        table.add_column(title, overflow="fold", no_wrap=position < whole)
    for row in rows:
        table.add_row(*row)
    with screen.capture() as capture:
        screen.print(table)
    return "\n".join(line.rstrip() for line in capture.get().splitlines())
