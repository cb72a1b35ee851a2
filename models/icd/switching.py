"""A section's thyristors, and the inductor that protects them. A design with no switch has neither."""

import numpy as np

from models.base.declaration import Array, Inputs
from models.icd.parts import Hardware

SURGE_TIME = 10e-3  # s, at which I²t is rated
# An air-cored Brooks coil of 10 mm² copper, half filled: its wire grows as the inductance to the power 0.6.
COIL_KG, COIL_OHM = 0.075, 1e-3  # at 1 µH


def _count(x: Inputs) -> Array:
    """Thyristors in parallel share the current unevenly."""
    return np.asarray(1 + x["switch_sharing"] * (x["switches_per_section"] - 1))


def allowed_rise(x: Inputs) -> Array:
    """In A/s."""
    return np.asarray(_count(x) * x["switch"].current_rise_a_us * 1e6)


def added_inductance(x: Inputs, voltage: Array) -> Array:
    """In H: what keeps a section with no cable within its switches' di/dt."""
    return np.asarray(np.fmax(voltage * (1 + x["inductor_margin"]) / allowed_rise(x) - x["inductance_uh"] * 1e-6, 0))


def with_coil(hardware: Hardware, added: Array) -> Hardware:
    return hardware._replace(
        inductance=hardware.inductance + added,
        rest_resistance=hardware.rest_resistance + COIL_OHM * (added * 1e6) ** 0.6,
    )


def thyristor_mass(x: Inputs, sections: Array) -> Array:
    """In kg, for all sections."""
    return np.asarray(sections * x["switches_per_section"] * np.nan_to_num(x["switch"].mass_kg))


def coil_mass(x: Inputs, added: Array) -> Array:
    """In kg, for all banks."""
    return np.asarray(x["banks"] * COIL_KG * (added * 1e6) ** 0.6)


def ratios(x: Inputs, voltage: Array, rise: Array, current: Array, i2t: Array) -> Array:
    """Voltage, I²t and di/dt over what is allowed, one after another, for pulses shaped (pulses, designs)."""
    switch = x["switch"]
    # A short surge has less time to spread its heat: the makers' sheets give this root law from 0.1 to 10 ms.
    shortness = np.sqrt(np.minimum(2 * i2t / current**2 / SURGE_TIME, 1))
    heat = i2t / (x["switch_i2t_derating"] * _count(x) ** 2 * switch.i2t_a2s * shortness)
    # The inductor is sized to put di/dt on its limit, so it is news only when it is past it.
    steep = rise / allowed_rise(x)
    parts = (voltage / (x["switch_voltage_derating"] * switch.voltage_v), heat, np.where(steep > 1 + 1e-9, steep, 0))
    return np.where(np.isnan(switch.voltage_v), 0, np.concatenate(parts))
