"""Reads a file of designs, as spreadsheets and people save them, into cells of text."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from models.base.declaration import Input
from optim.errors import InputError, Problems, quoted
from optim.files.text import decode, read_bytes
from optim.study import flight, workbook
from optim.study.checked import Study
from optim.study.columns import header_name
from optim.study.layout import MOST_ROWS, MOST_TITLE_ROWS, header_score, table_of
from optim.study.units import conversion

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"  # the first bytes of .xls and of .xlsx
_STATED_MARK = re.compile(r'(?i)"?sep=([^"\s]|\t)')  # Excel's first line
_END = "\0"  # a last line that no decoded text has. Only a quotation mark that is left open takes it into a cell.
# By mark, a number in which it may stand for thousands: 1,250 or 1.250.
_THOUSANDS = {mark: re.compile(rf"\s*[-+−]?[1-9]\d{{0,2}}\{mark}\d{{3}}(?![\d.,eE]).*") for mark in ",."}


def read_designs(path: Path, study: Study, problems: Problems) -> pd.DataFrame:
    """The file's cells as text with decimal points, indexed by their row in a spreadsheet."""
    forms = {name: form.item for name, form in flight.forms(study.model).items()}
    names = dict.fromkeys(study.set_by_conditions, "")
    names |= {name: item.unit for name, item in (study.model.quantities | forms).items()}
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: is an old or password-protected Excel file. Save it as .xlsx or CSV.")

    def best_score(rows: Iterator[list[str]]) -> float:
        return max((header_score(row, names) for row in islice(rows, MOST_TITLE_ROWS)), default=0)

    is_workbook = data.startswith(_ZIP)
    text = "" if is_workbook else _with_plain_quotes(decode(data, path))
    mark = None if is_workbook else _mark(text, names)
    rows = workbook.rows(data, path, best_score) if mark is None else _delimited(text, mark, problems)
    frame = table_of(rows, names, is_workbook, problems)
    inputs = {item.name: item for item in study.model.inputs} | forms
    given = {i: inputs[name] for i, label in enumerate(frame) if (name := header_name(label, names)) in inputs}
    units = _units(frame, given)
    if units and not any(units.values()):
        problems.warn(f"row {frame.index[0]}", "has only dashes for values, so it is skipped as a row of units.")
    frame = frame[1:].copy() if units else frame
    numeric = [i for i, item in given.items() if item.numeric]
    if len(frame.columns) > 1 and mark == ";":
        _warn_of_thousands(frame, numeric, problems)
    _decimal_points(frame, numeric, problems)
    for i, unit in units.items():
        bare = frame.iloc[:, i].str.fullmatch(r".*[\d.]\s*") & ~frame.iloc[:, i].str.contains("[a-df-zA-DF-Z]")
        frame.isetitem(i, frame.iloc[:, i].mask(bare, frame.iloc[:, i] + f" {unit}").astype(object))
    return frame


def _units(frame: pd.DataFrame, given: Mapping[int, Input]) -> dict[int, str]:
    """The unit of each numeric column, if the first row is one of units. The numbers below it are in them."""
    cells = {i: re.sub(r"^[(\[](.*)[)\]]$", r"\1", frame.iat[0, i].strip()) for i in given} if len(frame) > 1 else {}
    cells = {
        i: "" if cell.lower() in ("-", "–", "—", "--", "none", "count", "text") else cell for i, cell in cells.items()
    }
    if any(re.match(r"[-+−.]?\d(?!/)", cell) if given[i].numeric else cell for i, cell in cells.items()):
        return {}
    units = {i: cell for i, cell in cells.items() if given[i].numeric}
    for i, unit in units.items():
        with suppress(InputError):
            if unit or (frame.iat[0, i].strip() and not given[i].unit):
                conversion(unit or "%", given[i].unit)
                return units
    return {}


def _with_plain_quotes(text: str) -> str:
    """A word processor's quotation marks enclose cells too, unless the file has plain ones."""
    return text if '"' in text else text.translate(dict.fromkeys(map(ord, "“”„"), '"'))


