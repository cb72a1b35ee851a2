"""The reference solver: one-dimensional conduction through a stack of layers, with melting and refreezing.

Finite volumes hold enthalpy, zero for solid at 0 °C. Time steps are second-order backward differences, and conserve
energy exactly. Both ends of the stack are adiabatic. Melt keeps the volume of its ice. All is in SI and °C.
"""

import math
from typing import Any

import numpy as np

from models.base.compiled import compiled
from models.base.declaration import Array
from models.physics import water

# A stack has a row for each layer. A half-space has an infinite thickness.
THICKNESS, CONDUCTIVITY, HEAT_CAPACITY, START, MELTS = range(5)
# A grid has a column for each cell. Capacities are per area, and conductances lead to the next cell.
WIDTH, SOLID, LIQUID, LATENT, SOLID_LINK, LIQUID_LINK, HALF_RESISTANCE, SHARE = range(8)
# A state has a column for each cell too: enthalpy now and one step back, temperature, and scratch rows.
NOW, BEFORE, TEMPERATURE, _TARGET, _UPPER, _SOLVED, _SLOPE, _OFFSET = range(8)
# A history has a row for each step. FACE is the heater's side toward the layers after it.
TIME, FACE, HOTTEST, MEAN, MELT, DELIVERED, STORED, CURRENT = range(8)
FIELDS = 8  # in each of these three


def solid(thickness: Any, conductivity: Any, heat_capacity: Any, start: Any) -> tuple[Any, ...]:
    return (thickness, conductivity, heat_capacity, start, 0.0)


def ice(thickness: Any, start: Any) -> tuple[Any, ...]:
    return (thickness, water.ICE_CONDUCTIVITY, water.ICE_HEAT_CAPACITY, start, 1.0)


@compiled
def _cells(layer: Array, shortest: float, longest: float, growth: float) -> tuple[float, int]:
    """The depth and count of cells that grow from the reach of heat in `shortest` s to well past that in `longest`."""
    diffusivity = layer[CONDUCTIVITY] / layer[HEAT_CAPACITY]
    slowest = water.WATER_CONDUCTIVITY / water.WATER_HEAT_CAPACITY if layer[MELTS] else diffusivity
    depth = layer[THICKNESS] if math.isfinite(layer[THICKNESS]) else 6 * math.sqrt(diffusivity * longest)
    return depth, max(3, math.ceil(math.log1p(depth / math.sqrt(slowest * shortest)) / math.log(growth)))


@compiled
def discretize(stack: Array, heater: int, shortest: float, longest: float, fineness: float) -> tuple[Array, Array]:
    """The grid and the starting state. Every cell's width falls in step with `fineness`."""
    growth, across, size = 1 + 0.06 / fineness, max(2, round(30 * fineness)), 0
    for j in range(len(stack)):
        size += across if j == heater else _cells(stack[j], shortest, longest, growth)[1]
    grid, state = np.zeros((FIELDS, size)), np.zeros((FIELDS, size))
    i, solid_before, liquid_before = 0, 0.0, 0.0
    for j in range(len(stack)):
        conductivity, heat_capacity = stack[j, CONDUCTIVITY], stack[j, HEAT_CAPACITY]
        start, melts = stack[j, START], stack[j, MELTS]
        depth, count = _cells(stack[j], shortest, longest, growth)
        for k in range(across if j == heater else count):
            if j == heater:  # fine at its faces
                width = (math.cos(k * (math.pi / across)) - math.cos((k + 1) * (math.pi / across))) * depth / 2
            else:  # growing away from the heater
                width = depth * (growth - 1) * growth ** (count - 1 - k if j < heater else k) / (growth**count - 1)
            solid_half = width / 2 / conductivity
            liquid_half = width / 2 / water.WATER_CONDUCTIVITY if melts else solid_half
            grid[WIDTH, i], grid[HALF_RESISTANCE, i] = width, solid_half
            grid[SOLID, i] = width * heat_capacity
            grid[LIQUID, i] = width * (water.WATER_HEAT_CAPACITY if melts else heat_capacity)
            grid[LATENT, i] = width * water.PULSE_ICE_DENSITY * water.PULSE_FUSION_HEAT * melts
            grid[SHARE, i] = width / stack[j, THICKNESS] if j == heater else 0.0
            if i:
                grid[SOLID_LINK, i - 1] = 1 / (solid_before + solid_half)
                grid[LIQUID_LINK, i - 1] = 1 / (liquid_before + liquid_half)
            enthalpy = grid[SOLID, i] * start if start <= 0 else grid[LATENT, i] + grid[LIQUID, i] * start
            state[NOW, i], state[BEFORE, i], state[TEMPERATURE, i] = enthalpy, enthalpy, start
            i, solid_before, liquid_before = i + 1, solid_half, liquid_half
    return grid, state


