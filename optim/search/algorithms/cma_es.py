"""CMA-ES (Hansen 2016) for one objective. It needs no slopes, so it goes on over the steps and kinks that stop SQP."""

import warnings

import numpy as np

from models.base.declaration import Array
from optim.search.budget import BudgetSpent, SearchProblem
from optim.search.designs import Designs, Points
from optim.search.local.subproblem import Subproblem

FIRST_SPREAD = 0.03  # of each range: it starts from a good design
TOLERANCE = 1e-6
# It must beat its start or its last gain within so many designs, and so many more for each variable.
PATIENCE, PATIENCE_EACH = 200, 150
WORST = 1e30  # the merit of a design on which the model fails
INFEASIBLE_SHARE = 0.6  # of the better half of a generation, at which the price of a violation settles
DEARER, CHEAPER = 1.2, 0.95


def improve(problem: SearchProblem, start: Designs, scale: float, rng: np.random.Generator) -> None:
    """From the one design in `start`, whose objective is measured in `scale`. The archive gets what is found."""
    with warnings.catch_warnings(action="ignore"):
        import cma

    free = np.flatnonzero(problem.space.continuous)
    subproblem = Subproblem(problem, start)
    options = {"verbose": -9, "seed": np.nan, "randn": lambda *shape: rng.standard_normal(shape), "tolfun": TOLERANCE}
    first = np.resize(start.unit[0, free], max(2, len(free)))  # the library wants two variables at least
    strategy = cma.CMAEvolutionStrategy(first, FIRST_SPREAD, options)
    best_value, best_unit = start.objectives[0, 0] / scale, start.unit[0]
    price, waited = 1.0, 0
    try:
        while waited < PATIENCE + PATIENCE_EACH * len(free) and not strategy.stop():
            asked = np.array(strategy.ask())
            unit = np.tile(start.unit, (len(asked), 1))
            unit[:, free] = asked[:, : len(free)].clip(0, 1)
            table = np.add(*subproblem.measure(np.zeros(len(unit), dtype=np.intp), unit))
            value = table[:, subproblem.owners == 0].max(axis=1) / scale
            violation = table[:, subproblem.owners > 0].max(axis=1, initial=0)

            merit = np.nan_to_num(value + price * violation, nan=WORST)
            outside = np.abs(asked - asked.clip(0, 1)).sum(axis=1)
            merit += outside / strategy.sigma * _interquartile_range(merit)
            strategy.tell(list(asked), merit.tolist())
            better_half = np.argsort(merit)[: len(merit) // 2]
            price *= DEARER if (violation[better_half] > 0).mean() > INFEASIBLE_SHARE else CHEAPER

            value = np.where(violation == 0, value, np.inf)
            waited += len(asked)
            if value.min() < best_value - TOLERANCE:
                best_value, best_unit, waited = value.min(), unit[value.argmin()], 0
    except BudgetSpent:
        pass
    if subproblem.uses_margins:
        problem.assess(Points(start.codes, best_unit[None]))
    else:
        problem.archive.add(Designs.joined([start, *subproblem.tried]))
    problem.archive.merge()


def _interquartile_range(merit: Array) -> float:
    solved = merit[merit < WORST]
    return float(np.subtract(*np.percentile(solved, [75, 25]))) if len(solved) else 0.0
