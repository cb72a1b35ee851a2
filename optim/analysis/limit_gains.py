"""Works out what a binding limit is worth: how much each objective gains if the limit is a little looser.

A gain is a finite difference between two local optimizations from the same design of the front, one with the limit
loosened and one without. It is the limit's shadow price, taken over a step that an engineer might really grant. Only
the continuous variables move: choices and whole numbers stay. All solves run as one batch of the search's solver,
which uses sequential quadratic programming (SQP).

Under a limit on reliability, the solver works with *margins*: an estimate, good near one design, of how far it must
stay from the physical limits to be reliable enough (see `optim/search/margins.py`). It then solves in several *cycles*,
and the margins are estimated anew between them.
"""

import copy
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.analysis.record import Relaxation
from optim.analysis.result import Result
from optim.search import fronts, margins
from optim.search.budget import SearchProblem
from optim.search.designs import Designs
from optim.search.local.sqp import SqpSettings, SqpSolver
from optim.search.local.subproblem import Goals, Subproblem
from optim.study.checked import Limit, Study

# How far a limit is loosened.
STEP_SHARE = 0.05  # of its scale
TEMPERATURE_STEP_K = 10.0  # for a limit in K or °C, in place of that share
FAILURE_RATE_FACTOR = 2  # a least reliability is lowered to allow this many times the failures

ONE_CYCLE = (SqpSettings(tolerance=3e-5, iterations=25),)
# With margins, each cycle need only come near, since the next goes on with better ones.
CYCLES_WITH_MARGINS = (
    SqpSettings(tolerance=1e-3, iterations=10),
    SqpSettings(tolerance=1e-4, iterations=6),
    SqpSettings(tolerance=5e-5, iterations=6, first_radius=0.02),
)
SOLVER_NOISE = 1e-5  # a gain of a smaller share of the objective is the solver's own noise
UNLIMITED_BUDGET = 2**62  # evaluations
NO_LIMIT = -1  # in place of a limit's index, where none is loosened


class GainSolve(NamedTuple):
    """One local optimization: where it starts, what it seeks, and which limit is loosened for it."""

    row: int  # of the front
    objective: int  # the index of the one that is minimized
    others_held: bool  # whether the other objectives must not get worse
    loosened: int  # the index of a limit, or NO_LIMIT

    def with_true_limits(self) -> "GainSolve":
        """Return the same solve with no limit loosened, against which its gain is measured."""
        return self._replace(loosened=NO_LIMIT)


def looser_bounds(problem: SearchProblem) -> list[float]:
    """Return the bound to which each of the study's limits is loosened."""
    study = problem.study
    return [_looser_bound(study, limit, scale) for limit, scale in zip(study.limits, problem.limit_scales, strict=True)]


def _looser_bound(study: Study, limit: Limit, scale: float) -> float:
    """Return a limit's bound, moved outward by one step. A limit above a floor moves at most half of the way to it."""
    if limit.probability and limit.side == "min":
        failure_rate = FAILURE_RATE_FACTOR * (1 - limit.bound)
        return max(round(1 - failure_rate, 15), 0)  # rounded to shed the error of the subtractions

    is_temperature = study.model.quantities[limit.name].unit in ("K", "°C")
    step = TEMPERATURE_STEP_K if is_temperature else STEP_SHARE * scale
    if floor := study.floor_under(limit):
        step = min(step, (limit.bound - floor.value) / 2)
    return limit.bound + step if limit.side == "max" else limit.bound - step


