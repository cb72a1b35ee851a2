"""Marches the transient surrogate through time: the discharge circuit, coupled to the conduction in `ladder.py`.

The circuit heats the foil, and the foil's mean temperature sets its resistance. Each step settles that loop by
fixed-point iteration. The circuit itself is integrated by the trapezoidal rule, which conserves its energy exactly.
A march *watches* one quantity, and ends once that has peaked. `block.py` describes the data and its scaling.
"""

import math

import numpy as np

from models.base.compiled import compiled, in_parallel
from models.base.declaration import Array
from models.icd import ladder
from models.icd.block import (
    BLOCK_RECORD,
    LANES,
    PROBLEM_RECORD,
    RESULT_RECORD,
    STEPS_PER_TIME_SCALE,
    WETTED_FACE,
    Block,
    MarchProblem,
    MarchResult,
    ProblemRecord,
    ResultRecord,
)
from models.icd.parts import LEAST_RESISTANCE_FACTOR, RESISTIVITY_REFERENCE_C

# What a march can watch.
WATCH_FACE = 0  # the rise of the wetted face
WATCH_CURRENT = 1

MOST_STEPS = 16 * STEPS_PER_TIME_SCALE
CIRCUIT_SUBSTEPS = 3  # in each step of the conduction
LEAST_BLOCKS_PER_THREAD = 8

# A step's iteration starts from the heat of the step before. That is a poor guess at first, so early steps get more.
EARLY_STEPS = 2
EARLY_ITERATIONS = 4
LATER_ITERATIONS = 2

# A face that has begun to cool may yet peak again while energy is left in the circuit. So the march goes on until only
# this share of the energy is left. A circuit that rings delivers it in bursts, and must be nearly spent.
ENERGY_LEFT_IF_DAMPED = 0.1
ENERGY_LEFT_IF_RINGING = 0.001
DAMPED_RESISTANCE = 1.9  # dimensionless, so a damping ratio of 0.95


def march(problem: MarchProblem, order: Array, watch: int) -> MarchResult:
    """Solve each pulse of the `problem` until the quantity that `watch` names has peaked.

    `order` lists the pulses in the order in which they fill the blocks. It changes no result. But a block marches until
    its slowest pulse is done, so it saves time to put those of like damping together.
    """
    rows = np.empty((len(order), len(problem)))
    for column, field in enumerate(problem):  # quicker than `as_rows`, which counts in a search's small batches
        rows[:, column] = field

    results = np.empty((len(rows), len(MarchResult._fields)))
    results[order] = in_parallel(_march_rows, rows[order], watch, grain=LEAST_BLOCKS_PER_THREAD * LANES)
    return MarchResult(*results.T)


def _march_rows(rows: Array, watch: int) -> Array:
    """Return a row of `MarchResult` for each row of `MarchProblem`. The kernel sees both tables as records."""
    results = np.full((len(rows) + LANES, len(MarchResult._fields)), np.nan)  # with room for the last block's padding
    _march_blocks(rows.view(PROBLEM_RECORD).ravel(), watch, results.view(RESULT_RECORD).ravel())
    return results[: len(rows)]


@compiled
def _march_blocks(problems: Array, watch: int, results: Array) -> None:
    """Solve the `problems` a block at a time, and write the result of each whose peak comes within `MOST_STEPS`."""
    for first in range(0, len(problems), LANES):
        storage = np.zeros(1, BLOCK_RECORD)
        block = storage[0]
        for lane in range(LANES):
            problem = problems[min(first + lane, len(problems) - 1)]  # copies of the last problem pad its block
            ladder.build_network(block, lane, problem)
            _charge_circuit(block, lane, problem)
        ladder.factorize(block)

        for step in range(MOST_STEPS):
            _take_step(block, step, watch)
            # A record does not keep its array alive in numba. Naming `storage` here keeps it until the march ends.
            if _track_peaks(storage[0], watch, results[first:]):
                break


@compiled
def _charge_circuit(block: Block, lane: int, problem: ProblemRecord) -> None:
    """Set one lane's circuit to its state before the first step: fully charged, with no current."""
    impedance = math.sqrt(problem.inductance / problem.capacitance)
    natural_time = math.sqrt(problem.capacitance * problem.inductance)
    reference_resistance = problem.foil_resistance / impedance
    start_factor = 1 + problem.resistance_coefficient * (problem.start - RESISTIVITY_REFERENCE_C)

    block.voltage[lane] = 1.0
    block.half_substep[lane] = problem.time_scale / STEPS_PER_TIME_SCALE / (2 * CIRCUIT_SUBSTEPS) / natural_time
    block.external_resistance[lane] = problem.external_resistance / impedance
    block.start_resistance[lane] = reference_resistance * start_factor
    block.resistance_per_kelvin[lane] = reference_resistance * problem.resistance_coefficient
    block.energy_per_area[lane] = problem.energy_per_area
    block.admittance[lane] = math.sqrt(problem.capacitance / problem.inductance)


@compiled
def _take_step(block: Block, step: int, watch: int) -> None:
    """Advance the circuit and the conduction of every lane by one time step, and note the watched quantity."""
    ladder.back_substitute(block)

    iterations = EARLY_ITERATIONS if step < EARLY_STEPS else LATER_ITERATIONS
    for iteration in range(iterations):
        _step_circuit(block, commit=iteration == iterations - 1)

    for lane in range(LANES):
        face = ladder.half_step_rise(block, WETTED_FACE, lane)
        block.watched[lane] = face if watch == WATCH_FACE else block.current[lane]
    ladder.finish_step(block)


