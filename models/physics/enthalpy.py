"""The enthalpy method for one-dimensional conduction through a stack of layers, with melting and refreezing.

The stack is divided into finite volumes, called cells. The unknown of each cell is its enthalpy H in J/m², which is
zero for solid at 0 °C. The temperature T follows from H in three straight lines, one for each phase:

    solid     H ≤ 0        T = H / C_solid
    melting   0 < H < L    T = 0
    liquid    H ≥ L        T = (H − L) / C_liquid

Here L is the cell's latent heat and C its heat capacity, both per area. So the melting front needs no tracking. A layer
that cannot melt has L = 0, and the same capacity on both sides of 0 °C.

Time steps are second-order backward differences (BDF2), and conserve energy exactly. Both ends of the stack are
adiabatic. Melt keeps the volume of its ice. All quantities are in SI units and °C.

Call `discretize` once, and then `advance` for each time step, as `conduction.py` does.
"""

import math
from typing import NamedTuple

import numpy as np

from models.base.compiled import compiled, inlined
from models.base.declaration import Array
from models.physics import water

# The grid at a fineness of 1.
HEATER_CELLS = 30
CELL_GROWTH = 0.06  # outside the heater, each cell is wider than its inner neighbour by this share
# The fewest cells, at any fineness.
FEWEST_HEATER_CELLS = 2
FEWEST_LAYER_CELLS = 3
HALF_SPACE_DEPTH = 6  # in diffusion lengths: a half-space is cut off here, where next to no heat arrives

PHASE_OVERSHOOT = 1e-9  # share of its latent heat by which a cell is carried past a change of phase
MOST_SOLVES_PER_CELL = 10  # a time step fails if it needs more linear solves than this, times the count of cells


class StackLayer(NamedTuple):
    """One layer. A *stack* is an array with such a row for each layer, in the order in which they lie."""

    thickness: float  # m; infinite for a half-space
    conductivity: float  # W/(m·K), when solid
    heat_capacity: float  # J/(m³·K), when solid
    start_c: float  # the temperature at time 0
    melts: float  # 1 for ice, and 0 for any other solid


class EnthalpyGrid(NamedTuple):
    """The cells' fixed properties. Each array has an entry for each cell, in the order of the stack."""

    width: Array  # m
    solid_slope: Array  # m²·K/J: 1 / C_solid, the rise in temperature for each unit of enthalpy
    liquid_slope: Array  # m²·K/J: 1 / C_liquid
    latent_heat: Array  # J/m²; 0 for a cell that cannot melt
    solid_conductance: Array  # W/(m²·K), from this cell's centre to the next one's, where any ice is solid
    liquid_conductance: Array  # W/(m²·K), likewise where any ice has melted
    half_resistance: Array  # m²·K/W, from the centre of the solid cell to its face
    heater_share: Array  # the share of the heater's heat that is released in this cell


class EnthalpyState(NamedTuple):
    """What changes in time. Each array has an entry for each cell, and `advance` changes it in place."""

    enthalpy: Array  # J/m²
    previous_enthalpy: Array  # J/m², one time step back
    temperature: Array  # °C
    # The rest is working space for one time step, kept here so that no step has to allocate it.
    source: Array  # J/m², the enthalpy that the cell would reach without conduction
    slope: Array  # m²·K/J: within the cell's present phase, temperature = slope × enthalpy + offset
    offset: Array  # °C
    upper_factor: Array  # of the tridiagonal elimination
    solution: Array  # J/m², the enthalpy that the last linear solve gave


@compiled
def stack_layer(stack: Array, number: int) -> StackLayer:
    """Return one row of a stack with its fields named."""
    row = stack[number]
    return StackLayer(thickness=row[0], conductivity=row[1], heat_capacity=row[2], start_c=row[3], melts=row[4])


