"""Where one cut's heater zones lie. Places are in m along the surface, with the upper side positive."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.airfoil import droplets, flow
from models.airfoil.condition import Setting
from models.airfoil.geometry import Section
from models.airfoil.skin import Zone

SIDE = (0, 0.2, 0.5, 1)  # where a side's zones end, as shares of its length: short where the water is
STRIP = len(SIDE) - 1  # the zone that covers the stagnation line in every condition
ZONES = 2 * STRIP + 1
IS_STRIP = np.arange(ZONES) == STRIP
SHORTEST_SIDE_M, SHORTEST_SIDE_SHARE = 0.02, 0.1  # the lesser of the two; the share is of the chord
FARTHEST = 0.9  # of a side's length: behind that, the boundary layer is not to be trusted


class Extent(NamedTuple):
    """How far the heaters reach."""

    strip_m: float  # the parting strip's width, beyond the travel of the stagnation line
    covered_share: float  # of each condition's water
    margin_m: float  # past that water


def _covering(stream: flow.Flow, at: Setting, share: float) -> Sequence[float]:
    """In chords: the two places between which `share` of the water lands. Half of the rest lands past each."""
    if share == 1:
        # The farthest drop is one of the largest. It only grazes the skin, so its place is too touchy to interpolate.
        (inertia, reynolds), largest = at.drops(), max(size for size, _ in droplets.SPECTRA[at.drop_spectrum])
        return droplets.catch(stream, inertia * largest**2, reynolds * largest, "single").limits
    landing = droplets.catch(stream, *at.drops(), at.drop_spectrum, droplets.tabulated_impingement)
    places = np.linspace(*landing.limits, 2000)
    below = landing.below(places)
    return list(np.interp(below[-1] * np.array([1 - share, 1 + share]) / 2, below, places))


def zones_for(section: Section, settings: Sequence[Setting], extent: Extent) -> tuple[Zone, ...]:
    """The zones that serve all of these conditions, from the lower edge of the heaters to the upper."""
    normal, chord = section.normal(settings[0].sweep_deg), settings[0].normal().chord_m
    stagnation_lines, landed = [], list[float]()
    for at in (setting.normal() for setting in settings):
        stream = flow.flow_round(normal, at.angle_of_attack_deg)
        stagnation_lines.append(stream.stagnation * chord)
        if at.lwc_g_m3:
            landed += [place * chord for place in _covering(stream, at, extent.covered_share)]
    strip_start = min(stagnation_lines) - extent.strip_m / 2
    strip_end = max(stagnation_lines) + extent.strip_m / 2
    shortest = min(SHORTEST_SIDE_M, SHORTEST_SIDE_SHARE * chord)
    lower = max(min(landed + stagnation_lines) - extent.margin_m, FARTHEST * normal.lower * chord)
    upper = min(max(landed + stagnation_lines) + extent.margin_m, FARTHEST * normal.upper * chord)
    lower, upper = min(lower, strip_start - shortest), max(upper, strip_end + shortest)
    edges = [strip_start + share * (lower - strip_start) for share in SIDE[::-1]]
    edges += [strip_end + share * (upper - strip_end) for share in SIDE]
    return tuple(Zone(str(i), edges[i], edges[i + 1]) for i in range(ZONES))
