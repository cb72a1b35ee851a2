"""A whole aircraft's ice protection, composed from the other models, with what it costs in mass and fuel."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from models import handbook, icd, petd
from models.base.declaration import Array, Check, Input, Inputs, Model, Output, Outputs, Rule, pieces, take
from models.base.sheets import Part, parts_sheet
from models.icd import built, parts_list, system
from models.physics import offtake, water

THICK_ICE = 6  # mm: where pneumatic boots were traditionally fired
WITH_ICD = (("strips", "icd"), ("rest", "icd"))
WITH_PETD = (("rest", "petd"),)
SHARED = ("air_temperature_c", "cycle_s", *(item.name for item in handbook.FLIGHT))
_SET_HERE = ("strip_area_m2", "charger_power_kw", "controller_mass_kg")
PETD_INPUTS = [item for item in petd.INPUTS if item.name not in (*SHARED, "protected_area_m2", "ice_thickness_mm")]
PETD_OUTPUTS = [item for item in petd.OUTPUTS if not item.name.endswith("power_kw")]
ICD_INPUTS = [item for item in icd.INPUTS if item.name not in (*SHARED, *_SET_HERE)]
_SUMMED = ("average_power_kw", "antiice_power_kw", "power_saving", "system_mass_kg", "clear_time_s")
ICD_OUTPUTS = [item for item in icd.OUTPUTS if item.name not in _SUMMED]
# Within a larger system the chargers are sized for the cycle, so they cannot be too slow.
ICD_WARNINGS = {name: meaning for name, meaning in icd.MODEL.warnings.items() if name != "charger_too_slow"}


def _areas(x: Inputs) -> tuple[Array, Array]:
    strips = x["protected_area_m2"] * x["strip_share"]
    return strips, x["protected_area_m2"] - strips


def _cycled_zones(x: Inputs) -> Array:
    """As many as can be heated one after another within a cycle."""
    return np.asarray(np.floor(x["cycle_s"] / x["heat_on_s"] + 1e-9))


def _icd_inputs(x: Inputs) -> tuple[Inputs, Array]:
    """One system of like sections covers all the area that is cleared by ICD."""
    strips, rest = _areas(x)
    area = strips * (x["strips"] == "icd") + rest * (x["rest"] == "icd")
    return {**x, "strip_area_m2": area, "charger_power_kw": 0 * area + 1, "controller_mass_kg": 0 * area}, area > 0


def _where(function: Callable[[Inputs], Outputs], x: Inputs, used: Array, otherwise: float = 0.0) -> Outputs:
    """A technology's outputs, computed only for the designs that use it."""
    spread = {}
    for name, values in function(take(x, used)).items():
        spread[name] = np.full((*values.shape[:-1], len(used)), otherwise)
        spread[name][..., used] = values
    return spread


def evaluate(x: Inputs) -> Outputs:
    cavitation = _where(built.evaluate if "design" in x else system.evaluate, *_icd_inputs(x))
    own = {item.name: x[f"petd_{item.name}"] for item in PETD_INPUTS}
    book, fed = handbook.evaluate(x), ("average_power_kw", "system_mass_kg")
    ice = book["water_catch_g_s_m2"] * x["cycle_s"] / water.HANDBOOK_ICE_DENSITY  # mm, a mean over the frontal area
    own |= {"protected_area_m2": _areas(x)[1], "ice_thickness_mm": ice}
    pulsed = _where(petd.evaluate, {**x, **own}, x["rest"] == "petd")
    smooth = _totals(x, book, pulsed, *(cavitation.get(pieces(name), [cavitation[name]])[0] for name in fed))
    names = [name for item in ICD_OUTPUTS for name in (item.name, pieces(item.name)) if name in cavitation]
    if "design" in x:
        cavitation = {
            **cavitation,
            "iced_temperature_c": np.where(
                _icd_inputs(x)[1], cavitation["iced_temperature_c"], x["iced_temperature_c"]
            ),
        }
        names.append("iced_temperature_c")
    return {
        **{name: cavitation[name] for name in (*names, *icd.MODEL.failures, *ICD_WARNINGS)},
        **{name: book[name] for name in handbook.MODEL.warnings},
        **{f"petd_{item.name}": pulsed[item.name] for item in PETD_OUTPUTS},
        **{name: pulsed[name] for name in (*petd.MODEL.failures, *petd.MODEL.warnings)},
        "thick_ice": (ice > THICK_ICE) & ((x["rest"] != "continuous") | (x["strips"] != "continuous")),
        **_totals(x, book, pulsed, *(cavitation[name] for name in fed)),
        **{pieces(name): values[None] for name, values in smooth.items()},
    }


