"""Sums up the samples of a design's scatter: the table of Sobol's indices, the table of spreads, and the cautions.

The *driver* of an output is the input with the largest total index, and so the largest share in its variance.
"""

from typing import Any

import pandas as pd

from optim.analysis import sobol
from optim.analysis.samples import NEGLIGIBLE_SPREAD, SOME_NOISE, Samples, tracked_names
from optim.evaluation.built import BuiltDesigns
from optim.study.checked import RELIABILITY, Study
from optim.wording import percent

LARGE_ERROR = 0.1  # of a total index, past which the user is told
QUANTILES = {"min": 0, "p01": 0.01, "p50": 0.5, "p99": 0.99, "max": 1}  # by the name of their column
SUMMARY_COLUMNS = (
    *("output", "unit", "nominal", "mean", "sd", *QUANTILES),
    *("limit_min", "limit_max", "share_failing"),
    *("driver", "driver_total", "interval_low", "interval_high", "driver_total_error"),
)


def names_of_interest(study: Study) -> list[str]:
    """Return the objectives and the limited quantities or, if the study has none, every quantity that is tracked."""
    tracked = tracked_names(study)
    return [name for name in study.judged_quantities if name in tracked] or tracked


def sensitivity_table(study: Study, samples: Samples) -> pd.DataFrame:
    """Return Sobol's indices, with a row for each output and input. They are 0 for an output that does not vary."""
    rows = []
    for output in samples.tracked:
        varies = samples.varies(output)
        for index, input_name in enumerate(study.scatter):
            indices = samples.sobol_indices(output, index) if varies else sobol.Indices()
            rows.append((output, input_name, *indices))
    return pd.DataFrame(rows, columns=["output", "input", *sobol.Indices._fields])


def summary_table(
    built: BuiltDesigns, samples: Samples, sensitivity: pd.DataFrame, reliability: float, interval: tuple[float, float]
) -> pd.DataFrame:
    """Return a row for reliability, one for each output, and one for each other cause of failure.

    `interval` is the confidence interval of the `reliability`.
    """
    study = built.study
    interval_low, interval_high = interval
    reliability_row = {
        "output": RELIABILITY,
        "mean": reliability,
        "share_failing": 1 - reliability,
        "interval_low": interval_low,
        "interval_high": interval_high,
    }
    spread_rows = _spread_rows(built, samples, sensitivity)

    # A sample may also fail because an input leaves its range, or because the model cannot solve it.
    names_with_row = {row["output"] for row in spread_rows}
    other_cause_rows = [
        {"output": name, "share_failing": failing / samples.count}
        for name, failing in samples.failing.items()
        if name not in names_with_row
    ]

    rows: list[dict[str, Any]] = [reliability_row, *spread_rows, *other_cause_rows]
    for row in rows:
        for limit in study.limits:
            if limit.name == row["output"]:
                row[f"limit_{limit.side}"] = limit.bound
    return pd.DataFrame(rows, columns=SUMMARY_COLUMNS)


def _spread_rows(built: BuiltDesigns, samples: Samples, sensitivity: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the summary's row for each output, and for each tracked input that changes from sample to sample."""
    model = built.study.model
    outputs = {output.name for output in model.outputs}
    drivers = sensitivity.loc[sensitivity.groupby("output").total.idxmax()].set_index("output")

    rows = []
    for name in samples.tracked:
        values = pd.Series(samples.column(name), dtype=float)
        changes = values.max() > values.min()  # false too if no sample has a result
        if not changes and name not in outputs:
            continue
        row = {
            "output": name,
            "unit": model.quantities[name].unit,
            "nominal": built.sized.values[name][0],
            "mean": values.mean(),
            "sd": values.std() if changes else 0.0,
            "share_failing": samples.failing[name] / samples.count,
        }
        row |= dict(zip(QUANTILES, values.quantile(list(QUANTILES.values())), strict=True))
        driver = drivers.loc[name]
        if driver.total:
            row |= {"driver": driver.input, "driver_total": driver.total, "driver_total_error": driver.total_error}
        rows.append(row)
    return rows


def cautions_on(study: Study, samples: Samples, sensitivity: pd.DataFrame) -> list[str]:
    """Return sentences on what limits the trust in the tables: unsolved samples, noise, and too few samples."""
    cautions = []
    if samples.unsolved:
        cautions.append(
            f"{percent(samples.unsolved / samples.count)} of the samples have no result, and count as failing. "
            "The spreads and the shares of variance are those of the other samples."
        )

    names = names_of_interest(study)
    for name in names:
        noise_share = samples.noise_share(name)
        if noise_share > SOME_NOISE and samples.spread(name) > NEGLIGIBLE_SPREAD:
            finding = f"About {100 * noise_share:.0f} % of the variance of {name} is the model's own noise"
            if samples.varies(name):
                cautions.append(f"{finding}, which every input's total share includes.")
            else:
                cautions.append(f"{finding}, so no input is given a share.")

    errors = sensitivity[sensitivity.output.isin(names)].set_index("output").total_error
    if errors.max() > LARGE_ERROR:
        cautions.append(
            f"The shares of the variance of {errors.idxmax()} are uncertain by up to {100 * errors.max():.0f} "
            "percentage points. With optim scatter, four times as many samples halve that."
        )
    return cautions
