"""Weighs objectives against violations by an exact penalty function, the *merit* (Nocedal and Wright 2006, chapter 18).

    merit = Σ weight·objective + bound penalty · largest excess over a bound + violation penalty · largest violation

A lower merit is better. The two penalties follow the Lagrange multipliers as the solver goes. Its quadratic programs
use the highest penalties instead, so that a step meets the constraints wherever it can.

A design that sits exactly on a limit may be rounded to the wrong side. So each start aims a little inside its
constraints, by a distance called its *back-off*.
"""

import numpy as np

from models.base.declaration import Array
from optim.search.local.subproblem import HARD_PENALTY, Goals

HIGHEST_VIOLATION_PENALTY = 5e4  # more than any gain, and far more than the penalty on an objective's bound
PENALTY_FACTOR = 2.0  # a penalty is so many times the least that would do
LEAST_PENALTY = 0.1
BACKOFF_GROWTH = 1.5  # the factor by which a back-off grows when it has proved too small
TINY = 1e-300  # keeps a divisor from being 0


class MeritFunction:
    """The merit of every start. Its methods take `values`, which have the scaled columns of a point for each start.

    Parameters
    ----------
    goals
        What each start minimizes.
    component_owners
        The index of the objective to which each of the first columns belongs. The other columns are constraints.
    first_backoff
        The back-off with which every start begins.
    largest_backoffs
        The most that the back-off from each constraint may be.
    """

    def __init__(self, goals: Goals, component_owners: Array, first_backoff: float, largest_backoffs: Array) -> None:
        start_count, objective_count = goals.weights.shape
        self.goals = goals
        self.bounds = goals.bounds / goals.scales  # (starts, objectives)
        self.has_hard_bounds = np.isfinite(goals.bounds).any(axis=1) & (goals.bound_penalties == HARD_PENALTY)
        self.bound_penalties = np.ones(start_count)
        self.violation_penalties = np.ones(start_count)

        self._first_constraint = len(component_owners)
        self._first_components = np.searchsorted(component_owners, np.arange(objective_count))  # of each objective
        self._backoff = np.full(start_count, first_backoff)
        self._largest_backoffs = largest_backoffs

    def of(self, starts: Array, values: Array) -> Array:
        """Return the merit of each start's point. A constraint counts as met halfway to where the start aims."""
        goal = self.goal(starts, self.objectives(values), self.bound_penalties[starts])
        violation = self.violation(values, self.backoffs(starts) / 2)
        return np.asarray(goal + self.violation_penalties[starts] * violation)

    def objectives(self, values: Array) -> Array:
        """Return the scaled objectives, shaped (starts, objectives). Each is the largest of its components."""
        return np.maximum.reduceat(values[:, : self._first_constraint], self._first_components, axis=1)

    def violation(self, values: Array, backoffs: Array | float = 0.0) -> Array:
        """Return the largest amount by which each point misses a constraint that is tightened by `backoffs`, or 0."""
        return np.asarray((values[:, self._first_constraint :] + backoffs).max(axis=1, initial=0))

    def goal(self, starts: Array, objectives: Array, bound_penalties: Array) -> Array:
        """Return the merit without the violation, for these scaled `objectives` and these penalties on their bounds."""
        weighted_sum = (self.goals.weights[starts] * objectives).sum(axis=1)
        excess = (objectives - self.bounds[starts]).max(axis=1, initial=0)
        return np.asarray(weighted_sum + bound_penalties * excess)

    def backoffs(self, starts: Array) -> Array:
        """Return how far inside each constraint the starts aim, shaped (starts, constraints)."""
        return np.asarray(np.minimum(self._backoff[starts, None], self._largest_backoffs))

    def widen_backoffs(self, starts: Array) -> None:
        """Make these starts aim further inside their constraints."""
        self._backoff[starts] *= BACKOFF_GROWTH

    def follow_multipliers(self, starts: Array, bound_multiplier: Array, constraint_multiplier: Array) -> None:
        """Set the penalties from a step's multipliers, summed over the bounds and over the constraints.

        A penalty is only a little above its multiplier, since with a much higher one a curved limit would stop every
        step. It falls by half at most in one step.
        """
        bound_penalties = _next_penalties(self.bound_penalties[starts], bound_multiplier)
        self.bound_penalties[starts] = np.minimum(bound_penalties, self.goals.bound_penalties[starts])
        violation_penalties = _next_penalties(self.violation_penalties[starts], constraint_multiplier)
        self.violation_penalties[starts] = np.minimum(violation_penalties, HIGHEST_VIOLATION_PENALTY)

    def reward_mending(self, starts: Array, values: Array, predicted: Array, curvature_cost: Array) -> None:
        """Raise the violation's penalty until a step from `values` to `predicted` that lessens it counts as a gain.

        The multipliers alone do not ensure that, where the step aims well inside the limit. `curvature_cost` is what
        the Hessian adds to the predicted goal.
        """
        bound_penalties = self.bound_penalties[starts]
        cost = self.goal(starts, self.objectives(predicted), bound_penalties) + curvature_cost
        cost -= self.goal(starts, self.objectives(values), bound_penalties)
        mended = self.violation(values) - self.violation(predicted)

        needed = np.where(mended > 0, PENALTY_FACTOR * cost / np.maximum(mended, TINY), 0)
        violation_penalties = np.maximum(self.violation_penalties[starts], needed)
        self.violation_penalties[starts] = np.minimum(violation_penalties, HIGHEST_VIOLATION_PENALTY)


def _next_penalties(penalties: Array, multipliers: Array) -> Array:
    return np.asarray(np.maximum(PENALTY_FACTOR * multipliers + LEAST_PENALTY, penalties / 2))
