"""The transient surrogate: sizes and fires a section with conduction and the foil's resistance resolved in time."""

import numpy as np
from scipy.special import erf, erfcx

from models.base.compiled import as_rows, in_parallel
from models.base.declaration import Array
from models.icd import balance, circuit, ladder
from models.icd.parts import DryShot, Hardware, Sizing
from models.physics import water

NEAR = 8.0  # K: a guess of the face that is so far off moves the result by about 0.1 K


def melting_effusivity(face: Array, start: Array) -> Array:
    """Effusivity of the half-space that draws the heat that melting ice does from a face held at `face` °C.

    >>> print(f"{melting_effusivity(330.0, -10.0):.0f}")
    1833
    """
    liquid = np.sqrt(water.WATER_CONDUCTIVITY * water.WATER_HEAT_CAPACITY)
    return np.asarray(liquid * face / (erf(neumann_root(face, start)) * (face - start)))


def neumann_root(face: Array, start: Array) -> Array:
    """λ in Neumann's two-phase problem: the melt is 2λ√(α·t) deep, with water's diffusivity α."""
    liquid, solid = water.WATER_HEAT_CAPACITY, water.ICE_HEAT_CAPACITY
    ratio = np.sqrt(water.WATER_CONDUCTIVITY / liquid * solid / water.ICE_CONDUCTIVITY)
    latent = water.PULSE_ICE_DENSITY * water.PULSE_FUSION_HEAT * np.sqrt(np.pi)
    root = np.sqrt(np.log1p(liquid * face / (2 * latent + 4 * solid * -start)))
    for _ in range(4):  # Newton's method on the logarithm of heat arriving at the front over heat leaving it
        inner, outer = erf(root), erfcx(ratio * root)
        to_ice = solid * -start / (ratio * outer)
        leaving = latent * root + to_ice
        slope = latent + 2 * ratio * to_ice * (1 / (np.sqrt(np.pi) * outer) - ratio * root)
        slope = slope / leaving + 2 * root + 2 * np.exp(-(root**2)) / (np.sqrt(np.pi) * inner)
        root = root + (np.log(liquid * face / (inner * leaving)) - root**2) / slope
    return np.asarray(root)


def _time_scale(hardware: Hardware, temperature: Array) -> Array:
    resistance, capacitance, inductance = hardware.circuit_at(temperature)
    # A ringing circuit takes several swings to spend its energy.
    return np.maximum(circuit.pulse_length(resistance, capacitance, inductance), inductance / resistance / 2)


def _march(rows: Array, order: Array, watch: int) -> Array:
    """A block marches until its slowest design is done, so `order` puts designs of like damping together."""
    out = np.empty((len(rows), ladder.RESULTS))
    out[order] = in_parallel(ladder.march, rows[order], watch, grain=8 * ladder.LANES)
    return out.T


def _iced_rows(hardware: Hardware, start: Array, iced: Array, energy: Array) -> tuple[Array, Array, Array]:
    """What the ladder is given for a face that peaks near `iced` °C; and that pulse's length and damping."""
    rlc = hardware.circuit_at((start + iced) / 2)
    damping = circuit.damping(*rlc)
    # Neumann's face is hot from the first instant. A foil that takes a growing share of the power as it warms, or
    # gets it through a lightly damped circuit, warms late and has more melting left to do at its peak. This allowance
    # for that is fitted to the reference solver.
    gain = rlc[0] / hardware.circuit_at(start)[0] - 1
    lateness = np.maximum(gain, 0) * hardware.rest_resistance / rlc[0] * (1 + 1 / np.maximum(damping, 0.3))
    effusivity = melting_effusivity(iced, start) * (1 + 0.033 * lateness)
    rows = as_rows(*hardware, start, energy, effusivity, _time_scale(hardware, (start + iced) / 2))
    return rows, circuit.pulse_length(*rlc), damping


def fire_iced(hardware: Hardware, start: Array, energy: Array, near: Array) -> tuple[Array, Sizing]:
    """The wetted face's peak in °C. Where it is not `near` that guess, the pulse is fired again."""
    face, (share, pulse, damping), rows = near.astype(float), np.zeros((3, len(near))), np.arange(len(near))
    for _ in range(4):
        guess = np.maximum(face[rows], 20)  # the melt's law needs a face well above freezing
        given, pulse[rows], damping[rows] = _iced_rows(hardware.take(rows), start[rows], guess, energy[rows])
        rise, _, share[rows], _ = _march(given, np.argsort(damping[rows]), ladder.FACE)
        face[rows] = start[rows] + rise
        rows = rows[np.abs(face[rows] - guess) > NEAR]
        if not len(rows):
            break
    return face, Sizing(energy, share, pulse, damping)


def size(hardware: Hardware, start: Array, iced: Array) -> Sizing:
    """The stored energy that takes the wetted face to `iced` °C, by secant steps in the logarithms."""
    warm = hardware._replace(foil_resistance=hardware.circuit_at((start + iced) / 2)[0] - hardware.rest_resistance)
    energy = 1.15 * balance.size(warm, start, iced).energy
    rows, pulse, damping = _iced_rows(hardware, start, iced, energy)
    order = np.argsort(damping)
    last_step, last_miss = np.zeros_like(energy), np.zeros_like(energy)
    for _ in range(3):
        rise, _, share, _ = _march(rows, order, ladder.FACE)
        miss = np.log(rise / (iced - start))
        slope = np.where(np.abs(last_step) > 1e-9, (miss - last_miss) / (last_step + 1e-300), 1.0)
        last_step, last_miss = -miss / np.clip(slope, 0.3, 3), miss
        rows[:, ladder.STORED] *= np.exp(last_step)
    energy = np.where(
        np.abs(miss) < 0.03, rows[:, ladder.STORED], np.nan
    )  # a search that has not closed in is a failure
    return Sizing(energy, share, pulse, damping)


def fire_dry(hardware: Hardware, start: Array, energy: Array) -> DryShot:
    rows = as_rows(*hardware, start, energy, 0.0, _time_scale(hardware, start + 200))
    order = np.argsort(circuit.damping(*hardware.circuit_at(start + 200)))
    _, rise, _, i2t = _march(rows, order, ladder.FACE)
    # An overdamped current peaks long before the temperature does, so it gets a march on its own time scale.
    rows[:, ladder.TIME_SCALE] = 2 * circuit.peak_time(*hardware.circuit_at(start))
    current = _march(rows, order, ladder.CURRENT)[ladder.WATCHED]
    return DryShot(start + rise, current * np.sqrt(hardware.capacitance / hardware.inductance), i2t)