def relaxations(
    problem: SearchProblem, front: Designs, result: Result, binds: dict[int, Array]
) -> dict[int, Relaxation]:
    """Return what loosening each of some limits gains, by the limit's index.

    `binds` has, by that index, a mask of the rows of the front that the limit binds. Each objective's gain is found at
    two rows. One is the row nearest to the knee among those that the limit binds, and there the other objectives must
    not get worse. The other is the objective's own best row. There they may get worse, and the gain is 0 if the limit
    does not bind that row.
    """
    scaled = fronts.scaled(front.objectives, front.objectives)
    distance_from_knee = np.linalg.norm(scaled - scaled[fronts.knee(front.objectives)], axis=1)
    rows_near_knee = {
        limit: int(np.where(is_bound, distance_from_knee, np.inf).argmin()) for limit, is_bound in binds.items()
    }
    best_rows = front.objectives.argmin(axis=0).tolist()

    # The keys are a limit's index and an objective's.
    near_knee: dict[tuple[int, int], GainSolve] = {}
    at_best: dict[tuple[int, int], GainSolve] = {}
    for limit, row in rows_near_knee.items():
        for objective, best_row in enumerate(best_rows):
            near_knee[limit, objective] = GainSolve(row, objective, others_held=problem.n_obj > 1, loosened=limit)
            if binds[limit][best_row]:
                at_best[limit, objective] = GainSolve(best_row, objective, others_held=False, loosened=limit)
    gains = _gains(problem, front, [*near_knee.values(), *at_best.values()])

    def gains_by_name(solves: dict[tuple[int, int], GainSolve], limit: int) -> dict[str, float | None]:
        return {
            objective.name: gains[solves[limit, index]] if (limit, index) in solves else 0.0
            for index, objective in enumerate(problem.study.objectives)
        }

    bounds = looser_bounds(problem)
    return {
        limit: Relaxation(
            bound=bounds[limit],
            design=result.front.design.iloc[row],
            gains=gains_by_name(near_knee, limit),
            gains_at_best=gains_by_name(at_best, limit),
        )
        for limit, row in rows_near_knee.items()
    }


def _gains(problem: SearchProblem, front: Designs, wanted: list[GainSolve]) -> dict[GainSolve, float]:
    """Return what each of the `wanted` solves gains in its objective over the same solve with the true limits."""
    solves = list(dict.fromkeys([*wanted, *(solve.with_true_limits() for solve in wanted)]))
    batch = GainSolveBatch(problem, front, solves)
    ends, reached = batch.run(batch.starts.unit, loosened=np.array([solve.loosened for solve in solves]))

    # A looser limit can lead the solver to a better local optimum that the true limit allows too. That is no gain from
    # loosening, so each solve goes on from its end under the true limits, and the gain is measured against the best
    # result under those. With margins this second run is left out: it would double the cost, and an error in the
    # margins would look like such an optimum.
    reached_on_return: dict[GainSolve, float] = {}
    if not batch.uses_margins:
        _, reached_on_return = batch.run(ends, loosened=np.full(len(solves), NO_LIMIT))

    gains = {}
    for solve in wanted:
        reference = solve.with_true_limits()
        best_within_true_limits = min(
            reached[reference], reached_on_return.get(reference, math.inf), reached_on_return.get(solve, math.inf)
        )
        gain = best_within_true_limits - reached[solve]
        is_real = SOLVER_NOISE * abs(reached[solve]) < gain < math.inf
        gains[solve] = gain if is_real else 0.0
    return gains


