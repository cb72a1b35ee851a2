"""Approximates the limit on reliability near one design, so that a solver can use nominal evaluations alone.

This is the idea of sequential optimization and reliability assessment (SORA; Du and Chen 2004): estimate reliability
once, turn it into margins on the physical limits, optimize nominal designs against those, and estimate it again.

The design whose reliability was estimated is the *anchor*. Near it, the logarithm of each limit's failure rate r is
taken as a straight line in that limit's scaled constraint g. Each such line is a *term*:

    ln r = ln r₀ + slope · (g − g₀)

where r₀ and g₀ are the anchor's. A limit with several smooth components has a term for each.

All limits share one *allowance* of failures, which is 1 less the least reliability, so it is their total that is
constrained. The rates of unrelated limits add up. Limits that fail together, such as one quantity at both ends of a
cable, form a *group*, whose rate is a p-norm of theirs. The larger p, the nearer that is to their maximum:

    total = Σ over the groups of (Σ over the group's terms of rᵖ)^(1/p)

A solver that keeps this total within the allowance can trade one limit's margin against another's, which fixed margins
would not allow.

The margins of a batch are one array, shaped (designs, TERM_COUNT, FIELD_COUNT), so that they can be indexed, joined and
saved with the designs' other arrays. All zeros means that a design's margins are not known.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, owens_t

from models.base.declaration import Array
from optim.evaluation.outcome import Evaluation
from optim.evaluation.reliability import UNMOVED_LOG_RATE, wanted_index
from optim.search.scaling import smooth_constraint
from optim.study.checked import RELIABILITY, Study

# The terms are those of the components that are nearest to failing. The last is kept for failures that no limit causes.
TERM_COUNT = 12

# The fields of a term, which lie along the last axis of the margins.
COMPONENT = 0  # its row in `Evaluation.component_excess`
CONSTRAINT = 1  # g₀, that component's scaled constraint in the anchor
LOG_RATE = 2  # ln r₀, the logarithm of its failure rate there
SLOPE = 3  # of ln r against g
GROUP = 4  # the index of the first term of its group
POWER = 5  # the group's p
FIELD_COUNT = 6

GROUPING_CORRELATION = 0.8  # above which two limits belong to one group
HIGHEST_POWER = 20.0  # the most that a group's p may be
MOST_SHIFT = 0.3  # terms whose total is within this of the estimate, in the logarithm, are shifted to match it
REMOTE_DEPTH = 6.5  # a term this far below the allowance, in the logarithm, belongs to a limit that is far from failing
LEAST_RATE = 1e-15  # the failure rate that stands for a reliability of 1
DIFFERENCE_STEP = 1e-6  # for the derivative of a scaled constraint, as a share of the excess and the limit's scale
LEAST_EXPONENT = -600  # an exponential below this is taken as 0, before it can underflow
TINY = 1e-300  # keeps a divisor from being 0


class FailureLines(NamedTuple):
    """The term of every component of every physical limit. Each array is shaped (components, designs)."""

    constraints: Array  # g₀
    log_rates: Array  # ln r₀
    slopes: Array


def applies_to(study: Study) -> bool:
    """Return whether margins can serve: reliability has a lower limit, and nothing else in the study rests on it."""
    limits_on_reliability = [limit for limit in study.limits if limit.name in study.reliability_quantities]
    return limits_on_reliability == [study.least_reliability] and not study.optimizes_reliability


def log_allowance(study: Study, loosening: Array | float = 0.0) -> Array:
    """Return the logarithm of the failure rate that the study allows, with its reliability lowered by `loosening`."""
    assert study.least_reliability
    allowance = 1 - study.least_reliability.bound + loosening
    return np.asarray(np.log(np.maximum(allowance, LEAST_RATE)))


def unknown(study: Study, design_count: int) -> Array:
    """Return the margins of designs that have no estimate of reliability. They have no terms if none would serve."""
    term_count = TERM_COUNT if applies_to(study) else 0
    return np.zeros((design_count, term_count, FIELD_COUNT))


def are_known(margins: Array) -> Array:
    """Return a mask of the designs whose margins come from an estimate of reliability.

    A search gives a design margins of its own only if it meets the physical limits. So an infeasible design that has
    them misses only its reliability.
    """
    return np.asarray(margins[:, :, LOG_RATE].any(axis=1))


def from_evaluation(evaluation: Evaluation, limit_scales: Array) -> Array:
    """Return the margins of the designs in an `evaluation` that includes their reliability."""
    margins = unknown(evaluation.study, evaluation.size)
    if not margins.size:
        return margins

    # A term that is not filled in below never fails, and is a group of its own.
    margins[:, :, LOG_RATE] = UNMOVED_LOG_RATE
    margins[:, :, GROUP] = np.arange(TERM_COUNT)
    margins[:, :, POWER] = 1

    lines = _failure_lines(evaluation, limit_scales)
    likeliest = np.argsort(-lines.log_rates.T, axis=1, kind="stable")[:, : TERM_COUNT - 1]  # (designs, terms)
    terms = margins[:, : likeliest.shape[1]]  # a view, through which the margins are written
    terms[:, :, COMPONENT] = likeliest
    terms[:, :, CONSTRAINT] = np.take_along_axis(lines.constraints.T, likeliest, axis=1)
    terms[:, :, LOG_RATE] = np.take_along_axis(lines.log_rates.T, likeliest, axis=1)
    terms[:, :, SLOPE] = np.take_along_axis(lines.slopes.T, likeliest, axis=1)

    directions = np.take_along_axis(evaluation.risks["direction"].T, likeliest[..., None], axis=1)
    groups, powers = _group_terms(directions, wanted_index(evaluation.study))
    terms[:, :, GROUP] = groups
    terms[:, :, POWER] = powers

    # The terms' total should be the estimated failure rate. A small error is spread over all of them.
    estimated_rate = np.maximum(1 - evaluation.values[RELIABILITY], LEAST_RATE)
    log_error = np.log(estimated_rate) - log_failure_rate(margins)
    terms[:, :, LOG_RATE] += np.where(np.abs(log_error) < MOST_SHIFT, log_error, 0)[:, None]

    # Samples also fail in ways that belong to no limit, such as an input out of range. They get the last term.
    has_other_failures = log_error >= MOST_SHIFT
    unexplained_share = -np.expm1(-log_error[has_other_failures])
    margins[has_other_failures, -1, LOG_RATE] = np.log(estimated_rate[has_other_failures] * unexplained_share)
    return margins


def _failure_lines(evaluation: Evaluation, limit_scales: Array) -> FailureLines:
    """Return every component's term. The evaluation has them against the excess, and here they are against g."""
    study = evaluation.study
    excess = np.nan_to_num(evaluation.component_excess(smooth=True))
    limit_of_component = np.repeat(np.arange(len(study.physical_limits)), evaluation.component_counts())

    constraints = np.zeros(excess.shape)
    derivatives = np.zeros(excess.shape)  # of g against the excess, by a forward difference
    for index, limit in enumerate(study.physical_limits):
        rows = limit_of_component == index
        limit_excess = excess[rows]
        scale = limit_scales[study.limits.index(limit)]
        step = DIFFERENCE_STEP * (np.abs(limit_excess) + scale)
        constraints[rows] = smooth_constraint(limit, scale, limit_excess)
        derivatives[rows] = (smooth_constraint(limit, scale, limit_excess + step) - constraints[rows]) / step

    log_rates = evaluation.risks["log_rate"]
    slopes_against_excess = evaluation.risks["slope"]
    slopes = slopes_against_excess / np.maximum(derivatives, TINY)

    # A limit is remote if it is far from failing. Its scatter is taken as constant in g, and not in the limit's own
    # unit: a life that is a hundred times too long scatters a hundred times as widely. So its line is drawn from the
    # rate that it would have at its bound, where g is 0.
    is_remote = log_rates < log_allowance(study) - REMOTE_DEPTH
    log_rates_at_bound = log_rates - slopes_against_excess * excess
    remote_log_rates = log_rates_at_bound + slopes * constraints
    return FailureLines(constraints, np.where(is_remote, remote_log_rates, log_rates), slopes)


