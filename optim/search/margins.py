"""A cheap stand-in for the limit on reliability, valid near one design.

This is the idea of sequential optimization and reliability assessment (SORA; Du and Chen 2004): estimate reliability
once, turn it into margins on the physical limits, optimize plain designs against those, and estimate it again.

Near that design, the *anchor*, the logarithm of each limit's failure rate is taken as a straight line in that limit's
scaled constraint. These are the *terms*. All limits share one allowance of failures, so their total is constrained.
The rates of unrelated limits add up. Limits that fail together, such as one quantity at both ends of a cable, form a
*group*, whose rate is a p-norm of theirs: the larger p, the nearer that is to their maximum.

A solver that keeps this total within the allowance can trade one limit's margin against another's, which fixed margins
would not allow.

The margins of a batch are one array, shaped (designs, TERMS, FIELDS). All zeros means that they are not known.
"""

import numpy as np
from scipy.special import ndtr, owens_t

from models.base.declaration import Array
from optim.evaluation.outcome import Evaluation
from optim.evaluation.reliability import NEVER, wanted_index
from optim.search.scaling import scaled_excess
from optim.study.checked import RELIABILITY, Study

TERMS = 12  # of a design's limits, those that are nearest to failing
# The last axis of the margins.
COMPONENT = 0  # the term's row in `Evaluation.component_excess`
CONSTRAINT = 1  # that component's scaled constraint in the anchor
LOG_RATE = 2  # the term's value there
SLOPE = 3
GROUP = 4  # the number of the first term of its group
POWER = 5  # the group's p
FIELDS = 6

GROUPED = 0.8  # the correlation from which two limits belong to one group
HIGHEST_POWER = 20.0
CALIBRATED = 0.3  # terms whose total is within this of the estimate's logarithm are shifted to match it
REMOTE = 6.5  # a term so far below the allowance is that of a limit which is nowhere near failing
LEAST_RATE = 1e-15  # what a reliability of 1 allows


def applies_to(study: Study) -> bool:
    """Margins serve where reliability has a lower limit and nothing else rests on it."""
    limit = study.least_reliability
    resting_limits = [each for each in study.limits if each.name in study.on_reliability]
    return resting_limits == [limit] and not study.optimizes_reliability


def log_allowance(study: Study, loosening: Array | float = 0.0) -> Array:
    """The logarithm of the failure rate that the study allows, with its least reliability lowered by `loosening`."""
    assert study.least_reliability
    return np.asarray(np.log(np.maximum(1 - study.least_reliability.bound + loosening, LEAST_RATE)))


def unknown(study: Study, size: int) -> Array:
    return np.zeros((size, TERMS if applies_to(study) else 0, FIELDS))


def are_known(margins: Array) -> Array:
    return np.asarray(margins[:, :, LOG_RATE].any(axis=1))


def estimated(evaluation: Evaluation, limit_scales: Array) -> Array:
    """The margins of designs whose reliability has been estimated."""
    margins = unknown(evaluation.study, evaluation.size)
    if not margins.size:
        return margins
    constraints, log_rates, slopes = _lines(evaluation, limit_scales)
    nearest = np.argsort(-log_rates.T, axis=1, kind="stable")[:, : TERMS - 1]
    margins[:, :, LOG_RATE] = NEVER
    margins[:, :, GROUP] = np.arange(TERMS)
    margins[:, :, POWER] = 1
    terms = margins[:, : nearest.shape[1]]
    terms[:, :, COMPONENT] = nearest
    for field, values in ((CONSTRAINT, constraints), (LOG_RATE, log_rates), (SLOPE, slopes)):
        terms[:, :, field] = np.take_along_axis(values.T, nearest, axis=1)
    directions = np.take_along_axis(evaluation.risks["direction"].T, nearest[..., None], axis=1)
    terms[:, :, GROUP], terms[:, :, POWER] = _groups(directions, wanted_index(evaluation.study))

    # Samples also fail in ways that belong to no limit, such as an input out of range. They get the last term.
    total = np.maximum(1 - evaluation.values[RELIABILITY], LEAST_RATE)
    error = np.log(total) - log_failure_rate(margins)
    terms[:, :, LOG_RATE] += np.where(np.abs(error) < CALIBRATED, error, 0)[:, None]
    unexplained = error >= CALIBRATED
    margins[unexplained, -1, LOG_RATE] = np.log(total[unexplained] * -np.expm1(-error[unexplained]))
    return margins


