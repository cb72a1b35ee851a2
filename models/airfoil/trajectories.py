"""Follows drops of one size through the potential flow, and finds where they land.

A drop feels only the air's drag, by the law of Langmuir and Blodgett (1946). Gravity is left out. Points and
velocities are complex. Lengths are in chords, and speeds in units of the airspeed.
"""

import math
from typing import NamedTuple

import numpy as np

from models.airfoil.flow import Flow
from models.base.compiled import compiled, inlined, summing
from models.base.declaration import Array

RELEASED = 23  # drops, from one grazing path to the other
MISSED = 10.0  # stands for the landing place of a drop that misses, with the sign of the side that it passes

# Drops start on a line across the stream. Their height is measured along it.
UPSTREAM = 8.0  # from the nose to that line
FARTHEST_HEIGHT = 2.0  # either way, within which a path that lands is sought
NARROWEST_CATCH = 1e-6  # in height; if the search narrows to less, no drop lands
GRAZING_BISECTIONS = 11

# The steps of one drop.
MOST_STEPS = 20_000
PAST_SECTION_X = 0.95  # a drop that gets so far aft has missed
STEP_PER_DISTANCE = 0.1  # a step's length is this share of the distance to the nearest panel,
STEP_PER_PANEL = 0.12  # plus this share of that panel's length
SLOWEST_SPEED = 0.2  # a step takes no longer than it would at this speed
LANDING_PANELS = 3  # a drop under a panel's line has landed only if it is within so many lengths of that panel

# From two lengths away, a panel acts as two point vortices, at the points of Gauss's quadrature.
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
NEAR_PANELS = 2  # on each side of the nearest, which may be closer than that
# The rows of the table of those vortices.
X = 0
Y = 1
STRENGTH = 2  # the circulation over 2π


class VortexPanels(NamedTuple):
    """A `Flow` in the form that compiled code takes. The first three have an entry for each end of a panel."""

    nodes: Array
    vorticity: Array
    s: Array
    vortices: Array  # with the rows X, Y and STRENGTH, and two columns for each panel
    free_stream: complex

    @classmethod
    def of(cls, flow: Flow) -> "VortexPanels":
        """Return the panels of `flow`, each with the two point vortices that stand for it from afar."""
        panels = np.diff(flow.nodes)[:, None]
        points = (flow.nodes[:-1, None] + panels * GAUSS_POINTS).ravel()
        vorticity = flow.vorticity[:-1, None] + np.diff(flow.vorticity)[:, None] * GAUSS_POINTS
        # Each vortex stands for half of its panel, and its strength is its circulation over 2π.
        strengths = vorticity * np.abs(panels) / (4 * math.pi)
        vortices = np.array([points.real, points.imag, strengths.ravel()])
        return cls(flow.nodes, flow.vorticity, flow.s, vortices, flow.free_stream)


@compiled
def release(panels: VortexPanels, inertia: float, reynolds: float) -> tuple[Array, Array]:
    """Release drops between the two paths that graze the section. Return where each lands, and its starting height.

    Both arrays are empty if no drop lands. `inertia` and `reynolds` are as `droplets.impingement` defines them.
    """
    # Bisect between a path that passes below and one that passes above, until one lands.
    below = -FARTHEST_HEIGHT
    above = FARTHEST_HEIGHT
    hit = np.nan
    while above - below > NARROWEST_CATCH and math.isnan(hit):
        height = (below + above) / 2
        place = _landing_place(panels, height, inertia, reynolds)
        if place == -MISSED:
            below = height
        elif place == MISSED:
            above = height
        else:
            hit = height
    if math.isnan(hit):
        return np.empty(0), np.empty(0)

    lowest = _grazing_height(panels, hit, below, inertia, reynolds)
    highest = _grazing_height(panels, hit, above, inertia, reynolds)

    # The drops are crowded toward the grazing paths, where the landing place changes fastest.
    places = np.empty(RELEASED)
    heights = np.empty(RELEASED)
    for i in range(RELEASED):
        heights[i] = lowest + (highest - lowest) * (1 - math.cos(math.pi * i / (RELEASED - 1))) / 2
        places[i] = _landing_place(panels, heights[i], inertia, reynolds)
    return places, heights


