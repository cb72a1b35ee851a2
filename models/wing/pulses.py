"""The pulse that keeps one cut clear in one condition, by the `cyclic` model.

The weakest pulse that sheds the ice lies on a cliff: it works for some cycles, and then a piece stays for good. So
short, coarse trials find that pulse, and the heaters get a margin on it. That gives an estimate, which the whole
encounter then has to confirm.
"""

import math

import numpy as np

from models.airfoil import balance
from models.base.declaration import Array
from models.cyclic.encounter import Encounter, ZonedSkin
from models.cyclic.ice import SheddingRule
from models.cyclic.timing import Timing
from models.wing.heat import Duty
from models.wing.heated import HeatedCut
from models.wing.layout import IS_STRIP

# Pulses are tried on a ladder of energies, whose rungs are numbered from the lowest.
LOWEST_J_M2, HIGHEST_J_M2, RUNG = 1.5e4, 1.4e6, 1.03
TOP_RUNG = round(math.log(HIGHEST_J_M2 / LOWEST_J_M2, RUNG))
LONGEST_STRIDE = 8  # rungs. Too strong a pulse can fail too, by melting water that freezes again, so none is leapt.
FILM_J_M2, EFFUSIVITY = 2e4, 1.5e3  # for a first guess only; the second is in J/(m²·K·√s)
TRIAL_CYCLES = 3
COARSE = 0.5  # the fineness of a trial's time steps and slices
# A trial holds the main ice to its limit: that of cells where it grows at least this share as fast as in the fastest.
# It allows more of the thin ice elsewhere, whose fate a few cycles cannot tell.
MAIN_ICE, OTHER_ICE = 0.25, 2
MARGIN = 1.12  # on the weakest pulse that passes a trial
RAISES = (1, 1.1, 1.22, 1.4, 1.65, 2, 2.6, 3.5, 5)  # on that again: each is tried on the whole encounter
# A pulse cannot help what grows within one cycle; only a shorter cycle can. So it is blamed only for ice that is
# both over the limit, and so many times the cycle's growth in its zone.
MISSED_PULSE = 1.8
FURTHER_RAISES = 2  # that are tried where no ice stays, but one cycle's ice is over the limit
EVERY_FEW = 3  # where no raise keeps the cut clear, one in so many is solved to the end
ABOUT_AS_GOOD = 1.1  # a weaker pulse is preferred if it leaves no more than so many times the ice
LEAST_CYCLES = 3
# A cloud too short for the allowed ice would ask for no pulse at all, but the next cloud adds to that ice.
SIZING_CYCLES = 15


