"""Draws and evaluates the samples of one design's scatter, a part at a time, so that memory stays bounded."""

import math
from collections import Counter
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


def power_of_two_below(limit: float) -> int:
    """Sobol's points are balanced only in such counts."""
    return int(2 ** math.floor(math.log2(max(limit, 1))))


def tracked_names(study: Study) -> list[str]:
    """The quantities whose spread is of interest: the outputs, and the inputs that are results as built."""
    names = [output.name for output in study.model.outputs if output.name not in study.on_reliability]
    return names + [
        item.name for item in study.model.inputs if item.numeric and (item.sizes or item.name in study.formulas)
    ]


class Samples:
    """`count` samples in two independent halves. The first `pairs` of each half serve Sobol's indices too.

    A column that never changes is kept as one value. An output is NaN in a sample on which the model fails.
    """

    def __init__(self, study: Study, count: int, pairs: int) -> None:
        self.count, self.pairs = count, pairs
        self.names = tracked_names(study)
        self.unsolved = 0
        self.broken = Counter[str]()  # by the limited quantity or the failure: the samples that it rules out
        # Each of `names` in the first pairs, with one input after another taken from the second half.
        self.mixed = np.empty((len(self.names), len(study.scatter), pairs))
        self.repeated = np.empty((len(self.names), 0))  # each of `names` in the first samples, after a nudge
        self._is_own_model = study.own is not None
        self._columns: dict[str, Array] = {}
        self._text_types: dict[str, object] = {}

    def column(self, name: str) -> Array:
        return np.broadcast_to(self._columns[name], self.count)

    def table(self) -> pd.DataFrame:
        """Every input and output of every sample, with its verdicts."""
        columns = {name: pd.Series(self.column(name), dtype=self._text_types.get(name)) for name in self._columns}
        return pd.DataFrame(columns)

    def for_indices(self, name: str, input_number: int) -> tuple[Array, Array, Array]:
        """What `sobol.indices` takes."""
        values, half = self.column(name), self.count // 2
        first, second = (values[start : start + self.pairs].astype(float) for start in (0, half))
        return first, second, self.mixed[self.names.index(name), input_number]

    def varies(self, name: str) -> bool:
        """Whether the scatter moves a quantity. Rounding does not count, nor does a spread that is mostly noise."""
        spread = self.spread(name)
        if spread > NEGLIGIBLE:
            return self.noise_share(name) < MOSTLY_NOISE
        # A user's model may have a quantity that really is as small, such as a capacitance in farads.
        return spread > 0 and self._is_own_model and self.noise_share(name) < SOME_NOISE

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
        values, repeated = self.column(name), self.repeated[self.names.index(name)]
        moves = np.nan_to_num(repeated - values[: len(repeated)])
        return min(float(np.mean(moves**2) / 2 / np.nanvar(values)), 1.0)

    def add(self, start: int, evaluation: Evaluation) -> None:
        """Keeps the samples from the number `start` on."""
        study, failed, table = evaluation.study, evaluation.failed(), to_frame(evaluation)
        self.unsolved += int(failed.sum())
        masks = evaluation.violations(by_column=True)
        self.broken.update({name: int(mask.sum()) for name, mask in masks.items() if mask.any()})

        outputs = {output.name for output in study.model.outputs}
        for name in (name for name in table if name not in study.on_reliability):
            values = table[name].to_numpy()
            if values.dtype == object:
                self._text_types[name] = table[name].dtype
            elif name in outputs and failed.any():
                values = np.where(failed, np.nan, values)
            self._store(name, start, values)

    def _store(self, name: str, start: int, values: Array) -> None:
        column = self._columns.setdefault(name, values[:1].copy())
        if len(column) == 1:
            if (values == column[0]).all():
                return
            column = column.repeat(self.count)
        column = column.astype(np.result_type(column, values), copy=False)  # whole numbers may have to take a NaN
        column[start : start + len(values)] = values
        self._columns[name] = column


def draw_samples(built: Built, count: int, pairs: int, seed: int, progress: Progress) -> Samples:
    """From one scrambled Sobol sequence, whose points have a coordinate for each input in each half."""
    study = replace(built.study, limits=built.study.physical_limits)
    samples, inputs, half = Samples(study, count, pairs), len(study.scatter), count // 2

    def evaluated(draws: Array) -> Evaluation:
        return replace(built.scattered(np.zeros(len(draws), dtype=np.intp), draws), study=study)

    def tracked(draws: Array) -> Array:
        evaluation = evaluated(draws)
        return np.where(evaluation.failed(), np.nan, [evaluation.values[name] for name in samples.names])

    size, done = min(_part_size(study), half), 0
    for start, points in zip(range(0, half, size), sobol_parts(half, size, 2 * inputs, seed), strict=True):
        first, second = (np.where(study.scatter_is_normal, ndtri(each), 2 * each - 1) for each in np.hsplit(points, 2))
        samples.add(start, evaluated(first))
        samples.add(half + start, evaluated(second))
        if start == 0:
            samples.repeated = tracked(first[:REPEATS] * (1 - NUDGE))
        paired = int(np.clip(pairs - start, 0, size))
        for number in range(inputs if paired else 0):
            swapped = np.where(np.arange(inputs) == number, second[:paired], first[:paired])
            samples.mixed[:, number, start : start + paired] = tracked(swapped)
        done += 2 * size + inputs * paired
        progress(done, count + inputs * pairs)
    return samples


def _part_size(study: Study) -> int:
    """A power of two."""
    cost = study.seconds_with(study.scatter) or USUAL_COST
    return int(np.clip(power_of_two_below(PART_SECONDS / cost), SMALLEST_PART, LARGEST_PART))
