"""Puts a section's points in Selig's order, from trailing edge round the nose to trailing edge, and thins dense ones.

Points are complex, and on a chord of 1 with the foremost at x = 0.
"""

import numpy as np

from models.base.declaration import Array

TAIL = 0.95  # x from which a point may be the trailing edge
MOST_POINTS = 2000  # a contour with more is thinned
_SAME = 1e-9  # points that are closer are one
_THINNED_SIDE = 151  # points
_ACROSS = 0.9  # a step in x that is longer jumps from one end of the section to the other
_CLOSING_STEPS = 2.5  # how much longer than its neighbours the step may be that closes a loop
_AT_TAIL = 0.01  # a side that ends this near to the trailing edge is complete
_WIDEST_WEDGE = np.radians(45)  # between the two sides at a trailing edge
_CORNER_SLOPE = 0.5  # the corners of a trailing edge are the points farthest along x ± this times y
_STRAIGHT = 0.05  # how far a blunt edge's base may bulge, over its height
_BLUNTER = 1.5  # how much thicker than the nose the other end may be


def distinct(points: Array) -> Array:
    """Without the points that repeat the one before."""
    if not len(points):
        return points
    return np.asarray(points[np.abs(np.diff(points, prepend=np.inf)) > _SAME * np.ptp(points.real)])


def from_tail_to_tail(points: Array) -> Array:
    """A loop may start anywhere, and two sides may both start at one end. What is no loop comes back as it is."""
    points = _sides_joined(points)
    gap = abs(points[0] - points[-1])
    ends_coincide = gap <= _SAME
    neighbours = max(abs(points[1] - points[0]), abs(points[-1] - points[-2]))
    ends_are_adjacent = gap <= _CLOSING_STEPS * neighbours
    foremost_end_x = min(points[0].real, points[-1].real)
    if not ends_are_adjacent and foremost_end_x < TAIL:
        return points  # an open contour, which the caller refuses
    if foremost_end_x >= TAIL and _ends_side_by_side(points):
        return points  # Selig's order already

    loop = points[:-1] if ends_coincide else points
    loop = np.roll(loop, -int(loop.real.argmin()))  # from the nose, so that the trailing edge is in one piece
    first, last = _corners(loop)
    if first == last:  # a sharp edge
        if loop[first] in (points[0], points[-1]) and (gap < _AT_TAIL or not ends_are_adjacent):
            return points  # the file starts or ends on that edge
    elif not _is_straight(loop[first : last + 1]):  # a round one, which has no better place for a cut than the file's
        if foremost_end_x > 1 - _AT_TAIL:
            return points  # the file's cut is at the tail
        first = last = int(loop.real.argmax())
    return np.concatenate([loop[last:], loop[: first + 1]])


def _sides_joined(points: Array) -> Array:
    """Two sides that run the same way, as in Lednicer's order, become one loop."""
    jumps = np.flatnonzero(np.abs(np.diff(points.real)) > _ACROSS)
    if len(jumps) != 1 or abs(points[0].real - points[-1].real) < _ACROSS:
        return points
    one, other = np.split(points, jumps + 1)
    if min(len(one), len(other)) < 3:  # a mistyped point, and no side
        return points
    return distinct(np.concatenate([one[::-1], other] if one[0].real < one[-1].real else [one, other[::-1]]))


def _ends_side_by_side(points: Array) -> bool:
    """Whether both ends run the same way and equally far, as they do at a trailing edge, however it droops."""
    one, other = points[0] - points[1], points[-1] - points[-2]
    heading = np.exp(1j * np.angle(one))
    wedge, lead = np.angle(other / heading), ((points[0] - points[-1]) / heading).real
    return bool(abs(wedge) < _WIDEST_WEDGE and abs(lead) < _AT_TAIL)


def _corners(loop: Array) -> list[int]:
    """Where the two sides end, in the loop's order. At a sharp edge, that is one point."""
    aft = np.where(loop.real >= TAIL, loop.real, -np.inf)
    return sorted(int((aft + slope * loop.imag).argmax()) for slope in (_CORNER_SLOPE, -_CORNER_SLOPE))


def _is_straight(points: Array) -> bool:
    span = points[-1] - points[0]
    return bool(np.abs(((points - points[0]) * span.conjugate()).imag).max() <= _STRAIGHT * abs(span) ** 2)


def thinned(points: Array) -> Array:
    """Some of a dense contour's points, crowded at both edges. A spline through all would follow their rounding."""
    if len(points) <= MOST_POINTS:
        return points
    arc = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
    nose = arc[points.real.argmin()]
    even = np.linspace(0, 1, _THINNED_SIDE)
    spacing = 0.1 * even + 0.9 * (1 - np.cos(np.pi * even)) / 2
    wanted = np.concatenate([nose * spacing, nose + (arc[-1] - nose) * spacing])
    nearest = np.interp(wanted, arc, np.arange(len(points))).round().astype(int)
    return distinct(points[np.unique(nearest)])


def check_direction(points: Array) -> None:
    """Raises ValueError for a loop whose nose is not at its least x, since it would pass for another section."""
    front, front_quarter, rear_quarter, rear = (_thickness(points, x) for x in (0.05, 0.25, 0.75, 0.95))
    if rear > _BLUNTER * front and rear_quarter > front_quarter:
        raise ValueError("the contour's blunt end is at its greatest x: x must grow from the nose to the trailing edge")


def _thickness(points: Array, x: float) -> float:
    crossings = np.flatnonzero(np.diff(points.real > x))
    return float(np.ptp(points.imag[crossings])) if len(crossings) else 0.0
