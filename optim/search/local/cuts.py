"""Keeps the total failure rate within its allowance in each quadratic program, by cutting planes (Kelley 1960).

The total is a convex function of the terms (see margins.py), and far too curved for one tangent. But it costs nothing
to compute. So where a step would break it, the tangent at that step is added to the program, which is solved again.
A tangent of a convex function holds everywhere, so each start keeps its last few.
"""

from collections.abc import Callable

import numpy as np

from models.base.declaration import Array
from optim.search.local import quadratic
from optim.search.local.subproblem import PER_LOG_RATE, Subproblem
from optim.search.margins import TERMS

KEPT = 10  # cuts for each start
SLACK = 1.05  # where a step cannot be feasible, the total need only be within this factor of the largest violation
MOST_SOLVES = 6  # for one step
LEAST_GAP = 0.01 * PER_LOG_RATE

Program = Callable[[Array, quadratic.Linearization], quadratic.Step]  # solves for these rows of a batch


class CuttingPlanes:
    """A cut is a weighted sum of the terms, plus an offset. Columns are counted from the first constraint."""

    def __init__(self, subproblem: Subproblem, count: int, gap: float) -> None:
        """Cuts lie a `gap` inside the true total, so that a few of them are enough."""
        self._gap = max(gap, LEAST_GAP)
        self._total_of = subproblem.total_of
        self._total, self._terms = subproblem.margin_columns()
        self._weights = np.zeros((count, KEPT, TERMS))
        self._offsets = np.full((count, KEPT), -1.0)
        self._added = np.zeros(count, dtype=np.intp)
        self._add(np.arange(count), subproblem.anchor_terms())

    def solve(self, starts: Array, model: quadratic.Linearization, program: Program, is_rough: bool) -> quadratic.Step:
        """A rough step gets only one new cut. The cuts' multipliers are handed on to their terms."""
        found = self._solve_once(starts, np.arange(len(starts)), model, program)
        rows = np.arange(len(starts))
        for _ in range(1 if is_rough else MOST_SOLVES - 1):
            ahead = model.constraints[rows] + (model.constraint_slopes[rows] @ found.step[rows, :, None])[..., 0]
            ahead[:, self._total] = self._highest_cut(starts[rows], ahead[:, self._terms])
            total = self._total_of(starts[rows], ahead[:, self._terms])[0]
            is_broken = total > ahead.max(axis=1).clip(min=0) * SLACK
            rows = rows[is_broken]
            if not len(rows):
                break
            self._add(starts[rows], ahead[is_broken, self._terms])
            model = model._replace(active=found.active)
            for whole, part in zip(found, self._solve_once(starts, rows, model, program), strict=True):
                whole[rows] = part
        return found

    def with_total(self, starts: Array, constraints: Array) -> Array:
        """Predicted constraints, with the total as the cuts give it."""
        constraints = constraints.copy()
        constraints[:, self._total] = self._highest_cut(starts, constraints[:, self._terms])
        return constraints

    def _highest_cut(self, starts: Array, terms: Array) -> Array:
        return np.asarray(
            ((self._weights[starts] @ terms[..., None])[..., 0] + self._offsets[starts]).max(axis=1) - self._gap
        )

    def _add(self, starts: Array, terms: Array) -> None:
        total, weights = self._total_of(starts, terms)
        place = self._added[starts] % KEPT
        self._weights[starts, place] = weights
        self._offsets[starts, place] = total - (weights * terms).sum(axis=1) + self._gap
        self._added[starts] += 1

    def _solve_once(
        self, starts: Array, rows: Array, model: quadratic.Linearization, program: Program
    ) -> quadratic.Step:
        """With the cuts in the place of the total's own tangent."""
        model = quadratic.Linearization(*(array[rows] for array in model))
        weights = self._weights[starts[rows]]
        # As in the solver's own constraints, a start with no room to back away may stay where it is.
        may_stay = model.is_bounded & (model.constraints[:, self._total] <= 0)
        model.constraints[:, self._total] = -1
        model.constraint_slopes[:, self._total] = 0
        cuts = (weights @ model.constraints[:, self._terms, None])[..., 0] + self._offsets[starts[rows]]
        cuts[may_stay] = np.minimum(cuts[may_stay], 0)
        cut_slopes = weights @ model.constraint_slopes[:, self._terms]
        found = program(
            rows,
            model._replace(
                constraints=np.hstack([model.constraints, cuts]),
                constraint_slopes=np.hstack([model.constraint_slopes, cut_slopes]),
            ),
        )
        multipliers, of_cuts = found.multipliers[:, :-KEPT], found.multipliers[:, -KEPT:]
        multipliers[:, model.components.shape[1] :][:, self._terms] += (of_cuts[:, None] @ weights)[:, 0]
        return found._replace(multipliers=multipliers)
