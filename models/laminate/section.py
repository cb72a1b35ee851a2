"""Conduction in a flat cross-section through a skin with heater films, by finite volumes.

The problem is linear, so it is solved once for a flux of 1 W/m² in the films. With the cells' conductance matrix K,
heat capacities C and heat sources q, the rises T obey C·dT/dt = q − K·T. The steady state is one banded Cholesky solve.
The warming in time is a sum of a few decaying modes, which the Lanczos method finds without any time steps.

All is in SI units, and per metre along the films. An array of cells is shaped (columns, rows), and is flattened in that
order.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, eigh

from models.base.declaration import Array

MODE_COUNT = 10
COLUMNS_PER_STRETCH = 14  # between two neighbouring edges of films, at a fineness of 1
EDGE_DECIMALS = 8  # edges are rounded to 10 nm, so that those of films without a gap coincide
SHORTEST_TIME_CONSTANT = 1e-12  # s; rounding can make that of a negligible mode 0 or negative


class Slab(NamedTuple):
    """One row of cells."""

    thickness: float  # m
    through_conductivity: float  # W/(m·K), through the thickness
    lateral_conductivity: float  # W/(m·K), from film to film
    heat_capacity: float  # J/(m³·K)


class SectionColumns(NamedTuple):
    """The columns of cells. The pattern of films is symmetric, so they cover only the half from its middle outward."""

    faces: Array  # m from the middle, shaped (columns + 1,)
    heated: Array  # whether each column passes through a film


class UnitResponse(NamedTuple):
    """The section's rises above the air, in K for a flux of 1 W/m² in the films."""

    skin: Array  # the steady rise of the outer surface, by column
    heater: Array  # the steady rise in the films' row, by column
    skin_modes: Array  # each mode's part of `skin`, shaped (columns, modes)
    time_constants: Array  # s, of each mode

    def skin_at(self, column: int, times: Array) -> Array:
        """Return the skin's rise over one column, `times` s after the films were switched on."""
        grown = -np.expm1(-np.divide.outer(times, self.time_constants))  # 1 − exp(−t/τ), for each mode
        return np.asarray(grown @ self.skin_modes[column])


class _LaminateCells(NamedTuple):
    """The fields of `Slab` for every cell, each shaped (columns, rows)."""

    thickness: Array
    through_conductivity: Array
    lateral_conductivity: Array
    heat_capacity: Array


def lay_out_columns(films: int, film_width: float, gap: float, panel_width: float, fineness: float) -> SectionColumns:
    """Return the columns for so many `films` across a panel. They are narrowest at the films' edges.

    With 0 `films` the pattern is endless, and half a film with half a gap stands for all of it.
    """
    pitch = film_width + gap
    count = max(films, 1)
    centres = (np.arange(count) - (count - 1) / 2) * pitch
    half_width = max(panel_width / 2, centres[-1] + film_width / 2) if films else pitch / 2

    edges = np.concatenate([centres - film_width / 2, centres + film_width / 2, [0, half_width]])
    edges = np.unique(np.clip(edges, 0, half_width).round(EDGE_DECIMALS))

    # Cosine spacing crowds the faces toward both ends of each stretch between two edges.
    angles = np.linspace(0, np.pi, round(COLUMNS_PER_STRETCH * fineness) + 1)[1:]
    shares = (1 - np.cos(angles)) / 2
    stretches = [left + (right - left) * shares for left, right in pairwise(edges)]
    faces = np.concatenate([[0], *stretches])

    middles = (faces[1:] + faces[:-1]) / 2
    to_nearest_film = np.abs(middles[:, np.newaxis] - centres).min(axis=1)
    return SectionColumns(faces, heated=to_nearest_film < film_width / 2)


