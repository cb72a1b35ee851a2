"""Evaporative anti-icing: the heaters dry the water off, so that next to none freezes behind them.

The zones start with the fluxes of running wet, and get as little more as dries the cut:

    fluxes = running-wet fluxes + multiple × distribution

A *distribution* shares out, among the zones, just the power that would evaporate all the water that lands on the
heaters. A few distributions are tried, and for each a root search finds the least *multiple* that dries the cut.
"""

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
from models.wing.heat import CutSolution, HeaterSizing
from models.wing.heated import HeatedCut, zone_widths_m
from models.wing.layout import ZONE_COUNT
from models.wing.methods.running_wet import RunningWet
from models.wing.thermostat import fluxes_to_hold

ALLOWED_WET_SHARE = 0.005  # a cut counts as dry if no more than this share of the heaters' catch stays on the wing
# In each distribution, a zone's flux is in proportion to the water that lands on it, raised to one of these powers.
# A lower power spreads the heat more evenly.
DISTRIBUTION_EXPONENTS = (1, 0.5, 0.25)

# The search for the multiple: where it starts, and its range.
FIRST_MULTIPLE = 1.3
LEAST_MULTIPLE = 0.01
MOST_MULTIPLE = 50.0
# It works in the multiple's natural logarithm, so these two are about relative changes.
BRACKET_STEP = 0.2
TOLERANCE = 0.002


class _DryingPower(NamedTuple):
    """The least power that dries a cut with one distribution. Both fields are infinite if no power does."""

    multiple: float
    hottest_heater_c: float


@dataclass(frozen=True)
class Evaporative(RunningWet):
    """A running-wet mat, with the same inputs, that is given enough further power to evaporate its water."""

    NAME = "evaporative"

    def operate(self, cuts: Sequence[HeatedCut], heaters: HeaterSizing) -> list[CutSolution]:
        """Solve each cut with the fluxes that keep it warm and dry it, as far as the ratings allow."""
        solutions = []
        for cut, ratings in zip(cuts, heaters.ratings, strict=True):
            warm_fluxes = fluxes_to_hold(cut, self.set_point_c, ratings)
            fluxes = np.minimum(self._drying_fluxes(cut, warm_fluxes), ratings)
            solutions.append(CutSolution.at_steady_flux(cut, fluxes))
        return solutions

    def _drying_fluxes(self, cut: HeatedCut, warm_fluxes: Array) -> Array:
        """Return the fluxes of running wet, in W/m², with as little more as dries the cut.

        Of the distributions that stay within the heater's limit, it takes the one with the least power. If none does,
        it takes the coolest.
        """
        landing_kg_s_m2 = cut.zone_means(cut.cell_catch / cut.cell_width_m)
        catch_kg_s_m = cut.cell_catch[cut.is_heated].sum()
        warm_state = cut.solve(warm_fluxes)
        hardly_freezes = warm_state[balance.FROZEN].sum() <= ALLOWED_WET_SHARE * catch_kg_s_m
        if not landing_kg_s_m2.any() or hardly_freezes or _wet_share(cut, warm_state) <= ALLOWED_WET_SHARE:
            return warm_fluxes

        widths_m = zone_widths_m(cut.zones)
        candidates = []
        guess = FIRST_MULTIPLE
        for exponent in DISTRIBUTION_EXPONENTS:
            weights = landing_kg_s_m2**exponent
            distribution = weights * (catch_kg_s_m * EVAPORATION_HEAT / (weights @ widths_m))
            power = _least_drying_power(cut, warm_fluxes, distribution, guess)
            candidates.append((power, distribution))
            guess = power.multiple

        power, distribution = min(candidates, key=lambda candidate: self._preference(candidate[0]))
        if not math.isfinite(power.multiple):
            # Nothing dries the cut. Built heaters then run at their ratings, and those being sized have no solution.
            return np.full(ZONE_COUNT, np.inf)
        return np.asarray(warm_fluxes + power.multiple * distribution)

    def _preference(self, power: _DryingPower) -> tuple[float, float]:
        """Return a key that sorts the best first. Within the heater's limit, only the power counts."""
        return max(power.hottest_heater_c, self.heater_limit_c), power.multiple


def _wet_share(cut: HeatedCut, state: Array) -> float:
    """Return the share of the heaters' catch that stays on the wing, in a steady state that `cut.solve` gave."""
    removed = (state[balance.EVAPORATED] + state[balance.SPLASHED])[cut.is_heated].sum()
    return float(1 - removed / cut.cell_catch[cut.is_heated].sum())


def _least_drying_power(cut: HeatedCut, warm_fluxes: Array, distribution: Array, guess: float) -> _DryingPower:
    """Find the least multiple of `distribution` that dries the cut, starting from the multiple `guess`.

    The root is bracketed and then found by Brent's method. The bracket grows in small steps, since the heat balance
    may have no solution far above the root.
    """
    hottest_heater_c = {}  # by the logarithm of each multiple that was solved

    @cache
    def excess_wetness(log_multiple: float) -> float:
        """Return a number that is above 0 if the cut is too wet, and NaN if its balance has no solution."""
        state = cut.solve(warm_fluxes + math.exp(log_multiple) * distribution)
        hottest_heater_c[log_multiple] = float(state[balance.HEATER_SHEET].max())
        wet_share = max(_wet_share(cut, state), 0)
        # This is 0 at the allowed share. The logarithm straightens the tail in which the last water dries.
        return float(np.log((wet_share + ALLOWED_WET_SHARE) / (2 * ALLOWED_WET_SHARE)))

    # Step up until the cut is dry, and then down until it is wet. A multiple with no solution is stepped over.
    log_wet = None
    log_dry = None
    log_multiple = math.log(guess if math.isfinite(guess) else FIRST_MULTIPLE)
    while (log_wet is None or log_dry is None) and math.log(LEAST_MULTIPLE) < log_multiple < math.log(MOST_MULTIPLE):
        excess = excess_wetness(log_multiple)
        if excess > 0:
            log_wet = log_multiple
        elif not math.isnan(excess):
            log_dry = log_multiple
        log_multiple += BRACKET_STEP if log_dry is None else -BRACKET_STEP

    if log_dry is None:
        return _DryingPower(multiple=math.inf, hottest_heater_c=math.inf)
    if log_wet is not None:
        with suppress(ValueError):  # Brent's method met a flux with no solution, so the bracket's dry end must do
            log_dry = brentq(excess_wetness, log_wet, log_dry, xtol=TOLERANCE)
    return _DryingPower(multiple=math.exp(log_dry), hottest_heater_c=hottest_heater_c[log_dry])
