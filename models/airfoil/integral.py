"""The boundary layer by integral methods, along one side from the stagnation point.

Thwaites gives laminar momentum, and Smith and Spalding laminar heat transfer; Ambrok gives the turbulent. A wall that
is not isothermal is a sum of steps in temperature, which unlike Ambrok's form holds where the difference changes sign.
"""

from typing import NamedTuple

import numpy as np

from models.airfoil.flow import Edge
from models.base.declaration import Array
from models.physics.air import PRANDTL, SPECIFIC_HEAT, viscosity


class BoundaryLayer(NamedTuple):
    """`influence` @ (wall − recovery temperature) is the heat flux, so its rows sum to the isothermal coefficient."""

    influence: Array
    shear: Array
    momentum_thickness: Array


def _integral(edge: Edge, power: float) -> Array:
    """Of speed to a power, from x = 0: exact for a speed that is a power of x between stations."""
    x, u = edge.x, edge.speed
    exponent = np.maximum(power * np.diff(np.log(u)) / np.diff(np.log(x)), -0.999) + 1
    pieces = (x * u**power)[1:] * (1 - (x[:-1] / x[1:]) ** exponent) / exponent
    return np.cumsum([x[0] * u[0] ** power / (1 + min(exponent[0] - 1, power)), *pieces])


def thwaites(edge: Edge) -> tuple[Array, Array]:
    """Laminar momentum thickness in m, and the pressure gradient parameter λ."""
    square = 0.45 * _integral(edge, 5) / edge.speed**6
    return np.sqrt(square * edge.diffusivity), square * np.gradient(edge.speed, edge.x)


def _steps(x: Array, run: Array, power: float) -> Array:
    """Turns (1 − run at a step / run here)^−power, for steps midway between stations, into weights on temperatures."""
    midway = np.interp((x[1:] + x[:-1]) / 2, x, run)
    kernel = np.tril(np.maximum(1 - np.append(0, midway) / run[:, None], 1e-12) ** -power)
    later = np.arange(1, len(x))
    kernel[later, later] *= 2**-power / (1 - power)  # the mean over the first cell, not the value at its middle
    return np.asarray(kernel - np.pad(kernel[:, 1:], ((0, 0), (0, 1))))


def solve(edge: Edge, intermittency: Array, onset: float = 0.0) -> BoundaryLayer:
    x, u, nu, mu = edge.x, edge.speed, edge.diffusivity, viscosity(edge.temperature)
    theta, gradient = thwaites(edge)
    laminar_shear = mu * u / theta * (np.maximum(gradient, -0.08) + 0.09) ** 0.62
    laminar = mu * SPECIFIC_HEAT / PRANDTL * np.sqrt(u**2.87 / (11.68 * nu * _integral(edge, 1.87)))

    # The turbulent layer starts from the laminar one's thicknesses where transition begins.
    x_onset, attached = min(onset, x[-1]), bool(edge.spanwise) and onset <= 0  # turbulent from the attachment line

    def since_onset(values: Array) -> Array:
        return values if attached else np.asarray(np.maximum(values - np.interp(x_onset, x, values), 0))

    convected = np.cumsum(np.diff(x, prepend=0) * (laminar + np.append(laminar[0], laminar[:-1])) / 2)
    start = np.interp(x_onset, x, convected / (mu * SPECIFIC_HEAT)) * (not attached)
    stanton = 0.0125 / np.sqrt(PRANDTL)
    # On a swept wing the whole speed mixes the layer, but only its chordwise part carries it aft.
    swept = edge._replace(speed=np.hypot(u, edge.spanwise) ** 0.75 * u**0.25)
    enthalpy_reynolds = (start**1.25 + 1.25 * stanton * since_onset(_integral(swept, 1)) / nu) ** 0.8
    turbulent = stanton * enthalpy_reynolds**-0.25 * edge.density * swept.speed * SPECIFIC_HEAT
    turbulent = np.maximum(turbulent, laminar) if edge.spanwise else turbulent
    carried = np.interp(x_onset, x, theta**1.25 * u**4.11)
    thick = ((carried + 0.0156 * nu**0.25 * since_onset(_integral(edge, 3.86))) / u**4.11) ** 0.8
    turbulent_shear = 0.0125 * (u * thick / nu) ** -0.25 * edge.density * u**2

    rest = 1 - intermittency
    lighthill = _integral(edge._replace(speed=laminar_shear), 0.5)
    influence = (rest * laminar)[:, None] * _steps(x, lighthill, 1 / 3)
    influence += (intermittency * turbulent)[:, None] * _steps(x, _integral(edge, 1) ** 0.9, 1 / 9)
    return BoundaryLayer(
        influence, rest * laminar_shear + intermittency * turbulent_shear, rest * theta + intermittency * thick
    )
