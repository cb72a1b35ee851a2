"""The problem as one search sees it: with a budget, an archive of what was found, and a history."""

import math
import time

import moocore
import numpy as np

from models.base.declaration import Array
from optim.evaluation.batch import Computer, compute
from optim.evaluation.outcome import Evaluation
from optim.search import margins, scaling
from optim.search.archive import Archive
from optim.search.designs import Designs, Points
from optim.search.effort import Effort
from optim.search.history import History
from optim.search.problem import StudyProblem
from optim.search.state import Stateful
from optim.study.checked import Study

FIRST_ESTIMATES = (
    128  # of a large batch, reliability is estimated for the best so many first, which may rule out the rest
)


class BudgetSpent(Exception):
    """The budget has no room for the next batch."""


class SearchProblem(StudyProblem, Stateful):
    """Every design that is evaluated counts against the budget, and is offered to the archive.

    A design enters the archive as feasible only with its own estimate of reliability. So the front is right at any
    moment, and a search may be stopped between any two rounds.
    """

    STATE = ("archive", "history", "evaluations", "seconds", "limit_scales", "objective_spread")

    def __init__(self, study: Study, computer: Computer = compute) -> None:
        super().__init__(study, computer)
        self.effort = Effort.suited_to(study)
        self.budget = self.effort.max_evaluations
        self.archive = Archive(self.space, self.no_designs(), study.search.front_size)
        self.history = History(self.n_obj)
        self.evaluations = 0
        self.seconds = 0.0  # of the rounds that have ended
        self.deadline = math.inf  # on the clock of `time.perf_counter`
        self.objective_spread = 0.0  # of the first objective in the first batch, from its best to its median

    @property
    def room(self) -> int:
        """The designs that are left of the budget."""
        return self.budget - self.evaluations

    @property
    def spent_share(self) -> float:
        """Of the budget or of the time, whichever is nearer its end."""
        return max(self.evaluations / self.budget, self.seconds / (self.study.search.max_seconds or math.inf))

    def compute_nominal(self, points: Points) -> Evaluation:
        """The first batch also sets the scales."""
        evaluation = super().compute_nominal(points)
        if not self.evaluations:
            self.limit_scales = scaling.limit_scales(evaluation)
            solved = evaluation.objectives()[~evaluation.failed(), 0]
            self.objective_spread = float(np.median(solved) - solved.min()) if len(solved) else 0.0
        self.evaluations += points.size
        return evaluation

    def judge_all(self, points: Points) -> tuple[Designs, Array]:
        """What pymoo's `evaluate` comes to. If the budget ends within the batch, the rest of it is left out."""
        if points.size > self.room:
            if self.room:
                self.judge_all(points.take(slice(self.room)))
            raise BudgetSpent
        designs, constraints = super().judge_all(points)
        self.archive.add(designs)
        return designs, constraints

    def assess(self, points: Points, leniency: float = 0.0) -> Designs:
        """As many of the points as the budget allows, with reliability estimated only where it can matter.

        That is where a design meets the physical limits, and would enter the archive if it were reliable, or comes
        within `leniency` of that, as a share of the front's span. The others are returned as if they were reliable.
        """
        points = points.take(slice(self.room))
        if not points.size:
            return self.no_designs()
        designs = self.judged(points, self.compute_nominal(points))
        if not self.study.watches_reliability:
            self.archive.add(designs)
            return designs

        self.archive.add(designs[~designs.feasible])
        waiting = np.flatnonzero(designs.feasible)
        if len(waiting) > FIRST_ESTIMATES:
            objectives = designs.objectives[waiting]
            ranks = moocore.pareto_rank(objectives) if self.n_obj > 1 else objectives[:, 0]
            waiting = waiting[np.argsort(ranks, kind="stable")]
        count = FIRST_ESTIMATES
        while len(waiting):
            # Where more than one limit rests on reliability, nothing is known of a design without it.
            if margins.applies_to(self.study):
                waiting = waiting[self.archive.would_keep(designs[waiting], leniency)]
            rows, waiting = waiting[:count], waiting[count:]
            if len(rows):
                estimated = self.judged(points.take(rows), self.compute_fully(points.take(rows)))
                self.archive.add(estimated)
                designs = designs.replaced(rows, estimated)
            count *= 2
        return designs

    def spend(self, points: Points, with_reliability: bool, reserve: int = 0) -> Evaluation:
        """For a local solver: all of the points, or none if that would leave less than `reserve` of the budget."""
        if points.size + reserve > self.room or time.perf_counter() > self.deadline:
            raise BudgetSpent
        if not with_reliability:
            return self.compute_nominal(points)
        self.evaluations += points.size
        return self.compute_fully(points)

    def note_progress(self, rounds: int) -> None:
        """Adds the front as it stands to the history, unless no design was evaluated since the last entry."""
        self.archive.merge()
        if self.evaluations > self.history.last_evaluations:
            least_violation = float(self.archive.leaders.violation.min())
            self.history.note(rounds, self.evaluations, self.archive.front.objectives, least_violation)
