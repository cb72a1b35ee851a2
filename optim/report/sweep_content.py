"""Works out what the sweep page says and draws: where a design as built fails or warns, and which quantities change.

Throughout, `table` is the sweep's table, which has a row for each point.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base.declaration import Array
from optim.analysis.result import to_json_types
from optim.report.causes import Causes, bounds_text
from optim.report.noise import varies, without_noise
from optim.report.page_words import PageWords
from optim.report.sweep_grid import SweepAxis, SweepGrid
from optim.report.words import Words
from optim.study.checked import Study, is_used
from optim.wording import listed

MOST_RANGES = 4  # of one input's values, that a sentence names one by one
SENT_DIGITS = 10  # significant digits of the values that go to the scripts, which keeps the page small


class SweepFinding(NamedTuple):
    """A failure or a warning of a sweep, in words."""

    point_count: int
    where: str  # such as "at air temperature -30 to -20 °C"
    text: str  # what is wrong there


class SweepRegion(NamedTuple):
    """The points of a sweep that share one failure or one warning."""

    name: str  # of the failure or the warning
    point_count: int
    extents: list[tuple[SweepAxis, Array]]  # each axis, with the sorted indices of the values that these points have

    def in_words(self, words: Words, text: str) -> SweepFinding:
        """Return where the region lies, with the `text` that says what is wrong there.

        With two inputs it gives the values of each. All of the points lie within both, but need not fill them.
        """
        phrases = []
        for axis, indices in self.extents:
            phrases.append(f"{words.inline_label(axis.name)} {_values_text(words, axis, indices)}")

        where = f"at {phrases[0]}" if len(phrases) == 1 else f"within {', and '.join(phrases)}"
        return SweepFinding(self.point_count, where, text)


def find_regions(column: pd.Series, axes: list[SweepAxis]) -> list[SweepRegion]:
    """Return a region for each name in the table's "violated" or "warnings" column, the largest first."""
    # A sweep has many points but few distinct cells, so each distinct cell is read once.
    cell_of_point, distinct_cells = pd.factorize(column)
    names_by_cell = [cell.split() for cell in distinct_cells]
    all_names = dict.fromkeys(name for names in names_by_cell for name in names)

    regions = []
    for name in all_names:
        cell_has_name = np.array([name in names for names in names_by_cell])
        is_in_region = cell_has_name[cell_of_point]
        extents = [(axis, np.unique(axis.indices[is_in_region])) for axis in axes]
        regions.append(SweepRegion(name, int(is_in_region.sum()), extents))
    return sorted(regions, key=lambda region: -region.point_count)


def _values_text(words: Words, axis: SweepAxis, indices: Array) -> str:
    """Return an axis's values at these sorted indices, with neighbouring numbers joined into ranges."""
    if not axis.is_numeric:
        return "; ".join(words.value(axis.name, option) for option in axis.values[indices])

    after_gaps = np.flatnonzero(np.diff(indices) > 1) + 1
    ranges = np.split(indices, after_gaps)
    if len(ranges) > MOST_RANGES:
        return f"{_range_text(words, axis, indices)}, with gaps"
    return listed([_range_text(words, axis, neighbours) for neighbours in ranges])


def _range_text(words: Words, axis: SweepAxis, indices: Array) -> str:
    """Return the range from the first to the last of these indices, such as "-30 to -20 °C", or the only value."""
    low = axis.values[indices[0]].item()
    high = axis.values[indices[-1]].item()
    if len(indices) == 1:
        return words.value(axis.name, high)
    return f"{words.figure(axis.name, low)} to {words.value(axis.name, high)}"


