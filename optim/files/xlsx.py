"""Tables as an .xlsx workbook, in which users' words stay words."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

WIDEST_COLUMN = 90  # characters
NUMBER_WIDTH = 12


def to_workbook(tables: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """A worksheet for each table, whose first row is its header."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row_number, row in enumerate(rows, start=1):
            for column_number, value in enumerate(row, start=1):
                cell = sheet.cell(row_number, column_number)
                if isinstance(value, str) and value:
                    cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", _encodable(value))
                    # openpyxl takes "=…" for a formula and "#N/A" for an error. So would Excel, once a cell is edited.
                    cell.data_type = "s"
                    cell.quotePrefix = value[0] in "=+-@#"
                    cell.alignment = Alignment(wrap_text=len(value) > WIDEST_COLUMN, vertical="top")
                elif value != "":
                    cell.value = value
        for cell in sheet[1]:
            cell.font = Font(bold=True)
        sheet.freeze_panes = "A2"
        for column in sheet.columns:
            widest = max(len(cell.value) if isinstance(cell.value, str) else NUMBER_WIDTH for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(widest, WIDEST_COLUMN) + 2
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _encodable(text: str) -> str:
    """Without what XML cannot hold at all: lone surrogates, and two non-characters."""
    return text.encode(errors="replace").decode().translate({0xFFFE: "\ufffd", 0xFFFF: "\ufffd"})
