"""Declares the `wing` model.

The declaration depends on the study, so it is made three times. `MODEL` has a placeholder wing, and serves for
listings. When a study is read, `MODEL.shaped` (`_declare_with_tables`) declares the model again with the study's
tables. That model's `across` (`_declare_with_conditions`) then declares it with the study's conditions, since a wing is
sized for all of its conditions at once.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from models.airfoil import heated_section, tables
from models.airfoil.geometry import Section, naca
from models.base.declaration import Array, Conditions, Input, Inputs, Model, Rule
from models.base.sheets import parts_sheet
from models.base.worst_case import over_conditions
from models.physics import air, clouds
from models.wing import drawing, quantities, views
from models.wing.methods import METHODS
from models.wing.quantities import PER_CONDITION
from models.wing.stations import STATIONS, Station
from models.wing.system import Wing

_LIFT_INPUTS = ("wing_span_m", "wing_area_m2", "aircraft_mass_kg")
_SPAN_TOLERANCE_M = 1e-9  # so that rounding does not put a station at the very tip outside the span
# The outputs on which a run compares each method's best design.
_COMPARED = ("peak_power_kw", "average_power_kw", "system_mass_kg", "fuel_kg", "heater_ice_mm", "runback_ice_mm")
_PLACEHOLDER = Wing(
    stations=(Station(position=0, chord=1, airfoil="naca0012"),),
    sections=(Section(naca("0012")),),
    study_layers=(),
)


def declare(wing: Wing, defaults: Mapping[str, Any]) -> Model:
    """Return the model of one study's wing. `defaults` replaces the defaults of some inputs, by name."""
    evaluate = partial(views.evaluate, wing)
    return Model(
        "wing",
        inputs=[_with_default(item, defaults) for item in quantities.INPUTS],
        outputs=quantities.OUTPUTS,
        function=evaluate,
        summary="A swept, tapered wing with its heaters sized for any of five methods, and their mass and fuel",
        rules=_rules(wing),
        failures=quantities.FAILURES,
        warnings=quantities.WARNINGS,
        warning_figures=quantities.WARNING_FIGURES,
        tables=(
            STATIONS,
            replace(tables.AIRFOILS, within="stations"),
            replace(tables.LAYERS, check_all=_check_optional_layers),
        ),
        shaped=_declare_with_tables,
        across=partial(_declare_with_conditions, wing),
        rivals=("method", *_COMPARED),
        as_built=evaluate,
        governing=partial(views.governing, wing) if len(wing.conditions) > 1 else None,
        detail=partial(views.detail, wing),
        drawing=partial(drawing.draw, wing),
        decisions=quantities.DECISIONS,
        sheets=(parts_sheet(partial(views.parts, wing)),),
        seconds_per_design=0.02,
    )


def _declare_with_tables(entries: Mapping[str, Mapping[str, Any]]) -> Model:
    """Return the model of the wing that a study's tables describe. `entries` has each table's entries, by name.

    An entry that was wrong is None, and the user has already been told of it. It is left out or replaced by the
    placeholder, so that the rest of the study can still be checked.
    """
    stations = sorted(station for station in entries["stations"].values() if station) or _PLACEHOLDER.stations
    sections = [entries["airfoils"].get(station.airfoil) or _PLACEHOLDER.sections[0] for station in stations]
    layers = [layer for layer in entries["layers"].values() if layer]
    wing = Wing(stations=tuple(stations), sections=tuple(sections), study_layers=tuple(layers))
    return declare(wing, defaults={})


def _declare_with_conditions(wing: Wing, named: Collection[str], conditions: Conditions) -> Model:
    """Return the model of a wing that is sized for a study's conditions. `named` has the inputs that the study sets."""
    for label, values in conditions.items():
        for name in values:
            if name not in PER_CONDITION:
                allowed = ", ".join(PER_CONDITION)
                raise ValueError(f"{label} sets {name}, but a wing's conditions differ only in {allowed}")

    defaults = _study_defaults(wing, named, conditions)
    model = declare(replace(wing, conditions=conditions or {"": {}}), defaults)
    # Only a condition may give the number of its series, so it is no input of a design.
    model = replace(model, inputs=[item for item in model.inputs if item.name != clouds.SERIES.name])
    if not conditions:
        return model

    # The wing finds its own worst cases, so of the general model over conditions it takes only the inputs and rules.
    worst_case = over_conditions(model, conditions)
    noun = "conditions" if len(conditions) > 1 else "condition"
    summary = f"{model.summary}, over {len(conditions)} {noun}"
    return replace(model, inputs=worst_case.inputs, rules=worst_case.rules, summary=summary)


def _study_defaults(wing: Wing, named: Collection[str], conditions: Conditions) -> dict[str, Any]:
    """Return the defaults that follow from the rest of a study, by the name of their input."""
    defaults: dict[str, Any] = {}
    all_give_an_angle = bool(conditions) and all("angle_of_attack_deg" in values for values in conditions.values())
    if all_give_an_angle or "angle_of_attack_deg" in named:
        defaults["angle_from"] = "given"
    for method in METHODS.values():
        defaults |= method.study_defaults(wing.study_layers, named)
    return defaults


def _with_default(item: Input, defaults: Mapping[str, Any]) -> Input:
    """Return the input with its default from `defaults`, if it has one there."""
    if item.name not in defaults:
        return item
    return replace(item, default=defaults[item.name], follows="", assumed="", likely=(), source="the rest of the study")


def _check_optional_layers(entries: Sequence[Any]) -> str:
    """Return what is wrong with the `[[layers]]`, if anything. Unlike an airfoil, a wing may have none."""
    return tables.LAYERS.check_all(entries) if entries else ""


def _rules(wing: Wing) -> list[Rule]:
    """Return the rules that a design's inputs must keep to make physical sense."""
    too_fast = f"is above Mach {air.MOST_MACH} across the leading edge"
    rules = [Rule("airspeed_m_s", too_fast, heated_section.too_fast)]

    needed = (
        "is needed for each cut's lift. Give wing_span_m, wing_area_m2 and aircraft_mass_kg, or angle_of_attack_deg"
    )
    rules += [Rule(name, needed, partial(_is_missing_for_lift, name)) for name in _LIFT_INPUTS]

    tip_m = max(station.position for station in wing.stations)
    too_short = f"must be at least twice the last station's position_m, {tip_m:g}"
    rules.append(Rule("wing_span_m", too_short, partial(_is_span_too_short, tip_m)))

    if not any("angle_of_attack_deg" in values for values in wing.conditions.values()):
        ignored = 'has no effect while angle_from is "lift". Set that to "given"'
        rules.append(Rule("angle_of_attack_deg", ignored, _is_angle_ignored))
    return rules


def _is_missing_for_lift(name: str, inputs: Inputs) -> Array:
    return np.asarray((inputs["angle_from"] == "lift") & (inputs[name] == 0))


def _is_span_too_short(tip_m: float, inputs: Inputs) -> Array:
    span_m = inputs["wing_span_m"]  # 0 if it is not given
    return np.asarray((span_m > 0) & (span_m < 2 * tip_m - _SPAN_TOLERANCE_M))


def _is_angle_ignored(inputs: Inputs) -> Array:
    return np.asarray((inputs["angle_from"] == "lift") & (inputs["angle_of_attack_deg"] != 0))


MODEL = declare(_PLACEHOLDER, defaults={})
