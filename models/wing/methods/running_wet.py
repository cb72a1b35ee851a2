"""Running-wet anti-icing: the heaters keep their skin above freezing, and the water freezes behind them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from models.wing.heat import Duty, Heaters
from models.wing.heated import HeatedCut
from models.wing.methods.base import OneDesign
from models.wing.methods.mat import HEATER_LIMIT, MAT_INPUTS, MatMethod
from models.wing.thermostat import holding


@dataclass(frozen=True)
class RunningWet(MatMethod):
    NAME = "running_wet"
    INPUTS = (*MAT_INPUTS, *HEATER_LIMIT)
    DECISIONS = ("skin_temperature_c",)

    @classmethod
    def of(cls, design: OneDesign) -> Self:
        return cls(design.mat, design.values["skin_temperature_c"], design.values["heater_limit_c"])

    def operate(self, cuts: Sequence[HeatedCut], heaters: Heaters) -> list[Duty]:
        rated = zip(cuts, heaters.ratings, strict=True)
        return [Duty.steadily(cut, holding(cut, self.skin_c, ratings)) for cut, ratings in rated]
