"""Coordinate files: a loop of points as Selig's, or two sides as Lednicer's and OpenVSP's, with titles and remarks."""

import re
import warnings
from pathlib import Path

import numpy as np

from optim.errors import InputError, quoted
from optim.files.text import MEGABYTE, read_text
from optim.study.values import MINUSES, is_spreadsheet_error

MOST_POINTS = 50_000
MOST_BYTES = 5 * MEGABYTE
LARGEST_NUMBER = 1e9
NEAR_POINTS = 3  # lines before the first point and after the last, in which a damaged one may pass for a title
_NEAR = 0.05  # of the chord: how far a point is from the next, at most, at either end of a file

Points = list[list[float]]

_NO_NUMBER = re.compile(r"(?i)[-+]?(nan|inf)|\*+|#+")  # as programs print what they could not compute or fit
_COORDINATE = re.compile(r"[-+]?(\d*\.\d+(e[-+]?\d+)?|\d+\.|[01]|1000?)")  # a whole number is more often a count
_MISTYPED = re.compile(r"[-+]?[\dOolI]*\.[\dOolI.]+")  # with a letter for a digit, or a second point
_NEGATIVE = re.compile(r"(?<![\w-])-[\d.]")
_HASHED = re.compile(r"#[^\s,;]*")  # the start of a remark, or a spreadsheet's error
_REST_OF_POINT = re.compile(r"[,;\t]|\s*[-\d.#]|\s*$")  # what follows such an error, and not a remark's first word
_BANNER = re.compile(r"##+\s*$|##+\s*[^\d\s,;.#-]")
_COUNT_LINE = re.compile(r"(\d{1,9})(?:\s+[^\d\s.+-].*)?")  # in OpenVSP's header: a whole number, and what it is


def _cells(line: str) -> list[str]:
    text = re.sub(r"[\"“”]", "", line.translate(MINUSES)).strip(" \t;,")
    cells = re.split(r"[\s;]+", re.sub(r",\s+", " ", text))
    return text.split(",") if len(cells) == 1 else [cell.replace(",", ".") for cell in cells]


def _numbers(line: str, brackets_negate: bool) -> list[float]:
    """Empty, unless the line has only numbers."""
    line = re.sub(r"\(\s*([\d.]+)\s*\)", r"-\1", line) if brackets_negate else line
    try:
        numbers = [float(cell.lower().replace("d", "e")) for cell in _cells(re.sub("[()]", "", line))]
    except ValueError:
        return []
    return numbers if all(abs(n) < LARGEST_NUMBER for n in numbers) else []


def _is_damaged_point(line: str) -> bool:
    """A title has words, where this has at most one number, and an error or a blank in the other's place."""
    cells = _cells(line)
    bad = [cell for cell in cells if _NO_NUMBER.fullmatch(cell) or is_spreadsheet_error(cell)]
    good = [cell for cell in cells if _COORDINATE.fullmatch(cell)]
    typo = len(cells) == 2 and len(good) == 1 and all(map(_MISTYPED.fullmatch, cells))
    return typo or (len(bad) + len(good) == len(cells) <= 3 and (bool(good) or bool(bad[0].strip("#*"))))


def _pairs(lines: list[str]) -> dict[int, list[float]]:
    """By line number. Of three columns, one that never changes or only counts the points is left out."""
    negate = not any(_NEGATIVE.search(line.translate(MINUSES)) for line in lines if _numbers(line, False))
    rows = {number: _numbers(line, negate) for number, line in enumerate(lines, start=1)}
    pairs, triples = ({number: row for number, row in rows.items() if len(row) == size} for size in (2, 3))
    if len(triples) > len(pairs):
        columns = np.array(list(triples.values())).T
        idle = [
            i
            for i, column in enumerate(columns)
            if np.ptp(column) <= 1e-6 * np.ptp(columns) or (np.diff(column) == 1).all()
        ]
        if idle:
            return pairs | dict(zip(triples, np.delete(columns, idle[-1], axis=0).T.tolist(), strict=True))
    return pairs


def read_coordinates(path: Path) -> Points:
    """The points in one loop. Two sides are joined at the nose, and any other loop stays in the file's order."""
    lines = [_without_remark(line) for line in read_text(path, MOST_BYTES).splitlines()]
    pairs = dict(sorted(_pairs(lines).items()))
    if not 0 < len(pairs) <= MOST_POINTS:
        raise InputError(f"{path}: has {len(pairs):,} lines with an x and a y; 11 to {MOST_POINTS:,} are needed.")
    first_line, points = min(pairs), list(pairs.values())
    header = _openvsp_header(lines[: first_line - 1])
    _refuse_damaged_points(path, lines, pairs, skipped=first_line - 1 if header else 0)
    if header:
        return _openvsp_loop(path, header, points)
    if _starts_with_counts(points):
        return _joined(f"{path}, line {first_line}", [int(count) for count in points[0]], points[1:])
    return points


