"""Solves the steady balance of skin, water and air by a damped Newton's method, for many designs in one condition.

Each step has four parts: `air_side` finds the convection at the present temperatures, `water_side` follows the water
and adds the surface's losses to the linear system, `banded` solves that system, and `_take_step` moves the
temperatures. How fully each side's boundary layer is tripped is no unknown of the system. It follows by relaxation.
"""

import math
from typing import NamedTuple

import numpy as np

from models.airfoil import air_side, balance, banded, water_side
from models.airfoil.balance import WIDTH, BalanceConstants
from models.airfoil.banded import SURFACE
from models.airfoil.runback import FREEZING_RANGE
from models.base.compiled import compiled, inlined
from models.base.declaration import Array

RELAXATIONS = (1.0, 0.4, 0.12)  # the largest share of a Newton step that is taken, in each attempt at a design
MOST_STEPS = 150  # of the first attempt; one with shorter steps gets more of them
TOLERANCE_K = 5e-4  # on the largest Newton step
TRIP_MISS_K = 20  # an error in a side's trip share is multiplied by this, and then held to the same tolerance
FREEZING_WEIGHT = 10  # on the step of a cell that is partly frozen, where a little temperature moves much water

# The first guess of the skin's rise is the dry skin's, divided by WET_COOLING + that rise / MOST_GUESSED_RISE_K.
WET_COOLING = 1.2
MOST_GUESSED_RISE_K = 70
COLDEST_GUESS_C = 1.0  # started warm, the water reaches every cell at once; started frozen, it gains one cell a step

# A cell oscillates if its step turns back by more than this share of the last. Its share of a step then shrinks.
OSCILLATION = 0.3
SHRINKING = 0.7
RECOVERING = 1.6  # the factor on that share after any other step
LEAST_STEP_SHARE = 0.05
LONGEST_STEP_K = 20.0
COLDEST_C = -100.0

# No step of a wet cell leaps the narrow range of freezing. It stops at one of these temperatures inside it.
STOP_FROM_ABOVE_C = -1e-3 * FREEZING_RANGE
STOP_FROM_BELOW_C = -0.7 * FREEZING_RANGE
LEAST_WET_FLOW = 1e-9  # kg/(s·m), above which a cell counts as wet


class SteadyProblem(NamedTuple):
    """All that the designs of one condition share."""

    cells: Array  # the table that `balance.py` describes
    constants: BalanceConstants
    influence: Array  # W/(m²·K), shaped (states, cells, cells), as `air_side.fill` takes it
    heater_zone: Array  # for each cell, the number of the zone that heats it, or −1
    along: tuple[float, ...]  # these three are those of `skin.Sheets`
    inward: Array
    heater_sheet: int


class NewtonArrays(NamedTuple):
    """The solver's large arrays, which serve one design after another. `banded.py` gives their layout."""

    conduction: Array  # the part of the matrix that never changes
    matrix: Array
    residual: Array  # what each balance lacks; solving the system turns it into the Newton step
    unknowns: Array  # shaped (cells, block). Only the temperatures are kept here, since each march finds the water.


@compiled
def solve(fluxes: Array, problem: SteadyProblem) -> Array:
    """Return a solution for each row of `fluxes`, which has each zone's heater flux in W/m².

    The result is shaped (designs, `balance.SOLUTION_ROWS`, cells). It is all NaN for a design that does not converge.
    """
    width = problem.cells[WIDTH]
    heater_zone = problem.heater_zone
    cell_count = len(width)
    conduction = banded.conduction_matrix(width, problem.along, problem.inward)
    unknowns = np.empty((cell_count, len(problem.along) + 1))
    arrays = NewtonArrays(conduction, np.empty_like(conduction), np.zeros(len(conduction)), unknowns)
    heater_flux = np.empty(cell_count)
    inner_transfer = problem.inward[-1]

    solutions = np.zeros((len(fluxes), balance.SOLUTION_ROWS, cell_count))
    for design in range(len(fluxes)):
        solution = solutions[design]
        for i in range(cell_count):
            heater_flux[i] = fluxes[design, heater_zone[i]] if heater_zone[i] >= 0 else 0.0

        is_solved = False
        for relaxation in RELAXATIONS:
            if not is_solved:
                is_solved = _iterate(problem, heater_flux, relaxation, arrays, solution)

        for i in range(cell_count):
            solution[balance.SKIN, i] = unknowns[i, SURFACE]
            solution[balance.HEATER_SHEET, i] = unknowns[i, SURFACE + problem.heater_sheet]
            solution[balance.INNER_LOSS, i] = inner_transfer * width[i] * (unknowns[i, -1] - problem.constants.air_c)
        if not is_solved:
            solutions[design] = np.nan
    return solutions