@compiled
def discretize(
    stack: Array, heater: int, shortest_s: float, longest_s: float, fineness: float
) -> tuple[EnthalpyGrid, EnthalpyState]:
    """Divide a stack into cells, and return them with their state at time 0.

    Parameters
    ----------
    stack
        A row for each layer, with the fields of `StackLayer`.
    heater
        The number of the layer in which the heat is released, counted from 0.
    shortest_s
        The shortest time to resolve, which sets the width of the cells beside the heater.
    longest_s
        The longest time that will be solved, which sets the depth of a half-space.
    fineness
        Every cell's width falls in step with this number. 1 is the usual grid.
    """
    widths_by_layer = []
    size = 0
    for number in range(len(stack)):
        layer = stack_layer(stack, number)
        if number == heater:
            widths = _heater_widths(_depth(layer, longest_s), fineness)
        else:
            widths = _growing_widths(layer, shortest_s, longest_s, fineness, is_before_heater=number < heater)
        widths_by_layer.append(widths)
        size += len(widths)

    grid = _empty_grid(size)
    state = _empty_state(size)
    cell = 0
    previous_liquid_resistance = 0.0
    for number in range(len(stack)):
        layer = stack_layer(stack, number)
        for width in widths_by_layer[number]:
            solid_capacity = width * layer.heat_capacity
            liquid_capacity = width * water.WATER_HEAT_CAPACITY if layer.melts else solid_capacity
            grid.width[cell] = width
            grid.solid_slope[cell] = 1 / solid_capacity
            grid.liquid_slope[cell] = 1 / liquid_capacity
            grid.latent_heat[cell] = width * water.PULSE_ICE_DENSITY * water.PULSE_FUSION_HEAT * layer.melts
            grid.heater_share[cell] = width / layer.thickness if number == heater else 0.0

            # Between two cells' centres, heat passes through half of each.
            solid_resistance = width / 2 / layer.conductivity
            liquid_resistance = width / 2 / water.WATER_CONDUCTIVITY if layer.melts else solid_resistance
            grid.half_resistance[cell] = solid_resistance
            if cell > 0:
                grid.solid_conductance[cell - 1] = 1 / (grid.half_resistance[cell - 1] + solid_resistance)
                grid.liquid_conductance[cell - 1] = 1 / (previous_liquid_resistance + liquid_resistance)
            previous_liquid_resistance = liquid_resistance

            if layer.start_c <= 0:
                state.enthalpy[cell] = solid_capacity * layer.start_c
            else:
                state.enthalpy[cell] = grid.latent_heat[cell] + liquid_capacity * layer.start_c
            state.previous_enthalpy[cell] = state.enthalpy[cell]
            state.temperature[cell] = layer.start_c
            cell += 1
    return grid, state


@compiled
def _depth(layer: StackLayer, longest_s: float) -> float:
    """Return a layer's thickness in m or, for a half-space, a depth well past the reach of heat in `longest_s`."""
    if math.isfinite(layer.thickness):
        return layer.thickness
    diffusivity = layer.conductivity / layer.heat_capacity
    return HALF_SPACE_DEPTH * math.sqrt(diffusivity * longest_s)


@compiled
def _heater_widths(depth: float, fineness: float) -> Array:
    """Return the widths in m of the heater's cells, with cosine spacing, which is finest at its two faces."""
    count = max(FEWEST_HEATER_CELLS, round(HEATER_CELLS * fineness))
    angle = math.pi / count
    widths = np.zeros(count)
    for cell in range(count):
        widths[cell] = (math.cos(cell * angle) - math.cos((cell + 1) * angle)) * depth / 2
    return widths


