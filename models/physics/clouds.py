"""The icing clouds of 14 CFR 25 Appendix C, and the time that an aircraft spends in one.

The rule defines two envelopes: *continuous maximum* icing in long layer clouds, and *intermittent maximum* icing in
short, wet cumulus clouds. Each gives the liquid water content from the temperature and the drop size, for a cloud of a
standard horizontal *extent*. A longer cloud holds less water on average, which the rule's extent factor describes.

A study's `[envelope]` table names one or both envelopes, and may list temperatures, drop sizes and extents.
`envelope_conditions` turns it into the conditions that a design must work in.

The rule has only graphs. The values here are those of NACA TN 1855's Table I where it has one, and otherwise a
digitisation by the icinganalysis project, interpolated at 17.5 and 22.5 µm below -10 °C.
"""

import itertools
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Input, Model, Value
from models.physics import atmosphere

NAUTICAL_MILE_M = 1852.0
FOOT_M = 0.3048
HOLD_MIN = 45  # the length of a hold in icing (FAA AC 20-73A)
HIGHEST_CONTINUOUS_FT = 22_000  # the top of the continuous maximum envelope
CEILING_TOLERANCE_PA = 1  # so that a flight at exactly that altitude is not above it through rounding
EXPOSURE_TOLERANCE = 1.15  # a given exposure matches the time to fly through its cloud if it is within this factor

# The inputs that a model needs before a study can give it an `[envelope]`.
CLOUD_INPUTS = ("air_temperature_c", "mvd_um", "lwc_g_m3")

# What an `[envelope]` stands for where it lists no drop sizes or no temperatures.
DEFAULT_DIAMETERS_UM = {"continuous_maximum": (15, 25, 40), "intermittent_maximum": (15, 20, 30, 50)}
# The ice from water that runs back off the heaters peaks within a kelvin or two of one air temperature, which depends
# on the speed. So the list has every kelvin. Conditions that differ only in temperature form a *series*, and a model
# that has the input `SERIES` solves only those of a series that can be the worst.
DEFAULT_TEMPERATURES_C = tuple(range(0, -31, -1))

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


def exposure_s(inputs: Mapping[str, Any]) -> Any:
    """Return the time in the cloud, in s.

    It is `exposure_min` if that is above 0. Otherwise it is the time to fly through `extent_nmi` or, if that is 0 too,
    the length of a hold.

    >>> round(float(exposure_s({"exposure_min": 0, "extent_nmi": 310, "airspeed_m_s": 80})) / 60, 1)
    119.6
    """
    crossing_s = inputs["extent_nmi"] * NAUTICAL_MILE_M / inputs["airspeed_m_s"]
    default_s = np.where(inputs["extent_nmi"] > 0, crossing_s, HOLD_MIN * 60)
    return np.where(inputs["exposure_min"] > 0, inputs["exposure_min"] * 60, default_s)


def exposure_not_extent(inputs: Mapping[str, Any]) -> Any:
    """Return true for each design whose given exposure is not the time to fly through its cloud's extent."""
    ratio = exposure_s(inputs) / exposure_s({**inputs, "exposure_min": 0})
    return (inputs["extent_nmi"] > 0) & (np.maximum(ratio, 1 / ratio) > EXPOSURE_TOLERANCE)


def with_exposure_from_extent(model: Model, named: Collection[str]) -> Model:
    """Return the model with an exposure that follows from each cloud's extent by default, if a study calls for that.

    `named` has the names of the inputs that the study sets. If it has the extent but not the exposure, the exposure's
    default becomes 0, which `exposure_s` reads as the time to fly through the cloud.
    """
    if EXTENT.name not in named or EXPOSURE.name in named:
        return model
    inputs = [replace(item, default=0) if item.name == EXPOSURE.name else item for item in model.inputs]
    return replace(model, inputs=inputs)


