"""Water on the skin: how much of the skin it wets, and how it evaporates, splashes and freezes.

Water forms a film where drops land, and breaks into rivulets beyond (Silva et al.). Evaporation follows the analogy
between heat and mass transfer. Temperatures are in °C, and flows in kg/(s·m), per metre of leading edge.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from models.base.compiled import compiled, inlined
from models.base.declaration import Array
from models.physics import air
from models.physics.water import (
    EVAPORATION_HEAT,
    EVAPORATION_HEAT_SLOPE,
    SURFACE_TENSION,
    WATER_DENSITY,
    WATER_VISCOSITY,
)

LEWIS = 0.85  # the Lewis number of water vapour in air
MASS_PER_HEAT_TRANSFER = LEWIS ** (-2 / 3) / air.SPECIFIC_HEAT  # kg/(s·m²) for each W/(m²·K)

# Magnus's formula for the pressure of saturated vapour, as fitted by Alduchov and Eskridge (1996).
MAGNUS_PA = 610.94
MAGNUS_FACTOR = 17.625
MAGNUS_OFFSET_C = 243.04
AIR_PER_VAPOUR = 1.61  # the ratio of their molar masses
AIR_PER_VAPOUR_LESS_ONE = 0.61
BOILING_SHARE = 0.999  # of the air's pressure, at which the vapour's is capped

HOT_C = 30.0  # just under the coolest skin of the tunnel's evaporative runs
DRY_OUT_ROUNDING = 0.02  # of a cell's capacity to dry. It lets the point of dry-out move smoothly from cell to cell.
FREEZING_RANGE = 0.3  # K below 0 °C over which a cell's water goes from all running to all freezing


def rivulet(angle: float) -> tuple[float, float]:
    """Return the film's critical thickness h⁺, and the share of the wall that rivulets wet once it breaks up.

    `angle` is the contact angle in radians, and h⁺ = ρ·τ²·h³/(6·µ²·σ) for a film of thickness h under the shear τ.
    These are eqs. 26 to 38 of Silva et al., with eq. 33 derived anew: as printed it has no root.

    >>> print("{:.5f} {:.4f}".format(*rivulet(math.radians(40))))
    0.12757 0.3765
    """
    sin = math.sin(angle)
    cos = math.cos(angle)

    # What the shape of a rivulet's cross-section makes of its flow (the paper's φ), surface energy and kinetic energy.
    flow = sin - sin**3 / 3 - angle * cos
    surface = angle / sin - cos
    kinetic = -(cos**3) / 4 - 13 * cos / 8 + 15 * angle / (8 * sin) - 1.5 * angle * sin

    # Eq. 33. Its smallest root lies between 0 and the peak of the function.
    factor = 3 * 2 ** (-2 / 3) * surface ** (1 / 3) * kinetic ** (2 / 3) * sin / flow
    peak = (2 * factor / 3) ** 3
    critical_thickness = brentq(lambda h: factor * h ** (2 / 3) - (1 - cos) - h, 0, peak)

    wetted_share = (critical_thickness * kinetic * (sin / flow) ** 1.5 / (2 * surface)) ** (2 / 3)
    return critical_thickness, wetted_share


def unbroken_flow(shear: Array, critical_thickness: float) -> Array:
    """Return the flow above which a film stays whole, under a `shear` in Pa and for the h⁺ that `rivulet` gives."""
    thickness = np.cbrt(6 * WATER_VISCOSITY**2 * SURFACE_TENSION * critical_thickness / (WATER_DENSITY * shear**2))
    return np.asarray(WATER_DENSITY * shear * thickness**2 / (2 * WATER_VISCOSITY))


@compiled
def evaporation_heat(temperature: float) -> float:
    """Return the latent heat of evaporation in J/kg."""
    return EVAPORATION_HEAT + EVAPORATION_HEAT_SLOPE * temperature


@compiled
def vapour_fraction(temperature: float, pressure: float) -> tuple[float, float]:
    """Return the mass fraction of vapour in air at `pressure` Pa that is saturated over water, and its slope per K."""
    per_offset = 1 / (temperature + MAGNUS_OFFSET_C)
    vapour_pressure = MAGNUS_PA * math.exp(MAGNUS_FACTOR * temperature * per_offset)
    if vapour_pressure > BOILING_SHARE * pressure:  # boiling: the water that arrives is all that limits evaporation
        return BOILING_SHARE / (AIR_PER_VAPOUR - AIR_PER_VAPOUR_LESS_ONE * BOILING_SHARE), 0.0

    per_mixture = 1 / (AIR_PER_VAPOUR * pressure - AIR_PER_VAPOUR_LESS_ONE * vapour_pressure)
    slope_factor = AIR_PER_VAPOUR * MAGNUS_FACTOR * MAGNUS_OFFSET_C
    slope = slope_factor * pressure * vapour_pressure * (per_mixture * per_offset) ** 2
    return vapour_pressure * per_mixture, slope


@compiled
def driving_force(temperature: float, pressure: float, humidity: float) -> tuple[float, float]:
    """Return the driving force of evaporation from a wet skin, ln(1 + B), and its slope per K.

    The transfer number is B = (x − `humidity`)/(1 − x), where x and `humidity` are the mass fractions of vapour at
    the skin and in the air.
    """
    fraction, slope = vapour_fraction(temperature, pressure)
    per_dry_air = 1 / (1 - fraction)
    return math.log((1 - humidity) * per_dry_air), slope * per_dry_air


@inlined
def blowing_divisor(blowing: float) -> float:
    """Return the number by which vapour that leaves the wall divides convection: (eᵇ − 1)/b, to three terms.

    The `blowing` parameter b is the evaporating flow times the air's specific heat, over the conductance to the air.
    """
    return 1 + blowing * (0.5 + blowing * (1 / 6))


@compiled
def wetness(flow: float, drop_cover: float, unbroken_flow: float, rivulet_wetness: float) -> float:
    """Return the share of a cell that water covers, as a whole film or as rivulets.

    The film is whole on the share `drop_cover`, where drops land, or as far as the `flow` passes the `unbroken_flow`.
    Of the rest, rivulets cover the share `rivulet_wetness`.
    """
    film_share = max(drop_cover, flow * flow / (flow * flow + unbroken_flow * unbroken_flow))
    return film_share + (1 - film_share) * rivulet_wetness


class Drying(NamedTuple):
    """What becomes of one cell's water, in kg/(s·m), before any of it freezes."""

    evaporated: float
    splashed: float
    left: float
    wet_share: float  # the share that is still wet, of the skin that plentiful water would cover
    # Derivatives for Newton's method, with respect to the water that arrives and to the capacity to evaporate.
    evaporated_by_water: float
    evaporated_by_capacity: float
    left_by_water: float
    left_by_capacity: float


