"""Collects what the report shows of single designs: `details.json`. With it, a report is redrawn without the model.

Each part is stored by a design's *key*, which is its ID or, for a baseline, "baseline" and its name. Time and the size
of the page are limited, so the designs that a reader is likeliest to open come first, and the last may go without.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.batch import take
from models.base.declaration import Curve, Inputs, Value
from models.base.drawing import View
from models.base.labels import built_in_label
from models.base.sheets import PARTS, Sheet
from optim.analysis import sheets
from optim.analysis.assumptions import weightiest_assumptions
from optim.analysis.drawings import pool_drawings
from optim.analysis.inspection import detail_curves, recompute, variables_by_id
from optim.analysis.pooling import JsonPool
from optim.analysis.result import Result
from optim.analysis.sensitivities import sensitivities
from optim.errors import InputError
from optim.evaluation import extremes
from optim.evaluation.batch import Computer, compute
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import complete, design_columns, encode
from optim.study.checked import Study

MOST_BASELINES = 5  # that get drawings, sheets and curves
MOST_ALTERNATIVES = 100  # that a report shows
DESIGNS_PER_BATCH = 64
BASELINE_PREFIX = "baseline "  # of a baseline's key

# A slow model gets drawings and sheets for some of its designs only. These times are in declared cost.
DRAWING_SECONDS = 6
EVALUATIONS_PER_DRAWING = 2  # what a design's drawing costs, with its own evaluation
LEAST_SECONDS_PER_DRAWING = 0.002
SHEET_SECONDS = 0.3  # for each kind of sheet

# These keep the page small.
MOST_SHEET_CHARACTERS = 500_000  # for each kind of sheet
MOST_CURVE_POINTS = 500

DesignsByKey = dict[str, Mapping[str, Value]]  # each design's variables, and any fixed inputs that it changes


class SheetPriority(Enum):
    """Which sheets a design gets."""

    FIRST = auto()  # all of them
    REST = auto()  # those that time allows
    INFEASIBLE = auto()  # its parts list alone, since nobody will build it


class SolvedBatch(NamedTuple):
    """Designs that the model has solved together."""

    keys: list[str]
    values: Inputs  # their inputs and outputs, each with an entry for each key
    priority: SheetPriority


def baseline_key(name: str) -> str:
    """Return the key under which the details of a baseline are stored."""
    return BASELINE_PREFIX + name


def collect_details(study: Study, result: Result, computer: Computer) -> dict[str, Any]:
    """Return the contents of `details.json`, but for the key "scatter", which `scattering.py` makes.

    The key "doubts" has the assumed values that matter most. A part that the model does not offer is left out.
    """
    model = study.model
    contents = sensitivities(study, result, computer)
    contents["doubts"] = weightiest_assumptions(study, result)

    batches = list(_solved_batches(study, result)) if model.drawing or model.sheets else []
    if model.drawing:
        contents["drawings"] = pool_drawings(_views(study, batches))
    if model.sheets:
        contents["sheets"] = [_sheet_entry(study, sheet, batches) for sheet in model.sheets]
    if model.governing:
        contents["governing"] = _governing_conditions(study, result, computer)
    if model.detail:
        contents["curves"] = _curves(study, result)
    return contents


# Which designs get details, and in what order.


def _highlights(study: Study, result: Result) -> DesignsByKey:
    """Return the knee and the best design in each objective, in the order of the front."""
    rows = sorted(set(result.highlights().values()))
    return variables_by_id(study, result.front.iloc[rows])


def _baselines(study: Study) -> DesignsByKey:
    """Return the study's first few baselines."""
    names = list(study.baselines)[:MOST_BASELINES]
    return {baseline_key(name): study.baselines[name] for name in names}


def _best_of_losing_methods(study: Study, result: Result) -> DesignsByKey:
    """Return the best design of each method that is not on the front."""
    ids = {row["alternative"] for row in result.run.rivals.rows} if result.run.rivals else set()
    alternatives = variables_by_id(study, result.alternatives)
    return {key: design for key, design in alternatives.items() if key in ids}


def _groups_by_priority(study: Study, result: Result) -> Iterator[tuple[DesignsByKey, SheetPriority]]:
    """Yield groups of designs that can be solved together, with the most wanted first.

    The order is: highlights and each method's best, baselines, alternatives, and an ever denser sample of the front.
    """
    first = _highlights(study, result) | _best_of_losing_methods(study, result)
    yield first, SheetPriority.FIRST
    for key, design in _baselines(study).items():  # each alone, since each may set other inputs
        yield {key: design}, SheetPriority.FIRST

    def without_first(table: pd.DataFrame) -> DesignsByKey:
        return variables_by_id(study, table[~table.design.isin(first)])

    seconds_per_drawing = max(EVALUATIONS_PER_DRAWING * (study.seconds_per_design or 0), LEAST_SECONDS_PER_DRAWING)
    affordable = int(DRAWING_SECONDS / seconds_per_drawing)
    alternatives = result.alternatives[: min(MOST_ALTERNATIVES, affordable)]
    yield without_first(alternatives[~alternatives.feasible]), SheetPriority.INFEASIBLE

    front = result.front.iloc[_evenly_spread_order(len(result.front))[:affordable]]
    rest = list((without_first(alternatives[alternatives.feasible]) | without_first(front)).items())
    for start in range(0, len(rest), DESIGNS_PER_BATCH):
        yield dict(rest[start : start + DESIGNS_PER_BATCH]), SheetPriority.REST


def _evenly_spread_order(count: int) -> list[int]:
    """Return the numbers below `count` in bit-reversed order, in which any first few of them are spread evenly.

    >>> _evenly_spread_order(8)
    [0, 4, 2, 6, 1, 5, 3, 7]
    """
    return sorted(range(count), key=lambda number: f"{number:b}"[::-1])


