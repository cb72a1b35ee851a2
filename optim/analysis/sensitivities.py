"""Finds, for designs of the front, the inputs that move each objective most.

These are local sensitivities by finite differences: each numeric input takes one small step alone, and the design is
sized anew.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array, Input
from optim.analysis.inspection import recompute, spaced_rows
from optim.analysis.result import Result
from optim.evaluation.batch import Computer
from optim.evaluation.outcome import Evaluation
from optim.study.checked import USUAL_SECONDS_PER_DESIGN, Study

MOST_EFFECTS = 4  # that are kept for each objective of a design
SENSITIVITY_SECONDS = 8  # of the model's declared cost; a slow model gets sensitivities for some of its designs only
SLOW_INPUT_SECONDS = 1.5  # if a new value of an input costs this much, its effect is left to a sweep


class InputStep(NamedTuple):
    """The small step that one input takes."""

    size: float | Array  # in the input's unit: one for all designs, or one for each
    text: str  # as the report shows it


def sensitivities(study: Study, result: Result, computer: Computer) -> dict[str, Any]:
    """Return the keys "steps" and "sensitivities" of `details.json`.

    "steps" lists each input's name with its step in words. "sensitivities" has, by a design's ID, a list for each
    objective. That list pairs an index into "steps" with the change that the step makes, in the objective's unit.
    The largest change comes first:

        {"steps": [("cycle_s", "+5 %"), ("banks", "+1")], "sensitivities": {"D001": [[(1, 2.4), (0, -0.31)]]}}
    """
    # Reliability is slow to estimate, and is needed here only if an objective rests on it.
    if study.reliability_quantities.isdisjoint(objective.name for objective in study.objectives):
        study = replace(study, limits=(), reliability_method="skipped")

    inputs = [item for item in study.model.inputs if _is_stepped(item)]
    affordable_evaluations = SENSITIVITY_SECONDS / (study.seconds_per_design or USUAL_SECONDS_PER_DESIGN)
    affordable_designs = max(1, int(affordable_evaluations / max(1, len(inputs))))
    table = spaced_rows(result.table, affordable_designs, including=list(result.highlights().values()))
    unchanged = recompute(study, table, computer)

    # A first layer of zeros gives the array its shape even if no input is stepped. So layer n + 1 is that of input n.
    layers = [np.zeros((len(table), len(study.objectives)))]
    steps = []
    for item in inputs:
        step = _step_of(item, unchanged.values[item.name])
        steps.append((item.name, step.text))
        layers.append(_changes_in_objectives(study, unchanged, item, step, computer))
    changes = np.stack(layers, axis=2)  # shaped (designs, objectives, layers)

    return {"steps": steps, "sensitivities": dict(zip(table.design, _largest_effects(changes), strict=True))}


def _is_stepped(item: Input) -> bool:
    """Return whether an input gets a step: it is a number, follows no other input, and is not slow to change."""
    return item.numeric and not item.follows and item.seconds < SLOW_INPUT_SECONDS


def _step_of(item: Input, values: Array) -> InputStep:
    """Return the step for an input that has these values. A step of 5 % leaves a value of 0 unmoved."""
    if item.integer:
        return InputStep(1, "+1")
    if item.unit == "°C":  # a share of a Celsius temperature would mean nothing
        return InputStep(2, "+2 K")
    return InputStep(0.05 * np.abs(values), "+5 %")


def _changes_in_objectives(
    study: Study, unchanged: Evaluation, item: Input, step: InputStep, computer: Computer
) -> Array:
    """Return what one input's step adds to each objective, shaped (designs, objectives). It is 0 if the model fails."""
    values = unchanged.values[item.name]
    # At the top of its range, the input steps down and the change is mirrored.
    direction = np.where(values + step.size <= item.high, 1, -1)
    columns = {name: unchanged.values[name] for name in study.variables}
    columns[item.name] = np.maximum(values + direction * step.size, item.low)
    moved = computer(study, columns, unchanged.size)

    # An evaluation negates the objectives to maximize, which their signs undo.
    signs = np.array([objective.sign for objective in study.objectives])
    changes = (moved.objectives() - unchanged.objectives()) * signs * direction[:, None]
    return np.where(moved.unsolved()[:, None], 0, changes)


def _largest_effects(changes: Array) -> list[list[list[tuple[int, float]]]]:
    """Return, for each design and objective, the largest changes that are not 0, each with its input's place."""
    largest_layers = np.argsort(-np.abs(changes), axis=2, kind="stable")[:, :, :MOST_EFFECTS]

    def pairs(by_layer: list[float], layers: list[int]) -> list[tuple[int, float]]:
        return [(layer - 1, float(f"{by_layer[layer]:.3g}")) for layer in layers if by_layer[layer]]

    effects = []
    for design_changes, design_layers in zip(changes.tolist(), largest_layers.tolist(), strict=True):
        effects.append([pairs(*of_objective) for of_objective in zip(design_changes, design_layers, strict=True)])
    return effects
