"""The inputs and outputs of the `wing` model: those of every design, and those that each method adds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from models import aircraft, airfoil
from models.airfoil import heated_section
from models.base.declaration import Input, Output
from models.physics import clouds
from models.wing import supply
from models.wing.methods import METHODS
from models.wing.methods.base import Method, thermal
from models.wing.system import STEEPEST_DEG, TUNNEL

Quantity = TypeVar("Quantity", Input, Output)

LEFT_OUT = "Appendix C drops only, slats in, and strip theory, which does not hold at the root, pylons and tip."
_FROM_FLIGHT = "chosen to match NACA's heated sections in flight"
_SECTION = {item.name: item for item in airfoil.INPUTS}
_AIRCRAFT = {item.name: item for item in aircraft.OUTPUTS}
_CLOUD = ("airspeed_m_s", "air_temperature_c", "pressure_pa", "lwc_g_m3", "mvd_um", "exposure_min", "extent_nmi")
PER_CONDITION = (
    *_CLOUD,
    "angle_of_attack_deg",
    "aircraft_mass_kg",
    "load_factor",
    "turbulence_percent",
    clouds.SERIES.name,
)


def _of_the_methods(listed: Callable[[type[Method]], Sequence[Quantity]]) -> list[Quantity]:
    """Each quantity that any method lists, once, marked as used by the methods that do."""
    items = {item.name: item for method in METHODS.values() for item in listed(method)}
    users = {name: {item.name for item in listed(method)} for name, method in METHODS.items()}
    return [
        replace(item, used_when=tuple(("method", method) for method, names in users.items() if name in names))
        for name, item in items.items()
    ]


# fmt: off
_SURFACE = (
    replace(_SECTION["sweep_deg"], meaning="Sweep of the leading edge", sizes=True),
    Input("cuts", "", "Sections that are solved along the span", default=5, low=1, high=41, integer=True, sizes=True),
    Input("angle_from", "", "Whether each cut's angle follows from the lift, or is angle_of_attack_deg",
          default="lift", options=("lift", "given")),
    Input("wing_span_m", "m", "Span from tip to tip, for the lift", default=0, low=0, high=200),
    Input("wing_area_m2", "m²", "Reference area, for the lift", default=0, low=0, high=2000),
    Input("aircraft_mass_kg", "kg", "Mass that the wing carries", default=0, low=0, high=1e6),
    Input("load_factor", "", "Lift over weight", default=1, low=0, high=3),
    replace(_SECTION["angle_of_attack_deg"], meaning="Streamwise angle of every cut, in place of the lift"),
)
_AIR_AND_WATER = (
    *(_SECTION[name] for name in (*_CLOUD, "drop_spectrum", "inner_transfer_w_m2_k")),
    replace(_SECTION["splash_share"], default=0, assumed="the safe side: no credit for water that may splash off"),
    replace(_SECTION["turbulence_percent"], default=TUNNEL["turbulence_percent"],
            assumed="it stands for the water's roughness, which trips the boundary layer in flight as in a tunnel"),
    replace(_SECTION["laminar_enhancement"], default=TUNNEL["laminar_enhancement"], assumed=_FROM_FLIGHT),
    replace(_SECTION["turbulent_enhancement"], meaning="Turbulent heat transfer over that of theory", default=1.2,
            assumed=f"{_FROM_FLIGHT}; good to about 0.15"),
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
    *thermal(_METHOD, *_SURFACE, *_AIR_AND_WATER, *_EXTENT),
    clouds.SERIES,
    *supply.INPUTS,
    *_of_the_methods(lambda method: method.INPUTS),
)

_HEAT = (
    Output("water_catch_g_s", "g/s", "Water that both wings' protected parts catch"),
    Output("heated_area_m2", "m²", "Heated skin of both wings"),
    Output("peak_power_kw", "kW", "Highest power in the worst condition: the power to install", caveat=LEFT_OUT),
    Output("average_power_kw", "kW", "Power over a cycle in the worst condition", caveat=LEFT_OUT),
    Output("mean_power_kw", "kW", "That power as the controller sets it, averaged over the conditions"),
    Output("tunnel_power_kw", "kW", "Average power in the worst condition, if sized at an icing tunnel's turbulence"),
    Output("max_ice_mm", "mm", "Thickest ice anywhere", caveat=airfoil.ICE),
    Output("heater_ice_mm", "mm", "Thickest ice on the heaters"),
    Output("runback_ice_mm", "mm", "Thickest ice behind the heaters", caveat=airfoil.ICE),
    Output("runback_ice_kg", "kg", "Ice behind the heaters, on both wings"),
    Output("max_heater_c", "°C", "Hottest heater in icing; of an ICD, a foil that fires without ice"),
    Output("heater_margin_k", "K", "From that up to the heater's limit", worst="low"),
    Output("stuck_on_heater_c", "°C", "Hottest heater with all stuck at their rating in dry air; an ICD fires once",
           caveat="Past 200 °C, the temperature of stuck heaters says only that they need a cut-out."),
)
_MASSES = (
    Output("wiring_mass_kg", "kg", "Feeders along the span"),
    replace(_AIRCRAFT["deicer_mass_kg"], meaning="Heaters, switches and wiring, or the whole ICD system"),
    *(_AIRCRAFT[f"{part}_mass_kg"] for part in ("converter", "generator", "battery", "system")),
    replace(_AIRCRAFT["fuel_kg"], meaning="Fuel on an average flight, at the mean power"),
    _AIRCRAFT["takeoff_mass_penalty_kg"],
)
# fmt: on
# Outputs that several methods share stand ahead of the masses, and those of one method alone at the end.
_OWN = _of_the_methods(lambda method: method.OUTPUTS)
OUTPUTS = (
    *_HEAT,
    *(item for item in _OWN if len(item.used_when) > 1),
    *_MASSES,
    *(item for item in _OWN if len(item.used_when) == 1),
)

_DECIDED = dict.fromkeys(name for method in METHODS.values() for name in method.DECISIONS)
DECISIONS = ("method", "heated_area_m2", *_DECIDED, "bus_voltage_v", "power_source")
FAILURES = {
    "stalled": f"a cut needs more than {STEEPEST_DEG}° to carry its lift: fly faster, or give a section more camber",
    **{name: heated_section.FAILURES[name] for name in ("supersonic", "not_converged")},
    **{name: meaning for method in METHODS.values() for name, meaning in method.FAILURES.items()},
}
WARNINGS = {
    **heated_section.WARNINGS,
    **supply.WARNINGS,
    **{name: meaning for method in METHODS.values() for name, meaning in method.WARNINGS.items()},
}
WARNING_FIGURES = {name: figures for method in METHODS.values() for name, figures in method.WARNING_FIGURES.items()}
