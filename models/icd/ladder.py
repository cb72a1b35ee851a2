"""The surrogate's kernel: a foil between two half-spaces, each a short ladder of nodes, marched by Crank-Nicolson.

Designs go in blocks, and every inner loop runs across a block, so that the processor's vector unit takes them.
Temperatures are rises over the start. Voltage is over its first value, and current over that times √(C/L).
"""

import math
from typing import Any

import numpy as np

from models.base.compiled import compiled
from models.base.declaration import Array

LANES = 32
RUNGS, FIRST_RUNG, RUNG_GROWTH = 6, 0.1, 2.2  # in units of √(diffusivity × time scale)
CELLS = 10  # in the foil
BASE_FACE, WET_FACE, NODES = RUNGS, RUNGS + CELLS, 2 * RUNGS + CELLS + 1
STEPS = 24  # in one time scale
MOST_STEPS = 16 * STEPS
FACE, CURRENT = 0, 1  # the peak that a march looks for

# What is given of a design: a `Hardware`'s fields; then the start temperature, the stored energy in J/m², the
# effusivity on the wetted side (0 if dry), and the time scale.
THICKNESS, CONDUCTIVITY, HEAT_CAPACITY, BASE_CONDUCTIVITY, BASE_HEAT_CAPACITY = range(5)
CAPACITANCE, INDUCTANCE, REST_RESISTANCE, FOIL_RESISTANCE, COEFFICIENT = range(5, 10)
START, STORED, EFFUSIVITY, TIME_SCALE = range(10, 14)
# What is found: the watched peak, the foil's hottest rise, its share of the energy, and I²t per joule.
WATCHED, HOTTEST_RISE, FOIL_SHARE, I2T_PER_JOULE, RESULTS = range(5)

# All that a block's march needs, as one record. Its fields lie at fixed offsets, so the compiler can see that they do
# not overlap, and unrolls each loop across the lanes into a few vector instructions.
_FOR_EACH_NODE = (
    "capacity",
    "weight",  # its share of the foil
    "link",  # the conductance to the next node, times half a step
    "carry",  # this and the next are the factors of (C + K·Δt/2)
    "pivot",
    "response",  # half a step after a unit of heat in the foil
    "rise",
    "half",  # the rise half a step on
)
_FOR_EACH_LANE = (
    *("volt", "amp", "angle", "energy", "spent", "i2t"),  # the circuit, its half sub-step, and its energy account
    *("rest", "cold", "slope", "foil"),  # resistances over √(L/C)
    *("heat", "unheated", "mean_response"),  # half a step's heat; the foil's mean rise without it, and per unit of it
    *("now", "seen", "last_seen", "peak"),  # what is watched: in this step, the last two, and at its highest
    *("now_hot", "hot", "last_hot", "hottest"),  # likewise, the foil's hottest node
    *("carried", "done"),
)
BLOCK = np.dtype(
    [
        *((name, float, (NODES, LANES)) for name in _FOR_EACH_NODE),
        *((name, float, (LANES,)) for name in _FOR_EACH_LANE),
        ("given", float, (TIME_SCALE + 1, LANES)),
    ]
)
Block = Any  # one record of BLOCK


