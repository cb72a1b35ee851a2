"""The report's labels for those built-in quantities whose names would not read well, and its abbreviations."""

import re

from models.base.names import label

LABELS = {
    "lwc_g_m3": "Liquid water content",
    "mvd_um": "Drop size",
    "pressure_pa": "Air pressure",
    "cycle_s": "Cycle time",
    "charger_kg_per_kw": "Chargers' specific mass",
    "least_charger_kg": "Smallest charger's mass",
    "energy_kj_m2": "Pulse energy",
    "damping": "Damping ratio",
    "pulse_ms": "Pulse length",
    "nearest_damping": "Nearest section's damping ratio",
    "nearest_ice_velocity_m_s": "Nearest section's ice velocity",
    "clear_time_s": "Time to fire all sections",
    "foil_life_pulses": "Foil life in pulses",
    "switch_ratio": "Switch load ratio",
    "capacitor_ratio": "Capacitor load ratio",
    "refreeze_s": "Refreezing time",
    "heat_on_s": "On time",
    "sensible_kw_m2": "Heat to warm the water",
    "kinetic_kw_m2": "Heat of impact",
    "aerodynamic_kw_m2": "Heat of friction",
    "strips": "Method on the strips",
    "rest": "Method on the rest",
    "heater_kg_m2": "Heaters' specific mass",
    "converter_kg_per_kw": "Converters' specific mass",
    "generator_kg_per_kw": "Generator's specific mass",
    "offtake_fuel_kg_kwh": "Fuel per off-take energy",
    "battery_wh_kg": "Battery's specific energy",
    "battery_kw_kg": "Battery's specific power",
    "turbulence_percent": "Turbulence",
    "inner_transfer_w_m2_k": "Inner heat transfer",
    "outer_transfer_w_m2_k": "Outer heat transfer",
    "wire_kg_m": "Wire mass",
    "exposure_min": "Time in the cloud",
    "wire_current_a_mm2": "Current density of the wire",
    "min_skin_c": "Coldest skin",
    "max_skin_c": "Warmest skin",
    "max_heater_c": "Hottest heater",
    "max_ice_mm": "Thickest ice",
    "ice_kg_m": "Ice mass",
    "runback_g_s_m": "Runback water",
    "runback_ice_kg_m": "Runback ice mass",
    "runback_ice_kg": "Runback ice mass",
    "catch_upper_mm": "Upper impingement limit",
    "catch_lower_mm": "Lower impingement limit",
    "shed_film_um": "Film depth to shed",
    "shed_hold_s": "Time to shed",
    "shed_share": "Melted share to shed",
    "layup": "Lay-up",
    "gap_drop_k": "Temperature drop at a gap",
    "mass_kg_m2": "Mass per area",
    "angle_from": "Source of the angle",
    "heater_margin_mm": "Heaters' overlap",
    "extent_nmi": "Length of the cloud",
    "petd_kg_m2": "PETD heater's specific mass",
    "icing_share": "Share of flights in icing",
    "heater_margin_k": "Heater's temperature margin",
    "heater_ice_mm": "Ice on the heaters",
    "runback_ice_mm": "Ice behind the heaters",
    "stuck_on_heater_c": "Hottest heater if stuck on",
    "tunnel_power_kw": "Power at tunnel turbulence",
    "mean_power_kw": "Mean power over the conditions",
    "sizing_skin_c": "Skin temperature at the sizing flux",
    "stuck_air_temperature_c": "Air temperature if stuck on",
    "stuck_airspeed_m_s": "Airspeed if stuck on",
    # The fields of catalogue records:
    "resistivity_tcr_per_k": "Temperature coefficient of resistivity",
    "expansion_per_k": "Thermal expansion",
    "max_temperature_c": "Highest temperature",
    "ultimate_mpa": "Ultimate strength",
    "poisson_ratio": "Poisson's ratio",
    "modulus_gpa": "Young's modulus",
}
ABBREVIATIONS = {
    "ICD": "ice cavitation deicer",
    "PETD": "pulse electrothermal deicer",
    "ESR": "equivalent series resistance",
    "LWC": "liquid water content",
    "MVD": "median volume diameter",
    "CFRP": "carbon-fibre-reinforced polymer",
}
_ZONE_QUANTITIES = {"kw_m2": "flux", "on_s": "on time"}  # by the ending of a zone's input


def built_in_label(name: str, unit: str) -> str:
    """Return the label of a built-in model's quantity.

    >>> built_in_label("petd_refreeze_s", "s"), built_in_label("zone_a_kw_m2", "kW/m²")
    ('PETD refreezing time', 'Zone a flux')
    """
    if match := re.fullmatch(r"zone_(?P<zone>.+)_(?P<ending>kw_m2|on_s)", name):
        zone = match["zone"].replace("_", " ")
        return f"Zone {zone} {_ZONE_QUANTITIES[match['ending']]}"
    without_prefix = name.removeprefix("petd_")
    if name.startswith("petd_") and without_prefix in LABELS:
        return f"PETD {LABELS[without_prefix].lower()}"
    return LABELS.get(name) or label(name, unit)
