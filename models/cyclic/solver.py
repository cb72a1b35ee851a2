"""A layered skin in time, under ice that grows, melts from below, refreezes and sheds. All is in SI and °C.

Each cell of the surface is a column of skin nodes, a melt film and a few nodes of ice, solved implicitly. Conduction
along the skin enters by Douglas and Rachford's splitting, which keeps steady states and energy exact.
"""

import numpy as np

from models.airfoil import balance, runback
from models.airfoil.balance import AIR, CATCH, COVER, FIRST, IMPACT_HEAT, SURFACE, TRIPPING, UNBROKEN, WIDTH
from models.base.compiled import compiled
from models.base.declaration import Array
from models.physics import air, water
from models.physics.water import FUSION_HEAT, ICE_DENSITY, WATER_SPECIFIC_HEAT

# A skin has a column for each node, from the outside in. INWARD leads to the next node or the inside.
CAPACITY, ALONG, INWARD, HEATED = range(4)
# The state of each cell's surface: ice and film as thicknesses, the time for which the ice has been loose, the outer
# face's temperature, and the water that runs on.
ICE, FILM, LOOSE, FACE, RUNNING, STATES = range(6)
# What is kept of each step and cell.
SKIN_KEPT, HEATER_KEPT, ICE_KEPT, KEPT = range(4)
# Sums over the whole section and time, in J/m and kg/m.
SUPPLIED, GIVEN_OFF, STORED, CAUGHT, GONE, SUMS = range(6)  # GONE includes the ice that is left at the end
DEPTH, HOLD, SHARE = range(3)  # of the shedding rule

ICE_NODES = np.array([0.03, 0.1, 0.27, 0.6])  # shares of the thickness, from the skin out
THIN = 3e-5  # m of ice, below which it neither insulates nor holds together
ROUGH = 3e-4  # m of ice, whose remains trip the boundary layer from then on
LATENT = ICE_DENSITY * FUSION_HEAT  # J/m³


@compiled
def _sideways(skin: Array, width: Array, nodes: Array, upright: Array, step: float, gained: Array, work: Array) -> None:
    """What each node `gained` from its neighbours in W/m², if the heat across the layers stays `upright`."""
    size = len(width)
    for node in range(skin.shape[1]):
        before = inflow = carry = solved = 0.0
        for i in range(size):
            link = 2 * skin[ALONG, node] / (width[i] + width[i + 1]) if i + 1 < size else 0.0
            outflow = link * (nodes[i, node] - nodes[min(i + 1, size - 1), node])
            pivot = 1 / (skin[CAPACITY, node] * width[i] / step + link + before * (1 - carry))
            solved = (upright[i, node] * width[i] + inflow - outflow + before * solved) * pivot
            carry, before, inflow = link * pivot, link, outflow
            work[i], gained[i, node] = carry, solved
        for i in range(size - 1, -1, -1):
            solved = gained[i, node] + work[i] * solved
            gained[i, node] = skin[CAPACITY, node] * solved / step - upright[i, node]


@compiled
def _factorized(skin: Array, step: float, pivots: Array) -> float:
    """From the inside out. Returns how much less heat reaches the surface for each kelvin that it is warmer."""
    drawn = skin[INWARD, skin.shape[1] - 1]
    for node in range(skin.shape[1] - 1, 0, -1):
        link = skin[INWARD, node - 1]
        pivots[node] = 1 / (skin[CAPACITY, node] / step + drawn + link)
        drawn = link * (1 - link * pivots[node])
    return float(drawn + skin[CAPACITY, 0] / step)


@compiled
def _bare(offered: float, drawn: float, loss: float, slope: float, wet: float, ice: float) -> tuple[float, float]:
    """Messinger's balance. `wet` and `ice` are the heats in W/m² that freezing all water, or melting all ice, takes.

    Returns the temperature, and the heat that freezing gives.
    """
    freezing = min(max(loss - offered, -ice), wet)
    return (offered - loss + freezing) / (drawn + slope), freezing


