"""One setting of the heaters through an icing encounter: its nodes, its time steps, and the ice at its end."""

import math
from typing import NamedTuple

import numpy as np

from models.airfoil import balance
from models.airfoil.condition import Condition
from models.airfoil.heated_section import aft_of_heaters
from models.airfoil.skin import Zone
from models.base.declaration import Array
from models.cyclic import solver
from models.cyclic.ice import SheddingRule
from models.cyclic.skin import SkinState, stack_of
from models.physics.layup import Layer
from models.physics.water import ICE_DENSITY

CELLS = 0.65  # of the airfoil model's, along the surface
PULSE_STEPS, GROWTH, LONGEST_STEP = 50, 1.2, 3.0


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
    def edges(self) -> Array:
        pulsed = (self.on > 0) & (self.on < self.cycle)
        edges = np.append(self.delay[pulsed], (self.delay + self.on)[pulsed]) % self.cycle
        return np.unique(np.append(edges, [0, self.cycle]).round(7))

    def power(self, heated: Array) -> tuple[float, float]:
        """The average and the peak in W/m, for these widths of heater."""
        running = self.at(self.cycle + (self.edges[1:] + self.edges[:-1]) / 2) @ heated
        return float(running @ np.diff(self.edges) / self.cycle), float(running.max())

    def times(self, end: float, fineness: float) -> Array:
        """Steps are short while a pulse lasts, and grow after it."""
        pulsed, times, step = (self.on > 0) & (self.on < self.cycle), [0.0], 0.2 / fineness
        marks = (self.edges[1:] + self.cycle * np.arange(math.ceil(end / self.cycle))[:, None]).ravel()
        marks = np.append(marks[marks < end - 1e-7], end)
        firing = (self._replace(flux=pulsed * 1.0).at(marks - np.diff(marks, prepend=0) / 2) > 0) & pulsed
        for mark, shortest in zip(marks, np.where(firing, self.on, np.inf).min(axis=1), strict=True):
            while times[-1] < mark:
                step = min(step * GROWTH ** (1 / fineness), min(shortest / PULSE_STEPS, LONGEST_STEP) / fineness)
                times.append(mark if times[-1] + 1.3 * step > mark else times[-1] + step)
        return np.array(times)


class Encounter:
    """Up to `cycles` are solved. For the rest of `exposure` s, ice that they never cleared grows on as it did."""

    def __init__(
        self, condition: Condition, zones: tuple[Zone, ...], layers: tuple[Layer, ...], lateral: str, timing: Timing,
        rule: SheddingRule, exposure: float, cycles: int, fineness: float = 1.0,
    ) -> None:  # fmt: skip
        self.condition, self.width, end = (
            condition,
            condition.cells[balance.WIDTH],
            min(exposure, cycles * timing.cycle),
        )
        self.zones = np.full(len(self.width), -1)
        for number, zone in enumerate(zones):
            self.zones[(condition.s > zone.start) & (condition.s < zone.end)] = number
        edges, pulses = timing.times(end, fineness), timing.on[(timing.on > 0) & (timing.flux > 0)]
        self.stack = stack_of(
            layers, lateral, condition.at.inner_transfer_w_m2_k, float(pulses.min(initial=10)), fineness
        )
        self.times, self.fluxes = edges[1:], timing.at((edges[1:] + edges[:-1]) / 2)
        self.skin_state = SkinState.at_rest(self.stack, condition.cells[balance.RECOVERY])
        self.surface_state = solver.SurfaceState.clean(condition.cells[balance.RECOVERY])
        shared = (condition.heated, self.zones, condition.cells, condition.air, condition.scalars, self.stack, rule)
        self.skin, self.heater, self.ice = solver.march(
            np.diff(edges), self.fluxes, *shared, self.skin_state, self.surface_state
        )
        whole = max(1, int(end / timing.cycle + 1e-9))
        self.last = (self.times > (whole - 1) * timing.cycle + 1e-9) & (self.times <= whole * timing.cycle + 1e-9)
        self.growth = np.zeros(len(self.width))
        if exposure > end:
            recent = self.ice[self.times >= end - min(2, whole - 1 or 1) * timing.cycle - 1e-9]
            span = min(2, whole - 1 or 1) * timing.cycle
            # Where it was cleared in that time, it will be again.
            self.growth = (
                np.maximum(recent[-1] - recent[0], 0) * (recent.min(axis=0) > 0.3 * recent[0]) / span * (exposure - end)
            )

    @property
    def thickest(self) -> Array:
        """In m, for each cell over the whole encounter."""
        return np.asarray(self.ice.max(axis=0) + self.growth)

    def ice_mass(self, cells: Array | slice = slice(None)) -> float:
        """In kg/m, at its most."""
        return float(((self.ice + self.growth)[:, cells] @ self.width[cells]).max() * ICE_DENSITY)

    def runback_mass(self) -> float:
        return self.ice_mass(aft_of_heaters(self.condition))

    def at(self, values: Array, place: float) -> Array:
        """Between the cells, for each step."""
        s = self.condition.s
        i = int(np.clip(np.searchsorted(s, place), 1, len(s) - 1))
        return np.asarray(values[:, i - 1] + (values[:, i] - values[:, i - 1]) * (place - s[i - 1]) / (s[i] - s[i - 1]))
