"""Holds the present point of every start of the SQP solver, and takes the gradients there by forward differences.

All lengths are in unit coordinates, and so are shares of a variable's range.
"""

import numpy as np

from models.base.declaration import Array
from optim.search.local import bfgs
from optim.search.local.subproblem import Subproblem

LONGEST_PROBE = 1e-3  # well above the numerical noise of a model, and small against most curvature
# A probe is the trust radius over this number, but between `LONGEST_PROBE` over this number and `LONGEST_PROBE` itself.
PROBES_IN_RADIUS = 30
NEGLIGIBLE_MOVE = LONGEST_PROBE / 10  # a start that has moved no farther than this keeps its gradients
STEEPEST_GRADIENT = 1e8  # to which gradients are clipped, in scaled values for each unit coordinate
FIRST_CURVATURE = 0.01  # the diagonal of each Hessian, until its first update


class Iterates:
    """The present point of each start, with the values, gradients and curvature that are known there.

    The *variables* are the ranges whose ends differ. The *columns* are those of the subproblem's table, with each
    objective divided by its scale. Creating this evaluates the first points, which may raise `BudgetSpent`.

    Parameters
    ----------
    subproblem
        It evaluates the points.
    unit
        The first points, shaped (starts, ranges).
    objective_scales
        Shaped (starts, objectives).
    moves_whole
        For each start, whether it may change the whole numbers of its assignment.
    first_radius
        The first trust radius.
    """

    def __init__(
        self, subproblem: Subproblem, unit: Array, objective_scales: Array, moves_whole: Array, first_radius: float
    ) -> None:
        self._subproblem = subproblem
        self.space = subproblem.problem.space
        self.variables = np.flatnonzero(self.space.continuous | self.space.whole)  # their indices among the ranges
        self.is_whole = self.space.whole[self.variables]  # (variables,)
        self.is_free = ~self.space.in_assignment[self.variables] | moves_whole[:, None]  # (starts, variables)
        start_count, variable_count = self.is_free.shape

        self.unit = self.space.snapped(unit)  # (starts, ranges)
        smooth, jumps = subproblem.measure(np.arange(start_count), self.unit)

        # The first evaluation has shown which columns the table has.
        objective_count = objective_scales.shape[1]
        self.first_constraint = int(np.searchsorted(subproblem.column_owners, objective_count))
        self.component_owners = subproblem.column_owners[: self.first_constraint]  # the objective of each component
        constraint_scales = np.ones((start_count, smooth.shape[1] - self.first_constraint))
        self._column_scales = np.hstack([objective_scales[:, self.component_owners], constraint_scales])

        # These are shaped (starts, columns).
        self.smooth_values = smooth / self._column_scales  # without the outputs' jumps
        self.values = (smooth + jumps) / self._column_scales  # with them
        self.multipliers = np.zeros(smooth.shape)  # Lagrange's, from the last new step

        self.gradients = np.zeros((*smooth.shape, variable_count))  # (starts, columns, variables)
        self.needs_gradients = np.ones(start_count, dtype=bool)
        self._displacement = np.zeros((start_count, variable_count))  # since the gradients were taken
        self.hessian = np.tile(FIRST_CURVATURE * np.eye(variable_count), (start_count, 1, 1))  # of the Lagrangian
        self.hessian_updates = np.zeros(start_count, dtype=int)
        self.radius = np.full(start_count, first_radius)  # the longest step that any continuous variable may take

        has_failed = np.isnan(smooth[:, 0])
        self.done = has_failed | ~self.is_free.any(axis=1)  # whether each start has stopped for good

    def positions(self, starts: Array) -> Array:
        """Return the unit coordinates of the variables alone, shaped (starts, variables)."""
        return np.asarray(self.unit[starts][:, self.variables])

    def measure(self, starts: Array, unit: Array) -> tuple[Array, Array]:
        """Evaluate a new point for each start, and return its columns without the jumps and with them."""
        smooth, jumps = self._subproblem.measure(starts, unit)
        smooth_values = smooth / self._column_scales[starts]
        return smooth_values, smooth_values + jumps / self._column_scales[starts]

    def linear_change(self, starts: Array, steps: Array) -> Array:
        """Return the change in every column that the gradients predict for these `steps`."""
        return np.asarray(np.einsum("kcv,kv->kc", self.gradients[starts], steps))

    def move(self, starts: Array, unit: Array, smooth_values: Array, values: Array) -> None:
        """Move the starts to new points, at which the columns have these values."""
        self._displacement[starts] += (unit - self.unit[starts])[:, self.variables]
        self.needs_gradients[starts] = np.abs(self._displacement[starts]).max(axis=1) > NEGLIGIBLE_MOVE
        self.unit[starts] = unit
        self.smooth_values[starts] = smooth_values
        self.values[starts] = values

    def can_move_whole_numbers(self, starts: Array) -> Array:
        """Return a mask of the `starts` that have a whole number which is free to move."""
        return np.asarray(self.is_free[starts][:, self.is_whole].any(axis=1))

    def freeze_whole_numbers(self, starts: Array) -> None:
        """Hold the starts' whole numbers where they are. A start that has no other variable is then done."""
        self.is_free[starts] &= ~self.is_whole
        self.done[starts] |= ~self.is_free[starts].any(axis=1)

    def whole_number_spacing(self, starts: Array) -> tuple[Array, Array]:
        """Return the distances to the next whole number below and above, each shaped (starts, variables).

        A distance is 0 at the end of a range and for a continuous variable. All are 0 if no whole number can move.
        """
        if not self.can_move_whole_numbers(starts).any():
            shape = (len(starts), len(self.variables))
            return np.zeros(shape), np.zeros(shape)
        unit = self.unit[starts]
        below = np.abs(self.space.step_whole_numbers(unit, -1) - unit)[:, self.variables]
        above = np.abs(self.space.step_whole_numbers(unit, 1) - unit)[:, self.variables]
        return below * self.is_whole, above * self.is_whole

    def update_gradients(self) -> None:
        """Take new gradients for the running starts that need them, and update those starts' Hessians."""
        starts = np.flatnonzero(self.needs_gradients & ~self.done)
        if not len(starts):
            return
        gradients = self._forward_differences(starts)

        has_moved = self._displacement[starts].any(axis=1)
        self._update_hessians(starts[has_moved], gradients[has_moved])

        self.gradients[starts] = gradients
        self.needs_gradients[starts] = False
        self._displacement[starts] = 0

    def _probe_offsets(self, starts: Array) -> Array:
        """Return how far to probe each variable: forward, or backward at the top of its range.

        A whole number is probed at the next one.
        """
        below, above = self.whole_number_spacing(starts)
        radius = np.clip(self.radius[starts, None], LONGEST_PROBE, LONGEST_PROBE * PROBES_IN_RADIUS)
        length = radius / PROBES_IN_RADIUS
        forward = np.maximum(length, above)
        backward = -np.maximum(length, below)
        is_at_top = (self.positions(starts) + forward > 1) | (self.is_whole & (above == 0))
        return np.asarray(np.where(is_at_top, backward, forward))

    def _forward_differences(self, starts: Array) -> Array:
        """Return the gradients, from one probe for each free variable. They are 0 where the model fails on a probe."""
        # Each probe belongs to one row of `starts`, and moves one variable.
        rows, variables = np.nonzero(self.is_free[starts])
        probe_starts = starts[rows]
        moved_entries = (np.arange(len(rows)), self.variables[variables])

        probes = self.unit[probe_starts]
        probes[moved_entries] += self._probe_offsets(starts)[rows, variables]
        probes = self.space.snapped(probes)
        distances = probes[moved_entries] - self.positions(starts)[rows, variables]
        distances = np.where(distances, distances, np.nan)  # rounding may have put a probe back where it began

        probe_values = self._subproblem.probe(probe_starts, probes) / self._column_scales[probe_starts]
        differences = probe_values - self.smooth_values[probe_starts]
        gradients = np.zeros((len(starts), *self.gradients.shape[1:]))
        gradients[rows, :, variables] = np.nan_to_num(differences / distances[:, None])
        return gradients.clip(-STEEPEST_GRADIENT, STEEPEST_GRADIENT)

    def _update_hessians(self, starts: Array, new_gradients: Array) -> None:
        """Update the Hessians from the change in the Lagrangian's gradient since the gradients were last taken."""
        gradient_change = np.einsum("kc,kcv->kv", self.multipliers[starts], new_gradients - self.gradients[starts])
        self.hessian[starts] = bfgs.updated(
            self.hessian[starts],
            step=self._displacement[starts],
            gradient_change=gradient_change * self.is_free[starts],
            is_first=self.hessian_updates[starts] == 0,
        )
        self.hessian_updates[starts] += 1
