"""Conduction in a layered skin, in SI and °C. Each cell of the surface is a column of nodes, solved implicitly.

A step has three parts. `conduct_along` finds what each node gains from its neighbours along the surface, by Douglas
and Rachford's splitting, which keeps steady states and energy exact. `eliminate` and `substitute` are the two halves
of the Thomas algorithm across the layers. Between them, the water and the ice settle the outermost node's temperature.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.base.compiled import compiled, summing
from models.base.declaration import Array
from models.physics.layup import Layer

THINNEST_SLICE = 0.22  # at the heater, as a share of the depth that the shortest pulse warms
GROWTH_OUTWARD, GROWTH_INWARD = 1.3, 2.2  # from one slice to the next, away from the heater


class Stack(NamedTuple):
    """The layers as nodes, from the outside in."""

    capacity: Array  # J/(m²·K)
    along: Array  # W/K: conductivity along the surface, times thickness
    inward: Array  # W/(m²·K) to the next node or, from the last, to the air inside
    heated: Array  # share of the heater's flux


class SkinState(NamedTuple):
    """The first six are shaped (nodes, cells)."""

    temperature: Array
    gain_across: Array  # W/m² that each node gained across the layers in the last step, its heater included
    gain_along: Array  # W/m² that it gains from its neighbours in this step
    work: Array
    links: Array  # W/(m·K) to the same node of the next cell
    along_pivots: Array  # of the systems along the surface, which hold for as long as the step stays the same
    factorized_step: Array  # that step, as the only entry
    pivots: Array  # of the system across the layers, for each node
    flux: Array  # of each cell's heater in the last step

    @classmethod
    def at_rest(cls, stack: Stack, width: Array, temperature: Array) -> "SkinState":
        """A skin that has each cell's `temperature` all through."""
        nodes = np.tile(temperature, (len(stack.capacity), 1))
        return cls(
            temperature=nodes,
            gain_across=np.zeros_like(nodes),
            gain_along=np.zeros_like(nodes),
            work=np.zeros_like(nodes),
            links=np.outer(stack.along, np.append(2 / (width[:-1] + width[1:]), 0)),
            along_pivots=np.zeros_like(nodes),
            factorized_step=np.zeros(1),
            pivots=np.zeros(len(nodes)),
            flux=np.zeros(len(width)),
        )


def _slices(layers: list[Layer], growth: float, thinnest: float) -> list[tuple[Layer, float]]:
    """Each slice's layer and its share of that, for layers in order from the heater.

    Depths are in √s: a thickness over the root of its diffusivity.
    """
    slices, reach = [], thinnest
    for layer in layers:
        depth = layer.thickness / math.sqrt(layer.conductivity / layer.heat_capacity)
        count = max(1, round(math.log1p(depth / reach * (growth - 1)) / math.log(growth)))
        slices += [(layer, share) for share in growth ** np.arange(count) * (growth - 1) / (growth**count - 1)]
        reach += depth * (growth - 1)
    return slices


@lru_cache(maxsize=256)
def stack_of(
    layers: tuple[Layer, ...], lateral_rule: str, inner_transfer: float, shortest_pulse_s: float, fineness: float
) -> Stack:
    """Cuts the layers into slices, which are thinnest at the heater, and puts a node on each face of a slice."""
    heater = next(i for i, layer in enumerate(layers) if layer.heater)
    thinnest = THINNEST_SLICE * math.sqrt(shortest_pulse_s) / fineness
    outward = _slices(list(layers[:heater][::-1]), GROWTH_OUTWARD ** (1 / fineness), thinnest)
    slices = outward[::-1] + _slices(list(layers[heater:]), GROWTH_INWARD ** (1 / fineness), thinnest)
    stack = Stack(*np.zeros((4, len(slices) + 1)))
    for i, (layer, share) in enumerate(slices):
        half = layer.thickness * share / 2
        stack.capacity[i : i + 2] += layer.heat_capacity * half
        stack.along[i : i + 2] += layer.ply(lateral_rule).along * half
        stack.heated[i : i + 2] += layer.heater * share / 2
        stack.inward[i] = layer.conductivity / (2 * half)
    stack.inward[-1] = inner_transfer
    return stack