def _solved_batches(study: Study, result: Result) -> Iterator[SolvedBatch]:
    """Run the model on each group of designs. A design on which it fails is left out."""
    for group, priority in _groups_by_priority(study, result):
        if not group:
            continue
        keys = list(group)
        designs = list(group.values())
        columns = {name: encode(study, name, [design[name] for design in designs]) for name in designs[0]}
        evaluation = run_model(study, complete(study, columns, len(keys)), len(keys))

        solved_rows = np.flatnonzero(~evaluation.unsolved())
        if len(solved_rows):
            solved_keys = [keys[row] for row in solved_rows]
            yield SolvedBatch(solved_keys, take(evaluation.model_values(), solved_rows), priority)


# The parts of the file.


def _views(study: Study, batches: list[SolvedBatch]) -> Iterator[tuple[str, list[View]]]:
    """Yield each design's key and its views. A design is drawn only when it is asked for, as the page may be full."""
    assert study.model.drawing
    for batch in batches:
        for row, key in enumerate(batch.keys):
            yield key, study.model.drawing(take(batch.values, [row]))


def _sheet_entry(study: Study, sheet: Sheet, batches: list[SolvedBatch]) -> dict[str, Any]:
    """Return one kind of sheet as the file has it: its name, title and columns, and under "of" each design's sheet.

    Designs have much in common. So each column of values, line of text and sentence is stored once, in "pool", and a
    design's sheet has indices into that. Its "body" is the columns of a table, or the lines of a study file:

        {"pool": [["foil", "cable"], [1.6, 16.3]], "of": {"D001": {"body": [0, 1], "notes": [], "warnings": []}}}
    """
    pool = JsonPool()
    places_by_design = {}
    seconds_spent = 0.0
    for batch in batches:
        if seconds_spent > SHEET_SECONDS or pool.characters > MOST_SHEET_CHARACTERS:
            break
        if batch.priority is SheetPriority.INFEASIBLE and sheet.name != PARTS:
            continue

        names = [key.removeprefix(BASELINE_PREFIX) for key in batch.keys]
        for key, filled in zip(batch.keys, sheets.fill_sheet(study, sheet, names, batch.values), strict=True):
            if not filled.rows:
                continue  # the page then gives the command, which says why
            body = filled.study.splitlines() if sheet.study_for else list(zip(*filled.rows, strict=True))
            places_by_design[key] = {
                "body": [pool.add(line_or_column) for line_or_column in body],
                "notes": [pool.add(note) for note in filled.notes],
                "warnings": [pool.add(warning) for warning in filled.warnings],
            }
            if batch.priority is SheetPriority.REST:
                seconds_spent += filled.seconds

    return {
        "name": sheet.name,
        "title": sheet.title,
        "columns": [column._asdict() for column in sheet.columns],
        "pool": pool.values(),
        "of": places_by_design,
    }


def stored_rows(result: Result, sheet_name: str, key: str) -> list[dict[str, Any]]:
    """Return the rows of a table that `_sheet_entry` stored for one design, or no rows if it stored none."""
    for sheet in result.details.get("sheets", ()):
        if sheet["name"] == sheet_name and key in sheet["of"]:
            names = [column["name"] for column in sheet["columns"]]
            columns = [sheet["pool"][place] for place in sheet["of"][key]["body"]]
            return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    return []


def _governing_conditions(study: Study, result: Result, computer: Computer) -> dict[str, dict[str, str]]:
    """Return, by a design's key and then by quantity, the name of the flight condition behind each worst case."""
    governing = {}
    for table in (result.front, result.alternatives[:MOST_ALTERNATIVES]):
        if len(table):
            evaluation = recompute(study, table, computer)
            governing.update(dict(zip(table.design, _governing_in(study, evaluation), strict=True)))
    for name, design in study.baselines.items():
        evaluation = compute(study, design_columns(study, design), 1)
        governing[baseline_key(name)] = _governing_in(study, evaluation)[0]
    return governing


def _governing_in(study: Study, evaluation: Evaluation) -> list[dict[str, str]]:
    """Return, for each evaluated design, the name of the governing flight condition by quantity."""
    assert study.model.governing
    conditions: dict[str, Any] = dict(study.model.governing(evaluation.model_values()))

    # The model names only the conditions behind its own extremes. The study may take further ones.
    for name in study.extremes:
        by_condition = evaluation.output_components[name]  # shaped (conditions, designs)
        if np.ptp(by_condition, axis=0).any():
            conditions[name] = extremes.governing_conditions(study, name, by_condition)
    return [{name: str(names[row]) for name, names in conditions.items()} for row in range(evaluation.size)]


def _curves(study: Study, result: Result) -> dict[str, list[dict[str, Any]]]:
    """Return the curves of the highlights, the baselines and each method's best design, by key."""
    designs = _highlights(study, result) | _baselines(study) | _best_of_losing_methods(study, result)
    curves = {}
    for key, design in designs.items():
        with suppress(InputError):  # a design that the model cannot solve has none
            curves[key] = [_curve_entry(curve) for curve in detail_curves(study, design)]
    return curves


def _curve_entry(curve: Curve) -> dict[str, Any]:
    """Return a curve as the page takes it: thinned, and with five significant digits and at most seven decimals."""
    stride = 1 + len(curve.values) // MOST_CURVE_POINTS
    return {
        "label": built_in_label(curve.name, curve.unit),
        "unit": curve.unit,
        "panel": curve.panel,
        "values": [float(f"{round(value, 7):.5g}") for value in curve.values[::stride]],
        "axis": curve.axis,
        "focus": curve.focus,
    }
