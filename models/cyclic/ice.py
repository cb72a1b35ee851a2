"""Grows, melts and sheds the ice on the cells of the surface.

A cell's ice is a column of a few nodes, which may lie on a melt film. It grows at its outer face by Messinger's
balance (1953), and melts from below. Its state is one row of the table `ice`, whose columns are named here.

Units are SI, with temperatures in °C. Heats are in W/m² unless they say otherwise, and a `step` is in s.
"""

from typing import NamedTuple

import numpy as np

from models.base.compiled import compiled, inlined
from models.base.declaration import Array
from models.cyclic.surface import Exchange
from models.physics.water import (
    FUSION_HEAT,
    ICE_CONDUCTIVITY,
    ICE_DENSITY,
    ICE_HEAT_CAPACITY,
    WATER_CONDUCTIVITY,
    WATER_HEAT_CAPACITY,
)

NODE_SHARES = np.array([0.03, 0.1, 0.27, 0.6])  # the share of the thickness round each node, from the skin out
NODES = len(NODE_SHARES)
# The ice's thickness over the distance from each node to the one below it or, from the first, to the ice's underside.
# Times conductivity over thickness, it is the conductance across that distance.
LINKS = 2 / (NODE_SHARES + np.append(0, NODE_SHARES[:-1]))
THIN = 3e-5  # m of ice, below which it neither insulates nor holds together
FILM_ITERATIONS = 4  # the most that Newton's method takes on the film's depth
FILM_TOLERANCE = 1e-8  # m. Newton's method squares its error, so the film is then far closer than this.
LATENT = ICE_DENSITY * FUSION_HEAT  # J/m³

# The columns of the table `ice`, which has a row for each cell.
THICKNESS = 0  # m of solid ice
FILM = 1  # m of melt on the skin, which keeps the volume of its ice
LOOSE_FOR = 2  # s for which the ice has lain loose
FIRST_NODE = 3  # °C; the other nodes' temperatures follow
COLUMNS = FIRST_NODE + NODES

# The rows of the Thomas algorithm's work space. A node's temperature is OFFSET + COUPLING × that of the one below.
COUPLING = 0
OFFSET = 1
WORK_SHAPE = (2, NODES)


class SheddingRule(NamedTuple):
    """A slab of ice leaves once a film of `film_m` has lain under `share` of its length for `hold_s`."""

    film_m: float
    hold_s: float
    share: float


class HeatSupply(NamedTuple):
    """What a body gives off in one step, to a face at the temperature T: `at_zero` − `conductance` × T."""

    at_zero: float  # W/m²
    conductance: float  # W/(m²·K)


class SolvedCell(NamedTuple):
    """One cell at the end of a step."""

    skin_c: float
    face_c: float  # of whatever meets the air
    freezing: float  # the heat that freezing gave; negative where thin ice melted
    running: float  # the water that runs on to the next cell, as the heat that freezing it would give
    stored: float  # J/m² that the ice and its film took up


@inlined
def step_bare(ice: Array, i: int, face: Exchange, skin: HeatSupply, step: float, rule: SheddingRule) -> SolvedCell:
    """Advance cell i by one step, where its ice is too thin to count, so that the skin itself meets the air."""
    # Messinger's balance: as much freezes as holds the skin at 0 °C, between melting all ice and freezing all water.
    all_melted = -ice[i, THICKNESS] * LATENT / step
    freezing = min(max(face.loss - skin.at_zero, all_melted), face.freezable)
    skin_c = (skin.at_zero - face.loss + freezing) / (skin.conductance + face.slope)

    # Of a film with no ice over it, up to half of the depth that sheds ice clings, and the rest runs off.
    clinging = min(face.pooled, face.freezable - freezing)
    ice[i, FILM] = min(clinging * step * (1 / LATENT), rule.film_m / 2)
    ice[i, THICKNESS] = max(ice[i, THICKNESS] + freezing * step * (1 / LATENT), 0.0)
    for node in range(NODES):
        ice[i, FIRST_NODE + node] = min(skin_c, 0.0)

    running = face.freezable - freezing - ice[i, FILM] * LATENT / step
    return SolvedCell(skin_c=skin_c, face_c=skin_c, freezing=freezing, running=running, stored=0.0)


