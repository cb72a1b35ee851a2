"""Batches of designs as plain arrays, which stand in for pymoo's `Population` at a hundredth of its cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search.state import Stateful

FAILED = 1e6  # the violation of a design on which the model fails: finite, and worse than any other
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class Points(NamedTuple):
    """Designs to evaluate, a row each."""

    codes: Array  # for each choice, the number of its option
    unit: Array  # for each range, a place from 0 to 1

    @property
    def size(self) -> int:
        return len(self.codes)

    def take(self, rows: Any) -> "Points":
        return Points(self.codes[rows], self.unit[rows])

    @staticmethod
    def joined(parts: Sequence["Points"]) -> "Points":
        return Points(np.concatenate([part.codes for part in parts]), np.concatenate([part.unit for part in parts]))


@dataclass
class Designs(Stateful):
    """Evaluated designs, a row each. They are indexed, and joined with `+`, as a list is."""

    STATE = ("codes", "unit", "objectives", "violation", "margins")

    codes: Array
    unit: Array
    objectives: Array  # all to be minimized
    violation: Array  # the sum of the scaled constraints that are missed; 0 is feasible
    margins: Array  # how reliability depends on the limits near each design: see margins.py

    @property
    def points(self) -> Points:
        return Points(self.codes, self.unit)

    @property
    def feasible(self) -> Array:
        return np.asarray(self.violation == 0)

    def __len__(self) -> int:
        return len(self.violation)

    def __getitem__(self, rows: Any) -> "Designs":
        return Designs(*(array[rows] for array in self._arrays()))

    def __add__(self, other: "Designs") -> "Designs":
        return Designs.joined([self, other])

    def replaced(self, rows: Array, other: "Designs") -> "Designs":
        """A copy, with `other` in these rows."""
        arrays = [array.copy() for array in self._arrays()]
        for mine, theirs in zip(arrays, other._arrays(), strict=True):
            mine[rows] = theirs
        return Designs(*arrays)

    @staticmethod
    def joined(parts: Sequence["Designs"]) -> "Designs":
        return Designs(*map(np.concatenate, zip(*(part._arrays() for part in parts), strict=True)))

    def _arrays(self) -> list[Array]:
        return [getattr(self, name) for name in self.STATE]


def row_keys(numbers: Array) -> Array:
    """One number for each row of whole numbers. It is a hash, because there may be more than 2⁶⁴ different rows."""
    keys = np.zeros(len(numbers), dtype=np.uint64)
    for column in numbers.T:
        keys = keys * _HASH_FACTOR + column.astype(np.uint64)
    return keys


def is_among(keys: Array, others: Array) -> Array:
    return np.isin(keys, others, kind="sort")  # NumPy 2.0's other kind overflows on keys this large


def first_of_each(keys: Array) -> Array:
    """The rows at which each key first appears, in their order."""
    return np.sort(np.unique(keys, return_index=True)[1])
