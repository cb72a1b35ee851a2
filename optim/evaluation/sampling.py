"""Estimates failure rates under scatter by importance sampling, on SciPy's Sobol sequence.

Half of the samples follow the study's scatter. The other half are spread wider, so that they reach the tail that the
study asks about, and each is weighted back. This defensive mixture (Hesterberg 1995) assumes nothing about the limits.

A sample starts as a standard normal score z for each of the n inputs that scatter. In the wide half, the scores are
multiplied by

    s = √(1 + β²/n)

where β is the wanted reliability index. The mean of |z|² is then n + β², so a typical wide sample lies as far out as a
typical failure does. At any z, the density of the wide samples is r times the true density, with

    ln r = |z|²·(1 − 1/s²)/2 − n·ln s

A sample's weight is the true density over that of the mixture, which is in proportion to 1/(1 + r). The weights are
scaled to add up to 1, and a failure rate is the sum of the weights of the samples that fail.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from models.base.declaration import Array
from optim.evaluation.built import BuiltDesigns

SAMPLES_PER_CALL = 2**15  # the most that the model is given at once, unless one design alone has more
CUBE_INSET = 1e-15  # keeps a point off the faces of the unit cube, where its normal score would be infinite


class SampledRates(NamedTuple):
    """The failure rates of some designs, as sampling gives them."""

    total: Array  # (designs,): the share of each design as built that fails in any way
    error: Array  # (designs,): its standard error, were the samples independent; Sobol's do somewhat better
    rates: Array  # (designs, components): the share that fails each component of each limit


def sobol_parts(count: int, size: int, dimensions: int, seed: int) -> Iterator[Array]:
    """Yield `count` points of a scrambled Sobol sequence, in arrays shaped (size, dimensions).

    `count` and `size` are powers of two. The points lie strictly inside the unit cube.
    """
    from scipy.stats import qmc  # SciPy's statistics take most of a second to import

    sequence = qmc.Sobol(dimensions, bits=64, seed=np.random.default_rng(seed))
    for _ in range(count // size):
        yield sequence.random(size).clip(CUBE_INSET, 1 - CUBE_INSET)


def sobol_points(count: int, dimensions: int, seed: int) -> Array:
    """Return `count` points of a scrambled Sobol sequence, shaped (count, dimensions). `count` is a power of two."""
    return next(sobol_parts(count, size=count, dimensions=dimensions, seed=seed))


def weighted_draws(normal: Array, count: int, wanted_index: float, seed: int) -> tuple[Array, Array]:
    """Return the draws of `count` samples from the mixture, shaped (samples, inputs), and weights that add up to 1.

    `normal` says of each input whether its draw is standard normal. Otherwise it is uniform from −1 to 1.
    """
    input_count = len(normal)
    widening = np.sqrt(1 + max(wanted_index, 0) ** 2 / input_count)  # s
    scores = ndtri(sobol_points(count, input_count, seed))
    scores[count // 2 :] *= widening

    log_ratio = (scores**2).sum(axis=1) * (1 - widening**-2) / 2 - input_count * np.log(widening)  # ln r
    weights = np.exp(-np.logaddexp(0, log_ratio))  # 1/(1 + r), written so that a large r does not overflow

    uniform_draws = 2 * ndtr(scores) - 1
    return np.where(normal, scores, uniform_draws), weights / weights.sum()


def sample_failure_rates(built: BuiltDesigns, rows: Array, count: int, wanted_index: float, seed: int) -> SampledRates:
    """Return the failure rates of these `rows` of `built`, each from the same `count` samples.

    `count` is a power of two, and `wanted_index` is the reliability index that the study asks for.
    """
    draws, weights = weighted_draws(built.study.scatter_is_normal, count, wanted_index, seed)
    designs_per_call = max(1, SAMPLES_PER_CALL // count)
    parts = [
        _sample_in_one_call(built, rows[start : start + designs_per_call], draws, weights)
        for start in range(0, len(rows), designs_per_call)
    ]
    return SampledRates(
        total=np.concatenate([part.total for part in parts]),
        error=np.concatenate([part.error for part in parts]),
        rates=np.concatenate([part.rates for part in parts]),
    )


def _sample_in_one_call(built: BuiltDesigns, rows: Array, draws: Array, weights: Array) -> SampledRates:
    """Evaluate each of these `rows` of `built` at all of the `draws`, and add up the weights of the samples that fail.

    A sample on which the model fails counts towards the total, but towards no component.
    """
    shape = (len(rows), len(draws))
    evaluation = built.evaluate_scattered(rows.repeat(len(draws)), np.tile(draws, (len(rows), 1)))

    is_unsolved = evaluation.unsolved().reshape(shape)
    excess = evaluation.component_excess(built.sized.component_counts())
    fails_component = (excess > 0).reshape(len(excess), *shape) & ~is_unsolved  # (components, designs, samples)
    fails = fails_component.any(axis=0) | is_unsolved

    total = (fails * weights).sum(axis=1)
    weighted_deviations = (fails - total[:, None]) * weights
    return SampledRates(
        total=np.minimum(total, 1),
        error=np.sqrt((weighted_deviations**2).sum(axis=1)),
        rates=(fails_component * weights).sum(axis=2).T,
    )