def _group_terms(directions: Array, reliability_index: float) -> tuple[Array, Array]:
    """Return the group of each term and that group's p, both shaped (designs, terms).

    `directions` is shaped (designs, terms, scattered inputs), and has the unit vector along which each term fails. The
    product of two is their correlation. A term joins the group of the earlier term with which it is most correlated,
    if that is correlated enough. A group's p gives the right total for its first two terms, when both fail at the rate
    of this `reliability_index`.
    """
    design_count, term_count, _ = directions.shape
    designs = np.arange(design_count)
    correlations = np.einsum("dik,djk->dij", directions, directions).clip(-1, 1)

    groups = np.tile(np.arange(term_count), (design_count, 1))
    first_pair_correlation = np.zeros((design_count, term_count))  # kept at the first term of each group
    for term in range(1, term_count):
        closest = correlations[:, term, :term].argmax(axis=1)
        correlation = correlations[designs, term, closest]
        joins = correlation > GROUPING_CORRELATION
        groups[joins, term] = groups[designs, closest][joins]
        is_second = joins & (first_pair_correlation[designs, groups[:, term]] == 0)
        first_pair_correlation[designs[is_second], groups[is_second, term]] = correlation[is_second]

    group_correlation = np.take_along_axis(first_pair_correlation, groups, axis=1)
    return groups, _norm_power(group_correlation, reliability_index)


