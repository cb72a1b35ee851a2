"""Icing clouds of 14 CFR 25 Appendix C.

The rule has only graphs. These values are NACA TN 1855's Table I where it has one, and otherwise a digitisation by the
icinganalysis project, interpolated at 17.5 and 22.5 µm below -10 °C.
"""

import itertools
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Input, Model, Value
from models.physics import atmosphere

CLOUD = ("air_temperature_c", "mvd_um", "lwc_g_m3")
CORNERS = {"continuous_maximum": (15, 25, 40), "intermittent_maximum": (15, 20, 30, 50)}  # drop sizes by default
# The most ice runs back within a kelvin or two, whose place depends on the speed, so no shorter list will do by
# default. A model that has the input `SERIES` solves only those that can govern.
EVERY_KELVIN = tuple(range(0, -31, -1))
HIGHEST_CONTINUOUS_FT = 22_000
NAUTICAL_MILE, FOOT = 1852.0, 0.3048
HOLD_MIN = 45
MATCHING_TIMES = 1.15  # the factor within which a given exposure counts as the time that its cloud takes

# fmt: off
EXPOSURE = Input("exposure_min", "min", "Time in the cloud, over which ice grows; 0 is the time to fly through it or, "
                 "if it has no length, a hold", default=HOLD_MIN, low=0, high=600, source="the hold of FAA AC 20-73A")
EXTENT = Input("extent_nmi", "nmi", "Length of the cloud, which sets the time in it; 0 is a hold. Only under "
               "[envelope] does it set the water content too", default=0, low=0, high=310)
SERIES = Input("temperature_series", "", "In conditions only: those that share a number above 0 differ only in their "
               "temperature, and are solved where they can govern", default=0, low=0, high=1000, integer=True)
# fmt: on
WARNINGS = {
    "exposure_not_extent": "exposure_min is not the time that it takes to fly extent_nmi: set it to 0 for that time"
}


def exposure_s(x: Mapping[str, Any]) -> Any:
    """The time in the cloud, from a model's inputs.

    >>> round(float(exposure_s({"exposure_min": 0, "extent_nmi": 310, "airspeed_m_s": 80})) / 60, 1)
    119.6
    """
    from_cloud = np.where(x["extent_nmi"] > 0, x["extent_nmi"] * NAUTICAL_MILE / x["airspeed_m_s"], HOLD_MIN * 60)
    return np.where(x["exposure_min"] > 0, x["exposure_min"] * 60, from_cloud)


def exposure_not_extent(x: Mapping[str, Any]) -> Any:
    """Where a cloud has an extent, and a time was given that does not match it."""
    ratio = exposure_s(x) / exposure_s({**x, "exposure_min": 0})
    return (x["extent_nmi"] > 0) & (np.maximum(ratio, 1 / ratio) > MATCHING_TIMES)


def timed_by_extent(model: Model, named: Collection[str]) -> Model:
    """If a study has `named` an extent but no exposure, its model's exposure follows from each cloud by default."""
    if EXTENT.name not in named or EXPOSURE.name in named:
        return model
    inputs = [replace(item, default=0) if item.name == EXPOSURE.name else item for item in model.inputs]
    return replace(model, inputs=inputs)


def is_above_its_altitudes(label: str, pressure_pa: float) -> bool:
    """For a condition of an `[envelope]`. Only the continuous cloud's ceiling is known well enough."""
    return label.startswith("continuous,") and pressure_pa < atmosphere.pressure(HIGHEST_CONTINUOUS_FT * FOOT) - 1


class Cloud(NamedTuple):
    temperature_c: float
    lwc_g_m3: float
    mvd_um: float
    spectrum: str  # the name of the spread of its drop sizes


class Envelope(NamedTuple):
    temperatures: tuple[float, ...]  # °C
    diameters: tuple[float, ...]  # µm
    water: tuple[tuple[float, ...], ...]  # g/m³, a row for each temperature
    extents: tuple[float, ...]  # nautical miles
    factors: tuple[float, ...]

    @property
    def standard_extent(self) -> float:
        return self.extents[self.factors.index(1)]

    def water_content(self, temperature: float, diameter: float, extent: float) -> float:
        """In g/m³, inside the table's range.

        >>> ENVELOPES["continuous_maximum"].water_content(-10, 25, 17.4)
        0.3
        """
        by_temperature = [np.interp(diameter, self.diameters, row) for row in self.water]
        factor = np.interp(np.log(extent), np.log(self.extents), self.factors)
        return round(float(np.interp(temperature, self.temperatures, by_temperature) * factor), 6)


