"""Solves skin, water and convection together by Newton's method, for many heater settings in one condition.

The air has two states, dry and tripped by runback. Each side blends them by the water that reaches its tripping point.
Temperatures are in °C, and flows are per metre of span.
"""

import math

import numpy as np

from models.airfoil import runback
from models.base.compiled import compiled, summing
from models.base.declaration import Array
from models.physics.air import SPECIFIC_HEAT
from models.physics.water import FUSION_HEAT, WATER_SPECIFIC_HEAT

# Rows of a condition's cells. The last three have a row for the dry air, and the next for the tripped.
WIDTH, CATCH, PRESSURE, COVER, UNBROKEN, TRIPPING = range(6)
TRANSFER, TURBULENT, RECOVERY, ROWS = 6, 8, 10, 12
# A condition's scalars. FIRST is the cell of the stagnation point, and UPWARD the share of its water that runs up.
AIR, IMPACT_HEAT, HUMIDITY, RIVULETS, TRIP_FLOW, FIRST, UPWARD, HEATER, SPLASH, HALF_WET_FLOW = range(10)
# Rows of a solution.
SKIN, HEATER_SHEET, WATER, EVAPORATED, FROZEN, CONVECTED, WETNESS, INTERMITTENCY, INNER, TRIPPED, SPLASHED, FIELDS = (
    range(12)
)
SURFACE = 1  # among a cell's unknowns: its outflow of water comes first, and then its sheets from the outside in
DRY, WET = 0, 1  # the air's states
# Rows of work between the air and the water, for a whole cell. The last has a row for each state of the air.
CONVECTION, OWN, CONDUCTANCE, CAPACITY, CAPACITY_SLOPE, EXCESS = range(6)

MOST_STEPS = 150
TOLERANCE = 5e-4  # K


@compiled
def solve(
    fluxes: Array, heated: Array, cells: Array, air: Array, scalars: Array, along: tuple[float, ...], inward: Array
) -> Array:
    """A solution for each row of zone `fluxes`, all NaN where none is found. `heated` gives each cell's zone or −1."""
    size, depth = cells.shape[1], len(along)
    out = np.zeros((len(fluxes), FIELDS, size))
    conduction = _conduction(cells[WIDTH], along, inward)
    matrix, residual = np.empty_like(conduction), np.zeros(len(conduction))
    unknowns, power = np.empty((size, depth + 1)), np.empty(size)
    for design in range(len(fluxes)):
        for i in range(size):
            power[i] = fluxes[design, heated[i]] if heated[i] >= 0 else 0.0
        solved = False
        for caution in (1.0, 0.4, 0.12):
            if not solved:
                solved = _newton(
                    power,
                    cells,
                    air,
                    scalars,
                    conduction,
                    along,
                    inward[-1],
                    matrix,
                    residual,
                    unknowns,
                    out[design],
                    caution,
                )
        for i in range(size):
            out[design, SKIN, i], out[design, HEATER_SHEET, i] = (
                unknowns[i, SURFACE],
                unknowns[i, SURFACE + int(scalars[HEATER])],
            )
            out[design, INNER, i] = inward[-1] * cells[WIDTH, i] * (unknowns[i, depth] - scalars[AIR])
        if not solved:
            out[design] = np.nan
    return out


@compiled
def _conduction(width: Array, along: tuple[float, ...], inward: Array) -> Array:
    """As a band matrix. Each cell's unknowns are its outflow of water, then its sheets' temperatures."""
    block = len(along) + 1
    band = block + 1
    matrix = np.zeros((len(width) * block + band, 2 * band + 1))
    for i in range(len(width)):
        matrix[i * block, band] = 1.0
        for sheet in range(len(along)):
            row, link = i * block + SURFACE + sheet, inward[sheet] * width[i]
            matrix[row, band] += link
            if sheet + 1 < len(along):
                matrix[row + 1, band] += link
                matrix[row, band + 1] = matrix[row + 1, band - 1] = -link
            if i + 1 < len(width):
                link = 2 * along[sheet] / (width[i] + width[i + 1])
                matrix[row, band] += link
                matrix[row + block, band] += link
                matrix[row, band + block] = matrix[row + block, band - block] = -link
    return matrix


