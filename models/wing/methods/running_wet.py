"""Running-wet anti-icing: the heaters keep their skin above freezing, and the water freezes behind them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from models.wing.heat import CutSolution, HeaterSizing
from models.wing.heated import HeatedCut
from models.wing.methods.base import WingDesign
from models.wing.methods.mat import HEATER_LIMIT, MAT_INPUTS, MatMethod
from models.wing.thermostat import fluxes_to_hold


@dataclass(frozen=True)
class RunningWet(MatMethod):
    """A heater mat whose zones all stay on, each under its own thermostat."""

    NAME = "running_wet"
    INPUTS = (*MAT_INPUTS, *HEATER_LIMIT)
    DECISIONS = ("skin_temperature_c",)

    @classmethod
    def from_design(cls, design: WingDesign) -> Self:
        """Return the method with the design's mat, set point and heater limit."""
        return cls(
            layers=design.mat_layers,
            set_point_c=design.values["skin_temperature_c"],
            heater_limit_c=design.values["heater_limit_c"],
        )

    def operate(self, cuts: Sequence[HeatedCut], heaters: HeaterSizing) -> list[CutSolution]:
        """Solve each cut with the fluxes that hold each zone's coldest skin at the set point."""
        solutions = []
        for cut, ratings in zip(cuts, heaters.ratings, strict=True):
            fluxes = fluxes_to_hold(cut, self.set_point_c, ratings)
            solutions.append(CutSolution.at_steady_flux(cut, fluxes))
        return solutions
