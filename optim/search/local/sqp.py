"""Runs sequential quadratic programming in a trust region, from many starts (Nocedal and Wright 2006, chapter 18).

In each iteration, every start that is still running does this:

1. It takes its gradients by forward differences, and updates its Hessian by BFGS (`iterates.py`).
2. It solves a quadratic program for the best step within its trust radius (`steps.py`).
3. It evaluates that step's *trial point*, and compares the gain in merit (`merit.py`) with the gain that was predicted.
   By their ratio the step is accepted, rejected or sent back for a correction, and the radius grows or shrinks.

SciPy's SLSQP does the like for one start. Here all starts advance together, so that the model is called with a large
batch twice in an iteration, and not with one design at a time. All lengths are shares of a variable's range.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search.budget import BudgetSpent
from optim.search.local.cuts import CuttingPlanes
from optim.search.local.iterates import LONGEST_PROBE, Iterates
from optim.search.local.merit import MeritFunction
from optim.search.local.steps import StepPlanner
from optim.search.local.subproblem import Goals, Subproblem

# A step is judged by the ratio of its gain in merit to the gain that was predicted.
ACCEPTED_RATIO = 0.02  # above this, the step is taken
POOR_RATIO = 0.3  # below this, it is first corrected if it can be
GOOD_RATIO = 0.6  # above this, the trust radius may grow

RADIUS_GROWTH = 2.5  # the new trust radius over the length of a good step
RADIUS_SHRINKAGE = 0.3  # the new trust radius over the length of a rejected step
LARGEST_RADIUS = 0.5
# A start is done once its radius is below the first of these or, while it is infeasible, below the second.
SMALLEST_RADIUS = LONGEST_PROBE / 100
SMALLEST_INFEASIBLE_RADIUS = 1e-9

BACKOFFS_IN_TOLERANCE = 20  # a start first aims inside its constraints by the tolerance over this number
GAPS_IN_TOLERANCE = 10  # a cutting plane is stricter than the total failure rate by the tolerance over this number


class SqpSettings(NamedTuple):
    """When the solver stops, and how boldly it begins."""

    tolerance: float  # the predicted gain, in the goal's scales, at which a feasible start is done
    iterations: int  # at most
    first_radius: float = 0.1  # of the trust region
    stall_share: float = 1e-3  # an infeasible start gives up at a predicted gain of this share of its violation
    # The solver stops once only this share of the starts is still running, since a call of the model has a fixed cost.
    unfinished_share: float = 0.0


class TrialPoints(NamedTuple):
    """The evaluated points to which some starts' steps lead, with a row for each of those starts."""

    unit: Array  # (starts, ranges)
    smooth_values: Array  # (starts, columns): without the outputs' jumps
    values: Array  # (starts, columns): with them
    serial_numbers: Array  # (starts,): the place of each among all points that the subproblem has measured


