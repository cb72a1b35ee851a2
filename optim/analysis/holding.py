"""Holds some variables at given values, such as stock sizes, and searches the others again: `optim pick --set`.

The search has two stages. The first finds the whole front of the held values, since they may call for other materials
altogether. The second finds one design on that front. With `--min` or `--max`, it is the best in that goal. Without, it
is the design that loses least against the picked one, by the augmented Chebyshev scalarization. That minimizes the
largest relative loss in any objective, plus a small weight times the sum of the losses.

Wherever a function takes `run`, that is the name of the run's folder, for messages.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array, Input, Output, Value
from optim.analysis import refining
from optim.analysis.conditions import meets, span_of
from optim.analysis.picked import Picked
from optim.analysis.result import Result
from optim.analysis.stored import study_of
from optim.analysis.verdicts import blame_each
from optim.errors import InputError, NoDesign, Problems, quoted, unknown_name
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

FRONT_SIZE = 50  # the rows of the first stage's front; few, since only one is wanted, and that is solved again

# A loss in an objective counts as a share of the picked design's value. A value near 0 says nothing of the objective's
# size, so that scale is at least this share of the front's span.
LEAST_SCALE = 0.1
SUM_WEIGHT = 0.1  # of the sum of the losses beside the largest, so that a large loss is not traded for a tiny gain

# The local solves that end the search for the least loss.
LAST_STARTS = 4
LAST_SETTINGS = SqpSettings(tolerance=1e-4, iterations=25)
LAST_EVALUATIONS = 2000  # at most, beyond those of the first stage


def search_with_held(
    result: Result,
    run: str,
    start: Picked,
    typed_values: Mapping[str, Any],
    conditions: Sequence[Requirement],
    goal: Objective | None,
) -> Picked:
    """Return the best design that has the held values and meets the conditions. It raises `NoDesign` if there is none.

    `typed_values` are the names and values of `--set`, as the user gave them. With no `goal`, the best design is the
    one that loses as little as it can against the objectives of `start`.
    """
    study = study_of(result, run)
    held = _read_held_values(study, typed_values, run)
    objectives = [objective.name for objective in study.objectives]
    if goal is None and any(start.values[name] is None for name in objectives):
        raise InputError(f"{run}: {start.name} has no results to stay near. Give --min or --max in its place.")

    # A held variable becomes a choice with one option.
    study = replace(study, variables={**study.variables, **{name: (value,) for name, value in held.items()}})
    held_text = listed([f"{name} = {number(value, 6)}" for name, value in held.items()])

    # Conditions on the objectives wait for the second stage. As limits, they would leave the first so little room that
    # it could miss the front.
    on_others = [condition for condition in conditions if condition.name not in objectives]
    on_objectives = [condition._replace(used_when=()) for condition in conditions if condition.name in objectives]

    problem, outcome = _search_whole_front(refining.with_conditions(study, on_others, run), result, start)
    if not len(outcome.front):
        raise NoDesign(f"{run}: {_why_infeasible(problem, outcome, _asked_text(held_text, on_others))}")

    best = problem.empty_designs() if goal else _least_loss(problem, result, start, on_objectives)
    if not len(best):
        # Either there is a goal, or no row meets the conditions, as none would meet "system_mass_kg == 150".
        front = to_frame(problem.compute_fully(outcome.front.points))
        problem = refining.short_search_problem(study, conditions, goal or study.objectives[0], run)
        best = _search_from_front(problem, front, on_objectives)
        if not len(best):
            spans = listed([span_of(front[name]) for name in objectives])
            asked = _asked_text(held_text, conditions)
            raise NoDesign(f"{run}: no design was found with {asked}. With those values, the front has {spans}.")

    picked = refining.as_picked(result, problem, best.points, f"{start.name}-set")
    moves = [f"{name} goes from {number(start.values[name])} to {number(picked.values[name])}" for name in objectives]
    return replace(picked, remarks=[f"From {start.name}, with {held_text} held: {listed(moves)}."])


# Reading what is held.


def _read_held_values(study: Study, typed_values: Mapping[str, Any], run: str) -> dict[str, Value]:
    """Return the held values by variable, in the variables' own units. All mistakes are reported together."""
    problems = Problems(run)
    held = {}
    for label, typed in plain_document(typed_values).items():
        name = header_name(label, study.model.quantities)
        with problems.at(f"--set {quoted(label)}"):
            if name in held:
                raise InputError("is given twice.")
            item = _variable_named(study, name)
            held[name] = read_value(item, typed, study.options(item))
    problems.raise_any()

    for name, value in held.items():
        _warn_if_outside_study(study, name, value, run)
    return held


def _variable_named(study: Study, name: str) -> Input:
    """Return the input that a variable of the study stands for, or refuse the name with advice on what to do."""
    if name in study.variables:
        return study.model.input(name)
    item = study.model.quantities.get(name)
    if isinstance(item, Output):
        raise InputError(f'is an output. To ask for a value of it, use --where "{name} == …".')
    if item is not None:
        raise InputError("is no variable of this study. Change it in the study file, and run that again.")
    raise InputError(unknown_name("variable", name, study.variables))


