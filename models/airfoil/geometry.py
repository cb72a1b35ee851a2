"""A section of unit chord. Points are complex, and `s` runs along the surface from the nose, upper side plus."""

import re
from functools import cached_property, lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from models.airfoil import contour
from models.base.declaration import Array

# Position of the greatest camber in twentieths: r and k1 for a design lift of 0.3, and k2/k1 if reflexed (NACA 537).
_FIVE_DIGIT = {
    "10": (0.0580, 361.4, 0), "20": (0.1260, 51.64, 0), "30": (0.2025, 15.957, 0), "40": (0.2900, 6.643, 0),
    "50": (0.3910, 3.230, 0), "21": (0.1300, 51.99, 0.000764), "31": (0.2170, 15.793, 0.00677),
    "41": (0.3180, 6.520, 0.0303), "51": (0.4410, 3.191, 0.1355),
}  # fmt: skip
NACA_NAME = re.compile(r"naca[ _-]?(\d{4,5})", re.I)
LEAST_POINTS = 11
_WIDEST_TAIL = 0.08  # of the chord
_TALLEST = 2.1  # height over chord, with room for the cut across a cylinder that is swept by 60°
_LEAST_CHORD = 1e-30
_KINK, _DOUBLING_BACK = 1.0, 2.5  # turns in radians from one step to the next
_ROUNDED_OFF = 0.99  # x from which a file's last digit may be as large as the steps


def naca(digits: str) -> Array:
    """The points of a 4- or 5-digit section, from the upper trailing edge round the nose."""
    x = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2
    half = int(digits[-2:]) / 20 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    if len(digits) == 4 and (digits[0] == "0" or digits[1] != "0"):
        height, at = int(digits[0]) / 100, int(digits[1]) / 10 or 0.5
        camber = height * (1 - ((x - at) / np.where(x < at, at, 1 - at)) ** 2)
    elif len(digits) == 5 and digits[1:3] in _FIVE_DIGIT:
        r, k1, reflex = _FIVE_DIGIT[digits[1:3]]
        cubic = np.where(x < r, 1, reflex) * (x - r) ** 3 - reflex * (1 - r) ** 3 * x + r**3 * (1 - x)
        camber = int(digits[0]) / 2 * k1 / 6 * cubic
    else:
        raise ValueError(f"NACA {digits} has no standard camber line")
    normal = 1j * np.exp(1j * np.arctan(np.gradient(camber, x, edge_order=2)))
    line = x + 1j * camber
    return np.concatenate([(line + half * normal)[::-1], (line - half * normal)[1:]])


def _cross(a: Array, b: Array) -> Array:
    return np.asarray((a.conj() * b).imag)


def _in_order(points: Array) -> Array:
    """On a chord of 1, from trailing edge to trailing edge."""
    points = contour.distinct(points)
    _check_count(points)
    chord = np.ptp(points.real)
    if chord < _LEAST_CHORD or np.ptp(points.imag) > _TALLEST * chord:
        raise ValueError("the contour has next to no chord: x must come first, and run along the chord")
    points = points - points[points.real.argmin()]
    points = contour.thinned(contour.from_tail_to_tail(points / chord))
    _check_count(points)
    if min(points[0].real, points[-1].real) < contour.TAIL or abs(points[0] - points[-1]) > _WIDEST_TAIL:
        raise ValueError("the contour is open: it must run all round the section, with both of its sides")
    return points


def _check_count(points: Array) -> None:
    if len(points) < LEAST_POINTS:
        raise ValueError(f"a contour needs at least {LEAST_POINTS} distinct points, and this has {len(points)}")


class Section:
    """Raises ValueError, in a user's words, for points that are not one loop. It may start at any of them."""

    def __init__(self, points: Array) -> None:
        points = _in_order(points)
        # A blunt trailing edge's closing stroke is a corner, through which a spline would swing.
        for _ in range(2):
            step = points[1] - points[0]
            points = (points[1:] if abs(step.imag) > 0.8 * abs(step.real) and abs(step) < 0.01 else points)[::-1]
        self._check_loop(points)
        if _cross(points, np.roll(points, -1)).sum() < 0:
            points = points[::-1]
        run = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
        dense = CubicSpline(run, points)(np.linspace(0, run[-1], 20001))
        nose = int(np.abs(dense - (points[0] + points[-1]) / 2).argmax())
        dense = (dense - dense[nose]) / (dense.real.max() - dense[nose].real)
        arc = np.concatenate([[0], np.cumsum(np.abs(np.diff(dense)))])
        self.upper, self.lower = float(arc[nose]), float(arc[nose] - arc[-1])
        self.at = CubicSpline((arc[nose] - arc)[::-1], dense[::-1])

    @staticmethod
    def _check_loop(points: Array) -> None:
        start, step = points[:-1], np.diff(points)
        turn = np.abs(np.angle(step[1:] / step[:-1]))
        sides = _cross(step[:, None], start - start[:, None]) * _cross(step[:, None], start + step - start[:, None])
        crossing = np.argwhere((sides < -1e-18) & (sides.T < -1e-18) & (start.real < 0.95))
        if len(crossing):
            raise ValueError(f"the contour crosses itself near x/c = {start[crossing[0, 1]].real:.3f}")
        x = points[1:-1].real
        # Near the edges, a coarse contour turns sharply by right. Only a sharp nose doubles back, though.
        most_turn = np.where((x > 0.05) & (x < 0.95), _KINK, _DOUBLING_BACK)
        kinks = points[1:-1][(turn > most_turn) & (x > x.min()) & (x < _ROUNDED_OFF)]
        if len(kinks):
            raise ValueError(f"the contour has a spike near x/c = {kinks[0].real:.3f}: look for a mistyped point")
        if abs(_cross(points, np.roll(points, -1)).sum()) < 0.01:
            raise ValueError("the contour has next to no thickness")

    def normal(self, sweep_deg: float) -> "Section":
        """The cut across a swept leading edge: as thick, on a shorter chord."""
        return _stretched(self, sweep_deg) if sweep_deg else self

    @cached_property
    def panel_ends(self) -> Array:
        """Values of `s` from the lower trailing edge to the upper, crowded at the nose."""
        spacing = np.linspace(0, 1, 111)
        spacing = 0.03 * spacing + 0.97 * (1 - np.cos(np.pi * spacing**1.25)) / 2
        return np.concatenate([self.lower * spacing[::-1], self.upper * spacing[1:]])


@lru_cache(maxsize=256)
def _stretched(section: Section, sweep_deg: float) -> Section:
    points = section.at(section.panel_ends[::-1])
    return Section(points.real + 1j * points.imag / np.cos(np.radians(sweep_deg)))
