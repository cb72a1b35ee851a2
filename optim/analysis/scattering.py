"""Samples one design as built under its study's scatter: `optim scatter`, and the same part of a run's report.

The method is plain quasi-Monte Carlo sampling, with no model of the tails. Reliability is the share of the samples that
meets every limit, and its confidence interval is Wilson's. This file decides how many samples to take, `samples.py`
draws them, and `scatter_tables.py` sums them up. `samples.py` also says what *pairs* and *mixed* samples are.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from optim.analysis.result import Result
from optim.analysis.samples import Samples, draw_samples, power_of_two_below, tracked_names
from optim.analysis.scatter_tables import cautions_on, names_of_interest, sensitivity_table, summary_table
from optim.analysis.sweeping import Progress, build_design, no_progress
from optim.errors import InputError, Problems, quoted
from optim.evaluation.built import BuiltDesigns
from optim.evaluation.frames import report_model_warnings
from optim.study.checked import RELIABILITY, USUAL_SECONDS_PER_DESIGN, Study
from optim.study.reader import StudyLike, as_study

# The number of samples, if the user gives none.
DEFAULT_SECONDS = 20  # of the model's declared cost
FEWEST_DEFAULT_SAMPLES = 128
MOST_DEFAULT_SAMPLES = 2**15

# What the user may ask for.
FEWEST_SAMPLES = 16
MOST_SAMPLES = 2**20
LARGEST_SEED = 2**63

# The numbers that may be held in memory, at 8 bytes each.
MOST_NUMBERS = 2**27  # in the samples' outputs and scattered inputs, which is a gigabyte
MOST_MIXED_NUMBERS = 2**23  # in the further samples that Sobol's indices need
FEWEST_PAIRS = 64  # the indices get this many pairs whatever the memory, if the samples make so many

# What a run's report spends on its suggested design.
REPORT_SECONDS = 0.4  # of the model's declared cost
REPORT_PAIRS_PER_SAMPLE = 1 / 16
REPORT_EVALUATIONS_PER_SAMPLE = 2  # a rough allowance for a sample and its share of those for the indices

# What a page shows of one output.
HISTOGRAM_BINS = 36
MOST_DRIVERS = 4
LEAST_DRIVER_SHARE = 0.01  # of the output's variance


@dataclass(frozen=True)
class Scatter:
    """The reliability, the spreads and the sensitivities of one design as built, which `optim.scatter` returns.

    Attributes
    ----------
    reliability : float
        The share of the samples that meets every limit. A sample that is out of range or unsolved counts as failing.
    interval : tuple of float
        The low and the high end of the reliability's 95 % confidence interval.
    summary : pandas.DataFrame
        The table that `optim scatter` writes. It has a row for reliability, one for each output, and one for each other
        cause of failure, each named under `output`. An output has its `unit`, its `nominal` value without scatter, and
        its `mean`, `sd`, `min`, `p01`, `p50`, `p99` and `max`. Its limits are `limit_min` and `limit_max`, and
        `share_failing` is the share of the samples that breaks them. `driver` is the input that causes most of its
        variance, `driver_total` is that input's share, and `driver_total_error` is the error of that share. The row for
        reliability has its value under `mean`, and its interval under `interval_low` and `interval_high`.
    sensitivity : pandas.DataFrame
        Sobol's indices, with a row for each `output` and `input`. `first_order` is the share of the output's variance
        that the input causes alone, and `total` the share that it causes alone or together with others.
        `first_order_error` and `total_error` are half the width of each one's 95 % interval.
    samples : pandas.DataFrame
        Every input and output of every sample, and whether it is feasible.
    cautions : list of str
        Sentences on how far the spreads and the indices can be trusted.

    Examples
    --------
    >>> import optim
    >>> study = {
    ...     "model": "handbook",
    ...     "fixed": {"heat_on_s": 8},
    ...     "scatter": {"heat_on_s": {"sd_percent": 10}},
    ...     "constraints": {"cyclic_flux_kw_m2": {"max": 35}},
    ... }
    >>> scatter = optim.scatter(study, {}, samples=4096)
    >>> print(f"{scatter.reliability:.2f}")
    0.89
    >>> flux = scatter.summary.set_index("output").loc["cyclic_flux_kw_m2"]
    >>> print(f"{flux.p01:.0f} to {flux.p99:.0f} {flux.unit}, driven by {flux.driver}")
    25 to 40 kW/m², driven by heat_on_s
    """

    reliability: float
    interval: tuple[float, float]
    summary: pd.DataFrame
    sensitivity: pd.DataFrame
    cautions: list[str]
    drawn: Samples = field(repr=False)  # the compact store from which `samples` is made

    @cached_property
    def samples(self) -> pd.DataFrame:
        """Every input and output of every sample. The table is made when it is first asked for, as it can be large.

        Returns
        -------
        pandas.DataFrame
            A row for each sample, with the columns of `optim.evaluate` but for reliability. The outputs are NaN in a
            sample that is out of range or unsolved.

        Examples
        --------
        >>> import optim
        >>> study = {"model": "handbook", "scatter": {"heat_on_s": {"min": 4, "max": 8}}}
        >>> samples = optim.scatter(study, {}, samples=4096).samples
        >>> print(len(samples), f"{samples.heat_on_s.mean():.2f}")
        4096 6.00
        """
        return self.drawn.table()


def scatter(study: StudyLike, design: Any, *, samples: int | None = None, seed: int | None = None) -> Scatter:
    """Sample one design as built, for its reliability, the spread of every output, and the inputs that cause it.

    The design is sized once. Its hardware then stays as it is, while its inputs vary as the study's `[scatter]` table
    says. Each of the result's `cautions`, and each warning of the model in a sample, is raised as a Python warning.

    Parameters
    ----------
    study : Study, path or dict
        A study from `optim.load`, or anything that `optim.load` takes. It must have a `[scatter]` table.
    design : dict or pandas.Series
        The values of the study's variables, and of any fixed inputs to change. A baseline, a whole row of a front or a
        picked design's `values` will do. For a study with no variables, give `{}`.
    samples : int, optional
        The number of samples, from 16 to 1,048,576. It is rounded up to a power of two. The default is up to 32,768,
        and fewer for a slow model.
    seed : int, optional
        The seed of the samples. The default is the study's own.

    Returns
    -------
    Scatter
        Its attributes are `reliability`, `interval`, `summary`, `sensitivity`, `samples` and `cautions`.

    Raises
    ------
    optim.InputError
        If the study has no scatter, if an argument cannot be used, if the samples would take over a gigabyte, or if the
        model cannot solve the design.

    Examples
    --------
    Which of the guessed masses decides the mass of the whole system?

    >>> import optim
    >>> study = optim.load("studies/b787_architecture.toml")
    >>> scatter = optim.scatter(study, study.baselines["handbook"], samples=2048)
    >>> of_mass = scatter.sensitivity.query("output == 'system_mass_kg'")
    >>> of_mass.nlargest(2, "total").set_index("input").total.round(1).to_dict()
    {'heater_kg_m2': 0.5, 'converter_kg_per_kw': 0.2}
    """
    built = build_design(as_study(study), design)
    scattered = sample_design(built, samples, seed, no_progress)
    warn_of_samples(built.study, scattered, Problems(built.study.file))
    return scattered


def warn_of_samples(study: Study, scattered: Scatter, problems: Problems) -> None:
    """Raise a warning for each of the model's warnings in the samples, and for each caution."""
    report_model_warnings(study, pd.DataFrame({"warnings": scattered.drawn.column("warnings")}), problems)
    for caution in scattered.cautions:
        problems.warn("", caution)


