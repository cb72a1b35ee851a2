"""The model `aircraft`: a whole aircraft's ice protection from areas alone, with what it costs in mass and fuel.

It composes the models `handbook`, `petd` and `icd`, and adds the mass of what feeds them. docs/models/aircraft.md gives
the equations.

Terms
-----
strips, rest
    The two parts of the protected area: the parting strips, which cut the ice into pieces that the air can take, and
    all that lies behind them.
technology
    How one of those is kept clear: "continuous" or "cyclic" heaters as in the model `handbook`, a pulse electrothermal
    deicer ("petd"), or an ice cavitation deicer ("icd").
zone
    One of the equal parts into which cyclic heaters are divided. The zones are heated one after another.
deicer
    All heaters and switches, and the whole of an ICD system.
supply
    What feeds the deicer: converters, a controller, and an added generator or battery.

Files, in reading order
-----------------------
- `quantities.py` declares the inputs and outputs.
- `system.py` is the model's function. It runs each technology's model, and adds up power and mass.
- `power_supply.py` weighs the supply and the fuel. `wing` uses it too.
- `parts_list.py` lists what to order.
"""

from collections.abc import Mapping
from typing import Any

from models import handbook, icd, petd
from models.aircraft import parts_list, system
from models.aircraft.parts_list import parts_of_icd
from models.aircraft.power_supply import supply_masses, supply_parts
from models.aircraft.quantities import ICD_INPUTS, ICD_OUTPUTS, ICD_WARNINGS, INPUTS, OUTPUTS, SUPPLY_INPUTS
from models.base.declaration import Check, Model, Rule
from models.base.sheets import parts_sheet

__all__ = [
    "ICD_INPUTS",
    "ICD_OUTPUTS",
    "ICD_WARNINGS",
    "INPUTS",
    "MODEL",
    "OUTPUTS",
    "SUPPLY_INPUTS",
    "parts_of_icd",
    "supply_masses",
    "supply_parts",
]

_PETD_WARMEST_C = petd.MODEL.input("air_temperature_c").high
_PETD_DECISIONS = ("petd_foil", "petd_foil_thickness_um", "petd_sections")


def _seconds_per_design(options: Mapping[str, Any]) -> float:
    """Return the rough cost in s of one design, given the options that a study allows for each choice."""
    return 1e-4 if "petd" in options["rest"] else 2e-5


MODEL = Model(
    "aircraft",
    INPUTS,
    OUTPUTS,
    system.evaluate,
    summary="The whole protected area by any mix of technologies, with its cost in mass and fuel",
    comparison=handbook.MODEL.comparison,
    rules=(
        *handbook.MODEL.rules,
        *icd.MODEL.rules,
        Rule(
            "air_temperature_c",
            f"must be {_PETD_WARMEST_C} °C or colder for a PETD, whose melt has to refreeze",
            broken=lambda inputs: (inputs["rest"] == "petd") & (inputs["air_temperature_c"] > _PETD_WARMEST_C),
        ),
    ),
    failures={**icd.MODEL.failures, **petd.MODEL.failures},
    warnings={
        **ICD_WARNINGS,
        **handbook.MODEL.warnings,
        **petd.MODEL.warnings,
        "thick_ice": (
            f"more than {system.THICK_ICE_MM} mm of ice grows in a cycle, and its cost in lift and drag is left out"
        ),
    },
    warning_figures=icd.WARNING_FIGURES,
    as_built=system.evaluate,
    check=Check("the transient ICD surrogate against the reference solver", system.recheck, tolerance=2.0, unit="K"),
    decisions=("strips", "rest", "power_source", "cycle_s", *icd.DECISIONS, *_PETD_DECISIONS),
    sheets=(parts_sheet(parts_list.parts),),
    seconds_per_design=_seconds_per_design,
)
