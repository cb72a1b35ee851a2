"""Sizes an ICD's sections, and from them the whole system."""

import numpy as np

from models import handbook
from models.declaration import Inputs, Outputs
from models.icd import balance, cavitation, circuit, stress


def evaluate(x: Inputs) -> Outputs:
    foil, adhesive, capacitor = x["foil"], x["adhesive"], x["capacitor"]
    thickness, bond = x["foil_thickness_um"] * 1e-6, x["adhesive_thickness_mm"] * 1e-3
    cans, aspect = x["capacitors_per_bank"], x["aspect_ratio"]
    start, iced = x["air_temperature_c"], x["iced_temperature_c"]

    capacitance, inductance = cans * capacitor.capacitance_mf * 1e-3, x["inductance_uh"] * 1e-6
    voltage = capacitor.voltage_v * x["charge_fraction"]
    stored = capacitance * voltage**2 / 2
    foil_resistance = foil.resistivity_ohm_m * aspect / thickness
    resistance = foil_resistance + (x["lead_resistance_mohm"] + capacitor.esr_mohm / cans) * 1e-3
    pulse = circuit.pulse_length(resistance, capacitance, inductance)

    reach = balance.diffusion_length(pulse, adhesive.conductivity_w_m_k, adhesive.heat_capacity)
    dry_capacity = foil.heat_capacity * thickness + adhesive.heat_capacity * reach
    foil_energy = balance.foil_energy(pulse, dry_capacity, start, iced)
    energy = foil_energy * resistance / foil_resistance
    no_ice = balance.no_ice_temperature(foil_energy, dry_capacity, start)

    area = stored / energy
    length = np.sqrt(area * aspect)
    sections = np.ceil(x["strip_area_m2"] / area)
    stresses = stress.shear_lag(foil, adhesive, thickness, bond, length, no_ice - start)
    power_kw = sections * stored / (x["cycle_s"] * x["charger_efficiency"]) / 1e3
    antiice_kw = handbook.strip_balance(x).flux * x["strip_area_m2"] / 1e3
    capacitor_mass = x["banks"] * cans * capacitor.mass_kg
    laminate_mass = sections * area * (foil.density_kg_m3 * thickness + adhesive.density_kg_m3 * bond)
    assumed_mass = sections * x["section_mass_kg"] + x["charger_kg_per_kw"] * power_kw
    return {
        "foil_energy_kj_m2": foil_energy / 1e3,
        "energy_kj_m2": energy / 1e3,
        "average_power_kw": power_kw,
        "antiice_power_kw": antiice_kw,
        "power_saving": antiice_kw / power_kw,
        "no_ice_temperature_c": no_ice,
        "temperature_margin_k": np.minimum(foil.max_temperature_c, adhesive.max_temperature_c) - no_ice,
        "foil_stress_mpa": stresses.foil / 1e6,
        "foil_stress_ratio": stresses.foil / 1e6 / foil.strength_mpa,
        "adhesive_shear_mpa": stresses.shear / 1e6,
        "adhesive_stress_mpa": stresses.adhesive / 1e6,
        "adhesive_stress_ratio": stresses.adhesive / 1e6 / adhesive.strength_mpa,
        "damping": circuit.damping(resistance, capacitance, inductance),
        "pulse_ms": pulse * 1e3,
        "peak_current_ka": circuit.peak_current(voltage, resistance, capacitance, inductance) / 1e3,
        "i2t_a2s": stored / resistance,
        "cavitation_pressure_mpa": cavitation.pressure(iced) / 1e6,
        "ice_velocity_m_s": cavitation.ice_velocity(iced, pulse, x["ice_thickness_mm"] * 1e-3),
        "section_length_mm": length * 1e3,
        "section_width_mm": length / aspect * 1e3,
        "sections": sections,
        "system_mass_kg": capacitor_mass + laminate_mass + assumed_mass,
    }
