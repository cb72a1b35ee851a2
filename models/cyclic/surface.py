"""The balance of one cell's outer face, be that skin or ice: what the air and the water take from it. SI and °C."""

from typing import NamedTuple

from models.airfoil import balance, runback
from models.base.compiled import inlined
from models.base.declaration import Array
from models.physics import air
from models.physics.water import FUSION_HEAT, WATER_SPECIFIC_HEAT


class Arrival(NamedTuple):
    """The water that one cell has to deal with, in kg/(s·m)."""

    inflow: float  # from the cell upstream
    inflow_c: float
    pool: float  # the film that lies on a bare skin, over the time step


class Exchange(NamedTuple):
    """At a temperature T, the face loses `loss` + `slope` × T in W/m², before any water freezes."""

    loss: float
    slope: float
    freezable: float  # W/m² that freezing all of the water that is left would give
    pooled: float  # the part of that which is the pool's
    caught: float  # kg/(s·m) that land and stay
    evaporated: float  # kg/(s·m)


@inlined
def exchange(cells: Array, scalars: Array, air_side: Array, i: int, face: float, water: Arrival) -> Exchange:
    """Linearizes cell i's losses about its last temperature, `face`. `air_side` is what `balance.air_side` found."""
    landing, hotness, per_area = cells[balance.CATCH, i], runback.hotness(face), 1 / cells[balance.WIDTH, i]
    # The wall upstream lags a step, so the slope lies between the cell's own and the whole wall's.
    dry_slope = (air_side[balance.OWN, i] + air_side[balance.CONDUCTANCE, i]) / 2
    if landing + water.inflow + water.pool == 0:
        dry_loss = air_side[balance.CONVECTION, i] - dry_slope * face
        return Exchange(dry_loss * per_area, dry_slope * per_area, 0.0, 0.0, 0.0, 0.0)

    cover, unbroken, capacity = cells[balance.COVER, i], cells[balance.UNBROKEN, i], air_side[balance.CAPACITY, i]
    wetness = runback.wetness(water.inflow + landing, cover, unbroken, scalars[balance.RIVULETS])
    splash, half_wet_flow = landing * scalars[balance.SPLASH] * hotness, scalars[balance.HALF_WET_FLOW] * hotness
    running = runback.drying(water.inflow + landing, wetness * capacity, splash, half_wet_flow)
    caught, evaporated, by_capacity = landing - running.splashed, running.evaporated, running.evaporated_by_capacity
    arriving = water.inflow + caught
    dried = min(max(capacity - evaporated, 0.0), water.pool)
    if 0 < dried < water.pool:  # the film that ice left wets all of the skin
        by_capacity = wetness = 1.0
    evaporated += dried

    conductance, latent = air_side[balance.CONDUCTANCE, i], runback.evaporation_heat(face)
    blowing = evaporated * air.SPECIFIC_HEAT / conductance
    convected = air_side[balance.CONVECTION, i] / (1 + blowing * (0.5 + blowing * (1 / 6)))
    warming = WATER_SPECIFIC_HEAT * (water.inflow * (face - water.inflow_c) + caught * (face - scalars[balance.AIR]))
    loss = convected + evaporated * latent + warming - caught * scalars[balance.IMPACT_HEAT]
    slope = dry_slope + arriving * WATER_SPECIFIC_HEAT
    slope += by_capacity * wetness * air_side[balance.CAPACITY_SLOPE, i] * latent
    return Exchange(
        loss=(loss - slope * face) * per_area,
        slope=slope * per_area,
        freezable=(arriving + water.pool - evaporated) * FUSION_HEAT * per_area,
        pooled=(water.pool - dried) * FUSION_HEAT * per_area,
        caught=caught,
        evaporated=evaporated,
    )
