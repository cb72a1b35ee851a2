"""One setting of the heaters through an icing encounter, cycle by cycle, and the ice at its end.

Ice can stay on a zone only after many cycles that cleared it. So no fixed count of cycles will do: they are solved
until the ice on the zones repeats itself, or the encounter ends.
"""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from models.airfoil import balance, ridge
from models.airfoil.condition import Condition
from models.airfoil.skin import Zone
from models.base.declaration import Array
from models.cyclic import solver
from models.cyclic.ice import SheddingRule
from models.cyclic.skin import SkinState, stack_of
from models.cyclic.timing import CycleSteps, Timing
from models.physics.layup import Layer
from models.physics.water import ICE_DENSITY

CELLS = 0.65  # of the airfoil model's, along the surface
MOST_CYCLES = 200
PERIODS = (1, 2, 3)  # in cycles: thin ice may leave only at every second or third pulse
SETTLED_M = 5e-5  # the ice repeats if its drift, kept up for the rest of the encounter, would add less than this
CLEARED = 0.3  # a cell counts as cleared if its ice fell to this share
NO_PULSE_S = 10.0  # stands for the shortest pulse where there is none


class ZonedSkin(NamedTuple):
    """A section's heaters, and the rule by which ice leaves them."""

    zones: tuple[Zone, ...]
    layers: tuple[Layer, ...]
    lateral_rule: str
    rule: SheddingRule


class SolvedCycle(NamedTuple):
    """One cycle as it was solved. The middle three are shaped (steps, cells)."""

    steps: CycleSteps
    skin: Array
    heater: Array
    ice: Array
    thickest: Array  # of each cell's ice


class Encounter:
    """Starts on a clean skin. Solve it with `run` before you read any result. `fineness` divides steps and slices."""

    def __init__(
        self, condition: Condition, hardware: ZonedSkin, timing: Timing, exposure_s: float, fineness: float = 1.0
    ) -> None:
        self.condition, self.timing, self.rule = condition, timing, hardware.rule
        self.exposure_s, self.fineness, self.width = exposure_s, fineness, condition.cells[balance.WIDTH]
        self.zones = np.full(len(self.width), -1)
        for number, zone in enumerate(hardware.zones):
            self.zones[(condition.s > zone.start) & (condition.s < zone.end)] = number
        shortest = float(timing.on[(timing.on > 0) & (timing.flux > 0)].min(initial=NO_PULSE_S))
        inner_transfer = condition.at.inner_transfer_w_m2_k
        self.stack = stack_of(hardware.layers, hardware.lateral_rule, inner_transfer, shortest, fineness)
        self.skin_state = SkinState.at_rest(self.stack, self.width, condition.cells[balance.RECOVERY])
        self.surface_state = solver.SurfaceState.clean(condition.cells[balance.RECOVERY])
        self.cycles: list[SolvedCycle] = []
        self.period = 0  # in cycles, once the ice repeats

    def run(self, least_cycles: int, most_cycles: int = MOST_CYCLES, give_up_above: Array | float = math.inf) -> Self:
        """It ends early once the ice in any cell passes `give_up_above`, in m."""
        while self.seconds_left > 0 and len(self.cycles) < most_cycles:
            self._solve_cycle()
            if not (self.cycles[-1].thickest <= give_up_above).all():
                break
            self.period = self._period() if len(self.cycles) >= least_cycles else 0
            if self.period:
                break
        return self

    @property
    def seconds_left(self) -> float:
        left = self.exposure_s - len(self.cycles) * self.timing.cycle
        return left if left > 1e-9 * self.exposure_s else 0.0

    def _solve_cycle(self) -> None:
        condition, before = self.condition, self.cycles[-1].steps if self.cycles else None
        steps = self.timing.steps(before, min(self.timing.cycle, self.seconds_left), self.fineness)
        skin, heater, ice = solver.march(
            steps.lengths, steps.is_on * self.timing.flux, condition.heated, self.zones, condition.cells,
            condition.air, condition.scalars, self.stack, self.rule, self.skin_state, self.surface_state,
        )  # fmt: skip
        self.cycles.append(SolvedCycle(steps, skin, heater, ice, ice.max(axis=0)))

    def _period(self) -> int:
        """After how many cycles the ice on the zones repeats, both at its thickest and at the cycle's end; or 0."""
        last, on_zones = self.cycles[-1], self.zones >= 0
        for period in PERIODS[: len(self.cycles) - 1]:
            earlier = self.cycles[-1 - period]
            drift = np.maximum(np.abs(last.thickest - earlier.thickest), np.abs(last.ice[-1] - earlier.ice[-1]))
            repeats_left = max(self.seconds_left / (period * self.timing.cycle), 1)
            if drift[on_zones].max(initial=0) * repeats_left < SETTLED_M:
                return period
        return 0

    @cached_property
    def growth(self) -> Array:
        """In m: what each cell gains in the time that was not solved. Ice that was lately cleared will be again."""
        if not self.seconds_left or len(self.cycles) < 2:
            return np.zeros(len(self.width))
        count = self.period or min(2, len(self.cycles) - 1)
        start, end = self.cycles[-1 - count].ice[-1], self.cycles[-1].ice[-1]
        stayed = np.min([cycle.ice.min(axis=0) for cycle in self.cycles[-count:]], axis=0) > CLEARED * start
        return np.asarray(np.maximum(end - start, 0) * stayed * self.seconds_left / (count * self.timing.cycle))

    @cached_property
    def thickest(self) -> Array:
        """In m: each cell's ice at its most. Behind the heaters, `ridge` gives the height."""
        return np.asarray(np.max([cycle.thickest for cycle in self.cycles], axis=0) + self.growth)

    def ridge(self, behind: Array) -> Array:
        """In m: the height of the ice in the cells that are `behind`, which nothing sheds."""
        frozen = self.thickest * behind * self.width * ICE_DENSITY / self.exposure_s
        heater_flux = self.condition.by_cell(self.timing.mean_flux)
        return np.asarray(ridge.growth(self.condition, frozen[None], heater_flux[None])[0] * self.exposure_s)

    def ice_mass(self, cells: Array | bool = True) -> float:
        """In kg/m, at its most. `cells` marks those that count."""
        widths = self.width * cells
        solved = np.max([(cycle.ice @ widths).max() for cycle in self.cycles])
        return float((solved + self.growth @ widths) * ICE_DENSITY)

    @property
    def hottest_heater(self) -> float:
        each_cell = np.max([cycle.heater.max(axis=0) for cycle in self.cycles], axis=0)
        return float(each_cell[self.condition.heated >= 0].max())

    @property
    def last_whole_cycle(self) -> SolvedCycle:
        """Or the only one, in an encounter that is shorter than a cycle."""
        is_cut_short = self.cycles[-1].steps.ends[-1] < self.timing.cycle - 1e-7
        return self.cycles[-2] if is_cut_short and len(self.cycles) > 1 else self.cycles[-1]
