"""The height of the ice that running water leaves.

The heat balance is solved on the clean section. A conducting skin lets the last of the water freeze along a line,
so that one cell's ice over that cell's width grows without bound on a finer grid. Real ice insulates the skin
under it, and then grows only as fast as the air takes its heat of fusion (Messinger 1953). So the mass that freezes
is laid down again from the place where it starts to freeze, at that rate.
"""

import numpy as np

from models.airfoil import balance, runback
from models.airfoil.condition import Condition
from models.base.compiled import compiled
from models.base.declaration import Array
from models.physics.water import EVAPORATION_HEAT, FUSION_HEAT, ICE_DENSITY, WATER_SPECIFIC_HEAT

# A little water makes a low ridge and not a tall fin: no ridge is shorter than the lesser of these. Both are assumed.
SHORTEST_M, SHORTEST_SHARE = 0.02, 0.02  # along the surface; the share is of the chord


def growth(condition: Condition, frozen: Array, heater_flux: Array) -> Array:
    """In m/s, for each design and cell, from what freezes in kg/(s·m) and the mean flux of the heaters in W/m²."""
    shortest = min(SHORTEST_M, SHORTEST_SHARE * condition.at.chord_m)
    return _growth(frozen, np.ascontiguousarray(heater_flux), condition.cells, condition.scalars, shortest)


@compiled
def _losses_at_freezing(cells: Array, scalars: Array) -> tuple[Array, Array]:
    """In W/m², from ice at 0 °C that has tripped the boundary layer: to air and drops, and by evaporation if wet."""
    loss, evaporation = np.empty(cells.shape[1]), np.empty(cells.shape[1])
    warming = -WATER_SPECIFIC_HEAT * scalars[balance.AIR] - scalars[balance.IMPACT_HEAT]  # J/kg of drops
    for i in range(len(loss)):
        transfer = cells[balance.TRANSFER + balance.WET, i]
        driving_force = runback.driving_force(0.0, cells[balance.PRESSURE, i], scalars[balance.HUMIDITY])[0]
        evaporation[i] = transfer * runback.ANALOGY * max(driving_force, 0.0) * EVAPORATION_HEAT
        convection = -transfer * cells[balance.RECOVERY + balance.WET, i]
        loss[i] = convection + warming * cells[balance.CATCH, i] / cells[balance.WIDTH, i]
    return loss, evaporation


@compiled
def _growth(frozen: Array, heater_flux: Array, cells: Array, scalars: Array, shortest: float) -> Array:
    width, catch, first = cells[balance.WIDTH], cells[balance.CATCH], int(scalars[balance.FIRST])
    cover, unbroken, size = cells[balance.COVER], cells[balance.UNBROKEN], len(width)
    dry_loss, evaporation = _losses_at_freezing(cells, scalars)
    rate = np.empty(frozen.shape)  # kg/(s·m²)
    for design in range(len(frozen)):
        for way, start, end in ((1, first, size), (-1, first - 1, -1)):
            ridge_mass = left = flow = 0.0
            is_in_ridge = False
            for i in range(start, end, way):
                has_runback = frozen[design, i] > catch[i]
                if has_runback and not is_in_ridge:  # a ridge starts: take up all of its ice
                    ridge_mass = left
                    for j in range(i, end, way):
                        if not frozen[design, j] > catch[j]:
                            break
                        ridge_mass += frozen[design, j] - catch[j]
                    left = ridge_mass
                is_in_ridge = has_runback
                landed = np.minimum(frozen[design, i], catch[i]) / width[i]  # drops that freeze where they land
                flow += catch[i]  # no more than this can be running
                wetness = runback.wetness(flow, cover[i], unbroken[i], scalars[balance.RIVULETS])
                net_loss = dry_loss[i] + wetness * evaporation[i] - heater_flux[design, i]
                spare = max(net_loss / FUSION_HEAT - landed, 0.0)
                laid = min(spare, ridge_mass / shortest, left / width[i])
                left -= laid * width[i]
                rate[design, i] = landed + laid
    return rate / ICE_DENSITY