class GainSolveBatch:
    """Runs several solves together. The first axis of each array is the solve."""

    def __init__(self, problem: SearchProblem, front: Designs, solves: list[GainSolve]) -> None:
        self.starts = front[np.array([solve.row for solve in solves])]
        self.uses_margins = margins.applies_to(problem.study)
        self._problem = problem
        self._solves = solves

        # Each solve minimizes one objective. One that holds the others has their values at its start as their bounds.
        sought = np.array([solve.objective for solve in solves])
        others_held = np.array([solve.others_held for solve in solves])
        self._is_sought = sought[:, None] == np.arange(problem.n_obj)  # shaped (solves, objectives)
        objective_bounds = np.where(others_held[:, None] & ~self._is_sought, self.starts.objectives, np.inf)
        self._goals = Goals.weighted(problem, self.starts.objectives, weights=self._is_sought, bounds=objective_bounds)

        self._looser_bounds = looser_bounds(problem)
        true_bounds = [limit.bound for limit in problem.study.limits]
        self._steps = np.abs(np.array(self._looser_bounds) - true_bounds)  # of each limit, in its own unit

        # These designs are no part of the search, so they count against none of its caps.
        self._uncapped_problem = copy.copy(problem)
        self._uncapped_problem.budget = UNLIMITED_BUDGET
        self._uncapped_problem.deadline = math.inf

    def run(self, unit: Array, loosened: Array) -> tuple[Array, dict[GainSolve, float]]:
        """Optimize from these points, and return the points at the end and the objective that each solve reaches.

        `unit` is shaped (solves, ranges), and has each start's position in each variable's range, from 0 to 1. The
        points at the end are in the same form. `loosened` has the index of the limit that is loosened for each solve,
        or `NO_LIMIT`. The objective is infinite for a solve that meets no feasible point.
        """
        is_loosened = loosened[:, None] == np.arange(len(self._steps))  # shaped (solves, limits)
        loosening = self._steps * is_loosened
        moves_whole_numbers = np.zeros(len(self._solves), dtype=bool)
        designs = replace(self.starts, unit=unit)
        reached = np.full(len(self._solves), np.inf)

        for cycle, settings in enumerate(CYCLES_WITH_MARGINS if self.uses_margins else ONE_CYCLE):
            if cycle > 0:
                designs = self._with_new_margins(designs, loosened)
            subproblem = FrozenJumpsSubproblem(self._uncapped_problem, designs, loosening, self.starts.unit)
            solver = SqpSolver(subproblem, designs.unit, self._goals, moves_whole_numbers, settings).run()
            designs = replace(designs, unit=solver.ends)

            # A cycle that ends just outside its margins leaves the value of the one before.
            latest = solver.objectives[self._is_sought]
            reached = np.where(np.isfinite(latest), latest, reached)
        return designs.unit, dict(zip(self._solves, reached.tolist(), strict=True))

    def _with_new_margins(self, designs: Designs, loosened: Array) -> Designs:
        """Return the designs with margins estimated at their own points, each under its own loosened limit."""
        problem = self._problem
        study = problem.study

        # A looser reliability changes what is allowed, but not how often a design fails.
        physical_indices = [study.limits.index(limit) for limit in study.physical_limits]
        loosened = np.where(np.isin(loosened, physical_indices), loosened, NO_LIMIT)

        new_margins = designs.margins.copy()
        for index in np.unique(loosened):
            limits = list(study.limits)
            if index != NO_LIMIT:
                limits[index] = replace(limits[index], bound=self._looser_bounds[index])
            in_group = loosened == index
            points = designs.points.take(in_group)
            loosened_study = replace(study, limits=tuple(limits))
            evaluation = problem.computer(loosened_study, problem.space.columns(points), points.size)
            new_margins[in_group] = margins.from_evaluation(evaluation, problem.limit_scales)
        return replace(designs, margins=new_margins)


class FrozenJumpsSubproblem(Subproblem):
    """A subproblem in which outputs change smoothly, so that a gain is not lost in the rounding of a count.

    An output that rests on a rounded count moves in steps. The solver sees it as a smooth stand-in plus a *jump*, which
    is the true value less that stand-in. Here each start keeps the jumps that it has at `first_unit`, which is the
    position of its own row of the front.
    """

    def __init__(self, problem: SearchProblem, starts: Designs, loosening: Array, first_unit: Array) -> None:
        super().__init__(problem, starts, loosening)
        _, self._first_jumps = super().measure(np.arange(len(starts)), first_unit)

    def measure(self, starts: Array, unit: Array) -> tuple[Array, Array]:
        """Return the smooth components at these points, and the jumps that their starts had at first."""
        return self.probe(starts, unit), self._first_jumps[starts]
