"""Holds batches of designs as plain arrays, which stand in for pymoo's `Population` at a hundredth of its cost.

`Points` are designs that have yet to be evaluated, and `Designs` have their results. The functions at the end group and
match the rows of a batch by keys.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search.state import Stateful

FAILED = 1e6  # the violation of a design on which the model fails: finite, and worse than any other
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, as in multiplicative hashing


class Points(NamedTuple):
    """A batch of designs to evaluate, with a row for each."""

    codes: Array  # (designs, choices): the index of the chosen option
    unit: Array  # (designs, ranges): the position in the range, from 0 to 1

    @property
    def size(self) -> int:
        """Return the number of designs. `len` would count the tuple's two fields."""
        return len(self.codes)

    def take(self, rows: Any) -> "Points":
        """Return the designs in `rows`, which may be indices, a mask or a slice."""
        return Points(self.codes[rows], self.unit[rows])

    @staticmethod
    def joined(parts: Sequence["Points"]) -> "Points":
        """Return the designs of all `parts` as one batch, in their order."""
        return Points(
            codes=np.concatenate([part.codes for part in parts]),
            unit=np.concatenate([part.unit for part in parts]),
        )


@dataclass
class Designs(Stateful):
    """A batch of evaluated designs, with a row for each.

    It is indexed as a NumPy array is: indices and masks give a copy, and a slice gives a view. `+` joins two batches.
    """

    STATE = ("codes", "unit", "objectives", "violation", "margins")  # every field, in order

    codes: Array  # (designs, choices): the index of the chosen option
    unit: Array  # (designs, ranges): the position in the range, from 0 to 1
    objectives: Array  # (designs, objectives): in their own units, and all to be minimized
    violation: Array  # (designs,): the sum of the scaled constraints that are missed; 0 is feasible
    margins: Array  # (designs, terms, fields): how reliability depends on the limits nearby; see margins.py

    @property
    def points(self) -> Points:
        """Return the designs' variables without their results."""
        return Points(self.codes, self.unit)

    @property
    def feasible(self) -> Array:
        """Return a mask of the designs that meet every limit."""
        return np.asarray(self.violation == 0)

    def __len__(self) -> int:
        return len(self.violation)

    def __getitem__(self, rows: Any) -> "Designs":
        return Designs(*(array[rows] for array in self._arrays()))

    def __add__(self, other: "Designs") -> "Designs":
        return Designs.joined([self, other])

    def replaced(self, rows: Array, other: "Designs") -> "Designs":
        """Return a copy in which the designs of `other` take the place of those in `rows`."""
        arrays = [array.copy() for array in self._arrays()]
        for array, replacement in zip(arrays, other._arrays(), strict=True):
            array[rows] = replacement
        return Designs(*arrays)

    @staticmethod
    def joined(parts: Sequence["Designs"]) -> "Designs":
        """Return the designs of all `parts` as one batch, in their order."""
        arrays_by_field = zip(*(part._arrays() for part in parts), strict=True)
        return Designs(*(np.concatenate(arrays) for arrays in arrays_by_field))

    def _arrays(self) -> list[Array]:
        return [getattr(self, name) for name in self.STATE]


def row_keys(numbers: Array) -> Array:
    """Return one 64-bit key for each row of a table of whole numbers. Equal rows get equal keys.

    The key is a hash, because a study may have more than 2⁶⁴ different rows.
    """
    keys = np.zeros(len(numbers), dtype=np.uint64)
    for column in numbers.T:
        keys = keys * _HASH_FACTOR + column.astype(np.uint64)
    return keys


def is_among(keys: Array, others: Array) -> Array:
    """Return a mask of the `keys` that also occur in `others`."""
    return np.isin(keys, others, kind="sort")  # NumPy 2.0's other kind overflows on keys this large


def first_of_each(keys: Array) -> Array:
    """Return the rows at which each distinct key first appears, in rising order.

    >>> first_of_each(np.array([7, 7, 3, 7, 5])).tolist()
    [0, 2, 4]
    """
    _, first_rows = np.unique(keys, return_index=True)
    return np.sort(first_rows)
