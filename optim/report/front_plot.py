"""The front as a plotly figure, for a notebook or a program."""

import textwrap
from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from optim.analysis.result import Result
from optim.errors import NoDesign
from optim.report.colours import COLOURS
from optim.report.words import Words

SYMBOLS = ("circle", "square", "triangle-up", "triangle-down", "diamond")
AMBER, RIM_WIDTH = "#E69F00", 1.5  # of a design that has a warning
SHARE_BUTTON = "sendChartToCloud"  # of plotly's toolbar, which would upload the user's designs


def plot_text(words: object) -> str:
    """Plotly reads tags in its text."""
    return escape(str(words), quote=False)


def front_figure(result: Result, x: str | None, y: str | None, color: str | None) -> go.Figure:
    if result.front.empty:
        raise NoDesign("plot: the run found no feasible design. Its .closest has the nearest misses.")
    for argument, name in (("x", x), ("y", y), ("color", color)):
        if name is not None:
            result.require(str(name), f"plot, {argument}")
    objectives = [objective.name for objective in result.objectives]
    shown = list(dict.fromkeys([*objectives, *result.study["variables"]]))
    x = x or next((name for name in shown if name != y), shown[0])
    y = y or next((name for name in shown if name != x), x)
    color = color or next((name for name in objectives[2:] if name not in (x, y)), None)
    words, table = Words.of(result), result.table

    def title(name: str) -> str:
        unit = words.unit(name)
        return plot_text(words.label(name) + f" ({unit})" * bool(unit))

    def places(rows: pd.DataFrame, name: str) -> list[Any]:
        return [plot_text(words.option(name, value)) if isinstance(value, str) else value for value in rows[name]]

    def points(rows: pd.DataFrame, marker: dict[str, Any], **style: Any) -> go.Scatter:
        designs = rows.to_dict("records")
        warned = [result.warnings_of(design) for design in designs]
        hover = [_hover(words, design, shown, own.values()) for design, own in zip(designs, warned, strict=True)]
        marker = marker | {"size": 8, "line": {"color": AMBER, "width": [RIM_WIDTH * bool(own) for own in warned]}}
        about = {"customdata": list(rows.design), "hovertext": hover, "hoverinfo": "text"}
        return go.Scatter(x=places(rows, x), y=places(rows, y), mode="markers", marker=marker, **about, **style)

    figure = go.Figure()
    if color is None:
        figure.add_trace(points(table, marker={"color": COLOURS[0]}))
    elif result.quantities[color].is_choice:
        for place, (option, rows) in enumerate(table.groupby(color)):
            marker = {"color": COLOURS[place % len(COLOURS)], "symbol": SYMBOLS[place % len(SYMBOLS)]}
            figure.add_trace(points(rows, name=plot_text(words.option(color, option)), marker=marker, showlegend=True))
        figure.update_layout(legend_title_text=title(color))
    else:
        bar = {"title": {"text": title(color), "side": "right"}}
        figure.add_trace(points(table, marker={"color": list(table[color]), "colorscale": "Viridis", "colorbar": bar}))

    suggested = table.iloc[[result.suggested]]
    label = f"{plot_text(suggested.design.iloc[0])} (suggested)"
    figure.add_annotation(x=places(suggested, x)[0], y=places(suggested, y)[0], text=label, ax=60, ay=-30)
    heading = plot_text(result.study["title"])
    if any(map(result.warning_count, result.run.model.warnings)):
        heading += "<br><sup>An amber rim marks a design with a warning. Hover over it to read that.</sup>"
    figure.update_layout(title_text=heading, template="plotly_white")
    figure.update_layout(modebar_remove=[SHARE_BUTTON])
    return figure.update_layout(xaxis_title_text=title(x), yaxis_title_text=title(y))


def _hover(words: Words, design: dict[str, Any], names: list[str], warnings: Iterable[str]) -> str:
    lines = [design["design"], *(f"{words.label(name)}: {words.value(name, design[name])}" for name in names)]
    lines += [line for meaning in warnings for line in textwrap.wrap(f"Warning: {words.prose(meaning)}.")]
    return "<br>".join(map(plot_text, lines))
