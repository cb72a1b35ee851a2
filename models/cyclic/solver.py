"""Marches a heated section in time: its skin, the balance of its surface, and the ice between. SI and °C."""

from typing import Any, NamedTuple

import numpy as np

from models.airfoil import balance
from models.airfoil.balance import TRIPPING, WIDTH
from models.base.compiled import compiled, summing
from models.base.declaration import Array
from models.cyclic import ice, skin, surface
from models.cyclic.ice import FILM, THICKNESS, THIN, SheddingRule
from models.cyclic.skin import SkinState, Stack
from models.physics.water import FUSION_HEAT, ICE_DENSITY

ROUGH = 3e-4  # m of ice, whose remains trip the boundary layer from then on
UPPER, LOWER = 0, 1
# Sums over the whole section and time, in J/m and kg/m. They let a test balance energy and water.
SUPPLIED, GIVEN_OFF, STORED_IN_ICE, CAUGHT, GONE, SUMS = range(6)
# What is kept of each step and cell.
SKIN_KEPT, HEATER_KEPT, ICE_KEPT, KEPT = range(4)


class SurfaceState(NamedTuple):
    """All that lies on the skin. The first three have an entry for each cell, and the next two for each side."""

    ice: Array  # with the columns that the module `ice` names
    face_c: Array
    running: Array  # kg/(s·m) of water that leave the cell
    tripped: Array  # how fully water or ice trips the boundary layer, from 0 to 1
    rough: Array  # 1 once ice has left the skin rough
    sums: Array

    @classmethod
    def clean(cls, temperature: Array) -> "SurfaceState":
        size = len(temperature)
        return cls(
            np.zeros((size, ice.COLUMNS)), temperature.copy(), np.zeros(size), np.zeros(2), np.zeros(2), np.zeros(SUMS)
        )


@summing
def _march_side(
    side: int, cells: Array, scalars: Array, air_side: Array, state: SurfaceState, offered: Array, drawn: float,
    skin_c: Array, rule: SheddingRule, step: float, work: Array,
) -> None:  # fmt: skip
    """Follows the water aft from the stagnation point.

    `skin_c` goes in as the last step's, and comes out as this one's.
    The cell of the stagnation point is solved with the upper side, and feeds both.
    """
    column, face_c, running, rough, sums = state.ice, state.face_c, state.running, state.rough, state.sums
    first, size = int(scalars[balance.FIRST]), len(face_c)
    way, end = (1, size) if side == UPPER else (-1, -1)
    share_of_first = scalars[balance.UPWARD] if side == UPPER else 1 - scalars[balance.UPWARD]
    inflow = 0.0 if side == UPPER else share_of_first * running[first]
    inflow_c = face_c[first]
    reaching = given_off = stored = caught = evaporated = 0.0
    for place in range(first - side, end, way):
        i: Any = np.uint64(place)  # unsigned, which spares a check for a negative index
        width, is_bare = cells[WIDTH, i], column[i, THICKNESS] <= THIN
        pool = column[i, FILM] * ICE_DENSITY * width / step if is_bare else 0.0
        face = surface.exchange(cells, scalars, air_side, i, face_c[i], surface.Arrival(inflow, inflow_c, pool))
        if is_bare:
            solved = ice.bare(column, i, face, offered[i], drawn, step, rule)
        else:
            solved = ice.covered(column, i, face, offered[i], drawn, skin_c[i], step, work)
        skin_c[i], face_c[i] = solved.skin_c, solved.face_c
        running[i] = solved.running * width * (1 / FUSION_HEAT)
        inflow = running[i] * (share_of_first if place == first else 1.0)
        inflow_c = solved.face_c

        given_off += (face.loss + face.slope * solved.face_c - solved.freezing) * width
        stored += solved.stored * width
        caught += face.caught
        evaporated += face.evaporated
        if cells[TRIPPING, i] >= 0:  # the cell is not past the place where the boundary layer trips
            reaching += max(solved.freezing, 0.0) * width * (1 / FUSION_HEAT) + cells[TRIPPING, i] * running[i]
            if column[i, THICKNESS] > ROUGH:
                rough[side] = 1.0
    state.tripped[side] = max(rough[side], reaching / (reaching + scalars[balance.TRIP_FLOW]))
    sums[GIVEN_OFF] += given_off * step
    sums[STORED_IN_ICE] += stored
    sums[CAUGHT] += caught * step
    sums[GONE] += (evaporated + inflow) * step  # the last cell's water runs off the section


@compiled
def march(
    steps: Array, fluxes: Array, heated: Array, zones: Array, cells: Array, influence: Array, scalars: Array,
    stack: Stack, rule: SheddingRule, skin_state: SkinState, state: SurfaceState,
) -> Array:  # fmt: skip
    """Takes the two states through `steps`, in s. Returns what is kept, shaped (KEPT, steps, cells).

    `fluxes` has a row for each step and a column for each zone. `heated` has each cell's heater and `zones` its zone,
    or −1. They differ in the gaps between films. The next three arrays are a `Condition`'s.
    """
    size, width, inside_c = cells.shape[1], cells[WIDTH], scalars[balance.AIR]
    kept, offered, ice_work = np.zeros((KEPT, len(steps), size)), np.zeros(size), np.zeros((2, ice.NODES))
    faces, air_side = np.zeros((size, balance.SURFACE + 1)), np.zeros((balance.EXCESS + 2, size))
    unused = np.zeros((balance.FIELDS, size))
    # Taken out of their records once: inside a loop, each access would count a reference.
    column, face_c, sums = state.ice, state.face_c, state.sums
    outermost, innermost, flux = skin_state.temperature[0], skin_state.temperature[-1], skin_state.flux
    to_inside = stack.inward[-1]
    for n, step in enumerate(steps):
        skin_c, ice_kept = kept[SKIN_KEPT, n], kept[ICE_KEPT, n]
        for i in range(size):
            faces[i, balance.SURFACE] = face_c[i]
            skin_c[i] = outermost[i]
        balance.air_side(cells, influence, scalars, faces, state.tripped, air_side, unused)

        skin.switch_heaters(stack, skin_state, fluxes[n], heated)
        skin.conduct_along(stack, skin_state, width, step)
        drawn = skin.eliminate(stack, skin_state, inside_c, step, offered)
        for side in (UPPER, LOWER):
            _march_side(side, cells, scalars, air_side, state, offered, drawn, skin_c, rule, step, ice_work)
        skin.substitute(stack, skin_state, skin_c, step, kept[HEATER_KEPT, n])

        supplied = lost_inside = 0.0
        for i in range(size):
            thickness = column[i, THICKNESS]
            ice_kept[i] = thickness + column[i, FILM] * (thickness > THIN)
            supplied += flux[i] * width[i]
            lost_inside += to_inside * (innermost[i] - inside_c) * width[i]
        sums[SUPPLIED] += supplied * step
        sums[GIVEN_OFF] += lost_inside * step
        sums[GONE] += ice.shed(column, width, zones, rule, step)
    return kept
