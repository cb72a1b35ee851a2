"""Sobol's sensitivity indices of one output, with their uncertainty.

The estimators are Saltelli's for the first-order index and Jansen's for the total (Saltelli et al. 2010), as in
`scipy.stats.sobol_indices`. That function needs a result for every sample, and a model may fail on some.
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array

STANDARD_ERRORS = 1.96  # for 95 % confidence
FEWEST_PAIRS = 8  # with a result, below which nothing is known


class Indices(NamedTuple):
    """Shares of the output's variance. An error is the half width of a 95 % interval."""

    first_order: float = 0.0  # what the input causes alone
    total: float = 0.0  # and together with others
    first_order_error: float = 0.0
    total_error: float = 0.0


def indices(first: Array, second: Array, mixed: Array) -> Indices:
    """Of one input. `first` and `second` are the output in independent samples, with NaN where there is no result.

    `mixed` is the output in the first samples, with this input alone taken from the second.

    >>> a, b, other_a, other_b = np.random.default_rng(0).normal(size=(4, 100_000))
    >>> found = indices(2 * a + b, 2 * other_a + other_b, 2 * other_a + b)
    >>> print(f"{found.total:.2f} ± {found.total_error:.2f}")  # 2² of the variance of 2² + 1²
    0.80 ± 0.01
    """
    is_solved = np.isfinite(first) & np.isfinite(second) & np.isfinite(mixed)
    if is_solved.sum() < FEWEST_PAIRS:
        return Indices(first_order_error=1.0, total_error=1.0)
    mean = (first[is_solved].mean() + second[is_solved].mean()) / 2
    first, second, mixed = (values[is_solved] - mean for values in (first, second, mixed))
    variance = (first**2 + second**2) / 2
    if not variance.any():
        return Indices()
    first_order, first_order_error = _share(second * (mixed - first), variance)
    total, total_error = _share((mixed - first) ** 2 / 2, variance)
    # The true indices lie between 0 and 1, and what an input causes alone is a part of its total.
    total = min(total, 1.0)
    return Indices(float(np.clip(first_order, 0, total)), total, first_order_error, total_error)


def _share(part: Array, whole: Array) -> tuple[float, float]:
    """The ratio of two means, and its error by the delta method.

    That takes the samples as independent. Sobol's points do better on a smooth output, so it is on the safe side.
    """
    share = part.mean() / whole.mean()
    standard_error = (part - share * whole).std(ddof=1) / whole.mean() / np.sqrt(len(part))
    return float(share), float(min(STANDARD_ERRORS * standard_error, 1.0))
