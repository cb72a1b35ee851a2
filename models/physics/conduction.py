"""The reference solver: follows a heater, and the layers and ice round it, through one pulse.

It is slow but resolves everything in time and depth, so the fast methods of the `icd` and `petd` models are checked
against it. `enthalpy.py` has the numerical method. This module chooses the time steps for two kinds of pulse:
`discharge` for a capacitor's discharge, and `heat_pulse` for a constant flux.

Both take a *stack*, which is an array of the rows that `solid` and `ice` return. Both return a *history*, which has a
row for time 0 and for each step, with the columns that are named below. All quantities are in SI units and °C.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from models.base.compiled import compiled
from models.base.declaration import Array
from models.physics import water
from models.physics.enthalpy import (
    EnthalpyGrid,
    EnthalpyState,
    StackLayer,
    advance,
    discretize,
    face_conductances,
    stack_layer,
)

# The columns of a history.
TIME = 0  # s
FACE = 1  # °C, of the heater's face toward the layers after it in the stack
HOTTEST = 2  # °C, of the heater's hottest cell
MEAN = 3  # °C, the heater's mean
MELT = 4  # m, the depth of ice that has melted
DELIVERED = 5  # J/m², the heat that the heater has released so far
STORED = 6  # J/m², the enthalpy of the whole stack
CURRENT = 7  # A, in a discharge
HISTORY_COLUMNS = 8  # the count of columns

# How a discharge is resolved, at a fineness of 1. Its time scale is defined in `discharge`.
DISCHARGE_SHORTEST_DIVISOR = 400  # the grid resolves the time scale over this
DISCHARGE_LONGEST_SCALES = 100  # half-spaces are deep enough for this many time scales
DISCHARGE_RISE_STEPS = 100  # the first step is the current's rise time over this
DISCHARGE_STEP_GROWTH = 0.05  # later steps are this share of the time so far,
DISCHARGE_STEPS_PER_SCALE = 150  # but at most the time scale over this, or half the time so far over this if longer
DISCHARGE_ROWS = 2500  # the most rows of a history,
DISCHARGE_SPARE_ROWS = 100  # beside these, which do not grow with the fineness
SPENT_ENERGY_SHARE = 1e-5  # a discharge is over once the circuit holds less than this share of its energy
REFERENCE_C = 20  # the temperature at which a heater's resistance is given
LEAST_RESISTANCE_SHARE = 0.05  # of that resistance; the straight line in temperature could otherwise pass zero

# How a pulse of constant flux is resolved, at a fineness of 1. Its time scale is the caller's estimate of its length.
PULSE_SHORTEST_DIVISOR = 100  # the grid resolves the time scale over this
PULSE_LONGEST_SCALES = 4  # half-spaces are deep enough for this many time scales, and the cooling
PULSE_FIRST_STEP_DIVISOR = 300  # the first step is at most the time scale over this
PULSE_STEPS_PER_SCALE = 120  # a step is at most the time scale over this, or the time so far over this if longer
PULSE_ROWS = 6000  # the most rows of a history,
PULSE_SPARE_ROWS = 200  # beside these, which do not grow with the fineness
MOST_MELT_ATTEMPTS = 8  # at finding the step that ends on the wanted depth of melt
MELT_TOLERANCE = 1e-4  # share of the depth by which that step may miss
TIME_TOLERANCE = 1e-12  # share of the duration by which rounding may leave a pulse short
COOLING_STEP_GROWTH = 0.02  # a cooling step is this share of the time since the switch-off, plus a head start
HEAD_START_PULSE_DIVISOR = 20  # the head start is the pulse's length over this,
HEAD_START_SHORTEST_TIMES = 4  # or this many of the shortest times that the grid resolves, if that is less


def solid(thickness: Any, conductivity: Any, heat_capacity: Any, start: Any) -> StackLayer:
    """Return a stack's row for a solid that starts at `start` °C. `StackLayer` gives the other units."""
    return StackLayer(thickness, conductivity, heat_capacity, start_c=start, melts=0.0)


def ice(thickness: Any, start: Any) -> StackLayer:
    """Return a stack's row for `thickness` m of ice that starts at `start` °C."""
    return StackLayer(thickness, water.ICE_CONDUCTIVITY, water.ICE_HEAT_CAPACITY, start_c=start, melts=1.0)


