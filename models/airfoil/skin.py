"""Divides the skin into cells along the surface, and into a few conducting sheets through its layers.

Cells are small where the temperature changes fast, which is at the outermost edges of the heaters. Each sheet has one
temperature in each cell, and conducts both along the surface and to the next sheet. Lengths are in m.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from models.physics.layup import Ply

USUAL_CELL = 2.1e-3  # on the heaters
SMALL_CHORD = 0.6  # below which the cells shrink with the chord
NARROWEST_FILM = 1e-4  # a narrower one stands for no films at all
FACE_DECIMALS = 9  # heaters' edges that agree to a nanometre share one face

# At the heaters' two outermost edges, a cell is this share of the usual one. The share grows by 1 in each EDGE_RAMP.
EDGE_SHARE = 0.4
EDGE_RAMP = 0.01
# Beyond the heaters, a cell grows by the usual size in each OUTER_RAMP, but by no more than a share of the distance.
OUTER_RAMP = 0.015
MOST_OUTER_GROWTH = 0.22
# With an inset, which `faces` explains, a cell is also no larger than a share of that inset plus a share of its
# distance from the heaters' outermost edges.
INSET_CELL = 0.1
INSET_GROWTH = 0.18
# Nor is it then larger than a share of the whole surface plus a share of its distance from the middle heater.
MIDDLE_CELL = 0.0015
MIDDLE_GROWTH = 0.08
# The wanted size is sampled at so many places over the whole surface, and as many again on and near the heaters.
SIZE_SAMPLES = 3000
NEAR_HEATERS = 0.03

PLY_SAMPLES = 20  # depths in each layer at which its conduction is shared between sheets

Film = tuple[float, float]  # the `s` at which one heater starts and ends


class Zone(NamedTuple):
    """A stretch of the surface whose heaters all have one flux."""

    name: str
    start: float  # m along the surface from the nose, positive on the upper side
    end: float

    @property
    def centre(self) -> float:
        """The middle of the zone, in m along the surface."""
        return (self.start + self.end) / 2


class Sheets(NamedTuple):
    """The skin as conducting sheets, from the outer surface in."""

    along: Array  # W/K for each sheet: conductivity along the surface, times thickness
    inward: Array  # W/(m²·K) to the next sheet or, from the last, to the air inside
    heater: int  # the number of the sheet that is heated


def usual_cell(chord: float) -> float:
    """Return the width of a cell on the heaters of a section with this chord."""
    return USUAL_CELL * min(1, chord / SMALL_CHORD)


def films(zone: Zone, width: float, gap: float) -> list[Film]:
    """Return as many heater films as fit into the zone, centred in it. A `width` of 0 is one heater over all of it."""
    if width < NARROWEST_FILM:
        return [(zone.start, zone.end)]
    pitch = width + gap
    count = int((zone.end - zone.start + gap) / pitch + 1e-6)  # so that rounding loses no film that just fits
    first_start = (zone.start + zone.end - count * pitch + gap) / 2
    starts = [first_start + i * pitch for i in range(count)]
    return [(start, start + width) for start in starts]


def faces(
    heaters: list[Film], low: float, high: float, cell: float, inset: float = 0.0, edge_refinement: float = 1.0
) -> Array:
    """Return the faces between cells from `low` to `high`, with one on each edge of each heater.

    `cell` is the usual width on the heaters. An `inset` adds a face so far inside each outermost edge. It also keeps
    the cells small however large `cell` is, both there and on the middle heater, where the water lands.
    `edge_refinement` divides those small cells.
    """
    fixed_faces = np.unique(np.round(heaters, FACE_DECIMALS))
    lower_edge = fixed_faces[0]
    upper_edge = fixed_faces[-1]
    everywhere = np.linspace(low, high, SIZE_SAMPLES)
    near_heaters = np.linspace(lower_edge - NEAR_HEATERS, upper_edge + NEAR_HEATERS, SIZE_SAMPLES).clip(low, high)
    s = np.union1d(np.append(everywhere, near_heaters), fixed_faces)

    # The size that a cell should have at each s. It stays small near the nose, even if no heater lies there.
    to_edge = np.minimum(np.abs(s - lower_edge), np.abs(s - upper_edge))
    to_heaters_or_nose = np.minimum(_distance_outside(s, lower_edge, upper_edge), np.abs(s))
    outer_growth = min(cell / OUTER_RAMP, MOST_OUTER_GROWTH)
    size = cell * np.minimum(EDGE_SHARE + to_edge / EDGE_RAMP, 1) + outer_growth * to_heaters_or_nose

    if inset:
        to_middle = _distance_outside(s, *heaters[len(heaters) // 2])
        size = np.minimum(size, (INSET_CELL * inset + INSET_GROWTH * to_edge) / edge_refinement)
        size = np.minimum(size, (MIDDLE_CELL * (high - low) + MIDDLE_GROWTH * to_middle) / edge_refinement)
        inset_faces = np.round([lower_edge + inset, upper_edge - inset], FACE_DECIMALS)
        fixed_faces = np.union1d(fixed_faces, inset_faces)

    return _spread_faces(s, size, np.union1d(fixed_faces, [low, high]))


def _distance_outside(s: Array, start: float, end: float) -> Array:
    """Return how far each `s` lies outside the stretch from `start` to `end`, or 0 within it."""
    return np.asarray(np.maximum(np.maximum(start - s, s - end), 0))


def _spread_faces(s: Array, size: Array, fixed_faces: Array) -> Array:
    """Return faces that include `fixed_faces`, with cells between them of about the `size` that is wanted at `s`."""
    # Measured in cells of the wanted size, the faces are evenly spaced between each two fixed ones.
    cells_so_far = np.append(0, np.cumsum(np.diff(s) / size[1:]))
    fixed_counts = np.interp(fixed_faces, s, cells_so_far)
    counts = [fixed_counts[:1]]
    for start, end in pairwise(fixed_counts):
        whole_cells = max(1, round(end - start))
        counts.append(np.linspace(start, end, whole_cells + 1)[1:])
    return np.asarray(np.interp(np.concatenate(counts), cells_so_far, s))


def sheets(plies: list[Ply], inner_transfer: float, between: int) -> Sheets:
    """Return sheets at the surface and the heater, with `between` more in front of the heater and as many behind it.

    `plies` are the layers from the outside in, and `inner_transfer` is the heat transfer from the last one's back in
    W/(m²·K). Each layer's conduction along the skin is shared between its nearest sheets, by thermal resistance.
    """
    # Depths are thermal resistances from the outer surface, in m²·K/W.
    ply_faces = np.append(0, np.cumsum([ply.thickness / ply.across for ply in plies]))
    back = ply_faces[-1]
    heater_ply = next(i for i, ply in enumerate(plies) if ply.heater)
    heater_depth = (ply_faces[heater_ply] + ply_faces[heater_ply + 1]) / 2
    down_to_heater = np.linspace(0, heater_depth, between + 2)
    # The sheets behind the heater crowd toward it, and the last lies on the back of the skin.
    behind_heater = heater_depth + (back - heater_depth) * np.linspace(0, 1, between + 1)[1:] ** 2
    sheet_depths = np.append(down_to_heater, behind_heater)

    # A sheet's share of a depth is 1 at the sheet itself, and falls linearly to 0 at its neighbours.
    along = np.zeros(len(sheet_depths))
    for ply, (top, bottom) in zip(plies, pairwise(ply_faces), strict=True):
        depths = top + (bottom - top) * (np.arange(PLY_SAMPLES) + 0.5) / PLY_SAMPLES
        shares = [np.interp(depths, sheet_depths, one_sheet).mean() for one_sheet in np.eye(len(sheet_depths))]
        along += ply.along * ply.thickness * np.array(shares)

    to_inside = inner_transfer / (1 + inner_transfer * (back - sheet_depths[-1]))
    return Sheets(along=along, inward=np.append(1 / np.diff(sheet_depths), to_inside), heater=between + 1)
