"""Draws a section's nose: its heater zones, and the temperature, water and ice on it.

A swept section is drawn as it is cut across its leading edge. The points of a drawing are complex, and in mm.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from models.airfoil.condition import Condition
from models.airfoil.skin import Zone
from models.base.declaration import Array
from models.base.drawing import BODY, ICE, METAL, RAMP, SOLIDS, WATER, Dimension, Shape, View

ZONE_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", *SOLIDS)
MOST_NAMED_ZONES = 14  # the key names none if there are more
TEMPERATURE_BANDS_C = (-np.inf, 0, 10, 30, 60, np.inf)  # the bounds of the colours in RAMP
BAND_OFFSET = 0.012  # of the view's reach: how far temperatures are drawn inside the skin, and water outside it
THINNEST_ICE_M = 1e-5  # that is drawn

# The view takes in the heaters, and all ice that is thicker than both of these.
MAIN_ICE_SHARE = 0.1  # of the thickest
MAIN_ICE_M = 1e-4
REACH_MARGIN = 1.25  # the factor by which it reaches farther aft than they do
REACH_STEPS = 25  # in a chord. The reach is rounded up to one of them, so that similar designs look alike.
OUTLINE_SPACING = np.sinh(np.linspace(-2, 2, 61)) / np.sinh(2)  # from −1 to 1, crowded at the nose


class Nose:
    """The front of a section, as far aft as its heaters and its thickest ice reach. `ice` has each cell's in m."""

    def __init__(self, condition: Condition, ice: Array) -> None:
        self.condition = condition
        self.ice = ice
        self.chord = condition.setting.chord_m

        main_ice_s = condition.s[ice > max(MAIN_ICE_SHARE * ice.max(), MAIN_ICE_M)]
        least_reach = REACH_MARGIN * np.abs(np.append(main_ice_s, condition.heated_extent)).max()
        self.reach = float(np.ceil(least_reach / self.chord * REACH_STEPS) / REACH_STEPS * self.chord)  # m along s
        self.is_in_view = np.abs(condition.s) < self.reach  # for each cell
        self.outline = self.points_at(OUTLINE_SPACING * self.reach)

    def points_at(self, s: Array, offset: Array | float = 0.0) -> Array:
        """Return the points that lie `s` m along the surface, and `offset` m out from the skin."""
        section = self.condition.section
        place = np.clip(s / self.chord, section.lower, section.upper)
        tangent = section.at(place, 1)
        outward = 1j * tangent / np.abs(tangent)
        return np.asarray((section.at(place) * self.chord + outward * offset) * 1e3)

    def zones(self, zones: Sequence[Zone], fluxes: Array) -> View:
        """Return the view of the heater zones, each with its flux from `fluxes`, which are in W/m²."""
        shapes = [Shape("area", self.outline, BODY), Shape("line", self.outline, METAL)]
        for number, (zone, flux) in enumerate(zip(zones, fluxes, strict=True)):
            label = f"Zone {zone.name.replace('_', ' ')}" if len(zones) <= MOST_NAMED_ZONES else ""
            points = self._lines_along(self.condition.heater_zone == number, offset=0)
            colour = ZONE_COLOURS[number % len(ZONE_COLOURS)]
            shapes.append(Shape("band", points, colour, label, values=[flux / 1e3], unit="kW/m²"))

        lower_x, upper_x = self.points_at(np.array(self.condition.heated_extent)).real
        heated = [Dimension("Heated, upper side", 0, upper_x), Dimension("Heated, lower side", 0, lower_x)]
        return View("Heater zones", shapes, [*heated, self._depth()])

    def state_view(self, title: str, skin: Array, wet: Array) -> View:
        """Return the view of the ice, of each cell's `skin` temperature in °C, and of the cells that are `wet`."""
        shapes = [Shape("area", self.outline, BODY)]
        if self.ice.max() > THINNEST_ICE_M:
            shapes.append(Shape("area", self._ice_areas(), ICE, "Ice, up to", values=[self.ice.max() * 1e3], unit="mm"))

        for colour, (low, high) in zip(RAMP, pairwise(TEMPERATURE_BANDS_C), strict=True):
            is_in_band = self.is_in_view & (skin >= low) & (skin < high)
            if is_in_band.any():
                points = self._lines_along(is_in_band, offset=-BAND_OFFSET * self.reach)
                skin_range = np.round([skin[is_in_band].min(), skin[is_in_band].max()], 1) + 0  # + 0 turns −0 into 0
                shapes.append(Shape("band", points, colour, "Skin", values=skin_range, unit="°C"))

        if wet.any():
            shapes.append(Shape("line", self._lines_along(wet, offset=BAND_OFFSET * self.reach), WATER, "Water"))
        return View(title, shapes, [self._depth()], depends_on_condition=True)

    def _depth(self) -> Dimension:
        return Dimension("Depth", self.outline.imag.min(), self.outline.imag.max(), upright=True)

    def _lines_along(self, is_marked: Array, offset: float) -> Array:
        """Return a line `offset` m out from each unbroken run of marked cells in view. A NaN ends each line."""
        faces = self.condition.faces.clip(-self.reach, self.reach)
        lines = [np.empty(0)]
        for start, end in _runs(is_marked & self.is_in_view):
            s = np.append(faces[start:end:2], faces[end])  # every second face is enough
            lines.append(np.append(self.points_at(s, offset), np.nan))
        return np.concatenate(lines)

    def _ice_areas(self) -> Array:
        """Return the outline of each patch of ice in view: over its top, and back along the skin. A NaN ends each."""
        # A patch takes in one more cell at each end, so that it tapers to the skin.
        is_iced = self.is_in_view & (np.convolve(self.ice, [1, 1, 1], "same") > THINNEST_ICE_M)
        outlines = []
        for start, end in _runs(is_iced):
            s = self.condition.s[start:end]
            outlines.append(np.concatenate([self.points_at(s, self.ice[start:end]), self.points_at(s)[::-1], [np.nan]]))
        return np.concatenate(outlines) if outlines else np.array([np.nan], dtype=complex)


def _runs(is_marked: Array) -> Array:
    """Return a row for each unbroken run of marked cells, with its first cell and the one after its last."""
    return np.flatnonzero(np.diff(np.pad(is_marked, 1))).reshape(-1, 2)
