"""A template with its style and scripts, as one file."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from optim.report import noise
from optim.report.colours import COLOURS, SHADES
from optim.report.us_units import BY_UNIT
from optim.wording import number, percent, probability

ASSETS = files("optim.report") / "assets"
FRAME_SCRIPTS = ("shared.js", "units.js", "paper.js")
PLOT_SCRIPTS = ("marks.js", "saving.js", "plots.js")
# What the scripts of every page know as `common`.
COMMON = {
    "colours": COLOURS,
    "shades": SHADES,
    "usUnits": BY_UNIT,
    "noise": {"byUnit": noise.FLOOR_BY_UNIT, "otherwise": noise.OTHER_FLOOR, "relative": noise.RELATIVE},
}


def render(template: str, scripts: Sequence[str], **values: Any) -> str:
    """A page that extends frame.html. One that has `scripts` of its own has plots too, and so carries Plotly.

    The frame needs two `values`. `data` is for the scripts. `versions` has the arguments of the page's macros in SI
    and then in US units, each with its `words`.
    """
    names = dict.fromkeys([*FRAME_SCRIPTS, *(PLOT_SCRIPTS if scripts else ()), *scripts])
    return render_static(
        template,
        style=_asset("page.css"),
        print_style=_asset("print.css"),
        common=COMMON,
        plotly=get_plotlyjs().replace("</script", r"<\/script") if scripts else "",
        script="\n".join(map(_asset, names)),
        **values,
    )


def render_static(template: str, **values: Any) -> str:
    """A template alone, as a notebook shows it."""
    # A template is compiled for one use, so optimizing it would take longer than it saves.
    loader = PackageLoader("optim.report", "assets")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, optimized=False)
    environment.filters |= {"number": number, "percent": percent, "probability": probability}
    return environment.get_template(template).render(**values)


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
