"""Turns one side's boundary layer, by either method, into the heat transfer that the balance uses.

That adds the study's factors on theory, the turbulence of a swept attachment line, and the recovery temperature.
"""

from typing import NamedTuple

import numpy as np

from models.airfoil import differential, integral, transition
from models.airfoil.flow import Edge
from models.base.declaration import Array
from models.physics import air

METHODS = {"integral": integral.solve, "differential": differential.solve}


class LayerOptions(NamedTuple):
    """How a study wants its boundary layers computed."""

    method: str  # a key of METHODS
    laminar_enhancement: float  # these two are factors on the heat transfer of theory
    turbulent_enhancement: float


class SideTransfer(NamedTuple):
    """One side's boundary layer in one state, at the stations of its `Edge`."""

    influence: Array  # W/(m²·K), as in `integral.BoundaryLayer`
    intermittency: Array  # the share of the time for which the layer is turbulent
    recovery_c: Array  # the temperature of a wall that gives the air no heat
    shear: Array  # Pa, on the wall


def solve(edge: Edge, intermittency: Array, onset: float, options: LayerOptions) -> SideTransfer:
    """Return the heat transfer of a layer with this `intermittency`, whose transition starts at `onset` m."""
    layer = METHODS[options.method](edge, intermittency, onset)
    enhancement = intermittency * options.turbulent_enhancement + (1 - intermittency) * options.laminar_enhancement
    influence = layer.influence * enhancement[:, None]

    # As far as a swept attachment line is turbulent, so is all of the layer behind it.
    contamination = transition.contamination(edge)
    if contamination:
        all_turbulent = options.turbulent_enhancement * integral.solve(edge, np.ones(len(edge.x))).influence
        influence += contamination * (all_turbulent - influence)
        intermittency = intermittency + contamination * (1 - intermittency)

    recovery_factor = air.PRANDTL ** (1 / 2 - intermittency / 6)  # Pr^½ if laminar, and Pr^⅓ if turbulent
    recovered = recovery_factor * (edge.speed**2 + edge.spanwise_speed**2) / (2 * air.SPECIFIC_HEAT)
    return SideTransfer(
        influence=influence,
        intermittency=intermittency,
        recovery_c=edge.temperature + recovered - air.KELVIN,
        shear=layer.shear,
    )
