"""The ice on one cell: a melt film under a column of a few nodes, which grows, melts from below and sheds. SI and °C.

Heats are in W/m². The skin below gives off `offered` − `drawn` × its surface temperature.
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

NODE_SHARES = np.array([0.03, 0.1, 0.27, 0.6])  # of the thickness, from the skin out
NODES = len(NODE_SHARES)
# Times conductivity over thickness, this links each node to the one below it, and the first to the skin.
LINKS = 2 / (NODE_SHARES + np.append(0, NODE_SHARES[:-1]))
THIN = 3e-5  # m of ice, below which it neither insulates nor holds together
FILM_TOLERANCE = 1e-8  # m. Newton's method squares its error, so the film is then far closer than this.
LATENT = ICE_DENSITY * FUSION_HEAT  # J/m³
# A row of ice has these columns. The temperatures of its nodes follow them.
THICKNESS, FILM, LOOSE_FOR, FIRST_NODE = range(4)
COLUMNS = FIRST_NODE + NODES


class SheddingRule(NamedTuple):
    """A piece of ice leaves once a film of `film_m` has lain under `share` of its length for `hold_s`."""

    film_m: float
    hold_s: float
    share: float


class Solved(NamedTuple):
    """One cell at the end of a step."""

    skin_c: float
    face_c: float  # of whatever meets the air
    freezing: float  # the heat that freezing gave; negative where thin ice melted
    running: float  # the heat of fusion of the water that runs on
    stored: float  # J/m² that the ice and its film took up


@inlined
def bare(ice: Array, i: int, face: Exchange, offered: float, drawn: float, step: float, rule: SheddingRule) -> Solved:
    """Messinger's balance, for a skin whose ice is too thin to count."""
    all_melted = -ice[i, THICKNESS] * LATENT / step
    freezing = min(max(face.loss - offered, all_melted), face.freezable)
    skin = (offered - face.loss + freezing) / (drawn + face.slope)
    # Of a film with no ice over it, a little clings and the rest runs off.
    clinging = min(face.pooled, face.freezable - freezing)
    ice[i, FILM] = min(clinging * step * (1 / LATENT), rule.film_m / 2)
    ice[i, THICKNESS] = max(ice[i, THICKNESS] + freezing * step * (1 / LATENT), 0.0)
    for node in range(NODES):
        ice[i, FIRST_NODE + node] = min(skin, 0.0)
    return Solved(skin, skin, freezing, face.freezable - freezing - ice[i, FILM] * LATENT / step, 0.0)


@inlined
def _interface(
    offered: float, drawn: float, into: float, back: float, film: float, last_skin: float, step: float
) -> tuple[float, float]:
    """The skin's temperature and the film's depth, where the ice takes `into` × its underside − `back`."""
    held = film * (LATENT + WATER_HEAT_CAPACITY * max(last_skin, 0.0) / 2) / step
    if offered + back + held <= 0:  # the film has frozen
        return (offered + back + held) / (drawn + into), 0.0
    depth, sensible = film, WATER_HEAT_CAPACITY / 2 / step
    for _ in range(4):  # Newton's method: the deeper the film, the hotter the skin and the less heat it passes
        resisted = 1 / (WATER_CONDUCTIVITY + drawn * depth)
        skin = offered * depth * resisted
        skin_by_depth = offered * WATER_CONDUCTIVITY * resisted**2
        miss = depth * (LATENT / step + sensible * skin) - held - (offered - drawn * skin) - back
        miss_by_depth = LATENT / step + max(sensible * (skin + depth * skin_by_depth) + drawn * skin_by_depth, 0.0)
        change = miss / miss_by_depth
        depth = max(depth - change, 0.0)
        if abs(change) < FILM_TOLERANCE:
            break
    return offered * depth / (WATER_CONDUCTIVITY + drawn * depth), depth


