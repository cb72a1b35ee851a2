"""Takes one setting of the heaters through an icing encounter, cycle by cycle, and finds the ice at its end.

Ice can start to stay on a zone after many cycles that cleared it, so no fixed count of cycles will do. Cycles are
solved until the ice on the zones repeats itself, or the encounter ends. The rest of the time is extrapolated.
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
from models.cyclic.timing import SAME_TIME_S, CycleSteps, Timing
from models.physics.layup import Layer
from models.physics.water import ICE_DENSITY

GRID_REFINEMENT = 0.65  # divides the cells of the `airfoil` model, so this model's are about 1.5 times as wide
MOST_CYCLES = 200
PERIODS = (1, 2, 3)  # in cycles: thin ice may leave only at every second or third pulse
SETTLED_M = 5e-5  # the ice repeats if its drift, kept up for the rest of the encounter, would add less than this
CLEARED = 0.3  # a cell counts as cleared in the last cycles if its ice fell to this share of what it had before them
NO_PULSE_S = 10.0  # the skin is sliced for the shortest pulse, or for one of this length if none is shorter


class ZonedSkin(NamedTuple):
    """A section's skin and heaters, and the rule by which ice leaves them."""

    zones: tuple[Zone, ...]
    layers: tuple[Layer, ...]  # from the outside in
    lateral_rule: str  # the input of that name, for how plies conduct along the skin
    rule: SheddingRule


class SolvedCycle(NamedTuple):
    """One cycle as it was solved. The middle three are shaped (steps, cells)."""

    steps: CycleSteps
    skin: Array  # °C, at the skin's outer surface
    heater: Array  # °C, the mean of the heater's layer
    ice: Array  # m, with the film under it
    thickest: Array  # m: each cell's ice at its most in this cycle


