"""Converts between a study's variables and the arrays on which a search works.

A search sees a code for each choice, and a unit coordinate from 0 to 1 for each range. A logarithmic range is spread
evenly in its logarithm. In a range of whole numbers, each number has a bin of its own: the range 1 to 4 is treated as
1 to 5, and the value is rounded down.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from models.base.declaration import Array
from optim.evaluation.sampling import sobol_points
from optim.search.designs import Points, row_keys
from optim.study.arrays import encode
from optim.study.checked import Range, Study

# A design is rounded to this many digits of its range before it is evaluated, so that a CSV holds it exactly.
DIGITS = 7
NARROW_BAND_DIGITS = 11  # in place of `DIGITS`, where an output must lie in a narrow band
NARROW_BAND = 1e-3  # the width of such a band, as a share of the output
# A range with more whole numbers than this is no part of an assignment, and is searched like a continuous one.
MOST_ASSIGNED_VALUES = 32


def band_widths(study: Study) -> Array:
    """Return the width of the band that each limit forms with the opposite limit on the same quantity.

    A width is a share of the larger bound's size. It includes the `leeway` on both sides, by which a design may miss a
    target. It is infinite for a limit that has no opposite, and 0 where both bounds are 0.
    """
    widths = np.full(len(study.limits), np.inf)
    for index, limit in enumerate(study.limits):
        for other in study.limits:
            if other.name == limit.name and other.side != limit.side:
                size = max(abs(limit.bound), abs(other.bound)) or math.inf
                widths[index] = (abs(other.bound - limit.bound) + 2 * limit.leeway) / size
    return widths


class Space:
    """The design space of a study, which converts between `Points` and the values of its variables.

    Attributes
    ----------
    choices
        By the name of each choice, its options as the model's arrays hold them.
    ranges
        By the name of each range, its ends.
    option_counts
        The number of options of each choice. A study with no choices is given one with a single option, which spares
        every part of the search a special case.
    continuous, whole
        Masks of the ranges that are continuous, and of those that take whole numbers. A range whose ends are equal is
        in neither.
    in_assignment
        A mask of the ranges that have so few whole numbers that they are part of an assignment.
    design_count
        The number of different designs, which is infinite if any range is continuous.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        variables = study.variables.items()

        self._options = {name: variable for name, variable in variables if isinstance(variable, tuple)}
        self.choices = {name: encode(study, name, options) for name, options in self._options.items()}
        self.option_counts = np.array([len(options) for options in self.choices.values()] or [1])
        self.combination_count = math.prod(self.option_counts.tolist())

        self.ranges = {name: variable for name, variable in variables if isinstance(variable, Range)}
        self.range_count = len(self.ranges)
        widths = np.array([ends.max - ends.min for ends in self.ranges.values()])
        self._is_integer = np.array([study.model.input(name).integer for name in self.ranges], dtype=bool)
        self.continuous = ~self._is_integer & (widths > 0)
        self.whole = self._is_integer & (widths > 0)
        self.in_assignment = self.whole & (widths < MOST_ASSIGNED_VALUES)

        has_narrow_band = (band_widths(study) < NARROW_BAND).any()
        self._digits = NARROW_BAND_DIGITS if has_narrow_band else DIGITS

        self._value_counts = [
            int(width) + 1 if is_integer else 1 for width, is_integer in zip(widths, self._is_integer, strict=True)
        ]
        discrete_count = self.combination_count * math.prod(self._value_counts)
        self.design_count = math.inf if self.continuous.any() else discrete_count

    def columns(self, points: Points) -> dict[str, Array]:
        """Return the values of the variables by name, as `optim.evaluation.batch.compute` takes them."""
        chosen = {name: options[points.codes[:, index]] for index, (name, options) in enumerate(self.choices.items())}
        return chosen | self._range_values(points.unit)

    def _range_values(self, unit: Array) -> dict[str, Array]:
        """Return the rounded values of the ranges at these unit coordinates, by name."""
        columns = {}
        for index, (name, ends) in enumerate(self.ranges.items()):
            position = unit[:, index]
            low = ends.min
            high = ends.max + self._is_integer[index]  # the last whole number needs a bin too
            value = low * (high / low) ** position if ends.log else low + (high - low) * position

            if self._is_integer[index]:
                value = np.floor(value)
            elif high > low:
                # A logarithmic range needs its digits at its low end too, where its values lie closest together.
                finest_scale = min(low, high - low) if ends.log else high - low
                decimals = self._digits - 1 - math.floor(math.log10(finest_scale))
                value = value.round(decimals)

            # Rounding must neither leave the range nor miss its ends.
            value[(position <= 0) | (value < ends.min)] = ends.min
            value[(position >= 1) | (value > ends.max)] = ends.max
            columns[name] = value + 0.0  # turns a negative zero into a plain one
        return columns

    def _unit_coordinates(self, columns: Mapping[str, Array], count: int) -> Array:
        """Return the unit coordinates of `count` designs' values. A whole number lies in the middle of its bin."""
        unit = np.zeros((count, self.range_count))
        for index, (name, ends) in enumerate(self.ranges.items()):
            value = columns[name] + 0.5 * self._is_integer[index]
            high = ends.max + self._is_integer[index]
            if high > ends.min and ends.log:
                unit[:, index] = np.log(value / ends.min) / np.log(high / ends.min)
            elif high > ends.min:
                unit[:, index] = (value - ends.min) / (high - ends.min)
        return unit

    def snapped(self, unit: Array) -> Array:
        """Return the unit coordinates at which these designs lie once their values have been rounded."""
        return self._unit_coordinates(self._range_values(unit), len(unit))

    def step_whole_numbers(self, unit: Array, steps: Array | int) -> Array:
        """Return `unit`, snapped, with `steps` added to each whole number as far as its range allows.

        `steps` is one number for all ranges, or one for each. Continuous ranges stay where they are.
        """
        columns = self._range_values(unit)
        steps = np.broadcast_to(steps, unit.shape)
        for index, (name, ends) in enumerate(self.ranges.items()):
            if self.whole[index]:
                columns[name] = np.clip(columns[name] + steps[:, index], ends.min, ends.max)
        return self._unit_coordinates(columns, len(unit))

    def assignment_keys(self, points: Points) -> Array:
        """Return a key for each design, which is the same for designs of the same assignment."""
        columns = self._range_values(points.unit).values()
        whole_numbers = [
            column.astype(np.int64)
            for column, is_assigned in zip(columns, self.in_assignment, strict=True)
            if is_assigned
        ]
        return row_keys(np.column_stack([points.codes, *whole_numbers]))

    def from_vectors(self, vectors: Array) -> Points:
        """Return the designs that pymoo's `X` stands for.

        `vectors` has a column from 0 to 1 for each variable, in the study's order. The options of a choice divide its
        column into equal bins.
        """
        columns = dict(zip(self._study.variables, np.clip(vectors, 0, 1).T, strict=True))
        codes = np.zeros((len(vectors), len(self.option_counts)), dtype=np.intp)
        for index, name in enumerate(self.choices):
            option_count = self.option_counts[index]
            codes[:, index] = np.minimum(columns[name] * option_count, option_count - 1)
        unit_by_range = np.array([columns[name] for name in self.ranges]).reshape(self.range_count, len(vectors))
        return Points(codes, unit_by_range.T)

    def from_table(self, table: Any) -> Points:
        """Return the designs of a DataFrame, brought within the ranges.

        An option that the study lacks becomes the first option of its choice.
        """
        codes = np.zeros((len(table), len(self.option_counts)), dtype=np.intp)
        for index, (name, options) in enumerate(self._options.items()):
            code_of = {option: code for code, option in enumerate(options)}
            codes[:, index] = [code_of.get(value, 0) for value in table[name]]
        columns = {
            name: np.asarray(table[name], dtype=float).clip(ends.min, ends.max) for name, ends in self.ranges.items()
        }
        return Points(codes, self._unit_coordinates(columns, len(table)))

    def from_serial_numbers(self, numbers: Array) -> Points:
        """Return designs by their numbers, from 0 up to `design_count`, in a study with no continuous range."""
        grid_shape = [*self.option_counts, *self._value_counts]
        grid_indices = np.stack(np.unravel_index(numbers, grid_shape), axis=1)
        codes, offsets = np.hsplit(grid_indices, [len(self.option_counts)])
        columns = {name: ends.min + offsets[:, index] for index, (name, ends) in enumerate(self.ranges.items())}
        return Points(codes, self._unit_coordinates(columns, len(numbers)))

    def every_option(self) -> tuple[Array, Array]:
        """Return two arrays that list every option of each choice in turn: the index of its choice, and its code."""
        choices = np.repeat(np.arange(len(self.option_counts)), self.option_counts)
        codes = np.concatenate([np.arange(count) for count in self.option_counts])
        return choices, codes

    def used_choices(self, codes: Array) -> Array:
        """Return a mask, shaped like `codes`, of the choices that each design uses.

        An input may be used only when another has a certain option. A design in which a part is not fitted says
        nothing about that part's material.
        """
        is_used = np.ones(codes.shape, dtype=bool)
        names = list(self.choices)
        for index, name in enumerate(names):
            cases = self._study.model.input(name).used_when
            is_used[:, index] = not cases
            for other, option in cases:
                if other in self.choices:
                    is_that_option = np.array(self._options[other]) == option
                    is_used[:, index] |= is_that_option[codes[:, names.index(other)]]
                else:
                    is_used[:, index] |= self._study.fixed.get(other) == option
        # Every choice may depend on other inputs. A design that uses none at all must still be able to be a leader.
        is_used[~is_used.any(axis=1)] = True
        return is_used

    def sample_combinations(self, count: int, rng: np.random.Generator) -> Array:
        """Return the codes of every combination, or of `count` of them in which each option appears equally often."""
        if self.combination_count <= count:
            return np.stack(np.unravel_index(np.arange(self.combination_count), self.option_counts), axis=1)
        columns = []
        for option_count in self.option_counts:
            repeated_options = np.resize(rng.permutation(option_count), count)
            columns.append(rng.permutation(repeated_options))
        return np.stack(columns, axis=1)

    def sample_ranges(self, codes: Array, per_combination: int, rng: np.random.Generator) -> Points:
        """Return `per_combination` designs for each row of `codes` in turn.

        Their ranges come from a Sobol sequence, which fills the unit cube evenly.
        """
        count = len(codes) * per_combination
        unit = np.empty((count, 0))
        if self.range_count:
            power_of_two = 2 ** math.ceil(math.log2(count))
            seed = int(rng.integers(2**32))
            unit = sobol_points(power_of_two, self.range_count, seed)[:count]
        return Points(codes.repeat(per_combination, axis=0), unit)

    def redraw_one_choice(self, codes: Array, probability: Array | float, rng: np.random.Generator) -> Array:
        """Return a copy of `codes` in which each row has, with this `probability`, one of its choices drawn anew."""
        rows = np.flatnonzero(rng.random(len(codes)) < probability)
        choices = rng.integers(len(self.option_counts), size=len(rows))
        codes = codes.copy()
        codes[rows, choices] = rng.integers(self.option_counts[choices])
        return codes
