"""Gives the probability that a sum of independent normal and uniform terms exceeds a margin.

The method is the saddlepoint approximation (Daniels 1954), in the form of Barndorff-Nielsen (1986). It is exact for
normal terms, and stays accurate far into the tail.

The sum is Σ aᵢ·uᵢ, in which aᵢ is a slope, and the draw uᵢ is standard normal or uniform from −1 to 1. Once the sum is
divided by its standard deviation σ, its cumulant generating function is

    K(t) = v·t²/2 + Σ ln(sinh(hᵢ·t) / (hᵢ·t))                                                          (1)

Here v is the variance of all normal terms together, and hᵢ = |aᵢ|/σ is the half width of a uniform term. The argument t
is called the *tilt*: if the sum's density is multiplied by exp(t × sum), its mean becomes K′(t) and its variance K″(t).
With the Langevin function L(x) = coth(x) − 1/x, these are

    K′(t) = v·t + Σ hᵢ·L(hᵢ·t)                                                                         (2)
    K″(t) = v + Σ hᵢ²·L′(hᵢ·t),   where L′(x) = 1 − L(x)² − 2·L(x)/x                                   (3)

The saddlepoint for a margin m is the tilt at which K′(t) = m/σ. The sum then exceeds m with the probability Φ(−β), in
which Φ is the standard normal distribution function and β is the reliability index:

    w = √(2·(t·K′(t) − K(t)))                                                                          (4)
    β = w + ln(t·√K″(t) / w) / w                                                                       (5)
"""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array

HIGHEST_INDEX = 8.0  # a reliability index past which a probability is 0 or 1 in floating point
TINY = 1e-300  # added to a number that may be 0, before dividing by it or taking its logarithm
UNIFORM_VARIANCE = 1 / 3  # of a draw from −1 to 1
# A sum of uniform terms has corners in its density. They are rounded by adding a normal term, whose standard deviation
# is this share of the sum's.
CORNER_ROUNDING = 0.01
NEWTON_STEPS = 12
NEAR_MEAN = 0.05  # standard deviations from the mean, within which eq. 5 loses its digits
# The tilts that `SumOfDraws.at_index` tries, as multiples of the wanted index. Sums of uniform terms need large ones.
TILT_FACTORS = np.array([1, 1.05, 1.1, 1.2, 1.35, 1.5, 1.8, 2.3, 3, 5, 10, 30, 100])
NEARLY_REACHED = 0.999  # an index that is this share of the wanted one counts as reaching it

# These keep the formulas finite, where a term has no width or a margin lies beyond all that the sum can reach.
ADDED_HALF_WIDTH = 1e-4
ADDED_VARIANCE = 1e-12
LEAST_TERM_TILT = 1e-3  # of hᵢ·t
LEAST_W_SQUARED = 1e-8
HIGHEST_TILT = 1e3  # of t and of t/w, in the draws and the derivative that a `TailPoint` reports


class TailPoint(NamedTuple):
    """A point in the tail of each sum."""

    margin: Array  # m, in the unit of the sum
    beta: Array  # the reliability index β: the sum exceeds the margin with the probability Φ(−β)
    beta_per_margin: Array  # dβ/dm, to leading order, which is t/(w·σ)
    draws: Array  # the likeliest draws at which the sum reaches the margin, with one more axis for the terms


def draw_variances(is_normal: Array) -> Array:
    """Return the variance of each draw, given whether it is standard normal or else uniform from −1 to 1."""
    return np.where(is_normal, 1, UNIFORM_VARIANCE)


