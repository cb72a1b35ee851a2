"""Droplet trajectories, and the water they bring. Lengths are in chords, speeds in airspeeds; gravity is left out."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from models.airfoil.flow import Flow
from models.base.compiled import compiled, summing
from models.base.declaration import Array

# Diameter over the median, and share of the water.
SPECTRA = {
    "langmuir_d": ((0.31, 0.05), (0.52, 0.1), (0.71, 0.2), (1.0, 0.3), (1.37, 0.2), (1.74, 0.1), (2.22, 0.05)),
    "single": ((1.0, 1.0),),
}
RELEASED = 23
PHI_STEP, INERTIA_STEP = 2.0, 1.8  # factors between tabulated airs, and between tabulated sizes
UPSTREAM = 8.0
MISSED = 10.0  # stands for `s`, with the sign of the side that a drop passes
# From two lengths away, a panel acts as two point vortices, at Gauss's points. They have a row for each of these.
X, Y, STRENGTH = range(3)
GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


Landing = tuple[Array, Array]  # where drops land, and the height of the stream that lands below each such place
Impingement = Callable[[Flow, float, float], Landing]


@lru_cache(maxsize=2048)
def impingement(flow: Flow, inertia: float, reynolds: float) -> Landing:
    """Where drops of one size land. Both arrays are empty if none does.

    `inertia` is ρ_w·d²·V/(18·µ·chord), and `reynolds` is the drop's at the airspeed.
    """
    step = np.diff(flow.nodes)[:, None]
    points = (flow.nodes[:-1, None] + step * GAUSS).ravel()
    strength = (flow.sheet[:-1, None] + np.diff(flow.sheet)[:, None] * GAUSS) * np.abs(step) / (4 * math.pi)
    vortices = np.array([points.real, points.imag, strength.ravel()])
    heights, places = _release(flow.nodes, flow.sheet, flow.s, vortices, flow.stream, inertia, reynolds)
    return _in_order(places, heights)


def _in_order(places: Array, heights: Array) -> Landing:
    """Without the drops that miss, or that land behind their neighbour."""
    landed = np.abs(places) < MISSED
    heights, places = heights[landed], places[landed]
    onward = np.diff(np.maximum.accumulate(places), prepend=-np.inf) > 1e-9
    if onward.sum() < 2:
        return np.empty(0), np.empty(0)
    return places[onward], heights[onward] - heights[0]


def _range_ratio(reynolds: float) -> float:
    """How far a drop coasts in still air, over how far it would under Stokes's drag (a fit to Langmuir's table)."""
    return 1 / (0.8388 + 0.001483 * reynolds + 0.1847 * math.sqrt(reynolds))


@lru_cache(maxsize=2048)
def _tabulated(flow: Flow, inertia: float, reynolds: float) -> Landing:
    """Always `RELEASED` places and heights, which pair up with those of other sizes."""
    places, heights = impingement(flow, inertia, reynolds)
    if not len(places):
        return np.full(RELEASED, flow.stagnation), np.zeros(RELEASED)
    spaced = heights[0] + np.ptp(heights) * (1 - np.cos(np.linspace(0, np.pi, RELEASED))) / 2  # as they are released
    return np.interp(spaced, heights, places), spaced - heights[0]


def no_impingement(flow: Flow, inertia: float, reynolds: float) -> Landing:
    """For dry air."""
    return np.empty(0), np.empty(0)


def tabulated_impingement(flow: Flow, inertia: float, reynolds: float) -> Landing:
    """Like `impingement`, but from a few paths that all the clouds round one flow share.

    Drops of one modified inertia, which is the inertia times the range ratio, land all but alike (Langmuir and
    Blodgett 1946). So the drop is exchanged for such a one in tabulated air, and interpolated among four tabulated
    sizes. Air is told by Langmuir's φ = Re²/inertia, which is the same for drops of every size.
    """
    phi = PHI_STEP ** round(math.log(reynolds**2 / inertia, PHI_STEP))
    modified, alike = inertia * _range_ratio(reynolds), inertia
    for _ in range(8):
        alike = modified / _range_ratio(math.sqrt(phi * alike))
    below, t = divmod(math.log(alike, INERTIA_STEP), 1)
    inertias = (INERTIA_STEP ** (below + k) for k in (-1, 0, 1, 2))
    tabulated = [_tabulated(flow, each, math.sqrt(phi * each)) for each in inertias]
    weights = [-t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2, -t * (t + 1) * (t - 2) / 2, t * (t * t - 1) / 6]
    _, smallest_heights = tabulated[0]
    if not smallest_heights.any():  # a cubic would swing past the size below which no drop lands
        weights = [0, 1 - t, t, 0]
    return _in_order(*np.tensordot(weights, tabulated, axes=1))


class Catch:
    """Where a cloud's water lands. `inertia` and `reynolds` are those of its median drop."""

    def __init__(
        self, flow: Flow, inertia: float, reynolds: float, spectrum: str, solver: Impingement = impingement
    ) -> None:
        sizes = [(solver(flow, inertia * size**2, reynolds * size), share) for size, share in SPECTRA[spectrum]]
        self._sizes = [(PchipInterpolator(*landing), share) for landing, share in sizes if len(landing[0])]
        landed = np.concatenate([[flow.stagnation], *(places for (places, _), _ in sizes)])
        self.limits = float(landed.min()), float(landed.max())  # the lowest and the highest `s` of any drop

    def below(self, s: Array) -> Array:
        """The height of the stream whose water lands below each `s`. Its slope is the collection efficiency."""
        total = np.zeros(len(s))
        for height, share in self._sizes:
            total += share * height(s.clip(height.x[0], height.x[-1]))
        return total