@compiled
def _record(grid: EnthalpyGrid, state: EnthalpyState, row: Array) -> None:
    """Write the state's temperatures, depth of melt and stored enthalpy into a row of a history."""
    size = len(grid.width)
    hottest = -np.inf
    mean = 0.0
    melt = 0.0
    stored = 0.0
    last_heater_cell = 0
    for cell in range(size):
        stored += state.enthalpy[cell]
        if grid.heater_share[cell] > 0:
            hottest = max(hottest, state.temperature[cell])
            mean += grid.heater_share[cell] * state.temperature[cell]
            last_heater_cell = cell
        elif grid.latent_heat[cell] > 0 and state.enthalpy[cell] > 0:
            melted_share = min(state.enthalpy[cell] / grid.latent_heat[cell], 1.0)
            melt += grid.width[cell] * melted_share

    # The face is cooler than the centre of the heater's last cell, by the drop across half of that cell.
    face = state.temperature[last_heater_cell]
    if last_heater_cell + 1 < size:
        conductance, _ = face_conductances(grid, state, last_heater_cell)
        flux = conductance * (face - state.temperature[last_heater_cell + 1])
        face -= flux * grid.half_resistance[last_heater_cell]

    row[FACE] = face
    row[HOTTEST] = hottest
    row[MEAN] = mean
    row[MELT] = melt
    row[STORED] = stored


@compiled
def ring_down(
    voltage: float, current: float, resistance: float, capacitance: float, inductance: float, step: float
) -> tuple[float, float]:
    """Return the capacitor's voltage and the current of a series RLC circuit, `step` s after the given ones.

    The solution is exact for a constant resistance. With the decay rate α = R/2L and ω = √|α² − 1/LC|, it is a sum of
    an even term e^(−αt)·cos(ωt) and an odd term e^(−αt)·sin(ωt)/ω. Above critical damping these have cosh and sinh.
    """
    decay = resistance / (2 * inductance)
    discriminant = decay**2 - 1 / (inductance * capacitance)
    rate = max(math.sqrt(abs(discriminant)), 1e-9 * decay)  # the floor avoids 0/0 at critical damping

    if discriminant < 0:
        fading = math.exp(-decay * step)
        even = fading * math.cos(rate * step)
        odd = fading * math.sin(rate * step) / rate
    else:
        # Written with the slow mode e^(−(α − ω)t) and with e^(−2ωt) − 1, so that nothing overflows or cancels.
        slow = math.exp(-step / (inductance * capacitance * (decay + rate)))
        fast = math.expm1(-2 * rate * step)
        even = slow * (1 + fast / 2)
        odd = -slow * fast / (2 * rate)

    new_voltage = even * voltage + odd * (decay * voltage - current / capacitance)
    new_current = even * current + odd * (voltage / inductance - decay * current)
    return new_voltage, new_current


class _DischargeCircuit(NamedTuple):
    """The series circuit of a discharge, in the order of the array that `discharge` takes."""

    capacitance: float  # F
    inductance: float  # H
    rest_resistance: float  # Ω, of all but the heater
    heater_resistance: float  # Ω, at `REFERENCE_C`
    temperature_coefficient: float  # 1/K, of the heater's resistance


@compiled
def _heater_resistance(circuit: _DischargeCircuit, temperature_c: float) -> float:
    """Return the heater's resistance in Ω, which is linear in its temperature."""
    return circuit.heater_resistance * (1 + circuit.temperature_coefficient * (temperature_c - REFERENCE_C))


