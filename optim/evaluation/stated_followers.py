"""A table's columns for inputs that follow others. Such a column overrides the input's formula.

A row of a front has these columns too, but there they are results. They must not cut the formulas when that row is
swept or scattered, so a value that is just what the input would have anyway is taken as not given.
"""

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.errors import Problems
from optim.study.arrays import Columns, complete
from optim.study.checked import Study
from optim.study.columns import header_name
from optim.wording import against, number

SAME_VALUE = 1e-6  # the relative difference within which a stated value is the computed one


class StatedFollowers:
    """Give it each part of the table that `frame` holds."""

    def __init__(self, study: Study, frame: pd.DataFrame, problems: Problems) -> None:
        self._study, self._problems = study, problems
        labels = {header_name(label, study.model.quantities) for label in frame.columns}
        self._has_results = any(output.name in labels for output in study.model.outputs)
        self._warned: set[str] = set()

    def left_to_follow(self, columns: Columns, rows: pd.Index) -> dict[str, Array]:
        """`columns`, with NaN wherever an input is left to follow."""
        study, found = self._study, dict(columns)
        for name in (name for name in study.followers if name in columns):
            # Two inputs are often given one value on purpose, such as the cold day and the warm day.
            if name not in study.formulas and not self._has_results:
                continue
            others = {other: column for other, column in columns.items() if other != name}
            followed = complete(study, others, len(rows))[name]
            is_same = np.isclose(columns[name], followed, rtol=SAME_VALUE, atol=0)
            found[name] = np.where(is_same, np.nan, columns[name])
            if self._has_results:
                self._warn_if_stale(name, found[name], followed, rows)
        return found

    def _warn_if_stale(self, name: str, stated: Array, followed: Array, rows: pd.Index) -> None:
        """In a row of results that was edited, the column may be left over from before."""
        overridden = np.flatnonzero(~np.isnan(stated))
        if len(overridden) and name not in self._warned:
            self._warned.add(name)
            row = overridden[0]
            source = "its formula" if name in self._study.formulas else self._study.followers[name].follows
            self._problems.warn(
                f"row {rows[row]}, column {name}",
                f"{number(stated[row], 6)} is used, though {source} gives {against(followed[row], stated[row])}. "
                "To let it follow, leave the column out.",
            )
