"""Keeps the total failure rate within its allowance in each quadratic program, by cutting planes (Kelley 1960).

The total is a convex function of the terms (see margins.py), and far too curved for one tangent. But it costs nothing
to compute. So where a step would break it, the tangent at that step is added to the program, which is solved again.
Such a tangent is a *cut*. A tangent of a convex function holds everywhere, so each start keeps its last few.
"""

import numpy as np

from models.base.declaration import Array
from optim.search.local import quadratic
from optim.search.local.subproblem import PER_LOG_RATE, Subproblem
from optim.search.margins import TERM_COUNT

KEPT_CUTS = 10  # for each start; a further one takes the place of the oldest
MOST_NEW_CUTS = 5  # for one step, each of which costs another solve
SLACK = 1.05  # where a step cannot be feasible, the total need only be within this factor of the largest violation
LEAST_GAP = 0.01 * PER_LOG_RATE  # 1 % of the failure rate
INACTIVE = -1.0  # the value of a constraint with no gradient that is to have no effect


class CuttingPlanes:
    """The cuts of every start. A cut is a weighted sum of the terms, plus an offset.

    Parameters
    ----------
    subproblem
        It gives the total of the terms. Each start gets its first cut at its anchor.
    start_count
        The number of starts.
    component_owners
        As `quadratic.solve` takes them.
    gap
        Each cut is stricter than the true total by this much, so that a few of them are enough.
    """

    def __init__(self, subproblem: Subproblem, start_count: int, component_owners: Array, gap: float) -> None:
        self._total_of = subproblem.total_of
        self._component_owners = component_owners
        self._gap = max(gap, LEAST_GAP)
        self._total_column, self._term_columns = subproblem.margin_columns()  # counted from the first constraint

        self._weights = np.zeros((start_count, KEPT_CUTS, TERM_COUNT))
        self._offsets = np.full((start_count, KEPT_CUTS), INACTIVE)
        self._cuts_made = np.zeros(start_count, dtype=np.intp)
        self._add_cuts(np.arange(start_count), subproblem.anchor_terms())

    def solve(self, starts: Array, model: quadratic.Linearization, is_rough: bool) -> quadratic.Step:
        """Return the steps of these `starts`, adding cuts until they keep the total. A rough step gets one at most."""
        rows = np.arange(len(starts))  # of `model`: those whose steps are yet to be checked
        solution = self._solve_with_cuts(starts, model.take(rows))
        for _ in range(1 if is_rough else MOST_NEW_CUTS):
            change = (model.constraint_gradients[rows] @ solution.step[rows, :, None])[..., 0]
            predicted = model.constraints[rows] + change
            terms = predicted[:, self._term_columns]
            predicted[:, self._total_column] = self._total_by_cuts(starts[rows], terms)
            predicted_violation = predicted.max(axis=1).clip(min=0)

            true_total, _ = self._total_of(starts[rows], terms)
            breaks_total = true_total > predicted_violation * SLACK
            rows = rows[breaks_total]
            if not len(rows):
                break

            self._add_cuts(starts[rows], terms[breaks_total])
            model = model._replace(active_set=solution.active_set)
            new_solution = self._solve_with_cuts(starts[rows], model.take(rows))
            for array, new_rows in zip(solution, new_solution, strict=True):
                array[rows] = new_rows
        return solution

    def with_total(self, starts: Array, constraints: Array) -> Array:
        """Return a copy of predicted `constraints` in which the total is as the cuts give it."""
        constraints = constraints.copy()
        constraints[:, self._total_column] = self._total_by_cuts(starts, constraints[:, self._term_columns])
        return constraints

    def _total_by_cuts(self, starts: Array, terms: Array) -> Array:
        """Return the cuts' estimate of the total at these `terms`: the highest cut, without its gap."""
        cuts = (self._weights[starts] @ terms[..., None])[..., 0] + self._offsets[starts]
        return np.asarray(cuts.max(axis=1) - self._gap)

    def _add_cuts(self, starts: Array, terms: Array) -> None:
        """Give each start the tangent of its total at these `terms`."""
        total, gradient = self._total_of(starts, terms)
        slot = self._cuts_made[starts] % KEPT_CUTS
        self._weights[starts, slot] = gradient
        self._offsets[starts, slot] = total - (gradient * terms).sum(axis=1) + self._gap
        self._cuts_made[starts] += 1

    def _solve_with_cuts(self, starts: Array, model: quadratic.Linearization) -> quadratic.Step:
        """Solve the programs once, with the cuts in the place of the total's own tangent. This writes into `model`."""
        weights = self._weights[starts]
        cuts = (weights @ model.constraints[:, self._term_columns, None])[..., 0] + self._offsets[starts]
        cut_gradients = weights @ model.constraint_gradients[:, self._term_columns]
        # As with the other constraints, a start that has no room to back off may stay where it is.
        may_stay = model.has_hard_bounds & (model.constraints[:, self._total_column] <= 0)
        cuts[may_stay] = np.minimum(cuts[may_stay], 0)

        model.constraints[:, self._total_column] = INACTIVE
        model.constraint_gradients[:, self._total_column] = 0
        model_with_cuts = model._replace(
            constraints=np.hstack([model.constraints, cuts]),
            constraint_gradients=np.hstack([model.constraint_gradients, cut_gradients]),
        )
        solution = quadratic.solve(model_with_cuts, self._component_owners)

        # The solver knows only the table's columns, so the cuts' multipliers are handed on to their terms.
        multipliers = solution.multipliers[:, :-KEPT_CUTS]
        cut_multipliers = solution.multipliers[:, -KEPT_CUTS:]
        constraint_multipliers = multipliers[:, len(self._component_owners) :]  # a view
        constraint_multipliers[:, self._term_columns] += (cut_multipliers[:, None] @ weights)[:, 0]
        return solution._replace(multipliers=multipliers)
