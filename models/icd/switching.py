"""The thyristors that fire a section, and the inductor that protects them.

A thyristor is rated for a voltage, for the I²t of a surge, and for a rate of rise of its current, di/dt. The last is
met by adding an inductor to each bank. A design with `switch = "none"` has neither part: its switch's fields are NaN,
and every function here gives it 0 for inductance, mass and load.
"""

import numpy as np

from models.base.declaration import Array, Inputs
from models.icd.parts import Hardware

SURGE_TIME = 10e-3  # s, the length of the surge for which I²t is rated
ROUNDING_ALLOWANCE = 1e-9  # by which a ratio that was sized to be exactly 1 may pass it

# The inductor is an air-cored Brooks coil, the shape that gives about the most inductance for its wire. That wire is
# 10 mm² copper, and fills half of the winding's cross-section. Its length, and so the coil's mass and resistance, grow
# as a power of the inductance.
COIL_KG = 0.075  # at 1 µH
COIL_OHM = 1e-3  # at 1 µH
COIL_EXPONENT = 0.6


def _effective_count(inputs: Inputs) -> Array:
    """Return a section's effective number of thyristors. It is below the real one, as they share current unevenly."""
    return np.asarray(1 + inputs["switch_sharing"] * (inputs["switches_per_section"] - 1))


def allowed_current_rise(inputs: Inputs) -> Array:
    """Return the di/dt in A/s that a section's thyristors bear together. It is NaN without a switch."""
    return np.asarray(_effective_count(inputs) * inputs["switch"].current_rise_a_us * 1e6)


def added_inductance(inputs: Inputs, voltage: Array) -> Array:
    """Return the inductance in H to add, so that `voltage` V keeps a section with no cable within its di/dt.

    The current is steepest at the first instant, when di/dt = V/L.
    """
    needed = voltage * (1 + inputs["inductor_margin"]) / allowed_current_rise(inputs)
    lacking = needed - inputs["inductance_uh"] * 1e-6
    return np.asarray(np.fmax(lacking, 0))  # unlike `maximum`, `fmax` turns the NaN of an absent switch into 0


def _coil_wire(inductance: Array) -> Array:
    """Return the length of wire in a coil of `inductance` H, over that in a coil of 1 µH."""
    return np.asarray((inductance * 1e6) ** COIL_EXPONENT)


def with_coil(hardware: Hardware, inductance: Array) -> Hardware:
    """Return the hardware with a coil of `inductance` H in series, which adds its wire's resistance too."""
    return hardware._replace(
        inductance=hardware.inductance + inductance,
        external_resistance=hardware.external_resistance + COIL_OHM * _coil_wire(inductance),
    )


def thyristor_mass(inputs: Inputs, sections: Array) -> Array:
    """Return the mass in kg of the thyristors of so many `sections`."""
    return np.asarray(sections * inputs["switches_per_section"] * np.nan_to_num(inputs["switch"].mass_kg))


def coil_mass(inputs: Inputs, inductance: Array) -> Array:
    """Return the mass in kg of the coils of all banks, each of `inductance` H."""
    return np.asarray(inputs["banks"] * COIL_KG * _coil_wire(inductance))


def load_ratios(inputs: Inputs, voltage: Array, current_rise: Array, current: Array, i2t: Array) -> Array:
    """Return the thyristors' voltage, I²t and di/dt, each over what is allowed.

    Parameters
    ----------
    voltage, current_rise, current, i2t
        Each pulse's charging voltage in V, steepest di/dt in A/s, peak current in A and I²t in A²·s. All are shaped
        (pulses, designs).

    Returns
    -------
    An array shaped (3 × pulses, designs). It has every pulse's voltage ratio, then the I²t ratios, then those of di/dt.
    """
    switch = inputs["switch"]
    voltage_ratio = voltage / (inputs["switch_voltage_derating"] * switch.voltage_v)

    # A short surge has less time to spread its heat: the makers' sheets give this root law from 0.1 to 10 ms.
    surge_length = 2 * i2t / current**2  # of the half sine wave that has this peak and this I²t
    short_surge_factor = np.sqrt(np.minimum(surge_length / SURGE_TIME, 1))
    # Thyristors in parallel divide the current, so the I²t that they bear goes with the square of their number.
    allowed_i2t = inputs["switch_i2t_derating"] * _effective_count(inputs) ** 2 * switch.i2t_a2s * short_surge_factor
    i2t_ratio = i2t / allowed_i2t

    # The inductor is sized to put di/dt on its limit. A ratio of 1 would hide the other two, so it counts only above 1.
    rise_ratio = current_rise / allowed_current_rise(inputs)
    rise_ratio = np.where(rise_ratio > 1 + ROUNDING_ALLOWANCE, rise_ratio, 0)

    has_no_switch = np.isnan(switch.voltage_v)
    return np.where(has_no_switch, 0, np.concatenate([voltage_ratio, i2t_ratio, rise_ratio]))
