"""The study's table `[stations]`, which gives the protected part of one wing. The wing is straight between stations."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from models.base.tables import Entry, Field, Table

MOST_STATIONS = 50
LEAST_SPACING_M = 1e-3  # two stations that are closer than this count as being in the same place
CHORD_CHANGE_FACTOR = 1.15  # a chord counts as having shrunk or grown if it changes by more than this factor
STEEPEST_GROWTH = 0.5  # in m of chord for each m of span; a chord that grows faster does so abruptly


class Station(NamedTuple):
    """One section of the wing as the study gives it. Stations sort from the root to the tip."""

    position: float  # m from the centre line
    chord: float  # m, streamwise
    airfoil: str  # a NACA designation, or the name of a table or file of coordinates


def _build_station(_name: str, entry: Entry) -> Station:
    return Station(position=entry["position_m"], chord=entry["chord_m"], airfoil=entry["airfoil"])


def _check_count(entries: Sequence[Any]) -> str:
    """Return a message if there are too few or too many stations, and otherwise an empty text."""
    if 2 <= len(entries) <= MOST_STATIONS:
        return ""
    return f"a wing has 2 to {MOST_STATIONS} stations, each as [stations.a] with position_m, chord_m and airfoil"


def _clashes(stations: Mapping[str, Station]) -> Iterator[tuple[str, str]]:
    """Yield the name of the first station that does not fit the others, if any, with a message that says why."""
    names = sorted(stations, key=lambda name: stations[name].position)
    for inner, outer in pairwise(names):
        if stations[outer].position - stations[inner].position < LEAST_SPACING_M:
            yield outer, f"has the position_m of [stations.{inner}]"
            return

    for number in range(1, len(names)):
        message = _check_one_wing(stations, inboard=names[:number], station=stations[names[number]])
        if message:
            yield names[number], message
            return


def _check_one_wing(stations: Mapping[str, Station], inboard: Sequence[str], station: Station) -> str:
    """Return a message if a station cannot belong to the same wing as those that are named in `inboard`.

    A wing's chord does not shrink and then grow again, nor does it grow abruptly. It seems to do so when a tail's
    stations are listed among the wing's.
    """
    chords = [stations[name].chord for name in inboard]
    widest_chord = max(chords)
    since_widest = inboard[chords.index(widest_chord) :]
    narrowest_name = min(since_widest, key=lambda name: stations[name].chord)
    narrowest = stations[narrowest_name]

    has_shrunk = widest_chord > CHORD_CHANGE_FACTOR * narrowest.chord
    grows = station.chord > CHORD_CHANGE_FACTOR * narrowest.chord
    is_abrupt = station.chord - narrowest.chord > STEEPEST_GROWTH * (station.position - narrowest.position)
    if grows and (has_shrunk or is_abrupt):
        return (
            f"the chord grows from {narrowest.chord:g} m at [stations.{narrowest_name}] to {station.chord:g} m here, "
            "which is not one wing. Give a tail or a fin a study of its own"
        )
    return ""


_FIELDS = (
    Field("position_m", unit="m", low=0, high=100),
    Field("chord_m", unit="m", low=0.05, high=15),
    Field("airfoil", "text"),
)
STATIONS = Table(
    "stations",
    entry="station",
    fields=_FIELDS,
    build=_build_station,
    most=MOST_STATIONS,
    check_all=_check_count,
    clashes=_clashes,
)
