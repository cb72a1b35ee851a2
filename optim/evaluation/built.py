"""Designs as built: sized once, and then met with other parts and other weather."""

from collections.abc import Mapping

import numpy as np

from models.base.declaration import Array, Design, Input
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import Columns, complete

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
        owner, _, field = name.partition(".")
        if not field:
            return np.asarray(self.sized.values[name][self.rows])
        values = np.array([record.effective(field) if record else np.nan for record in self._values[owner].records])
        return np.asarray(values[self.value(owner)])

    def at(self, some: Array, changes: Changes) -> Evaluation:
        """`some` numbers the design of each row of `changes`."""
        rows = self.rows[some]
        changes = {**{name: (item, values[some]) for name, (item, values) in self.changes.items()}, **changes}
        given = {name: column[rows] for name, column in self.columns.items()}
        given |= {name: values for name, (_, values) in changes.items()}
        fields = {name: values for name, values in given.items() if "." in name}
        doubted = [item for item, values in changes.values() if item.numeric]
        return run_model(
            self.study, complete(self.study, given, len(rows)) | fields, len(rows), Design(self._values, rows), doubted
        )

    def scattered(self, some: Array, draws: Array) -> Evaluation:
        """`draws` has a column for each entry of `[scatter]`, in its standard deviations or its half widths."""
        changes = {}
        for (name, spread), draw in zip(self.study.scatter.items(), draws.T, strict=True):
            middle, width = self.spread_of(name)
            values = middle[some] + width[some] * draw
            changes[name] = (spread.item, values.round() if spread.item.integer else values)
        return self.at(some, changes)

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
        middle, width = (value, 0 * value) if name in self.changes and "min" in spread.given else spread.about(value)
        return np.where(np.isnan(middle), spread.item.low, middle), np.nan_to_num(width)
