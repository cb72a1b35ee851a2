"""Estimates failure rates under scatter by the first-order reliability method (FORM).

The method works on each smooth component of each limit, such as the stress in one of several pulses. It
takes that component's excess g as linear in the draws uᵢ of the inputs that scatter:

    g(u) = Σ aᵢ·uᵢ − m

Here m is the margin in the middle of the scatter, and the aᵢ are the slopes. The component fails where g > 0. Its
*rise* at some draws is how much greater g is there than in the middle.

1. Each input is probed far out on both sides, which gives the margin and first slopes (`probes.py`).
2. A component that can fail is evaluated at its most probable point of failure, and its slopes are scaled until the
   line is right there. This is the advanced mean value method (Wu, Millwater and Cruse 1990), with secant steps.
3. A saddlepoint gives each component's reliability index β, and so its failure rate p = Φ(−β) (`saddlepoint.py`).
4. The components' correlations give the fraction f of each one's failures that is its own (`shared_failures.py`).

A draw that takes an input out of its valid range is a failure too. If q is the probability that every input stays in
range, the design fails at the rate

    1 − q·(1 − Σ f·p)

The result is smooth, and the same for a design in any batch. Where a component has steps, fails on two sides or bends
too much for a line, or where the model fails at a probe, the design is marked so that the caller can sample it instead.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from models.base.declaration import Array
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.probes import Probes, probe
from optim.evaluation.saddlepoint import HIGHEST_INDEX, TINY, SumOfDraws, draw_variances
from optim.evaluation.shared_failures import unshared_fractions

# A normal input is probed at least this many standard deviations out. A uniform one is probed at its ends.
LEAST_PROBE_DRAW = 4.0
# It is also probed at least this far past the wanted index. Rarer failures are 1 % of those allowed, or less.
PROBE_PAST_INDEX = 1.5
# A design is sampled if bends leave more than this share of its failure rate uncertain.
MOST_UNCERTAIN_SHARE = 0.1

LINE_SEARCH_STEPS = 8
LINE_SEARCH_TOLERANCE = 0.02  # of a component's rise. The step that then follows leaves a far smaller error.
SECANT_SLOPE_RANGE = (0.2, 5.0)  # the secant's slope is kept between these. It is 1 for a straight component.
LONGEST_STEP = 1  # in the logarithm of the factor on the slopes
# Normal draws are multiplied by this, to lie just past the point of failure. A smooth component then has an excess that
# is not quite 0. One with steps, such as a count, can still equal its bound, so an excess of exactly 0 reveals steps.
OVERSHOOT = 1.001


class FirstOrderEstimate(NamedTuple):
    """The first-order estimate for some designs."""

    total_rate: Array  # (designs,): the share of each design as built that fails in any way
    needs_sampling: Array  # (designs,): whether the estimate cannot be trusted
    rates: Array  # (designs, components): the share p that fails each component
    margins: Array  # (designs, components): m, in the unit of each limit
    slopes: Array  # (designs, components, inputs): the aᵢ, in the unit of each limit for each unit of a draw
    directions: Array  # shaped like the slopes: unit vectors, whose dot products are the components' correlations


def estimate_first_order(built: BuiltDesigns, rows: Array, wanted_index: float) -> FirstOrderEstimate:
    """Estimate the failure rates of these `rows` of `built`.

    `wanted_index` is the reliability index that the study asks for. It sets how far out the inputs are probed, and
    which errors are small enough to ignore.
    """
    is_normal = built.study.scatter_is_normal

    # Step 1: probe each input, but never outside its valid range. A component is "bent" if a line describes it poorly.
    # It then takes each input's slope from the side on which the excess is greater.
    lowest_draws, highest_draws = built.draws_in_range(rows)
    reach = np.where(is_normal, max(LEAST_PROBE_DRAW, wanted_index + PROBE_PAST_INDEX), 1.0)
    probes = probe(built, rows, np.maximum(lowest_draws, -reach), np.minimum(highest_draws, reach))
    margins = probes.margins
    can_fail = probes.can_fail(is_normal)
    is_two_sided = can_fail & probes.rises_on_both_sides()
    is_bent = is_two_sided | (can_fail & probes.curves_across_slope(is_normal))
    slopes = np.where(is_bent[..., None], probes.worst_slopes, probes.slopes)

    # Step 2: correct the slopes at each most probable point of failure.
    designs, components = np.nonzero(can_fail)
    factors, has_converged = _line_search(built, rows[designs], components, margins[can_fail], slopes[can_fail])
    slopes[can_fail] *= factors[:, None]

    # Step 3: each component's failure rate.
    betas = _reliability_indices(margins, slopes, can_fail, is_normal)
    rates = np.where(betas < HIGHEST_INDEX, ndtr(-betas), 0)

    # Step 4: each design's failure rate.
    directions = _directions(slopes, is_normal)
    rate_of_any_component = np.minimum((rates * unshared_fractions(betas, directions)).sum(axis=1), 1)
    share_in_range = _share_in_range(lowest_draws, highest_draws, is_normal)
    total_rate = 1 - share_in_range * (1 - rate_of_any_component)

    # Mark the designs to sample. An error matters only if it is large beside both the estimated and the allowed rate.
    uncertainty = _uncertainty_from_bends(probes, rates, is_bent, is_two_sided, is_normal)
    allowed_rate = ndtr(-wanted_index)
    tolerance = MOST_UNCERTAIN_SHARE * np.maximum(rates.max(axis=1, initial=0), allowed_rate)
    needs_sampling = probes.is_unsolved | (uncertainty > tolerance)
    needs_sampling[designs[~has_converged]] = True

    return FirstOrderEstimate(
        total_rate=total_rate,
        needs_sampling=needs_sampling,
        rates=rates,
        margins=margins,
        slopes=slopes,
        directions=directions,
    )


def _line_search(
    built: BuiltDesigns, rows: Array, components: Array, margins: Array, slopes: Array
) -> tuple[Array, Array]:
    """Find the factor on each component's slopes that makes its line right at its most probable point of failure.

    Each step evaluates the model at the point of failure that the scaled slopes predict. The error is the logarithm of
    the true rise over the predicted one, and the secant method drives it to 0 by changing the factor's logarithm.

    Parameters
    ----------
    rows, components
        Pairs of a row of `built` and the number of a component. There is one search for each pair.
    margins, slopes
        Each pair's line, shaped (pairs,) and (pairs, inputs).

    Returns
    -------
    factors
        For each pair, the factor on its slopes.
    has_converged
        For each pair, whether the factor was found. It is not where the component has steps, or the model fails.
    """
    is_normal = built.study.scatter_is_normal
    lowest_draws, highest_draws = built.draws_in_range(rows)
    log_factors = np.zeros(len(rows))
    last_step = np.zeros(len(rows))
    last_error = np.zeros(len(rows))
    has_converged = np.zeros(len(rows), dtype=bool)

    active = np.arange(len(rows))  # the pairs that are still searching
    for _ in range(LINE_SEARCH_STEPS):
        if not len(active):
            break

        scaled_slopes = slopes[active] * np.exp(log_factors[active, None])
        draws = SumOfDraws(scaled_slopes, is_normal).at_margin(margins[active]).draws
        draws = np.where(is_normal, OVERSHOOT * draws, draws)
        draws = draws.clip(lowest_draws[active], highest_draws[active])

        evaluation = built.evaluate_scattered(rows[active], draws)
        every_excess = evaluation.component_excess(built.sized.component_counts())
        excess = every_excess[components[active], np.arange(len(active))]

        with np.errstate(all="ignore"):  # a rise may be 0 or of the wrong sign, and the first step has no last one
            true_rise = excess + margins[active]
            predicted_rise = (scaled_slopes * draws).sum(axis=1)
            error = np.log(true_rise / predicted_rise)
            secant_slope = (last_error[active] - error) / last_step[active]
        is_smooth = np.isfinite(error) & (excess != 0) & ~evaluation.unsolved()

        # With no earlier step to learn from, the component is taken as straight.
        secant_slope = np.where(last_step[active] != 0, secant_slope.clip(*SECANT_SLOPE_RANGE), 1)
        step = np.where(is_smooth, error / secant_slope, 0).clip(-LONGEST_STEP, LONGEST_STEP)
        log_factors[active] += step
        last_step[active] = step
        last_error[active] = error

        has_converged[active] = is_smooth & (np.abs(error) < LINE_SEARCH_TOLERANCE)
        active = active[is_smooth & ~has_converged[active]]

    return np.exp(log_factors), has_converged


def _reliability_indices(margins: Array, slopes: Array, can_fail: Array, is_normal: Array) -> Array:
    """Return each component's index β, shaped (designs, components).

    A component that scatter does not move, or that lies far inside its bound, needs no saddlepoint: it always fails, or
    never does.
    """
    betas = np.where(margins < 0, -HIGHEST_INDEX, HIGHEST_INDEX)
    moves = slopes.any(axis=2)
    is_within_reach = margins < HIGHEST_INDEX * np.linalg.norm(slopes, axis=2)
    is_uncertain = can_fail | (moves & is_within_reach)
    betas[is_uncertain] = SumOfDraws(slopes[is_uncertain], is_normal).at_margin(margins[is_uncertain]).beta
    return betas


def _directions(slopes: Array, is_normal: Array) -> Array:
    """Return the unit vector along which each component rises, with each draw measured in its standard deviations."""
    directions = slopes * np.sqrt(draw_variances(is_normal))
    directions /= np.linalg.norm(directions, axis=2, keepdims=True) + TINY
    return np.asarray(directions)


def _share_in_range(lowest_draws: Array, highest_draws: Array, is_normal: Array) -> Array:
    """Return each design's probability q that all its draws lie between these, which are shaped (designs, inputs)."""
    normal_shares = ndtr(highest_draws) - ndtr(lowest_draws)
    uniform_shares = (highest_draws.clip(-1, 1) - lowest_draws.clip(-1, 1)) / 2
    return np.asarray(np.where(is_normal, normal_shares, uniform_shares).prod(axis=1))


def _uncertainty_from_bends(
    probes: Probes, rates: Array, is_bent: Array, is_two_sided: Array, is_normal: Array
) -> Array:
    """Return by how much each design's failure rate may be off, because some of its components are bent.

    A bend does no harm if the component would fail about as often with every input on its worse side. So each rate is
    compared with that cautious one, which is doubled for a component that fails on two sides.
    """
    uncertainties = np.zeros(rates.shape)
    if is_bent.any():
        cautious = SumOfDraws(probes.worst_slopes[is_bent], is_normal).at_margin(probes.margins[is_bent])
        sides = np.where(is_two_sided[is_bent], 2, 1)
        uncertainties[is_bent] = np.abs(ndtr(-cautious.beta) * sides - rates[is_bent])
    return np.asarray(uncertainties.sum(axis=1))
