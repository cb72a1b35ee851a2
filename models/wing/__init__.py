"""A swept, tapered wing by strip theory, with heaters that it sizes itself for any of five methods.

One design is solved in this order:

1. A `Surface` cuts the planform into sections, and gives each its angle in a `FlightCondition`.
2. A `HeatedSurface` is that with heater zones laid out. Its `HeatedCut` is one cut in one condition, ready to solve.
3. A `Method` finds each cut's `Duty`: its fluxes, temperatures and ice. The `Heat` is all the duties together, and
   the `Heaters` are the ratings and the cycle that follow from it.
4. The method turns the heat into `Equipment`, with a mass and a power, and `supply` adds what feeds that.

`System` does all this for one design. As built, each step also gets its own result for the design as it was `sized`.
"""

from collections.abc import Collection, Mapping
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

_LIFT = ("wing_span_m", "wing_area_m2", "aircraft_mass_kg")
_COMPARED = ("peak_power_kw", "average_power_kw", "system_mass_kg", "fuel_kg", "heater_ice_mm", "runback_ice_mm")


def _lacks(name: str, x: Inputs) -> Array:
    return np.asarray((x["angle_from"] == "lift") & (x[name] == 0))


def _rules(wing: Wing) -> list[Rule]:
    tip = max(station.position for station in wing.stations)
    needed = (
        "is needed for each cut's lift. Give wing_span_m, wing_area_m2 and aircraft_mass_kg, or angle_of_attack_deg"
    )
    rules = [
        Rule("airspeed_m_s", f"is above Mach {air.MOST_MACH} across the leading edge", heated_section.too_fast),
        *(Rule(name, needed, partial(_lacks, name)) for name in _LIFT),
        Rule(
            "wing_span_m",
            f"must be at least twice the last station's position_m, {tip:g}",
            lambda x: (x["wing_span_m"] > 0) & (x["wing_span_m"] < 2 * tip - 1e-9),
        ),
    ]
    if not any("angle_of_attack_deg" in values for values in wing.conditions.values()):
        unused = 'has no effect while angle_from is "lift". Set that to "given"'
        rules += [
            Rule("angle_of_attack_deg", unused, lambda x: (x["angle_from"] == "lift") & (x["angle_of_attack_deg"] != 0))
        ]
    return rules


def _with_default(item: Input, defaults: Mapping[str, Any]) -> Input:
    if item.name not in defaults:
        return item
    return replace(item, default=defaults[item.name], follows="", assumed="", likely=(), source="the rest of the study")


def declare(wing: Wing, defaults: Mapping[str, Any]) -> Model:
    """The model of one study's wing. `defaults` are those that the study's other inputs call for."""
    always = [item.name for item in quantities.OUTPUTS if not item.used_when]
    otherwise = [item.name for item in quantities.OUTPUTS if item.used_when]
    evaluate = partial(views.evaluate, wing, always, [*otherwise, *quantities.FAILURES, *quantities.WARNINGS])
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
        tables=(STATIONS, replace(tables.AIRFOILS, within="stations"), _LAYERS),
        shaped=lambda built: declare(_of(built), {}),
        across=partial(_across, wing),
        rivals=("method", *_COMPARED),
        as_built=evaluate,
        governing=partial(views.governing, wing) if len(wing.conditions) > 1 else None,
        detail=partial(views.detail, wing),
        drawing=partial(drawing.draw, wing),
        decisions=quantities.DECISIONS,
        sheets=(parts_sheet(partial(views.parts, wing)),),
        seconds_per_design=0.02,
    )


def _across(wing: Wing, named: Collection[str], conditions: Conditions) -> Model:
    for label, values in conditions.items():
        if strays := [name for name in values if name not in PER_CONDITION]:
            raise ValueError(
                f"{label} sets {strays[0]}, but a wing's conditions differ only in {', '.join(PER_CONDITION)}"
            )
    everywhere = bool(conditions) and all("angle_of_attack_deg" in values for values in conditions.values())
    defaults = {"angle_from": "given"} if everywhere or "angle_of_attack_deg" in named else {}
    for method in METHODS.values():
        defaults |= method.defaults(wing.own_mat, named)
    model = declare(replace(wing, conditions=conditions or {"": {}}), defaults)
    model = replace(model, inputs=[item for item in model.inputs if item.name != clouds.SERIES.name])
    if not conditions:
        return model
    worst = over_conditions(model, conditions)
    summary = f"{model.summary}, over {len(conditions)} condition{'s' * (len(conditions) > 1)}"
    return replace(model, inputs=worst.inputs, rules=worst.rules, summary=summary)


def _of(built: Mapping[str, Mapping[str, Any]]) -> Wing:
    """A wrong entry has had its message, and gets a stand-in."""
    stations = sorted(filter(None, built["stations"].values())) or _PLAIN.stations
    sections = [built["airfoils"].get(station.airfoil) or _PLAIN.sections[0] for station in stations]
    return Wing(tuple(stations), tuple(sections), tuple(filter(None, built["layers"].values())))


_LAYERS = replace(tables.LAYERS, count=lambda entries: tables.LAYERS.count(entries) if entries else "")
_PLAIN = Wing((Station(0, 1, "naca0012"),), (Section(naca("0012")),), ())
MODEL = declare(_PLAIN, {})  # for listing; a study declares its own
