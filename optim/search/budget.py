"""Extends a study's problem for one search, with a budget, an archive of what was found, and a history.

An algorithm has three ways to evaluate designs:

- pymoo's algorithms call `evaluate`, which comes to `evaluate_points`.
- The default algorithm calls `assess`, which estimates reliability only where that can change the archive.
- The local solver calls `compute_within_budget`, which gives the model's outputs and leaves the archive alone.

The budget counts designs. The many runs of the model within an estimate of reliability add nothing to that count.
"""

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

# In a large batch, reliability is first estimated for this many of the best designs, which may rule out the rest.
FIRST_ESTIMATES = 128


class BudgetSpent(Exception):
    """The budget has no room for the next batch, or the time has run out."""


class SearchProblem(StudyProblem, Stateful):
    """A problem that counts every design against a budget, and keeps the good ones in an archive.

    A design enters the archive as feasible only with its own estimate of reliability. So the front is right at any
    moment, and a search may be stopped between any two rounds.
    """

    STATE = ("archive", "history", "evaluations", "seconds", "limit_scales", "objective_spread")

    def __init__(self, study: Study, computer: Computer = compute) -> None:
        super().__init__(study, computer)
        self.effort = Effort.suited_to(study)
        self.archive = Archive(self.space, self.empty_designs(), study.search.front_size)
        self.history = History(self.n_obj)
        self.budget = self.effort.max_evaluations  # the number of designs that may be evaluated
        self.evaluations = 0  # the number that have been
        self.seconds = 0.0  # spent in the rounds that have ended
        self.deadline = math.inf  # when the time runs out, on the clock of `time.perf_counter`
        self.objective_spread = 0.0  # of the first objective in the first batch, from its best to its median

    @property
    def evaluations_left(self) -> int:
        """Return the number of designs that the budget still allows."""
        return self.budget - self.evaluations

    @property
    def spent_share(self) -> float:
        """Return the share that has been spent of the budget or of the time, whichever is nearer its end."""
        max_seconds = self.study.search.max_seconds or math.inf
        return max(self.evaluations / self.budget, self.seconds / max_seconds)

    def compute_nominal(self, points: Points) -> Evaluation:
        """Compute the designs without reliability, and count them. The first batch also sets the scales."""
        evaluation = super().compute_nominal(points)
        if not self.evaluations:
            self.limit_scales = scaling.limit_scales(evaluation)
            values = evaluation.objectives()[~evaluation.unsolved(), 0]
            self.objective_spread = float(np.median(values) - values.min()) if len(values) else 0.0
        self.evaluations += points.size
        return evaluation

    def evaluate_points(self, points: Points) -> tuple[Designs, Array]:
        """Return the evaluated designs and their `G`, and offer them to the archive.

        If the budget ends within the batch, the designs that fit are still archived, and `BudgetSpent` is raised.
        """
        if points.size > self.evaluations_left:
            if self.evaluations_left:
                self.evaluate_points(points.take(slice(self.evaluations_left)))
            raise BudgetSpent
        designs, constraints = super().evaluate_points(points)
        self.archive.add(designs)
        return designs, constraints

    def assess(self, points: Points, leniency: float = 0.0) -> Designs:
        """Evaluate as many of the `points` as the budget allows, offer them to the archive, and return them.

        Reliability is estimated only where it can matter. That is where a design meets the physical limits, and would
        enter the archive if it were reliable, or comes within `leniency` of that, as a share of the front's span. The
        other designs that meet the physical limits are returned as if they were reliable.
        """
        points = points.take(slice(self.evaluations_left))
        if not points.size:
            return self.empty_designs()
        designs = self.to_designs(points, self.compute_nominal(points))
        if not self.study.is_judged_on_reliability:
            self.archive.add(designs)
            return designs

        self.archive.add(designs[~designs.feasible])
        return self._estimate_reliability(designs, leniency)

    def _estimate_reliability(self, designs: Designs, leniency: float) -> Designs:
        """Return nominal `designs` with reliability estimated for those that may enter the archive, and archive those.

        The best go first, in batches that double in size. Each batch may improve the archive, and so spare later ones.
        """
        waiting = np.flatnonzero(designs.feasible)
        if len(waiting) > FIRST_ESTIMATES:
            objectives = designs.objectives[waiting]
            ranks = moocore.pareto_rank(objectives) if self.n_obj > 1 else objectives[:, 0]
            waiting = waiting[np.argsort(ranks, kind="stable")]

        points = designs.points
        batch_size = FIRST_ESTIMATES
        while len(waiting):
            # If anything but a lower limit rests on reliability, nothing is known of a design without its estimate.
            if margins.applies_to(self.study):
                waiting = waiting[self.archive.would_keep(designs[waiting], leniency)]
            rows = waiting[:batch_size]
            waiting = waiting[batch_size:]
            if len(rows):
                batch = points.take(rows)
                estimated = self.to_designs(batch, self.compute_fully(batch))
                self.archive.add(estimated)
                designs = designs.replaced(rows, estimated)
            batch_size *= 2
        return designs

    def compute_within_budget(self, points: Points, with_reliability: bool, reserve: int = 0) -> Evaluation:
        """Compute all of the `points` and count them, without offering them to the archive.

        It computes none and raises `BudgetSpent` if fewer than `reserve` designs would be left, or if time is up.
        """
        if points.size + reserve > self.evaluations_left or time.perf_counter() > self.deadline:
            raise BudgetSpent
        if not with_reliability:
            return self.compute_nominal(points)
        self.evaluations += points.size
        return self.compute_fully(points)

    def record_progress(self, rounds: int) -> None:
        """Add the front as it stands to the history, unless no design has been evaluated since the last entry."""
        self.archive.merge()
        if self.evaluations > self.history.last_evaluations:
            least_violation = float(self.archive.leaders.violation.min())
            self.history.append(rounds, self.evaluations, self.archive.front.objectives, least_violation)
