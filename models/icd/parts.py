"""The hardware of one pulse, in SI and with an entry for each design."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array, Inputs


class Hardware(NamedTuple):
    """The foil, what lies under it, and the circuit. Kernels take its fields as columns, in this order."""

    thickness: Array
    conductivity: Array
    heat_capacity: Array
    base_conductivity: Array
    base_heat_capacity: Array
    capacitance: Array
    inductance: Array
    rest_resistance: Array  # all but the foil's
    foil_resistance: Array  # at 20 °C
    resistance_coefficient: Array

    @staticmethod
    def of(x: Inputs, aspect: Array, capacitance: Array, esr: Array) -> "Hardware":
        foil, base, thickness = x["foil"], x["adhesive"], x["foil_thickness_um"] * 1e-6
        return Hardware(
            thickness,
            foil.conductivity_w_m_k,
            foil.heat_capacity,
            base.conductivity_w_m_k,
            base.heat_capacity,
            capacitance,
            x["inductance_uh"] * 1e-6,
            x["lead_resistance_mohm"] * 1e-3 + esr,
            foil.resistivity_ohm_m * aspect / thickness,
            foil.resistivity_tcr_per_k,
        )

    @staticmethod
    def joined(parts: Sequence["Hardware"]) -> "Hardware":
        """One part's designs after another's, so that they are solved as one batch."""
        return parts[0] if len(parts) == 1 else Hardware(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Array) -> "Hardware":
        return Hardware(*(column[rows] for column in self))

    def circuit_at(self, temperature: Array | float) -> tuple[Array, Array, Array]:
        """Total resistance with the foil at `temperature` °C, capacitance and inductance."""
        factor = np.maximum(1 + self.resistance_coefficient * (temperature - 20), 0.05)
        return self.rest_resistance + self.foil_resistance * factor, self.capacitance, self.inductance


class Shot(NamedTuple):
    """One firing of a section of `area` m², from `start` °C."""

    hardware: Hardware
    start: Array
    voltage: Array
    area: Array

    @property
    def stored(self) -> Array:
        """In J."""
        return np.asarray(self.hardware.capacitance * self.voltage**2 / 2)

    def scaled(self, share: Array) -> "Shot":
        """With this share of the energy."""
        return self._replace(voltage=self.voltage * np.sqrt(share))

    def take(self, rows: Array) -> "Shot":
        return Shot(self.hardware.take(rows), self.start[rows], self.voltage[rows], self.area[rows])

    @staticmethod
    def joined(shots: list["Shot"]) -> "Shot":
        """One shot's designs after another's, so that they are fired as one batch."""
        hardware, *rest = zip(*shots, strict=True)
        return Shot(Hardware.joined(hardware), *map(np.concatenate, rest))


class Sizing(NamedTuple):
    """What takes an iced foil to its temperature."""

    energy: Array  # stored, in J/m²
    foil_share: Array  # of that energy
    pulse: Array
    damping: Array

    def at_ends(self, designs: int) -> tuple["Sizing", "Sizing"]:
        """The farthest section's and the nearest's, of a batch that has both in turn or, without a cable, only one."""
        first_of_last = len(self.energy) - designs
        return Sizing(*(column[:designs] for column in self)), Sizing(*(column[first_of_last:] for column in self))


class DryShot(NamedTuple):
    """A pulse without ice. Its shape depends on the energy per area alone, so the currents scale with the charge."""

    temperature: Array
    current_per_volt: Array
    i2t_per_joule: Array