catch = lru_cache(maxsize=2048)(Catch)


@summing
def _induced(z: complex, vortices: Array, first: int, end: int) -> complex:
    u, v = 0.0, 0.0
    for j in range(np.uint64(first), np.uint64(end)):
        dx, dy = z.real - vortices[X, j], z.imag - vortices[Y, j]
        weight = vortices[STRENGTH, j] / (dx * dx + dy * dy + 1e-20)
        u, v = u + weight * dy, v - weight * dx
    return complex(u, v)


@compiled
def _size(z: complex) -> float:
    """Several times as fast as `abs`, which guards against overflow."""
    return math.sqrt(z.real * z.real + z.imag * z.imag)


@compiled
def _apart(z: complex, start: complex, end: complex) -> float:
    """The squared distance from a panel's middle."""
    away = z - (start + end) * 0.5
    return float(away.real**2 + away.imag**2)


@compiled
def _air(z: complex, j: int, nodes: Array, sheet: Array, vortices: Array, stream: complex) -> tuple[complex, int]:
    """The air's velocity, and the nearest panel, which is sought from panel j."""
    panels, least = len(nodes) - 1, _apart(z, nodes[j], nodes[j + 1])
    for way in (-1, 1):
        while 0 <= j + way < panels:
            apart = _apart(z, nodes[j + way], nodes[j + way + 1])
            if apart >= least:
                break
            j, least = j + way, apart
    velocity = stream + _induced(z, vortices, 0 * j, 2 * panels)
    for near in range(max(j - 2, 0), min(j + 3, panels)):
        step = nodes[near + 1] - nodes[near]
        square = step.real**2 + step.imag**2
        if _apart(z, nodes[near], nodes[near + 1]) < 4 * square:
            local = (z - nodes[near]) * step.conjugate() / square
            ratio = local * (local - 1).conjugate()
            log = complex(math.log(_size(local) / _size(local - 1)), math.atan2(ratio.imag, ratio.real))
            exact = sheet[near] * ((1 - local) * log + 1) + sheet[near + 1] * (local * log - 1)
            velocity += (exact * 1j).conjugate() * step / (2 * math.pi * math.sqrt(square))
            velocity -= _induced(z, vortices, 2 * near, 2 * near + 2)
    return velocity, j


