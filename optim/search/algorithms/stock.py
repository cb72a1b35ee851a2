"""Runs one of pymoo's algorithms as it comes, a generation to a round.

pymoo's algorithms hold state of every kind, and a pickle of one would run code when it is loaded. So the state that is
declared here is the result of every evaluation. The algorithm has a seed, and a resumed one is given those results
again in place of the model, which brings it to exactly where it was.
"""

import copy
import math
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from models.base.declaration import Array
from optim.errors import InputError, quoted
from optim.search import outcome
from optim.search.algorithms.base import Algorithm
from optim.search.budget import BudgetSpent, SearchProblem

POPULATION = 100  # pymoo's own default
MOST_EVALUATIONS = 100_000  # pymoo's own default, for a study that sets no cap
PENALTY = 1e9  # on each objective of an infeasible design, for an algorithm that takes no constraints


def named_algorithm(name: str, objectives: int) -> Any:
    """One of the study file's names, with pymoo's default settings."""
    # Each is imported only if it is asked for, since they take a while.
    if name == "nsga2":
        from pymoo.algorithms.moo.nsga2 import NSGA2

        return NSGA2(POPULATION)
    if name == "gde3":
        from pymoo.algorithms.moo.gde3 import GDE3

        return GDE3(POPULATION)
    if name == "smsemoa":
        from pymoo.algorithms.moo.sms import SMSEMOA

        return SMSEMOA(POPULATION)
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.util.ref_dirs import get_reference_directions

    fitting = (n for n in range(POPULATION, 0, -1) if math.comb(n + objectives - 1, n) <= POPULATION)
    directions = get_reference_directions("das-dennis", objectives, n_partitions=next(fitting, 1))
    return NSGA3(directions, pop_size=max(POPULATION, len(directions)))


class Logged(Problem):  # type: ignore[misc]
    """What the algorithm is given: the search's problem, behind a log that answers for as far as it reaches.

    A row of the log has a checksum of one design's `X`, and then its `F` and `G`.
    """

    def __init__(self, problem: SearchProblem, with_constraints: bool) -> None:
        constraints = problem.n_ieq_constr if with_constraints else 0
        super().__init__(n_var=problem.n_var, n_obj=problem.n_obj, n_ieq_constr=constraints, xl=0.0, xu=1.0)
        self.problem = problem
        self.buffer = np.empty((0, 1 + problem.n_obj + problem.n_ieq_constr))
        self.length = 0  # of the log, within the buffer
        self.answered = 0

    def __deepcopy__(self, memo: dict[int, Any]) -> "Logged":
        """pymoo's `save_history` copies the algorithm with all that it holds."""
        return self

    def _evaluate(self, X: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        checksums = (X * np.arange(1, self.n_var + 1)).sum(axis=1)
        if self.answered == self.length:
            self._append(np.column_stack([checksums, *self.problem.evaluate(X, return_values_of=["F", "G"])]))
        rows = self.buffer[self.answered : min(self.answered + len(X), self.length)]
        if not np.array_equal(rows[:, 0], checksums):
            raise InputError(
                f"{self.problem.study.file}: cannot resume, since the algorithm does not take the steps that it took "
                "before. Its settings have changed, or it draws random numbers without its seed. Run without --resume."
            )
        self.answered += len(X)
        objectives, constraints = np.hsplit(rows[:, 1:].copy(), [self.n_obj])
        if self.n_ieq_constr:
            out["F"], out["G"] = objectives, constraints
        else:
            violation = np.maximum(constraints, 0).sum(axis=1, keepdims=True)
            out["F"] = np.where(violation > 0, PENALTY * (1 + violation), objectives)

    def _append(self, rows: Array) -> None:
        end = self.length + len(rows)
        if end > len(self.buffer):
            self.buffer = np.resize(self.buffer, (2 * end, self.buffer.shape[1]))
        self.buffer[self.length : end] = rows
        self.length = end


class Stock(Algorithm):
    STATE = ("log",)
    examines_every_option = False

    def __init__(self, problem: SearchProblem, given: Any = None) -> None:
        """`given` is a pymoo algorithm, which is copied. Without one, the study names it."""
        from pymoo.core.algorithm import Algorithm as PymooAlgorithm

        self.problem = problem
        study = problem.study
        if given is None:
            self.name = study.search.algorithm
            given = named_algorithm(self.name, problem.n_obj)
        elif isinstance(given, PymooAlgorithm):
            self.name = type(given).__name__
        else:
            raise InputError(
                f'algorithm: expected a name such as "nsga2", or one such as NSGA2(), not {quoted(given)}.'
            )
        if not study.search.max_evaluations:
            problem.budget = min(problem.budget, MOST_EVALUATIONS)
        try:
            self._set_up(given, with_constraints=True)
        except AssertionError:  # which is how MOEA/D, for one, refuses constraints
            self._set_up(given, with_constraints=False)

    def _set_up(self, given: Any, with_constraints: bool) -> None:
        self._logged = Logged(self.problem, with_constraints)
        self._algorithm = copy.deepcopy(given)
        self._algorithm.setup(self._logged, seed=self.problem.study.search.seed)
        # The study's caps take the place of those in pymoo's default termination.
        for name, attribute in (("max_gen", "n_max_gen"), ("max_evals", "n_max_evals")):
            if self.problem.study.search.max_evaluations and hasattr(self._algorithm.termination, name):
                setattr(getattr(self._algorithm.termination, name), attribute, math.inf)

    @property
    def log(self) -> Array:
        return self._logged.buffer[: self._logged.length]

    @log.setter
    def log(self, rows: Array) -> None:
        """Restoring the log replays it."""
        self._logged.buffer = rows
        self._logged.length = len(rows)
        while self._logged.answered < self._logged.length:
            self._algorithm.next()

    def step(self, round_number: int, rng: np.random.Generator) -> str:
        try:
            self._algorithm.next()
        except BudgetSpent:
            return outcome.EVALUATION_LIMIT
        return "" if self._algorithm.has_next() else self._reason()

    def _reason(self) -> str:
        """Why the algorithm's own termination has ended it."""
        from pymoo.termination.max_eval import MaximumFunctionCallTermination
        from pymoo.termination.max_gen import MaximumGenerationTermination
        from pymoo.termination.max_time import TimeBasedTermination

        termination = self._algorithm.termination
        met = [each for each in getattr(termination, "criteria", [termination]) if each.has_terminated()]
        if any(isinstance(each, MaximumFunctionCallTermination | MaximumGenerationTermination) for each in met):
            return outcome.EVALUATION_LIMIT
        return outcome.TIME_LIMIT if any(isinstance(each, TimeBasedTermination) for each in met) else outcome.CONVERGED
