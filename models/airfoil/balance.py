"""The terms of the heat and water balance of a section: what is given, and what is solved for.

In the steady state, each cell of the surface keeps its water and its energy (Silva et al.):

    inflow + catch = evaporated + splashed + frozen + outflow
    heat conducted to the surface + heat of fusion + kinetic energy of the drops
        = convection + heat of evaporation + warming of the inflow and of the drops

`condition.py` fills in what is given, and `newton.py` solves for the rest. Both keep their values in tables with a
row for each quantity and a column for each cell, which compiled code reads quickly. This module names those rows:
`cells[WIDTH, i]` is the width of cell i, and `solution[SKIN]` is the skin's temperature in every cell.

Temperatures are in °C. Flows of heat and water are per metre of leading edge.
"""

from typing import NamedTuple

# The two sides of the section, as they lie from the stagnation point.
UPPER = 0
LOWER = 1

# The boundary layer is computed in two states. Each side blends them by the water that reaches its trip point.
DRY = 0  # transition is natural, as on a dry skin
WET = 1  # water or ice trips the layer

# The rows of `cells`, the table of what is given.
WIDTH = 0  # m along the surface
CATCH = 1  # kg/(s·m) of drops that land on the cell
PRESSURE = 2  # Pa, at the edge of the boundary layer
DROP_COVER = 3  # share of the cell on which landing drops keep the film of water whole
UNBROKEN_FLOW = 4  # kg/(s·m) of running water above which the film stays whole without any drops
TRIP_WEIGHT = 5  # weight of the cell's outflow in the flow at the trip point; PAST_TRIP for a cell behind that point
# Each of the next three has a row for each state of the boundary layer, such as `TRANSFER + WET`.
TRANSFER = 6  # W/(m²·K), the heat transfer coefficient of an isothermal wall
TURBULENT_SHARE = 8  # the intermittency: the share of the time for which the layer is turbulent
RECOVERY = 10  # °C, the recovery temperature, which a dry and unheated skin takes
CELL_ROWS = 12

PAST_TRIP = -1

# The rows of a `solution`.
SKIN = 0  # °C, at the outer surface
HEATER_SHEET = 1  # °C, in the middle of the heater's layer
OUTFLOW = 2  # kg/(s·m) of water that run on to the next cell
EVAPORATED = 3  # kg/(s·m)
FROZEN = 4  # kg/(s·m)
CONVECTED = 5  # W/m that the air takes by convection
WETNESS = 6  # share of the cell that lies under liquid water
INTERMITTENCY = 7  # share of the time for which the blended boundary layer is turbulent
INNER_LOSS = 8  # W/m that leave through the back of the skin
TRIP_SHARE = 9  # how fully the cell's side is tripped, from 0 (DRY) to 1 (WET)
SPLASHED = 10  # kg/(s·m)
SOLUTION_ROWS = 11


class BalanceConstants(NamedTuple):
    """What is given for the whole section, and so has no column in `cells`."""

    air_c: float  # the static temperature of the air and of its drops
    impact_heat: float  # J/kg, the kinetic energy of the drops
    humidity: float  # mass fraction of vapour in the air, which is saturated
    rivulet_wetness: float  # area of water per area of skin, where the film has broken into rivulets
    half_trip_flow: float  # kg/(s·m): a side's trip share is flow / (flow + this), for the flow at its trip point
    half_wet_flow: float  # kg/(s·m) of running water that wet half of a hot skin
    splash_share: float  # share of the landing water that splashes off a hot, wet skin
    stagnation_cell: int  # the cell that holds the stagnation point
    upper_share: float  # share of that cell's outflow that runs to the upper side
