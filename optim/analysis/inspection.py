"""A closer look at some of a run's designs: a slower solver's verdict, and one design's detail."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from models.base.declaration import Curve, Value
from optim.analysis.record import SolverRecheck
from optim.analysis.result import Result
from optim.errors import InputError
from optim.evaluation.batch import Computer, compute
from optim.evaluation.extremes import checked_extremes
from optim.evaluation.outcome import Evaluation
from optim.study.arrays import design_columns, encode
from optim.study.checked import Study
from optim.wording import number

SAMPLED = 20


def recompute(study: Study, rows: pd.DataFrame, computer: Computer = compute) -> Evaluation:
    return computer(study, {name: encode(study, name, rows[name].tolist()) for name in study.variables}, len(rows))


def variables_by_id(study: Study, table: pd.DataFrame) -> dict[str, Mapping[str, Value]]:
    """The values of the study's variables in each of a table's designs."""
    return {} if table.empty else dict(table.set_index("design")[list(study.variables)].to_dict("index"))


def sample(table: pd.DataFrame, wanted: list[int], count: int) -> pd.DataFrame:
    """The `wanted` rows, and up to `count` more, evenly spaced."""
    return table.iloc[np.union1d(wanted, np.linspace(0, len(table) - 1, min(len(table), count)).astype(int))]


def recheck(study: Study, result: Result) -> SolverRecheck | None:
    """Solves the knee, the extremes and a sample of the rest by the model's slower method, if it has one."""
    check = study.model.check
    if check is None:
        return None
    extremes = [*result.highlights().values(), *result.scores().argmax(axis=0)]
    rows = sample(result.front, extremes, SAMPLED if (study.seconds_per_design or 0) < 0.015 else SAMPLED // 4)
    evaluation = recompute(study, rows)
    reference = checked_extremes(study, check.function(evaluation.with_outputs()))
    misses = pd.DataFrame({name: values - evaluation.values[name] for name, values in reference.items()}).abs()
    if check.unit == "%":
        misses *= 100 / pd.DataFrame(reference).abs()
    misses = misses.set_axis(rows.design).dropna(how="all").fillna(np.inf)
    if misses.empty:
        return None
    design, quantity = misses.stack().idxmax()
    worst = float(misses.loc[design, quantity])
    passed = worst <= check.tolerance
    summary = (
        f"Checked {check.meaning} on {len(misses)} design{'s' * (len(misses) > 1)}: "
        f"the worst miss is {number(worst, 2)} {check.unit}, in {quantity} of {design}."
    )
    if not passed:
        summary = f"Warning: {summary} That is above {check.tolerance:g} {check.unit}: confirm with optim simulate."
    return SolverRecheck(
        designs=list(misses.index),
        worst_miss=worst,
        unit=check.unit,
        tolerance=check.tolerance,
        design=design,
        quantity=quantity,
        passed=passed,
        summary=summary,
    )


def detail(study: Study, design: Mapping[str, Value]) -> list[Curve]:
    if study.model.detail is None:
        raise InputError(f'{study.file}: the model "{study.model.name}" has no detail to simulate. Use optim evaluate.')
    evaluation = compute(study, design_columns(study, design), 1)
    if not all(np.isfinite(values).all() for values in evaluation.values.values()):
        causes = ", ".join(name for name, mask in evaluation.failures.items() if mask.any())
        raise InputError(f"{study.file}: the model cannot solve this design ({causes}).")
    return study.model.detail(evaluation.with_outputs())


def detail_table(curves: list[Curve]) -> pd.DataFrame:
    """A column for each curve. One that is shorter than the others ends in blanks."""
    return pd.DataFrame({curve.name: pd.Series(curve.values) for curve in curves})