def _norm_power(correlation: Array, reliability_index: float) -> Array:
    """Return the p whose norm gives the rate at which either of two correlated limits fails.

    If each fails at the rate r of this `reliability_index`, one or both fail at r·(1 + unshared), where the unshared
    part follows from Owen's T function. Their p-norm is r·2^(1/p).
    """
    rate = ndtr(-reliability_index)
    unshared = 2 * owens_t(reliability_index, np.sqrt((1 - correlation) / (1 + correlation))) / rate
    power = np.log(2) / np.log1p(unshared + 1e-9)  # the small addition keeps p finite at a correlation of 1
    return np.asarray(np.clip(power, 1, HIGHEST_POWER))


def anchor_terms(margins: Array) -> Array:
    """Return ln r₀ of each term, shaped (designs, terms). A design whose margins are not known never fails."""
    return np.where(are_known(margins)[:, None], margins[:, :, LOG_RATE], UNMOVED_LOG_RATE)


def terms_at(margins: Array, constraints: Array) -> Array:
    """Return ln r of each term, shaped (designs, terms), for designs that lie near the anchors of their `margins`.

    `constraints` has g for every component of the physical limits, shaped (designs, components).
    """
    at_anchor = anchor_terms(margins)
    if not constraints.shape[1]:
        return at_anchor
    components = margins[:, :, COMPONENT].astype(np.intp)
    change = np.take_along_axis(constraints, components, axis=1) - margins[:, :, CONSTRAINT]
    return np.asarray(at_anchor + margins[:, :, SLOPE] * change)


def log_total(margins: Array, terms: Array) -> tuple[Array, Array]:
    """Return the logarithm of each design's total failure rate, and its gradient with respect to the `terms`.

    The gradient is shaped like `terms`, (designs, terms), and is each term's share of the total.
    """
    # The groups are numbered through the whole batch, so that one `bincount` sums them all.
    groups = margins[:, :, GROUP].astype(np.intp) + TERM_COUNT * np.arange(len(margins))[:, None]
    power = np.maximum(margins[:, :, POWER], 1)

    # Rates are taken relative to the largest, so that none overflows.
    largest = terms.max(axis=1, keepdims=True)
    exponents = power * (terms - largest)
    powered_rates = np.exp(np.maximum(exponents, LEAST_EXPONENT)) * (exponents > LEAST_EXPONENT)

    group_sums = np.bincount(groups.ravel(), weights=powered_rates.ravel(), minlength=groups.size)[groups] + TINY
    group_rates = group_sums ** (1 / power)
    contributions = group_rates * (powered_rates / group_sums)  # each term has its share of its group's rate
    total = contributions.sum(axis=1, keepdims=True)
    return (largest + np.log(total))[:, 0], contributions / total


def log_failure_rate(margins: Array) -> Array:
    """Return the logarithm of each anchor's own total failure rate, as its terms give it."""
    log_rate, _ = log_total(margins, margins[:, :, LOG_RATE])
    return log_rate
