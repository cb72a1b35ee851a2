"""`optim pick --set`: holds some variables at stock values, and searches the others again."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Input, Output, Value
from optim.analysis.conditions import meets, span_of
from optim.analysis.picked import Picked
from optim.analysis.refining import as_picked, asking, best_from, known_designs, short_search, starts_from
from optim.analysis.result import Result
from optim.analysis.stored import study_of
from optim.analysis.verdicts import blame_each
from optim.errors import InputError, NoDesign, Problems, quoted, unknown
from optim.evaluation.frames import to_frame
from optim.search.algorithms import default_algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import Designs
from optim.search.local.solve import Starts, solve
from optim.search.local.sqp import SqpSettings
from optim.search.local.subproblem import OUT_OF_REACH, Goals
from optim.search.loop import Search
from optim.search.outcome import Outcome
from optim.study.checked import Objective, Range, Requirement, Study
from optim.study.columns import header_name
from optim.study.document import plain_document
from optim.study.values import read_value
from optim.wording import listed, number

FRONT_SIZE = 50  # rows that the new search polishes: only one is wanted, and that is solved again
LEAST_SCALE = 0.1  # of an objective, as a share of the front's span: a value near 0 says nothing of its size
SUM_WEIGHT = 0.1  # of the sum of the losses beside the largest, so that a large loss is not traded for a tiny gain
TO_NEAREST = SqpSettings(tolerance=1e-4, iterations=25)
NEAREST_STARTS = 4
SOLVING_DESIGNS = 2000  # that the last solves may take, beyond what the search took


def held(
    result: Result,
    run: str,
    start: Picked,
    typed: Mapping[str, Any],
    conditions: Sequence[Requirement],
    goal: Objective | None,
) -> Picked:
    """With no `goal`, it loses as little as it can against the objectives of `start`.

    It first finds the whole front of the held values, since they may call for other materials altogether. Conditions on
    the objectives wait until then: as limits, they would leave that search so little room that it could miss it.
    """
    study = study_of(result, run)
    values = _read_values(study, typed, run)
    if goal is None and any(start.values[each.name] is None for each in study.objectives):
        raise InputError(f"{run}: {start.name} has no results to stay near. Give --min or --max in its place.")
    study = replace(study, variables={**study.variables, **{name: (value,) for name, value in values.items()}})
    setting = listed([f"{name} = {number(value, 6)}" for name, value in values.items()])
    objectives = [objective.name for objective in study.objectives]
    first = [condition for condition in conditions if condition.name not in objectives]
    later = [condition._replace(used_when=()) for condition in conditions if condition.name in objectives]

    problem, outcome = _whole_search(asking(study, first, run), result, start)
    if not len(outcome.front):
        raise NoDesign(f"{run}: {_verdict(problem, outcome, setting + _and_each(first))}")
    name = f"{start.name}-set"
    nearest = problem.no_designs() if goal else _nearest(problem, result, start, later)
    if len(nearest):
        picked = as_picked(result, problem, nearest.points, name)
    else:
        # Either there is a goal, or no row meets the conditions, as none would meet "system_mass_kg == 150".
        front = to_frame(problem.compute_fully(outcome.front.points))
        last_problem = short_search(study, conditions, goal or study.objectives[0], run)
        best = _best_near(last_problem, front, later)
        if not len(best):
            reach = listed([span_of(front[objective]) for objective in objectives])
            asked = setting + _and_each(conditions)
            raise NoDesign(f"{run}: no design was found with {asked}. With those values, the front has {reach}.")
        picked = as_picked(result, last_problem, best.points, name)

    moves = [f"{each} goes from {number(start.values[each])} to {number(picked.values[each])}" for each in objectives]
    return replace(picked, remarks=[f"From {start.name}, with {setting} held: {listed(moves)}."])


def _best_near(problem: SearchProblem, front: pd.DataFrame, conditions: Sequence[Requirement]) -> Designs:
    """Searches for the problem's one objective, first from the best row of the front that meets the conditions."""
    (goal,) = problem.study.objectives
    best_first = np.lexsort((goal.sign * front[goal.name], ~meets(front, *conditions)))
    return best_from(problem, starts_from(problem, front.iloc[best_first]))


def _and_each(conditions: Sequence[Requirement]) -> str:
    return "".join(f" and {quoted(condition.text)}" for condition in conditions)


