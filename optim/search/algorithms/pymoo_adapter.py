"""Runs one of pymoo's algorithms as it comes, with one of its generations in each round.

pymoo's algorithms hold state of every kind, and a pickle of one would run code when it is loaded. So what a checkpoint
stores is a *log* of the result of every evaluation. The algorithm has a seed, and a resumed one is given those results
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


def named_algorithm(name: str, objective_count: int) -> Any:
    """Return the pymoo algorithm that a study file calls by this `name`, with pymoo's default settings."""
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

    directions = get_reference_directions("das-dennis", objective_count, n_partitions=_partitions(objective_count))
    return NSGA3(directions, pop_size=max(POPULATION, len(directions)))


def _partitions(objective_count: int) -> int:
    """Return the most partitions of each objective for which NSGA-III's reference directions fit in the population."""
    for partitions in range(POPULATION, 0, -1):
        direction_count = math.comb(partitions + objective_count - 1, partitions)
        if direction_count <= POPULATION:
            return partitions
    return 1


class LoggedProblem(Problem):  # type: ignore[misc]
    """The problem that a pymoo algorithm is given. It answers from the log as far as that reaches, and then extends it.

    A row of the log has a checksum of one design's `X`, and then its `F` and its `G`. Without `with_constraints`, the
    algorithm sees no `G`, and an infeasible design has large objectives instead.
    """

    def __init__(self, problem: SearchProblem, with_constraints: bool) -> None:
        constraint_count = problem.n_ieq_constr if with_constraints else 0
        super().__init__(n_var=problem.n_var, n_obj=problem.n_obj, n_ieq_constr=constraint_count, xl=0.0, xu=1.0)
        self.problem = problem
        self.buffer = np.empty((0, 1 + problem.n_obj + problem.n_ieq_constr))  # the log, with spare rows after it
        self.logged_count = 0  # the rows of the buffer that are in use
        self.answered_count = 0  # the rows that the algorithm has been given, which are fewer only during a replay

    def __deepcopy__(self, memo: dict[int, Any]) -> "LoggedProblem":
        """Return the problem itself, since pymoo's `save_history` copies the algorithm with all that it holds."""
        return self

    def _evaluate(self, X: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        """Fill in `F` and `G` for the rows of `X`. pymoo's `evaluate` calls this."""
        checksums = (X * np.arange(1, self.n_var + 1)).sum(axis=1)
        if self.answered_count == self.logged_count:
            objectives, constraints = self.problem.evaluate(X, return_values_of=["F", "G"])
            self._append(np.column_stack([checksums, objectives, constraints]))

        end = min(self.answered_count + len(X), self.logged_count)
        rows = self.buffer[self.answered_count : end]
        logged_checksums = rows[:, 0]
        if not np.array_equal(logged_checksums, checksums):
            raise InputError(
                f"{self.problem.study.file}: cannot resume, since the algorithm does not take the steps that it took "
                "before. Its settings have changed, or it draws random numbers without its seed. Run without --resume."
            )
        self.answered_count += len(X)

        results = rows[:, 1:].copy()
        objectives, constraints = np.hsplit(results, [self.n_obj])
        if self.n_ieq_constr:
            out["F"] = objectives
            out["G"] = constraints
        else:
            violation = np.maximum(constraints, 0).sum(axis=1, keepdims=True)
            out["F"] = np.where(violation > 0, PENALTY * (1 + violation), objectives)

    def _append(self, rows: Array) -> None:
        """Add `rows` to the log. The buffer doubles when it is full, so that it is seldom copied."""
        end = self.logged_count + len(rows)
        if end > len(self.buffer):
            self.buffer = np.resize(self.buffer, (2 * end, self.buffer.shape[1]))
        self.buffer[self.logged_count : end] = rows
        self.logged_count = end


class PymooAdapter(Algorithm):
    """A pymoo algorithm, as a search can run and resume it.

    Parameters
    ----------
    problem
        The search's problem. If the study sets no cap, its budget is cut to pymoo's default one.
    pymoo_algorithm
        The algorithm, which is copied and so left as it was. Without one, the study names it.
    """

    STATE = ("log",)
    examines_every_option = False

    def __init__(self, problem: SearchProblem, pymoo_algorithm: Any = None) -> None:
        from pymoo.core.algorithm import Algorithm as PymooAlgorithm

        self.problem = problem
        settings = problem.study.search
        if pymoo_algorithm is None:
            self.name = settings.algorithm
            pymoo_algorithm = named_algorithm(self.name, problem.n_obj)
        elif isinstance(pymoo_algorithm, PymooAlgorithm):
            self.name = type(pymoo_algorithm).__name__
        else:
            raise InputError(
                f'algorithm: expected a name such as "nsga2", or one such as NSGA2(), not {quoted(pymoo_algorithm)}.'
            )

        if not settings.max_evaluations:
            problem.budget = min(problem.budget, MOST_EVALUATIONS)
        try:
            self._set_up(pymoo_algorithm, with_constraints=True)
        except AssertionError:  # which is how MOEA/D, for one, refuses constraints
            self._set_up(pymoo_algorithm, with_constraints=False)

    def _set_up(self, pymoo_algorithm: Any, with_constraints: bool) -> None:
        """Make a copy of the algorithm ready to run on an empty log, with the study's seed."""
        settings = self.problem.study.search
        self._logged = LoggedProblem(self.problem, with_constraints)
        self._algorithm = copy.deepcopy(pymoo_algorithm)
        self._algorithm.setup(self._logged, seed=settings.seed)

        # The study's cap takes the place of those in pymoo's default termination.
        termination = self._algorithm.termination
        if settings.max_evaluations and hasattr(termination, "max_gen"):
            termination.max_gen.n_max_gen = math.inf
        if settings.max_evaluations and hasattr(termination, "max_evals"):
            termination.max_evals.n_max_evals = math.inf

    @property
    def log(self) -> Array:
        """Return the log of every evaluation so far, whose rows `LoggedProblem` describes."""
        return self._logged.buffer[: self._logged.logged_count]

    @log.setter
    def log(self, rows: Array) -> None:
        """Restore the log from a checkpoint, and replay it through the algorithm."""
        self._logged.buffer = rows
        self._logged.logged_count = len(rows)
        while self._logged.answered_count < self._logged.logged_count:
            self._algorithm.next()

    def step(self, round_number: int, rng: np.random.Generator) -> str:
        """Take one generation. The algorithm has a generator of its own, so `rng` is not used."""
        try:
            self._algorithm.next()
        except BudgetSpent:
            return outcome.EVALUATION_LIMIT
        return "" if self._algorithm.has_next() else self._termination_reason()

    def _termination_reason(self) -> str:
        """Return why the algorithm's own termination has ended it, as one of the reasons in `../outcome.py`."""
        from pymoo.termination.max_eval import MaximumFunctionCallTermination
        from pymoo.termination.max_gen import MaximumGenerationTermination
        from pymoo.termination.max_time import TimeBasedTermination

        termination = self._algorithm.termination
        criteria = getattr(termination, "criteria", [termination])
        met_criteria = [criterion for criterion in criteria if criterion.has_terminated()]
        counting_kinds = (MaximumFunctionCallTermination, MaximumGenerationTermination)
        if any(isinstance(criterion, counting_kinds) for criterion in met_criteria):
            return outcome.EVALUATION_LIMIT
        if any(isinstance(criterion, TimeBasedTermination) for criterion in met_criteria):
            return outcome.TIME_LIMIT
        return outcome.CONVERGED
