"""Draws a laminate for the report: its layers, and its films as seen from outside.

`design` is a batch of one design. Lengths are in mm.
"""

import numpy as np

from models.base.declaration import Inputs
from models.base.drawing import BODY, HEATER, Dimension, Shape, View, box, stack
from models.physics import layup

MOST_SEPARATE_PLIES = 16  # a thicker skin reads better in three blocks
ENDLESS_ROW_FILMS = 3  # so many are drawn of an endless row
PLAN_HEIGHT = 0.3  # of the view from outside, over its width

DrawnLayer = tuple[str, float, str]  # a name, a thickness and a colour, as `stack` takes them
ANY_COLOUR = ""  # leaves the choice to `stack`


def draw(design: Inputs) -> list[View]:
    """Return the cross-section through the layers, and the plan of the films."""
    return [stack(_layers(design)), _films_from_outside(design)]


def _layers(design: Inputs) -> list[DrawnLayer]:
    """Return all layers, from the outside in."""
    angles = layup.parse(design["layup"][0])
    heater_ply = int(design["heater_ply"][0])
    shield = _optional_layer(design, "shield")
    insulation = _optional_layer(design, "insulation")
    paste = _optional_layer(design, "bond")

    layers = []
    if shield:
        layers += shield + paste
    layers += _plies(angles, design["ply"].ply_thickness_mm[0], heater_ply)
    if heater_ply > len(angles):
        layers += _optional_layer(design, "film", HEATER)
    if insulation:
        layers += paste + insulation
    return layers


def _optional_layer(design: Inputs, role: str, colour: str = ANY_COLOUR) -> list[DrawnLayer]:
    """Return a list with the layer that the input `role` names, or an empty one if that layer has no thickness."""
    thickness = design[f"{role}_thickness_mm"][0]
    return [(design[role].first_name, thickness, colour)] if thickness > 0 else []


def _plies(angles: tuple[float, ...], thickness: float, heater_ply: int) -> list[DrawnLayer]:
    """Return a layer for each ply or, in a thick skin, one for the heater's ply and one for each side of it."""
    plies = []
    for number, angle in enumerate(angles, start=1):
        if number == heater_ply:
            plies.append((f"{angle:g}° ply, with the films", thickness, HEATER))
        else:
            plies.append((f"{angle:g}° ply", thickness, ANY_COLOUR))
    if len(plies) <= MOST_SEPARATE_PLIES:
        return plies

    blocks = []
    for group in (plies[: heater_ply - 1], plies[heater_ply - 1 : heater_ply], plies[heater_ply:]):
        if len(group) > 1:
            blocks.append((f"{len(group)} plies", thickness * len(group), ANY_COLOUR))
        else:
            blocks += group
    return blocks


def _films_from_outside(design: Inputs) -> View:
    """Return the plan of the films, with half a gap beyond the first and the last."""
    width = design["film_width_mm"][0]
    gap = design["film_gap_mm"][0]
    count = int(design["films"][0]) or ENDLESS_ROW_FILMS
    pitch = width + gap
    total_width = count * pitch
    height = PLAN_HEIGHT * total_width

    skin = box(-gap / 2, total_width - gap / 2, 0, height)
    films = np.concatenate([box(index * pitch, index * pitch + width, 0, height) for index in range(count)])
    shapes = [Shape("area", skin, BODY), Shape("area", films, HEATER, label="Film")]
    dimensions = [Dimension("Film", 0, width), Dimension("Gap", width, pitch)]
    return View("Films, seen from outside", shapes, dimensions)
