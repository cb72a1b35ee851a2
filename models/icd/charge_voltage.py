"""Finds the voltage that takes a given section to a given iced temperature, for hardware that is to be fired.

The transient surrogate does this alone where it is known to be accurate. Elsewhere the reference solver corrects it.
A design's own `fidelity` does not enter, since the energy balance would give a voltage that throws no ice.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from models.icd import balance, reference, transient
from models.icd.parts import Hardware, Shot, Sizing

# Within all of these, the surrogate is within about 1 K of the reference solver.
LEAST_FOIL_SHARE = 0.7
LEAST_DAMPING = 0.4
THINNEST, THICKEST = 25e-6, 125e-6  # m
COLDEST_START = -40  # °C
MOST_RESISTANCE_COEFFICIENT = 1.5e-3  # 1/K

MOST_CORRECTIONS = 12
# The iced rise goes as the voltage to this power. It is higher where a foil takes more of the energy as it warms.
USUAL_EXPONENT, EXPONENTS = 2.0, (1.0, 10.0)
CLOSE_ENOUGH = 0.3  # K
REFERENCE_SECONDS = 5e-3  # roughly, for the reference solver to find one voltage and to fire that shot dry


class Dry(NamedTuple):
    """A pulse without ice."""

    temperature: Array  # °C, at the foil's hottest
    current: Array  # A, at its peak


class SolvedShots(NamedTuple):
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
        exact = reference.peaks(shot.take(self.needs_reference), iced=False)
        found.temperature[self.needs_reference] = exact.hottest
        found.current[self.needs_reference] = exact.current
        return found


def solve(hardware: Hardware, start: Array, area: Array, iced: Array) -> SolvedShots:
    """For sections of `area` m², whose face under the ice is to go from `start` to `iced` °C."""
    sizing = transient.size(hardware, start, iced)
    needs_reference = ~_is_proven(hardware, start, sizing)
    energy = np.where(np.isfinite(sizing.energy), sizing.energy, balance.size(hardware, start, iced).energy)
    shot = Shot(hardware, start, np.sqrt(2 * energy * area / hardware.capacitance), area)
    shot.voltage[needs_reference] = _corrected(shot.take(needs_reference), iced[needs_reference])
    return SolvedShots(shot, needs_reference & np.isfinite(shot.voltage))


def _corrected(guess: Shot, iced: Array) -> Array:
    """The voltages that reach `iced` °C under the reference solver, by secant steps in the logarithms."""
    voltage = guess.voltage.copy()
    exponent = np.full(len(iced), USUAL_EXPONENT)
    last_step, last_miss = np.zeros((2, len(iced)))
    rows = np.arange(len(iced))
    for correction in range(MOST_CORRECTIONS):
        face = reference.peaks(guess._replace(voltage=voltage).take(rows), iced=True).face
        miss = np.log((face - guess.start[rows]) / (iced[rows] - guess.start[rows]))
        if correction:
            exponent[rows] = np.clip((miss - last_miss[rows]) / last_step[rows], *EXPONENTS)
        last_step[rows], last_miss[rows] = -miss / exponent[rows], miss
        # One that is close enough still takes its last, tiny step, so that neighbouring rows of a table are even.
        voltage[rows] *= np.exp(last_step[rows])
        rows = rows[~(np.abs(face - iced[rows]) <= CLOSE_ENOUGH)]
        if not len(rows):
            break
    voltage[rows] = np.nan
    return voltage


def _is_proven(hardware: Hardware, start: Array, sizing: Sizing) -> Array:
    return np.asarray(
        np.isfinite(sizing.energy)
        & (sizing.foil_share >= LEAST_FOIL_SHARE)
        & (sizing.damping >= LEAST_DAMPING)
        & (start >= COLDEST_START)
        & (hardware.thickness >= THINNEST)
        & (hardware.thickness <= THICKEST)
        & (hardware.resistance_coefficient <= MOST_RESISTANCE_COEFFICIENT)
    )
