"""The boundary layer of one side by integral methods, from the stagnation point aft.

Thwaites's method gives the laminar momentum thickness, Smith and Spalding's the laminar heat transfer, and Ambrok's
the turbulent heat transfer. A wall that is not isothermal is taken as a sum of steps in temperature. Unlike Ambrok's
own form for such a wall, that holds where the difference from the air changes sign.

In the equations, x is the distance from the stagnation point, u the speed at the layer's edge, ν the kinematic
viscosity, and θ the momentum thickness. Each function gives the equation that its numbers belong to.
"""

from typing import NamedTuple

import numpy as np

from models.airfoil.flow import Edge
from models.base.declaration import Array
from models.physics.air import PRANDTL, SPECIFIC_HEAT, viscosity

SEPARATION_GRADIENT = -0.09  # Thwaites's λ at which a laminar layer separates
LEAST_GRADIENT = -0.08  # λ is held just short of that, so that the wall keeps some shear


class BoundaryLayer(NamedTuple):
    """One side's boundary layer, at the stations of its `Edge`.

    The heat flux is `influence` @ (wall temperature − recovery temperature). So each row of `influence` sums to the
    heat transfer coefficient of an isothermal wall.
    """

    influence: Array  # W/(m²·K), shaped (stations, stations)
    shear: Array  # Pa, on the wall
    momentum_thickness: Array  # m


def solve(edge: Edge, intermittency: Array, onset: float = 0.0) -> BoundaryLayer:
    """Return the layer that is turbulent for the share `intermittency` of the time at each station.

    The turbulent layer starts from the laminar one's thicknesses at `onset`, in m from the stagnation point.
    """
    laminar_thickness, gradient = thwaites(edge)
    shear_function = (np.maximum(gradient, LEAST_GRADIENT) - SEPARATION_GRADIENT) ** 0.62  # Thwaites's τ·θ/(µ·u)
    laminar_shear = viscosity(edge.temperature) * edge.speed / laminar_thickness * shear_function
    laminar_transfer = _smith_spalding(edge)

    turbulent_transfer = _ambrok(edge, laminar_transfer, onset)
    turbulent_thickness = _turbulent_thickness(edge, laminar_thickness, onset)
    thickness_reynolds = edge.speed * turbulent_thickness / edge.kinematic_viscosity
    turbulent_shear = 0.0125 * thickness_reynolds**-0.25 * edge.density * edge.speed**2  # c_f/2 = 0.0125·Re_θ^−¼

    # The response to a step in the wall's temperature: Lighthill's if laminar, and a flat plate's if turbulent.
    laminar_steps = _step_weights(edge.x, _power_integral(edge.x, laminar_shear, 0.5), exponent=1 / 3)
    turbulent_steps = _step_weights(edge.x, _power_integral(edge.x, edge.speed, 1) ** 0.9, exponent=1 / 9)

    laminar_share = 1 - intermittency
    influence = (laminar_share * laminar_transfer)[:, None] * laminar_steps
    influence += (intermittency * turbulent_transfer)[:, None] * turbulent_steps
    return BoundaryLayer(
        influence=influence,
        shear=laminar_share * laminar_shear + intermittency * turbulent_shear,
        momentum_thickness=laminar_share * laminar_thickness + intermittency * turbulent_thickness,
    )


def thwaites(edge: Edge) -> tuple[Array, Array]:
    """Return the laminar momentum thickness θ in m, and the pressure gradient parameter λ.

    θ² = 0.45·ν·u⁻⁶·∫u⁵ dx, and λ = (θ²/ν)·du/dx.
    """
    square_per_viscosity = 0.45 * _power_integral(edge.x, edge.speed, 5) / edge.speed**6
    thickness = np.sqrt(square_per_viscosity * edge.kinematic_viscosity)
    return thickness, square_per_viscosity * np.gradient(edge.speed, edge.x)


def _smith_spalding(edge: Edge) -> Array:
    """Return the laminar heat transfer coefficient k/Δ in W/(m²·K), where Δ² = 11.68·ν·u^−2.87·∫u^1.87 dx."""
    conductivity = viscosity(edge.temperature) * SPECIFIC_HEAT / PRANDTL
    integral = _power_integral(edge.x, edge.speed, 1.87)
    return np.asarray(conductivity * np.sqrt(edge.speed**2.87 / (11.68 * edge.kinematic_viscosity * integral)))


