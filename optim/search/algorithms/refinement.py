"""Takes small random steps from the archive's designs, which fill the front and press it against its limits."""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.designs import Designs, Points, row_keys
from optim.search.space import Space

# The front is divided in two ways. Both counts are drawn anew from these ranges each round, so that no seam lasts.
STRIPS = (1, 12)  # across the front, for finding a row's neighbours
CELLS = (4, 40)  # along each objective, for finding where the front is thin

ALONG_FRONT_SHARE = 0.75  # of the steps; the rest are noise, which alone can leave the front for a better one
DIFFERENCE_WEIGHT = (0.1, 1)  # the range of a step along the front, over the difference between two neighbours
ALSO_NOISE_SHARE = 0.25  # of the designs that have been changed in another way, which get noise as well
FRONT_NEW_CHOICE_SHARE = 0.05  # small, since a design on its limits rarely survives another material
LEADER_NEW_CHOICE_SHARE = 0.6
NOISE_DECADES = (-3, -0.5)  # log₁₀ of the noise over a range: from where the local solver takes over, up to a third
NOISE_SPARSITY = 4  # the power of a uniform draw that gives the share of variables to move: mostly few, at times all


def along_front(front: Designs, count: int, space: Space, rng: np.random.Generator) -> Points:
    """Return `count` steps from rows of the front, most of them along it.

    Such a step is part of the difference between two neighbouring rows of the same combination. That difference lies
    along whatever limits they sit on.
    """
    scaled = fronts.scaled(front.objectives, front.objectives)
    combinations = row_keys(front.codes)
    order = _neighbourly_order(scaled, combinations, rng)
    combinations = combinations[order]
    unit = front.unit[order]

    parents = _draw_parents(scaled[order], combinations, count, rng)
    plus, minus = _draw_neighbours(parents, combinations, rng)
    follows_front = rng.random(count) < ALONG_FRONT_SHARE
    weights = follows_front * rng.uniform(*DIFFERENCE_WEIGHT, count)
    children = unit[parents] + weights[:, None] * (unit[plus] - unit[minus])

    has_moved = follows_front & (plus != minus)
    children = with_noise(children, np.where(has_moved, ALSO_NOISE_SHARE, 1.0), rng)
    codes = space.redraw_one_choice(front.codes[order[parents]], FRONT_NEW_CHOICE_SHARE, rng)
    return Points(codes, children)


def _neighbourly_order(scaled: Array, combinations: Array, rng: np.random.Generator) -> Array:
    """Return an order of the front in which rows that are near in order are near on the front.

    It sorts by combination, within that into strips of one objective, and within a strip along a random direction.
    """
    objective_count = scaled.shape[1]
    along_direction = scaled @ rng.standard_normal(objective_count)
    objective = rng.integers(objective_count)
    strips = (scaled[:, objective] * rng.uniform(*STRIPS)).astype(np.intp)
    return np.lexsort((along_direction, strips, combinations))


def _draw_parents(scaled: Array, combinations: Array, count: int, rng: np.random.Generator) -> Array:
    """Return `count` rows in rising order, drawn so that each combination in each cell is equally likely.

    So thin stretches of the front and small combinations get more than their share of the steps.
    """
    keys = fronts.cell_keys(scaled, rng.uniform(*CELLS)).astype(np.uint64) + combinations
    _, cell_of_row, rows_in_cell = np.unique(keys, return_inverse=True, return_counts=True)
    cumulative_weight = np.cumsum(1 / rows_in_cell[cell_of_row])
    return np.asarray(np.searchsorted(cumulative_weight, np.sort(rng.random(count)) * cumulative_weight[-1]))


def _draw_neighbours(parents: Array, sorted_combinations: Array, rng: np.random.Generator) -> Array:
    """Return two rows of each parent's own combination, shaped (2, parents).

    How far from the parent they may lie is drawn evenly in its logarithm, from the nearest row to the farthest.
    """
    first = np.searchsorted(sorted_combinations, sorted_combinations[parents])
    end = np.searchsorted(sorted_combinations, sorted_combinations[parents], side="right")
    reach = (end - first) ** rng.random(len(parents))
    neighbours = np.rint(parents + reach * rng.uniform(-1, 1, (2, len(parents)))).astype(np.intp)
    return np.asarray(np.clip(neighbours, first, end - 1))


def around_leaders(leaders: Designs, count: int, space: Space, rng: np.random.Generator) -> Points:
    """Return `count` copies of random `leaders`, each with one choice drawn anew or with noise in its ranges."""
    parents = leaders[rng.integers(len(leaders), size=count)]
    codes = space.redraw_one_choice(parents.codes, LEADER_NEW_CHOICE_SHARE if space.range_count else 1.0, rng)
    # Most of those with another option keep their ranges, so that one thing is tried at a time.
    is_unchanged = (codes == parents.codes).all(axis=1)
    return Points(codes, with_noise(parents.unit, np.where(is_unchanged, 1.0, ALSO_NOISE_SHARE), rng))


def with_noise(unit: Array, probability: Array | float, rng: np.random.Generator) -> Array:
    """Return a copy of `unit` in which each row has, with this `probability`, normal noise in some of its variables.

    Each such row draws its own scale for the noise, from coarse to fine.
    """
    design_count, range_count = unit.shape
    rows = np.flatnonzero(rng.random(design_count) < probability)
    unit = unit.copy()
    if range_count:
        draws = rng.random((len(rows), range_count))
        moving_share = rng.random((len(rows), 1)) ** NOISE_SPARSITY
        is_moved = draws < moving_share
        is_moved[np.arange(len(rows)), rng.integers(range_count, size=len(rows))] = True  # at least one
        scale = 10 ** rng.uniform(*NOISE_DECADES, (len(rows), 1))
        unit[rows] += is_moved * scale * rng.standard_normal(is_moved.shape)
    return np.clip(unit, 0, 1)  # clipping lands on the bounds, where optima often lie
