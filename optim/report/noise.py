"""Tells a solver's rounding error from a result.

A page shows a value such as 2e-12 mm of ice as zero, so that a plot does not stretch it over a whole axis. The CSV and
JSON files keep the value as it is.
"""

import numpy as np

from models.base.declaration import Array

# A value below its unit's floor is noise. In these units, a billionth is far below anything that can be built or
# measured.
EVERYDAY_UNITS = (
    *("m", "mm", "µm", "m²", "mm²", "m/s", "°C", "K", "Pa", "MPa"),
    *("kg", "kg/m", "kg/m²", "g/s", "g/(s·m)", "g/(s·m²)"),
    *("W", "kW", "W/m²", "kW/m²", "J", "kJ", "kJ/m²"),
)
FLOOR_BY_UNIT = dict.fromkeys(EVERYDAY_UNITS, 1e-9)
# In any other unit a small value may be meant, as a resistivity or a probability of failure is.
OTHER_FLOOR = 1e-14
RELATIVE_TOLERANCE = 1e-10  # values that differ by less than this share of their size are the same


def without_noise(value: float, unit: str) -> float:
    """Return 0 if `value` is below the noise floor of its `unit`, and otherwise the value.

    >>> without_noise(2e-12, "mm"), without_noise(2e-12, "")
    (0.0, 2e-12)
    """
    floor = FLOOR_BY_UNIT.get(unit, OTHER_FLOOR)
    return 0.0 if abs(value) < floor else value


def varies(values: Array, unit: str) -> bool:
    """Return whether `values` differ by more than rounding error. A missing value differs from any number.

    >>> varies(np.array([0, 2e-12]), "mm"), varies(np.array([0, 2e-12]), "Ω·m"), varies(np.array([1, np.nan]), "")
    (False, True, True)
    """
    is_solved = np.isfinite(values)
    if not is_solved.all():
        return bool(is_solved.any())

    spread = without_noise(np.ptp(values), unit)
    return bool(spread > RELATIVE_TOLERANCE * np.abs(values).max())
