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
    for i, (outer, after) in enumerate(in_order[1:], start=1):
        inboard = in_order[:i]
        widest = max(range(i), key=lambda j: inboard[j][1].chord)
        waist_name, waist = min(inboard[widest:], key=lambda pair: pair[1].chord)  # the narrowest since the widest
        has_shrunk = inboard[widest][1].chord > CHANGED * waist.chord
        is_abrupt = after.chord - waist.chord > STEEPEST_GROWTH * (after.position - waist.position)
        if after.chord > CHANGED * waist.chord and (has_shrunk or is_abrupt):
            grows = f"the chord grows from {waist.chord:g} m at [stations.{waist_name}] to {after.chord:g} m here"
            yield outer, f"{grows}, which is not one wing. Give a tail or a fin a study of its own"
            return


_FIELDS = (
    Field("position_m", unit="m", low=0, high=100),
    Field("chord_m", unit="m", low=0.05, high=15),
    Field("airfoil", "text"),
)
STATIONS = Table("stations", "station", _FIELDS, _station, most=MOST_STATIONS, count=_count, clashes=_clashes)