@compiled
def _growing_widths(
    layer: StackLayer, shortest_s: float, longest_s: float, fineness: float, is_before_heater: bool
) -> Array:
    """Return the widths in m of any other layer's cells, which grow geometrically away from the heater.

    The smallest is at most the share `CELL_GROWTH` / `fineness` of the distance that heat diffuses in `shortest_s`.
    """
    if layer.melts:  # heat diffuses more slowly in water than in ice
        slowest_diffusivity = water.WATER_CONDUCTIVITY / water.WATER_HEAT_CAPACITY
    else:
        slowest_diffusivity = layer.conductivity / layer.heat_capacity
    shortest_reach = math.sqrt(slowest_diffusivity * shortest_s)
    depth = _depth(layer, longest_s)
    growth = 1 + CELL_GROWTH / fineness
    count = max(FEWEST_LAYER_CELLS, math.ceil(math.log1p(depth / shortest_reach) / math.log(growth)))

    widths = np.zeros(count)
    for cell in range(count):
        from_heater = count - 1 - cell if is_before_heater else cell
        widths[cell] = depth * (growth - 1) * growth**from_heater / (growth**count - 1)
    return widths


@inlined
def _empty_grid(size: int) -> EnthalpyGrid:
    """Return a grid of `size` cells, filled with zeros."""
    return EnthalpyGrid(
        width=np.zeros(size),
        solid_slope=np.zeros(size),
        liquid_slope=np.zeros(size),
        latent_heat=np.zeros(size),
        solid_conductance=np.zeros(size),
        liquid_conductance=np.zeros(size),
        half_resistance=np.zeros(size),
        heater_share=np.zeros(size),
    )


@inlined
def _empty_state(size: int) -> EnthalpyState:
    """Return a state of `size` cells, filled with zeros."""
    return EnthalpyState(
        enthalpy=np.zeros(size),
        previous_enthalpy=np.zeros(size),
        temperature=np.zeros(size),
        source=np.zeros(size),
        slope=np.zeros(size),
        offset=np.zeros(size),
        upper_factor=np.zeros(size),
        solution=np.zeros(size),
    )


@compiled
def advance(
    grid: EnthalpyGrid, state: EnthalpyState, step: float, last_step: float, heat: float, last_heat: float
) -> None:
    """Advance the state by one time step of `step` s, in which the heater releases `heat` J/m².

    `last_step` and `last_heat` are those of the step before. A `last_step` of 0 starts afresh with a first-order step,
    as is needed when the heater has just been switched on or off. If the step has no solution, the enthalpies and
    temperatures become NaN.
    """
    size = len(grid.width)

    # BDF2 with steps of unequal length: H_new = H + memory × (H − H_previous) + weighted_step × (net flux at the end).
    # The memory carries on a share of the last step's heat, so only the rest of this step's heat is added.
    ratio = step / last_step if last_step > 0 else 0.0
    memory = ratio**2 / (1 + 2 * ratio)
    weighted_step = step * (1 + ratio) / (1 + 2 * ratio)
    added_heat = heat - memory * last_heat
    for cell in range(size):
        carried = memory * (state.enthalpy[cell] - state.previous_enthalpy[cell])
        state.source[cell] = state.enthalpy[cell] + carried + grid.heater_share[cell] * added_heat
        state.previous_enthalpy[cell] = state.enthalpy[cell]

    # Temperature is linear in enthalpy within a phase, so a solve is exact once no cell changes phase. Going only as
    # far as the first such change (Katzenelson's method) cannot cycle, as full Newton steps do.
    for _ in range(MOST_SOLVES_PER_CELL * size):
        _linearize_temperature(grid, state)
        _solve_in_present_phases(grid, state, weighted_step)
        share = _share_to_first_phase_change(grid, state)
        for cell in range(size):
            state.enthalpy[cell] += share * (state.solution[cell] - state.enthalpy[cell])
            state.temperature[cell] = state.slope[cell] * state.enthalpy[cell] + state.offset[cell]
        if share == 1:
            return

    for cell in range(size):
        state.enthalpy[cell] = np.nan
        state.temperature[cell] = np.nan


@compiled
def _linearize_temperature(grid: EnthalpyGrid, state: EnthalpyState) -> None:
    """Set each cell's `slope` and `offset` to those of its present phase."""
    for cell in range(len(grid.width)):
        enthalpy = state.enthalpy[cell]
        latent_heat = grid.latent_heat[cell]
        if enthalpy <= 0:
            slope = grid.solid_slope[cell]
        elif enthalpy >= latent_heat:
            slope = grid.liquid_slope[cell]
        else:
            slope = 0.0
        state.slope[cell] = slope
        state.offset[cell] = -slope * latent_heat if enthalpy > 0 else 0.0


