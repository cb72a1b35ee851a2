"""Polishes the front at the end: solves from each row that it would show, so that no row gives anything away.

Each solve lowers the sum of its row's objectives, and lets none of them rise. A *pass* takes the unpolished rows that
would be shown. If the first pass is cheap, it is made at once. Otherwise a few of its rows are polished first, and the
rest only if those show that the front is *rough*, which means that many rows have much to gain.
"""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts
from optim.search.algorithms.multistart import MOST_ITERATIONS, designs_per_solve
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, row_keys
from optim.search.local.solve import Starts, solve
from optim.search.local.sqp import SqpSettings
from optim.search.local.subproblem import Goals
from optim.search.state import Stateful

MOST_BUDGET_SHARE = 0.5  # that is set aside for polishing
CHEAP_PASS_SHARE = 0.2  # a pass that costs less than this share of the search so far is made at once
WHOLE_PASS_SETTINGS = SqpSettings(tolerance=3e-4, iterations=12, unfinished_share=0.1)
BATCH_SETTINGS = SqpSettings(tolerance=1e-3, iterations=MOST_ITERATIONS, unfinished_share=0.05)  # for any other pass
SAMPLE_ROWS = 30  # that are polished first, to see whether the rest need it

# A row's gain is the sum of the falls in its objectives, each as a share of its scale.
NEGLIGIBLE_GAIN = 2e-3
ROUGH_GAIN = 5e-3
ROUGH_SHARE = 0.2  # the front is rough if this share of its rows gain more than `ROUGH_GAIN`
ROUNDING_ROOM = 1e-9  # of an objective's scale, by which a row may miss a polished one and still count as polished

MOST_PASSES = 3  # over a rough front: polished rows push others off it, and new ones take their places
ENOUGH_POLISHED = 0.9  # the share of the rows to be shown at which no further pass begins
SHOWN_ALONE_SHARE = 1 / 3  # the polished rows are shown without the others only if they are this share of those wanted


