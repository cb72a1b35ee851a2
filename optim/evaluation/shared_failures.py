"""Finds how many failures the components of a design have in common, so that each failure is counted only once.

This is the last step of `first_order.py`. A design fails if any component does, which makes it a series system. Each
component is taken as a standard normal variable that fails past its reliability index β, and so at the rate p = Φ(−β).
The correlation ρ of two components is the dot product of their directions.

The components are sorted by index, the likeliest to fail first. Of the failures of component j, the fraction that no
earlier component i has too is taken as

    fⱼ = Π (1 − fᵢ·pᵢⱼ/pⱼ)

in which pᵢⱼ is the probability that both fail, from the bivariate normal distribution (Owen 1956). The design then
fails at the rate Σ fⱼ·pⱼ. For two components that are linear in normal inputs, this is exact.
"""

import numpy as np
from scipy.special import ndtr, owens_t

from models.base.declaration import Array

MOST_COMPARED = 8  # components, the likeliest to fail. Any others are taken to share no failures.
# Owen's formula divides by each index and by √(1 − ρ²), so these keep both from 0.
NEARLY_ZERO = 1e-9
HIGHEST_CORRELATION = 1 - 1e-12


def unshared_fractions(betas: Array, directions: Array) -> Array:
    """Return the fraction fⱼ of each component's failures that no likelier component has too.

    `betas` are the reliability indices, shaped (designs, components) like the result. `directions` are unit vectors,
    shaped (designs, components, inputs).
    """
    order = np.argsort(betas, axis=1, kind="stable")[:, :MOST_COMPARED]
    sorted_betas = np.take_along_axis(betas, order, axis=1)
    sorted_directions = np.take_along_axis(directions, order[..., None], axis=1)

    sorted_fractions = np.ones(sorted_betas.shape)
    for j in range(1, sorted_betas.shape[1]):
        beta = sorted_betas[:, j, None]
        correlations = (sorted_directions[:, :j] * sorted_directions[:, j, None]).sum(axis=2)
        joint_rates = _both_fail(beta, sorted_betas[:, :j], correlations)
        shared = np.clip(joint_rates / ndtr(-beta), 0, 1)
        sorted_fractions[:, j] = (1 - shared * sorted_fractions[:, :j]).prod(axis=1)

    fractions = np.ones(betas.shape)
    np.put_along_axis(fractions, order, sorted_fractions, axis=1)
    return fractions


def _both_fail(first_beta: Array, second_beta: Array, correlation: Array) -> Array:
    """Return the probability that two correlated standard normal draws both exceed their indices.

    With h = −β₁, k = −β₂ and Owen's function T, that is

        (Φ(h) + Φ(k))/2 − T(h, (k/h − ρ)/√(1 − ρ²)) − T(k, (h/k − ρ)/√(1 − ρ²))

    and ½ less if h and k have opposite signs. For indices of 0, it comes to ¼ + arcsin(ρ)/(2π):

    >>> print(f"{_both_fail(np.array(0.0), np.array(0.0), np.array(0.5)):.4f}")
    0.3333
    """
    h = np.where(first_beta == 0, NEARLY_ZERO, -first_beta)
    k = np.where(second_beta == 0, NEARLY_ZERO, -second_beta)
    rho = correlation.clip(-HIGHEST_CORRELATION, HIGHEST_CORRELATION)
    root = np.sqrt(1 - rho**2)
    owen_terms = owens_t(h, (k / h - rho) / root) + owens_t(k, (h / k - rho) / root)
    have_opposite_signs = h * k < 0
    return np.asarray((ndtr(h) + ndtr(k)) / 2 - owen_terms - 0.5 * have_opposite_signs)