ENVELOPES = {
    "continuous_maximum": Envelope(
        (-30, -20, -10, 0),
        (15, 20, 25, 30, 35, 40),
        (
            (0.2, 0.14, 0.10, 0.07, 0.05, 0.04),
            (0.3, 0.21, 0.15, 0.11, 0.08, 0.06),
            (0.6, 0.425, 0.3, 0.22, 0.15, 0.10),
            (0.8, 0.635, 0.5, 0.375, 0.26, 0.15),
        ),
        (5, 10, 17.4, 30, 50, 100, 200, 310),
        (1.34, 1.16, 1, 0.82, 0.665, 0.46, 0.29, 0.20),
    ),
    "intermittent_maximum": Envelope(
        (-40, -30, -20, -10, 0),  # below -30 °C the rule marks it as a "possible extent"
        (15, 17.5, 20, 22.5, 25, 30, 35, 40, 50),
        (
            (0.25, 0.225, 0.2, 0.175, 0.15, 0.1, 0.075, 0.06, 0.05),
            (1.1, 1.05, 1.0, 0.857, 0.713, 0.5, 0.35, 0.25, 0.1),
            (1.925, 1.813, 1.7, 1.425, 1.15, 0.8, 0.575, 0.4, 0.2),
            (2.5, 2.44, 2.2, 1.78, 1.45, 1.0, 0.713, 0.513, 0.3),
            (2.9, 2.81, 2.5, 2.1, 1.75, 1.3, 1.0, 0.75, 0.4),
        ),
        (0.26, 0.5, 1, 2.6, 5.21),
        (1.35, 1.297, 1.19, 1, 0.85),
    ),
}


def conditions(
    table: dict[str, Any], inputs: Mapping[str, Input], listed: Callable[[Input | str, Any], list[Any]], most: int
) -> dict[str, dict[str, Value]]:
    """Every combination of an `[envelope]`'s lists, with the water content that the rule gives it.

    `listed` checks what was typed for an input. Raises ValueError in a user's words.
    """
    if not set(CLOUD) <= set(inputs) or "lwc_g_m3" in table or "name" not in table:
        raise ValueError(f"needs a name ({', '.join(ENVELOPES)}) and a model with a cloud, whose lwc_g_m3 it sets")
    names = listed(Input("name", options=tuple(ENVELOPES)), table.pop("name"))
    own = {key: table.pop(key, None) for key in (*CLOUD[:2], "extent_nmi")}
    others = {name: listed(name, raw) for name, raw in table.items()}
    is_searched = own["air_temperature_c"] is None and SERIES.name in inputs
    found, series = {}, dict[tuple[Any, ...], int]()
    for name in names:
        envelope, lists = ENVELOPES[name], []
        spans = (envelope.temperatures, envelope.diameters, envelope.extents)
        defaults = (list(EVERY_KELVIN), list(CORNERS[name]), envelope.standard_extent)
        for (key, raw), unit, span, default in zip(own.items(), ("°C", "µm", "nmi"), spans, defaults, strict=True):
            item = Input(key, unit, low=span[0], high=span[-1], beyond=f"That is the range of {name}.")
            lists.append(listed(item, default if raw is None else raw))
        if math.prod(map(len, (*lists, *others.values()))) > most:
            raise ValueError(f"its lists make more than {most:,} conditions, which is the limit")
        for temperature, diameter, extent, *rest in itertools.product(*lists, *others.values()):
            extra = dict(zip(others, rest, strict=True))
            label = [name.split("_")[0], f"{temperature:g} °C", f"{diameter:g} µm"]
            label += [f"{extent:g} nmi"] * (len(lists[2]) > 1)
            label += [f"{v:g}°" if inputs[k].unit == "°" else f"{k} {v:g}" for k, v in extra.items()]
            cloud = (temperature, diameter, envelope.water_content(temperature, diameter, extent))
            is_flown_through = own["extent_nmi"] is not None or name == "intermittent_maximum"
            if is_flown_through and EXTENT.name in inputs:
                extra[EXTENT.name] = extent
            if is_searched:
                extra[SERIES.name] = series.setdefault((name, diameter, extent, *rest), len(series) + 1)
            found[", ".join(label)] = dict(zip(CLOUD, cloud, strict=True)) | extra
    return found
