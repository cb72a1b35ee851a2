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

NEAR_PULSE, NEAR_ICE = 0.9, 0.65  # shares of the highest, from which an estimate may govern once it is confirmed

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


def _may_set_a_rating(heat: Heat) -> Array:
    """Shaped (conditions, cuts): where the pulse is near the cut's strongest."""
    pulse = heat.field("pulsed").max(axis=2)
    return np.asarray(pulse >= NEAR_PULSE * pulse.max(axis=0))


@dataclass(frozen=True)
class PulsedMethod(DeicingMethod, MatMethod):
    OUTPUTS = DEICER_OUTPUTS
    WARNINGS = MAT_WARNINGS | DEICER_WARNINGS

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
            usual = cycling.first_guess()
            rung = cycling.weakest(usual if rung is None else rung)
            duties.append(cycling.estimated(usual if rung is None else rung, ratings[~IS_STRIP].min()))
        return duties

    def run(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...], heaters: Heaters) -> Heat:
        """Each estimate that may govern is then confirmed through the whole encounter.

        One that may set a rating gets the `cyclic` model's own time steps. For the ice, coarse ones will do.
        """
        heat = super().run(heated, conditions, heaters)
        rows = [list(row) for row in heat.duties]
        has_pulse = heat.field("pulse_share") > 0
        is_estimate, is_coarse = has_pulse.copy(), has_pulse.copy()

        def confirmed(place: tuple[int, int, bool]) -> Duty:
            row, number, coarsely = place
            cut, ratings = heated.cut(number, heat.conditions[row], self.layers), heaters.ratings[number]
            cycling = self._cycling(cut, ratings, heaters.cycle_s)
            return cycling.confirmed(rows[row][number].pulsed.max(), ratings[~IS_STRIP].min(), coarsely)

        while True:
            for_rating = is_coarse & _may_set_a_rating(heat)
            wanted = for_rating | (is_estimate & self._may_have_the_worst_ice(heat))
            places = [(row, number, not for_rating[row, number]) for row, number in np.argwhere(wanted)]
            if not places:
                return heat
            for (row, number, _), duty in zip(places, threaded(confirmed, places), strict=True):
                rows[row][number] = duty
            is_estimate, is_coarse = is_estimate & ~wanted, is_coarse & ~for_rating
            heat = Heat(heated, heat.conditions, tuple(map(list, rows)), heaters.cycle_s)

    def _may_have_the_worst_ice(self, heat: Heat) -> Array:
        """Shaped (conditions, cuts): where the ridge or the mass of ice is near its highest, or ice seems to stay."""
        ridge, mass = heat.field("ridge"), heat.by_condition["runback_ice_kg"][:, None]
        is_near_highest = (ridge >= NEAR_ICE * ridge.max()) | (mass >= NEAR_ICE * mass.max())
        return np.asarray(is_near_highest | (heat.field("heater_ice") > self.allowed_m))

    def sections(self, design: OneDesign, heat: Heat) -> int:
        """As many as fit into a cycle."""
        return int(min(design.values["most_sections"], math.floor(heat.cycle_s / self.pulse_s + 1e-9)))

    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        mat = super().equip(design, heat, sized)
        return replace(mat, outputs={**mat.outputs, "cycle_s": heat.cycle_s, "ice_stays": self.ice_stays(heat)})