@compiled
def _links(grid: Array, state: Array, i: int) -> tuple[float, float]:
    """The flux from cell i to the next is a·T_i − b·T_next. Inside ice this is Kirchhoff's transform."""
    melts, next_melts = grid[LATENT, i] > 0, grid[LATENT, i + 1] > 0
    if melts and next_melts:
        a = grid[LIQUID_LINK if state[NOW, i] > 0 else SOLID_LINK, i]
        return a, grid[LIQUID_LINK if state[NOW, i + 1] > 0 else SOLID_LINK, i]
    # At the ice's edge the phase lags a step: a conductance that jumped inside a step could leave it no solution.
    a = grid[LIQUID_LINK if state[BEFORE, i if melts else i + 1] > 0 else SOLID_LINK, i]
    return a, a


@compiled
def advance(grid: Array, state: Array, step: float, last_step: float, heat: float, last_heat: float) -> None:
    """One step, in which the heater gets `heat` J/m². A `last_step` of 0 starts afresh, as after a switch."""
    size = grid.shape[1]
    ratio = step / last_step if last_step > 0 else 0.0
    memory, span = ratio**2 / (1 + 2 * ratio), step * (1 + ratio) / (1 + 2 * ratio)
    for i in range(size):
        carried = memory * (state[NOW, i] - state[BEFORE, i])
        state[_TARGET, i] = state[NOW, i] + carried + grid[SHARE, i] * (heat - memory * last_heat)
        state[BEFORE, i] = state[NOW, i]
    # Temperature is linear in enthalpy within a phase, so a solve is exact once no cell changes phase. Going only as
    # far as the first such change (Katzenelson's method) cannot cycle, as full Newton steps do.
    for _ in range(10 * size):
        _solve(grid, state, span)
        reach = 1.0
        for i in range(size):
            old, new, latent = state[NOW, i], state[_SOLVED, i], grid[LATENT, i]
            if latent > 0:
                nudge = 1e-9 * latent
                low = -np.inf if old <= 0 else -nudge if old < latent else latent - nudge
                high = nudge if old <= 0 else latent + nudge if old < latent else np.inf
                if new < low or new > high:
                    reach = min(reach, (min(max(new, low), high) - old) / (new - old))
        for i in range(size):
            state[NOW, i] += reach * (state[_SOLVED, i] - state[NOW, i])
            state[TEMPERATURE, i] = state[_SLOPE, i] * state[NOW, i] + state[_OFFSET, i]
        if reach == 1:
            return
    for i in range(size):
        state[NOW, i] = state[TEMPERATURE, i] = np.nan