@inlined
def covered(
    ice: Array, i: int, face: Exchange, offered: float, drawn: float, last_skin: float, step: float, work: Array
) -> Solved:
    """A skin under ice. The face is glaze, at 0 °C, if it cannot freeze all of its water; and else rime."""
    thickness, last_film = ice[i, THICKNESS], ice[i, FILM]
    conductance = ICE_CONDUCTIVITY / thickness
    to_face = conductance * (2 / NODE_SHARES[NODES - 1])
    is_glaze = face.loss - to_face * ice[i, COLUMNS - 1] < face.freezable
    per_face = 1 / (to_face + face.slope)

    # The Thomas algorithm, from the face down. What lies above a node takes `into` × its temperature − `back`.
    into = to_face if is_glaze else to_face * face.slope * per_face
    back = 0.0 if is_glaze else to_face * (face.freezable - face.loss) * per_face
    storage = ICE_HEAT_CAPACITY * thickness / step
    for node in range(NODES - 1, -1, -1):
        link, holds = conductance * LINKS[node], storage * NODE_SHARES[node]
        pivot = 1 / (holds + into + link)
        coupling, partial = link * pivot, (holds * ice[i, FIRST_NODE + node] + back) * pivot
        into, back = link * (1 - coupling), link * partial
        work[0, node], work[1, node] = coupling, partial
    skin, film = _interface(offered, drawn, into, back, last_film, last_skin, step)

    melted = film - last_film
    stored = melted * LATENT + WATER_HEAT_CAPACITY * (film * skin - last_film * max(last_skin, 0.0)) / 2
    temperature = min(skin, 0.0) if film == 0 else 0.0
    for node in range(NODES):
        temperature = work[1, node] + work[0, node] * temperature
        stored += storage * NODE_SHARES[node] * (temperature - ice[i, FIRST_NODE + node]) * step
        ice[i, FIRST_NODE + node] = temperature

    face_c = 0.0 if is_glaze else (to_face * temperature + face.freezable - face.loss) * per_face
    freezing = min(face.loss - to_face * temperature, face.freezable) if is_glaze else face.freezable
    freezing = max(freezing, -(thickness + last_film) * LATENT / step)  # warm runback can melt no more than is there
    left = thickness - melted + freezing * step * (1 / LATENT)
    ice[i, THICKNESS] = max(left, 0.0)
    ice[i, FILM] = max(film + min(left, 0.0), 0.0)  # ice that has melted through can feed the film no more
    return Solved(skin, face_c, freezing, face.freezable - freezing, stored)


@compiled
def shed(ice: Array, width: Array, zones: Array, rule: SheddingRule, step: float) -> float:
    """Takes off each piece that has lain on its film for long enough. Returns their mass in kg/m.

    A piece ends at bare skin or at the edge of a zone. `zones` has each cell's, or −1.
    """
    start, gone = 0, 0.0
    while start < len(width):
        end, length, afloat, loose_for = start, 0.0, 0.0, 0.0
        while end < len(width) and zones[end] == zones[start] >= 0 and ice[end, THICKNESS] > THIN:
            length += width[end]
            afloat += width[end] * (ice[end, FILM] >= rule.film_m)
            loose_for = max(loose_for, ice[end, LOOSE_FOR])
            end += 1
        is_loose = afloat >= rule.share * length * (1 - 1e-9)
        loose_for = (loose_for + (step if loose_for else step / 2)) * is_loose  # it came loose in mid-step
        for i in range(start, end):
            ice[i, LOOSE_FOR] = loose_for
            if loose_for > rule.hold_s:
                left = min(ice[i, FILM], rule.film_m) / 2  # a sliding slab drags half of its film along
                gone += (ice[i, THICKNESS] + ice[i, FILM] - left) * width[i] * ICE_DENSITY
                ice[i, THICKNESS], ice[i, FILM], ice[i, LOOSE_FOR] = 0.0, left, 0.0
        start = max(end, start + 1)
    return gone
