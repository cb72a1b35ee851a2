"""A sweep's table as the grid that its page draws: sorted, and thinned so that the page stays quick."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array

MOST_LINES = 8  # a second input that has more numbers than this makes a map
MOST_LINE_POINTS = 400  # of all the lines of a panel together
LEAST_LINE_POINTS = 50  # of each line, however many there are
MOST_MAP_POINTS = 80  # along each side


class Axis(NamedTuple):
    """A swept input. `values` are its distinct ones, and `places` has the place among them of each row of the table."""

    name: str
    values: Array
    places: Array

    @staticmethod
    def of(column: pd.Series) -> "Axis":
        """Numbers are sorted, and options stay in the order in which they were given."""
        places, values = pd.factorize(column, sort=pd.api.types.is_numeric_dtype(column))
        return Axis(str(column.name), np.asarray(values), places)

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "fi"

    def in_blocks(self, most: int) -> "Axis":
        """With neighbouring numbers joined into at most so many blocks, each of which has its middle value."""
        size = math.ceil(len(self.values) / most) if self.is_numeric else 1
        firsts = np.arange(0, len(self.values), size)
        lasts = np.minimum(firsts + size, len(self.values)) - 1
        return Axis(self.name, self.values[(firsts + lasts) // 2], self.places // size)


@dataclass(frozen=True)
class Grid:
    """The points that are drawn, as rows of the table, shaped (values of `second`, values of `across`).

    A point stands for a block of neighbours, and has the verdict of the worst of them, which is in `rows`. On a line it
    is that very point. A map needs a regular grid, so its values are those of each block's middle, in `value_rows`.
    """

    across: Axis
    second: Axis | None
    is_map: bool
    is_thinned: bool
    rows: Array
    value_rows: Array


def grid_of(table: pd.DataFrame, axes: list[Axis]) -> Grid:
    """The input with the most values goes across. Where points must be left out, those that fail or warn stay."""
    across, *others = sorted(axes, key=lambda axis: -len(axis.values))
    second = others[0] if others else None
    lines = len(second.values) if second else 1
    is_map = lines > MOST_LINES and all(axis.is_numeric for axis in axes)
    points = lines * len(across.values)
    if second and is_map:
        across, second = across.in_blocks(MOST_MAP_POINTS), second.in_blocks(MOST_MAP_POINTS)
    else:
        across = across.in_blocks(max(MOST_LINE_POINTS // lines, LEAST_LINE_POINTS))

    blocks = across.places + (len(across.values) * second.places if second else 0)
    passes, is_unwarned = table.feasible.to_numpy(), (table["warnings"] == "").to_numpy()
    worst_first = np.lexsort((is_unwarned, passes, blocks))
    _, starts = np.unique(blocks[worst_first], return_index=True)
    rows = worst_first[starts].reshape(-1, len(across.values))
    value_rows = rows
    if second and is_map:
        is_middle = [table[axis.name].to_numpy() == axis.values[axis.places] for axis in (across, second)]
        middle_first = np.lexsort((~np.all(is_middle, axis=0), blocks))
        value_rows = middle_first[starts].reshape(rows.shape)
    return Grid(across, second, is_map, is_thinned=rows.size < points, rows=rows, value_rows=value_rows)
