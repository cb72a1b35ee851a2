"""What the de-icers that melt the ice loose share: a parting strip that stays on, and zones that are pulsed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models import cyclic
from models.base.compiled import threaded
from models.base.declaration import Array, Input
from models.cyclic.deicer import rule_of
from models.cyclic.ice import SheddingRule
from models.wing.conditions import FlightCondition
from models.wing.heat import Duty, Heat, Heaters
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.layout import IS_STRIP
from models.wing.methods.base import Equipment, OneDesign, thermal
from models.wing.methods.deicing import DEICER_INPUTS, DEICER_OUTPUTS, DEICER_WARNINGS, DeicingMethod
from models.wing.methods.mat import MAT_INPUTS, MAT_WARNINGS, MatMethod
from models.wing.pulses import Cycling
from models.wing.thermostat import holding

NEAR_PULSE, NEAR_ICE = 0.9, 0.8  # shares of the highest, from which an estimate may govern once it is confirmed
NEAR_HOTTEST_K = 2
LONG_PULSE = {"long_pulse": "the cycle is longer than longest_cycle_s, because two pulses do not fit into that"}

# fmt: off
PULSED_INPUTS = (
    *MAT_INPUTS,
    *DEICER_INPUTS,
    *thermal(*cyclic.RULE),
    Input("most_sections", "", "Most parts of a de-icer that fire one after another", default=64, low=1, high=1e4,
          integer=True, assumed="eight to a slat", sizes=True),
)
# fmt: on


def shared_fields(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those fields of a `PulsedMethod` that `PULSED_INPUTS` give."""
    return {
        "skin_c": values["skin_temperature_c"],
        "allowed_m": values["allowed_ice_mm"] * 1e-3,
        "longest_cycle_s": values["longest_cycle_s"],
        "rule": rule_of(values),
    }


@dataclass(frozen=True)
class PulsedMethod(DeicingMethod, MatMethod):
    OUTPUTS = DEICER_OUTPUTS
    WARNINGS = MAT_WARNINGS | DEICER_WARNINGS | LONG_PULSE

    pulse_s: float
    rule: SheddingRule

    @property
    def shortest_cycle_s(self) -> float:
        return 2 * self.pulse_s

    def between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        return holding(cut, self.skin_c, np.where(IS_STRIP, ratings, 0))

    def _cycling(self, cut: HeatedCut, ratings: Array, cycle_s: float) -> Cycling:
        return Cycling(cut, self.between_pulses(cut, ratings), self.pulse_s, cycle_s, self.rule, self.allowed_m)

    def operate(self, cuts: Sequence[HeatedCut], heaters: Heaters) -> list[Duty]:
        """Estimates, from a few cycles."""
        duties, rung = [], None
        for cut, ratings in zip(cuts, heaters.ratings, strict=True):
            cycling = self._cycling(cut, ratings, heaters.cycle_s)
            if not cycling.needs_pulse:
                duties.append(Duty.steadily(cut, cycling.steady))
                continue
            # Neighbouring cuts need much the same pulse. Where none passes a trial, the usual one does what it can.
            rung = cycling.weakest(rung)
            duties.append(cycling.estimated(cycling.first_guess() if rung is None else rung, ratings[~IS_STRIP].min()))
        return duties

    def run(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], heaters: Heaters) -> Heat:
        """Each estimate that may govern is then confirmed through the whole encounter, which may bring others up."""
        heat = super().run(heated, conditions, heaters)
        rows, solved = [list(row) for row in heat.duties], heat.conditions
        is_estimate = heat.field("pulse_share") > 0

        def confirmed(place: tuple[int, int]) -> Duty:
            row, number = place
            ratings = heaters.ratings[number]
            cycling = self._cycling(heated.cut(number, solved[row], self.layers), ratings, heaters.cycle_s)
            return cycling.confirmed(rows[row][number].pulsed.max(), ratings[~IS_STRIP].min())

        while places := np.argwhere(is_estimate & self._may_govern(heat)).tolist():
            for (row, number), duty in zip(places, threaded(confirmed, places), strict=True):
                rows[row][number] = duty
                is_estimate[row, number] = False
            heat = Heat(heated, solved, tuple(map(list, rows)), heaters.cycle_s)
        return heat

    def _may_govern(self, heat: Heat) -> Array:
        """Shaped (conditions, cuts): where pulse, temperature or ice is near its highest, or ice seems to stay.

        The thickest ice on the heaters counts as that, even within the limit: a trial can overstate thin ice.
        """
        pulse, ridge = heat.field("pulsed").max(axis=2), heat.field("ridge")
        mass = heat.by_condition["runback_ice_kg"][:, None]
        may_set_a_rating = pulse >= NEAR_PULSE * pulse.max(axis=0)
        hottest = heat.field("hottest_heater")
        may_be_hottest = hottest >= hottest.max() - NEAR_HOTTEST_K
        may_have_most_ice = (ridge >= NEAR_ICE * ridge.max()) | (mass >= NEAR_ICE * mass.max())
        on_heaters = heat.field("heater_ice")
        seems_to_stay = on_heaters >= min(self.allowed_m, on_heaters.max())
        return np.asarray(may_set_a_rating | may_be_hottest | may_have_most_ice | seems_to_stay)

    def sections(self, design: OneDesign, heat: Heat) -> int:
        """As many as fit into a cycle."""
        return int(min(design.values["most_sections"], math.floor(heat.cycle_s / self.pulse_s + 1e-9)))

    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        mat = super().equip(design, heat, sized)
        own = {
            "cycle_s": heat.cycle_s,
            "ice_stays": self.ice_stays(heat),
            "long_pulse": heat.cycle_s > self.longest_cycle_s,
        }
        return replace(mat, outputs={**mat.outputs, **own})
