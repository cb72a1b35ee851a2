"""What the de-icers that melt the ice loose share: a parting strip that stays on, and zones that are pulsed.

`pulses.py` finds the pulse of one cut in one condition, first as a quick estimate and then by a slow confirmation.
This module estimates the pulse everywhere, and confirms only the estimates that may set a rating or a worst case.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models import cyclic
from models.base.compiled import threaded
from models.base.declaration import Array, Input
from models.cyclic.deicer import shedding_rule
from models.cyclic.ice import SheddingRule
from models.wing.conditions import FlightCondition
from models.wing.heat import CutSolution, HeaterSizing, WingHeat
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.layout import IS_STRIP
from models.wing.methods.base import Equipment, WingDesign, changes_heat
from models.wing.methods.deicing import DEICER_INPUTS, DEICER_OUTPUTS, DEICER_WARNINGS, DeicingMethod
from models.wing.methods.mat import COUNT_TOLERANCE, MAT_INPUTS, MAT_WARNINGS, MatMethod
from models.wing.pulses import PulseSearch
from models.wing.thermostat import fluxes_to_hold

# An estimate is confirmed if it comes this near to the worst, since it may then turn out to be the worst itself.
NEAR_STRONGEST_SHARE = 0.9  # of its cut's strongest pulse
NEAR_MOST_ICE_SHARE = 0.8  # of the most ice behind the heaters, by height or by mass
NEAR_HOTTEST_K = 2  # below the hottest heater

PULSED_WARNINGS = {"long_pulse": "the cycle is longer than longest_cycle_s, because two pulses do not fit into that"}

# fmt: off
PULSED_INPUTS = (
    *MAT_INPUTS,
    *DEICER_INPUTS,
    *changes_heat(*cyclic.SHEDDING_INPUTS),
    Input("most_sections", "", "Most parts of a de-icer that fire one after another", default=64, low=1, high=1e4,
          integer=True, assumed="eight to a slat", sizes=True),
)
# fmt: on


def shared_fields(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return those fields of a `PulsedMethod` that follow from `PULSED_INPUTS`, for one design's input `values`."""
    return {
        "set_point_c": values["skin_temperature_c"],
        "allowed_ice_m": values["allowed_ice_mm"] * 1e-3,
        "longest_cycle_s": values["longest_cycle_s"],
        "rule": shedding_rule(values),
    }


