"""What the de-icers that melt the ice loose share: a parting strip that stays on, and zones that are pulsed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models import cyclic
from models.base.declaration import Array, Input
from models.cyclic.deicer import rule_of
from models.cyclic.ice import SheddingRule
from models.wing.heat import Duty, Heat
from models.wing.heated import HeatedCut
from models.wing.layout import IS_STRIP
from models.wing.methods.base import Equipment, OneDesign, thermal
from models.wing.methods.deicing import DEICER_INPUTS, DEICER_OUTPUTS, DEICER_WARNINGS, DeicingMethod
from models.wing.methods.mat import MAT_INPUTS, MatMethod
from models.wing.pulses import Cycling
from models.wing.thermostat import holding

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
    WARNINGS = DEICER_WARNINGS

    pulse_s: float
    rule: SheddingRule

    @property
    def shortest_cycle_s(self) -> float:
        return 2 * self.pulse_s

    def between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        return holding(cut, self.skin_c, np.where(IS_STRIP, ratings, 0))

    def operate(self, cut: HeatedCut, ratings: Array, cycle_s: float) -> Duty:
        cycling = Cycling(cut, self.between_pulses(cut, ratings), self.pulse_s, cycle_s, self.rule)
        return cycling.clearing(self.allowed_m, rating=float(ratings[~IS_STRIP].min()))

    def sections(self, design: OneDesign, heat: Heat) -> int:
        """As many as fit into a cycle."""
        return int(min(design.values["most_sections"], math.floor(heat.cycle_s / self.pulse_s + 1e-9)))

    def equip(self, design: OneDesign, heat: Heat, sized: Equipment | None) -> Equipment:
        mat = super().equip(design, heat, sized)
        return replace(mat, outputs={**mat.outputs, "cycle_s": heat.cycle_s, "ice_stays": self.ice_stays(heat)})
