"""Builds a system's circuits and shots from its inputs.

The farthest section on a bank's cable fires at the full voltage. The nearest has no cable, and fires at a voltage that
is trimmed to give the same iced temperature. A list by *end* has the farthest section's entry and then the nearest's.
Where no design of the batch has a cable the two are the same, and the list has only one entry.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array, Inputs
from models.icd import control, harness, switching
from models.icd.parts import Hardware, Shot


class SizedSection(NamedTuple):
    """What sizing settles about a section. Each field has an entry for each design."""

    length: Array  # m, along the current
    width: Array  # m
    added_inductance: Array  # H, of the inductor that protects the switches
    voltage_trim: Array  # the nearest section's voltage over the farthest's

    @staticmethod
    def from_outputs(designs: Inputs) -> "SizedSection":
        """Read the section back from `designs`, which has their outputs as well as their inputs."""
        return SizedSection(
            length=designs["section_length_mm"] * 1e-3,
            width=designs["section_width_mm"] * 1e-3,
            added_inductance=designs["added_inductance_uh"] * 1e-6,
            voltage_trim=designs["voltage_trim"],
        )

    @property
    def aspect_ratio(self) -> Array:
        """The section's length over its width."""
        return np.asarray(self.length / self.width)

    @property
    def area(self) -> Array:
        """The section's area, in m²."""
        return np.asarray(self.length * self.width)


def full_voltage(inputs: Inputs) -> Array:
    """Return the voltage in V to which a bank is charged for its farthest section, on the cold day."""
    return np.asarray(inputs["capacitor"].voltage_v * inputs["charge_fraction"])


def highest_voltage(farthest_voltage: Array, voltage_trim: Array) -> Array:
    """Return the higher of the voltages in V for the two ends of the cable."""
    return np.asarray(farthest_voltage * np.maximum(voltage_trim, 1))


def nearest_hardware(inputs: Inputs, aspect_ratio: Array, added_inductance: Array) -> Hardware:
    """Return the hardware of a section at its bank, with an inductor of `added_inductance` H and no cable."""
    capacitor = inputs["capacitor"]
    in_parallel = inputs["capacitors_per_bank"]
    bench = Hardware.from_inputs(
        inputs,
        aspect_ratio,
        capacitance=in_parallel * capacitor.capacitance_mf * 1e-3,
        esr=capacitor.esr_mohm * 1e-3 / in_parallel,
    )
    return switching.with_coil(bench, added_inductance)


def hardware_by_end(inputs: Inputs, aspect_ratio: Array, added_inductance: Array) -> list[Hardware]:
    """Return the hardware of the farthest section and, if there is a cable, of the nearest."""
    nearest = nearest_hardware(inputs, aspect_ratio, added_inductance)
    if not inputs["protected_span_m"].any():
        return [nearest]
    farthest = harness.with_cable(inputs, nearest, harness.longest_run(inputs))
    return [farthest, nearest]


def end_rows(design_count: int, end_count: int) -> tuple[slice, slice]:
    """Return the rows of the farthest and of the nearest sections, in a batch that was joined from a list by end."""
    return slice(0, design_count), slice((end_count - 1) * design_count, None)


def nominal_shots(inputs: Inputs, section: SizedSection) -> list[Shot]:
    """Return the shots by end at their nominal energy, from the coldest skin that the cold day may have."""
    ends = hardware_by_end(inputs, section.aspect_ratio, section.added_inductance)
    start = control.coldest_skin(inputs)
    voltage = full_voltage(inputs)
    voltages = (voltage, voltage * section.voltage_trim)
    # With no cable there is only one end, and the second voltage goes unused.
    return [Shot(hardware, start, volts, section.area) for hardware, volts in zip(ends, voltages, strict=False)]


def strong_dry_shots(inputs: Inputs, nominal: list[Shot]) -> list[Shot]:
    """Return the shots that load a section most: each of the `nominal` ones at its strongest, on each day.

    The list has all days of the first end, and then all days of the second.
    """
    skins = control.dry_skins(inputs)
    strong = [shot.with_energy_scaled(1 + inputs["energy_tolerance"]) for shot in nominal]
    return [shot._replace(start=skin) for shot in strong for skin in skins]
