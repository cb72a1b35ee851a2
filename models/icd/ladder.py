"""The transient surrogate's conduction: a foil between two half-spaces, as a ladder network of thermal nodes.

Each node has a heat capacity, and a conductance to the next. A half-space needs only six nodes, because their spacing
grows geometrically. With capacities C, conductance matrix K and rises T, the network obeys C·dT/dt = −K·T + heat.

Time steps follow the Crank-Nicolson method, written as a backward Euler half step that is then extrapolated:

    (C + K·Δt/2)·T_half = C·T_old + the half step's heat,        T_new = 2·T_half − T_old.

That system is tridiagonal and never changes, so the Thomas algorithm factorizes it once. It is also linear, so T_half
is the rise without heat plus the heat times a unit response. This lets `marching.py` iterate on the heat, which depends
on the foil's temperature, without solving the system again. `block.py` describes the fields of a block.
"""

import math

from models.base.compiled import compiled
from models.icd.block import (
    BONDED_FACE,
    FOIL_CELLS,
    HALF_SPACE_NODES,
    LANES,
    NODES,
    STEPS_PER_TIME_SCALE,
    WETTED_FACE,
    Block,
    ProblemRecord,
)

# The spacing of a half-space's nodes, in diffusion lengths √(diffusivity × time scale).
FIRST_SPACING = 0.1
SPACING_GROWTH = 2.2
LEAST_EFFUSIVITY = 1e-9  # a dry face still has its nodes, and with no capacity at all their equations would be 0 = 0

# A foil that is thicker than this many diffusion lengths gets cells that grow from its faces inward.
THICK_FOIL_DIFFUSION_LENGTHS = 4
CELL_GROWTH_EXPONENT = 0.33  # the growth from cell to cell is the foil's thickness over that limit, to this power
LEAST_CELL_GROWTH = 1.0001  # even cells, in effect; at exactly 1 the sum of the geometric series would be 0/0


@compiled
def build_network(block: Block, lane: int, problem: ProblemRecord) -> None:
    """Fill in one lane's capacities, foil weights and links."""
    _add_foil(block, lane, problem)

    adhesive_effusivity = math.sqrt(problem.adhesive_conductivity * problem.adhesive_heat_capacity)
    wetted_effusivity = problem.wetted_effusivity + LEAST_EFFUSIVITY
    _add_half_space(block, lane, BONDED_FACE, adhesive_effusivity, problem.time_scale)
    _add_half_space(block, lane, WETTED_FACE, wetted_effusivity, problem.time_scale)


