"""The properties of dry air, as an ideal gas with a constant specific heat."""

import numpy as np

from models.base.declaration import Array

GAS_CONSTANT = 287.05  # J/(kg·K)
SPECIFIC_HEAT = 1005.0  # J/(kg·K), at constant pressure
HEAT_CAPACITY_RATIO = 1.4  # γ, the specific heat at constant pressure over that at constant volume
PRANDTL = 0.71
KELVIN = 273.15  # 0 °C in K
MOST_MACH = 0.6  # the highest Mach number that any model of flight accepts

# The two constants of Sutherland's law for air.
SUTHERLAND_FACTOR = 1.458e-6  # Pa·s/√K
SUTHERLAND_TEMPERATURE_K = 110.4


def density(pressure: Array | float, temperature_c: Array | float) -> Array:
    """Return the air's density in kg/m³, at a static `pressure` in Pa."""
    return np.asarray(pressure / (GAS_CONSTANT * (temperature_c + KELVIN)))


def viscosity(temperature: Array | float) -> Array:
    """Return the air's dynamic viscosity in Pa·s, by Sutherland's law. The `temperature` is in K, not in °C."""
    return np.asarray(SUTHERLAND_FACTOR * temperature**1.5 / (temperature + SUTHERLAND_TEMPERATURE_K))


def speed_of_sound(temperature_c: Array | float) -> Array | float:
    """Return the speed of sound in m/s, at a static temperature."""
    speed: Array | float = np.sqrt(HEAT_CAPACITY_RATIO * GAS_CONSTANT * (temperature_c + KELVIN))
    return speed


def mach(speed: Array | float, temperature_c: Array | float) -> Array:
    """Return the Mach number of a true airspeed in m/s, at a static temperature."""
    return np.asarray(speed / speed_of_sound(temperature_c))
