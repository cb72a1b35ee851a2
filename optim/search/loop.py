"""Runs an algorithm on a problem, one round at a time, until either of them says to stop."""

import math
import time

import numpy as np

from optim.search import fronts, outcome
from optim.search.algorithms.base import Algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import row_keys
from optim.search.outcome import Outcome
from optim.search.state import Stateful

# A hypervolume costs as much as many rounds, so the entries of the history lie ever further apart.
HISTORY_ROUNDS = 5  # from one entry to the next
HISTORY_GROWTH = 1.1  # or the factor by which the number of rounds must grow, if that takes longer


class Search(Stateful):
    """One search. Call `run`, or call `step` until `stopped` gives a reason and then read `outcome`.

    The same study and seed take the same steps.
    """

    STATE = ("problem", "algorithm", "rounds", "stopped")

    def __init__(self, problem: SearchProblem, algorithm: Algorithm) -> None:
        self.problem = problem
        self.algorithm = algorithm
        self.rounds = 0  # that have ended
        self.stopped = ""  # one of the reasons in `outcome.py`, or empty while the search goes on

    def run(self) -> Outcome:
        """Take rounds until the search stops, and return its outcome."""
        while not self.stopped:
            self.step()
        return self.outcome()

    def step(self) -> None:
        """Take one round of the algorithm, and set `stopped` if it has finished or a cap has been reached."""
        problem = self.problem
        settings = problem.study.search
        max_seconds = settings.max_seconds or math.inf

        start_time = time.perf_counter()
        problem.deadline = start_time + max_seconds - problem.seconds
        # Each round seeds its own random numbers, so that a checkpoint need not hold a generator.
        rng = np.random.default_rng([settings.seed, self.rounds])
        self.stopped = self.algorithm.step(self.rounds, rng)
        self.rounds += 1
        problem.seconds += time.perf_counter() - start_time

        if self.stopped != outcome.EXHAUSTED and problem.evaluations_left <= 0:
            self.stopped = outcome.EVALUATION_LIMIT
        elif not self.stopped and problem.seconds >= max_seconds:
            self.stopped = outcome.TIME_LIMIT

        if self.stopped or self._is_history_due():
            problem.record_progress(self.rounds)

    def _is_history_due(self) -> bool:
        """Return whether to add an entry to the history. The first few come each time that the rounds have doubled."""
        last_round = self.problem.history.last_round
        usual_round = max(last_round + HISTORY_ROUNDS, HISTORY_GROWTH * last_round)
        return self.rounds >= min(2 * last_round, usual_round)

    def stop(self, cause: str) -> None:
        """End the search here, with the front so far. `cause` is one of the reasons in `outcome.py`."""
        self.stopped = cause
        self.problem.record_progress(self.rounds)

    def outcome(self) -> Outcome:
        """Return what has been found, with the front thinned to the study's `front_size` and sorted."""
        problem = self.problem
        front = self.algorithm.presentable(problem.archive.front)
        front = front[fronts.thin(front.objectives, row_keys(front.codes), problem.study.search.front_size)]
        by_first_objective = np.lexsort(front.objectives.T[::-1])  # `lexsort` sorts by its last key first
        ended_by_itself = self.stopped in (outcome.CONVERGED, outcome.EXHAUSTED)
        return Outcome(
            algorithm=self.algorithm.name,
            front=front[by_first_objective],
            leaders=problem.archive.leaders[:],
            contenders=problem.archive.contenders(),
            stopped=self.stopped,
            conclusive=ended_by_itself and self.algorithm.examines_every_option,
            evaluations=problem.evaluations,
            seconds=problem.seconds,
            history_evaluations=tuple(problem.history.evaluations.tolist()),
            history_hypervolumes=tuple(problem.history.hypervolumes()),
        )
