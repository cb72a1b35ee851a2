"""What a page takes for a solver's rounding error, such as 2e-12 mm of ice, and shows as zero. Files keep it."""

import numpy as np

from models.base.declaration import Array

# In these units, a billionth is far below anything that can be built or measured.
EVERYDAY_UNITS = (
    *("m", "mm", "µm", "m²", "mm²", "m/s", "°C", "K", "Pa", "MPa"),
    *("kg", "kg/m", "kg/m²", "g/s", "g/(s·m)", "g/(s·m²)"),
    *("W", "kW", "W/m²", "kW/m²", "J", "kJ", "kJ/m²"),
)
FLOOR_BY_UNIT = dict.fromkeys(EVERYDAY_UNITS, 1e-9)
# In any other, a small value may be meant, as is a resistivity or a probability of failure.
OTHER_FLOOR = 1e-14
RELATIVE = 1e-10  # values that differ by less than this share are the same


def without_noise(value: float, unit: str) -> float:
    """
    >>> without_noise(2e-12, "mm"), without_noise(2e-12, "")
    (0.0, 2e-12)
    """
    return 0.0 if abs(value) < FLOOR_BY_UNIT.get(unit, OTHER_FLOOR) else value


def varies(values: Array, unit: str) -> bool:
    """Whether values differ by more than rounding. A missing value differs from any number.

    >>> varies(np.array([0, 2e-12]), "mm"), varies(np.array([0, 2e-12]), "Ω·m"), varies(np.array([1, np.nan]), "")
    (False, True, True)
    """
    is_solved = np.isfinite(values)
    if not is_solved.all():
        return bool(is_solved.any())
    return bool(without_noise(np.ptp(values), unit) > RELATIVE * np.abs(values).max())
