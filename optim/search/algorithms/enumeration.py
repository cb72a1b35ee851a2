"""Evaluates every design of a small study that has only choices and whole numbers."""

import numpy as np

from optim.search import outcome
from optim.search.algorithms.base import Algorithm
from optim.search.budget import SearchProblem

BATCHES_PER_ROUND = 20  # each of `Effort.refinements` designs: a round then takes about a second at most


class Enumeration(Algorithm):
    """Takes the designs in the order of their serial numbers. The problem's count of evaluations is its only state."""

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem

    def step(self, round_number: int, rng: np.random.Generator) -> str:
        """Evaluate the next designs, and say so if they were the last."""
        problem = self.problem
        design_count = int(problem.space.design_count)
        first = problem.evaluations
        end = min(design_count, first + BATCHES_PER_ROUND * problem.effort.refinements)
        problem.assess(problem.space.from_serial_numbers(np.arange(first, end)))
        return outcome.EXHAUSTED if end == design_count else ""
