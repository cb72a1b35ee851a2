"""The controller of zones that stay on: each gets the flux that holds its coldest skin at a set point."""

from functools import lru_cache

import numpy as np

from models.airfoil import balance
from models.base.declaration import Array
from models.physics.water import WATER_SPECIFIC_HEAT
from models.wing.heated import HeatedCut
from models.wing.layout import ZONES

WET_OVER_DRY = 1.5  # about how much more a wet skin loses for each kelvin than a dry one
TOLERANCE_K = 0.03
LONGEST_STEP_K, LONGEST_RISE_K = 8, 2
FREE_STEPS, MOST_STEPS = 40, 80


def holding(cut: HeatedCut, target_c: float, ratings: Array) -> Array:
    """The least fluxes in W/m², up to their ratings, that keep each zone's coldest skin at `target_c`.

    Each zone steps in proportion to its miss. Where water dries out or the boundary layer trips, a zone swings. It
    then takes shorter steps, and after `FREE_STEPS` may only rise, which ends on the safe side.
    """
    return _holding(cut, target_c, tuple(ratings.tolist()))


@lru_cache(maxsize=2048)
def _holding(cut: HeatedCut, target_c: float, ratings: tuple[float, ...]) -> Array:
    cells = cut.condition.cells
    per_kelvin = WET_OVER_DRY * cells[balance.TRANSFER + balance.WET] + cut.catch / cut.width * WATER_SPECIFIC_HEAT
    per_kelvin = cut.zone_means(per_kelvin)
    fluxes = np.clip(per_kelvin * (target_c - cells[balance.RECOVERY].min()), 0, ratings)
    gain, last_miss = 0.7 * per_kelvin, np.zeros(ZONES)
    for step in range(MOST_STEPS):
        miss = np.nan_to_num(target_c - cut.by_zone(np.minimum, cut.solve(fluxes)[balance.SKIN]))
        gain = np.where(miss * last_miss < 0, gain / 2, np.minimum(gain * 1.3, per_kelvin))
        last_miss = miss
        if step < FREE_STEPS:
            change = miss.clip(-LONGEST_STEP_K, LONGEST_STEP_K) * gain
        else:
            miss = miss.clip(0)
            change = miss.clip(0, LONGEST_RISE_K) * per_kelvin / 2
        wanted = (fluxes + per_kelvin * miss).clip(0, ratings)
        if (np.abs(wanted - fluxes) <= TOLERANCE_K * per_kelvin).all():
            break
        fluxes = (fluxes + change).clip(0, ratings)
    return np.asarray(fluxes)