@compiled
def _iterate(
    problem: SteadyProblem, heater_flux: Array, relaxation: float, arrays: NewtonArrays, solution: Array
) -> bool:
    """Make one attempt at a design, whose `heater_flux` is in W/m² for each cell. Return whether it converged.

    The temperatures are left in `arrays.unknowns`, and all else in `solution`.
    """
    cells = problem.cells
    constants = problem.constants
    unknowns = arrays.unknowns
    cell_count = len(unknowns)

    _guess_temperatures(cells, heater_flux, unknowns)
    trip_shares = np.ones(2)  # of the upper and the lower side
    skin_c = np.empty(cell_count)
    air = np.zeros((air_side.ROWS, cell_count))
    step_shares = np.full(cell_count, relaxation)
    last_steps = np.zeros(cell_count)

    for _ in range(int(MOST_STEPS / math.sqrt(relaxation))):
        for i in range(cell_count):
            skin_c[i] = unknowns[i, SURFACE]
        _start_system(problem, heater_flux, arrays)
        air_side.fill(air, cells, problem.influence, constants, surface_c=skin_c, trip_shares=trip_shares)
        tripping = water_side.march(
            cells, constants, air, skin_c, matrix=arrays.matrix, residual=arrays.residual, solution=solution
        )
        trip_miss = water_side.relax_trip(trip_shares, tripping, constants.half_trip_flow, relaxation)
        banded.solve_in_place(arrays.matrix, arrays.residual, problem.along)
        largest_step = _take_step(arrays, solution, step_shares, last_steps, relaxation)

        if not max(TRIP_MISS_K * trip_miss, largest_step) > TOLERANCE_K:  # written so that a NaN ends it too
            for i in range(cell_count):
                solution[balance.INTERMITTENCY, i] = air[air_side.INTERMITTENCY, i]
                solution[balance.TRIP_SHARE, i] = air[air_side.TRIP_SHARE, i]
            return bool(np.isfinite(unknowns.reshape(-1).sum()))
    return False


@compiled
def _guess_temperatures(cells: Array, heater_flux: Array, unknowns: Array) -> None:
    """Set all the unknowns of each cell to a rough temperature of a wet skin under its own heater."""
    cell_count, block = unknowns.shape
    for i in range(cell_count):
        dry_rise = heater_flux[i] / cells[balance.TRANSFER + balance.WET, i]
        wet_rise = dry_rise / (WET_COOLING + dry_rise / MOST_GUESSED_RISE_K)
        for j in range(block):
            unknowns[i, j] = max(cells[balance.RECOVERY, i] + wet_rise, COLDEST_GUESS_C)


@compiled
def _start_system(problem: SteadyProblem, heater_flux: Array, arrays: NewtonArrays) -> None:
    """Reset the matrix to conduction alone, and the residual to what each sheet gains by conduction and heating."""
    conduction = arrays.conduction
    residual = arrays.residual
    temperature = arrays.unknowns.reshape(-1)
    width = problem.cells[WIDTH]
    inner_transfer = problem.inward[-1]
    block = len(problem.along) + 1
    diagonal = block + 1
    last_row = len(temperature) - 1

    entries = arrays.matrix.reshape(-1)
    conduction_entries = conduction.reshape(-1)
    for j in range(len(conduction_entries)):
        entries[j] = conduction_entries[j]

    for i in range(len(width)):
        residual[i * block + banded.WATER] = 0.0  # the march balances the water exactly
        surface_row = i * block + SURFACE
        innermost_row = (i + 1) * block - 1
        for row in range(surface_row, innermost_row + 1):
            # A neighbour that does not exist has a coefficient of 0, so any row can stand in for it.
            conducted_away = conduction[row, diagonal] * temperature[row]
            conducted_away += conduction[row, diagonal - 1] * temperature[row - 1]
            conducted_away += conduction[row, diagonal - block] * temperature[max(row - block, 0)]
            conducted_away += conduction[row, diagonal + 1] * temperature[min(row + 1, last_row)]
            conducted_away += conduction[row, diagonal + block] * temperature[min(row + block, last_row)]
            residual[row] = -conducted_away
        residual[surface_row + problem.heater_sheet] += heater_flux[i] * width[i]
        residual[innermost_row] += inner_transfer * width[i] * problem.constants.air_c


@compiled
def _take_step(
    arrays: NewtonArrays, solution: Array, step_shares: Array, last_steps: Array, relaxation: float
) -> float:
    """Move the temperatures by a share of the Newton step in `arrays.residual`.

    Returns the largest full step of the surface in K, in which a partly frozen cell counts `FREEZING_WEIGHT` times.
    `step_shares` and `last_steps` have each cell's share and its last full step. Both are updated.
    """
    unknowns = arrays.unknowns
    steps = arrays.residual
    cell_count, block = unknowns.shape
    largest_step = 0.0
    for i in range(cell_count):
        step = steps[i * block + SURFACE]
        old = unknowns[i, SURFACE]
        is_partly_frozen = -FREEZING_RANGE < old < 0 and solution[balance.FROZEN, i] > 0
        largest_step = max(largest_step, abs(step) * (FREEZING_WEIGHT if is_partly_frozen else 1))

        is_oscillating = step * last_steps[i] < -OSCILLATION * last_steps[i] ** 2
        if is_oscillating:
            step_shares[i] = max(SHRINKING * step_shares[i], LEAST_STEP_SHARE)
        else:
            step_shares[i] = min(RECOVERING * step_shares[i], relaxation)
        last_steps[i] = step

        new = old + min(max(step_shares[i] * step, -LONGEST_STEP_K), LONGEST_STEP_K)
        if solution[balance.OUTFLOW, i] + solution[balance.FROZEN, i] > LEAST_WET_FLOW:
            new = _stopped_at_freezing(old, new)

        # The inner sheets take their whole step, less what the surface was held back by.
        for j in range(SURFACE + 1, block):
            unknowns[i, j] += steps[i * block + j] + (new - old - step)
        unknowns[i, SURFACE] = max(new, COLDEST_C)
    return largest_step


@inlined
def _stopped_at_freezing(old: float, new: float) -> float:
    """Return where a step from `old` to `new` °C ends, if it stops on entering the range of freezing."""
    if old >= 0 > new:
        return max(new, STOP_FROM_ABOVE_C)
    if old <= -FREEZING_RANGE < new:
        return min(new, STOP_FROM_BELOW_C)
    return new
