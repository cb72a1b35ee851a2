"""Says when each zone is on, and chooses the time steps that follow from that.

Steps are short while a pulse lasts, grow after it, and always end where a zone switches. Times are in s.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array

PULSE_STEPS = 50  # while zones fire, a step is at most the shortest of their pulses over this
FIRST_STEP_S = 0.2  # from which the steps of an encounter start to grow
LONGEST_STEP_S = 3.0
GROWTH = 1.2  # from one step to the next
STRETCH = 1.3  # a step may be so many times as long, to end where a zone switches
TIME_DECIMALS = 7  # times that agree to so many decimals are one
SAME_TIME_S = 1e-7
STEP_DECIMALS = 12  # steps are rounded, so that like ones are the same to the last bit and share a factorization


class CycleSteps(NamedTuple):
    """The time steps of one cycle."""

    ends: Array  # from the cycle's start
    lengths: Array
    is_on: Array  # shaped (steps, zones): 1 or 0
    last_step: float  # the last step's length before it was fitted to the cycle's end; the next cycle's grow from it


class Timing(NamedTuple):
    """How the heaters are fired. The three arrays have an entry for each zone."""

    flux: Array  # W/m² while the zone is on
    on: Array  # for how long it is on in each cycle; a cycle or more is always
    delay: Array  # from the cycle's start until it comes on
    cycle: float  # the length of a cycle

    def fluxes_at(self, times: Array) -> Array:
        """Return each zone's flux at `times` from the start of the encounter, shaped (times, zones).

        A pulse may run into the next cycle, but none has run into the first.
        """
        since_first_pulse = times[:, None] - self.delay % self.cycle
        is_in_pulse = (since_first_pulse >= 0) & (since_first_pulse % self.cycle < self.on)
        is_always_on = self.on >= self.cycle
        return np.asarray(self.flux * (is_always_on | is_in_pulse))

    @property
    def is_pulsed(self) -> Array:
        """Whether each zone switches, and so is neither always on nor always off."""
        return np.asarray((self.on > 0) & (self.on < self.cycle))

    @property
    def switching_times(self) -> Array:
        """The times in a cycle at which any zone switches, and the cycle's two ends, in order."""
        starts = self.delay[self.is_pulsed]
        ends = (self.delay + self.on)[self.is_pulsed]
        times = np.append(starts, ends) % self.cycle
        return np.unique(np.append(times, [0, self.cycle]).round(TIME_DECIMALS))

    @property
    def mean_flux(self) -> Array:
        """Each zone's flux in W/m², averaged over a cycle."""
        return np.asarray(self.flux * np.minimum(self.on / self.cycle, 1))

    def power(self, heated_widths: Array) -> tuple[float, float]:
        """Return the average and the peak power in W/m, for the width in m of each zone's heaters."""
        switches = self.switching_times
        # These times lie in the second cycle, which is like all later ones.
        between_switches = self.cycle + (switches[1:] + switches[:-1]) / 2
        powers = self.fluxes_at(between_switches) @ heated_widths
        return float(powers @ np.diff(switches) / self.cycle), float(powers.max())

    def steps(self, before: CycleSteps | None, length_s: float, fineness: float) -> CycleSteps:
        """Return the steps of the cycle after `before`, or of the first cycle if that is None.

        An encounter's last cycle may be cut to `length_s`. `fineness` divides the steps.
        """
        return _steps(
            on=tuple(self.on.tolist()),
            delay=tuple(self.delay.tolist()),
            cycle=self.cycle,
            is_first=before is None,
            last_step=before.last_step if before else FIRST_STEP_S / fineness,
            length_s=length_s,
            fineness=fineness,
        )


@lru_cache(maxsize=256)
def _steps(
    on: tuple[float, ...],
    delay: tuple[float, ...],
    cycle: float,
    is_first: bool,
    last_step: float,
    length_s: float,
    fineness: float,
) -> CycleSteps:
    """Do the work of `Timing.steps`, from arguments that can be cached. The fluxes play no part in it."""
    timing = Timing(flux=np.ones(len(on)), on=np.array(on), delay=np.array(delay), cycle=cycle)
    cycle_start = 0 if is_first else cycle  # every later cycle is like the second

    # The switches cut the cycle into intervals. Find the shortest pulse that is on in each.
    switches = timing.switching_times[1:]
    interval_ends = np.append(switches[switches < length_s - SAME_TIME_S], length_s)
    interval_middles = cycle_start + interval_ends - np.diff(interval_ends, prepend=0) / 2
    is_firing = (timing.fluxes_at(interval_middles) > 0) & timing.is_pulsed
    shortest_pulses = np.where(is_firing, timing.on, np.inf).min(axis=1)

    times = [0.0]
    step = last_step
    for interval_end, shortest_pulse in zip(interval_ends, shortest_pulses, strict=True):
        longest_step = min(shortest_pulse / PULSE_STEPS, LONGEST_STEP_S) / fineness
        while times[-1] < interval_end:
            step = min(step * GROWTH ** (1 / fineness), longest_step)
            can_reach_end = times[-1] + STRETCH * step > interval_end
            times.append(interval_end if can_reach_end else times[-1] + step)

    ends = np.array(times[1:])
    lengths = np.diff(times).round(STEP_DECIMALS)
    is_on = timing.fluxes_at(cycle_start + ends - lengths / 2)
    return CycleSteps(ends=ends, lengths=lengths, is_on=is_on, last_step=float(step))
