"""Updates many Hessians at once by the damped BFGS formula (Powell 1978; Nocedal and Wright 2006, procedure 18.2).

For a Hessian B, a step s, and the change y in the Lagrangian's gradient over that step, the update is

    B + r·rᵀ / (sᵀr) − (Bs)·(Bs)ᵀ / (sᵀBs),  with r = θ·y + (1 − θ)·Bs.

The damping θ is 1 unless y shows too little curvature. Mixing in Bs then keeps the matrix positive definite.
"""

import numpy as np

from models.base.declaration import Array

LEAST_CURVATURE = 0.2  # Powell's value: an update keeps at least this share of the curvature along its step
FIRST_RESCALING = (0.1, 1e6)  # the least and the greatest factor by which a first update rescales the matrix
ADDED_DIAGONAL = 1e-8  # so that rounding cannot make the matrix singular
TINY = 1e-300  # keeps a divisor from being 0


def updated(hessian: Array, step: Array, gradient_change: Array, is_first: Array) -> Array:
    """Return the updated Hessians.

    Parameters
    ----------
    hessian
        B, shaped (starts, variables, variables).
    step, gradient_change
        s and y, shaped (starts, variables).
    is_first
        Whether this is each start's first update. Its matrix is then only a guess, and is first rescaled as a whole
        to the curvature that was observed.

    Examples
    --------
    >>> updated(np.eye(2)[None], np.array([[1.0, 0]]), np.array([[3.0, 0]]), np.array([False])).round(3)
    array([[[3., 0.],
            [0., 1.]]])
    """
    observed_curvature = (step * gradient_change).sum(axis=1)  # sᵀy
    assumed_curvature = np.einsum("ki,kij,kj->k", step, hessian, step) + TINY  # sᵀBs

    ratio = np.clip(observed_curvature / assumed_curvature, *FIRST_RESCALING)
    rescaling = np.where(is_first & (observed_curvature > 0), ratio, 1.0)
    hessian = hessian * rescaling[:, None, None]
    assumed_curvature = assumed_curvature * rescaling
    predicted_change = np.einsum("kij,kj->ki", hessian, step)  # Bs

    is_curved_enough = observed_curvature > LEAST_CURVATURE * assumed_curvature
    shortfall = np.maximum(assumed_curvature - observed_curvature, TINY)
    damping = np.where(is_curved_enough, 1, (1 - LEAST_CURVATURE) * assumed_curvature / shortfall)[:, None]
    damped_change = damping * gradient_change + (1 - damping) * predicted_change  # r

    added = _outer_over(damped_change, (step * damped_change).sum(axis=1) + TINY)
    removed = _outer_over(predicted_change, assumed_curvature)
    return np.asarray(hessian + added - removed + ADDED_DIAGONAL * np.eye(step.shape[1]))


def _outer_over(vector: Array, divisor: Array) -> Array:
    """Return v·vᵀ / divisor for each row v of `vector`."""
    return np.asarray(vector[:, :, None] * (vector / divisor[:, None])[:, None, :])
