"""The tables of a study of a heated section: its airfoils, zones and layers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from materials import load_catalogue
from models.airfoil import contour, geometry
from models.airfoil.skin import Zone
from models.base.tables import Entry, Field, Outlines, Table
from models.physics import layup

MOST_ZONES, MOST_LAYERS = 200, 200
LARGEST_COORDINATE = 1e9


def _naca(name: str) -> list[list[float]] | None:
    digits = geometry.NACA_NAME.fullmatch(name.strip())
    return [[point.real, point.imag] for point in geometry.naca(digits[1]).tolist()] if digits else None


def _remark(name: str) -> str:
    if digits := re.fullmatch(r"(?i)naca[ _-]?([5-9])(\d)\d(\d\d)", name.strip()):
        lift, place = 0.15 * int(digits[1]), 5 * int(digits[2])
        return (
            f"is made as a five-digit section, of design lift {lift:g}, with its camber at {place} % of the chord. "
            "A section of the 6-series needs a coordinate file."
        )
    other = re.fullmatch(r"(?i)naca[ _-]?\d[\da()_ ,=-]*(\.\d+)?", name.strip()) and not geometry.NACA_NAME.fullmatch(
        name.strip()
    )
    return "needs a coordinate file: only NACA's four- and five-digit sections are made by name." if other else ""


def _section(points: list[list[float]]) -> geometry.Section:
    wanted = f"a contour is a list of [x, y] points, each of two numbers below {LARGEST_COORDINATE:g}"
    try:
        pairs = np.array(points, dtype=float).reshape(-1, 2)
    except (ValueError, TypeError, OverflowError):
        raise ValueError(wanted) from None
    if np.shape(points)[1:] not in ((), (2,)) or not (np.abs(pairs) < LARGEST_COORDINATE).all():
        raise ValueError(wanted)
    section = geometry.Section(pairs @ [1, 1j])
    contour.check_direction(section.at(section.panel_ends))
    return section


def _zone(name: str, entry: Entry) -> Zone:
    start, end = (float(f"{entry[key]:.12g}") for key in ("start_mm", "end_mm"))
    if end - start < 0.5:
        raise ValueError(f"end_mm {end:g} must be at least 0.5 mm beyond start_mm {start:g}")
    return Zone(name, start * 1e-3, end * 1e-3)


def _zone_count(entries: Sequence[Any]) -> str:
    wanted = f"an airfoil study has 1 to {MOST_ZONES} zones, each as [zones.a] with start_mm and end_mm"
    return "" if 1 <= len(entries) <= MOST_ZONES else wanted


def _overlaps(zones: Mapping[str, Zone]) -> Iterator[tuple[str, str]]:
    for before, after in pairwise(sorted(zones.values(), key=lambda zone: zone.start)):
        if after.start < before.end - 1e-9:
            overlap = f"{after.start * 1e3:g} to {min(before.end, after.end) * 1e3:g} mm"
            yield after.name, f"overlaps [zones.{before.name}] from {overlap}"


def _layer(_: str, entry: Entry) -> layup.Layer:
    material, thickness = entry["material"], entry["thickness_mm"]
    fibre, each = (getattr(material, name, None) for name in ("fibre_conductivity_w_m_k", "ply_thickness_mm"))
    try:
        angles = () if entry["layup"] is None else layup.parse(entry["layup"])
    except ValueError as error:
        raise ValueError(f"layup: {error}") from None
    if bool(angles) != bool(fibre):
        raise ValueError("a layup and a material with fibre_conductivity_w_m_k go together: give both or neither")
    if thickness is None and each:
        thickness = each * max(len(angles), 1)
        if thickness > THICKNESS.high:
            raise ValueError(f"{thickness:.10g} is outside {THICKNESS.low:g} to {THICKNESS.high:g} mm")
    if thickness is None:
        raise ValueError('"thickness_mm" is missing')
    solid = (thickness * 1e-3, material.conductivity_w_m_k, material.density_kg_m3)
    return layup.Layer(*solid, entry["heater"], angles, fibre or 0.0, material.heat_capacity, material.name)


def nasa_mat() -> tuple[layup.Layer, ...]:
    """The layers of NASA's heater mat as the catalogue has them, from the outside in."""
    records = load_catalogue()["materials"]
    names = ("nasa_shield", "nasa_elastomer", "nasa_heater", "nasa_elastomer", "nasa_glass_epoxy", "nasa_foam")
    entry = {"thickness_mm": None, "layup": None}
    return tuple(_layer(name, entry | {"material": records[name], "heater": name == "nasa_heater"}) for name in names)


def _layer_count(entries: Sequence[Any]) -> str:
    heaters = sum(isinstance(entry, dict) and entry.get("heater") is True for entry in entries)
    wanted = f"give up to {MOST_LAYERS} layers, exactly one with heater = true; {heaters} have it"
    return "" if heaters == 1 and len(entries) <= MOST_LAYERS else wanted


THICKNESS = Field("thickness_mm", unit="mm", low=1e-4, high=100, optional=True, usual=20)

AIRFOILS = Outlines("airfoils", "airfoil", _naca, _section, _remark)
ZONES = Table(
    "zones",
    "zone",
    [Field(name, unit="mm", low=-15_000, high=15_000) for name in ("start_mm", "end_mm")],
    _zone,
    most=MOST_ZONES,
    count=_zone_count,
    clashes=_overlaps,
)
LAYERS = Table(
    "layers",
    "layer",
    (Field("material", "material"), THICKNESS, Field("layup", "text", optional=True), Field("heater", "flag")),
    _layer,
    listed=True,
    most=MOST_LAYERS,
    count=_layer_count,
)