def _whole_search(study: Study, result: Result, start: Picked) -> tuple[SearchProblem, Outcome]:
    """The default algorithm under the study's caps, which is also given the run's own designs."""
    problem = SearchProblem(replace(study, search=replace(study.search, front_size=FRONT_SIZE)))
    search = Search(problem, default_algorithm(problem))
    search.step()  # its first samples set the problem's scales, which designs that are all alike would not
    problem.assess(known_designs(problem, result, start))
    problem.archive.merge()
    return problem, search.run()


def _read_values(study: Study, typed: Mapping[str, Any], run: str) -> dict[str, Value]:
    """A value outside the study's range or list is taken with a warning, since stock sizes lie where they lie."""
    problems, values = Problems(run), {}
    for label, raw in plain_document(typed).items():
        name = header_name(label, study.model.quantities)
        with problems.at(f"--set {quoted(label)}"):
            if name in values:
                raise InputError("is given twice.")
            item = _variable(study, name)
            values[name] = read_value(item, raw, study.options(item))
    problems.raise_any()
    for name, value in values.items():
        variable = study.variables[name]
        if isinstance(variable, Range) and not variable.min <= float(value) <= variable.max:
            searched = f"outside the study's range, {variable.min:g} to {variable.max:g}"
        elif isinstance(variable, tuple) and value not in variable:
            searched = "not in the study's list"
        else:
            continue
        warnings.warn(f"{run}, --set {name}: {number(value, 6)} is {searched}. It is used all the same.", stacklevel=1)
    return values


def _variable(study: Study, name: str) -> Input:
    item = study.model.quantities.get(name)
    if name in study.variables:
        return study.model.input(name)
    if isinstance(item, Output):
        raise InputError(f'is an output. To ask for a value of it, use --where "{name} == …".')
    if item is not None:
        raise InputError("is no variable of this study. Change it in the study file, and run that again.")
    raise InputError(unknown("variable", name, study.variables))


def _nearest(problem: SearchProblem, result: Result, start: Picked, conditions: Sequence[Requirement]) -> Designs:
    """The design of the new front whose largest loss against `start`, as a share of each objective, is least.

    This is the augmented Chebyshev scalarization. The nearest rows are solved again for it, since the front has gaps.
    There is none if no row meets the `conditions`, which are on the objectives.
    """
    target = np.array([each.sign * start.values[each.name] for each in result.objectives])
    spans = np.ptp(result.scores(), axis=0) if len(result.front) else 0.0
    scales = np.maximum(np.abs(target), LEAST_SCALE * spans)
    scales[scales == 0] = 1

    def nearest_first(designs: Designs) -> Designs:
        columns = zip(result.objectives, designs.objectives.T, strict=True)
        designs = designs[meets(pd.DataFrame({each.name: each.sign * column for each, column in columns}), *conditions)]
        losses = (designs.objectives - target) / scales
        return designs[np.argsort(losses.max(axis=1) + SUM_WEIGHT * losses.sum(axis=1), kind="stable")]

    near = nearest_first(problem.archive.front)[:NEAREST_STARTS]
    if len(near) and problem.space.continuous.any():
        goals = Goals.beyond(problem, np.tile(target, (len(near), 1)))
        goals.weights[:] = SUM_WEIGHT
        goals.scales[:] = scales
        # Bounds that no design can meet make the solver minimize the largest excess over them, and so the largest loss.
        goals.bounds[:] = target - OUT_OF_REACH * scales
        # The search may have spent its caps, so these solves get a small budget of their own.
        problem.budget = problem.evaluations + min(SOLVING_DESIGNS, problem.evaluations)
        problem.deadline = math.inf
        solve(problem, Starts.of(problem, near, goals), TO_NEAREST)  # what it finds goes into the archive
    return nearest_first(problem.archive.front + near)[:1]


def _verdict(problem: SearchProblem, outcome: Outcome, asked: str) -> str:
    """Why no design is feasible, from the one that comes closest."""
    (blame,) = blame_each(problem, outcome.leaders[[outcome.leaders.violation.argmin()]])
    found = "no design is feasible" if outcome.conclusive else "no feasible design was found"
    return f"{found} with {asked}. {blame['ruled_out_by']} rules it out. In the closest design, {blame['reason']}."
