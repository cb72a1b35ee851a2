"""Water on the skin: a film where drops land, rivulets beyond, evaporation and freezing. Temperatures are in °C."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from models.base.compiled import compiled
from models.base.declaration import Array
from models.physics import air
from models.physics.water import (
    EVAPORATION_HEAT,
    EVAPORATION_HEAT_SLOPE,
    SURFACE_TENSION,
    WATER_DENSITY,
    WATER_VISCOSITY,
)

ANALOGY = 0.85 ** (-2 / 3) / air.SPECIFIC_HEAT  # mass per heat transfer, at a Lewis number of 0.85
HOT_C = 30.0  # just under the coolest skin of the tunnel's evaporative runs
ROUNDING = 0.02  # of a cell's capacity to dry: it rounds off the dry-out, which then moves smoothly from cell to cell
FREEZING_RANGE = 0.3  # K below 0 °C over which a cell's water goes from running to freezing


def rivulet(angle: float) -> tuple[float, float]:
    """For a contact angle in radians: the film's critical thickness h⁺, and the share of the wall that rivulets wet.

    These are eqs. 26 to 38 of Silva et al., with eq. 33 derived anew: as printed it has no root.

    >>> print("{:.5f} {:.4f}".format(*rivulet(math.radians(40))))
    0.12757 0.3765
    """
    sin, cos = math.sin(angle), math.cos(angle)
    flow, surface = sin - sin**3 / 3 - angle * cos, angle / sin - cos
    energy = -(cos**3) / 4 - 13 * cos / 8 + 15 * angle / (8 * sin) - 1.5 * angle * sin
    factor = 3 * 2 ** (-2 / 3) * surface ** (1 / 3) * energy ** (2 / 3) * sin / flow
    critical = brentq(lambda h: factor * h ** (2 / 3) - (1 - cos) - h, 0, (2 * factor / 3) ** 3)
    return critical, (critical * energy * (sin / flow) ** 1.5 / (2 * surface)) ** (2 / 3)


def unbroken_flow(shear: Array, critical: float) -> Array:
    """The flow in kg/(s·m) above which a film that `shear` Pa drives stays whole."""
    thickness = np.cbrt(6 * WATER_VISCOSITY**2 * SURFACE_TENSION * critical / (WATER_DENSITY * shear**2))
    return np.asarray(WATER_DENSITY * shear * thickness**2 / (2 * WATER_VISCOSITY))


@compiled
def evaporation_heat(temperature: float) -> float:
    return EVAPORATION_HEAT + EVAPORATION_HEAT_SLOPE * temperature


@compiled
def vapour(temperature: float, pressure: float) -> tuple[float, float]:
    """The mass fraction of vapour in air that is saturated over water, and its slope per K."""
    over = 1 / (temperature + 243.04)
    partial = 610.94 * math.exp(17.625 * temperature * over)  # Alduchov and Eskridge 1996
    if partial > 0.999 * pressure:  # boiling: the water that arrives is all that limits it
        return 0.999 / (1.61 - 0.61 * 0.999), 0.0
    per_mixture = 1 / (1.61 * pressure - 0.61 * partial)
    return partial * per_mixture, 1.61 * 17.625 * 243.04 * pressure * partial * (per_mixture * over) ** 2


@compiled
def driving_force(temperature: float, pressure: float, humidity: float) -> tuple[float, float]:
    """ln(1 + B) of a wet skin under air with this mass fraction of vapour, and its slope per K."""
    fraction, slope = vapour(temperature, pressure)
    rest = 1 / (1 - fraction)
    return math.log((1 - humidity) * rest), slope * rest


@compiled
def wetness(water: float, cover: float, unbroken: float, rivulets: float) -> float:
    """The share of the skin under water: a film where drops `cover` it or much runs, and else rivulets."""
    whole = max(cover, water * water / (water * water + unbroken * unbroken))
    return whole + (1 - whole) * rivulets


class Drying(NamedTuple):
    """What becomes of one cell's water, in kg/(s·m), before any of it freezes."""

    evaporated: float
    splashed: float
    left: float
    wet_share: float  # of the skin that the film or the rivulets would cover if water were plentiful
    # Slopes, for Newton's method: with the water that arrives, and with the capacity to evaporate.
    evaporated_by_water: float
    evaporated_by_capacity: float
    left_by_water: float
    left_by_capacity: float


@compiled
def drying(water: float, capacity: float, splash: float, half_wet_flow: float) -> Drying:
    """`capacity` could evaporate and `splash` be thrown off, but each acts only on the share that is still wet.

    That share is left / (left + half), where half is `half_wet_flow` plus the share `ROUNDING` of the two sinks. The
    balance of the water is then a quadratic in what is left. In this example, half is 3.

    >>> found = drying(5.0, 6.0, 2.0, 3.0 - ROUNDING * 8.0)
    >>> print(f"{found.left:.3f} {found.evaporated:.3f} {found.splashed:.3f}")
    1.899 2.326 0.775
    """
    capacity = max(capacity, 0.0)
    sink = capacity + splash
    if sink <= 0:
        return Drying(0.0, 0.0, water, 1.0, 0.0, 0.0, 1.0, 0.0)
    half = half_wet_flow + ROUNDING * sink
    surplus = water - sink - half
    root = math.sqrt(surplus * surplus + 4 * water * half)
    left = (surplus + root) / 2 if surplus > 0 else 2 * water * half / (root - surplus)  # each without cancellation
    per_flow = 1 / (left + half)
    wet_share = left * per_flow
    left_by_water = (left + half) / root
    left_by_capacity = wet_share * (ROUNDING * sink * per_flow - 1) * left_by_water
    share_by_capacity = per_flow * ((1 - wet_share) * left_by_capacity - wet_share * ROUNDING)
    return Drying(
        evaporated=capacity * wet_share,
        splashed=splash * wet_share,
        left=left,
        wet_share=wet_share,
        evaporated_by_water=capacity * per_flow * (1 - wet_share) * left_by_water,
        evaporated_by_capacity=wet_share + capacity * share_by_capacity,
        left_by_water=left_by_water,
        left_by_capacity=left_by_capacity,
    )


@compiled
def frozen_share(temperature: float) -> tuple[float, float]:
    """Of a cell's water, with its slope per K. None freezes at 0 °C or above."""
    if temperature >= 0:
        return 0.0, 0.0
    depth = min(-temperature * (1 / FREEZING_RANGE), 1.0)
    return depth * (2 - depth), (1 - depth) * (-2 / FREEZING_RANGE)


@compiled
def hotness(skin: float) -> float:
    """From 0 at freezing to 1 at `HOT_C`: how far water splashes off the skin, and leaves dry patches on it.

    Only the tunnel's evaporative runs show either. So ice gets no credit, and a skin at 5 °C a sixth of it.
    """
    return min(max(skin * (1 / HOT_C), 0.0), 1.0)
