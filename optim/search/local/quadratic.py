"""One step of the SQP solver for each start: a quadratic program, solved by DAQP (Arnström, Bemporad and Axehill 2022).

The unknowns are, in order: the step in each variable; the change in each objective; the largest excess of an objective
over its bound; and the largest violation of a constraint. The last two are priced, so that there is always a solution.
"""

from typing import NamedTuple

import daqp
import numpy as np

from models.base.declaration import Array

INFINITE = 1e30  # as DAQP writes it
PRIMAL_TOLERANCE = 1e-10
AT_UPPER, AT_LOWER = 1, 3  # DAQP's flags
REGULARIZER = (
    1e-3  # a little curvature on the objectives' changes and their excess, for DAQP wants some on every unknown
)


class Linearization(NamedTuple):
    """What each start knows of its subproblem. The first axis of each array is the start."""

    components: Array  # of the objectives, less their present maxima
    component_slopes: Array
    constraints: Array
    constraint_slopes: Array
    headroom: Array  # of each objective, up to its bound
    weights: Array
    prices: Array  # of the excess and of the violation
    hessian: Array
    active: Array  # a guess at the step's `active`, which saves most of DAQP's work; it may have no columns
    is_bounded: Array  # whether its objectives have bounds to keep, which may leave no room to back away from a limit


class Step(NamedTuple):
    step: Array  # 0 where DAQP found none
    multipliers: Array  # of the objectives' components, and then of the constraints
    bound_multiplier: Array  # the sum over the objectives' bounds
    active: Array  # DAQP's flags for the bounds and rows that hold with equality


def solve(model: Linearization, owners: Array, lower: Array, upper: Array) -> Step:
    """`owners` gives the objective of each component. `lower` and `upper` bound the step."""
    count, variables = lower.shape
    objectives = model.weights.shape[1]
    changes = slice(variables, variables + objectives)
    excess, violation = variables + objectives, variables + objectives + 1
    unknowns = violation + 1
    first_constraint = len(owners)
    first_bound = first_constraint + model.constraints.shape[1]

    # Each row of `matrix`, times the unknowns, is at most its entry of `sides`.
    matrix = np.zeros((count, first_bound + objectives, unknowns))
    matrix[:, :first_constraint, :variables] = model.component_slopes
    matrix[:, np.arange(first_constraint), variables + owners] = -1
    matrix[:, first_constraint:first_bound, :variables] = model.constraint_slopes
    matrix[:, first_constraint:first_bound, violation] = -1
    matrix[:, first_bound:, changes] = np.eye(objectives)
    matrix[:, first_bound:, excess] = -1
    sides = np.hstack([-model.components, -model.constraints, model.headroom])

    # DAQP takes the bounds of the unknowns and then those of the rows, in one array.
    highest = np.hstack([upper, np.full((count, objectives + 2), INFINITE), sides]).clip(max=INFINITE)
    lowest = np.full(highest.shape, -INFINITE)
    lowest[:, :variables] = lower
    lowest[:, [excess, violation]] = 0

    square = np.tile(np.diag([0.0] * variables + [REGULARIZER] * (objectives + 1) + [1.0]), (count, 1, 1))
    square[:, :variables, :variables] = model.hessian
    linear = np.hstack([np.zeros((count, variables)), model.weights, model.prices])

    steps = np.zeros((count, variables))
    duals = np.zeros(highest.shape)
    guesses = model.active if model.active.shape == duals.shape else np.zeros(duals.shape)
    guesses = np.ascontiguousarray(guesses, dtype=np.intc)
    for i, program in enumerate(zip(square, linear, matrix, highest, lowest, strict=True)):
        solution, _, status, details = daqp.solve(*program, guesses[i], primal_tol=PRIMAL_TOLERANCE)
        if status <= 0:
            solution, _, status, details = daqp.solve(*program, primal_tol=PRIMAL_TOLERANCE)
        if status > 0:
            steps[i] = solution[:variables]
            duals[i] = details["lam"]
    active = np.select([duals > 0, duals < 0], [AT_UPPER, AT_LOWER])
    multipliers = duals[:, unknowns:]
    return Step(steps, multipliers[:, :first_bound], multipliers[:, first_bound:].sum(axis=1), active)
