"""The last step: a local solve from each row that the front would show, so that no row gives anything away."""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.algorithms.multistart import MOST_ITERATIONS, solve_cost
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, row_keys
from optim.search.local.solve import Starts, solve
from optim.search.local.sqp import SqpSettings
from optim.search.local.subproblem import Goals
from optim.search.state import Stateful

THOROUGH = SqpSettings(tolerance=3e-4, iterations=12, stragglers=0.1)  # where a whole pass is cheap
THRIFTY = SqpSettings(tolerance=1e-3, iterations=MOST_ITERATIONS, stragglers=0.05)
CHEAP_PASS = 0.2  # a pass that costs less than this share of the search so far is made in any case
TRIAL_ROWS = 30  # that are polished first, to see whether the rest need it
ROUGH = 5e-3  # the front is rough if a fifth of its rows gain this share of its span
ROUGH_SHARE = 0.2
NEGLIGIBLE = 2e-3  # a gain, in shares of the span
MOST_PASSES = 3  # over a rough front: polished rows push others off it, and new ones take their places
ENOUGH_POLISHED = 0.9  # of the rows
SHOWN_ALONE = 1 / 3  # a rough front shows only its polished rows, if they are at least this share of it


class Polishing(Stateful):
    STATE = ("polished", "pending", "passes", "is_rough", "is_complete")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.polished = np.empty((0, problem.n_obj))  # the objectives at which solves have converged
        self.pending = problem.no_designs()
        self.passes = 0
        self.is_rough = False
        self.is_complete = False  # every row that was to be shown has been solved from

    def is_due(self) -> bool:
        """Whether what is left of the budget is needed for polishing, if that will do for half of the rows."""
        problem = self.problem
        wanted = problem.study.search.front_size * solve_cost(problem)
        whole_budget = problem.evaluations / problem.spent_share
        return wanted <= whole_budget and 1 - problem.spent_share <= min(0.5, wanted / whole_budget)

    def step(self, rng: np.random.Generator) -> bool:
        """Polishes some of the rows. The result is False once there is nothing more to do."""
        problem = self.problem
        problem.archive.merge()
        if problem.n_obj == 1 or not (len(self.pending) or self._begin_pass(rng)):
            return False
        is_whole_pass = self.passes == 1 and len(self.pending) * solve_cost(problem) < CHEAP_PASS * problem.evaluations
        if is_whole_pass:
            count = len(self.pending)
        elif self.is_rough:
            count = problem.effort.local_starts
        else:
            count = TRIAL_ROWS
        count = min(count, max(1, problem.room // solve_cost(problem)))
        rows, self.pending = self.pending[:count], self.pending[count:]
        # The sum of the objectives falls, and none may rise.
        goals = Goals.weighted(problem, rows.objectives, weights=1.0, bounds=rows.objectives)
        settings = THOROUGH if is_whole_pass else THRIFTY
        ends, converged = solve(problem, Starts.of(problem, rows, goals), settings, cycles=1 if is_whole_pass else 2)
        if np.isinf(ends.violation).all():
            return False

        gains = ((rows.objectives - ends.objectives) / goals.scales).sum(axis=1)
        # A count may round up at the end and not at the start. A start that has gained next to nothing passes too.
        passed = np.vstack(
            [ends.objectives[ends.feasible & converged], rows.objectives[converged & (gains < NEGLIGIBLE)]]
        )
        self.polished = np.vstack([self.polished, passed + 1e-9 * goals.scales.min(axis=0)])
        self.is_rough |= bool(np.quantile(gains * ends.feasible, 1 - ROUGH_SHARE) > ROUGH)
        self.is_complete |= is_whole_pass and not len(self.pending)
        if is_whole_pass:
            self._try_range_ends(self.presentable(problem.archive.front))
        if not self.is_rough:
            self.pending = self.pending[:0]
        return True

    def presentable(self, front: Designs) -> Designs:
        """Only the polished rows, if all were polished or the others have proved rough. Otherwise the whole front."""
        is_shown = self._is_polished(front)
        wanted = min(self.problem.study.search.front_size, len(front))
        if not (self.is_rough or self.is_complete) or is_shown.sum() < SHOWN_ALONE * wanted:
            return front
        # An extreme is shown in any case, unless a polished row has all but reached it.
        scaled = fronts.scaled(front.objectives, front.objectives)
        is_shown[scaled.argmin(axis=0)[scaled[is_shown].min(axis=0) > NEGLIGIBLE]] = True
        if not self.is_rough:  # polished rows may have beaten each other, and others then make up the number
            spread = fronts.thin(front.objectives, row_keys(front.codes), wanted)
            is_shown[spread[~is_shown[spread]][: max(0, wanted - is_shown.sum())]] = True
        return front[is_shown]

    def _try_range_ends(self, rows: Designs) -> None:
        """Tries each row with each variable alone at either end of its range, and keeps what beats the row.

        A variable with almost no slope, such as a thickness that only adds a little mass, is the last that a solver
        moves, and it may stop before then.
        """
        problem = self.problem
        variables = np.flatnonzero(problem.space.continuous)
        parents, moved, ends = (grid.ravel() for grid in np.meshgrid(np.arange(len(rows)), variables, (0.0, 1.0)))
        trials = rows.points.take(parents)
        trials.unit[np.arange(trials.size), moved] = ends
        if trials.size < problem.room:
            found = problem.judged(trials, problem.compute_nominal(trials))
            change = found.objectives - rows.objectives[parents]
            problem.assess(trials.take(found.feasible & (change <= 0).all(axis=1) & (change < 0).any(axis=1)))
            problem.archive.merge()

    def _begin_pass(self, rng: np.random.Generator) -> bool:
        front, size = self.problem.archive.front, self.problem.study.search.front_size
        is_polished = self._is_polished(front)
        if self.passes >= (MOST_PASSES if self.is_rough else 1):
            return False
        if is_polished.sum() >= ENOUGH_POLISHED * min(size, len(front)):
            return False
        shown = fronts.thin(front.objectives, row_keys(front.codes), size)
        rows = rng.permutation(shown[~is_polished[shown]])
        extremes_first = np.argsort(~np.isin(rows, front.objectives.argmin(axis=0)), kind="stable")
        self.pending = front[rows[extremes_first][: size - is_polished.sum()]]
        self.passes += 1
        return len(self.pending) > 0

    def _is_polished(self, designs: Designs) -> Array:
        """Whether each is at least as good as the end of some solve."""
        return fronts.is_covered(-designs.objectives, -self.polished)