@inlined
def _grazing_height(panels: VortexPanels, hit: float, miss: float, inertia: float, reynolds: float) -> float:
    """Return the last height from which a drop lands, by bisection between one that hits and one that misses."""
    for _ in range(GRAZING_BISECTIONS):
        height = (hit + miss) / 2
        if abs(_landing_place(panels, height, inertia, reynolds)) < MISSED:
            hit = height
        else:
            miss = height
    return hit


@compiled
def _landing_place(panels: VortexPanels, height: float, inertia: float, reynolds: float) -> float:
    """Follow the drop that starts at `height`. Return the `s` at which it lands, or ±`MISSED`."""
    nodes = panels.nodes
    s = panels.s
    position = complex(-UPSTREAM, height) * panels.free_stream
    air, nearest = _air_velocity(panels, position, len(nodes) // 2)
    velocity = air
    last_gap = 1.0
    last_place = 0.0

    for _ in range(MOST_STEPS):
        # In the nearest panel's own coordinates, the panel runs from 0 to 1, and the air lies above it.
        # `gap` is the drop's distance from the panel's line, and is negative inside the section.
        panel = nodes[nearest + 1] - nodes[nearest]
        local = (position - nodes[nearest]) / panel
        gap = local.imag * _length(panel)
        place = s[nearest] + local.real * (s[nearest + 1] - s[nearest])
        if position.real > PAST_SECTION_X:
            break
        if gap <= 0 and _length(local) < LANDING_PANELS:  # it crossed the skin in the last step
            return float(last_place + (place - last_place) * last_gap / (last_gap - gap))
        last_gap = gap
        last_place = place

        distance = _length(position - nodes[nearest] - panel * min(max(local.real, 0.0), 1.0))
        step_length = STEP_PER_DISTANCE * distance + STEP_PER_PANEL * _length(panel)
        duration = step_length / max(_length(velocity), SLOWEST_SPEED)

        # Predict the step's end as if the air stayed the same, and look up the air there.
        slip = _length(air - velocity)
        relaxation_time = _relaxation_time(inertia, reynolds * slip)
        end, end_velocity = _advance(position, velocity, (air, air), duration, relaxation_time)
        end_air, nearest = _air_velocity(panels, end, nearest)
        end_local = (end - nodes[nearest]) / (nodes[nearest + 1] - nodes[nearest])
        if end_local.imag <= 0 and gap < 2 * step_length:
            end_air = air  # inside the body there is no flow to speak of

        # Correct the step, with the air at both of its ends.
        end_slip = _length(end_air - end_velocity)
        relaxation_time = _relaxation_time(inertia, reynolds * (slip + end_slip) / 2)
        position, velocity = _advance(position, velocity, (air, end_air), duration, relaxation_time)
        air = end_air
        if gap < 5 * step_length:  # farther out, the air at the predicted end will do
            air, nearest = _air_velocity(panels, position, nearest)

    is_above = s[nearest] + s[nearest + 1] > 0
    return MISSED if is_above else -MISSED


@compiled
def _relaxation_time(inertia: float, slip_reynolds: float) -> float:
    """Return the time in which a drop takes up the air's velocity, at the Reynolds number of its slip.

    Langmuir and Blodgett's drag is Stokes's times 1 + 0.197·Re^0.63 + 2.6e-4·Re^1.38.
    """
    log_reynolds = math.log(slip_reynolds + 1e-300)  # a drop starts with no slip at all
    return inertia / (1 + 0.197 * math.exp(0.63 * log_reynolds) + 2.6e-4 * math.exp(1.38 * log_reynolds))


@compiled
def _advance(
    position: complex, velocity: complex, air_at_ends: tuple[complex, complex], duration: float, relaxation_time: float
) -> tuple[complex, complex]:
    """Return a drop's position and velocity after one step, from the air's velocity at the step's start and end.

    The step is exact for air that changes linearly in time, so small drops need no shorter steps than large ones.
    """
    air, end_air = air_at_ends
    acceleration = (end_air - air) / duration

    # In the long run the drop trails the air by `lag`. What it differs from that by decays exponentially.
    lag = acceleration * relaxation_time
    transient = velocity - air + lag
    decayed = -math.expm1(-duration / relaxation_time)
    end = position + (air - lag) * duration + acceleration * duration**2 / 2 + transient * relaxation_time * decayed
    return end, velocity + acceleration * duration - transient * decayed


@compiled
def _air_velocity(panels: VortexPanels, point: complex, nearest: int) -> tuple[complex, int]:
    """Return the air's velocity at `point`, and the number of the nearest panel, which is sought from `nearest`."""
    nodes = panels.nodes
    vorticity = panels.vorticity
    vortices = panels.vortices
    panel_count = len(nodes) - 1

    least_distance = _squared_distance(point, nodes[nearest], nodes[nearest + 1])
    for direction in (-1, 1):
        while 0 <= nearest + direction < panel_count:
            distance = _squared_distance(point, nodes[nearest + direction], nodes[nearest + direction + 1])
            if distance >= least_distance:
                break
            nearest += direction
            least_distance = distance

    first_vortex = 0 * nearest  # for a literal 0, numba would compile `_vortex_velocity` a second time
    velocity = panels.free_stream + _vortex_velocity(point, vortices, first_vortex, 2 * panel_count)

    # For each panel within two of its lengths, exchange the two point vortices for the exact integral.
    for j in range(max(nearest - NEAR_PANELS, 0), min(nearest + NEAR_PANELS + 1, panel_count)):
        panel = nodes[j + 1] - nodes[j]
        squared_length = panel.real**2 + panel.imag**2
        if _squared_distance(point, nodes[j], nodes[j + 1]) < 4 * squared_length:
            local = (point - nodes[j]) * panel.conjugate() / squared_length
            turn = local * (local - 1).conjugate()  # it has the angle of local / (local − 1)
            log = complex(math.log(_length(local) / _length(local - 1)), math.atan2(turn.imag, turn.real))
            integral = vorticity[j] * ((1 - local) * log + 1) + vorticity[j + 1] * (local * log - 1)
            velocity += (integral * 1j).conjugate() * panel / (2 * math.pi * math.sqrt(squared_length))
            velocity -= _vortex_velocity(point, vortices, 2 * j, 2 * j + 2)
    return velocity, nearest


@summing
def _vortex_velocity(point: complex, vortices: Array, first: int, end: int) -> complex:
    """Return the velocity that the point vortices from `first` to before `end` induce at `point`."""
    u = 0.0
    v = 0.0
    for j in range(np.uint64(first), np.uint64(end)):  # unsigned, which spares a check for a negative index
        dx = point.real - vortices[X, j]
        dy = point.imag - vortices[Y, j]
        weight = vortices[STRENGTH, j] / (dx * dx + dy * dy + 1e-20)  # finite even on the vortex itself
        u += weight * dy
        v -= weight * dx
    return complex(u, v)


@compiled
def _length(vector: complex) -> float:
    """Return `abs(vector)`, several times as fast as `abs`, which guards against overflow."""
    return math.sqrt(vector.real * vector.real + vector.imag * vector.imag)


@compiled
def _squared_distance(point: complex, start: complex, end: complex) -> float:
    """Return the squared distance of `point` from the middle of the panel between `start` and `end`."""
    offset = point - (start + end) * 0.5
    return float(offset.real**2 + offset.imag**2)
