"""Marches a heated section in time: its skin, the balance of its surface, and the ice between them.

In each step, the air's heat transfer is found at the last temperatures, and the skin is reduced to what it gives off
at its surface. The water is then followed aft along each side, which settles each cell's ice and surface temperature.
Last, the skin's inner temperatures follow, and loose ice sheds. Units are SI, with temperatures in °C.
"""

from typing import Any, NamedTuple

import numpy as np

from models.airfoil import air_side
from models.airfoil.balance import LOWER, TRIP_WEIGHT, UPPER, WIDTH, BalanceConstants
from models.base.compiled import compiled, summing
from models.base.declaration import Array
from models.cyclic import ice, skin, surface
from models.cyclic.ice import FILM, THICKNESS, THIN, HeatSupply, SheddingRule
from models.cyclic.skin import SkinState, Stack
from models.physics.water import FUSION_HEAT, ICE_DENSITY

# Once ice ahead of a side's trip point is thicker than this, that side stays rough and tripped, even after it sheds.
TRIPPING_ICE = 3e-4  # m

# The entries of `SurfaceState.totals`, which are over the whole section and time. They let a test check conservation.
HEAT_SUPPLIED = 0  # J/m, by the heaters
HEAT_GIVEN_OFF = 1  # J/m, to the air and the water, less what freezing gave
HEAT_STORED_IN_ICE = 2  # J/m
WATER_CAUGHT = 3  # kg/m
WATER_GONE = 4  # kg/m that evaporated, ran off or shed
TOTALS = 5


class TransientProblem(NamedTuple):
    """All that stays the same through an encounter. The first three are those of an airfoil's `Condition`."""

    cells: Array
    constants: BalanceConstants
    influence: Array
    heater_zone: Array  # for each cell, the number of the zone that heats it, or −1
    cell_zone: Array  # likewise, the zone in which it lies. The two differ in the gaps between films.
    stack: Stack
    rule: SheddingRule


class SurfaceState(NamedTuple):
    """All that lies on the skin. The first three have an entry for each cell, and the next two for each side."""

    ice: Array  # with the columns that `ice.py` names
    face_c: Array  # the temperature of whatever meets the air
    outflow: Array  # kg/(s·m) of water that leave the cell
    trip_shares: Array  # how fully water or ice trips the boundary layer, from 0 to 1
    is_rough: Array  # 1 once ice has left the skin rough, and 0 before
    totals: Array  # with the entries that are named above, from HEAT_SUPPLIED on

    @classmethod
    def clean(cls, temperature: Array) -> "SurfaceState":
        """Return a dry and smooth surface with no ice, at each cell's `temperature`."""
        cell_count = len(temperature)
        return cls(
            ice=np.zeros((cell_count, ice.COLUMNS)),
            face_c=temperature.copy(),
            outflow=np.zeros(cell_count),
            trip_shares=np.zeros(2),
            is_rough=np.zeros(2),
            totals=np.zeros(TOTALS),
        )


class MarchedSteps(NamedTuple):
    """The section at the end of each step. Each array is shaped (steps, cells)."""

    skin: Array  # °C, at the skin's outer surface
    heater: Array  # °C, the mean of the heater's layer
    ice: Array  # m, with the film under it


@compiled
def march(
    problem: TransientProblem, steps: Array, fluxes: Array, skin_state: SkinState, state: SurfaceState
) -> MarchedSteps:
    """Take the two states through `steps`, which has the length of each in s.

    `fluxes` has the heaters' flux in W/m², with a row for each step and a column for each zone.
    """
    # These are taken out of their records once, since in a loop numba would update a reference count at each access.
    cells = problem.cells
    width = cells[WIDTH]
    stack = problem.stack
    inner_transfer = stack.inward[-1]
    inside_c = problem.constants.air_c  # the air behind the skin is as cold as that outside
    ice_table = state.ice
    totals = state.totals
    outermost_c = skin_state.temperature[0]
    innermost_c = skin_state.temperature[-1]
    heater_flux = skin_state.heater_flux

    cell_count = len(width)
    shape = (len(steps), cell_count)
    marched = MarchedSteps(skin=np.zeros(shape), heater=np.zeros(shape), ice=np.zeros(shape))
    air = np.zeros((air_side.ROWS, cell_count))
    heat_at_zero = np.zeros(cell_count)
    ice_work = np.zeros(ice.WORK_SHAPE)

    for n, step in enumerate(steps):
        air_side.fill(
            air, cells, problem.influence, problem.constants, surface_c=state.face_c, trip_shares=state.trip_shares
        )
        skin.switch_heaters(stack, skin_state, fluxes[n], problem.heater_zone)
        skin.conduct_along(stack, skin_state, width, step)
        skin_conductance = skin.eliminate(stack, skin_state, inside_c, step, heat_at_zero)

        skin_c = marched.skin[n]
        for i in range(cell_count):
            skin_c[i] = outermost_c[i]
        for side in (UPPER, LOWER):
            _march_side(
                side,
                cells,
                problem.constants,
                air,
                state,
                heat_at_zero=heat_at_zero,
                skin_conductance=skin_conductance,
                skin_c=skin_c,
                rule=problem.rule,
                step=step,
                ice_work=ice_work,
            )
        skin.substitute(stack, skin_state, skin_c, step, marched.heater[n])

        ice_m = marched.ice[n]
        supplied = 0.0
        lost_inside = 0.0
        for i in range(cell_count):
            thickness = ice_table[i, THICKNESS]
            ice_m[i] = thickness + ice_table[i, FILM] * (thickness > THIN)
            supplied += heater_flux[i] * width[i]
            lost_inside += inner_transfer * (innermost_c[i] - inside_c) * width[i]
        totals[HEAT_SUPPLIED] += supplied * step
        totals[HEAT_GIVEN_OFF] += lost_inside * step
        totals[WATER_GONE] += ice.shed(ice_table, width, problem.cell_zone, problem.rule, step)
    return marched


