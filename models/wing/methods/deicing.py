"""What all de-icers share: ice may grow on the heaters up to a limit, and that limit sets the cycle.

One cycle serves all conditions. It starts as the time in which the fastest-growing ice reaches most of the allowed
thickness. If the ice passes that thickness all the same, the cycle is shortened for as long as that helps.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from models import handbook
from models.base.declaration import Array, Input, Output
from models.wing import worst_temperature
from models.wing.conditions import FlightCondition
from models.wing.heat import HeaterSizing, WingHeat
from models.wing.heated import HeatedCut, HeatedSurface
from models.wing.layout import ZONE_COUNT
from models.wing.methods.base import Method, changes_heat
from models.wing.worst_temperature import ConditionSeverity

# The first cycle.
GROWN_SHARE = 0.8  # this share of the allowed ice grows in a cycle, which leaves room for melt that freezes again
NEAR_FASTEST_SHARE = 0.8  # every temperature is solved at which ice grows at least this share as fast as it can
LEAST_GROWTH_M_S = 1e-12  # stands for no growth, to avoid a division by zero

# Shorter cycles.
ICE_TOLERANCE = 1.001  # ice is too thick past this factor on the allowed ice, so that rounding alone never makes it so
TARGET_SHARE = 0.95  # of the allowed ice, which the first shorter cycle is chosen to give
CYCLE_SHARES = (0.7, 0.55, 0.4, 0.3, 0.2, 0.1)  # of the cycle that failed; these are tried after that, in turn

# fmt: off
DEICER_INPUTS = changes_heat(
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
    """A method that lets ice grow on its heaters, and sheds it once in every cycle."""

    allowed_ice_m: float  # the thickest ice that may grow on the heaters
    longest_cycle_s: float

    @property
    @abstractmethod
    def shortest_cycle_s(self) -> float:
        """The shortest cycle that the hardware can run. It wins if `longest_cycle_s` is shorter still."""

    @abstractmethod
    def flux_between_pulses(self, cut: HeatedCut, ratings: Array) -> Array:
        """Return each zone's flux that stays on, in W/m² and up to its rating."""

    def size(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> WingHeat:
        """Choose the cycle, and return the heat that the conditions ask of unlimited heaters with it."""
        first_cycle_s = self._first_cycle_s(heated, conditions)
        heat = self.run(heated, conditions, HeaterSizing.unlimited(heated, first_cycle_s))
        while self.has_too_much_ice(heat) and heat.cycle_s > self.shortest_cycle_s:
            shorter_cycle_s = self._shorter_cycle_s(heat)
            if shorter_cycle_s is None:
                break
            heat = self.run(heated, conditions, HeaterSizing.unlimited(heated, shorter_cycle_s))
        return heat

    def has_too_much_ice(self, heat: WingHeat) -> bool:
        """Return whether the ice on the heaters passes the allowed thickness, on any cut in any condition."""
        return bool(heat.gather("heater_ice_m").max() > ICE_TOLERANCE * self.allowed_ice_m)

    def _first_cycle_s(self, heated: HeatedSurface, conditions: tuple[FlightCondition, ...]) -> float:
        """Return the cycle in which the fastest ice on the heaters grows to `GROWN_SHARE` of the allowed thickness."""
        unlimited_ratings = np.full(ZONE_COUNT, np.inf)

        def fastest_growth(condition: FlightCondition) -> ConditionSeverity:
            rates_m_s = [0.0]
            for cut in heated.cuts(condition, self.layers):
                fluxes = self.flux_between_pulses(cut, unlimited_ratings)
                rates_m_s.append(cut.ice_growth_on_heaters(fluxes).max())
            fastest_m_s = np.nanmax(rates_m_s)
            return ConditionSeverity(has_ice=bool(fastest_m_s > 0), values=[fastest_m_s])

        solved = worst_temperature.search(conditions, fastest_growth, plateau_share=NEAR_FASTEST_SHARE)
        growth_m_s = max(severity.values[0] for severity in solved.values())
        cycle_s = GROWN_SHARE * self.allowed_ice_m / max(growth_m_s, LEAST_GROWTH_M_S)
        cycle_s = min(cycle_s, self.longest_cycle_s)
        return float(max(cycle_s, self.shortest_cycle_s))

    def _shorter_cycle_s(self, failed: WingHeat) -> float | None:
        """Return the longest of a few shorter cycles that keeps the ice within its limit, or None if none does.

        `failed` is the heat of the cycle that left too much ice. Only its condition with the thickest ice is tried.
        """
        heater_ice_m = failed.gather("heater_ice_m").max(axis=1)
        worst_condition = failed.conditions[int(heater_ice_m.argmax())]

        # Ice that is only a little too thick has grown within one cycle, and so shrinks in step with the cycle.
        proportional_share = TARGET_SHARE * self.allowed_ice_m / heater_ice_m.max()
        shares = (max(proportional_share, CYCLE_SHARES[0]), *CYCLE_SHARES)
        cycles_s = [max(share * failed.cycle_s, self.shortest_cycle_s) for share in shares]

        for cycle_s in dict.fromkeys(cycles_s):  # each only once, since several may be the same
            heat = self.run(failed.heated, (worst_condition,), HeaterSizing.unlimited(failed.heated, cycle_s))
            if not self.has_too_much_ice(heat):
                return cycle_s
        return None
