"""The cable from a bank to its sections.

A pair of copper conductors runs along the whole protected span. Each bank sits in the middle of its share of that
span, so its nearest section has no cable and its farthest has half a share.
"""

import numpy as np

from models.base.declaration import Array, Inputs
from models.icd.parts import Hardware
from models.physics import wiring


def longest_run(inputs: Inputs) -> Array:
    """Return the distance in m from a bank to its farthest section."""
    return np.asarray(inputs["protected_span_m"] / (2 * inputs["banks"]))


def with_cable(inputs: Inputs, nearest: Hardware, run: Array) -> Hardware:
    """Return the hardware of a section that lies `run` m from its bank, given that of the `nearest` section."""
    cable_resistance = 2 * run * wiring.RESISTIVITY / (inputs["cable_area_mm2"] * 1e-6)  # there and back
    cable_inductance = run * inputs["cable_inductance_uh_m"] * 1e-6
    return nearest._replace(
        external_resistance=nearest.external_resistance + cable_resistance,
        inductance=nearest.inductance + cable_inductance,
    )


def mass(inputs: Inputs) -> Array:
    """Return the mass in kg of two conductors along the whole span."""
    return wiring.pair_mass(inputs, inputs["protected_span_m"], inputs["cable_area_mm2"])
