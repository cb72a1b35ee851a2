"""Joins a Jinja template, its styles and its scripts into one HTML file. `assets/README.md` describes the parts."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from optim.report import noise
from optim.report.colours import COLOURS, SHADES
from optim.report.us_units import US_CONVERSIONS
from optim.wording import number, percent, probability

ASSETS = files("optim.report") / "assets"

# In the order in which they load. Every page has the first group, and every page with plots has the second too.
FRAME_SCRIPTS = ("shared.js", "text.js", "elements.js", "units.js", "paper.js")
PLOT_SCRIPTS = ("marks.js", "saving.js", "plot_layout.js", "plots.js")

# The scripts of every page know this as `common`.
COMMON_DATA = {
    "colours": COLOURS,
    "shades": SHADES,
    "usUnits": US_CONVERSIONS,
    "noise": {"byUnit": noise.FLOOR_BY_UNIT, "otherwise": noise.OTHER_FLOOR, "relative": noise.RELATIVE_TOLERANCE},
}


def render(template: str, scripts: Sequence[str], **values: Any) -> str:
    """Return the HTML of a whole page, with its styles and scripts inside it.

    Parameters
    ----------
    template
        The name of a file in `assets/` that extends `frame.html`.
    scripts
        The page's own scripts, in the order in which they load. A page that has any has plots, and so carries Plotly.
    **values
        The template's variables. `frame.html` needs two of them: `data`, which goes to the scripts as JSON, and
        `versions`, which is the result of `PageWords.unit_versions`.
    """
    script_names = list(FRAME_SCRIPTS)
    plotly = ""
    if scripts:
        script_names += [*PLOT_SCRIPTS, *scripts]
        plotly = get_plotlyjs().replace("</script", r"<\/script")  # which would end the element that holds it

    return render_static(
        template,
        style=_read_asset("page.css"),
        print_style=_read_asset("print.css"),
        common=COMMON_DATA,
        plotly=plotly,
        script="\n".join(map(_read_asset, script_names)),
        **values,
    )


def render_static(template: str, **values: Any) -> str:
    """Return a template filled in with `values`, without adding styles or scripts. A notebook's views use this."""
    environment = Environment(
        loader=PackageLoader("optim.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        optimized=False,  # a template is compiled for one use, so optimizing it would take longer than it saves
    )
    environment.filters |= {"number": number, "percent": percent, "probability": probability}
    return environment.get_template(template).render(**values)


def _read_asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