def solve(
    slabs: list[Slab], film_row: int, film: Slab, columns: SectionColumns, outer_transfer: float, inner_transfer: float
) -> UnitResponse:
    """Return the section's response to a flux of 1 W/m² in its films. Its two ends are adiabatic.

    Parameters
    ----------
    slabs
        The rows of cells, from the outside in.
    film_row, film
        In the heated columns, the material of `film` takes the place of that of `slabs[film_row]`.
    outer_transfer, inner_transfer
        The heat transfer coefficients of the two surfaces, in W/(m²·K).
    """
    row_count = len(slabs)
    widths = np.diff(columns.faces)
    cells = _fill_cells(slabs, film_row, film, columns.heated)
    bands, skin_share = _conductance_matrix(cells, widths, outer_transfer, inner_transfer)
    is_lower = True
    factor = cholesky_banded(bands, lower=is_lower, check_finite=False)
    rise_from = partial(cho_solve_banded, (factor, is_lower), check_finite=False)

    sources = np.zeros_like(cells.thickness)  # W/m: the flux of 1 W/m², times the cell's width
    sources[columns.heated, film_row] = widths[columns.heated]
    steady = rise_from(sources.ravel())

    capacities = (cells.heat_capacity * cells.thickness * widths[:, np.newaxis]).ravel()
    time_constants, shapes = _leading_modes(rise_from, capacities, steady)
    amplitudes = shapes @ (capacities * steady)  # at which the modes add up to the steady state
    outer_row_shapes = shapes[:, ::row_count].T

    steady_by_cell = steady.reshape(-1, row_count)
    return UnitResponse(
        skin=steady_by_cell[:, 0] * skin_share,
        heater=steady_by_cell[:, film_row],
        skin_modes=outer_row_shapes * amplitudes * skin_share[:, np.newaxis],
        time_constants=time_constants.clip(SHORTEST_TIME_CONSTANT),
    )


def _fill_cells(slabs: list[Slab], film_row: int, film: Slab, heated: Array) -> _LaminateCells:
    """Return the properties of every cell. A cell of film keeps the thickness of its row."""
    table = np.tile(np.array(slabs), (len(heated), 1, 1))  # (columns, rows, fields)
    table[heated, film_row] = film._replace(thickness=slabs[film_row].thickness)
    return _LaminateCells(*np.moveaxis(table, 2, 0))


def _conductance_matrix(
    cells: _LaminateCells, widths: Array, outer_transfer: float, inner_transfer: float
) -> tuple[Array, Array]:
    """Return K in SciPy's lower banded form, and for each column the skin's rise over that of its outermost cell."""
    row_count = cells.thickness.shape[1]
    cell_widths = widths[:, np.newaxis]

    # The thermal resistances from a cell's centre to its faces.
    half_through = cells.thickness / (2 * cells.through_conductivity * cell_widths)
    half_lateral = cell_widths / (2 * cells.lateral_conductivity * cells.thickness)

    # The conductances to the next cell, which are 0 in the last row and in the last column.
    to_next_row = np.zeros_like(cells.thickness)
    to_next_row[:, :-1] = 1 / (half_through[:, 1:] + half_through[:, :-1])
    to_next_column = np.zeros_like(cells.thickness)
    to_next_column[:-1] = 1 / (half_lateral[1:] + half_lateral[:-1])

    # Rolling brings those zeros round to the first row and the first column, which have no cell before them.
    to_previous_row = np.roll(to_next_row, 1, axis=1)
    to_previous_column = np.roll(to_next_column, 1, axis=0)
    diagonal = to_next_row + to_previous_row + to_next_column + to_previous_column

    # At each surface, half a cell lies in series with the air's heat transfer.
    skin_share = 1 / (1 + outer_transfer * widths * half_through[:, 0])
    diagonal[:, 0] += outer_transfer * widths * skin_share
    diagonal[:, -1] += inner_transfer * widths / (1 + inner_transfer * widths * half_through[:, -1])

    # Band n couples each cell to the one that comes n places later: the next row at 1, the next column at `row_count`.
    bands = np.zeros((row_count + 1, diagonal.size))
    bands[0] = diagonal.ravel()
    bands[1] = -to_next_row.ravel()
    bands[row_count] -= to_next_column.ravel()  # with a single row, this is band 1 too
    return bands, skin_share


def _leading_modes(rise_from: Callable[[Array], Array], capacities: Array, steady: Array) -> tuple[Array, Array]:
    """Return the time constants in s of the modes that make up the warming, and their shapes as (modes, cells).

    `rise_from(q)` is K⁻¹·q. The time constants are the eigenvalues of K⁻¹·C. A few Lanczos vectors of that matrix,
    started from the `steady` state, hold the whole warming. They and the shapes are orthonormal when weighted by C.
    """
    basis = np.zeros((MODE_COUNT, steady.size))
    images = np.zeros((MODE_COUNT, steady.size))  # K⁻¹·C times each vector of the basis

    vector = steady
    for index in range(MODE_COUNT):
        for _ in range(2):  # Gram-Schmidt twice, since once leaves rounding errors that grow
            vector = vector - (basis @ (capacities * vector)) @ basis
        norm = np.sqrt(vector @ (capacities * vector))
        basis[index] = vector / (norm or 1)  # the norm is 0 once the basis holds every mode that there is
        vector = rise_from(capacities * basis[index])
        images[index] = vector

    time_constants, combinations = eigh(basis @ (capacities * images).T)
    return time_constants, combinations.T @ basis
