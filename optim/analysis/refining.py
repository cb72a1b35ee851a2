"""Searches on from a picked design, for the best one that answers the user's own question."""

import math
import operator
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from optim.analysis.picked import Picked
from optim.analysis.result import Result, plain
from optim.analysis.stored import study_of
from optim.errors import InputError, NoDesign, quoted
from optim.evaluation.frames import to_frame
from optim.search.algorithms import default_algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.effort import Effort, with_cost
from optim.search.loop import Search
from optim.study.arrays import with_targets
from optim.study.checked import USUAL_COST, Limit, Objective, Range, Requirement, Settings, Study

SECONDS = 3  # of the model's declared cost
FEWEST, MOST = 2500, 40_000  # designs
STARTS_SHARE = 0.1  # of those, at most, for the run's own designs


def refined(
    result: Result, run: str, start: Picked, conditions: Sequence[Requirement], goal: Objective | None
) -> Picked:
    """With no `goal`, it betters the first objective and holds the others."""
    study = study_of(result, run)
    if goal is None:
        goal, *others = study.objectives
        conditions = [*conditions, *(_no_worse(each, start) for each in others if start.values[each.name] is not None)]
    problem = short_search(study, conditions, goal, run)
    best = best_from(problem, known_designs(problem, result, start))
    if not len(best):
        asked = " and ".join(quoted(condition.text) for condition in conditions if condition.text)
        raise NoDesign(
            f"{run}: refining found no design within the study's limits{f' that meets {asked}' * bool(asked)}."
        )
    return as_picked(result, problem, best.points, f"{start.name}-refined")


def _no_worse(objective: Objective, start: Picked) -> Requirement:
    test = operator.ge if objective.maximize else operator.le
    return Requirement("", objective.name, test, start.values[objective.name])


def short_search(study: Study, conditions: Sequence[Requirement], goal: Objective, run: str) -> SearchProblem:
    """The problem of one goal under the conditions, with a budget of a few seconds."""
    study = replace(study, objectives=(goal,), search=Settings(study.search.seed, front_size=1))
    study = asking(study, conditions, run)
    budget = int(np.clip(SECONDS / (study.seconds_per_design or USUAL_COST), FEWEST, MOST))
    budget = min(budget, Effort.suited_to(study).max_evaluations)  # for the slowest models, even FEWEST take hours
    return SearchProblem(replace(study, search=replace(study.search, max_evaluations=budget)))


def best_from(problem: SearchProblem, starts: Points) -> Designs:
    """One design, or none if none is feasible."""
    return Search(problem, default_algorithm(problem, starts)).run().front


def asking(study: Study, conditions: Sequence[Requirement], run: str) -> Study:
    """The study with the conditions as further limits, ready to be searched."""
    for condition in conditions:
        study = _with_condition(study, condition, run)
    return with_cost(with_targets(study))


def known_designs(problem: SearchProblem, result: Result, start: Picked) -> Points:
    """The picked design and a sample of the run's others, each brought within the problem's variables."""
    variables = list(problem.study.variables)
    known = [table[variables] for table in (result.front, result.alternatives) if len(table)]
    return starts_from(problem, pd.concat([pd.DataFrame([start.values])[variables], *known]))


def starts_from(problem: SearchProblem, table: pd.DataFrame) -> Points:
    """The table's first design, and as many more as the budget can spare."""
    stride = 1 + int(len(table) / (STARTS_SHARE * problem.budget))
    return problem.space.from_table(table.iloc[::stride])


def as_picked(result: Result, problem: SearchProblem, design: Points, name: str) -> Picked:
    row = to_frame(problem.compute_fully(design)).to_dict("records")[0]
    return Picked.of(result, "searched", plain(row | {"design": name}))


def _with_condition(study: Study, condition: Requirement, run: str) -> Study:
    """A condition on a variable narrows it, and any other is a limit."""
    text, name, test, value, _ = condition
    variable, nothing = (
        study.variables.get(name),
        NoDesign(f"{run}: no design in the study's ranges meets {quoted(text)}."),
    )
    if isinstance(variable, tuple) or name in study.fixed:
        options = tuple(
            each for each in (variable if isinstance(variable, tuple) else [study.fixed[name]]) if test(each, value)
        )
        if not options:
            raise nothing
        return replace(study, variables={**study.variables, name: options}) if variable else study
    if test is operator.ne:
        raise InputError(f"{run}, --where {quoted(text)}: a search takes != only for a list of options. Use < or >.")
    number, item = float(value), study.model.quantities[name]
    low = {operator.gt: math.nextafter(number, math.inf), operator.ge: number, operator.eq: number}.get(test, -math.inf)
    high = {operator.lt: math.nextafter(number, -math.inf), operator.le: number, operator.eq: number}.get(
        test, math.inf
    )
    if isinstance(variable, Range):
        low, high = max(low, variable.min), min(high, variable.max)
        low, high = (math.ceil(low), math.floor(high)) if item.integer else (low, high)
        if low > high:
            raise nothing
        return replace(study, variables={**study.variables, name: replace(variable, min=low, max=high)})
    limits = list(study.limits)
    for side, bound in (("min", low), ("max", high)):
        if math.isfinite(bound):
            limits = _tightened(study, limits, name, side, bound)
    return replace(study, limits=tuple(limits))


def _tightened(study: Study, limits: list[Limit], name: str, side: str, bound: float) -> list[Limit]:
    """A condition is on the figure that a design shows, as it is for a row of the front, and not on its scatter."""
    own = next((limit for limit in limits if (limit.name, limit.side) == (name, side)), None)
    if own and own.excess(bound) > 0:
        return limits
    probability = getattr(study.model.quantities[name], "probability", False)
    if study.scatter and name not in study.on_reliability:
        return [*limits, Limit(name, side, bound, probability=probability, is_nominal=True)]
    if own:
        return [replace(own, bound=bound) if limit is own else limit for limit in limits]
    return [*limits, Limit(name, side, bound, probability=probability)]
