"""Draws the front as the Plotly figure that `result.plot()` returns, for a notebook or a program."""

import textwrap
from collections.abc import Iterable
from html import escape
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from optim.analysis.result import Result
from optim.errors import NoDesign
from optim.report.colours import COLOURS
from optim.report.words import Words

SYMBOLS = ("circle", "square", "triangle-up", "triangle-down", "diamond")  # for the options of a choice
MARKER_SIZE = 8  # px
WARNING_RIM_COLOUR = "#E69F00"  # amber, around a design that has a warning
WARNING_RIM_WIDTH = 1.5  # px
SUGGESTED_LABEL_OFFSET = {"ax": 60, "ay": -30}  # px from the point: to the right, and up
SHARE_BUTTON = "sendChartToCloud"  # of Plotly's toolbar. It would upload the user's designs, so it is removed.


class _PlottedQuantities(NamedTuple):
    """The name of the quantity that each part of the plot shows."""

    x: str
    y: str
    color: str | None
    hover: list[str]  # the objectives and the variables


def front_figure(result: Result, x: str | None, y: str | None, color: str | None) -> go.Figure:
    """Return a scatter plot of the front, in SI, with the suggested design labelled.

    Parameters
    ----------
    result
        The run. `NoDesign` is raised if it has no feasible design.
    x, y
        The quantities on the axes. Each defaults to the first objective or variable that is not on the other axis.
    color
        The quantity that colours the points. It defaults to a third or later objective that is on neither axis.
    """
    if result.front.empty:
        raise NoDesign("plot: the run found no feasible design. Its .closest has the nearest misses.")
    for argument, name in (("x", x), ("y", y), ("color", color)):
        if name is not None:
            result.require(str(name), f"plot, {argument}")

    plotted = _with_defaults(result, x, y, color)
    words = Words.of(result)
    figure = go.Figure()
    _add_designs(figure, result, words, plotted)

    suggested = result.table.iloc[[result.suggested]]
    figure.add_annotation(
        x=_coordinates(words, suggested, plotted.x)[0],
        y=_coordinates(words, suggested, plotted.y)[0],
        text=f"{_plot_text(suggested.design.iloc[0])} (suggested)",
        **SUGGESTED_LABEL_OFFSET,
    )

    title = _plot_text(result.study["title"])
    if any(result.warning_count(name) for name in result.run.model.warnings):
        title += "<br><sup>An amber rim marks a design with a warning. Hover over it to read that.</sup>"
    return figure.update_layout(
        title_text=title,
        template="plotly_white",
        modebar_remove=[SHARE_BUTTON],
        xaxis_title_text=_axis_title(words, plotted.x),
        yaxis_title_text=_axis_title(words, plotted.y),
    )


def _with_defaults(result: Result, x: str | None, y: str | None, color: str | None) -> _PlottedQuantities:
    """Return the quantities that the user asked for, with a default for each that they left open."""
    objectives = [objective.name for objective in result.objectives]
    candidates = list(dict.fromkeys([*objectives, *result.study["variables"]]))
    if not x:
        x = next((name for name in candidates if name != y), candidates[0])
    if not y:
        y = next((name for name in candidates if name != x), x)
    if not color:
        color = next((name for name in objectives[2:] if name not in (x, y)), None)
    return _PlottedQuantities(x=x, y=y, color=color, hover=candidates)


def _add_designs(figure: go.Figure, result: Result, words: Words, plotted: _PlottedQuantities) -> None:
    """Add the front's points: in one colour, in a trace for each option of a choice, or shaded by a number."""
    table = result.table
    color = plotted.color
    if color is None:
        figure.add_trace(_trace(result, words, plotted, table, marker={"color": COLOURS[0]}))
    elif result.quantities[color].is_choice:
        for index, (option, rows) in enumerate(table.groupby(color)):
            marker = {"color": COLOURS[index % len(COLOURS)], "symbol": SYMBOLS[index % len(SYMBOLS)]}
            name = _plot_text(words.option(color, option))
            figure.add_trace(_trace(result, words, plotted, rows, marker=marker, name=name, showlegend=True))
        figure.update_layout(legend_title_text=_axis_title(words, color))
    else:
        colour_bar = {"title": {"text": _axis_title(words, color), "side": "right"}}
        shaded = {"color": list(table[color]), "colorscale": "Viridis", "colorbar": colour_bar}
        figure.add_trace(_trace(result, words, plotted, table, marker=shaded))


def _trace(
    result: Result, words: Words, plotted: _PlottedQuantities, rows: pd.DataFrame, marker: dict[str, Any], **style: Any
) -> go.Scatter:
    """Return the points of some rows of the front. `marker` and `style` are passed on to Plotly."""
    hover_texts = []
    rim_widths = []
    for design in rows.to_dict("records"):
        warnings = result.warnings_of(design)
        hover_texts.append(_hover_text(words, design, plotted.hover, warnings.values()))
        rim_widths.append(WARNING_RIM_WIDTH if warnings else 0.0)

    return go.Scatter(
        x=_coordinates(words, rows, plotted.x),
        y=_coordinates(words, rows, plotted.y),
        mode="markers",
        marker=marker | {"size": MARKER_SIZE, "line": {"color": WARNING_RIM_COLOUR, "width": rim_widths}},
        customdata=list(rows.design),
        hovertext=hover_texts,
        hoverinfo="text",
        **style,
    )


def _coordinates(words: Words, rows: pd.DataFrame, name: str) -> list[Any]:
    """Return a quantity's values for an axis: numbers as they are, and options in words."""
    return [_plot_text(words.option(name, value)) if isinstance(value, str) else value for value in rows[name]]


def _axis_title(words: Words, name: str) -> str:
    label = words.label(name)
    unit = words.unit(name)
    return _plot_text(f"{label} ({unit})" if unit else label)


def _hover_text(words: Words, design: dict[str, Any], names: list[str], warnings: Iterable[str]) -> str:
    """Return a design's ID, its values of `names`, and the meanings of its `warnings`, on lines of their own."""
    lines = [design["design"]]
    lines += [f"{words.label(name)}: {words.value(name, design[name])}" for name in names]
    for meaning in warnings:
        lines += textwrap.wrap(f"Warning: {words.prose(meaning)}.")
    return "<br>".join(map(_plot_text, lines))


def _plot_text(text: object) -> str:
    """Return text that Plotly shows as it is. Plotly would read an HTML tag in it."""
    return escape(str(text), quote=False)