def _totals(x: Inputs, book: Outputs, pulsed: Outputs, chargers: Array, icd_mass: Array) -> Outputs:
    """An ICD's `chargers` draw their kW all through the cycle."""
    strip_area, rest_area = _areas(x)
    cycled = x["rest"] == "cyclic"
    continuous_area = strip_area * (x["strips"] == "continuous") + rest_area * (x["rest"] == "continuous")
    continuous = book["strip_flux_kw_m2"] * continuous_area
    # As in the handbook, the cycled heaters span the whole area, strips included.
    all_cycled = cycled * book["cyclic_flux_kw_m2"] * x["protected_area_m2"]
    zones = _cycled_zones(x)
    average = continuous + all_cycled * x["heat_on_s"] / x["cycle_s"] + pulsed["average_power_kw"] + chargers
    heater_peak = continuous + all_cycled / zones + pulsed["peak_power_kw"]
    peak = heater_peak + chargers

    heater_area = continuous_area + rest_area * (cycled | (x["rest"] == "petd"))
    switches = cycled * zones + (x["rest"] == "petd") * x["petd_sections"]
    deicer = icd_mass + heater_area * x["heater_kg_m2"] + switches * x["switch_mass_kg"]
    energy = average * x["icing_time_min"] / 60
    return {
        "average_power_kw": average,
        "peak_power_kw": peak,
        "continuous_power_kw": book["continuous_power_kw"],
        **supply(x, deicer, heater_peak, peak, energy, offtake.fuel(average, x)),
    }


def supply(x: Inputs, deicer: Any, heater_peak: Any, peak: Any, energy: Any, fuel: Any) -> Outputs:
    """All that feeds a deicer, in kg, from kW and kWh. An ICD's chargers are its converters, and no `heater_peak`."""
    converter = heater_peak * x["converter_kg_per_kw"] + x["controller_mass_kg"]
    engine = np.asarray(x["power_source"] == "engine")
    generator = engine * peak * x["generator_kg_per_kw"]
    battery = ~engine * np.maximum(energy / (x["battery_wh_kg"] / 1e3), peak / x["battery_kw_kg"])
    total = deicer + converter + generator + battery
    return {
        "deicer_mass_kg": deicer,
        "converter_mass_kg": converter,
        "generator_mass_kg": generator,
        "battery_mass_kg": battery,
        "system_mass_kg": total,
        "fuel_kg": engine * fuel,
        "takeoff_mass_penalty_kg": x["growth_factor"] * (total + engine * fuel),
    }


def parts(x: Inputs) -> list[list[Part]]:
    """For each design, from its inputs and outputs."""
    icd_inputs, has_icd = _icd_inputs(x)
    icd_inputs = take(icd_inputs, has_icd)
    icd_parts: dict[int, list[Part]] = {}  # by row
    if has_icd.any():
        # The ICD is sized again, because the outputs in `x`, such as its average power, are the whole aircraft's.
        icd_designs = {**icd_inputs, **system.evaluate(icd_inputs)}
        icd_parts = dict(zip(np.flatnonzero(has_icd).tolist(), parts_of_icd(icd_designs), strict=True))
    found = []
    for row in range(len(has_icd)):
        design = {name: column[row] for name, column in x.items()}
        found.append([*icd_parts.get(row, ()), *_heater_parts(design), *supply_parts(design)])
    return found


def parts_of_icd(x: Inputs) -> list[list[Part]]:
    """Those of an ICD within a larger system, whose one controller belongs to the supply."""
    return [[part for part in own if part.part != parts_list.CONTROLLER] for own in parts_list.parts(x)]