def sample_design(
    built: BuiltDesigns, samples: int | None, seed: int | None, progress: Progress, most_pairs: int = MOST_SAMPLES
) -> Scatter:
    """Return the result of `scatter` for a design that is built already, and raise no warnings.

    Sobol's indices rest on at most `most_pairs` pairs of the samples, each of which costs one more for each input.
    """
    study = built.study
    if not study.scatter:
        raise InputError(f"{study.file}: has no [scatter] table, which says how the inputs vary as built.")
    _check_whole_number("samples", samples, FEWEST_SAMPLES, MOST_SAMPLES)
    _check_whole_number("seed", seed, 0, LARGEST_SEED)

    count = _sample_count(study, samples)
    pairs = _pair_count(study, count, most_pairs)
    drawn = draw_samples(built, count, pairs, study.search.seed if seed is None else int(seed), progress)

    feasible = int(drawn.column("feasible").sum())
    reliability = feasible / count
    interval = _wilson_interval(feasible, count)
    sensitivity = sensitivity_table(study, drawn)
    return Scatter(
        reliability=reliability,
        interval=interval,
        summary=summary_table(built, drawn, sensitivity, reliability, interval),
        sensitivity=sensitivity,
        cautions=cautions_on(study, drawn, sensitivity),
        drawn=drawn,
    )


def _check_whole_number(name: str, value: object, low: int, high: int) -> None:
    """Refuse an argument that is given, and is not a whole number from `low` to `high`."""
    if value is not None and not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{name}: expected a whole number from {low} to {high:,}, not {quoted(value)}.")


