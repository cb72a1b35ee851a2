"""Reads a file of designs, as spreadsheets and people save them, into cells of text.

`read_designs` has the steps. It splits the file into rows, here for CSV and in `workbook.py` for .xlsx. `layout.py`
finds the header and the designs among them, and `decimal_marks.py` gives every number a decimal point. If there is a
row of units, each number below it gets its unit. The cells are then ready for `columns.py` to check.
"""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from models.base.declaration import Input
from optim.errors import InputError, Problems
from optim.files.text import decode, read_bytes
from optim.study import flight, workbook
from optim.study.checked import Study
from optim.study.columns import header_name
from optim.study.decimal_marks import use_decimal_points, warn_of_points_for_thousands
from optim.study.layout import MOST_ROWS, MOST_TITLE_ROWS, Row, find_designs, header_score
from optim.study.units import conversion

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"  # the first bytes of an old or an encrypted workbook
_XLSX_SIGNATURE = b"PK\x03\x04"  # the first bytes of a zip archive

# In a file of one column any delimiter fits, and the first is taken. A semicolon leaves decimal commas whole.
_DELIMITERS = ";,\t|"
_STATED_DELIMITER = re.compile(r'"? sep= (?P<delimiter> [^"\s] | \t )', re.VERBOSE | re.IGNORECASE)  # Excel's sep=;
_MOST_TOP_CHARACTERS = 100_000  # in which the header is looked for, to find the delimiter
_FILLED_LINE = re.compile(r"^.", re.MULTILINE)  # matches once in each line that is not empty
# No decoded text has this line, which is added at a file's end. If it turns up inside a cell, then a quotation mark
# was left open.
_END_LINE = "\0"

_IN_BRACKETS = re.compile(r"^ [(\[] (?P<inside> .* ) [)\]] $", re.VERBOSE)  # (kPa) or [kPa]
_STARTS_AS_NUMBER = re.compile(r"[-+−.]? \d (?!/)", re.VERBOSE)  # 5, -5 or .5, but not the unit 1/K
_NO_UNIT_WORDS = ("-", "–", "—", "--", "none", "count", "text")  # what a row of units says for a column that has none
_ENDS_AS_NUMBER = r".*[\d.]\s*"  # its last character is a digit or a point
_LETTER_BUT_E = "[a-df-zA-DF-Z]"  # an e may be that of an exponent


def read_designs(path: Path, study: Study, problems: Problems) -> pd.DataFrame:
    """Return a file's designs as cells of text, indexed by the number that their row has in a spreadsheet.

    Every number has a decimal point, and carries its unit if the file has a row of units.
    """
    forms = {name: form.item for name, form in flight.accepted_forms(study.model).items()}
    inputs = {item.name: item for item in study.model.inputs} | forms
    declared_units = dict.fromkeys(study.set_by_conditions, "")  # for every name that marks a row as a header
    declared_units |= {name: item.unit for name, item in (study.model.quantities | forms).items()}

    frame, delimiter = _read_cells(path, declared_units, problems)
    input_at = {}  # by the position of its column
    for position, label in enumerate(frame.columns):
        name = header_name(label, declared_units)
        if name in inputs:
            input_at[position] = inputs[name]

    stated_units = _units_in_first_row(frame, input_at)
    if stated_units:
        if not any(stated_units.values()):
            problems.warn(f"row {frame.index[0]}", "has only dashes for values, so it is skipped as a row of units.")
        frame = frame[1:].copy()

    numeric_positions = [position for position, item in input_at.items() if item.numeric]
    if len(frame.columns) > 1 and delimiter == ";":
        warn_of_points_for_thousands(frame, numeric_positions, problems)
    use_decimal_points(frame, numeric_positions, problems)
    _append_units(frame, stated_units)
    return frame


def _read_cells(path: Path, declared_units: Mapping[str, str], problems: Problems) -> tuple[pd.DataFrame, str | None]:
    """Return the cells under a file's header, and the delimiter between them, which is None in a workbook."""
    data = read_bytes(path)
    if data.startswith(_XLS_SIGNATURE):
        raise InputError(f"{path}: is an old or password-protected Excel file. Save it as .xlsx or CSV.")

    def best_header_score(rows: Iterator[Row]) -> float:
        return max((header_score(row, declared_units) for row in islice(rows, MOST_TITLE_ROWS)), default=0)

    if data.startswith(_XLSX_SIGNATURE):
        rows = workbook.read_rows(data, path, best_header_score)
        return find_designs(rows, declared_units, is_workbook=True, problems=problems), None

    text = _with_plain_quotes(decode(data, path))
    delimiter = _find_delimiter(text, declared_units)
    rows = _csv_rows(text, delimiter, problems)
    return find_designs(rows, declared_units, is_workbook=False, problems=problems), delimiter


