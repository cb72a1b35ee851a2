"""The algorithms that search a problem: the default, enumeration, and any of pymoo's. This file chooses among them.

The files, in reading order:

- `base.py` says what a search asks of an algorithm.
- `enumeration.py` evaluates every design of a small study.
- `pymoo_adapter.py` runs one of pymoo's algorithms.
- `hybrid.py` is the default algorithm. It decides which of the following parts takes each round.
- `screening.py` samples each combination of choices at the beginning.
- `evolution.py` is NSGA-II by pymoo's classes, and `array_evolution.py` a quicker form for the cheapest models.
- `refinement.py` takes small random steps from the archive's designs.
- `feasibility.py` seeks a feasible design, without gradients, for each option that has none.
- `multistart.py` gathers the starts of a wave of local solves, and runs it.
- `leaders.py`, `neighbours.py` and `front_starts.py` each supply one kind of start to a wave.
- `cma_es.py` improves the optimum of a study with one objective, without gradients.
- `polishing.py` solves from each row that the front will show.

These terms recur:

- A *generation* is a round in which the evolutionary parts propose one batch of designs. Each such part has an `ask`
  method that returns its proposals, and a `tell` method that takes their results.
- A *wave* is a round in which the local solver runs one cycle from many starts (see `../local/`).
- A *gain* is a share of the front's hypervolume (see `../history.py`), unless it is said to be of something else.
- A *start* is one local solve, with the design that it begins from and its *goal*. Its *end* is where it stops.

`../__init__.py` defines the other terms, such as combination, assignment, leader and margins.
"""

from typing import Any

from optim.search.algorithms.base import Algorithm
from optim.search.algorithms.enumeration import Enumeration
from optim.search.algorithms.hybrid import Hybrid
from optim.search.algorithms.pymoo_adapter import PymooAdapter
from optim.search.budget import SearchProblem
from optim.search.designs import Points


def default_algorithm(problem: SearchProblem, starts: Points | None = None) -> Algorithm:
    """Return enumeration for a study with few enough designs, and the hybrid algorithm for any other.

    Given `starts`, such as an earlier front, the hybrid goes on from those, and screens no other combinations.
    """
    if problem.space.design_count <= min(problem.effort.most_enumerated, problem.budget):
        return Enumeration(problem)
    return Hybrid(problem, starts)


def algorithm_for(problem: SearchProblem, pymoo_algorithm: Any = None, starts: Points | None = None) -> Algorithm:
    """Return the pymoo algorithm that is given, or else the one that the study names. Only "auto" uses `starts`."""
    if pymoo_algorithm is None and problem.study.search.algorithm == "auto":
        return default_algorithm(problem, starts)
    return PymooAdapter(problem, pymoo_algorithm)