def _ambrok(edge: Edge, laminar_transfer: Array, onset: float) -> Array:
    """Return the turbulent heat transfer coefficient in W/(m²·K), from St = 0.0125·Pr^−½·Re^−¼.

    Re is the Reynolds number of the enthalpy thickness. By the energy integral, Re^1.25 grows in step with ∫u dx.
    """
    # At the onset, the layer holds the heat that the laminar one has taken up.
    transfer_before = np.append(laminar_transfer[0], laminar_transfer[:-1])
    convected = np.cumsum(np.diff(edge.x, prepend=0) * (laminar_transfer + transfer_before) / 2)
    laminar_reynolds = convected / (viscosity(edge.temperature) * SPECIFIC_HEAT)
    onset_reynolds = _at_onset(edge, laminar_reynolds, onset) * (not _is_turbulent_from_attachment(edge, onset))

    # On a swept wing the whole speed mixes the layer, but only its chordwise part carries it aft.
    speed = np.hypot(edge.speed, edge.spanwise_speed) ** 0.75 * edge.speed**0.25
    stanton_factor = 0.0125 / np.sqrt(PRANDTL)
    speed_integral = _since_onset(edge, _power_integral(edge.x, speed, 1), onset)
    reynolds = (onset_reynolds**1.25 + 1.25 * stanton_factor * speed_integral / edge.kinematic_viscosity) ** 0.8
    transfer = stanton_factor * reynolds**-0.25 * edge.density * speed * SPECIFIC_HEAT
    return np.asarray(np.maximum(transfer, laminar_transfer) if edge.spanwise_speed else transfer)


def _turbulent_thickness(edge: Edge, laminar_thickness: Array, onset: float) -> Array:
    """Return the turbulent momentum thickness θ in m. From the onset, θ^1.25·u^4.11 grows by 0.0156·ν^¼·∫u^3.86 dx."""
    at_onset = _at_onset(edge, laminar_thickness**1.25 * edge.speed**4.11, onset)
    speed_integral = _since_onset(edge, _power_integral(edge.x, edge.speed, 3.86), onset)
    growth = 0.0156 * edge.kinematic_viscosity**0.25 * speed_integral
    return np.asarray(((at_onset + growth) / edge.speed**4.11) ** 0.8)


def _is_turbulent_from_attachment(edge: Edge, onset: float) -> bool:
    """Return whether the layer has no laminar start, as on a swept edge whose attachment line is turbulent."""
    return bool(edge.spanwise_speed) and onset <= 0


def _at_onset(edge: Edge, values: Array, onset: float) -> np.float64:
    """Return `values` at the onset of transition, or at the last station if the layer stays laminar."""
    return np.float64(np.interp(min(onset, edge.x[-1]), edge.x, values))


def _since_onset(edge: Edge, integral: Array, onset: float) -> Array:
    """Return the part of a running `integral` that lies behind the onset of transition."""
    if _is_turbulent_from_attachment(edge, onset):
        return integral
    return np.asarray(np.maximum(integral - _at_onset(edge, integral, onset), 0))


def _power_integral(x: Array, values: Array, power: float) -> Array:
    """Return ∫ values^power dx from 0 to each station. It is exact if `values` is a power of x between stations."""
    # Between two stations, the integral goes as x to this exponent, which is kept above 0.
    exponent = np.maximum(power * np.diff(np.log(values)) / np.diff(np.log(x)), -0.999) + 1
    intervals = (x * values**power)[1:] * (1 - (x[:-1] / x[1:]) ** exponent) / exponent

    # Ahead of the first station, the values rise no faster than x does.
    first_interval = x[0] * values[0] ** power / (1 + min(exponent[0] - 1, power))
    return np.cumsum([first_interval, *intervals])


def _step_weights(x: Array, run_length: Array, exponent: float) -> Array:
    """Return the weight of each station's temperature (column) in each station's heat flux (row).

    The wall's temperature steps at x = 0 and midway between stations. Behind a step, heat transfer is the isothermal
    wall's times (1 − `run_length` at the step / `run_length` here)^−exponent.

    `run_length` is any measure of the way from the stagnation point to each station, since only its ratios count.
    """
    run_at_steps = np.append(0, np.interp((x[1:] + x[:-1]) / 2, x, run_length))
    response = np.tril(np.maximum(1 - run_at_steps / run_length[:, None], 1e-12) ** -exponent)

    # Right behind a step the response is singular, so take its mean over the cell, not its value at the middle.
    later = np.arange(1, len(x))
    response[later, later] *= 2**-exponent / (1 - exponent)

    # A station's temperature is a step up ahead of it, and a step down behind it.
    response_to_next_step = np.pad(response[:, 1:], ((0, 0), (0, 1)))
    return np.asarray(response - response_to_next_step)
