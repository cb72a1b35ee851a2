"""Turns one design into the slabs of its cross-section.

From the outside in, the layers are: the erosion shield and its paste; the plies; the films, if they lie behind the
last ply; and the insulation's paste and the insulation. A shield or an insulation of no thickness is left out with its
paste. `design` has the inputs of a single design, each as a number, a text or a record.

A film that lies in a ply takes that ply's place over its whole thickness. The film's own thickness then counts only
in the mass.
"""

from functools import lru_cache
from typing import NamedTuple

from models.base.declaration import Inputs
from models.laminate.section import Slab
from models.physics import layup

# The insulation is much thicker than a ply, so it is divided into slabs. These are their shares, from the skin inward.
INSULATION_SHARES = (0.1, 0.2, 0.3, 0.4)

_ply_angles = lru_cache(maxsize=1024)(layup.parse)  # a search meets the same few lay-ups again and again


class LaminateStack(NamedTuple):
    """One design's layers, and what follows from them alone."""

    slabs: list[Slab]  # from the outside in, as they are in a gap
    film_row: int  # the slab whose place the film takes in a heated column
    film: Slab  # of the film's material, and as thick as that slab
    lateral_conductivity: float  # W/(m·K), the mean of the plies and the shield, weighted by thickness
    mass: float  # kg/m²


def film_coverage(design: Inputs) -> float:
    """Return the share of the skin's area that has a film under it, without any margin beyond the outermost films."""
    return float(design["film_width_mm"] / (design["film_width_mm"] + design["film_gap_mm"]))


def build_stack(design: Inputs) -> LaminateStack:
    """Return the slabs of one design, with the place of its films, its lateral conductivity and its mass."""
    plies = _plies(design)
    paste = _optional_layer(design, "bond")
    shield = _optional_layer(design, "shield")
    insulation = _optional_layer(design, "insulation", INSULATION_SHARES)
    front = [*shield, *paste] if shield else []
    back = [*paste, *insulation] if insulation else []

    middle = list(plies)
    if design["heater_ply"] > len(plies):
        # Behind the last ply, the films lie in a layer of their own, with the bond's paste between them.
        middle.append(_isotropic_slab(design, "bond", _thickness(design, "film")))
    film_row = len(front) + min(int(design["heater_ply"]), len(middle)) - 1  # plies are counted from 1

    slabs = [*front, *middle, *back]
    return LaminateStack(
        slabs=slabs,
        film_row=film_row,
        film=_isotropic_slab(design, "film", slabs[film_row].thickness),
        lateral_conductivity=_mean_lateral_conductivity([*shield, *plies]),
        mass=_mass(design, plies, paste_layers=bool(shield) + bool(insulation)),
    )


def _thickness(design: Inputs, role: str) -> float:
    """Return the thickness in m of the "shield", "bond", "film" or "insulation"."""
    thickness: float = design[f"{role}_thickness_mm"] * 1e-3
    return thickness


def _isotropic_slab(design: Inputs, role: str, thickness: float) -> Slab:
    """Return a slab `thickness` m thick, of the material that the input `role` names."""
    conductivity = float(design[role].conductivity_w_m_k)
    return Slab(
        thickness=thickness,
        through_conductivity=conductivity,
        lateral_conductivity=conductivity,
        heat_capacity=float(design[role].heat_capacity),
    )


def _optional_layer(design: Inputs, role: str, shares: tuple[float, ...] = (1.0,)) -> list[Slab]:
    """Return a slab for each of these `shares` of a layer's thickness, or none if the layer has no thickness."""
    thickness = _thickness(design, role)
    if not thickness:
        return []
    return [_isotropic_slab(design, role, thickness * share) for share in shares]


def _plies(design: Inputs) -> list[Slab]:
    """Return a slab for each ply. Its lateral conductivity depends on the angle of its fibres."""
    material = design["ply"]
    across_fibres = _isotropic_slab(design, "ply", material.ply_thickness_mm * 1e-3)

    plies = []
    for angle in _ply_angles(design["layup"]):
        conductivity = layup.lateral_conductivity(
            angle, material.fibre_conductivity_w_m_k, across_fibres.through_conductivity, design["lateral_rule"]
        )
        plies.append(across_fibres._replace(lateral_conductivity=conductivity))
    return plies


def _mean_lateral_conductivity(slabs: list[Slab]) -> float:
    """Return the conductivity in W/(m·K) of these slabs side by side."""
    conductance = sum(slab.lateral_conductivity * slab.thickness for slab in slabs)
    return conductance / sum(slab.thickness for slab in slabs)


def _mass(design: Inputs, plies: list[Slab], paste_layers: int) -> float:
    """Return the mass in kg/m² of all layers. The films count only for the area that they cover."""
    mean_thickness = {
        "shield": _thickness(design, "shield"),
        "bond": _thickness(design, "bond") * paste_layers,
        "film": _thickness(design, "film") * film_coverage(design),
        "insulation": _thickness(design, "insulation"),
        "ply": plies[0].thickness * len(plies),
    }
    mass: float = sum(thickness * design[role].density_kg_m3 for role, thickness in mean_thickness.items())
    return mass
