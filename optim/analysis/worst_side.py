"""Finds the column of a run that answers `--where`, `--min` or `--max`, if its study has several flight conditions.

A column then has a quantity's lowest or its highest value over those conditions. An upper bound must be judged by the
highest, and a lower bound by the lowest. A run has both only if its study needed both: see `optim/study/sides.py`.
"""

import operator
import warnings
from typing import Any

from optim.analysis.result import Result
from optim.errors import quoted
from optim.study.checked import RELIABILITY, Requirement
from optim.study.sides import SUPERLATIVES

# The extreme by which each inequality is judged.
WORST_FOR_TEST: dict[Any, str] = {operator.lt: "high", operator.le: "high", operator.gt: "low", operator.ge: "low"}


def on_worst_side(result: Result, run: str, condition: Requirement) -> Requirement:
    """Return a condition of `--where`, moved to the column that has the extreme by which it is to be judged."""
    if condition.test not in WORST_FOR_TEST:
        return condition
    place = f"{run}, --where {quoted(condition.text)}"
    column = worst_column(result, condition.name, WORST_FOR_TEST[condition.test], place)
    return condition._replace(name=column)


def worst_column(result: Result, name: str, worst: str, place: str) -> str:
    """Return the column that has a quantity's "low" or "high" extreme, as `worst` says, over the flight conditions.

    If the run has no such column, it warns and returns the quantity's own. `place` says where the user asked.
    """
    if further_column := result.extreme_of(name, worst):
        return further_column

    has_several_conditions = len(result.study.get("conditions", ())) > 1
    shown_instead = _shown_instead(result, name, worst) if has_several_conditions else ""
    if shown_instead:
        warnings.warn(
            f"{place}: the run has only {shown_instead} over its conditions. "
            f"To judge the {SUPERLATIVES[worst]}, put this limit or objective in the study, and run it again.",
            stacklevel=1,
        )
    return name


def _shown_instead(result: Result, name: str, worst: str) -> str:
    """Return in words what a column has in place of this extreme, or "" if it has that extreme or needs none."""
    declared = result.quantities[name]
    if declared.is_input or name == RELIABILITY or declared.worst == worst:
        return ""
    if declared.worst:
        return f"the {SUPERLATIVES[declared.worst]} {name}"

    # The output declares no extreme. If the model solves each condition apart, all its own outputs declare one, so this
    # is a formula that was worked out from their extremes. If the model sizes for all conditions at once, the output
    # has just one value, and needs no extreme.
    formulas = result.study.get("formulas", {})
    model_outputs = [output for output in result.run.model.outputs if output.name not in formulas]
    solves_each_condition = all(output.worst for output in model_outputs)
    return f"{name} of the other outputs' extremes" if solves_each_condition else ""
