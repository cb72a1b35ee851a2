"""Turns a model's drawings of many designs into the SVG paths that the report shows.

A model draws in mm, with complex numbers as points and y upward. A page draws in *page units*, which are tenths of a
pixel, from a view's top left corner and with y downward.
"""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array
from models.base.drawing import Dimension, Shape, View
from models.base.names import spoken
from optim.analysis.pooling import JsonPool

# The box that a view is fitted into, in page units.
WIDTH = 3600
HEIGHT = 1900
MOST_CHARACTERS = 1_500_000  # past which no further design is drawn, so that the page stays small
MM_PER_M = 1e3


class ViewPlacement(NamedTuple):
    """Where a view lies in the model's coordinates, and how it is scaled onto the page."""

    left: float  # mm
    top: float  # mm
    size: Array  # its width and its height, in mm
    scale: float  # page units to a mm


def pool_drawings(designs: Iterable[tuple[str, list[View]]]) -> dict[str, Any]:
    """Return the key "drawings" of `details.json`, from pairs of a design's key and its views.

    Under "of" are each design's views. Designs have many shapes in common, so each shape is stored once, under
    "shapes", and a view lists places in that.
    """
    shapes = JsonPool()
    views_by_design = {}
    view_characters = 0
    for key, views in designs:
        views_by_design[key] = [_view_entry(view, shapes) for view in views]
        view_characters += len(json.dumps(views_by_design[key]))
        if view_characters + shapes.characters > MOST_CHARACTERS:
            break
    return {"shapes": shapes.values(), "of": views_by_design}


def _view_entry(view: View, shapes: JsonPool) -> dict[str, Any]:
    """Return one view as the page takes it, and add its shapes to the pool."""
    placement = _fit_to_page(view)
    return {
        "title": view.title,
        "scale": float(f"{placement.scale:.6g}"),
        "size": (placement.size * placement.scale).round().tolist(),
        "shapes": [shapes.add(_shape_entry(shape, placement)) for shape in view.shapes],
        "dimensions": [_dimension_entry(dimension, placement) for dimension in view.dimensions],
    }


def _fit_to_page(view: View) -> ViewPlacement:
    """Return the bounding box of a view's shapes, with the largest scale at which that fits the page's box."""
    points = np.concatenate([np.asarray(shape.points, dtype=complex) for shape in view.shapes])
    points = points[np.isfinite(points)]
    size = np.array([np.ptp(points.real), np.ptp(points.imag)])
    mm_per_page_unit = (size / [WIDTH, HEIGHT]).max()
    return ViewPlacement(left=points.real.min(), top=points.imag.max(), size=size, scale=1 / mm_per_page_unit)


def _shape_entry(shape: Shape, placement: ViewPlacement) -> list[Any]:
    """Return a shape as the page's script unpacks it: kind, SVG path, colour, label, values and unit."""
    from_top_left = np.asarray(shape.points, dtype=complex) - placement.left - 1j * placement.top
    path = _svg_path(shape.kind, from_top_left * placement.scale)
    values = [_four_digits(value) for value in shape.values]
    return [shape.kind, path, shape.colour, spoken(shape.label), values, shape.unit]


def _svg_path(kind: str, points: Array) -> str:
    """Return the SVG path through complex points in page units, with y still upward. A NaN starts a new stroke.

    >>> _svg_path("area", np.array([1 - 1j, 9 - 1j, 9 - 5j, np.nan]))
    'M1 1 9 1 9 5z'
    """
    commands = []
    for stroke in np.split(points, np.flatnonzero(np.isnan(points))):
        coordinates = [f"{point.real:.0f} {-point.imag:.0f}" for point in stroke[np.isfinite(stroke)]]
        if not coordinates:
            continue
        if kind == "dots":
            commands += [f"M{pair}h0" for pair in coordinates]  # a line of no length, whose cap shows as a dot
        else:
            closing = "z" if kind == "area" else ""
            commands.append(f"M{' '.join(coordinates)}{closing}")
    return "".join(commands)


def _dimension_entry(dimension: Dimension, placement: ViewPlacement) -> list[Any]:
    """Return a dimension line as the page's script unpacks it: label, both ends, whether upright, length and unit."""
    ends_mm = np.array([dimension.start, dimension.end])
    from_corner_mm = placement.top - ends_mm if dimension.upright else ends_mm - placement.left
    ends_on_page = np.sort(from_corner_mm * placement.scale).round().tolist()
    mm_per_unit = MM_PER_M if dimension.unit == "m" else 1
    length = _four_digits(np.ptp(ends_mm) / mm_per_unit)
    return [dimension.label, *ends_on_page, dimension.upright, length, dimension.unit]


def _four_digits(value: float) -> float:
    """Round a value to four significant digits."""
    return float(f"{value:.4g}")