@compiled
def _interface(
    offered: float, drawn: float, into: float, back: float, film: float, skin: float, step: float
) -> tuple[float, float]:
    """The skin's temperature and the film's depth, where the ice takes `into` × its underside − `back`."""
    held = film * (LATENT + water.WATER_HEAT_CAPACITY * max(skin, 0.0) / 2) / step
    if offered + back + held <= 0:
        return (offered + back + held) / (drawn + into), 0.0
    depth = film
    for _ in range(4):  # Newton's method: the deeper the film, the hotter the skin and the less heat it passes
        resisted = 1 / (water.WATER_CONDUCTIVITY + drawn * depth)
        skin, warming = offered * depth * resisted, offered * water.WATER_CONDUCTIVITY * resisted**2
        sensible = water.WATER_HEAT_CAPACITY / 2 / step
        miss = depth * (LATENT / step + sensible * skin) - held - (offered - drawn * skin) - back
        rate = LATENT / step + max(sensible * (skin + depth * warming) + drawn * warming, 0.0)
        depth = max(depth - miss / rate, 0.0)
    return offered * depth / (water.WATER_CONDUCTIVITY + drawn * depth), depth


@compiled
def _shed(state: Array, width: Array, zones: Array, rule: Array, step: float) -> float:
    """Takes off each piece that has lain on its film for long enough. Returns their mass in kg/m."""
    start, gone = 0, 0.0
    while start < len(width):
        end, length, afloat, loose = start, 0.0, 0.0, 0.0
        while end < len(width) and zones[end] == zones[start] >= 0 and state[end, ICE] > THIN:
            length, loose = length + width[end], max(loose, state[end, LOOSE])
            afloat += width[end] * (state[end, FILM] >= rule[DEPTH])
            end += 1
        loose = (loose + (step if loose else step / 2)) * (afloat >= rule[SHARE] * length * (1 - 1e-9))
        for i in range(start, end):
            state[i, LOOSE] = loose
            if loose > rule[HOLD]:
                left = min(state[i, FILM], rule[DEPTH]) / 2  # a sliding slab drags half of its film along
                gone += (state[i, ICE] + state[i, FILM] - left) * width[i] * ICE_DENSITY
                state[i, ICE], state[i, FILM], state[i, LOOSE] = 0.0, left, 0.0
        start = max(end, start + 1)
    return gone


