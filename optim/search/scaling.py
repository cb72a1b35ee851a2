"""Turns limits of different units into comparable constraints, which are met at 0 or less, as in pymoo's `G`.

Both forms start from a limit's *excess*: how far a value lies past the bound, in the limit's own unit.
`ranking_constraint` is for comparing designs, and `smooth_constraint` is for taking gradients.
"""

import numpy as np

from models.base.declaration import Array
from optim.evaluation.outcome import Evaluation
from optim.evaluation.reliability import reliability_index
from optim.study.checked import Limit

LEAST_RATIO = 0.1  # of a value to its bound; dividing by a smaller ratio would make the constraint run away
# A probability p is measured by its reliability index Φ⁻¹(p), in standard deviations of the normal distribution Φ.
PER_DEVIATION = 0.01  # missing a probability by one standard deviation counts as missing another limit by this share
LEAST_MAGNITUDE = 1e-12  # of a constraint whose excess is not 0, so that rounding cannot change what is feasible


def limit_scales(evaluation: Evaluation) -> Array:
    """Return the scale of each limit, in its own unit.

    It is the size of the bound. For a bound of 0 it is the median distance of these designs from it, or else 1.
    """
    scales = []
    for limit, excess in zip(evaluation.study.limits, evaluation.excess(), strict=True):
        distances = np.abs(excess[np.isfinite(excess) & ~evaluation.unsolved()])
        median_distance = np.median(distances) if len(distances) else 0.0
        scales.append(abs(limit.bound) or median_distance or 1.0)
    return np.array(scales)


def ranking_constraint(limit: Limit, scale: float, excess: Array) -> Array:
    """Return a limit's column of `G`. It grows as a logarithm, so that one wild limit does not hide the others.

    Half of a lower bound counts as much as twice an upper bound:

    >>> print(ranking_constraint(Limit("width", "min", 20), 20, np.array(10.0)).round(3))
    0.693
    >>> print(ranking_constraint(Limit("stress", "max", 1), 1, np.array(1.0)).round(3))
    0.693
    """
    if limit.probability:
        relative_excess = smooth_constraint(limit, scale, excess)
    else:
        relative_excess = excess / scale
        is_missed_toward_zero = limit.bound > 0 if limit.side == "min" else limit.bound < 0
        if is_missed_toward_zero:
            # As a share of the bound, even a value of 0 would miss by only 100 %. So the excess is taken as a share
            # of the value instead.
            value_over_bound = np.clip(1 - relative_excess, LEAST_RATIO, 1)
            relative_excess = relative_excess / value_over_bound
    magnitude = np.maximum(np.log1p(np.abs(relative_excess)), LEAST_MAGNITUDE)
    return np.asarray(np.sign(excess) * magnitude)


def smooth_constraint(limit: Limit, scale: float, excess: Array) -> Array:
    """Return a form of `excess` that is nearly linear in the variables, and close to `excess / scale` at the bound.

    It follows arcsinh(2·value/scale). Far from 0 that is the logarithm of the value, which straightens a power law
    such as a fatigue life. A probability is measured by its reliability index instead.
    """
    outward = 1 if limit.side == "max" else -1  # the sign of a change in the value that adds to the excess
    if limit.probability:
        value = limit.bound + outward * excess
        return np.asarray(PER_DEVIATION * outward * (reliability_index(value) - reliability_index(limit.bound)))
    if not limit.bound:
        return excess / scale

    scaled_bound = outward * np.sign(limit.bound)  # ±1, since the scale is the bound's size
    scaled_value = excess / scale + scaled_bound
    slope_at_bound = 2 / np.sqrt(5)  # of arcsinh(2x) at x = ±1
    return np.asarray((np.arcsinh(2 * scaled_value) - np.arcsinh(2 * scaled_bound)) / slope_at_bound)