@inlined
def step_iced(
    ice: Array, i: int, face: Exchange, skin: HeatSupply, last_skin_c: float, step: float, work: Array
) -> SolvedCell:
    """Advance cell i by one step, where ice covers the skin. `work` is any array of `WORK_SHAPE`.

    The face is glaze, at 0 °C, if it cannot freeze all of its water. Otherwise it is rime, and colder.
    """
    thickness = ice[i, THICKNESS]
    last_film = ice[i, FILM]
    conductance = ICE_CONDUCTIVITY / thickness
    to_face = conductance * (2 / NODE_SHARES[NODES - 1])  # from the outermost node
    is_glaze = face.loss - to_face * ice[i, COLUMNS - 1] < face.freezable
    face_resistance = 1 / (to_face + face.slope)

    # The Thomas algorithm, from the face down. These two are the `HeatSupply` of all that lies above a node.
    above_conductance = to_face if is_glaze else to_face * face.slope * face_resistance
    above_at_zero = 0.0 if is_glaze else to_face * (face.freezable - face.loss) * face_resistance
    storage = ICE_HEAT_CAPACITY * thickness / step
    for node in range(NODES - 1, -1, -1):
        link = conductance * LINKS[node]
        node_storage = storage * NODE_SHARES[node]
        per_diagonal = 1 / (node_storage + above_conductance + link)
        coupling = link * per_diagonal
        offset = (node_storage * ice[i, FIRST_NODE + node] + above_at_zero) * per_diagonal
        above_conductance = link * (1 - coupling)
        above_at_zero = link * offset
        work[COUPLING, node] = coupling
        work[OFFSET, node] = offset

    skin_c, film = _melt_film(skin, HeatSupply(above_at_zero, above_conductance), last_film, last_skin_c, step)
    melted = film - last_film
    stored = melted * LATENT + WATER_HEAT_CAPACITY * (film * skin_c - last_film * max(last_skin_c, 0.0)) / 2

    # Back up through the nodes, from the underside of the ice.
    temperature = min(skin_c, 0.0) if film == 0 else 0.0
    for node in range(NODES):
        temperature = work[OFFSET, node] + work[COUPLING, node] * temperature
        stored += storage * NODE_SHARES[node] * (temperature - ice[i, FIRST_NODE + node]) * step
        ice[i, FIRST_NODE + node] = temperature

    # The face, from the outermost node's temperature.
    face_c = 0.0 if is_glaze else (to_face * temperature + face.freezable - face.loss) * face_resistance
    freezing = min(face.loss - to_face * temperature, face.freezable) if is_glaze else face.freezable
    freezing = max(freezing, -(thickness + last_film) * LATENT / step)  # warm runback can melt no more than is there

    new_thickness = thickness - melted + freezing * step * (1 / LATENT)
    ice[i, THICKNESS] = max(new_thickness, 0.0)
    ice[i, FILM] = max(film + min(new_thickness, 0.0), 0.0)  # ice that has melted through can feed the film no more
    return SolvedCell(skin_c=skin_c, face_c=face_c, freezing=freezing, running=face.freezable - freezing, stored=stored)


@inlined
def _melt_film(
    skin: HeatSupply, ice: HeatSupply, last_film: float, last_skin_c: float, step: float
) -> tuple[float, float]:
    """Return the skin's temperature and the film's depth after a step, from what the skin and the ice give the film.

    The film's temperature falls linearly from the skin's to 0 °C under the ice.
    """
    film_heat = last_film * (LATENT + WATER_HEAT_CAPACITY * max(last_skin_c, 0.0) / 2) / step  # if all of it froze
    if skin.at_zero + ice.at_zero + film_heat <= 0:  # no film is left, so the skin and the ice touch
        return (skin.at_zero + ice.at_zero + film_heat) / (skin.conductance + ice.conductance), 0.0

    # Newton's method on the film's balance of heat. The deeper the film, the hotter the skin, and the less it gives.
    depth = last_film
    sensible = WATER_HEAT_CAPACITY / 2 / step  # for each metre of film and each kelvin of the skin
    for _ in range(FILM_ITERATIONS):
        per_conductivity = 1 / (WATER_CONDUCTIVITY + skin.conductance * depth)
        skin_c = skin.at_zero * depth * per_conductivity
        skin_by_depth = skin.at_zero * WATER_CONDUCTIVITY * per_conductivity**2
        new_film_heat = depth * (LATENT / step + sensible * skin_c)
        miss = new_film_heat - film_heat - (skin.at_zero - skin.conductance * skin_c) - ice.at_zero
        warming_by_depth = sensible * (skin_c + depth * skin_by_depth) + skin.conductance * skin_by_depth
        miss_by_depth = LATENT / step + max(warming_by_depth, 0.0)
        change = miss / miss_by_depth
        depth = max(depth - change, 0.0)
        if abs(change) < FILM_TOLERANCE:
            break
    return skin.at_zero * depth / (WATER_CONDUCTIVITY + skin.conductance * depth), depth


@compiled
def shed(ice: Array, width: Array, cell_zone: Array, rule: SheddingRule, step: float) -> float:
    """Take off each slab of ice that has lain on its film for long enough. Return their mass in kg/m.

    A slab ends at bare skin or at the edge of a zone. `cell_zone` has each cell's, or −1 where nothing can shed.
    """
    shed_mass = 0.0
    start = 0
    while start < len(width):
        # Measure the slab that starts at this cell. It has no cells if this one is bare or outside the zones.
        end = start
        length = 0.0
        length_on_film = 0.0
        loose_for = 0.0
        while end < len(width) and cell_zone[end] == cell_zone[start] >= 0 and ice[end, THICKNESS] > THIN:
            length += width[end]
            length_on_film += width[end] * (ice[end, FILM] >= rule.film_m)
            loose_for = max(loose_for, ice[end, LOOSE_FOR])
            end += 1

        is_loose = length_on_film >= rule.share * length * (1 - 1e-9)  # so that rounding cannot fail a share of 1
        if not is_loose:
            loose_for = 0.0
        elif loose_for:
            loose_for += step
        else:
            loose_for = step / 2  # it came loose in mid-step

        for i in range(start, end):
            ice[i, LOOSE_FOR] = loose_for
            if loose_for > rule.hold_s:
                film_left = min(ice[i, FILM], rule.film_m) / 2  # a sliding slab drags half of its film along
                shed_mass += (ice[i, THICKNESS] + ice[i, FILM] - film_left) * width[i] * ICE_DENSITY
                ice[i, THICKNESS] = 0.0
                ice[i, FILM] = film_left
                ice[i, LOOSE_FOR] = 0.0
        start = max(end, start + 1)
    return shed_mass
