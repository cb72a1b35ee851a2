"""Says which limits to loosen when no design is feasible, and finds the designs that come closest.

Every suggestion has a *proof*: a design that is feasible under the new bound. The steps are these.

1. The limits that the closest designs miss are the candidates.
2. For each candidate, a further search finds the design that comes nearest to it while it keeps all other limits. If
   there is one, loosening that limit alone is enough.
3. If that settles none of the limits that the very closest design misses, the advice is to loosen those together.

Under a limit on reliability, a new bound must also leave the proof room for its scatter.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array, Floor
from optim.analysis.findings import rows_with_reasons
from optim.analysis.relaxing import BLAMED_SHARE
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import Evaluation
from optim.evaluation.reliability import wanted_index
from optim.evaluation.sampling import weighted_draws
from optim.search.algorithms import default_algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import FAILED, Designs, Points
from optim.search.loop import Search
from optim.search.outcome import Outcome
from optim.search.problem import StudyProblem
from optim.study.checked import RELIABILITY, Limit, Objective, Study
from optim.wording import number_beside_bound

MOST_CLOSEST_DESIGNS = 50  # that are kept from the search
DESIGNS_FOR_CANDIDATES = 10  # the candidates are the limits that this many of the closest designs miss
MOST_CANDIDATES = 5  # since each costs a search
LEAST_BUDGET = 5000  # the evaluations for each such search, if the study allows so many

# The room that a limit gets for its scatter.
SPREAD_SAMPLES = 128  # that measure how far its quantity typically moves
MOST_DOUBLINGS = 10  # of the room, to find one that is enough
BISECTIONS = 12  # to narrow that down
RELIABILITY_ROOM = 1.02  # a suggested limit on reliability allows this many times the failure rate of its proof

Bounds = dict[Limit, float]  # new bounds for some limits


class SingleLimitAdvice(NamedTuple):
    """The limits that it is enough to loosen alone, each with its line of advice."""

    safe: dict[Limit, str]
    past_floor: dict[Limit, str]  # those whose new bound lies below their quantity's floor
    designs: list[pd.DataFrame]  # a table of one row for each design that was tried as a proof


def closest_designs_and_advice(problem: SearchProblem, outcome: Outcome) -> tuple[pd.DataFrame, list[str]]:
    """Return the table of `closest.csv`, and the advice as lines of text.

    The table has the designs of the further searches first. Those may turn out to be feasible after all.
    """
    study = problem.study
    leaders = _closest_leaders(outcome)
    evaluation = problem.compute_fully(leaders.points)
    table = to_frame(evaluation)

    lines = _opening_lines(study, outcome)
    if leaders.violation[0] >= FAILED:
        causes = "; ".join(rows_with_reasons(study, table[:1])[0]["why"])
        return table, [*lines, f"The model fails on every design tried: {causes}."]

    single = _advise_on_single_limits(problem, outcome, leaders.points, _candidate_limits(evaluation))
    offered = single.safe or single.past_floor  # a bound past a floor is offered only for want of any other
    if offered:
        lines.append("Relax this limit:" if len(offered) == 1 else "Relax any one of these limits:")
        lines += offered.values()

    missed_by_closest = _blamed_limits(evaluation, row=0)
    if not any(limit in single.safe or limit in single.past_floor for limit in missed_by_closest):
        bounds = _sufficient_bounds(problem, leaders.points.take([0]), movable=list(study.limits))
        lines.append("Or relax these together:" if offered else "Relax these limits together:")
        lines += [_suggestion(study, limit, bound, proof=table) for limit, bound in bounds.items()]

    designs = pd.concat([*single.designs, table], ignore_index=True)
    return designs.drop_duplicates(ignore_index=True), lines


def _closest_leaders(outcome: Outcome) -> Designs:
    """Return the options' closest designs, the least infeasible first. Of those with one violation, one is kept."""
    tried = outcome.leaders[np.isfinite(outcome.leaders.violation)]
    _, rows_by_violation = np.unique(tried.violation, return_index=True)
    return tried[rows_by_violation[:MOST_CLOSEST_DESIGNS]]


def _opening_lines(study: Study, outcome: Outcome) -> list[str]:
    """Return the lines that say that nothing is feasible, and how sure the search is of that."""
    finding = "no design is feasible" if outcome.conclusive else "no feasible design was found"
    lines = [f"{study.file}: {finding}."]
    if outcome.stopped.endswith("limit"):
        lines.append(f"The search ended at its {outcome.stopped}, so there may still be one.")
    return lines


