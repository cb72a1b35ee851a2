"""A capacitor's discharge through a constant resistance and an inductance: the series RLC circuit, in closed form.

Resistances are in Ω, capacitances in F and inductances in H. Equation numbers are those of Petrenko (2026).
"""

import numpy as np

from models.base.declaration import Array


def damping(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Return the damping ratio (eq. 2). It is 1 at critical damping, and below that the current rings.

    >>> print(f"{damping(0.142, 1.5e-3, 0.84e-6):.1f}")
    3.0
    """
    return resistance / 2 * np.sqrt(capacitance / inductance)


def pulse_length(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Return the discharge's time scale in s, which is the longer of RC and 2√(LC) (eqs. 7 and 8).

    The paper calls it the time that delivers 90 % of the energy. That takes ln(10)/2 = 1.15 times as long when heavily
    damped, 1.33 times as long at critical damping, and longer still below a damping of 0.4.

    The printed eq. 7 is half of this. Only 2√(LC) joins eq. 8 at critical damping, and gives the paper's Table 1.
    """
    return np.asarray(np.maximum(resistance * capacitance, 2 * np.sqrt(inductance * capacitance)))


def peak_time(resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Return the time in s at which the current peaks, at any damping."""
    ratio = damping(resistance, capacitance, inductance)
    # The floor avoids 0/0 at critical damping, where both branches tend to √(LC).
    root = np.maximum(np.sqrt(np.abs(ratio**2 - 1)), 1e-12)
    phase = np.where(ratio < 1, np.arctan2(root, ratio), np.arcsinh(root))
    return np.asarray(phase / root * np.sqrt(inductance * capacitance))


def peak_current(voltage: Array | float, resistance: Array, capacitance: Array, inductance: Array) -> Array:
    """Return the exact peak current in A from a charge of `voltage` V, at any damping.

    >>> print(f"{peak_current(np.e, 2.0, 1.0, 1.0):.6f}")
    1.000000
    """
    decay = resistance / (2 * inductance) * peak_time(resistance, capacitance, inductance)
    return np.asarray(voltage * np.sqrt(capacitance / inductance) * np.exp(-decay))
