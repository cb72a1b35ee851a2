"""The one-dimensional sizing of Roy et al. (their eqs. A.1 to A.12), in SI units.

A film without gaps is held at a given temperature. Its heat leaves by two paths, outward and inward. Each path is a
chain of thermal resistances that ends in the air.
"""

import numpy as np

from models.base.declaration import Array


def plate_transfer(reynolds: float, prandtl: float, conductivity: float, length: float, turbulent: bool) -> float:
    """Return a flat plate's heat transfer coefficient in W/(m²·K), in air of `conductivity` W/(m·K).

    As in the paper, the turbulent one is the local value at `length` m, and the laminar one is the mean up to there.
    The model takes its heat transfer as an input, so this serves only to check the paper's numbers.

    >>> print(f"{plate_transfer(2.071e6, 0.6562, 0.0225, 0.3, True):.1f}")
    217.9
    """
    if turbulent:
        nusselt = 0.0296 * reynolds**0.8 * prandtl ** (1 / 3)
    else:
        nusselt = 0.664 * reynolds**0.5 * prandtl ** (1 / 3)
    return float(nusselt * conductivity / length)


def path_flux(rise: Array, resistance: Array, transfer: Array) -> Array:
    """Return the flux in W/m² along one path, from a heater that is `rise` K above the air.

    The path has a `resistance` in m²·K/W, and then a surface with a heat `transfer` coefficient in W/(m²·K). That
    coefficient may be 0.
    """
    return np.asarray(rise * transfer / (1 + resistance * transfer))
