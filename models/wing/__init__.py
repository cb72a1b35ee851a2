"""A swept, tapered wing by strip theory, with heaters that it sizes itself for any of five methods."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from models import aircraft, airfoil, cyclic, handbook, icd
from models.airfoil import heated_section as section
from models.airfoil import tables
from models.airfoil.geometry import Section, naca
from models.base.declaration import Array, Conditions, Input, Inputs, Model, Output, Rule
from models.base.sheets import parts_sheet
from models.base.worst_case import over_conditions
from models.physics import air, offtake, wiring
from models.wing import drawing, parts_list, planform, views
from models.wing.system import STEEPEST, Wing

METHODS = ("running_wet", "evaporative", "cyclic", "petd", "icd")
LEFT_OUT = "Appendix C drops only, slats in, and strip theory, which does not hold at the root, pylons and tip."
MAT = tables.nasa_mat()
_OF = {item.name: item for item in (*aircraft.INPUTS, *airfoil.INPUTS)}
_GIVES = {item.name: item for item in aircraft.OUTPUTS}
_CLOUD = ("airspeed_m_s", "air_temperature_c", "pressure_pa", "lwc_g_m3", "mvd_um", "exposure_min")
PER_CONDITION = (*_CLOUD, "angle_of_attack_deg", "aircraft_mass_kg", "load_factor", "turbulence_percent")
_SET_HERE = ("protected_span_m", "ice_thickness_mm", "cable_mass_factor")
_LIFT = ("wing_span_m", "wing_area_m2", "aircraft_mass_kg")
_LASTING: dict[str, Any] = {
    "fidelity": "transient", "foil": "ss_17_7ph", "adhesive": "cotronics_1531", "adhesive_thickness_mm": 0.3,
    "capacitor": "film_3mf_1100v", "foil_thickness_um": 80, "aspect_ratio": 16, "iced_temperature_c": 316, "banks": 8,
    "switch": "vishay_70tps16", "switches_per_section": 6, "voltage_control": "skin_temperature",
    "energy_tolerance": 0.015, "section_mass_kg": 0.1, "charger_kg_per_kw": 2, "least_charger_kg": 1,
    "warm_air_temperature_c": 0,
}  # fmt: skip


def _for(*methods: str) -> tuple[tuple[str, str], ...]:
    return tuple(("method", method) for method in methods)


def _icd(item: Input) -> Input:
    used = replace(item, used_when=_for("icd"))
    typical = "one ICD that lasts; search them for your own wing"
    return (
        replace(used, default=_LASTING[item.name], follows="", source="", assumed=typical)
        if item.name in _LASTING
        else used
    )


_HEATED, _SHEDDING = _for(*METHODS[:4]), _for(*METHODS[2:])
# fmt: off
THERMAL = (
    Input("method", "", "How the ice is dealt with", options=METHODS),
    replace(_OF["sweep_deg"], meaning="Sweep of the leading edge", sizes=True),
    Input("cuts", "", "Sections that are solved along the span", default=5, low=1, high=41, integer=True, sizes=True),
    Input("angle_from", "", "Whether each cut's angle follows from the lift, or is angle_of_attack_deg",
          default="lift", options=("lift", "given")),
    Input("wing_span_m", "m", "Span from tip to tip, for the lift", default=0, low=0, high=200),
    Input("wing_area_m2", "m²", "Reference area, for the lift", default=0, low=0, high=2000),
    Input("aircraft_mass_kg", "kg", "Mass that the wing carries", default=0, low=0, high=1e6),
    Input("load_factor", "", "Lift over weight", default=1, low=0, high=3),
    replace(_OF["angle_of_attack_deg"], meaning="Streamwise angle of every cut, in place of the lift"),
    *(_OF[name] for name in (*_CLOUD, "drop_spectrum", "splash_share", "inner_transfer_w_m2_k")),
    replace(_OF["turbulence_percent"], default=0.1, assumed="clear air in flight; tunnel_power_kw has the tunnel's"),
    replace(_OF["laminar_enhancement"], default=1, assumed="as in theory, for flight"),
    Input("covered_share", "", "Share of each condition's water that the heaters cover; 1 is to the farthest drop",
          default=1, low=0.5, high=1, sizes=True),
    Input("heater_margin_mm", "mm", "How far the heaters reach past that", default=25, low=0, high=2000,
          assumed="an inch", sizes=True),
    Input("strip_width_mm", "mm", "Parting strip's width, beyond the travel of the stagnation line", default=25, low=5,
          high=300, source="FAA ADS-4", sizes=True),
    Input("skin_temperature_c", "°C", "Least temperature of a skin or strip that is heated all the time", default=5,
          low=0.5, high=60, assumed="a common margin", used_when=_HEATED),
    Input("heater_limit_c", "°C", "Hottest that the heater mat may run", default=120, low=10, high=1000,
          assumed="a limit for an elastomer", used_when=_for(*METHODS[:3])),
    Input("allowed_ice_mm", "mm", "Ice that a de-icer may let grow on its heaters", default=2, low=0.2, high=30,
          assumed="what NASA's cycle allows; it is no safety limit", used_when=_SHEDDING),
    Input("longest_cycle_s", "s", "The cycle is as long as the allowed ice lets it be, up to this", default=180, low=5,
          high=3600, source=handbook.PAPER, used_when=_SHEDDING, sizes=True),
    replace(_OF["heat_on_s"], used_when=_for("cyclic"), high=120),
    Input("petd_pulse_s", "s", "Length of a PETD's pulse", default=1, low=0.01, high=60, used_when=_for("petd"),
          assumed="a shorter one saves energy, and needs more sections or more peak power"),
    *(replace(_OF[f"petd_{name}"], used_when=_for("petd")) for name in ("foil", "foil_thickness_um", "substrate")),
    *(replace(item, used_when=_for("cyclic", "petd")) for item in cyclic.RULE),
)
INPUTS = (
    Input("most_sections", "", "Most parts of a de-icer that fire one after another", default=64, low=1, high=1e4,
          integer=True, assumed="eight to a slat", used_when=_for("cyclic", "petd"), sizes=True),
    Input("stuck_air_temperature_c", "°C", "Dry air in which heaters are stuck on", default=15, low=-30, high=50,
          source="the standard day", used_when=_HEATED),
    Input("stuck_airspeed_m_s", "m/s", "Speed at which they are", default=70, low=5, high=150, assumed="an approach",
          used_when=_HEATED),
    replace(offtake.TIME, default=10, meaning="Time in icing on a flight that meets it",
            assumed="no modern fleet figure was found"),
    Input("icing_share", "", "Share of flights that meet icing", default=0.2, low=0, high=1,
          assumed="no modern fleet figure was found"),
    replace(_OF["heater_kg_m2"], meaning="Heaters, without their wiring", used_when=_HEATED),
    replace(_OF["switch_mass_kg"], meaning="Switch of one zone or section", used_when=_HEATED),
    *wiring.INPUTS,
    _OF["power_source"],
    *aircraft.SUPPLY,
    *(_icd(item) for item in aircraft.ICD_INPUTS if item.name not in _SET_HERE),
)
OUTPUTS = (
    Output("water_catch_g_s", "g/s", "Water that both wings' protected parts catch"),
    Output("heated_area_m2", "m²", "Heated skin of both wings"),
    Output("peak_power_kw", "kW", "Highest power in the worst condition: the power to install", caveat=LEFT_OUT),
    Output("average_power_kw", "kW", "Power over a cycle in the worst condition", caveat=LEFT_OUT),
    Output("mean_power_kw", "kW", "That power as the controller sets it, averaged over the conditions"),
    Output("tunnel_power_kw", "kW", "Average power in the same worst condition, at an icing tunnel's turbulence"),
    Output("max_ice_mm", "mm", "Thickest ice anywhere", caveat=airfoil.ICE),
    Output("heater_ice_mm", "mm", "Thickest ice on the heaters"),
    Output("runback_ice_mm", "mm", "Thickest ice behind the heaters", caveat=airfoil.ICE),
    Output("runback_ice_kg", "kg", "Ice behind the heaters, on both wings"),
    Output("max_heater_c", "°C", "Hottest heater in icing; of an ICD, a foil that fires without ice"),
    Output("heater_margin_k", "K", "From that up to the heater's limit", worst="low"),
    Output("stuck_on_heater_c", "°C", "Hottest heater with all stuck at their rating in dry air; an ICD fires once",
           caveat="Past 200 °C, the temperature of stuck heaters says only that they need a cut-out."),
    Output("cycle_s", "s", "Time between two de-icings of one place", used_when=_SHEDDING),
    Output("sections", "", "Parts that fire one after another", integer=True, used_when=_SHEDDING),
    Output("wiring_mass_kg", "kg", "Feeders along the span"),
    replace(_GIVES["deicer_mass_kg"], meaning="Heaters, switches and wiring, or the whole ICD system"),
    *(_GIVES[f"{part}_mass_kg"] for part in ("converter", "generator", "battery", "system")),
    replace(_GIVES["fuel_kg"], meaning="Fuel on an average flight, at the mean power"),
    _GIVES["takeoff_mass_penalty_kg"],
)
DECISIONS = (
    "method", "heated_area_m2", "skin_temperature_c", "cycle_s", "heat_on_s", "petd_pulse_s", "petd_foil",
    "petd_foil_thickness_um", "petd_substrate", *icd.DECISIONS, "bus_voltage_v", "power_source",
)
# fmt: on
ICD_OUTPUTS = [replace(item, used_when=_for("icd")) for item in aircraft.ICD_OUTPUTS if item.name != "sections"]
ICD_OUTPUTS = [replace(item, meaning=f"ICD: {item.meaning}") for item in ICD_OUTPUTS]
FAILURES = {
    "stalled": f"a cut needs more than {STEEPEST}° to carry its lift: fly faster, or give a section with more camber",
    **{name: section.FAILURES[name] for name in ("supersonic", "not_converged")},
    **icd.MODEL.failures,
}
WARNINGS = {
    **section.WARNINGS,
    "ice_stays": "no pulse or cycle keeps the ice on the heaters within allowed_ice_mm",
    **{name: meaning for name, meaning in aircraft.ICD_WARNINGS.items() if name != "high_mach"},
}


def _lacks(name: str, x: Inputs) -> Array:
    return np.asarray((x["angle_from"] == "lift") & (x[name] == 0))


def _rules(wing: Wing) -> list[Rule]:
    tip = max(station.position for station in wing.stations)
    needed = (
        "is needed for each cut's lift. Give wing_span_m, wing_area_m2 and aircraft_mass_kg, or angle_of_attack_deg"
    )
    rules = [
        Rule("airspeed_m_s", f"is above Mach {air.MOST_MACH} across the leading edge", section.too_fast),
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


def declare(wing: Wing, given_angle: bool = False) -> Model:
    default = {"angle_from": "given" if given_angle else "lift"}
    thermal = [replace(item, seconds=1.5, default=default.get(item.name, item.default)) for item in THERMAL]
    evaluate = partial(
        views.evaluate, wing, [o.name for o in OUTPUTS], [*(o.name for o in ICD_OUTPUTS), *FAILURES, *WARNINGS]
    )
    return Model(
        "wing",
        inputs=(*thermal, *(replace(i, seconds=0.1) if i.name.startswith("stuck") else i for i in INPUTS)),
        outputs=(*OUTPUTS, *ICD_OUTPUTS),
        function=evaluate,
        summary="A swept, tapered wing with its heaters sized for any of five methods, and their mass and fuel",
        rules=_rules(wing),
        failures=FAILURES,
        warnings=WARNINGS,
        warning_figures=icd.WARNING_FIGURES,
        tables=(planform.STATIONS, replace(tables.AIRFOILS, within="stations"), _LAYERS),
        shaped=lambda built: declare(_of(built)),
        across=partial(_across, wing),
        rivals=(
            "method",
            "peak_power_kw",
            "average_power_kw",
            "system_mass_kg",
            "fuel_kg",
            "heater_ice_mm",
            "runback_ice_mm",
        ),
        as_built=evaluate,
        governing=partial(views.governing, wing) if len(wing.conditions) > 1 else None,
        detail=partial(views.detail, wing),
        drawing=partial(drawing.draw, wing),
        decisions=DECISIONS,
        sheets=(parts_sheet(partial(parts_list.parts, wing)),),
        seconds_per_design=0.02,
    )


def _across(wing: Wing, named: Collection[str], conditions: Conditions) -> Model:
    for label, values in conditions.items():
        if strays := [name for name in values if name not in PER_CONDITION]:
            raise ValueError(
                f"{label} sets {strays[0]}, but a wing's conditions differ only in {', '.join(PER_CONDITION)}"
            )
    everywhere = bool(conditions) and all("angle_of_attack_deg" in values for values in conditions.values())
    model = declare(replace(wing, conditions=conditions or {"": {}}), everywhere or "angle_of_attack_deg" in named)
    if not conditions:
        return model
    worst = over_conditions(model, conditions)
    summary = f"{model.summary}, over {len(conditions)} condition{'s' * (len(conditions) > 1)}"
    return replace(model, inputs=worst.inputs, rules=worst.rules, summary=summary)


def _of(built: Mapping[str, Mapping[str, Any]]) -> Wing:
    """A wrong entry has had its message, and gets a stand-in."""
    stations = sorted(filter(None, built["stations"].values())) or _PLAIN.stations
    sections = [built["airfoils"].get(station.airfoil) or _PLAIN.sections[0] for station in stations]
    return Wing(stations, sections, tuple(filter(None, built["layers"].values())) or MAT)


_LAYERS = replace(tables.LAYERS, count=lambda entries: tables.LAYERS.count(entries) if entries else "")
_PLAIN = Wing([planform.Station(0, 1, "naca0012")], [Section(naca("0012"))], MAT)
MODEL = declare(_PLAIN)  # for listing; a study declares its own
