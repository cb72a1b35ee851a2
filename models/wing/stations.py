"""The table `[stations]`, which gives the protected part of one wing."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from models.base.tables import Entry, Field, Table

MOST_STATIONS = 50


class Station(NamedTuple):
    position: float  # m from the centre line
    chord: float
    airfoil: str


def _station(_: str, entry: Entry) -> Station:
    return Station(entry["position_m"], entry["chord_m"], entry["airfoil"])


def _count(entries: Sequence[Any]) -> str:
    wanted = f"a wing has 2 to {MOST_STATIONS} stations, each as [stations.a] with position_m, chord_m and airfoil"
    return "" if 2 <= len(entries) <= MOST_STATIONS else wanted


def _clashes(stations: Mapping[str, Station]) -> Iterator[tuple[str, str]]:
    for (inner, before), (outer, after) in pairwise(sorted(stations.items(), key=lambda pair: pair[1].position)):
        if after.position - before.position < 1e-3:
            yield outer, f"has the position_m of [stations.{inner}]"


_FIELDS = (
    Field("position_m", unit="m", low=0, high=100),
    Field("chord_m", unit="m", low=0.05, high=15),
    Field("airfoil", "text"),
)
STATIONS = Table("stations", "station", _FIELDS, _station, most=MOST_STATIONS, count=_count, clashes=_clashes)
