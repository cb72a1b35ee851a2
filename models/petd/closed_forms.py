"""A constant flux between half-spaces, in closed form (Petrenko et al. 2011). Effusivities are in J/(m²·K·√s)."""

import numpy as np
from scipy.special import erfcx

from models.base.declaration import Array
from models.physics import water

ICE_EFFUSIVITY = float(np.sqrt(water.ICE_CONDUCTIVITY * water.ICE_HEAT_CAPACITY))


def melting_energy(depth: Array | float) -> Array:
    """The floor in J/m²: the latent heat of `depth` m of ice (eq. 3)."""
    return np.asarray(water.PULSE_ICE_DENSITY * water.PULSE_FUSION_HEAT * depth)


def pulse_length(flux: Array, effusivity: Array, below_freezing: Array, depth: Array) -> Array:
    """Time in s for `flux` W/m² to warm the interface to 0 °C and melt `depth` m, on a substrate of `effusivity`.

    The heater has no heat capacity and the melt stays at 0 °C, so this falls short at high flux or deep melt.

    >>> print(f"{1e5 * pulse_length(1e5, 1400, 10, 10e-6) / 1e3:.1f} kJ/m²")
    18.1 kJ/m²
    """
    warming = np.pi * ((ICE_EFFUSIVITY + effusivity) * below_freezing / (2 * flux)) ** 2
    latent = melting_energy(depth) / flux
    after = np.cbrt(warming * latent**2) + latent
    for _ in range(8):  # Newton's method: melt grows convexly with the time after warming
        rate = 2 / np.pi * np.arctan(np.sqrt(after / warming))
        after = after - (rate * (warming + after) - 2 / np.pi * np.sqrt(warming * after) - latent) / rate
    return np.asarray(warming + after)


def dry_rise(flux: Array, time: Array, effusivity: Array, capacity: Array, resistance: Array) -> Array:
    """Rise in K of the bare face of a heater with `capacity` J/(m²·K) and `resistance` m²·K/W, on its substrate."""
    lag = effusivity / capacity
    passed = 1 - erfcx(lag * np.sqrt(time))  # the share of the flux that now goes on into the substrate
    return np.asarray(flux * ((2 * np.sqrt(time / np.pi) - passed / lag) / effusivity + passed * resistance / 2))
