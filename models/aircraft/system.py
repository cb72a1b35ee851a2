"""The function of the `aircraft` model: it runs each technology's model, and adds up their power and mass.

A batch mixes designs of all technologies. So a choice between them is written as a product with a boolean array, and a
technology's outputs are 0 in the designs that do not use it. The same function evaluates a system as built, in which
case `inputs["design"]` has the inputs and outputs with which it was sized. Only the ICD has hardware to keep.
"""

from collections.abc import Callable

import numpy as np

from models import handbook, icd, petd
from models.aircraft.power_supply import supply_masses
from models.aircraft.quantities import ICD_OUTPUTS, ICD_WARNINGS, PETD_INPUTS, PETD_OUTPUTS
from models.base.batch import components_key, take
from models.base.declaration import Array, Inputs, Outputs
from models.icd import built as icd_built
from models.icd import system as icd_system
from models.icd import verification as icd_verification
from models.physics import offtake, water

THICK_ICE_MM = 6  # thicker ice gets a warning; at this thickness, pneumatic boots were traditionally fired
ROUNDING_ALLOWANCE = 1e-9  # so that a cycle of exactly n heating times is not rounded down to n − 1


def evaluate(inputs: Inputs) -> Outputs:
    """Return each design's totals, the outputs of its ICD and its PETD, and all their failures and warnings."""
    icd_inputs, has_icd = inputs_for_icd(inputs)
    icd_function = icd_built.evaluate if "design" in inputs else icd_system.evaluate
    by_icd = _evaluate_where(has_icd, icd_function, icd_inputs)

    by_handbook = handbook.evaluate(inputs)
    # The ice of one cycle, as a mean over the frontal area. Grams per m² over kg/m³ are millimetres.
    ice_mm = by_handbook["water_catch_g_s_m2"] * inputs["cycle_s"] / water.HANDBOOK_ICE_DENSITY
    lets_ice_grow = (inputs["rest"] != "continuous") | (inputs["strips"] != "continuous")

    by_petd = _evaluate_where(inputs["rest"] == "petd", petd.evaluate, _inputs_for_petd(inputs, ice_mm))

    totals = _totals(inputs, by_handbook, by_petd, icd_kw=by_icd["average_power_kw"], icd_kg=by_icd["system_mass_kg"])
    # The ICD's whole number of sections makes every total rise in jumps, which an optimizer cannot follow. So it also
    # gets the totals for an unrounded number, as each output's smooth component: see `components_key`.
    smooth_totals = _totals(
        inputs,
        by_handbook,
        by_petd,
        icd_kw=_unrounded(by_icd, "average_power_kw"),
        icd_kg=_unrounded(by_icd, "system_mass_kg"),
    )

    return {
        **_passed_on_from_icd(inputs, by_icd, has_icd),
        **{name: by_handbook[name] for name in handbook.MODEL.warnings},
        **{f"petd_{item.name}": by_petd[item.name] for item in PETD_OUTPUTS},
        **{name: by_petd[name] for name in (*petd.MODEL.failures, *petd.MODEL.warnings)},
        "thick_ice": (ice_mm > THICK_ICE_MM) & lets_ice_grow,
        **totals,
        **{components_key(name): values[np.newaxis] for name, values in smooth_totals.items()},
    }


def recheck(designs: Inputs) -> Outputs:
    """Return the reference solver's temperatures for each design's ICD, or NaN for a design that has none."""
    icd_designs, has_icd = inputs_for_icd(designs)
    return _evaluate_where(has_icd, icd_verification.recheck, icd_designs, otherwise=np.nan)


def areas(inputs: Inputs) -> tuple[Array, Array]:
    """Return the area in m² of the parting strips, and that of the rest."""
    strip_area = inputs["protected_area_m2"] * inputs["strip_share"]
    return strip_area, inputs["protected_area_m2"] - strip_area


def cycled_zones(inputs: Inputs) -> Array:
    """Return the number of zones of cycled heaters: as many as can be heated one after another within a cycle."""
    return np.asarray(np.floor(inputs["cycle_s"] / inputs["heat_on_s"] + ROUNDING_ALLOWANCE))


