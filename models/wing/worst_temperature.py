"""Finds the worst temperature of an envelope for which a study lists no temperatures, without solving every kelvin.

Such an envelope has a *series* of conditions for each drop size, which differ only in their temperature and lie one
kelvin apart. A *position* is a condition's index in its series, from warm to cold.

Every fifth position is solved first. The gaps between solved positions are then halved wherever they may hide a peak:

- beside a value that is high, and higher than its neighbours;
- just below the *onset*, which is the warmest temperature at which ice forms. There the water freezes slowly and runs
  far, and the peak of the ice behind the heaters can be only a kelvin wide.

A condition that belongs to no series is always solved.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.base.compiled import threaded
from models.base.declaration import Array
from models.wing.conditions import FlightCondition

FIRST_STRIDE = 5  # positions between the conditions that are solved first
REFERENCE_STRIDE = 10  # positions between the reference conditions; a multiple of the above, so that they are solved
PEAK_SHARE = 0.5  # a local peak is followed if it reaches this share of the highest value in any condition
POSITIONS_FROM_ONSET = 3  # this many positions on the cold side of the onset are always solved


class ConditionSeverity(NamedTuple):
    """What the search needs to know of a condition that has been solved."""

    has_ice: bool  # whether ice forms in it, which tells where the onset is
    values: Sequence[float]  # quantities such as power and ice, of each of which the search seeks the highest


def reference_conditions(conditions: Sequence[FlightCondition]) -> tuple[FlightCondition, ...]:
    """Return the conditions that are solved for every design: every tenth of each series, and all of no series.

    Since they do not depend on the design, they lay out the zones, and the mean power is taken over them.
    """
    return _thinned(conditions, REFERENCE_STRIDE)


def search(
    conditions: Sequence[FlightCondition],
    solve: Callable[[FlightCondition], ConditionSeverity],
    plateau_share: float = math.inf,
) -> dict[FlightCondition, ConditionSeverity]:
    """Solve those conditions that may be the worst, and return their severities in the order of `conditions`.

    Parameters
    ----------
    conditions
        All the conditions of a design.
    solve
        Solves one condition. It is called from several threads, so that all cores are used.
    plateau_share
        For values with many small peaks: every gap is closed beside a value that reaches this share of the highest,
        whether it is a peak or not. By default no value does.
    """
    all_series = _split_into_series(conditions)
    solved: dict[FlightCondition, ConditionSeverity] = {}
    pending = list(_thinned(conditions, FIRST_STRIDE))
    while pending:
        solved.update(zip(pending, threaded(solve, pending), strict=True))
        highest = np.max([severity.values for severity in solved.values()], axis=0)
        pending = []
        for series in all_series:
            pending += _middles_of_suspect_gaps(series, solved, highest, plateau_share)
    return {condition: solved[condition] for condition in conditions if condition in solved}


def _split_into_series(conditions: Sequence[FlightCondition]) -> list[list[FlightCondition]]:
    """Return each series from warm to cold. Conditions of no series are left out."""
    by_number = defaultdict(list)
    for condition in sorted(conditions, key=lambda condition: -condition.cloud.temperature_c):
        if condition.series:
            by_number[condition.series].append(condition)
    return list(by_number.values())


def _thinned(conditions: Sequence[FlightCondition], stride: int) -> tuple[FlightCondition, ...]:
    """Return the conditions of no series, and those of each series at this stride, with both of its ends."""
    kept: set[FlightCondition] = set()
    for series in _split_into_series(conditions):
        kept.update(series[::stride])
        kept.add(series[-1])
    return tuple(condition for condition in conditions if not condition.series or condition in kept)


def _middles_of_suspect_gaps(
    series: Sequence[FlightCondition],
    solved: Mapping[FlightCondition, ConditionSeverity],
    highest: Array,
    plateau_share: float,
) -> Iterator[FlightCondition]:
    """Yield the condition in the middle of each gap of one series that may hide a peak.

    `highest` has the highest of each of the severities' values so far, in any condition.
    """
    positions = [position for position, condition in enumerate(series) if condition in solved]
    values = np.array([solved[series[position]].values for position in positions])
    is_peak = dict(zip(positions, _is_peak(values, highest, plateau_share), strict=True))
    iced_positions = [position for position in positions if solved[series[position]].has_ice]
    onset = min(iced_positions, default=math.inf)

    for warmer, colder in pairwise(positions):
        is_gap = colder - warmer > 1
        is_near_onset = colder >= onset and warmer < onset + POSITIONS_FROM_ONSET
        if is_gap and (is_peak[warmer] or is_peak[colder] or is_near_onset):
            yield series[(warmer + colder) // 2]


def _is_peak(values: Array, highest: Array, plateau_share: float) -> Array:
    """Return, for each solved position of a series, whether any of its values is a high peak or on a plateau.

    `values` is shaped (solved positions, quantities).
    """
    padded = np.pad(values, ((1, 1), (0, 0)))  # each end of the series has a neighbour of 0
    warmer_neighbours = padded[:-2]
    colder_neighbours = padded[2:]
    is_local_peak = (values > warmer_neighbours) & (values >= colder_neighbours)
    is_high = values >= PEAK_SHARE * highest
    is_on_plateau = (values > 0) & (values / plateau_share >= highest)
    return np.asarray(((is_local_peak & is_high) | is_on_plateau).any(axis=1))
