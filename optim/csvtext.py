"""Tables as CSV text, in which users' words stay words when a spreadsheet opens them."""

import re

import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"-\d+\.?\d*(e[-+]?\d+)?")


def guarded(cell: object) -> object:
    """Text that would run as a formula gets an apostrophe.

    >>> guarded("=1+1"), unguarded("'=1+1"), guarded("-5")
    ("'=1+1", '=1+1', '-5')
    """
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def to_csv(frame: pd.DataFrame, *, header: bool = True) -> str:
    """With the shortest digits that read back exactly."""
    frame = frame.copy(deep=False)
    for position, kind in enumerate(frame.dtypes):
        column = frame.iloc[:, position]
        if kind.kind == "b":
            frame.isetitem(position, column.map({True: "true", False: "false"}))
        elif kind.kind not in "fiu" and any(guarded(cell) is not cell for cell in column.unique()):
            frame.isetitem(position, column.map(guarded))
    labels = [guarded(label) for label in frame.columns]
    return str(frame.to_csv(index=False, header=header and labels, lineterminator="\n"))
