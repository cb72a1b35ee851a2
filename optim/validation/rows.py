"""A published number beside ours."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from optim.evaluation.frames import evaluate
from optim.study.reader import StudyLike, read_study
from optim.wording import number

HEADER = ("quantity", "printed", "computed", "difference", "reason")


@dataclass(frozen=True)
class Row:
    """It agrees within `share` of the printed value, or within `margin` in its own unit if that is given."""

    quantity: str
    printed: float
    computed: float
    reason: str = ""  # shown only if the two disagree
    share: float = 0.02
    margin: float | None = None
    at_least: bool = False  # the printed value is a lower bound

    @property
    def agrees(self) -> bool:
        allowed = self.share * abs(self.printed) if self.margin is None else self.margin
        return self.printed - self.computed <= allowed and (self.at_least or self.computed - self.printed <= allowed)

    @property
    def difference(self) -> str:
        if self.margin is not None:
            return f"{self.computed - self.printed:+.{3 if 0 < self.margin < 0.05 else 1}f}"
        return f"{round(100 * (self.computed / self.printed - 1), 1) + 0:+,.1f} %"


@dataclass(frozen=True)
class Comparison:
    title: str
    rows: list[Row]
    note: str = ""

    def _reasons(self) -> list[str]:
        return list(dict.fromkeys(row.reason for row in self.rows if row.reason and not row.agrees))

    def cells(self) -> list[tuple[str, ...]]:
        """The table's text. Rows share their reasons, so these are numbered and stand below it."""
        marks = {reason: f"({i})" for i, reason in enumerate(self._reasons(), start=1)}
        return [
            (
                row.quantity,
                "≥ " * row.at_least + number(row.printed, 5),
                number(row.computed, 5 if row.margin and row.margin < 1e-3 * abs(row.printed) else 4),
                row.difference,
                "agrees" if row.agrees else marks.get(row.reason, "UNEXPLAINED"),
            )
            for row in self.rows
        ]

    def footnotes(self) -> list[str]:
        return [self.note] * bool(self.note) + [f"({i}) {text}" for i, text in enumerate(self._reasons(), start=1)]


def quietly(study: StudyLike, designs: Any) -> pd.DataFrame:
    """Published cases lie where they do, so their warnings are nothing for the user to act on."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return evaluate(study, designs)


def computed(model: str, fixed: Mapping[str, Any], columns: Mapping[str, Any] | None = None, **tables: Any) -> Any:
    """One design's results as a row or, with `columns`, many designs' as a table."""
    study = read_study({"model": model, "fixed": dict(fixed), **tables}, "validation")
    return quietly(study, columns) if columns else quietly(study, {}).iloc[0]
