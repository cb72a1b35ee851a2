"""Failure rates under scatter, by the first-order reliability method (FORM).

1. Each input that scatters is probed far out on both sides, and each limit is taken as linear between the probes.
2. A limit that can fail is evaluated at its likeliest point of failure, and its slopes are scaled until the line is
   right there. This is the advanced mean value method (Wu, Millwater and Cruse 1990), with secant steps.
3. A saddlepoint gives each limit's failure rate, and the limits' correlations say how many failures they share.

Here a "limit" is one smooth component of a study's limit, such as the current or the I²t in a switch's worst ratio.
The result is smooth, and the same for a design in any batch. Where a limit has steps, fails on two sides or bends
too much for a line, the design is marked as irregular, so that the caller can sample it instead.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, owens_t

from models.base.declaration import Array
from optim.evaluation.built import Built
from optim.evaluation.saddlepoint import SURE, UNIFORM_VARIANCE, Sum

LEAST_REACH = 4.0  # standard deviations to a probe
REACH_BEYOND = 1.5  # and past the index that the study asks for: rarer failures are 1 % of those allowed, or less
COUNTED = 8  # limits, of those nearest to failing, whose shared failures are counted only once
LINE_SEARCH_STEPS = 8
RESPONSES = (0.2, 5.0)  # the secant's slope is kept between these. It is 1 for a straight limit.
LINE_TOLERANCE = 0.02  # of a limit's rise. The step that then follows leaves a far smaller error.
MOST_BEND = 0.05  # the shift in a limit's mean, in its standard deviations, that curvature may cause unheeded
MOST_DOUBT = 0.1  # the share of the failure rate that bent limits may leave in doubt


class FirstOrder(NamedTuple):
    """`total` and `irregular` have an entry for each design. The others are shaped (designs, limits)."""

    total: Array  # the share of the designs as built that fails in any way
    irregular: Array
    rates: Array  # the share that fails each limit
    margins: Array  # how far inside each limit the middle of the scatter lies
    slopes: Array  # of each limit, with one more axis for the inputs that scatter
    directions: Array  # unit vectors, likewise. The product of two is the correlation of their limits.


class Probes(NamedTuple):
    """Each limit's rise from the middle to each input's two probes, shaped (designs, limits, inputs)."""

    margins: Array
    up: Array
    down: Array
    slopes: Array  # from one probe to the other
    worst_slopes: Array  # from the middle to the higher probe
    curvatures: Array
    unsolved: Array  # for each design: whether the model failed at any probe


def first_order(built: Built, rows: Array, wanted_index: float) -> FirstOrder:
    """For these `rows` of `built`. `wanted_index` is that of the reliability that the study asks for."""
    normal = built.study.scatter_is_normal
    allowed = ndtr(-wanted_index)
    low, high = built.draws_in_range(rows)
    reach = np.where(normal, max(LEAST_REACH, wanted_index + REACH_BEYOND), 1.0)
    probes = _probe(built, rows, np.maximum(low, -reach), np.minimum(high, reach))
    margins = probes.margins

    # Normal inputs seldom reach their probes together, but uniform ones may.
    rises = np.maximum(np.maximum(probes.up, probes.down), 0)
    highest = np.linalg.norm(rises[..., normal], axis=2) + rises[..., ~normal].sum(axis=2)
    can_fail = (highest >= margins) & (np.abs(probes.up) + np.abs(probes.down)).any(axis=2)
    two_sided = can_fail & (np.minimum(probes.up, probes.down).max(axis=2) > np.abs(margins) / 2)
    bent = two_sided | (can_fail & _is_bent(probes, normal))

    slopes = np.where(bent[..., None], probes.worst_slopes, probes.slopes)
    designs, limits = np.nonzero(can_fail)
    scale, converged = _line_search(built, rows[designs], limits, margins[designs, limits], slopes[designs, limits])
    slopes[designs, limits] *= scale[:, None]
    index = np.where(margins < 0, -SURE, SURE)
    uncertain = can_fail | (margins < SURE * np.linalg.norm(slopes, axis=2)) & slopes.any(axis=2)
    index[uncertain] = Sum(slopes[uncertain], normal).beyond(margins[uncertain]).beta
    rates = np.where(index < SURE, ndtr(-index), 0)

    # A bend does no harm if the limit would fail about as often with every input on its worse side.
    doubt = np.zeros(margins.shape)
    if bent.any():
        worst = ndtr(-Sum(probes.worst_slopes[bent], normal).beyond(margins[bent]).beta)
        doubt[bent] = np.abs(worst * np.where(two_sided[bent], 2, 1) - rates[bent])
    irregular = probes.unsolved | (doubt.sum(axis=1) > MOST_DOUBT * np.maximum(rates.max(axis=1, initial=0), allowed))
    irregular[designs[~converged]] = True

    directions = slopes * np.sqrt(np.where(normal, 1, UNIFORM_VARIANCE))
    directions /= np.linalg.norm(directions, axis=2, keepdims=True) + 1e-300
    unshared = _unshared(index, directions)
    in_range = np.where(normal, ndtr(high) - ndtr(low), (high.clip(-1, 1) - low.clip(-1, 1)) / 2).prod(axis=1)
    total = 1 - in_range * (1 - np.minimum((rates * unshared).sum(axis=1), 1))
    return FirstOrder(total, irregular, rates, margins, slopes, directions)


def _probe(built: Built, rows: Array, below: Array, above: Array) -> Probes:
    """Evaluates the middle of the scatter, and each input alone at the draws `below` and `above`."""
    count, inputs = above.shape
    axes = np.eye(inputs)
    draws = np.concatenate([np.zeros((count, 1, inputs)), above[:, None] * axes, below[:, None] * axes], axis=1)
    found = built.scattered(rows.repeat(2 * inputs + 1), draws.reshape(-1, inputs))
    excess = found.component_excess(built.sized.component_counts())
    excess = excess.reshape(len(excess), count, 2 * inputs + 1).transpose(1, 0, 2)
    unsolved = found.failed().reshape(count, -1)
    excess = np.where(unsolved[:, None], np.nan, excess)
    rises = np.nan_to_num(excess[..., 1:] - excess[..., :1])
    # A model may repeat a component, so that every design has as many. A copy is set aside as one that cannot fail.
    is_copy = np.zeros(excess.shape[:2], dtype=bool)
    is_copy[:, 1:] = (excess[:, 1:] == excess[:, :-1]).all(axis=2)
    margins = np.where(is_copy, 1.0, -np.nan_to_num(excess[..., 0]))
    rises[is_copy] = 0
    up, down = rises[..., :inputs], rises[..., inputs:]
    above, below = np.maximum(above, 1e-9)[:, None], np.minimum(below, -1e-9)[:, None]
    slopes = (up - down) / (above - below)
    worst_slopes = np.where(up > down, up / above, down / below)
    curvatures = (up / above - down / below) / (above - below)
    return Probes(margins, up, down, slopes, worst_slopes, curvatures, np.asarray(unsolved.any(axis=1)))


def _is_bent(probes: Probes, normal: Array) -> Array:
    """The limits that curve across their own slope, where a search along that slope cannot see it."""
    variances = np.where(normal, 1, UNIFORM_VARIANCE)
    parts = probes.slopes**2 * variances
    variance = parts.sum(axis=2)
    across = 1 - parts / (variance[..., None] + 1e-300)
    mean_shift = (probes.curvatures * variances * across).sum(axis=2)
    return np.asarray(np.abs(mean_shift) >= MOST_BEND * np.sqrt(variance))


def _line_search(built: Built, rows: Array, limits: Array, margins: Array, slopes: Array) -> tuple[Array, Array]:
    """For pairs of a design and a limit: the factor on the slopes that makes them right at the point of failure.

    The second result says whether it was found, which it is not where the limit has steps.
    """
    normal = built.study.scatter_is_normal
    low, high = built.draws_in_range(rows)
    log_scale, last_step, last_error = np.zeros((3, len(rows)))
    converged = np.zeros(len(rows), dtype=bool)
    active = np.arange(len(rows))
    for _ in range(LINE_SEARCH_STEPS):
        if not len(active):
            break
        scaled = slopes[active] * np.exp(log_scale[active, None])
        draws = Sum(scaled, normal).beyond(margins[active]).draws
        # A little past the point, a straight limit is never met exactly, and one with steps is.
        draws = np.where(normal, 1.001 * draws, draws).clip(low[active], high[active])
        found = built.scattered(rows[active], draws)
        excess = found.component_excess(built.sized.component_counts())[limits[active], np.arange(len(active))]
        with np.errstate(all="ignore"):
            error = np.log((excess + margins[active]) / (scaled * draws).sum(axis=1))
            response = (last_error[active] - error) / last_step[active]
        smooth = np.isfinite(error) & (excess != 0) & ~found.failed()
        step = np.where(smooth, error / np.where(last_step[active], response.clip(*RESPONSES), 1), 0).clip(-1, 1)
        log_scale[active] += step
        last_step[active], last_error[active] = step, error
        converged[active] = smooth & (np.abs(error) < LINE_TOLERANCE)
        active = active[smooth & ~converged[active]]
    return np.exp(log_scale), converged


def _unshared(index: Array, directions: Array) -> Array:
    """The part of each limit's failures that the nearer limits do not have too, judged by their correlations.

    For two limits that are linear in normal inputs, this is exact.
    """
    order = np.argsort(index, axis=1, kind="stable")[:, :COUNTED]
    nearest = np.take_along_axis(index, order, axis=1)
    directions = np.take_along_axis(directions, order[..., None], axis=1)
    parts = np.ones(nearest.shape)
    for place in range(1, nearest.shape[1]):
        own = nearest[:, place, None]
        correlation = (directions[:, :place] * directions[:, place, None]).sum(axis=2)
        shared = np.clip(_both_fail(own, nearest[:, :place], correlation) / ndtr(-own), 0, 1)
        parts[:, place] = (1 - shared * parts[:, :place]).prod(axis=1)
    unshared = np.ones(index.shape)
    np.put_along_axis(unshared, order, parts, axis=1)
    return unshared


def _both_fail(first: Array, second: Array, correlation: Array) -> Array:
    """The chance that two correlated normal draws both exceed their indices (Owen 1956).

    >>> print(f"{_both_fail(np.array(0.0), np.array(0.0), np.array(0.5)):.4f}")
    0.3333
    """
    h, k = (np.where(index == 0, 1e-9, -index) for index in (first, second))
    correlation = correlation.clip(-1 + 1e-12, 1 - 1e-12)
    root = np.sqrt(1 - correlation**2)
    wedges = owens_t(h, (k / h - correlation) / root) + owens_t(k, (h / k - correlation) / root)
    return np.asarray((ndtr(h) + ndtr(k)) / 2 - wedges - 0.5 * (h * k < 0))


def hazard(index: Array) -> Array:
    """φ(index) / Φ(−index): the mean of the normal draws past `index`, and how fast the log of their share falls."""
    return np.asarray(np.exp(-(index**2) / 2) / np.sqrt(2 * np.pi) / ndtr(-index))
