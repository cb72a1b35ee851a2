"""Optimizes designs locally, in the cycles of sequential optimization and reliability assessment (see margins.py).

A cycle is one run of the SQP solver, and then an assessment of where it ended. Without margins, one is mostly enough.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search import margins
from optim.search.budget import BudgetSpent, SearchProblem
from optim.search.designs import Designs, Points
from optim.search.local.sqp import Sqp, SqpSettings
from optim.search.local.subproblem import PER_LOG_RATE, Goals, Subproblem
from optim.search.state import Stateful

MOST_CYCLES = 4
LENIENCY = 5e-3  # of the front's span: a design that loses by less may yet win with margins of its own
NEARER = 0.9  # an unreliable design goes on if a cycle has cut its violation to this share
# The unused share of the allowed failure rate that is worth another cycle, beyond what the tolerance leaves.
UNUSED_ALLOWANCE = 0.01


@dataclass
class Starts(Stateful):
    """The designs to start from, and how. Their objectives and margins may be those of a design nearby."""

    STATE = ("designs", "goals", "moves_whole", "limit_weights", "cycles")

    designs: Designs
    goals: Goals
    moves_whole: Array  # whether each may change its assignment
    limit_weights: Array  # as `Subproblem` takes them
    cycles: Array  # that each has been through

    @staticmethod
    def of(problem: SearchProblem, designs: Designs, goals: Goals, moves_whole: Array | bool = False) -> "Starts":
        count = len(designs)
        weights = np.ones((count, len(problem.study.limits)))
        return Starts(designs, goals, np.full(count, moves_whole, dtype=bool), weights, np.zeros(count, dtype=np.intp))

    @staticmethod
    def none(problem: SearchProblem) -> "Starts":
        designs = problem.no_designs()
        return Starts.of(problem, designs, Goals.feasibility(problem, designs.objectives))

    @staticmethod
    def joined(parts: Sequence["Starts"]) -> "Starts":
        return Starts(
            designs=Designs.joined([part.designs for part in parts]),
            goals=Goals.joined([part.goals for part in parts]),
            moves_whole=np.concatenate([part.moves_whole for part in parts]),
            limit_weights=np.concatenate([part.limit_weights for part in parts]),
            cycles=np.concatenate([part.cycles for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.designs)

    def __getitem__(self, rows: Any) -> "Starts":
        return Starts(*(getattr(self, name)[rows] for name in self.STATE))


class Cycle(NamedTuple):
    """A row for each start."""

    ends: Starts  # as they would go on. One that the budget had no room for has an infinite violation.
    converged: Array
    needs_another: Array


def cycle(problem: SearchProblem, starts: Starts, settings: SqpSettings) -> Cycle:
    """One cycle. The problem's archive gets what is found."""
    nowhere = np.zeros(len(starts), dtype=bool)
    unsolved = replace(starts, designs=replace(starts.designs, violation=np.full(len(starts), np.inf)))
    if not len(starts):
        return Cycle(unsolved, nowhere, nowhere)
    seeks_reliability = margins.are_known(starts.designs.margins) & starts.goals.is_feasibility
    subproblem = Subproblem(problem, starts.designs, limit_weights=starts.limit_weights, holds_limits=seeks_reliability)
    try:
        solver = Sqp(subproblem, starts.designs.unit, starts.goals, starts.moves_whole, settings).run()
    except BudgetSpent:
        return Cycle(unsolved, nowhere, nowhere)
    if subproblem.uses_margins:
        found = problem.assess(Points(starts.designs.codes, solver.ends), LENIENCY + 2 * settings.tolerance)
        needs_another = _needs_another_cycle(problem, starts, solver, found, settings.tolerance)
    else:
        tried = Designs.joined(subproblem.tried)
        problem.archive.add(tried)
        found, needs_another = tried[solver.end_trials], nowhere
    # A verdict on an option must not rest on a solve that was cut short.
    needs_another = needs_another | (starts.goals.is_feasibility & ~solver.done & ~found.feasible)
    needs_another &= starts.cycles + 1 < MOST_CYCLES
    problem.archive.merge()
    return Cycle(replace(starts, designs=found, cycles=starts.cycles + 1), solver.done, needs_another)


def solve(
    problem: SearchProblem, starts: Starts, settings: SqpSettings, cycles: int = MOST_CYCLES
) -> tuple[Designs, Array]:
    """Cycles until no start needs another. The results are each one's last feasible end, and whether it converged."""
    last = cycle(problem, starts, settings)
    ends, converged = last.ends.designs, last.converged.copy()
    rows = np.arange(len(starts))
    for _ in range(cycles - 1):
        rows = rows[last.needs_another]
        last = cycle(problem, last.ends[last.needs_another], settings)
        found = last.ends.designs
        is_better = found.feasible | (found.violation < ends.violation[rows])
        ends = ends.replaced(rows[is_better], found[is_better])
        converged[rows[is_better]] = last.converged[is_better]
    return ends, converged


def _needs_another_cycle(
    problem: SearchProblem, starts: Starts, solver: Sqp, found: Designs, tolerance: float
) -> Array:
    """Where the assessment shows that the margins were too small, or so large that they cost something."""
    study = problem.study
    met_margins = np.isfinite(solver.objectives[:, 0])
    # One that could not meet its margins goes on for as long as new margins bring it nearer.
    came_nearer = found.violation < NEARER * starts.designs.violation
    too_bold = ~found.feasible & (met_margins | came_nearer)

    unused = margins.log_allowance(study) - margins.log_failure_rate(found.margins)
    was_held_back = solver.is_active(study.limits.index(study.least_reliability)) & ~starts.goals.is_feasibility
    too_cautious = was_held_back & (unused > UNUSED_ALLOWANCE + tolerance / 2 / PER_LOG_RATE)
    was_cut_short = found.feasible & ~solver.done
    return np.asarray(margins.are_known(found.margins) & (too_bold | too_cautious | was_cut_short))
