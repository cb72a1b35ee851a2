"""Writes tables as an .xlsx workbook, in which users' words stay words and never become formulas."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

# Widths are in characters.
WIDEST_COLUMN = 90  # longer text is wrapped
NUMBER_WIDTH = 12  # what a cell that is not text is taken to need
COLUMN_PADDING = 2

REPLACEMENT_CHARACTER = "\ufffd"  # stands for a character that a workbook cannot hold
FORMULA_OR_ERROR_STARTS = "=+-@#"


def to_workbook(tables: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """Return a workbook with a worksheet for each table, by its title. A table's first row is its header."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)  # a new workbook comes with an empty worksheet
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        _fill(sheet, rows)
        _lay_out(sheet)

    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: Any, rows: Sequence[Sequence[Any]]) -> None:
    """Write rows into a worksheet. Empty text leaves its cell empty."""
    for row_number, row in enumerate(rows, start=1):
        for column_number, value in enumerate(row, start=1):
            cell = sheet.cell(row_number, column_number)
            if isinstance(value, str) and value:
                _set_text(cell, value)
            elif value != "":
                cell.value = value


def _set_text(cell: Any, text: str) -> None:
    """Put text into a cell so that it stays text."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment

    cell.value = ILLEGAL_CHARACTERS_RE.sub(REPLACEMENT_CHARACTER, _encodable(text))
    # openpyxl takes "=…" for a formula and "#N/A" for an error. So would Excel, once the cell is edited.
    cell.data_type = "s"
    cell.quotePrefix = text[0] in FORMULA_OR_ERROR_STARTS
    cell.alignment = Alignment(wrap_text=len(text) > WIDEST_COLUMN, vertical="top")


def _encodable(text: str) -> str:
    """Return text without what XML cannot hold at all: lone surrogates, and the non-characters U+FFFE and U+FFFF."""
    without_surrogates = text.encode(errors="replace").decode()
    return without_surrogates.translate({0xFFFE: REPLACEMENT_CHARACTER, 0xFFFF: REPLACEMENT_CHARACTER})


def _lay_out(sheet: Any) -> None:
    """Make a worksheet's header bold and keep it in view, and fit each column to its contents."""
    from openpyxl.styles import Font

    header = sheet[1]  # a worksheet counts its rows from 1
    for cell in header:
        cell.font = Font(bold=True)
    sheet.freeze_panes = "A2"

    for column in sheet.columns:
        widest = max(len(cell.value) if isinstance(cell.value, str) else NUMBER_WIDTH for cell in column)
        letter = column[0].column_letter
        sheet.column_dimensions[letter].width = min(widest, WIDEST_COLUMN) + COLUMN_PADDING
