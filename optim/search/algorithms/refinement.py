"""Small random steps from the archive's designs, which fill the front and press it against its limits."""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.designs import Designs, Points, row_keys
from optim.search.space import Space

# Both are drawn anew each round, so that no seam lasts.
STRIPS = (1, 12)  # across the front
CELLS = (4, 40)  # along each objective
ALONG = 0.75  # the share of the steps that follow the front; the rest are noise, which alone can leave it for a better
ALSO_NOISE = 0.25  # the share of the former that get noise as well
NEW_CHOICE = 0.05  # seldom, since a design on its limits rarely survives another material
LEADER_NEW_CHOICE = 0.6
NOISE_DECADES = (-3, -0.5)  # of a range: from where the local solver takes over, up to a third


def along_front(front: Designs, count: int, space: Space, rng: np.random.Generator) -> Points:
    """Steps by differences between neighbours of one combination, which lie along whatever limits it sits on."""
    keys = row_keys(front.codes)
    scaled = fronts.scaled(front.objectives, front.objectives)
    # Sorted into strips across a random direction, rows that are near in order are near on the front.
    along = scaled @ rng.standard_normal(scaled.shape[1])
    strips = (scaled[:, rng.integers(scaled.shape[1])] * rng.uniform(*STRIPS)).astype(np.intp)
    order = np.lexsort((along, strips, keys))
    keys, unit = keys[order], front.unit[order]

    # Thin stretches of the front and small combinations get more than their share of the steps.
    cell_keys = fronts.cells(scaled[order], rng.uniform(*CELLS)).astype(np.uint64) + keys
    _, cell, crowd = np.unique(cell_keys, return_inverse=True, return_counts=True)
    cumulative_weight = np.cumsum(1 / crowd[cell])
    parent = np.searchsorted(cumulative_weight, np.sort(rng.random(count)) * cumulative_weight[-1])

    # The two neighbours come from the parent's own combination, at any distance from the nearest to the farthest.
    first = np.searchsorted(keys, keys[parent])
    end = np.searchsorted(keys, keys[parent], side="right")
    reach = (end - first) ** rng.random(count)
    plus, minus = np.clip(np.rint(parent + reach * rng.uniform(-1, 1, (2, count))).astype(np.intp), first, end - 1)
    follows_front = rng.random(count) < ALONG
    weight = follows_front * rng.uniform(0.1, 1, count)
    children = unit[parent] + weight[:, None] * (unit[plus] - unit[minus])
    children = with_noise(children, np.where(follows_front & (plus != minus), ALSO_NOISE, 1.0), rng)
    return Points(space.swapped(front.codes[order[parent]], NEW_CHOICE, rng), children)


def around_leaders(leaders: Designs, count: int, space: Space, rng: np.random.Generator) -> Points:
    """Each option's best designs, with another choice swapped in or their ranges nudged."""
    parents = leaders[rng.integers(len(leaders), size=count)]
    codes = space.swapped(parents.codes, LEADER_NEW_CHOICE if space.dimensions else 1.0, rng)
    # Most of those with another choice keep their ranges, so that one thing is tried at a time.
    is_unchanged = (codes == parents.codes).all(axis=1)
    return Points(codes, with_noise(parents.unit, np.where(is_unchanged, 1.0, ALSO_NOISE), rng))


def with_noise(unit: Array, share: Array | float, rng: np.random.Generator) -> Array:
    """Adds noise to about `share` of the rows, in some of their variables and at every scale from coarse to fine."""
    size, dimensions = unit.shape
    rows = np.flatnonzero(rng.random(size) < share)
    unit = unit.copy()
    if dimensions:
        moves = (
            rng.random((len(rows), dimensions)) < rng.random((len(rows), 1)) ** 4
        )  # mostly few, and now and then all
        moves[np.arange(len(rows)), rng.integers(dimensions, size=len(rows))] = True
        scale = 10 ** rng.uniform(*NOISE_DECADES, (len(rows), 1))
        unit[rows] += moves * scale * rng.standard_normal(moves.shape)
    return np.clip(unit, 0, 1)  # clipping lands on the bounds, where optima often lie
