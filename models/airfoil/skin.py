"""The skin: cells along the surface, and a few sheets through the layers that conduct along and across it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from models.physics.layup import Ply

CELL = 2.1e-3  # m, on the heaters
SMALL_CHORD = 0.6  # m, below which the cells shrink with the chord
EDGE_CELL, EDGE_GROWTH = 0.1, 0.18  # at an outermost edge with an inset: shares of that, and of the distance

MIDDLE_CELL, MIDDLE_GROWTH = 0.0015, 0.08  # likewise on the middle heater: of the whole surface, and of the distance


class Zone(NamedTuple):
    name: str
    start: float  # m along the surface
    end: float


class Sheets(NamedTuple):
    """The first is the outer surface. `along` is in W/K, and `inward`, to the next sheet or the inside, in W/(m²·K)."""

    along: Array
    inward: Array
    heater: int


def usual_cell(chord: float) -> float:
    """In m, on the heaters of a section of this chord."""
    return CELL * min(1, chord / SMALL_CHORD)


def films(zone: Zone, width: float, gap: float) -> list[tuple[float, float]]:
    """As many films as fit, centred in the zone. A width of 0 is one heater over all of it."""
    if width < 1e-4:
        return [(zone.start, zone.end)]
    count = int((zone.end - zone.start + gap) / (width + gap) + 1e-6)
    first = (zone.start + zone.end - count * (width + gap) + gap) / 2
    return [(first + i * (width + gap), first + i * (width + gap) + width) for i in range(count)]


def faces(
    heaters: list[tuple[float, float]],
    low: float,
    high: float,
    cell: float,
    inset: float = 0.0,
    edge_refinement: float = 1.0,
) -> Array:
    """Cell faces from `low` to `high`, with one on each heater's edge. Cells are smallest at the outermost edges.

    An `inset` adds a face so far inside each outermost edge, and keeps the cells small however large `cell` is, both
    there and on the middle heater, where the water lands.
    """
    marks = np.unique(np.round(heaters, 9))
    fine = np.union1d(
        np.append(np.linspace(low, high, 3000), np.linspace(marks[0] - 0.03, marks[-1] + 0.03, 3000).clip(low, high)),
        marks,
    )
    outside = np.maximum(np.maximum(marks[0] - fine, fine - marks[-1]), 0)
    to_edge = np.minimum(np.abs(fine - marks[0]), np.abs(fine - marks[-1]))
    growth = min(cell / 0.015, 0.22)
    size = cell * np.minimum(0.4 + to_edge / 0.01, 1) + growth * np.minimum(outside, np.abs(fine))
    if inset:
        size = np.minimum(size, (EDGE_CELL * inset + EDGE_GROWTH * to_edge) / edge_refinement)
        middle = heaters[len(heaters) // 2]
        to_middle = np.maximum(np.maximum(middle[0] - fine, fine - middle[1]), 0)
        size = np.minimum(size, (MIDDLE_CELL * (high - low) + MIDDLE_GROWTH * to_middle) / edge_refinement)
        marks = np.union1d(marks, np.round([marks[0] + inset, marks[-1] - inset], 9))
    count = np.append(0, np.cumsum(np.diff(fine) / size[1:]))
    bounds = np.interp(np.union1d(marks, [low, high]), fine, count)
    spans = [np.linspace(a, b, max(1, round(b - a)) + 1)[1:] for a, b in pairwise(bounds)]
    return np.asarray(np.interp(np.concatenate([bounds[:1], *spans]), count, fine))


def sheets(plies: list[Ply], inner_transfer: float, between: int) -> Sheets:
    """Sheets at the surface and the heater, with `between` more in front of the heater and as many behind it.

    Each layer's conduction along the skin is shared between its nearest sheets, by thermal resistance.
    """
    depth = np.append(0, np.cumsum([ply.thickness / ply.across for ply in plies]))
    heated = next(i for i, ply in enumerate(plies) if ply.heater)
    heater = (depth[heated] + depth[heated + 1]) / 2
    behind = heater + (depth[-1] - heater) * np.linspace(0, 1, between + 1)[1:] ** 2
    places = np.append(np.linspace(0, heater, between + 2), behind)
    along = np.zeros(len(places))
    for ply, top, bottom in zip(plies, depth, depth[1:], strict=False):
        points = top + (bottom - top) * (np.arange(20) + 0.5) / 20
        along += (
            ply.along * ply.thickness * np.array([np.interp(points, places, own).mean() for own in np.eye(len(places))])
        )
    inside = inner_transfer / (1 + inner_transfer * (depth[-1] - places[-1]))
    return Sheets(along, np.append(1 / np.diff(places), inside), between + 1)
