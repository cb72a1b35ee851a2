"""Starts local solves from the front itself: in the gaps between its rows, and far from them in one variable."""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.budget import SearchProblem
from optim.search.designs import Designs
from optim.search.local.solve import Starts
from optim.search.local.subproblem import Goals
from optim.search.space import Space

GAP_ROWS = 1000  # of the front, among which gaps are sought
LENGTH_WEIGHT = 0.25  # of a gap's longest side, beside the root of its area
LEAST_GAP = 1e-12  # so that the sizes of the gaps never add up to 0


def in_gaps(problem: SearchProblem, count: int, rng: np.random.Generator) -> Starts:
    """Return `count` starts between rows that are neighbours in some objective, most of them in the widest gaps."""
    front = problem.archive.front
    if len(front) < 2 or not problem.space.continuous.any():
        return Starts.empty(problem)

    rows = fronts.grid_sample(front.objectives, GAP_ROWS)
    sorting_objective = rng.integers(problem.n_obj)
    rows = rows[np.argsort(front.objectives[rows, sorting_objective], kind="stable")]
    gaps = _draw_gaps(fronts.scaled(front.objectives[rows], front.objectives), count, rng)

    # Each start sets out from one side of its gap or the other, with an even chance.
    is_from_left = rng.random(count) < 0.5
    near_side = front[np.where(is_from_left, rows[gaps], rows[gaps + 1])]
    far_side = front[np.where(is_from_left, rows[gaps + 1], rows[gaps])]
    designs = _between(near_side, far_side, rng.random((count, 1)), problem.space)
    if problem.n_obj == 2:
        return Starts.toward_front(problem, designs)

    # On a surface, the ε-constraint method spreads the ends better: each seeks one objective, and holds the others.
    sought = rng.integers(problem.n_obj, size=count)
    goals = Goals.single_objective(problem, designs.objectives, sought)
    is_sought = sought[:, None] == np.arange(problem.n_obj)
    goals.bounds = np.where(is_sought, np.inf, designs.objectives)
    return Starts.of(problem, designs, goals)


def _draw_gaps(scaled_rows: Array, count: int, rng: np.random.Generator) -> Array:
    """Return `count` gaps, by stratified sampling in proportion to their sizes. Gap i lies between rows i and i + 1."""
    sides = np.abs(np.diff(scaled_rows, axis=0))
    # What a row in a gap can add to the hypervolume goes with the gap's area. A long, thin gap shows in a plot too.
    two_longest_sides = np.sort(sides, axis=1)[:, -2:]
    sizes = np.sqrt(np.prod(two_longest_sides, axis=1)) + LENGTH_WEIGHT * sides.max(axis=1) + LEAST_GAP
    is_surface = scaled_rows.shape[1] > 2
    cumulative_weight = np.cumsum(sizes**2 if is_surface else sizes)

    quantiles = (np.arange(count) + rng.random(count)) / max(count, 1)
    return np.asarray(np.searchsorted(cumulative_weight, quantiles * cumulative_weight[-1]))


def _between(near: Designs, far: Designs, share: Array, space: Space) -> Designs:
    """Return designs whose objectives lie this `share` of the way from the `near` designs to the `far` ones.

    Their ranges are interpolated too where both have the same assignment. All else is the near design's.
    """
    is_same_assignment = space.assignment_keys(near.points) == space.assignment_keys(far.points)
    return Designs(
        codes=near.codes,
        unit=near.unit + share * (far.unit - near.unit) * is_same_assignment[:, None],
        objectives=near.objectives + share * (far.objectives - near.objectives),
        violation=near.violation,
        margins=near.margins,
    )


def basin_hops(problem: SearchProblem, count: int, rng: np.random.Generator) -> Starts:
    """Return `count` starts from random rows of the front, each with one continuous variable drawn anew.

    As in basin hopping, this can reach a feasible region or an optimum that no small step would.
    """
    front = problem.archive.front
    variables = np.flatnonzero(problem.space.continuous)
    if not len(front) or not len(variables):
        return Starts.empty(problem)
    designs = front[rng.integers(len(front), size=count)]
    new_positions = rng.random(count)
    moved_variables = rng.choice(variables, count)
    designs.unit[np.arange(count), moved_variables] = new_positions
    return Starts.toward_front(problem, designs)
