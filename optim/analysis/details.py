"""What the report shows of single designs: `details.json`. With it, a report can be redrawn without the model.

Each part is stored by a design's key, which is its ID or, for a baseline, "baseline" and its name.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Curve, Inputs, Value, take
from models.base.drawing import View
from models.base.glossary import built_in
from models.base.sheets import PARTS
from optim.analysis import sheets
from optim.analysis.doubts import DEAREST, doubts
from optim.analysis.drawings import pooled
from optim.analysis.inspection import detail, recompute, sample, variables_by_id
from optim.analysis.result import Result
from optim.errors import InputError
from optim.evaluation import extremes
from optim.evaluation.batch import Computer, compute
from optim.evaluation.outcome import run_model
from optim.study.arrays import complete, design_columns, encode
from optim.study.checked import USUAL_COST, Study

MOST_EFFECTS = 4
MOST_BASELINES = 5  # that get drawings, sheets and curves
MOST_ALTERNATIVES = 100  # that a report shows
BATCH = 64  # designs
EVALUATIONS_PER_DRAWING = 2  # what a design's drawing costs, with its own evaluation
LEAST_COST = 0.002  # s, to draw a design
# A slow model gets each of these for some of its designs only. They are seconds of declared cost.
DRAWING_SECONDS = 6
SENSITIVITY_SECONDS = 8
SHEET_SECONDS = 0.3  # for each kind of sheet
MOST_SHEET_CHARACTERS = 500_000  # of each kind, so that the page stays small

Given = dict[str, Mapping[str, Value]]  # by key: a design's variables, and any fixed inputs that it changes


class Priority(Enum):
    """Which sheets a design gets."""

    FIRST = auto()  # all of them
    REST = auto()  # those that time allows
    INFEASIBLE = auto()  # its parts list alone, since nobody will build it


class Batch(NamedTuple):
    """Designs that the model has solved."""

    keys: list[str]
    x: Inputs  # their inputs and outputs
    priority: Priority


def baseline_key(name: str) -> str:
    return f"baseline {name}"


def details(study: Study, result: Result, computer: Computer) -> dict[str, Any]:
    model = study.model
    found = _sensitivities(study, result, computer)
    found["doubts"] = doubts(study, result)
    batches = list(_batches(study, result)) if model.drawing or model.sheets else []
    if model.drawing:
        found["drawings"] = pooled(_drawings(study, batches))
    if model.sheets:
        found["sheets"] = _sheets(study, batches)
    if model.governing:
        found["governing"] = _governing(study, result, computer)
    if model.detail:
        found["curves"] = {}
        for key, design in (_highlights(study, result) | _baselines(study) | _rivals(study, result)).items():
            with suppress(InputError):  # a design that the model cannot solve has none
                found["curves"][key] = [_brief(curve) for curve in detail(study, design)]
    return found


def _highlights(study: Study, result: Result) -> Given:
    return variables_by_id(study, result.front.iloc[sorted(set(result.highlights().values()))])


def _baselines(study: Study) -> Given:
    return {baseline_key(name): design for name, design in list(study.baselines.items())[:MOST_BASELINES]}


def _rivals(study: Study, result: Result) -> Given:
    """The best design of each method that is not on the front."""
    names = {row["alternative"] for row in result.run.rivals.rows} if result.run.rivals else set()
    return {key: design for key, design in variables_by_id(study, result.alternatives).items() if key in names}


def _groups(study: Study, result: Result) -> Iterator[tuple[Given, Priority]]:
    """The most wanted first: highlights, baselines, alternatives, and then an ever denser sample of the front."""
    first = _highlights(study, result) | _rivals(study, result)
    yield first, Priority.FIRST
    for key, design in _baselines(study).items():  # each alone, since each may set other inputs
        yield {key: design}, Priority.FIRST

    def not_yet_given(table: pd.DataFrame) -> Given:
        return variables_by_id(study, table[~table.design.isin(first)])

    seconds_each = max(EVALUATIONS_PER_DRAWING * (study.seconds_per_design or 0), LEAST_COST)
    affordable = int(DRAWING_SECONDS / seconds_each)
    alternatives = result.alternatives[: min(MOST_ALTERNATIVES, affordable)]
    yield not_yet_given(alternatives[~alternatives.feasible]), Priority.INFEASIBLE

    # In the order of their numbers' reversed bits, any first few rows are spread evenly.
    spread = sorted(range(len(result.front)), key=lambda row: f"{row:b}"[::-1])
    rest = not_yet_given(alternatives[alternatives.feasible]) | not_yet_given(result.front.iloc[spread[:affordable]])
    waiting = list(rest.items())
    for start in range(0, len(waiting), BATCH):
        yield dict(waiting[start : start + BATCH]), Priority.REST


def _batches(study: Study, result: Result) -> Iterator[Batch]:
    """Each group through the model. A design on which it fails is left out."""
    for group, priority in _groups(study, result):
        if not group:
            continue
        keys, designs = list(group), list(group.values())
        columns = {name: encode(study, name, [design[name] for design in designs]) for name in designs[0]}
        evaluation = run_model(study, complete(study, columns, len(keys)), len(keys))
        solved = np.flatnonzero(~evaluation.failed())
        if len(solved):
            yield Batch([keys[row] for row in solved], take(evaluation.with_outputs(), solved), priority)


def _drawings(study: Study, batches: list[Batch]) -> Iterator[tuple[str, list[View]]]:
    assert study.model.drawing
    for keys, x, _ in batches:
        for row, key in enumerate(keys):
            yield key, study.model.drawing(take(x, [row]))


def _sheets(study: Study, batches: list[Batch]) -> list[dict[str, Any]]:
    """For each kind of sheet: its columns, and under "of" each design's sheet.

    Designs have much in common. So each column of values, line of text and sentence is stored once, in "pool", and a
    design's sheet has places in that. Its "body" is the columns of a table, or the lines of a study:

        {"pool": [["foil", "cable"], [1.6, 16.3]], "of": {"D001": {"body": [0, 1], "notes": [], "warnings": []}}}
    """
    found = []
    for sheet in study.model.sheets:
        pool: dict[str, int] = {}
        stored, seconds = {}, 0.0
        for keys, x, priority in batches:
            if seconds > SHEET_SECONDS or sum(map(len, pool)) > MOST_SHEET_CHARACTERS:
                break
            if priority is Priority.INFEASIBLE and sheet.name != PARTS:
                continue
            names = [key.removeprefix(baseline_key("")) for key in keys]
            for key, filled in zip(keys, sheets.filled(study, sheet, names, x), strict=True):
                if not filled.rows:
                    continue  # the page then gives the command, which says why
                body = filled.study.splitlines() if sheet.study_for else list(zip(*filled.rows, strict=True))
                parts = {"body": body, "notes": filled.notes, "warnings": filled.warnings}
                stored[key] = {name: [_place(pool, item) for item in items] for name, items in parts.items()}
                seconds += filled.seconds if priority is Priority.REST else 0.0
        about = {"name": sheet.name, "title": sheet.title, "columns": [column._asdict() for column in sheet.columns]}
        found.append({**about, "pool": [json.loads(text) for text in pool], "of": stored})
    return found


def _place(pool: dict[str, int], item: Any) -> int:
    return pool.setdefault(json.dumps(item), len(pool))


def stored_rows(result: Result, sheet_name: str, key: str) -> list[dict[str, Any]]:
    """The rows of a table that `_sheets` stored for one design; or none, if it did not."""
    for sheet in result.details.get("sheets", ()):
        if sheet["name"] == sheet_name and key in sheet["of"]:
            names = [column["name"] for column in sheet["columns"]]
            columns = [sheet["pool"][place] for place in sheet["of"][key]["body"]]
            return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    return []


def _governing(study: Study, result: Result, computer: Computer) -> dict[str, dict[str, str]]:
    """For each design, the condition behind each of its worst cases."""
    assert study.model.governing
    tables = [table for table in (result.front, result.alternatives[:MOST_ALTERNATIVES]) if len(table)]
    groups = [(table.design, recompute(study, table, computer)) for table in tables]
    for name, design in study.baselines.items():
        groups.append(([baseline_key(name)], compute(study, design_columns(study, design), 1)))
    found = {}
    for keys, evaluation in groups:
        labels: dict[str, Any] = dict(study.model.governing(evaluation.with_outputs()))
        for name in study.extremes:
            if np.ptp(evaluation.pieces[name], axis=0).any():
                labels[name] = extremes.governing(study, name, evaluation.pieces[name])
        for row, key in enumerate(keys):
            found[key] = {name: str(conditions[row]) for name, conditions in labels.items()}
    return found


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
