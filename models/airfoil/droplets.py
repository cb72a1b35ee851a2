"""Finds where a cloud's water lands on a section, from the paths of its drops.

Lengths are in chords. A *height* is measured across the stream far ahead of the section, so the difference between
two drops' heights measures the water that lands between them. The slope of height with `s` is the local
collection efficiency, β.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from models.airfoil import trajectories
from models.airfoil.flow import Flow
from models.airfoil.trajectories import MISSED, RELEASED, VortexPanels
from models.base.declaration import Array

# For each size of drop in a spectrum: its diameter over the median, and its share of the water.
SPECTRA = {
    "langmuir_d": ((0.31, 0.05), (0.52, 0.1), (0.71, 0.2), (1.0, 0.3), (1.37, 0.2), (1.74, 0.1), (2.22, 0.05)),
    "single": ((1.0, 1.0),),
}
# The factors from one tabulated value to the next, in `tabulated_impingement`.
PHI_STEP = 2.0
INERTIA_STEP = 1.8
INERTIA_ITERATIONS = 8  # of the fixed point that finds the equivalent drop
LEAST_ADVANCE = 1e-9  # by which a drop must land beyond those below it


class DropLandings(NamedTuple):
    """Where drops of one size land, from the lowest to the highest. Both arrays are empty if none does."""

    places: Array  # values of `s`
    heights: Array  # of the stream that lands below each place


# The type of `impingement`, `no_impingement` and `tabulated_impingement`.
Impingement = Callable[[Flow, float, float], DropLandings]


@lru_cache(maxsize=2048)
def impingement(flow: Flow, inertia: float, reynolds: float) -> DropLandings:
    """Return where drops of one size land, by following their paths.

    `inertia` is the inertia parameter K = ρ_w·d²·V/(18·µ·chord), and `reynolds` is the drop's at the airspeed V.
    """
    places, heights = trajectories.release(VortexPanels.of(flow), inertia, reynolds)
    return _in_order(places, heights)


def no_impingement(flow: Flow, inertia: float, reynolds: float) -> DropLandings:
    """Return that nothing lands, which spares dry air the cost of any paths."""
    return DropLandings(np.empty(0), np.empty(0))


def tabulated_impingement(flow: Flow, inertia: float, reynolds: float) -> DropLandings:
    """Return nearly what `impingement` does, but from a few paths that all the clouds round one flow share.

    Drops of one modified inertia, which is the inertia times `_range_ratio`, land all but alike (Langmuir and Blodgett
    1946). The air is described by Langmuir's φ = Re²/inertia, which is the same for drops of every size. Paths are
    followed only where φ is a power of `PHI_STEP` and the inertia a power of `INERTIA_STEP`, and are then cached.

    So φ is rounded to such a power, and the drop is exchanged for one that has the same modified inertia at that φ.
    Its landings are interpolated among those of the four nearest tabulated inertias.
    """
    phi = PHI_STEP ** round(math.log(reynolds**2 / inertia, PHI_STEP))
    modified_inertia = inertia * _range_ratio(reynolds)
    equivalent_inertia = inertia
    for _ in range(INERTIA_ITERATIONS):
        equivalent_inertia = modified_inertia / _range_ratio(math.sqrt(phi * equivalent_inertia))

    # The drop lies the share t of the way from the second of the four sizes to the third.
    size_below, t = divmod(math.log(equivalent_inertia, INERTIA_STEP), 1)
    inertias = [INERTIA_STEP ** (size_below + offset) for offset in (-1, 0, 1, 2)]
    landings = [_resampled_impingement(flow, tabulated, math.sqrt(phi * tabulated)) for tabulated in inertias]

    if landings[0].heights.any():
        weights = [  # of Lagrange's cubic
            -t * (t - 1) * (t - 2) / 6,
            (t * t - 1) * (t - 2) / 2,
            -t * (t + 1) * (t - 2) / 2,
            t * (t * t - 1) / 6,
        ]
    else:  # a cubic would swing past the size below which no drop lands
        weights = [0, 1 - t, t, 0]
    places, heights = np.tensordot(weights, landings, axes=1)
    return _in_order(places, heights)


def _in_order(places: Array, heights: Array) -> DropLandings:
    """Leave out the drops that miss or that land short of a lower one, and measure heights from the lowest."""
    has_landed = np.abs(places) < MISSED
    places = places[has_landed]
    heights = heights[has_landed]

    advances = np.diff(np.maximum.accumulate(places), prepend=-np.inf) > LEAST_ADVANCE
    if advances.sum() < 2:
        return DropLandings(np.empty(0), np.empty(0))
    return DropLandings(places[advances], heights[advances] - heights[0])


def _range_ratio(reynolds: float) -> float:
    """Return how far a drop coasts in still air, over how far it would by Stokes's drag (a fit to Langmuir's table)."""
    return 1 / (0.8388 + 0.001483 * reynolds + 0.1847 * math.sqrt(reynolds))


@lru_cache(maxsize=2048)
def _resampled_impingement(flow: Flow, inertia: float, reynolds: float) -> DropLandings:
    """Return exactly `RELEASED` landings, which pair up with those of other sizes."""
    places, heights = impingement(flow, inertia, reynolds)
    if not len(places):
        return DropLandings(np.full(RELEASED, flow.stagnation), np.zeros(RELEASED))
    spaced = heights[0] + np.ptp(heights) * (1 - np.cos(np.linspace(0, np.pi, RELEASED))) / 2  # as they are released
    return DropLandings(np.interp(spaced, heights, places), spaced - heights[0])


class Catch:
    """Where a cloud's water lands, summed over the sizes of its spectrum.

    `inertia` and `reynolds` are those of the median drop, and `spectrum` is a key of `SPECTRA`. The attribute `limits`
    has the impingement limits: the lowest and the highest `s` at which any drop lands.
    """

    def __init__(
        self, flow: Flow, inertia: float, reynolds: float, spectrum: str, solver: Impingement = impingement
    ) -> None:
        self._sizes = []  # for each size that lands: its height as a function of `s`, and its share of the water
        all_places = [flow.stagnation]
        for diameter_ratio, share in SPECTRA[spectrum]:
            places, heights = solver(flow, inertia * diameter_ratio**2, reynolds * diameter_ratio)
            if len(places):
                self._sizes.append((PchipInterpolator(places, heights), share))
                all_places.extend(places)
        self.limits = (float(min(all_places)), float(max(all_places)))

    def height_below(self, s: Array) -> Array:
        """Return the height of the stream whose water lands below each `s`. Its slope is the collection efficiency."""
        total = np.zeros(len(s))
        for height_at, share in self._sizes:
            total += share * height_at(s.clip(height_at.x[0], height_at.x[-1]))
        return total


catch = lru_cache(maxsize=2048)(Catch)  # makes each `Catch` once