def _heater_parts(design: Inputs) -> list[Part]:
    """Of one design: its heaters that are no ICD, and their switches."""
    strip_area, rest_area = map(float, _areas(design))
    rest, found = design["rest"], []
    if design["strips"] == "continuous":
        mass = strip_area * design["heater_kg_m2"]
        found.append(Part("strip heater", "Parting strips, heated continuously, with wiring", strip_area, mass, "m²"))
    if rest != "icd":
        kind = {"continuous": "Continuous heater", "cyclic": "Cycled heater", "petd": "Pulsed heater"}[rest]
        found.append(Part("heater", f"{kind}, with wiring", rest_area, rest_area * design["heater_kg_m2"], "m²"))
    if rest in ("cyclic", "petd"):
        count = int(design["petd_sections"] if rest == "petd" else _cycled_zones(design))
        found.append(Part("zone switch", "Switch and feeder of one zone", count, count * design["switch_mass_kg"]))
    return found


def supply_parts(design: Inputs) -> list[Part]:
    """What `supply` adds to a deicer, from the numbers of one design's inputs and outputs."""
    controller = parts_list.controller(design["controller_mass_kg"])
    converter_mass = design["converter_mass_kg"] - controller.mass_kg
    converter = Part("converter", "Converters that feed the heaters, without the controller", 1, converter_mass, "set")
    found = [converter] if converter_mass else []
    peak = f"{design['peak_power_kw']:.3g} kW at the peak"
    if design["power_source"] == "engine":
        source, description = "generator", f"Added generator capacity and feeders; {peak}"
    else:
        energy = design["battery_mass_kg"] * design["battery_wh_kg"] / 1e3
        source, description = "battery", f"Added battery; {energy:.3g} kWh usable, {peak}"
    return [*found, controller, Part(source, description, 1, design[f"{source}_mass_kg"], "set")]


def recheck(x: Inputs) -> Outputs:
    return _where(system.recheck, *_icd_inputs(x), otherwise=np.nan)


_PAPERS_DESIGN = {"foil": "ss_17_7ph", "adhesive": "cotronics_905", "capacitor": "film_3mf_1100v"}
_DEFAULTS: dict[str, Any] = {**_PAPERS_DESIGN, "foil_thickness_um": 25, "aspect_ratio": 5.035}
_ENGINE, _BATTERY = (("power_source", "engine"),), (("power_source", "battery"),)
_PETD_DECISIONS = ("petd_foil", "petd_foil_thickness_um", "petd_sections")
_GUESS = "an order of magnitude, with no source"

# fmt: off
SUPPLY = (
    Input("converter_kg_per_kw", "kg/kW", "Converters, per peak heater power", default=0.3, low=0, high=100,
          likely=(0.1, 0.45, 1), assumed="the range starts at MARILib's rectifier with its cooling"),
    icd.CONTROLLER,
    Input("generator_kg_per_kw", "kg/kW", "Added generator and feeders, per peak power", default=0.5, low=0, high=100,
          likely=(0.15, 0.5, 1), assumed="the range starts at MARILib's generator with its wiring", used_when=_ENGINE),
    *(replace(item, used_when=_ENGINE) for item in offtake.ENGINE),
    Input("battery_wh_kg", "Wh/kg", "Usable energy of the battery pack", default=180, low=10, high=3000,
          assumed=_GUESS, used_when=_BATTERY),
    Input("battery_kw_kg", "kW/kg", "Power of the battery pack", default=1, low=0.01, high=100, assumed=_GUESS,
          used_when=_BATTERY),
    Input("growth_factor", "", "Take-off mass per added mass", default=1.2, low=1, high=20,
          assumed="Aviary's single-aisle samples give about 1.2; FAST-OAD's, which resizes the wing, gives 1.8"),
)
INPUTS = (
    Input("strips", "", "How the parting strips are kept clear", options=("continuous", "icd"), default="continuous"),
    Input("rest", "", "How the rest is kept clear", options=("continuous", "cyclic", "petd", "icd"), default="cyclic"),
    *(replace(item, low=0.001, high=0.999) if item.name == "strip_share" else item for item in handbook.MODEL.inputs),
    Input("power_source", "", "What pays for the power", options=("engine", "battery"), default="engine"),
    offtake.TIME,
    Input("heater_kg_m2", "kg/m²", "Continuous, cycled and PETD heaters, with their wiring", default=2, low=0, high=100,
          likely=(0.7, 2, 5), assumed="1 mm of glass-epoxy; the range is from bare polyimide to a steel shield"),
    Input("switch_mass_kg", "kg", "Switch and feeder of one cycled zone or PETD section", default=0.5, low=0, high=100,
          likely=(0.2, 0.5, 1.5), assumed=_GUESS),
    *SUPPLY,
    *(replace(item, default=_DEFAULTS.get(item.name, item.default), meaning=f"ICD: {item.meaning}", used_when=WITH_ICD)
      for item in ICD_INPUTS),
    *(replace(item, name=f"petd_{item.name}", meaning=f"PETD: {item.meaning}", used_when=WITH_PETD,
              default=100 if item.default is None else item.default) for item in PETD_INPUTS),
)
_DEPTHS = ("Cycled heaters and PETD rest on different melt depths, whose defaults favour PETD 50 to 1. "
           "The wing model holds both to one rule.")
