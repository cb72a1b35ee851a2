"""Adds `reliability` to an evaluation: the share of each design as built that meets all of its other limits.

Every design gets the first-order estimate of `first_order.py`. Where that cannot be trusted, or where the study's
method is "sampling", the failure rates come from `sampling.py` instead.

A search also needs to know how the failure rates would change if a design moved (see `optim/search/margins.py`). So
each component gets a *tangent*: a straight line for the logarithm of its failure rate p against its margin m. The true
curve is p = Φ(−β(m)), in which β is the reliability index and Φ the standard normal distribution function, whose
density is φ. The line that touches this curve at a margin m₀, where the index is β₀, is

    ln p = ln Φ(−β₀) + k·(m₀ − m),   with the slope k = dβ/dm · φ(β₀)/Φ(−β₀)

It is made to touch near the index that the study asks for, since that is where a search will take the design.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from models.base.declaration import Array
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.first_order import FirstOrderEstimate, estimate_first_order
from optim.evaluation.outcome import NOT_FINITE, Evaluation
from optim.evaluation.saddlepoint import HIGHEST_INDEX, TINY, SumOfDraws
from optim.evaluation.sampling import sample_failure_rates
from optim.study.arrays import evaluate_formula
from optim.study.checked import RELIABILITY, USUAL_SECONDS_PER_DESIGN, Study

DEFAULT_RELIABILITY = 0.99  # what the estimates are tuned for, in a study that sets no least reliability

SAMPLING_SEED = 0  # not the study's, so that a design has one reliability under any seed
# The number of samples for each design that needs them, by the time in s that the model stays below for one design.
SAMPLES_BY_COST = {3e-4: 4096, 1e-2: 1024, np.inf: 256}

UNMOVED_LOG_RATE = -1e3  # ln p of a component that scatter does not move
HIGHEST_UNSEEN_LOG_RATE = -25.0  # the most that ln p can be for a component that no sample fails
UNMOVED_MARGIN_RATIO = 100  # a component whose margin is so many times its scatter counts as not moved
# A tangent touches at the design's own margin, if the design's index is less than this far from the wanted one.
NEAR_BELOW = 0.5
NEAR_ABOVE = 1.5


class ComponentRisks(NamedTuple):
    """How each component of some designs fails as built. The fields are the entries of `Evaluation.risks`.

    As everywhere in an `Evaluation`, the designs lie along the last axis.
    """

    rate: Array  # (components, designs): the share p that fails
    log_rate: Array  # (components, designs): the tangent's ln p at the design's own margin
    slope: Array  # (components, designs): the tangent's k, for each unit of the limit by which the excess grows
    direction: Array  # (inputs, components, designs): the unit vector of draws along which the component fails
    is_sampled: Array  # (designs,): whether the rates come from sampling. If so, slopes and directions say little.


def reliability_index(probability: Array | float) -> Array:
    """Return the reliability index β = Φ⁻¹(probability), kept within ±`HIGHEST_INDEX`.

    A normal draw stays below β standard deviations with this probability.

    >>> print(f"{reliability_index(0.99):.3f}")
    2.326
    """
    index = ndtri(np.clip(probability, 0, 1))
    return np.asarray(np.clip(index, -HIGHEST_INDEX, HIGHEST_INDEX))


def wanted_index(study: Study) -> float:
    """Return the index of the least reliability that the study allows, or of a default if it sets none."""
    limit = study.least_reliability
    return float(reliability_index(limit.bound if limit else DEFAULT_RELIABILITY))


def with_reliability(evaluation: Evaluation, built: BuiltDesigns) -> Evaluation:
    """Return the evaluation with its `reliability`, the formulas that use it, and its `risks`.

    `built` holds the same designs, in the same order. One on which the model has failed gets a reliability of 0.
    """
    study = evaluation.study
    is_solved = ~evaluation.unsolved()

    failure_rate = np.ones(evaluation.size)
    risks = _blank_risks(built, evaluation.size)
    if is_solved.any():
        rows = np.flatnonzero(is_solved)
        failure_rate[rows], solved_risks = _estimate(built, rows)
        for of_all_designs, of_solved_designs in zip(risks, solved_risks, strict=True):
            of_all_designs[..., rows] = of_solved_designs

    values = evaluation.values | {RELIABILITY: 1 - failure_rate}
    for name in study.formulas:
        if name in study.reliability_quantities:
            values[name] = evaluate_formula(study, name, values, evaluation.size)

    # A formula that uses the reliability may have no finite result, like any other output.
    failures = dict(evaluation.failures)
    for name in study.reliability_quantities:
        failures[NOT_FINITE] = failures[NOT_FINITE] | (is_solved & ~np.isfinite(values[name]))

    return replace(evaluation, values=values, failures=failures, risks=risks._asdict())


def _blank_risks(built: BuiltDesigns, design_count: int) -> ComponentRisks:
    """Return the risks of designs that have no estimate, in which no component fails or moves."""
    shape = (sum(built.sized.component_counts()), design_count)
    return ComponentRisks(
        rate=np.zeros(shape),
        log_rate=np.full(shape, UNMOVED_LOG_RATE),
        slope=np.zeros(shape),
        direction=np.zeros((len(built.study.scatter), *shape)),
        is_sampled=np.zeros(design_count, dtype=bool),
    )


def _estimate(built: BuiltDesigns, rows: Array) -> tuple[Array, ComponentRisks]:
    """Return the total failure rate of each of these `rows` of `built`, and the risks of their components."""
    study = built.study
    index = wanted_index(study)

    first_order = estimate_first_order(built, rows, index)
    total_rate = first_order.total_rate
    rates = first_order.rates
    log_rates, slopes = _tangents(first_order, study.scatter_is_normal, index)

    is_sampled = first_order.needs_sampling | (study.reliability_method == "sampling")
    if is_sampled.any():
        samples = sample_failure_rates(
            built, rows[is_sampled], count=_sample_count(study), wanted_index=index, seed=SAMPLING_SEED
        )
        total_rate[is_sampled] = samples.total
        rates[is_sampled] = samples.rates
        # Each tangent keeps its slope, and is moved to pass through the sampled rate, if any sample has failed.
        if_seen = np.log(samples.rates + TINY)
        if_unseen = log_rates[is_sampled].clip(max=HIGHEST_UNSEEN_LOG_RATE)
        log_rates[is_sampled] = np.where(samples.rates > 0, if_seen, if_unseen)

    # The estimates have the designs along their first axis, so each is transposed.
    risks = ComponentRisks(
        rate=rates.T,
        log_rate=log_rates.T,
        slope=slopes.T,
        direction=first_order.directions.T,
        is_sampled=is_sampled,
    )
    return total_rate, risks


def _sample_count(study: Study) -> int:
    """Return how many samples to take of each design that is sampled. A slower model gets fewer."""
    seconds = study.seconds_with(study.scatter) or USUAL_SECONDS_PER_DESIGN
    return next(count for most_seconds, count in SAMPLES_BY_COST.items() if seconds < most_seconds)


def _tangents(estimate: FirstOrderEstimate, is_normal: Array, index: float) -> tuple[Array, Array]:
    """Return each component's tangent: its ln p at the design's own margin, and its slope k.

    Both are shaped (designs, components). `index` is the wanted reliability index, near which the tangents touch.
    """
    scatter = np.linalg.norm(estimate.slopes, axis=2)
    moves = scatter > np.abs(estimate.margins) / UNMOVED_MARGIN_RATIO
    sums = SumOfDraws(estimate.slopes[moves], is_normal)
    margins = estimate.margins[moves]

    # Choose where to touch: at the design itself if its index is near the wanted one, and otherwise at the wanted one.
    at_design = sums.at_margin(margins)
    at_wanted = sums.at_index(index)
    is_near = (at_design.beta > index - NEAR_BELOW) & (at_design.beta < index + NEAR_ABOVE)
    touching_margin = np.where(is_near, at_design.margin, at_wanted.margin)  # m₀
    touching_beta = np.where(is_near, at_design.beta, at_wanted.beta)  # β₀
    beta_per_margin = np.where(is_near, at_design.beta_per_margin, at_wanted.beta_per_margin)  # dβ/dm

    slopes = np.zeros(moves.shape)
    slopes[moves] = beta_per_margin * _normal_hazard(touching_beta.clip(-HIGHEST_INDEX, HIGHEST_INDEX))
    log_rates = np.full(moves.shape, UNMOVED_LOG_RATE)
    log_rates[moves] = log_ndtr(-touching_beta) + slopes[moves] * (touching_margin - margins)
    return log_rates, slopes


def _normal_hazard(beta: Array) -> Array:
    """Return the hazard function φ(β)/Φ(−β) of the normal distribution, which is how fast ln Φ(−β) falls with β."""
    density = np.exp(-(beta**2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray(density / ndtr(-beta))
