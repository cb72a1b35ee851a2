"""Conducts heat through a layered skin in time. Each cell of the surface is a column of nodes, solved implicitly.

A time step has three parts. `conduct_along` finds what each node gains from its neighbours along the surface, by
Douglas and Rachford's splitting, which keeps steady states and energy exact. `eliminate` and `substitute` are the two
halves of the Thomas algorithm across the layers. Between them, the water and the ice settle the outermost node's
temperature. Units are SI, with temperatures in °C, and a `step` is in s.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.base.compiled import compiled, summing
from models.base.declaration import Array
from models.physics.layup import Layer

THINNEST_SLICE = 0.22  # at the heater, as a share of the depth that the shortest pulse warms
# The factors from one slice to the next, away from the heater.
GROWTH_OUTWARD = 1.3
GROWTH_INWARD = 2.2


class Stack(NamedTuple):
    """The layers as nodes. Each array has an entry for each node, from the outside in."""

    capacity: Array  # J/(m²·K)
    along: Array  # W/K: conductivity along the surface, times thickness
    inward: Array  # W/(m²·K) to the next node or, from the last, to the air inside
    heater_share: Array  # of the heater's flux


class SkinState(NamedTuple):
    """The skin between two steps, with the solver's work space. The first six are shaped (nodes, cells)."""

    temperature: Array
    gain_across: Array  # W/m² that each node gained across the layers in the last step, its heater included
    gain_along: Array  # W/m² that it gains from its neighbours in this step
    offsets: Array  # from `eliminate`: a node's new temperature if the node outside it came to 0 °C
    links: Array  # W/(m·K) to the same node of the next cell
    along_pivots: Array  # reciprocal pivots of the systems along the surface, which hold while the step stays the same
    factorized_step: Array  # that step, as the only entry
    across_pivots: Array  # reciprocal pivots of the system across the layers, one for each node
    heater_flux: Array  # W/m² of each cell's heater in the last step

    @classmethod
    def at_rest(cls, stack: Stack, width: Array, temperature: Array) -> "SkinState":
        """Return an unheated skin whose cells have these widths, and each its `temperature` all through."""
        nodes = np.tile(temperature, (len(stack.capacity), 1))
        per_spacing = np.append(2 / (width[:-1] + width[1:]), 0)  # the last cell has no next one
        return cls(
            temperature=nodes,
            gain_across=np.zeros_like(nodes),
            gain_along=np.zeros_like(nodes),
            offsets=np.zeros_like(nodes),
            links=np.outer(stack.along, per_spacing),
            along_pivots=np.zeros_like(nodes),
            factorized_step=np.zeros(1),
            across_pivots=np.zeros(len(nodes)),
            heater_flux=np.zeros(len(width)),
        )


@lru_cache(maxsize=256)
def stack_of(
    layers: tuple[Layer, ...], lateral_rule: str, inner_transfer: float, shortest_pulse_s: float, fineness: float
) -> Stack:
    """Cut the layers into slices, which are thinnest at the heater, and put a node on each face of a slice.

    `inner_transfer` is the heat transfer from the back of the skin in W/(m²·K). `fineness` divides the slices.
    """
    heater = next(i for i, layer in enumerate(layers) if layer.heater)
    thinnest = THINNEST_SLICE * math.sqrt(shortest_pulse_s) / fineness
    outward = _slices(list(layers[:heater][::-1]), GROWTH_OUTWARD ** (1 / fineness), thinnest)
    inward = _slices(list(layers[heater:]), GROWTH_INWARD ** (1 / fineness), thinnest)
    slices = outward[::-1] + inward

    nodes = len(slices) + 1
    stack = Stack(capacity=np.zeros(nodes), along=np.zeros(nodes), inward=np.zeros(nodes), heater_share=np.zeros(nodes))
    for i, (layer, share) in enumerate(slices):
        both_faces = slice(i, i + 2)  # each gets half of the slice
        half_thickness = layer.thickness * share / 2
        stack.capacity[both_faces] += layer.heat_capacity * half_thickness
        stack.along[both_faces] += layer.ply(lateral_rule).along * half_thickness
        stack.heater_share[both_faces] += layer.heater * share / 2
        stack.inward[i] = layer.conductivity / (2 * half_thickness)
    stack.inward[-1] = inner_transfer
    return stack


def _slices(layers: list[Layer], growth: float, thinnest: float) -> list[tuple[Layer, float]]:
    """Return each slice's layer and its share of that layer, for `layers` in order from the heater.

    The slices form a geometric series that starts at `thinnest`. Their depths are in √s, as a thickness over the root
    of its diffusivity, so that slices of one depth take equally long to warm in any material.
    """
    slices = []
    first_slice = thinnest
    for layer in layers:
        depth = layer.thickness / math.sqrt(layer.conductivity / layer.heat_capacity)
        count = max(1, round(math.log1p(depth / first_slice * (growth - 1)) / math.log(growth)))
        shares = growth ** np.arange(count) * (growth - 1) / (growth**count - 1)
        slices += [(layer, share) for share in shares]
        first_slice += depth * (growth - 1)  # the next layer carries on the series
    return slices


