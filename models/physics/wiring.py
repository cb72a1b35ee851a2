"""The mass of the copper cables between an electrical bus and its heaters."""

import numpy as np

from models.base.declaration import Array, Input, Inputs

RESISTIVITY = 1.68e-8  # Ω·m, of copper at 20 °C (Matula 1979); cold copper does better
DENSITY = 8960.0  # kg/m³

# fmt: off
MASS_FACTOR = Input("cable_mass_factor", "", "Mass of the cable over that of its copper", default=1.3, low=1, high=10,
                    likely=(1.1, 1.3, 1.8), assumed="insulation and clamps")
INPUTS = (
    Input("bus_voltage_v", "V", "Voltage that feeds the heaters", default=270, low=5, high=3000,
          assumed="a more-electric aircraft's direct current"),
    Input("wire_current_a_mm2", "A/mm²", "Current that the feeders carry per area of copper", default=6, low=0.5,
          high=50, likely=(3, 6, 10), assumed="bundled wire in a cold wing"),
    MASS_FACTOR,
)
# fmt: on


def pair_mass(inputs: Inputs, length: Array, area_mm2: Array) -> Array:
    """Return the mass in kg of a cable with two conductors, each `length` m long with `area_mm2` of copper."""
    copper_kg = 2 * length * area_mm2 * 1e-6 * DENSITY
    return np.asarray(copper_kg * inputs["cable_mass_factor"])


def feeder_mass(inputs: Inputs, length: Array, power_kw: Array) -> Array:
    """Return the mass in kg of a feeder: a cable just thick enough to carry `power_kw` from the bus over `length` m."""
    current_a = power_kw * 1e3 / inputs["bus_voltage_v"]
    area_mm2 = current_a / inputs["wire_current_a_mm2"]
    return pair_mass(inputs, length, area_mm2)