@dataclass(frozen=True)
class PulsedMethod(DeicingMethod, MatMethod):
    """A de-icer with a heater mat, whose pulses melt the ice loose so that the air carries it away."""

    OUTPUTS = DEICER_OUTPUTS
    WARNINGS = MAT_WARNINGS | DEICER_WARNINGS | PULSED_WARNINGS

    pulse_s: float  # the length of one pulse
    rule: SheddingRule  # says when ice leaves a zone

    @property
    def shortest_cycle_s(self) -> float:
        """The shortest cycle, which is two pulses long."""
        return 2 * self.pulse_s

    def flux_between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        """Return zone fluxes that hold the parting strip at the set point, and leave all other zones off."""
        return fluxes_to_hold(cut, self.set_point_c, np.where(IS_STRIP, ratings, 0))

    def _pulse_search(self, cut: HeatedCut, ratings: Array, cycle_s: float) -> PulseSearch:
        """Return the search for one cut's pulse, with the parting strip at the flux that its thermostat gives it."""
        return PulseSearch(
            cut,
            steady_flux=self.flux_between_pulses(cut, ratings),
            pulse_s=self.pulse_s,
            cycle_s=cycle_s,
            rule=self.rule,
            allowed_ice_m=self.allowed_ice_m,
        )

    def operate(self, cuts: Sequence[HeatedCut], heaters: HeaterSizing) -> list[CutSolution]:
        """Estimate each cut's pulse, ice and temperatures from a few cycles. `run` confirms those that matter."""
        solutions = []
        weakest_level = None  # of the last cut that needed a pulse, from which the next cut's search starts
        for cut, ratings in zip(cuts, heaters.ratings, strict=True):
            search = self._pulse_search(cut, ratings, heaters.cycle_s)
            if not search.needs_pulse:
                solutions.append(CutSolution.at_steady_flux(cut, search.steady_flux))
                continue

            weakest_level = search.weakest_level(neighbours_level=weakest_level)
            # Where no pulse sheds the ice, one of the usual strength does what it can.
            level = search.guessed_level() if weakest_level is None else weakest_level
            solutions.append(search.estimate(level, _pulse_rating(ratings)))
        return solutions

    def run(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], heaters: HeaterSizing) -> WingHeat:
        """Return the heat that these heaters give, with each estimate that may govern confirmed.

        A confirmation can lower the worst case, and so bring other estimates near it. So this repeats until none is.
        """
        estimated = super().run(heated, conditions, heaters)

        def confirm(row_and_cut: Sequence[int]) -> CutSolution:
            row, number = row_and_cut
            cut = heated.cut(number, estimated.conditions[row], self.layers)
            ratings = heaters.ratings[number]
            estimated_flux = estimated.solutions[row][number].pulse_flux.max()
            return self._pulse_search(cut, ratings, heaters.cycle_s).confirm(estimated_flux, _pulse_rating(ratings))

        heat = estimated
        is_estimate = estimated.gather("duty_cycle") > 0  # a cut with no pulse has its exact solution already
        while True:
            pending = np.argwhere(is_estimate & self._may_govern(heat)).tolist()
            if not pending:
                return heat

            solutions = [list(row) for row in heat.solutions]
            for (row, number), solution in zip(pending, threaded(confirm, pending), strict=True):
                solutions[row][number] = solution
                is_estimate[row, number] = False
            heat = replace(heat, solutions=tuple(solutions))

    def _may_govern(self, heat: WingHeat) -> Array:
        """Return whether each solution may set a rating or a worst case, shaped (conditions, cuts)."""
        pulse_flux = heat.gather("pulse_flux").max(axis=2)
        may_set_a_rating = pulse_flux >= NEAR_STRONGEST_SHARE * pulse_flux.max(axis=0)

        hottest_c = heat.gather("hottest_heater_c")
        may_be_hottest = hottest_c >= hottest_c.max() - NEAR_HOTTEST_K

        ridge_m = heat.gather("runback_ice_m")
        may_have_highest_ridge = ridge_m >= NEAR_MOST_ICE_SHARE * ridge_m.max()

        runback_kg = heat.outputs_by_condition["runback_ice_kg"][:, None]  # a total, so it marks all of its cuts
        may_have_most_runback = runback_kg >= NEAR_MOST_ICE_SHARE * runback_kg.max()

        # The thickest ice on the heaters is confirmed even within the limit, since an estimate can overstate thin ice.
        heater_ice_m = heat.gather("heater_ice_m")
        ice_may_stay = heater_ice_m >= min(self.allowed_ice_m, heater_ice_m.max())

        return np.asarray(
            may_set_a_rating | may_be_hottest | may_have_highest_ridge | may_have_most_runback | ice_may_stay
        )

    def section_count(self, design: WingDesign, heat: WingHeat) -> int:
        """Return how many sections can be pulsed one after another within a cycle, up to `most_sections`."""
        pulses_in_a_cycle = math.floor(heat.cycle_s / self.pulse_s + COUNT_TOLERANCE)
        return int(min(design.values["most_sections"], pulses_in_a_cycle))

    def equip(self, design: WingDesign, heat: WingHeat, sized: Equipment | None) -> Equipment:
        """Return the mat's hardware, with the cycle and a de-icer's warnings among its outputs."""
        mat = super().equip(design, heat, sized)
        outputs = {
            **mat.outputs,
            "cycle_s": heat.cycle_s,
            "ice_stays": self.has_too_much_ice(heat),
            "long_pulse": heat.cycle_s > self.longest_cycle_s,
        }
        return replace(mat, outputs=outputs)


def _pulse_rating(ratings: Array) -> Any:
    """Return the strongest pulse in W/m² that all of a cut's pulsed zones can give, since they share one flux."""
    return ratings[~IS_STRIP].min()
