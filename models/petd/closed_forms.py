"""A constant flux between half-spaces, in closed form (Petrenko et al. 2011).

A half-space is described by its effusivity √(k·ρ·c), in J/(m²·K·√s). Fluxes are in W/m², and times in s.
"""

import numpy as np
from scipy.special import erfcx

from models.base.declaration import Array
from models.physics import water

ICE_EFFUSIVITY = float(np.sqrt(water.ICE_CONDUCTIVITY * water.ICE_HEAT_CAPACITY))
NEWTON_STEPS = 8


def melting_energy(depth: Array | float) -> Array:
    """Return the latent heat in J/m² of `depth` m of ice, which is the least that any pulse needs (eq. 3)."""
    return np.asarray(water.PULSE_ICE_DENSITY * water.PULSE_FUSION_HEAT * depth)


def pulse_length(flux: Array, effusivity: Array, below_freezing: Array, depth: Array) -> Array:
    """Return the time for `flux` to warm the interface by `below_freezing` K to 0 °C, and then to melt `depth` m.

    `effusivity` is the substrate's. Warming takes a time t₁. After a further time τ at 0 °C, the heat that has gone
    into melting is flux × (2/π)·((t₁ + τ)·atan √(τ/t₁) − √(t₁·τ)).

    The heater has no heat capacity and the melt stays at 0 °C, so this falls short at high flux or deep melt.

    >>> print(f"{1e5 * pulse_length(1e5, 1400, 10, 10e-6) / 1e3:.1f} kJ/m²")
    18.1 kJ/m²
    """
    warming_time = np.pi * ((ICE_EFFUSIVITY + effusivity) * below_freezing / (2 * flux)) ** 2
    lossless_time = melting_energy(depth) / flux  # what melting would take if it got all of the flux

    # The melt grows convexly with τ, so Newton's method converges. Its first guess adds up how τ scales in a slow
    # pulse and in a fast one. `melted` is the heat that has gone into melting, over the flux, and so is a time too.
    melting_time = np.cbrt(warming_time * lossless_time**2) + lossless_time
    for _ in range(NEWTON_STEPS):
        melting_share = 2 / np.pi * np.arctan(np.sqrt(melting_time / warming_time))  # of the flux, at that time
        melted = melting_share * (warming_time + melting_time) - 2 / np.pi * np.sqrt(warming_time * melting_time)
        melting_time = melting_time - (melted - lossless_time) / melting_share
    return np.asarray(warming_time + melting_time)


def dry_rise(flux: Array, time: Array, effusivity: Array, capacity: Array, resistance: Array) -> Array:
    """Return the rise in K of a heater's bare face after `time`, on a substrate of this `effusivity`.

    The heater has a heat `capacity` in J/(m²·K), and a thermal `resistance` across its thickness in m²·K/W.
    """
    uptake_rate = effusivity / capacity  # 1/√s: how soon the substrate takes over the flux from the heater's capacity
    substrate_share = 1 - erfcx(uptake_rate * np.sqrt(time))  # of the flux, at that time

    # Both per unit of flux: the rise of the substrate's surface, and the further rise across the heater.
    at_substrate = (2 * np.sqrt(time / np.pi) - substrate_share / uptake_rate) / effusivity
    across_heater = substrate_share * resistance / 2
    return np.asarray(flux * (at_substrate + across_heater))
