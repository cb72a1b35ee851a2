"""Arranges the points of a sweep in the grid that its page draws.

A sweep over one input is drawn as a line. One over two inputs is drawn as a line for each value of the second input,
or as a contour map if that would be too many lines. A large sweep is thinned, so that the page stays quick:
neighbouring points are joined into a *block*, and one point is drawn for each block.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array

MOST_LINES = 8  # a second input that has more numbers than this makes a map
MOST_LINE_POINTS = 400  # of all the lines of a plot together
LEAST_LINE_POINTS = 50  # that each line may keep, however many lines there are
MOST_MAP_POINTS = 80  # along each side


class SweepAxis(NamedTuple):
    """One swept input."""

    name: str
    values: Array  # its distinct values, in SI
    indices: Array  # for each row of the sweep's table, the index of that row's value in `values`

    @staticmethod
    def of(column: pd.Series) -> "SweepAxis":
        """Return the axis of a swept column. Numbers are sorted, and options keep the order that they were given in."""
        indices, values = pd.factorize(column, sort=pd.api.types.is_numeric_dtype(column))
        return SweepAxis(str(column.name), np.asarray(values), indices)

    @property
    def is_numeric(self) -> bool:
        """Return whether the values are numbers, and not options."""
        return self.values.dtype.kind in "fi"  # NumPy's codes for floats and integers

    def in_blocks(self, most: int) -> "SweepAxis":
        """Return the axis with neighbouring numbers joined into at most `most` blocks. Options are never joined.

        Each block has the value at its middle.
        """
        count = len(self.values)
        block_size = math.ceil(count / most) if self.is_numeric else 1
        firsts = np.arange(0, count, block_size)
        lasts = np.minimum(firsts + block_size, count) - 1
        middles = (firsts + lasts) // 2
        return SweepAxis(self.name, self.values[middles], self.indices // block_size)


@dataclass(frozen=True)
class SweepGrid:
    """The points that are drawn, as row numbers of the sweep's table.

    Both arrays have the shape (values of `second`, values of `across`), with one row if there is no second input.
    """

    across: SweepAxis  # the input on the horizontal axis, in blocks
    second: SweepAxis | None  # the other input, if two are swept
    is_map: bool
    is_thinned: bool  # whether any block has more than one point
    # The worst point of each block. Its failures and warnings, which together are its *verdict*, are the block's.
    verdict_rows: Array
    # The point whose values the block shows. On a line that is the worst point too. A map needs a regular grid, so
    # there it is the block's middle.
    value_rows: Array


def grid_of(table: pd.DataFrame, axes: list[SweepAxis]) -> SweepGrid:
    """Return the grid for a sweep's table and its one or two axes.

    The input with the most values goes across. Where points must be left out, those that fail or warn stay.
    """
    across, *others = sorted(axes, key=lambda axis: -len(axis.values))
    second = others[0] if others else None
    line_count = len(second.values) if second else 1
    point_count = line_count * len(across.values)
    is_map = line_count > MOST_LINES and all(axis.is_numeric for axis in axes)

    if second and is_map:
        across = across.in_blocks(MOST_MAP_POINTS)
        second = second.in_blocks(MOST_MAP_POINTS)
        verdict_rows = _worst_rows(table, across, second)
        value_rows = _middle_rows(table, across, second)
    else:
        across = across.in_blocks(max(MOST_LINE_POINTS // line_count, LEAST_LINE_POINTS))
        verdict_rows = _worst_rows(table, across, second)
        value_rows = verdict_rows

    return SweepGrid(
        across=across,
        second=second,
        is_map=is_map,
        is_thinned=verdict_rows.size < point_count,
        verdict_rows=verdict_rows,
        value_rows=value_rows,
    )


def _worst_rows(table: pd.DataFrame, across: SweepAxis, second: SweepAxis | None) -> Array:
    """Return a row of the table for each block: one that fails if there is any, and by preference one that warns."""
    is_feasible = table.feasible.to_numpy()
    has_no_warning = (table["warnings"] == "").to_numpy()
    return _first_row_of_each_block(across, second, sort_keys=[is_feasible, has_no_warning])


def _middle_rows(table: pd.DataFrame, across: SweepAxis, second: SweepAxis) -> Array:
    """Return the row of the table at the middle of each block."""
    is_middle_across = table[across.name].to_numpy() == across.values[across.indices]
    is_middle_of_second = table[second.name].to_numpy() == second.values[second.indices]
    is_off_middle = ~(is_middle_across & is_middle_of_second)
    return _first_row_of_each_block(across, second, sort_keys=[is_off_middle])


def _first_row_of_each_block(across: SweepAxis, second: SweepAxis | None, sort_keys: list[Array]) -> Array:
    """Return the row of each block that sorts first, in the shape of the grid.

    Each of `sort_keys` has a flag for each row of the table. False sorts first, and the first key counts most.
    """
    width = len(across.values)
    blocks = across.indices + width * second.indices if second else across.indices
    order = np.lexsort([*reversed(sort_keys), blocks])  # lexsort's last key counts most
    _, block_starts = np.unique(blocks[order], return_index=True)
    return order[block_starts].reshape(-1, width)
