"""Finds the assumed values that matter most to the suggested design, and so are the first to measure.

This is a one-at-a-time sensitivity analysis of the design as built. Each assumed value is moved alone, to both ends of
its likely range. One that then breaks a limit outranks any that only worsens an objective.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from materials import KINDS
from models.base.declaration import Array, Input
from optim.analysis.relaxing import ON_LIMIT
from optim.analysis.result import Result
from optim.analysis.sensitivities import SLOW_INPUT_SECONDS
from optim.analysis.sweeping import build_design
from optim.errors import Problems
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.outcome import Evaluation
from optim.study.checked import Study, is_used
from optim.study.spreads import find_changeable_input

MOST_ASSUMPTIONS = 3  # that the report names

# By how much a value may be off either way, if it has no likely range: a share of itself, or for one in °C a step.
UNCERTAIN_SHARE = 0.2
UNCERTAIN_TEMPERATURE_K = 5.0

# The harm to an objective is the share by which it gets worse. That to a limit is 0 if the limit holds, and otherwise
# BROKEN_LIMIT_HARM plus its excess as a share of its scale. That share counts up to MOST_SCALED_EXCESS.
BROKEN_LIMIT_HARM = 100
MOST_SCALED_EXCESS = 1e3
NEGLIGIBLE_HARM = 1e-3


class QuantityHarm(NamedTuple):
    """What moving one assumed value does to one objective or limit."""

    quantity: str
    harms: Array  # at the low end of the value's range, and at the high end
    is_limit: bool


class AssumptionEffect(NamedTuple):
    """The worst that moving one assumed value does."""

    harm: float
    entry: dict[str, Any]  # as `details.json` has it


def weightiest_assumptions(study: Study, result: Result) -> list[dict[str, Any]]:
    """Return the few assumed values that can do most harm to the suggested design, the worst first.

    Each entry has the input's "name", its "value" and the value "tried". It also has the "quantity" that suffers, that
    quantity's value "before" and "after", and whether this "breaks" a limit.
    """
    design = result.table.iloc[result.suggested]
    built = build_design(study, design[list(study.variables)])
    unchanged = built.evaluate_changed(np.zeros(1, dtype=np.intp), {})
    limit_scales = [limit.scale for limit in result.run.constraints]

    worst_effects = []
    for item in _assumed_inputs(study, design):
        effects = _effects_of(item, built, unchanged, limit_scales)
        if effects:
            worst_effects.append(max(effects, key=lambda effect: effect.harm))
    worst_effects.sort(key=lambda effect: -effect.harm)
    return [effect.entry for effect in worst_effects[:MOST_ASSUMPTIONS]]


def _assumed_inputs(study: Study, design: pd.Series) -> Iterator[Input]:
    """Yield the inputs and the fields of catalogue records whose values in this design are assumptions.

    These are guesses with a likely range, assumed defaults that nobody has replaced, and the assumed fields of the
    chosen records. Inputs that are slow to change, that only size a design, or that it does not use are left out.
    """
    for item in study.model.inputs:
        if item.seconds >= SLOW_INPUT_SECONDS or item.sizes or not is_used(item.used_when, design):
            continue
        if item.name in study.fixed and item.numeric and not item.integer:
            keeps_assumed_default = item.assumed and study.fixed[item.name] == item.default
            if item.likely or keeps_assumed_default:
                yield item
        elif item.catalogue:
            yield from _assumed_fields(study, item, record_name=design[item.name])


def _assumed_fields(study: Study, item: Input, record_name: str) -> Iterator[Input]:
    """Yield the assumed numbers of the record that an input names, each as an input such as `foil.modulus_gpa`."""
    record = study.catalogue[item.catalogue].get(record_name)
    if not record:  # the part is absent
        return
    numeric_fields = KINDS[item.catalogue].units()
    for field, origin in record.origins.items():
        if origin.kind == "assumed" and field in numeric_fields:
            yield find_changeable_input(study, f"{item.name}.{field}", Problems(""), "")


def _effects_of(
    item: Input, built: BuiltDesigns, unchanged: Evaluation, limit_scales: list[float]
) -> list[AssumptionEffect]:
    """Move one input to both ends of its range, and return its effect on each objective and limit that it harms."""
    value = float(built.value(item.name)[0])
    ends = _likely_ends(item, value)
    moved = built.evaluate_changed(np.zeros(len(ends), dtype=np.intp), {item.name: (item, ends)})

    effects = []
    for quantity, harms, is_limit in _harms(built.study, unchanged, moved, limit_scales):
        worse_end = int(np.nan_to_num(harms).argmax())
        # An evaluation as built does not estimate reliability, so it says nothing of what rests on that.
        if harms[worse_end] > NEGLIGIBLE_HARM and quantity not in built.study.reliability_quantities:
            entry = {
                "name": item.name,
                "value": value,
                "tried": ends[worse_end],
                "quantity": quantity,
                "breaks": is_limit,
                "before": unchanged.values[quantity][0],
                "after": moved.values[quantity][worse_end],
            }
            effects.append(AssumptionEffect(float(harms[worse_end]), entry))
    return effects


def _likely_ends(item: Input, value: float) -> Array:
    """Return the lowest and the highest value that an assumed input is likely to have, within its valid range."""
    if item.likely:
        ends = item.likely[::2]  # the low and the high value, without the typical one between them
    else:
        step = UNCERTAIN_TEMPERATURE_K if item.unit == "°C" else UNCERTAIN_SHARE * abs(value)
        ends = (value - step, value + step)
    return np.clip(ends, item.low, item.high).astype(float)


def _harms(study: Study, unchanged: Evaluation, moved: Evaluation, limit_scales: list[float]) -> Iterator[QuantityHarm]:
    """Yield the harm to each objective, and then to each limit."""
    for objective in study.objectives:
        before = unchanged.values[objective.name]
        worsening = (moved.values[objective.name] - before) * objective.sign
        yield QuantityHarm(objective.name, worsening / (abs(before) or 1), is_limit=False)

    for limit, excess, scale in zip(study.limits, moved.excess(), limit_scales, strict=True):
        is_broken = excess > ON_LIMIT * scale
        harm_if_broken = BROKEN_LIMIT_HARM + np.minimum(excess / scale, MOST_SCALED_EXCESS)
        yield QuantityHarm(limit.name, np.where(is_broken, harm_if_broken, 0), is_limit=True)