def affordable_samples(study: Study, seconds: float, evaluations_per_sample: float) -> int:
    """Return how many samples `seconds` of declared cost pay for, as a power of two within the default's bounds."""
    seconds_per_sample = (study.seconds_with(study.scatter) or USUAL_SECONDS_PER_DESIGN) * evaluations_per_sample
    return int(np.clip(power_of_two_below(seconds / seconds_per_sample), FEWEST_DEFAULT_SAMPLES, MOST_DEFAULT_SAMPLES))


def _sample_count(study: Study, asked: int | None) -> int:
    """Return the number of samples to take: that `asked` for, rounded up to a power of two, or else the default."""
    input_count = len(study.scatter)
    most_that_fit = power_of_two_below(MOST_NUMBERS / (len(tracked_names(study)) + input_count))
    if asked is None:
        # Beside its own evaluation, each sample is half of a pair, which takes one more for each input.
        affordable = affordable_samples(study, DEFAULT_SECONDS, evaluations_per_sample=input_count / 2 + 1)
        return min(affordable, most_that_fit)

    count = int(2 ** math.ceil(math.log2(asked)))
    if count > most_that_fit:
        raise InputError(f"samples: {count:,} of this study would take over a gigabyte. At most {most_that_fit:,} fit.")
    return count


def _pair_count(study: Study, count: int, most_pairs: int) -> int:
    """Return how many pairs of the `count` samples serve Sobol's indices."""
    numbers_per_pair = len(tracked_names(study)) * len(study.scatter)
    pairs = min(most_pairs, power_of_two_below(MOST_MIXED_NUMBERS / numbers_per_pair))
    return min(count // 2, max(pairs, FEWEST_PAIRS))


def _wilson_interval(successes: int, count: int) -> tuple[float, float]:
    """Return Wilson's 95 % confidence interval for the share of successes."""
    from scipy import stats  # it takes most of a second to import, which a run with no scatter is spared

    low, high = stats.binomtest(successes, count).proportion_ci(method="wilson")
    return float(low), float(high)


# What the pages show.


def scatter_of_suggested(study: Study, result: Result) -> dict[str, Any]:
    """Sample a run's suggested design quickly, and return the key "scatter" of `details.json`."""
    design = result.front.iloc[result.suggested][list(study.variables)]
    built = build_design(study, design)
    samples = affordable_samples(study, REPORT_SECONDS, REPORT_EVALUATIONS_PER_SAMPLE)
    most_pairs = int(REPORT_PAIRS_PER_SAMPLE * samples)
    return page_summary(study, sample_design(built, samples, seed=None, progress=no_progress, most_pairs=most_pairs))


def page_summary(study: Study, scattered: Scatter) -> dict[str, Any]:
    """Return what a page shows of a design's scatter.

    "spreads" has an entry for each objective and limited quantity that varies. "causes" and "warnings" give, by name,
    the share of the samples that fails or warns in each way, the commonest first.
    """
    drawn = scattered.drawn
    summary = scattered.summary.set_index("output")
    varying = [name for name in names_of_interest(study) if drawn.varies(name)]
    shares_failing = summary.share_failing.drop(RELIABILITY)
    return {
        "reliability": scattered.reliability,
        "interval": scattered.interval,
        "samples": drawn.count,
        "spreads": [_histogram_and_drivers(scattered, name) | summary.loc[name].to_dict() for name in varying],
        "causes": shares_failing[shares_failing > 0].sort_values(ascending=False).to_dict(),
        "warnings": _shares_with_warning(drawn) if study.model.warnings else {},
        "cautions": scattered.cautions,
    }


def _histogram_and_drivers(scattered: Scatter, name: str) -> dict[str, Any]:
    """Return a quantity's histogram, and the inputs that cause most of its variance, each with its total index."""
    values = scattered.drawn.column(name)
    counts, edges = np.histogram(values[np.isfinite(values)], bins=HISTOGRAM_BINS)

    indices = scattered.sensitivity[scattered.sensitivity.output == name]
    largest = indices.nlargest(MOST_DRIVERS, "total")
    drivers = largest[largest.total > LEAST_DRIVER_SHARE]
    return {
        "name": name,
        "shares": counts / scattered.drawn.count,  # of the samples, in each bin
        "edges": edges[[0, -1]],  # the outer two are enough, since all bins have one width
        "drivers": drivers[["input", "total"]].to_numpy().tolist(),
    }


def _shares_with_warning(drawn: Samples) -> dict[str, float]:
    """Return, by name, the share of the samples that has each of the model's warnings, the commonest first."""
    counts = Counter[str]()
    for names, samples_with_names in Counter(drawn.column("warnings")).items():
        for name in names.split():
            counts[name] += samples_with_names
    return {name: count / drawn.count for name, count in counts.most_common()}
