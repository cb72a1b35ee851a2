"""A table's columns that name outputs. The model computes those anew, and the user is told where they differ."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array, Output
from optim.errors import InputError, Problems, quoted
from optim.study.checked import Study
from optim.study.columns import header_name
from optim.study.values import read_number
from optim.wording import against, listed, number

ROUNDING = 1e-3  # the relative difference that a value with four digits may have
NOISE = 1e-9  # the absolute difference that a value near 0 may have
MOST_NAMED = 3  # further columns in the message


class Difference(NamedTuple):
    row: Any
    stated: Any
    computed: float
    unit: str


class StatedOutputs:
    """Give it each part of the table with its results, and then have it `warn`."""

    def __init__(self, study: Study, frame: pd.DataFrame) -> None:
        outputs = {item.name: item for item in study.model.outputs}
        names = (header_name(label, study.model.quantities) for label in frame.columns)
        self._outputs = {position: outputs[name] for position, name in enumerate(names) if name in outputs}
        self._first: dict[str, Difference] = {}  # for each output

    def compare(self, given: pd.DataFrame, results: Mapping[str, Any]) -> None:
        """An output that `results` lacks is passed over."""
        for position, output in self._outputs.items():
            if output.name in self._first or output.name not in results:
                continue
            cells, computed = given.iloc[:, position], np.asarray(results[output.name], dtype=float)
            if (row := _first_difference(cells, computed, output)) is not None:
                self._first[output.name] = Difference(given.index[row], cells.iloc[row], computed[row], output.unit)

    def warn(self, problems: Problems) -> None:
        if not self._first:
            return
        (name, (row, stated, computed, unit)), *others = self._first.items()
        value = _number(stated, unit, name)
        if value is None:
            values = f"{number(computed)}, not {quoted(stated)}"
        else:
            values = f"{against(computed, value)}, not {number(value, 6)}"
        message = f"is an output, so it is computed anew: it is {values}."
        if others:
            names = [other for other, _ in others[:MOST_NAMED]]
            names += [f"{len(others) - MOST_NAMED} more"] * (len(others) > MOST_NAMED)
            message += f" Likewise {listed(names)}."
        problems.warn(f"row {row}, column {name}", f"{message} To ask for an output, search with a limit on it.")


def _first_difference(cells: pd.Series, computed: Array, output: Output) -> int | None:
    """The position of the first cell that is not empty, and that no way of reading makes the computed value."""

    def agrees(stated: Any, result: Any) -> Any:
        return np.isclose(stated, result, rtol=0 if output.integer else ROUNDING, atol=NOISE)

    plain_numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    for row in np.flatnonzero(~agrees(plain_numbers, computed) & cells.notna().to_numpy()):
        text = str(cells.iloc[row]).strip()
        # Only the columns of inputs have had their decimal mark settled, so a comma may be of either kind here.
        spellings = (text.replace(",", ""), text.replace(".", "").replace(",", ".")) if "," in text else (text,)
        readings = (_number(spelling, output.unit, output.name) for spelling in spellings)
        if text and not any(value is not None and agrees(value, computed[row]) for value in readings):
            return int(row)
    return None


def _number(cell: Any, unit: str, name: str) -> float | None:
    try:
        return read_number(cell, unit, name)
    except InputError:
        return None