@compiled
def _newton(
    power: Array, cells: Array, air: Array, scalars: Array, conduction: Array, along: tuple[float, ...], inner: float,
    matrix: Array, residual: Array, unknowns: Array, out: Array, caution: float,
) -> bool:  # fmt: skip
    size, block = len(unknowns), len(along) + 1
    band, heater = block + 1, SURFACE + int(scalars[HEATER])
    for i in range(size):
        rise = power[i] / cells[TRANSFER + WET, i]
        for j in range(block):
            # Started warm, the water reaches every cell at once. Started frozen, it gains one cell a step.
            unknowns[i, j] = max(cells[RECOVERY, i] + rise / (1.2 + rise / 70), 1.0)
    flat, tripped, work = unknowns.reshape(-1), np.ones(2), np.zeros((EXCESS + 2, size))
    entries, fresh = matrix.reshape(-1), conduction.reshape(-1)
    damping, last = np.full(size, caution), np.zeros(size)
    for _ in range(int(MOST_STEPS / math.sqrt(caution))):
        for j in range(len(fresh)):
            entries[j] = fresh[j]
        for i in range(size):
            residual[i * block] = 0.0
            for row in range(i * block + SURFACE, (i + 1) * block):
                total = conduction[row, band] * flat[row] + conduction[row, band - 1] * flat[row - 1]
                total += conduction[row, band - block] * flat[max(row - block, 0)]
                total += conduction[row, band + 1] * flat[min(row + 1, len(flat) - 1)]
                residual[row] = -total - conduction[row, band + block] * flat[min(row + block, len(flat) - 1)]
            residual[i * block + heater] += power[i] * cells[WIDTH, i]
            residual[(i + 1) * block - 1] += inner * cells[WIDTH, i] * scalars[AIR]
        air_side(cells, air, scalars, unknowns, tripped, work, out)
        shift = _water_side(cells, scalars, unknowns, tripped, work, matrix, residual, out, caution)
        _band_solve(matrix, residual, along)
        largest = 20 * shift
        for i in range(size):
            step, old = residual[i * block + SURFACE], unknowns[i, SURFACE]
            largest = max(largest, abs(step) * (10 if -runback.FREEZING_RANGE < old < 0 and out[FROZEN, i] > 0 else 1))
            # A cell that swings to and fro takes shorter steps, and none leaps the narrow range of freezing.
            swinging = step * last[i] < -0.3 * last[i] ** 2
            damping[i] = max(0.7 * damping[i], 0.05) if swinging else min(1.6 * damping[i], caution)
            last[i], new = step, old + min(max(damping[i] * step, -20.0), 20.0)
            if out[WATER, i] + out[FROZEN, i] > 1e-9:
                if old >= 0 > new:
                    new = max(new, -1e-3 * runback.FREEZING_RANGE)
                elif old <= -runback.FREEZING_RANGE < new:
                    new = min(new, -0.7 * runback.FREEZING_RANGE)
            for j in range(2, block):
                unknowns[i, j] += residual[i * block + j] + (new - old - step)
            unknowns[i, SURFACE] = max(new, -100.0)
        if not largest > TOLERANCE:
            return bool(np.isfinite(flat.sum()))
    return False


@summing
def air_side(
    cells: Array, air: Array, scalars: Array, unknowns: Array, tripped: Array, work: Array, out: Array
) -> None:
    """What each cell's skin would give to the air, whatever its water does."""
    first, size = np.uint64(scalars[FIRST]), np.uint64(len(unknowns))
    for i in range(size):
        skin = unknowns[i, SURFACE]
        work[EXCESS + DRY, i], work[EXCESS + WET, i] = skin - cells[RECOVERY + DRY, i], skin - cells[RECOVERY + WET, i]
    for i in range(size):
        mix, skin, dry, wet = tripped[int(i < first)], unknowns[i, SURFACE], 0.0, 0.0
        start, end = np.minimum(i, first), np.maximum(i, first) + np.uint64(1)
        if mix == 1:  # as it is wherever ice has roughened the skin
            for j in range(start, end):
                wet += air[WET, i, j] * work[EXCESS + WET, j]
        else:
            for j in range(start, end):
                dry, wet = dry + air[DRY, i, j] * work[EXCESS + DRY, j], wet + air[WET, i, j] * work[EXCESS + WET, j]
        turbulent = cells[TURBULENT, i] + mix * (cells[TURBULENT + WET, i] - cells[TURBULENT, i])
        # A warm wall thins the air, which lowers turbulent transfer (Eckert's reference temperature).
        scale = cells[WIDTH, i] / (1 + 1e-3 * turbulent * (skin - scalars[AIR]))
        work[CONVECTION, i] = scale * (dry + mix * (wet - dry))
        work[OWN, i] = scale * (air[DRY, i, i] + mix * (air[WET, i, i] - air[DRY, i, i]))
        work[CONDUCTANCE, i] = scale * (cells[TRANSFER, i] + mix * (cells[TRANSFER + WET, i] - cells[TRANSFER, i]))
        out[INTERMITTENCY, i], out[TRIPPED, i] = turbulent, mix
    for i in range(size):
        driving, slope = runback.driving_force(unknowns[i, SURFACE], cells[PRESSURE, i], scalars[HUMIDITY])
        reach = work[CONDUCTANCE, i] * runback.ANALOGY
        work[CAPACITY, i], work[CAPACITY_SLOPE, i] = reach * driving, reach * slope


