"""The damped BFGS update of many Hessians at once (Powell 1978; Nocedal and Wright 2006, procedure 18.2)."""

import numpy as np

from models.base.declaration import Array

LEAST_CURVATURE = 0.2  # Powell's: an update keeps at least this share of the curvature along its step
TINY = 1e-300


def updated(hessian: Array, step: Array, change: Array, is_first: Array) -> Array:
    """`change` is that of the Lagrangian's gradient over `step`. A first update also rescales the whole matrix.

    >>> updated(np.eye(2)[None], np.array([[1.0, 0]]), np.array([[3.0, 0]]), np.array([False])).round(3)
    array([[[3., 0.],
            [0., 1.]]])
    """
    seen = (step * change).sum(axis=1)
    assumed = np.einsum("ki,kij,kj->k", step, hessian, step) + TINY
    factor = np.where(is_first & (seen > 0), np.clip(seen / assumed, 0.1, 1e6), 1.0)
    hessian = hessian * factor[:, None, None]
    assumed = assumed * factor
    predicted = np.einsum("kij,kj->ki", hessian, step)

    # Where too little curvature was seen, the change is mixed with the predicted one, so the matrix stays positive.
    shortfall = np.maximum(assumed - seen, TINY)
    trust = np.where(seen > LEAST_CURVATURE * assumed, 1, (1 - LEAST_CURVATURE) * assumed / shortfall)[:, None]
    change = trust * change + (1 - trust) * predicted
    added = _outer(change, (step * change).sum(axis=1) + TINY)
    return np.asarray(hessian + added - _outer(predicted, assumed) + 1e-8 * np.eye(step.shape[1]))


def _outer(vector: Array, divisor: Array) -> Array:
    return np.asarray(vector[:, :, None] * (vector / divisor[:, None])[:, None, :])
