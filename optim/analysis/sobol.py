"""Estimates Sobol's sensitivity indices of one output, with their uncertainty.

The estimators are Saltelli's for the first-order index and Jansen's for the total (Saltelli et al. 2010), as in
`scipy.stats.sobol_indices`. That function needs a result for every sample, and a model may fail on some.

They take two independent sets of samples, A and B, and for each input a *mixed* set AB, which is A with that input
alone taken from B. With the output f centred on its mean, and V as its variance:

    first order = mean(f(B) (f(AB) - f(A))) / V
    total       = mean((f(AB) - f(A))²) / (2 V)
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array

STANDARD_ERRORS = 1.96  # the half width of a normal interval with 95 % confidence
FEWEST_PAIRS = 8  # of samples with a result, below which nothing is known


class Indices(NamedTuple):
    """The shares of an output's variance that one input causes. The fields are the columns that users see."""

    first_order: float = 0.0  # what the input causes alone
    total: float = 0.0  # what it causes alone and together with others
    first_order_error: float = 0.0  # the half width of a 95 % interval
    total_error: float = 0.0  # likewise


def indices(first: Array, second: Array, mixed: Array) -> Indices:
    """Return the indices of one input, from the output in the sets A (`first`), B (`second`) and AB (`mixed`).

    The three arrays have one length, and NaN where a sample has no result.

    >>> a, b, other_a, other_b = np.random.default_rng(0).normal(size=(4, 100_000))
    >>> of_a = indices(2 * a + b, 2 * other_a + other_b, 2 * other_a + b)
    >>> print(f"{of_a.total:.2f} ± {of_a.total_error:.2f}")  # 2² of the variance of 2² + 1²
    0.80 ± 0.01
    """
    is_solved = np.isfinite(first) & np.isfinite(second) & np.isfinite(mixed)
    if is_solved.sum() < FEWEST_PAIRS:
        return Indices(first_order_error=1.0, total_error=1.0)

    mean = (first[is_solved].mean() + second[is_solved].mean()) / 2
    first = first[is_solved] - mean
    second = second[is_solved] - mean
    mixed = mixed[is_solved] - mean
    variance_terms = (first**2 + second**2) / 2
    if not variance_terms.any():
        return Indices()

    first_order, first_order_error = _ratio_of_means(second * (mixed - first), variance_terms)
    total, total_error = _ratio_of_means((mixed - first) ** 2 / 2, variance_terms)

    # The true indices lie between 0 and 1, and what an input causes alone is a part of its total.
    total = min(total, 1.0)
    first_order = float(np.clip(first_order, 0, total))
    return Indices(first_order, total, first_order_error, total_error)


def _ratio_of_means(numerator: Array, denominator: Array) -> tuple[float, float]:
    """Return the ratio of two means, and the half width of its 95 % interval by the delta method, up to 1.

    That takes the samples as independent. Sobol's points do better on a smooth output, so it is on the safe side.
    """
    ratio = numerator.mean() / denominator.mean()
    residuals = numerator - ratio * denominator
    standard_error = residuals.std(ddof=1) / denominator.mean() / np.sqrt(len(numerator))
    return float(ratio), float(min(STANDARD_ERRORS * standard_error, 1.0))