def _lines(evaluation: Evaluation, limit_scales: Array) -> tuple[Array, Array, Array]:
    """Each component's scaled constraint, and its term's value and slope, shaped (components, designs)."""
    study = evaluation.study
    excess = np.nan_to_num(evaluation.component_excess(smooth=True))
    constraints, derivatives = np.zeros((2, *excess.shape))
    owners = np.repeat(np.arange(len(study.physical_limits)), evaluation.component_counts())
    for i, limit in enumerate(study.physical_limits):
        own, scale = excess[owners == i], limit_scales[study.limits.index(limit)]
        step = 1e-6 * (np.abs(own) + scale)
        constraints[owners == i] = scaled_excess(limit, scale, own)
        derivatives[owners == i] = (scaled_excess(limit, scale, own + step) - constraints[owners == i]) / step
    log_rates, slopes = evaluation.risks["log_rate"], evaluation.risks["slope"]
    scaled_slopes = slopes / np.maximum(derivatives, 1e-300)
    # A remote limit keeps its scatter on the scaled axis: a life a hundred times too long scatters in proportion.
    is_remote = log_rates < log_allowance(study) - REMOTE
    at_bound = log_rates - slopes * excess
    remote_log_rates = at_bound + scaled_slopes * constraints
    return constraints, np.where(is_remote, remote_log_rates, log_rates), scaled_slopes


def _groups(directions: Array, index: float) -> tuple[Array, Array]:
    """Each term's group and that group's p, which gives the right total for its first two limits at equal rates."""
    count, terms, _ = directions.shape
    designs = np.arange(count)
    correlations = np.einsum("dik,djk->dij", directions, directions).clip(-1, 1)
    groups = np.tile(np.arange(terms), (count, 1))
    pair_correlation = np.zeros((count, terms))  # at the first term of each group
    for term in range(1, terms):
        closest = correlations[:, term, :term].argmax(axis=1)
        correlation = correlations[designs, term, closest]
        joins = correlation > GROUPED
        groups[joins, term] = groups[designs, closest][joins]
        is_second = joins & (pair_correlation[designs, groups[:, term]] == 0)
        pair_correlation[designs[is_second], groups[is_second, term]] = correlation[is_second]
    correlation = np.take_along_axis(pair_correlation, groups, axis=1)
    # Two limits that each fail at a rate r fail together at r·(1 + unshared), and their p-norm is r·2^(1/p).
    unshared = 2 * owens_t(index, np.sqrt((1 - correlation) / (1 + correlation))) / ndtr(-index)
    return groups, np.clip(np.log(2) / np.log1p(unshared + 1e-9), 1, HIGHEST_POWER)


def terms_at(margins: Array, constraints: Array) -> Array:
    """The terms of designs near their anchors. Their scaled `constraints` are shaped (designs, components)."""
    terms = np.where(are_known(margins)[:, None], margins[:, :, LOG_RATE], NEVER)
    if not constraints.shape[1]:
        return terms
    moved = (
        np.take_along_axis(constraints, margins[:, :, COMPONENT].astype(np.intp), axis=1) - margins[:, :, CONSTRAINT]
    )
    return np.asarray(terms + margins[:, :, SLOPE] * moved)


def total_of(margins: Array, terms: Array) -> tuple[Array, Array]:
    """The logarithm of the total failure rate, and its gradient, which is each term's share of that total."""
    groups = margins[:, :, GROUP].astype(np.intp) + TERMS * np.arange(len(margins))[:, None]
    power = np.maximum(margins[:, :, POWER], 1)
    largest = terms.max(axis=1, keepdims=True)
    powered = np.exp(np.maximum(power * (terms - largest), -600)) * (power * (terms - largest) > -600)
    group_sums = np.bincount(groups.ravel(), powered.ravel(), groups.size)[groups] + 1e-300
    parts = group_sums ** (1 / power) * (powered / group_sums)  # each term has its share of its group's rate
    total = parts.sum(axis=1, keepdims=True)
    return (largest + np.log(total))[:, 0], parts / total


def log_failure_rate(margins: Array) -> Array:
    """Of the anchors themselves, as their terms give it."""
    return total_of(margins, margins[:, :, LOG_RATE])[0]
