"""Searches on from a picked design for the best one that answers the user's own question: `optim pick --refine`.

A front has only so many rows, and none may lie just where the user's conditions do. So the question becomes a study
with one objective and the conditions as further limits, and a short search solves it from the run's own designs.
`holding.py` uses the same steps. Wherever a function takes `run`, that is the name of the run's folder, for messages.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from optim.analysis.picked import Picked
from optim.analysis.result import Result, to_json_types
from optim.analysis.stored import study_of
from optim.errors import InputError, NoDesign, quoted
from optim.evaluation.frames import to_frame
from optim.search.algorithms import default_algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.effort import Effort, with_measured_cost
from optim.search.loop import Search
from optim.study.arrays import with_targets
from optim.study.checked import USUAL_SECONDS_PER_DESIGN, Limit, Objective, Range, Requirement, SearchSettings, Study

# The budget of a short search.
SEARCH_SECONDS = 3  # of the model's declared cost
FEWEST_EVALUATIONS = 2500
MOST_EVALUATIONS = 40_000
STARTS_SHARE = 0.1  # at most this share of the budget goes to evaluating the run's own designs as starts


def refine(
    result: Result, run: str, start: Picked, conditions: Sequence[Requirement], goal: Objective | None
) -> Picked:
    """Return the design that is best in the goal and meets the conditions, from a short search that begins at `start`.

    With no `goal`, it betters the study's first objective, and lets none of the others get worse than in `start`.
    """
    study = study_of(result, run)
    if goal is None:
        goal, *others = study.objectives
        others_held = [_no_worse_than(start, other) for other in others if start.values[other.name] is not None]
        conditions = [*conditions, *others_held]

    problem = short_search_problem(study, conditions, goal, run)
    best = search_from(problem, starts_from_run(problem, result, start))
    if not len(best):
        typed = " and ".join(quoted(condition.text) for condition in conditions if condition.text)
        that_meets = f" that meets {typed}" if typed else ""
        raise NoDesign(f"{run}: refining found no design within the study's limits{that_meets}.")
    return as_picked(result, problem, best.points, f"{start.name}-refined")


def _no_worse_than(start: Picked, objective: Objective) -> Requirement:
    """Return the condition that an objective is at least as good as in `start`. Nobody typed it, so it has no text."""
    test = operator.ge if objective.maximize else operator.le
    return Requirement("", objective.name, test, start.values[objective.name])


def short_search_problem(study: Study, conditions: Sequence[Requirement], goal: Objective, run: str) -> SearchProblem:
    """Return the problem of one goal under the conditions, with a budget of a few seconds."""
    study = replace(study, objectives=(goal,), search=SearchSettings(study.search.seed, front_size=1))
    study = with_conditions(study, conditions, run)

    affordable = SEARCH_SECONDS / (study.seconds_per_design or USUAL_SECONDS_PER_DESIGN)
    budget = int(np.clip(affordable, FEWEST_EVALUATIONS, MOST_EVALUATIONS))
    # For the slowest models, even the fewest evaluations would take hours.
    budget = min(budget, Effort.suited_to(study).max_evaluations)
    return SearchProblem(replace(study, search=replace(study.search, max_evaluations=budget)))


def search_from(problem: SearchProblem, starts: Points) -> Designs:
    """Solve a problem of one goal from these starts, and return its one best design, or none if none is feasible."""
    return Search(problem, default_algorithm(problem, starts)).run().front


def starts_from_run(problem: SearchProblem, result: Result, start: Picked) -> Points:
    """Return the picked design and a sample of the run's others, each brought within the problem's variables."""
    variables = list(problem.study.variables)
    tables = [pd.DataFrame([start.values]), result.front, result.alternatives]
    return starts_from_table(problem, pd.concat([table[variables] for table in tables if len(table)]))


def starts_from_table(problem: SearchProblem, table: pd.DataFrame) -> Points:
    """Return the table's first design, and as many more at even steps as the budget can spare."""
    stride = 1 + int(len(table) / (STARTS_SHARE * problem.budget))
    return problem.space.from_table(table.iloc[::stride])


def as_picked(result: Result, problem: SearchProblem, design: Points, name: str) -> Picked:
    """Compute every output of the one design that a search has found, and return it under this name."""
    row = to_frame(problem.compute_fully(design)).to_dict("records")[0]
    return Picked.of(result, "searched", to_json_types(row | {"design": name}))


# From conditions to a study.


def with_conditions(study: Study, conditions: Sequence[Requirement], run: str) -> Study:
    """Return the study with the conditions built in, ready to be searched.

    A condition on a variable narrows that variable, and a condition on anything else that varies becomes a limit.
    """
    for condition in conditions:
        study = _with_condition(study, condition, run)
    return with_measured_cost(with_targets(study))


def _with_condition(study: Study, condition: Requirement, run: str) -> Study:
    """Return the study with one condition built in. It raises `NoDesign` if that leaves an input no value."""
    name = condition.name
    variable = study.variables.get(name)
    none_in_range = f"{run}: no design in the study's ranges meets {quoted(condition.text)}."

    if isinstance(variable, tuple):
        options = tuple(option for option in variable if condition.test(option, condition.value))
        if not options:
            raise NoDesign(none_in_range)
        return replace(study, variables={**study.variables, name: options})

    if name in study.fixed:
        if not condition.test(study.fixed[name], condition.value):
            raise NoDesign(none_in_range)
        return study

    if condition.test is operator.ne:
        place = f"{run}, --where {quoted(condition.text)}"
        raise InputError(f"{place}: a search takes != only for a list of options. Use < or >.")
    low, high = _allowed_interval(condition)

    if isinstance(variable, Range):
        low = max(low, variable.min)
        high = min(high, variable.max)
        if study.model.quantities[name].integer:
            low = math.ceil(low)
            high = math.floor(high)
        if low > high:
            raise NoDesign(none_in_range)
        return replace(study, variables={**study.variables, name: replace(variable, min=low, max=high)})

    if math.isfinite(low):
        study = _with_limit(study, name, "min", low)
    if math.isfinite(high):
        study = _with_limit(study, name, "max", high)
    return study


def _allowed_interval(condition: Requirement) -> tuple[float, float]:
    """Return the lowest and the highest number that meet a condition with any sign but "!=". One may be infinite."""
    value = float(condition.value)
    intervals = {
        operator.lt: (-math.inf, math.nextafter(value, -math.inf)),
        operator.le: (-math.inf, value),
        operator.eq: (value, value),
        operator.ge: (value, math.inf),
        operator.gt: (math.nextafter(value, math.inf), math.inf),
    }
    return intervals[condition.test]


def _with_limit(study: Study, name: str, side: str, bound: float) -> Study:
    """Return the study with a further limit, unless it has a tighter one on that side of the quantity already."""
    existing = next((limit for limit in study.limits if limit.name == name and limit.side == side), None)
    if existing and existing.excess(bound) > 0:
        return study

    probability = getattr(study.model.quantities[name], "probability", False)  # an input has no such attribute
    if study.scatter and name not in study.reliability_quantities:
        # A condition is on the figure that a design shows, as it is for a row of the front, and not on its scatter.
        # So it is a nominal limit, beside which any limit of the study's own stays.
        limits = [*study.limits, Limit(name, side, bound, probability=probability, is_nominal=True)]
    elif existing:
        limits = [replace(existing, bound=bound) if limit is existing else limit for limit in study.limits]
    else:
        limits = [*study.limits, Limit(name, side, bound, probability=probability)]
    return replace(study, limits=tuple(limits))