_MASS = "Masses rest on assumed specific masses. Replace them with your own."
OUTPUTS = (
    Output("average_power_kw", "kW", "Electrical power in icing, averaged over a cycle", caveat=_DEPTHS),
    Output("peak_power_kw", "kW", "Highest electrical power", caveat=_DEPTHS),
    replace(handbook.ANTIICE_POWER, name="continuous_power_kw", meaning="Power to heat the whole area continuously"),
    Output("deicer_mass_kg", "kg", "Heaters, switches and the whole ICD system", caveat=_MASS),
    Output("converter_mass_kg", "kg", "Converters and controllers"),
    Output("generator_mass_kg", "kg", "Added generator"),
    Output("battery_mass_kg", "kg", "Added battery: enough for both the energy and the peak power"),
    Output("system_mass_kg", "kg", "Deicer, converters, and added generator or battery", caveat=_MASS),
    Output("fuel_kg", "kg", "Fuel for the power off-take over the time in icing"),
    Output("takeoff_mass_penalty_kg", "kg", "System mass and fuel, times the growth factor", caveat=_MASS),
    *(replace(item, meaning=f"ICD: {item.meaning}", used_when=WITH_ICD) for item in ICD_OUTPUTS),
    *(replace(item, name=f"petd_{item.name}", meaning=f"PETD: {item.meaning}", used_when=WITH_PETD)
      for item in PETD_OUTPUTS),
)
# fmt: on

MODEL = Model(
    "aircraft",
    INPUTS,
    OUTPUTS,
    evaluate,
    summary="The whole protected area by any mix of technologies, with its cost in mass and fuel",
    comparison=handbook.MODEL.comparison,
    rules=(
        *handbook.MODEL.rules,
        *icd.MODEL.rules,
        Rule(
            "air_temperature_c",
            "must be -0.5 °C or colder for a PETD, whose melt has to refreeze",
            lambda x: (x["rest"] == "petd") & (x["air_temperature_c"] > -0.5),
        ),
    ),
    failures={**icd.MODEL.failures, **petd.MODEL.failures},
    warnings={
        **ICD_WARNINGS,
        **handbook.MODEL.warnings,
        **petd.MODEL.warnings,
        "thick_ice": f"more than {THICK_ICE} mm of ice grows in a cycle, and its cost in lift and drag is left out",
    },
    warning_figures=icd.WARNING_FIGURES,
    as_built=evaluate,
    check=Check("the transient ICD surrogate against the reference solver", recheck, 2.0, "K"),
    decisions=("strips", "rest", "power_source", "cycle_s", *icd.DECISIONS, *_PETD_DECISIONS),
    sheets=(parts_sheet(parts),),
    seconds_per_design=lambda named: 1e-4 if "petd" in named["rest"] else 2e-5,
)
