"""With no feasible design: the closest ones, and which limits to loosen. A design proves each suggestion."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from models.base.declaration import Array, Floor
from optim.analysis.findings import explained
from optim.analysis.relaxing import BLAMED_SHARE
from optim.evaluation.built import Built
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import Evaluation
from optim.evaluation.reliability import wanted_index
from optim.evaluation.sampling import weighted_draws
from optim.search.algorithms import default_algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import FAILED, Points
from optim.search.loop import Search
from optim.search.outcome import Outcome
from optim.search.problem import StudyProblem
from optim.study.checked import RELIABILITY, Limit, Objective, Study
from optim.wording import against

MOST_DESIGNS = 50
SUSPECTS_FROM = 10  # of the closest designs
MOST_SUSPECTS = 5  # limits, each of which costs a search
LEAST_BUDGET = 5000  # designs for each of those, if the study allows so many
SPREAD_SAMPLES = 128
MOST_DOUBLINGS, BISECTIONS = 10, 12  # of the room that a limit gets for its scatter
RELIABILITY_ROOM = 1.02  # a suggested reliability allows so many times the failures of the design that proves it

Bounds = dict[Limit, float]  # new bounds for some limits


def closest(problem: SearchProblem, outcome: Outcome) -> tuple[pd.DataFrame, list[str]]:
    """The designs, and the advice as lines of text. The further searches may find designs that are feasible."""
    study = problem.study
    leaders = outcome.leaders[np.isfinite(outcome.leaders.violation)]
    leaders = leaders[np.unique(leaders.violation, return_index=True)[1][:MOST_DESIGNS]]
    evaluation = problem.compute_fully(leaders.points)
    table = to_frame(evaluation)
    advice = [
        f"{study.file}: no design is feasible."
        if outcome.conclusive
        else f"{study.file}: no feasible design was found."
    ]
    if outcome.stopped.endswith("limit"):
        advice.append(f"The search ended at its {outcome.stopped}, so there may still be one.")
    if leaders.violation[0] >= FAILED:
        causes = "; ".join(explained(study, table[:1])[0]["why"])
        return table, [*advice, f"The model fails on every design tried: {causes}."]

    blamed = [_blamed(evaluation, row) for row in range(min(len(table), SUSPECTS_FROM))]
    suspects = list(dict.fromkeys(limit for limits in blamed for limit in limits))[:MOST_SUSPECTS]
    nearest = leaders.points.take([0])
    proofs, alone, past_floors = [], dict[Limit, str](), dict[Limit, str]()
    for limit in suspects:
        design = nearest if limit == study.least_reliability else _nearest_to(problem, outcome, leaders.points, limit)
        if design is not None:
            proofs.append(to_frame(problem.compute_fully(design)))
            bounds = _sufficient_bounds(problem, design, [limit])
            if list(bounds) == [limit]:
                kind = past_floors if _passed_floor(study, limit, bounds[limit]) else alone
                kind[limit] = _suggestion(study, limit, bounds[limit], proofs[-1])
    alone = alone or past_floors
    if alone:
        advice += ["Relax this limit:" if len(alone) == 1 else "Relax any one of these limits:", *alone.values()]
    if not any(limit in alone or limit in past_floors for limit in blamed[0]):
        together = _sufficient_bounds(problem, nearest, list(study.limits))
        advice.append("Or relax these together:" if alone else "Relax these limits together:")
        advice += [_suggestion(study, limit, bound, table) for limit, bound in together.items()]
    return pd.concat([*proofs, table], ignore_index=True).drop_duplicates(ignore_index=True), advice


def _blamed(evaluation: Evaluation, row: int) -> list[Limit]:
    """The physical limits that a design misses or, if there are none, those that fail as built and its reliability."""
    study = evaluation.study
    missed = [limit for limit, excess in zip(study.limits, evaluation.excess()[:, row], strict=True) if excess > 0]
    physical = [limit for limit in missed if limit in study.physical_limits]
    if physical or study.least_reliability not in missed:
        return physical or missed
    rates = evaluation.failure_rates()[:, row]
    total = 1 - evaluation.values[RELIABILITY][row]
    return [study.physical_limits[i] for i in np.argsort(-rates) if rates[i] >= BLAMED_SHARE * total] + missed


def _nearest_to(problem: SearchProblem, outcome: Outcome, starts: Points, limit: Limit) -> Points | None:
    """The design that comes nearest to one limit while it keeps all the others, if there is one.

    The others get half of the failures that the study allows, so that the rest is left for this limit.
    """
    study, least = problem.study, problem.study.least_reliability
    others = [other for other in study.limits if other != limit]
    others = [replace(other, bound=(1 + other.bound) / 2) if other == least else other for other in others]
    budget = max(outcome.evaluations // 2, min(problem.budget, LEAST_BUDGET))
    relaxed = replace(
        study,
        objectives=(Objective(limit.name, maximize=limit.side == "min"),),
        limits=tuple(others),
        search=replace(study.search, max_evaluations=budget),
    )
    other_problem = SearchProblem(relaxed, problem.computer)
    front = Search(other_problem, default_algorithm(other_problem, starts)).run().front
    return front.points if len(front) else None


def _sufficient_bounds(problem: StudyProblem, design: Points, movable: list[Limit]) -> Bounds:
    """Looser bounds, under which one design is feasible. Limits that are not `movable` move only if they must.

    Under a limit on reliability, each movable limit gets the same multiple of its scatter as room beyond the design's
    own value. The least multiple that is enough is found by bisection.
    """
    study, least = problem.study, problem.study.least_reliability
    columns = problem.space.columns(design)
    sized = problem.computer(replace(study, reliability_method="skipped"), columns, 1)
    excess = dict(zip(study.limits, sized.excess()[:, 0], strict=True))
    spreads = _spreads(Built(sized, columns)) if least else np.zeros(len(study.physical_limits))

    def with_room(multiple: float) -> tuple[Bounds, Evaluation]:
        bounds = {}
        for limit, spread in zip(study.physical_limits, spreads, strict=True):
            beyond = excess[limit] + multiple * spread * (limit in movable)
            if beyond > 0:
                beyond += limit.leeway  # a target that is moved loses its leeway
                bounds[limit] = loosened(limit.bound + (beyond if limit.side == "max" else -beyond), limit)
        limits = tuple(replace(each, bound=bounds[each], leeway=0) if each in bounds else each for each in study.limits)
        return bounds, problem.computer(replace(study, limits=limits), columns, 1)

    def is_enough(multiple: float) -> bool:
        return least is None or bool(least.excess(with_room(multiple)[1].values[RELIABILITY][0]) <= 0)

    low = high = 0.0
    if not is_enough(0.0):
        high = next((2.0**n for n in range(MOST_DOUBLINGS) if is_enough(2.0**n)), 0.0)
    for _ in range(BISECTIONS if high else 0):
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    bounds, evaluation = with_room(high)
    for limit in study.limits:
        value = float(evaluation.values[limit.name][0])
        if limit not in study.physical_limits and limit.excess(value) > 0:
            bounds[limit] = loosened(max(1 - RELIABILITY_ROOM * (1 - value), 0) if limit == least else value, limit)
    return bounds


def _spreads(built: Built) -> Array:
    """How far each physical limit of one design typically moves under the scatter."""
    study = built.study
    normal = study.scatter_is_normal
    draws = weighted_draws(normal, SPREAD_SAMPLES, wanted_index(study), seed=0)[0]
    samples = built.scattered(np.zeros(SPREAD_SAMPLES, dtype=np.intp), draws)
    spreads = []
    for limit in study.physical_limits:
        moves = np.abs(samples.values[limit.name] - built.sized.values[limit.name])
        moves = moves[~samples.failed() & (moves > 0)]
        spreads.append(np.median(moves) if len(moves) else 0.0)
    return np.array(spreads)


def _passed_floor(study: Study, limit: Limit, bound: float) -> Floor | None:
    floor = study.floor_under(limit)
    return floor if floor and bound < floor.value else None


def _suggestion(study: Study, limit: Limit, bound: float, proof: pd.DataFrame) -> str:
    """The first row of `proof` is feasible with the new bound."""
    reached = proof[limit.name].iloc[0]
    has = f"the closest design has {against(reached, limit.bound)}"
    if limit.name != RELIABILITY and loosened(reached, limit) != bound:
        has += ", and needs the rest for its scatter"
    if floor := _passed_floor(study, limit, bound):
        has += f"; but below {floor.value:g}, {floor.below}, so widen a variable's range instead"
    return f"  [constraints] {limit.key}: {limit.side} = {limit.bound:.12g} to {bound:.12g} ({has})"


def loosened(value: float, limit: Limit) -> float:
    """A short bound to type in `limit`'s place: rounded away from it, so that `value` meets it with room to search.

    >>> loosened(57.4812, Limit("flux", "max", 45)), loosened(0.999968, Limit("reliability", "min", 0.99999))
    (57.5, 0.99996)
    """
    size = min(abs(value), 100 * abs(value - limit.bound))
    step = 10 ** (math.floor(math.log10(max(size, 1e-300))) - 2)
    steps = math.ceil(value / step) if limit.side == "max" else math.floor(value / step)
    return float(f"{steps * step:.12g}") + 0.0
