"""Follows the water aft from the stagnation point, and adds the surface's heat losses to a Newton step's system.

The balances are those that `balance.py` states, and the system is laid out as `banded.py` says. A name such as
`frozen_by_skin` is a derivative: that of the frozen flow with respect to the skin's temperature.
"""

from typing import Any, NamedTuple

import numpy as np

from models.airfoil import air_side, balance, banded, runback
from models.airfoil.balance import CATCH, LOWER, TRIP_WEIGHT, UPPER, BalanceConstants
from models.base.compiled import compiled, inlined, summing
from models.base.declaration import Array
from models.physics.air import SPECIFIC_HEAT
from models.physics.water import FUSION_HEAT, WATER_SPECIFIC_HEAT

# A side's *miss* is the trip share that its water asks for, less the one that it has.
TRIP_RELAXATION = 0.9  # the largest share of the miss by which the trip share moves in one step


class CellWater(NamedTuple):
    """What becomes of the water that runs into one cell or lands on it. Flows are in kg/(s·m)."""

    caught: float  # lands, and does not splash off
    splashed: float
    evaporated: float
    frozen: float
    outflow: float
    wetness: float  # share of the cell that lies under liquid water
    # Derivatives with respect to the skin's temperature, and to the inflow. `left` is the water that remains after
    # evaporation and splashing, which is `frozen` plus `outflow`.
    evaporated_by_skin: float
    left_by_skin: float
    frozen_by_skin: float
    evaporated_by_inflow: float
    left_by_inflow: float
    frozen_by_inflow: float


class CellHeatLoss(NamedTuple):
    """The heat that one cell's surface loses to the air and the water, in W/m, with its derivatives."""

    total: float
    convected: float  # the part that the air takes by convection
    by_skin: float
    by_upstream_skin: float
    by_inflow: float


@inlined
def _cell_water(cells: Array, constants: BalanceConstants, air: Array, i: int, inflow: float, skin: float) -> CellWater:
    """Split the water of cell i, whose skin is at `skin` °C. It first dries or splashes, and the rest may freeze."""
    arriving = inflow + cells[CATCH, i]
    hotness = runback.hotness(skin)
    covered = runback.wetness(
        arriving, cells[balance.DROP_COVER, i], cells[balance.UNBROKEN_FLOW, i], constants.rivulet_wetness
    )
    splash = cells[CATCH, i] * constants.splash_share * hotness
    dried = runback.drying(arriving, covered * air[air_side.CAPACITY, i], splash, constants.half_wet_flow * hotness)
    caught = cells[CATCH, i] - dried.splashed
    capacity_by_skin = covered * air[air_side.CAPACITY_SLOPE, i]
    evaporated_by_skin = dried.evaporated_by_capacity * capacity_by_skin
    left_by_skin = dried.left_by_capacity * capacity_by_skin

    frozen_share, frozen_share_by_skin = runback.frozen_share(skin)
    frozen = frozen_share * dried.left
    return CellWater(
        caught=caught,
        splashed=dried.splashed,
        evaporated=dried.evaporated,
        frozen=frozen,
        outflow=dried.left - frozen,
        wetness=covered * dried.wet_share * (1 - frozen_share) * (arriving > 0),
        evaporated_by_skin=evaporated_by_skin,
        left_by_skin=left_by_skin,
        frozen_by_skin=frozen_share_by_skin * dried.left + frozen_share * left_by_skin,
        evaporated_by_inflow=dried.evaporated_by_water,
        left_by_inflow=dried.left_by_water,
        frozen_by_inflow=frozen_share * dried.left_by_water,
    )


@inlined
def _heat_loss(
    constants: BalanceConstants, air: Array, i: int, water: CellWater, inflow: float, skin: float, upstream_skin: float
) -> CellHeatLoss:
    """Return the heat that cell i loses at `skin` °C. Its `inflow` arrives at the temperature `upstream_skin`."""
    blowing = water.evaporated * SPECIFIC_HEAT / air[air_side.CONDUCTANCE, i]
    blowing_factor = 1 / runback.blowing_divisor(blowing)
    convected = blowing_factor * air[air_side.CONVECTION, i]
    convected_by_skin = blowing_factor * air[air_side.LOCAL_CONDUCTANCE, i]
    # Convection depends on all of the wall upstream. Charging that to the one neighbour keeps the system banded.
    convected_by_upstream_skin = blowing_factor * air[air_side.CONDUCTANCE, i] - convected_by_skin

    # These three are in J/kg.
    latent_heat = runback.evaporation_heat(skin)
    inflow_warming = WATER_SPECIFIC_HEAT * (skin - upstream_skin)
    drop_warming = WATER_SPECIFIC_HEAT * (skin - constants.air_c) - constants.impact_heat

    return CellHeatLoss(
        total=(
            convected
            + water.evaporated * latent_heat
            - water.frozen * FUSION_HEAT
            + inflow * inflow_warming
            + water.caught * drop_warming
        ),
        convected=convected,
        by_skin=(
            convected_by_skin
            + water.evaporated_by_skin * latent_heat
            - water.frozen_by_skin * FUSION_HEAT
            + (inflow + water.caught) * WATER_SPECIFIC_HEAT
        ),
        by_upstream_skin=convected_by_upstream_skin - inflow * WATER_SPECIFIC_HEAT,
        by_inflow=water.evaporated_by_inflow * latent_heat - water.frozen_by_inflow * FUSION_HEAT + inflow_warming,
    )


