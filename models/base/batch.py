"""What a model's function finds in a batch besides plain arrays, and how it takes a part of a batch."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from materials import Record
from models.base.declaration import Array, Inputs


class Records:
    """One catalogue record for each design of a batch.

    A field reads as an array over the designs, as in `foil.density_kg_m3`. It is NaN where a design has no such part.
    Indexing takes some of the designs, as it does for an array.

    Parameters
    ----------
    records
        The records from which the designs choose. None stands for an absent part.
    index
        For each design, the place of its record in `records`.
    changed
        The fields in which the designs' parts differ from their records, as under scatter, with their values.
        Each is an array with an entry for each design.
    """

    def __init__(
        self, records: Sequence[Record | None], index: Array, changed: Mapping[str, Array] | None = None
    ) -> None:
        self.records = records
        self.index = index
        self._changed = changed or {}

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        column = self._column(name)
        setattr(self, name, column)  # so that the next read finds it without coming here
        return np.asarray(column)

    def _column(self, name: str) -> Any:
        """Return one field or property of the records, for every design."""
        if name in self._changed:
            return self._changed[name]
        if self._changed:
            attribute = getattr(type(self.records[0]), name, None)
            if isinstance(attribute, property) and attribute.fget:
                # A property may depend on a changed field, so it is computed from these arrays, not from the records.
                return attribute.fget(self)
        values = [record and getattr(record, name) for record in self.records]
        return np.array(values, dtype=float)[self.index]

    @property
    def first_name(self) -> str:
        """The name of the first design's record, or "" if that design has no such part."""
        record = self.record(0)
        return record.name if record else ""

    def record(self, row: int) -> Record | None:
        """Return the record of one design, or None if it has no such part."""
        return self.records[int(np.ravel(self.index)[row])]

    def __getitem__(self, rows: Any) -> "Records":
        return Records(self.records, self.index[rows], take(self._changed, rows))


class Design:
    """The inputs and outputs with which each design of a batch was sized, for a model's `as_built` function.

    `design["sections"]` reads one quantity as an array, and `design[rows]` takes some of the designs. Many samples of
    a batch may share one sized design, so `index` gives each sample's place in the arrays of `values`.
    """

    def __init__(self, values: Inputs, index: Array) -> None:
        self.values = values
        self.index = index

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self.values[key][self.index]
        return Design(self.values, self.index[key])


def components_key(name: str) -> str:
    """Return the key under which a model's function may also return the smooth components of an output.

    An output that is the maximum of several things has a kink wherever another of them takes over, which stalls a
    gradient-based search. The function may therefore return those things too, shaped (components, designs), and the
    search then follows each of them. The output is their maximum or, if it declares `worst="low"`, their minimum.
    An output that rises in steps, because it counts whole parts, may give its smooth trend as its only component.
    """
    return f"{name}.pieces"


def take(inputs: Inputs, rows: Any) -> dict[str, Any]:
    """Return the inputs of some of the designs. `rows` is anything that indexes an array."""
    return {name: column[rows] for name, column in inputs.items()}
