"""`optim pick --set`: holds some variables at stock values, and searches the others again."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from models.base.declaration import Array, Input, Output, Value
from optim.analysis.picked import Picked
from optim.analysis.refining import best_found, narrowed, search_from
from optim.analysis.result import Result
from optim.analysis.stored import study_of
from optim.analysis.verdicts import blame_each
from optim.errors import InputError, NoDesign, Problems, quoted, unknown
from optim.search.algorithms import default_algorithm
from optim.search.budget import SearchProblem
from optim.search.loop import Search
from optim.search.outcome import EXHAUSTED, Outcome
from optim.study.checked import Condition, Objective, Range, Study
from optim.study.columns import header_name
from optim.study.document import plain_document
from optim.study.formulas import Formula
from optim.study.values import read_value
from optim.wording import listed, number

LOSS = "loss against the picked design"  # an output's name, with spaces so that no study can have it
SHARPNESS = 100.0  # losses within about 1 / SHARPNESS of the largest count too, which keeps the maximum smooth
LEAST_SCALE = 0.1  # of an objective, as a share of the front's span: a value near 0 says nothing of its size


def held(
    result: Result,
    run: str,
    start: Picked,
    typed: Mapping[str, Any],
    conditions: Sequence[Condition],
    goal: Objective | None,
) -> Picked:
    """With no `goal`, it loses as little as it can against the objectives of `start`."""
    study = study_of(result, run)
    values = _read_values(study, typed, run)
    study = replace(study, variables={**study.variables, **{name: (value,) for name, value in values.items()}})
    if goal is None:
        study, goal = _with_loss(study, result, start), Objective(LOSS)
    study = narrowed(study, run, conditions, goal)

    searches = [search_from(study, result, start)]
    if not len(searches[0][1].front) and searches[0][1].stopped != EXHAUSTED:
        # The values may need other materials altogether, so no verdict is given before a whole search.
        problem = SearchProblem(replace(study, search=replace(study.search, max_evaluations=None)))
        searches.append((problem, Search(problem, default_algorithm(problem)).run()))
    problem, outcome = searches[-1]
    setting = listed([f"{name} = {number(value, 6)}" for name, value in values.items()])
    if not len(outcome.front):
        asked = "".join(f" and {quoted(condition.text)}" for condition in conditions)
        raise NoDesign(f"{run}: {_verdict(problem, outcome, setting + asked)}")
    picked = best_found(result, problem, outcome, f"{start.name}-set")
    return replace(picked, remarks=[f"With {setting}, {_changes(result, start, picked)}."])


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


def _with_loss(study: Study, result: Result, start: Picked) -> Study:
    """The study with one more output: the largest share by which any objective is worse than in `start`.

    This is Chebyshev's scalarization, so no design beats its optimum in every objective. The maximum is smoothed
    (log-sum-exp) for the sake of the gradient-based solver, and 1 is added, so that its size is its scale.
    """
    objectives = study.objectives
    targets = np.array([start.values[each.name] for each in objectives], dtype=float)
    if not np.isfinite(targets).all():
        raise InputError(f"{study.file}: {start.name} has no results to stay near. Give --min or --max in its place.")
    spans = np.ptp(result.scores(), axis=0) if len(result.front) else 0.0
    scales = np.maximum(np.abs(targets), LEAST_SCALE * spans)
    scales[scales == 0] = 1

    def loss(values: Mapping[str, Array]) -> Array:
        shares = [
            each.sign * (values[each.name] - target) / scale
            for each, target, scale in zip(objectives, targets, scales, strict=True)
        ]
        return np.asarray(1 + reduce(np.logaddexp, (SHARPNESS * share for share in shares)) / SHARPNESS)

    formula = Formula(LOSS, tuple(each.name for each in objectives), loss)
    model = replace(study.model, outputs=[*study.model.outputs, Output(LOSS)])
    return replace(study, model=model, formulas={**study.formulas, LOSS: formula})


def _verdict(problem: SearchProblem, outcome: Outcome, asked: str) -> str:
    """Why no design is feasible, from the one that comes closest."""
    (blame,) = blame_each(problem, outcome.leaders[[outcome.leaders.violation.argmin()]])
    found = "no design is feasible" if outcome.conclusive else "no feasible design was found"
    return f"{found} with {asked}. {blame['ruled_out_by']} rules it out. In the closest design, {blame['reason']}."


def _changes(result: Result, start: Picked, picked: Picked) -> str:
    names = [objective.name for objective in result.objectives]
    moves = [f"{name} goes from {number(start.values[name])} to {number(picked.values[name])}" for name in names]
    return f"and starting from {start.name}, {listed(moves)}"
