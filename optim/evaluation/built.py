"""Evaluates designs as built: each is sized once, and its hardware is then met with other parts and other weather.

Sweeps, scatter and the estimates of reliability all change a design in this way.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np

from models.base.batch import Design
from models.base.declaration import Array, Input
from optim.evaluation.outcome import Evaluation, run_model
from optim.study.arrays import Columns, Shifts, complete
from optim.study.checked import Spread

# By the name of an input, or of a record's field such as capacitor.voltage_v: its declaration, and its new values.
Changes = Mapping[str, tuple[Input, Array]]

ROUNDING_ROOM = 0.4999  # how far past the end of its range a whole number may be drawn, and still be rounded into it
JUST_INSIDE = 1 - 1e-9  # a factor on the farthest draws, so that rounding errors do not carry an input out of range


class BuiltDesigns:
    """Designs whose hardware is fixed, and which can be evaluated with some of their inputs changed.

    Parameters
    ----------
    sized
        The evaluation in which the hardware was sized.
    columns
        The inputs that were given for that evaluation. The others are left out, so that an input that follows another
        goes on doing so when that one is changed.
    rows
        For each design here, its row in `sized`. A row may be repeated. By default, each row is one design.
    changes
        Changes that are already made, with a value for each of the `rows`. The points of a sweep are such designs.
    """

    def __init__(
        self, sized: Evaluation, columns: Columns, rows: Array | None = None, changes: Changes | None = None
    ) -> None:
        self.study = sized.study
        self.sized = sized
        self.columns = columns
        self.rows = np.arange(sized.size) if rows is None else rows
        self.changes = changes or {}
        self._sized_values = sized.model_values()

    def value(self, name: str) -> Array:
        """Return the value of an input, or of a record's field, in each design. It is NaN for a part that is absent."""
        if name in self.changes:
            _, values = self.changes[name]
            return values
        if self.changes and name in self.study.followers:
            return self._inputs(self.rows, self.changes, shifts={})[name]

        input_name, _, field = name.partition(".")
        if not field:
            return np.asarray(self.sized.values[name][self.rows])

        records = self._sized_values[input_name].records
        value_by_option = np.array([record.effective(field) if record else np.nan for record in records])
        return np.asarray(value_by_option[self.value(input_name)])

    def evaluate_changed(self, some: Array, changes: Changes, shifts: Shifts | None = None) -> Evaluation:
        """Evaluate designs with their hardware kept and some inputs changed.

        Parameters
        ----------
        some
            For each row of the result, the number of its design. A design may be repeated.
        changes
            The new values, with one for each row of the result.
        shifts
            For inputs that follow others: functions that change the value which the input gets from those.
        """
        rows = self.rows[some]
        shifts = shifts or {}
        earlier_changes = {name: (item, values[some]) for name, (item, values) in self.changes.items()}
        changes = {**earlier_changes, **changes}

        changed_numbers = [item for item, _ in changes.values() if item.numeric]
        shifted_numbers = [self.study.followers[name] for name in shifts]
        return run_model(
            self.study,
            self._inputs(rows, changes, shifts),
            size=len(rows),
            design=Design(self._sized_values, rows),
            unchecked=[*changed_numbers, *shifted_numbers],
        )

    def evaluate_scattered(self, some: Array, draws: Array) -> Evaluation:
        """Evaluate samples of designs under the study's scatter.

        An input that follows others goes on doing so, and scatters about the value that they give it in each sample.

        Parameters
        ----------
        some
            For each sample, the number of its design.
        draws
            Shaped (samples, inputs), with a column for each entry of `[scatter]`. A draw is in standard deviations if
            its input is normal, and in half widths if it is uniform.
        """
        changes = {}
        shifts = {}
        for (name, spread), draw in zip(self.study.scatter.items(), draws.T, strict=True):
            # A spread that is a range has a min and a max of its own, so it takes no account of the input's value.
            if name in self.study.followers and not spread.is_range:
                shifts[name] = partial(_scattered_about, spread, draw)
            else:
                middle, width = self._middle_and_width(name)
                changes[name] = (spread.item, _rounded_if_whole(spread, middle[some] + width[some] * draw))
        return self.evaluate_changed(some, changes, shifts)

    def draws_in_range(self, designs: Array) -> tuple[Array, Array]:
        """Return the lowest and the highest draws that keep each input that scatters within its valid range.

        `designs` are the numbers of some designs. Both results are shaped (designs, inputs).
        """
        lowest = []
        highest = []
        for name, spread in self.study.scatter.items():
            every_middle, every_width = self._middle_and_width(name)
            middle = every_middle[designs]
            width = every_width[designs]
            room = ROUNDING_ROOM if spread.item.integer else 0.0
            with np.errstate(all="ignore"):  # a width may be 0
                lowest.append(np.where(width > 0, (spread.item.low - room - middle) / width, -np.inf))
                highest.append(np.where(width > 0, (spread.item.high + room - middle) / width, np.inf))
        return JUST_INSIDE * np.stack(lowest, axis=1), JUST_INSIDE * np.stack(highest, axis=1)

    def _middle_and_width(self, name: str) -> tuple[Array, Array]:
        """Return the middle of an input's scatter in each design, and its standard deviation or half width."""
        spread = self.study.scatter[name]
        value = self.value(name)
        if name in self.changes and spread.is_range:
            # An input that was set by hand, as in a sweep, does not wander over its range.
            middle = value
            width = 0 * value
        else:
            middle, width = spread.centre_and_width(value)

        # The field of an absent part is NaN. Any valid value will do for it.
        return np.where(np.isnan(middle), spread.item.low, middle), np.nan_to_num(width)

    def _inputs(self, rows: Array, changes: Changes, shifts: Shifts) -> dict[str, Array]:
        """Return every input of these rows of the sized designs, and the fields of their records that are changed."""
        given = {name: column[rows] for name, column in self.columns.items()}
        given |= {name: values for name, (_, values) in changes.items()}
        record_fields = {name: values for name, values in given.items() if "." in name}
        return complete(self.study, given, len(rows), shifts) | record_fields


def _scattered_about(spread: Spread, draw: Array, values: Array) -> Array:
    """Return what an input with these `values` becomes under a `draw` for each."""
    middle, width = spread.centre_and_width(values)
    return _rounded_if_whole(spread, middle + width * draw)


def _rounded_if_whole(spread: Spread, values: Array) -> Array:
    return values.round() if spread.item.integer else values
