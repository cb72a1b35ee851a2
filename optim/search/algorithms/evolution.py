"""The evolutionary part of the default algorithm: the mating and the survival of pymoo's `NSGA2`.

The population is kept as plain arrays, which a checkpoint can store, and is handed to pymoo in each generation.
"""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.state import Stateful

NEW_CHOICE = 0.2  # the share of the children that get another option, since mutation would only reach the next in line


class Evolution(Stateful):
    """A vector has the middle of the share of each choice's option, and then the ranges."""

    STATE = ("members",)

    def __init__(self, problem: SearchProblem) -> None:
        self.space = problem.space
        self.size = problem.effort.population
        self.members = problem.no_designs()
        self._nsga2 = NSGA2(self.size, eliminate_duplicates=False)
        variables = len(self.space.sizes) + self.space.dimensions
        self._shape = Problem(n_var=variables, n_obj=problem.n_obj, n_ieq_constr=1, xl=0.0, xu=1.0)

    def ask(self, rng: np.random.Generator) -> Points:
        """A generation of children."""
        parents = self._survivors(self.members, rng)  # for their ranks and crowding distances
        self._nsga2.random_state = rng  # the tournament settles ties with this one, and not with the one it is given
        children = self._nsga2.mating.do(self._shape, parents, self.size, algorithm=self._nsga2, random_state=rng)
        places, unit = np.hsplit(children.get("X"), [len(self.space.sizes)])
        codes = np.minimum(places * self.space.sizes, self.space.sizes - 1).astype(np.intp)
        return Points(self.space.swapped(codes, NEW_CHOICE, rng), unit)

    def tell(self, children: Designs, rng: np.random.Generator) -> None:
        """Feasible designs survive by rank and crowding, and after them the others by their violation."""
        pool = self.members + children
        # Of a large batch, only the least infeasible can survive. Copies would crowd the others out.
        pool = pool[np.unique(np.column_stack([pool.violation, pool.objectives]), axis=0, return_index=True)[1]]
        pool = pool[: max(self.size, int(pool.feasible.sum()))]
        self.members = pool[self._survivors(pool, rng).get("row").astype(np.intp)]

    def _survivors(self, designs: Designs, rng: np.random.Generator) -> Population:
        vectors = np.hstack([(designs.codes + 0.5) / self.space.sizes, designs.unit])
        population = Population.new(
            X=vectors, F=designs.objectives, G=designs.violation[:, None], row=np.arange(len(designs))
        )
        return self._nsga2.survival.do(self._shape, population, n_survive=self.size, random_state=rng)