@compiled
def discharge(stack: Array, heater: int, rlc: Array, voltage: float, area: float, fineness: float) -> Array:
    """Return the history of a capacitor's discharge through the heater, until well past the peak temperature.

    Parameters
    ----------
    stack
        The layers, as an array of the rows that `solid` and `ice` return.
    heater
        The number of the layer that carries the current, counted from 0.
    rlc
        The capacitance in F, the inductance in H, the rest of the circuit's resistance in Ω, the heater's resistance
        at 20 °C in Ω, and its temperature coefficient in 1/K.
    voltage
        The capacitor's voltage at the start, in V.
    area
        The heater's area in m².
    fineness
        Cells and time steps shrink in step with this number. 1 is the usual resolution.
    """
    circuit = _DischargeCircuit(
        capacitance=rlc[0],
        inductance=rlc[1],
        rest_resistance=rlc[2],
        heater_resistance=rlc[3],
        temperature_coefficient=rlc[4],
    )
    capacitance = circuit.capacitance
    inductance = circuit.inductance

    # The time scale is the slowest of the circuit's own: RC if it is heavily damped, 2L/R if it rings, and 2√(LC)
    # between those. The current's rise time is the shorter of L/R and √(LC).
    resistance = circuit.rest_resistance + _heater_resistance(circuit, stack_layer(stack, heater).start_c)
    natural_time = math.sqrt(inductance * capacitance)
    scale = max(resistance * capacitance, 2 * natural_time, 2 * inductance / resistance)
    first_step = min(inductance / resistance, natural_time) / (DISCHARGE_RISE_STEPS * fineness)

    shortest_s = scale / DISCHARGE_SHORTEST_DIVISOR
    grid, state = discretize(stack, heater, shortest_s, DISCHARGE_LONGEST_SCALES * scale, fineness)
    history = np.zeros((int(DISCHARGE_ROWS * fineness) + DISCHARGE_SPARE_ROWS, HISTORY_COLUMNS))
    _record(grid, state, history[0])

    start_energy = capacitance * voltage**2 / 2
    energy = start_energy  # J, in the capacitor and the inductance
    current = 0.0
    last_step = 0.0
    last_heat = 0.0
    warming_rate = 0.0  # K/s, of the heater in the last step
    for row in range(1, len(history)):
        time = history[row - 1, TIME]
        longest_step = max(scale, time / 2) / (DISCHARGE_STEPS_PER_SCALE * fineness)
        step = min(max(first_step, DISCHARGE_STEP_GROWTH / fineness * time), longest_step)

        # The resistance is held at its value for the middle of the step.
        middle_c = history[row - 1, MEAN] + warming_rate * step / 2
        least_resistance = LEAST_RESISTANCE_SHARE * circuit.heater_resistance
        heater_resistance = max(_heater_resistance(circuit, middle_c), least_resistance)
        resistance = circuit.rest_resistance + heater_resistance
        voltage, current = ring_down(voltage, current, resistance, capacitance, inductance, step=step)

        # The heater takes its share, by resistance, of the energy that the circuit has lost.
        energy_left = (capacitance * voltage**2 + inductance * current**2) / 2
        heat = (energy - energy_left) * heater_resistance / resistance / area
        advance(grid, state, step=step, last_step=last_step, heat=heat, last_heat=last_heat)

        _record(grid, state, history[row])
        history[row, TIME] = time + step
        history[row, CURRENT] = current
        history[row, DELIVERED] = history[row - 1, DELIVERED] + heat

        is_past_peak = history[row, FACE] <= history[row - 1, FACE]
        if energy_left < SPENT_ENERGY_SHARE * start_energy and is_past_peak:
            return history[: row + 1]

        energy = energy_left
        last_step = step
        last_heat = heat
        warming_rate = (history[row, MEAN] - history[row - 1, MEAN]) / step
    return history


class _ConstantPulse(NamedTuple):
    """A pulse of constant flux, and how finely it is resolved."""

    flux: float  # W/m²
    duration_s: float  # it ends after this time,
    melt_m: float  # or once it has melted this depth
    cooling_s: float  # the longest that the cooling is followed
    scale_s: float  # a rough length of the pulse
    shortest_s: float  # the shortest time that the grid resolves
    fineness: float


@compiled
def heat_pulse(
    stack: Array, heater: int, flux: float, duration: float, melt: float, scale: float, cooling: float, fineness: float
) -> Array:
    """Return the history of a pulse of constant flux, and of the cooling after it.

    Parameters
    ----------
    stack
        The layers, as an array of the rows that `solid` and `ice` return.
    heater
        The number of the layer in which the heat is released, counted from 0.
    flux
        The heater's power in W/m².
    duration, melt
        The pulse ends after `duration` s, or once `melt` m of ice has melted, whichever comes first.
    scale
        A rough length of the pulse in s, which sets the cells and the time steps.
    cooling
        The history ends this many s after the pulse, or sooner if the last melt has refrozen.
    fineness
        Cells and time steps shrink in step with this number. 1 is the usual resolution.
    """
    # The grid must also resolve the film of melt, and so the time that heat takes to diffuse through it.
    melt_diffusion_s = melt**2 * water.WATER_HEAT_CAPACITY / water.WATER_CONDUCTIVITY
    pulse = _ConstantPulse(
        flux=flux,
        duration_s=duration,
        melt_m=melt,
        cooling_s=cooling,
        scale_s=scale,
        shortest_s=min(scale / PULSE_SHORTEST_DIVISOR, melt_diffusion_s),
        fineness=fineness,
    )
    grid, state = discretize(stack, heater, pulse.shortest_s, PULSE_LONGEST_SCALES * scale + cooling, fineness)
    history = np.zeros((int(PULSE_ROWS * fineness) + PULSE_SPARE_ROWS, HISTORY_COLUMNS))
    _record(grid, state, history[0])

    rows, switch_off_s = _heat(grid, state, pulse, history)
    rows = _cool(grid, state, pulse, history, first_row=rows, switch_off_s=switch_off_s)
    return history[:rows]


