"""The boundary layer of one side by finite differences, marched aft from the stagnation point.

The equations are in Falkner and Skan's variables, with Cebeci and Smith's eddy viscosity. Across the layer, the
coordinate is η = y·√Re/x, where Re = u·x/ν is the Reynolds number at the distance x from the stagnation point. A
*profile* is the speed over that at the layer's edge, at each node of η.

The air's properties are those at the edge. The energy equation is then linear, so one march gives the influence of
every station's wall temperature.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded

from models.airfoil.flow import Edge
from models.airfoil.integral import BoundaryLayer
from models.base.declaration import Array
from models.physics.air import PRANDTL, SPECIFIC_HEAT, viscosity

ETA = 0.012 * (1.07 ** np.arange(100) - 1) / 0.07  # the nodes: 0.012 apart at the wall, and 7 % more at each one
ETA_STEPS = np.diff(ETA)

# The range of the pressure gradient parameter m = (x/u)·du/dx.
LEAST_GRADIENT = -0.07  # just short of separation, which a marching method cannot pass
MOST_GRADIENT = 2
MOST_ITERATIONS = 60  # on one station's profile
PROFILE_TOLERANCE = 1e-5
MOST_PECLET = 500  # keeps its exponential finite

# The eddy viscosity.
TURBULENT_PRANDTL = 0.9
KARMAN = 0.4  # the mixing length over the distance from the wall
DAMPING_LENGTH = 26  # van Driest's, in wall units
CLAUSER = 0.0168  # the outer eddy viscosity over edge speed times displacement thickness


class MarchStation(NamedTuple):
    """What the momentum equation needs to know of one station."""

    gradient: float  # m = (x/u)·du/dx
    x_per_step: float  # x over the step from the last station, which weighs derivatives along the surface
    root_reynolds: float  # √Re
    intermittency: float


class VelocityProfile(NamedTuple):
    """One station's solution of the momentum equation."""

    profile: Array
    eddy_ratio: Array  # eddy over molecular viscosity, between the nodes
    inflow: Array  # the speed toward the wall at each node, in Falkner and Skan's scaling


def solve(edge: Edge, intermittency: Array, onset: float = 0.0) -> BoundaryLayer:
    """Return the layer that is turbulent for the share `intermittency` of the time at each station.

    `onset` is not used, since a march carries its own history. It is taken so that `integral.solve` is called alike.
    """
    x = edge.x
    station_count = len(x)
    root_reynolds = np.sqrt(edge.speed * x / edge.kinematic_viscosity)
    gradients = np.clip(np.gradient(edge.speed, x) * x / edge.speed, LEAST_GRADIENT, MOST_GRADIENT)

    profile = np.tanh(ETA)  # a first guess
    temperatures = np.zeros((len(ETA), station_count))  # column j is for a wall that is 1 K warm at station j alone

    # The results, in terms of η.
    influence = np.zeros((station_count, station_count))
    wall_slope = np.zeros(station_count)
    momentum_thickness = np.zeros(station_count)

    for i, gradient in enumerate(gradients):
        x_per_step = (x[i] + x[i - 1]) / 2 / (x[i] - x[i - 1]) if i else 0.0
        station = MarchStation(gradient, x_per_step, root_reynolds[i], intermittency[i])
        profile, eddy_ratio, inflow = _solve_momentum(station, upstream_profile=profile)
        temperatures = _solve_across(
            diffusion=1 / PRANDTL + eddy_ratio / TURBULENT_PRANDTL,
            inflow=inflow,
            sink=x_per_step * profile,
            source=x_per_step * profile[:, None] * temperatures,
            at_wall=np.arange(station_count) == i,
            at_edge=0,
        )
        influence[i] = (temperatures[0] - temperatures[1]) / ETA_STEPS[0]
        wall_slope[i] = profile[1] / ETA_STEPS[0]
        momentum_thickness[i] = _momentum_thickness(profile)

    viscosity_per_length = viscosity(edge.temperature) * root_reynolds / x  # µ·dη/dy
    return BoundaryLayer(
        influence=influence * (viscosity_per_length * SPECIFIC_HEAT / PRANDTL)[:, None],
        shear=viscosity_per_length * edge.speed * wall_slope,
        momentum_thickness=momentum_thickness * x / root_reynolds,
    )


