"""The air outside the boundary layer: potential flow round a section, corrected for compressibility.

The flow is found by a panel method with linearly varying vorticity, and corrected by Kármán and Tsien's rule.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from threadpoolctl import ThreadpoolController

from models.airfoil.geometry import Section
from models.base.declaration import Array
from models.physics.air import GAS_CONSTANT, KELVIN, SPECIFIC_HEAT, mach, viscosity

LEAST_TAIL_GAP = 0.0025  # chords. Panels that all but touch at a sharp trailing edge make the system singular.
TAIL_NODES = 3  # left out of the speed at each end, since an open trailing edge has a spike of its own
ISENTROPIC_EXPONENT = 3.5  # γ/(γ − 1) of air
# These two keep the state finite in a flow that is far past Mach 1, which is then refused.
LEAST_DENOMINATOR = 0.05  # in Kármán and Tsien's rule
COLDEST_K = 50

_THREADS = ThreadpoolController()


class Flow:
    """The incompressible flow round a section at `angle_deg`, for an airspeed of 1 and a chord of 1.

    Attributes
    ----------
    s, nodes, vorticity
        For each end of a panel: its distance along the surface, its complex position, and the strength of the vortex
        sheet. That strength is also the speed on the surface, toward greater `s`.
    free_stream
        The complex velocity of the air far away.
    lift
        The lift coefficient.
    speed
        The speed on the surface as a function of `s`. It is negative below the stagnation point.
    stagnation
        The `s` of the stagnation point.
    """

    def __init__(self, section: Section, angle_deg: float) -> None:
        self.s = section.panel_ends
        self.nodes = _with_open_tail(section.at(self.s), self.s)
        self.free_stream = complex(np.exp(1j * np.radians(angle_deg)))
        self.vorticity = _solve_vorticity(self.nodes, self.free_stream)

        panel_lengths = np.abs(np.diff(self.nodes))
        self.lift = float(np.sum((self.vorticity[1:] + self.vorticity[:-1]) * panel_lengths))  # twice the circulation
        self.speed = CubicSpline(self.s[TAIL_NODES:-TAIL_NODES], self.vorticity[TAIL_NODES:-TAIL_NODES])

        # Of the panels on which the flow parts, the one nearest to the nose has the stagnation point.
        parting = np.flatnonzero((self.vorticity[:-1] < 0) & (self.vorticity[1:] >= 0))
        panel = parting[np.abs(self.s[parting]).argmin()]
        self.stagnation = float(brentq(self.speed, self.s[panel], self.s[panel + 1]))


def _with_open_tail(nodes: Array, s: Array) -> Array:
    """Move the two sides apart toward the trailing edge, until its gap is at least `LEAST_TAIL_GAP`."""
    opening = max(LEAST_TAIL_GAP - (nodes[-1] - nodes[0]).imag, 0)
    return np.asarray(nodes + 0.5j * opening * np.sign(s) * nodes.real.clip(0) ** 4)


def _solve_vorticity(nodes: Array, free_stream: complex) -> Array:
    """Return the vorticity at each node with which no air crosses the middle of any panel."""
    panels = np.diff(nodes)
    tangents = panels / np.abs(panels)
    middles = nodes[:-1] + panels / 2

    # local[i, j] is the middle of panel i, in coordinates in which panel j runs from 0 to 1.
    local = (middles[:, None] - nodes[:-1]) / panels
    log = np.log(local / (local - 1))
    rotation = 1j / (2 * np.pi) * tangents[:, None] / tangents

    # Row i has the flow across panel i, from a unit of vorticity at the start and at the end of each panel.
    matrix = np.zeros((len(nodes), len(nodes)))
    matrix[:-1, :-1] += (rotation * ((1 - local) * log + 1)).imag
    matrix[:-1, 1:] += (rotation * (local * log - 1)).imag
    matrix[-1, [0, -1]] = 1  # Kutta's condition: the air leaves both sides of the trailing edge equally fast
    right_side = np.append(-(tangents / free_stream).imag, 0)

    with _THREADS.limit(limits=1):  # so that the last digits do not depend on the number of cores
        return np.linalg.solve(matrix, right_side)


@lru_cache(maxsize=256)
def flow_round(section: Section, angle_deg: float) -> Flow:
    """Return the flow round `section`, which is solved once for each angle of attack."""
    return Flow(section, angle_deg)


class Edge(NamedTuple):
    """The air at the edge of one side's boundary layer. Each array has an entry for each station along that side."""

    x: Array  # m from the stagnation point
    speed: Array  # m/s, across the leading edge
    temperature: Array  # K
    pressure: Array  # Pa
    spanwise_speed: float = 0.0  # m/s, along a swept leading edge

    @property
    def density(self) -> Array:
        """The air's density in kg/m³."""
        return np.asarray(self.pressure / (GAS_CONSTANT * self.temperature))

    @property
    def kinematic_viscosity(self) -> Array:
        """The air's kinematic viscosity in m²/s."""
        return np.asarray(viscosity(self.temperature) / self.density)


def compressible_edge(x: Array, speed_ratio: Array, airspeed: float, temperature_c: float, pressure: float) -> Edge:
    """Return the air at the stations `x`, from the `speed_ratio` that incompressible flow has there.

    The last three arguments describe the free stream, in m/s, °C and Pa. The speed is corrected by Kármán and Tsien's
    rule, and the air expands to it isentropically.
    """
    mach_number = mach(airspeed, temperature_c)
    tsien_parameter = mach_number**2 / (1 + np.sqrt(1 - mach_number**2)) ** 2
    denominator = np.maximum(1 - tsien_parameter * speed_ratio**2, LEAST_DENOMINATOR)
    speed = airspeed * speed_ratio * (1 - tsien_parameter) / denominator

    free_stream_k = temperature_c + KELVIN
    temperature = np.maximum(free_stream_k + (airspeed**2 - speed**2) / (2 * SPECIFIC_HEAT), COLDEST_K)
    return Edge(x, speed, temperature, pressure * (temperature / free_stream_k) ** ISENTROPIC_EXPONENT)
