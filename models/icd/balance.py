"""The paper's energy balance: an isothermal foil, and one diffusion length of each neighbour (Petrenko 2026)."""

import numpy as np

from models.base.declaration import Array
from models.icd import circuit
from models.icd.parts import DryShot, Hardware, Sizing
from models.physics import water


def diffusion_length(time: Array, conductivity: Array | float, heat_capacity: Array | float) -> Array:
    """Depth in m that heat reaches in `time` s (eq. 1), in a layer thicker than that.

    `conductivity` is in W/(m·K) and `heat_capacity` in J/(m³·K).

    >>> print(f"{diffusion_length(1e-3, 2.2, 1.932e6):.2e}")
    3.37e-05
    """
    return np.sqrt(time * conductivity / heat_capacity)


def foil_energy(pulse: Array, dry_capacity: Array, start: Array, iced: Array) -> Array:
    """Energy in J/m² that takes an iced foil from `start` to `iced` °C in `pulse` s (eq. 3).

    `dry_capacity` is that of the foil and one diffusion length of adhesive, in J/(m²·K).
    """
    melt = diffusion_length(pulse, water.WATER_CONDUCTIVITY, water.WATER_HEAT_CAPACITY)
    ice = diffusion_length(pulse, water.ICE_CONDUCTIVITY, water.ICE_HEAT_CAPACITY)
    return np.asarray(
        (iced - start) * dry_capacity
        + water.PULSE_FUSION_HEAT * water.PULSE_ICE_DENSITY * melt
        + (water.MELTING_C - start) * water.ICE_HEAT_CAPACITY * ice
        + (iced - water.MELTING_C) * water.WATER_HEAT_CAPACITY * melt
    )


def _dry_capacity(hardware: Hardware, pulse: Array) -> Array:
    reach = diffusion_length(pulse, hardware.base_conductivity, hardware.base_heat_capacity)
    return np.asarray(hardware.heat_capacity * hardware.thickness + hardware.base_heat_capacity * reach)


def size(hardware: Hardware, start: Array, iced: Array) -> Sizing:
    """Eqs. 3 and 4, with the foil's resistance at 20 °C as the paper has it."""
    rlc = hardware.circuit_at(20)
    pulse, share = circuit.pulse_length(*rlc), hardware.foil_resistance / rlc[0]
    energy = foil_energy(pulse, _dry_capacity(hardware, pulse), start, iced) / share
    return Sizing(energy, share, pulse, circuit.damping(*rlc))


def fire_dry(hardware: Hardware, start: Array, energy: Array) -> DryShot:
    """Eq. 9, for a stored `energy` in J/m²."""
    rlc = hardware.circuit_at(20)
    rise = energy * hardware.foil_resistance / rlc[0] / _dry_capacity(hardware, circuit.pulse_length(*rlc))
    return DryShot(start + rise, circuit.peak_current(1.0, *rlc), 1 / rlc[0])


def fire_iced(hardware: Hardware, start: Array, energy: Array, near: Array) -> tuple[Array, Sizing]:
    """The inverse of `size`, in which energy is a straight line in temperature."""
    cool, hot = (size(hardware, start, near + step) for step in (0, 1))
    return np.maximum(near + (energy - cool.energy) / (hot.energy - cool.energy), start), cool._replace(energy=energy)
