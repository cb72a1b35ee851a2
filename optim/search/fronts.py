"""Measures and thins sets of objective vectors: their scale, dominance, hypervolume and knee.

Every array of `points`, and every `front`, is shaped (designs, objectives), and all objectives are minimized. A point
*dominates* another if it is no worse in any objective and better in one. The *ideal point* has the best value of each
objective, and the *extremes* are the rows that reach those values. The *hypervolume* of a set is the volume that it
dominates, up to a reference point. moocore computes dominance and hypervolumes.
"""

import moocore
import numpy as np

from models.base.declaration import Array

REFERENCE = 1.1  # the usual reference point of a scaled front: just past the worst, so that the extremes count
MOST_EXACT_OBJECTIVES = 3  # with more, an exact hypervolume is too slow
HYPERVOLUME_SAMPLES = 2048  # for the estimate that then takes its place
FLAT_SPAN = 1e-12  # an objective whose span is no more than this share of its size counts as flat
DISTANCE_ROWS = 100  # that stand for a front where a rough distance from it will do

# Sampling by a grid.
ENOUGH_CELLS = 0.7  # a grid is accepted once it has this share of the wanted number of occupied cells
GRID_BISECTIONS = 9  # enough to come that near

# Thinning.
POOL_FACTOR = 10  # rows are chosen from a sample that is this many times as large as the result
ROWS_PER_DROP = 25  # a pass drops one row in so many, since each drop changes the contributions of its neighbours
GAP_SHARE = 0.1  # of the kept rows go to fill the gaps that hypervolume alone would leave where the front is flat
DISTANCE_WEIGHT = 0.3  # of distance against dominance in filling gaps: enough to leave no visible gap


def ideal_and_span(front: Array) -> tuple[Array, Array]:
    """Return the ideal point, and the span of each objective. A flat objective gets its own size as its span."""
    ideal = front.min(axis=0)
    span = np.ptp(front, axis=0)
    size = np.where(ideal == 0, 1.0, np.abs(ideal))
    return ideal, np.where(span > FLAT_SPAN * size, span, size)


def spans(front: Array) -> Array:
    """Return the span of each objective, as `ideal_and_span` gives it."""
    _, span = ideal_and_span(front)
    return span


def scaled(points: Array, front: Array) -> Array:
    """Return `points` on the scale of `front`, on which each objective runs from 0 at its best to 1 at its worst."""
    ideal, span = ideal_and_span(front)
    return np.asarray((points - ideal) / span)


def hypervolume(points: Array, front: Array) -> float:
    """Return the hypervolume of `points`, on the scale of `front`.

    Past three objectives it is a repeatable estimate. Against exact values on flat, convex and concave fronts, that
    was off by up to 0.3 % with four objectives, 1.5 % with five or six, 3 % with eight and 8 % with ten. So it shows
    progress, but cannot rank two close fronts.
    """
    points = scaled(points, front)
    points = points[(points < REFERENCE).all(axis=1)]
    if not len(points):
        return 0.0

    objective_count = front.shape[1]
    if objective_count == 1:
        return float(REFERENCE - points.min())
    reference_point = [REFERENCE] * objective_count
    if objective_count <= MOST_EXACT_OBJECTIVES:
        return float(moocore.hypervolume(points, ref=reference_point))
    return float(moocore.hv_approx(points, ref=reference_point, nsamples=HYPERVOLUME_SAMPLES))


def nondominated(points: Array) -> Array:
    """Return the indices of the rows that no other row dominates. Of equal rows, only the first is given."""
    if points.shape[1] == 1 or len(points) < 2:
        return np.argsort(points[:, 0], kind="stable")[:1]
    return np.flatnonzero(moocore.is_nondominated(points))


def is_weakly_dominated(points: Array, others: Array) -> Array:
    """Return a mask of the `points` for which one of the `others` is no worse in any objective."""
    is_no_worse = np.ones((len(points), len(others)), dtype=bool)
    for values, other_values in zip(points.T, others.T, strict=True):
        is_no_worse &= other_values <= values[:, None]
    return np.asarray(is_no_worse.any(axis=1))


def distance_behind(points: Array, front: Array) -> Array:
    """Return how much each point must gain in every objective for no row of the front to beat it.

    The distance is on the front's scale, and is negative for a point that is ahead. It is rough, since a sample of
    the front's rows stands for them all.
    """
    if not len(front):
        return np.zeros(len(points))
    front_sample = scaled(front[grid_sample(front, DISTANCE_ROWS)], front)
    # A point escapes one row by the objective in which it is least behind that row.
    behind_each_row = np.full((len(points), len(front_sample)), np.inf)
    for values, front_values in zip(scaled(points, front).T, front_sample.T, strict=True):
        np.minimum(behind_each_row, values[:, None] - front_values, out=behind_each_row)
    return np.asarray(behind_each_row.max(axis=1))


def knee(front: Array) -> int:
    """Return the index of the row that is nearest to the ideal point, on the front's own scale."""
    return int(np.argmin(np.linalg.norm(scaled(front, front), axis=1)))


