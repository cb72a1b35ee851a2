"""Evolves a population for the default algorithm, by the mating and the survival of pymoo's `NSGA2`.

The population is kept as plain arrays, which a checkpoint can store, and is handed to pymoo in each generation.
"""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.state import Stateful

# The share of the children that have a choice drawn anew, since mutation would only reach the next option in line.
NEW_CHOICE_SHARE = 0.2


class Evolution(Stateful):
    """A population of up to `size` designs, which are its `members`.

    pymoo sees each as a vector from 0 to 1. That has the middle of the bin of each choice's option, and then the unit
    coordinates of the ranges.
    """

    STATE = ("members",)

    def __init__(self, problem: SearchProblem) -> None:
        self.space = problem.space
        self.size = problem.effort.population
        self.members = problem.empty_designs()
        self._nsga2 = NSGA2(self.size, eliminate_duplicates=False)
        # pymoo's operators read the sizes and bounds of a problem. This one is never evaluated.
        vector_length = len(self.space.option_counts) + self.space.range_count
        self._pymoo_problem = Problem(n_var=vector_length, n_obj=problem.n_obj, n_ieq_constr=1, xl=0.0, xu=1.0)

    def ask(self, rng: np.random.Generator) -> Points:
        """Return a generation of `size` children."""
        parents = self._survivors(self.members, rng)  # all survive, but this gives their ranks and crowding distances
        self._nsga2.random_state = rng  # the tournament settles ties with this one, and not with the one it is given
        children = self._nsga2.mating.do(
            self._pymoo_problem, parents, self.size, algorithm=self._nsga2, random_state=rng
        )

        option_counts = self.space.option_counts
        choice_columns, unit = np.hsplit(children.get("X"), [len(option_counts)])
        codes = np.minimum(choice_columns * option_counts, option_counts - 1).astype(np.intp)
        return Points(self.space.redraw_one_choice(codes, NEW_CHOICE_SHARE, rng), unit)

    def tell(self, children: Designs, rng: np.random.Generator) -> None:
        """Keep the best of the members and `children`: the feasible by rank and crowding, then others by violation."""
        pool = self.members + children
        # Copies would crowd the others out. `np.unique` drops them, and also sorts the rest by violation.
        results = np.column_stack([pool.violation, pool.objectives])
        _, distinct_rows = np.unique(results, axis=0, return_index=True)
        pool = pool[distinct_rows]
        # Of a large batch, only the least infeasible can survive, so pymoo need not see the rest.
        pool = pool[: max(self.size, int(pool.feasible.sum()))]
        surviving_rows = self._survivors(pool, rng).get("row").astype(np.intp)
        self.members = pool[surviving_rows]

    def _survivors(self, designs: Designs, rng: np.random.Generator) -> Population:
        """Return the best `size` of the `designs` as a pymoo population, in which each knows its "row" among them."""
        vectors = np.hstack([(designs.codes + 0.5) / self.space.option_counts, designs.unit])
        population = Population.new(
            X=vectors, F=designs.objectives, G=designs.violation[:, None], row=np.arange(len(designs))
        )
        return self._nsga2.survival.do(self._pymoo_problem, population, n_survive=self.size, random_state=rng)
