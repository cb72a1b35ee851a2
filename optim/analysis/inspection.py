"""A closer look at some of a run's designs: a slower solver's verdict, and one design's detail."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Curve, Value, take
from models.base.drawing import View
from models.base.glossary import built_in
from optim.analysis.doubts import DEAREST, doubts
from optim.analysis.drawings import pooled
from optim.analysis.result import Result
from optim.errors import InputError
from optim.evaluation.batch import Computer, compute
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import complete, design_columns, encode
from optim.study.checked import USUAL_COST, Study
from optim.wording import number

SAMPLED = 20
MOST_EFFECTS = 4
DRAWING_SECONDS = 6
SENSITIVITY_SECONDS = 8  # a slow model gets them for some of its front only


def recompute(study: Study, rows: pd.DataFrame, computer: Computer = compute) -> Evaluation:
    return computer(study, {name: encode(study, name, rows[name].tolist()) for name in study.variables}, len(rows))


def sample(table: pd.DataFrame, wanted: list[int], count: int) -> pd.DataFrame:
    """The `wanted` rows, and up to `count` more, evenly spaced."""
    return table.iloc[np.union1d(wanted, np.linspace(0, len(table) - 1, min(len(table), count)).astype(int))]


def recheck(study: Study, result: Result) -> dict[str, Any] | None:
    """Solves the knee, the extremes and a sample of the rest by the model's slower method, if it has one."""
    check = study.model.check
    if check is None:
        return None
    extremes = [*result.highlights().values(), *result.scores().argmax(axis=0)]
    rows = sample(result.front, extremes, SAMPLED if (study.seconds_per_design or 0) < 0.015 else SAMPLED // 4)
    evaluation = recompute(study, rows)
    reference = check.function(evaluation.with_outputs())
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
    return {
        "designs": list(misses.index),
        "worst_miss": worst,
        "unit": check.unit,
        "tolerance": check.tolerance,
        "design": design,
        "quantity": quantity,
        "passed": passed,
        "summary": summary,
    }


def detail(study: Study, design: Mapping[str, Value]) -> list[Curve]:
    if study.model.detail is None:
        raise InputError(f'{study.file}: the model "{study.model.name}" has no detail to simulate. Use optim evaluate.')
    evaluation = compute(study, design_columns(study, design), 1)
    if not all(np.isfinite(values).all() for values in evaluation.values.values()):
        causes = ", ".join(name for name, mask in evaluation.failures.items() if mask.any())
        raise InputError(f"{study.file}: the model cannot solve this design ({causes}).")
    return study.model.detail(evaluation.with_outputs())


def details(study: Study, result: Result, computer: Computer) -> dict[str, Any]:
    """What the report shows of single designs. It is stored, so that a report can be redrawn without the model."""
    found = _sensitivities(study, result, computer)
    found["doubts"] = doubts(study, result)
    if study.model.drawing:
        found["drawings"] = pooled(_drawings(study, result))
    if study.model.governing:
        groups = [(result.front.design, recompute(study, result.front, computer))]
        groups += [([f"baseline {n}"], compute(study, design_columns(study, d), 1)) for n, d in study.baselines.items()]
        found["governing"] = {}
        for ids, evaluation in groups:
            labels = study.model.governing(evaluation.with_outputs())
            found["governing"] |= {key: {name: str(v[i]) for name, v in labels.items()} for i, key in enumerate(ids)}
    if study.model.detail:
        rows = result.front.iloc[sorted(set(result.highlights().values()))].set_index("design")
        designs = rows[list(study.variables)].to_dict("index")
        designs |= {f"baseline {name}": design for name, design in list(study.baselines.items())[:5]}
        found["curves"] = {}
        for name, design in designs.items():
            with suppress(InputError):  # a baseline that the model cannot solve has none
                found["curves"][name] = [_brief(curve) for curve in detail(study, design)]
    return found


def _drawings(study: Study, result: Result) -> Iterator[tuple[str, list[View]]]:
    """The highlights and baselines first, and then an ever denser sample of the front, as far as time allows."""
    assert study.model.drawing
    rows = result.front.set_index("design")[list(study.variables)].to_dict("index")
    ids, affordable = list(rows), int(DRAWING_SECONDS / max(2 * (study.seconds_per_design or 0), 0.002))
    designs = {ids[row]: rows[ids[row]] for row in result.highlights().values()}
    designs |= {f"baseline {name}": design for name, design in list(study.baselines.items())[:5]}
    designs |= {ids[row]: rows[ids[row]] for row in sorted(range(len(ids)), key=lambda n: f"{n:b}"[::-1])[:affordable]}
    # Baselines may set inputs that are otherwise fixed, so each is evaluated alone. The front's rows go as one batch.
    on_front = [name for name in designs if name in rows]
    columns = {name: encode(study, name, [rows[key][name] for key in on_front]) for name in study.variables}
    batch = run_model(study, complete(study, columns, len(on_front)), len(on_front)).with_outputs()
    for name, design in designs.items():
        if name in rows:
            yield name, study.model.drawing(take(batch, [on_front.index(name)]))
        elif not (alone := run_model(study, complete(study, design_columns(study, design), 1), 1)).failed()[0]:
            yield name, study.model.drawing(alone.with_outputs())


def _brief(curve: Curve) -> dict[str, Any]:
    values = [float(f"{round(value, 7):.5g}") for value in curve.values[:: 1 + len(curve.values) // 500]]
    about = {"label": built_in(curve.name, curve.unit), "unit": curve.unit, "panel": curve.panel}
    return {**about, "values": values, "axis": curve.axis, "focus": curve.focus}


def _sensitivities(study: Study, result: Result, computer: Computer) -> dict[str, Any]:
    """For each design and objective, the inputs whose small step changes it most."""
    if study.on_reliability.isdisjoint(goal.name for goal in study.objectives):
        study = replace(study, limits=(), reliability_method="skipped")
    items = [item for item in study.model.inputs if item.numeric and not item.follows and item.seconds < DEAREST]
    affordable = max(1, int(SENSITIVITY_SECONDS / (study.seconds_per_design or USUAL_COST) / max(1, len(items))))
    table = sample(result.table, list(result.highlights().values()), affordable)
    base = recompute(study, table, computer)
    columns = {name: base.values[name] for name in study.variables}
    signs = np.array([objective.sign for objective in study.objectives])
    steps, changes = [], [np.zeros((len(table), len(signs)))]
    for item in items:
        value = base.values[item.name]
        step, text = (1, "+1") if item.integer else (2, "+2 K") if item.unit == "°C" else (0.05 * np.abs(value), "+5 %")
        way = np.where(value + step <= item.high, 1, -1)  # at the top of its range, step down and mirror the change
        moved = computer(study, {**columns, item.name: np.maximum(value + way * step, item.low)}, len(table))
        change = (moved.objectives() - base.objectives()) * signs * way[:, None]
        steps.append((item.name, text))
        changes.append(np.where(moved.failed()[:, None], 0, change))
    effects = np.stack(changes, axis=2)
    ranked = np.argsort(-np.abs(effects), axis=2, kind="stable")[:, :, :MOST_EFFECTS]
    return {
        "steps": steps,
        "sensitivities": {
            design: [
                [(k - 1, float(f"{row[k]:.3g}")) for k in order if row[k]]
                for row, order in zip(rows, orders, strict=True)
            ]
            for design, rows, orders in zip(table.design, effects.tolist(), ranked.tolist(), strict=True)
        },
    }