def _delimited(text: str, mark: str, problems: Problems) -> Iterator[list[str]]:
    if text.count("\n") > 2 * MOST_ROWS or len(re.findall(r"(?m)^.", text)) > MOST_ROWS + MOST_TITLE_ROWS:
        raise InputError(f"{problems.file}: has more than {MOST_ROWS:,} rows, which is the limit.")
    reader = csv.reader(chain(io.StringIO(text), [_END]), delimiter=mark, skipinitialspace=True, strict=False)
    lines_read = 0
    try:
        for number, row in enumerate(reader, start=1):
            if row == [_END]:
                return
            if reader.line_num > lines_read + 1:
                _check_quotes(row, mark, f"row {number}", problems)
                row[-1] = row[-1].removesuffix(_END)
            lines_read = reader.line_num
            yield row
    except csv.Error as error:
        raise InputError(f"{problems.file}, row {reader.line_num}: {error}.") from None


def _mark(text: str, names: Collection[str]) -> str:
    """What stands between the cells. In a file of one column any mark fits, and ; leaves decimal commas whole."""
    if stated := _STATED_MARK.match(text):
        return stated[1]
    top = text[:100_000].split("\n")[:MOST_TITLE_ROWS]
    return max(";,\t|", key=lambda mark: max(header_score(line.split(mark), names) for line in top))


def _check_quotes(row: list[str], mark: str, place: str, problems: Problems) -> None:
    """A cell of several lines is a long note, or the rows that a stray quotation mark has swallowed."""
    if row[-1].endswith(_END):
        if "\n" in row[-1].removesuffix(_END).rstrip():
            raise InputError(f"{problems.file}, {place}: has a quotation mark that is never closed.")
        return
    lines = mark.join(row).split("\n")
    if len(row) > 1 and all(line.count(mark) == len(row) - 1 for line in lines):
        problems.warn(
            place,
            f"has quotation marks that join {len(lines)} lines into one design. If each line is a design, remove them.",
        )


def _warn_of_thousands(frame: pd.DataFrame, positions: list[int], problems: Problems) -> None:
    """Semicolons come from where 3.000 is three thousand. That is a doubt if no other number shows its decimal mark."""
    marked = {cell: i for i in positions for cell in frame.iloc[:, i].unique() if "." in cell or "," in cell}
    if marked and all(map(_THOUSANDS["."].fullmatch, marked)):
        cell, position = next(iter(marked.items()))
        doubt = f"{quoted(cell)} is read with a decimal point. If the point marks thousands, remove it."
        problems.warn(f"column {frame.columns[position]}", doubt)


def _decimal_points(frame: pd.DataFrame, positions: list[int], problems: Problems) -> None:
    """1,250 is 1.25 or 1250, as the file's other numbers show its decimal mark to be."""
    if not any("," in "".join(frame.iloc[:, i]) for i in positions):
        return
    distinct = {i: frame.iloc[:, i].unique() for i in positions}
    shown = {
        re.findall(r"[,.](?=\d)", cell)[-1]
        for cells in distinct.values()
        for cell in cells
        if re.search(r"[,.]\d", cell)
        and not isinstance(cell, workbook.Number)
        and not any(form.fullmatch(cell) for form in _THOUSANDS.values())
        and not re.fullmatch(r"\s*\d{1,3}([,.])\d{3}(\1\d{3})+\s*", cell)
    }

    def mended(cell: str) -> str | None:
        if isinstance(cell, workbook.Number):
            return cell
        for mark, other in (",.", ".,"):
            if _THOUSANDS[mark].fullmatch(cell) and shown == {other}:
                return cell.replace(mark, "", 1)
        if (_THOUSANDS[","].fullmatch(cell) and shown != {","}) or (_THOUSANDS["."].fullmatch(cell) and "," in shown):
            return None
        if re.fullmatch(r"\s*[-+−]?\d{1,3}(,\d{3})+(\.\d*)?\s*", cell) and (cell.count(",") > 1 or "." in cell):
            return cell.replace(",", "")
        return re.sub(r"\.(?=\d{3}[.,])", "", cell).replace(",", ".") if "," in cell else cell

    for i, cells in distinct.items():
        column = frame.iloc[:, i]
        new = column.map({cell: mended(cell) for cell in cells})
        for row, cell in column[new.isna()].items():
            whole, point = re.sub("[,.]", "", cell), cell.replace(",", ".") + "0"
            cause = f"{quoted(cell)} is ambiguous: its mark may be decimal or for thousands. Write {whole} or {point}."
            problems.add(f"row {row}, column {frame.columns[i]}", cause)
            problems.settled.add((row, str(frame.columns[i])))
        frame.isetitem(i, new.where(new.notna(), column).astype(object))
