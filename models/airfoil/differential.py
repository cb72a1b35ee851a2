"""The boundary layer by finite differences in Falkner and Skan's variables, with Cebeci and Smith's eddy viscosity.

Properties are the edge's, so the energy equation is linear, and one march gives every wall temperature's influence.
"""

import numpy as np
from scipy.linalg import solve_banded

from models.airfoil.flow import Edge
from models.airfoil.integral import BoundaryLayer
from models.base.declaration import Array
from models.physics.air import PRANDTL, SPECIFIC_HEAT, viscosity

ETA = 0.012 * (1.07 ** np.arange(100) - 1) / 0.07
STEPS = np.diff(ETA)
TURBULENT_PRANDTL = 0.9
STEEPEST_RISE = -0.07  # of pressure: just short of separation, which a marching method cannot pass


def _running(values: Array) -> Array:
    return np.append(0, np.cumsum(STEPS * (values[1:] + values[:-1]) / 2))


def _across(diffusion: Array, drift: Array, sink: Array, source: Array, wall: Array | float, far: float) -> Array:
    """Solves (diffusion·y')' + drift·y' − sink·y = −source across the layer, with exponential fitting."""
    width = (STEPS[1:] + STEPS[:-1]) / 2
    peclet = np.clip((drift[1:] + drift[:-1]) / 2 * STEPS / diffusion, -500, 500) + 1e-12
    inward = diffusion / STEPS * peclet / np.expm1(peclet)
    outward = inward + peclet * diffusion / STEPS
    bands = np.zeros((3, len(ETA)))
    bands[0, 2:], bands[2, :-2] = -outward[1:] / width, -inward[:-1] / width
    bands[1] = np.concatenate([[1], (outward[1:] + inward[:-1]) / width + sink[1:-1], [1]])
    source[0], source[-1] = wall, far
    return np.asarray(solve_banded((1, 1), bands, source, check_finite=False))


def _eddy(profile: Array, root_reynolds: float) -> Array:
    """Eddy over molecular viscosity, between the nodes."""
    slope, eta = np.abs(np.diff(profile)) / STEPS, ETA[:-1] + STEPS / 2
    damping = -np.expm1(-eta * np.sqrt(root_reynolds * slope[0]) / 26)
    inner = (0.4 * eta * damping) ** 2 * slope * root_reynolds
    young = max(root_reynolds * _running(profile * (1 - profile))[-1] / 425 - 1, 0)
    wake = -0.55 * np.expm1(-0.243 * np.sqrt(young) - 0.298 * young)
    outer = 0.0168 * 1.55 / (1 + wake) * root_reynolds * _running(1 - profile)[-1]
    return np.asarray(np.where(np.maximum.accumulate(inner) < outer, inner, outer))


def solve(edge: Edge, intermittency: Array, onset: float = 0.0) -> BoundaryLayer:
    """`onset` is only for the integral method: a march carries its own history."""
    x, size = edge.x, len(edge.x)
    root = np.sqrt(edge.speed * x / edge.diffusivity)
    exponent = np.clip(np.gradient(edge.speed, x) * x / edge.speed, STEEPEST_RISE, 2)
    profile, heat = np.tanh(ETA), np.zeros((len(ETA), size))
    influence, slope, thickness = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    for i, m in enumerate(exponent):
        pace = (x[i] + x[i - 1]) / 2 / (x[i] - x[i - 1]) if i else 0.0
        before = profile
        eddy = intermittency[i] * _eddy(profile, root[i])
        for _ in range(60):
            stream = _running(profile)
            drift = (m + 1) / 2 * stream + pace * (stream - _running(before))
            sink = (max(2 * m, 0) + pace) * profile
            source = m + abs(m) * profile**2 + pace * profile * before
            last, profile = profile, np.clip(_across(1 + eddy, drift, sink, source, 0, 1), 0, None)
            eddy = (eddy + intermittency[i] * _eddy(profile, root[i])) / 2
            if np.abs(profile - last).max() < 1e-5:
                break
        diffusion = 1 / PRANDTL + eddy / TURBULENT_PRANDTL
        heat = _across(diffusion, drift, pace * profile, pace * profile[:, None] * heat, np.arange(size) == i, 0)
        influence[i] = (heat[0] - heat[1]) / STEPS[0]
        slope[i], thickness[i] = profile[1] / STEPS[0], _running(profile * (1 - profile))[-1]
    scale = viscosity(edge.temperature) * root / x
    return BoundaryLayer(
        influence * (scale * SPECIFIC_HEAT / PRANDTL)[:, None], scale * edge.speed * slope, thickness * x / root
    )
