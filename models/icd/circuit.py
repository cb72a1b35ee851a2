"""A capacitor's discharge through a constant resistance and an inductance, all in SI."""

import numpy as np

from models.base.declaration import Array


def damping(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Damping ratio: 1 is critical (Petrenko 2026, eq. 2).

    >>> print(f"{damping(0.142, 1.5e-3, 0.84e-6):.1f}")
    3.0
    """
    return resistance / 2 * np.sqrt(capacitance / inductance)


def pulse_length(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """The discharge's time scale in s (Petrenko 2026, eqs. 7 and 8).

    The paper calls it the time that delivers 90 % of the energy. That takes ln(10)/2 = 1.15 times as long when heavily
    damped, 1.33 times as long at critical damping, and longer still below a damping of 0.4.

    The printed eq. 7 is half of this. Only 2√(LC) joins eq. 8 at critical damping, and gives the paper's Table 1.
    """
    return np.asarray(np.maximum(resistance * capacitance, 2 * np.sqrt(inductance * capacitance)))


def peak_time(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Time in s of the peak current, at any damping."""
    ratio = damping(resistance, capacitance, inductance)
    root = np.maximum(np.sqrt(np.abs(ratio**2 - 1)), 1e-12)  # both branches tend to √(LC) at critical damping
    phase = np.where(ratio < 1, np.arctan2(root, ratio), np.arcsinh(root))
    return np.asarray(phase / root * np.sqrt(inductance * capacitance))


def peak_current(voltage: Array | float, resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """The exact peak in A, at any damping.

    >>> print(f"{peak_current(np.e, 2.0, 1.0, 1.0):.6f}")
    1.000000
    """
    decay = resistance / (2 * inductance) * peak_time(resistance, capacitance, inductance)
    return np.asarray(voltage * np.sqrt(capacitance / inductance) * np.exp(-decay))
