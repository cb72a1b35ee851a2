"""Puts designs into words: why one is infeasible, and how each method's best design fares against the front."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Value
from optim.analysis.record import MethodComparison, Row
from optim.analysis.result import Result, to_json_types
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import NOT_FINITE
from optim.search.designs import Designs
from optim.search.outcome import Outcome
from optim.search.problem import StudyProblem
from optim.study.checked import Limit, Study
from optim.wording import number, number_beside_bound


def failure_meanings(study: Study) -> dict[str, str]:
    """Return the meaning of each failure that the column `violated` can name.

    These are the model's own failures, its rules between inputs, and a result that is not finite.
    """
    rules = {rule.name: f"{rule.name} {rule.message}" for rule in study.model.rules}
    return {**study.model.failures, **rules, NOT_FINITE: "the model gives no finite result"}


def rows_with_reasons(study: Study, table: pd.DataFrame) -> list[Row]:
    """Return the rows of an evaluated table, each with the reasons for which it is infeasible as a list under "why"."""
    meanings = {item.name: f"the formula puts {item.name} outside its range" for item in study.tied_inputs}
    meanings |= failure_meanings(study)
    return [{**row, "why": _reasons_infeasible(row, study.limits, meanings)} for row in table.to_dict("records")]


def _reasons_infeasible(row: Mapping[str, Any], limits: Iterable[Limit], meanings: Mapping[str, str]) -> list[str]:
    """Return a phrase for each failure of an evaluated design, and for each limit that it misses."""
    failures = [meanings[name] for name in row["violated"].split() if name in meanings]
    missed = [limit for limit in limits if limit.excess_in(row) > 0]
    # A poor reliability follows from any other miss, so it is named only if there is none.
    causes = [limit for limit in missed if not limit.probability] or missed
    return failures + [describe_miss(row, limit) for limit in causes]


def describe_miss(row: Mapping[str, Any], limit: Limit) -> str:
    """Return a phrase that sets a design's value against the limit that it misses.

    >>> describe_miss({"load": 0.97}, Limit("load", "max", 0.95))
    'load is 0.97, above 0.95'
    """
    side = "above" if limit.side == "max" else "below"
    return f"{limit.name} is {number_beside_bound(row[limit.name], limit.bound)}, {side} {number(limit.bound, 10)}"


def options_of(study: Study) -> list[tuple[str, Value]]:
    """Return a pair of a choice's name and an option, for each option of each choice in turn."""
    pairs = []
    for name, variable in study.variables.items():
        if isinstance(variable, tuple):
            pairs += [(name, option) for option in variable]
    return pairs


def leader_of_each_option(problem: StudyProblem, outcome: Outcome) -> Designs:
    """Return each option's best design in the first objective, or its closest one, in the order of `options_of`.

    The violation is infinite for an option that the search never tried.
    """
    # The leaders have a row for each option, and within that for each objective.
    return outcome.leaders[:: problem.n_obj]


class MethodStanding(NamedTuple):
    """How the best design of one method fares against the front."""

    verdict: str  # in words
    beaten_by: str = ""  # a method with a design on the front that is at least as good in every objective


def compare_methods(problem: StudyProblem, outcome: Outcome, result: Result) -> MethodComparison | None:
    """Return each method's best design in the first objective, or its closest design, and how it fares.

    It is None unless the model declares a choice between methods, and the search has tried that choice. The model's
    `rivals` is the name of that choice, followed by the outputs on which the methods are compared.
    """
    study = problem.study
    if not study.model.rivals:
        return None
    choice, *compared_outputs = study.model.rivals

    method_rows = [row for row, (name, _) in enumerate(options_of(study)) if name == choice]
    leaders = leader_of_each_option(problem, outcome)[np.array(method_rows, dtype=np.intp)]
    leaders = leaders[np.isfinite(leaders.violation)]
    if not len(leaders):
        return None

    objective_names = [objective.name for objective in study.objectives]
    columns = list(dict.fromkeys([*compared_outputs, *objective_names]))
    rows = []
    for design in rows_with_reasons(study, to_frame(problem.compute_fully(leaders.points))):
        standing = _standing(result, choice, design)
        row = {name: design[name] for name in (choice, *columns, "feasible")}
        row["verdict"] = standing.verdict
        row["beaten_by"] = standing.beaten_by
        row["alternative"] = _first_alternative_for(result, choice, design[choice])
        rows.append(row)
    return MethodComparison(choice=choice, columns=columns, rows=to_json_types(rows))


def _standing(result: Result, choice: str, design: Row) -> MethodStanding:
    """Judge a method by its best `design`. `choice` is the input that names the method."""
    if not design["feasible"] or not len(result.front):
        return MethodStanding("; ".join(design["why"]))

    front = result.table
    method = design[choice]
    if method == front[choice].iloc[result.suggested]:
        return MethodStanding("suggested")
    if method in set(front[choice]):
        return MethodStanding("on the front")

    objectives = result.objectives
    design_scores = [objective.sign * design[objective.name] for objective in objectives]
    dominating = front[(result.scores() <= design_scores).all(axis=1)]
    if dominating.empty:
        return MethodStanding("beaten")

    winner = dominating.iloc[0]
    names = [objective.name for objective in objectives]
    gaps = [f"{name} is {number(design[name])} against {number(winner[name])}" for name in names]
    return MethodStanding(f"beaten by {winner[choice]}: {'; '.join(gaps)}", beaten_by=winner[choice])


def _first_alternative_for(result: Result, choice: str, option: Value) -> str:
    """Return the ID of the first alternative that stands for an option, or "" if none does."""
    for alternative in result.alternative_rows:
        if [choice, option] in alternative["stands_for"]:
            return str(alternative["design"])
    return ""
