"""The pages of one design: its detail, a sweep, and its scatter."""

import math
from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from plotly.subplots import make_subplots

from models.base.declaration import Curve, Value
from models.base.glossary import built_in
from optim.report.words import Words
from optim.study.checked import Study
from optim.wording import number, probability

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#999933")
LIMIT = {"color": "#D55E00", "dash": "dash", "width": 2}
MOST_PANELS, MOST_LINES = 24, 8


def _page(title: str, study: Study, design: Mapping[str, Value], note: str, figures: list[Any]) -> str:
    words = Words.of(study)
    inputs = "; ".join(f"{words.label(name)} {words.value(name, value)}" for name, value in design.items())
    parts = []
    for place, figure in enumerate(figures):
        figure.update_layout(template="plotly_white", font={"family": "system-ui, sans-serif"})
        options = {"config": {"displaylogo": False}, "include_plotlyjs": place == 0, "div_id": f"figure{place}"}
        parts.append(figure.to_html(full_html=False, **options))
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<body style="font-family: system-ui, sans-serif; margin: 1.5rem; overflow-wrap: anywhere">'
        f"<h1>{escape(title)}</h1><p>{escape(inputs)}</p><p>{escape(note)}</p>{''.join(parts)}</body></html>"
    )


def plot_text(words: object) -> str:
    """Plotly reads tags in its text."""
    return escape(str(words), quote=False)


def axis_title(words: str, unit: str) -> str:
    return plot_text(words + f" ({unit})" * bool(unit))