def _with_plain_quotes(text: str) -> str:
    """Let a word processor's quotation marks enclose cells too, unless the file has plain ones."""
    return text if '"' in text else text.translate(dict.fromkeys(map(ord, "“”„"), '"'))


def _find_delimiter(text: str, names: Collection[str]) -> str:
    """Return what stands between the cells: the delimiter that the first line states, or that gives the best header."""
    if stated := _STATED_DELIMITER.match(text):
        return stated["delimiter"]
    top_lines = text[:_MOST_TOP_CHARACTERS].split("\n")[:MOST_TITLE_ROWS]

    def best_header_score(delimiter: str) -> float:
        return max(header_score(line.split(delimiter), names) for line in top_lines)

    return max(_DELIMITERS, key=best_header_score)


def _csv_rows(text: str, delimiter: str, problems: Problems) -> Iterator[Row]:
    """Yield the rows of a CSV text. A quoted cell may take several lines."""
    # The rough count comes first, since it is quick. It allows for an empty line after each row.
    if text.count("\n") > 2 * MOST_ROWS or len(_FILLED_LINE.findall(text)) > MOST_ROWS + MOST_TITLE_ROWS:
        raise InputError(f"{problems.file}: has more than {MOST_ROWS:,} rows, which is the limit.")

    lines = chain(io.StringIO(text), [_END_LINE])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=False)
    lines_read = 0
    try:
        for number, row in enumerate(reader, start=1):
            if row == [_END_LINE]:
                return
            took_several_lines = reader.line_num > lines_read + 1
            if took_several_lines:
                _check_quotes(row, delimiter, f"row {number}", problems)
                row[-1] = row[-1].removesuffix(_END_LINE)
            lines_read = reader.line_num
            yield row
    except csv.Error as error:
        raise InputError(f"{problems.file}, row {reader.line_num}: {error}.") from None


def _check_quotes(row: Row, delimiter: str, place: str, problems: Problems) -> None:
    """Check a row of several lines. It may have a long note, or rows that a stray quotation mark has swallowed."""
    is_never_closed = row[-1].endswith(_END_LINE)
    if is_never_closed:
        swallows_lines = "\n" in row[-1].removesuffix(_END_LINE).rstrip()
        if swallows_lines:
            raise InputError(f"{problems.file}, {place}: has a quotation mark that is never closed.")
        return

    lines = delimiter.join(row).split("\n")
    each_is_a_full_row = all(line.count(delimiter) == len(row) - 1 for line in lines)
    if len(row) > 1 and each_is_a_full_row:
        problems.warn(
            place,
            f"has quotation marks that join {len(lines)} lines into one design. If each line is a design, remove them.",
        )


def _units_in_first_row(frame: pd.DataFrame, input_at: Mapping[int, Input]) -> dict[int, str]:
    """Return the unit of each numeric column by its position, if the first row is a row of units; or else nothing.

    It is one if it has no value for any input, and at least one unit that suits its input. A column for which it
    states no unit gets "".
    """
    if len(frame) < 2:
        return {}
    cells = {position: frame.iat[0, position].strip() for position in input_at}

    units = {}
    for position, item in input_at.items():
        text = _IN_BRACKETS.sub(r"\g<inside>", cells[position])
        if text.lower() in _NO_UNIT_WORDS:
            text = ""
        is_value = _STARTS_AS_NUMBER.match(text) if item.numeric else text
        if is_value:
            return {}
        if item.numeric:
            units[position] = text

    for position, unit in units.items():
        wanted = input_at[position].unit
        rightly_says_none = bool(cells[position]) and not unit and not wanted  # a dash over a plain number
        if rightly_says_none or (unit and _is_convertible(unit, wanted, input_at[position].name)):
            return units
    return {}


def _is_convertible(unit: str, wanted: str, name: str) -> bool:
    """Return whether a text is a unit that suits the input `name`, whose own unit is `wanted`."""
    try:
        conversion(unit, wanted, name)
    except InputError:
        return False
    return True


def _append_units(frame: pd.DataFrame, units: Mapping[int, str]) -> None:
    """Write each column's unit after its bare numbers, in place. A cell that has a unit of its own keeps it."""
    for position, unit in units.items():
        cells = frame.iloc[:, position]
        is_bare = cells.str.fullmatch(_ENDS_AS_NUMBER) & ~cells.str.contains(_LETTER_BUT_E)
        frame.isetitem(position, cells.mask(is_bare, cells + f" {unit}").astype(object))
