"""The controller of zones that stay on: each gets the flux that holds its coldest skin at a set point.

The fluxes are found by iteration. In each step, every zone changes its flux in proportion to its *shortfall*, which is
the set point less its coldest skin temperature. Where water dries out or the boundary layer trips, a zone can swing
from too cold to too warm and back. It then takes shorter steps. If it still has not settled after many steps, fluxes
may only rise, so that the iteration ends on the warm, safe side.
"""

from functools import lru_cache

import numpy as np

from models.airfoil import balance
from models.base.declaration import Array
from models.physics.water import WATER_SPECIFIC_HEAT
from models.wing.heated import HeatedCut
from models.wing.layout import ZONE_COUNT

WET_LOSS_FACTOR = 1.5  # about how many times as much heat a wet skin loses for each kelvin as a dry one
TOLERANCE_K = 0.03
TWO_WAY_STEPS = 40  # after this many steps, fluxes may only rise
MOST_STEPS = 80

# A zone's gain is its change of flux for each kelvin of shortfall. It is at most the zone's loss for each kelvin.
FIRST_GAIN_SHARE = 0.7  # of that loss
GAIN_GROWTH = 1.3  # the gain grows by this factor in each step, but is halved when the shortfall changes sign
# The largest shortfall that one step acts on, while fluxes may move both ways and while they may only rise.
LARGEST_STEP_K = 8
LARGEST_RISE_K = 2


def fluxes_to_hold(cut: HeatedCut, set_point_c: float, ratings: Array) -> Array:
    """Return the least zone fluxes, in W/m² and up to their `ratings`, that keep each zone's skin at the set point."""
    return _fluxes_to_hold(cut, set_point_c, tuple(ratings.tolist()))  # a tuple, because the cache cannot hash arrays


@lru_cache(maxsize=2048)
def _fluxes_to_hold(cut: HeatedCut, set_point_c: float, ratings: tuple[float, ...]) -> Array:
    """Run the iteration that the module's docstring describes."""
    loss_per_kelvin = _loss_per_kelvin(cut)
    coldest_recovery_c = cut.airflow.cells[balance.RECOVERY].min()  # what the dry skin would reach with no heat
    fluxes = np.clip(loss_per_kelvin * (set_point_c - coldest_recovery_c), 0, ratings)
    gain = FIRST_GAIN_SHARE * loss_per_kelvin
    last_shortfall_k = np.zeros(ZONE_COUNT)

    for step in range(MOST_STEPS):
        coldest_skin_c = cut.reduce_by_zone(np.minimum, cut.solve(fluxes)[balance.SKIN])
        # A zone that lies wholly in the cold edge has a NaN for its coldest skin, and counts as settled.
        shortfall_k = np.nan_to_num(set_point_c - coldest_skin_c)

        has_swung = shortfall_k * last_shortfall_k < 0
        gain = np.where(has_swung, gain / 2, np.minimum(gain * GAIN_GROWTH, loss_per_kelvin))
        last_shortfall_k = shortfall_k

        if step < TWO_WAY_STEPS:
            change = shortfall_k.clip(-LARGEST_STEP_K, LARGEST_STEP_K) * gain
        else:
            shortfall_k = shortfall_k.clip(0)  # from here on, a zone that is too warm counts as settled
            change = shortfall_k.clip(0, LARGEST_RISE_K) * loss_per_kelvin / 2

        # The test is on the flux and not on the temperature, so that a zone that is off or at its rating can settle.
        wanted_fluxes = (fluxes + loss_per_kelvin * shortfall_k).clip(0, ratings)
        if (np.abs(wanted_fluxes - fluxes) <= TOLERANCE_K * loss_per_kelvin).all():
            break
        fluxes = (fluxes + change).clip(0, ratings)
    return np.asarray(fluxes)


def _loss_per_kelvin(cut: HeatedCut) -> Array:
    """Estimate how much more heat each zone loses for each kelvin that its skin is warmer, in W/(m²·K)."""
    to_air = WET_LOSS_FACTOR * cut.airflow.cells[balance.TRANSFER + balance.WET]
    to_landing_water = cut.cell_catch / cut.cell_width_m * WATER_SPECIFIC_HEAT
    return cut.zone_means(to_air + to_landing_water)
