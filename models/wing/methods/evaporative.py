"""Evaporative anti-icing: the heaters dry the water off, so that next to none freezes behind them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from models.airfoil import balance
from models.base.declaration import Array
from models.physics.water import EVAPORATION_HEAT
from models.wing.heat import Duty, Heaters
from models.wing.heated import HeatedCut
from models.wing.layout import ZONES
from models.wing.methods.running_wet import RunningWet
from models.wing.thermostat import holding

LEFT_WET = 0.005  # share of the catch that may stay on the wing
SPREADS = (1, 0.5, 0.25)  # a zone's added flux goes with this power of the water that lands on it
# The added power is sought as a multiple of the catch's heat of evaporation, and in its logarithm.
FIRST_MULTIPLE, LEAST_MULTIPLE, MOST_MULTIPLE = 1.3, 0.01, 50.0
BRACKET_STEP, TOLERANCE = 0.2, 0.002


class _Spread(NamedTuple):
    """One way to share the drying power among the zones."""

    hottest_c: float  # or the heater's limit, if that is higher: all spreads within the limit then rank alike
    multiple: float
    fluxes: Array


@dataclass(frozen=True)
class Evaporative(RunningWet):
    """It keeps the skin as warm as running wet does, and has the same inputs."""

    NAME = "evaporative"

    def operate(self, cuts: Sequence[HeatedCut], heaters: Heaters) -> list[Duty]:
        duties = []
        for cut, ratings in zip(cuts, heaters.ratings, strict=True):
            warm = holding(cut, self.skin_c, ratings)
            duties.append(Duty.steadily(cut, np.minimum(self._drying(cut, warm), ratings)))
        return duties

    def _drying(self, cut: HeatedCut, warm: Array) -> Array:
        """The fluxes that keep the skin `warm`, and as little more as dries it.

        Of several spreads over the zones, it takes the cheapest that is not too hot, or else the coolest.
        """
        landing, fields = cut.zone_means(cut.catch / cut.width), cut.solve(warm)
        caught = cut.catch[cut.is_heated].sum()
        cannot_freeze = fields[balance.FROZEN].sum() <= LEFT_WET * caught
        if not landing.any() or cannot_freeze or _wet_share(cut, fields) <= LEFT_WET:
            return warm
        widths = np.array([zone.end - zone.start for zone in cut.zones])
        found, multiple = [], FIRST_MULTIPLE
        for exponent in SPREADS:
            spread = landing**exponent
            spread *= caught * EVAPORATION_HEAT / (spread @ widths)
            multiple, hottest = _least_multiple(cut, warm, spread, multiple)
            # If nothing dries it, built heaters run at their ratings, and those being sized have no solution.
            fluxes = warm + multiple * spread if math.isfinite(multiple) else np.full(ZONES, np.inf)
            found.append(_Spread(max(hottest, self.limit_c), multiple, fluxes))
        return min(found, key=lambda spread: (spread.hottest_c, spread.multiple)).fluxes


def _wet_share(cut: HeatedCut, fields: Array) -> float:
    """The share of the heaters' catch that stays on the wing."""
    gone = (fields[balance.EVAPORATED] + fields[balance.SPLASHED])[cut.is_heated].sum()
    return float(1 - gone / cut.catch[cut.is_heated].sum())


def _least_multiple(cut: HeatedCut, warm: Array, spread: Array, guess: float) -> tuple[float, float]:
    """The multiple of `spread` that dries the cut, and its hottest heater then. Both are infinite if none does.

    The bracket grows in small steps, since the balance may have no solution far above the answer.
    """
    hottest = {}

    @cache
    def excess(log_multiple: float) -> float:
        fields = cut.solve(warm + math.exp(log_multiple) * spread)
        hottest[log_multiple] = float(fields[balance.HEATER_SHEET].max())
        # The logarithm straightens the tail in which the last water dries.
        return float(np.log((max(_wet_share(cut, fields), 0) + LEFT_WET) / (2 * LEFT_WET)))

    wet = dry = None
    tried = math.log(guess if math.isfinite(guess) else FIRST_MULTIPLE)
    while (wet is None or dry is None) and math.log(LEAST_MULTIPLE) < tried < math.log(MOST_MULTIPLE):
        if excess(tried) > 0:
            wet = tried
        elif excess(tried) <= 0:  # neither holds where the balance has no solution
            dry = tried
        tried += BRACKET_STEP if dry is None else -BRACKET_STEP
    if dry is None:
        return math.inf, math.inf
    if wet is not None:
        with suppress(ValueError):  # it met a flux with no solution, so the bracket's dry end must do
            dry = brentq(excess, wet, dry, xtol=TOLERANCE)
    return math.exp(dry), hottest[dry]