def cell_keys(scaled_points: Array, divisions: float) -> Array:
    """Return a key for the cell in which each point lies, in a grid with so many `divisions` of each objective."""
    hash_factors = np.random.default_rng(0).integers(1, 2**40, scaled_points.shape[1])
    cell_indices = (scaled_points * divisions).astype(np.int64)
    return np.asarray(cell_indices @ hash_factors)


def grid_sample(front: Array, size: int) -> Array:
    """Return the indices of about `size` rows or fewer: the extremes, and the best row in each cell of a grid.

    The best row is the one with the least sum of scaled objectives. The grid's fineness is found by bisection. This
    is much quicker than `thin`.
    """
    if len(front) <= size:
        return np.arange(len(front))
    points = scaled(front, front)
    best_first = np.argsort(points.sum(axis=1), kind="stable")
    points = points[best_first]

    # The bracket starts with so few divisions that one cell has every row, and with far too many.
    coarse = 0.5
    fine = 4.0 * size
    sampled = np.array([0])
    for _ in range(GRID_BISECTIONS):
        divisions = np.sqrt(coarse * fine)
        _, best_in_cell = np.unique(cell_keys(points, divisions), return_index=True)
        if len(best_in_cell) > size:
            fine = divisions
            continue
        coarse = divisions
        sampled = best_in_cell
        if len(sampled) > ENOUGH_CELLS * size:
            break
    return np.union1d(best_first[sampled], front.argmin(axis=0))


def thin(front: Array, combinations: Array, size: int) -> Array:
    """Return the indices of at most `size` well-spread rows, in rising order.

    The extremes are kept first, then the knee, and then one row of each combination. `combinations` has the key of
    each row's combination. With two or three objectives, most other rows are those that add most hypervolume. The rest
    fill the widest gaps.
    """
    if len(front) <= size:
        return np.arange(len(front))
    points = scaled(front, front)
    kept = _essential_rows(front, points, combinations, size)

    pool = np.union1d(grid_sample(front, POOL_FACTOR * size), kept)
    if len(pool) < size:
        pool = np.arange(len(front))

    if 1 < front.shape[1] <= MOST_EXACT_OBJECTIVES:
        count = max(len(kept), int((1 - GAP_SHARE) * size))
        kept = _drop_least_contributors(points, pool, kept, count)

    kept_in_pool = np.searchsorted(pool, kept).tolist()
    return np.sort(pool[_fill_gaps(points[pool], kept_in_pool, size)])


def _essential_rows(front: Array, scaled_points: Array, combinations: Array, size: int) -> list[int]:
    """Return the extremes, the knee, and the best row of each combination. The last get half of `size` at most."""
    best_first = np.argsort(scaled_points.sum(axis=1), kind="stable")
    _, first_places = np.unique(combinations[best_first], return_index=True)
    best_of_combinations = best_first[np.sort(first_places)]
    extremes = front.argmin(axis=0)
    rows = [*extremes.tolist(), knee(front), *best_of_combinations[: size // 2].tolist()]
    return list(dict.fromkeys(rows))[:size]


def _drop_least_contributors(scaled_points: Array, pool: Array, protected: list[int], size: int) -> list[int]:
    """Return the `size` rows of `pool` that are left after dropping those that add least hypervolume.

    Two close rows both add little, but only one of them should go. So each pass takes twice as many candidates as it
    will drop, and gives each an even chance. The `protected` rows always stay.
    """
    rng = np.random.default_rng(0)
    reference_point = [REFERENCE] * scaled_points.shape[1]
    while len(pool) > size:
        contributions = moocore.hv_contributions(scaled_points[pool], ref=reference_point)
        droppable = np.flatnonzero(~np.isin(pool, protected))
        drop_count = min(len(pool) - size, 1 + len(pool) // ROWS_PER_DROP)
        least_first = np.argsort(contributions[droppable], kind="stable")
        candidates = droppable[least_first[: 2 * drop_count]]
        pool = np.delete(pool, rng.permutation(candidates)[:drop_count])
    return list(pool)


def _fill_gaps(scaled_points: Array, chosen: list[int], size: int) -> list[int]:
    """Extend the `chosen` rows to `size`, each time by the row that they represent worst.

    A row's gap to a chosen one is how far it beats that one in some objective, plus a little of the distance between
    them. The row that is added next is the one whose smallest such gap is largest.
    """
    by_objective = np.ascontiguousarray(scaled_points.T, dtype=np.float32)
    smallest_gap = np.full(len(scaled_points), np.inf, dtype=np.float32)
    for place in range(size):
        if place == len(chosen):
            chosen.append(int(smallest_gap.argmax()))
        row = chosen[place]
        advantage = by_objective[:, row, None] - by_objective
        gap = advantage.max(axis=0) + DISTANCE_WEIGHT * np.abs(advantage).max(axis=0)
        np.minimum(smallest_gap, gap, out=smallest_gap)
        smallest_gap[row] = -1  # so that it is not chosen again
    return chosen
