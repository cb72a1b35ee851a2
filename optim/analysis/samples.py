"""Draws, evaluates and stores the samples of one design's scatter, a batch at a time, so that memory stays bounded.

There are three kinds of sample:

- The plain samples give the spreads and the reliability. They come in two independent halves, which are the sets A and
  B of `sobol.py`. A *pair* is one sample of each half.
- The *mixed* samples serve Sobol's indices. For each pair and each input, there is one.
- A few *nudged* samples repeat the first plain ones a hair's breadth away. A smooth model gives all but the same
  results there, so any difference is the model's own numerical noise.
"""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from models.base.declaration import Array
from optim.analysis import sobol
from optim.analysis.sweeping import Progress
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.frames import to_frame
from optim.evaluation.outcome import Evaluation
from optim.evaluation.sampling import sobol_parts
from optim.study.checked import USUAL_SECONDS_PER_DESIGN, Study

# The samples in one call of the model.
BATCH_SECONDS = 1.0  # of the model's declared cost, so that progress can be shown
SMALLEST_BATCH = 8
LARGEST_BATCH = 2**15

NUDGED_SAMPLES = 32
NUDGE = 1e-6  # how far they are moved, as a share of each draw
SOME_NOISE = 0.05  # noise of more than this share of an output's variance gets a warning
MOSTLY_NOISE = 0.5  # with this share, the output does not count as moved by the scatter

ROUNDING = 1e-10  # a spread of a smaller share of the output's size is rounding
NEGLIGIBLE_SPREAD = 1e-9  # in the output's own unit; in a built-in model, a smaller spread is rounding too


def power_of_two_below(limit: float) -> int:
    """Return the largest power of two that is not above `limit`, or 1. Sobol's points are balanced only in such counts.

    >>> power_of_two_below(1000)
    512
    """
    return int(2 ** math.floor(math.log2(max(limit, 1))))


def tracked_names(study: Study) -> list[str]:
    """Return the quantities whose spread is of interest: the outputs, and the inputs that are results as built.

    Such an input is one that a formula gives, or one that only sizes a design. For example, hardware that was sized to
    reach a temperature may reach another as built.
    """
    outputs = [output.name for output in study.model.outputs if output.name not in study.reliability_quantities]
    inputs = [item.name for item in study.model.inputs if item.numeric and (item.sizes or item.name in study.formulas)]
    return outputs + inputs


class Samples:
    """The store of a design's samples. An output is NaN in a sample on which the model fails.

    Attributes
    ----------
    count
        The number of plain samples.
    pairs
        The number of samples at the start of each half that also serve Sobol's indices.
    tracked
        The names of the quantities whose spread is of interest.
    unsolved
        The number of plain samples on which the model fails.
    failing
        By the name of a limited quantity or of a failure, the number of plain samples that it rules out.
    mixed
        The tracked quantities in the mixed samples, shaped (tracked, inputs that scatter, pairs).
    nudged
        The tracked quantities in the nudged samples, shaped (tracked, nudged samples).
    """

    def __init__(self, study: Study, count: int, pairs: int) -> None:
        self.count = count
        self.pairs = pairs
        self.tracked = tracked_names(study)
        self.unsolved = 0
        self.failing = Counter[str]()
        self.mixed = np.empty((len(self.tracked), len(study.scatter), pairs))
        self.nudged = np.empty((len(self.tracked), 0))
        self._is_users_model = study.custom_model is not None
        self._columns: dict[str, Array] = {}  # of the plain samples; one that never changes is kept as one value
        self._text_dtypes: dict[str, object] = {}  # pandas's types of the columns of text, which NumPy does not keep

    def column(self, name: str) -> Array:
        """Return an input, an output or a verdict in every plain sample, as an array that is not to be written to.

        The verdicts are the columns "feasible", "violated" and "warnings".
        """
        return np.broadcast_to(self._columns[name], self.count)

    def table(self) -> pd.DataFrame:
        """Return every input and output of every plain sample, with its verdicts."""
        columns = {name: pd.Series(self.column(name), dtype=self._text_dtypes.get(name)) for name in self._columns}
        return pd.DataFrame(columns)

    def sobol_indices(self, name: str, input_index: int) -> sobol.Indices:
        """Return the indices of a tracked quantity, for the input at this place in the study's scatter."""
        values = self.column(name)
        half = self.count // 2
        return sobol.indices(
            first=values[: self.pairs].astype(float),
            second=values[half : half + self.pairs].astype(float),
            mixed=self.mixed[self.tracked.index(name), input_index],
        )

    def varies(self, name: str) -> bool:
        """Return whether the scatter moves a quantity. Rounding does not count, nor a spread that is mostly noise."""
        spread = self.spread(name)
        if spread > NEGLIGIBLE_SPREAD:
            return self.noise_share(name) < MOSTLY_NOISE
        # A user's model may have a quantity that really is as small, such as a capacitance in farads.
        return spread > 0 and self._is_users_model and self.noise_share(name) < SOME_NOISE

    def spread(self, name: str) -> float:
        """Return a quantity's highest value less its lowest, or 0 if that is within the rounding of their size."""
        values = self._columns[name].astype(float)
        solved = values[np.isfinite(values)]
        if not len(solved) or np.ptp(solved) <= ROUNDING * np.abs(solved).max():
            return 0.0
        return float(np.ptp(solved))

    def noise_share(self, name: str) -> float:
        """Return the share of a quantity's variance that is there even between samples that are all but the same."""
        if not self.spread(name):
            return 0.0
        values = self.column(name)
        nudged = self.nudged[self.tracked.index(name)]
        differences = np.nan_to_num(nudged - values[: len(nudged)])
        noise_variance = np.mean(differences**2) / 2  # a difference has the noise of two samples in it
        return min(float(noise_variance / np.nanvar(values)), 1.0)

    def add(self, start: int, evaluation: Evaluation) -> None:
        """Store a batch of plain samples, the first of which has the number `start`."""
        study = evaluation.study
        is_unsolved = evaluation.unsolved()
        self.unsolved += int(is_unsolved.sum())
        for name, is_ruled_out in evaluation.violations(by_column=True).items():
            if is_ruled_out.any():
                self.failing[name] += int(is_ruled_out.sum())

        table = to_frame(evaluation)
        outputs = {output.name for output in study.model.outputs}
        for name in table:
            if name in study.reliability_quantities:  # a single sample has no reliability
                continue
            values = table[name].to_numpy()
            if values.dtype == object:
                self._text_dtypes[name] = table[name].dtype
            elif name in outputs and is_unsolved.any():
                values = np.where(is_unsolved, np.nan, values)
            self._store(name, start, values)

    def _store(self, name: str, start: int, values: Array) -> None:
        """Write values into a column from `start` on. It grows to its full length when it first has two values."""
        column = self._columns.setdefault(name, values[:1].copy())
        if len(column) == 1:
            if (values == column[0]).all():
                return
            column = column.repeat(self.count)
        column = column.astype(np.result_type(column, values), copy=False)  # whole numbers may have to take a NaN
        column[start : start + len(values)] = values
        self._columns[name] = column


