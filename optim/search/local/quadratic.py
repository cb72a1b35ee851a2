"""Solves the quadratic program that gives each start its next step, by DAQP (Arnström, Bemporad and Axehill 2022).

The unknowns are, in order: the step d in each variable; the change Δf in each objective; the largest excess e of an
objective over its bound; and the largest violation v of a constraint. With the Hessian B, the program is

    minimize    ½·dᵀBd + weights·Δf + bound penalty·e + violation penalty·v
    subject to  component + gradient·d ≤ Δf    for each component of each objective,
                constraint + gradient·d ≤ v    for each component of each constraint,
                Δf − e ≤ headroom              for each objective,
                lower ≤ d ≤ upper,  e ≥ 0,  v ≥ 0.

Since e and v are penalized and not forbidden, there is always a solution. DAQP wants some curvature on every unknown,
so the last three kinds are given a little.
"""

from typing import NamedTuple

import daqp
import numpy as np

from models.base.declaration import Array

INFINITE = 1e30  # as DAQP writes it
PRIMAL_TOLERANCE = 1e-10  # by which DAQP may miss an inequality
# DAQP's flags for an inequality that holds with equality.
AT_UPPER = 1
AT_LOWER = 3
OBJECTIVE_CURVATURE = 1e-3  # on each Δf and on e
VIOLATION_CURVATURE = 1.0  # on v


class Linearization(NamedTuple):
    """The local model of each start's subproblem, in scaled units. The first axis of each array is the start."""

    components: Array  # (starts, components): those of the objectives, less the objective's present value
    component_gradients: Array  # (starts, components, variables)
    constraints: Array  # (starts, constraints)
    constraint_gradients: Array  # (starts, constraints, variables)
    headroom: Array  # (starts, objectives): how far each objective may rise before it passes its bound
    weights: Array  # (starts, objectives)
    bound_penalties: Array  # (starts,)
    violation_penalties: Array  # (starts,)
    hessian: Array  # (starts, variables, variables)
    active_set: Array  # a guess at the step's own, which saves most of DAQP's work; it may have no columns
    has_hard_bounds: Array  # (starts,): whether bounds on its objectives may leave no room to back off from a limit
    lower: Array  # (starts, variables): the bounds of the step
    upper: Array

    def take(self, rows: Array) -> "Linearization":
        """Return a copy of the models of some of the starts."""
        return Linearization(*(array[rows] for array in self))


class Step(NamedTuple):
    """The solution of each start's program."""

    step: Array  # (starts, variables): 0 where DAQP found none
    multipliers: Array  # (starts, columns): Lagrange's, of the objectives' components and then of the constraints
    bound_multiplier: Array  # (starts,): the sum of those of the objectives' bounds
    active_set: Array  # DAQP's flags for the inequalities that hold with equality


class DaqpPrograms(NamedTuple):
    """A program for each start, as DAQP takes it: minimize ½·xᵀHx + fᵀx, with x and A·x between two bounds."""

    quadratic_cost: Array  # H, shaped (starts, unknowns, unknowns)
    linear_cost: Array  # f, shaped (starts, unknowns)
    matrix: Array  # A, shaped (starts, rows, unknowns)
    upper: Array  # (starts, unknowns + rows): the bounds of x, and then those of A·x
    lower: Array


def solve(model: Linearization, component_owners: Array) -> Step:
    """Return each start's step. `component_owners` has the index of the objective to which each component belongs."""
    programs = _assemble(model, component_owners)
    start_count, variable_count = model.lower.shape
    steps = np.zeros((start_count, variable_count))
    duals = np.zeros(programs.upper.shape)

    guesses = model.active_set if model.active_set.shape == duals.shape else np.zeros(duals.shape)
    guesses = np.ascontiguousarray(guesses, dtype=np.intc)
    for start, program in enumerate(zip(*programs, strict=True)):
        solution, _, exit_flag, details = daqp.solve(*program, guesses[start], primal_tol=PRIMAL_TOLERANCE)
        if exit_flag <= 0:  # DAQP has failed, and the guess may be at fault
            solution, _, exit_flag, details = daqp.solve(*program, primal_tol=PRIMAL_TOLERANCE)
        if exit_flag > 0:
            steps[start] = solution[:variable_count]
            duals[start] = details["lam"]

    unknown_count = programs.linear_cost.shape[1]
    row_multipliers = duals[:, unknown_count:]
    first_bound = len(component_owners) + model.constraints.shape[1]
    return Step(
        step=steps,
        multipliers=row_multipliers[:, :first_bound],
        bound_multiplier=row_multipliers[:, first_bound:].sum(axis=1),
        active_set=np.select([duals > 0, duals < 0], [AT_UPPER, AT_LOWER]),
    )


def _assemble(model: Linearization, component_owners: Array) -> DaqpPrograms:
    """Return the programs that the module's docstring states."""
    start_count, variable_count = model.lower.shape
    objective_count = model.weights.shape[1]

    # The columns of the unknowns.
    step = slice(variable_count)
    changes = slice(variable_count, variable_count + objective_count)
    excess = variable_count + objective_count
    violation = excess + 1
    unknown_count = violation + 1

    # The rows: those of the components, then of the constraints, and then of the objectives' bounds.
    first_constraint = len(component_owners)
    first_bound = first_constraint + model.constraints.shape[1]
    matrix = np.zeros((start_count, first_bound + objective_count, unknown_count))
    matrix[:, :first_constraint, step] = model.component_gradients
    matrix[:, np.arange(first_constraint), variable_count + component_owners] = -1
    matrix[:, first_constraint:first_bound, step] = model.constraint_gradients
    matrix[:, first_constraint:first_bound, violation] = -1
    matrix[:, first_bound:, changes] = np.eye(objective_count)
    matrix[:, first_bound:, excess] = -1
    right_sides = np.hstack([-model.components, -model.constraints, model.headroom])

    unbounded = np.full((start_count, unknown_count - variable_count), INFINITE)
    upper = np.hstack([model.upper, unbounded, right_sides]).clip(max=INFINITE)
    lower = np.full(upper.shape, -INFINITE)
    lower[:, step] = model.lower
    lower[:, [excess, violation]] = 0

    diagonal = [0.0] * variable_count + [OBJECTIVE_CURVATURE] * (objective_count + 1) + [VIOLATION_CURVATURE]
    quadratic_cost = np.tile(np.diag(diagonal), (start_count, 1, 1))
    quadratic_cost[:, step, step] = model.hessian

    linear_cost = np.zeros((start_count, unknown_count))
    linear_cost[:, changes] = model.weights
    linear_cost[:, excess] = model.bound_penalties
    linear_cost[:, violation] = model.violation_penalties
    return DaqpPrograms(quadratic_cost, linear_cost, matrix, upper, lower)
