"""Layers of a skin, and composite lay-ups. A ply's angle is from the span, so a 90° ply conducts across the heaters."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from models.base import drawing
from models.base.declaration import Floor, Input, Records

RULE = Input(
    "lateral_rule",
    "",
    "How plies conduct along the skin: by rotating the tensor, or as Roy et al. do, which overstates it",
    default="tensor",
    options=("tensor", "paper"),
)
FREEZING = Floor(0.0, "ice grows on the skin")
MOST_PLIES = 1000
HOTTEST_C = 200
OVERHEATED = f"a heater passes {HOTTEST_C} °C, where the layers' properties are no longer constant and radiation counts"
_PLY = re.compile(r"(±|\+-|∓|-\+)?([-+]?\d+\.?\d*)°?(?:_(\d+))?")
_GROUP = re.compile(r"\(([^()]*)\)_?(\d*)")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₛ−", "0123456789s-")


class Ply(NamedTuple):
    """One layer as conduction sees it, in SI."""

    thickness: float
    across: float  # conductivity through the thickness
    along: float
    heater: bool = False


class Layer(NamedTuple):
    """One layer as a study gives it, in SI. With `angles` it is a lay-up of plies with `fibre` conductivity."""

    thickness: float
    conductivity: float
    density: float
    heater: bool = False
    angles: tuple[float, ...] = ()
    fibre: float = 0.0
    heat_capacity: float = 0.0
    name: str = ""

    @classmethod
    def of(cls, record: Records, thickness: float, heater: bool = False) -> "Layer":
        """From the first design's record."""
        values = (float(getattr(record, name)[0]) for name in ("conductivity_w_m_k", "density_kg_m3", "heat_capacity"))
        conductivity, density, capacity = values
        return cls(thickness, conductivity, density, heater, heat_capacity=capacity, name=record.first_name)

    def ply(self, rule: str) -> Ply:
        along = [lateral_conductivity(angle, self.fibre, self.conductivity, rule) for angle in self.angles]
        return Ply(
            self.thickness, self.conductivity, sum(along) / len(along) if along else self.conductivity, self.heater
        )


def mass_kg_m2(layers: Sequence[Layer]) -> float:
    return sum(layer.thickness * layer.density for layer in layers)


def drawn(layers: Sequence[Layer]) -> drawing.View:
    return drawing.stack([(each.name, each.thickness * 1e3, drawing.HEATER * each.heater) for each in layers])


def lateral_conductivity(angle_deg: float, fibre: float, matrix: float, rule: str) -> float:
    """Of one ply. The paper's rule is no valid rotation: an isotropic ply at 45° would gain 41 %."""
    power = 2 if rule == "tensor" else 1
    angle = math.radians(angle_deg)
    return fibre * abs(math.sin(angle)) ** power + matrix * abs(math.cos(angle)) ** power


def parse(text: str) -> tuple[float, ...]:
    """Ply angles from the outside in. Raises ValueError for what is not a lay-up.

    >>> parse("[0_2/±45]s"), parse("[(0/90)2/30]"), parse("[0/90]2s") == parse("[0/90/0/90/90/0/90/0]")
    ((0.0, 0.0, 45.0, -45.0, -45.0, 45.0, 0.0, 0.0), (0.0, 90.0, 0.0, 90.0, 30.0), True)
    """
    plain = (
        re.sub(r"(?<=[\d°])(?=[₀-₉])", "_", re.sub(r"\s", "", text)).translate(_SUBSCRIPTS).lower().replace("+/-", "±")
    )
    whole = re.fullmatch(r"\[(.{1,5000})\]_?(\d{0,3})([st]?)", plain)
    if not whole:
        raise ValueError('expected a lay-up such as "[90/0/27/-27]s" or "[0_2/45/-45]s"')
    body = _GROUP.sub(lambda group: "/".join([group[1]] * min(int(group[2] or 1), MOST_PLIES + 1)), whole[1])
    angles: list[float] = []
    for part in re.split("[/,]", body):
        ply = _PLY.fullmatch(part)
        if not ply or abs(float(ply[2])) > 180:
            raise ValueError(f'"{part[:20]}" is not a ply: write an angle, and repeats as 0_2')
        angle = -float(ply[2]) if ply[1] in ("∓", "-+") else float(ply[2])
        angles += ([angle, -angle] if ply[1] else [angle]) * min(int(ply[3] or 1), MOST_PLIES + 1)
        if len(angles) > MOST_PLIES:
            break
    angles *= int(whole[2] or 1)
    angles += angles[::-1] * (whole[3] == "s")
    if not 1 <= len(angles) <= MOST_PLIES:
        raise ValueError(f"a lay-up has 1 to {MOST_PLIES} plies")
    return tuple(angles)
