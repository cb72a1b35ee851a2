"""One design as built, under its study's scatter: by sampling, with no model of the tails."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from optim.analysis import sobol
from optim.analysis.result import Result
from optim.analysis.samples import NEGLIGIBLE, SOME_NOISE, Samples, draw_samples, power_of_two_below, tracked_names
from optim.analysis.sweeping import Progress, build
from optim.errors import InputError, Problems, quoted
from optim.evaluation.built import Built
from optim.evaluation.frames import warn_of
from optim.study.checked import RELIABILITY, USUAL_COST, Study
from optim.study.reader import StudyLike, as_study
from optim.wording import percent

SECONDS = 20  # of the model's declared cost, for the default number of samples
REPORT_SECONDS = 0.4  # likewise, for the suggested design of a run
REPORT_PAIRS = 1 / 16  # of its samples
FEWEST_SAMPLES, USUAL_SAMPLES, MOST_SAMPLES = 128, 2**15, 2**20
FEWEST_ASKED = 16
MOST_NUMBERS = 2**27  # in the samples' outputs and scattered inputs, which is a gigabyte
MOST_MIXED_NUMBERS = 2**23  # in the further samples that Sobol's indices need
LARGE_ERROR = 0.1  # of a total index, past which the user is told
BINS = 36
MOST_DRIVERS, LEAST_DRIVER = 4, 0.01  # that a page shows of one output, and the least share of its variance
QUANTILES = {"min": 0, "p01": 0.01, "p50": 0.5, "p99": 0.99, "max": 1}
SUMMARY_COLUMNS = (
    *("output", "unit", "nominal", "mean", "sd", *QUANTILES, "limit_min", "limit_max", "share_failing"),
    *("driver", "driver_total", "interval_low", "interval_high", "driver_total_error"),
)


@dataclass(frozen=True)
class Scatter:
    """What `optim.scatter` returns.

    Attributes
    ----------
    reliability, interval
        The share of the samples that meets every limit, and its interval at 95 % confidence.
    summary : pandas.DataFrame
        A row for reliability, one for each output, and one for each other cause of failure.
    sensitivity : pandas.DataFrame
        Sobol's indices of each output for each input, with their errors at 95 % confidence.
    cautions
        Sentences on how far the spreads and the indices can be trusted.
    """

    reliability: float
    interval: tuple[float, float]
    summary: pd.DataFrame
    sensitivity: pd.DataFrame
    cautions: list[str]
    drawn: Samples = field(repr=False)

    @cached_property
    def samples(self) -> pd.DataFrame:
        """Every input and output of every sample. It is made when it is first asked for, since it can be large."""
        return self.drawn.table()


def scatter(study: StudyLike, design: Any, *, samples: int | None = None, seed: int | None = None) -> Scatter:
    """The spread of every output, what fails, and Sobol indices. `samples` is rounded up to a power of two."""
    built = build(as_study(study), design)
    found = sample_design(built, samples, seed, lambda *_: None)
    warn_of_samples(built.study, found, Problems(built.study.file))
    return found


def warn_of_samples(study: Study, found: Scatter, problems: Problems) -> None:
    warn_of(study, pd.DataFrame({"warnings": found.drawn.column("warnings")}), problems)
    for caution in found.cautions:
        problems.warn("", caution)


def affordable(study: Study, seconds: float, passes: float) -> int:
    """The samples that so many seconds pay for, if each is evaluated `passes` times."""
    cost = (study.seconds_with(study.scatter) or USUAL_COST) * passes
    return int(np.clip(power_of_two_below(seconds / cost), FEWEST_SAMPLES, USUAL_SAMPLES))


def sample_design(
    built: Built, samples: int | None, seed: int | None, progress: Progress, pairs: int = MOST_SAMPLES
) -> Scatter:
    """Sobol's indices rest on at most `pairs` pairs of the samples, each of which costs one more for each input."""
    study, inputs = built.study, len(built.study.scatter)
    if not inputs:
        raise InputError(f"{study.file}: has no [scatter] table, which says how the inputs vary as built.")
    for name, value, low, high in (("samples", samples, FEWEST_ASKED, MOST_SAMPLES), ("seed", seed, 0, 2**63)):
        if value is not None and not (isinstance(value, Integral) and low <= int(value) <= high):
            raise InputError(f"{name}: expected a whole number from {low} to {high:,}, not {quoted(value)}.")
    outputs = len(tracked_names(study))
    most = power_of_two_below(MOST_NUMBERS / (outputs + inputs))
    count = 2 ** math.ceil(math.log2(samples or min(affordable(study, SECONDS, inputs / 2 + 1), most)))
    if count > most:
        raise InputError(f"samples: {count:,} of this study would take over a gigabyte. At most {most:,} fit.")
    pairs = min(pairs, power_of_two_below(MOST_MIXED_NUMBERS / (outputs * inputs)))
    pairs = min(count // 2, max(pairs, FEWEST_SAMPLES // 2))

    drawn = draw_samples(built, count, pairs, study.search.seed if seed is None else int(seed), progress)
    feasible = int(drawn.column("feasible").sum())
    from scipy import stats  # it takes most of a second to import, which a run with no scatter is spared

    low, high = stats.binomtest(feasible, count).proportion_ci(method="wilson")
    reliability, interval = feasible / count, (float(low), float(high))
    sensitivity = _sensitivity(study, drawn)
    summary = _summary(built, drawn, sensitivity, reliability, interval)
    return Scatter(reliability, interval, summary, sensitivity, _cautions(study, drawn, sensitivity), drawn)


def _sensitivity(study: Study, drawn: Samples) -> pd.DataFrame:
    rows = []
    for output in tracked_names(study):
        varies = drawn.varies(output)
        for number, name in enumerate(study.scatter):
            found = sobol.indices(*drawn.for_indices(output, number)) if varies else sobol.Indices()
            rows.append((output, name, *found))
    return pd.DataFrame(rows, columns=["output", "input", *sobol.Indices._fields])


def _of_interest(study: Study) -> list[str]:
    """The objectives and the limited outputs. A study that has none may be asked about any output."""
    tracked = tracked_names(study)
    return [name for name in study.watched if name in tracked] or tracked


def _cautions(study: Study, drawn: Samples, sensitivity: pd.DataFrame) -> list[str]:
    found = []
    if drawn.unsolved:
        found.append(
            f"{percent(drawn.unsolved / drawn.count)} of the samples have no result, and count as failing. "
            "The spreads and the shares of variance are those of the other samples."
        )
    shown = _of_interest(study)
    for name in (name for name in shown if drawn.noise_share(name) > SOME_NOISE and drawn.spread(name) > NEGLIGIBLE):
        effect = "which every input's total share includes" if drawn.varies(name) else "so no input is given a share"
        share = f"{100 * drawn.noise_share(name):.0f} %"
        found.append(f"About {share} of the variance of {name} is the model's own noise, {effect}.")
    errors = sensitivity[sensitivity.output.isin(shown)].set_index("output").total_error
    if errors.max() > LARGE_ERROR:
        found.append(
            f"The shares of the variance of {errors.idxmax()} are uncertain by up to {100 * errors.max():.0f} "
            "percentage points. With optim scatter, four times as many samples halve that."
        )
    return found


def _summary(
    built: Built, drawn: Samples, sensitivity: pd.DataFrame, reliability: float, interval: tuple[float, float]
) -> pd.DataFrame:
    study = built.study
    failing = {name: count / drawn.count for name, count in drawn.broken.items()}
    rows: list[dict[str, Any]] = [{"output": RELIABILITY, "mean": reliability, "share_failing": 1 - reliability}]
    rows[0] |= {"interval_low": interval[0], "interval_high": interval[1]}
    outputs = {output.name for output in study.model.outputs}
    drivers = sensitivity.loc[sensitivity.groupby("output").total.idxmax()].set_index("output")
    for name in tracked_names(study):
        column = pd.Series(drawn.column(name), dtype=float)
        is_constant = not column.max() > column.min()
        if is_constant and name not in outputs:
            continue
        row = {"output": name, "unit": study.model.quantities[name].unit, "nominal": built.sized.values[name][0]}
        row |= {"mean": column.mean(), "sd": 0.0 if is_constant else column.std()}
        row |= dict(zip(QUANTILES, column.quantile(list(QUANTILES.values())), strict=True))
        row["share_failing"] = failing.pop(name, 0.0)
        driver = drivers.loc[name]
        if driver.total:
            row |= {"driver": driver.input, "driver_total": driver.total, "driver_total_error": driver.total_error}
        rows.append(row)
    rows += [{"output": name, "share_failing": share} for name, share in failing.items()]
    for row in rows:
        row |= {f"limit_{limit.side}": limit.bound for limit in study.limits if limit.name == row["output"]}
    return pd.DataFrame(rows, columns=SUMMARY_COLUMNS)


def brief(study: Study, found: Scatter) -> dict[str, Any]:
    """What a page shows: each objective and limit that varies, with its histogram and what drives it."""
    drawn, summary = found.drawn, found.summary.set_index("output")
    spreads = []
    for name in filter(drawn.varies, _of_interest(study)):
        values = drawn.column(name)
        counts, edges = np.histogram(values[np.isfinite(values)], bins=BINS)
        drivers = found.sensitivity[found.sensitivity.output == name].nlargest(MOST_DRIVERS, "total")
        drivers = drivers[drivers.total > LEAST_DRIVER][["input", "total"]].to_numpy().tolist()
        spread = {"name": name, "shares": counts / drawn.count, "edges": edges[[0, -1]], "drivers": drivers}
        spreads.append(spread | summary.loc[name].to_dict())
    causes = summary.share_failing.drop(RELIABILITY)
    warned = Counter[str]()
    for names, count in Counter(drawn.column("warnings")).items() if study.model.warnings else ():
        warned.update(dict.fromkeys(names.split(), count))
    return {
        "reliability": found.reliability,
        "interval": found.interval,
        "samples": drawn.count,
        "spreads": spreads,
        "causes": causes[causes > 0].sort_values(ascending=False).to_dict(),
        "warnings": {name: count / drawn.count for name, count in warned.most_common()},
        "cautions": found.cautions,
    }


def of_suggested(study: Study, result: Result) -> dict[str, Any]:
    built = build(study, result.front.iloc[result.suggested][list(study.variables)])
    samples = affordable(study, REPORT_SECONDS, 2)
    return brief(study, sample_design(built, samples, None, lambda *_: None, pairs=int(REPORT_PAIRS * samples)))
