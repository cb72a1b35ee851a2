"""When each zone is on, and the time steps that follow from that."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array

PULSE_STEPS = 50  # in the shortest pulse that is on
FIRST_STEP_S, LONGEST_STEP_S = 0.2, 3.0
GROWTH = 1.2  # from one step to the next
STRETCH = 1.3  # a step may be so much longer, to end where a zone switches


class Timing(NamedTuple):
    """In W/m² and s, with an entry for each zone."""

    flux: Array
    on: Array
    delay: Array
    cycle: float

    def at(self, times: Array) -> Array:
        """Shaped (times, zones). A pulse may run into the next cycle, but none has run into the first."""
        since = times[:, None] - self.delay % self.cycle
        return np.asarray(self.flux * ((self.on >= self.cycle) | ((since >= 0) & (since % self.cycle < self.on))))

    @property
    def is_pulsed(self) -> Array:
        return np.asarray((self.on > 0) & (self.on < self.cycle))

    @property
    def edges(self) -> Array:
        """The times in a cycle at which any zone switches, and the cycle's two ends."""
        edges = np.append(self.delay[self.is_pulsed], (self.delay + self.on)[self.is_pulsed]) % self.cycle
        return np.unique(np.append(edges, [0, self.cycle]).round(7))

    @property
    def mean_flux(self) -> Array:
        return np.asarray(self.flux * np.minimum(self.on / self.cycle, 1))

    def power(self, heated: Array) -> tuple[float, float]:
        """The average and the peak in W/m, for these widths of heater."""
        running = self.at(self.cycle + (self.edges[1:] + self.edges[:-1]) / 2) @ heated
        return float(running @ np.diff(self.edges) / self.cycle), float(running.max())

    def steps(self, before: "CycleSteps | None", length_s: float, fineness: float) -> "CycleSteps":
        """Those of the cycle after `before`, or of the first. An encounter's last cycle may be cut to `length_s`."""
        last_step = before.last_step if before else FIRST_STEP_S / fineness
        pattern = tuple(self.on.tolist()), tuple(self.delay.tolist()), self.cycle
        return _steps(*pattern, before is None, last_step, length_s, fineness)


class CycleSteps(NamedTuple):
    ends: Array  # s from the cycle's start
    lengths: Array
    is_on: Array  # shaped (steps, zones): 1 or 0
    last_step: float  # before any stretching


@lru_cache(maxsize=256)
def _steps(
    on: tuple[float, ...], delay: tuple[float, ...], cycle: float, is_first: bool, step: float, length: float,
    fineness: float,
) -> CycleSteps:  # fmt: skip
    """Steps are short while a pulse lasts, and grow after it."""
    timing, start = Timing(np.ones(len(on)), np.array(on), np.array(delay), cycle), 0 if is_first else cycle
    marks = timing.edges[1:]
    marks = np.append(marks[marks < length - 1e-7], length)
    is_firing = (timing.at(start + marks - np.diff(marks, prepend=0) / 2) > 0) & timing.is_pulsed
    times = [0.0]
    for mark, shortest_pulse in zip(marks, np.where(is_firing, timing.on, np.inf).min(axis=1), strict=True):
        longest = min(shortest_pulse / PULSE_STEPS, LONGEST_STEP_S) / fineness
        while times[-1] < mark:
            step = min(step * GROWTH ** (1 / fineness), longest)
            times.append(mark if times[-1] + STRETCH * step > mark else times[-1] + step)
    ends, lengths = np.array(times[1:]), np.diff(times).round(12)  # so that like steps are the same, to the last bit
    return CycleSteps(ends, lengths, timing.at(start + ends - lengths / 2), float(step))
