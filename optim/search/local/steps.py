"""Chooses the next step of each start of the SQP solver, and notices when no step is worth taking.

A step is either new, or a *second-order correction* of one that a curved limit has spoiled: the same quadratic program
is solved again, with the columns shifted by what the gradients failed to predict (Nocedal and Wright 2006, chapter 18).

Whole numbers may move too. The program is first solved with them relaxed to real numbers. Their steps are then rounded
and held, and the rest is solved again, as in Exler and Schittkowski (2007).
"""

import numpy as np

from models.base.declaration import Array
from optim.search.local import quadratic
from optim.search.local.cuts import CuttingPlanes
from optim.search.local.iterates import Iterates
from optim.search.local.merit import HIGHEST_VIOLATION_PENALTY, MeritFunction

MOST_CORRECTIONS = 2  # of one step, each of which costs one design
HOPELESS_SHARE = 0.1  # a start ends if its predicted gain is less than this share of how far it is behind its reference
ROUNDED_OUTWARD = 0.02  # while a start is infeasible, this share of the step to the next whole number counts as all


class StepPlanner:
    """Plans a step for each start, and remembers what is needed to judge and to correct it.

    Parameters
    ----------
    iterates, merit
        The starts' present points, and the function by which they are judged.
    cuts
        The cutting planes for the limit on reliability, if any start has margins.
    tolerance, stall_share
        As in `SqpSettings`.

    Attributes
    ----------
    predicted_gain
        For each start, the fall in merit that its last new step was predicted to bring.
    """

    def __init__(
        self, iterates: Iterates, merit: MeritFunction, cuts: CuttingPlanes | None, tolerance: float, stall_share: float
    ) -> None:
        self._iterates = iterates
        self._merit = merit
        self._cuts = cuts
        self._tolerance = tolerance
        self._stall_share = stall_share
        self._references = merit.goals.references / merit.goals.scales

        start_count, variable_count = iterates.is_free.shape
        self.predicted_gain = np.zeros(start_count)
        self._active_set = np.zeros((start_count, 0))  # of each start's last quadratic program
        self._whole_steps = np.zeros((start_count, variable_count))  # the rounded steps of the whole numbers
        self._corrections = np.zeros(start_count, dtype=int)  # that the present step has had
        self._nonlinearity = np.zeros(iterates.values.shape)  # what the gradients missed, for a step to be corrected

    def plan(self, starts: Array) -> Array:
        """Return the next step of each start, shaped (starts, variables), and mark those that have converged as done.

        A step of all zeros is not to be tried.
        """
        iterates = self._iterates
        is_new = self._corrections[starts] == 0
        new_starts = starts[is_new]

        self._choose_whole_steps(new_starts)
        whole_steps = self._whole_steps[starts]
        solution = self._solve_program(starts, whole_lower=whole_steps, whole_upper=whole_steps)
        iterates.multipliers[new_starts] = solution.multipliers[is_new]
        self._predict_gains(new_starts, solution.step[is_new], solution.bound_multiplier[is_new])

        is_futile = self.predicted_gain[new_starts] <= self._negligible_gain(new_starts)
        # If it is the rounding that spoils the step, the start goes on with its whole numbers held.
        is_spoiled_by_rounding = is_futile & self.moves_whole_numbers(new_starts)
        iterates.freeze_whole_numbers(new_starts[is_spoiled_by_rounding])
        iterates.done[new_starts[is_futile & ~is_spoiled_by_rounding]] = True

        steps = solution.step
        steps[np.flatnonzero(is_new)[is_spoiled_by_rounding]] = 0
        has_failed_correction = ~is_new & ~steps.any(axis=1)  # DAQP found no solution
        iterates.done[starts[has_failed_correction]] = True
        return steps

    def moves_whole_numbers(self, starts: Array) -> Array:
        """Return a mask of the `starts` whose present step changes a whole number."""
        return np.asarray(self._whole_steps[starts].any(axis=1))

    def can_correct(self, starts: Array, trial_values: Array) -> Array:
        """Return a mask of the `starts` whose step may gain from a correction, given the columns that it reached.

        A correction helps only where the step follows or crosses a limit, a bound or a kink.
        """
        merit = self._merit
        # Each weighted objective has one active component in any case. Any further one is a kink or a limit.
        active_count = (self._iterates.multipliers[starts] > 0).sum(axis=1)
        follows = active_count > (merit.goals.weights[starts] > 0).sum(axis=1)
        crosses_limit = merit.violation(trial_values) > 0
        crosses_bound = (merit.objectives(trial_values) > merit.bounds[starts]).any(axis=1)
        return np.asarray((follows | crosses_limit | crosses_bound) & (self._corrections[starts] < MOST_CORRECTIONS))

    def request_corrections(self, starts: Array, needs_correction: Array, nonlinearity: Array) -> None:
        """Make the next step a correction where one is needed, and a new step elsewhere.

        `nonlinearity` is the change in each column over the last step, less the change that the gradients predicted.
        """
        self._nonlinearity[starts] = np.where(needs_correction[:, None], nonlinearity, 0)
        self._corrections[starts] = np.where(needs_correction, self._corrections[starts] + 1, 0)

    def _choose_whole_steps(self, starts: Array) -> None:
        """Set the steps of the whole numbers, by solving with them relaxed and then rounding."""
        iterates = self._iterates
        self._whole_steps[starts] = 0
        starts = starts[iterates.can_move_whole_numbers(starts)]
        if not len(starts):
            return

        # The trust region always reaches to the next whole number, if the range has one.
        positions = iterates.positions(starts)
        radius = iterates.radius[starts, None]
        below, above = iterates.whole_number_spacing(starts)
        is_free = iterates.is_free[starts] & iterates.is_whole
        lower = -np.minimum(np.maximum(radius, below), positions) * (is_free & (below > 0))
        upper = np.minimum(np.maximum(radius, above), 1 - positions) * (is_free & (above > 0))
        relaxed = self._solve_program(starts, whole_lower=lower, whole_upper=upper, is_rough=True).step

        # Rounding to the nearest would never mend a limit that needs only part of one more switch, say.
        is_infeasible = self._merit.violation(iterates.values[starts])[:, None] > 0
        relaxed = np.where(is_infeasible & (relaxed > ROUNDED_OUTWARD * above), np.maximum(relaxed, above), relaxed)
        relaxed = np.where(is_infeasible & (relaxed < -ROUNDED_OUTWARD * below), np.minimum(relaxed, -below), relaxed)

        unit = iterates.unit[starts]
        unit[:, iterates.variables] += relaxed * is_free
        rounded_positions = iterates.space.snapped(unit)[:, iterates.variables]
        self._whole_steps[starts] = (rounded_positions - positions) * is_free

    def _solve_program(
        self, starts: Array, whole_lower: Array, whole_upper: Array, is_rough: bool = False
    ) -> quadratic.Step:
        """Return the best step within the trust region, with the whole numbers' steps between the given bounds.

        The bounds are shaped (starts, variables). A step that `is_rough` is only to be rounded, so it gets fewer cuts.
        """
        model = self._linearize(starts, whole_lower, whole_upper)
        if self._cuts:
            solution = self._cuts.solve(starts, model, is_rough)
        else:
            solution = quadratic.solve(model, self._iterates.component_owners)

        if not self._active_set.size:  # the first solution shows how many flags there are
            shape = (len(self._active_set), solution.active_set.shape[1])
            self._active_set = np.zeros(shape, dtype=solution.active_set.dtype)
        self._active_set[starts] = solution.active_set
        return solution

    def _linearize(self, starts: Array, whole_lower: Array, whole_upper: Array) -> quadratic.Linearization:
        """Return the local model of each start, shifted by its nonlinearity if its step is being corrected."""
        iterates = self._iterates
        merit = self._merit
        first_constraint = iterates.first_constraint
        values = iterates.values[starts] + self._nonlinearity[starts]
        objectives = merit.objectives(iterates.values[starts])

        constraints = values[:, first_constraint:] + merit.backoffs(starts)
        # A start whose objectives are bounded may have no room to back off from a limit that it already meets.
        may_stay = merit.has_hard_bounds[starts, None] & (values[:, first_constraint:] <= 0)
        constraints[may_stay] = np.minimum(constraints[may_stay], 0)

        positions = iterates.positions(starts)
        radius = iterates.radius[starts, None]
        return quadratic.Linearization(
            components=values[:, :first_constraint] - objectives[:, iterates.component_owners],
            component_gradients=iterates.gradients[starts, :first_constraint],
            constraints=constraints,
            constraint_gradients=iterates.gradients[starts, first_constraint:],
            headroom=merit.bounds[starts] - objectives,
            weights=merit.goals.weights[starts],
            bound_penalties=merit.goals.bound_penalties[starts],
            violation_penalties=np.full(len(starts), HIGHEST_VIOLATION_PENALTY),
            hessian=iterates.hessian[starts],
            active_set=self._active_set[starts],
            has_hard_bounds=merit.has_hard_bounds[starts],
            lower=np.where(iterates.is_whole, whole_lower, -np.minimum(radius, positions)),
            upper=np.where(iterates.is_whole, whole_upper, np.minimum(radius, 1 - positions)),
        )

    def _predict_gains(self, starts: Array, steps: Array, bound_multiplier: Array) -> None:
        """Adapt the merit's penalties to these new `steps`, and then set their `predicted_gain`."""
        iterates = self._iterates
        merit = self._merit
        constraint_columns = slice(iterates.first_constraint, None)

        values = iterates.values[starts]
        predicted = values + iterates.linear_change(starts, steps)
        if self._cuts:
            predicted[:, constraint_columns] = self._cuts.with_total(starts, predicted[:, constraint_columns])
        curvature_cost = np.einsum("ki,kij,kj->k", steps, iterates.hessian[starts], steps) / 2

        constraint_multiplier = iterates.multipliers[starts][:, constraint_columns].sum(axis=1)
        merit.follow_multipliers(starts, bound_multiplier, constraint_multiplier)
        merit.reward_mending(starts, values, predicted, curvature_cost)
        self.predicted_gain[starts] = merit.of(starts, values) - merit.of(starts, predicted) - curvature_cost

    def _negligible_gain(self, starts: Array) -> Array:
        """Return the predicted gain in merit that is not worth a step.

        For an infeasible start it is a share of what its violation costs. For a feasible one it is the tolerance, or
        more if the start is far behind its reference and has learned its curvature.
        """
        merit = self._merit
        values = self._iterates.values[starts]
        bound_penalties = merit.bound_penalties[starts]

        reference_goal = merit.goal(starts, self._references[starts], bound_penalties)  # NaN with no reference
        behind = merit.goal(starts, merit.objectives(values), bound_penalties) - reference_goal
        knows_curvature = self._iterates.hessian_updates[starts] > 0
        if_feasible = np.fmax(self._tolerance, HOPELESS_SHARE * behind * knows_curvature)  # `fmax` ignores NaN

        violation_cost = merit.violation_penalties[starts] * merit.violation(values)
        return np.asarray(np.where(violation_cost > 0, self._stall_share * violation_cost, if_feasible))
