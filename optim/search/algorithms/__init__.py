"""The algorithms: the default, enumeration, and any of pymoo's."""

from typing import Any

from optim.search.algorithms.base import Algorithm
from optim.search.algorithms.enumeration import Enumeration
from optim.search.algorithms.hybrid import Hybrid
from optim.search.algorithms.stock import Stock
from optim.search.budget import SearchProblem
from optim.search.designs import Points


def default_algorithm(problem: SearchProblem, starts: Points | None = None) -> Algorithm:
    """With `starts`, such as an earlier front, it goes on from those, and screens no other combinations."""
    if problem.space.design_count <= min(problem.effort.enumerated, problem.budget):
        return Enumeration(problem)
    return Hybrid(problem, starts)


def algorithm_for(problem: SearchProblem, pymoo_algorithm: Any = None, starts: Points | None = None) -> Algorithm:
    """The pymoo algorithm that is given, or else the one that the study names. Only the default uses `starts`."""
    if pymoo_algorithm is None and problem.study.search.algorithm == "auto":
        return default_algorithm(problem, starts)
    return Stock(problem, pymoo_algorithm)
