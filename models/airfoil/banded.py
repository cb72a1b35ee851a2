"""The linear system of one Newton step: its layout, the skin's conduction in it, and its solution.

Each cell has a block of unknowns. The first is its outflow of water, and the rest are the temperatures of its sheets
from the outside in. Unknown k of cell i has the row `i * block + k`, and that row holds its balance of water or heat.

A cell is tied only to its two neighbours, so the matrix is banded. `matrix[row, diagonal + offset]` holds the
coefficient of the unknown `row + offset`. The farthest is a neighbour's outflow, so `diagonal` is `block + 1`. The
matrix and the right-hand side end in `diagonal` rows of padding, which spare the elimination any test for the end.

The sheets' conductances `along` the surface are passed as a tuple. Its length is known to the compiler, which then
unrolls the loops over a block.
"""

import numpy as np

from models.base.compiled import compiled, summing
from models.base.declaration import Array

# Places in a cell's block of unknowns.
WATER = 0
SURFACE = 1  # the outermost sheet; sheet n is at `SURFACE + n`


@compiled
def conduction_matrix(width: Array, along: tuple[float, ...], inward: Array) -> Array:
    """Return the band matrix of the skin's conduction in W/(m·K), with 1 on the diagonal of each row of water.

    `width` has each cell's in m. `along` and `inward` are those of `skin.Sheets`.
    """
    cell_count = len(width)
    sheet_count = len(along)
    block = sheet_count + 1
    diagonal = block + 1
    matrix = np.zeros((cell_count * block + diagonal, 2 * diagonal + 1))

    for i in range(cell_count):
        matrix[i * block + WATER, diagonal] = 1.0
        for sheet in range(sheet_count):
            row = i * block + SURFACE + sheet

            # The innermost sheet conducts to the air inside, which is no unknown.
            to_next_sheet = inward[sheet] * width[i]
            matrix[row, diagonal] += to_next_sheet
            if sheet + 1 < sheet_count:
                matrix[row + 1, diagonal] += to_next_sheet
                matrix[row, diagonal + 1] = -to_next_sheet
                matrix[row + 1, diagonal - 1] = -to_next_sheet

            if i + 1 < cell_count:
                to_next_cell = 2 * along[sheet] / (width[i] + width[i + 1])
                matrix[row, diagonal] += to_next_cell
                matrix[row + block, diagonal] += to_next_cell
                matrix[row, diagonal + block] = -to_next_cell
                matrix[row + block, diagonal - block] = -to_next_cell
    return matrix


@summing
def solve_in_place(matrix: Array, values: Array, along: tuple[float, ...]) -> None:
    """Replace the right-hand side `values` with the solution, by Gaussian elimination. The matrix is overwritten.

    The system is close to diagonally dominant, and needs no pivoting. Only the length of `along` is used.
    """
    # Unsigned indices spare a check for negative ones. They stay unsigned only if no plain integer is added to them.
    one = np.uint64(1)
    band = np.uint64(len(along) + 2)  # entries on each side of the diagonal, which is also the diagonal's column
    row_length = band + band + one
    row_count = np.uint64(len(values)) - band
    entries = matrix.reshape(-1)

    # Forward: scale each row to a diagonal of 1, and take its unknown out of the rows below.
    for row in range(row_count):
        pivot_entry = row * row_length + band
        per_pivot = 1 / entries[pivot_entry]
        value = values[row] * per_pivot
        values[row] = value
        for j in range(one, band + one):
            entries[pivot_entry + j] *= per_pivot
        for below in range(one, band + one):
            entry_below = pivot_entry + below * (row_length - one)  # the same unknown, `below` rows down
            factor = entries[entry_below]
            for j in range(one, band + one):
                entries[entry_below + j] -= factor * entries[pivot_entry + j]
            values[row + below] -= factor * value

    # Backward: substitute the unknowns that are solved, from the farthest to the nearest.
    for rows_done in range(row_count):
        back_row = row_count - one - rows_done
        last_entry = back_row * row_length + row_length - one
        total = values[back_row]
        for j in range(band):
            total -= entries[last_entry - j] * values[back_row + band - j]
        values[back_row] = total
