"""The pulse at `energy_balance` fidelity: the method of Petrenko (2026), whose equation numbers these are.

The foil is isothermal, and heats one diffusion length of each neighbour: adhesive, melt water and ice. As in the
paper, its resistance is taken at 20 °C throughout. `transient.py` has its own `size`, `fire_iced` and `fire_dry`,
with the same arguments and results.
"""

import numpy as np

from models.base.declaration import Array
from models.icd import circuit
from models.icd.parts import RESISTIVITY_REFERENCE_C, DryResponse, Hardware, IcedPulse
from models.physics import water


def diffusion_length(time: Array, conductivity: Array | float, heat_capacity: Array | float) -> Array:
    """Return the depth in m that heat reaches in `time` s (eq. 1), in a layer thicker than that.

    `conductivity` is in W/(m·K) and `heat_capacity` in J/(m³·K).

    >>> print(f"{diffusion_length(1e-3, 2.2, 1.932e6):.2e}")
    3.37e-05
    """
    return np.sqrt(time * conductivity / heat_capacity)


def foil_energy(duration: Array, dry_capacity: Array, start: Array, iced: Array) -> Array:
    """Return the energy in J/m² that takes an iced foil from `start` to `iced` °C in `duration` s (eq. 3).

    `dry_capacity` is that of the foil and one diffusion length of adhesive, in J/(m²·K).
    """
    melt_depth = diffusion_length(duration, water.WATER_CONDUCTIVITY, water.WATER_HEAT_CAPACITY)
    ice_depth = diffusion_length(duration, water.ICE_CONDUCTIVITY, water.ICE_HEAT_CAPACITY)

    warms_foil_and_adhesive = (iced - start) * dry_capacity
    melts_ice = water.PULSE_FUSION_HEAT * water.PULSE_ICE_DENSITY * melt_depth
    warms_ice = (water.MELTING_C - start) * water.ICE_HEAT_CAPACITY * ice_depth
    warms_melt = (iced - water.MELTING_C) * water.WATER_HEAT_CAPACITY * melt_depth
    return np.asarray(warms_foil_and_adhesive + melts_ice + warms_ice + warms_melt)


def _dry_capacity(hardware: Hardware, duration: Array) -> Array:
    """Return the heat capacity in J/(m²·K) of the foil and of the adhesive that heat reaches in `duration` s."""
    depth = diffusion_length(duration, hardware.adhesive_conductivity, hardware.adhesive_heat_capacity)
    return np.asarray(hardware.foil_heat_capacity * hardware.foil_thickness + hardware.adhesive_heat_capacity * depth)


def size(hardware: Hardware, start: Array, iced: Array) -> IcedPulse:
    """Return the pulse that takes a foil under ice from `start` to `iced` °C (eqs. 3 and 4)."""
    rlc = hardware.circuit_at(RESISTIVITY_REFERENCE_C)
    duration = circuit.pulse_length(*rlc)
    foil_share = hardware.foil_resistance / rlc.resistance
    energy_per_area = foil_energy(duration, _dry_capacity(hardware, duration), start, iced) / foil_share
    return IcedPulse(energy_per_area, foil_share, duration, circuit.damping(*rlc))


def fire_iced(hardware: Hardware, start: Array, energy_per_area: Array, guess: Array) -> tuple[Array, IcedPulse]:
    """Return the iced temperature in °C that a stored `energy_per_area` J/m² gives, and that pulse.

    This is the inverse of `size`. The energy is linear in the iced temperature, so two points fix it: they are taken at
    `guess` °C and one kelvin above.
    """
    at_guess = size(hardware, start, guess)
    one_kelvin_hotter = size(hardware, start, guess + 1)
    energy_per_kelvin = one_kelvin_hotter.energy_per_area - at_guess.energy_per_area
    iced = guess + (energy_per_area - at_guess.energy_per_area) / energy_per_kelvin
    return np.maximum(iced, start), at_guess._replace(energy_per_area=energy_per_area)


def fire_dry(hardware: Hardware, start: Array, energy_per_area: Array) -> DryResponse:
    """Return what a stored `energy_per_area` J/m² does to a foil without ice that starts at `start` °C (eq. 9)."""
    rlc = hardware.circuit_at(RESISTIVITY_REFERENCE_C)
    heat = energy_per_area * hardware.foil_resistance / rlc.resistance
    rise = heat / _dry_capacity(hardware, circuit.pulse_length(*rlc))
    return DryResponse(
        temperature=start + rise,
        current_per_volt=circuit.peak_current(1.0, *rlc),
        i2t_per_joule=1 / rlc.resistance,
    )
