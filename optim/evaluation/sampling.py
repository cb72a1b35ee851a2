"""Failure rates under scatter, by importance sampling on SciPy's Sobol sequence.

Half of the samples follow the study's scatter. The other half are spread wider, so that they reach the tail that the
study asks about, and each is weighted back. This defensive mixture (Hesterberg 1995) assumes nothing about the limits.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from models.base.declaration import Array
from optim.evaluation.built import Built

BATCH = 2**15  # samples in one call of the model


class Sampled(NamedTuple):
    """An entry for each design."""

    total: Array  # the share of the designs as built that fails in any way
    error: Array  # its standard error, were the samples independent; Sobol's do somewhat better
    rates: Array  # shaped (designs, components): the share that fails each component of each limit


def sobol_parts(count: int, size: int, dimensions: int, seed: int) -> Iterator[Array]:
    """`count` points strictly inside the unit cube, `size` at a time. Both are powers of two."""
    from scipy.stats import qmc  # SciPy's statistics take most of a second to import

    sequence = qmc.Sobol(dimensions, bits=64, seed=np.random.default_rng(seed))
    for _ in range(count // size):
        yield sequence.random(size).clip(1e-15, 1 - 1e-15)


def sobol(count: int, dimensions: int, seed: int) -> Array:
    """Likewise, all at once."""
    return next(sobol_parts(count, count, dimensions, seed))


def weighted_draws(normal: Array, count: int, wanted_index: float, seed: int) -> tuple[Array, Array]:
    """Draws as `Built.scattered` takes them, and weights that add up to 1."""
    inputs = len(normal)
    # At this width, a typical wide sample lies as far out as a typical failure does.
    width = np.sqrt(1 + max(wanted_index, 0) ** 2 / inputs)
    scores = ndtri(sobol(count, inputs, seed))
    scores[count // 2 :] *= width
    log_ratio = (scores**2).sum(axis=1) * (1 - width**-2) / 2 - inputs * np.log(width)  # of wide density to true
    weights = np.exp(-np.logaddexp(0, log_ratio))
    return np.where(normal, scores, 2 * ndtr(scores) - 1), weights / weights.sum()


def sampled(built: Built, rows: Array, count: int, wanted_index: float, seed: int) -> Sampled:
    """For these `rows` of `built`, each with the same `count` samples."""
    normal = built.study.scatter_is_normal
    draws, weights = weighted_draws(normal, count, wanted_index, seed)
    parts = []
    at_once = max(1, BATCH // count)
    for start in range(0, len(rows), at_once):
        some = rows[start : start + at_once]
        found = built.scattered(some.repeat(count), np.tile(draws, (len(some), 1)))
        unsolved = found.failed().reshape(len(some), count)
        excess = found.component_excess(built.sized.component_counts())
        missed = (excess > 0).reshape(len(excess), len(some), count) & ~unsolved
        failing = missed.any(axis=0) | unsolved
        total = (failing * weights).sum(axis=1)
        error = np.sqrt((((failing - total[:, None]) * weights) ** 2).sum(axis=1))
        parts.append((np.minimum(total, 1), error, (missed * weights).sum(axis=2).T))
    return Sampled(*(np.concatenate(part) for part in zip(*parts, strict=True)))
