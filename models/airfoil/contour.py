"""Puts the points of a section's contour in order, thins dense ones, and refuses those that are no section.

Coordinate files come in several orders. All are brought to Selig's, which runs from the trailing edge round the nose
and back to the trailing edge. Points are complex, x + iy. `checked_loop` scales them to a chord of 1, with the
foremost at x = 0, and the limits below are in those units. Every ValueError is in words for the file's author.

A *step* is the straight line from one point to the next, and the *tail* is the trailing edge.
"""

import numpy as np

from models.base.declaration import Array

LEAST_POINTS = 11
MOST_POINTS = 2000  # a contour with more is thinned
_THINNED_SIDE = 151  # the points that each side then keeps
_SAME = 1e-9  # points that are closer are one
_NOSE = 0.05  # x up to which a point belongs to the nose
_TAIL = 0.95  # x from which a point may be the trailing edge

# For finding the order.
_ACROSS = 0.9  # a step in x that is longer jumps from one end of the section to the other
_CLOSING_STEPS = 2.5  # how much longer than its neighbours the step may be that closes a loop
_AT_TAIL = 0.01  # a side that ends this near to the trailing edge is complete
_WIDEST_WEDGE = np.radians(45)  # between the two sides at a trailing edge
_CORNER_SLOPE = 0.5  # the corners of a trailing edge are the points farthest along x ± this times y
_STRAIGHT = 0.05  # how far a blunt edge's base may bulge, over its height
_CLOSING_SLOPE = 0.8  # an end's step that is steeper than this,
_CLOSING_LENGTH = 0.01  # and shorter than this, only closes a blunt edge

# For refusing a contour.
_LEAST_CHORD = 1e-30  # in the file's units
_TALLEST = 2.1  # height over chord, with room for the cut across a cylinder that is swept by 60°
_WIDEST_TAIL = 0.08  # the gap between the two ends
_LEAST_AREA = 0.005
_KINK = 1.0  # the largest turn from one step to the next, in radians
_DOUBLING_BACK = 2.5  # likewise, at the nose and the tail
_ROUNDED_OFF = 0.99  # x from which a file's last digit may be as large as the steps
_BLUNTER = 1.5  # how much thicker than the nose the other end may be


def checked_loop(points: Array) -> Array:
    """Return the points on a chord of 1, from the upper trailing edge round the nose to the lower.

    They may come in any unit, and start anywhere. Raises ValueError if they are not one loop round a section.
    """
    points = distinct(points)
    _check_count(points)
    chord = np.ptp(points.real)
    if chord < _LEAST_CHORD or np.ptp(points.imag) > _TALLEST * chord:
        raise ValueError("the contour has next to no chord: x must come first, and run along the chord")

    foremost = points[points.real.argmin()]
    points = _thinned(_from_tail_to_tail((points - foremost) / chord))
    _check_count(points)
    if min(points[0].real, points[-1].real) < _TAIL or abs(points[0] - points[-1]) > _WIDEST_TAIL:
        raise ValueError("the contour is open: it must run all round the section, with both of its sides")

    points = _without_closing_strokes(points)
    _check_crossings(points)
    _check_spikes(points)
    area = _signed_area(points)
    if abs(area) < _LEAST_AREA:
        raise ValueError("the contour has next to no thickness")
    return points[::-1] if area < 0 else points


def distinct(points: Array) -> Array:
    """Return the points without those that repeat the one before."""
    if not len(points):
        return points
    steps = np.abs(np.diff(points, prepend=np.inf))
    return np.asarray(points[steps > _SAME * np.ptp(points.real)])


def arc_lengths(points: Array) -> Array:
    """Return the distance from the first point to each, along straight steps through those between."""
    return np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])


def _from_tail_to_tail(points: Array) -> Array:
    """Return a loop so that it starts and ends at the trailing edge. What is no loop comes back as it is."""
    points = _sides_joined(points)
    gap = abs(points[0] - points[-1])
    longer_end_step = max(abs(points[1] - points[0]), abs(points[-1] - points[-2]))
    ends_are_adjacent = gap <= _CLOSING_STEPS * longer_end_step
    foremost_end_x = min(points[0].real, points[-1].real)
    if not ends_are_adjacent and foremost_end_x < _TAIL:
        return points  # an open contour, which the caller refuses
    if foremost_end_x >= _TAIL and _ends_side_by_side(points):
        return points  # Selig's order already

    loop = points[:-1] if gap <= _SAME else points
    loop = np.roll(loop, -int(loop.real.argmin()))  # from the nose, so that the trailing edge is not cut in two
    first, last = _tail_corners(loop)
    if first == last:  # a sharp edge
        if loop[first] in (points[0], points[-1]) and (gap < _AT_TAIL or not ends_are_adjacent):
            return points  # the file starts or ends on that edge
    elif not _is_straight(loop[first : last + 1]):  # a round one, which has no better place for a cut than the file's
        if foremost_end_x > 1 - _AT_TAIL:
            return points  # the file's cut is at the tail
        first = int(loop.real.argmax())
        last = first
    return np.concatenate([loop[last:], loop[: first + 1]])


def _sides_joined(points: Array) -> Array:
    """Return two sides that run the same way, as in Lednicer's order, as one loop. Other points stay as they are."""
    jumps = np.flatnonzero(np.abs(np.diff(points.real)) > _ACROSS)
    if len(jumps) != 1 or abs(points[0].real - points[-1].real) < _ACROSS:
        return points
    one_side, other_side = np.split(points, jumps + 1)
    if min(len(one_side), len(other_side)) < 3:  # a mistyped point, and no side
        return points

    both_start_at_nose = one_side[0].real < one_side[-1].real
    sides = [one_side[::-1], other_side] if both_start_at_nose else [one_side, other_side[::-1]]
    return distinct(np.concatenate(sides))


