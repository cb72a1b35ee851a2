"""Tells the lines of a coordinate file apart: points, titles, remarks, and points that have been damaged.

A line that is no point is usually a title, and is skipped. But a point that is skipped would change the shape without
a word. So any line that may have been a point is refused, or gets a warning. `coordinates.py` joins the points.
"""

import re
import warnings
from pathlib import Path

import numpy as np

from optim.errors import InputError, quoted
from optim.study.number_text import MINUSES, is_spreadsheet_error

LARGEST_NUMBER = 1e9  # a line with a number of this size or more is no point
NEAR_POINTS = 3  # lines before the first point and after the last, in which a damaged one may pass for a title
SEPARATORS = " \t;,"  # what may stand between the numbers of a line
_LARGEST_STEP = 0.05  # of the chord: how far a point is from the next, at most, at either end of a file
_CONSTANT_SHARE = 1e-6  # a column that varies by no more than this share of all the numbers' range is constant

PointsByLine = dict[int, list[float]]  # each point's x and y, by the number of its line, which starts at 1

_QUOTATION_MARK = re.compile(r"[\"“”]")
_COMMA_AND_SPACE = re.compile(r",\s+")
_SPACES_OR_SEMICOLONS = re.compile(r"[\s;]+")
_NEGATIVE = re.compile(r"(?<![\w-]) - [\d.]", re.VERBOSE)  # the start of -0.01, but not the minus in 1e-3
_IN_BRACKETS = re.compile(r"\( \s* (?P<number> [\d.]+ ) \s* \)", re.VERBOSE)  # (0.01), as accountants write -0.01

_COORDINATE = re.compile(
    r"""
    [-+]?
    (?: \d* \. \d+ (?: e [-+]? \d+ )?       # 0.5, .5 or 1.2e-3
      | \d+ \.                              # 1.
      | [01] | 1000?                        # 0, 1, 100 or 1000: any other whole number is more often a count
    )
    """,
    re.VERBOSE,
)
# A decimal number that may have a letter for a digit, or a second point: O.001, 0.l5 or 0.1.5.
_PERHAPS_MISTYPED = re.compile(r"[-+]? [\dOolI]* \. [\dOolI.]+", re.VERBOSE)
# What programs print for a number that they could not compute or fit: NaN, -inf, **** or ####.
_FAILED_NUMBER = re.compile(r"[-+]? (?: nan | inf ) | \*+ | \#+", re.VERBOSE | re.IGNORECASE)

_BANNER = re.compile(
    r"""
      \#\#+ \s* $                   # a line of these signs alone,
    | \#\#+ \s* [^\d\s,;.#-]        # or with words after them, as in "### NACA 2412"
    """,
    re.VERBOSE,
)
_HASH_WORD = re.compile(r"#[^\s,;]*")  # the start of a remark, or a spreadsheet's error such as #DIV/0!
# What follows such an error in a point, but would not follow a remark's first word.
_REST_OF_POINT = re.compile(
    r"""
      [,;\t]            # a separator,
    | \s* [-\d.#]       # a number or another error,
    | \s* $             # or the end of the line
    """,
    re.VERBOSE,
)


def without_remark(line: str) -> str:
    """Return a line without its remark. That starts with #, but so does a spreadsheet's error in place of a number.

    >>> [without_remark(line) for line in ("0.5 0.06  # thickest", "### NACA 2412", "0.5,#DIV/0!")]
    ['0.5 0.06', '', '0.5,#DIV/0!']
    """
    if _BANNER.match(line.strip()):
        return ""
    hash_word = _HASH_WORD.search(line)
    if not hash_word:
        return line.strip()

    before = line[: hash_word.start()].strip()
    is_error = is_spreadsheet_error(hash_word[0]) and _REST_OF_POINT.match(line, hash_word.end())
    follows_whole_point = len(_numbers(before)) >= 2
    return line.strip() if is_error and not follows_whole_point else before


def find_points(lines: list[str]) -> PointsByLine:
    """Return the points among lines without remarks, in the file's order.

    A file may have three columns, if one of them never changes or only counts the points. That one is left out.
    """
    numeric_lines = (line for line in lines if _numbers(line))
    # (0.01) is read as a negative number only in a file that has no minus signs.
    has_minus_signs = any(_NEGATIVE.search(line.translate(MINUSES)) for line in numeric_lines)
    rows = {number: _numbers(line, brackets_negate=not has_minus_signs) for number, line in enumerate(lines, start=1)}

    points = {number: row for number, row in rows.items() if len(row) == 2}
    triples = {number: row for number, row in rows.items() if len(row) == 3}
    if len(triples) > len(points):
        points |= _without_spare_column(triples)
    return dict(sorted(points.items()))


