"""Places the heater zones round one cut, so that they cover its water in every condition.

There are seven zones, numbered from the lower edge of the heaters to the upper:

    lower side              parting strip              upper side
    |    0    |  1  | 2 |         3         | 4 |  5  |    6    |

A *place* is a distance in m along the skin of the normal section, from its nose, with the upper side positive.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.airfoil import droplets, flow
from models.airfoil.condition import Setting
from models.airfoil.geometry import Section
from models.airfoil.skin import Zone

# The edges of one side's zones, as shares of the way from the strip to the end of the heaters. The zones are shortest
# near the strip, where most water lands.
SIDE_EDGES = (0, 0.2, 0.5, 1)
ZONES_PER_SIDE = len(SIDE_EDGES) - 1
ZONE_COUNT = 2 * ZONES_PER_SIDE + 1
STRIP = ZONES_PER_SIDE  # the number of the parting strip, which covers the stagnation line in every condition
IS_STRIP = np.arange(ZONE_COUNT) == STRIP  # for each zone

# Beyond the strip, each side is heated for at least the lesser of a length and a share of the chord.
SHORTEST_SIDE_M = 0.02
SHORTEST_SIDE_SHARE = 0.1
FARTHEST_SHARE = 0.9  # of a side's length to the trailing edge: behind that, the boundary layer is not to be trusted
CATCH_SAMPLES = 2000  # places at which the catch is summed, to find where a share of it has landed


class HeaterExtent(NamedTuple):
    """How far the heaters are to reach."""

    strip_m: float  # the parting strip's width, beyond the travel of the stagnation line
    covered_share: float  # the share of each condition's catch that must land on the heaters
    margin_m: float  # how far the heaters go on past that


def zones_for(section: Section, settings: Sequence[Setting], extent: HeaterExtent) -> tuple[Zone, ...]:
    """Return the zones of one cut. `section` is its streamwise shape, and there is a setting for each condition.

    A *setting* has the streamwise inputs of the `airfoil` model, and its `normal` gives those of the normal section.
    """
    normal_section = section.normal(settings[0].sweep_deg)
    chord = settings[0].normal().chord_m

    stagnation_places = []
    water_limits = []
    for setting in settings:
        normal_setting = setting.normal()
        airflow = flow.flow_round(normal_section, normal_setting.angle_of_attack_deg)
        stagnation_places.append(airflow.stagnation * chord)
        if normal_setting.lwc_g_m3:
            limits = _impingement_limits(airflow, normal_setting, extent.covered_share)
            water_limits += [limit * chord for limit in limits]

    strip_start = min(stagnation_places) - extent.strip_m / 2
    strip_end = max(stagnation_places) + extent.strip_m / 2

    # The heaters reach past the water by the margin, but stay clear of the trailing edge.
    to_cover = water_limits + stagnation_places
    lower_end = max(min(to_cover) - extent.margin_m, FARTHEST_SHARE * normal_section.lower * chord)
    upper_end = min(max(to_cover) + extent.margin_m, FARTHEST_SHARE * normal_section.upper * chord)

    # Each side keeps some length, even where the strip alone covers the water.
    shortest_side = min(SHORTEST_SIDE_M, SHORTEST_SIDE_SHARE * chord)
    lower_end = min(lower_end, strip_start - shortest_side)
    upper_end = max(upper_end, strip_end + shortest_side)

    edges = [strip_start + share * (lower_end - strip_start) for share in reversed(SIDE_EDGES)]
    edges += [strip_end + share * (upper_end - strip_end) for share in SIDE_EDGES]
    return tuple(Zone(str(number), edges[number], edges[number + 1]) for number in range(ZONE_COUNT))


def _impingement_limits(airflow: flow.Flow, setting: Setting, share: float) -> Sequence[float]:
    """Return the two places, in chords, between which `share` of the water lands. Half of the rest lands past each."""
    inertia, reynolds = setting.inertia_and_reynolds()  # the inertia parameter and Reynolds number of the median drop

    if share == 1:
        # The farthest drop is one of the largest. It only grazes the skin, so its place is too sensitive to be
        # interpolated from the table of drop sizes, and its own path is solved.
        largest = max(size for size, _ in droplets.SPECTRA[setting.drop_spectrum])  # over the median diameter
        # The inertia parameter goes with the square of a drop's diameter, and the Reynolds number with the diameter.
        return droplets.catch(airflow, inertia * largest**2, reynolds * largest, "single").limits

    catch = droplets.catch(airflow, inertia, reynolds, setting.drop_spectrum, droplets.tabulated_impingement)
    places = np.linspace(*catch.limits, CATCH_SAMPLES)
    cumulative = catch.height_below(places)  # in proportion to the water that lands below each place
    cumulative_at_limits = cumulative[-1] * np.array([1 - share, 1 + share]) / 2
    return list(np.interp(cumulative_at_limits, cumulative, places))
