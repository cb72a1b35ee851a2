"""The paper's energy balance: an isothermal foil, and one diffusion length of each neighbour (Petrenko 2026)."""

import numpy as np

from models import water
from models.declaration import Array


def diffusion_length(time: Array, conductivity: Array | float, heat_capacity: Array | float) -> Array:
    """Depth in m that heat reaches in `time` s (eq. 1), in a layer thicker than that.

    `conductivity` is in W/(m·K) and `heat_capacity` in J/(m³·K).

    >>> print(f"{diffusion_length(1e-3, 2.2, 1.932e6):.2e}")
    3.37e-05
    """
    return np.sqrt(time * conductivity / heat_capacity)


def foil_energy(pulse: Array, dry_capacity: Array, start: Array, iced: Array) -> Array:
    """Energy in J/m² that takes an iced foil from `start` to `iced` °C in `pulse` s (eq. 3).

    `dry_capacity` is that of the foil and one diffusion length of adhesive, in J/(m²·K).
    """
    melt = diffusion_length(pulse, water.WATER_CONDUCTIVITY, water.WATER_HEAT_CAPACITY)
    ice = diffusion_length(pulse, water.ICE_CONDUCTIVITY, water.ICE_HEAT_CAPACITY)
    return np.asarray(
        (iced - start) * dry_capacity
        + water.LATENT_HEAT * water.ICE_DENSITY * melt
        + (water.MELTING_C - start) * water.ICE_HEAT_CAPACITY * ice
        + (iced - water.MELTING_C) * water.WATER_HEAT_CAPACITY * melt
    )


def no_ice_temperature(energy: Array, dry_capacity: Array, start: Array) -> Array:
    """Temperature in °C of a bare foil that gets `energy` J/m² (eq. 9)."""
    return start + energy / dry_capacity
