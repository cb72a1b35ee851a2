"""Starts local solves from the leaders, so that each option's best values, and the verdict on it, can be trusted.

A feasible leader is solved for the objective in which it leads. An infeasible one is solved for feasibility.
"""

import numpy as np

from models.base.declaration import Array
from optim.search import fronts, margins
from optim.search.budget import SearchProblem
from optim.search.designs import FAILED, Designs, first_of_each, is_among, row_keys
from optim.search.local.solve import Starts
from optim.search.local.subproblem import Goals
from optim.search.state import Stateful

# A leader is solved again once it has improved by one of these shares since it was last solved.
OBJECTIVE_IMPROVEMENT = 2e-3
VIOLATION_IMPROVEMENT = 0.1

# Finding the limit that rules an option out.
MOST_SUSPECTS = 3  # of the limits that an infeasible leader misses or touches
TOUCHING = -1e-3  # a scaled constraint above this touches its limit
SUSPECT_WEIGHT = 0.01  # of the one limit that may give way, beside 1 for the others


class LeaderStarts(Stateful):
    """Chooses the leaders that each wave solves from, and remembers how good each was when it was last chosen."""

    STATE = ("solved_violations", "solved_values", "solved_sums")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        leader_count = len(problem.archive.leaders)
        self._sought = np.arange(leader_count) % problem.n_obj  # the objective for which each row of the leaders is
        # These have an entry for each row of the leaders, which is infinite until that row is solved from.
        self.solved_violations = np.full(leader_count, np.inf)
        self.solved_values = np.full(leader_count, np.inf)  # of its own objective
        self.solved_sums = np.full(leader_count, np.inf)  # of all its objectives

    @property
    def has_unsolved(self) -> bool:
        """Return whether some option has a leader on which the model works, but has never had a local solve."""
        was_never_solved = np.isinf(self.solved_violations)
        has_leader = self.problem.archive.leaders.violation < FAILED
        return bool((was_never_solved & has_leader).any())

    def next_starts(self, count: int, rng: np.random.Generator) -> Starts:
        """Return starts from up to `count` leaders that have improved since they were last solved.

        The best leader for each objective comes first, and the others follow in a random order.
        """
        problem = self.problem
        leaders = problem.archive.leaders
        values = leaders.objectives[np.arange(len(leaders)), self._sought]
        sums = leaders.objectives.sum(axis=1)

        is_extreme = self._is_extreme(leaders.violation, values)
        # The front's extremes are wanted to every digit, so any change in them counts.
        is_due = self._has_improved(leaders.violation, values) | (is_extreme & (sums != self.solved_sums))
        order = np.lexsort((rng.random(len(leaders)), ~is_extreme))
        order = order[is_due[order] & (leaders.violation[order] < FAILED)]

        keys = self._solve_keys(leaders)
        chosen = order[first_of_each(keys[order])][:count]
        is_solved = is_among(keys, keys[chosen])
        self.solved_violations = np.where(is_solved, leaders.violation, self.solved_violations)
        self.solved_values = np.where(is_solved, values, self.solved_values)
        self.solved_sums = np.where(is_solved, sums, self.solved_sums)

        feasible = chosen[leaders.feasible[chosen]]
        goals = Goals.single_objective(problem, leaders.objectives[feasible], self._sought[feasible])
        from_feasible = Starts.of(problem, leaders[feasible], goals, moves_whole=True)
        infeasible = chosen[~leaders.feasible[chosen]]
        return Starts.joined([from_feasible, _starts_that_find_blame(problem, leaders[infeasible])])

    def _has_improved(self, violations: Array, values: Array) -> Array:
        """Return a mask of the leaders that have improved: in violation if they were infeasible, and else in value."""
        has_less_violation = violations < (1 - VIOLATION_IMPROVEMENT) * self.solved_violations
        with np.errstate(invalid="ignore"):  # a leader that was never solved gives infinity less infinity
            has_better_value = values < self.solved_values - OBJECTIVE_IMPROVEMENT * np.abs(self.solved_values)
        return np.asarray(np.where(self.solved_violations > 0, has_less_violation, has_better_value))

    def _is_extreme(self, violations: Array, values: Array) -> Array:
        """Return a mask with one leader for each objective: the best of all options, by violation and then by value."""
        is_extreme = np.zeros(len(values), dtype=bool)
        for objective in range(self.problem.n_obj):
            best_first = np.lexsort((values, violations, self._sought != objective))
            is_extreme[best_first[0]] = True
        return is_extreme

    def _solve_keys(self, leaders: Designs) -> Array:
        """Return a key for each leader, which is the same for leaders that one solve would serve.

        One design often leads for several options. It is solved once for each objective, or just once if infeasible.
        """
        results = np.column_stack([leaders.violation, leaders.objectives])
        result_bits = np.ascontiguousarray(results).view(np.int64)  # `row_keys` takes only whole numbers
        return row_keys(np.column_stack([leaders.codes, result_bits, self._sought * leaders.feasible]))


def _starts_that_find_blame(problem: SearchProblem, infeasible: Designs) -> Starts:
    """Return starts that seek feasibility from each design and that, if there is none, show which limit is to blame.

    The solver evens out the violations, so that its end misses several limits a little. So a design that misses a
    physical limit also starts once for each suspect limit, with that limit as the only one that gives way.
    """
    study = problem.study
    starts = Starts.toward_feasibility(problem, infeasible)
    rows = np.flatnonzero(~margins.are_known(infeasible.margins))  # the others miss only their reliability
    if not len(rows) or len(rows) > problem.evaluations_left or len(study.physical_limits) < 2:
        return starts

    evaluation = problem.compute_nominal(infeasible.points.take(rows))
    constraints = problem.constraints(evaluation)[:, : len(study.limits)]
    is_on_reliability = [limit not in study.physical_limits for limit in study.limits]
    constraints[:, is_on_reliability] = -np.inf

    worst_limits = np.argsort(-constraints, axis=1, kind="stable")[:, :MOST_SUSPECTS]
    is_suspect = np.take_along_axis(constraints, worst_limits, axis=1) > TOUCHING
    designs, places = np.nonzero(is_suspect)  # an entry for each pair of a design and one of its suspects
    suspect_starts = starts[rows[designs]]
    suspect_starts.limit_weights[np.arange(len(designs)), worst_limits[designs, places]] = SUSPECT_WEIGHT
    return Starts.joined([starts, suspect_starts])


def infeasible_option_starts(problem: SearchProblem, count: int, rng: np.random.Generator) -> Starts:
    """Return up to `count` starts from the best design so far, each with an option that has no feasible design.

    The best design is the front's knee or, if there is no front, the least infeasible leader.

    Such an option's own leader may lie in a poor combination, which would blame it for the other options' faults.
    """
    front = problem.archive.front
    leaders = problem.archive.leaders[:: problem.n_obj]  # one for each option
    best = front[[fronts.knee(front.objectives)]] if len(front) else leaders[[leaders.violation.argmin()]]

    options = rng.permutation(np.flatnonzero(~leaders.feasible))[:count]
    choices, codes = problem.space.every_option()
    designs = best[np.zeros(len(options), dtype=np.intp)]  # a copy for each option
    designs.codes[np.arange(len(options)), choices[options]] = codes[options]
    designs.violation[:] = FAILED  # it is not known, and so any end counts as progress
    return Starts.toward_feasibility(problem, designs)
