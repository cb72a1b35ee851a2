"""Notices that a user's own model has changed between a checkpoint and its resumption.

Comparing its code would not tell: a function may call others, or read files, and mending a crash need not change any
result. So a checkpoint keeps some designs with their results, and the model must give those again.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.evaluation.batch import Computer
from optim.evaluation.outcome import Evaluation
from optim.study.arrays import Columns
from optim.study.checked import USUAL_SECONDS_PER_DESIGN, Study

# Of one batch, as many designs are kept as the model computes in this time, but from `FEWEST_KEPT` to `MOST_KEPT`.
KEPT_SECONDS = 5
FEWEST_KEPT = 8
MOST_KEPT = 256

SAME_RESULT = 1e-6  # the relative difference within which a result has not changed

# In a checkpoint, the names of each batch's arrays start with these.
FIRST_BATCH = "first_batch"
LAST_BATCH = "last_batch"


class KeptDesigns(NamedTuple):
    """Some designs of one batch, with what the model gave for them."""

    designs: Array  # (variables, designs)
    results: Array  # (compared quantities, designs), with NaN where the model failed

    def arrays(self, prefix: str) -> dict[str, Array]:
        """Return the arrays for a checkpoint, by names that start with `prefix`."""
        return {f"{prefix}.designs": self.designs, f"{prefix}.results": self.results}

    @staticmethod
    def read(saved: Mapping[str, Array], prefix: str) -> "KeptDesigns | None":
        """Return the designs that a checkpoint has under `prefix`, or None if it has none."""
        if f"{prefix}.designs" not in saved:
            return None
        return KeptDesigns(designs=saved[f"{prefix}.designs"], results=saved[f"{prefix}.results"])


class ResultLog:
    """A `Computer` that passes each batch on to another, and keeps some designs with their results.

    It keeps some of the first batch, whose designs are spread over the whole space, and some of the latest.
    """

    def __init__(self, computer: Computer, study: Study) -> None:
        self._computer = computer
        self._study = replace(study, reliability_method="skipped")

        # The front's other outputs are computed anew at the end, so a change in them does no harm.
        self._compared_names = [name for name in study.judged_quantities if name not in study.reliability_quantities]
        affordable = KEPT_SECONDS / (study.seconds_per_design or USUAL_SECONDS_PER_DESIGN)
        self._kept_per_batch = int(np.clip(affordable, FEWEST_KEPT, MOST_KEPT))

        self._first: KeptDesigns | None = None
        self._last: KeptDesigns | None = None

    def __call__(self, study: Study, columns: Columns, size: int) -> Evaluation:
        """Evaluate a batch. If it gives just the study's variables, as a search's does, keep some of its designs."""
        evaluation = self._computer(study, columns, size)
        if size and columns.keys() == study.variables.keys():
            rows = np.linspace(0, size - 1, min(size, self._kept_per_batch)).astype(int)
            designs = np.array([columns[name][rows] for name in study.variables], dtype=float)
            self._last = KeptDesigns(designs=designs, results=self._compared_results(evaluation)[:, rows])
            self._first = self._first or self._last
        return evaluation

    def arrays(self) -> dict[str, Array]:
        """Return the kept designs as arrays for a checkpoint."""
        if not (self._first and self._last):
            return {}
        return self._first.arrays(FIRST_BATCH) | self._last.arrays(LAST_BATCH)

    def restore(self, saved: Mapping[str, Array]) -> None:
        """Take the kept designs from the arrays of a checkpoint."""
        self._first = KeptDesigns.read(saved, FIRST_BATCH)
        self._last = KeptDesigns.read(saved, LAST_BATCH)

    def changed_quantities(self) -> list[str]:
        """Return the objectives and limited quantities in which the model no longer gives what was restored.

        Those in which it does not even agree with itself, as a model with random numbers would not, are left out.
        """
        if not (self._first and self._last):
            return []
        designs = np.hstack([self._first.designs, self._last.designs])
        saved_results = np.hstack([self._first.results, self._last.results])

        results = self._compute_again(designs)
        has_changed = ~_rows_agree(results, saved_results)
        if has_changed.any():
            is_repeatable = _rows_agree(results, self._compute_again(designs))
            has_changed &= is_repeatable
        return [name for name, changed in zip(self._compared_names, has_changed, strict=True) if changed]

    def _compared_results(self, evaluation: Evaluation) -> Array:
        """Return the quantities that are compared, shaped (quantities, designs), with NaN where the model failed."""
        values = np.array([evaluation.values[name] for name in self._compared_names], dtype=float)
        return np.where(evaluation.unsolved(), np.nan, values.reshape(-1, evaluation.size))

    def _compute_again(self, designs: Array) -> Array:
        """Return the model's present results for designs that are shaped (variables, designs)."""
        study = self._study
        columns = {}
        for name, values in zip(study.variables, designs, strict=True):
            # An option's code was kept as a float, like all else.
            columns[name] = values if study.model.input(name).numeric else values.astype(np.intp)
        return self._compared_results(self._computer(study, columns, designs.shape[1]))


def _rows_agree(these: Array, those: Array) -> Array:
    """Return for each row whether the two arrays are the same all along it."""
    return np.asarray(np.isclose(these, those, rtol=SAME_RESULT, atol=0, equal_nan=True).all(axis=1))