def by_axis(curves: list[Curve]) -> list[list[Curve]]:
    """Each axis with its curves."""
    starts = [i for i, curve in enumerate(curves) if curve.axis or i == 0]
    return [curves[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]


def detail(title: str, study: Study, design: Mapping[str, Value], curves: list[Curve]) -> str:
    """One panel above another, on a shared axis."""
    figures = []
    for axis, *rest in by_axis(curves):
        panels = list(dict.fromkeys(curve.panel for curve in rest))
        figure = make_subplots(rows=len(panels), shared_xaxes=True, vertical_spacing=0.12 / len(panels))
        for row, panel in enumerate(panels, start=1):
            members, legend = [curve for curve in rest if curve.panel == panel], f"legend{row + 1}"
            for place, curve in enumerate(members):
                line = {"color": COLOURS[place % len(COLOURS)], "dash": ("solid", "dash", "dot")[place % 3]}
                name = plot_text(built_in(curve.name, curve.unit))
                figure.add_scatter(x=axis.values, y=curve.values, name=name, line=line, legend=legend, row=row, col=1)
            figure.update_yaxes(title=axis_title(panel, members[0].unit), row=row)
            figure.update_layout({legend: {"y": figure.get_subplot(row, 1).yaxis.domain[1], "yanchor": "top"}})
        figure.update_xaxes(title=axis_title(axis.panel, axis.unit), row=len(panels)).update_xaxes(
            range=axis.focus or None
        )
        height = 110 + len(panels) * max(230, 22 * max(sum(c.panel == panel for c in rest) for panel in panels))
        figures.append(figure.update_layout(height=height, margin={"t": 40, "r": 220}, hovermode="x", showlegend=True))
    return _page(title, study, design, "", figures)


def _grid(titles: list[str], columns: int) -> Any:
    rows = max(1, math.ceil(len(titles) / columns))
    figure = make_subplots(rows, columns, subplot_titles=titles, vertical_spacing=0.36 / rows, horizontal_spacing=0.13)
    return figure.update_layout(height=90 + 290 * rows, margin={"t": 70}).update_annotations(font_size=14)


def _bounds(study: Study, name: str) -> list[float]:
    return [limit.bound for limit in study.limits if limit.name == name]


def sweep(title: str, study: Study, design: Mapping[str, Value], table: pd.DataFrame, inputs: int) -> str:
    """A panel for each objective and limit that changes. A second input with many values makes it a map."""
    words, axes = Words.of(study), list(table.columns[:inputs])
    results = [item.name for item in study.model.inputs if item.sizes] + (
        study.watched or [o.name for o in study.model.outputs]
    )
    names = [name for name in dict.fromkeys(results) if name not in axes and table[name].nunique() > 1]
    names = (names or [o.name for o in study.model.outputs if table[o.name].nunique() > 1] or results)[:MOST_PANELS]
    x, *others = sorted(axes, key=lambda name: -table[name].nunique())
    mapped = (
        bool(others)
        and table[others[0]].nunique() > MOST_LINES
        and all(table[name].dtype.kind in "fi" for name in axes)
    )
    figure = _grid([axis_title(words.label(name), words.unit(name)) for name in names], 2)
    for place, name in enumerate(names):
        cell = {"row": place // 2 + 1, "col": place % 2 + 1}
        if mapped:
            grid = table.pivot_table(index=others[0], columns=x, values=name, dropna=False)
            field = {"x": grid.columns, "y": grid.index, "z": grid, "showscale": False, "showlegend": False}
            figure.add_contour(**field, **cell, colorscale="Blues", opacity=0.7, contours={"showlabels": True}, name="")
            for bound in _bounds(study, name):
                level = {"start": bound, "end": bound, "size": 1, "coloring": "none", "showlabels": True}
                figure.add_contour(**field, **cell, contours=level, line=LIMIT | {"width": 3}, hoverinfo="skip")
            figure.update_yaxes(title=axis_title(words.label(others[0]), words.unit(others[0])), **cell)
        else:
            for i, (value, rows) in enumerate(table.groupby(others[0], sort=False) if others else [("", table)]):
                along = [plot_text(words.value(x, each)) if isinstance(each, str) else each for each in rows[x]]
                marker = {
                    "symbol": np.where(rows.feasible, "circle", "circle-open"),
                    "size": 7 if len(rows) < 60 else 4,
                }
                named = {"name": plot_text(words.value(others[0], value)) if others else "", "legendgroup": str(i)}
                style = {"mode": "lines+markers", "line_color": COLOURS[(0, *range(2, 8))[i % 7]], "marker": marker}
                figure.add_scatter(
                    x=along, y=rows[name], **named, **style, **cell, showlegend=bool(others) and not place
                )
            for bound in _bounds(study, name):
                figure.add_hline(bound, line=LIMIT, **cell)
        figure.update_xaxes(title=axis_title(words.label(x), words.unit(x)), **cell)
    figure.update_layout(legend={"title": plot_text(words.label(others[0])) if others else ""})
    note = (
        f"As built, it meets every limit at {table.feasible.sum():,} of {len(table):,} points. Dashed lines are limits."
    )
    return _page(title, study, design, note + " Open marks break one." * (not mapped), [figure])


def scatter(title: str, study: Study, design: Mapping[str, Value], brief: dict[str, Any]) -> str:
    """Each spread against its limits, beside what drives it."""
    words, spreads = Words.of(study), sorted(brief["spreads"], key=lambda each: -each["share_failing"])[:MOST_PANELS]
    titles = [
        (axis_title(words.label(each["name"]), words.unit(each["name"])), "Share of its variance") for each in spreads
    ]
    figure = _grid([text for pair in titles for text in pair], 2)
    for row, each in enumerate(spreads, start=1):
        edges = np.linspace(each["edges"][0], each["edges"][1], len(each["shares"]) + 1)
        figure.add_bar(
            x=(edges[1:] + edges[:-1]) / 2, y=each["shares"], marker_color=COLOURS[0], row=row, col=1, name=""
        )
        for bound in _bounds(study, each["name"]):
            if abs(bound - edges.mean()) < 3 * np.ptp(edges):
                figure.add_vline(bound, line=LIMIT, row=row, col=1)
        drivers = each["drivers"][::-1]
        bars = {"y": [plot_text(words.label(name)) for name, _ in drivers], "x": [share for _, share in drivers]}
        figure.add_bar(
            **bars,
            orientation="h",
            marker_color=COLOURS[2],
            row=row,
            col=2,
            name="",
            text=bars["y"],
            textposition="auto",
        )
    figure.update_yaxes(showticklabels=False).update_xaxes(range=[0, 1], tickformat=".0%", col=2)
    causes = "; ".join(
        f"{words.label(name).lower()}, {number(100 * share, 2)} %" for name, share in brief["causes"].items()
    )
    note = "Reliability is {} from {:,} samples; with 95 % confidence, {} to {}. ".format(
        probability(brief["reliability"]), brief["samples"], *map(probability, brief["interval"])
    )
    note += f"What fails: {causes}. " * bool(causes) + "Dashed lines are the limits that lie near."
    return _page(title, study, design, note, [figure.update_layout(showlegend=False, bargap=0.05)])
