"""A published number beside ours, a table of such rows, and the evaluation of a published case."""

import warnings
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.inspection import detail_curves
from optim.evaluation.frames import evaluate
from optim.study.checked import Study
from optim.study.reader import StudyLike, read_study
from optim.wording import number

HEADER = ("quantity", "printed", "computed", "difference", "reason")
# A row with a tight margin is shown with more digits, so that its difference can be seen.
TIGHT_MARGIN = 0.05  # in the row's unit
TIGHT_SHARE = 1e-3  # of the printed value


@dataclass(frozen=True)
class Row:
    """One published number beside ours."""

    quantity: str
    printed: float
    computed: float
    _: KW_ONLY
    reason: str = ""  # why the two differ, which is shown only if they do
    share: float = 0.02  # they agree within this share of the printed value
    margin: float | None = None  # or, if this is given, within this much in their own unit
    at_least: bool = False  # the printed value is a lower bound

    @property
    def agrees(self) -> bool:
        """Whether our value is within the tolerance."""
        allowed = self.share * abs(self.printed) if self.margin is None else self.margin
        is_high_enough = self.printed - self.computed <= allowed
        is_low_enough = self.at_least or self.computed - self.printed <= allowed
        return is_high_enough and is_low_enough

    @property
    def difference(self) -> str:
        """Ours less the printed value: in the row's unit if it has a margin, and otherwise in percent."""
        if self.margin is not None:
            decimals = 3 if 0 < self.margin < TIGHT_MARGIN else 1
            return f"{self.computed - self.printed:+.{decimals}f}"
        percent = round(100 * (self.computed / self.printed - 1), 1)
        return f"{percent + 0:+,.1f} %"  # adding 0 turns -0.0 into 0.0

    def cells(self, verdict: str) -> tuple[str, ...]:
        """Return the row's text under `HEADER`. `verdict` is what stands in the last column."""
        bound = "≥ " if self.at_least else ""
        is_tight = bool(self.margin and self.margin < TIGHT_SHARE * abs(self.printed))
        computed = number(self.computed, 5 if is_tight else 4)
        return self.quantity, bound + number(self.printed, 5), computed, self.difference, verdict


@dataclass(frozen=True)
class Comparison:
    """One table of published numbers beside ours."""

    title: str
    rows: list[Row]
    note: str = ""  # stands below the table

    def _reasons(self) -> list[str]:
        """Return each reason of the rows that disagree, once."""
        return list(dict.fromkeys(row.reason for row in self.rows if row.reason and not row.agrees))

    def cells(self) -> list[tuple[str, ...]]:
        """Return the table's text. Rows share their reasons, so these are numbered and stand below it."""
        marks = {reason: f"({index})" for index, reason in enumerate(self._reasons(), start=1)}
        return [row.cells("agrees" if row.agrees else marks.get(row.reason, "UNEXPLAINED")) for row in self.rows]

    def footnotes(self) -> list[str]:
        """Return the paragraphs below the table: its note, and then the numbered reasons."""
        reasons = [f"({index}) {text}" for index, text in enumerate(self._reasons(), start=1)]
        return [self.note, *reasons] if self.note else reasons


def evaluate_quietly(study: StudyLike, designs: Any) -> pd.DataFrame:
    """Evaluate designs without their warnings, since nobody can change a published case to mend those."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return evaluate(study, designs)


def evaluate_case(model: str, fixed: Mapping[str, Any], columns: Mapping[str, Any] | None = None, **tables: Any) -> Any:
    """Evaluate a model with these `fixed` inputs, and any further `tables` of a study.

    The result is one design's row. With `columns`, which give some inputs a value for each design, it is a table.
    """
    study = read_study({"model": model, "fixed": dict(fixed), **tables}, "validation")
    return evaluate_quietly(study, columns) if columns else evaluate_quietly(study, {}).iloc[0]


def curves_of(study: Study) -> dict[str, Array]:
    """Return what `optim simulate` gives for a study without variables, by the name of each curve."""
    return {curve.name: curve.values for curve in detail_curves(study, {})}


def rms(errors: Array) -> float:
    """Return the root of the mean square."""
    return float(np.sqrt(np.mean(errors**2)))


def celsius(fahrenheit: Array) -> Array:
    """Convert temperatures from °F, in which NASA printed them."""
    return np.asarray((fahrenheit - 32) / 1.8)