def _candidate_limits(evaluation: Evaluation) -> list[Limit]:
    """Return the first few limits that are to blame in the closest designs, which `evaluation` has in order."""
    blamed = []
    for row in range(min(evaluation.size, DESIGNS_FOR_CANDIDATES)):
        blamed += _blamed_limits(evaluation, row)
    return list(dict.fromkeys(blamed))[:MOST_CANDIDATES]


def _blamed_limits(evaluation: Evaluation, row: int) -> list[Limit]:
    """Return the limits that are to blame for one design's being infeasible.

    They are the physical limits that it misses. If it misses only its reliability, they are the limits that often fail
    as built, the worst first, and then the reliability itself.
    """
    study = evaluation.study
    excesses = evaluation.excess()[:, row]
    missed = [limit for limit, excess in zip(study.limits, excesses, strict=True) if excess > 0]
    missed_physical = [limit for limit in missed if limit in study.physical_limits]
    if missed_physical:
        return missed_physical
    if study.least_reliability not in missed:
        return missed

    rates = evaluation.failure_rates()[:, row]
    total_rate = 1 - evaluation.values[RELIABILITY][row]
    failing = [index for index in np.argsort(-rates) if rates[index] >= BLAMED_SHARE * total_rate]
    return [study.physical_limits[index] for index in failing] + missed


def _advise_on_single_limits(
    problem: SearchProblem, outcome: Outcome, closest_points: Points, candidates: list[Limit]
) -> SingleLimitAdvice:
    """Seek, for each candidate, a design which proves that loosening that limit alone is enough."""
    study = problem.study
    advice = SingleLimitAdvice(safe={}, past_floor={}, designs=[])
    for limit in candidates:
        design: Points | None
        if limit == study.least_reliability:
            design = closest_points.take([0])
        else:
            design = _search_nearest_to(problem, outcome, closest_points, limit)
        if design is None:
            continue

        proof = to_frame(problem.compute_fully(design))
        advice.designs.append(proof)
        bounds = _sufficient_bounds(problem, design, movable=[limit])
        if list(bounds) != [limit]:
            continue  # other limits have to move as well, or none has to

        line = _suggestion(study, limit, bounds[limit], proof)
        if _passed_floor(study, limit, bounds[limit]):
            advice.past_floor[limit] = line
        else:
            advice.safe[limit] = line
    return advice