def _ends_side_by_side(points: Array) -> bool:
    """Return whether both ends run the same way and equally far, as they do at a trailing edge, however it droops."""
    heading = np.exp(1j * np.angle(points[0] - points[1]))  # of the first end
    wedge_angle = np.angle((points[-1] - points[-2]) / heading)
    overhang = ((points[0] - points[-1]) / heading).real
    return bool(abs(wedge_angle) < _WIDEST_WEDGE and abs(overhang) < _AT_TAIL)


def _tail_corners(loop: Array) -> list[int]:
    """Return the numbers of the two points at which the sides end, in order. At a sharp edge, they are one point."""
    aft_x = np.where(loop.real >= _TAIL, loop.real, -np.inf)
    return sorted(int((aft_x + slope * loop.imag).argmax()) for slope in (_CORNER_SLOPE, -_CORNER_SLOPE))


def _is_straight(points: Array) -> bool:
    """Return whether all the points lie near the line from the first to the last."""
    line = points[-1] - points[0]
    distances_times_length = np.abs(((points - points[0]) * line.conjugate()).imag)
    return bool(distances_times_length.max() <= _STRAIGHT * abs(line) ** 2)


def _thinned(points: Array) -> Array:
    """Thin a dense contour to points that crowd at the nose and the tail.

    A spline through all of them would follow the rounding errors of their coordinates.
    """
    if len(points) <= MOST_POINTS:
        return points
    arc = arc_lengths(points)
    nose = arc[points.real.argmin()]
    even = np.linspace(0, 1, _THINNED_SIDE)
    spacing = 0.1 * even + 0.9 * (1 - np.cos(np.pi * even)) / 2  # cosine spacing, with a little of the even
    wanted = np.concatenate([nose * spacing, nose + (arc[-1] - nose) * spacing])
    nearest = np.interp(wanted, arc, np.arange(len(points))).round().astype(int)
    return distinct(points[np.unique(nearest)])


def _without_closing_strokes(points: Array) -> Array:
    """Leave out an end that only closes a blunt trailing edge. A spline would swing through the corner it makes."""
    if _is_closing_stroke(points[1] - points[0]):
        points = points[1:]
    if _is_closing_stroke(points[-2] - points[-1]):
        points = points[:-1]
    return points


def _is_closing_stroke(step: complex) -> bool:
    return abs(step.imag) > _CLOSING_SLOPE * abs(step.real) and abs(step) < _CLOSING_LENGTH


def _cross(a: Array, b: Array) -> Array:
    """Return the cross product of plane vectors, which is positive if `b` points to the left of `a`."""
    return np.asarray((a.conj() * b).imag)


def _signed_area(loop: Array) -> float:
    """Return the area inside a loop, by the shoelace formula. It is positive if the loop runs anticlockwise."""
    return float(_cross(loop, np.roll(loop, -1)).sum() / 2)


def _check_count(points: Array) -> None:
    if len(points) < LEAST_POINTS:
        raise ValueError(f"a contour needs at least {LEAST_POINTS} distinct points, and this has {len(points)}")


def _check_crossings(points: Array) -> None:
    """Raise ValueError if two steps cross ahead of the tail, where a file's rounding may let the sides touch."""
    starts = points[:-1]
    steps = np.diff(points)

    # straddles[i, j] says that step j's two ends lie on opposite sides of step i's line, by more than rounding.
    side_of_start = _cross(steps[:, None], starts - starts[:, None])
    side_of_end = _cross(steps[:, None], starts + steps - starts[:, None])
    straddles = side_of_start * side_of_end < -1e-18
    _, crossing_steps = np.nonzero(straddles & straddles.T & (starts.real < _TAIL))
    if len(crossing_steps):
        raise ValueError(f"the contour crosses itself near x/c = {starts[crossing_steps[0]].real:.3f}")


def _check_spikes(points: Array) -> None:
    """Raise ValueError if the contour turns so sharply at a point that it is probably mistyped."""
    steps = np.diff(points)
    turns = np.abs(np.angle(steps[1:] / steps[:-1]))
    x = points[1:-1].real

    # Near the edges, a coarse contour turns sharply by right. Only a sharp nose doubles back, though.
    most_turn = np.where((x > _NOSE) & (x < _TAIL), _KINK, _DOUBLING_BACK)
    spikes_x = x[(turns > most_turn) & (x > x.min()) & (x < _ROUNDED_OFF)]
    if len(spikes_x):
        raise ValueError(f"the contour has a spike near x/c = {spikes_x[0]:.3f}: look for a mistyped point")


def check_direction(points: Array) -> None:
    """Raise ValueError for a loop whose nose is not at its least x, since it would pass for another section."""
    has_blunter_tail = _thickness(points, _TAIL) > _BLUNTER * _thickness(points, _NOSE)
    is_thicker_aft = _thickness(points, 0.75) > _thickness(points, 0.25)
    if has_blunter_tail and is_thicker_aft:
        raise ValueError("the contour's blunt end is at its greatest x: x must grow from the nose to the trailing edge")


def _thickness(points: Array, x: float) -> float:
    """Return about how thick a loop is at `x`, from the points at which it passes there."""
    crossings = np.flatnonzero(np.diff(points.real > x))
    return float(np.ptp(points.imag[crossings])) if len(crossings) else 0.0
