"""A model's views of many designs, as a page draws them. What designs have in common is stored once."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from models.base.drawing import Shape, View
from models.base.names import spoken

WIDTH, HEIGHT = 3600, 1900  # that a view is fitted into, in tenths of a pixel
MOST_CHARACTERS = 1_500_000  # past which no further design is drawn, so that the page stays small


def _path(shape: Shape, points: Any) -> str:
    parts = (part[np.isfinite(part)] for part in np.split(points, np.flatnonzero(np.isnan(points))))
    texts = ([f"{point.real:.0f} {-point.imag:.0f}" for point in part] for part in parts if len(part))
    if shape.kind == "dots":
        return "".join(f"M{point}h0" for part in texts for point in part)
    return "".join("M" + " ".join(part) + "z" * (shape.kind == "area") for part in texts)


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.4g}") for value in values]


def pooled(designs: Iterable[tuple[str, list[View]]]) -> dict[str, Any]:
    """Under "of" are each design's views, whose shapes are places in "shapes". The origin is a view's top left."""
    pool, found, spent = dict[str, int](), {}, 0

    def stored(view: View) -> dict[str, Any]:
        points = [np.asarray(shape.points, dtype=complex) for shape in view.shapes]
        every = np.concatenate(points)
        every = every[np.isfinite(every)]
        left, top, size = every.real.min(), every.imag.max(), np.array([np.ptp(every.real), np.ptp(every.imag)])
        scale = 1 / (size / [WIDTH, HEIGHT]).max()
        shapes = [
            [s.kind, _path(s, (own - left - 1j * top) * scale), s.colour, spoken(s.label), _rounded(s.values), s.unit]
            for s, own in zip(view.shapes, points, strict=True)
        ]
        dimensions = []
        for each in view.dimensions:
            ends = np.array([each.start, each.end])
            places = np.sort((top - ends if each.upright else ends - left) * scale).round().tolist()
            length = _rounded([np.ptp(ends) / (1e3 if each.unit == "m" else 1)])[0]
            dimensions.append([each.label, *places, each.upright, length, each.unit])
        places = [pool.setdefault(json.dumps(shape), len(pool)) for shape in shapes]
        return {
            "title": view.title,
            "scale": float(f"{scale:.6g}"),  # the view's units to a mm
            "size": (size * scale).round().tolist(),
            "shapes": places,
            "dimensions": dimensions,
        }

    for name, views in designs:
        found[name] = [stored(view) for view in views]
        spent += len(json.dumps(found[name]))
        if spent + sum(map(len, pool)) > MOST_CHARACTERS:
            break
    return {"shapes": [json.loads(text) for text in pool], "of": found}