@compiled
def _add_foil(block: Block, lane: int, problem: ProblemRecord) -> None:
    """Divide the foil into cells that are symmetric about its middle, and share each between its two nodes."""
    thickness = problem.foil_thickness
    half_step = problem.time_scale / STEPS_PER_TIME_SCALE / 2
    diffusion_length = math.sqrt(problem.time_scale) * math.sqrt(problem.foil_conductivity / problem.foil_heat_capacity)

    relative_thickness = thickness / (THICK_FOIL_DIFFUSION_LENGTHS * diffusion_length)
    growth = max(LEAST_CELL_GROWTH, relative_thickness**CELL_GROWTH_EXPONENT)
    face_cell = (growth - 1) / (growth ** (FOIL_CELLS // 2) - 1) / 2  # the share of the foil in the cell at a face
    # As in a half-space, a cell's two nodes share it in the ratio √growth, and the one nearer the face gets less.
    outer_share = 1 / (1 + math.sqrt(growth))

    for cell in range(FOIL_CELLS):
        node = BONDED_FACE + cell  # the first of the cell's two
        cells_from_face = min(cell, FOIL_CELLS - 1 - cell)
        width = face_cell * growth**cells_from_face  # over the foil's thickness
        block.link[node, lane] = half_step * problem.foil_conductivity / (width * thickness)

        first_share = outer_share if cell < FOIL_CELLS // 2 else 1 - outer_share
        first_weight = width * first_share
        second_weight = width * (1 - first_share)
        block.foil_weight[node, lane] += first_weight
        block.foil_weight[node + 1, lane] += second_weight
        block.capacity[node, lane] += first_weight * problem.foil_heat_capacity * thickness
        block.capacity[node + 1, lane] += second_weight * problem.foil_heat_capacity * thickness


@compiled
def _add_half_space(block: Block, lane: int, face: int, effusivity: float, time_scale: float) -> None:
    """Add the nodes of the half-space that touches the foil's `face`, which is `BONDED_FACE` or `WETTED_FACE`.

    With depth measured in diffusion lengths, its effusivity √(k·ρ·c) is the only property that matters.
    """
    half_step = time_scale / STEPS_PER_TIME_SCALE / 2
    root_time = math.sqrt(time_scale)
    outward = -1 if face == BONDED_FACE else 1

    block.capacity[face, lane] += effusivity * root_time * FIRST_SPACING / (1 + math.sqrt(SPACING_GROWTH))
    spacing = FIRST_SPACING
    for depth in range(HALF_SPACE_NODES):
        inner = face + outward * depth
        outer = inner + outward
        block.link[min(inner, outer), lane] = half_step * effusivity / (root_time * spacing)
        spacing *= SPACING_GROWTH
        block.capacity[outer, lane] = effusivity * root_time * spacing / math.sqrt(SPACING_GROWTH)


@compiled
def factorize(block: Block) -> None:
    """Factorize C + K·Δt/2, and find the network's response to a unit of heat in the foil."""
    for node in range(NODES):
        for lane in range(LANES):
            link = block.link[node, lane]
            pivot = block.capacity[node, lane] + link + block.carried[lane]
            block.inverse_pivot[node, lane] = 1 / pivot
            block.multiplier[node, lane] = link / pivot
            block.carried[lane] = link * (1 - block.multiplier[node, lane])

    # The sweeps always solve into `unheated_rise`. Borrow it for the unit response, and clear it for the first step.
    for lane in range(LANES):
        block.carried[lane] = 0.0
    for node in range(NODES):
        for lane in range(LANES):
            _eliminate(block, node, lane, block.foil_weight[node, lane])
    back_substitute(block)
    for node in range(NODES):
        for lane in range(LANES):
            block.unit_response[node, lane] = block.unheated_rise[node, lane]
            block.unheated_rise[node, lane] = 0.0
    for lane in range(LANES):
        block.mean_unit_response[lane] = block.mean_unheated_rise[lane]


@compiled
def _eliminate(block: Block, node: int, lane: int, source: float) -> None:
    """Take the forward sweep through one node, whose right-hand side is `source` J/m²."""
    total = source + block.carried[lane]
    block.unheated_rise[node, lane] = total * block.inverse_pivot[node, lane]
    block.carried[lane] = total * block.multiplier[node, lane]


@compiled
def back_substitute(block: Block) -> None:
    """Complete `unheated_rise` after a forward sweep, and take its mean over the foil."""
    for lane in range(LANES):
        block.carried[lane] = 0.0
        block.mean_unheated_rise[lane] = 0.0
    for nodes_from_end in range(NODES):
        node = NODES - 1 - nodes_from_end
        for lane in range(LANES):
            rise = block.unheated_rise[node, lane] + block.multiplier[node, lane] * block.carried[lane]
            block.unheated_rise[node, lane] = rise
            block.carried[lane] = rise
            block.mean_unheated_rise[lane] += block.foil_weight[node, lane] * rise


@compiled
def half_step_rise(block: Block, node: int, lane: int) -> float:
    """Return a node's rise in K halfway through the step, with the step's heat."""
    rise: float = block.unheated_rise[node, lane] + block.unit_response[node, lane] * block.heat[lane]
    return rise


@compiled
def finish_step(block: Block) -> None:
    """Add the step's heat, extrapolate from the half step to the whole, and make the next step's forward sweep.

    It also notes the foil's hottest rise. That is read at the half step, where Crank-Nicolson's stiff modes do not
    oscillate.
    """
    for lane in range(LANES):
        block.carried[lane] = 0.0
        block.hottest[lane] = 0.0
    for node in range(NODES):
        in_foil = 1.0 if BONDED_FACE <= node <= WETTED_FACE else 0.0  # a factor, so that the inner loop has no branch
        for lane in range(LANES):
            midway = half_step_rise(block, node, lane)
            block.hottest[lane] = max(block.hottest[lane], in_foil * midway)
            block.rise[node, lane] = 2 * midway - block.rise[node, lane]
            _eliminate(block, node, lane, block.rise[node, lane] * block.capacity[node, lane])
