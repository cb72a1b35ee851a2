"""Reads an airfoil's coordinate file into one loop of points.

Three formats are known, each with any titles and remarks:

- Selig's is one loop of points.
- Lednicer's has a line with the number of points on each side, and then the two sides, each from the nose.
- OpenVSP's (.af) has a header with a flag for symmetry and those numbers, and then one side or both, from the nose.

`coordinate_lines.py` finds the points among the lines. The model then checks that they make an airfoil.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optim.errors import InputError
from optim.files.text import MEGABYTE, read_text
from optim.study.coordinate_lines import SEPARATORS, check_skipped_lines, find_points, without_remark

MOST_POINTS = 50_000
MOST_BYTES = 5 * MEGABYTE

# How a first point in whole millimetres is told from Lednicer's two counts.
_NOSE_SHARE = 0.1  # of the chord: a side that starts no further back starts at the nose
_MARGIN_SHARES = (0.1, 0.02)  # of the chord, in x and in y: how far the first point may lie outside all the others
# The first x is at the tail if it lies between REACH / WINDOW and REACH times the largest other x: 0.85 to 1.1 times.
_TAIL_REACH = 1.1
_TAIL_WINDOW = 1.3

_COUNT_LINE = re.compile(
    r"""
    (?P<count> \d{1,9} )            # in OpenVSP's header: a whole number,
    (?: \s+ [^\d\s.+-] .* )?        # and perhaps what it is, as in "41  Num Pnts Upper"
    """,
    re.VERBOSE,
)

Points = list[list[float]]  # the x and the y of each, in the file's unit


class _OpenVspHeader(NamedTuple):
    """The numbers under the two titles of an .af file."""

    is_symmetric: bool
    upper_count: int  # points on the upper side
    lower_count: int  # the same as `upper_count`, if the header has only one count


def read_coordinates(path: Path) -> Points:
    """Return a file's points in one loop. Two sides are joined at the nose, and a loop stays in the file's order."""
    lines = [without_remark(line) for line in read_text(path, MOST_BYTES).splitlines()]
    points_by_line = find_points(lines)
    count = len(points_by_line)
    if not 0 < count <= MOST_POINTS:  # one with 1 to 10 points is refused later, by the model, which needs 11
        raise InputError(f"{path}: has {count:,} lines with an x and a y; 11 to {MOST_POINTS:,} are needed.")

    first_line = min(points_by_line)
    titles = lines[: first_line - 1]
    header = _read_openvsp_header(titles)
    check_skipped_lines(path, lines, points_by_line, header_lines=len(titles) if header else 0)

    points = list(points_by_line.values())
    if header:
        return _openvsp_loop(path, header, points)
    if _starts_with_counts(points):
        upper_count, lower_count = points[0]
        return _join_sides(f"{path}, line {first_line}", int(upper_count), int(lower_count), points[1:])
    return points


def _read_openvsp_header(lines: list[str]) -> _OpenVspHeader | None:
    """Return the header that the lines before the first point end in, if they are those of an OpenVSP file.

    The header has a line with 1 if the section is symmetric or else 0, and then a line with each side's count.
    """
    filled = [line for line in lines if line.strip(SEPARATORS)]
    for size in (3, 2):  # a symmetric section may leave out the lower side's count
        titles = filled[:-size]
        header_lines = filled[-size:]
        matches = [_COUNT_LINE.fullmatch(line.strip(";,")) for line in header_lines]
        numbers = [int(match["count"]) for match in matches if match]
        if len(numbers) != size:
            continue

        flag, *counts = numbers
        names_the_format = "AIRFOIL FILE" in "".join(titles).upper() or "sym" in header_lines[0].lower()
        if names_the_format and flag in (0, 1) and min(counts) > 1:
            return _OpenVspHeader(is_symmetric=flag == 1, upper_count=counts[0], lower_count=counts[-1])
    return None


def _openvsp_loop(path: Path, header: _OpenVspHeader, points: Points) -> Points:
    """Join the sides of an OpenVSP file. A symmetric section has its upper side alone, or with its mirror image."""
    if header.is_symmetric:
        if len(points) == header.upper_count:
            return points[::-1] + _mirrored(points)
        upper = points[: header.upper_count]
        lower = points[header.upper_count :]
        if lower != _mirrored(upper):
            raise InputError(
                f"{path}: is marked as symmetric, with {header.upper_count} points on its upper side, but "
                f"{len(points)} follow. Correct the count, or set the flag to 0 and give both sides."
            )
    return _join_sides(str(path), header.upper_count, header.lower_count, points)


def _mirrored(side: Points) -> Points:
    """Return a side's mirror image about the horizontal line through its first point, the nose."""
    _, nose_y = side[0]
    return [[x, 2 * nose_y - y] for x, y in side]


def _starts_with_counts(points: Points) -> bool:
    """Return whether the first pair is Lednicer's count of each side's points. In mm, a point has whole numbers too."""
    first, *rest = points
    if not rest or not all(number.is_integer() and number > 1 for number in first):
        return False
    lowest = np.min(rest, axis=0)  # of x and of y
    highest = np.max(rest, axis=0)
    nose_x, _ = lowest
    tail_x, _ = highest
    chord = tail_x - nose_x

    # As counts, the pair must add up, and both sides must start at the nose.
    upper_count, lower_count = first
    if upper_count + lower_count == len(rest):
        side_starts = (rest[0], rest[int(upper_count)])
        if all(x < nose_x + _NOSE_SHARE * chord for x, _ in side_starts):
            return True

    # As a point, it must lie on the section or at its tail. If it does not, it is a pair of counts, perhaps wrong ones.
    first_x, _ = first
    margin = chord * np.array(_MARGIN_SHARES)
    is_on_section = (lowest - margin <= first).all() and (first <= highest + margin).all()
    is_at_tail = first_x <= _TAIL_REACH * tail_x <= _TAIL_WINDOW * first_x
    return not (is_on_section or is_at_tail)


def _join_sides(place: str, upper_count: int, lower_count: int, points: Points) -> Points:
    """Join two sides that each run from the nose into a loop from the upper trailing edge."""
    if upper_count + lower_count != len(points):
        raise InputError(f"{place}: announces {upper_count} and {lower_count} points, but {len(points)} follow.")
    return points[:upper_count][::-1] + points[upper_count:]