@compiled
def _inflow_share(turn: int, upper_share: float) -> float:
    """Return the share of the upstream cell's outflow that enters the cell of this turn of the march.

    Turn 0 is the stagnation cell, 1 its lower neighbour and 2 its upper one. The sides then go on in turn.
    """
    if turn > 2:
        return 1.0
    if turn == 0:  # the stagnation cell, into which nothing runs
        return 0.0
    return upper_share if turn == 2 else 1 - upper_share  # its two neighbours, which share its water


@summing
def march(
    cells: Array,
    constants: BalanceConstants,
    air: Array,
    skin_c: Array,
    matrix: Array,
    residual: Array,
    solution: Array,
) -> tuple[float, float]:
    """Balance each cell's water at the temperatures `skin_c`, and write its flows into `solution`.

    `air` is the table of `air_side.fill`. The surface's heat losses are taken from `residual`, and their derivatives
    are added to `matrix`. Returns the kg/(s·m) that reach the trip point or freeze ahead of it, on the upper side and
    on the lower.
    """
    cell_count = len(skin_c)
    diagonal = matrix.shape[1] // 2
    block = diagonal - 1
    stagnation_cell = constants.stagnation_cell
    tripping_upper = 0.0
    tripping_lower = 0.0

    # The sides take turns, so that the processor overlaps their work. The stagnation cell counts as the upper side's.
    for turn in range(2 * max(stagnation_cell, cell_count - stagnation_cell)):
        side = turn % 2
        direction = 1 if side == UPPER else -1
        cell = stagnation_cell - side + direction * (turn // 2)
        if not 0 <= cell < cell_count:
            continue
        i: Any = np.uint64(cell)  # unsigned, which spares a check for a negative index
        upstream = np.uint64(cell - direction if turn else cell)

        inflow_share = _inflow_share(turn, constants.upper_share)
        inflow = inflow_share * solution[balance.OUTFLOW, upstream]
        skin = skin_c[i]
        water = _cell_water(cells, constants, air, i, inflow=inflow, skin=skin)
        loss = _heat_loss(constants, air, i, water, inflow=inflow, skin=skin, upstream_skin=skin_c[upstream])

        # The cell's two balances, and their derivatives with respect to its own temperature.
        heat_row = np.uint64(cell * block + banded.SURFACE)
        water_row = np.uint64(cell * block + banded.WATER)
        residual[heat_row] -= loss.total
        matrix[heat_row, diagonal] += loss.by_skin
        matrix[water_row, diagonal + 1] = water.frozen_by_skin - water.left_by_skin

        # Their derivatives with respect to the upstream cell's unknowns. In the row of heat, `upstream_column` is that
        # cell's temperature, and the column before is its outflow. In the row of water, it is the outflow.
        if turn:
            upstream_column = diagonal - direction * block
            matrix[heat_row, upstream_column] += loss.by_upstream_skin
            matrix[heat_row, upstream_column - 1] = inflow_share * loss.by_inflow
            matrix[water_row, upstream_column] = -inflow_share * (water.left_by_inflow - water.frozen_by_inflow)

        solution[balance.OUTFLOW, i] = water.outflow
        solution[balance.EVAPORATED, i] = water.evaporated
        solution[balance.FROZEN, i] = water.frozen
        solution[balance.CONVECTED, i] = loss.convected
        solution[balance.SPLASHED, i] = water.splashed
        solution[balance.WETNESS, i] = water.wetness

        is_ahead_of_trip = cells[TRIP_WEIGHT, i] >= 0
        tripping = water.frozen * is_ahead_of_trip + max(cells[TRIP_WEIGHT, i], 0.0) * water.outflow
        tripping_upper += tripping * (side == UPPER)
        tripping_lower += tripping * (side == LOWER)
    return tripping_upper, tripping_lower


@summing
def relax_trip(trip_shares: Array, tripping: tuple[float, float], half_trip_flow: float, relaxation: float) -> float:
    """Move each side's entry of `trip_shares` toward what its flow in `tripping` asks for.

    `relaxation` is the solver's, from 0 to 1. Returns the larger of the two misses before the move.
    """
    largest_miss = 0.0
    for side, flow in enumerate(tripping):
        miss = flow / (flow + half_trip_flow) - trip_shares[side]
        largest_miss = max(largest_miss, abs(miss))
        trip_shares[side] += TRIP_RELAXATION * relaxation * miss
    return largest_miss
