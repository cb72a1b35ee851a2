"""Handles the columns of a user's table for inputs that follow others. Such a column overrides the input's formula.

A row of a search's front has these columns too, but there they are results. Such an input must go on following when
the others in that row are changed, as in a sweep or under scatter. So a value that is just what the input would have
anyway is taken as not given.
"""

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.errors import Problems
from optim.study.arrays import Columns, complete
from optim.study.checked import Study
from optim.study.columns import header_name
from optim.wording import number, number_beside_bound

SAME_VALUE = 1e-6  # the relative difference within which a stated value is the computed one


class StatedFollowers:
    """Decides which of a table's values override an input that would otherwise follow others.

    `frame` is the whole table, and `problems` takes the warnings. Call `left_to_follow` with each part of the table.
    """

    def __init__(self, study: Study, frame: pd.DataFrame, problems: Problems) -> None:
        self._study = study
        self._problems = problems
        names = {header_name(label, study.model.quantities) for label in frame.columns}
        self._has_results = any(output.name in names for output in study.model.outputs)  # as a row of a front has
        self._warned_of: set[str] = set()

    def left_to_follow(self, columns: Columns, rows: pd.Index) -> dict[str, Array]:
        """Return `columns`, with NaN wherever an input is left to follow. `rows` has the labels of their rows."""
        study = self._study
        result = dict(columns)
        for name in study.followers:
            if name not in columns:
                continue
            # Two inputs are often given one value on purpose, such as the cold day and the warm day. So an input that
            # follows another by default keeps its stated value, unless the table is one of results.
            if name not in study.formulas and not self._has_results:
                continue

            other_columns = {other: column for other, column in columns.items() if other != name}
            if_following = complete(study, other_columns, len(rows))[name]
            is_same = np.isclose(columns[name], if_following, rtol=SAME_VALUE, atol=0)
            result[name] = np.where(is_same, np.nan, columns[name])
            if self._has_results:
                self._warn_if_stale(name, result[name], if_following, rows)
        return result

    def _warn_if_stale(self, name: str, stated: Array, if_following: Array, rows: pd.Index) -> None:
        """Warn of the first value that overrides this input. In an edited row of results, it may be a left-over."""
        overriding_rows = np.flatnonzero(~np.isnan(stated))
        if not len(overriding_rows) or name in self._warned_of:
            return
        self._warned_of.add(name)

        row = overriding_rows[0]
        source = "its formula" if name in self._study.formulas else self._study.followers[name].follows
        used = number(stated[row], digits=6)
        overridden = number_beside_bound(if_following[row], stated[row])
        self._problems.warn(
            f"row {rows[row]}, column {name}",
            f"{used} is used, though {source} gives {overridden}. To let it follow, leave the column out.",
        )