@compiled
def march(
    steps: Array, fluxes: Array, heated: Array, zones: Array, cells: Array, influence: Array, scalars: Array,
    skin: Array, rule: Array,
) -> tuple[Array, Array]:  # fmt: skip
    """What is kept of each step, and the sums. `fluxes` has a row a step, and `heated` each cell's column in it."""
    size, depth, width, first = cells.shape[1], skin.shape[1], cells[WIDTH], int(scalars[FIRST])
    kept, sums, state = np.zeros((len(steps), KEPT, size)), np.zeros(SUMS), np.zeros((size, STATES))
    nodes, upright, gained = np.zeros((size, depth)), np.zeros((size, depth)), np.zeros((size, depth))
    ice, faces, tripped = np.zeros((size, len(ICE_NODES))), np.zeros((size, SURFACE + 1)), np.zeros(2)
    work, unused = np.zeros((balance.EXCESS + 2, size)), np.zeros((balance.FIELDS, size))
    pivots, rises, carries, power = np.zeros(depth), np.zeros(depth), np.zeros(size), np.zeros(size)
    ice_pivots, ice_links, ice_rises = np.zeros(len(ICE_NODES)), np.zeros(len(ICE_NODES)), np.zeros(len(ICE_NODES))
    rough = np.zeros(2)
    for i in range(size):
        state[i, FACE] = cells[balance.RECOVERY, i]
        for node in range(depth):
            nodes[i, node] = state[i, FACE]
            sums[STORED] -= skin[CAPACITY, node] * nodes[i, node] * width[i]
    for n in range(len(steps)):
        step = steps[n]
        for i in range(size):
            flux = fluxes[n, heated[i]] if heated[i] >= 0 else 0.0
            for node in range(depth):
                upright[i, node] += (flux - power[i]) * skin[HEATED, node]
            power[i], faces[i, SURFACE] = flux, state[i, FACE]
        _sideways(skin, width, nodes, upright, step, gained, carries)
        balance.air_side(cells, influence, scalars, faces, tripped, work, unused)
        drawn = _factorized(skin, step, pivots)
        for side in range(2):
            way, reaching = 1 - 2 * side, 0.0
            for i in range(first - side, -1 if side else size, way):
                before = i if i == first else i - way
                share = 0.0 if i == first else 1.0 if before != first else abs(side - scalars[balance.UPWARD])
                inflow, face = share * state[before, RUNNING], state[i, FACE]
                caught = cells[CATCH, i] * (1 - scalars[balance.SPLASH] * runback.splashing(face))
                arriving, per_area = inflow + caught, 1 / width[i]

                # What air and water take from the outer face, as a straight line in its temperature.
                wetness = runback.wetness(
                    arriving + 1e-30, cells[COVER, i], cells[UNBROKEN, i], scalars[balance.RIVULETS]
                )
                evaporated, by_capacity, _ = runback.evaporate(wetness * work[balance.CAPACITY, i], arriving)
                pool = state[i, FILM] * ICE_DENSITY * width[i] / step * (state[i, ICE] <= THIN)
                dried = min(max(work[balance.CAPACITY, i] - evaporated, 0.0), pool)
                if 0 < dried < pool:  # the film that ice left wets all of the skin
                    by_capacity = wetness = 1.0
                evaporated += dried
                blowing = evaporated * air.SPECIFIC_HEAT / work[balance.CONDUCTANCE, i]
                blown, latent = 1 / (1 + blowing * (0.5 + blowing / 6)), runback.evaporation_heat(face)
                loss = blown * work[balance.CONVECTION, i] + evaporated * latent - caught * scalars[IMPACT_HEAT]
                loss += WATER_SPECIFIC_HEAT * (inflow * (face - state[before, FACE]) + caught * (face - scalars[AIR]))
                # The wall upstream lags a step, so the slope lies between the cell's own and the whole wall's.
                slope = (work[balance.OWN, i] + work[balance.CONDUCTANCE, i]) / 2
                slope += (
                    arriving * WATER_SPECIFIC_HEAT + by_capacity * wetness * work[balance.CAPACITY_SLOPE, i] * latent
                )
                loss, slope = (loss - slope * face) * per_area, slope * per_area
                wet = (arriving + pool - evaporated) * FUSION_HEAT * per_area

                offered = skin[INWARD, depth - 1] * scalars[AIR]
                for node in range(depth - 1, -1, -1):
                    offered += (
                        skin[CAPACITY, node] / step * nodes[i, node] + power[i] * skin[HEATED, node] + gained[i, node]
                    )
                    if node:
                        rises[node] = offered * pivots[node]
                        offered = skin[INWARD, node - 1] * rises[node]

                thickness, film = state[i, ICE], state[i, FILM]
                if thickness <= THIN:
                    top, freezing = _bare(offered, drawn, loss, slope, wet, thickness * LATENT / step)
                    # Of a film with no ice over it, a little clings and the rest runs off.
                    clings = min((pool - dried) * FUSION_HEAT * per_area, wet - freezing)
                    face, melted, state[i, FILM] = top, 0.0, min(clings * step / LATENT, rule[DEPTH] / 2)
                    wet -= state[i, FILM] * LATENT / step
                    for k in range(len(ICE_NODES)):
                        ice[i, k] = min(top, 0.0)
                else:
                    outer = 2 * water.ICE_CONDUCTIVITY / (thickness * ICE_NODES[-1])
                    glaze = loss - outer * ice[i, -1] < wet
                    into = outer if glaze else outer * slope / (outer + slope)
                    back = 0.0 if glaze else outer * (wet - loss) / (outer + slope)
                    for k in range(len(ICE_NODES) - 1, -1, -1):
                        link = (
                            2 * water.ICE_CONDUCTIVITY / (thickness * (ICE_NODES[k] + (ICE_NODES[k - 1] if k else 0.0)))
                        )
                        holds = water.ICE_HEAT_CAPACITY * thickness * ICE_NODES[k] / step
                        pivot = 1 / (holds + into + link)
                        ice_links[k], ice_pivots[k], ice_rises[k] = (
                            link * pivot,
                            holds,
                            (holds * ice[i, k] + back) * pivot,
                        )
                        into, back = link * (1 - ice_links[k]), link * ice_rises[k]
                    top, state[i, FILM] = _interface(offered, drawn, into, back, film, nodes[i, 0], step)
                    below, melted = min(top, 0.0) * (state[i, FILM] == 0), state[i, FILM] - film
                    for k in range(len(ICE_NODES)):
                        below = ice_rises[k] + ice_links[k] * below
                        sums[STORED] += ice_pivots[k] * (below - ice[i, k]) * step * width[i]
                        ice[i, k] = below
                    face = 0.0 if glaze else (outer * below + wet - loss) / (outer + slope)
                    freezing = min(loss - outer * below, wet) if glaze else wet
                    sensible = state[i, FILM] * top - film * max(nodes[i, 0], 0.0)
                    sums[STORED] += (melted * LATENT + water.WATER_HEAT_CAPACITY * sensible / 2) * width[i]
                    if thickness - melted + freezing * step / LATENT < 0:  # it has melted through
                        state[i, FILM] += thickness - melted + freezing * step / LATENT
                state[i, ICE] = max(thickness - melted + freezing * step / LATENT, 0.0)
                state[i, FACE], state[i, RUNNING] = face, (wet - freezing) * width[i] / FUSION_HEAT

                for node in range(depth):
                    top = rises[node] + skin[INWARD, node - 1] * pivots[node] * top if node else top
                    upright[i, node] = skin[CAPACITY, node] * (top - nodes[i, node]) / step - gained[i, node]
                    nodes[i, node] = top
                    kept[n, HEATER_KEPT, i] += top * skin[HEATED, node]
                kept[n, SKIN_KEPT, i], kept[n, ICE_KEPT, i] = (
                    nodes[i, 0],
                    state[i, ICE] + state[i, FILM] * (state[i, ICE] > THIN),
                )
                sums[SUPPLIED] += power[i] * width[i] * step
                sums[GIVEN_OFF] += (
                    (loss + slope * face - freezing + skin[INWARD, depth - 1] * (top - scalars[AIR])) * width[i] * step
                )
                sums[CAUGHT] += caught * step
                sums[GONE] += (evaporated + state[i, RUNNING] * (i == 0 or i == size - 1)) * step
                frozen = max(freezing, 0.0) * width[i] / FUSION_HEAT
                reaching += frozen * (cells[TRIPPING, i] >= 0) + max(cells[TRIPPING, i], 0.0) * state[i, RUNNING]
                if state[i, ICE] > ROUGH and cells[TRIPPING, i] >= 0:
                    rough[side] = 1.0
            tripped[side] = max(rough[side], reaching / (reaching + scalars[balance.TRIP_FLOW]))
        sums[GONE] += _shed(state, width, zones, rule, step)
    for i in range(size):
        sums[GONE] += (state[i, ICE] + state[i, FILM]) * width[i] * ICE_DENSITY
        for node in range(depth):
            sums[STORED] += skin[CAPACITY, node] * nodes[i, node] * width[i]
    return kept, sums
