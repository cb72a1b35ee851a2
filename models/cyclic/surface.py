"""Finds what the air and the water take from one cell's outer face, be that bare skin or ice.

The terms are those of the steady balance in `models/airfoil/balance.py`. Here they are made linear in the face's
temperature for one time step, and freezing is left to `ice.py`. Units are SI, with temperatures in °C.
"""

from typing import NamedTuple

from models.airfoil import air_side, balance, runback
from models.airfoil.balance import BalanceConstants
from models.base.compiled import inlined
from models.base.declaration import Array
from models.physics.air import SPECIFIC_HEAT
from models.physics.water import FUSION_HEAT, WATER_SPECIFIC_HEAT


class Arrival(NamedTuple):
    """The water that one cell has to deal with, apart from the drops that land on it."""

    inflow: float  # kg/(s·m) from the cell upstream
    inflow_c: float  # its temperature
    pool: float  # kg/(s·m): the melt film that lies on a bare skin, spread over the time step


class Exchange(NamedTuple):
    """What one face exchanges with air and water. At a temperature T it loses `loss` + `slope` × T, if none freezes."""

    loss: float  # W/m²
    slope: float  # W/(m²·K)
    freezable: float  # W/m² that freezing all of the water that is left would give
    pooled: float  # W/m², the part of `freezable` that comes from the pool
    caught: float  # kg/(s·m) that land and stay
    evaporated: float  # kg/(s·m)


@inlined
def exchange(cells: Array, constants: BalanceConstants, air: Array, i: int, face_c: float, water: Arrival) -> Exchange:
    """Return cell i's losses, made linear about its last temperature `face_c`. `air` is `air_side.fill`'s table."""
    landing = cells[balance.CATCH, i]
    hotness = runback.hotness(face_c)
    per_area = 1 / cells[balance.WIDTH, i]

    # Convection depends on the wall upstream too, whose temperatures are those of the last step. So its slope is taken
    # midway between that for this cell warming alone and that for the whole wall warming.
    dry_slope = (air[air_side.LOCAL_CONDUCTANCE, i] + air[air_side.CONDUCTANCE, i]) / 2
    if landing + water.inflow + water.pool == 0:
        dry_loss = air[air_side.CONVECTION, i] - dry_slope * face_c
        return Exchange(
            loss=dry_loss * per_area, slope=dry_slope * per_area, freezable=0.0, pooled=0.0, caught=0.0, evaporated=0.0
        )

    # The running water dries and splashes as it does in the steady state.
    drop_cover = cells[balance.DROP_COVER, i]
    unbroken_flow = cells[balance.UNBROKEN_FLOW, i]
    capacity = air[air_side.CAPACITY, i]
    wetness = runback.wetness(water.inflow + landing, drop_cover, unbroken_flow, constants.rivulet_wetness)
    splash = landing * constants.splash_share * hotness
    running = runback.drying(water.inflow + landing, wetness * capacity, splash, constants.half_wet_flow * hotness)
    caught = landing - running.splashed
    evaporated = running.evaporated
    evaporated_by_capacity = running.evaporated_by_capacity
    arriving = water.inflow + caught

    # What capacity is left dries the pool. While some of that remains, it wets all of the skin.
    pool_dried = min(max(capacity - evaporated, 0.0), water.pool)
    if 0 < pool_dried < water.pool:
        evaporated_by_capacity = 1.0
        wetness = 1.0
    evaporated += pool_dried

    # The whole cell's loss in W/m at `face_c`, and its slope.
    conductance = air[air_side.CONDUCTANCE, i]
    latent_heat = runback.evaporation_heat(face_c)
    blowing = evaporated * SPECIFIC_HEAT / conductance
    convected = air[air_side.CONVECTION, i] / runback.blowing_divisor(blowing)
    warming = WATER_SPECIFIC_HEAT * (water.inflow * (face_c - water.inflow_c) + caught * (face_c - constants.air_c))
    loss = convected + evaporated * latent_heat + warming - caught * constants.impact_heat
    slope = dry_slope + arriving * WATER_SPECIFIC_HEAT
    slope += evaporated_by_capacity * wetness * air[air_side.CAPACITY_SLOPE, i] * latent_heat
    return Exchange(
        loss=(loss - slope * face_c) * per_area,
        slope=slope * per_area,
        freezable=(arriving + water.pool - evaporated) * FUSION_HEAT * per_area,
        pooled=(water.pool - pool_dried) * FUSION_HEAT * per_area,
        caught=caught,
        evaporated=evaporated,
    )
