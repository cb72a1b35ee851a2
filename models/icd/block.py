"""The data of the transient surrogate's compiled kernel: what it is given, what it works on, and what it returns.

The kernel solves designs in *blocks* of 32. A design's place in its block is its *lane*. Every inner loop runs across
the lanes, so that the processor's vector unit takes several designs at once.

Inside a block, a temperature is a rise in K above the start, and the circuit is dimensionless:

- voltage is over the charging voltage V, and current is over V·√(C/L). The sum of their squares is then the share of
  the stored energy that is still in the circuit;
- resistance is over √(L/C), which makes it twice the damping ratio;
- time is over √(LC).
"""

from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array

LANES = 32

# The nodes, in order: the adhesive from its depths up, the foil from face to face, and the wetted side outward.
HALF_SPACE_NODES = 6  # on each side of the foil
FOIL_CELLS = 10  # with a node at each end of each
BONDED_FACE = HALF_SPACE_NODES  # the node between adhesive and foil
WETTED_FACE = BONDED_FACE + FOIL_CELLS  # the node between foil and ice
NODES = WETTED_FACE + 1 + HALF_SPACE_NODES

STEPS_PER_TIME_SCALE = 24  # time steps of the conduction in one `MarchProblem.time_scale`


class MarchProblem(NamedTuple):
    """The pulses that the kernel is to solve. It begins with the fields of `parts.Hardware`, which has their units."""

    foil_thickness: Array
    foil_conductivity: Array
    foil_heat_capacity: Array
    adhesive_conductivity: Array
    adhesive_heat_capacity: Array
    capacitance: Array
    inductance: Array
    external_resistance: Array
    foil_resistance: Array
    resistance_coefficient: Array
    start: Array  # °C
    energy_per_area: Array  # J/m², stored in the bank
    wetted_effusivity: Array | float  # J/(m²·K·√s), of the half-space that stands for melting ice; 0 if dry
    time_scale: Array  # s, a rough length of the pulse, which sets the time step and the spacing of the nodes


class MarchResult(NamedTuple):
    """What the kernel finds for each pulse. Every field is NaN for a pulse whose peak never came.

    A march, which is one solution through time, *watches* either the wetted face or the current, and ends once that
    has peaked. The current peaks before the pulse is over, so use only `watched_peak` of a march that watches it.
    """

    watched_peak: Array  # of the wetted face's rise in K, or of the dimensionless current, whichever was watched
    hottest_rise: Array  # K, the peak anywhere in the foil
    foil_share: Array  # of the stored energy
    i2t_per_joule: Array  # A²·s/J, the integral of the squared current over the stored energy


# One row of each of those as a NumPy record, whose fields compiled code can read and write by name.
PROBLEM_RECORD = np.dtype([(name, float) for name in MarchProblem._fields])
RESULT_RECORD = np.dtype([(name, float) for name in MarchResult._fields])

# Fields shaped (nodes, lanes). `ladder.py` explains the system (C + K·Δt/2)·T = source that they belong to.
_NODE_FIELDS = (
    "capacity",  # J/(m²·K), the node's entry of C
    "foil_weight",  # the node's share of the foil, and so of the Joule heat
    "link",  # J/(m²·K), the conductance to the next node times half a step
    "multiplier",  # of the factorized system: the share of a node's source that passes on to the next node
    "inverse_pivot",  # m²·K/J, of the factorized system: 1 over the diagonal after elimination
    "unit_response",  # K per J/m², the rise half a step after a unit of heat in the foil
    "rise",  # K, at the start of the step
    "unheated_rise",  # K, half a step later if the foil got no heat; between the two sweeps, the forward one's result
)
# Fields shaped (lanes,).
_LANE_FIELDS = (
    # The circuit, dimensionless.
    "voltage",
    "current",
    "half_substep",  # half of the circuit's own time step
    "external_resistance",
    "start_resistance",  # the foil's, before the pulse
    "resistance_per_kelvin",  # the foil's
    "foil_resistance",  # in the latest step
    "foil_share",  # of the stored energy, so far
    "i2t",  # so far; times a resistance, it is the share of the stored energy that the resistance has taken
    # What gives the circuit's results their units.
    "energy_per_area",  # J/m², stored in the bank
    "admittance",  # 1/Ω, √(C/L)
    # What couples the circuit to the conduction.
    "heat",  # J/m², that the foil gets in half of this step
    "mean_unheated_rise",  # K, the foil's mean of `unheated_rise`
    "mean_unit_response",  # K per J/m², the foil's mean of `unit_response`
    # The watched quantity: in this step, one and two steps back, and at its highest so far.
    "watched",
    "watched_1_back",
    "watched_2_back",
    "watched_peak",
    # Likewise the rise of the foil's hottest node, in K.
    "hottest",
    "hottest_1_back",
    "hottest_2_back",
    "hottest_peak",
    # Bookkeeping.
    "carried",  # what a sweep along the nodes hands from one node to the next
    "done",  # 1 once the lane's result is written
)

# All that a block needs, as one record. Its fields lie at fixed offsets, so the compiler can see that they do not
# overlap, and unrolls each loop across the lanes into a few vector instructions. Separate arrays would prevent that.
BLOCK_RECORD = np.dtype(
    [(name, float, (NODES, LANES)) for name in _NODE_FIELDS] + [(name, float, (LANES,)) for name in _LANE_FIELDS]
)

# NumPy has no static type for a record with given fields, so these names only say which record is meant.
Block = Any  # one BLOCK_RECORD
ProblemRecord = Any  # one PROBLEM_RECORD
ResultRecord = Any  # one RESULT_RECORD
