"""The steam layer under the ice, and the speed that it gives the ice (Petrenko 2026, eqs. 20 to 25).

The water that the foil has heated past 300 °C flashes to steam, which expands adiabatically and pushes the ice off.
Each `temperature` is that of the foil's face under the ice. It is in °C, even inside the logarithm of eq. 21.
"""

import numpy as np

from models.base.declaration import Array
from models.icd.balance import diffusion_length
from models.physics import water

THRESHOLD_C = 300.0  # no steam forms below this
# Eq. 20 is a straight line from no pressure at the threshold to water's critical pressure at 370 °C.
CRITICAL_PRESSURE = 221.2e5  # Pa
PRESSURE_FIT_SPAN_K = 70
LEAST_PRESSURE = 1e6  # Pa that steam needs to break the ice off: about the tensile strength of ice; assumed
HEAT_CAPACITY_RATIO = 1.33  # γ of steam
# The steam's volume after it has expanded, over the water's. The paper does not print it, so it is fitted to the
# paper's two thicknesses of the vapour layer.
EXPANSION_RATIO = 912.0


def pressure(temperature: Array) -> Array:
    """Return the cavitation pressure in Pa (eq. 20), a fit from 300 to 370 °C. It is 0 below that range.

    >>> print(f"{pressure(370) / 1e5:.1f} bar")
    221.2 bar
    """
    return CRITICAL_PRESSURE * np.maximum(temperature - THRESHOLD_C, 0.0) / PRESSURE_FIT_SPAN_K


def superheated_layer(temperature: Array, pulse: Array) -> Array:
    """Return the thickness in m of the water that is above the threshold after a pulse of `pulse` s (eq. 21).

    The water's temperature is taken to fall exponentially from the face toward 0 °C, over one diffusion length.
    """
    melt_depth = diffusion_length(pulse, water.WATER_CONDUCTIVITY, water.WATER_HEAT_CAPACITY)
    return np.log(np.maximum(temperature / THRESHOLD_C, 1.0)) * melt_depth


def ice_velocity(temperature: Array, pulse: Array, ice_thickness: Array) -> Array:
    """Return the speed in m/s of `ice_thickness` m of ice that takes all of the steam's work (eqs. 24 and 25).

    `pulse` is the pulse's length in s.

    >>> print(f"{ice_velocity(330, 1e-4, 5e-3):.1f}")
    2.0
    """
    adiabatic_factor = (1 - EXPANSION_RATIO ** (1 - HEAT_CAPACITY_RATIO)) / (HEAT_CAPACITY_RATIO - 1)
    work = pressure(temperature) * superheated_layer(temperature, pulse) * adiabatic_factor  # J/m²
    ice_mass = water.PULSE_ICE_DENSITY * ice_thickness  # kg/m²
    return np.asarray(np.sqrt(2 * work / ice_mass))