class Cycling:
    """The strip stays on, with its flux in `steady`. All other zones fire together, at the end of each cycle."""

    def __init__(
        self, cut: HeatedCut, steady: Array, pulse_s: float, cycle_s: float, rule: SheddingRule, allowed_m: float
    ) -> None:
        self.cut, self.steady, self.pulse_s, self.cycle_s, self.rule = cut, steady, pulse_s, cycle_s, rule
        self._allowed_m = allowed_m
        self._sizing_s = max(cut.exposure_s, SIZING_CYCLES * cycle_s)
        growth = cut.growth_on_heaters(steady)
        self.needs_pulse = bool(growth.max() * self._sizing_s > allowed_m)
        missed = MISSED_PULSE * cycle_s * cut.condition.by_cell(cut.by_zone(np.maximum, growth))
        self._limits = np.where(cut.is_protected, np.maximum(allowed_m, missed), np.inf)
        self._is_main_ice = growth >= MAIN_ICE * growth.max()

    def _encounter(self, flux: float, exposure_s: float, fineness: float = 1.0) -> Encounter:
        timing = Timing(
            flux=np.where(IS_STRIP, self.steady, flux),
            on=np.where(IS_STRIP, self.cycle_s, self.pulse_s),
            delay=np.where(IS_STRIP, 0.0, self.cycle_s - self.pulse_s),
            cycle=self.cycle_s,
        )
        hardware = ZonedSkin(self.cut.zones, self.cut.layers, "tensor", self.rule)
        return Encounter(self.cut.condition, hardware, timing, exposure_s, fineness)

    def _flux(self, rung: int) -> float:
        return LOWEST_J_M2 * RUNG**rung / self.pulse_s

    def first_guess(self) -> int:
        """A rung, from the heat that melts a film and the cold that a pulse of this length draws on."""
        cold_k = max(-float(self.cut.condition.cells[balance.RECOVERY, self.cut.is_protected].min()), 0)
        energy = FILM_J_M2 + EFFUSIVITY * cold_k * math.sqrt(self.pulse_s)
        return min(round(math.log(energy / LOWEST_J_M2, RUNG)), TOP_RUNG)

    def _passes_trial(self, rung: int) -> bool:
        limits = self._limits * np.where(self._is_main_ice, 1, OTHER_ICE)
        trial = self._encounter(self._flux(rung), self._sizing_s, COARSE)
        trial.run(TRIAL_CYCLES, most_cycles=TRIAL_CYCLES, give_up_above=limits)
        return bool((trial.thickest <= limits).all())

    def _bracket(self, start: int, stride: int) -> tuple[int, int] | None:
        """A rung that fails its trial and a higher one that passes, found in strides that double; or None.

        If even the lowest rung passes, −1 stands for the one that fails.
        """
        if self._passes_trial(start):
            passing = start
            while passing > 0:
                lower = max(passing - stride, 0)
                if not self._passes_trial(lower):
                    return lower, passing
                passing, stride = lower, 2 * stride
            return -1, 0
        failing = start
        while failing < TOP_RUNG:
            higher = min(failing + stride, TOP_RUNG)
            if self._passes_trial(higher):
                return failing, higher
            failing, stride = higher, min(2 * stride, LONGEST_STRIDE)
        return None

    def weakest(self, next_cuts_rung: int | None) -> int | None:
        """The lowest rung that passes a trial, or None. It is sought from a neighbouring cut's, if known."""
        start, stride = (self.first_guess(), LONGEST_STRIDE) if next_cuts_rung is None else (next_cuts_rung, 1)
        bracket = self._bracket(start, stride)
        if bracket is None:
            return None
        failing, passing = bracket
        while passing - failing > 1:
            middle = (failing + passing) // 2
            failing, passing = (failing, middle) if self._passes_trial(middle) else (middle, passing)
        return passing

    def estimated(self, rung: int, rating: float) -> Duty:
        """From a trial, with the margin on this rung's pulse."""
        flux = min(MARGIN * self._flux(rung), rating)
        trial = self._encounter(flux, self._sizing_s, COARSE)
        return self._duty(flux, trial.run(TRIAL_CYCLES, most_cycles=TRIAL_CYCLES))

    def confirmed(self, estimated_flux: float, rating: float) -> Duty:
        """With the least raise that keeps the cut clear to the end or, if none does, the best of a few of them."""
        fluxes = list(dict.fromkeys(min(factor * estimated_flux, rating) for factor in RAISES))
        for number, flux in enumerate(fluxes):
            if duty := self._within(self._limits, flux):
                if duty.heater_ice <= self._allowed_m:
                    return duty
                # No ice stays, but it grows too thick. A little more heat may mend that, and spare a shorter cycle.
                allowed = np.where(self.cut.is_protected, self._allowed_m, np.inf)
                stronger = (self._within(allowed, each) for each in fluxes[number + 1 : number + 1 + FURTHER_RAISES])
                return next(filter(None, stronger), duty)
        few = fluxes[::EVERY_FEW]
        duties = [self._duty(flux, self._encounter(flux, self._sizing_s).run(LEAST_CYCLES)) for flux in few]
        least = min(duty.heater_ice for duty in duties)
        return next((duty for duty in duties if duty.heater_ice <= ABOUT_AS_GOOD * least), duties[0])

    def _within(self, limits: Array, flux: float) -> Duty | None:
        """The duty with this pulse, if no cell's ice passes its limit in the whole encounter."""
        run = self._encounter(flux, self._sizing_s).run(LEAST_CYCLES, give_up_above=limits)
        return self._duty(flux, run) if (run.thickest <= limits).all() else None

    def _duty(self, flux: float, long_run: Encounter) -> Duty:
        """Temperatures are those of the cycles that sized the pulse. The ice is that of the cloud itself."""
        cut = self.cut
        run = long_run
        if long_run.exposure_s != cut.exposure_s:
            count = len(long_run.cycles)
            run = self._encounter(flux, cut.exposure_s, long_run.fineness).run(least_cycles=count, most_cycles=count)
        duty = Duty.of(
            cut,
            self.steady,
            on_heaters=run.thickest,
            ridge=run.ridge(~cut.is_protected),
            runback_mass=run.ice_mass(~cut.is_protected),
            skin=np.max([cycle.skin.max(axis=0) for cycle in long_run.cycles], axis=0),
            hottest_heater=long_run.hottest_heater,
        )
        return duty._replace(pulsed=flux * ~IS_STRIP, pulse_share=self.pulse_s / self.cycle_s)
