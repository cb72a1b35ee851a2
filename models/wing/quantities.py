"""Declares the inputs, outputs, failures and warnings of the `wing` model.

Those of every design are written out here, or borrowed from the `airfoil` and `aircraft` models. Each method adds its
own, and `supply` adds those of the power supply. Their order here is the order in which users see them.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from models import aircraft, airfoil
from models.airfoil import heated_section
from models.base.declaration import Input, Output
from models.physics import clouds
from models.wing import supply
from models.wing.methods import METHODS
from models.wing.methods.base import Method, changes_heat
from models.wing.system import STALL_ANGLE_DEG, TUNNEL_INPUTS

Quantity = TypeVar("Quantity", Input, Output)
Entry = TypeVar("Entry")

_POWER_CAVEAT = "Appendix C drops only, slats in, and strip theory, which does not hold at the root, pylons and tip."
_FROM_FLIGHT = "chosen to match NACA's heated sections in flight"
_AIRFOIL_INPUTS = {item.name: item for item in airfoil.INPUTS}
_AIRCRAFT_OUTPUTS = {item.name: item for item in aircraft.OUTPUTS}
_CLOUD = ("airspeed_m_s", "air_temperature_c", "pressure_pa", "lwc_g_m3", "mvd_um", "exposure_min", "extent_nmi")

# The only inputs in which a wing's conditions may differ.
PER_CONDITION = (
    *_CLOUD,
    "angle_of_attack_deg",
    "aircraft_mass_kg",
    "load_factor",
    "turbulence_percent",
    clouds.SERIES.name,
)


def _from_all_methods(declared_by: Callable[[type[Method]], Sequence[Quantity]]) -> list[Quantity]:
    """Return each input or output that any method declares, once, and marked as used only by the methods that do."""
    items: dict[str, Quantity] = {}
    used_when = defaultdict(list)
    for method in METHODS.values():
        for item in declared_by(method):
            items[item.name] = item
            used_when[item.name].append(("method", method.NAME))
    return [replace(item, used_when=tuple(used_when[name])) for name, item in items.items()]


def _merged(declared_by: Callable[[type[Method]], Mapping[str, Entry]]) -> dict[str, Entry]:
    """Return one dictionary with the entries that all the methods declare."""
    merged: dict[str, Entry] = {}
    for method in METHODS.values():
        merged |= declared_by(method)
    return merged


# fmt: off
_SURFACE = (
    replace(_AIRFOIL_INPUTS["sweep_deg"], meaning="Sweep of the leading edge", sizes=True),
    Input("cuts", "", "Sections that are solved along the span", default=5, low=1, high=41, integer=True, sizes=True),
    Input("angle_from", "", "Whether each cut's angle follows from the lift, or is angle_of_attack_deg",
          default="lift", options=("lift", "given")),
    Input("wing_span_m", "m", "Span from tip to tip, for the lift", default=0, low=0, high=200),
    Input("wing_area_m2", "m²", "Reference area, for the lift", default=0, low=0, high=2000),
    Input("aircraft_mass_kg", "kg", "Mass that the wing carries", default=0, low=0, high=1e6),
    Input("load_factor", "", "Lift over weight", default=1, low=0, high=3),
    replace(_AIRFOIL_INPUTS["angle_of_attack_deg"], meaning="Streamwise angle of every cut, in place of the lift"),
)
_AIR_AND_WATER = (
    *(_AIRFOIL_INPUTS[name] for name in (*_CLOUD, "drop_spectrum", "inner_transfer_w_m2_k")),
    replace(_AIRFOIL_INPUTS["splash_share"], default=0,
            assumed="the safe side: no credit for water that may splash off"),
    replace(_AIRFOIL_INPUTS["turbulence_percent"], default=TUNNEL_INPUTS["turbulence_percent"],
            assumed="it stands for the water's roughness, which trips the boundary layer in flight as in a tunnel"),
    replace(_AIRFOIL_INPUTS["laminar_enhancement"], default=TUNNEL_INPUTS["laminar_enhancement"],
            assumed=_FROM_FLIGHT),
    replace(_AIRFOIL_INPUTS["turbulent_enhancement"], meaning="Turbulent heat transfer over that of theory",
            default=1.2, assumed=f"{_FROM_FLIGHT}; good to about 0.15"),
)
_EXTENT = (
    Input("covered_share", "", "Share of each condition's water that the heaters cover; 1 is to the farthest drop",
          default=1, low=0.5, high=1, sizes=True),
    Input("heater_margin_mm", "mm", "How far the heaters reach past that", default=25, low=0, high=2000,
          assumed="an inch", sizes=True),
    Input("strip_width_mm", "mm", "Parting strip's width, beyond the travel of the stagnation line", default=25, low=5,
          high=300, source="FAA ADS-4", sizes=True),
)
_METHOD = Input("method", "", "How the ice is dealt with", options=tuple(METHODS), sizes=True)
INPUTS = (
    *changes_heat(_METHOD, *_SURFACE, *_AIR_AND_WATER, *_EXTENT),
    clouds.SERIES,
    *supply.INPUTS,
    *_from_all_methods(lambda method: method.INPUTS),
)

_HEAT_OUTPUTS = (
    Output("water_catch_g_s", "g/s", "Water that both wings' protected parts catch"),
    Output("heated_area_m2", "m²", "Heated skin of both wings"),
    Output("peak_power_kw", "kW", "Highest power in the worst condition: the power to install", caveat=_POWER_CAVEAT),
    Output("average_power_kw", "kW", "Power over a cycle in the worst condition", caveat=_POWER_CAVEAT),
    Output("mean_power_kw", "kW", "That power as the controller sets it, averaged over the conditions"),
    Output("tunnel_power_kw", "kW", "Average power in the worst condition, if sized at an icing tunnel's turbulence"),
    Output("max_ice_mm", "mm", "Thickest ice anywhere", caveat=airfoil.ICE_CAVEAT),
    Output("heater_ice_mm", "mm", "Thickest ice on the heaters"),
    Output("runback_ice_mm", "mm", "Thickest ice behind the heaters", caveat=airfoil.ICE_CAVEAT),
    Output("runback_ice_kg", "kg", "Ice behind the heaters, on both wings"),
    Output("max_heater_c", "°C", "Hottest heater in icing; of an ICD, a foil that fires without ice"),
    Output("heater_margin_k", "K", "From that up to the heater's limit", worst="low"),
    Output("stuck_on_heater_c", "°C", "Hottest heater with all stuck at their rating in dry air; an ICD fires once",
           caveat="Past 200 °C, the temperature of stuck heaters says only that they need a cut-out."),
)
_MASS_OUTPUTS = (
    Output("wiring_mass_kg", "kg", "Feeders along the span"),
    replace(_AIRCRAFT_OUTPUTS["deicer_mass_kg"], meaning="Heaters, switches and wiring, or the whole ICD system"),
    *(_AIRCRAFT_OUTPUTS[f"{part}_mass_kg"] for part in ("converter", "generator", "battery", "system")),
    replace(_AIRCRAFT_OUTPUTS["fuel_kg"], meaning="Fuel on an average flight, at the mean power"),
    _AIRCRAFT_OUTPUTS["takeoff_mass_penalty_kg"],
)
# fmt: on
_METHOD_OUTPUTS = _from_all_methods(lambda method: method.OUTPUTS)
_OUTPUTS_OF_SEVERAL_METHODS = [item for item in _METHOD_OUTPUTS if len(item.used_when) > 1]
_OUTPUTS_OF_ONE_METHOD = [item for item in _METHOD_OUTPUTS if len(item.used_when) == 1]
OUTPUTS = (*_HEAT_OUTPUTS, *_OUTPUTS_OF_SEVERAL_METHODS, *_MASS_OUTPUTS, *_OUTPUTS_OF_ONE_METHOD)

# The inputs and outputs that say what to build. The methods' are merged as keys, so that each appears once.
_METHOD_DECISIONS = _merged(lambda method: dict.fromkeys(method.DECISIONS))
DECISIONS = ("method", "heated_area_m2", *_METHOD_DECISIONS, "bus_voltage_v", "power_source")

FAILURES = {
    "stalled": f"a cut needs more than {STALL_ANGLE_DEG}° to carry its lift: fly faster, or give a section more camber",
    "supersonic": heated_section.FAILURES["supersonic"],
    "not_converged": heated_section.FAILURES["not_converged"],
    **_merged(lambda method: method.FAILURES),
}
WARNINGS = {**heated_section.WARNINGS, **supply.WARNINGS, **_merged(lambda method: method.WARNINGS)}
WARNING_FIGURES = _merged(lambda method: method.WARNING_FIGURES)
