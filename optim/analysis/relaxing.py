"""Which limits bind the front, and what each is worth: how much a design gains if the limit is a little looser."""

import copy
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.analysis.record import BindingLimit, Relaxation
from optim.analysis.result import Result
from optim.evaluation.outcome import Evaluation
from optim.search import fronts, margins
from optim.search.budget import SearchProblem
from optim.search.designs import Designs
from optim.search.local.sqp import Sqp, SqpSettings
from optim.search.local.subproblem import Goals, Subproblem
from optim.study.checked import RELIABILITY, Limit, Study

ON_LIMIT = 0.005  # of the limit's scale
ON_RELIABILITY = 0.8  # a design with this share of the allowed failure rate sits on its least reliability
BLAMED_SHARE = 0.1  # a limit that causes this share of a design's failures binds it through scatter
SHARE, KELVINS = 0.05, 10.0  # by which a limit is loosened
MOST_LIMITS = 12
SETTINGS = SqpSettings(tolerance=3e-5, iterations=25)
# With margins, each cycle need only come near, since the next goes on with better ones.
CYCLES = (
    SqpSettings(1e-3, iterations=10),
    SqpSettings(1e-4, iterations=6),
    SqpSettings(5e-5, iterations=6, first_radius=0.02),
)
NOISE = 1e-5  # a gain of a smaller share is the solver's own
NONE = -1  # in place of a limit's number


class Trial(NamedTuple):
    """One local solve."""

    row: int  # of the front
    objective: int
    others_held: bool  # whether the other objectives may not get worse
    loosened: int = NONE  # the number of a limit


def constraints(
    problem: SearchProblem, front: Designs, evaluation: Evaluation, result: Result, worth: bool
) -> list[BindingLimit]:
    """For each limit, the share of the front that it binds and, if `worth`, what loosening it gains.

    `front`, `evaluation` and `result` have the same rows.
    """
    study = problem.study
    by_scatter = _binds_through_scatter(evaluation)
    binds = by_scatter | (-evaluation.excess() <= ON_LIMIT * problem.limit_scales[:, None])
    if least := study.least_reliability:
        binds[study.limits.index(least)] = 1 - evaluation.values[RELIABILITY] >= ON_RELIABILITY * (1 - least.bound)
    entries = [
        BindingLimit(
            name=limit.name,
            side=limit.side,
            bound=limit.bound,
            scale=problem.limit_scales[i],
            share=binds[i].mean(),
            share_through_scatter=by_scatter[i].mean(),
            binds_suggested=bool(binds[i, result.suggested]),
        )
        for i, limit in enumerate(study.limits)
    ]
    if study.watches_reliability and evaluation.risks:
        binds &= ~evaluation.risks["is_sampled"]  # a local solver cannot tell what these would gain
    for i, limit in enumerate(study.limits):
        binds[i] &= _looser(study, limit, problem.limit_scales[i]) != limit.bound  # it may stand on its floor
    most_binding = sorted(np.flatnonzero(binds.any(axis=1)), key=lambda i: -binds[i].sum())[:MOST_LIMITS]
    if worth and most_binding and problem.space.continuous.any():
        for i, relaxed in _gains(problem, front, result, {int(i): binds[i] for i in most_binding}).items():
            entries[i].relaxed = relaxed
    return entries


def _binds_through_scatter(evaluation: Evaluation) -> Array:
    """Shaped (limits, designs). Failures bind nothing where the study ignores them, or allows ten times as many."""
    study = evaluation.study
    binds = np.zeros((len(study.limits), evaluation.size), dtype=bool)
    if study.watches_reliability and evaluation.risks:
        total = 1 - evaluation.values[RELIABILITY]
        allowed = 1 - study.least_reliability.bound if study.least_reliability else 0
        is_physical = [limit in study.physical_limits for limit in study.limits]
        binds[is_physical] = (evaluation.failure_rates() >= BLAMED_SHARE * total) & (total > BLAMED_SHARE * allowed)
    return binds


def _looser(study: Study, limit: Limit, scale: float) -> float:
    """A limit above a floor moves at most half of the way to it."""
    if limit.probability and limit.side == "min":
        return max(round(1 - 2 * (1 - limit.bound), 15), 0)
    step = KELVINS if study.model.quantities[limit.name].unit in ("K", "°C") else SHARE * scale
    if floor := study.floor_under(limit):
        step = min(step, (limit.bound - floor.value) / 2)
    return limit.bound + (step if limit.side == "max" else -step)