def is_above_envelope_ceiling(label: str, pressure_pa: float) -> bool:
    """Return whether a condition of an `[envelope]`, known by its label, lies higher than its envelope reaches.

    Only the continuous cloud's ceiling is known well enough to be checked.
    """
    if not label.startswith("continuous,"):
        return False
    ceiling_pa = atmosphere.pressure(HIGHEST_CONTINUOUS_FT * FOOT_M)
    return bool(pressure_pa < ceiling_pa - CEILING_TOLERANCE_PA)


class Cloud(NamedTuple):
    """The state of one icing cloud."""

    temperature_c: float  # static
    lwc_g_m3: float  # liquid water content
    mvd_um: float  # median volume diameter of the drops
    spectrum: str  # the name of the distribution of drop sizes round that median


class Envelope(NamedTuple):
    """One envelope of the rule, as tables. Temperatures, diameters and extents are in rising order."""

    temperatures_c: tuple[float, ...]
    diameters_um: tuple[float, ...]
    lwc_g_m3: tuple[tuple[float, ...], ...]  # at the standard extent, shaped (temperatures, diameters)
    extents_nmi: tuple[float, ...]
    extent_factors: tuple[float, ...]  # for each extent: its water content over that at the standard extent

    @property
    def standard_extent(self) -> float:
        """The extent in nautical miles for which the table of water contents holds."""
        return self.extents_nmi[self.extent_factors.index(1)]

    def water_content(self, temperature: float, diameter: float, extent: float) -> float:
        """Return the liquid water content in g/m³, for values in °C, µm and nautical miles within the tables' range.

        >>> ENVELOPES["continuous_maximum"].water_content(-10, 25, 17.4)
        0.3
        """
        by_temperature = [np.interp(diameter, self.diameters_um, row) for row in self.lwc_g_m3]
        at_standard_extent = np.interp(temperature, self.temperatures_c, by_temperature)
        factor = np.interp(np.log(extent), np.log(self.extents_nmi), self.extent_factors)
        return round(float(at_standard_extent * factor), 6)


ENVELOPES = {
    "continuous_maximum": Envelope(
        temperatures_c=(-30, -20, -10, 0),
        diameters_um=(15, 20, 25, 30, 35, 40),
        lwc_g_m3=(
            (0.2, 0.14, 0.10, 0.07, 0.05, 0.04),
            (0.3, 0.21, 0.15, 0.11, 0.08, 0.06),
            (0.6, 0.425, 0.3, 0.22, 0.15, 0.10),
            (0.8, 0.635, 0.5, 0.375, 0.26, 0.15),
        ),
        extents_nmi=(5, 10, 17.4, 30, 50, 100, 200, 310),
        extent_factors=(1.34, 1.16, 1, 0.82, 0.665, 0.46, 0.29, 0.20),
    ),
    "intermittent_maximum": Envelope(
        temperatures_c=(-40, -30, -20, -10, 0),  # below -30 °C the rule marks it as a "possible extent"
        diameters_um=(15, 17.5, 20, 22.5, 25, 30, 35, 40, 50),
        lwc_g_m3=(
            (0.25, 0.225, 0.2, 0.175, 0.15, 0.1, 0.075, 0.06, 0.05),
            (1.1, 1.05, 1.0, 0.857, 0.713, 0.5, 0.35, 0.25, 0.1),
            (1.925, 1.813, 1.7, 1.425, 1.15, 0.8, 0.575, 0.4, 0.2),
            (2.5, 2.44, 2.2, 1.78, 1.45, 1.0, 0.713, 0.513, 0.3),
            (2.9, 2.81, 2.5, 2.1, 1.75, 1.3, 1.0, 0.75, 0.4),
        ),
        extents_nmi=(0.26, 0.5, 1, 2.6, 5.21),
        extent_factors=(1.35, 1.297, 1.19, 1, 0.85),
    ),
}

# Checks what a user typed for an input, which is given by its declaration or its name, and returns it as a list.
ListReader = Callable[[Input | str, Any], list[Any]]


class _CloudLists(NamedTuple):
    """The checked lists of an `[envelope]` that together set the water content."""

    temperatures_c: list[float]
    diameters_um: list[float]
    extents_nmi: list[float]