def draw_samples(built: BuiltDesigns, count: int, pairs: int, seed: int, progress: Progress) -> Samples:
    """Draw and evaluate `count` plain samples of one design, and the mixed samples of the first `pairs` pairs.

    All come from one scrambled Sobol sequence. Each of its points is a pair, with a coordinate for each input in each
    half. `count` is a power of two.
    """
    # One sample meets or misses the physical limits only. Reliability is a figure of all samples together.
    study = replace(built.study, limits=built.study.physical_limits)
    samples = Samples(study, count, pairs)
    input_count = len(study.scatter)
    half = count // 2
    batch_size = min(_batch_size(study), half)

    def evaluate(draws: Array) -> Evaluation:
        return replace(built.evaluate_scattered(np.zeros(len(draws), dtype=np.intp), draws), study=study)

    def tracked_values(draws: Array) -> Array:
        evaluation = evaluate(draws)
        return np.where(evaluation.unsolved(), np.nan, [evaluation.values[name] for name in samples.tracked])

    evaluations_done = 0
    batches = sobol_parts(half, batch_size, 2 * input_count, seed)
    for start, points in zip(range(0, half, batch_size), batches, strict=True):
        first = _as_draws(study, points[:, :input_count])
        second = _as_draws(study, points[:, input_count:])
        samples.add(start, evaluate(first))
        samples.add(half + start, evaluate(second))
        if start == 0:
            samples.nudged = tracked_values(first[:NUDGED_SAMPLES] * (1 - NUDGE))

        pairs_in_batch = int(np.clip(pairs - start, 0, batch_size))
        if pairs_in_batch:
            for index in range(input_count):
                mixed = first[:pairs_in_batch].copy()
                mixed[:, index] = second[:pairs_in_batch, index]
                samples.mixed[:, index, start : start + pairs_in_batch] = tracked_values(mixed)

        evaluations_done += 2 * batch_size + input_count * pairs_in_batch
        progress(evaluations_done, count + input_count * pairs)
    return samples


def _as_draws(study: Study, points: Array) -> Array:
    """Turn points of the unit cube, shaped (samples, inputs), into draws for `BuiltDesigns.evaluate_scattered`.

    A normal input's draw is in standard deviations, and a uniform input's lies between -1 and 1.
    """
    return np.asarray(np.where(study.scatter_is_normal, ndtri(points), 2 * points - 1))


def _batch_size(study: Study) -> int:
    """Return the number of samples for one call of the model, which is a power of two."""
    seconds_per_sample = study.seconds_with(study.scatter) or USUAL_SECONDS_PER_DESIGN
    return int(np.clip(power_of_two_below(BATCH_SECONDS / seconds_per_sample), SMALLEST_BATCH, LARGEST_BATCH))
