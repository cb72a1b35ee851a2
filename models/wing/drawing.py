"""Draws one design: the wing's protected part from above, the nose of its middle cut, and its layers.

A point of a drawing is a complex number in mm. In the planform, its real part is the distance from the centre line,
and its imaginary part points forward.
"""

import math
from typing import NamedTuple

import numpy as np

from models.airfoil.drawing import Nose
from models.base.declaration import Array, Inputs
from models.base.drawing import BODY, HEATER, METAL, WATER, Dimension, Shape, View
from models.wing.heat import KILO
from models.wing.surface import Surface
from models.wing.system import Wing, WingSystem
from models.wing.views import MiddleCut, systems

LOWER_HEATER_COLOUR = "#f0b48a"  # a paler shade of the upper heater's
WET_EFFICIENCY = 0.01  # the skin is drawn as wet where its collection efficiency is above this


def draw(wing: Wing, inputs: Inputs) -> list[View]:
    """Return the three views of one design. The nose is shown in the condition with the thickest ice."""
    system = next(systems(wing, inputs))
    middle = MiddleCut.at_worst(system, "max_ice_mm")
    is_wet = middle.airflow.efficiency > WET_EFFICIENCY
    nose = Nose(middle.airflow, middle.solution.ice_m)
    nose_view = nose.state_view(middle.titled("The middle cut's nose"), middle.solution.skin_c, is_wet)
    return [_planform_view(system), nose_view, system.method.draw_layers(system.design)]


class _Planform(NamedTuple):
    """A surface's planform, in mm."""

    station_positions: Array  # from the centre line
    station_chords: Array
    cut_positions: Array
    tan_sweep: float

    @classmethod
    def from_surface(cls, surface: Surface) -> "_Planform":
        """Return the planform of a surface, whose own lengths are in m."""
        return cls(
            station_positions=np.array([station.position for station in surface.stations]) * KILO,
            station_chords=np.array([station.chord for station in surface.stations]) * KILO,
            cut_positions=np.array([cut.position for cut in surface.cuts]) * KILO,
            tan_sweep=math.tan(math.radians(surface.sweep_deg)),
        )

    def points(self, positions: Array, aft: Array | float = 0) -> Array:
        """Return the points at these positions along the span that lie `aft` mm behind the leading edge."""
        return np.asarray(positions - 1j * (self.tan_sweep * positions + aft))


def _planform_view(system: WingSystem) -> View:
    """Return the protected part of one wing from above, with its heaters and its cuts."""
    planform = _Planform.from_surface(system.surface)
    leading_edge = planform.points(planform.station_positions)
    trailing_edge = planform.points(planform.station_positions, aft=planform.station_chords)
    outline = np.append(leading_edge, trailing_edge[::-1])
    lower_reach, upper_reach = _heater_reach_mm(system).T
    shapes = [
        Shape("area", outline, BODY, "Protected part of one wing"),
        Shape("line", np.append(outline, outline[0]), METAL),
        _heater_shape(planform, lower_reach, LOWER_HEATER_COLOUR, "Heater, lower side, reaches aft"),
        _heater_shape(planform, upper_reach, HEATER, "Heater, upper side, reaches aft"),
        _cut_lines(planform),
    ]

    root_nose = leading_edge[0].imag
    dimensions = [
        Dimension("Span", planform.station_positions[0], planform.station_positions[-1], unit="m"),
        Dimension("Chord", root_nose - planform.station_chords[0], root_nose, upright=True, unit="m"),
    ]
    return View("Planform, with its heaters", shapes, dimensions)


def _heater_reach_mm(system: WingSystem) -> Array:
    """Return how far aft the heaters reach, streamwise, shaped (cuts, 2): on the lower side and on the upper."""
    reach = []
    for number in range(system.surface.cut_count):
        airflow = system.heated.airflow(number, system.conditions[0])  # the heaters are the same in every condition
        clean_nose = Nose(airflow, np.zeros_like(airflow.s))
        heater_ends = clean_nose.points_at(np.array(airflow.heated_extent))
        reach.append(heater_ends.real)
    return np.asarray(np.array(reach) / system.surface.cos_sweep)


def _heater_shape(planform: _Planform, reach_mm: Array, colour: str, label: str) -> Shape:
    """Return one side's heater, from the leading edge to the line that joins its reach at each cut."""
    root_and_tip = planform.station_positions[[0, -1]]
    if len(planform.cut_positions) == 1:  # the one cut's reach holds for the whole span
        rear_edge = planform.points(root_and_tip, aft=reach_mm[0])
    else:
        rear_edge = planform.points(planform.cut_positions, aft=reach_mm)
    outline = np.append(planform.points(root_and_tip[::-1]), rear_edge)
    return Shape("area", outline, colour, label, values=[reach_mm.min(), reach_mm.max()], unit="mm")


def _cut_lines(planform: _Planform) -> Shape:
    """Return a line along the chord of each cut."""
    positions = planform.cut_positions
    chords = np.interp(positions, planform.station_positions, planform.station_chords)
    breaks = np.full(len(positions), np.nan)  # a NaN parts one line from the next
    lines = np.column_stack([planform.points(positions), planform.points(positions, aft=chords), breaks])
    return Shape("line", lines.ravel(), WATER, "Cuts that are solved")