def envelope_conditions(
    table: dict[str, Any], inputs: Mapping[str, Input], listed: ListReader, most: int
) -> dict[str, dict[str, Value]]:
    """Expand an `[envelope]` into a condition for each combination of its lists, with the rule's water content.

    Parameters
    ----------
    table
        The `[envelope]` as it was typed. Its name and the lists of its clouds are removed from it.
    inputs
        The declarations of the model's inputs, by name.
    listed
        Checks what was typed for one input, and returns it as a list.
    most
        The most conditions that one envelope may make.

    Returns
    -------
    The inputs that each condition sets, by the condition's label, such as "continuous, -10 °C, 20 µm".

    Raises
    ------
    ValueError
        With a message for the user, if the table is wrong.
    """
    if not set(CLOUD_INPUTS) <= set(inputs) or "lwc_g_m3" in table or "name" not in table:
        raise ValueError(f"needs a name ({', '.join(ENVELOPES)}) and a model with a cloud, whose lwc_g_m3 it sets")

    names = listed(Input("name", options=tuple(ENVELOPES)), table.pop("name"))
    typed = {key: table.pop(key, None) for key in ("air_temperature_c", "mvd_um", "extent_nmi")}
    other_lists = {key: listed(key, raw) for key, raw in table.items()}
    model_finds_worst_temperature = typed["air_temperature_c"] is None and SERIES.name in inputs

    by_label = {}
    series_numbers: dict[tuple[Any, ...], int] = {}  # by all that the conditions of one series have in common
    for name in names:
        cloud_lists = _read_cloud_lists(name, typed, listed)
        all_lists = [*cloud_lists, *other_lists.values()]
        if math.prod(map(len, all_lists)) > most:
            raise ValueError(f"its lists make more than {most:,} conditions, which is the limit")

        # With no extent listed, the aircraft holds in a continuous cloud. It always flies through an intermittent one.
        is_flown_through = typed["extent_nmi"] is not None or name == "intermittent_maximum"

        for combination in itertools.product(*all_lists):
            temperature, diameter, extent = combination[:3]
            other_values = dict(zip(other_lists, combination[3:], strict=True))

            condition = {
                "air_temperature_c": temperature,
                "mvd_um": diameter,
                "lwc_g_m3": ENVELOPES[name].water_content(temperature, diameter, extent),
                **other_values,
            }
            if is_flown_through and EXTENT.name in inputs:
                condition[EXTENT.name] = extent
            if model_finds_worst_temperature:
                series = (name, diameter, extent, *other_values.values())
                condition[SERIES.name] = series_numbers.setdefault(series, len(series_numbers) + 1)

            label = [name.removesuffix("_maximum"), f"{temperature:g} °C", f"{diameter:g} µm"]
            if len(cloud_lists.extents_nmi) > 1:
                label.append(f"{extent:g} nmi")
            for key, value in other_values.items():
                label.append(f"{value:g}°" if inputs[key].unit == "°" else f"{key} {value:g}")
            by_label[", ".join(label)] = condition
    return by_label


def _read_cloud_lists(name: str, typed: Mapping[str, Any], listed: ListReader) -> _CloudLists:
    """Check the `typed` lists against the range of the envelope `name`. A list that is None gets its default."""
    envelope = ENVELOPES[name]

    def read(key: str, unit: str, tabulated: tuple[float, ...], default: Any) -> list[float]:
        item = Input(key, unit, low=tabulated[0], high=tabulated[-1], beyond=f"That is the range of {name}.")
        return listed(item, default if typed[key] is None else typed[key])

    return _CloudLists(
        temperatures_c=read("air_temperature_c", "°C", envelope.temperatures_c, list(DEFAULT_TEMPERATURES_C)),
        diameters_um=read("mvd_um", "µm", envelope.diameters_um, list(DEFAULT_DIAMETERS_UM[name])),
        extents_nmi=read("extent_nmi", "nmi", envelope.extents_nmi, envelope.standard_extent),
    )
