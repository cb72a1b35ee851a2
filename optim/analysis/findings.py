"""Designs in words: why one is infeasible, and how each method's best design fares against the front."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from optim.analysis.record import Rivals
from optim.analysis.result import Result, plain
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import NOT_FINITE
from optim.search.outcome import Outcome
from optim.search.problem import StudyProblem
from optim.study.checked import Limit, Study
from optim.wording import against, number


def failure_meanings(study: Study) -> dict[str, str]:
    """What each failure under `violated` means: the model's own, its rules, and a result that is not finite."""
    rules = {rule.name: f"{rule.name} {rule.message}" for rule in study.model.rules}
    return {**study.model.failures, **rules, NOT_FINITE: "the model gives no finite result"}


def explained(study: Study, table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of an evaluated table, each with `why` it is infeasible."""
    failures = {item.name: f"the formula puts {item.name} outside its range" for item in study.tied}
    failures |= failure_meanings(study)
    return [{**row, "why": breaches(row, study.limits, failures)} for row in table.to_dict("records")]


def rivals(problem: StudyProblem, outcome: Outcome, result: Result) -> Rivals | None:
    """The best design of each method in the first objective, or its least infeasible one, and how it fares."""
    study, goals = problem.study, problem.n_obj
    choice, *figures = study.model.rivals or [""]
    options = [name for name, v in study.variables.items() if isinstance(v, tuple) for _ in v]
    leaders = outcome.leaders[::goals][: len(options)][np.array(options, dtype=str) == choice]
    if not len(leaders := leaders[np.isfinite(leaders.violation)]):
        return None
    rows, names = explained(study, to_frame(problem.compute_fully(leaders.points))), [o.name for o in study.objectives]
    for row in rows:
        judged = row["feasible"] and len(result.front)
        row["verdict"], row["beaten_by"] = _standing(result, choice, row) if judged else ("; ".join(row["why"]), "")
    columns = list(dict.fromkeys([*figures, *names]))
    for row in rows:
        standing_for_it = (each for each in result.alternative_rows if [choice, row[choice]] in each["stands_for"])
        row["alternative"] = next((each["design"] for each in standing_for_it), "")
    kept = (choice, *columns, "feasible", "verdict", "beaten_by", "alternative")
    rows = [{name: row[name] for name in kept} for row in rows]
    return Rivals(choice=choice, columns=columns, rows=plain(rows))


def _standing(result: Result, choice: str, row: Mapping[str, Any]) -> tuple[str, str]:
    """A feasible design's verdict, and the method that beats it, if one does."""
    front, goals = result.table, result.objectives
    if row[choice] in set(front[choice]):
        return "suggested" if front[choice].iloc[result.suggested] == row[choice] else "on the front", ""
    better = front[(result.scores() <= [goal.sign * row[goal.name] for goal in goals]).all(axis=1)]
    if better.empty:
        return "beaten", ""
    best = better.iloc[0]
    gaps = [f"{goal.name} is {number(row[goal.name])} against {number(best[goal.name])}" for goal in goals]
    return f"beaten by {best[choice]}: {'; '.join(gaps)}", best[choice]


def breaches(row: Mapping[str, Any], limits: Iterable[Limit], failures: Mapping[str, str]) -> list[str]:
    """Why an evaluated design is infeasible: one phrase for each cause."""
    failed = [failures[name] for name in row["violated"].split() if name in failures]
    missed = [limit for limit in limits if limit.excess_in(row) > 0]
    missed = [limit for limit in missed if not limit.probability] or missed  # a poor reliability follows from the rest
    return failed + [breach(row, limit) for limit in missed]


def breach(row: Mapping[str, Any], limit: Limit) -> str:
    side = "above" if limit.side == "max" else "below"
    return f"{limit.name} is {against(row[limit.name], limit.bound)}, {side} {number(limit.bound, 10)}"
