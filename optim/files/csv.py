"""Writes tables as CSV text, in which users' words stay words when a spreadsheet opens them.

A spreadsheet runs a cell that starts with a sign such as = as a formula, which is known as CSV injection. Such a cell
is *guarded* with an apostrophe in front, which is taken off again when the table is read.
"""

import re

import numpy as np
import pandas as pd

# The start of a formula. Text that already has apostrophes in front of one gets another, so that it reads back exactly.
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-\d+\.?\d*(e[-+]?\d+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_NUMBER_KINDS = "fiu"  # floats and integers, as `dtype.kind` gives them


def guarded(cell: object) -> object:
    """Return a cell with an apostrophe in front, if it is text that a spreadsheet would run as a formula.

    >>> guarded("=1+1"), unguarded("'=1+1"), guarded("-5")
    ("'=1+1", '=1+1', '-5')
    """
    if isinstance(cell, str) and _FORMULA_START.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def unguarded(text: str) -> str:
    """Return a cell's text without the apostrophe that `guarded` has put in front of it, if there is one."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def to_csv(frame: pd.DataFrame, *, header: bool = True) -> str:
    """Return a table as CSV text, without its index. Numbers get the shortest digits that read back exactly.

    This is several times as fast as pandas's own writer.
    """
    columns = [_column_texts(column) for _, column in frame.items()]
    lines = [",".join(map(_cell_text, frame.columns)) + "\n"] if header else []
    lines += [",".join(row) + "\n" for row in zip(*columns, strict=True)]
    return "".join(lines)


def _column_texts(column: pd.Series) -> list[str]:
    """Return the text of each cell. Most columns repeat a few values, so each distinct one is formatted once."""
    if column.dtype == object:
        return [_cell_text(value) for value in column]  # mixed types, of which 1 and 1.0 would count as one

    codes, distinct_values = pd.factorize(column)
    formatter = repr if column.dtype.kind in _NUMBER_KINDS else _cell_text
    # A missing value has the code −1, and so takes the empty text at the end.
    texts = [*map(formatter, distinct_values.tolist()), ""]
    return list(np.array(texts, dtype=object)[codes])


def _cell_text(value: object) -> str:
    """Return any value as a cell, guarded, and in quotes if it holds a quote, a separator or a line break."""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    text = "" if pd.isna(value) else str(guarded(value))
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