def _gains(problem: SearchProblem, front: Designs, result: Result, binds: dict[int, Array]) -> dict[int, Relaxation]:
    """Solves from a row with and without the change, once for each objective. Choices and whole numbers stay.

    At the bound row nearest the knee, the other objectives may not get worse. At an objective's best row they may.
    """
    study, objectives = problem.study, range(problem.n_obj)
    scaled = fronts.scaled(front.objectives, front.objectives)
    from_knee = np.linalg.norm(scaled - scaled[fronts.knee(front.objectives)], axis=1)
    near_knee = {i: int(np.where(rows, from_knee, np.inf).argmin()) for i, rows in binds.items()}
    best_rows = front.objectives.argmin(axis=0).tolist()
    at_knee = {(i, j): Trial(near_knee[i], j, problem.n_obj > 1, i) for i in binds for j in objectives}
    at_best = {(i, j): Trial(best_rows[j], j, False, i) for i in binds for j in objectives if binds[i][best_rows[j]]}
    bounds = [_looser(study, limit, scale) for limit, scale in zip(study.limits, problem.limit_scales, strict=True)]
    gains = _solve_trials(problem, front, [*at_knee.values(), *at_best.values()], bounds)

    names = [objective.name for objective in study.objectives]
    return {
        i: Relaxation(
            bound=bounds[i],
            design=result.front.design.iloc[row],
            gains={name: gains[at_knee[i, j]] for j, name in enumerate(names)},
            gains_at_best={name: gains[at_best[i, j]] if (i, j) in at_best else 0.0 for j, name in enumerate(names)},
        )
        for i, row in near_knee.items()
    }


class FirstJumps(Subproblem):
    """Each start keeps the jumps of its own row, so that a gain is not lost in the rounding of a count."""

    def __init__(self, problem: SearchProblem, starts: Designs, loosening: Array, first_unit: Array) -> None:
        super().__init__(problem, starts, loosening)
        self._first_jumps = super().measure(np.arange(len(starts)), first_unit)[1]

    def measure(self, starts: Array, unit: Array) -> tuple[Array, Array]:
        return self.probe(starts, unit), self._first_jumps[starts]


def _solve_trials(
    problem: SearchProblem, front: Designs, wanted: list[Trial], bounds: list[float]
) -> dict[Trial, float]:
    """What each of the `wanted` trials gains over the same trial with no limit loosened."""
    trials = list(dict.fromkeys([*wanted, *(trial._replace(loosened=NONE) for trial in wanted)]))
    rows, sought, others_held, loosened = map(np.array, zip(*trials, strict=True))
    starts = front[rows]
    is_sought = sought[:, None] == np.arange(problem.n_obj)
    held = np.where(others_held[:, None] & ~is_sought, starts.objectives, np.inf)
    goals = Goals.weighted(problem, starts.objectives, weights=is_sought, bounds=held)
    steps = np.abs(np.array(bounds) - [limit.bound for limit in problem.study.limits])

    uses_margins = margins.applies_to(problem.study)
    # These designs are no part of the search, so they have a budget of their own.
    uncapped = copy.copy(problem)
    uncapped.budget, uncapped.deadline = 2**62, math.inf

    def solved(unit: Array, loosened: Array) -> tuple[Array, dict[Trial, float]]:
        """From these points: the ends, and the objective that each trial has reached."""
        loosening = steps * (loosened[:, None] == np.arange(len(steps)))
        designs = replace(starts, unit=unit)
        values = np.full(len(trials), np.inf)
        for cycle, settings in enumerate(CYCLES if uses_margins else [SETTINGS]):
            if cycle:
                designs = _reassessed(problem, designs, loosened, bounds)
            subproblem = FirstJumps(uncapped, designs, loosening, starts.unit)
            solver = Sqp(subproblem, designs.unit, goals, np.zeros(len(trials), dtype=bool), settings).run()
            designs = replace(designs, unit=solver.ends)
            # A cycle that ends just outside its margins leaves the value of the one before.
            values = np.where(np.isfinite(solver.objectives[is_sought]), solver.objectives[is_sought], values)
        return designs.unit, dict(zip(trials, values.tolist(), strict=True))

    ends, reached = solved(starts.unit, loosened)
    # A looser limit can lead to a better place that the true one allows too. That is no gain of the limit's.
    # With margins the way back is not tried: it would double the cost, and their error would pass for such a place.
    returned = {} if uses_margins else solved(ends, np.full(len(trials), NONE))[1]

    gains = {}
    for trial in wanted:
        plain = trial._replace(loosened=NONE)
        gain = min(reached[plain], *(returned.get(each, math.inf) for each in (plain, trial))) - reached[trial]
        gains[trial] = gain if NOISE * abs(reached[trial]) < gain < math.inf else 0.0
    return gains


def _reassessed(problem: SearchProblem, designs: Designs, loosened: Array, bounds: list[float]) -> Designs:
    """With margins of their own, each under the limit that is loosened for it."""
    study, found = problem.study, designs.margins.copy()
    # A looser reliability changes what is allowed, but not how often a design fails.
    is_physical = np.isin(loosened, [study.limits.index(limit) for limit in study.physical_limits])
    loosened = np.where(is_physical, loosened, NONE)
    for number in np.unique(loosened):
        limits = tuple(
            replace(limit, bound=bounds[i]) if i == number else limit for i, limit in enumerate(study.limits)
        )
        points = designs.points.take(loosened == number)
        evaluation = problem.computer(replace(study, limits=limits), problem.space.columns(points), points.size)
        found[loosened == number] = margins.estimated(evaluation, problem.limit_scales)
    return replace(designs, margins=found)