def _search_nearest_to(problem: SearchProblem, outcome: Outcome, starts: Points, limit: Limit) -> Points | None:
    """Return the design that comes nearest to one limit while it keeps all the others, or None if none keeps them."""
    study = problem.study
    other_limits = []
    for other in study.limits:
        if other == limit:
            continue
        if other == study.least_reliability:
            # The other limits get half of the failures that the study allows, so that the rest is left for this one.
            other = replace(other, bound=(1 + other.bound) / 2)
        other_limits.append(other)

    budget = max(outcome.evaluations // 2, min(problem.budget, LEAST_BUDGET))
    limit_as_objective = replace(
        study,
        objectives=(Objective(limit.name, maximize=limit.side == "min"),),
        limits=tuple(other_limits),
        search=replace(study.search, max_evaluations=budget),
    )
    new_problem = SearchProblem(limit_as_objective, problem.computer)
    front = Search(new_problem, default_algorithm(new_problem, starts)).run().front
    return front.points if len(front) else None


def _sufficient_bounds(problem: StudyProblem, design: Points, movable: list[Limit]) -> Bounds:
    """Return looser bounds under which one design is feasible. Limits that are not `movable` move only if they must.

    Under a limit on reliability, each movable limit gets room beyond the design's own value. That room is the same
    multiple of each limit's spread under scatter, and the least multiple that gives the reliability is taken.
    """
    study = problem.study
    least_reliability = study.least_reliability
    columns = problem.space.columns(design)
    nominal = problem.computer(replace(study, reliability_method="skipped"), columns, 1)
    excess = dict(zip(study.limits, nominal.excess()[:, 0], strict=True))
    spreads = (
        _typical_spreads(BuiltDesigns(nominal, columns)) if least_reliability else np.zeros(len(study.physical_limits))
    )

    def bounds_with_room(multiple: float) -> Bounds:
        bounds = {}
        for limit, spread in zip(study.physical_limits, spreads, strict=True):
            room = multiple * spread if limit in movable else 0.0
            shift = excess[limit] + room
            if shift > 0:
                bounds[limit] = _shifted_bound(limit, shift)
        return bounds

    def evaluate_under(bounds: Bounds) -> Evaluation:
        return problem.computer(_with_bounds(study, bounds), columns, 1)

    def is_reliable(multiple: float) -> bool:
        if least_reliability is None:
            return True
        reliability = evaluate_under(bounds_with_room(multiple)).values[RELIABILITY][0]
        return bool(least_reliability.excess(reliability) <= 0)

    physical_bounds = bounds_with_room(_least_multiple(is_reliable))
    return physical_bounds | _bounds_on_reliability(study, evaluate_under(physical_bounds))


def _shifted_bound(limit: Limit, shift: float) -> float:
    """Return a limit's bound, moved outward by at least `shift` to a short number."""
    # A target, which is a constraint whose min equals its max, may be missed by a small leeway. A new bound has none.
    shift += limit.leeway
    return rounded_outward(limit.bound + shift if limit.side == "max" else limit.bound - shift, limit)


def _with_bounds(study: Study, bounds: Bounds) -> Study:
    """Return the study with these bounds in place of its limits' own."""
    limits = [replace(limit, bound=bounds[limit], leeway=0) if limit in bounds else limit for limit in study.limits]
    return replace(study, limits=tuple(limits))


def _least_multiple(is_enough: Callable[[float], bool]) -> float:
    """Return about the least multiple, from 0 up, that is enough. If doubling finds none that is, it is 0."""
    if is_enough(0.0):
        return 0.0
    for doublings in range(MOST_DOUBLINGS):
        high = 2.0**doublings
        if is_enough(high):
            break
    else:
        return 0.0

    low = 0.0
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        if is_enough(middle):
            high = middle
        else:
            low = middle
    return high


def _bounds_on_reliability(study: Study, evaluation: Evaluation) -> Bounds:
    """Return new bounds for the limits on reliability, and on formulas of it, that one design still misses."""
    bounds = {}
    for limit in study.limits:
        value = float(evaluation.values[limit.name][0])
        if limit not in study.physical_limits and limit.excess(value) > 0:
            if limit == study.least_reliability:
                value = max(1 - RELIABILITY_ROOM * (1 - value), 0)
            bounds[limit] = rounded_outward(value, limit)
    return bounds


def _typical_spreads(built: BuiltDesigns) -> Array:
    """Return the median distance by which scatter moves the quantity of each physical limit, in one design."""
    study = built.study
    draws, _ = weighted_draws(study.scatter_is_normal, SPREAD_SAMPLES, wanted_index(study), seed=0)
    samples = built.evaluate_scattered(np.zeros(SPREAD_SAMPLES, dtype=np.intp), draws)
    is_solved = ~samples.unsolved()

    spreads = []
    for limit in study.physical_limits:
        moves = np.abs(samples.values[limit.name] - built.sized.values[limit.name])
        moves = moves[is_solved & (moves > 0)]
        spreads.append(np.median(moves) if len(moves) else 0.0)
    return np.array(spreads)


def _passed_floor(study: Study, limit: Limit, bound: float) -> Floor | None:
    """Return the floor of a limit's quantity if this new bound lies below it, and otherwise None."""
    floor = study.floor_under(limit)
    return floor if floor and bound < floor.value else None


def _suggestion(study: Study, limit: Limit, bound: float, proof: pd.DataFrame) -> str:
    """Return the line of advice that moves one limit to `bound`. The first row of `proof` is feasible with that."""
    reached = proof[limit.name].iloc[0]
    evidence = f"the closest design has {number_beside_bound(reached, limit.bound)}"
    if limit.name != RELIABILITY and rounded_outward(reached, limit) != bound:
        evidence += ", and needs the rest for its scatter"
    if floor := _passed_floor(study, limit, bound):
        evidence += f"; but below {floor.value:g}, {floor.below}, so widen a variable's range instead"
    # The report of an infeasible run reads this wording back.
    return f"  [constraints] {limit.key}: {limit.side} = {limit.bound:.12g} to {bound:.12g} ({evidence})"


def rounded_outward(value: float, limit: Limit) -> float:
    """Return a short bound to type in a limit's place, which `value` meets with a little room to search.

    It has three significant digits, or more if the first digit of the change from the old bound needs them.

    >>> rounded_outward(57.4812, Limit("flux", "max", 45))
    57.5
    >>> rounded_outward(0.999968, Limit("reliability", "min", 0.99999))
    0.99996
    """
    # The last digit is the third of `magnitude`. So the factor of 100 makes it no coarser than the change's first.
    magnitude = min(abs(value), 100 * abs(value - limit.bound))
    exponent = math.floor(math.log10(max(magnitude, 1e-300)))  # a magnitude of 0 would have no logarithm
    last_digit = 10 ** (exponent - 2)
    steps = math.ceil(value / last_digit) if limit.side == "max" else math.floor(value / last_digit)
    # Printing sheds the rounding error of the product, and adding 0.0 turns a negative zero into a plain one.
    return float(f"{steps * last_digit:.12g}") + 0.0
