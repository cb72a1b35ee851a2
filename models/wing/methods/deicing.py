"""What all de-icers share: ice may grow on the heaters up to a limit, and that limit sets the cycle."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from models import handbook
from models.base.declaration import Array, Input, Output
from models.wing import worst_temperature
from models.wing.conditions import FlightCondition
from models.wing.heat import Heat, Heaters
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.methods.base import Method, thermal
from models.wing.worst_temperature import Figures

GROWN_SHARE = 0.8  # of the allowed ice grows in a cycle, which leaves room for melt that freezes again
SHORTER = (0.7, 0.55, 0.4, 0.3, 0.2, 0.1)  # shares of a cycle that fails, which are tried in turn
NEAR_FASTEST = 0.8  # every kelvin is tried where ice grows at this share of its fastest rate
OVER_LIMIT = 1.001  # times the allowed ice, so that rounding does not count as ice that stays
JUST_WITHIN = 0.95  # of the allowed ice, at which a shortened cycle aims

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
        """One cycle serves all conditions. It is shortened for as long as that helps one in which the ice stays."""
        heat = self.run(heated, conditions, Heaters.unlimited(heated, self._first_cycle(heated, conditions)))
        while self.ice_stays(heat) and heat.cycle_s > self.shortest_cycle_s:
            cycle_s = self._cycle_that_clears(heat)
            if cycle_s is None:
                break
            heat = self.run(heated, conditions, Heaters.unlimited(heated, cycle_s))
        return heat

    def _first_cycle(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> float:
        """That in which the fastest ice on the heaters grows to its share of the limit."""
        unlimited = Heaters.unlimited(heated).ratings[0]

        def growth(condition: FlightCondition) -> Figures:
            cuts = heated.cuts(condition, self.layers)
            fastest = np.nanmax(
                [0, *(cut.growth_on_heaters(self.between_pulses(cut, unlimited)).max() for cut in cuts)]
            )
            return Figures(bool(fastest > 0), [fastest])

        solved = worst_temperature.solve(conditions, growth, plateau=NEAR_FASTEST)
        fastest = max(figures.values[0] for figures in solved.values())
        cycle = min(GROWN_SHARE * self.allowed_m / max(fastest, 1e-12), self.longest_cycle_s)
        return float(max(cycle, self.shortest_cycle_s))

    def _cycle_that_clears(self, failed: Heat) -> float | None:
        """The longest of some shorter cycles that keeps the heaters clear in the worst condition, if any does."""
        heated, ice = failed.heated, failed.field("heater_ice").max(axis=1)
        condition = failed.conditions[int(ice.argmax())]
        # Ice that is only a little too thick has grown within one cycle, and so shrinks in step with it.
        first = max(JUST_WITHIN * self.allowed_m / ice.max(), SHORTER[0])
        for cycle_s in dict.fromkeys(max(share * failed.cycle_s, self.shortest_cycle_s) for share in (first, *SHORTER)):
            if not self.ice_stays(self.run(heated, (condition,), Heaters.unlimited(heated, cycle_s))):
                return cycle_s
        return None

    def ice_stays(self, heat: Heat) -> bool:
        return bool(heat.field("heater_ice").max() > OVER_LIMIT * self.allowed_m)