@compiled
def switch_heaters(stack: Stack, skin: SkinState, zone_fluxes: Array, heater_zone: Array) -> None:
    """Set each cell's heater to its zone's flux in W/m². A cell whose `heater_zone` is −1 has no heater."""
    heater_flux = skin.heater_flux
    heater_share = stack.heater_share
    gain_across = skin.gain_across
    for i in range(len(heater_zone)):
        flux = zone_fluxes[heater_zone[i]] if heater_zone[i] >= 0 else 0.0
        if flux != heater_flux[i]:
            # `conduct_along` takes the last step's gain for this one's, so that must follow the switch at once.
            for node in range(len(heater_share)):
                gain_across[node, i] += (flux - heater_flux[i]) * heater_share[node]
            heater_flux[i] = flux


@summing
def conduct_along(stack: Stack, skin: SkinState, width: Array, step: float) -> None:
    """Fill `skin.gain_along`, taking the gain across the layers to stay as it was.

    Each row of nodes along the surface is a tridiagonal system in its change of temperature.
    """
    if skin.factorized_step[0] != step:
        _factorize_along(stack, skin, width, step)
    for node in range(len(stack.along)):
        temperature = skin.temperature[node]
        gain_across = skin.gain_across[node]
        gain = skin.gain_along[node]  # it holds the right-hand side, in W/m, until the last loop
        links = skin.links[node]
        pivots = skin.along_pivots[node]

        # What each node gains at its present temperature. Separate loops can each be vectorized.
        for i in range(len(width)):
            gain[i] = gain_across[i] * width[i]
        for i in range(len(width) - 1):
            gain[i] -= links[i] * (temperature[i] - temperature[i + 1])
        for i in range(len(width) - 1):
            gain[i + 1] += links[i] * (temperature[i] - temperature[i + 1])

        # Forward elimination.
        carried = 0.0
        coupling = 0.0
        for i in range(len(width)):
            carried = gain[i] + coupling * carried
            coupling = links[i] * pivots[i]
            gain[i] = carried

        # Back substitution. What the change in temperature takes, beyond the gain across the layers, came along them.
        storage = stack.capacity[node] / step
        change = 0.0
        for cells_done in range(len(width)):
            cell = np.uint64(len(width) - 1 - cells_done)  # unsigned, which spares a check for a negative index
            change = gain[cell] * pivots[cell] + (links[cell] * pivots[cell]) * change
            gain[cell] = storage * change - gain_across[cell]


@compiled
def _factorize_along(stack: Stack, skin: SkinState, width: Array, step: float) -> None:
    """Fill `skin.along_pivots` for steps of this length."""
    links = skin.links
    pivots = skin.along_pivots
    capacity = stack.capacity
    # The rows of nodes take turns in the inner loop, so that the processor overlaps their divisions.
    for i in range(len(width)):
        before = np.uint64(max(i - 1, 0))
        width_per_step = width[i] / step
        for node in range(len(capacity)):
            link_before = links[node, before] if i else 0.0
            to_cells_before = link_before * (1 - link_before * pivots[node, before])
            pivots[node, i] = 1 / (capacity[node] * width_per_step + links[node, i] + to_cells_before)
    skin.factorized_step[0] = step


@compiled
def eliminate(stack: Stack, skin: SkinState, inside_c: float, step: float, heat_at_zero: Array) -> float:
    """Eliminate the nodes from the inside out, filling `heat_at_zero` in W/m² and returning a conductance in W/(m²·K).

    If its surface ends the step at a temperature T, cell i's skin gives off `heat_at_zero[i]` − conductance × T.
    `inside_c` is the temperature of the air behind the skin.
    """
    node_count, cell_count = skin.temperature.shape
    temperature = skin.temperature
    gain_along = skin.gain_along
    heater_flux = skin.heater_flux
    offsets = skin.offsets

    # The two describe all that lies inside the present node, which at first is only the air.
    conductance = stack.inward[node_count - 1]
    for i in range(cell_count):
        heat_at_zero[i] = conductance * inside_c

    for node in range(node_count - 1, -1, -1):
        storage = stack.capacity[node] / step
        heater_share = stack.heater_share[node]
        for i in range(cell_count):
            heat_at_zero[i] += storage * temperature[node, i] + heater_flux[i] * heater_share + gain_along[node, i]
        if node == 0:
            break

        link = stack.inward[node - 1]
        pivot = 1 / (storage + conductance + link)
        skin.across_pivots[node] = pivot
        conductance = link * (1 - link * pivot)
        for i in range(cell_count):
            offsets[node, i] = heat_at_zero[i] * pivot
            heat_at_zero[i] = link * offsets[node, i]
    return float(conductance + stack.capacity[0] / step)


@compiled
def substitute(stack: Stack, skin: SkinState, surface_c: Array, step: float, heater_c: Array) -> None:
    """Find every node's new temperature from the outside in, from each cell's `surface_c`.

    The mean temperature of each cell's heater layer is added to `heater_c`, which should hold zeros.
    """
    node_count, cell_count = skin.temperature.shape
    temperature = skin.temperature
    gain_across = skin.gain_across
    gain_along = skin.gain_along
    new_temperature = skin.offsets  # completed in place

    for i in range(cell_count):
        new_temperature[0, i] = surface_c[i]
    for node in range(node_count):
        if node:
            coupling = stack.inward[node - 1] * skin.across_pivots[node]
            for i in range(cell_count):
                new_temperature[node, i] += coupling * temperature[node - 1, i]

        storage = stack.capacity[node] / step
        heater_share = stack.heater_share[node]
        for i in range(cell_count):
            gain_across[node, i] = storage * (new_temperature[node, i] - temperature[node, i]) - gain_along[node, i]
        for i in range(cell_count):
            temperature[node, i] = new_temperature[node, i]
            heater_c[i] += new_temperature[node, i] * heater_share