class Encounter:
    """A flight of `exposure_s` through one cloud, which starts on a clean skin at the dry air's recovery temperature.

    Solve it with `run` before you read any result. `fineness` divides the time steps and the slices of the skin.
    """

    def __init__(
        self, condition: Condition, hardware: ZonedSkin, timing: Timing, exposure_s: float, fineness: float = 1.0
    ) -> None:
        self.condition = condition
        self.timing = timing
        self.exposure_s = exposure_s
        self.fineness = fineness
        self.width = condition.cells[balance.WIDTH]

        cell_zone = np.full(len(self.width), -1)
        for number, zone in enumerate(hardware.zones):
            cell_zone[(condition.s > zone.start) & (condition.s < zone.end)] = number
        self.is_on_zones = cell_zone >= 0  # for each cell, gaps between films included

        is_ever_on = (timing.on > 0) & (timing.flux > 0)
        shortest_pulse_s = float(timing.on[is_ever_on].min(initial=NO_PULSE_S))
        inner_transfer = condition.setting.inner_transfer_w_m2_k
        self.stack = stack_of(hardware.layers, hardware.lateral_rule, inner_transfer, shortest_pulse_s, fineness)
        self._problem = solver.TransientProblem(
            cells=condition.cells,
            constants=condition.constants,
            influence=condition.influence,
            heater_zone=condition.heater_zone,
            cell_zone=cell_zone,
            stack=self.stack,
            rule=hardware.rule,
        )

        recovery_c = condition.cells[balance.RECOVERY + balance.DRY]
        self.skin_state = SkinState.at_rest(self.stack, self.width, recovery_c)
        self.surface_state = solver.SurfaceState.clean(recovery_c)
        self.cycles: list[SolvedCycle] = []
        self.period = 0  # in cycles, once the ice repeats

    def run(self, least_cycles: int, most_cycles: int = MOST_CYCLES, give_up_above: Array | float = math.inf) -> Self:
        """Solve cycles until the exposure ends or, after `least_cycles`, the ice repeats. Return this encounter.

        It also ends after `most_cycles`, or as soon as the ice in any cell passes `give_up_above`, in m.
        """
        while self.seconds_left > 0 and len(self.cycles) < most_cycles:
            self._solve_cycle()
            if not (self.cycles[-1].thickest <= give_up_above).all():  # written so that a NaN ends it too
                break
            self.period = self._find_period() if len(self.cycles) >= least_cycles else 0
            if self.period:
                break
        return self

    @property
    def seconds_left(self) -> float:
        """The part of the exposure that has not been solved."""
        left = self.exposure_s - len(self.cycles) * self.timing.cycle
        return left if left > 1e-9 * self.exposure_s else 0.0  # less than that is rounding

    def _solve_cycle(self) -> None:
        """Solve the next cycle, or as much of it as the exposure has left."""
        steps_before = self.cycles[-1].steps if self.cycles else None
        steps = self.timing.steps(steps_before, min(self.timing.cycle, self.seconds_left), self.fineness)
        fluxes = steps.is_on * self.timing.flux
        marched = solver.march(self._problem, steps.lengths, fluxes, self.skin_state, self.surface_state)
        self.cycles.append(SolvedCycle(steps, marched.skin, marched.heater, marched.ice, marched.ice.max(axis=0)))

    def _find_period(self) -> int:
        """Return after how many cycles the ice on the zones repeats, at its thickest and at the cycle's end; or 0."""
        last = self.cycles[-1]
        for period in PERIODS[: len(self.cycles) - 1]:
            earlier = self.cycles[-1 - period]
            drift = np.maximum(np.abs(last.thickest - earlier.thickest), np.abs(last.ice[-1] - earlier.ice[-1]))
            repeats_left = max(self.seconds_left / (period * self.timing.cycle), 1)
            if drift[self.is_on_zones].max(initial=0) * repeats_left < SETTLED_M:
                return period
        return 0

    @cached_property
    def later_growth(self) -> Array:
        """The ice in m that each cell gains in the time that was not solved, at the rate of the last cycles.

        Ice that those cycles cleared will be cleared again, and so gains nothing.
        """
        if not self.seconds_left or len(self.cycles) < 2:
            return np.zeros(len(self.width))
        count = self.period or min(2, len(self.cycles) - 1)  # of the cycles that give the rate
        ice_before = self.cycles[-1 - count].ice[-1]
        ice_after = self.cycles[-1].ice[-1]
        least_ice = np.min([cycle.ice.min(axis=0) for cycle in self.cycles[-count:]], axis=0)
        has_stayed = least_ice > CLEARED * ice_before
        gain = np.maximum(ice_after - ice_before, 0) * has_stayed
        return np.asarray(gain * self.seconds_left / (count * self.timing.cycle))

    @cached_property
    def thickest(self) -> Array:
        """Each cell's ice in m, at its most in the whole encounter. Behind the heaters, `ridge` gives the height."""
        return np.asarray(np.max([cycle.thickest for cycle in self.cycles], axis=0) + self.later_growth)

    def ridge(self, behind: Array) -> Array:
        """Return each cell's height in m of the ice that freezes in the cells marked `behind`, which nothing sheds.

        That ice is spread into a ridge, for the reason that `models/airfoil/ridge.py` gives.
        """
        frozen = self.thickest * behind * self.width * ICE_DENSITY / self.exposure_s  # kg/(s·m), on average
        heater_flux = self.condition.by_cell(self.timing.mean_flux)
        return np.asarray(ridge.growth(self.condition, frozen[None], heater_flux[None])[0] * self.exposure_s)

    def ice_mass(self, cells: Array | bool = True) -> float:
        """Return the ice in kg per metre of leading edge, at its most. `cells` marks those that count."""
        widths = self.width * cells
        solved_area = np.max([(cycle.ice @ widths).max() for cycle in self.cycles])
        return float((solved_area + self.later_growth @ widths) * ICE_DENSITY)

    @property
    def hottest_heater(self) -> float:
        """The highest temperature in °C of any heater, in all the cycles that were solved."""
        cell_peaks = np.max([cycle.heater.max(axis=0) for cycle in self.cycles], axis=0)
        return float(cell_peaks[self.condition.heater_zone >= 0].max())

    @property
    def last_whole_cycle(self) -> SolvedCycle:
        """The last cycle that was solved to its end, or the only one in an encounter that is shorter than a cycle."""
        is_cut_short = self.cycles[-1].steps.ends[-1] < self.timing.cycle - SAME_TIME_S
        return self.cycles[-2] if is_cut_short and len(self.cycles) > 1 else self.cycles[-1]
