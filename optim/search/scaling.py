"""Makes limits of different units comparable. A scaled constraint is met at 0 or less, as in pymoo's `G`."""

import numpy as np

from models.base.declaration import Array
from optim.evaluation.outcome import Evaluation
from optim.evaluation.reliability import index_of
from optim.study.checked import Limit

LEAST_RATIO = 0.1  # of a value to its bound, below which the ratio would run away
PER_DEVIATION = 0.01  # one standard deviation of reliability counts as this share of another limit


def limit_scales(evaluation: Evaluation) -> Array:
    """Each limit's own size or, for a limit of 0, the median distance from it among these designs."""
    scales = []
    for limit, excess in zip(evaluation.study.limits, evaluation.excess(), strict=True):
        distances = np.abs(excess[np.isfinite(excess) & ~evaluation.failed()])
        typical = np.median(distances) if len(distances) else 0.0
        scales.append(abs(limit.bound) or typical or 1.0)
    return np.array(scales)


def constraint(limit: Limit, scale: float, excess: Array) -> Array:
    """A limit's column of `G`. It grows as a logarithm, so that one wild limit does not hide the others.

    Half of a least value counts as much as twice a greatest one:

    >>> print(constraint(Limit("width", "min", 20), 20, np.array(10.0)).round(3))
    0.693
    >>> print(constraint(Limit("stress", "max", 1), 1, np.array(1.0)).round(3))
    0.693
    """
    relative = scaled_excess(limit, scale, excess) if limit.probability else excess / scale
    is_missed_toward_zero = limit.bound > 0 if limit.side == "min" else limit.bound < 0
    if is_missed_toward_zero and not limit.probability:
        relative = relative / np.clip(1 - relative, LEAST_RATIO, 1)
    # Rounding must not change what is feasible.
    return np.asarray(np.sign(excess) * np.maximum(np.log1p(np.abs(relative)), 1e-12))


def scaled_excess(limit: Limit, scale: float, excess: Array) -> Array:
    """A smooth form of `excess` that is nearly straight in the variables, and nearly `excess / scale` at the bound.

    Far from the bound it is the logarithm of the value, which straightens a power law such as a fatigue life.
    A probability is measured by its reliability index.
    """
    outward = 1 if limit.side == "max" else -1
    if limit.probability:
        value = limit.bound + outward * excess
        return np.asarray(PER_DEVIATION * outward * (index_of(value) - index_of(limit.bound)))
    if not limit.bound:
        return excess / scale
    at_bound = outward * np.sign(limit.bound)
    slope_at_bound = 2 / np.sqrt(5)  # of arcsinh(2x) at ±1
    return np.asarray((np.arcsinh(2 * (excess / scale + at_bound)) - np.arcsinh(2 * at_bound)) / slope_at_bound)
