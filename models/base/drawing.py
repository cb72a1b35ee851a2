"""What a model draws of a design: a list of views, each to one scale. The report turns them into pictures.

A point is a complex number in mm: its real part runs to the right, and its imaginary part upward.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

# Colours
ICE = "#9fd4f0"
WATER = "#0072b2"
METAL = "#6b7785"
HEATER = "#d55e00"
BODY = "#e6eaee"
SOLIDS = ("#8d99a6", "#e0c68a", "#7fae8f", "#b9a6cc", "#c7ccb0", "#d9a7a0")  # in turn, for layers without a colour
RAMP = ("#4b6fb3", "#7fbf9b", "#f0c24b", "#e8833a", "#b2182b")  # from cold to hot

STACK_ASPECT_RATIO = 2.2  # a stack of layers is drawn so many times as wide as it is deep


class Shape(NamedTuple):
    """One thing in a view, with its entry in the view's key."""

    kind: Literal["area", "line", "band", "dots"]  # a band is a thick line
    points: Any  # an array of points, in which a NaN separates one outline from the next
    colour: str
    label: str = ""  # a shape without one is not in the key
    values: Iterable[float] = ()  # shown after the label: one value, or the two ends of a range
    unit: str = ""  # of those values


class Dimension(NamedTuple):
    """A dimension line, from one coordinate in mm to another."""

    label: str
    start: float
    end: float
    upright: bool = False  # whether it runs up the view, and not across it
    unit: str = "mm"  # in which its length is written: "mm" or "m"


class View(NamedTuple):
    """One picture of a design."""

    title: str
    shapes: Sequence[Shape]
    dimensions: Sequence[Dimension] = ()
    depends_on_condition: bool = False  # if so, its title names the condition that is shown


def box(left: float, right: float, bottom: float, top: float) -> Any:
    """Return the points of a rectangle. They end in a NaN, so that several can be joined into one shape."""
    return np.array([left + 1j * bottom, right + 1j * bottom, right + 1j * top, left + 1j * top, np.nan])


def stack(layers: Sequence[tuple[str, float, str]], title: str = "Layers, from the outside in") -> View:
    """Return a cross-section of layers. Each is a name, a thickness in mm and a colour, which may be left empty."""
    depths = np.append(0, np.cumsum([thickness for _, thickness, _ in layers]))
    total_depth = depths[-1]
    shapes = []
    for index, (name, thickness, colour) in enumerate(layers):
        outline = box(left=0, right=STACK_ASPECT_RATIO * total_depth, bottom=-depths[index + 1], top=-depths[index])
        fill = colour or SOLIDS[index % len(SOLIDS)]
        shapes.append(Shape("area", outline, fill, label=name, values=[thickness], unit="mm"))
    return View(title, shapes, [Dimension("All", start=-total_depth, end=0, upright=True)])