@compiled
def _step_circuit(block: Block, commit: bool) -> None:
    """Improve the estimate of this step's heat, by running the circuit at the resistance that the last one gives.

    The circuit's own state moves on only if `commit` is true, which it is for a step's last iteration.
    """
    for lane in range(LANES):
        mean_rise = block.mean_unheated_rise[lane] + block.mean_unit_response[lane] * block.heat[lane]
        foil_resistance = max(
            block.start_resistance[lane] + block.resistance_per_kelvin[lane] * mean_rise,
            LEAST_RESISTANCE_FACTOR * block.start_resistance[lane],
        )
        resistance = block.external_resistance[lane] + foil_resistance

        # The trapezoidal rule for dv/dt = −i and di/dt = v − R·i, solved for the mean current of each substep.
        half_substep = block.half_substep[lane]
        implicit_factor = 1 / (1 + half_substep * (resistance + half_substep))
        voltage = block.voltage[lane]
        current = block.current[lane]
        i2t = 0.0
        for _ in range(CIRCUIT_SUBSTEPS):
            mean_current = (current + half_substep * voltage) * implicit_factor
            voltage = voltage - 2 * half_substep * mean_current
            current = 2 * mean_current - current
            i2t = i2t + 4 * half_substep * mean_current * mean_current  # v² + i² falls at the rate 2·R·i²

        block.heat[lane] = i2t * foil_resistance * block.energy_per_area[lane] / 2
        if commit:
            block.voltage[lane] = voltage
            block.current[lane] = current
            block.foil_resistance[lane] = foil_resistance
            block.foil_share[lane] += i2t * foil_resistance
            block.i2t[lane] += i2t


@compiled
def _track_peaks(block: Block, watch: int, results: Array) -> bool:
    """Update each lane's peaks, and write its result once no higher peak can come. Return whether all are done."""
    all_done = True
    for lane in range(LANES):
        if block.done[lane]:
            continue

        _track_hottest(block, lane)
        is_falling = _track_watched(block, lane, watch)
        # The current's first peak is its highest, but the face may peak again.
        if is_falling and (watch == WATCH_CURRENT or _is_spent(block, lane)):
            block.done[lane] = 1.0
            _write_result(block, lane, results[lane])
        else:
            all_done = False
    return all_done


@compiled
def _track_hottest(block: Block, lane: int) -> None:
    """Update the peak of the foil's hottest rise, if the step before this one was a local maximum."""
    earlier = block.hottest_2_back[lane]
    middle = block.hottest_1_back[lane]
    latest = block.hottest[lane]
    block.hottest_2_back[lane] = middle
    block.hottest_1_back[lane] = latest

    if latest < middle and middle >= earlier:
        peak = _parabola_peak(earlier, middle, latest, are_step_means=True)
        block.hottest_peak[lane] = max(block.hottest_peak[lane], peak)


@compiled
def _track_watched(block: Block, lane: int, watch: int) -> bool:
    """Update the peak of the watched quantity likewise, and return whether that quantity is falling."""
    earlier = block.watched_2_back[lane]
    middle = block.watched_1_back[lane]
    latest = block.watched[lane]
    block.watched_2_back[lane] = middle
    block.watched_1_back[lane] = latest

    is_falling: bool = latest < middle
    if is_falling and middle >= earlier:
        # Temperatures are read at the half steps, and the current at the steps' ends.
        peak = _parabola_peak(earlier, middle, latest, are_step_means=watch == WATCH_FACE)
        block.watched_peak[lane] = max(block.watched_peak[lane], peak)
    return is_falling


@compiled
def _parabola_peak(earlier: float, middle: float, latest: float, are_step_means: bool) -> float:
    """Return the top of the parabola through three evenly spaced values, of which the middle one is highest.

    Values that are each the mean of a step's two ends lie a known amount below the true parabola, which is added.
    """
    curvature = 2 * middle - earlier - latest
    peak = middle + (latest - earlier) ** 2 / (8 * curvature + 1e-300)  # the tiny term avoids 0/0 on a flat top
    if are_step_means:
        return peak + curvature / 8
    return peak


@compiled
def _energy_left(block: Block, lane: int) -> float:
    """Return the share of the stored energy that is still in the capacitor and the inductance."""
    share: float = block.voltage[lane] ** 2 + block.current[lane] ** 2
    return share


@compiled
def _is_spent(block: Block, lane: int) -> bool:
    """Return whether the circuit has too little energy left to give the face a higher peak."""
    resistance = block.external_resistance[lane] + block.foil_resistance[lane]
    negligible = ENERGY_LEFT_IF_DAMPED if resistance > DAMPED_RESISTANCE else ENERGY_LEFT_IF_RINGING
    return _energy_left(block, lane) < negligible


@compiled
def _write_result(block: Block, lane: int, result: ResultRecord) -> None:
    """Write one lane's result. The energy that is still in the circuit is counted as spent at the latest resistance."""
    left = _energy_left(block, lane)
    resistance = block.external_resistance[lane] + block.foil_resistance[lane]
    result.watched_peak = block.watched_peak[lane]
    result.hottest_rise = max(block.hottest_peak[lane], block.hottest[lane])
    result.foil_share = block.foil_share[lane] + left * block.foil_resistance[lane] / resistance
    result.i2t_per_joule = (block.i2t[lane] + left / resistance) * block.admittance[lane]
