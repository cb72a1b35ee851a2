"""One design as built, under its study's scatter: by sampling, with no model of the tails."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from models.base.declaration import Array
from optim.analysis.result import Result
from optim.analysis.sweeping import Progress, build, parts_of
from optim.errors import InputError, Problems, quoted
from optim.evaluation.built import Built
from optim.evaluation.frames import to_frame, warn_of
from optim.evaluation.sampling import sobol
from optim.study.checked import RELIABILITY, USUAL_COST, Study
from optim.study.reader import StudyLike, as_study

SECONDS = 20  # of the model's declared cost, for the default number of samples
FEWEST, USUAL, MOST = 128, 2**15, 2**20
REPORT_SECONDS = 0.4  # likewise, for the suggested design of a run


@dataclass(frozen=True)
class Scatter:
    """`interval` holds `reliability` with 95 % confidence."""

    reliability: float
    interval: tuple[float, float]
    samples: pd.DataFrame
    summary: pd.DataFrame
    sensitivity: pd.DataFrame


def scatter(study: StudyLike, design: Any, *, samples: int | None = None, seed: int | None = None) -> Scatter:
    """The spread of every output, what fails, and Sobol indices. `samples` is rounded up to a power of two."""
    built = build(as_study(study), design)
    found = scattered(built, samples, seed, lambda *_: None)
    warn_of(built.study, found.samples, Problems(built.study.file))
    return found


def affordable(study: Study, seconds: float, passes: float) -> int:
    cost = (study.seconds_with(study.scatter) or USUAL_COST) * passes
    return int(np.clip(2 ** math.floor(math.log2(seconds / cost)), FEWEST, USUAL))


def _draws(study: Study, count: int, sets: int, seed: int) -> Array:
    """Shaped (sets, count, inputs), from one scrambled Sobol sequence."""
    normal = study.scatter_is_normal
    unit = sobol(count, sets * len(normal), seed).reshape(count, sets, -1).transpose(1, 0, 2)
    return np.asarray(np.where(normal, stats.norm.ppf(unit), 2 * unit - 1))


def _evaluated(built: Built, draws: Array, progress: Progress, kept: int) -> tuple[pd.DataFrame, Array, list[str]]:
    """The first `kept` samples in full; and of all, what varies."""
    study, tables, columns = built.study, [], []
    names = [output.name for output in study.model.outputs if output.name not in study.on_reliability]
    names += [item.name for item in study.model.inputs if item.sizes or item.name in study.formulas]
    for part in parts_of(len(draws), study.seconds_with(study.scatter), progress):
        evaluation = built.scattered(np.zeros(len(draws[part]), dtype=np.intp), draws[part])
        columns.append([evaluation.values[name] for name in names])
        if part.start < kept:
            limits = tuple(limit for limit in study.limits if limit.name not in study.on_reliability)
            table = to_frame(replace(evaluation, study=replace(study, limits=limits)))[: kept - part.start]
            table.loc[evaluation.failed()[: len(table)], [output.name for output in study.model.outputs]] = np.nan
            tables.append(table.drop(columns=list(study.on_reliability)))
    return pd.concat(tables, ignore_index=True), np.concatenate(columns, axis=1), names


def scattered(built: Built, samples: int | None, seed: int | None, progress: Progress, pairs: int = MOST) -> Scatter:
    """Sobol's indices rest on at most `pairs` pairs of the samples, each of which costs one more for each input."""
    study, size = built.study, len(built.study.scatter)
    if not size:
        raise InputError(f"{study.file}: has no [scatter] table, which says how the inputs vary as built.")
    for name, value, low, high in (("samples", samples, 16, MOST), ("seed", seed, 0, 2**63)):
        if value is not None and not (isinstance(value, Integral) and low <= int(value) <= high):
            raise InputError(f"{name}: expected a whole number from {low} to {high:,}, not {quoted(value)}.")
    half = 2 ** math.ceil(math.log2(samples or affordable(study, SECONDS, size / 2 + 1))) // 2
    first, second = _draws(study, half, 2, study.search.seed if seed is None else int(seed))
    pairs = min(half, max(pairs, FEWEST // 2))
    mixed = [np.where(np.arange(size) == i, second[:pairs], first[:pairs]) for i in range(size)]
    table, values, names = _evaluated(built, np.concatenate([first, second, *mixed]), progress, 2 * half)
    interval = stats.binomtest(int(table.feasible.sum()), len(table)).proportion_ci(method="wilson")
    paired = np.hstack([values[:, :pairs], values[:, half : half + pairs], values[:, 2 * half :]])
    sensitivity = _sensitivity(study, paired.reshape(len(names), size + 2, pairs), names)
    found = float(table.feasible.mean()), (float(interval.low), float(interval.high))
    return Scatter(*found, table, _summary(built, table, sensitivity, names, *found), sensitivity)


def _sensitivity(study: Study, values: Array, names: list[str]) -> pd.DataFrame:
    """A sample with no result stands at the median, since the indices need every pair."""
    solved = np.isfinite(values)
    middle = [np.median(each[mask]) if mask.any() else 0.0 for each, mask in zip(values, solved, strict=True)]
    values = np.where(solved, values - np.reshape(middle, (-1, 1, 1)), 0)
    varies = np.abs(values[:, :2]).max(axis=(1, 2)) > 1e-10 * np.abs(middle)
    indices = np.zeros((2, len(names), len(study.scatter)))
    for i in np.flatnonzero(varies):
        own = np.stack([values[i]] * 2)  # SciPy wants more than one output and input
        pairs = {"f_A": own[:, 0], "f_B": own[:, 1], "f_AB": own[:, [*range(2, len(values[i])), 0]].transpose(1, 0, 2)}
        found = stats.sobol_indices(func=pairs, n=values.shape[2])
        indices[:, i] = found.first_order[0, :-1], found.total_order[0, :-1]
    table = pd.MultiIndex.from_product([names, list(study.scatter)], names=["output", "input"]).to_frame(index=False)
    return table.assign(first_order=indices[0].ravel().clip(0, 1), total=indices[1].ravel().clip(0, 1))


def _summary(
    built: Built,
    table: pd.DataFrame,
    sensitivity: pd.DataFrame,
    names: list[str],
    share: float,
    interval: tuple[float, float],
) -> pd.DataFrame:
    """A row for reliability, one for each output, and one for each other cause of failure."""
    study, counts = built.study, table.violated.value_counts()
    failing = Counter[str]()
    for named, count in counts.items():
        failing.update(dict.fromkeys(named.split(), count))
    rows: list[dict[str, Any]] = [
        {
            "output": RELIABILITY,
            "mean": share,
            "share_failing": 1 - share,
            "interval_low": interval[0],
            "interval_high": interval[1],
        }
    ]
    outputs = {output.name for output in study.model.outputs}
    for name in (name for name in names if name in outputs or table[name].nunique() > 1):
        column, driver = (
            table[name].astype(float),
            sensitivity.loc[sensitivity.total[sensitivity.output == name].idxmax()],
        )
        row = {"output": name, "unit": study.model.quantities[name].unit, "nominal": built.sized.values[name][0]}
        row |= {"mean": column.mean(), "sd": column.std() if column.nunique() > 1 else 0.0}
        row |= dict(zip(("min", "p01", "p50", "p99", "max"), column.quantile([0, 0.01, 0.5, 0.99, 1]), strict=True))
        row |= {"share_failing": failing.pop(name, 0) / len(table)}
        rows.append(row | ({"driver": driver.input, "driver_total": driver.total} if driver.total else {}))
    rows += [{"output": name, "share_failing": count / len(table)} for name, count in failing.items()]
    bounds = {(limit.name, limit.side): limit.bound for limit in study.limits}
    limited = [
        row | {f"limit_{side}": bounds.get((row["output"], side), np.nan) for side in ("min", "max")} for row in rows
    ]
    order = "output unit nominal mean sd min p01 p50 p99 max limit_min limit_max share_failing driver driver_total"
    return pd.DataFrame(limited, columns=[*order.split(), "interval_low", "interval_high"])


def brief(study: Study, found: Scatter) -> dict[str, Any]:
    """What a page shows: each objective and limit that varies, with its histogram and what drives it."""
    spreads, summary = [], found.summary.set_index("output")
    for name in (
        name for name in study.watched if name in summary.index and summary.sd[name] > 1e-9 * abs(summary["mean"][name])
    ):
        counts, edges = np.histogram(found.samples[name].dropna(), bins=36)
        drivers = found.sensitivity[found.sensitivity.output == name].nlargest(4, "total")
        spread = {
            "name": name,
            "shares": counts / len(found.samples),
            "edges": edges[[0, -1]],
            **summary.loc[name].to_dict(),
        }
        spreads.append(spread | {"drivers": drivers[drivers.total > 0.01][["input", "total"]].to_numpy().tolist()})
    causes = summary.share_failing.drop(RELIABILITY)
    about = {"reliability": found.reliability, "interval": found.interval, "samples": len(found.samples)}
    return {**about, "spreads": spreads, "causes": causes[causes > 0].sort_values(ascending=False).to_dict()}


def of_suggested(study: Study, result: Result) -> dict[str, Any]:
    design = result.front.iloc[result.suggested]
    samples = affordable(study, REPORT_SECONDS, 2)
    return brief(
        study,
        scattered(build(study, design[list(study.variables)]), samples, None, lambda *_: None, pairs=samples // 16),
    )
