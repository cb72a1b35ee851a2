"""Turns a sized section and its shots into the outputs of the `icd` model.

Sizing a system (`system.py`) and operating one as built (`built.py`) both end in these functions.
"""

from typing import NamedTuple

import numpy as np

from models import handbook
from models.base.declaration import Array, Inputs, Outputs
from models.icd import cavitation, harness, loads, shots, switching
from models.icd.fidelity import pulse_solver
from models.icd.parts import IcedPulse, Shot
from models.icd.shots import SizedSection

# Where less of the stored energy than this reaches the foil, the transient surrogate may be 5 K off.
LOSSY_FOIL_SHARE = 0.5


class IcedEnd(NamedTuple):
    """The pulse under ice at one end of the cable."""

    pulse: IcedPulse
    temperature: Array  # °C, the peak of the face under the ice


def dry_loads(inputs: Inputs, fidelity: str, section: SizedSection, nominal: list[Shot]) -> Outputs:
    """Fire the `nominal` shots at their strongest and without ice, and return the worst loads that they give."""
    dry_shots = shots.strong_dry_shots(inputs, nominal)
    batch = Shot.concatenate(dry_shots)
    response = pulse_solver(fidelity).fire_dry(batch.hardware, batch.start, batch.energy_per_area)
    pulses = loads.DryPulses.from_batch(
        batch,
        hottest=response.temperature,
        current=response.current_per_volt * batch.voltage,
        i2t=response.i2t_per_joule * batch.stored_energy,
        pulse_count=len(dry_shots),
    )

    rated_current = inputs["capacitor"].peak_current * inputs["capacitors_per_bank"]
    one_way = fidelity == "energy_balance"
    is_solved = np.isfinite(pulses.hottest + pulses.current).all(axis=0)
    return {
        **loads.worst(inputs, pulses, section.length, section.width, rated_current, one_way=one_way),
        "pulse_not_solved": ~is_solved,
    }


def under_ice(inputs: Inputs, shot: Shot, farthest: IcedEnd, nearest: IcedEnd) -> Outputs:
    """Return the outputs and warnings for the pulse under ice. `shot` is the farthest section's nominal one."""
    energy_per_area = shot.energy_per_area
    ice_thickness = inputs["ice_thickness_mm"] * 1e-3
    cooler_face = np.minimum(farthest.temperature, nearest.temperature)
    return {
        "foil_energy_kj_m2": energy_per_area * farthest.pulse.foil_share / 1e3,
        "energy_kj_m2": energy_per_area / 1e3,
        "damping": farthest.pulse.damping,
        "pulse_ms": farthest.pulse.duration * 1e3,
        "cavitation_pressure_mpa": cavitation.pressure(farthest.temperature) / 1e6,
        "ice_velocity_m_s": cavitation.ice_velocity(farthest.temperature, farthest.pulse.duration, ice_thickness),
        "nearest_damping": nearest.pulse.damping,
        "nearest_ice_velocity_m_s": cavitation.ice_velocity(nearest.temperature, nearest.pulse.duration, ice_thickness),
        "no_steam": cavitation.pressure(cooler_face) < cavitation.LEAST_PRESSURE,
        "lossy_circuit": (farthest.pulse.foil_share < LOSSY_FOIL_SHARE) & (inputs["fidelity"] == "transient"),
        "high_mach": handbook.high_mach(inputs),
    }


def totals(inputs: Inputs, section: SizedSection, shot: Shot, section_count: Array) -> Outputs:
    """Return the power, the mass and the sizes of a whole system.

    `shot` is the farthest section's nominal one, and every section is taken to store as much. `section_count` is shaped
    (designs,), or (counts, designs) to try several counts at once. Each output that depends on it has its shape.
    """
    cycle_energy_kj = section_count * shot.stored_energy / inputs["charger_efficiency"] / 1e3
    power_kw = cycle_energy_kj / inputs["cycle_s"]
    antiice_kw = handbook.strip_balance(inputs).flux * inputs["strip_area_m2"] / 1e3

    foil_kg_m2 = inputs["foil"].density_kg_m3 * shot.hardware.foil_thickness
    adhesive_kg_m2 = inputs["adhesive"].density_kg_m3 * inputs["adhesive_thickness_mm"] * 1e-3
    heater_kg = section_count * shot.area * (foil_kg_m2 + adhesive_kg_m2)
    thyristor_kg = switching.thyristor_mass(inputs, section_count)
    coil_kg = switching.coil_mass(inputs, section.added_inductance)
    switchgear_kg = section_count * inputs["section_mass_kg"] + (thyristor_kg + coil_kg)
    electronics_kg = charger_mass(inputs, power_kw) + inputs["controller_mass_kg"]
    cable_kg = harness.mass(inputs)

    return {
        "average_power_kw": power_kw,
        "antiice_power_kw": antiice_kw,
        "power_saving": antiice_kw / power_kw,
        "section_length_mm": section.length * 1e3,
        "section_width_mm": section.width * 1e3,
        "sections": section_count,
        "system_mass_kg": capacitor_mass(inputs) + heater_kg + switchgear_kg + electronics_kg + cable_kg,
        "cable_mass_kg": cable_kg,
        "voltage_trim": section.voltage_trim,
        "added_inductance_uh": section.added_inductance * 1e6,
        "clear_time_s": cycle_energy_kj / inputs["charger_power_kw"],
        "charge_voltage_v": shots.highest_voltage(shot.voltage, section.voltage_trim),
        "section_resistance_mohm": shot.hardware.foil_resistance * 1e3,
    }


def capacitor_mass(inputs: Inputs) -> Array:
    """Return the mass in kg of the capacitors of all banks."""
    return np.asarray(inputs["banks"] * inputs["capacitors_per_bank"] * inputs["capacitor"].mass_kg)


def charger_mass(inputs: Inputs, power_kw: Array) -> Array:
    """Return the mass in kg of the chargers of all banks, which together draw `power_kw` on average."""
    by_power = inputs["charger_kg_per_kw"] * power_kw
    smallest = inputs["banks"] * inputs["least_charger_kg"]
    return np.asarray(np.maximum(by_power, smallest))


def shortfalls(inputs: Inputs, system_totals: Outputs) -> Outputs:
    """Return the warnings for a system that cannot do its job, from what `totals` gave for it."""
    # A section may lie either way round, so the sections reach farthest with their longer sides along the span.
    longer_side = np.maximum(system_totals["section_length_mm"], system_totals["section_width_mm"]) * 1e-3
    return {
        "charger_too_slow": system_totals["clear_time_s"] > inputs["cycle_s"],
        "sections_short_of_span": system_totals["sections"] * longer_side < inputs["protected_span_m"],
    }
