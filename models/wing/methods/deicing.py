"""What all de-icers share: ice may grow on the heaters up to a limit, and that limit sets the cycle."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from models import handbook
from models.airfoil import balance
from models.base.declaration import Array, Input, Output
from models.physics.water import ICE_DENSITY
from models.wing.conditions import FlightCondition
from models.wing.heat import Heat, Heaters
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.methods.base import Method, thermal

GROWN_SHARE = 0.8  # of the allowed ice grows in a cycle, which leaves room for melt that freezes again

# fmt: off
DEICER_INPUTS = thermal(
    Input("allowed_ice_mm", "mm", "Ice that a de-icer may let grow on its heaters", default=2, low=0.2, high=30,
          assumed="what NASA's cycle allows; it is no safety limit"),
    Input("longest_cycle_s", "s", "The cycle is as long as the allowed ice lets it be, up to this", default=180, low=5,
          high=3600, source=handbook.PAPER, sizes=True),
)
DEICER_OUTPUTS = (
    Output("cycle_s", "s", "Time between two de-icings of one place"),
    Output("sections", "", "Parts that fire one after another", integer=True),
)
# fmt: on
DEICER_WARNINGS = {"ice_stays": "no pulse or cycle keeps the ice on the heaters within allowed_ice_mm"}


@dataclass(frozen=True)
class DeicingMethod(Method):
    allowed_m: float
    longest_cycle_s: float

    @property
    @abstractmethod
    def shortest_cycle_s(self) -> float: ...

    @abstractmethod
    def between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        """Each zone's flux that stays on."""

    def size(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> Heat:
        return self.run(heated, conditions, Heaters.unlimited(heated, self._cycle(heated, conditions)))

    def _cycle(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> float:
        """One cycle serves all conditions: that in which the fastest ice grows to its share of the limit."""
        unlimited = Heaters.unlimited(heated).ratings

        def growth_m_s(cut: HeatedCut, number: int) -> float:
            frozen = cut.solve(self.between_pulses(cut, unlimited[number]))[balance.FROZEN]
            return float((frozen / cut.width).max() / ICE_DENSITY)

        fastest = np.nan_to_num(self.on_each_cut(heated, conditions, growth_m_s)).max()
        cycle = min(GROWN_SHARE * self.allowed_m / max(fastest, 1e-12), self.longest_cycle_s)
        return float(max(cycle, self.shortest_cycle_s))

    def ice_stays(self, heat: Heat) -> bool:
        return bool(heat.field("heater_ice").max() > 1.001 * self.allowed_m)
