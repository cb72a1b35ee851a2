"""Notices that a user's own model has changed between a checkpoint and its resumption.

Its code cannot tell: a function may call others, or read files, and mending a crash need not change any result. So a
checkpoint keeps some designs with their results, and the model must give those again.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.evaluation.batch import Computer
from optim.evaluation.outcome import Evaluation
from optim.study.arrays import Columns
from optim.study.checked import USUAL_COST, Study

SECONDS = 5  # of the model's cost, for the designs that are kept of one batch
FEWEST, MOST = 8, 256  # designs
SAME_RESULT = 1e-6  # the relative difference within which a result has not changed
FIRST, LAST = "first_batch", "last_batch"  # with which the names of their arrays in a checkpoint start


class KeptDesigns(NamedTuple):
    """Each has a column for each design."""

    designs: Array  # a row for each variable
    results: Array  # a row for each of `_compared`, with NaN where the model failed

    def arrays(self, name: str) -> dict[str, Array]:
        return {f"{name}.designs": self.designs, f"{name}.results": self.results}

    @staticmethod
    def read(saved: Mapping[str, Array], name: str) -> "KeptDesigns | None":
        if f"{name}.designs" not in saved:
            return None
        return KeptDesigns(saved[f"{name}.designs"], saved[f"{name}.results"])


class ResultLog:
    """Computes designs as `computer` does, and keeps some of the first batch, which is spread out, and the last."""

    def __init__(self, computer: Computer, study: Study) -> None:
        self._computer = computer
        self._study = replace(study, reliability_method="skipped")
        self._kept_of_a_batch = int(np.clip(SECONDS / (study.seconds_per_design or USUAL_COST), FEWEST, MOST))
        self._first: KeptDesigns | None = None
        self._last: KeptDesigns | None = None

    def __call__(self, study: Study, columns: Columns, size: int) -> Evaluation:
        evaluation = self._computer(study, columns, size)
        if size and columns.keys() == study.variables.keys():
            rows = np.linspace(0, size - 1, min(size, self._kept_of_a_batch)).astype(int)
            designs = np.array([columns[name][rows] for name in study.variables], dtype=float)
            self._last = KeptDesigns(designs, self._results(evaluation)[:, rows])
            self._first = self._first or self._last
        return evaluation

    def arrays(self) -> dict[str, Array]:
        """For a checkpoint."""
        if not (self._first and self._last):
            return {}
        return self._first.arrays(FIRST) | self._last.arrays(LAST)

    def restore(self, saved: Mapping[str, Array]) -> None:
        self._first = KeptDesigns.read(saved, FIRST)
        self._last = KeptDesigns.read(saved, LAST)

    def changed(self) -> list[str]:
        """The objectives and limited quantities in which the model no longer gives what was restored.

        Those in which it does not even agree with itself, as a model with random numbers would not, are left out.
        """
        if not (self._first and self._last):
            return []
        designs = np.hstack([self._first.designs, self._last.designs])
        before = np.hstack([self._first.results, self._last.results])
        now = self._computed_again(designs)
        differs = ~_agree(now, before)
        if differs.any():
            differs &= _agree(now, self._computed_again(designs))
        return [name for name, has_changed in zip(self._compared(), differs, strict=True) if has_changed]

    def _compared(self) -> list[str]:
        """The front's other outputs are computed anew at the end, so a change in them does no harm."""
        return [name for name in self._study.watched if name not in self._study.on_reliability]

    def _results(self, evaluation: Evaluation) -> Array:
        values = np.array([evaluation.values[name] for name in self._compared()], dtype=float)
        return np.where(evaluation.failed(), np.nan, values.reshape(-1, evaluation.size))

    def _computed_again(self, designs: Array) -> Array:
        study, columns = self._study, {}
        for name, values in zip(study.variables, designs, strict=True):
            columns[name] = values if study.model.input(name).numeric else values.astype(np.intp)
        return self._results(self._computer(study, columns, designs.shape[1]))


def _agree(these: Array, those: Array) -> Array:
    """For each row."""
    return np.asarray(np.isclose(these, those, rtol=SAME_RESULT, atol=0, equal_nan=True).all(axis=1))
