"""What the sweep page says and draws: where a design as built fails or warns, and a panel for each quantity."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.result import plain
from optim.report.causes import Causes, bounds_text
from optim.report.noise import varies, without_noise
from optim.report.sweep_grid import Axis, Grid
from optim.report.wordings import Wordings
from optim.report.words import Words
from optim.study.checked import Study, is_used
from optim.wording import listed

MOST_STRETCHES = 4  # of one input's values, that are named one by one
DIGITS = 10  # of the values that are sent, which keeps the page small


class Finding(NamedTuple):
    """One cause of failure or one warning, with the number of points that have it and their places on each axis."""

    name: str
    points: int
    places: list[Array]


def findings(column: pd.Series, axes: list[Axis]) -> list[Finding]:
    """From the column `violated` or `warnings`, the commonest first."""
    codes, patterns = pd.factorize(column)
    named = [pattern.split() for pattern in patterns]
    found = []
    for name in dict.fromkeys(name for names in named for name in names):
        has_it = np.array([name in names for names in named])[codes]
        found.append(Finding(name, int(has_it.sum()), [np.unique(axis.places[has_it]) for axis in axes]))
    return sorted(found, key=lambda finding: -finding.points)


def where(words: Words, finding: Finding, axes: list[Axis]) -> str:
    """Such as "air temperature -30 to -20 °C". With two inputs, all of the points lie within both ranges."""
    texts = [
        f"{words.lower(words.label(axis.name))} {_stretches(words, axis, places)}"
        for axis, places in zip(axes, finding.places, strict=True)
    ]
    return f"at {texts[0]}" if len(texts) == 1 else f"within {', and '.join(texts)}"


def _stretches(words: Words, axis: Axis, places: Array) -> str:
    """The values at these places of an axis, with neighbours joined into ranges."""
    if not axis.is_numeric:
        return "; ".join(words.value(axis.name, option) for option in axis.values[places])

    def stretch(run: Array) -> str:
        low, high = axis.values[run[[0, -1]]].tolist()
        start = f"{words.figure(axis.name, low)} to " if len(run) > 1 else ""
        return start + words.value(axis.name, high)

    runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
    if len(runs) > MOST_STRETCHES:
        return f"{stretch(places)}, with gaps"
    return listed([stretch(run) for run in runs])


def quantities(study: Study, table: pd.DataFrame, swept: list[str], words: Words) -> tuple[list[str], list[str]]:
    """Those that get a panel, and those that would if they changed.

    They are the objectives, the limited quantities and the inputs that have become results. If none of those changes,
    every output that does is drawn.
    """

    def applies(name: str) -> bool:
        return name not in swept and bool(np.any(is_used(study.model.quantities[name].used_when, table)))

    def changes(name: str) -> bool:
        return pd.api.types.is_numeric_dtype(table[name]) and varies(table[name].to_numpy(float), words.unit(name))

    outputs = [output.name for output in study.model.outputs if applies(output.name)]
    watched = [name for name in study.watched if applies(name)] or outputs
    results = [item.name for item in study.model.inputs if item.sizes and applies(item.name)]
    drawn = [name for name in dict.fromkeys([*results, *watched]) if changes(name)]
    drawn = drawn or [name for name in outputs if changes(name)] or watched
    return drawn, [name for name in watched if name not in drawn]


def steady_text(words: Words, causes: Causes, name: str, table: pd.DataFrame) -> str:
    """A quantity that is the same at every point, with its limits."""
    value = without_noise(float(table[name].iloc[0]), words.quantities[name].unit)
    limits = causes.limits_on(name)
    return f"{words.label(name)} {words.value(name, value)}" + f" ({bounds_text(words, limits)})" * bool(limits)


def script_data(
    table: pd.DataFrame, grid: Grid, names: list[str], causes: Causes, wordings: Wordings
) -> dict[str, Any]:
    """What sweep.js draws: a panel for each of the `names`."""
    drawn, judged = table.iloc[grid.value_rows.ravel()], table.iloc[grid.rows.ravel()]

    def on_grid(values: list[Any]) -> list[list[Any]]:
        width = grid.rows.shape[1]
        return [values[start : start + width] for start in range(0, len(values), width)]

    def described(axis: Axis) -> dict[str, Any]:
        return {
            "quantity": wordings.quantity(axis.name, None if axis.is_numeric else axis.values),
            "values": axis.values,
        }

    def panel(name: str) -> dict[str, Any]:
        # A method that has no use for a quantity gives it 0, which would look like a result.
        used = np.where(is_used(wordings.si.quantities[name].used_when, drawn), drawn[name], np.nan)
        values = [float(f"{value:.{DIGITS}g}") for value in used]
        return {"quantity": wordings.quantity(name), "values": on_grid(values), "limits": causes.bounds_on(name)}

    def verdict(violated: str, warned: str) -> dict[str, list[str]]:
        return {
            "failures": [wordings.text(partial(causes.failure, name=name)) for name in violated.split()],
            "warnings": [wordings.text(partial(causes.warning, name=name)) for name in warned.split()],
        }

    codes, patterns = pd.MultiIndex.from_frame(judged[["violated", "warnings"]]).factorize()
    data = {
        "isMap": grid.is_map,
        "across": described(grid.across),
        "second": described(grid.second) if grid.second else None,
        "xValues": None if grid.is_map else on_grid(drawn[grid.across.name].tolist()),
        "verdictGrid": on_grid(codes.tolist()),
        "verdicts": [verdict(*pattern) for pattern in patterns],
        "panels": [panel(name) for name in names],
    }
    return {**plain(data), "usTexts": wordings.us_texts}
