"""Handles the columns of a user's table that name outputs.

The model computes those anew. Someone who has typed a value there may think that it is heeded, so a warning says where
the stated and the computed values differ.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array, Output
from optim.errors import InputError, Problems, quoted
from optim.study.checked import Study
from optim.study.columns import header_name
from optim.study.values import read_number
from optim.wording import listed, number, number_beside_bound

RELATIVE_TOLERANCE = 1e-3  # the difference that a value rounded to four digits may have
ABSOLUTE_TOLERANCE = 1e-9  # the difference that a value near 0 may have
MOST_NAMED = 3  # further columns in the message


class Difference(NamedTuple):
    """A cell whose stated output is not what the model computes."""

    row: Any  # its label in the table's index
    stated: Any  # the cell as it was given, which may be text
    computed: float
    unit: str  # of the output


class StatedOutputs:
    """Compares the outputs that a table states with those that are computed.

    `frame` is the whole table. Call `compare` with each part of it, and then `warn` once.
    """

    def __init__(self, study: Study, frame: pd.DataFrame) -> None:
        outputs = {output.name: output for output in study.model.outputs}
        names = [header_name(label, study.model.quantities) for label in frame.columns]
        self._output_by_position = {position: outputs[name] for position, name in enumerate(names) if name in outputs}
        self._first_differences: dict[str, Difference] = {}  # by the output's name

    def compare(self, given: pd.DataFrame, results: Mapping[str, Any]) -> None:
        """Note the first cell of each output in `given` that differs from `results`. One that they lack is skipped."""
        for position, output in self._output_by_position.items():
            if output.name in self._first_differences or output.name not in results:
                continue
            cells = given.iloc[:, position]
            computed = np.asarray(results[output.name], dtype=float)
            row = _first_differing_row(cells, computed, output)
            if row is not None:
                self._first_differences[output.name] = Difference(
                    row=given.index[row], stated=cells.iloc[row], computed=computed[row], unit=output.unit
                )

    def warn(self, problems: Problems) -> None:
        """Give one warning, which quotes the first difference and names the other outputs that have one."""
        if not self._first_differences:
            return
        name, *other_names = self._first_differences
        first = self._first_differences[name]

        stated_number = _number_or_none(first.stated, first.unit, name)
        if stated_number is None:
            values = f"{number(first.computed)}, not {quoted(first.stated)}"
        else:
            values = f"{number_beside_bound(first.computed, stated_number)}, not {number(stated_number, digits=6)}"
        message = f"is an output, so it is computed anew: it is {values}."

        if other_names:
            named = other_names[:MOST_NAMED]
            if len(other_names) > MOST_NAMED:
                named.append(f"{len(other_names) - MOST_NAMED} more")
            message += f" Likewise {listed(named)}."
        problems.warn(f"row {first.row}, column {name}", f"{message} To ask for an output, search with a limit on it.")


def _first_differing_row(cells: pd.Series, computed: Array, output: Output) -> int | None:
    """Return the position of the first cell that is not empty, and that no way of reading makes the computed value."""
    # Most cells are plain numbers that agree. Only the others are read one by one, with their units and commas.
    plain_numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    may_differ = ~_agrees(plain_numbers, computed, output) & cells.notna().to_numpy()

    for row in np.flatnonzero(may_differ):
        text = str(cells.iloc[row]).strip()
        readings = (_number_or_none(spelling, output.unit, output.name) for spelling in _spellings(text))
        if text and not any(value is not None and _agrees(value, computed[row], output) for value in readings):
            return int(row)
    return None


def _spellings(text: str) -> list[str]:
    """Return the ways to write a number without its commas.

    Only the columns of inputs have had their decimal mark settled, so a comma may be of either kind here.

    >>> _spellings("1,250")
    ['1250', '1.250']
    """
    if "," not in text:
        return [text]
    if_comma_groups_thousands = text.replace(",", "")
    if_comma_is_decimal_mark = text.replace(".", "").replace(",", ".")
    return [if_comma_groups_thousands, if_comma_is_decimal_mark]


def _agrees(stated: Any, computed: Any, output: Output) -> Any:
    """Return whether stated values are the computed ones, allowing for rounding unless the output is a whole number."""
    return np.isclose(stated, computed, rtol=0 if output.integer else RELATIVE_TOLERANCE, atol=ABSOLUTE_TOLERANCE)


def _number_or_none(cell: Any, unit: str, name: str) -> float | None:
    try:
        return read_number(cell, unit, name)
    except InputError:
        return None
