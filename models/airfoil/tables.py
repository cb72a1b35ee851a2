"""Declares the tables of a heated section's study, which are its airfoils, zones and layers.

`optim` reads the tables. The functions here build an object from each entry, or say in a user's words what is wrong.
"""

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

MOST_ZONES = 200
MOST_LAYERS = 200
LARGEST_COORDINATE = 1e9
NARROWEST_ZONE_MM = 0.5
TOUCHING_M = 1e-9  # zones that overlap by less only touch

_LIKE_SIX_SERIES = re.compile(r"(?i)naca[ _-]?([5-9])(\d)\d(\d\d)")  # five digits, as in NACA 63012
_ANY_NACA = re.compile(r"(?i)naca[ _-]?\d[\da()_ ,=-]*(\.\d+)?")  # also such as NACA 64A010 or 64-212 a=0.5


def _naca_points(name: str) -> list[list[float]] | None:
    """Return the [x, y] points of a NACA 4- or 5-digit section, or None for any other name."""
    match = geometry.NACA_NAME.fullmatch(name.strip())
    if not match:
        return None
    return [[point.real, point.imag] for point in geometry.naca(match[1]).tolist()]


def _remark_on_name(name: str) -> str:
    """Return a remark on a NACA name that gets another shape than the user may mean, or gets none. Else return ""."""
    name = name.strip()
    match = _LIKE_SIX_SERIES.fullmatch(name)
    if match:
        # In a five-digit name, the first digit counts design lift in steps of 0.15, and the second the place of the
        # greatest camber in steps of 5 % of the chord.
        lift = 0.15 * int(match[1])
        place = 5 * int(match[2])
        return (
            f"is made as a five-digit section, of design lift {lift:g}, with its camber at {place} % of the chord. "
            "A section of the 6-series needs a coordinate file."
        )
    if _ANY_NACA.fullmatch(name) and not geometry.NACA_NAME.fullmatch(name):
        return "needs a coordinate file: only NACA's four- and five-digit sections are made by name."
    return ""


def _build_section(points: list[list[float]]) -> geometry.Section:
    """Return the section through these [x, y] points. They may be anything that a study's table holds."""
    message = f"a contour is a list of [x, y] points, each of two numbers below {LARGEST_COORDINATE:g}"
    try:
        pairs = np.array(points, dtype=float).reshape(-1, 2)
    except (ValueError, TypeError, OverflowError):
        raise ValueError(message) from None
    is_pairs_or_flat = np.shape(points)[1:] in ((), (2,))
    if not is_pairs_or_flat or not (np.abs(pairs) < LARGEST_COORDINATE).all():
        raise ValueError(message)

    section = geometry.Section(pairs @ [1, 1j])
    contour.check_direction(section.at(section.panel_ends))
    return section


def _build_zone(name: str, entry: Entry) -> Zone:
    """Return the zone of one entry. Its ends are rounded to 12 digits, which drops the noise of a change of unit."""
    start = float(f"{entry['start_mm']:.12g}")
    end = float(f"{entry['end_mm']:.12g}")
    if end - start < NARROWEST_ZONE_MM:
        raise ValueError(f"end_mm {end:g} must be at least {NARROWEST_ZONE_MM} mm beyond start_mm {start:g}")
    return Zone(name, start * 1e-3, end * 1e-3)


def _zone_count_problem(entries: Sequence[Any]) -> str:
    """Return what is wrong with the number of zones, or ""."""
    if 1 <= len(entries) <= MOST_ZONES:
        return ""
    return f"an airfoil study has 1 to {MOST_ZONES} zones, each as [zones.a] with start_mm and end_mm"


def _overlaps(zones: Mapping[str, Zone]) -> Iterator[tuple[str, str]]:
    """Yield the name of each zone that overlaps the one before it, with a message that says where."""
    for before, after in pairwise(sorted(zones.values(), key=lambda zone: zone.start)):
        if after.start < before.end - TOUCHING_M:
            overlap = f"{after.start * 1e3:g} to {min(before.end, after.end) * 1e3:g} mm"
            yield after.name, f"overlaps [zones.{before.name}] from {overlap}"


def _build_layer(_: str, entry: Entry) -> layup.Layer:
    """Return the layer of one entry, whose material is a record of the catalogue."""
    material = entry["material"]
    try:
        angles = () if entry["layup"] is None else layup.parse(entry["layup"])
    except ValueError as error:
        raise ValueError(f"layup: {error}") from None
    fibre_conductivity = getattr(material, "fibre_conductivity_w_m_k", None)
    if bool(angles) != bool(fibre_conductivity):
        raise ValueError("a layup and a material with fibre_conductivity_w_m_k go together: give both or neither")

    # A thickness that is left out follows from the material's plies.
    thickness_mm = entry["thickness_mm"]
    ply_thickness_mm = getattr(material, "ply_thickness_mm", None)
    if thickness_mm is None and ply_thickness_mm:
        thickness_mm = ply_thickness_mm * max(len(angles), 1)
        if thickness_mm > THICKNESS.high:
            raise ValueError(f"{thickness_mm:.10g} is outside {THICKNESS.low:g} to {THICKNESS.high:g} mm")
    if thickness_mm is None:
        raise ValueError('"thickness_mm" is missing')

    return layup.Layer(
        thickness=thickness_mm * 1e-3,
        conductivity=material.conductivity_w_m_k,
        density=material.density_kg_m3,
        heater=entry["heater"],
        angles=angles,
        fibre_conductivity=fibre_conductivity or 0.0,
        heat_capacity=material.heat_capacity,
        name=material.name,
    )


def _layer_count_problem(entries: Sequence[Any]) -> str:
    """Return what is wrong with the number of layers or of heaters among them, or ""."""
    heaters = sum(isinstance(entry, dict) and entry.get("heater") is True for entry in entries)
    if heaters == 1 and len(entries) <= MOST_LAYERS:
        return ""
    return f"give up to {MOST_LAYERS} layers, exactly one with heater = true; {heaters} have it"


def nasa_mat() -> tuple[layup.Layer, ...]:
    """Return the layers of NASA's heater mat as the catalogue has them, from the outside in."""
    records = load_catalogue()["materials"]
    layers = []
    for name in ("nasa_shield", "nasa_elastomer", "nasa_heater", "nasa_elastomer", "nasa_glass_epoxy", "nasa_foam"):
        entry = {"material": records[name], "heater": name == "nasa_heater", "thickness_mm": None, "layup": None}
        layers.append(_build_layer(name, entry))
    return tuple(layers)


THICKNESS = Field("thickness_mm", unit="mm", low=1e-4, high=100, optional=True, highest_usual=20)

AIRFOILS = Outlines("airfoils", "airfoil", _naca_points, _build_section, _remark_on_name)
ZONES = Table(
    "zones",
    "zone",
    [Field(name, unit="mm", low=-15_000, high=15_000) for name in ("start_mm", "end_mm")],
    _build_zone,
    most=MOST_ZONES,
    check_all=_zone_count_problem,
    clashes=_overlaps,
)
LAYERS = Table(
    "layers",
    "layer",
    (Field("material", "material"), THICKNESS, Field("layup", "text", optional=True), Field("heater", "flag")),
    _build_layer,
    listed=True,
    most=MOST_LAYERS,
    check_all=_layer_count_problem,
)
