"""A wing's protected part from above, and the nose of its middle cut."""

import math

import numpy as np

from models.airfoil.drawing import Nose
from models.base.declaration import Inputs
from models.base.drawing import BODY, HEATER, METAL, WATER, Dimension, Shape, View
from models.wing.system import System, Wing
from models.wing.views import systems


def _planform(system: System) -> View:
    surface = system.surface
    stations, slope = surface.stations, math.tan(math.radians(surface.sweep_deg))
    places, chords = (np.array([station[i] for station in stations]) * 1e3 for i in (0, 1))
    cuts = np.array([cut.position for cut in surface.cuts]) * 1e3

    def aft(position: np.ndarray, distance: np.ndarray | float) -> np.ndarray:
        return np.asarray(position - 1j * (slope * position + distance))

    outline = np.append(aft(places, 0), aft(places, chords)[::-1])
    shapes = [
        Shape("area", outline, BODY, "Protected part of one wing"),
        Shape("line", np.append(outline, outline[0]), METAL),
    ]
    flown = [system.heated.flown(number, system.conditions[0]) for number in range(len(cuts))]
    noses = [Nose(condition, 0 * condition.s) for condition in flown]
    reach = np.array([nose.at(np.array(nose.condition.extent)).real for nose in noses]) / surface.cosine
    for side, colour, label in ((0, "#f0b48a", "Heater, lower side"), (1, HEATER, "Heater, upper side")):
        edge = aft(places[[0, -1]], reach[[0, -1], side]) if len(cuts) == 1 else aft(cuts, reach[:, side])
        ends = [reach[:, side].min(), reach[:, side].max()]
        shapes.append(
            Shape("area", np.append(aft(places[[-1, 0]], 0), edge), colour, f"{label}, reaches aft", ends, "mm")
        )
    lines = np.column_stack([aft(cuts, 0), aft(cuts, np.interp(cuts, places, chords)), np.nan * cuts]).ravel()
    shapes.append(Shape("line", lines, WATER, "Cuts that are solved"))
    front = outline[0].imag
    sizes = [
        Dimension("Span", places[0], places[-1], unit="m"),
        Dimension("Chord", front - chords[0], front, True, "m"),
    ]
    return View("Planform, with its heaters", shapes, sizes)


def draw(wing: Wing, x: Inputs) -> list[View]:
    system = next(systems(wing, x))
    heat, worst, middle = system.equipment.heat, system.worst("max_ice_mm"), system.surface.cut_count // 2
    duty, flown = heat.duties[worst][middle], system.heated.flown(middle, heat.conditions[worst])
    title = "; in ".join(filter(None, ("The middle cut's nose", system.label(heat.conditions[worst]))))
    nose = Nose(flown, duty.ice).state(title, duty.skin, flown.efficiency > 0.01)
    return [_planform(system), nose, system.method.drawn(system.design)]
