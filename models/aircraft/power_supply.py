"""What feeds a deicer: converters, a controller, and an added generator or battery. Each is weighed by its rating."""

from typing import Any

import numpy as np

from models.base.declaration import Inputs, Outputs
from models.base.sheets import Part
from models.icd import parts_list


def supply_masses(inputs: Inputs, deicer: Any, heater_peak: Any, peak: Any, energy: Any, fuel: Any) -> Outputs:
    """Return the outputs for the masses, the fuel and the take-off mass penalty, all in kg.

    The penalty is the system's mass and its fuel times `growth_factor`, since a heavier aircraft needs more structure
    and more fuel in turn. Every value may be a number for one design, or an array for a batch.

    Parameters
    ----------
    inputs
        It needs `power_source`, and those of `quantities.SUPPLY_INPUTS`.
    deicer
        The deicer's own mass, in kg.
    heater_peak
        The peak power in kW that passes through converters. An ICD adds none, since its chargers are its converters.
    peak
        The peak power in kW of everything, which the generator or the battery must give.
    energy
        The energy in kWh that a battery must hold.
    fuel
        The fuel in kg that the power costs, if it comes from the engines.
    """
    on_engine = np.asarray(inputs["power_source"] == "engine")
    converter_kg = heater_peak * inputs["converter_kg_per_kw"] + inputs["controller_mass_kg"]
    generator_kg = on_engine * peak * inputs["generator_kg_per_kw"]

    battery_for_energy = energy / (inputs["battery_wh_kg"] / 1e3)
    battery_for_power = peak / inputs["battery_kw_kg"]
    battery_kg = ~on_engine * np.maximum(battery_for_energy, battery_for_power)

    system_kg = deicer + converter_kg + generator_kg + battery_kg
    fuel_kg = on_engine * fuel
    return {
        "deicer_mass_kg": deicer,
        "converter_mass_kg": converter_kg,
        "generator_mass_kg": generator_kg,
        "battery_mass_kg": battery_kg,
        "system_mass_kg": system_kg,
        "fuel_kg": fuel_kg,
        "takeoff_mass_penalty_kg": inputs["growth_factor"] * (system_kg + fuel_kg),
    }


def supply_parts(design: Inputs) -> list[Part]:
    """Return the parts that `supply_masses` adds to a deicer. `design` has one design's values, as numbers."""
    parts = []
    controller = parts_list.controller(design["controller_mass_kg"])
    converter_kg = design["converter_mass_kg"] - controller.mass_kg
    if converter_kg:
        description = "Converters that feed the heaters, without the controller"
        parts.append(Part("converter", description, quantity=1, mass_kg=converter_kg, unit="set"))
    parts.append(controller)

    peak = f"{design['peak_power_kw']:.3g} kW at the peak"
    if design["power_source"] == "engine":
        description = f"Added generator capacity and feeders; {peak}"
        parts.append(Part("generator", description, quantity=1, mass_kg=design["generator_mass_kg"], unit="set"))
    else:
        energy_kwh = design["battery_mass_kg"] * design["battery_wh_kg"] / 1e3
        description = f"Added battery; {energy_kwh:.3g} kWh usable, {peak}"
        parts.append(Part("battery", description, quantity=1, mass_kg=design["battery_mass_kg"], unit="set"))
    return parts