@compiled
def _heat(grid: EnthalpyGrid, state: EnthalpyState, pulse: _ConstantPulse, history: Array) -> tuple[int, float]:
    """Fill in the history while the heater is on. Return the count of filled rows, and the time of the switch-off.

    That time is infinite if the pulse never ends, because the time is no longer finite or the history is full.
    """
    last_step = 0.0
    for row in range(1, len(history)):
        time = history[row - 1, TIME]
        if not math.isfinite(time):
            return row, np.inf

        longest_step = max(pulse.scale_s, time) / (PULSE_STEPS_PER_SCALE * pulse.fineness)
        growing_step = max(pulse.scale_s / PULSE_FIRST_STEP_DIVISOR, time / 2)
        step = min(longest_step, growing_step, pulse.duration_s - time)
        step, has_melted = _heating_step(grid, state, pulse, history, row=row, step=step, last_step=last_step)

        end = time + step
        history[row, TIME] = end
        history[row, DELIVERED] = pulse.flux * end
        if has_melted or end >= pulse.duration_s * (1 - TIME_TOLERANCE):
            return row + 1, end
        last_step = step
    return len(history), np.inf


@compiled
def _heating_step(
    grid: EnthalpyGrid,
    state: EnthalpyState,
    pulse: _ConstantPulse,
    history: Array,
    row: int,
    step: float,
    last_step: float,
) -> tuple[float, bool]:
    """Take one step with the heater on, and record it in `row`. Return its length, and whether it melted enough.

    A step that would melt more than the wanted depth is shortened to end on it, by the method of false position.
    """
    start_enthalpy = state.enthalpy.copy()
    start_previous_enthalpy = state.previous_enthalpy.copy()
    last_heat = pulse.flux * last_step

    # The bracket: a step that melts too little, and one that melts too much. `long_melt` is 0 until one does.
    short_step = 0.0
    short_melt = history[row - 1, MELT]
    long_step = step
    long_melt = 0.0
    for attempt in range(1, MOST_MELT_ATTEMPTS + 1):
        advance(grid, state, step=step, last_step=last_step, heat=pulse.flux * step, last_heat=last_heat)
        _record(grid, state, history[row])
        melt = history[row, MELT]

        whole_step_fits = attempt == 1 and melt < pulse.melt_m
        is_on_depth = abs(melt - pulse.melt_m) < MELT_TOLERANCE * long_melt
        if whole_step_fits or is_on_depth or attempt == MOST_MELT_ATTEMPTS:
            break

        if melt < pulse.melt_m:
            short_step = step
            short_melt = melt
        else:
            long_step = step
            long_melt = melt
        step = short_step + (long_step - short_step) * (pulse.melt_m - short_melt) / (long_melt - short_melt)
        for cell in range(len(start_enthalpy)):
            state.enthalpy[cell] = start_enthalpy[cell]
            state.previous_enthalpy[cell] = start_previous_enthalpy[cell]
    return step, long_melt > 0 or melt >= pulse.melt_m


@compiled
def _cool(
    grid: EnthalpyGrid, state: EnthalpyState, pulse: _ConstantPulse, history: Array, first_row: int, switch_off_s: float
) -> int:
    """Fill in the history after the switch-off, from `first_row` on. Return the count of all filled rows."""
    head_start = min(switch_off_s / HEAD_START_PULSE_DIVISOR, pulse.shortest_s * HEAD_START_SHORTEST_TIMES)
    last_step = 0.0
    for row in range(first_row, len(history)):
        time = history[row - 1, TIME]
        step = (time - switch_off_s + head_start) * COOLING_STEP_GROWTH / pulse.fineness
        advance(grid, state, step=step, last_step=last_step, heat=0.0, last_heat=0.0)
        _record(grid, state, history[row])
        history[row, TIME] = time + step
        history[row, DELIVERED] = pulse.flux * switch_off_s
        last_step = step

        melt_before = history[row - 1, MELT]
        if melt_before > 0 and history[row, MELT] <= 0:
            # The last melt froze within this step. Its rate of thinning in the step before tells when.
            thinning_rate = (history[row - 2, MELT] - melt_before) / (time - history[row - 2, TIME])
            until_frozen = min(step, melt_before / thinning_rate) if thinning_rate > 0 else step / 2
            history[row, TIME] = time + until_frozen
            return row + 1
        if not time + step - switch_off_s < pulse.cooling_s:  # written so that a time of NaN ends it too
            return row + 1
    return len(history)