def _warn_if_outside_study(study: Study, name: str, value: Value, run: str) -> None:
    """Warn of a value outside the study's range or list. It is not refused, since stock sizes lie where they lie."""
    variable = study.variables[name]
    if isinstance(variable, Range) and not variable.min <= float(value) <= variable.max:
        outside = f"outside the study's range, {variable.min:g} to {variable.max:g}"
    elif isinstance(variable, tuple) and value not in variable:
        outside = "not in the study's list"
    else:
        return
    warnings.warn(f"{run}, --set {name}: {number(value, 6)} is {outside}. It is used all the same.", stacklevel=1)


# The first stage: the whole front.


def _search_whole_front(study: Study, result: Result, start: Picked) -> tuple[SearchProblem, Outcome]:
    """Run the default algorithm under the study's caps, with the run's own designs added to what it finds."""
    problem = SearchProblem(replace(study, search=replace(study.search, front_size=FRONT_SIZE)))
    search = Search(problem, default_algorithm(problem))

    # The first designs that a problem evaluates set its scales. The run's designs may be too much alike for that, so
    # the algorithm takes one step with its own samples before they are added.
    search.step()
    problem.assess(refining.starts_from_run(problem, result, start))
    problem.archive.merge()
    return problem, search.run()


def _why_infeasible(problem: SearchProblem, outcome: Outcome, asked: str) -> str:
    """Return sentences on why no design is feasible with what was `asked`, from the design that comes closest."""
    closest = outcome.leaders[[outcome.leaders.violation.argmin()]]
    (blame,) = blame_each(problem, closest)
    finding = "no design is feasible" if outcome.conclusive else "no feasible design was found"
    return f"{finding} with {asked}. {blame['ruled_out_by']} rules it out. In the closest design, {blame['reason']}."


def _asked_text(held_text: str, conditions: Sequence[Requirement]) -> str:
    """Return the held values and the conditions as one phrase for a message."""
    return " and ".join([held_text, *(quoted(condition.text) for condition in conditions)])


# The second stage: one design.


def _search_from_front(problem: SearchProblem, front: pd.DataFrame, conditions: Sequence[Requirement]) -> Designs:
    """Solve a problem of one goal from the rows of a front, beginning with the best row that meets the conditions."""
    (goal,) = problem.study.objectives
    misses_conditions = ~meets(front, *conditions)
    best_first = np.lexsort((goal.sign * front[goal.name], misses_conditions))  # the last key sorts first
    return refining.search_from(problem, refining.starts_from_table(problem, front.iloc[best_first]))


def _least_loss(problem: SearchProblem, result: Result, start: Picked, conditions: Sequence[Requirement]) -> Designs:
    """Return the design of the new front whose largest loss against `start`, as a share of each objective, is least.

    The best rows are solved again for it, since the front has gaps. No design is returned if no row meets the
    `conditions`, which are on the objectives.
    """
    objectives = result.objectives
    reference = np.array([objective.sign * start.values[objective.name] for objective in objectives])
    front_spans = np.ptp(result.scores(), axis=0) if len(result.front) else 0.0
    scales = np.maximum(np.abs(reference), LEAST_SCALE * front_spans)
    scales[scales == 0] = 1

    def by_loss(designs: Designs) -> Designs:
        allowed = designs[meets(_objectives_table(objectives, designs), *conditions)]
        losses = (allowed.objectives - reference) / scales
        augmented_loss = losses.max(axis=1) + SUM_WEIGHT * losses.sum(axis=1)
        return allowed[np.argsort(augmented_loss, kind="stable")]

    best_rows = by_loss(problem.archive.front)[:LAST_STARTS]
    if len(best_rows) and problem.space.continuous.any():
        _solve_for_least_loss(problem, best_rows, reference, scales)
    return by_loss(problem.archive.front + best_rows)[:1]


def _objectives_table(objectives: Sequence[Objective], designs: Designs) -> pd.DataFrame:
    """Return the designs' objectives by name, with the signs that the user knows them by."""
    columns = zip(objectives, designs.objectives.T, strict=True)
    return pd.DataFrame({objective.name: objective.sign * scores for objective, scores in columns})


def _solve_for_least_loss(problem: SearchProblem, starts: Designs, reference: Array, scales: Array) -> None:
    """Minimize the augmented loss against `reference` from each start. The results go into the problem's archive."""
    goals = Goals.chebyshev(problem, np.tile(reference, (len(starts), 1)))
    goals.weights[:] = SUM_WEIGHT
    goals.scales[:] = scales
    # Bounds that no design can meet make the solver minimize the largest excess over them, and so the largest loss.
    goals.bounds[:] = reference - OUT_OF_REACH * scales

    # The first stage may have spent its caps, so these solves get a small budget of their own.
    problem.budget = problem.evaluations + min(LAST_EVALUATIONS, problem.evaluations)
    problem.deadline = math.inf
    solve(problem, Starts.of(problem, starts, goals), LAST_SETTINGS)
