"""Runs waves of local solves, and shares each wave out among the kinds of start.

A wave has the starts that are pending from earlier rounds, and new ones from the leaders (`leaders.py`), from the
neighbours of the best designs (`neighbours.py`), and from the front's gaps and rows (`front_starts.py`).

The first waves are *coarse*. While new assignments still bring large gains, most ends will soon be beaten, so they are
solved to a loose tolerance, and the front's gaps are left for later.
"""

import numpy as np

from optim.search.algorithms import front_starts
from optim.search.algorithms.leaders import LeaderStarts, infeasible_option_starts
from optim.search.algorithms.neighbours import Neighbours
from optim.search.budget import SearchProblem
from optim.search.designs import Designs
from optim.search.local.solve import Starts, run_cycle
from optim.search.local.sqp import SqpSettings
from optim.search.state import Stateful

# The size of a wave, and the number of starts of each kind.
WAVE_SHARE = 0.1  # of the designs tried so far, that one wave may expect to spend
LEADER_SHARE = 1 / 3  # of the wave's size
LEAST_GAP_SHARE = 1 / 3  # of the wave's size
NEIGHBOUR_BUDGET_SHARE = 0.01  # of the whole budget, that a wave may spend on neighbours in any case
MOST_NEIGHBOURS = 2  # times the size of a full wave, which is `Effort.local_starts`

# The solver's settings.
USUAL_ITERATIONS = 5  # that a solve takes
LEAST_ITERATIONS = 6  # that a solve is allowed
MOST_ITERATIONS = 25
MOST_BUDGET_SHARE = 0.05  # of the whole budget: a wave that would spend more gives its solves fewer iterations
TOLERANCE = 2e-4  # as a share of the front's span
COARSE_TOLERANCE = 2e-3
COARSE_GAIN = 0.015  # waves are coarse until one gains less than this share of the hypervolume
STALL_SHARE = 0.01  # an infeasible start gives up at a predicted gain of this share of its violation
UNFINISHED_SHARE = 0.2  # a wave ends with this share of its solves unfinished; those that matter go on in the next
SINGLE_OBJECTIVE_SETTINGS = SqpSettings(tolerance=1e-6, iterations=75)


def designs_per_solve(problem: SearchProblem) -> int:
    """Return the number of designs that a usual local solve evaluates."""
    designs_per_iteration = int(problem.space.continuous.sum()) + 2  # a probe for each variable, a step, a correction
    return USUAL_ITERATIONS * designs_per_iteration


class Multistart(Stateful):
    """The waves of local solves of one search."""

    STATE = ("leaders", "neighbours", "pending", "is_coarse", "has_retried_options")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.leaders = LeaderStarts(problem)
        self.neighbours = Neighbours(problem)
        self.pending = Starts.empty(problem)  # for the next wave: those from `add`, and those that need another cycle
        self.is_coarse = True
        self.has_retried_options = False  # whether each infeasible option has been tried in the best design

    @property
    def has_unfinished_options(self) -> bool:
        """Return whether an option that has been tried has never had a local solve, or still seeks feasibility."""
        return self.leaders.has_unsolved or bool(self.pending.goals.is_feasibility.any())

    def add(self, starts: Starts) -> None:
        """Add `starts` to the next wave."""
        self.pending = Starts.joined([self.pending, starts])

    def wave(self, last_gain: float, is_finishing_options: bool, rng: np.random.Generator) -> Designs:
        """Run one cycle of local solves, and return their feasible ends.

        `last_gain` is what the last wave gained. With `is_finishing_options`, the front itself is done, and the wave
        has no new starts in the front's gaps and no basin hops.
        """
        self.problem.archive.merge()
        starts = self._gather_starts(last_gain, is_finishing_options, rng)
        result = run_cycle(self.problem, starts, self._solver_settings(len(starts)))
        self.pending = result.ends[result.needs_another]
        ends = result.ends.designs
        return ends[ends.feasible]

    def _gather_starts(self, last_gain: float, is_finishing_options: bool, rng: np.random.Generator) -> Starts:
        """Return the starts of a wave. Its size grows with the search, and each kind of start gets a multiple of it."""
        problem = self.problem
        effort = problem.effort
        size = min(int(WAVE_SHARE * problem.evaluations / designs_per_solve(problem)), effort.local_starts)

        from_leaders = self.leaders.next_starts(problem.n_obj + int(LEADER_SHARE * size), rng)
        from_neighbours = self._neighbour_starts(size, last_gain, rng)
        if not self.is_coarse and not self.has_retried_options:
            self.has_retried_options = True
            self.add(infeasible_option_starts(problem, size, rng))

        # Gaps are worth filling once it is known which assignments hold the front. They get what is left of the wave's
        # size, against which each neighbour counts as half a start, but never less than `LEAST_GAP_SHARE` of it.
        gap_count = 0
        hop_count = 0
        if not self.is_coarse and not is_finishing_options:
            left_by_neighbours = size - len(from_neighbours) // 2
            gap_count = max(left_by_neighbours, int(LEAST_GAP_SHARE * size), problem.n_obj - len(from_leaders))
            hop_count = int(effort.hop_share * size)
        in_gaps = front_starts.in_gaps(problem, gap_count, rng)
        basin_hops = front_starts.basin_hops(problem, hop_count, rng)
        return Starts.joined([self.pending, from_leaders, from_neighbours, in_gaps, basin_hops])

    def _neighbour_starts(self, wave_size: int, last_gain: float, rng: np.random.Generator) -> Starts:
        """Return the wave's starts from neighbours, and end the coarse waves once those gain little or run out."""
        effort = self.problem.effort
        if self.is_coarse and last_gain < COARSE_GAIN:
            self.is_coarse = False
            self.neighbours.forget_front()  # a coarse solve may have missed a narrow win

        affordable = int(NEIGHBOUR_BUDGET_SHARE * effort.expected_evaluations / designs_per_solve(self.problem))
        count = min(max(wave_size, affordable), MOST_NEIGHBOURS * effort.local_starts)
        starts = self.neighbours.next_starts(count, rng)
        if not len(starts):
            self.is_coarse = False
        return starts

    def _solver_settings(self, start_count: int) -> SqpSettings:
        """Return the settings for a wave of so many starts."""
        problem = self.problem
        if problem.n_obj == 1:
            return SINGLE_OBJECTIVE_SETTINGS
        designs_per_start = MOST_BUDGET_SHARE * problem.effort.expected_evaluations / max(1, start_count)
        affordable_iterations = designs_per_start / designs_per_solve(problem) * USUAL_ITERATIONS
        return SqpSettings(
            tolerance=COARSE_TOLERANCE if self.is_coarse else min(problem.effort.tolerance, TOLERANCE),
            iterations=int(np.clip(affordable_iterations, LEAST_ITERATIONS, MOST_ITERATIONS)),
            stall_share=STALL_SHARE,
            unfinished_share=UNFINISHED_SHARE,
        )