def _solve_momentum(station: MarchStation, upstream_profile: Array) -> VelocityProfile:
    """Solve one station's momentum equation, by linearizing it about the last profile until that settles.

    For the profile f, the equation is ((1 + eddy_ratio)·f')' + inflow·f' + m·(1 − f²) = x·f·∂f/∂x, where ' is ∂/∂η.
    The term in f² is linearized by Newton's method if m > 0. Otherwise it keeps its last value, so that the sink is
    never negative.
    """
    m = station.gradient
    x_per_step = station.x_per_step
    upstream_stream_function = _running_integral(upstream_profile)

    profile = upstream_profile
    eddy_ratio = station.intermittency * _eddy_ratio(profile, station.root_reynolds)
    for _ in range(MOST_ITERATIONS):
        last_profile = profile
        stream_function = _running_integral(profile)
        inflow = (m + 1) / 2 * stream_function + x_per_step * (stream_function - upstream_stream_function)
        profile = _solve_across(
            diffusion=1 + eddy_ratio,
            inflow=inflow,
            sink=(max(2 * m, 0) + x_per_step) * profile,
            source=m + abs(m) * profile**2 + x_per_step * profile * upstream_profile,
            at_wall=0,
            at_edge=1,
        )
        profile = np.clip(profile, 0, None)
        eddy_ratio = (eddy_ratio + station.intermittency * _eddy_ratio(profile, station.root_reynolds)) / 2
        if np.abs(profile - last_profile).max() < PROFILE_TOLERANCE:
            break
    return VelocityProfile(profile, eddy_ratio, inflow)


def _solve_across(
    diffusion: Array, inflow: Array, sink: Array, source: Array, at_wall: Array | float, at_edge: float
) -> Array:
    """Return the f that solves (diffusion·f')' + inflow·f' − sink·f = −source across the layer.

    `diffusion` is given between the nodes, and the others on them. `source` may have several columns, and is
    overwritten. The fluxes are exponentially fitted, which keeps the solution smooth however strong the inflow is.
    """
    peclet = np.clip((inflow[1:] + inflow[:-1]) / 2 * ETA_STEPS / diffusion, -MOST_PECLET, MOST_PECLET)
    peclet = peclet + 1e-12  # never exactly 0, which would give 0/0
    to_inner_node = diffusion / ETA_STEPS * peclet / np.expm1(peclet)
    to_outer_node = to_inner_node + peclet * diffusion / ETA_STEPS

    # The first and the last row hold the values at the wall and at the edge.
    node_widths = (ETA_STEPS[1:] + ETA_STEPS[:-1]) / 2
    above_diagonal = np.concatenate([[0, 0], -to_outer_node[1:] / node_widths])
    diagonal = np.concatenate([[1], (to_outer_node[1:] + to_inner_node[:-1]) / node_widths + sink[1:-1], [1]])
    below_diagonal = np.concatenate([-to_inner_node[:-1] / node_widths, [0, 0]])
    source[0] = at_wall
    source[-1] = at_edge
    return np.asarray(solve_banded((1, 1), [above_diagonal, diagonal, below_diagonal], source, check_finite=False))


def _eddy_ratio(profile: Array, root_reynolds: float) -> Array:
    """Return Cebeci and Smith's eddy viscosity over the molecular viscosity, between the nodes."""
    slope = np.abs(np.diff(profile)) / ETA_STEPS
    eta = ETA[:-1] + ETA_STEPS / 2

    # The inner layer has a mixing length, which is damped near the wall.
    damping = -np.expm1(-eta * np.sqrt(root_reynolds * slope[0]) / DAMPING_LENGTH)
    inner = (KARMAN * eta * damping) ** 2 * slope * root_reynolds

    # The outer layer has one viscosity. It is larger at a low Re_θ, where the wake parameter falls short of 0.55.
    reynolds_excess = max(root_reynolds * _momentum_thickness(profile) / 425 - 1, 0)
    wake = -0.55 * np.expm1(-0.243 * np.sqrt(reynolds_excess) - 0.298 * reynolds_excess)
    displacement_thickness = _running_integral(1 - profile)[-1]
    outer = CLAUSER * 1.55 / (1 + wake) * root_reynolds * displacement_thickness

    is_inner = np.maximum.accumulate(inner) < outer  # up to where the two first meet
    return np.asarray(np.where(is_inner, inner, outer))


def _momentum_thickness(profile: Array) -> float:
    """Return the momentum thickness in units of η."""
    return float(_running_integral(profile * (1 - profile))[-1])


def _running_integral(values: Array) -> Array:
    """Return ∫ values dη from the wall to each node, by the trapezoid rule."""
    return np.append(0, np.cumsum(ETA_STEPS * (values[1:] + values[:-1]) / 2))
