"""Finds what the air can take from each cell of the surface, by convection and by evaporation.

This is the part of the balance that depends on the surface's temperatures alone, whatever the water does. The steady
solver and the `cyclic` model both use it. Evaporation follows from the analogy between heat and mass transfer.
"""

import numpy as np

from models.airfoil import runback
from models.airfoil.balance import (
    DRY,
    LOWER,
    PRESSURE,
    RECOVERY,
    TRANSFER,
    TURBULENT_SHARE,
    UPPER,
    WET,
    WIDTH,
    BalanceConstants,
)
from models.base.compiled import summing
from models.base.declaration import Array

# The rows of `air`, the table that `fill` writes. It has a column for each cell, and each value is the whole cell's.
CONVECTION = 0  # W/m that the air would take if nothing evaporated
LOCAL_CONDUCTANCE = 1  # W/(m·K), the slope of that if this cell alone warms
CONDUCTANCE = 2  # W/(m·K), its slope if all of the wall warms
CAPACITY = 3  # kg/(s·m) that would evaporate if all of the cell were wet
CAPACITY_SLOPE = 4  # kg/(s·m·K), the slope of that with the cell's temperature
INTERMITTENCY = 5  # share of the time for which the blended boundary layer is turbulent
TRIP_SHARE = 6  # how fully the cell's side is tripped
EXCESS = 7  # K of the surface over the recovery temperature, in the two rows `EXCESS + DRY` and `EXCESS + WET`
ROWS = 9

# A warm wall thins the air, which lowers turbulent heat transfer (Eckert's reference temperature).
THINNING_PER_K = 1e-3


@summing
def fill(
    air: Array, cells: Array, influence: Array, constants: BalanceConstants, surface_c: Array, trip_shares: Array
) -> None:
    """Write every row of `air` for a surface at the temperatures `surface_c`.

    Parameters
    ----------
    air
        The table to write, shaped (ROWS, cells).
    cells, constants
        What is given, as `balance.py` describes it.
    influence
        In W/(m²·K), shaped (states, cells, cells). `influence[state, i, j]` is the heat flux from cell i for each
        kelvin by which cell j is above its recovery temperature.
    surface_c
        The temperature of each cell's outer face.
    trip_shares
        For the upper and the lower side: how fully the boundary layer is tripped, from 0 to 1.
    """
    # Unsigned indices spare a check for negative ones, which would keep the sums from being vectorized.
    stagnation_cell = np.uint64(constants.stagnation_cell)
    cell_count = np.uint64(len(surface_c))

    for i in range(cell_count):
        temperature = surface_c[i]
        air[EXCESS + DRY, i] = temperature - cells[RECOVERY + DRY, i]
        air[EXCESS + WET, i] = temperature - cells[RECOVERY + WET, i]

    for i in range(cell_count):
        trip_share = trip_shares[LOWER if i < stagnation_cell else UPPER]

        # The heat flux depends on the wall's temperature all the way from the stagnation point to this cell.
        start = np.minimum(i, stagnation_cell)
        end = np.maximum(i, stagnation_cell) + np.uint64(1)
        dry_flux = 0.0
        wet_flux = 0.0
        if trip_share == 1:  # as it is wherever ice has roughened the skin; the dry state then has no weight
            for j in range(start, end):
                wet_flux += influence[WET, i, j] * air[EXCESS + WET, j]
        else:
            for j in range(start, end):
                dry_flux += influence[DRY, i, j] * air[EXCESS + DRY, j]
                wet_flux += influence[WET, i, j] * air[EXCESS + WET, j]

        # Blend the two states, and turn values per area into those of the whole cell.
        dry_intermittency = cells[TURBULENT_SHARE + DRY, i]
        intermittency = dry_intermittency + trip_share * (cells[TURBULENT_SHARE + WET, i] - dry_intermittency)
        scale = cells[WIDTH, i] / (1 + THINNING_PER_K * intermittency * (surface_c[i] - constants.air_c))
        air[CONVECTION, i] = scale * (dry_flux + trip_share * (wet_flux - dry_flux))
        dry_local = influence[DRY, i, i]
        air[LOCAL_CONDUCTANCE, i] = scale * (dry_local + trip_share * (influence[WET, i, i] - dry_local))
        dry_transfer = cells[TRANSFER + DRY, i]
        air[CONDUCTANCE, i] = scale * (dry_transfer + trip_share * (cells[TRANSFER + WET, i] - dry_transfer))
        air[INTERMITTENCY, i] = intermittency
        air[TRIP_SHARE, i] = trip_share

    for i in range(cell_count):
        driving_force, slope = runback.driving_force(surface_c[i], cells[PRESSURE, i], constants.humidity)
        mass_conductance = air[CONDUCTANCE, i] * runback.MASS_PER_HEAT_TRANSFER
        air[CAPACITY, i] = mass_conductance * driving_force
        air[CAPACITY_SLOPE, i] = mass_conductance * slope
