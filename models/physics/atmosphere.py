"""The standard atmosphere, and the forms in which pilots state a flight condition.

Models take a static pressure and a true airspeed. A study may give a pressure altitude, a calibrated airspeed or a Mach
number in their place, and this module converts those. Only the pressure comes from the standard atmosphere: the
temperature is always that of the cloud.

Every function takes numbers or arrays.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Input
from models.physics import air

# The standard atmosphere cools linearly up to the tropopause, and has a constant temperature above it.
SEA_LEVEL_PA = 101_325.0
SEA_LEVEL_K = 288.15
SEA_LEVEL_SOUND_M_S = 340.294
LAPSE_RATE_K_M = 0.0065
TROPOPAUSE_M = 11_000
PRESSURE_EXPONENT = 5.25588  # gravity over the product of the gas constant and the lapse rate
SCALE_HEIGHT_M = 6341.6  # above the tropopause, the pressure falls by a factor of e in this height


def pressure(altitude: Any) -> Any:
    """Return the static pressure in Pa at a pressure altitude in m.

    >>> round(float(pressure(4572)))
    57182
    """
    temperature_ratio = 1 - LAPSE_RATE_K_M * np.minimum(altitude, TROPOPAUSE_M) / SEA_LEVEL_K
    troposphere_pa = SEA_LEVEL_PA * temperature_ratio**PRESSURE_EXPONENT
    above_tropopause_m = np.maximum(altitude - TROPOPAUSE_M, 0)
    return troposphere_pa * np.exp(-above_tropopause_m / SCALE_HEIGHT_M)


# The formulas of stored studies call the next two functions by name, so their names must not change.


def from_mach(mach: Any, temperature_c: Any) -> Any:
    """Return the true airspeed in m/s that has this Mach number at a static temperature."""
    return mach * air.speed_of_sound(temperature_c)


def from_calibrated(speed: Any, temperature_c: Any, pressure_pa: Any) -> Any:
    """Return the true airspeed in m/s for a calibrated airspeed in m/s, in subsonic flight.

    A pitot tube measures the impact pressure q = p·((1 + 0.2·M²)^3.5 − 1), where p is the static pressure, M is the
    Mach number, and the numbers follow from γ = 1.4. The calibrated airspeed is the speed that gives the same q at sea
    level. So the relation is used twice: at sea level to find q, and then at altitude to find M.
    """
    sea_level_mach = speed / SEA_LEVEL_SOUND_M_S
    impact_pa = SEA_LEVEL_PA * ((1 + 0.2 * sea_level_mach**2) ** 3.5 - 1)
    mach = np.sqrt(5 * ((impact_pa / pressure_pa + 1) ** (2 / 7) - 1))
    return from_mach(mach, temperature_c)


class FlightForm(NamedTuple):
    """Another way to give one of a model's inputs, such as an altitude in place of the pressure."""

    item: Input  # what the user gives
    stands_for: str  # the name of the model's input that it stands for
    needs: tuple[str, ...]  # the names of further inputs that the conversion depends on
    convert: Callable[..., Any]  # takes the user's value and then the values of `needs`, and returns the model's input


# The altitude comes first, because converting a speed may need the pressure that it gives.
FORMS = (
    FlightForm(
        item=Input("altitude_m", "m", "Pressure altitude", low=-600, high=16_000),
        stands_for="pressure_pa",
        needs=(),
        convert=pressure,
    ),
    FlightForm(
        item=Input("calibrated_airspeed_m_s", "m/s", "Calibrated airspeed", low=1, high=340),
        stands_for="airspeed_m_s",
        needs=("air_temperature_c", "pressure_pa"),
        convert=from_calibrated,
    ),
    FlightForm(
        item=Input("mach", "", "Mach number", low=0.003, high=1),
        stands_for="airspeed_m_s",
        needs=("air_temperature_c",),
        convert=from_mach,
    ),
)
