"""Sequential quadratic programming in a trust region, from many starts at once (Nocedal and Wright 2006, chapter 18).

Slopes come from forward differences, curvature from BFGS updates, and progress is judged by an exact penalty function,
here called the merit. A step that a curved limit spoils gets second-order corrections. Whole numbers may move too:
their relaxed steps are rounded and the rest is solved again, as in Exler and Schittkowski (2007).

SciPy's SLSQP does the like for one start. Here all starts advance together, so that the model is called with a large
batch twice in an iteration, and not with one design at a time.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search.budget import BudgetSpent
from optim.search.local import bfgs, quadratic
from optim.search.local.cuts import CuttingPlanes
from optim.search.local.subproblem import HARD_PRICE, Goals, Subproblem

# Lengths are shares of a variable's range.
LONGEST_PROBE = 1e-3  # well above a solver's noise, and small against most curvature
PROBES_IN_RADIUS = 30
LARGEST_RADIUS = 0.5
FIRST_CURVATURE = 0.01
VIOLATION_PRICE = 5e4  # more than any gain, and far more than the price of an objective's bound
BOUND, VIOLATION = 0, 1  # the columns of the prices: on an objective's excess over its bound, and on a violation
PRICE_FACTOR, LEAST_PRICE = 2.0, 0.1
CORRECTIONS = 2  # of one step, each of which costs one design
# A step is judged by its gain in merit over the gain that was predicted.
ACCEPTED, POOR, GOOD = 0.02, 0.3, 0.6
GROWTH, SHRINKAGE = 2.5, 0.3  # of the trust radius, over the length of a good step and of a rejected one
HOPELESS = 0.1  # a start ends if its predicted gain is less than this share of how far it is behind its reference
INSET_GROWTH = 1.5
ROUNDED_OUTWARD = 0.02  # while a start is infeasible, this share of a whole step counts as a whole one


class SqpSettings(NamedTuple):
    tolerance: float  # the predicted gain, in the goal's scales, at which a feasible start is done
    iterations: int
    first_radius: float = 0.1
    stall: float = 1e-3  # the predicted share of its violation at which an infeasible start gives up
    stragglers: float = 0.0  # the share of the starts for which it is not worth going on, as a call has a fixed cost


class Sqp:
    """Call `run`, and read the results below. Each array's first axis is the start.

    Attributes
    ----------
    ends
        The best feasible point of each start or, if it met none, its last point.
    end_trials
        The number of each end among all points that the subproblem has measured.
    objectives
        Those of `ends`, or infinity where it is infeasible.
    done
        Whether it has converged, to a feasible point or not.
    """

    def __init__(
        self, subproblem: Subproblem, unit: Array, goals: Goals, moves_whole: Array, settings: SqpSettings
    ) -> None:
        """`moves_whole` says which starts may change their assignment. It raises `BudgetSpent` if it cannot begin."""
        self._subproblem = subproblem
        self._space = space = subproblem.problem.space
        self._goals = goals
        self._settings = settings
        self._variables = np.flatnonzero(space.continuous | space.whole)
        self._is_whole = space.whole[self._variables]
        self._is_free = ~space.counted[self._variables] | moves_whole[:, None]
        count, size = self._is_free.shape
        everyone = np.arange(count)

        self._unit = space.snapped(unit)
        smooth, jumps = subproblem.measure(everyone, self._unit)
        objective_count = goals.weights.shape[1]
        self._first_constraint = int(np.searchsorted(subproblem.owners, objective_count))
        self._owners = subproblem.owners[: self._first_constraint]
        self._first_components = np.searchsorted(self._owners, np.arange(objective_count))
        self._clearances = subproblem.clearances()  # the most that the inset of each constraint may be
        self._scales = np.hstack([goals.scales[:, self._owners], np.ones((count, len(self._clearances)))])
        self._bounds = goals.bounds / goals.scales
        self._is_bounded = np.isfinite(goals.bounds).any(axis=1) & (goals.bound_prices == HARD_PRICE)
        self._references = goals.references / goals.scales
        self._highest_prices = np.column_stack([goals.bound_prices, np.full(count, VIOLATION_PRICE)])

        # The subproblem's table at each start's present point: without its outputs' jumps, and with them.
        self._smooth = smooth / self._scales
        self._values = (smooth + jumps) / self._scales
        self._slopes = np.zeros((*smooth.shape, size))
        self._needs_slopes = np.ones(count, dtype=bool)
        self._moved = np.zeros((count, size))  # since the slopes were taken
        self._multipliers = np.zeros(smooth.shape)
        self._hessian = np.tile(FIRST_CURVATURE * np.eye(size), (count, 1, 1))
        self._updates = np.zeros(count, dtype=int)
        self._radius = np.full(count, settings.first_radius)
        self._inset = np.full(count, settings.tolerance / 20)  # how far inside its constraints a start aims
        self._prices = np.ones((count, 2))
        self._cuts = CuttingPlanes(subproblem, count, settings.tolerance / 10) if subproblem.has_margins else None

        # The step that is being tried.
        self._active = np.zeros((count, 0))  # the last quadratic program's active set
        self._predicted_gain = np.zeros(count)
        self._whole_step = np.zeros((count, size))
        self._corrections = np.zeros(count, dtype=int)
        self._nonlinearity = np.zeros(smooth.shape)  # what the last trial showed beyond the slopes

        self.done = np.isnan(smooth[:, 0]) | ~self._is_free.any(axis=1)
        self.ends = self._unit.copy()
        self.end_trials = everyone.copy()
        self.objectives = np.full(goals.weights.shape, np.inf)
        self._best_merit = np.full(count, np.inf)
        self._trial_count = count
        self._keep_if_best(everyone, self._unit, self._values, everyone)

    def run(self) -> "Sqp":
        """Until every start is done, or the iterations or the budget are spent."""
        try:
            for _ in range(self._settings.iterations):
                if (~self.done).sum() <= self._settings.stragglers * len(self.done):
                    break
                self._take_slopes(np.flatnonzero(self._needs_slopes & ~self.done))
                starts = np.flatnonzero(~self.done)
                steps = self._plan(starts)
                going_on = ~self.done[starts] & steps.any(axis=1)
                if going_on.any():
                    self._try(starts[going_on], steps[going_on])
        except BudgetSpent:
            pass
        return self

    def is_active(self, limit: int) -> Array:
        """Whether the limit of this number held each start back in its last step."""
        columns = self._subproblem.owners == self._goals.weights.shape[1] + limit
        return np.asarray(self._multipliers[:, columns].any(axis=1))

    def _objectives(self, values: Array) -> Array:
        return np.maximum.reduceat(values[:, : self._first_constraint], self._first_components, axis=1)

    def _insets(self, starts: Array) -> Array:
        return np.minimum(self._inset[starts, None], self._clearances)

    def _violation(self, values: Array, insets: Array | float = 0.0) -> Array:
        return np.asarray((values[:, self._first_constraint :] + insets).max(axis=1, initial=0))

    def _goal(self, starts: Array, objectives: Array, bound_prices: Array) -> Array:
        excess = (objectives - self._bounds[starts]).max(axis=1, initial=0)
        return np.asarray((self._goals.weights[starts] * objectives).sum(axis=1) + bound_prices * excess)

    def _merit(self, starts: Array, values: Array) -> Array:
        bound_prices, violation_prices = self._prices[starts].T
        violation = self._violation(values, self._insets(starts) / 2)
        return np.asarray(self._goal(starts, self._objectives(values), bound_prices) + violation_prices * violation)

    def _keep_if_best(self, starts: Array, unit: Array, values: Array, trials: Array) -> None:
        merit = self._goal(starts, self._objectives(values), self._goals.bound_prices[starts])
        is_best = (self._violation(values) <= 0) & (merit < self._best_merit[starts])
        winners = starts[is_best]
        self.objectives[winners] = self._objectives(values[is_best]) * self._goals.scales[winners]
        self.ends[winners] = unit[is_best]
        self.end_trials[winners] = trials[is_best]
        self._best_merit[winners] = merit[is_best]
        self.done[winners] |= self._goals.is_feasibility[winners]

    def _whole_spacing(self, starts: Array) -> tuple[Array, Array]:
        """How far it is to the next whole number below and above. It is 0 at a range's end, and if continuous."""
        unit = self._unit[starts]
        if not self._is_free[starts][:, self._is_whole].any():
            return np.zeros((len(starts), len(self._variables))), np.zeros((len(starts), len(self._variables)))
        below, above = (np.abs(self._space.moved_whole(unit, way) - unit)[:, self._variables] for way in (-1, 1))
        return below * self._is_whole, above * self._is_whole

    def _take_slopes(self, starts: Array) -> None:
        """By one probe for each free variable. The change in the slopes then updates the Hessian."""
        if not len(starts):
            return
        here = self._unit[starts][:, self._variables]
        below, above = self._whole_spacing(starts)
        reach = np.clip(self._radius[starts, None], LONGEST_PROBE, LONGEST_PROBE * PROBES_IN_RADIUS) / PROBES_IN_RADIUS
        forward, backward = np.maximum(reach, above), -np.maximum(reach, below)
        at_top = (here + forward > 1) | (self._is_whole & (above == 0))
        offsets = np.where(at_top, backward, forward)

        rows, variables = np.nonzero(self._is_free[starts])
        probed = (np.arange(len(rows)), self._variables[variables])
        probes = self._unit[starts[rows]]
        probes[probed] += offsets[rows, variables]
        probes = self._space.snapped(probes)
        rises = self._subproblem.probe(starts[rows], probes) / self._scales[starts[rows]] - self._smooth[starts[rows]]
        distances = probes[probed] - here[rows, variables]
        slopes = np.zeros((len(starts), *self._slopes.shape[1:]))
        slopes[rows, :, variables] = np.nan_to_num(rises / np.where(distances, distances, np.nan)[:, None])
        slopes = slopes.clip(-1e8, 1e8)

        has_moved = self._moved[starts].any(axis=1)
        moved = starts[has_moved]
        change = np.einsum("kc,kcv->kv", self._multipliers[moved], slopes[has_moved] - self._slopes[moved])
        self._hessian[moved] = bfgs.updated(
            self._hessian[moved], self._moved[moved], change * self._is_free[moved], is_first=self._updates[moved] == 0
        )
        self._updates[moved] += 1
        self._slopes[starts] = slopes
        self._needs_slopes[starts] = False
        self._moved[starts] = 0

    def _solve(self, starts: Array, whole_lower: Array, whole_upper: Array, is_rough: bool = False) -> quadratic.Step:
        """The step within the trust region, with the steps of the whole numbers between the given bounds."""
        here, radius = self._unit[starts][:, self._variables], self._radius[starts, None]
        values = self._values[starts] + self._nonlinearity[starts]
        objectives = self._objectives(self._values[starts])
        split = self._first_constraint
        constraints = values[:, split:] + self._insets(starts)
        # A start whose objectives are bounded may have no room to back away from a limit that it already meets.
        may_stay = self._is_bounded[starts, None] & (values[:, split:] <= 0)
        constraints[may_stay] = np.minimum(constraints[may_stay], 0)
        model = quadratic.Linearization(
            components=values[:, :split] - objectives[:, self._owners],
            component_slopes=self._slopes[starts, :split],
            constraints=constraints,
            constraint_slopes=self._slopes[starts, split:],
            headroom=self._bounds[starts] - objectives,
            weights=self._goals.weights[starts],
            prices=self._highest_prices[starts],
            hessian=self._hessian[starts],
            active=self._active[starts],
            is_bounded=self._is_bounded[starts],
        )
        lower = np.where(self._is_whole, whole_lower, -np.minimum(radius, here))
        upper = np.where(self._is_whole, whole_upper, np.minimum(radius, 1 - here))

        def program(rows: Array, part: quadratic.Linearization) -> quadratic.Step:
            return quadratic.solve(part, self._owners, lower[rows], upper[rows])

        found = (
            self._cuts.solve(starts, model, program, is_rough) if self._cuts else program(np.arange(len(starts)), model)
        )
        if not self._active.size:
            self._active = np.zeros((len(self._active), found.active.shape[1]), dtype=found.active.dtype)
        self._active[starts] = found.active
        return found

    def _choose_whole_steps(self, starts: Array) -> None:
        """Solves with the whole numbers relaxed, and rounds their steps."""
        self._whole_step[starts] = 0
        starts = starts[self._is_free[starts][:, self._is_whole].any(axis=1)]
        if not len(starts):
            return
        unit = self._unit[starts]
        here, radius = unit[:, self._variables], self._radius[starts, None]
        below, above = self._whole_spacing(starts)
        is_free = self._is_free[starts] & self._is_whole
        lower = -np.minimum(np.maximum(radius, below), here) * (is_free & (below > 0))
        upper = np.minimum(np.maximum(radius, above), 1 - here) * (is_free & (above > 0))
        relaxed = self._solve(starts, lower, upper, is_rough=True).step
        # Rounding to the nearest would never mend a limit that needs only part of one more switch, say.
        infeasible = self._violation(self._values[starts])[:, None] > 0
        relaxed = np.where(infeasible & (relaxed > ROUNDED_OUTWARD * above), np.maximum(relaxed, above), relaxed)
        relaxed = np.where(infeasible & (relaxed < -ROUNDED_OUTWARD * below), np.minimum(relaxed, -below), relaxed)
        unit[:, self._variables] += relaxed * is_free
        self._whole_step[starts] = (self._space.snapped(unit)[:, self._variables] - here) * is_free

    def _plan(self, starts: Array) -> Array:
        """The next step of each start: a new one, or the last one corrected. Marks those that have converged."""
        is_new = self._corrections[starts] == 0
        new = starts[is_new]
        self._choose_whole_steps(new)
        found = self._solve(starts, self._whole_step[starts], self._whole_step[starts])
        step, multipliers = found.step[is_new], found.multipliers[is_new]
        self._multipliers[new] = multipliers

        ahead = self._values[new] + np.einsum("kcv,kv->kc", self._slopes[new], step)
        if self._cuts:
            ahead[:, self._first_constraint :] = self._cuts.with_total(new, ahead[:, self._first_constraint :])
        curvature_cost = np.einsum("ki,kij,kj->k", step, self._hessian[new], step) / 2
        worth = np.column_stack([found.bound_multiplier[is_new], multipliers[:, self._first_constraint :].sum(axis=1)])
        self._set_prices(new, worth, ahead, curvature_cost)
        self._predicted_gain[new] = self._merit(new, self._values[new]) - self._merit(new, ahead) - curvature_cost

        is_futile = self._predicted_gain[new] <= self._negligible_gain(new)
        # If it is the rounding that spoils the step, the start goes on with its whole numbers held.
        is_spoiled = is_futile & self._whole_step[new].any(axis=1)
        self._hold_whole(new[is_spoiled])
        self.done[new[is_futile & ~is_spoiled]] = True
        found.step[np.flatnonzero(is_new)[is_spoiled]] = 0
        self.done[starts[~is_new & ~found.step.any(axis=1)]] = True  # DAQP failed on a correction
        return found.step

    def _negligible_gain(self, starts: Array) -> Array:
        """The predicted gain in merit that is not worth a step."""
        bound_prices, violation_prices = self._prices[starts].T
        to_beat = self._goal(starts, self._references[starts], bound_prices)
        behind = self._goal(starts, self._objectives(self._values[starts]), bound_prices) - to_beat
        if_feasible = np.fmax(self._settings.tolerance, HOPELESS * behind * (self._updates[starts] > 0))
        violation_cost = violation_prices * self._violation(self._values[starts])
        return np.asarray(np.where(violation_cost > 0, self._settings.stall * violation_cost, if_feasible))

    def _set_prices(self, starts: Array, worth: Array, ahead: Array, curvature_cost: Array) -> None:
        """A miss is priced only a little above its `worth` by the multipliers, or a curved limit would stop every step.

        But a step that mends a violation must count as a gain, even where it aims well inside the limit.
        """
        prices = np.maximum(PRICE_FACTOR * worth + LEAST_PRICE, self._prices[starts] / 2)
        prices[:, BOUND] = np.minimum(prices[:, BOUND], self._highest_prices[starts, BOUND])
        now, then = self._values[starts], ahead
        cost = self._goal(starts, self._objectives(then), prices[:, BOUND]) + curvature_cost
        cost -= self._goal(starts, self._objectives(now), prices[:, BOUND])
        mended = self._violation(now) - self._violation(then)
        needed = np.where(mended > 0, PRICE_FACTOR * cost / np.maximum(mended, 1e-300), 0)
        prices[:, VIOLATION] = np.minimum(np.maximum(prices[:, VIOLATION], needed), VIOLATION_PRICE)
        self._prices[starts] = prices

    def _hold_whole(self, starts: Array) -> None:
        self._is_free[starts] &= ~self._is_whole
        self.done[starts] |= ~self._is_free[starts].any(axis=1)

    def _try(self, starts: Array, steps: Array) -> None:
        """Evaluates the steps. Each is then accepted, rejected or sent back for a correction."""
        unit = self._unit[starts]
        unit[:, self._variables] += steps
        unit = self._space.snapped(unit.clip(0, 1))
        steps = (unit - self._unit[starts])[:, self._variables]
        smooth, jumps = (part / self._scales[starts] for part in self._subproblem.measure(starts, unit))
        values = smooth + jumps
        trials = self._trial_count + np.arange(len(starts))
        self._trial_count += len(starts)
        self._keep_if_best(starts, unit, values, trials)
        # An objective is judged without new jumps, or the start would stop at the first count that went up by one.
        split = self._first_constraint
        first_jumps = self._values[starts, :split] - self._smooth[starts, :split]
        values[:, :split] = smooth[:, :split] + first_jumps

        gain = np.nan_to_num(self._merit(starts, self._values[starts]) - self._merit(starts, values), nan=-np.inf)
        ratio = gain / self._predicted_gain[starts]
        to_correct = (ratio < POOR) & np.isfinite(gain) & self._can_correct(starts, values)
        accepted = (ratio > ACCEPTED) & ~to_correct
        nonlinearity = values - self._values[starts] - np.einsum("kcv,kv->kc", self._slopes[starts], steps)
        self._nonlinearity[starts] = np.where(to_correct[:, None], nonlinearity, 0)
        self._corrections[starts] = np.where(to_correct, self._corrections[starts] + 1, 0)

        moved_whole = self._whole_step[starts].any(axis=1)
        self._hold_whole(starts[moved_whole & ~accepted & ~to_correct])
        length = np.abs(steps * ~self._is_whole).max(axis=1)
        self._resize(starts, length, ratio, accepted, keep=to_correct | moved_whole)
        # Noise or rounding may keep a short step just past a limit, so the start aims further inside.
        self._inset[starts[(length < LONGEST_PROBE) & (self._violation(values) > 0)]] *= INSET_GROWTH

        still_infeasible = accepted & np.isinf(self._best_merit[starts])
        self.ends[starts[still_infeasible]] = unit[still_infeasible]
        self.end_trials[starts[still_infeasible]] = trials[still_infeasible]
        movers = starts[accepted]
        self._unit[movers] = unit[accepted]
        self._smooth[movers] = smooth[accepted]
        self._values[movers] = values[accepted]
        self._moved[movers] += steps[accepted]
        self._needs_slopes[movers] = np.abs(self._moved[movers]).max(axis=1) > LONGEST_PROBE / 10

    def _can_correct(self, starts: Array, values: Array) -> Array:
        """A correction helps only where the step follows or crosses a limit, a bound or a kink."""
        active = (self._multipliers[starts] > 0).sum(axis=1)
        follows = active > (self._goals.weights[starts] > 0).sum(axis=1)
        crosses = (self._violation(values) > 0) | (self._objectives(values) > self._bounds[starts]).any(axis=1)
        return np.asarray((follows | crosses) & (self._corrections[starts] < CORRECTIONS))

    def _resize(self, starts: Array, length: Array, ratio: Array, accepted: Array, keep: Array) -> None:
        """Sets the trust radius after steps of this `length`. A start whose radius has collapsed is done."""
        radius = self._radius[starts]
        grown = np.minimum(np.maximum(radius, GROWTH * length), LARGEST_RADIUS)
        self._radius[starts] = np.select([ratio > GOOD, keep, accepted], [grown, radius, length], SHRINKAGE * length)
        smallest = np.where(self._violation(self._values[starts]) > 0, 1e-9, LONGEST_PROBE / 100)
        self.done[starts] |= self._radius[starts] < smallest
