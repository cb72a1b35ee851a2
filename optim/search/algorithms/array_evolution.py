"""`evolution.py` for the cheapest models: NSGA-II (Deb and others 2002), with half of its children from differences.

It calls the functions behind pymoo's operators on plain arrays. pymoo's own classes wrap each design in an object,
which costs a hundred times what a closed form does.
"""

import moocore
import numpy as np
from pymoo.operators.crossover.dex import de_differential
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from models.base.declaration import Array
from optim.search.algorithms.evolution import NEW_CHOICE
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.state import Stateful

CROSSOVER_INDEX, MUTATION_INDEX = 15.0, 20.0  # pymoo's defaults for NSGA-II
DIFFERENCE_WEIGHT = (0.2, 0.9)  # drawn anew each time, so that no scale has to be tuned
LEAPS = 0.5  # the share of the differences that move a few variables by a whole step, as from one ripple to the next
LEAPING_VARIABLES = 1.5  # on average


class ArrayEvolution(Stateful):
    """Members are kept best first, so the lower of two row numbers wins a tournament."""

    STATE = ("members",)

    def __init__(self, problem: SearchProblem) -> None:
        self.space = problem.space
        self.size = problem.effort.population
        self.members = problem.no_designs()

    def ask(self, rng: np.random.Generator) -> Points:
        """A generation of children, each from three parents that won a binary tournament."""
        parents = rng.integers(len(self.members), size=(2, 3, self.size)).min(axis=0)
        codes, unit = self.members.codes[parents], self.members.unit[parents]
        is_crossed = rng.random((self.size, 1)) < 0.5
        from_second = is_crossed & (rng.random(codes.shape[1:]) < 0.5)
        child_codes = self.space.swapped(np.where(from_second, codes[1], codes[0]), NEW_CHOICE, rng)
        return Points(child_codes, self._child_ranges(unit, rng) if self.space.dimensions else unit[0])

    def _child_ranges(self, parents: Array, rng: np.random.Generator) -> Array:
        """Crossover suits variables that act alone, and differences suit those that must move together."""
        dimensions, half = self.space.dimensions, self.size // 2
        low, high = np.zeros(dimensions), np.ones(dimensions)
        even_chance = np.full((half, 1), 0.5)
        spread = np.full((half, 1), CROSSOVER_INDEX)
        crossed = cross_sbx(parents[:2, :half], low, high, spread, even_chance, even_chance, random_state=rng)[0]

        base, plus, minus = parents[:, half:]
        stepped = de_differential(parents[:, half:], rng.uniform(*DIFFERENCE_WEIGHT, len(base)), random_state=rng)
        leaps = base + (rng.random(base.shape) < LEAPING_VARIABLES / dimensions) * (plus - minus)
        stepped = np.where(rng.random((len(base), 1)) < LEAPS, leaps, stepped)

        children = np.clip(np.concatenate([crossed, stepped]), 0, 1)
        rate = np.full(self.size, min(0.5, 1 / dimensions))
        rate[half:] /= 2  # mutation would undo the direction of a difference
        return np.asarray(
            mut_pm(children, low, high, np.full(self.size, MUTATION_INDEX), rate, False, random_state=rng)
        )

    def tell(self, children: Designs, rng: np.random.Generator) -> None:
        """Feasible designs survive by rank and crowding, and after them the others by their violation."""
        pool = self.members + children
        feasible, infeasible = np.flatnonzero(pool.feasible), np.flatnonzero(~pool.feasible)
        feasible = feasible[_by_rank_and_crowding(pool.objectives[feasible], self.size)]
        infeasible = infeasible[np.argsort(pool.violation[infeasible], kind="stable")]
        self.members = pool[np.concatenate([feasible, infeasible])[: self.size]]


def _by_rank_and_crowding(objectives: Array, needed: int) -> Array:
    """The distinct rows, best first."""
    order = np.lexsort(objectives.T)
    distinct = order[np.diff(objectives[order], axis=0, prepend=np.nan).any(axis=1)]
    if objectives.shape[1] == 1 or len(distinct) < 2:
        return distinct
    objectives = objectives[distinct]
    rank = moocore.pareto_rank(objectives)
    crowding = np.zeros(len(rank))
    for level in {rank.min(), np.sort(rank)[:needed][-1]}:  # the best rank, and the one that is cut
        crowding[rank == level] = calc_crowding_distance(objectives[rank == level])
    return np.asarray(distinct[np.lexsort((-crowding, rank))])
