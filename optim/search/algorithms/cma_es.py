"""Improves the optimum of a study with one objective by CMA-ES (Hansen 2016), through the `cma` library.

CMA-ES needs no gradients, so it goes on over the steps and kinks that stop the SQP solver. It moves only the continuous
variables. It takes no constraints, so it minimizes a *merit*: the objective, plus a penalty on the violation that
adapts from one generation to the next.
"""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from models.base.declaration import Array
from optim.search.budget import BudgetSpent, SearchProblem
from optim.search.designs import Designs, Points
from optim.search.local.subproblem import Subproblem

FIRST_STEP_SIZE = 0.03  # as a share of each range: small, since it starts from a good design
TOLERANCE = 1e-6  # the least gain that counts, on the objective's scale
# It must beat its start or its last gain within so many designs, and so many more for each variable.
BASE_PATIENCE = 200
PATIENCE_PER_VARIABLE = 150
FAILED_MERIT = 1e30  # of a design on which the model fails
# The penalty rises while more than this share of a generation's better half is infeasible, and otherwise falls.
INFEASIBLE_SHARE = 0.6
PENALTY_RISE = 1.2
PENALTY_FALL = 0.95


def improve(problem: SearchProblem, start: Designs, scale: float, rng: np.random.Generator) -> None:
    """Search on from the one design in `start`, whose objective is measured in `scale`. The archive gets the result."""
    variables = np.flatnonzero(problem.space.continuous)
    subproblem = Subproblem(problem, start)
    best_unit = start.unit[0]
    best_value = start.objectives.item() / scale
    strategy = _new_strategy(best_unit[variables], rng)

    penalty = 1.0
    patience = BASE_PATIENCE + PATIENCE_PER_VARIABLE * len(variables)
    designs_since_gain = 0
    with suppress(BudgetSpent):
        while designs_since_gain < patience and not strategy.stop():
            samples = np.array(strategy.ask())
            unit = np.tile(start.unit, (len(samples), 1))
            unit[:, variables] = samples[:, : len(variables)].clip(0, 1)
            values, violations = _evaluate(subproblem, unit, scale)

            merits = _merits(values + penalty * violations, samples, strategy.sigma)
            strategy.tell(list(samples), merits.tolist())
            better_half = np.argsort(merits)[: len(merits) // 2]
            infeasible_share = (violations[better_half] > 0).mean()
            penalty *= PENALTY_RISE if infeasible_share > INFEASIBLE_SHARE else PENALTY_FALL

            feasible_values = np.where(violations == 0, values, np.inf)
            designs_since_gain += len(samples)
            if feasible_values.min() < best_value - TOLERANCE:
                best_value = feasible_values.min()
                best_unit = unit[feasible_values.argmin()]
                designs_since_gain = 0

    if subproblem.uses_margins:  # the best design has met only its margins, and needs its own estimate of reliability
        problem.assess(Points(start.codes, best_unit[None]))
    else:
        problem.archive.add(Designs.joined([start, *subproblem.measured]))
    problem.archive.merge()


def _new_strategy(position: Array, rng: np.random.Generator) -> Any:
    """Return a silent CMA-ES that begins at `position`, and takes all of its random numbers from `rng`."""
    with warnings.catch_warnings(action="ignore"):
        import cma

    # In this library, -9 is the quietest setting, and a seed of NaN leaves NumPy's global generator alone.
    options = {"verbose": -9, "seed": np.nan, "randn": lambda *shape: rng.standard_normal(shape), "tolfun": TOLERANCE}
    first_mean = np.resize(position, max(2, len(position)))  # the library wants two variables at least
    return cma.CMAEvolutionStrategy(first_mean, FIRST_STEP_SIZE, options)


def _evaluate(subproblem: Subproblem, unit: Array, scale: float) -> tuple[Array, Array]:
    """Return the scaled objective and the largest violation of each point. A failed design gives NaN."""
    smooth, jumps = subproblem.measure(np.zeros(len(unit), dtype=np.intp), unit)  # all belong to the one start
    table = smooth + jumps
    is_objective = subproblem.column_owners == 0
    return table[:, is_objective].max(axis=1) / scale, table[:, ~is_objective].max(axis=1, initial=0)


def _merits(penalized_values: Array, samples: Array, step_size: float) -> Array:
    """Return the merits of a generation, with a further penalty on the `samples` that lie outside the ranges.

    Such a sample was evaluated at the nearest point inside. For each `step_size` by which it is outside, its merit
    worsens by the interquartile range of the generation's merits.
    """
    merits = np.nan_to_num(penalized_values, nan=FAILED_MERIT)
    distance_outside = np.abs(samples - samples.clip(0, 1)).sum(axis=1)
    return np.asarray(merits + distance_outside / step_size * _interquartile_range(merits[merits < FAILED_MERIT]))


def _interquartile_range(values: Array) -> float:
    if not len(values):
        return 0.0
    upper_quartile, lower_quartile = np.percentile(values, [75, 25])
    return float(upper_quartile - lower_quartile)
