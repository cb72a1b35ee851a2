"""Finds how fast ice grows in height, from the water that freezes in each cell.

The heat balance is solved on the clean section. There, a conducting skin lets the last of the water freeze along a
line, so that one cell's ice over that cell's width grows without bound on a finer grid. Real ice insulates the skin
under it, and then grows only as fast as the air takes its heat of fusion (Messinger 1953). So the runback that
freezes is laid down again as a ridge, at that rate, from the place where it starts to freeze.
"""

import numpy as np

from models.airfoil import balance, runback
from models.airfoil.balance import BalanceConstants
from models.airfoil.condition import Condition
from models.base.compiled import compiled
from models.base.declaration import Array
from models.physics.water import EVAPORATION_HEAT, FUSION_HEAT, ICE_DENSITY, WATER_SPECIFIC_HEAT

# A little water makes a low ridge and not a tall fin: no ridge is shorter than the lesser of these. Both are assumed.
SHORTEST_M = 0.02  # along the surface
SHORTEST_SHARE = 0.02  # of the chord


def growth(condition: Condition, frozen: Array, heater_flux: Array) -> Array:
    """Return the rate at which the ice thickens, in m/s.

    `frozen` is the water that freezes in kg/(s·m), and `heater_flux` the heaters' flux in W/m², averaged over time.
    Both, and the result, are shaped (designs, cells).
    """
    shortest = min(SHORTEST_M, SHORTEST_SHARE * condition.setting.chord_m)
    return _growth(frozen, np.ascontiguousarray(heater_flux), condition.cells, condition.constants, shortest)


@compiled
def _losses_at_freezing(cells: Array, constants: BalanceConstants) -> tuple[Array, Array]:
    """Return two heat losses of each cell in W/m², from ice at 0 °C that has tripped the boundary layer.

    The first is to the air and the drops. The second is by evaporation, if all of the cell is wet.
    """
    cell_count = cells.shape[1]
    dry_loss = np.empty(cell_count)
    evaporation_loss = np.empty(cell_count)
    drop_warming = -WATER_SPECIFIC_HEAT * constants.air_c - constants.impact_heat  # J/kg
    for i in range(cell_count):
        transfer = cells[balance.TRANSFER + balance.WET, i]
        convection = -transfer * cells[balance.RECOVERY + balance.WET, i]
        dry_loss[i] = convection + drop_warming * cells[balance.CATCH, i] / cells[balance.WIDTH, i]

        driving_force, _ = runback.driving_force(0.0, cells[balance.PRESSURE, i], constants.humidity)
        evaporation_loss[i] = transfer * runback.MASS_PER_HEAT_TRANSFER * max(driving_force, 0.0) * EVAPORATION_HEAT
    return dry_loss, evaporation_loss


@compiled
def _growth(frozen: Array, heater_flux: Array, cells: Array, constants: BalanceConstants, shortest: float) -> Array:
    """Do the work of `growth`, marching aft along each side. No ridge is shorter than `shortest` m."""
    width = cells[balance.WIDTH]
    catch = cells[balance.CATCH]
    drop_cover = cells[balance.DROP_COVER]
    unbroken_flow = cells[balance.UNBROKEN_FLOW]
    dry_loss, evaporation_loss = _losses_at_freezing(cells, constants)
    upper_side = (constants.stagnation_cell, len(width), 1)
    lower_side = (constants.stagnation_cell - 1, -1, -1)

    mass_rate = np.empty(frozen.shape)  # kg/(s·m²)
    for design in range(len(frozen)):
        for start, end, direction in (upper_side, lower_side):
            # These three are in kg/(s·m).
            ridge_ice = 0.0  # all the ice of the ridge that is being laid
            unlaid_ice = 0.0  # the part of that which is still to be laid
            caught_so_far = 0.0  # no more than this can be running
            is_in_ridge = False
            for i in range(start, end, direction):
                # Where more freezes than lands, runback freezes. At the first such cell, take up all of that ice.
                freezes_runback = frozen[design, i] > catch[i]
                if freezes_runback and not is_in_ridge:
                    ridge_ice = unlaid_ice
                    for j in range(i, end, direction):
                        if not frozen[design, j] > catch[j]:
                            break
                        ridge_ice += frozen[design, j] - catch[j]
                    unlaid_ice = ridge_ice
                is_in_ridge = freezes_runback

                # Drops that freeze where they land come first. The ridge gets what more the air can freeze.
                impact_rate = np.minimum(frozen[design, i], catch[i]) / width[i]
                caught_so_far += catch[i]
                wetness = runback.wetness(caught_so_far, drop_cover[i], unbroken_flow[i], constants.rivulet_wetness)
                net_loss = dry_loss[i] + wetness * evaporation_loss[i] - heater_flux[design, i]
                spare_rate = max(net_loss / FUSION_HEAT - impact_rate, 0.0)
                ridge_rate = min(spare_rate, ridge_ice / shortest, unlaid_ice / width[i])
                unlaid_ice -= ridge_rate * width[i]
                mass_rate[design, i] = impact_rate + ridge_rate
    return mass_rate / ICE_DENSITY