@compiled
def _fly(
    z: complex, nodes: Array, sheet: Array, s: Array, vortices: Array, stream: complex, k: float, re: float
) -> float:
    """Where one drop lands. Steps are exact for air that changes linearly in time, so small drops need no more."""
    air, j = _air(z, len(nodes) // 2, nodes, sheet, vortices, stream)
    velocity, last_gap, last_place = air, 1.0, 0.0
    for _ in range(20_000):
        side = nodes[j + 1] - nodes[j]
        local = (z - nodes[j]) / side
        gap, place = local.imag * _size(side), s[j] + local.real * (s[j + 1] - s[j])
        if z.real > 0.95:
            break
        if gap <= 0 and _size(local) < 3:
            return float(last_place + (place - last_place) * last_gap / (last_gap - gap))
        last_gap, last_place = gap, place
        reach = 0.1 * _size(z - nodes[j] - side * min(max(local.real, 0.0), 1.0)) + 0.12 * _size(side)
        step = reach / max(_size(velocity), 0.2)
        ahead, end, new_velocity = air, z, velocity
        for attempt in range(2):
            slip = re * (_size(air - velocity) + _size(ahead - new_velocity)) / 2
            log = math.log(slip + 1e-300)
            lag = k / (1 + 0.197 * math.exp(0.63 * log) + 2.6e-4 * math.exp(1.38 * log))  # Langmuir and Blodgett
            change, faded = (ahead - air) / step, -math.expm1(-step / lag)
            behind = velocity - air + change * lag
            end = z + (air - change * lag) * step + change * step**2 / 2 + behind * lag * faded
            new_velocity = velocity + change * step - behind * faded
            if attempt == 0:
                ahead, j = _air(end, j, nodes, sheet, vortices, stream)
                if ((end - nodes[j]) / (nodes[j + 1] - nodes[j])).imag <= 0 and gap < 2 * reach:
                    ahead = air  # inside the body there is no flow to speak of
        z, velocity, air = end, new_velocity, ahead
        if gap < 5 * reach:  # farther out, the air at the first guess of the step's end will do
            air, j = _air(z, j, nodes, sheet, vortices, stream)
    return MISSED if s[j] + s[j + 1] > 0 else -MISSED


@compiled
def _release(
    nodes: Array, sheet: Array, s: Array, vortices: Array, stream: complex, k: float, re: float
) -> tuple[Array, Array]:
    """Bisects for the two grazing paths, and releases drops between them."""
    edges = np.empty(2)
    low, high, hit = -2.0, 2.0, np.nan
    while high - low > 1e-6 and math.isnan(hit):
        height = (low + high) / 2
        place = _fly(complex(-UPSTREAM, height) * stream, nodes, sheet, s, vortices, stream, k, re)
        low, high, hit = (
            (height, high, hit) if place == -MISSED else (low, height, hit) if place == MISSED else (low, high, height)
        )
    if math.isnan(hit):
        return np.empty(0), np.empty(0)
    for side in range(2):
        inside, outside = hit, high if side else low
        for _ in range(11):
            height = (inside + outside) / 2
            if abs(_fly(complex(-UPSTREAM, height) * stream, nodes, sheet, s, vortices, stream, k, re)) < MISSED:
                inside = height
            else:
                outside = height
        edges[side] = inside
    heights, places = np.empty(RELEASED), np.empty(RELEASED)
    for i in range(RELEASED):
        heights[i] = edges[0] + (edges[1] - edges[0]) * (1 - math.cos(math.pi * i / (RELEASED - 1))) / 2
        places[i] = _fly(complex(-UPSTREAM, heights[i]) * stream, nodes, sheet, s, vortices, stream, k, re)
    return heights, places
