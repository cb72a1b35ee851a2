"""The chance that a sum of independent normal and uniform terms exceeds a margin.

The saddlepoint approximation (Daniels 1954) is exact for normal terms, and stays accurate far into the tail.
The result is a reliability index in Barndorff-Nielsen's (1986) form: the chance is Φ(−index).
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array

SURE = 8.0  # an index past which a probability is 0 or 1 in floating point
UNIFORM_VARIANCE = 1 / 3  # of a draw from −1 to 1
BLUR = 0.01  # a normal term of this share rounds the corners of a sum of uniform ones
NEWTON_STEPS = 12
MIDDLE = 0.05  # standard deviations from the mean, within which the formula loses its digits
# The tilts that `Sum.margin_for` tries, over the index that it wants. Sums of uniform terms need the large ones.
TILT_LADDER = np.array([1, 1.05, 1.1, 1.2, 1.35, 1.5, 1.8, 2.3, 3, 5, 10, 30, 100])


class Tail(NamedTuple):
    """A point in the tail of each sum."""

    margin: Array
    beta: Array  # the reliability index
    steepness: Array  # the index gained for each unit of further margin
    draws: Array  # the likeliest draws at which the sum reaches the margin


class Sum:
    """Sums of `slopes` times draws, over the last axis. A draw is standard normal, or uniform from −1 to 1."""

    def __init__(self, slopes: Array, normal: Array) -> None:
        self.normal = normal
        self.deviation = np.sqrt((slopes**2 * np.where(normal, 1, UNIFORM_VARIANCE)).sum(axis=-1)) + 1e-300
        self._slopes = slopes / self.deviation[..., None]
        self._half_widths = np.abs(self._slopes[..., ~normal]) + 1e-4
        self._normal_variance = (self._slopes[..., normal] ** 2).sum(axis=-1) + (0 if normal.all() else BLUR**2)
        self._normal_variance += 1e-12

    def beyond(self, margin: Array) -> Tail:
        """How seldom each sum exceeds its margin.

        >>> tail = Sum(np.array([3.0, 4.0]), np.array([True, True])).beyond(np.array(10.0))
        >>> print(f"{tail.beta:.3f}", tail.draws.round(3))
        2.000 [1.2 1.6]
        """
        side = np.where(margin < 0, -1, 1)
        deviations = np.minimum(np.abs(margin), 2 * SURE * self.deviation) / self.deviation
        wanted = np.maximum(deviations, MIDDLE / 2)
        tilt = wanted
        for _ in range(NEWTON_STEPS):  # the mean is concave in the tilt, so these steps rise to the root
            mean, variance = self._moments(tilt)
            tilt = tilt + (wanted - mean) / variance
        tail = self._at(tilt)
        index = np.where(deviations > MIDDLE, tail.beta, deviations).clip(0, SURE)
        return Tail(margin, side * index, tail.steepness, side[..., None] * tail.draws)

    def margin_for(self, index: float) -> Tail:
        """A point whose index is `index` or a little more."""
        tilts = max(index, MIDDLE) * TILT_LADDER
        ladder = np.multiply.outer(tilts, np.ones(self.deviation.shape))
        too_low = (self._at(ladder).beta < 0.999 * index).sum(axis=0)
        return self._at(tilts[np.minimum(too_low, len(tilts) - 1)])

    def _uniform_terms(self, tilt: Array) -> tuple[Array, Array]:
        """Each uniform term's own tilt, and the mean of its draw under that tilt."""
        own = np.maximum(self._half_widths * tilt[..., None], 1e-3)
        return own, 1 / np.tanh(own) - 1 / own

    def _moments(self, tilt: Array) -> tuple[Array, Array]:
        """The mean and variance of the standardized sum, once its density is multiplied by exp(tilt × sum)."""
        own, draws = self._uniform_terms(tilt)
        mean = self._normal_variance * tilt + (self._half_widths * draws).sum(axis=-1)
        variances = self._half_widths**2 * (1 - draws**2 - 2 * draws / own)
        return mean, self._normal_variance + variances.sum(axis=-1)

    def _at(self, tilt: Array) -> Tail:
        own, uniform_draws = self._uniform_terms(tilt)
        mean, variance = self._moments(tilt)
        uniform_cumulants = own + np.log(-np.expm1(-2 * own) / (2 * own))
        cumulant = self._normal_variance * tilt**2 / 2 + uniform_cumulants.sum(axis=-1)
        root = np.sqrt(np.maximum(2 * (tilt * mean - cumulant), 1e-8))
        index = root + np.log(tilt * np.sqrt(variance) / root) / root
        draws = self._slopes * np.minimum(tilt, 1e3)[..., None]
        draws[..., ~self.normal] = np.sign(self._slopes[..., ~self.normal]) * uniform_draws
        steepness = np.minimum(tilt / root, 1e3) / self.deviation
        return Tail(mean * self.deviation, index, steepness, draws)