def _without_remark(line: str) -> str:
    """A remark starts with #, but so does a spreadsheet's error in place of a number."""
    if _BANNER.match(line.strip()):
        return ""
    if found := _HASHED.search(line):
        before = line[: found.start()].strip()
        is_error = is_spreadsheet_error(found[0]) and _REST_OF_POINT.match(line, found.end())
        if not is_error or len(_numbers(before, brackets_negate=False)) >= 2:
            return before
    return line.strip()


def _refuse_damaged_points(path: Path, lines: list[str], pairs: dict[int, list[float]], skipped: int) -> None:
    """Among the points, every line must be one. The first `skipped` lines are a known header."""
    first, last = min(pairs), max(pairs)
    chord = float(np.ptp([x for x, _ in pairs.values()]))
    for number, line in enumerate(lines[skipped:], start=skipped + 1):
        if number in pairs or not line or "..." in line:  # NACA's tables print dots where a surface has no ordinate
            continue
        inside = first < number < last
        if not line.strip(" \t;,"):
            if number in (first - 1, last + 1) or (number + 1 in pairs and number - 1 in pairs):
                warnings.warn(f"{path}, line {number}: is empty, and is skipped. Has a point been lost?", stacklevel=1)
        elif inside or (first - NEAR_POINTS <= number <= last + NEAR_POINTS and _is_damaged_point(line)):
            raise InputError(f"{path}, line {number}: expected an x and a y, not {quoted(line)}.")
        elif number in (first - 1, last + 1) and _is_half_a_point(
            line, pairs[first if number < first else last], chord
        ):
            doubt = f"{quoted(line)} is no x and y, and is skipped. Has a point been lost?"
            warnings.warn(f"{path}, line {number}: {doubt}", stacklevel=1)


def _is_half_a_point(line: str, neighbour: list[float], chord: float) -> bool:
    """Whether what passes for a title starts with nearly the next point's x, or ends with nearly its y."""
    cells = line.translate(MINUSES).replace(",", " " if "." in line else ".").replace(";", " ").split()
    if not 2 <= len(cells) <= 3:
        return False
    ends = [
        _numbers(cell, brackets_negate=False) if _COORDINATE.fullmatch(cell) else [] for cell in (cells[0], cells[-1])
    ]
    return any(abs(end[0] - near) <= _NEAR * chord for end, near in zip(ends, neighbour, strict=True) if end)


def _openvsp_header(lines: list[str]) -> list[int]:
    """The numbers under the two titles of an .af file: 1 if it is symmetric or else 0, then each side's count."""
    filled = [line for line in lines if line.strip(" \t;,")]
    for size in (3, 2):
        titles, found = filled[:-size], [_COUNT_LINE.fullmatch(line.strip(";,")) for line in filled[-size:]]
        numbers = [int(each[1]) for each in found if each]
        named = "AIRFOIL FILE" in "".join(titles).upper() or "sym" in "".join(filled[-size:][:1]).lower()
        if named and len(numbers) == size and numbers[0] in (0, 1) and min(numbers[1:]) > 1:
            return numbers
    return []


def _openvsp_loop(path: Path, header: list[int], points: Points) -> Points:
    symmetric, *counts = header
    if symmetric and len(points) == counts[0]:
        return points[::-1] + _mirrored(points)
    if symmetric and points[counts[0] :] != _mirrored(points[: counts[0]]):
        raise InputError(
            f"{path}: is marked as symmetric, with {counts[0]} points on its upper side, but {len(points)} follow. "
            "Correct the count, or set the flag to 0 and give both sides."
        )
    return _joined(str(path), [counts[0], counts[-1]], points)


def _mirrored(side: Points) -> Points:
    """About the line through its first point, the nose."""
    return [[x, 2 * side[0][1] - y] for x, y in side]


def _starts_with_counts(points: Points) -> bool:
    """Whether the first pair is Lednicer's count of each side's points. In mm, a point has whole numbers too."""
    first, *rest = points
    if not rest or not all(number.is_integer() and number > 1 for number in first):
        return False
    low, high = np.min(rest, axis=0), np.max(rest, axis=0)
    chord = high[0] - low[0]
    if sum(first) == len(rest) and all(rest[start][0] < low[0] + 0.1 * chord for start in (0, int(first[0]))):
        return True  # both sides start at the nose
    margin = chord * np.array([0.1, 0.02])
    on_section = (low - margin <= first).all() and (first <= high + margin).all()
    at_tail = first[0] <= 1.1 * high[0] <= 1.3 * first[0]
    return not (on_section or at_tail)


def _joined(place: str, counts: list[int], points: Points) -> Points:
    """Two sides that each run from the nose."""
    upper, lower = counts
    if upper + lower != len(points):
        raise InputError(f"{place}: announces {upper} and {lower} points, but {len(points)} follow.")
    return points[:upper][::-1] + points[upper:]
