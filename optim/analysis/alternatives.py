"""The best designs of the options that are not on the front: the rows of `alternatives.csv`."""

from typing import Any

import numpy as np
import pandas as pd

from optim.analysis.findings import explained
from optim.analysis.record import Alternative
from optim.analysis.result import Result, design_ids, front_columns, plain
from optim.evaluation.frames import to_frame
from optim.search import fronts
from optim.search.archive import best_with_option
from optim.search.designs import Designs, Points, row_keys
from optim.search.outcome import Outcome
from optim.search.problem import StudyProblem

MOST_EACH = 5  # designs for an option


def of_losing_options(
    problem: StudyProblem, outcome: Outcome, result: Result
) -> tuple[pd.DataFrame, dict[str, Alternative]]:
    """The table, and by ID what `run.json` says of each row: the options that it stands for, and why it is infeasible.

    A design that is among the best of several options is listed once.
    """
    points: dict[bytes, Points] = {}
    stands_for: dict[bytes, list[list[Any]]] = {}
    for option, designs in _best_of_each(problem, outcome, result.choices):
        for row in range(len(designs)):
            key = designs.codes[row].tobytes() + problem.space.snapped(designs.unit[[row]]).tobytes()
            points[key] = designs.points.take([row])
            stands_for.setdefault(key, []).append(option)

    columns = front_columns(result.run)
    if not points:
        return pd.DataFrame(columns=[*result.front, "feasible", "violated"]).astype({"feasible": bool}), {}
    table = to_frame(problem.compute_fully(Points.joined(list(points.values()))))
    table["design"] = design_ids("A", len(table), taken=problem.study.baselines)
    if "warnings" in result.front or (problem.study.model.warnings and table.warnings.str.len().any()):
        columns.append("warnings")
    about = {
        row["design"]: Alternative(stands_for=plain(options), why=row["why"])
        for row, options in zip(explained(problem.study, table), stands_for.values(), strict=True)
    }
    return table[[*columns, "feasible", "violated"]], about


def _best_of_each(problem: StudyProblem, outcome: Outcome, choices: pd.DataFrame) -> list[tuple[list[Any], Designs]]:
    """For each losing option, as [choice, option]: its own small front, or else its least infeasible design."""
    if choices.empty:
        return []
    contenders = outcome.contenders
    used = problem.space.used_choices(contenders.codes)
    closest = outcome.leaders[:: problem.n_obj]
    choice_numbers, codes = problem.space.every_option()
    found = []
    for place in np.flatnonzero(~choices.on_front.to_numpy()):
        option = [choices.choice.iloc[place], choices.option.iloc[place]]
        if closest.feasible[place]:
            own = contenders[best_with_option(contenders, used, choice_numbers[place], codes[place])]
            own = own[fronts.thin(own.objectives, row_keys(own.codes), MOST_EACH)]
            found.append((option, own[np.lexsort(own.objectives.T[::-1])]))
        elif np.isfinite(closest.violation[place]):
            found.append((option, closest[[place]]))
    return found