@inlined
def face_conductances(grid: EnthalpyGrid, state: EnthalpyState, cell: int) -> tuple[float, float]:
    """Return a and b in W/(m²·K), such that the flux from this cell to the next is a·T_cell − b·T_next.

    Inside ice, each of the two follows the phase of its own cell, which is Kirchhoff's transform. Elsewhere a = b.
    """
    solid = grid.solid_conductance[cell]
    liquid = grid.liquid_conductance[cell]
    melts = grid.latent_heat[cell] > 0
    next_melts = grid.latent_heat[cell + 1] > 0
    if melts and next_melts:
        a = liquid if state.enthalpy[cell] > 0 else solid
        b = liquid if state.enthalpy[cell + 1] > 0 else solid
    else:
        # At the ice's edge the phase lags a step: a conductance that jumped inside a step could leave it no solution.
        ice_cell = cell if melts else cell + 1
        a = liquid if state.previous_enthalpy[ice_cell] > 0 else solid
        b = a
    return a, b


@compiled
def _solve_in_present_phases(grid: EnthalpyGrid, state: EnthalpyState, weighted_step: float) -> None:
    """Set `solution` to the enthalpies at the end of the step, as if no cell changed phase.

    The heat that crosses the face after a cell during the step is linear in the enthalpies on its two sides:

        forward × H_cell − backward × H_next + constant

    Each cell ends with its `source`, plus what enters by one face, less what leaves by the other. That is a
    tridiagonal system, which the Thomas algorithm solves: it eliminates forward, and then substitutes backward.
    """
    size = len(grid.width)

    # No heat crosses the face before the first cell.
    entry_forward = 0.0
    entry_backward = 0.0
    entry_constant = 0.0
    upper_factor = 0.0
    solution = 0.0
    for cell in range(size):
        # Nor does any cross the face after the last.
        exit_forward = 0.0
        exit_backward = 0.0
        exit_constant = 0.0
        if cell + 1 < size:
            a, b = face_conductances(grid, state, cell)
            exit_forward = weighted_step * a * state.slope[cell]
            exit_backward = weighted_step * b * state.slope[cell + 1]
            exit_constant = weighted_step * (a * state.offset[cell] - b * state.offset[cell + 1])

        inverse_pivot = 1 / (1 + entry_backward + exit_forward - entry_forward * upper_factor)
        upper_factor = exit_backward * inverse_pivot
        solution = (state.source[cell] + entry_constant - exit_constant + entry_forward * solution) * inverse_pivot
        state.upper_factor[cell] = upper_factor
        state.solution[cell] = solution

        entry_forward = exit_forward
        entry_backward = exit_backward
        entry_constant = exit_constant

    for cell in range(size - 2, -1, -1):
        solution = state.solution[cell] + state.upper_factor[cell] * solution
        state.solution[cell] = solution


@compiled
def _share_to_first_phase_change(grid: EnthalpyGrid, state: EnthalpyState) -> float:
    """Return the share of the way from `enthalpy` to `solution` at which a cell has just changed phase, or else 1."""
    share = 1.0
    for cell in range(len(grid.width)):
        latent_heat = grid.latent_heat[cell]
        if not latent_heat > 0:
            continue

        # The range of enthalpy of the cell's present phase, widened so that stopping at its end enters the next phase.
        old = state.enthalpy[cell]
        overshoot = PHASE_OVERSHOOT * latent_heat
        if old <= 0:
            lowest = -np.inf
            highest = overshoot
        elif old < latent_heat:
            lowest = -overshoot
            highest = latent_heat + overshoot
        else:
            lowest = latent_heat - overshoot
            highest = np.inf

        new = state.solution[cell]
        if new < lowest or new > highest:
            end_of_phase = min(max(new, lowest), highest)
            share = min(share, (end_of_phase - old) / (new - old))
    return share
