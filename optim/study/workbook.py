"""Reads an .xlsx workbook as Excel shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from optim.errors import InputError, quoted
from optim.files.text import MEGABYTE

Rows = Iterator[list[str]]
MOST_MERGED_COLUMNS = 2000
_HIDDEN = re.compile(rb'<(?:\w+:)?(?:row|col) [^>]*hidden="(1|true)"')  # in a sheet's XML


class Number(str):
    """A cell that the workbook holds as a number, so that its point is a decimal one."""


def rows(data: bytes, path: Path, header_score: Callable[[Rows], float]) -> Rows:
    """Of the first visible sheet that has a header. A formula gives the value that was saved with it.

    A sheet's `header_score` is 0 without a header, and 1 or more if its header surely is one.
    """
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > 1000 * MEGABYTE:
            raise InputError(f"{path}: unpacks to more than 1,000 MB, which is the limit.")
        # A program that cannot calculate saves 0 for each formula, and asks Excel to do it on opening.
        uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (openpyxl.load_workbook(io.BytesIO(data), True, data_only=on) for on in (True, False))
        visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
        scores = {}
        for sheet in visible:
            twin = formulas[sheet.title]
            sheet.reset_dimensions(), twin.reset_dimensions()  # some writers state a wrong size
            scores[sheet.title] = header_score(_shown(sheet, twin, uncalculated))
        if not (title := next((title for title, score in scores.items() if score), None)):
            return
        if unread := [quoted(other) for other, score in scores.items() if score >= 1 and other != title]:
            warnings.warn(
                f"{path}: only the sheet {quoted(title)} is read, and not {', '.join(unread)}. "
                "To evaluate the designs of another, save it as a file of its own.",
                stacklevel=1,
            )
        source = archive.read(values[title]._worksheet_path)
        if _HIDDEN.search(source):
            warnings.warn(f"{path}: has hidden rows or columns, which are read like the rest.", stacklevel=1)
        yield from _unmerged(_shown(values[title], formulas[title], uncalculated), source)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell reader alike
        raise InputError(f"{path}: not a readable .xlsx workbook: {quoted(error)}.") from None


def _shown(sheet: Any, twin: Any, uncalculated: bool) -> Rows:
    for cells, formulas in zip(sheet.rows, twin.rows, strict=False):
        yield [_text(cell, formula, uncalculated) for cell, formula in zip(cells, formulas, strict=False)]


def _text(cell: Any, formula: Any, uncalculated: bool) -> str:
    value = cell.value
    if formula.data_type == "f" and ((value is None and cell.data_type != "str") or (uncalculated and value == 0)):
        return str(getattr(formula.value, "text", formula.value) or "=")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    shape = cell.number_format.split(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.|\[.*?\]', "", shape):
        return Number(f"{value * 100:.15g} %")
    unit = re.search(r'[0#?](?:\\? )*((?:"[^"]*"|\\.)+)$', shape)  # as in 0.0 "kt"
    return Number(" ".join([str(value), re.sub(r'\\(.)|"', r"\1", unit[1]).strip() if unit else ""]).strip())


def _unmerged(shown: Rows, source: bytes) -> Rows:
    """Each cell of a merged range gets the range's value."""
    from openpyxl.utils import range_boundaries

    starting: dict[int, list[tuple[int, int, int]]] = {}
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source):
        left, top, right, bottom = range_boundaries(reference.decode())
        starting.setdefault(top, []).append((left, min(right, MOST_MERGED_COLUMNS), bottom))
    open_ranges: list[tuple[int, int, int, str]] = []
    is_under_header = False
    for number, row in enumerate(shown, start=1):
        open_ranges += [(*span, row[span[0] - 1] if span[0] <= len(row) else "") for span in starting.get(number, ())]
        open_ranges = [span for span in open_ranges if span[2] >= number]
        has_number, has_several = any(isinstance(cell, Number) for cell in row), sum(map(bool, row)) > 1
        # Words across a row that has nothing else are a title. Just under the header, they are a unit.
        is_title = bool(starting.get(number)) and not (has_number or has_several or is_under_header)
        is_under_header = has_several and not has_number
        for left, right, _, text in () if is_title else open_ranges:
            row += [""] * (right - len(row))
            row[left - 1 : right] = [text] * (right - left + 1)
        yield row
