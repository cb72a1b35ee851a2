"""Samples the designs of a front, to see whether their estimated reliability is true.

The search estimates reliability by the first-order method (`optim/evaluation/first_order.py`), which can miss a failure
that needs two inputs together. Importance sampling (`optim/evaluation/sampling.py`) does not have that weakness. The
two are compared by their *failure rates*, which are 1 less the reliability, since reliabilities near 1 all look alike.
"""

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.inspection import spaced_rows, variable_columns
from optim.analysis.record import ReliabilityRecheck
from optim.analysis.result import Result
from optim.analysis.scattering import affordable_samples
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.outcome import run_model
from optim.evaluation.reliability import wanted_index
from optim.evaluation.sampling import sample_failure_rates
from optim.study.arrays import complete
from optim.study.checked import RELIABILITY, USUAL_SECONDS_PER_DESIGN, Study
from optim.wording import percent

CHECK_SECONDS = 0.4  # of the model's declared cost
LEAST_SECONDS_PER_SAMPLE = 1e-6  # what the bookkeeping costs, however cheap the model is
FEWEST_ROWS = 6  # the fewest evenly spaced rows of the front that are sampled, beside the highlights
MOST_SAMPLES = 4096  # for each row; if the model is cheap enough for more, more rows are sampled

# An estimate may be off by this share of its failure rate, plus so many standard errors of the sampling.
TOLERANCE = 0.15
STANDARD_ERRORS = 3
LEAST_ALLOWED_MISS = 1e-15  # so that a miss can always be divided by what is allowed


def check_by_sampling(study: Study, result: Result) -> ReliabilityRecheck:
    """Sample the highlights and as many other rows of the front as time allows, and judge their estimates by that."""
    samples = min(affordable_samples(study, CHECK_SECONDS, evaluations_per_sample=FEWEST_ROWS), MOST_SAMPLES)
    rows = _rows_to_check(study, result, samples)
    columns = variable_columns(study, rows)
    sized = run_model(study, complete(study, columns, len(rows)), len(rows))

    # The estimates' own samples, where they have any, are drawn with a seed of 0. These must be others.
    seed = study.search.seed + 1
    sampling = sample_failure_rates(
        BuiltDesigns(sized, columns), np.arange(len(rows)), samples, wanted_index(study), seed=seed
    )
    sampled_rates = sampling.total
    estimated_rates = 1 - rows[RELIABILITY].to_numpy()

    # Where no sample fails, the samples show no error. The binomial error of the estimated rate then stands in.
    standard_errors = np.where(sampled_rates > 0, sampling.error, np.sqrt(estimated_rates / samples))
    misses = np.abs(sampled_rates - estimated_rates)
    miss_ratios = misses / _allowed_misses(study, estimated_rates, standard_errors, samples)
    worst = int(miss_ratios.argmax())
    passed = bool(miss_ratios[worst] <= 1)

    noun = "designs" if len(rows) > 1 else "design"
    finding = (
        f"Checked reliability with {samples:,} samples of {len(rows)} {noun}: "
        f"at worst, {percent(sampled_rates[worst])} of {rows.design.iloc[worst]} fail, "
        f"where {percent(estimated_rates[worst])} was estimated"
    )
    if passed:
        summary = f"{finding}, which agrees within the error of sampling."
    else:
        summary = f"Warning: {finding}. Confirm a design with optim scatter."
    return ReliabilityRecheck(
        method=study.reliability_method,
        sampled=dict(zip(rows.design, 1 - sampled_rates, strict=True)),
        contradicted=list(rows.design[miss_ratios > 1]),
        samples=samples,
        worst_miss=misses.max(),
        passed=passed,
        summary=summary,
    )


def _rows_to_check(study: Study, result: Result, samples: int) -> pd.DataFrame:
    """Return the highlights, and as many evenly spaced rows of the front as can be given `samples` samples each."""
    seconds_per_sample = max(study.seconds_with(study.scatter) or USUAL_SECONDS_PER_DESIGN, LEAST_SECONDS_PER_SAMPLE)
    affordable_rows = int(CHECK_SECONDS / seconds_per_sample / samples)
    return spaced_rows(result.front, max(FEWEST_ROWS, affordable_rows), including=list(result.highlights().values()))


def _allowed_misses(study: Study, estimated_rates: Array, standard_errors: Array, samples: int) -> Array:
    """Return by how much each estimated failure rate may differ from the sampled one."""
    # A rate that is small beside the one that the study allows need not be right to its last digit. If the study sets
    # no limit, the smallest rate that matters is that of one sample.
    smallest_that_matters = 1 - study.least_reliability.bound if study.least_reliability else 1 / samples
    smaller_tail = np.minimum(estimated_rates, 1 - estimated_rates)
    rate_size = np.maximum(smaller_tail, smallest_that_matters)
    return np.asarray(TOLERANCE * rate_size + STANDARD_ERRORS * standard_errors + LEAST_ALLOWED_MISS)