@compiled
def _lay_out(b: Block, lane: int) -> None:
    """One design's nodes: their capacities, their shares of the foil and the links between them."""
    thickness, scale = b.given[THICKNESS, lane], b.given[TIME_SCALE, lane]
    conductivity, heat_capacity = b.given[CONDUCTIVITY, lane], b.given[HEAT_CAPACITY, lane]
    half_step, root = scale / STEPS / 2, math.sqrt(scale)
    # A foil thicker than the heat's reach gets cells that grow from its faces inward.
    reach = root * math.sqrt(conductivity / heat_capacity)
    growth = max(1.0001, (thickness / (4 * reach)) ** 0.33)
    outer = (growth - 1) / (growth ** (CELLS // 2) - 1) / 2
    # As in the ladders, a cell is shared between its two nodes by the root of the growth.
    outward = 1 / (1 + math.sqrt(growth))
    for cell in range(CELLS):
        node, part = BASE_FACE + cell, outer * growth ** min(cell, CELLS - 1 - cell)
        b.link[node, lane] = half_step * conductivity / (part * thickness)
        first = outward if cell < CELLS // 2 else 1 - outward
        for end, portion in ((node, part * first), (node + 1, part * (1 - first))):
            b.weight[end, lane] += portion
            b.capacity[end, lane] += portion * heat_capacity * thickness
    base = math.sqrt(b.given[BASE_CONDUCTIVITY, lane] * b.given[BASE_HEAT_CAPACITY, lane])
    wet = b.given[EFFUSIVITY, lane] + 1e-9
    for effusivity, face, way in ((base, BASE_FACE, -1), (wet, WET_FACE, 1)):
        b.capacity[face, lane] += effusivity * root * FIRST_RUNG / (1 + math.sqrt(RUNG_GROWTH))
        spacing = FIRST_RUNG
        for rung in range(RUNGS):
            b.link[face + way * rung + min(way, 0), lane] = half_step * effusivity / (root * spacing)
            spacing *= RUNG_GROWTH
            b.capacity[face + way * (rung + 1), lane] = effusivity * root * spacing / math.sqrt(RUNG_GROWTH)


@compiled
def _factorize(b: Block) -> None:
    """Factors (C + K·Δt/2) once, and finds the response to a unit of heat in the foil."""
    for node in range(NODES):
        for lane in range(LANES):
            diagonal = b.capacity[node, lane] + b.link[node, lane] + b.carried[lane]
            b.pivot[node, lane] = 1 / diagonal
            b.carry[node, lane] = b.link[node, lane] / diagonal
            b.carried[lane] = b.link[node, lane] * (1 - b.carry[node, lane])
    for lane in range(LANES):
        b.carried[lane] = 0.0
    for node in range(NODES):
        for lane in range(LANES):
            _eliminate(b, node, lane, b.weight[node, lane])
    _back_substitute(b)
    for node in range(NODES):
        for lane in range(LANES):
            b.response[node, lane] = b.half[node, lane]
            b.half[node, lane] = 0.0
    for lane in range(LANES):
        b.mean_response[lane] = b.unheated[lane]


@compiled
def _eliminate(b: Block, node: int, lane: int, source: float) -> None:
    """One node of the forward sweep, into `half`."""
    value = source + b.carried[lane]
    b.half[node, lane] = value * b.pivot[node, lane]
    b.carried[lane] = value * b.carry[node, lane]


@compiled
def _back_substitute(b: Block) -> None:
    """Completes `half` after a forward sweep, and takes its mean over the foil."""
    for lane in range(LANES):
        b.carried[lane] = b.unheated[lane] = 0.0
    for back in range(NODES):
        node = NODES - 1 - back
        for lane in range(LANES):
            value = b.half[node, lane] + b.carry[node, lane] * b.carried[lane]
            b.half[node, lane] = b.carried[lane] = value
            b.unheated[lane] += b.weight[node, lane] * value


@compiled
def _advance(b: Block, watch: int) -> None:
    """Adds the step's heat, extrapolates from the half step to the whole, and makes the next forward sweep.

    Peaks are read from the half steps, in which the scheme's stiff modes do not ring.
    """
    for lane in range(LANES):
        b.carried[lane] = b.now_hot[lane] = 0.0
        face = b.half[WET_FACE, lane] + b.response[WET_FACE, lane] * b.heat[lane]
        b.now[lane] = face if watch == FACE else b.amp[lane]
    for node in range(NODES):
        in_foil = 1.0 if BASE_FACE <= node <= WET_FACE else 0.0
        for lane in range(LANES):
            midway = b.half[node, lane] + b.response[node, lane] * b.heat[lane]
            b.now_hot[lane] = max(b.now_hot[lane], in_foil * midway)
            b.rise[node, lane] = 2 * midway - b.rise[node, lane]
            _eliminate(b, node, lane, b.rise[node, lane] * b.capacity[node, lane])


@compiled
def _circuit(b: Block, commit: bool) -> None:
    """A step's heat, by three trapezoidal sub-steps at the resistance that the last guess of that heat brings."""
    for lane in range(LANES):
        mean = b.unheated[lane] + b.mean_response[lane] * b.heat[lane]
        foil = max(b.cold[lane] + b.slope[lane] * mean, 0.05 * b.cold[lane])
        total, a, v, i = b.rest[lane] + foil, b.angle[lane], b.volt[lane], b.amp[lane]
        factor, squares = 1 / (1 + a * (total + a)), 0.0
        for _ in range(3):
            middle = (i + a * v) * factor
            v, i, squares = v - 2 * a * middle, 2 * middle - i, squares + 4 * a * middle * middle
        b.heat[lane] = squares * foil * b.energy[lane] / 2
        if commit:
            b.volt[lane], b.amp[lane], b.foil[lane] = v, i, foil
            b.spent[lane] += squares * foil
            b.i2t[lane] += squares


@compiled
def _vertex(before: float, top: float, after: float, averaged: float) -> float:
    """The summit of the parabola through three evenly spaced values, of which the middle one is highest.

    Values that are each `averaged` (1, or else 0) from a step's two ends lie a known amount below their parabola.
    """
    bend = 2 * top - before - after
    return top + (after - before) ** 2 / (8 * bend + 1e-300) + averaged * bend / 8


@compiled
def _charge(b: Block, lane: int) -> None:
    """One design's circuit before the first step."""
    capacitance, inductance = b.given[CAPACITANCE, lane], b.given[INDUCTANCE, lane]
    impedance = math.sqrt(inductance / capacitance)
    foil, coefficient = b.given[FOIL_RESISTANCE, lane] / impedance, b.given[COEFFICIENT, lane]
    b.volt[lane] = 1.0
    b.energy[lane] = b.given[STORED, lane]
    b.rest[lane] = b.given[REST_RESISTANCE, lane] / impedance
    b.cold[lane] = foil * (1 + coefficient * (b.given[START, lane] - 20))
    b.slope[lane] = foil * coefficient
    b.angle[lane] = b.given[TIME_SCALE, lane] / STEPS / 6 / math.sqrt(capacitance * inductance)


@compiled
def march(rows: Array, watch: int) -> Array:
    """A row of results for each row of what is given: NaN if its peak never comes."""
    out = np.full((len(rows) + LANES, RESULTS), np.nan)
    for first in range(0, len(rows), LANES):
        blocks = np.zeros(1, BLOCK)  # a record does not keep its array alive, so that is used to the end
        b = blocks[0]
        for lane in range(LANES):
            for column in range(TIME_SCALE + 1):
                b.given[column, lane] = rows[min(first + lane, len(rows) - 1), column]  # the last row fills its block
            _lay_out(b, lane)
            _charge(b, lane)
        _factorize(b)
        for step in range(MOST_STEPS):
            # Crank-Nicolson is a backward half step, extrapolated. The heat is added last, so that it can be iterated.
            _back_substitute(b)
            for guesses_left in range(3 if step < 2 else 1, -1, -1):
                _circuit(b, guesses_left == 0)
            _advance(b, watch)
            if _all_past_peak(blocks[0], watch, out[first:]):
                break
    return out[: len(rows)]


@compiled
def _all_past_peak(b: Block, watch: int, out: Array) -> bool:
    """Notes each lane's peaks, and writes its row of `out` as soon as no higher one can come."""
    finished = True
    for lane in range(LANES):
        if b.done[lane]:
            continue
        now, seen, before = b.now[lane], b.seen[lane], b.last_seen[lane]
        now_hot, hot, hot_before = b.now_hot[lane], b.hot[lane], b.last_hot[lane]
        b.last_seen[lane], b.seen[lane], b.last_hot[lane], b.hot[lane] = seen, now, hot, now_hot
        if now_hot < hot >= hot_before:
            b.hottest[lane] = max(b.hottest[lane], _vertex(hot_before, hot, now_hot, 1.0))
        if now < seen:
            if seen >= before:
                b.peak[lane] = max(b.peak[lane], _vertex(before, seen, now, 1.0 * (watch == FACE)))
            left, total = b.volt[lane] ** 2 + b.amp[lane] ** 2, b.rest[lane] + b.foil[lane]
            # A ringing circuit may have a higher peak to come, until nearly all its energy is gone.
            if watch == CURRENT or left < (0.1 if total > 1.9 else 0.001):
                b.done[lane] = 1.0
                out[lane, WATCHED], out[lane, HOTTEST_RISE] = b.peak[lane], max(b.hottest[lane], now_hot)
                out[lane, FOIL_SHARE] = b.spent[lane] + left * b.foil[lane] / total
                admittance = math.sqrt(b.given[CAPACITANCE, lane] / b.given[INDUCTANCE, lane])
                out[lane, I2T_PER_JOULE] = (b.i2t[lane] + left / total) * admittance
                continue
        finished = False
    return finished