@compiled
def drying(water: float, capacity: float, splash: float, half_wet_flow: float) -> Drying:
    """Split the `water` that arrives in a cell into what evaporates, what splashes off and what is left.

    `capacity` could evaporate and `splash` could be thrown off, but each acts only on the share that is still wet.
    That share is left / (left + half), where half is `half_wet_flow` plus the share `DRY_OUT_ROUNDING` of the two
    sinks. The balance of the water is then a quadratic in what is left. In this example, half is 3.

    >>> dried = drying(5.0, 6.0, 2.0, 3.0 - DRY_OUT_ROUNDING * 8.0)
    >>> print(f"{dried.left:.3f} {dried.evaporated:.3f} {dried.splashed:.3f}")
    1.899 2.326 0.775
    """
    capacity = max(capacity, 0.0)
    sink = capacity + splash
    if sink <= 0:
        return Drying(
            evaporated=0.0,
            splashed=0.0,
            left=water,
            wet_share=1.0,
            evaporated_by_water=0.0,
            evaporated_by_capacity=0.0,
            left_by_water=1.0,
            left_by_capacity=0.0,
        )

    # The positive root of left² − surplus·left − water·half = 0, in whichever form has no cancellation.
    half = half_wet_flow + DRY_OUT_ROUNDING * sink
    surplus = water - sink - half
    root = math.sqrt(surplus * surplus + 4 * water * half)
    left = (surplus + root) / 2 if surplus > 0 else 2 * water * half / (root - surplus)
    per_flow = 1 / (left + half)
    wet_share = left * per_flow

    left_by_water = (left + half) / root
    left_by_capacity = wet_share * (DRY_OUT_ROUNDING * sink * per_flow - 1) * left_by_water
    wet_share_by_capacity = per_flow * ((1 - wet_share) * left_by_capacity - wet_share * DRY_OUT_ROUNDING)
    return Drying(
        evaporated=capacity * wet_share,
        splashed=splash * wet_share,
        left=left,
        wet_share=wet_share,
        evaporated_by_water=capacity * per_flow * (1 - wet_share) * left_by_water,
        evaporated_by_capacity=wet_share + capacity * wet_share_by_capacity,
        left_by_water=left_by_water,
        left_by_capacity=left_by_capacity,
    )


@compiled
def frozen_share(temperature: float) -> tuple[float, float]:
    """Return the share of a cell's water that freezes, and its slope per K.

    It rises along a parabola, from none at 0 °C to all at `FREEZING_RANGE` below that.
    """
    if temperature >= 0:
        return 0.0, 0.0
    depth = min(-temperature * (1 / FREEZING_RANGE), 1.0)
    return depth * (2 - depth), (1 - depth) * (-2 / FREEZING_RANGE)


@compiled
def hotness(skin: float) -> float:
    """Return how fully water splashes off the skin and leaves dry patches on it, from 0 at freezing to 1 at `HOT_C`.

    Only the tunnel's evaporative runs, whose skin is hot, show either effect. So both are scaled down on a cooler skin:
    to a sixth at 5 °C, and to nothing on ice.
    """
    return min(max(skin * (1 / HOT_C), 0.0), 1.0)
