"""Finds the worst temperature of an envelope that lists none, without solving every kelvin.

Conditions of one series differ only in their temperature. Every fifth is solved first. The gaps between them are then
halved where they may hide a peak: beside a value that is high and higher than its neighbours, and just below the
temperature at which ice starts. There the water freezes slowly and runs far, and the peak can be only a kelvin wide.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.base.compiled import threaded
from models.wing.conditions import FlightCondition

FRAMING_STEP, FIRST_STEP = 10, 5  # in places of a series, which are kelvins in an envelope's
HIGH = 0.5  # share of the highest value in any series, from which a local peak is followed
BELOW_ONSET = 3  # places that are always solved below the warmest one with ice


class Figures(NamedTuple):
    """What the search needs to know of a solved condition."""

    has_ice: bool  # on the unheated surface
    values: Sequence[float]  # the highest of each is sought


def _series(conditions: Sequence[FlightCondition]) -> list[list[FlightCondition]]:
    """Each from warm to cold."""
    by_number = defaultdict(list)
    for condition in sorted(conditions, key=lambda each: -each.cloud.temperature_c):
        if condition.series:
            by_number[condition.series].append(condition)
    return list(by_number.values())


def _every(step: int, conditions: Sequence[FlightCondition]) -> tuple[FlightCondition, ...]:
    """The conditions of no series, and those of each series at this step with its two ends."""
    chosen = {condition for series in _series(conditions) for condition in (*series[::step], series[-1])}
    return tuple(condition for condition in conditions if not condition.series or condition in chosen)


def framing(conditions: Sequence[FlightCondition]) -> tuple[FlightCondition, ...]:
    """The conditions that frame the search, and so are solved for every design.

    They lay out the zones, and are the ones that a mean is taken over."""
    return _every(FRAMING_STEP, conditions)


def solve(
    conditions: Sequence[FlightCondition], figures: Callable[[FlightCondition], Figures], plateau: float = math.inf
) -> dict[FlightCondition, Figures]:
    """The `figures` of each condition that had to be solved, in the order of `conditions`. All cores are used.

    For values with many small peaks, every gap is closed beside one that reaches the share `plateau` of the highest.
    """
    solved: dict[FlightCondition, Figures] = {}
    all_series, wanted = _series(conditions), list(_every(FIRST_STEP, conditions))
    while wanted:
        solved |= zip(wanted, threaded(figures, wanted), strict=True)
        highest = np.max([each.values for each in solved.values()], axis=0)
        wanted = [condition for series in all_series for condition in _next(series, solved, highest, plateau)]
    return {condition: solved[condition] for condition in conditions if condition in solved}


def _next(
    series: Sequence[FlightCondition], solved: Mapping[FlightCondition, Figures], highest: np.ndarray, plateau: float
) -> Iterator[FlightCondition]:
    """The middle of each gap in one series that may hide a peak."""
    places = [place for place, condition in enumerate(series) if condition in solved]
    values = np.array([solved[series[place]].values for place in places])
    padded = np.pad(values, ((1, 1), (0, 0)))
    is_peak = ((values > padded[:-2]) & (values >= padded[2:]) & (values >= HIGH * highest)).any(axis=1)
    is_peak |= ((values > 0) & (values / plateau >= highest)).any(axis=1)
    onset = next((place for place in places if solved[series[place]].has_ice), len(series) + 1)
    for i, (warmer, colder) in enumerate(pairwise(places)):
        is_near_onset = colder >= onset and warmer < onset + BELOW_ONSET
        if colder - warmer > 1 and (is_peak[i] or is_peak[i + 1] or is_near_onset):
            yield series[(warmer + colder) // 2]
