"""Divides a wing's protected part into cuts, and finds the angle of attack at which each of them flies.

The lift is spread along the span by Schrenk's approximation. Sweep enters by simple sweep theory: only the flow across
the leading edge shapes the pressure, so each cut is solved as its *normal section*, at right angles to that edge.
"""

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

ANGLE_DECIMALS = 3  # angles in degrees are rounded, so that conditions of the same lift share one cached flow
SHARE_DECIMALS = 9  # a cut's place between two stations is rounded, so that a cut on a station takes its shape exactly
SECOND_ANGLE_DEG = 10.0  # with 0°, it fixes a section's lift at all angles


class Cut(NamedTuple):
    """One streamwise section that is solved."""

    position: float  # m from the centre line
    chord: float  # m
    section: Section  # its shape
    span: float  # m of span that it stands for, on both wings together


@dataclass(frozen=True)
class Surface:
    """A lifting surface: the planform of its protected part, and what is needed to find its loading."""

    stations: tuple[Station, ...]  # from the root to the tip
    sections: tuple[Section, ...]  # the shape of each station
    sweep_deg: float  # of the leading edge
    cut_count: int
    span_m: float  # of the whole wing, from tip to tip
    area_m2: float  # the whole wing's reference area

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        """The cuts, evenly spaced from the first station to the last. A single cut lies in the middle.

        Their spans are the weights of the trapezoid rule.
        """
        innermost = self.stations[0].position
        outermost = self.stations[-1].position
        protected_span = 2 * float(outermost - innermost)  # of both wings
        if self.cut_count == 1:
            return (self._cut_at((innermost + outermost) / 2, protected_span),)

        weights = np.full(self.cut_count, 2.0)
        weights[[0, -1]] = 1
        positions = np.linspace(innermost, outermost, self.cut_count)
        spans = protected_span * weights / weights.sum()
        return tuple(map(self._cut_at, positions.tolist(), spans.tolist()))

    def _cut_at(self, position: float, span: float) -> Cut:
        """Return the cut at `position`, with a chord and a shape that are interpolated between its two stations."""
        station_positions = [station.position for station in self.stations]
        outer = min(int(np.searchsorted(station_positions, position, "right")), len(self.stations) - 1)
        inboard = self.stations[outer - 1]
        outboard = self.stations[outer]
        share = round((position - inboard.position) / (outboard.position - inboard.position), SHARE_DECIMALS)
        return Cut(
            position=position,
            chord=inboard.chord + share * (outboard.chord - inboard.chord),
            section=_blend(self.sections[outer - 1], self.sections[outer], share),
            span=span,
        )

    @property
    def cos_sweep(self) -> float:
        """The cosine of the leading edge's sweep."""
        return math.cos(math.radians(self.sweep_deg))

    @cached_property
    def edge_lengths_m(self) -> Array:
        """The length of leading edge that each cut stands for, on both wings together."""
        return np.array([cut.span / self.cos_sweep for cut in self.cuts])

    @cached_property
    def edge_distances_m(self) -> Array:
        """The distance from the centre line to each cut, along the leading edge."""
        return np.array([cut.position / self.cos_sweep for cut in self.cuts])

    def lift_coefficient(self, cut: Cut, condition: FlightCondition) -> float:
        """Return a cut's streamwise lift coefficient.

        By Schrenk's approximation, the lift per span is the mean of two loadings: one in proportion to the chord, and
        that of an elliptic wing with the same span and area.
        """
        share_of_semispan = 2 * cut.position / self.span_m
        elliptic_root_chord = 4 * self.area_m2 / (math.pi * self.span_m)
        elliptic_chord = elliptic_root_chord * math.sqrt(max(1 - share_of_semispan**2, 0))
        wing_coefficient = condition.lift_n / (condition.dynamic_pressure_pa * self.area_m2)
        return wing_coefficient * (1 + elliptic_chord / cut.chord) / 2

    def angle_deg(self, cut: Cut, condition: FlightCondition) -> float:
        """Return a cut's streamwise angle of attack: the condition's own if it has one, or else that for its lift."""
        if condition.angle_deg is not None:
            return condition.angle_deg
        angle = angle_for_lift(cut.section, self.sweep_deg, self.lift_coefficient(cut, condition))
        return round(angle, ANGLE_DECIMALS)


@lru_cache(maxsize=256)
def _blend(inner: Section, outer: Section, share: float) -> Section:
    """Return the shape that lies `share` of the way from the inner section to the outer."""
    if share == 0:
        return inner
    if share == 1 or inner is outer:
        return outer
    # Every section has as many panels, so their ends pair up. Reversed, they run from the upper trailing edge round.
    inner_points = inner.at(inner.panel_ends[::-1])
    outer_points = outer.at(outer.panel_ends[::-1])
    return Section(inner_points + share * (outer_points - inner_points))


def angle_for_lift(section: Section, sweep_deg: float, coefficient: float) -> float:
    """Return the streamwise angle of attack, in degrees, at which a swept section has this streamwise lift coefficient.

    At the sweep Λ, the normal section must have the coefficient c / cos²Λ. In potential flow, its coefficient at the
    angle α is A·cos α + B·sin α, so the flows at two angles give A and B. The streamwise angle's tangent is then
    tan α·cos Λ. A lift that no angle gives gets the angle of the highest lift, which is far past any stall.
    """
    cos_sweep = math.cos(math.radians(sweep_deg))
    normal_section = section.normal(sweep_deg)

    second_angle = math.radians(SECOND_ANGLE_DEG)
    second_lift = flow_round(normal_section, SECOND_ANGLE_DEG).lift
    a = flow_round(normal_section, 0.0).lift
    b = (second_lift - a * math.cos(second_angle)) / math.sin(second_angle)

    # A·cos α + B·sin α is one sine wave: √(A² + B²)·sin(α + atan2(A, B)).
    share_of_highest_lift = min(coefficient / cos_sweep**2 / math.hypot(a, b), 1)
    normal_angle = math.asin(share_of_highest_lift) - math.atan2(a, b)
    return math.degrees(math.atan(math.tan(normal_angle) * cos_sweep))
