"""Evaluates every design of a small study that has only choices and whole numbers."""

import numpy as np

from optim.search import outcome
from optim.search.algorithms.base import Algorithm
from optim.search.budget import SearchProblem

BATCHES_A_ROUND = 20  # of the size that suits the model: a round then takes about a second at most


class Enumeration(Algorithm):
    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem

    def step(self, round_number: int, rng: np.random.Generator) -> str:
        problem = self.problem
        count = int(problem.space.design_count)
        end = min(count, problem.evaluations + BATCHES_A_ROUND * problem.effort.refinements)
        problem.assess(problem.space.numbered(np.arange(problem.evaluations, end)))
        return outcome.EXHAUSTED if end == count else ""
