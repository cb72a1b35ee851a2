"""Takes a closer look at some of a run's designs.

It computes rows of a table again, checks them against the model's reference solver, and gives one design's curves.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from models.base.declaration import Check, Curve, Value
from optim.analysis.record import SolverRecheck
from optim.analysis.result import Result
from optim.errors import InputError
from optim.evaluation.batch import Computer, compute
from optim.evaluation.extremes import checked_extremes
from optim.evaluation.outcome import Evaluation
from optim.study.arrays import design_columns, encode
from optim.study.checked import Study
from optim.wording import number

# The evenly spaced rows of the front that the reference solver checks, beside the knee and the extremes.
CHECKED_ROWS = 20
CHECKED_ROWS_IF_SLOW = 5
SLOW_DESIGN_SECONDS = 0.015  # a model with this declared cost or more is slow


def variable_columns(study: Study, rows: pd.DataFrame) -> dict[str, np.ndarray]:
    """Return the study's variables in a table of designs, as the arrays that an evaluation takes."""
    return {name: encode(study, name, rows[name].tolist()) for name in study.variables}


def recompute(study: Study, rows: pd.DataFrame, computer: Computer = compute) -> Evaluation:
    """Evaluate the designs of a table again, from their variables alone."""
    return computer(study, variable_columns(study, rows), len(rows))


def variables_by_id(study: Study, table: pd.DataFrame) -> dict[str, Mapping[str, Value]]:
    """Return the values of the study's variables in each of a table's designs, by the design's ID."""
    if table.empty:
        return {}
    variables = table.set_index("design")[list(study.variables)]
    return dict(variables.to_dict("index"))


def spaced_rows(table: pd.DataFrame, count: int, including: list[int]) -> pd.DataFrame:
    """Return up to `count` evenly spaced rows of a table, and those at the positions `including`, in table order."""
    spaced = np.linspace(0, len(table) - 1, min(len(table), count)).astype(int)
    return table.iloc[np.union1d(including, spaced)]


def check_with_reference_solver(study: Study, result: Result) -> SolverRecheck | None:
    """Solve the knee, the extremes and a sample of the rest of the front with the model's reference solver.

    The extremes are the best and the worst design in each objective. The reference solver is the model's `check`: a
    slower and more accurate way to compute some of its quantities.

    The result is None if the model has no such solver, or if that has nothing to check in these designs.
    """
    check = study.model.check
    if check is None:
        return None

    worst_in_each_objective = result.scores().argmax(axis=0)
    extremes = [*result.highlights().values(), *worst_in_each_objective]
    is_quick = (study.seconds_per_design or 0) < SLOW_DESIGN_SECONDS
    rows = spaced_rows(result.front, CHECKED_ROWS if is_quick else CHECKED_ROWS_IF_SLOW, including=extremes)
    misses = _misses(study, check, rows)
    if misses.empty:
        return None

    design, quantity = misses.stack().idxmax()
    worst_miss = float(misses.loc[design, quantity])
    passed = worst_miss <= check.tolerance
    noun = "designs" if len(misses) > 1 else "design"
    summary = (
        f"Checked {check.meaning} on {len(misses)} {noun}: "
        f"the worst miss is {number(worst_miss, 2)} {check.unit}, in {quantity} of {design}."
    )
    if not passed:
        summary = f"Warning: {summary} That is above {check.tolerance:g} {check.unit}: confirm with optim simulate."
    return SolverRecheck(
        designs=list(misses.index),
        worst_miss=worst_miss,
        unit=check.unit,
        tolerance=check.tolerance,
        design=design,
        quantity=quantity,
        passed=passed,
        summary=summary,
    )


def _misses(study: Study, check: Check, rows: pd.DataFrame) -> pd.DataFrame:
    """Return how far the model is from its reference solver, in the check's unit, by design's ID and by quantity.

    A design in which the solver has nothing to check is left out. One that has only some of the quantities misses the
    others by infinity.
    """
    evaluation = recompute(study, rows)
    reference = checked_extremes(study, check.function(evaluation.model_values()))
    differences = {name: values - evaluation.values[name] for name, values in reference.items()}
    misses = pd.DataFrame(differences).abs()
    if check.unit == "%":
        misses *= 100 / pd.DataFrame(reference).abs()
    return misses.set_axis(rows.design).dropna(how="all").fillna(np.inf)


def detail_curves(study: Study, design: Mapping[str, Value]) -> list[Curve]:
    """Return the curves that resolve one design in time or along its surface, which `optim simulate` shows."""
    if study.model.detail is None:
        raise InputError(f'{study.file}: the model "{study.model.name}" has no detail to simulate. Use optim evaluate.')
    evaluation = compute(study, design_columns(study, design), 1)
    require_solved(evaluation)
    return study.model.detail(evaluation.model_values())


def require_solved(evaluation: Evaluation) -> None:
    """Refuse the evaluation of one design if any of its values is not finite, and name the failures that it has."""
    if not all(np.isfinite(values).all() for values in evaluation.values.values()):
        raise InputError(f"{evaluation.study.file}: the model cannot solve this design ({failure_names(evaluation)}).")


def failure_names(evaluation: Evaluation) -> str:
    """Return the names of the ways in which the model fails on one evaluated design, joined with commas."""
    return ", ".join(name for name, has_failed in evaluation.failures.items() if has_failed.any())


def detail_table(curves: list[Curve]) -> pd.DataFrame:
    """Return a table with a column for each curve. A curve that is shorter than the others ends in blanks."""
    return pd.DataFrame({curve.name: pd.Series(curve.values) for curve in curves})
