"""Waves of local solves. They start from the leaders, from neighbours of the best designs, and in the front's gaps."""

from typing import NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search import fronts, margins
from optim.search.algorithms.neighbours import Neighbours
from optim.search.budget import SearchProblem
from optim.search.designs import FAILED, Designs, first_of_each, is_among, row_keys
from optim.search.local.solve import Starts, cycle
from optim.search.local.sqp import SqpSettings
from optim.search.local.subproblem import Goals
from optim.search.state import Stateful

WAVE_SHARE = 0.1  # of the designs tried so far, that one wave may expect to spend
NEIGHBOUR_SHARE = 0.01  # of the whole budget, that a wave may spend on neighbours in any case
LEADERS, LEAST_GAPS, MOST_NEIGHBOURS = 1 / 3, 1 / 3, 2  # starts of each kind, over the size of a wave
STALL = 0.01  # an infeasible start gives up at a predicted gain of this share of its violation
STRAGGLERS = 0.2  # a wave ends with this share of its solves unfinished; those that matter go on in the next
MOST_SHARE = 0.05  # of the whole budget: past that, a wave's solves get fewer iterations
USUAL_ITERATIONS, LEAST_ITERATIONS, MOST_ITERATIONS = 5, 6, 25
SINGLE_OBJECTIVE = SqpSettings(tolerance=1e-6, iterations=75)
# Of a solve, as a share of the front's span. While new assignments still bring large gains, most ends will be beaten.
TOLERANCE, COARSE_TOLERANCE = 2e-4, 2e-3
COARSE_GAIN = 0.015  # solves are coarse until a wave gains less than this share of the hypervolume
# A leader is solved again once it has gained this share of its objective, or of its violation.
NEW_VALUE, NEW_VIOLATION = 2e-3, 0.1
SUSPECTS = 3  # of the limits that an infeasible leader misses or touches
TOUCHING = -1e-3  # a scaled constraint above this touches its limit
SUSPECT_WEIGHT = 0.01  # of the one limit that may give way, beside 1 for the others
LENGTH_WEIGHT = 0.25  # of a gap's longest side, beside the root of its area
GAP_ROWS = 1000  # of the front, among which gaps are sought


def solve_cost(problem: SearchProblem) -> int:
    """The designs that a usual solve takes: in each iteration its probes, a step and a correction."""
    return USUAL_ITERATIONS * (int(problem.space.continuous.sum()) + 2)


class LeaderStarts(NamedTuple):
    starts: Starts
    is_covered: Array  # for each of the archive's leaders: whether one of the starts stands for it


