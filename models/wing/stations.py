"""The table `[stations]`, which gives the protected part of one wing."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from models.base.tables import Entry, Field, Table

MOST_STATIONS = 50
CHANGED = 1.15  # the factor from which a chord counts as having shrunk or grown
STEEPEST_GROWTH = 0.5  # m of chord for each m of span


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
            return
    yield from _second_surface(stations)


def _second_surface(stations: Mapping[str, Station]) -> Iterator[tuple[str, str]]:
    """A wing's chord does not shrink and then grow again, nor does it grow abruptly. With a tail's stations it does."""
    in_order = sorted(stations.items(), key=lambda pair: pair[1].position)
    for i, ((inner, before), (outer, after)) in enumerate(pairwise(in_order)):
        has_shrunk = max(station.chord for _, station in in_order[: i + 1]) > CHANGED * before.chord
        is_abrupt = after.chord - before.chord > STEEPEST_GROWTH * (after.position - before.position)
        if after.chord > CHANGED * before.chord and (has_shrunk or is_abrupt):
            grows = f"the chord grows from {before.chord:g} m at [stations.{inner}] to {after.chord:g} m here"
            yield outer, f"{grows}, which is not one wing. Give a tail or a fin a study of its own"
            return


_FIELDS = (
    Field("position_m", unit="m", low=0, high=100),
    Field("chord_m", unit="m", low=0.05, high=15),
    Field("airfoil", "text"),
)
STATIONS = Table("stations", "station", _FIELDS, _station, most=MOST_STATIONS, count=_count, clashes=_clashes)
