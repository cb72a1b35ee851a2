"""Samples the designs of a front, to see whether their estimated reliability is true."""

import numpy as np

from optim.analysis.inspection import sample
from optim.analysis.record import ReliabilityRecheck
from optim.analysis.result import Result
from optim.analysis.scattering import affordable
from optim.evaluation.built import Built
from optim.evaluation.outcome import run_model
from optim.evaluation.reliability import wanted_index
from optim.evaluation.sampling import sampled
from optim.study.arrays import complete, encode
from optim.study.checked import RELIABILITY, USUAL_COST, Study
from optim.wording import percent

SECONDS = 0.4  # of the model's declared cost
LEAST_ROWS = 6  # beside the knee and the extremes
MOST_SAMPLES = 4096  # for each row. If the model is cheap enough for more, more rows are sampled.
LEAST_COST = 1e-6  # s a sample, for the bookkeeping
TOLERANCE = 0.15  # the share of its failure rate by which an estimate may be off, beside the error of sampling
STANDARD_ERRORS = 3


def recheck(study: Study, result: Result) -> ReliabilityRecheck:
    """It compares failure rates, since far in the tail all reliabilities look alike."""
    cost = max(study.seconds_with(study.scatter) or USUAL_COST, LEAST_COST)
    count = min(affordable(study, SECONDS, LEAST_ROWS), MOST_SAMPLES)
    rows = sample(result.front, list(result.highlights().values()), max(LEAST_ROWS, int(SECONDS / cost / count)))
    columns = {name: encode(study, name, rows[name].tolist()) for name in study.variables}
    built = Built(run_model(study, complete(study, columns, len(rows)), len(rows)), columns)
    # The estimates' own samples, where they have any, are drawn with a seed of 0.
    found = sampled(built, np.arange(len(rows)), count, wanted_index(study), seed=study.search.seed + 1)

    estimates = 1 - rows[RELIABILITY].to_numpy()
    allowed = 1 - study.least_reliability.bound if study.least_reliability else 1 / count
    # A rate that is small beside the allowed one need not be right to its last digit.
    size = np.maximum(np.minimum(estimates, 1 - estimates), allowed)
    sampling_error = np.where(found.total > 0, found.error, np.sqrt(estimates / count))
    misses = np.abs(found.total - estimates)
    over_tolerance = misses / (TOLERANCE * size + STANDARD_ERRORS * sampling_error + 1e-15)
    worst = int(over_tolerance.argmax())
    passed = bool(over_tolerance[worst] <= 1)
    summary = (
        f"Checked reliability with {count:,} samples of {len(rows)} design{'s' * (len(rows) > 1)}: at worst, "
        f"{percent(found.total[worst])} of {rows.design.iloc[worst]} fail, where {percent(estimates[worst])} was "
    )
    if passed:
        summary += "estimated, which agrees within the error of sampling."
    else:
        summary = f"Warning: {summary}estimated. Confirm a design with optim scatter."
    return ReliabilityRecheck(
        method=study.reliability_method,
        sampled=dict(zip(rows.design, 1 - found.total, strict=True)),
        contradicted=list(rows.design[over_tolerance > 1]),
        samples=count,
        worst_miss=misses.max(),
        passed=passed,
        summary=summary,
    )