class Multistart(Stateful):
    STATE = ("neighbours", "solved_scores", "pending", "is_coarse", "has_retried_options")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.neighbours = Neighbours(problem)
        # The violation, the own objective and the sum of all objectives of each leader, when it was last solved.
        self.solved_scores = np.full((len(problem.archive.leaders), 3), np.inf)
        self.is_coarse = True  # new assignments still bring large gains
        self.has_retried_options = False
        self.pending = Starts.none(problem)  # for the next wave: from screening, and those that need another cycle

    @property
    def has_unsolved_leaders(self) -> bool:
        """Whether some option that has been tried has never had a local solve, or is still seeking feasibility."""
        never_solved = np.isinf(self.solved_scores[:, 0])
        was_tried = self.problem.archive.leaders.violation < FAILED
        return bool((never_solved & was_tried).any() or self.pending.goals.is_feasibility.any())

    def add(self, starts: Starts) -> None:
        self.pending = Starts.joined([self.pending, starts])

    def wave(self, last_gain: float, is_follow_up: bool, rng: np.random.Generator) -> Designs:
        """One cycle of local solves. The result has their feasible ends. `last_gain` is that of the last wave.

        A follow-up only finishes the work on the options, once the front itself is done.
        """
        problem, effort = self.problem, self.problem.effort
        problem.archive.merge()
        # The size of a wave grows with the search. Each kind of start gets a multiple of it.
        size = min(int(WAVE_SHARE * problem.evaluations / solve_cost(problem)), effort.local_starts)
        leaders = self._leader_starts(problem.n_obj + int(LEADERS * size), rng)

        if self.is_coarse and last_gain < COARSE_GAIN:
            self.is_coarse = False
            self.neighbours.forget_front()  # a coarse solve may have missed a narrow win
        affordable = max(size, int(NEIGHBOUR_SHARE * effort.expected / solve_cost(problem)))
        neighbours = self.neighbours.next_starts(min(affordable, MOST_NEIGHBOURS * effort.local_starts), rng)
        self.is_coarse &= len(neighbours) > 0
        if not (self.is_coarse or self.has_retried_options):
            self.has_retried_options = True
            self.add(self._infeasible_option_starts(size, rng))

        # Gaps are worth filling once it is known which assignments hold the front. They get what is left.
        gap_count = max(size - len(neighbours) // 2, int(LEAST_GAPS * size), problem.n_obj - len(leaders.starts))
        gaps = self._gap_starts(0 if self.is_coarse or is_follow_up else gap_count, rng)
        hops = self._hop_starts(0 if self.is_coarse or is_follow_up else int(effort.hop_share * size), rng)
        starts = Starts.joined([self.pending, leaders.starts, neighbours, gaps, hops])

        self.solved_scores = np.where(leaders.is_covered[:, None], self._leader_scores(), self.solved_scores)
        solved = cycle(problem, starts, self._settings(len(starts)))
        self.pending = solved.ends[solved.needs_another]
        return solved.ends.designs[solved.ends.designs.feasible]

    def _settings(self, count: int) -> SqpSettings:
        problem = self.problem
        if problem.n_obj == 1:
            return SINGLE_OBJECTIVE
        affordable = MOST_SHARE * problem.effort.expected / max(1, count) / solve_cost(problem) * USUAL_ITERATIONS
        iterations = int(np.clip(affordable, LEAST_ITERATIONS, MOST_ITERATIONS))
        tolerance = COARSE_TOLERANCE if self.is_coarse else min(problem.effort.tolerance, TOLERANCE)
        return SqpSettings(tolerance, iterations, stall=STALL, stragglers=STRAGGLERS)

    def _leader_scores(self) -> Array:
        leaders = self.problem.archive.leaders
        rows = np.arange(len(leaders))
        own = leaders.objectives[rows, rows % self.problem.n_obj]
        return np.column_stack([leaders.violation, own, leaders.objectives.sum(axis=1)])

    def _leader_starts(self, count: int, rng: np.random.Generator) -> LeaderStarts:
        """Those that have gained since they were last solved, with the best for each objective first."""
        problem, leaders = self.problem, self.problem.archive.leaders
        violation, value, total = self._leader_scores().T
        solved_violation, solved_value, solved_total = self.solved_scores.T
        with np.errstate(invalid="ignore"):
            has_gained = np.where(
                solved_violation > 0,
                violation < (1 - NEW_VIOLATION) * solved_violation,
                value < solved_value - NEW_VALUE * np.abs(solved_value),
            )
        sought = np.arange(len(leaders)) % problem.n_obj
        is_best = np.zeros(len(leaders), dtype=bool)
        for objective in range(problem.n_obj):
            is_best[np.lexsort((value, violation, sought != objective))[0]] = True
        has_gained |= is_best & (total != solved_total)  # the front's extremes are wanted to every digit
        order = np.lexsort((rng.random(len(leaders)), ~is_best))
        order = order[has_gained[order] & (violation[order] < FAILED)]

        # One design often leads for several options. It is solved once for each objective, or once if infeasible.
        # Its numbers are hashed by their bits.
        bits = np.ascontiguousarray(np.column_stack([violation, leaders.objectives])).view(np.int64)
        keys = row_keys(np.column_stack([leaders.codes, bits, sought * leaders.feasible]))
        chosen = order[first_of_each(keys[order])][:count]
        feasible, infeasible = chosen[leaders.feasible[chosen]], chosen[~leaders.feasible[chosen]]
        goals = Goals.best_in(problem, leaders.objectives[feasible], sought[feasible])
        parts = [
            Starts.of(problem, leaders[feasible], goals, moves_whole=True),
            self._suspect_starts(leaders[infeasible]),
        ]
        return LeaderStarts(Starts.joined(parts), is_among(keys, keys[chosen]))

    def _suspect_starts(self, infeasible: Designs) -> Starts:
        """Each design seeks feasibility. If it cannot be feasible, the search should learn which limit is to blame.

        The solver evens out the violations, so that its end misses several limits a little. So the design starts
        again for each of those, with that limit as the only one that gives way.
        """
        problem = self.problem
        starts = Starts.of(problem, infeasible, Goals.feasibility(problem, infeasible.objectives), moves_whole=True)
        physical = np.flatnonzero(~margins.are_known(infeasible.margins))
        if not len(physical) or len(physical) > problem.room or len(problem.study.physical_limits) < 2:
            return starts
        constraints = problem.constraints(problem.compute_nominal(infeasible.points.take(physical)))[:, :-1]
        constraints[:, [limit not in problem.study.physical_limits for limit in problem.study.limits]] = -np.inf
        worst = np.argsort(-constraints, axis=1, kind="stable")[:, :SUSPECTS]
        rows, places = np.nonzero(np.take_along_axis(constraints, worst, axis=1) > TOUCHING)
        blamed = starts[physical[rows]]
        blamed.limit_weights[np.arange(len(rows)), worst[rows, places]] = SUSPECT_WEIGHT
        return Starts.joined([starts, blamed])

    def _infeasible_option_starts(self, count: int, rng: np.random.Generator) -> Starts:
        """The best design so far, with each option that has no feasible design swapped in.

        Such an option's own leader may lie in a poor combination, which would blame it for the others' faults.
        """
        problem, archive = self.problem, self.problem.archive
        leaders = archive.leaders[:: problem.n_obj]
        if len(archive.front):
            best = archive.front[[fronts.knee(archive.front.objectives)]]
        else:
            best = leaders[[leaders.violation.argmin()]]
        places = rng.permutation(np.flatnonzero(~leaders.feasible))[:count]
        choices, options = (each[places] for each in problem.space.every_option())
        designs = best[np.zeros(len(places), dtype=np.intp)]
        designs.codes[np.arange(len(places)), choices] = options
        designs.violation[:] = FAILED  # unknown, so that any end counts as progress
        return Starts.of(problem, designs, Goals.feasibility(problem, designs.objectives), moves_whole=True)

    def _hop_starts(self, count: int, rng: np.random.Generator) -> Starts:
        """Rows of the front with one variable drawn anew, as in basin hopping, to reach other feasible regions."""
        problem, front = self.problem, self.problem.archive.front
        variables = np.flatnonzero(problem.space.continuous)
        if not (len(front) and len(variables)):
            return Starts.none(problem)
        rows = front[rng.integers(len(front), size=count)]
        rows.unit[np.arange(count), rng.choice(variables, count)] = rng.random(count)
        return Starts.of(problem, rows, Goals.beyond(problem, rows.objectives))

    def _gap_starts(self, count: int, rng: np.random.Generator) -> Starts:
        """Between rows that are neighbours in some objective, mostly in the widest gaps."""
        problem, front = self.problem, self.problem.archive.front
        if len(front) < 2 or not problem.space.continuous.any():
            return Starts.none(problem)
        rows = fronts.sample(front.objectives, GAP_ROWS)
        rows = rows[np.argsort(front.objectives[rows, rng.integers(problem.n_obj)], kind="stable")]
        sides = np.abs(np.diff(fronts.scaled(front.objectives[rows], front.objectives), axis=0))
        # What a row in a gap can add to the hypervolume goes with its area. A long, thin gap shows in a plot too.
        worth = np.sqrt(np.prod(np.sort(sides, axis=1)[:, -2:], axis=1)) + LENGTH_WEIGHT * sides.max(axis=1) + 1e-12
        cumulative = np.cumsum(worth**2 if problem.n_obj > 2 else worth)
        evenly = (np.arange(count) + rng.random(count)) / max(count, 1)
        gaps = np.searchsorted(cumulative, evenly * cumulative[-1])

        from_left = rng.random(count) < 0.5
        own = front[np.where(from_left, rows[gaps], rows[gaps + 1])]
        other = front[np.where(from_left, rows[gaps + 1], rows[gaps])]
        share = rng.random((count, 1))
        own.objectives = own.objectives + share * (other.objectives - own.objectives)
        same_assignment = problem.space.assignment_keys(own.points) == problem.space.assignment_keys(other.points)
        own.unit = own.unit + share * (other.unit - own.unit) * same_assignment[:, None]
        if problem.n_obj == 2:
            return Starts.of(problem, own, Goals.beyond(problem, own.objectives))
        # On a surface, the ε-constraint method spreads the ends better: each seeks one objective, and holds the others.
        goals = Goals.best_in(problem, own.objectives, rng.integers(problem.n_obj, size=count))
        goals.bounds = np.where(goals.weights == 1, np.inf, own.objectives)
        return Starts.of(problem, own, goals)
