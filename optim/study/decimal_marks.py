"""Decides whether the commas and points in a table's numbers are decimal marks or marks for thousands.

1,250 is 1.25 in one country and 1250 in another. The file's other numbers decide: a number such as 0,42 or 1.5 has only
one reading, and so shows the file's decimal mark. If the file shows neither mark, 1.250 is read with a decimal point,
and 1,250 is a mistake. If it shows both, each of the two is a mistake.
"""

import re
from collections.abc import Collection, Iterable

import pandas as pd

from optim.errors import Problems, quoted
from optim.study.workbook import NumberCell


def _two_readings(mark: str) -> re.Pattern[str]:
    """Return the pattern of a number whose one `mark` may be decimal or for thousands, such as 1,250 or -12,500 ft."""
    return re.compile(
        rf"""
        \s* [-+−]? [1-9] \d{{0,2}}              # one to three digits,
        {re.escape(mark)} \d{{3}} (?![\d.,eE])  # the mark, and exactly three more;
        .*                                      # and perhaps a unit
        """,
        re.VERBOSE,
    )


_COMMA_HAS_TWO_READINGS = _two_readings(",")
_POINT_HAS_TWO_READINGS = _two_readings(".")
_MARK_BEFORE_DIGIT = re.compile(r"[,.] (?=\d)", re.VERBOSE)
_SEVERAL_GROUPS = re.compile(
    r"""
    \s* \d{1,3} (?P<mark> [,.] ) \d{3}      # 1,250,000 or 1.250.000,
    (?: (?P=mark) \d{3} )+ \s*              # with the same mark each time
    """,
    re.VERBOSE,
)
_GROUPED_BY_COMMAS = re.compile(r"\s* [-+−]? \d{1,3} (?: ,\d{3} )+ (?: \.\d* )? \s*", re.VERBOSE)  # 1,250,000.5
_POINT_FOR_THOUSANDS = re.compile(r"\. (?= \d{3} [.,] )", re.VERBOSE)  # each point in 1.250.000,5


def warn_of_points_for_thousands(frame: pd.DataFrame, positions: list[int], problems: Problems) -> None:
    """Warn if every number with a mark is like 3.000, in the columns at `positions` of a file with semicolons.

    Such files come from countries in which 3.000 is three thousand, and no other number shows the decimal mark.
    """
    position_of_cell = {}
    for position in positions:
        for cell in frame.iloc[:, position].unique():
            if "." in cell or "," in cell:
                position_of_cell[cell] = position

    if position_of_cell and all(map(_POINT_HAS_TWO_READINGS.fullmatch, position_of_cell)):
        cell, position = next(iter(position_of_cell.items()))
        warning = f"{quoted(cell)} is read with a decimal point. If the point marks thousands, remove it."
        problems.warn(f"column {frame.columns[position]}", warning)


def use_decimal_points(frame: pd.DataFrame, positions: list[int], problems: Problems) -> None:
    """Rewrite the numbers in the columns at `positions` with a decimal point and no mark for thousands, in place.

    A cell that has two readings stays as it is, and is recorded as a mistake.
    """
    if not any("," in "".join(frame.iloc[:, position]) for position in positions):
        return
    distinct_cells = {position: frame.iloc[:, position].unique() for position in positions}
    decimal_marks: set[str] = set()
    for cells in distinct_cells.values():
        decimal_marks |= _decimal_marks_shown(cells)

    for position, cells in distinct_cells.items():
        typed = frame.iloc[:, position]
        rewritten = typed.map({cell: _with_decimal_point(cell, decimal_marks) for cell in cells})
        for row, cell in typed[rewritten.isna()].items():
            _report_two_readings(cell, row, frame.columns[position], problems)
        frame.isetitem(position, rewritten.where(rewritten.notna(), typed).astype(object))


def _decimal_marks_shown(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks of those typed numbers that have only one reading.

    >>> _decimal_marks_shown(["1.250", "1.250.000", "7", "1.250,5"])
    {','}
    """
    decimal_marks = set()
    for cell in cells:
        marks = _MARK_BEFORE_DIGIT.findall(cell)
        if not marks or isinstance(cell, NumberCell):
            continue
        has_two_readings = _COMMA_HAS_TWO_READINGS.fullmatch(cell) or _POINT_HAS_TWO_READINGS.fullmatch(cell)
        if not has_two_readings and not _SEVERAL_GROUPS.fullmatch(cell):
            decimal_marks.add(marks[-1])
    return decimal_marks


def _with_decimal_point(cell: str, decimal_marks: Collection[str]) -> str | None:
    """Return a cell as Python would write its number, or None if the file's `decimal_marks` do not settle it.

    >>> [_with_decimal_point("1,250", marks) for marks in ({"."}, {","}, set())]
    ['1250', '1.250', None]
    """
    if isinstance(cell, NumberCell):
        return cell

    shows_comma = "," in decimal_marks
    shows_point = "." in decimal_marks
    if _COMMA_HAS_TWO_READINGS.fullmatch(cell):
        if shows_comma == shows_point:  # both, or neither
            return None
        if shows_point:
            return cell.replace(",", "", 1)
    elif _POINT_HAS_TWO_READINGS.fullmatch(cell) and shows_comma:  # a point is decimal, unless a comma shows otherwise
        return None if shows_point else cell.replace(".", "", 1)

    if "," not in cell:
        return cell
    has_several_marks = cell.count(",") > 1 or "." in cell
    if has_several_marks and _GROUPED_BY_COMMAS.fullmatch(cell):
        return cell.replace(",", "")
    return _POINT_FOR_THOUSANDS.sub("", cell).replace(",", ".")


def _report_two_readings(cell: str, row: object, label: object, problems: Problems) -> None:
    """Record that a cell is ambiguous, with a way to write each reading that is not."""
    as_thousands = cell.replace(",", "").replace(".", "")
    as_decimal = cell.replace(",", ".") + "0"  # four decimals cannot be a group of thousands
    advice = f"Write {as_thousands} or {as_decimal}."
    cause = f"{quoted(cell)} is ambiguous: its mark may be decimal or for thousands. {advice}"
    problems.add(f"row {row}, column {label}", cause)
    problems.settled.add((row, str(label)))  # so that it is not also reported as no number
