"""Lists the best designs of the options that are not on the front. These are the rows of `alternatives.csv`."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Value
from optim.analysis.findings import leader_of_each_option, rows_with_reasons
from optim.analysis.record import Alternative
from optim.analysis.result import Result, design_ids, front_columns, to_json_types
from optim.evaluation.frames import to_frame
from optim.search import fronts
from optim.search.archive import best_with_option
from optim.search.designs import Designs, Points, row_keys
from optim.search.outcome import Outcome
from optim.search.problem import StudyProblem

MOST_DESIGNS_PER_OPTION = 5


class LosingOption(NamedTuple):
    """An option that is not on the front, with the designs that are to stand for it."""

    choice: str
    option: Value
    designs: Designs


def alternatives_table(
    problem: StudyProblem, outcome: Outcome, result: Result
) -> tuple[pd.DataFrame, dict[str, Alternative]]:
    """Return the table of `alternatives.csv` and, by ID, what `run.json` says of each of its rows.

    That entry has the options that a row stands for, and why it is infeasible. A design that is among the best of
    several options is listed once.
    """
    study = problem.study

    # A design's key is the bytes of its variables, which are the same under each option that it stands for.
    points: dict[bytes, Points] = {}
    stands_for: dict[bytes, list[tuple[str, Value]]] = {}
    for choice, option, designs in _losing_options(problem, outcome, result.choices):
        for row in range(len(designs)):
            key = designs.codes[row].tobytes() + problem.space.snapped(designs.unit[[row]]).tobytes()
            points[key] = designs.points.take([row])
            stands_for.setdefault(key, []).append((choice, option))
    if not points:
        empty = pd.DataFrame(columns=[*result.front, "feasible", "violated"])
        return empty.astype({"feasible": bool}), {}

    table = to_frame(problem.compute_fully(Points.joined(list(points.values()))))
    table["design"] = design_ids("A", len(table), taken=study.baselines)
    records = {}
    for design, options in zip(rows_with_reasons(study, table), stands_for.values(), strict=True):
        records[design["design"]] = Alternative(stands_for=to_json_types(options), why=design["why"])

    columns = front_columns(result.run)
    has_warnings = study.model.warnings and table.warnings.str.len().any()
    if has_warnings or "warnings" in result.front:
        columns.append("warnings")
    return table[[*columns, "feasible", "violated"]], records


def _losing_options(problem: StudyProblem, outcome: Outcome, choices: pd.DataFrame) -> list[LosingOption]:
    """Return each option that is not on the front, with a small front of its own or else its closest design.

    `choices` is the table of `choices.csv`. An option that the search never tried is left out.
    """
    if choices.empty:
        return []
    contenders = outcome.contenders  # feasible designs, among which are the best that were found with each option
    uses_choice = problem.space.used_choices(contenders.codes)
    leaders = leader_of_each_option(problem, outcome)
    choice_numbers, option_codes = problem.space.every_option()

    losing = []
    for place in np.flatnonzero(~choices.on_front.to_numpy()):
        if leaders.feasible[place]:
            rows = best_with_option(contenders, uses_choice, choice_numbers[place], option_codes[place])
            designs = _few_in_order(contenders[rows])
        elif np.isfinite(leaders.violation[place]):
            designs = leaders[[place]]
        else:
            continue
        losing.append(LosingOption(choices.choice.iloc[place], choices.option.iloc[place], designs))
    return losing


def _few_in_order(front: Designs) -> Designs:
    """Return a few well-spread designs of one option's front, sorted by the first objective and then by the others."""
    few = front[fronts.thin(front.objectives, row_keys(front.codes), MOST_DESIGNS_PER_OPTION)]
    return few[np.lexsort(few.objectives.T[::-1])]  # reversed, since the last key sorts first