class SqpSolver:
    """The solver. Call `run`, and read the attributes. Creating it raises `BudgetSpent` if it cannot begin.

    Parameters
    ----------
    subproblem
        It evaluates the points.
    unit
        The point at which each start begins, shaped (starts, ranges).
    goals
        What each start minimizes.
    moves_whole
        For each start, whether it may change the whole numbers of its assignment.
    settings
        When to stop.

    Attributes
    ----------
    ends
        The best feasible point of each start or, if it met none, its last point. It is shaped like `unit`.
    end_serial_numbers
        The place of each end among all points that the subproblem has measured.
    objectives
        Those of `ends` in their own units, shaped (starts, objectives). They are infinite for an infeasible end.
    """

    def __init__(
        self, subproblem: Subproblem, unit: Array, goals: Goals, moves_whole: Array, settings: SqpSettings
    ) -> None:
        self._subproblem = subproblem
        self._goals = goals
        self._settings = settings
        start_count = len(unit)

        iterates = Iterates(subproblem, unit, goals.scales, moves_whole, settings.first_radius)
        self._iterates = iterates
        self._merit = MeritFunction(
            goals,
            iterates.component_owners,
            first_backoff=settings.tolerance / BACKOFFS_IN_TOLERANCE,
            largest_backoffs=subproblem.largest_backoffs(),
        )
        cuts = None
        if subproblem.has_margins:
            gap = settings.tolerance / GAPS_IN_TOLERANCE
            cuts = CuttingPlanes(subproblem, start_count, iterates.component_owners, gap)
        self._planner = StepPlanner(iterates, self._merit, cuts, settings.tolerance, settings.stall_share)

        every_start = np.arange(start_count)
        self.ends = iterates.unit.copy()
        self.end_serial_numbers = every_start.copy()
        self.objectives = np.full(goals.weights.shape, np.inf)
        self._best_goal = np.full(start_count, np.inf)  # at each end; infinite until the start has been feasible
        self._measured_count = start_count
        first_points = TrialPoints(iterates.unit, iterates.smooth_values, iterates.values, serial_numbers=every_start)
        self._keep_if_best(every_start, first_points)

    @property
    def done(self) -> Array:
        """Return a mask of the starts that have converged, to a feasible point or not, or that could not move."""
        return np.asarray(self._iterates.done)

    def run(self) -> "SqpSolver":
        """Iterate until the starts are done, or the iterations or the budget are spent. Return the solver itself."""
        try:
            for _ in range(self._settings.iterations):
                if (~self.done).sum() <= self._settings.unfinished_share * len(self.done):
                    break
                self._iterate()
        except BudgetSpent:
            pass  # the ends so far stand
        return self

    def is_active(self, limit_index: int) -> Array:
        """Return a mask of the starts that one of the study's limits held back in their last step."""
        objective_count = self._goals.weights.shape[1]
        columns = self._subproblem.column_owners == objective_count + limit_index
        return np.asarray(self._iterates.multipliers[:, columns].any(axis=1))

    def _iterate(self) -> None:
        """Take one iteration for every start that is not done."""
        self._iterates.update_gradients()
        starts = np.flatnonzero(~self.done)
        steps = self._planner.plan(starts)

        has_step = ~self.done[starts] & steps.any(axis=1)
        if has_step.any():
            starts = starts[has_step]
            trial = self._evaluate_steps(starts, steps[has_step])
            self._keep_if_best(starts, trial)
            self._judge_steps(starts, trial)

    def _evaluate_steps(self, starts: Array, steps: Array) -> TrialPoints:
        """Evaluate the points to which the `steps` lead, once those are rounded as designs are."""
        iterates = self._iterates
        unit = iterates.unit[starts]
        unit[:, iterates.variables] += steps
        unit = iterates.space.snapped(unit.clip(0, 1))
        smooth_values, values = iterates.measure(starts, unit)

        serial_numbers = self._measured_count + np.arange(len(starts))
        self._measured_count += len(starts)
        return TrialPoints(unit, smooth_values, values, serial_numbers)

    def _keep_if_best(self, starts: Array, trial: TrialPoints) -> None:
        """Make a point its start's end, if it is feasible and has the best goal so far."""
        objectives = self._merit.objectives(trial.values)
        goal = self._merit.goal(starts, objectives, self._goals.bound_penalties[starts])
        is_best = (self._merit.violation(trial.values) <= 0) & (goal < self._best_goal[starts])

        improved = starts[is_best]
        self._set_ends(starts, trial, is_best)
        self.objectives[improved] = objectives[is_best] * self._goals.scales[improved]
        self._best_goal[improved] = goal[is_best]
        self._iterates.done[improved] |= self._goals.is_feasibility[improved]

    def _set_ends(self, starts: Array, trial: TrialPoints, is_end: Array) -> None:
        self.ends[starts[is_end]] = trial.unit[is_end]
        self.end_serial_numbers[starts[is_end]] = trial.serial_numbers[is_end]

    def _judge_steps(self, starts: Array, trial: TrialPoints) -> None:
        """Accept each step, reject it or send it back for a correction, and adapt the trust region to the verdict."""
        iterates = self._iterates
        merit = self._merit
        planner = self._planner
        steps = (trial.unit - iterates.unit[starts])[:, iterates.variables]  # as they were taken, after rounding
        old_values = iterates.values[starts]
        new_values = self._without_new_jumps(starts, trial)

        gain = merit.of(starts, old_values) - merit.of(starts, new_values)
        gain = np.nan_to_num(gain, nan=-np.inf)  # it is NaN where the model failed
        ratio = gain / planner.predicted_gain[starts]
        needs_correction = (ratio < POOR_RATIO) & np.isfinite(gain) & planner.can_correct(starts, new_values)
        is_accepted = (ratio > ACCEPTED_RATIO) & ~needs_correction
        is_rejected = ~is_accepted & ~needs_correction

        nonlinearity = new_values - old_values - iterates.linear_change(starts, steps)
        planner.request_corrections(starts, needs_correction, nonlinearity)
        moves_whole_numbers = planner.moves_whole_numbers(starts)
        iterates.freeze_whole_numbers(starts[moves_whole_numbers & is_rejected])

        length = np.abs(steps * ~iterates.is_whole).max(axis=1)  # in the continuous variables
        self._resize_trust_region(
            starts, length, ratio, is_accepted, keeps_radius=needs_correction | moves_whole_numbers
        )
        # Noise or rounding may keep a short step just past a limit, so the start aims further inside.
        merit.widen_backoffs(starts[(length < LONGEST_PROBE) & (merit.violation(new_values) > 0)])

        was_never_feasible = np.isinf(self._best_goal[starts])
        self._set_ends(starts, trial, is_accepted & was_never_feasible)
        iterates.move(
            starts[is_accepted], trial.unit[is_accepted], trial.smooth_values[is_accepted], new_values[is_accepted]
        )

    def _without_new_jumps(self, starts: Array, trial: TrialPoints) -> Array:
        """Return the trial points' columns, in which the objectives keep the jumps with which their starts began.

        If new jumps counted, a start would stop at the first count that went up by one.
        """
        iterates = self._iterates
        components = slice(iterates.first_constraint)
        first_jumps = iterates.values[starts, components] - iterates.smooth_values[starts, components]
        values = trial.values.copy()
        values[:, components] = trial.smooth_values[:, components] + first_jumps
        return values

    def _resize_trust_region(
        self, starts: Array, length: Array, ratio: Array, is_accepted: Array, keeps_radius: Array
    ) -> None:
        """Set the trust radius after steps of this `length`. A start whose radius has collapsed is done."""
        iterates = self._iterates
        radius = iterates.radius[starts]
        grown_radius = np.minimum(np.maximum(radius, RADIUS_GROWTH * length), LARGEST_RADIUS)
        # The first condition that holds decides.
        iterates.radius[starts] = np.select(
            [ratio > GOOD_RATIO, keeps_radius, is_accepted],
            [grown_radius, radius, length],
            default=RADIUS_SHRINKAGE * length,
        )

        is_infeasible = self._merit.violation(iterates.values[starts]) > 0
        smallest_radius = np.where(is_infeasible, SMALLEST_INFEASIBLE_RADIUS, SMALLEST_RADIUS)
        iterates.done[starts] |= iterates.radius[starts] < smallest_radius
