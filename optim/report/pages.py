"""A template with its style and scripts, as one file."""

import re
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from optim.wording import number

ASSETS = files("optim.report") / "assets"


def render(template: str, scripts: Sequence[str], **values: Any) -> str:
    """A page with Plotly and these scripts."""
    return render_static(
        template,
        plotly=re.sub("</(?=script)", r"<\\/", get_plotlyjs()),
        script="\n".join((ASSETS / name).read_text(encoding="utf-8") for name in scripts),
        **values,
    )


def render_static(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("optim.report", "assets"), autoescape=True, undefined=StrictUndefined
    )
    environment.filters["number"] = number
    return environment.get_template(template).render(style=(ASSETS / "page.css").read_text(encoding="utf-8"), **values)
