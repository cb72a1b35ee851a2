"""A lifting surface: its protected part, cut into sections, and the angle at which each of them flies."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from models.airfoil.flow import flow_round
from models.airfoil.geometry import Section
from models.base.declaration import Array
from models.wing.conditions import FlightCondition
from models.wing.stations import Station


class Cut(NamedTuple):
    """One streamwise section, in m."""

    position: float  # from the centre line
    chord: float
    section: Section
    span: float  # of both wings, that it stands for


@dataclass(frozen=True)
class Surface:
    """A planform with its sweep and loading. `sections` has the shape of each station."""

    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    sweep_deg: float
    cut_count: int
    span_m: float  # from tip to tip
    area_m2: float

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        """Evenly spaced, both ends included, with the trapezoid rule's weights. A single cut lies in the middle."""
        places = np.array([station.position for station in self.stations])
        if self.cut_count == 1:
            return (self._cut(float(places[[0, -1]].mean()), 2 * float(np.ptp(places))),)
        weights = np.full(self.cut_count, 2.0)
        weights[[0, -1]] = 1
        positions = np.linspace(places[0], places[-1], self.cut_count)
        spans = 2 * np.ptp(places) * weights / weights.sum()
        return tuple(map(self._cut, positions.tolist(), spans.tolist()))

    def _cut(self, position: float, span: float) -> Cut:
        places = [station.position for station in self.stations]
        outer = min(int(np.searchsorted(places, position, "right")), len(places) - 1)
        inboard, outboard = self.stations[outer - 1], self.stations[outer]
        share = round((position - inboard.position) / (outboard.position - inboard.position), 9)
        chord = inboard.chord + share * (outboard.chord - inboard.chord)
        return Cut(position, chord, _blend(self.sections[outer - 1], self.sections[outer], share), span)

    @property
    def cosine(self) -> float:
        """Of the sweep."""
        return math.cos(math.radians(self.sweep_deg))

    @cached_property
    def lengths(self) -> Array:
        """In m: the leading edge, of both wings, that each cut stands for."""
        return np.array([cut.span / self.cosine for cut in self.cuts])

    @cached_property
    def distances(self) -> Array:
        """In m: from the centre line to each cut, along the leading edge."""
        return np.array([cut.position / self.cosine for cut in self.cuts])

    def lift_coefficient(self, cut: Cut, condition: FlightCondition) -> float:
        """By Schrenk's mean of the planform's loading and an ellipse's."""
        from_root = 2 * cut.position / self.span_m
        elliptic_chord = 4 * self.area_m2 / (math.pi * self.span_m) * math.sqrt(max(1 - from_root**2, 0))
        whole_wing = condition.lift_n / (condition.dynamic_pressure * self.area_m2)
        return whole_wing * (1 + elliptic_chord / cut.chord) / 2

    def angle_deg(self, cut: Cut, condition: FlightCondition) -> float:
        """The cut's streamwise angle of attack. It is rounded, so that conditions of one lift share their flow."""
        if condition.angle_deg is not None:
            return condition.angle_deg
        return round(angle_for(cut.section, self.sweep_deg, self.lift_coefficient(cut, condition)), 3)


@lru_cache(maxsize=256)
def _blend(inner: Section, outer: Section, share: float) -> Section:
    if inner is outer or share in (0, 1):
        return outer if share else inner
    ends = [section.at(section.panel_ends[::-1]) for section in (inner, outer)]
    return Section(ends[0] + share * (ends[1] - ends[0]))


def angle_for(section: Section, sweep_deg: float, coefficient: float) -> float:
    """The streamwise angle in degrees at which the section across the leading edge carries this streamwise lift.

    In potential flow, lift is `level` × cos α + `slope` × sin α, so two angles give all the others.
    """
    cosine, normal, tried_deg = math.cos(math.radians(sweep_deg)), section.normal(sweep_deg), 10.0
    level, tried = flow_round(normal, 0.0).lift, math.radians(tried_deg)
    slope = (flow_round(normal, tried_deg).lift - level * math.cos(tried)) / math.sin(tried)
    across = math.asin(min(coefficient / cosine**2 / math.hypot(level, slope), 1)) - math.atan2(level, slope)
    return math.degrees(math.atan(math.tan(across) * cosine))