class SumOfDraws:
    """Sums of slopes times independent draws, each of which is standard normal, or uniform from −1 to 1.

    Parameters
    ----------
    slopes
        The slopes aᵢ, shaped (..., terms). The leading axes hold any number of sums.
    is_normal
        For each term, whether its draw is normal.
    """

    def __init__(self, slopes: Array, is_normal: Array) -> None:
        self._is_normal = is_normal
        variance = (slopes**2 * draw_variances(is_normal)).sum(axis=-1)
        self._deviation = np.sqrt(variance) + TINY  # σ

        # All that follows describes the sum divided by σ.
        self._slopes = slopes / self._deviation[..., None]
        self._half_widths = np.abs(self._slopes[..., ~is_normal]) + ADDED_HALF_WIDTH  # hᵢ
        rounding_variance = 0 if is_normal.all() else CORNER_ROUNDING**2
        normal_variance = (self._slopes[..., is_normal] ** 2).sum(axis=-1)
        self._normal_variance = normal_variance + rounding_variance + ADDED_VARIANCE  # v

    def at_margin(self, margin: Array) -> TailPoint:
        """Return the point at which each sum equals its `margin`. Its index says how seldom the sum exceeds that.

        The sum 3·u₁ + 4·u₂ of two normal draws has a standard deviation of 5, so a margin of 10 has an index of 2:

        >>> sums = SumOfDraws(np.array([3.0, 4.0]), is_normal=np.array([True, True]))
        >>> point = sums.at_margin(np.array(10.0))
        >>> print(f"{point.beta:.3f}", point.draws.round(3))
        2.000 [1.2 1.6]
        """
        # The sum is symmetric about 0, so a negative margin is solved as a positive one, and then mirrored.
        sign = np.where(margin < 0, -1, 1)
        farthest = 2 * HIGHEST_INDEX * self._deviation
        standard_margin = np.minimum(np.abs(margin), farthest) / self._deviation

        tilt = self._saddlepoint(np.maximum(standard_margin, NEAR_MEAN / 2))
        point = self._at_tilt(tilt)

        # Near its mean, the sum is taken as normal.
        beta = np.where(standard_margin > NEAR_MEAN, point.beta, standard_margin).clip(0, HIGHEST_INDEX)
        return TailPoint(
            margin=margin,
            beta=sign * beta,
            beta_per_margin=point.beta_per_margin,
            draws=sign[..., None] * point.draws,
        )

    def at_index(self, index: float) -> TailPoint:
        """Return a point of each sum whose reliability index is `index` or a little more.

        It tries a fixed series of rising tilts, and takes the first that is enough, or else the last.
        """
        tilts = max(index, NEAR_MEAN) * TILT_FACTORS
        tilts_of_each_sum = np.multiply.outer(tilts, np.ones(self._deviation.shape))
        is_too_low = self._at_tilt(tilts_of_each_sum).beta < NEARLY_REACHED * index
        first_enough = np.minimum(is_too_low.sum(axis=0), len(tilts) - 1)
        return self._at_tilt(tilts[first_enough])

    def _saddlepoint(self, standard_margin: Array) -> Array:
        """Solve K′(t) = m/σ for the tilt, by Newton's method.

        The first guess is the root for normal terms. K′ is concave, so the steps rise to the root and never pass it.
        """
        tilt = standard_margin
        for _ in range(NEWTON_STEPS):
            mean, variance = self._tilted_moments(tilt)
            tilt = tilt + (standard_margin - mean) / variance
        return tilt

    def _uniform_terms(self, tilt: Array) -> tuple[Array, Array]:
        """Return each uniform term's own tilt hᵢ·t, and the mean of its draw under that tilt, L(hᵢ·t)."""
        term_tilts = np.maximum(self._half_widths * tilt[..., None], LEAST_TERM_TILT)
        mean_draws = 1 / np.tanh(term_tilts) - 1 / term_tilts
        return term_tilts, mean_draws

    def _tilted_moments(self, tilt: Array) -> tuple[Array, Array]:
        """Return the mean K′(t) and the variance K″(t) of the tilted sum (eqs. 2 and 3)."""
        term_tilts, mean_draws = self._uniform_terms(tilt)
        mean = self._normal_variance * tilt + (self._half_widths * mean_draws).sum(axis=-1)
        term_variances = self._half_widths**2 * (1 - mean_draws**2 - 2 * mean_draws / term_tilts)
        variance = self._normal_variance + term_variances.sum(axis=-1)
        return mean, variance

    def _at_tilt(self, tilt: Array) -> TailPoint:
        """Return the point of each sum whose saddlepoint is `tilt` (eqs. 1, 4 and 5)."""
        term_tilts, mean_draws = self._uniform_terms(tilt)
        mean, variance = self._tilted_moments(tilt)

        # This is ln(sinh(x)/x), written so that a large x does not overflow.
        uniform_cumulants = term_tilts + np.log(-np.expm1(-2 * term_tilts) / (2 * term_tilts))
        cumulant = self._normal_variance * tilt**2 / 2 + uniform_cumulants.sum(axis=-1)
        w = np.sqrt(np.maximum(2 * (tilt * mean - cumulant), LEAST_W_SQUARED))
        beta = w + np.log(tilt * np.sqrt(variance) / w) / w

        # Each draw is at its mean under the tilt. For a normal draw, that is its slope times the tilt.
        is_uniform = ~self._is_normal
        draws = self._slopes * np.minimum(tilt, HIGHEST_TILT)[..., None]
        draws[..., is_uniform] = np.sign(self._slopes[..., is_uniform]) * mean_draws

        return TailPoint(
            margin=mean * self._deviation,
            beta=beta,
            beta_per_margin=np.minimum(tilt / w, HIGHEST_TILT) / self._deviation,
            draws=draws,
        )
