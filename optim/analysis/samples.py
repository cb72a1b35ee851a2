"""Draws and evaluates the samples of one design's scatter, a part at a time, so that memory stays bounded."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from models.base.declaration import Array
from optim.analysis.sweeping import Progress
from optim.evaluation.built import Built
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import Evaluation
from optim.evaluation.sampling import sobol_parts
from optim.study.checked import USUAL_COST, Study

SMALLEST_PART, LARGEST_PART = 8, 2**15  # samples in one call of the model
PART_SECONDS = 1.0  # of the model's declared cost, so that progress can be shown
REPEATS = 32  # samples that are evaluated again, a hair's breadth away
NUDGE = 1e-6  # that breadth, as a share of each draw
SOME_NOISE, MOSTLY_NOISE = 0.05, 0.5  # shares of an output's variance
ROUNDING = 1e-10  # a spread of a smaller share of the output's size is rounding
NEGLIGIBLE = 1e-9  # and so is a smaller one in the everyday units of a model


def followed_names(study: Study) -> list[str]:
    """The quantities whose spread is of interest: the outputs, and the inputs that are results as built."""
    names = [output.name for output in study.model.outputs if output.name not in study.on_reliability]
    return names + [item.name for item in study.model.inputs if item.sizes or item.name in study.formulas]


class Samples:
    """`count` samples in two independent halves. The first `pairs` of each half serve Sobol's indices too.

    A column that never changes is kept as one value. An output is NaN in a sample on which the model fails.
    """

    def __init__(self, built: Built, count: int, pairs: int, seed: int, progress: Progress) -> None:
        self.count, self.pairs = count, pairs
        self.unsolved = 0
        self.broken = Counter[str]()  # by the limited quantity or the failure: the samples that it rules out
        self._built, self._progress = built, progress
        self._study = study = replace(built.study, limits=built.study.physical_limits)
        self._names = followed_names(study)
        self._columns: dict[str, Array] = {}
        self._dtypes: dict[str, object] = {}
        self._done, self._in_all = 0, count + pairs * len(study.scatter)
        self._mixed = np.empty((len(self._names), len(study.scatter), pairs))
        self._draw_all(seed)

    def column(self, name: str) -> Array:
        return np.broadcast_to(self._columns[name], self.count)

    def table(self) -> pd.DataFrame:
        """Every input and output of every sample, with its verdicts."""
        columns = {name: pd.Series(self.column(name), dtype=self._dtypes.get(name)) for name in self._columns}
        return pd.DataFrame(columns)

    def for_indices(self, name: str, input_number: int) -> tuple[Array, Array, Array]:
        """What `sobol.indices` takes."""
        values, half = self.column(name), self.count // 2
        first, second = (values[start : start + self.pairs].astype(float) for start in (0, half))
        return first, second, self._mixed[self._names.index(name), input_number]

    def varies(self, name: str) -> bool:
        """Whether the scatter moves a quantity. Rounding does not count, nor does a spread that is mostly noise."""
        spread = self.spread(name)
        if spread > NEGLIGIBLE:
            return self.noise_share(name) < MOSTLY_NOISE
        # A user's model may have a quantity that really is as small, such as a capacitance in farads.
        return spread > 0 and self._study.own is not None and self.noise_share(name) < SOME_NOISE

    def spread(self, name: str) -> float:
        """From the lowest value to the highest; or 0, if that is within the rounding of their size."""
        values = self._columns[name].astype(float)
        solved = values[np.isfinite(values)]
        if not len(solved) or np.ptp(solved) <= ROUNDING * np.abs(solved).max():
            return 0.0
        return float(np.ptp(solved))

    def noise_share(self, name: str) -> float:
        """The share of a quantity's variance that is there even between samples that are all but the same."""
        if not self.spread(name):
            return 0.0
        values, repeated = self.column(name), self._repeated[self._names.index(name)]
        moves = np.nan_to_num(repeated - values[: len(repeated)])
        return min(float(np.mean(moves**2) / 2 / np.nanvar(values)), 1.0)

    def _draw_all(self, seed: int) -> None:
        normal, half = self._study.scatter_is_normal, self.count // 2
        cost = self._study.seconds_with(self._study.scatter) or USUAL_COST
        size = int(np.clip(2 ** math.floor(math.log2(PART_SECONDS / cost)), SMALLEST_PART, LARGEST_PART))
        size = min(size, half)
        for start, points in zip(range(0, half, size), sobol_parts(half, size, 2 * len(normal), seed), strict=True):
            first, second = (np.where(normal, ndtri(each), 2 * each - 1) for each in np.hsplit(points, 2))
            self._keep(start, first)
            self._keep(half + start, second)
            if start == 0:
                self._repeated = self._followed(first[:REPEATS] * (1 - NUDGE))
            if start < self.pairs:
                self._mix(start, first[: self.pairs - start], second[: self.pairs - start])

    def _mix(self, start: int, first: Array, second: Array) -> None:
        for number, draws in enumerate(_each_input_swapped(first, second)):
            self._mixed[:, number, start : start + len(draws)] = self._followed(draws)
            self._advance(len(draws))

    def _evaluated(self, draws: Array) -> Evaluation:
        evaluation = self._built.scattered(np.zeros(len(draws), dtype=np.intp), draws)
        return replace(evaluation, study=self._study)

    def _followed(self, draws: Array) -> Array:
        """Shaped (followed names, samples)."""
        evaluation = self._evaluated(draws)
        return np.where(evaluation.failed(), np.nan, [evaluation.values[name] for name in self._names])

    def _keep(self, start: int, draws: Array) -> None:
        study, evaluation = self._study, self._evaluated(draws)
        failed, table = evaluation.failed(), to_frame(evaluation)
        self.unsolved += int(failed.sum())
        self._count_breaches(evaluation)
        outputs = {output.name for output in study.model.outputs}
        for name in (name for name in table if name not in study.on_reliability):
            values = table[name].to_numpy()
            if values.dtype == object:
                self._dtypes[name] = table[name].dtype
            elif name in outputs and failed.any():
                values = np.where(failed, np.nan, values)
            self._store(name, start, values)
        self._advance(len(draws))

    def _count_breaches(self, evaluation: Evaluation) -> None:
        masks = dict(evaluation.failures)
        for limit, excess in zip(self._study.limits, evaluation.excess(), strict=True):
            masks[limit.name] = masks.get(limit.name, False) | (excess > 0)
        self.broken.update({name: int(mask.sum()) for name, mask in masks.items() if mask.any()})

    def _store(self, name: str, start: int, values: Array) -> None:
        column = self._columns.setdefault(name, values[:1].copy())
        if len(column) == 1:
            if (values == column[0]).all():
                return
            column = column.repeat(self.count)
        column = column.astype(np.result_type(column, values), copy=False)  # whole numbers may have to take a NaN
        column[start : start + len(values)] = values
        self._columns[name] = column

    def _advance(self, count: int) -> None:
        self._done += count
        self._progress(self._done, self._in_all)


def _each_input_swapped(first: Array, second: Array) -> Iterator[Array]:
    """The first draws, with one input after another taken from the second."""
    inputs = np.arange(first.shape[1])
    return (np.where(inputs == number, second, first) for number in inputs)
