"""Designs as built: sized once, and then met with other parts and other weather."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from models.base.declaration import Array, Design, Input
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import Columns, Shifts, complete
from optim.study.checked import Spread

Changes = Mapping[str, tuple[Input, Array]]  # by name: an input or a record's field, and its values


class Built:
    """`columns` are what was given of the `sized` designs, so that an input that follows another goes on doing so."""

    def __init__(
        self, sized: Evaluation, columns: Columns, rows: Array | None = None, changes: Changes | None = None
    ) -> None:
        """With `rows`, it stands for those designs, each with its `changes` already made."""
        self.study, self.sized, self.columns, self.changes = sized.study, sized, columns, changes or {}
        self.rows, self._values = np.arange(sized.size) if rows is None else rows, sized.with_outputs()

    def value(self, name: str) -> Array:
        """Of an input or a record's field, in each design. NaN where there is no such part."""
        if name in self.changes:
            return self.changes[name][1]
        if self.changes and name in self.study.followers:
            return self._inputs(self.rows, self.changes, {})[name]
        owner, _, field = name.partition(".")
        if not field:
            return np.asarray(self.sized.values[name][self.rows])
        values = np.array([record.effective(field) if record else np.nan for record in self._values[owner].records])
        return np.asarray(values[self.value(owner)])

    def at(self, some: Array, changes: Changes, shifts: Shifts | None = None) -> Evaluation:
        """Row i of `changes` is made to the design whose index is `some[i]`. `shifts` are for inputs that follow."""
        rows, shifts = self.rows[some], shifts or {}
        changes = {**{name: (item, values[some]) for name, (item, values) in self.changes.items()}, **changes}
        doubted = [item for item, _ in changes.values() if item.numeric]
        doubted += [self.study.followers[name] for name in shifts]
        inputs = self._inputs(rows, changes, shifts)
        return run_model(self.study, inputs, len(rows), Design(self._values, rows), doubted)

    def _inputs(self, rows: Array, changes: Changes, shifts: Shifts) -> dict[str, Array]:
        """Every input of these sized designs, and the fields of their records that are changed."""
        given = {name: column[rows] for name, column in self.columns.items()}
        given |= {name: values for name, (_, values) in changes.items()}
        fields = {name: values for name, values in given.items() if "." in name}
        return complete(self.study, given, len(rows), shifts) | fields

    def scattered(self, some: Array, draws: Array) -> Evaluation:
        """`draws` has a column for each entry of `[scatter]`, in its standard deviations or its half widths.

        An input that follows others goes on doing so, and scatters about the value that they give it in each sample.
        """
        changes, shifts = {}, {}
        for (name, spread), draw in zip(self.study.scatter.items(), draws.T, strict=True):
            if name in self.study.followers and not spread.is_range:
                shifts[name] = partial(_drawn, spread, draw)
            else:
                middle, width = self.spread_of(name)
                changes[name] = (spread.item, _rounded(spread, middle[some] + width[some] * draw))
        return self.at(some, changes, shifts)

    def draws_in_range(self, some: Array) -> tuple[Array, Array]:
        """The lowest and highest draws that keep each input that scatters within its range, as (designs, inputs)."""
        lows, highs = [], []
        for name, spread in self.study.scatter.items():
            middle, width = (part[some] for part in self.spread_of(name))
            rounding = 0.4999 if spread.item.integer else 0.0
            with np.errstate(all="ignore"):
                lows.append(np.where(width > 0, (spread.item.low - rounding - middle) / width, -np.inf))
                highs.append(np.where(width > 0, (spread.item.high + rounding - middle) / width, np.inf))
        inside = 1 - 1e-9  # so that rounding does not carry a draw out of range
        return inside * np.stack(lows, axis=1), inside * np.stack(highs, axis=1)

    def spread_of(self, name: str) -> tuple[Array, Array]:
        """An input that was set by hand does not wander over a range. A part that is absent has any valid value."""
        spread, value = self.study.scatter[name], self.value(name)
        middle, width = (value, 0 * value) if name in self.changes and spread.is_range else spread.about(value)
        return np.where(np.isnan(middle), spread.item.low, middle), np.nan_to_num(width)


def _drawn(spread: Spread, draw: Array, values: Array) -> Array:
    middle, width = spread.about(values)
    return _rounded(spread, middle + width * draw)


def _rounded(spread: Spread, values: Array) -> Array:
    return values.round() if spread.item.integer else values