def inputs_for_icd(inputs: Inputs) -> tuple[Inputs, Array]:
    """Return the inputs of the `icd` model, and whether each design has an ICD.

    One system of like sections covers all the area that an ICD clears, be it the strips, the rest or both.
    """
    strip_area, rest_area = areas(inputs)
    area = strip_area * (inputs["strips"] == "icd") + rest_area * (inputs["rest"] == "icd")
    set_here = {
        "strip_area_m2": area,
        "charger_power_kw": np.ones_like(area),  # any value will do: the results that it enters are not passed on
        "controller_mass_kg": np.zeros_like(area),  # the one controller belongs to the supply
    }
    return {**inputs, **set_here}, area > 0


def _inputs_for_petd(inputs: Inputs, ice_mm: Array) -> Inputs:
    """Return the inputs of the `petd` model, for the area behind the strips, on which the ice is `ice_mm` thick."""
    _, rest_area = areas(inputs)
    unprefixed = {item.name: inputs[f"petd_{item.name}"] for item in PETD_INPUTS}
    return {**inputs, **unprefixed, "protected_area_m2": rest_area, "ice_thickness_mm": ice_mm}


def _evaluate_where(
    is_used: Array, function: Callable[[Inputs], Outputs], inputs: Inputs, otherwise: float = 0.0
) -> Outputs:
    """Run a technology's `function` only on the designs that use it, and give all others the value `otherwise`."""
    outputs = {}
    for name, values in function(take(inputs, is_used)).items():
        component_axes = values.shape[:-1]  # the designs lie along the last axis
        outputs[name] = np.full((*component_axes, len(is_used)), otherwise)
        outputs[name][..., is_used] = values
    return outputs


def _unrounded(by_icd: Outputs, name: str) -> Array:
    """Return one of the ICD's totals for an unrounded count of sections. As built, it has only the whole count's."""
    if components_key(name) not in by_icd:
        return by_icd[name]
    (only_component,) = by_icd[components_key(name)]
    return np.asarray(only_component)


def _passed_on_from_icd(inputs: Inputs, by_icd: Outputs, has_icd: Array) -> Outputs:
    """Return the ICD's results that are the aircraft's too: outputs with their components, failures and warnings."""
    passed_on = {}
    for item in ICD_OUTPUTS:
        for name in (item.name, components_key(item.name)):
            if name in by_icd:
                passed_on[name] = by_icd[name]

    if "design" in inputs:
        # As built, this input has become a result. A design without an ICD keeps the input's value.
        reached = by_icd["iced_temperature_c"]
        passed_on["iced_temperature_c"] = np.where(has_icd, reached, inputs["iced_temperature_c"])

    for name in (*icd.MODEL.failures, *ICD_WARNINGS):
        passed_on[name] = by_icd[name]
    return passed_on


def _totals(inputs: Inputs, by_handbook: Outputs, by_petd: Outputs, icd_kw: Array, icd_kg: Array) -> Outputs:
    """Return the aircraft's power, masses and fuel. An ICD weighs `icd_kg`, and its chargers draw `icd_kw` steadily."""
    strip_area, rest_area = areas(inputs)
    is_cycled = inputs["rest"] == "cyclic"
    is_pulsed = inputs["rest"] == "petd"
    zones = cycled_zones(inputs)

    continuous_area = strip_area * (inputs["strips"] == "continuous") + rest_area * (inputs["rest"] == "continuous")
    continuous_kw = by_handbook["strip_flux_kw_m2"] * continuous_area
    # As in the handbook, the cycled heaters span the whole area, strips included.
    all_zones_kw = is_cycled * by_handbook["cyclic_flux_kw_m2"] * inputs["protected_area_m2"]
    cycled_average_kw = all_zones_kw * inputs["heat_on_s"] / inputs["cycle_s"]

    average_kw = continuous_kw + cycled_average_kw + by_petd["average_power_kw"] + icd_kw
    heater_peak_kw = continuous_kw + all_zones_kw / zones + by_petd["peak_power_kw"]
    peak_kw = heater_peak_kw + icd_kw

    heater_area = continuous_area + rest_area * (is_cycled | is_pulsed)
    switch_count = is_cycled * zones + is_pulsed * inputs["petd_sections"]
    deicer_kg = icd_kg + heater_area * inputs["heater_kg_m2"] + switch_count * inputs["switch_mass_kg"]

    return {
        "average_power_kw": average_kw,
        "peak_power_kw": peak_kw,
        "continuous_power_kw": by_handbook["continuous_power_kw"],
        **supply_masses(
            inputs,
            deicer=deicer_kg,
            heater_peak=heater_peak_kw,
            peak=peak_kw,
            energy=average_kw * inputs["icing_time_min"] / 60,
            fuel=offtake.fuel(average_kw, inputs),
        ),
    }
