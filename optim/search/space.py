"""The variables as a search sees them: a code for each choice, and a place from 0 to 1 for each range."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from models.base.declaration import Array
from optim.evaluation.sampling import sobol
from optim.search.designs import Points, row_keys
from optim.study.arrays import encode
from optim.study.checked import Range, Study

DIGITS = 7  # a design is rounded before it is evaluated, so that a CSV holds it exactly
BAND_DIGITS = 11  # where an output must lie in a narrow band
NARROW_BAND = 1e-3  # as a share of the output
MOST_COUNTED = 32  # a whole number with more values than this is searched like a continuous one


def band_widths(study: Study) -> Array:
    """For each limit, the room between it and its other side, as a share of their size. Infinite if it has none."""
    widths = np.full(len(study.limits), np.inf)
    for i, limit in enumerate(study.limits):
        for other in study.limits:
            if other.name == limit.name and other.side != limit.side:
                size = max(abs(limit.bound), abs(other.bound)) or math.inf
                widths[i] = (abs(other.bound - limit.bound) + 2 * limit.leeway) / size
    return widths


class Space:
    """Converts between `Points` and a study's variables."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._options = {name: v for name, v in study.variables.items() if isinstance(v, tuple)}
        self.choices = {name: encode(study, name, options) for name, options in self._options.items()}
        self.ranges = {name: v for name, v in study.variables.items() if isinstance(v, Range)}
        self.dimensions = len(self.ranges)
        # A study with no choices has one combination, which spares every part a special case.
        self.sizes = np.array([len(options) for options in self.choices.values()] or [1])
        self.combinations = math.prod(self.sizes.tolist())
        self._digits = BAND_DIGITS if (band_widths(study) < NARROW_BAND).any() else DIGITS

        # Each of these masks has an entry for each range.
        widths = np.array([span.max - span.min for span in self.ranges.values()])
        self._integer = np.array([study.model.input(name).integer for name in self.ranges], dtype=bool)
        self.continuous = ~self._integer & (widths > 0)
        self.whole = self._integer & (widths > 0)
        self.counted = self.whole & (widths < MOST_COUNTED)  # those that are part of an assignment
        self._value_counts = [
            int(width) + 1 if integer else 1 for width, integer in zip(widths, self._integer, strict=True)
        ]
        self.design_count = math.inf if self.continuous.any() else self.combinations * math.prod(self._value_counts)

    def columns(self, points: Points) -> dict[str, Array]:
        """The variables' values, as `compute` takes them."""
        chosen = {name: options[points.codes[:, j]] for j, (name, options) in enumerate(self.choices.items())}
        return chosen | self._values(points.unit)

    def _values(self, unit: Array) -> dict[str, Array]:
        columns = {}
        for j, (name, span) in enumerate(self.ranges.items()):
            low, high = span.min, span.max + self._integer[j]  # each whole number has a share of the range
            value = low * (high / low) ** unit[:, j] if span.log else low + (high - low) * unit[:, j]
            if self._integer[j]:
                value = np.floor(value)
            elif high > low:
                finest = min(low, high - low) if span.log else high - low
                value = value.round(self._digits - 1 - math.floor(math.log10(finest)))
            value[(unit[:, j] <= 0) | (value < span.min)] = span.min
            value[(unit[:, j] >= 1) | (value > span.max)] = span.max
            columns[name] = value + 0.0  # no negative zero
        return columns

    def _unit_of(self, columns: Mapping[str, Array], size: int) -> Array:
        """The inverse of `_values`. A whole number lies in the middle of its share."""
        unit = np.zeros((size, self.dimensions))
        for j, (name, span) in enumerate(self.ranges.items()):
            value = columns[name] + 0.5 * self._integer[j]
            high = span.max + self._integer[j]
            if high > span.min and span.log:
                unit[:, j] = np.log(value / span.min) / np.log(high / span.min)
            elif high > span.min:
                unit[:, j] = (value - span.min) / (high - span.min)
        return unit

    def snapped(self, unit: Array) -> Array:
        """Where these places lie once their designs are rounded."""
        return self._unit_of(self._values(unit), len(unit))

    def moved_whole(self, unit: Array, steps: Array | int) -> Array:
        """`unit`, snapped, with `steps` added to each whole number as far as its range allows."""
        columns = self._values(unit)
        steps = np.broadcast_to(steps, unit.shape)
        for j, (name, span) in enumerate(self.ranges.items()):
            if self.whole[j]:
                columns[name] = np.clip(columns[name] + steps[:, j], span.min, span.max)
        return self._unit_of(columns, len(unit))

    def assignment_keys(self, points: Points) -> Array:
        """A number for each row's combination together with its whole numbers."""
        values = self._values(points.unit).values()
        counted = [column.astype(np.int64) for column, used in zip(values, self.counted, strict=True) if used]
        return row_keys(np.column_stack([points.codes, *counted]))

    def from_vectors(self, vectors: Array) -> Points:
        """pymoo's `X`: a column from 0 to 1 for each variable, in the study's order. Options share theirs equally."""
        by_name = dict(zip(self._study.variables, np.clip(vectors, 0, 1).T, strict=True))
        codes = np.zeros((len(vectors), len(self.sizes)), dtype=np.intp)
        for j, name in enumerate(self.choices):
            codes[:, j] = np.minimum(by_name[name] * self.sizes[j], self.sizes[j] - 1)
        unit = np.array([by_name[name] for name in self.ranges]).reshape(self.dimensions, len(vectors))
        return Points(codes, unit.T)

    def from_table(self, table: Any) -> Points:
        """A DataFrame's designs, brought within the ranges. An option that the study lacks becomes its first."""
        codes = np.zeros((len(table), len(self.sizes)), dtype=np.intp)
        for j, (name, options) in enumerate(self._options.items()):
            places = {option: place for place, option in enumerate(options)}
            codes[:, j] = [places.get(value, 0) for value in table[name]]
        columns = {name: np.asarray(table[name], dtype=float).clip(v.min, v.max) for name, v in self.ranges.items()}
        return Points(codes, self._unit_of(columns, len(table)))

    def numbered(self, numbers: Array) -> Points:
        """Designs by their number, in a study that has only choices and whole numbers."""
        digits = np.stack(np.unravel_index(numbers, [*self.sizes, *self._value_counts]), axis=1)
        codes, counts = np.hsplit(digits, [len(self.sizes)])
        columns = {name: span.min + counts[:, j] for j, (name, span) in enumerate(self.ranges.items())}
        return Points(codes, self._unit_of(columns, len(numbers)))

    def every_option(self) -> tuple[Array, Array]:
        """For each option of each choice in turn: the number of its choice, and its code."""
        choices = np.repeat(np.arange(len(self.sizes)), self.sizes)
        return choices, np.concatenate([np.arange(size) for size in self.sizes])

    def used_choices(self, codes: Array) -> Array:
        """Which choices each design uses: a part that is not fitted says nothing about its material."""
        used = np.ones(codes.shape, dtype=bool)
        names = list(self.choices)
        for j, name in enumerate(names):
            cases = self._study.model.input(name).used_when
            used[:, j] = not cases
            for other, option in cases:
                if other in self.choices:
                    used[:, j] |= (np.array(self._options[other]) == option)[codes[:, names.index(other)]]
                else:
                    used[:, j] |= self._study.fixed.get(other) == option
        # A choice can depend only on others. If a design uses none at all, it must still be able to lead.
        used[~used.any(axis=1)] = True
        return used

    def some_combinations(self, count: int, rng: np.random.Generator) -> Array:
        """The codes of every combination, or of `count` of them in which each option appears equally often."""
        if self.combinations <= count:
            return np.stack(np.unravel_index(np.arange(self.combinations), self.sizes), axis=1)
        return np.stack([rng.permutation(np.resize(rng.permutation(size), count)) for size in self.sizes], axis=1)

    def sample(self, codes: Array, each: int, rng: np.random.Generator) -> Points:
        """For each of these combinations in turn, `each` points of a Sobol sequence, which fill the ranges evenly."""
        size = len(codes) * each
        unit = np.empty((size, 0))
        if self.dimensions:
            unit = sobol(2 ** math.ceil(math.log2(size)), self.dimensions, int(rng.integers(2**32)))[:size]
        return Points(codes.repeat(each, axis=0), unit)

    def swapped(self, codes: Array, share: Array | float, rng: np.random.Generator) -> Array:
        """`codes`, with one choice drawn anew in about `share` of the rows."""
        rows = np.flatnonzero(rng.random(len(codes)) < share)
        choice = rng.integers(len(self.sizes), size=len(rows))
        codes = codes.copy()
        codes[rows, choice] = rng.integers(self.sizes[choice])
        return codes
