"""Geometry of a set of objective vectors, all minimized: scale, hypervolume, thinning and the knee."""

import moocore
import numpy as np

from models.base.declaration import Array

REFERENCE = 1.1  # the usual point: just past the worst, so that the extremes count
LANDMARKS = 100  # rows that stand for a front where a rough distance from it will do
SPREAD = 0.3  # weight of distance against dominance in thinning: enough to leave no visible gap
FOR_GAPS = 0.1  # share of the kept rows that fill gaps, which hypervolume alone leaves where the front is flat


def extent(front: Array) -> tuple[Array, Array]:
    """The ideal point, and the span of each objective. A flat objective gets its own size as its span."""
    low = front.min(axis=0)
    span = np.ptp(front, axis=0)
    size = np.where(low == 0, 1.0, np.abs(low))
    return low, np.where(span > 1e-12 * size, span, size)


def scaled(points: Array, front: Array) -> Array:
    low, span = extent(front)
    return np.asarray((points - low) / span)


def hypervolume(points: Array, front: Array) -> float:
    """Of `points`, on the scale of `front`. Past three objectives it is a repeatable estimate: exact is too slow.

    Against exact values on flat, convex and concave fronts, that was off by up to 0.3 % with four objectives, 1.5 %
    with five or six, 3 % with eight and 8 % with ten. So it shows progress, but cannot rank two close fronts.
    """
    points = scaled(points, front)
    points = points[(points < REFERENCE).all(axis=1)]
    count = front.shape[1]
    if not len(points):
        return 0.0
    if count == 1:
        return float(REFERENCE - points.min())
    if count <= 3:
        return float(moocore.hypervolume(points, ref=[REFERENCE] * count))
    return float(moocore.hv_approx(points, ref=[REFERENCE] * count, nsamples=2048))


def nondominated(points: Array) -> Array:
    """Rows that no other row dominates. Of equal rows, the first."""
    if points.shape[1] == 1 or len(points) < 2:
        return np.argsort(points[:, 0], kind="stable")[:1]
    return np.flatnonzero(moocore.is_nondominated(points))


def is_covered(points: Array, others: Array) -> Array:
    """Which points have one among `others` that is no worse in any objective."""
    no_worse = np.ones((len(points), len(others)), dtype=bool)
    for own, theirs in zip(points.T, others.T, strict=True):
        no_worse &= theirs <= own[:, None]
    return np.asarray(no_worse.any(axis=1))


def distance_behind(points: Array, front: Array) -> Array:
    """How much each point must gain in every objective, on the front's scale, to be beaten by none of its rows."""
    if not len(front):
        return np.zeros(len(points))
    rows = scaled(front[sample(front, LANDMARKS)], front)
    behind = np.full((len(points), len(rows)), np.inf)
    for own, theirs in zip(scaled(points, front).T, rows.T, strict=True):
        np.minimum(behind, own[:, None] - theirs, out=behind)
    return np.asarray(behind.max(axis=1))


def knee(front: Array) -> int:
    """The row nearest to the ideal point."""
    return int(np.argmin(np.linalg.norm(scaled(front, front), axis=1)))


def cells(points: Array, divisions: float) -> Array:
    """A number for the grid cell of each scaled point."""
    weights = np.random.default_rng(0).integers(1, 2**40, points.shape[1])
    return np.asarray((points * divisions).astype(np.int64) @ weights)


def sample(front: Array, size: int) -> Array:
    """About `size` rows or fewer, quickly: the extremes, and the best of each cell of a grid."""
    if len(front) <= size:
        return np.arange(len(front))
    points = scaled(front, front)
    order = np.argsort(points.sum(axis=1), kind="stable")
    points = points[order]
    coarse, fine = 0.5, 4.0 * size  # divisions of each objective: too few, and too many
    best = np.array([0])
    for _ in range(9):  # bisections of the grid's fineness: enough to come within the 30 % that is accepted
        divisions = np.sqrt(coarse * fine)
        first = np.unique(cells(points, divisions), return_index=True)[1]
        if len(first) > size:
            fine = divisions
        else:
            coarse, best = divisions, first
            if len(first) > 0.7 * size:
                break
    return np.union1d(order[best], front.argmin(axis=0))


def _by_hypervolume(points: Array, pool: Array, kept: list[int], size: int) -> list[int]:
    """Drops the rows that add least, a few at a time. Two close rows both add little, so each has an even chance."""
    rng = np.random.default_rng(0)
    while len(pool) > size:
        worth = moocore.hv_contributions(points[pool], ref=[REFERENCE] * points.shape[1])
        free = np.flatnonzero(~np.isin(pool, kept))
        count = min(len(pool) - size, 1 + len(pool) // 25)  # 4 % a pass, since each drop changes its neighbours' worth
        least_worth = free[np.argsort(worth[free], kind="stable")[: 2 * count]]
        pool = np.delete(pool, rng.permutation(least_worth)[:count])
    return list(pool)


def thin(front: Array, combinations: Array, size: int) -> Array:
    """At most `size` well-spread rows. The extremes come first, then the knee, then one row of each combination.

    With two or three objectives most others are those that add most hypervolume, and the rest fill the widest gaps.
    """
    if len(front) <= size:
        return np.arange(len(front))
    points = scaled(front, front)
    order = np.argsort(points.sum(axis=1), kind="stable")
    heads = order[np.sort(np.unique(combinations[order], return_index=True)[1])]
    musts = [*front.argmin(axis=0).tolist(), knee(front), *heads[: size // 2].tolist()]
    kept = list(dict.fromkeys(musts))[:size]
    pool = np.union1d(sample(front, 10 * size), kept)
    if len(pool) < size:
        pool = np.arange(len(front))
    if front.shape[1] in (2, 3):
        kept = _by_hypervolume(points, pool, kept, max(len(kept), int((1 - FOR_GAPS) * size)))
    return np.sort(pool[_fill_gaps(points[pool], np.searchsorted(pool, kept).tolist(), size)])


def _fill_gaps(points: Array, chosen: list[int], size: int) -> list[int]:
    """Adds the row that is most needed to the `chosen` ones, until there are `size`."""
    across = np.ascontiguousarray(points.T, dtype=np.float32)
    need = np.full(len(points), np.inf, dtype=np.float32)
    for count in range(size):
        if count == len(chosen):
            chosen.append(int(need.argmax()))
        # A row is needed as far as it beats the chosen ones somewhere and, a little, as far as it lies from them.
        lead = across[:, chosen[count], None] - across
        np.minimum(need, lead.max(axis=0) + SPREAD * np.abs(lead).max(axis=0), out=need)
        need[chosen[count]] = -1
    return chosen
