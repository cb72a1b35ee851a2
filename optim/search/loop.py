"""Joins a problem and an algorithm: takes rounds until one of them says to stop, and gives the outcome."""

import math
import time

import numpy as np

from optim.search import fronts, outcome
from optim.search.algorithms.base import Algorithm
from optim.search.budget import SearchProblem
from optim.search.designs import row_keys
from optim.search.outcome import Outcome
from optim.search.state import Stateful

NOTE_ROUNDS = 5  # between entries of the history, or a tenth of the rounds so far if that is more
NOTE_GROWTH = 1.1


class Search(Stateful):
    """Call `step` until `stopped` gives a reason. The same study and seed take the same steps."""

    STATE = ("problem", "algorithm", "rounds", "stopped")

    def __init__(self, problem: SearchProblem, algorithm: Algorithm) -> None:
        self.problem = problem
        self.algorithm = algorithm
        self.rounds = 0
        self.stopped = ""

    def run(self) -> Outcome:
        while not self.stopped:
            self.step()
        return self.outcome()

    def step(self) -> None:
        problem, settings = self.problem, self.problem.study.search
        max_seconds = settings.max_seconds or math.inf
        start = time.perf_counter()
        problem.deadline = start + max_seconds - problem.seconds
        # Each round seeds its own random numbers, so that a checkpoint need not hold a generator.
        self.stopped = self.algorithm.step(self.rounds, np.random.default_rng([settings.seed, self.rounds]))
        self.rounds += 1
        problem.seconds += time.perf_counter() - start
        if self.stopped != outcome.EXHAUSTED and problem.room <= 0:
            self.stopped = outcome.EVALUATION_LIMIT
        elif not self.stopped and problem.seconds >= max_seconds:
            self.stopped = outcome.TIME_LIMIT
        # A hypervolume costs as much as many rounds, so the front is noted ever more seldom.
        last = problem.history.last_round
        if self.stopped or self.rounds >= min(2 * last, max(last + NOTE_ROUNDS, NOTE_GROWTH * last)):
            problem.note_progress(self.rounds)

    def stop(self, cause: str) -> None:
        """Ends it here, with the front so far."""
        self.stopped = cause
        self.problem.note_progress(self.rounds)

    def outcome(self) -> Outcome:
        problem = self.problem
        front = self.algorithm.presentable(problem.archive.front)
        front = front[fronts.thin(front.objectives, row_keys(front.codes), problem.study.search.front_size)]
        return Outcome(
            algorithm=self.algorithm.name,
            front=front[np.lexsort(front.objectives.T[::-1])],
            leaders=problem.archive.leaders[:],
            contenders=problem.archive.contenders(),
            stopped=self.stopped,
            conclusive=self.stopped in (outcome.CONVERGED, outcome.EXHAUSTED) and self.algorithm.examines_every_option,
            evaluations=problem.evaluations,
            seconds=problem.seconds,
            history_evaluations=tuple(problem.history.evaluations.tolist()),
            history_hypervolumes=tuple(problem.history.hypervolumes()),
        )
