"""Works out what a report says of each option of each choice, and of each method's best design."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from optim.analysis.details import MOST_ALTERNATIVES
from optim.analysis.result import Result, to_json_types
from optim.study.checked import Objective

TIE_TOLERANCE = 1e-3  # an option within this share of the front's best value counts as level with it


class OptionBest(NamedTuple):
    """The best value of one objective among the feasible designs that have one option."""

    value: float | None  # in SI; None if the option has no feasible design
    gap: float  # that value minus the best of the whole front, or 0 if the two are level


def option_rows(result: Result) -> dict[str, list[dict[str, Any]]]:
    """Return the rows of `choices.csv` by choice, with the options that have most designs on the front first.

    Each row gains two keys. "alternatives" has the IDs of the option's alternatives, and "best" has an `OptionBest`
    for each objective.
    """
    alternatives = result.alternative_rows[:MOST_ALTERNATIVES]
    best_scores = result.scores().min(axis=0) if len(result.front) else [0.0] * len(result.objectives)

    rows_by_choice: dict[str, list[dict[str, Any]]] = {}
    for row in to_json_types(result.choices.to_dict("records")):
        choice_and_option = [row["choice"], row["option"]]
        row["alternatives"] = [design["design"] for design in alternatives if choice_and_option in design["stands_for"]]
        row["best"] = _best_values(row, result.objectives, list(best_scores))
        rows_by_choice.setdefault(row["choice"], []).append(row)

    for rows in rows_by_choice.values():
        rows.sort(key=lambda row: (-row["front_designs"], not row["feasible"]))
    return rows_by_choice


def _best_values(
    row: dict[str, Any], objectives: Sequence[Objective], best_scores: Sequence[float]
) -> list[OptionBest]:
    """Return an option's best value of each objective. A score is a value times the sign that makes lower better."""
    best_values = []
    for objective, best_score in zip(objectives, best_scores, strict=True):
        value = row[f"best_{objective.name}"]
        shortfall = 0 if value is None else objective.sign * value - best_score
        is_behind = shortfall > TIE_TOLERANCE * abs(best_score)
        best_values.append(OptionBest(value, gap=objective.sign * shortfall if is_behind else 0))
    return best_values


def warnings_of_each_method(result: Result) -> list[dict[str, str]]:
    """Return the warnings of each method's best design, in the order of the rows of `result.run.rivals`.

    Each dictionary has the meaning of each warning by its name. The list is empty if the run compares no methods.
    """
    methods = result.run.rivals
    if not methods:
        return []

    best_first = result.table.iloc[result.scores()[:, 0].argsort()]  # by the first objective
    alternatives = {row["design"]: row for row in result.alternative_rows}

    warnings = []
    for row in methods.rows:
        on_front = best_first[best_first[methods.choice] == row[methods.choice]]
        design = on_front.iloc[0] if len(on_front) else alternatives.get(row.get("alternative", ""), {})
        warnings.append(result.warnings_of(design))
    return warnings
