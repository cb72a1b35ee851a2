"""The shape of a section on a chord of 1, from a NACA name or from any contour's points.

Points are complex, x + iy. The distance `s` runs along the surface from the nose, and is positive on the upper side.
"""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from models.airfoil import contour
from models.base.declaration import Array

NACA_NAME = re.compile(r"naca[ _-]?(\d{4,5})", re.I)
NACA_SIDE_POINTS = 161
DENSE_POINTS = 20001  # of the smooth contour on which the nose is found and `s` is measured
SIDE_PANELS = 110


class FiveDigitCamber(NamedTuple):
    """The constants of one of NACA's five-digit camber lines, for a design lift of 0.3 (NACA Report 537)."""

    r: float  # the x at which its forward cubic ends
    k1: float
    k2_over_k1: float = 0  # of a reflexed line


# By the second and third digit: the place of the greatest camber in twentieths of the chord, and 1 if it is reflexed.
_FIVE_DIGIT_CAMBERS = {
    "10": FiveDigitCamber(0.0580, 361.4),
    "20": FiveDigitCamber(0.1260, 51.64),
    "30": FiveDigitCamber(0.2025, 15.957),
    "40": FiveDigitCamber(0.2900, 6.643),
    "50": FiveDigitCamber(0.3910, 3.230),
    "21": FiveDigitCamber(0.1300, 51.99, 0.000764),
    "31": FiveDigitCamber(0.2170, 15.793, 0.00677),
    "41": FiveDigitCamber(0.3180, 6.520, 0.0303),
    "51": FiveDigitCamber(0.4410, 3.191, 0.1355),
}


def naca(digits: str) -> Array:
    """Return the points of a NACA 4- or 5-digit section, from the upper trailing edge round the nose.

    Raises ValueError for digits that name no standard camber line.
    """
    x = (1 - np.cos(np.linspace(0, np.pi, NACA_SIDE_POINTS))) / 2
    half_of_20_percent = 0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4  # NACA's form
    half_thickness = int(digits[-2:]) / 20 * half_of_20_percent

    # The thickness is laid off at right angles to the camber line.
    camber = _naca_camber(digits, x)
    camber_line = x + 1j * camber
    normal = 1j * np.exp(1j * np.arctan(np.gradient(camber, x, edge_order=2)))
    upper = camber_line + half_thickness * normal
    lower = camber_line - half_thickness * normal
    return np.concatenate([upper[::-1], lower[1:]])


def _naca_camber(digits: str, x: Array) -> Array:
    """Return the height of a NACA section's camber line at each `x`."""
    if len(digits) == 4 and (digits[0] == "0" or digits[1] != "0"):
        # Two parabolas that meet at the crest. With no camber, any place will do for that.
        height = int(digits[0]) / 100
        crest = int(digits[1]) / 10 or 0.5
        return np.asarray(height * (1 - ((x - crest) / np.where(x < crest, crest, 1 - crest)) ** 2))
    if len(digits) == 5 and digits[1:3] in _FIVE_DIGIT_CAMBERS:
        r, k1, k2_over_k1 = _FIVE_DIGIT_CAMBERS[digits[1:3]]
        cubic = np.where(x < r, 1, k2_over_k1) * (x - r) ** 3 - k2_over_k1 * (1 - r) ** 3 * x + r**3 * (1 - x)
        return np.asarray(int(digits[0]) / 2 * k1 / 6 * cubic)  # a first digit of 2 is the design lift of 0.3
    raise ValueError(f"NACA {digits} has no standard camber line")


class Section:
    """A smooth section through a contour's points, with its nose at 0 and a chord of 1.

    The contour may start at any of its points. Raises ValueError, in a user's words, if they are not one loop.

    Attributes
    ----------
    at
        The point on the surface as a function of `s`. With a second argument of 1, it gives the tangent.
    upper, lower
        The `s` of the trailing edge on each side. The lower is negative.
    """

    def __init__(self, points: Array) -> None:
        points = contour.checked_loop(points)
        coarse_arc = contour.arc_lengths(points)
        dense = CubicSpline(coarse_arc, points)(np.linspace(0, coarse_arc[-1], DENSE_POINTS))

        # The nose is the point that is farthest from the trailing edge.
        trailing_edge = (points[0] + points[-1]) / 2
        nose = int(np.abs(dense - trailing_edge).argmax())
        dense = (dense - dense[nose]) / (dense.real.max() - dense[nose].real)

        arc = contour.arc_lengths(dense)
        s = arc[nose] - arc
        self.upper = float(s[0])
        self.lower = float(s[-1])
        self.at = CubicSpline(s[::-1], dense[::-1])

    def normal(self, sweep_deg: float) -> "Section":
        """Return the cut across a swept leading edge, which is as thick as this streamwise one on a shorter chord."""
        return _normal_section(self, sweep_deg) if sweep_deg else self

    @cached_property
    def panel_ends(self) -> Array:
        """The `s` of each end of the flow's panels, from the lower trailing edge to the upper."""
        # Cosine spacing, skewed toward the nose. A little even spacing keeps the first panels from vanishing.
        even = np.linspace(0, 1, SIDE_PANELS + 1)
        spacing = 0.03 * even + 0.97 * (1 - np.cos(np.pi * even**1.25)) / 2
        return np.concatenate([self.lower * spacing[::-1], self.upper * spacing[1:]])


@lru_cache(maxsize=256)
def _normal_section(section: Section, sweep_deg: float) -> Section:
    """Do the work of `Section.normal` once, so that its result can be a key of other caches."""
    points = section.at(section.panel_ends[::-1])
    return Section(points.real + 1j * points.imag / np.cos(np.radians(sweep_deg)))
