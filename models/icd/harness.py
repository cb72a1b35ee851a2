"""The cable from a bank to its sections: a copper pair along the span, with each bank in the middle of its share."""

import numpy as np

from models.base.declaration import Array, Inputs
from models.icd.parts import Hardware
from models.physics import wiring


def longest_run(x: Inputs) -> Array:
    """In m, from a bank to its farthest section."""
    return np.asarray(x["protected_span_m"] / (2 * x["banks"]))


def with_cable(x: Inputs, nearest: Hardware, run: Array) -> Hardware:
    """The circuit of a section that lies `run` m from its bank. The nearest has no cable."""
    return nearest._replace(
        rest_resistance=nearest.rest_resistance + 2 * run * wiring.RESISTIVITY / (x["cable_area_mm2"] * 1e-6),
        inductance=nearest.inductance + run * x["cable_inductance_uh_m"] * 1e-6,
    )


def mass(x: Inputs) -> Array:
    """In kg, for two conductors along the whole span."""
    return wiring.pair_mass(x, x["protected_span_m"], x["cable_area_mm2"])