def choose_quantities(study: Study, table: pd.DataFrame, swept: list[str], words: Words) -> tuple[list[str], list[str]]:
    """Return the names of the quantities that get a plot, and of those that get none because they are constant.

    The plots are of the objectives, of the limited quantities, and of the inputs that only enter the sizing, which
    become results in a built design. If none of those changes, every output that does change is plotted.
    """

    def applies(name: str) -> bool:
        is_used_at_point = is_used(study.model.quantities[name].used_when, table)
        return name not in swept and bool(np.any(is_used_at_point))

    def changes(name: str) -> bool:
        column = table[name]
        return pd.api.types.is_numeric_dtype(column) and varies(column.to_numpy(float), words.unit(name))

    outputs = [output.name for output in study.model.outputs if applies(output.name)]
    watched = [name for name in study.judged_quantities if applies(name)] or outputs
    sizing_inputs = [item.name for item in study.model.inputs if item.sizes and applies(item.name)]

    plotted = [name for name in dict.fromkeys([*sizing_inputs, *watched]) if changes(name)]
    if not plotted:
        plotted = [name for name in outputs if changes(name)]
    if not plotted:
        plotted = watched

    constant = [name for name in watched if name not in plotted]
    return plotted, constant


def constant_text(words: Words, causes: Causes, name: str, table: pd.DataFrame) -> str:
    """Return a quantity that is the same at every point with its limits, such as "Width 30 mm (at most 50 mm)"."""
    value = without_noise(float(table[name].iloc[0]), words.quantities[name].unit)
    text = f"{words.label(name)} {words.value(name, value)}"
    limits = causes.limits_on(name)
    return f"{text} ({bounds_text(words, limits)})" if limits else text


def script_data(
    table: pd.DataFrame, grid: SweepGrid, names: list[str], causes: Causes, page_words: PageWords
) -> dict[str, Any]:
    """Return the `data` from which sweep.js draws a plot for each of `names`. `assets/README.md` describes it."""
    value_points = table.iloc[grid.value_rows.ravel()]
    verdict_points = table.iloc[grid.verdict_rows.ravel()]

    # A verdict is a pair of cells under "violated" and "warnings". Each distinct one is sent once.
    verdict_of_point, verdicts = pd.MultiIndex.from_frame(verdict_points[["violated", "warnings"]]).factorize()

    panels = [
        {
            "quantity": page_words.describe_quantity(name),
            "values": _as_grid(_plotted_values(value_points, name, page_words.si), grid),
            "limits": causes.script_limits(name),
        }
        for name in names
    ]
    data = {
        "isMap": grid.is_map,
        "across": _describe_axis(grid.across, page_words),
        "second": _describe_axis(grid.second, page_words) if grid.second else None,
        "xValues": None if grid.is_map else _as_grid(value_points[grid.across.name].tolist(), grid),
        "verdictGrid": _as_grid(verdict_of_point.tolist(), grid),
        "verdicts": [_describe_verdict(violated, warned, causes, page_words) for violated, warned in verdicts],
        "panels": panels,
    }
    return {**to_json_types(data), "usTexts": page_words.us_texts}


def _as_grid(values: list[Any], grid: SweepGrid) -> list[list[Any]]:
    """Return a flat list of one value for each drawn point as the rows of the grid."""
    width = len(grid.across.values)
    return [values[start : start + width] for start in range(0, len(values), width)]


def _plotted_values(points: pd.DataFrame, name: str, words: Words) -> list[float]:
    """Return a quantity's rounded value at each point, or NaN where the point's method has no use for it.

    Such a method gives the quantity 0, which would look like a result.
    """
    is_used_at_point = is_used(words.quantities[name].used_when, points)
    values = np.where(is_used_at_point, points[name], np.nan)
    return [float(f"{value:.{SENT_DIGITS}g}") for value in values]


def _describe_axis(axis: SweepAxis, page_words: PageWords) -> dict[str, Any]:
    options = None if axis.is_numeric else axis.values
    return {"quantity": page_words.describe_quantity(axis.name, options), "values": axis.values}


def _describe_verdict(violated: str, warned: str, causes: Causes, page_words: PageWords) -> dict[str, list[str]]:
    """Return the texts of the failures and the warnings that a point's two cells name."""
    return {
        "failures": [page_words.script_text(partial(causes.failure_text, name=name)) for name in violated.split()],
        "warnings": [page_words.script_text(partial(causes.warning_text, name=name)) for name in warned.split()],
    }