@compiled
def _solve(grid: Array, state: Array, span: float) -> None:
    """The tridiagonal system for enthalpy, with each cell in its present phase."""
    size = grid.shape[1]
    for i in range(size):
        enthalpy, latent = state[NOW, i], grid[LATENT, i]
        slope = 1 / grid[SOLID, i] if enthalpy <= 0 else 1 / grid[LIQUID, i] if enthalpy >= latent else 0.0
        state[_SLOPE, i], state[_OFFSET, i] = slope, -slope * latent if enthalpy > 0 else 0.0
    lower, own, inflow, upper, solved = 0.0, 0.0, 0.0, 0.0, 0.0
    for i in range(size):
        out, back, outflow = 0.0, 0.0, 0.0
        if i + 1 < size:
            a, b = _links(grid, state, i)
            out, back = span * a * state[_SLOPE, i], span * b * state[_SLOPE, i + 1]
            outflow = span * (a * state[_OFFSET, i] - b * state[_OFFSET, i + 1])
        pivot = 1 / (1 + own + out - lower * upper)
        upper, solved = back * pivot, (state[_TARGET, i] + inflow - outflow + lower * solved) * pivot
        state[_UPPER, i], state[_SOLVED, i] = upper, solved
        lower, own, inflow = out, back, outflow
    for i in range(size - 2, -1, -1):
        solved = state[_SOLVED, i] + state[_UPPER, i] * solved
        state[_SOLVED, i] = solved


@compiled
def observe(grid: Array, state: Array, row: Array) -> None:
    """Fills in a history row's temperatures, melt depth and stored enthalpy."""
    hottest, mean, melt, stored, last = (
        -np.inf,
        0.0,
        0.0,
        0.0,
        int(np.intp(0)),
    )  # a literal 0 would compile _links twice
    for i in range(grid.shape[1]):
        stored += state[NOW, i]
        if grid[SHARE, i] > 0:
            hottest, last = max(hottest, state[TEMPERATURE, i]), i
            mean += grid[SHARE, i] * state[TEMPERATURE, i]
        elif grid[LATENT, i] > 0 and state[NOW, i] > 0:
            melt += grid[WIDTH, i] * min(state[NOW, i] / grid[LATENT, i], 1.0)
    face = state[TEMPERATURE, last]
    if last + 1 < grid.shape[1]:
        conductance, _ = _links(grid, state, last)
        face -= conductance * (face - state[TEMPERATURE, last + 1]) * grid[HALF_RESISTANCE, last]
    row[FACE], row[HOTTEST], row[MEAN], row[MELT], row[STORED] = face, hottest, mean, melt, stored


@compiled
def ring_down(
    voltage: float, current: float, resistance: float, capacitance: float, inductance: float, step: float
) -> tuple[float, float]:
    """Voltage and current of a series circuit `step` s later: exact for a constant resistance."""
    decay = resistance / (2 * inductance)
    square = decay**2 - 1 / (inductance * capacitance)
    rate = max(math.sqrt(abs(square)), 1e-9 * decay)
    if square < 0:
        fading = math.exp(-decay * step)
        even, odd = fading * math.cos(rate * step), fading * math.sin(rate * step) / rate
    else:
        slow, fast = math.exp(-step / (inductance * capacitance * (decay + rate))), math.expm1(-2 * rate * step)
        even, odd = slow * (1 + fast / 2), -slow * fast / (2 * rate)
    return (
        even * voltage + odd * (decay * voltage - current / capacitance),
        even * current + odd * (voltage / inductance - decay * current),
    )