class Polishing(Stateful):
    """The progress of polishing in one search."""

    STATE = ("polished", "pending", "passes", "is_rough", "is_complete")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.polished = np.empty((0, problem.n_obj))  # the objectives at which solves have converged
        self.pending = problem.empty_designs()  # the rows that are left of the present pass
        self.passes = 0  # that have begun
        self.is_rough = False
        self.is_complete = False  # whether the first pass was made at once, and reached all of its rows

    def is_due(self) -> bool:
        """Return whether a search that has not converged should turn to polishing, with what is left of its budget.

        Up to half of the budget is set aside for this, but only if that is enough for at least half of the rows.
        """
        problem = self.problem
        cost = problem.study.search.front_size * designs_per_solve(problem)
        whole_budget = problem.evaluations / problem.spent_share  # in designs, also where it is time that runs out
        share_left = 1 - problem.spent_share
        return cost <= whole_budget and share_left <= min(MOST_BUDGET_SHARE, cost / whole_budget)

    def step(self, rng: np.random.Generator) -> bool:
        """Polish the next batch of rows. Return False if there was nothing more to do, or no budget to do it with.

        A study with one objective is never polished.
        """
        problem = self.problem
        problem.archive.merge()
        if problem.n_obj == 1:
            return False
        if not len(self.pending):
            self._begin_pass(rng)
        if not len(self.pending):
            return False

        pass_cost = len(self.pending) * designs_per_solve(problem)
        is_whole_pass = self.passes == 1 and pass_cost < CHEAP_PASS_SHARE * problem.evaluations
        rows = self._take_batch(is_whole_pass)
        goals = Goals.weighted(problem, rows.objectives, weights=1.0, bounds=rows.objectives)
        starts = Starts.of(problem, rows, goals)
        if is_whole_pass:
            ends, converged = solve(problem, starts, WHOLE_PASS_SETTINGS, cycles=1)
        else:
            ends, converged = solve(problem, starts, BATCH_SETTINGS, cycles=2)
        if np.isinf(ends.violation).all():  # the budget had no room for the solver
            return False

        self._record_solves(starts, ends, converged)
        if is_whole_pass:
            self.is_complete |= not len(self.pending)
            self._try_range_ends(self.presentable(problem.archive.front))
        if not self.is_rough:
            self.pending = self.pending[:0]
        return True

    def presentable(self, front: Designs) -> Designs:
        """Return the polished rows of the `front`, if all were polished or the others are rough. Else return it all."""
        is_shown = self._is_polished(front)
        wanted = min(self.problem.study.search.front_size, len(front))
        prefers_polished = self.is_rough or self.is_complete
        if not prefers_polished or is_shown.sum() < SHOWN_ALONE_SHARE * wanted:
            return front

        # An extreme is shown in any case, unless a polished row has all but reached it.
        scaled = fronts.scaled(front.objectives, front.objectives)
        extremes = scaled.argmin(axis=0)
        is_unreached = scaled[is_shown].min(axis=0) > NEGLIGIBLE_GAIN
        is_shown[extremes[is_unreached]] = True

        if not self.is_rough:  # polished rows may have beaten each other, and others then make up the number
            well_spread = fronts.thin(front.objectives, row_keys(front.codes), wanted)
            spare_rows = well_spread[~is_shown[well_spread]]
            shortfall = max(0, wanted - is_shown.sum())
            is_shown[spare_rows[:shortfall]] = True
        return front[is_shown]

    def _begin_pass(self, rng: np.random.Generator) -> None:
        """Fill `pending` with the unpolished rows that would be shown, unless no further pass is called for."""
        front = self.problem.archive.front
        front_size = self.problem.study.search.front_size
        if self.passes >= (MOST_PASSES if self.is_rough else 1):
            return
        is_polished = self._is_polished(front)
        polished_count = is_polished.sum()
        if polished_count >= ENOUGH_POLISHED * min(front_size, len(front)):
            return

        shown = fronts.thin(front.objectives, row_keys(front.codes), front_size)
        rows = rng.permutation(shown[~is_polished[shown]])
        is_extreme = np.isin(rows, front.objectives.argmin(axis=0))
        rows = rows[np.argsort(~is_extreme, kind="stable")]  # the extremes go first
        self.pending = front[rows[: front_size - polished_count]]
        self.passes += 1

    def _take_batch(self, is_whole_pass: bool) -> Designs:
        """Remove the next rows from `pending` and return them. They are no more than the budget is likely to allow."""
        problem = self.problem
        if is_whole_pass:
            count = len(self.pending)
        elif self.is_rough:
            count = problem.effort.local_starts
        else:
            count = SAMPLE_ROWS
        count = min(count, max(1, problem.evaluations_left // designs_per_solve(problem)))
        batch = self.pending[:count]
        self.pending = self.pending[count:]
        return batch

    def _record_solves(self, starts: Starts, ends: Designs, converged: Array) -> None:
        """Remember the objectives that now count as polished, and whether the gains show a rough front."""
        start_objectives = starts.designs.objectives
        scales = starts.goals.scales
        gains = ((start_objectives - ends.objectives) / scales).sum(axis=1)

        polished_ends = ends.objectives[ends.feasible & converged]
        # A count may round up at the end and not at the start. So a start that has gained next to nothing counts too.
        polished_starts = start_objectives[converged & (gains < NEGLIGIBLE_GAIN)]
        newly_polished = np.vstack([polished_ends, polished_starts]) + ROUNDING_ROOM * scales.min(axis=0)
        self.polished = np.vstack([self.polished, newly_polished])

        self.is_rough |= bool(np.quantile(gains * ends.feasible, 1 - ROUGH_SHARE) > ROUGH_GAIN)

    def _try_range_ends(self, rows: Designs) -> None:
        """Try each row with each variable alone at either end of its range, and archive what dominates the row.

        A variable with almost no gradient, such as a thickness that only adds a little mass, is the last that a solver
        moves, and it may stop before then.
        """
        problem = self.problem
        variables = np.flatnonzero(problem.space.continuous)
        # There is an entry for each pairing of a row, a variable and an end of its range.
        grids = np.meshgrid(np.arange(len(rows)), variables, (0.0, 1.0))
        parents, moved_variables, range_ends = (grid.ravel() for grid in grids)
        points = rows.points.take(parents)
        points.unit[np.arange(points.size), moved_variables] = range_ends
        if points.size >= problem.evaluations_left:
            return

        nominal = problem.to_designs(points, problem.compute_nominal(points))
        change = nominal.objectives - rows.objectives[parents]
        dominates_parent = (change <= 0).all(axis=1) & (change < 0).any(axis=1)
        problem.assess(points.take(nominal.feasible & dominates_parent))
        problem.archive.merge()

    def _is_polished(self, designs: Designs) -> Array:
        """Return a mask of the `designs` that are at least as good as some polished point in every objective."""
        # Negating both sides turns "some point is no worse than the design" into the reverse.
        return fronts.is_weakly_dominated(-designs.objectives, -self.polished)