def _without_spare_column(triples: dict[int, list[float]]) -> PointsByLine:
    """Return rows of three numbers as points, or nothing if none of their columns is spare.

    A spare column is constant, or counts the points. If several are spare, the last one is dropped.
    """
    columns = np.array(list(triples.values())).T  # shaped (3, points)
    for position in reversed(range(len(columns))):
        column = columns[position]
        is_constant = np.ptp(column) <= _CONSTANT_SHARE * np.ptp(columns)
        counts_points = (np.diff(column) == 1).all()
        if is_constant or counts_points:
            points = np.delete(columns, position, axis=0).T.tolist()
            return dict(zip(triples, points, strict=True))
    return {}


def _cells(line: str) -> list[str]:
    """Split a line at its spaces and semicolons, which makes any comma a decimal one; or else at its commas.

    >>> _cells("0,5; 0,06"), _cells("0.5, 0.06"), _cells("0.5,0.06")
    (['0.5', '0.06'], ['0.5', '0.06'], ['0.5', '0.06'])
    """
    text = _QUOTATION_MARK.sub("", line.translate(MINUSES)).strip(SEPARATORS)
    cells = _SPACES_OR_SEMICOLONS.split(_COMMA_AND_SPACE.sub(" ", text))
    if len(cells) == 1:
        return text.split(",")
    return [cell.replace(",", ".") for cell in cells]


def _numbers(line: str, brackets_negate: bool = False) -> list[float]:
    """Return the numbers of a line, or none if it has anything else. With `brackets_negate`, (0.01) is -0.01."""
    if brackets_negate:
        line = _IN_BRACKETS.sub(r"-\g<number>", line)
    cells = _cells(line.replace("(", "").replace(")", ""))
    try:
        numbers = [float(cell.lower().replace("d", "e")) for cell in cells]  # Fortran writes 1.0D-3
    except ValueError:
        return []
    return numbers if all(abs(number) < LARGEST_NUMBER for number in numbers) else []


def check_skipped_lines(path: Path, lines: list[str], points: PointsByLine, header_lines: int) -> None:
    """Refuse each line that is a damaged point, and warn of each that may be one.

    Between the first point and the last, every line must be a point or empty. The first `header_lines` lines are known
    to be a header, and are not checked.
    """
    first = min(points)
    last = max(points)
    chord = float(np.ptp([x for x, _ in points.values()]))

    for number, line in enumerate(lines[header_lines:], start=header_lines + 1):
        if number in points or not line or "..." in line:  # NACA's tables print dots where a surface has no ordinate
            continue
        place = f"{path}, line {number}"
        adjoins_an_end = number in (first - 1, last + 1)

        if not line.strip(SEPARATORS):  # a spreadsheet's row of empty cells
            is_between_two_points = number - 1 in points and number + 1 in points
            if adjoins_an_end or is_between_two_points:
                warnings.warn(f"{place}: is empty, and is skipped. Has a point been lost?", stacklevel=1)
            continue

        is_near_points = first - NEAR_POINTS <= number <= last + NEAR_POINTS
        if first < number < last or (is_near_points and _is_damaged_point(line)):
            raise InputError(f"{place}: expected an x and a y, not {quoted(line)}.")

        neighbour = points[first] if number < first else points[last]
        if adjoins_an_end and _is_half_a_point(line, neighbour, chord):
            warning = f"{quoted(line)} is no x and y, and is skipped. Has a point been lost?"
            warnings.warn(f"{place}: {warning}", stacklevel=1)


def _is_damaged_point(line: str) -> bool:
    """Return whether a line is a point with an error, a blank or a typing slip in a number's place. A title has words.

    >>> [_is_damaged_point(line) for line in ("1.0,#DIV/0!", "1.0,", "1.0 O.001", "NACA 0012", "****")]
    [True, True, True, False, False]
    """
    cells = _cells(line)
    coordinates = [cell for cell in cells if _COORDINATE.fullmatch(cell)]
    errors = [cell for cell in cells if _FAILED_NUMBER.fullmatch(cell) or is_spreadsheet_error(cell)]

    has_typing_slip = len(cells) == 2 and len(coordinates) == 1 and all(map(_PERHAPS_MISTYPED.fullmatch, cells))
    if has_typing_slip:
        return True
    has_words = len(coordinates) + len(errors) != len(cells)
    if has_words or len(cells) > 3:
        return False
    is_a_rule = not coordinates and not errors[0].strip("#*")  # a ruled line, such as ****** under a title
    return not is_a_rule


def _is_half_a_point(line: str, neighbour: list[float], chord: float) -> bool:
    """Return whether what passes for a title starts with nearly the next point's x, or ends with nearly its y."""
    comma_means = " " if "." in line else "."  # a separator, or else a decimal mark
    cells = line.translate(MINUSES).replace(",", comma_means).replace(";", " ").split()
    if not 2 <= len(cells) <= 3:
        return False

    neighbour_x, neighbour_y = neighbour
    for cell, expected in ((cells[0], neighbour_x), (cells[-1], neighbour_y)):
        numbers = _numbers(cell) if _COORDINATE.fullmatch(cell) else []
        if numbers and abs(numbers[0] - expected) <= _LARGEST_STEP * chord:
            return True
    return False
