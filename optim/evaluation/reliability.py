"""Adds `reliability` to an evaluation: by the first-order method where that holds, and otherwise by sampling."""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtri

from models.base.declaration import Array
from optim.evaluation.built import Built
from optim.evaluation.first_order import FirstOrder, first_order, hazard
from optim.evaluation.outcome import NOT_FINITE, Evaluation
from optim.evaluation.saddlepoint import SURE, Sum
from optim.evaluation.sampling import sampled
from optim.study.arrays import computed
from optim.study.checked import RELIABILITY, USUAL_COST, Study

USUAL_RELIABILITY = 0.99  # where estimates aim in a study that sets no least reliability
SAMPLING_SEED = 0  # not the study's, so that a design has one reliability under any seed
SAMPLES_BY_COST = {3e-4: 4096, 1e-2: 1024, np.inf: 256}  # each for a model of less than so many s a design
NEVER = -1e3  # the logarithm of the failure rate of a limit that no scatter moves
UNSEEN = -25.0  # the most that it can be for a limit that no sample fails
FAR = 100  # a limit with a margin of so many times its scatter counts as not moved
# A design's own index is the point of tangency if it lies between these distances below and above the wanted one.
TANGENT_RANGE = (-0.5, 1.5)


def index_of(probability: Array | float) -> Array:
    """The reliability index: the standard deviations within which a normal draw stays with this probability."""
    return np.asarray(np.clip(ndtri(np.clip(probability, 0, 1)), -SURE, SURE))


def wanted_index(study: Study) -> float:
    limit = study.least_reliability
    return float(index_of(limit.bound if limit else USUAL_RELIABILITY))


def sample_count(study: Study) -> int:
    """For one design that the first-order method cannot judge."""
    cost = study.seconds_with(study.scatter) or USUAL_COST
    return next(count for below, count in SAMPLES_BY_COST.items() if cost < below)


def with_reliability(evaluation: Evaluation, built: Built) -> Evaluation:
    """`built` stands for the evaluation's designs. One on which the model fails has a reliability of 0."""
    study, size = evaluation.study, evaluation.size
    shape = (sum(built.sized.component_counts()), size)
    total = np.ones(size)
    risks: dict[str, Array] = {"rate": np.zeros(shape), "log_rate": np.full(shape, NEVER), "slope": np.zeros(shape)}
    risks["direction"] = np.zeros((len(study.scatter), *shape))
    risks["is_sampled"] = np.zeros(size, dtype=bool)
    rows = np.flatnonzero(~evaluation.failed())
    if len(rows):
        total[rows], found = _failure_rates(built, rows)
        for name, array in found.items():
            risks[name][..., rows] = array.T
    values = evaluation.values | {RELIABILITY: 1 - total}
    for name in (name for name in study.formulas if name in study.on_reliability):
        values[name] = computed(study, name, values, size)
    failures = dict(evaluation.failures)
    for name in study.on_reliability:
        failures[NOT_FINITE] = failures[NOT_FINITE] | (~np.isfinite(values[name]) & ~evaluation.failed())
    return replace(evaluation, values=values, failures=failures, risks=risks)


def _failure_rates(built: Built, rows: Array) -> tuple[Array, dict[str, Array]]:
    """The total for each design, and the entries of `Evaluation.risks`."""
    study = built.study
    index = wanted_index(study)
    estimate = first_order(built, rows, index)
    total, rates = estimate.total, estimate.rates
    log_rates, slopes = _tangents(study, estimate, index)
    irregular = estimate.irregular | (study.reliability_method == "sampling")
    if irregular.any():
        found = sampled(built, rows[irregular], sample_count(study), index, SAMPLING_SEED)
        total[irregular], rates[irregular] = found.total, found.rates
        log_rates[irregular] = np.where(
            found.rates > 0, np.log(found.rates + 1e-300), log_rates[irregular].clip(max=UNSEEN)
        )
    risks = {"rate": rates, "log_rate": log_rates, "slope": slopes}
    return total, risks | {"direction": estimate.directions, "is_sampled": irregular}


def _tangents(study: Study, estimate: FirstOrder, index: float) -> tuple[Array, Array]:
    """The logarithm of each limit's failure rate, as a straight line in its margin: the value here, and the slope.

    The line touches the true curve near the wanted `index`, which is where a search will take the design.
    """
    normal = study.scatter_is_normal
    log_rates, slopes = np.full(estimate.margins.shape, NEVER), np.zeros(estimate.margins.shape)
    moves = np.linalg.norm(estimate.slopes, axis=2) > np.abs(estimate.margins) / FAR
    sums, margins = Sum(estimate.slopes[moves], normal), estimate.margins[moves]
    own, wanted = sums.beyond(margins), sums.margin_for(index)
    is_near = (own.beta > index + TANGENT_RANGE[0]) & (own.beta < index + TANGENT_RANGE[1])
    touching = own._replace(
        margin=np.where(is_near, own.margin, wanted.margin),
        beta=np.where(is_near, own.beta, wanted.beta),
        steepness=np.where(is_near, own.steepness, wanted.steepness),
    )
    slopes[moves] = touching.steepness * hazard(touching.beta.clip(-SURE, SURE))
    log_rates[moves] = log_ndtr(-touching.beta) + slopes[moves] * (touching.margin - margins)
    return log_rates, slopes
