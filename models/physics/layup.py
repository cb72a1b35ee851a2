"""The layers of a heated skin, and the notation of composite lay-ups.

A composite layer is a stack of plies, each with its fibres at one angle. Fibres conduct far better than the matrix
round them, so the angles set how well the layer spreads heat along the skin. A ply's angle is measured from the span.
Heaters run along the span, so a 90° ply conducts across them.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from models.base import drawing
from models.base.batch import Records
from models.base.declaration import Floor, Input

LATERAL_RULE = Input(
    "lateral_rule",
    "",
    "How plies conduct along the skin: by rotating the tensor, or as Roy et al. do, which overstates it",
    default="tensor",
    options=("tensor", "paper"),
)
FREEZING = Floor(0.0, "ice grows on the skin")  # of an output that is a skin's temperature in °C
HOTTEST_C = 200  # the models of a skin do not hold for a hotter heater, for the reasons that the next line gives
OVERHEATED = f"a heater passes {HOTTEST_C} °C, where the layers' properties are no longer constant and radiation counts"
MOST_PLIES = 1000  # in one lay-up

# A whole lay-up, such as [0/90]2s: plies in brackets, a count of repeats, and s for symmetric or t for total.
_LAYUP = re.compile(r"\[(?P<plies>.{1,5000})\]_?(?P<repeats>\d{0,3})(?P<symmetry>[st]?)")
# A group of plies that is repeated, such as (0/90)2.
_GROUP = re.compile(r"\((?P<plies>[^()]*)\)_?(?P<repeats>\d*)")
# One ply, such as 45 or 0_2, or a pair of opposite angles, such as ±45.
_PLY = re.compile(r"(?P<pair>±|\+-|∓|-\+)?(?P<angle>[-+]?\d+\.?\d*)°?(?:_(?P<repeats>\d+))?")
# The place between an angle and its subscript, as in 0₂.
_BEFORE_SUBSCRIPT = re.compile(r"(?<=[\d°])(?=[₀-₉])")
_TO_PLAIN_CHARACTERS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₛ−", "0123456789s-")


class Ply(NamedTuple):
    """One whole layer, reduced to what steady conduction needs. A composite layer is one `Ply` for all its plies."""

    thickness: float  # m
    across: float  # W/(m·K), the conductivity through the thickness
    along: float  # W/(m·K), the conductivity along the skin, across the heaters
    heater: bool = False  # whether the heat is released in this layer


class Layer(NamedTuple):
    """One layer as a study gives it: either a plain material or, if it has `angles`, a composite lay-up."""

    thickness: float  # m
    conductivity: float  # W/(m·K); of a composite, across its fibres
    density: float  # kg/m³
    heater: bool = False  # whether the heat is released in this layer
    angles: tuple[float, ...] = ()  # in degrees from the span, of each ply's fibres
    fibre_conductivity: float = 0.0  # W/(m·K), a composite's conductivity along its fibres
    heat_capacity: float = 0.0  # J/(m³·K)
    name: str = ""  # of the material

    @classmethod
    def from_record(cls, record: Records, thickness: float, heater: bool = False) -> "Layer":
        """Return a plain layer, `thickness` m thick, of the material that the first design has in `record`."""
        return cls(
            thickness=thickness,
            conductivity=float(record.conductivity_w_m_k[0]),
            density=float(record.density_kg_m3[0]),
            heater=heater,
            heat_capacity=float(record.heat_capacity[0]),
            name=record.first_name,
        )

    def ply(self, rule: str) -> Ply:
        """Return the layer as conduction sees it. Along the skin, a composite conducts as the mean of its plies.

        `rule` is one of the options of `LATERAL_RULE`.
        """
        along = self.conductivity
        if self.angles:
            by_ply = [
                lateral_conductivity(angle, self.fibre_conductivity, self.conductivity, rule) for angle in self.angles
            ]
            along = sum(by_ply) / len(by_ply)
        return Ply(thickness=self.thickness, across=self.conductivity, along=along, heater=self.heater)


def mass_kg_m2(layers: Sequence[Layer]) -> float:
    """Return the mass of a square metre of these layers."""
    return sum(layer.thickness * layer.density for layer in layers)


def draw_layers(layers: Sequence[Layer]) -> drawing.View:
    """Return a drawing of the layers from the outside in, with the heater in its own colour."""
    bands = []
    for layer in layers:
        colour = drawing.HEATER if layer.heater else ""  # an empty colour leaves the choice to the drawing
        bands.append((layer.name, layer.thickness * 1e3, colour))
    return drawing.stack(bands)


def lateral_conductivity(angle_deg: float, fibre: float, matrix: float, rule: str) -> float:
    """Return one ply's conductivity along the skin and across the heaters, in W/(m·K).

    `fibre` is the ply's conductivity along its fibres, and `matrix` is that across them.

    For a ply at the angle θ from the span, the `rule` "tensor" gives fibre·sin²θ + matrix·cos²θ. The rule "paper" is
    that of Roy et al., who leave out the squares. That is no valid rotation: an isotropic ply at 45° would gain 41 %.
    """
    power = 2 if rule == "tensor" else 1
    angle = math.radians(angle_deg)
    return fibre * abs(math.sin(angle)) ** power + matrix * abs(math.cos(angle)) ** power


def parse(text: str) -> tuple[float, ...]:
    """Return the ply angles of a lay-up, in degrees and from the outside in. Raise ValueError if it is no lay-up.

    >>> parse("[0_2/±45]s")
    (0.0, 0.0, 45.0, -45.0, -45.0, 45.0, 0.0, 0.0)
    >>> parse("[(0/90)2/30]")
    (0.0, 90.0, 0.0, 90.0, 30.0)
    >>> parse("[0/90]2s") == parse("[0/90/0/90/90/0/90/0]")
    True
    """
    layup = _LAYUP.fullmatch(_in_plain_characters(text))
    if not layup:
        raise ValueError('expected a lay-up such as "[90/0/27/-27]s" or "[0_2/45/-45]s"')

    angles: list[float] = []
    plies = _GROUP.sub(_write_out_group, layup["plies"])
    for ply in re.split("[/,]", plies):
        angles += _angles_of_ply(ply)
        if len(angles) > MOST_PLIES:
            break

    angles *= int(layup["repeats"] or 1)
    if layup["symmetry"] == "s":
        angles += angles[::-1]
    if not 1 <= len(angles) <= MOST_PLIES:
        raise ValueError(f"a lay-up has 1 to {MOST_PLIES} plies")
    return tuple(angles)


def _in_plain_characters(text: str) -> str:
    """Return a lay-up in lower case, without spaces, and with a subscript such as 0₂ written as 0_2."""
    text = re.sub(r"\s", "", text)
    text = _BEFORE_SUBSCRIPT.sub("_", text)
    return text.translate(_TO_PLAIN_CHARACTERS).lower().replace("+/-", "±")


def _repeats(match: re.Match[str]) -> int:
    """Return how often a ply or a group is repeated, capped just past the limit so that it cannot fill the memory."""
    return min(int(match["repeats"] or 1), MOST_PLIES + 1)


def _write_out_group(group: re.Match[str]) -> str:
    """Return a group such as (0/90)2 as 0/90/0/90."""
    return "/".join([group["plies"]] * _repeats(group))


def _angles_of_ply(text: str) -> list[float]:
    """Return the angles that one entry of a lay-up stands for: ±45_2 gives 45, −45, 45, −45."""
    ply = _PLY.fullmatch(text)
    if not ply or abs(float(ply["angle"])) > 180:
        raise ValueError(f'"{text[:20]}" is not a ply: write an angle, and repeats as 0_2')

    angle = float(ply["angle"])
    if not ply["pair"]:
        angles = [angle]
    elif ply["pair"] in ("∓", "-+"):
        angles = [-angle, angle]
    else:
        angles = [angle, -angle]
    return angles * _repeats(ply)
