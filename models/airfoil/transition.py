"""Finds where a boundary layer turns turbulent of itself, with no water or ice to trip it.

Along the chord, that follows Abu-Ghannam and Shaw (1980), as Silva et al. quote them in their eqs. 50 to 53. The
numbers in these functions are those of that correlation. A swept leading edge may also be turbulent from its
attachment line, which is the line of its stagnation points (Poll).
"""

from typing import NamedTuple

import numpy as np

from models.airfoil.flow import Edge
from models.airfoil.integral import SEPARATION_GRADIENT, thwaites
from models.base.declaration import Array

MOST_GRADIENT = 0.1  # Thwaites's λ, either way, at which the correlation ends
# Turbulence from the wing's root or a slat's edge *contaminates* the attachment line: it persists along that line if
# R̄, which `attachment_reynolds` gives, is above about 245. It is blended in up to 300.
CONTAMINATION_START = 245
CONTAMINATION_FULL = 300


class TransitionRange(NamedTuple):
    """Where a boundary layer turns from laminar to turbulent, in m from the stagnation point."""

    start: float
    end: float


def onset_reynolds(turbulence: float, gradient: Array) -> Array:
    """Return the momentum thickness's Reynolds number at onset, for `turbulence` in percent and Thwaites's λ.

    >>> print(f"{onset_reynolds(1.0, 0.0):.0f}")
    532
    """
    gradient = np.clip(gradient, -MOST_GRADIENT, MOST_GRADIENT)
    adverse = 12.75 * gradient + 63.64 * gradient**2
    favourable = 2.48 * gradient - 12.27 * gradient**2
    exponent = 6.91 + np.where(gradient < 0, adverse, favourable)
    return np.asarray(163 + np.exp(exponent * (1 - turbulence / 6.91)))


def natural(edge: Edge, turbulence: float) -> TransitionRange:
    """Return the transition on a smooth, dry skin, under a free stream with `turbulence` in percent.

    Laminar separation starts it too. Both places are infinite if the layer stays laminar.
    """
    thickness, gradient = thwaites(edge)
    reynolds = edge.speed * thickness / edge.kinematic_viscosity
    criterion = np.maximum(reynolds / onset_reynolds(turbulence, gradient), gradient / SEPARATION_GRADIENT)
    if criterion.max() < 1:
        return TransitionRange(np.inf, np.inf)

    # Transition starts where the criterion first reaches 1.
    first_past = int(np.argmax(criterion >= 1))
    bracket = slice(max(first_past - 1, 0), first_past + 1)
    start = float(np.interp(1, criterion[bracket], edge.x[bracket]))

    reynolds_per_m = np.interp(start, edge.x, edge.speed / edge.kinematic_viscosity)
    length_reynolds = 16.8 * (reynolds_per_m * start) ** 0.8
    return TransitionRange(start, start + float(length_reynolds / reynolds_per_m))


def intermittency(x: Array, start: float, end: float) -> Array:
    """Return the share of the time for which the layer is turbulent at each `x`, in a transition between two places."""
    if not np.isfinite(start):
        return np.zeros(len(x))
    progress = np.maximum(x - start, 0) / (end - start)
    return np.asarray(-np.expm1(-5 * progress**3))


def attachment_reynolds(edge: Edge) -> float:
    """Return the attachment line's Reynolds number, R̄ = spanwise speed / √(ν·du/dx), from a side's first station."""
    return float(edge.spanwise_speed / np.sqrt(edge.kinematic_viscosity[0] * edge.speed[0] / edge.x[0]))


def contamination(edge: Edge) -> float:
    """Return how fully the attachment line is turbulent, from 0 to 1. It is 0 without sweep."""
    excess = attachment_reynolds(edge) - CONTAMINATION_START
    return float(np.clip(excess / (CONTAMINATION_FULL - CONTAMINATION_START), 0, 1))
