"""The records that the ICD's files pass to each other: a section's hardware, a shot, and what a shot does.

Every field is an array with one entry for each design. Temperatures are in °C, and all else is in SI units.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array, Inputs

RESISTIVITY_REFERENCE_C = 20  # the temperature at which the catalogue gives a foil's resistivity
# The foil's resistance is linear in temperature. This floor keeps it positive far outside the range of that law.
LEAST_RESISTANCE_FACTOR = 0.05


class SectionCircuit(NamedTuple):
    """A series RLC circuit. The fields are in the order in which the functions of `circuit.py` take them."""

    resistance: Array  # Ω, of the whole loop
    capacitance: Array  # F
    inductance: Array  # H


class Hardware(NamedTuple):
    """The foil, the adhesive under it, and the circuit that fires it.

    The section's area is no part of this record, because the foil's resistance depends only on its thickness and its
    aspect ratio. That is why sizing can find the area without iterating.
    """

    foil_thickness: Array  # m
    foil_conductivity: Array  # W/(m·K)
    foil_heat_capacity: Array  # J/(m³·K)
    adhesive_conductivity: Array  # W/(m·K)
    adhesive_heat_capacity: Array  # J/(m³·K)
    capacitance: Array  # F, of the bank
    inductance: Array  # H, of the whole loop
    external_resistance: Array  # Ω, of all but the foil: capacitors, switch, leads, inductor and cable
    foil_resistance: Array  # Ω, at 20 °C
    resistance_coefficient: Array  # 1/K, the relative rise of the foil's resistance with temperature

    @staticmethod
    def from_inputs(inputs: Inputs, aspect_ratio: Array, capacitance: Array, esr: Array) -> "Hardware":
        """Return the hardware on the bench, which has neither an added inductor nor a cable.

        `aspect_ratio` is the section's length over its width. The bank has `capacitance` F, and an equivalent series
        resistance of `esr` Ω.
        """
        foil = inputs["foil"]
        adhesive = inputs["adhesive"]
        thickness = inputs["foil_thickness_um"] * 1e-6
        return Hardware(
            foil_thickness=thickness,
            foil_conductivity=foil.conductivity_w_m_k,
            foil_heat_capacity=foil.heat_capacity,
            adhesive_conductivity=adhesive.conductivity_w_m_k,
            adhesive_heat_capacity=adhesive.heat_capacity,
            capacitance=capacitance,
            inductance=inputs["inductance_uh"] * 1e-6,
            external_resistance=inputs["lead_resistance_mohm"] * 1e-3 + esr,
            foil_resistance=foil.resistivity_ohm_m * aspect_ratio / thickness,
            resistance_coefficient=foil.resistivity_tcr_per_k,
        )

    @staticmethod
    def concatenate(batches: Sequence["Hardware"]) -> "Hardware":
        """Join several batches end to end, so that one call can solve them all."""
        if len(batches) == 1:
            return batches[0]
        same_fields = zip(*batches, strict=True)
        return Hardware(*map(np.concatenate, same_fields))

    def take(self, rows: Array) -> "Hardware":
        """Return the hardware of the designs that `rows` selects, by index or by mask."""
        return Hardware(*(field[rows] for field in self))

    def circuit_at(self, temperature: Array | float) -> SectionCircuit:
        """Return the discharge circuit with the foil at `temperature` °C."""
        factor = 1 + self.resistance_coefficient * (temperature - RESISTIVITY_REFERENCE_C)
        foil_resistance = self.foil_resistance * np.maximum(factor, LEAST_RESISTANCE_FACTOR)
        return SectionCircuit(self.external_resistance + foil_resistance, self.capacitance, self.inductance)


class Shot(NamedTuple):
    """One firing of a section: all that must be known to compute its pulse."""

    hardware: Hardware
    start: Array  # °C, of the foil, the adhesive and any ice before the pulse
    voltage: Array  # V, to which the bank is charged
    area: Array  # m², of the section

    @property
    def stored_energy(self) -> Array:
        """The energy in the charged bank, in J."""
        return np.asarray(self.hardware.capacitance * self.voltage**2 / 2)

    @property
    def energy_per_area(self) -> Array:
        """The energy in the charged bank over the section's area, in J/m²."""
        return np.asarray(self.stored_energy / self.area)

    def with_energy_scaled(self, factor: Array) -> "Shot":
        """Return this shot at the voltage that stores `factor` times the energy."""
        return self._replace(voltage=self.voltage * np.sqrt(factor))

    def take(self, rows: Array) -> "Shot":
        """Return the shots of the designs that `rows` selects, by index or by mask."""
        return Shot(self.hardware.take(rows), self.start[rows], self.voltage[rows], self.area[rows])

    @staticmethod
    def concatenate(shots: Sequence["Shot"]) -> "Shot":
        """Join several batches of shots end to end, so that one call can fire them all."""
        return Shot(
            hardware=Hardware.concatenate([shot.hardware for shot in shots]),
            start=np.concatenate([shot.start for shot in shots]),
            voltage=np.concatenate([shot.voltage for shot in shots]),
            area=np.concatenate([shot.area for shot in shots]),
        )


class IcedPulse(NamedTuple):
    """The pulse that takes a foil under ice to its iced temperature."""

    energy_per_area: Array  # J/m², stored in the bank
    foil_share: Array  # the share of that energy that heats the foil; the rest heats the external resistance
    duration: Array  # s, the time scale of `circuit.pulse_length`
    damping: Array  # the circuit's damping ratio

    def take(self, rows: Array | slice) -> "IcedPulse":
        """Return the pulses of the designs that `rows` selects."""
        return IcedPulse(*(field[rows] for field in self))


class DryResponse(NamedTuple):
    """What a pulse does to a section without ice.

    The pulse's shape depends on the energy per area alone. So the current is given per volt and its I²t per joule,
    and the caller scales both to the size of its own section.
    """

    temperature: Array  # °C, the foil's peak
    current_per_volt: Array  # A/V, the peak current over the charging voltage
    i2t_per_joule: Array  # A²·s/J, the integral of the squared current over the stored energy
