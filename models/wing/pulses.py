"""Finds the pulse that keeps one cut's heaters clear of ice in one condition, with the `cyclic` model.

The parting strip stays on, and all other zones fire together at the end of each cycle. The pulse's length and the cycle
are given, so the one unknown is the pulse's flux.

The weakest pulse that sheds the ice is not a safe one: it works for some cycles, and then a patch of ice stays for
good. Only a solution of the whole encounter shows that, and this is slow. So the flux is found in three steps:

1. `weakest_level` searches for the weakest pulse that passes a *short run*: a few cycles, with coarse time steps. It
   brackets that pulse and then bisects, on a geometric scale of pulse energies whose steps are called *levels*.
2. `estimate` adds a margin to that pulse, and takes the ice and the temperatures from one more short run.
3. `confirm` solves the whole encounter with the estimated pulse, and strengthens it until no ice stays.

`methods/pulsed.py` takes the first two steps for every cut and condition, and the third only where it can matter. The
constants below tune this search, and are grouped by the step that uses them.
"""

import math
from typing import NamedTuple

import numpy as np

from models.airfoil import balance
from models.base.declaration import Array
from models.cyclic.encounter import Encounter, ZonedSkin
from models.cyclic.ice import SheddingRule
from models.cyclic.timing import Timing
from models.wing.heat import CutSolution
from models.wing.heated import HeatedCut
from models.wing.layout import IS_STRIP

# --- What a pulse must achieve ---
# A pulse is sized for at least this many cycles. A cloud too short to grow the allowed ice would otherwise ask for no
# pulse at all, though the next cloud adds to that ice.
FEWEST_SIZING_CYCLES = 15
# No pulse can help against the ice that grows within one cycle; only a shorter cycle can. So ice counts as having
# survived a pulse only if it is over the allowed thickness, and also over this many cycles' growth in its zone.
SURVIVING_ICE_CYCLES = 1.8

# --- The scale of pulse energies: level n has LOWEST_ENERGY_J_M2 × LEVEL_RATIO ** n ---
LOWEST_ENERGY_J_M2 = 1.5e4
HIGHEST_ENERGY_J_M2 = 1.4e6
LEVEL_RATIO = 1.03
TOP_LEVEL = round(math.log(HIGHEST_ENERGY_J_M2 / LOWEST_ENERGY_J_M2, LEVEL_RATIO))

# --- Step 1: the search for the weakest pulse ---
# Rough values that only set where the search starts.
GUESSED_MELTING_J_M2 = 2e4  # the heat that melts a film of ice
GUESSED_EFFUSIVITY = 1.5e3  # J/(m²·K·√s), of the cold ice and skin round the heater
# Too strong a pulse can fail as well, by melting water that freezes again. So the search climbs by at most this many
# levels at a time, and does not jump over those that work.
LONGEST_STRIDE = 8
SHORT_RUN_CYCLES = 3
SHORT_RUN_FINENESS = 0.5  # of its time steps and of its slices through the skin; the whole encounter has 1
# A few cycles cannot tell the fate of thin ice, so a short run is lenient with it. Ice is thin where it grows at less
# than a share of the fastest rate on the heaters, and its limit is then multiplied by a factor.
THIN_ICE_SHARE = 0.25
THIN_ICE_LIMIT_FACTOR = 2

# --- Step 2: the estimate ---
FLUX_MARGIN = 1.12  # the estimated flux, over the weakest that passes a short run

# --- Step 3: the confirmation ---
FLUX_FACTORS = (1, 1.1, 1.22, 1.4, 1.65, 2, 2.6, 3.5, 5)  # on the estimated flux; they are tried in this order
FEWEST_SOLVED_CYCLES = 3  # before the ice may count as repeating itself, which ends the solution of an encounter
FURTHER_FACTORS = 2  # how many more are tried where no ice survives, but one cycle's ice is over the allowed thickness
# If ice survives every flux, only every third is solved to the end. Of those, the weakest is taken that leaves no more
# than a factor times the least ice.
FALLBACK_STRIDE = 3
FALLBACK_ICE_FACTOR = 1.1


class _LevelBracket(NamedTuple):
    """Two levels between which the weakest pulse that passes a short run lies."""

    failing: int  # −1 if even the lowest level passes
    passing: int


