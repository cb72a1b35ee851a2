"""The steam layer, and the speed that it gives the ice (Petrenko 2026, eqs. 20 to 25). Temperatures are in °C."""

import numpy as np

from models.base.declaration import Array
from models.icd.balance import diffusion_length
from models.physics import water

THRESHOLD_C = 300.0
LEAST_PRESSURE = 1e6  # Pa that steam needs to break the ice off: about the tensile strength of ice; assumed
HEAT_RATIO = 1.33
EXPANSION = 912.0  # not printed: fitted to the paper's two vapour layer thicknesses


def pressure(temperature: Array) -> Array:
    """Cavitation pressure in Pa (eq. 20), fitted from 300 to 370 °C.

    >>> print(f"{pressure(370) / 1e5:.1f} bar")
    221.2 bar
    """
    return 221.2e5 * np.maximum(temperature - THRESHOLD_C, 0.0) / 70


def superheated_layer(temperature: Array, pulse: Array) -> Array:
    """Thickness in m of the water above the threshold after `pulse` s (eq. 21)."""
    melt = diffusion_length(pulse, water.WATER_CONDUCTIVITY, water.WATER_HEAT_CAPACITY)
    return np.log(np.maximum(temperature / THRESHOLD_C, 1.0)) * melt


def ice_velocity(temperature: Array, pulse: Array, ice_thickness: Array) -> Array:
    """Speed in m/s of `ice_thickness` m of ice that takes all of the steam's adiabatic work (eqs. 24 and 25).

    >>> print(f"{ice_velocity(330, 1e-4, 5e-3):.1f}")
    2.0
    """
    expanded = (1 - EXPANSION ** (1 - HEAT_RATIO)) / (HEAT_RATIO - 1)
    work = pressure(temperature) * superheated_layer(temperature, pulse) * expanded
    return np.asarray(np.sqrt(2 * work / (water.PULSE_ICE_DENSITY * ice_thickness)))