@summing
def _march_side(
    side: int,
    cells: Array,
    constants: BalanceConstants,
    air: Array,
    state: SurfaceState,
    heat_at_zero: Array,
    skin_conductance: float,
    skin_c: Array,
    rule: SheddingRule,
    step: float,
    ice_work: Array,
) -> None:
    """Follow one side's water aft from the stagnation point, and advance each of its cells by one step.

    `heat_at_zero` and `skin_conductance` are from `skin.eliminate`. `skin_c` goes in as the last step's, and comes out
    as this one's. The stagnation cell is solved with the upper side, which must come first, and feeds both.
    """
    ice_table = state.ice
    face_c = state.face_c
    outflow = state.outflow
    is_rough = state.is_rough
    totals = state.totals

    stagnation_cell = constants.stagnation_cell
    if side == UPPER:
        side_cells = range(stagnation_cell, len(face_c), 1)
        stagnation_share = constants.upper_share
        inflow = 0.0
    else:
        side_cells = range(stagnation_cell - 1, -1, -1)
        stagnation_share = 1 - constants.upper_share
        inflow = stagnation_share * outflow[stagnation_cell]
    inflow_c = face_c[stagnation_cell]

    tripping = 0.0  # kg/(s·m) that reach the trip point, or freeze ahead of it
    given_off = 0.0
    stored = 0.0
    caught = 0.0
    evaporated = 0.0
    for cell in side_cells:
        i: Any = np.uint64(cell)  # unsigned, which spares a check for a negative index
        width = cells[WIDTH, i]
        is_bare = ice_table[i, THICKNESS] <= THIN
        pool = ice_table[i, FILM] * ICE_DENSITY * width / step if is_bare else 0.0
        face = surface.exchange(cells, constants, air, i, face_c[i], water=surface.Arrival(inflow, inflow_c, pool))
        supply = HeatSupply(heat_at_zero[i], skin_conductance)
        if is_bare:
            solved = ice.step_bare(ice_table, i, face, supply, step=step, rule=rule)
        else:
            solved = ice.step_iced(ice_table, i, face, supply, last_skin_c=skin_c[i], step=step, work=ice_work)

        skin_c[i] = solved.skin_c
        face_c[i] = solved.face_c
        outflow[i] = solved.running * width * (1 / FUSION_HEAT)
        inflow = outflow[i] * (stagnation_share if cell == stagnation_cell else 1.0)
        inflow_c = solved.face_c

        given_off += (face.loss + face.slope * solved.face_c - solved.freezing) * width
        stored += solved.stored * width
        caught += face.caught
        evaporated += face.evaporated
        if cells[TRIP_WEIGHT, i] >= 0:  # the cell is not past the trip point
            tripping += max(solved.freezing, 0.0) * width * (1 / FUSION_HEAT) + cells[TRIP_WEIGHT, i] * outflow[i]
            if ice_table[i, THICKNESS] > TRIPPING_ICE:
                is_rough[side] = 1.0

    state.trip_shares[side] = max(is_rough[side], tripping / (tripping + constants.half_trip_flow))
    totals[HEAT_GIVEN_OFF] += given_off * step
    totals[HEAT_STORED_IN_ICE] += stored
    totals[WATER_CAUGHT] += caught * step
    totals[WATER_GONE] += (evaporated + inflow) * step  # the last cell's water runs off the section