@summing
def _water_side(
    cells: Array, scalars: Array, unknowns: Array, tripped: Array, work: Array,
    matrix: Array, residual: Array, out: Array, caution: float,
) -> float:  # fmt: skip
    """Marches the water from the stagnation point, and adds the surface's losses and their slopes to the system.

    Returns how far the tripping still has to move.
    """
    size, block = unknowns.shape
    band, first, liquid, upper, lower = block + 1, int(scalars[FIRST]), WATER_SPECIFIC_HEAT, 0.0, 0.0
    for turn in range(2 * max(first, size - first)):  # the sides take turns, so that the processor overlaps them
        side = turn & 1
        way = 1 - 2 * side
        place = first - side + way * (turn >> 1)
        if not 0 <= place < size:
            continue
        i, before = np.uint64(place), np.uint64(place - way * (turn > 0))
        share = 1.0 if turn > 2 else abs(side - scalars[UPWARD]) * (turn > 0)
        inflow, skin = share * out[WATER, before], unknowns[i, SURFACE]
        water, hotness = inflow + cells[CATCH, i], runback.hotness(skin)
        covered = runback.wetness(water, cells[COVER, i], cells[UNBROKEN, i], scalars[RIVULETS])
        splash = cells[CATCH, i] * scalars[SPLASH] * hotness
        dried = runback.drying(water, covered * work[CAPACITY, i], splash, scalars[HALF_WET_FLOW] * hotness)
        evaporated, left, caught = dried.evaporated, dried.left, cells[CATCH, i] - dried.splashed
        capacity_by_skin = covered * work[CAPACITY_SLOPE, i]
        by_skin = dried.evaporated_by_capacity * capacity_by_skin
        left_by_skin = dried.left_by_capacity * capacity_by_skin
        blowing = evaporated * SPECIFIC_HEAT / work[CONDUCTANCE, i]
        blown = 1 / (1 + blowing * (0.5 + blowing * (1 / 6)))  # b/(eᵇ − 1)
        freezing, freezing_slope = runback.frozen_share(skin)
        frozen = freezing * left
        frozen_by_skin = freezing_slope * left + freezing * left_by_skin
        frozen_by_water = freezing * dried.left_by_water

        convected, own = blown * work[CONVECTION, i], blown * work[OWN, i]
        latent, warming = runback.evaporation_heat(skin), liquid * (skin - unknowns[before, SURFACE])
        row, above = np.uint64(place * block + SURFACE), np.uint64(place * block)
        loss = convected + evaporated * latent - frozen * FUSION_HEAT + inflow * warming
        residual[row] -= loss + caught * (liquid * (skin - scalars[AIR]) - scalars[IMPACT_HEAT])
        matrix[row, band] += own + by_skin * latent - frozen_by_skin * FUSION_HEAT + (inflow + caught) * liquid
        matrix[above, band + 1] = frozen_by_skin - left_by_skin
        if turn:
            # All that lies upstream is charged to the next cell, which keeps the system banded.
            matrix[row, band - way * block] += blown * work[CONDUCTANCE, i] - own - inflow * liquid
            by_inflow = dried.evaporated_by_water * latent - frozen_by_water * FUSION_HEAT + warming
            matrix[row, band - way * block - 1] = share * by_inflow
            matrix[above, band - way * block] = -share * (dried.left_by_water - frozen_by_water)
        out[WATER, i], out[EVAPORATED, i], out[FROZEN, i] = left - frozen, evaporated, frozen
        out[CONVECTED, i], out[SPLASHED, i] = convected, dried.splashed
        out[WETNESS, i] = covered * dried.wet_share * (1 - freezing) * (water > 0)
        reaching = frozen * (cells[TRIPPING, i] >= 0) + max(cells[TRIPPING, i], 0.0) * (left - frozen)
        upper, lower = upper + reaching * (1 - side), lower + reaching * side
    shift = 0.0
    for side, reached in enumerate((upper, lower)):
        miss = reached / (reached + scalars[TRIP_FLOW]) - tripped[side]
        shift = max(shift, abs(miss))
        tripped[side] += 0.9 * caution * miss
    return shift


@summing
def _band_solve(matrix: Array, values: Array, sheets: tuple[float, ...]) -> None:
    """Gaussian elimination in place. The system is close to diagonally dominant, and needs no pivoting.

    A tuple's length is known to the compiler, which then unrolls the inner loops. Both arrays end in a band of padding.
    """
    band, one = np.uint64(len(sheets) + 2), np.uint64(1)
    size, flat, width = np.uint64(len(values)) - band, matrix.reshape(-1), band + band + one
    for k in range(size):
        own = k * width + band
        pivot = 1 / flat[own]
        value = values[k] = values[k] * pivot
        for j in range(one, band + one):
            flat[own + j] *= pivot
        for below in range(one, band + one):
            other = own + below * (width - one)
            factor = flat[other]
            for j in range(one, band + one):
                flat[other + j] -= factor * flat[own + j]
            values[k + below] -= factor * value
    for back in range(size):
        row = size - one - back
        total = values[row]
        for j in range(band):
            total -= flat[row * width + width - one - j] * values[row + band - j]
        values[row] = total
