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
            stated = _numbers(cells, output)
            rounding = 0 if output.integer else ROUNDING
            differs = ~np.isnan(stated) & ~np.isclose(stated, computed, rtol=rounding, atol=NOISE)
            if differs.any():
                row = int(differs.argmax())
                shown = stated[row] if np.isfinite(stated[row]) else cells.iloc[row]
                self._first[output.name] = Difference(given.index[row], shown, computed[row])

    def warn(self, problems: Problems) -> None:
        if not self._first:
            return
        (name, (row, stated, computed)), *others = self._first.items()
        if isinstance(stated, float):
            values = f"{against(computed, stated)}, not {number(stated, 6)}"
        else:
            values = f"{number(computed)}, not {quoted(stated)}"
        message = f"is an output, so it is computed anew: it is {values}."
        if others:
            names = [other for other, _ in others[:MOST_NAMED]]
            names += [f"{len(others) - MOST_NAMED} more"] * (len(others) > MOST_NAMED)
            message += f" Likewise {listed(names)}."
        problems.warn(f"row {row}, column {name}", f"{message} To ask for an output, search with a limit on it.")


def _numbers(cells: pd.Series, output: Output) -> Array:
    """NaN for an empty cell, and infinity for one that is no number, which so differs from any result."""
    numbers: Array = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan, copy=True)
    for row in np.flatnonzero(np.isnan(numbers) & cells.notna().to_numpy()):
        cell = cells.iloc[row]
        if str(cell).strip():
            try:
                numbers[row] = read_number(cell, output.unit, output.name)
            except InputError:
                numbers[row] = np.inf
                break  # one difference is enough
    return numbers