class PulseSearch:
    """The search for the pulse of one cut in one condition. Fluxes and ratings are in W/m².

    Parameters
    ----------
    cut
        The cut, in its condition and with its skin.
    steady_flux
        Each zone's flux between pulses, which is 0 for all but the parting strip.
    pulse_s, cycle_s
        The length of a pulse, and the time from one to the next.
    rule
        The rule by which ice leaves a zone.
    allowed_ice_m
        The thickest ice that may grow on the heaters.

    Attributes
    ----------
    needs_pulse
        Whether more than the allowed ice would grow with no pulse at all.
    """

    def __init__(
        self,
        cut: HeatedCut,
        *,
        steady_flux: Array,
        pulse_s: float,
        cycle_s: float,
        rule: SheddingRule,
        allowed_ice_m: float,
    ) -> None:
        self.cut = cut
        self.steady_flux = steady_flux
        self.pulse_s = pulse_s
        self.cycle_s = cycle_s
        self.rule = rule
        self.allowed_ice_m = allowed_ice_m
        self._sizing_exposure_s = max(cut.exposure_s, FEWEST_SIZING_CYCLES * cycle_s)

        growth_m_s = cut.ice_growth_on_heaters(steady_flux)
        self.needs_pulse = bool(growth_m_s.max() * self._sizing_exposure_s > allowed_ice_m)

        # For each cell, the thickness past which its ice has survived a pulse. Ice behind the heaters has no limit.
        fastest_in_zone_m_s = cut.airflow.by_cell(cut.reduce_by_zone(np.maximum, growth_m_s))
        surviving_m = np.maximum(allowed_ice_m, SURVIVING_ICE_CYCLES * cycle_s * fastest_in_zone_m_s)
        self._survival_limits_m = np.where(cut.is_protected, surviving_m, np.inf)

        is_thick_ice = growth_m_s >= THIN_ICE_SHARE * growth_m_s.max()
        self._short_run_limits_m = self._survival_limits_m * np.where(is_thick_ice, 1, THIN_ICE_LIMIT_FACTOR)

    # Step 1.

    def guessed_level(self) -> int:
        """Return a rough level, from the heat that melts a film and the heat that the cold draws off during a pulse."""
        coldest_c = float(self.cut.airflow.cells[balance.RECOVERY, self.cut.is_protected].min())
        below_freezing_k = max(-coldest_c, 0)
        energy_j_m2 = GUESSED_MELTING_J_M2 + GUESSED_EFFUSIVITY * below_freezing_k * math.sqrt(self.pulse_s)
        return min(round(math.log(energy_j_m2 / LOWEST_ENERGY_J_M2, LEVEL_RATIO)), TOP_LEVEL)

    def weakest_level(self, neighbours_level: int | None) -> int | None:
        """Return the lowest level that passes a short run, or None if the search finds none that does.

        A neighbouring cut needs much the same pulse. If its level is known, the search starts there in small strides.
        """
        if neighbours_level is None:
            start = self.guessed_level()
            stride = LONGEST_STRIDE
        else:
            start = neighbours_level
            stride = 1

        bracket = self._bracket_below(start, stride) if self._passes(start) else self._bracket_above(start, stride)
        if bracket is None:
            return None

        failing, passing = bracket
        while passing - failing > 1:
            middle = (failing + passing) // 2
            if self._passes(middle):
                passing = middle
            else:
                failing = middle
        return passing

    def _bracket_below(self, passing: int, stride: int) -> _LevelBracket:
        """Step down from a level that passes, in strides that double, until one fails."""
        while passing > 0:
            lower = max(passing - stride, 0)
            if not self._passes(lower):
                return _LevelBracket(failing=lower, passing=passing)
            passing = lower
            stride *= 2
        return _LevelBracket(failing=-1, passing=0)

    def _bracket_above(self, failing: int, stride: int) -> _LevelBracket | None:
        """Step up from a level that fails, in strides that double up to a limit, until one passes; else return None."""
        while failing < TOP_LEVEL:
            higher = min(failing + stride, TOP_LEVEL)
            if self._passes(higher):
                return _LevelBracket(failing=failing, passing=higher)
            failing = higher
            stride = min(2 * stride, LONGEST_STRIDE)
        return None

    def _passes(self, level: int) -> bool:
        """Return whether the pulse of this level keeps every cell's ice within its limit in a short run."""
        run = self._short_run(self._flux_of(level), give_up_above_m=self._short_run_limits_m)
        return bool((run.thickest <= self._short_run_limits_m).all())

    def _flux_of(self, level: int) -> float:
        return LOWEST_ENERGY_J_M2 * LEVEL_RATIO**level / self.pulse_s

    # Step 2.

    def estimate(self, level: int, rating: float) -> CutSolution:
        """Return the solution of a short run, with the margin on this level's flux but no more than the `rating`."""
        flux = min(FLUX_MARGIN * self._flux_of(level), rating)
        return self._solution(flux, self._short_run(flux))

    # Step 3.

    def confirm(self, estimated_flux: float, rating: float) -> CutSolution:
        """Return the solution of the whole encounter, with the weakest of `FLUX_FACTORS` that no ice survives.

        No flux is higher than the `rating`. If ice survives them all, the result is the best of a few of them.
        """
        fluxes = [min(factor * estimated_flux, rating) for factor in FLUX_FACTORS]
        fluxes = list(dict.fromkeys(fluxes))  # the rating may have made several of them the same

        for number, flux in enumerate(fluxes):
            solution = self._solution_within(self._survival_limits_m, flux)
            if solution is None:
                continue
            if solution.heater_ice_m <= self.allowed_ice_m:
                return solution
            # No ice survives, but it grows too thick. A little more heat may mend that, and spare a shorter cycle.
            stronger_fluxes = fluxes[number + 1 :]
            return self._first_within_allowed_ice(stronger_fluxes[:FURTHER_FACTORS]) or solution
        return self._least_bad(fluxes[::FALLBACK_STRIDE])

    def _first_within_allowed_ice(self, fluxes: list[float]) -> CutSolution | None:
        """Return the solution for the first flux that keeps the heaters' ice within the allowed thickness, if any."""
        limits_m = np.where(self.cut.is_protected, self.allowed_ice_m, np.inf)
        for flux in fluxes:
            solution = self._solution_within(limits_m, flux)
            if solution is not None:
                return solution
        return None

    def _least_bad(self, fluxes: list[float]) -> CutSolution:
        """Return the solution for the weakest of these fluxes that leaves about the least ice on the heaters."""
        solutions = [self._solution(flux, self._whole_run(flux)) for flux in fluxes]
        least_ice_m = min(solution.heater_ice_m for solution in solutions)
        for solution in solutions:
            if solution.heater_ice_m <= FALLBACK_ICE_FACTOR * least_ice_m:
                return solution
        return solutions[0]  # the ice is NaN, because the balance has no solution

    def _solution_within(self, limits_m: Array, flux: float) -> CutSolution | None:
        """Return the solution of the whole encounter, or None as soon as any cell's ice passes its limit."""
        run = self._whole_run(flux, give_up_above_m=limits_m)
        if not (run.thickest <= limits_m).all():
            return None
        return self._solution(flux, run)

    # Runs of the `cyclic` model, for all three steps.

    def encounter(self, flux: float, exposure_s: float, fineness: float = 1.0) -> Encounter:
        """Return an encounter, not yet solved, in which all zones but the strip end each cycle with this flux."""
        timing = Timing(
            flux=np.where(IS_STRIP, self.steady_flux, flux),
            on=np.where(IS_STRIP, self.cycle_s, self.pulse_s),
            delay=np.where(IS_STRIP, 0.0, self.cycle_s - self.pulse_s),
            cycle=self.cycle_s,
        )
        skin = ZonedSkin(zones=self.cut.zones, layers=self.cut.layers, lateral_rule="tensor", rule=self.rule)
        return Encounter(self.cut.airflow, skin, timing, exposure_s, fineness)

    def _short_run(self, flux: float, give_up_above_m: Array | float = math.inf) -> Encounter:
        """Solve a few coarse cycles, from which the `cyclic` model extrapolates the ice to the encounter's end."""
        encounter = self.encounter(flux, self._sizing_exposure_s, SHORT_RUN_FINENESS)
        return encounter.run(least_cycles=SHORT_RUN_CYCLES, most_cycles=SHORT_RUN_CYCLES, give_up_above=give_up_above_m)

    def _whole_run(self, flux: float, give_up_above_m: Array | float = math.inf) -> Encounter:
        """Solve cycles until the encounter ends or its ice repeats itself."""
        encounter = self.encounter(flux, self._sizing_exposure_s)
        return encounter.run(least_cycles=FEWEST_SOLVED_CYCLES, give_up_above=give_up_above_m)

    def _solution(self, flux: float, sizing_run: Encounter) -> CutSolution:
        """Return the solution for a pulse of `flux`, from the run that sized it over at least `FEWEST_SIZING_CYCLES`.

        The temperatures are those of that run. The ice is that of the cloud itself, so it is solved again if the cloud
        is shorter than the run.
        """
        cut = self.cut
        cloud_run = sizing_run
        if sizing_run.exposure_s != cut.exposure_s:
            cycles = len(sizing_run.cycles)
            cloud_run = self.encounter(flux, cut.exposure_s, sizing_run.fineness)
            cloud_run.run(least_cycles=cycles, most_cycles=cycles)

        is_behind = ~cut.is_protected
        warmest_skin_by_cycle = [cycle.skin.max(axis=0) for cycle in sizing_run.cycles]
        solution = CutSolution.from_cells(
            cut,
            steady_flux=self.steady_flux,
            heater_ice_m=cloud_run.thickest,
            runback_ice_m=cloud_run.ridge(is_behind),
            runback_ice_kg_m=cloud_run.ice_mass(is_behind),
            skin_c=np.max(warmest_skin_by_cycle, axis=0),
            hottest_heater_c=sizing_run.hottest_heater,
        )
        return solution._replace(pulse_flux=flux * ~IS_STRIP, duty_cycle=self.pulse_s / self.cycle_s)
