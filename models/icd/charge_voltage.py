"""Finds the voltage that takes a given section to a given iced temperature, for hardware that is to be fired.

The transient surrogate does this alone where it is known to be accurate. Elsewhere the reference solver corrects it.
A design's own `fidelity` does not enter, since the energy balance would give a voltage that throws no ice.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from models.icd import balance, reference, transient
from models.icd.parts import Hardware, IcedPulse, Shot

# Within all of these limits, the surrogate is within about 1 K of the reference solver.
LEAST_FOIL_SHARE = 0.7
LEAST_DAMPING = 0.4
THINNEST_FOIL = 25e-6  # m
THICKEST_FOIL = 125e-6  # m
COLDEST_START_C = -40
MOST_RESISTANCE_COEFFICIENT = 1.5e-3  # 1/K

# The iced face's rise in temperature goes as the voltage to some exponent. That is 2 at a constant resistance, and
# higher where a foil takes more of the energy as it warms.
USUAL_EXPONENT = 2.0
LEAST_EXPONENT = 1.0
MOST_EXPONENT = 10.0

MOST_CORRECTIONS = 12
TOLERANCE_K = 0.3
REFERENCE_SECONDS = 5e-3  # roughly, for the reference solver to find one voltage and to fire that shot dry


class DryPeaks(NamedTuple):
    """The peaks of a pulse without ice."""

    temperature: Array  # °C, at the foil's hottest
    current: Array  # A


class SolvedShots(NamedTuple):
    """Shots that reach their iced temperatures.

    Its methods fire these shots, or others that differ from them a little in voltage or in skin temperature. Each is
    fired by the solver that found its voltage.
    """

    shot: Shot  # its voltage is NaN where none was found
    needs_reference: Array  # true for the shots that lie outside the surrogate's proven range

    @property
    def seconds(self) -> Array:
        """The rough cost of solving each shot, in s. That of the surrogate counts as nothing."""
        return np.asarray(self.needs_reference * REFERENCE_SECONDS)

    def fire_iced(self, shot: Shot, guess: Array) -> Array:
        """Return the iced temperature in °C that `shot` reaches, which should be near `guess`."""
        face, _ = transient.fire_iced(shot.hardware, shot.start, shot.energy_per_area, guess)
        face[self.needs_reference] = reference.peaks(shot.take(self.needs_reference), iced=True).face
        return face

    def fire_dry(self, shot: Shot) -> DryPeaks:
        """Return the peak temperature and current that `shot` gives without ice."""
        surrogate = transient.fire_dry(shot.hardware, shot.start, shot.energy_per_area)
        temperature = surrogate.temperature
        current = surrogate.current_per_volt * shot.voltage

        exact = reference.peaks(shot.take(self.needs_reference), iced=False)
        temperature[self.needs_reference] = exact.hottest
        current[self.needs_reference] = exact.current
        return DryPeaks(temperature, current)


def solve(hardware: Hardware, start: Array, area: Array, iced: Array) -> SolvedShots:
    """Return the shots that take the face under the ice from `start` to `iced` °C, on sections of `area` m²."""
    pulse = transient.size(hardware, start, iced)
    needs_reference = ~_is_in_proven_range(hardware, start, pulse)

    # Where the surrogate has failed, the energy balance gives the reference solver its first guess.
    fallback = balance.size(hardware, start, iced).energy_per_area
    energy_per_area = np.where(np.isfinite(pulse.energy_per_area), pulse.energy_per_area, fallback)
    voltage = np.sqrt(2 * energy_per_area * area / hardware.capacitance)
    shot = Shot(hardware, start, voltage, area)

    shot.voltage[needs_reference] = _corrected_voltage(shot.take(needs_reference), iced[needs_reference])
    return SolvedShots(shot, needs_reference & np.isfinite(shot.voltage))


def _corrected_voltage(guess: Shot, iced: Array) -> Array:
    """Return the voltages that reach `iced` °C under the reference solver, or NaN where none is found.

    It uses the secant method on the logarithms of voltage and rise, starting from the voltages of `guess`.
    """
    voltage = guess.voltage.copy()
    exponent = np.full(len(iced), USUAL_EXPONENT)
    last_step = np.zeros(len(iced))
    last_miss = np.zeros(len(iced))

    rows = np.arange(len(iced))  # the shots that are not yet within the tolerance
    for correction in range(MOST_CORRECTIONS):
        face = reference.peaks(guess._replace(voltage=voltage).take(rows), iced=True).face
        start = guess.start[rows]
        miss = np.log((face - start) / (iced[rows] - start))
        if correction > 0:
            secant = (miss - last_miss[rows]) / last_step[rows]
            exponent[rows] = np.clip(secant, LEAST_EXPONENT, MOST_EXPONENT)
        last_step[rows] = -miss / exponent[rows]
        last_miss[rows] = miss

        # A shot that is close enough still takes its last, tiny step, so that neighbouring rows of a table are even.
        voltage[rows] *= np.exp(last_step[rows])
        is_close = np.abs(face - iced[rows]) <= TOLERANCE_K  # false for the NaN of a failed solve
        rows = rows[~is_close]
        if not len(rows):
            break

    voltage[rows] = np.nan
    return voltage


def _is_in_proven_range(hardware: Hardware, start: Array, pulse: IcedPulse) -> Array:
    """Return, for each pulse that the surrogate has sized, whether it lies where the surrogate is accurate."""
    return np.asarray(
        np.isfinite(pulse.energy_per_area)
        & (pulse.foil_share >= LEAST_FOIL_SHARE)
        & (pulse.damping >= LEAST_DAMPING)
        & (start >= COLDEST_START_C)
        & (hardware.foil_thickness >= THINNEST_FOIL)
        & (hardware.foil_thickness <= THICKEST_FOIL)
        & (hardware.resistance_coefficient <= MOST_RESISTANCE_COEFFICIENT)
    )
