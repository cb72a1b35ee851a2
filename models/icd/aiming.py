"""Finds the voltage that takes a given section to a given iced temperature, for hardware that is to be fired.

The transient surrogate does this alone where it is known to be accurate. Elsewhere the reference solver corrects it.
A design's own `fidelity` does not enter, since the energy balance would give a voltage that throws no ice.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from models.icd import reference, transient
from models.icd.parts import Hardware, Shot, Sizing

# Within all of these, the surrogate is within about 1 K of the reference solver.
LEAST_FOIL_SHARE = 0.7
LEAST_DAMPING = 0.4
THINNEST, THICKEST = 15e-6, 125e-6  # m
MOST_RESISTANCE_COEFFICIENT = 1.5e-3  # 1/K

CORRECTIONS = 4  # at most
CLOSE_ENOUGH = 0.2  # K
REFERENCE_SECONDS = 5e-3  # roughly, to aim one shot by the reference solver and to fire it dry


class Dry(NamedTuple):
    """A pulse without ice."""

    temperature: Array  # °C, at the foil's hottest
    current: Array  # A, at its peak


class Aimed(NamedTuple):
    """Shots that reach their iced temperatures. A voltage is NaN where none was found."""

    shot: Shot
    needs_reference: Array  # the shots that lie outside the surrogate's proven range

    @property
    def seconds(self) -> Array:
        """The rough cost of each shot."""
        return np.asarray(self.needs_reference * REFERENCE_SECONDS)

    def iced_temperature(self, shot: Shot, guess: Array) -> Array:
        """In °C, for shots that differ from these a little, in voltage or in skin temperature."""
        face = transient.fire_iced(shot.hardware, shot.start, shot.stored / shot.area, guess)[0]
        face[self.needs_reference] = reference.peaks(shot.take(self.needs_reference), iced=True).face
        return face

    def dry(self, shot: Shot) -> Dry:
        """Likewise, without ice."""
        quick = transient.fire_dry(shot.hardware, shot.start, shot.stored / shot.area)
        found = Dry(quick.temperature, quick.current_per_volt * shot.voltage)
        solved = reference.peaks(shot.take(self.needs_reference), iced=False)
        found.temperature[self.needs_reference] = solved.hottest
        found.current[self.needs_reference] = solved.current
        return found


def aim(hardware: Hardware, start: Array, area: Array, iced: Array) -> Aimed:
    """For sections of `area` m², whose face under the ice is to go from `start` to `iced` °C."""
    sizing = transient.size(hardware, start, iced)
    needs_reference = ~_is_proven(hardware, sizing)
    shot = Shot(hardware, start, np.sqrt(2 * sizing.energy * area / hardware.capacitance), area)
    rows = np.flatnonzero(needs_reference & np.isfinite(shot.voltage))
    for _ in range(CORRECTIONS):
        face = reference.peaks(shot.take(rows), iced=True).face
        is_off = ~(np.abs(face - iced[rows]) <= CLOSE_ENOUGH)
        rows, face = rows[is_off], face[is_off]
        # The rise is nearly proportional to the energy, and so to the square of the voltage.
        shot.voltage[rows] *= np.sqrt((iced[rows] - start[rows]) / (face - start[rows]))
    return Aimed(shot, needs_reference & np.isfinite(shot.voltage))


def _is_proven(hardware: Hardware, sizing: Sizing) -> Array:
    return np.asarray(
        (sizing.foil_share >= LEAST_FOIL_SHARE)
        & (sizing.damping >= LEAST_DAMPING)
        & (hardware.thickness >= THINNEST)
        & (hardware.thickness <= THICKEST)
        & (hardware.resistance_coefficient <= MOST_RESISTANCE_COEFFICIENT)
    )
