"""Reads an .xlsx workbook into rows of text, as Excel shows it.

A formula gives the value that was saved with it. A number's format may give it a unit. Each cell of a merged range has
the range's value. openpyxl reads the cells; what its read-only mode leaves out is taken from the sheet's XML.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from optim.errors import InputError, quoted
from optim.files.text import MEGABYTE

Rows = Iterator[list[str]]

MOST_MERGED_COLUMNS = 2000
_MOST_UNPACKED_BYTES = 1000 * MEGABYTE

# In the XML of a workbook or of a sheet.
_RECALCULATE_ON_OPENING = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_HIDDEN_ROW_OR_COLUMN = re.compile(
    rb"""
    < (?: \w+ : )? (?: row | col ) [ ]      # a tag such as <row or <x:col,
    [^>]* hidden=" (?: 1 | true ) "         # with this among its attributes
    """,
    re.VERBOSE,
)
_MERGED_RANGE = re.compile(rb'mergeCell ref="(?P<range>[A-Z]+\d+:[A-Z]+\d+)"')  # such as B2:B4

# In a cell's number format.
_LITERAL_OR_MODIFIER = re.compile(
    r"""
      " [^"]* "     # a text in quotes
    | \\ .          # an escaped character
    | \[ .*? \]     # a colour or a condition, such as [Red]
    """,
    re.VERBOSE,
)
_TEXT_AFTER_DIGITS = re.compile(
    r"""
    [0#?] (?: \\? [ ] )*                        # the last place for a digit, and any spaces,
    (?P<text> (?: " [^"]* " | \\ . )+ ) $       # and then quoted or escaped text, as in: 0.0 "kt"
    """,
    re.VERBOSE,
)
_QUOTING = re.compile(r'\\ (?P<escaped> . ) | "', re.VERBOSE)  # a backslash with its character, or a quotation mark


class NumberCell(str):
    """The text of a cell that the workbook holds as a number, so that its point is surely a decimal one."""


class _MergedRange(NamedTuple):
    """A range of merged cells. Its rows and columns are counted from 1, and its ends belong to it."""

    left: int
    right: int
    bottom: int
    text: str = ""  # of its top left cell


def read_rows(data: bytes, path: Path, header_score: Callable[[Rows], float]) -> Rows:
    """Yield the rows of the first visible sheet that has a header, or none if no sheet has one.

    `data` is the content of the file at `path`. `header_score` takes a sheet's rows. It returns 0 if they have no
    header, and 1 or more if they surely have one.
    """
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"{path}: unpacks to more than 1,000 MB, which is the limit.")
        # A program that cannot calculate saves 0 for each formula, and asks Excel to do it on opening.
        is_uncalculated = bool(_RECALCULATE_ON_OPENING.search(archive.read("xl/workbook.xml")))
        with warnings.catch_warnings(action="ignore"):  # openpyxl gives either a cell's saved value or its formula
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)

        scores = {}
        for sheet in values.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some writers state a wrong size
                formulas[sheet.title].reset_dimensions()
                scores[sheet.title] = header_score(_shown_rows(sheet, formulas[sheet.title], is_uncalculated))
        title = _choose_sheet(scores, path)
        if not title:
            return

        sheet_xml = archive.read(values[title]._worksheet_path)
        if _HIDDEN_ROW_OR_COLUMN.search(sheet_xml):
            warnings.warn(f"{path}: has hidden rows or columns, which are read like the rest.", stacklevel=1)
        rows = _shown_rows(values[title], formulas[title], is_uncalculated)
        yield from _with_merged_cells_filled(rows, sheet_xml)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell reader alike
        raise InputError(f"{path}: not a readable .xlsx workbook: {quoted(error)}.") from None


def _choose_sheet(header_scores: dict[str, float], path: Path) -> str | None:
    """Return the title of the first sheet that may have a header, and warn of any other that surely has one."""
    chosen = next((title for title, score in header_scores.items() if score), None)
    unread = [quoted(title) for title, score in header_scores.items() if score >= 1 and title != chosen]
    if chosen and unread:
        warnings.warn(
            f"{path}: only the sheet {quoted(chosen)} is read, and not {', '.join(unread)}. "
            "To evaluate the designs of another, save it as a file of its own.",
            stacklevel=1,
        )
    return chosen


def _shown_rows(value_sheet: Any, formula_sheet: Any, is_uncalculated: bool) -> Rows:
    """Yield the rows of one sheet, which has been opened once for its saved values and once for its formulas."""
    for value_row, formula_row in zip(value_sheet.rows, formula_sheet.rows, strict=False):
        pairs = zip(value_row, formula_row, strict=False)
        yield [_shown_text(cell, formula_cell, is_uncalculated) for cell, formula_cell in pairs]


def _shown_text(cell: Any, formula_cell: Any, is_uncalculated: bool) -> str:
    """Return a cell's text. A formula with no saved value gives its own text, so that it cannot pass for empty or 0."""
    value = cell.value
    if formula_cell.data_type == "f":
        has_no_result = value is None and cell.data_type != "str"  # "str" marks a result that is an empty text
        if has_no_result or (is_uncalculated and value == 0):
            formula = getattr(formula_cell.value, "text", formula_cell.value)  # an array formula is an object
            return str(formula or "=")

    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return _number_with_unit(value, cell.number_format)


def _number_with_unit(value: float, number_format: str) -> NumberCell:
    """Return a number with the unit that its format shows.

    >>> _number_with_unit(0.034, "0.0%"), _number_with_unit(100, '0 "kt"'), _number_with_unit(2.5, "General")
    ('3.4 %', '100 kt', '2.5')
    """
    positive_format = number_format.split(";")[0]  # the other parts are for negative numbers, zero and text
    if "%" in _LITERAL_OR_MODIFIER.sub("", positive_format):
        return NumberCell(f"{value * 100:.15g} %")  # Excel keeps 15 digits

    match = _TEXT_AFTER_DIGITS.search(positive_format)
    unit = _QUOTING.sub(r"\g<escaped>", match["text"]).strip() if match else ""
    return NumberCell(f"{value} {unit}".strip())


def _with_merged_cells_filled(rows: Rows, sheet_xml: bytes) -> Rows:
    """Yield the rows with each merged range's value in all its cells, except in a title."""
    ranges_by_top_row = _merged_ranges(sheet_xml)
    open_ranges: list[_MergedRange] = []
    is_under_header = False
    for number, row in enumerate(rows, start=1):
        starting_here = ranges_by_top_row.get(number, [])
        for merged in starting_here:
            text = row[merged.left - 1] if merged.left <= len(row) else ""
            open_ranges.append(merged._replace(text=text))
        open_ranges = [merged for merged in open_ranges if merged.bottom >= number]

        # Merged words in a row that has nothing else are a title, and stay in one cell. Just under the header, they are
        # a unit for several columns instead. Any row of several cells without a number is taken for the header here.
        has_number = any(isinstance(cell, NumberCell) for cell in row)
        has_several_cells = sum(map(bool, row)) > 1
        is_title = bool(starting_here) and not (has_number or has_several_cells or is_under_header)
        is_under_header = has_several_cells and not has_number  # for the next row

        if not is_title:
            for merged in open_ranges:
                row += [""] * (merged.right - len(row))
                row[merged.left - 1 : merged.right] = [merged.text] * (merged.right - merged.left + 1)
        yield row


def _merged_ranges(sheet_xml: bytes) -> dict[int, list[_MergedRange]]:
    """Return a sheet's merged ranges by the number of their top row, without their texts."""
    from openpyxl.utils import range_boundaries

    ranges: dict[int, list[_MergedRange]] = {}
    for reference in _MERGED_RANGE.findall(sheet_xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        merged = _MergedRange(left=left, right=min(right, MOST_MERGED_COLUMNS), bottom=bottom)
        ranges.setdefault(top, []).append(merged)
    return ranges
