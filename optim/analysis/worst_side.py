"""Which column of a run answers `--where`, `--min` or `--max`, where its study has several conditions."""

import operator
import warnings
from typing import Any

from optim.analysis.result import Result
from optim.errors import quoted
from optim.study.checked import RELIABILITY, Requirement
from optim.study.sides import SUPERLATIVES

WORST_FOR_TEST: dict[Any, str] = {operator.lt: "high", operator.le: "high", operator.gt: "low", operator.ge: "low"}


def on_worst_side(result: Result, run: str, condition: Requirement) -> Requirement:
    """The same `--where`, on the column that has the extreme by which it is to be judged."""
    if condition.test not in WORST_FOR_TEST:
        return condition
    place = f"{run}, --where {quoted(condition.text)}"
    return condition._replace(name=worst_column(result, condition.name, WORST_FOR_TEST[condition.test], place))


def _other_value_shown(result: Result, name: str, worst: str) -> str:
    """In words, what a column has in place of this extreme; or nothing, if it has that or needs none."""
    declared = result.quantities[name]
    if declared.is_input or name == RELIABILITY or declared.worst == worst:
        return ""
    if declared.worst:
        return f"the {SUPERLATIVES[declared.worst]} {name}"
    formulas = result.study.get("formulas", {})
    # A model that sizes for all its conditions at once declares few extremes, and has no value in each condition.
    has_each = all(output.worst for output in result.run.model.outputs if output.name not in formulas)
    return f"{name} of the other outputs' extremes" if has_each else ""


def worst_column(result: Result, name: str, worst: str, place: str) -> str:
    """The column with this extreme of a quantity over the study's conditions. If the run has none, it warns."""
    if other := result.extreme_of(name, worst):
        return other
    if len(result.study.get("conditions", ())) > 1 and (shown := _other_value_shown(result, name, worst)):
        warnings.warn(
            f"{place}: the run has only {shown} over its conditions. "
            f"To judge the {SUPERLATIVES[worst]}, put this limit or objective in the study, and run it again.",
            stacklevel=1,
        )
    return name
