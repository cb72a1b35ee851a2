"""`report.html`: one file that works offline."""

from html import escape

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader

from optim.result import Result
from optim.wording import number


def render(result: Result) -> str:
    table, variables = result.table, list(result.study["variables"])
    objectives = [o.name for o in result.objectives]
    axes = list(dict.fromkeys([*objectives, *variables]))[: max(2, min(3, len(objectives)))]
    trace = go.Scatter3d if len(axes) == 3 else go.Scatter

    def points(rows: list[dict[str, object]], name: str, **marker: object) -> object:
        hover = ["<br>".join(escape(f"{n}: {number(row[n])}") for n in ("design", *variables, *axes)) for row in rows]
        places = {axis: [row[n] for row in rows] for axis, n in zip("xyz", axes, strict=False)}
        return trace(**places, name=escape(name), mode="markers", marker=marker, text=hover, hoverinfo="text")

    groups = table.groupby("foil") if "foil" in table else [("front", table)]
    figure = go.Figure([points(rows.to_dict("records"), name, size=4) for name, rows in groups])
    for row in result.record["baselines"]:
        figure.add_trace(points([row], f"baseline {row['design']}", size=8, symbol="diamond", color="black"))
    titles = {
        f"{axis}axis": {"title": f"{n} ({result.quantities[n]['unit'] or '1'})"}
        for axis, n in zip("xyz", axes, strict=False)
    }
    figure.update_layout({"scene": titles} if len(axes) == 3 else titles, height=720, template="plotly_white")
    page = Environment(loader=PackageLoader("optim.report", "."), autoescape=True).get_template("page.html")
    plot = figure.to_html(full_html=False, include_plotlyjs=True, div_id="front")
    return page.render(result=result, plot=plot, caveats=result.caveats(list(result.quantities)))
