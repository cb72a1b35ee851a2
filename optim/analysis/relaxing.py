"""Finds which limits bind the front, and which of them are worth relaxing.

A limit *binds* a design that sits on it, which makes it an active constraint. Under scatter a design keeps its distance
from its limits, so a limit also binds one if it causes a good share of that design's failures as built.
`limit_gains.py` works out what loosening such a limit gains.
"""

import numpy as np

from models.base.declaration import Array
from optim.analysis.limit_gains import looser_bounds, relaxations
from optim.analysis.record import BindingLimit
from optim.analysis.result import Result
from optim.evaluation.outcome import Evaluation
from optim.search.budget import SearchProblem
from optim.search.designs import Designs
from optim.study.checked import RELIABILITY

ON_LIMIT = 0.005  # a design within this share of a limit's scale sits on that limit
ON_RELIABILITY = 0.8  # a design with at least this share of the allowed failure rate sits on the reliability limit
BLAMED_SHARE = 0.1  # a limit that causes this share of a design's failures binds it through scatter
NEGLIGIBLE_FAILURES = 0.1  # a design with no more than this share of the allowed failure rate is not bound by scatter
MOST_LIMITS = 12  # the most limits whose gains are worked out


def binding_limits(
    problem: SearchProblem, front: Designs, evaluation: Evaluation, result: Result, worth: bool
) -> list[BindingLimit]:
    """Return, for each limit, the share of the front that it binds and, if `worth` is true, what loosening it gains.

    `front`, `evaluation` and `result` hold the same designs, in the same order.
    """
    # Both are shaped (limits, designs).
    binds_through_scatter = _binds_through_scatter(evaluation)
    binds = binds_through_scatter | _sits_on_limit(problem, evaluation)

    entries = [
        BindingLimit(
            name=limit.name,
            side=limit.side,
            bound=limit.bound,
            scale=problem.limit_scales[index],
            share=binds[index].mean(),
            share_through_scatter=binds_through_scatter[index].mean(),
            binds_suggested=bool(binds[index, result.suggested]),
        )
        for index, limit in enumerate(problem.study.limits)
    ]

    to_loosen = _limits_to_loosen(problem, evaluation, binds)
    if worth and to_loosen and problem.space.continuous.any():
        for index, relaxation in relaxations(problem, front, result, to_loosen).items():
            entries[index].relaxed = relaxation
    return entries


def _sits_on_limit(problem: SearchProblem, evaluation: Evaluation) -> Array:
    """Return whether each design has next to no margin to each limit, shaped (limits, designs)."""
    study = problem.study
    margins = -evaluation.excess()
    sits_on_limit = margins <= ON_LIMIT * problem.limit_scales[:, None]

    # All reliabilities lie near 1, so that limit is judged by the failure rate.
    if least_reliability := study.least_reliability:
        failure_rates = 1 - evaluation.values[RELIABILITY]
        allowed_rate = 1 - least_reliability.bound
        sits_on_limit[study.limits.index(least_reliability)] = failure_rates >= ON_RELIABILITY * allowed_rate
    return np.asarray(sits_on_limit)


def _binds_through_scatter(evaluation: Evaluation) -> Array:
    """Return whether each limit causes a good share of each design's failures as built, shaped (limits, designs).

    Failures bind nothing where the study ignores them, or where it allows far more of them.
    """
    study = evaluation.study
    binds = np.zeros((len(study.limits), evaluation.size), dtype=bool)
    if not (study.is_judged_on_reliability and evaluation.risks):
        return binds

    total_rates = 1 - evaluation.values[RELIABILITY]
    allowed_rate = 1 - study.least_reliability.bound if study.least_reliability else 0
    failures_matter = total_rates > NEGLIGIBLE_FAILURES * allowed_rate
    is_blamed = evaluation.failure_rates() >= BLAMED_SHARE * total_rates
    is_physical = [limit in study.physical_limits for limit in study.limits]
    binds[is_physical] = is_blamed & failures_matter
    return binds


def _limits_to_loosen(problem: SearchProblem, evaluation: Evaluation, binds: Array) -> dict[int, Array]:
    """Return the limits whose gains are to be worked out, with those that bind most designs first.

    Each key is a limit's index, and its value is the mask of the designs from which a solve for its gain may start.
    """
    study = problem.study
    may_start = binds.copy()
    if study.is_judged_on_reliability and evaluation.risks:
        # The local solver needs the slopes of a design's failure rates, and those say little if the rates were sampled.
        may_start &= ~evaluation.risks["is_sampled"]
    for index, (limit, bound) in enumerate(zip(study.limits, looser_bounds(problem), strict=True)):
        if bound == limit.bound:  # it stands on its floor, and cannot be loosened
            may_start[index] = False

    binding = np.flatnonzero(may_start.any(axis=1))
    most_binding = sorted(binding, key=lambda index: -may_start[index].sum())[:MOST_LIMITS]
    return {int(index): may_start[index] for index in most_binding}