@compiled
def switch_heaters(stack: Stack, skin: SkinState, zone_fluxes: Array, zone_of_cell: Array) -> None:
    """Sets each cell's heater to its zone's flux. A cell whose zone is −1 has no heater."""
    last, heated, across = skin.flux, stack.heated, skin.gain_across
    for i in range(len(zone_of_cell)):
        flux = zone_fluxes[zone_of_cell[i]] if zone_of_cell[i] >= 0 else 0.0
        if flux != last[i]:
            for node in range(len(heated)):
                across[node, i] += (flux - last[i]) * heated[node]
            last[i] = flux


@compiled
def _factorize_along(stack: Stack, skin: SkinState, width: Array, step: float) -> None:
    """The rows of nodes take turns in the inner loop, so that the processor overlaps their divisions."""
    links, pivots, capacity = skin.links, skin.along_pivots, stack.capacity
    for i in range(len(width)):
        before, per_capacity = np.uint64(max(i - 1, 0)), width[i] / step
        for node in range(len(capacity)):
            link = links[node, before] if i else 0.0
            diagonal = capacity[node] * per_capacity + links[node, i] + link * (1 - link * pivots[node, before])
            pivots[node, i] = 1 / diagonal
    skin.factorized_step[0] = step


@summing
def conduct_along(stack: Stack, skin: SkinState, width: Array, step: float) -> None:
    """Fills `gain_along`, taking the gain across the layers to stay as it was.

    Each row of nodes is a tridiagonal system in its change of temperature.
    """
    if skin.factorized_step[0] != step:
        _factorize_along(stack, skin, width, step)
    for node in range(len(stack.along)):
        temperature, across, change = skin.temperature[node], skin.gain_across[node], skin.gain_along[node]
        links, pivots = skin.links[node], skin.along_pivots[node]
        for i in range(len(width)):
            change[i] = across[i] * width[i]
        for i in range(len(width) - 1):
            change[i] -= links[i] * (temperature[i] - temperature[i + 1])
        for i in range(len(width) - 1):
            change[i + 1] += links[i] * (temperature[i] - temperature[i + 1])
        total = share = 0.0
        for i in range(len(width)):
            total = change[i] + share * total
            change[i], share = total, links[i] * pivots[i]
        storage, solved = stack.capacity[node] / step, 0.0
        for back in range(len(width)):
            cell = np.uint64(len(width) - 1 - back)
            solved = change[cell] * pivots[cell] + (links[cell] * pivots[cell]) * solved
            change[cell] = storage * solved - across[cell]


@compiled
def eliminate(stack: Stack, skin: SkinState, inside_c: float, step: float, offered: Array) -> float:
    """From the inside out. At a surface temperature T, a cell's skin then gives off `offered` − the result × T."""
    depth, size = skin.temperature.shape
    temperature, gain, flux, partial = skin.temperature, skin.gain_along, skin.flux, skin.work
    drawn = stack.inward[depth - 1]
    for i in range(size):
        offered[i] = drawn * inside_c
    for node in range(depth - 1, -1, -1):
        storage, heated = stack.capacity[node] / step, stack.heated[node]
        for i in range(size):
            offered[i] += storage * temperature[node, i] + flux[i] * heated + gain[node, i]
        if node == 0:
            break
        link = stack.inward[node - 1]
        pivot = skin.pivots[node] = 1 / (storage + drawn + link)
        drawn = link * (1 - link * pivot)
        for i in range(size):
            partial[node, i] = offered[i] * pivot
            offered[i] = link * partial[node, i]
    return float(drawn + stack.capacity[0] / step)


@compiled
def substitute(stack: Stack, skin: SkinState, surface: Array, step: float, heater: Array) -> None:
    """From the outside in: every node's new temperature from the `surface`'s. The heater's is added to `heater`."""
    depth, size = skin.temperature.shape
    temperature, new, across, along = skin.temperature, skin.work, skin.gain_across, skin.gain_along
    for i in range(size):
        new[0, i] = surface[i]
    for node in range(depth):
        if node:
            coupling = stack.inward[node - 1] * skin.pivots[node]
            for i in range(size):
                new[node, i] += coupling * temperature[node - 1, i]
        storage, heated = stack.capacity[node] / step, stack.heated[node]
        for i in range(size):
            across[node, i] = storage * (new[node, i] - temperature[node, i]) - along[node, i]
        for i in range(size):
            temperature[node, i] = new[node, i]
            heater[i] += new[node, i] * heated