@compiled
def discharge(stack: Array, heater: int, rlc: Array, voltage: float, area: float, fineness: float) -> Array:
    """The history of a capacitor's discharge through the heater, until well past the peak temperature.

    `rlc` holds the capacitance, the inductance, the rest of the circuit's resistance, the heater's resistance at
    20 °C, and its temperature coefficient.
    """
    capacitance, inductance, rest, cold, coefficient = rlc
    resistance = rest + cold * (1 + coefficient * (stack[heater, START] - 20))
    natural = math.sqrt(inductance * capacitance)
    scale = max(resistance * capacitance, 2 * natural, 2 * inductance / resistance)
    grid, state = discretize(stack, heater, scale / 400, 100 * scale, fineness)
    history = np.zeros((int(2500 * fineness) + 100, FIELDS))
    observe(grid, state, history[0])
    energy = full = capacitance * voltage**2 / 2
    current, last_step, last_heat, warming = 0.0, 0.0, 0.0, 0.0
    first_step = min(inductance / resistance, natural) / (100 * fineness)
    for n in range(1, len(history)):
        time = history[n - 1, TIME]
        step = min(max(first_step, 0.05 / fineness * time), max(scale, time / 2) / (150 * fineness))
        heater_resistance = cold * (1 + coefficient * (history[n - 1, MEAN] + warming * step / 2 - 20))
        heater_resistance = max(heater_resistance, 0.05 * cold)
        voltage, current = ring_down(voltage, current, rest + heater_resistance, capacitance, inductance, step)
        left = (capacitance * voltage**2 + inductance * current**2) / 2
        heat = (energy - left) * heater_resistance / (rest + heater_resistance) / area
        advance(grid, state, step, last_step, heat, last_heat)
        observe(grid, state, history[n])
        history[n, TIME], history[n, CURRENT] = time + step, current
        history[n, DELIVERED] = history[n - 1, DELIVERED] + heat
        energy, last_step, last_heat, warming = left, step, heat, (history[n, MEAN] - history[n - 1, MEAN]) / step
        if left < 1e-5 * full and history[n, FACE] <= history[n - 1, FACE]:
            return history[: n + 1]
    return history


@compiled
def heat_pulse(
    stack: Array, heater: int, flux: float, duration: float, melt: float, scale: float, cooling: float, fineness: float
) -> Array:
    """The history of a constant `flux`, on for `duration` s or until `melt` m has melted, and of the cooling after.

    `scale` is a rough length of the pulse. It ends `cooling` s after the pulse, or when the last melt refreezes.
    """
    resolved = min(scale / 100, melt**2 * water.WATER_HEAT_CAPACITY / water.WATER_CONDUCTIVITY)
    grid, state = discretize(stack, heater, resolved, 4 * scale + cooling, fineness)
    history = np.zeros((int(6000 * fineness) + 200, FIELDS))
    observe(grid, state, history[0])
    off, last_step, last_heat = np.inf, 0.0, 0.0
    for n in range(1, len(history)):
        time, depth = history[n - 1, TIME], history[n - 1, MELT]
        if time < off:
            step = min(max(scale, time) / (120 * fineness), max(scale / 300, time / 2), duration - time)
            saved = state.copy()
            low, high, depth_low, depth_high = 0.0, step, depth, 0.0
            for attempt in range(8):  # false position for the step that ends on the melt depth
                advance(grid, state, step, last_step, flux * step, last_heat)
                observe(grid, state, history[n])
                reached = history[n, MELT]
                if attempt == 7 or (attempt == 0 and reached < melt) or abs(reached - melt) < 1e-4 * depth_high:
                    break
                if reached < melt:
                    low, depth_low = step, reached
                else:
                    high, depth_high = step, reached
                step = low + (high - low) * (melt - depth_low) / (depth_high - depth_low)
                for i in range(state.shape[1]):
                    state[NOW, i], state[BEFORE, i] = saved[NOW, i], saved[BEFORE, i]
            last_step, last_heat = step, flux * step
            history[n, TIME], history[n, DELIVERED] = time + step, flux * (time + step)
            if depth_high > 0 or reached >= melt or time + step >= duration * (1 - 1e-12):
                off, last_step = time + step, 0.0
            continue
        step = (time - off + min(off / 20, resolved * 4)) * 0.02 / fineness
        advance(grid, state, step, last_step, 0.0, 0.0)
        observe(grid, state, history[n])
        history[n, TIME], history[n, DELIVERED], last_step = time + step, flux * off, step
        if depth > 0 and history[n, MELT] <= 0:
            thinning = (history[n - 2, MELT] - depth) / (time - history[n - 2, TIME])
            history[n, TIME] = time + (min(step, depth / thinning) if thinning > 0 else step / 2)
            return history[: n + 1]
        if not time + step - off < cooling:
            return history[: n + 1]
    return history
