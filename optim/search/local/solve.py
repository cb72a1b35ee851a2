"""Optimizes designs locally, in the cycles of sequential optimization and reliability assessment (see margins.py).

A cycle is one run of the SQP solver, and then an assessment of where it ended. That gives each end margins of its own,
with which another cycle can go on. In a study that uses no margins, one cycle is mostly enough.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.search import margins
from optim.search.budget import BudgetSpent, SearchProblem
from optim.search.designs import Designs, Points
from optim.search.local.sqp import SqpSettings, SqpSolver
from optim.search.local.subproblem import PER_LOG_RATE, Goals, Subproblem
from optim.search.state import Stateful

MOST_CYCLES = 4  # for one start
LENIENCY = 5e-3  # of the front's span: a design that loses by less may yet win with margins of its own
NEARER = 0.9  # an unreliable design goes on if a cycle has cut its violation to this share
# The unused share of the allowed failure rate that is worth another cycle, beyond what the tolerance leaves.
UNUSED_ALLOWANCE = 0.01


@dataclass
class Starts(Stateful):
    """A batch of local solves to be made, with a row for each. It is indexed as `Designs` is."""

    STATE = ("designs", "goals", "moves_whole", "limit_weights", "cycles")  # every field, in order

    designs: Designs  # from which they begin; their objectives and margins may be those of a design nearby
    goals: Goals
    moves_whole: Array  # (starts,): whether each may change the whole numbers of its assignment
    limit_weights: Array  # (starts, limits): as `Subproblem` takes them
    cycles: Array  # (starts,): the number that each has been through

    @staticmethod
    def of(problem: SearchProblem, designs: Designs, goals: Goals, moves_whole: Array | bool = False) -> "Starts":
        """Return new starts from these `designs` toward these `goals`, for which all limits weigh the same."""
        count = len(designs)
        return Starts(
            designs=designs,
            goals=goals,
            moves_whole=np.full(count, moves_whole, dtype=bool),
            limit_weights=np.ones((count, len(problem.study.limits))),
            cycles=np.zeros(count, dtype=np.intp),
        )

    @staticmethod
    def toward_feasibility(problem: SearchProblem, designs: Designs) -> "Starts":
        """Return starts that seek any feasible design, and may change their whole numbers to reach one."""
        return Starts.of(problem, designs, Goals.feasibility(problem, designs.objectives), moves_whole=True)

    @staticmethod
    def toward_front(problem: SearchProblem, designs: Designs, moves_whole: bool = False) -> "Starts":
        """Return starts that seek to improve on these `designs` in all objectives at once."""
        return Starts.of(problem, designs, Goals.chebyshev(problem, designs.objectives), moves_whole)

    @staticmethod
    def empty(problem: SearchProblem) -> "Starts":
        """Return a batch with no starts."""
        return Starts.toward_feasibility(problem, problem.empty_designs())

    @staticmethod
    def joined(parts: Sequence["Starts"]) -> "Starts":
        """Return the starts of all `parts` as one batch, in their order."""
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


class CycleResult(NamedTuple):
    """What one cycle has made of its starts, with a row for each."""

    ends: Starts  # ready for another cycle; if the budget had no room for the solver, their violations are infinite
    converged: Array  # whether the solver was done with it
    needs_another: Array  # whether another cycle is worth its cost


def solve(
    problem: SearchProblem, starts: Starts, settings: SqpSettings, cycles: int = MOST_CYCLES
) -> tuple[Designs, Array]:
    """Run up to so many `cycles`, until no start needs another. The problem's archive gets what is found.

    Returns
    -------
    ends
        The last feasible end of each start or, if it had none, its least infeasible one.
    converged
        Whether the solver had converged at that end.
    """
    result = run_cycle(problem, starts, settings)
    ends = result.ends.designs
    converged = result.converged.copy()

    rows = np.arange(len(starts))  # the starts that took part in the last cycle
    for _ in range(cycles - 1):
        rows = rows[result.needs_another]
        result = run_cycle(problem, result.ends[result.needs_another], settings)
        new_ends = result.ends.designs
        is_better = new_ends.feasible | (new_ends.violation < ends.violation[rows])
        ends = ends.replaced(rows[is_better], new_ends[is_better])
        converged[rows[is_better]] = result.converged[is_better]
    return ends, converged


def run_cycle(problem: SearchProblem, starts: Starts, settings: SqpSettings) -> CycleResult:
    """Run the solver once from the `starts`, and assess their ends. The problem's archive gets what is found."""
    if not len(starts):
        return _unsolved(starts)
    # A start that has margins and still seeks feasibility lacks only reliability. Its physical limits are to hold.
    seeks_reliability = margins.are_known(starts.designs.margins) & starts.goals.is_feasibility
    subproblem = Subproblem(problem, starts.designs, limit_weights=starts.limit_weights, holds_limits=seeks_reliability)
    try:
        solver = SqpSolver(subproblem, starts.designs.unit, starts.goals, starts.moves_whole, settings).run()
    except BudgetSpent:
        return _unsolved(starts)

    if subproblem.uses_margins:
        ends = problem.assess(Points(starts.designs.codes, solver.ends), leniency=LENIENCY + 2 * settings.tolerance)
        needs_another = _needs_new_margins(problem, starts, solver, ends, settings.tolerance)
    else:
        measured = Designs.joined(subproblem.measured)
        problem.archive.add(measured)
        ends = measured[solver.end_serial_numbers]
        needs_another = np.zeros(len(starts), dtype=bool)
    problem.archive.merge()

    # A verdict on an option must not rest on a solve that was cut short.
    needs_another |= starts.goals.is_feasibility & ~solver.done & ~ends.feasible
    needs_another &= starts.cycles + 1 < MOST_CYCLES
    return CycleResult(
        ends=replace(starts, designs=ends, cycles=starts.cycles + 1),
        converged=solver.done,
        needs_another=needs_another,
    )


def _unsolved(starts: Starts) -> CycleResult:
    """Return the result of a cycle that could not begin."""
    designs = replace(starts.designs, violation=np.full(len(starts), np.inf))
    all_false = np.zeros(len(starts), dtype=bool)
    return CycleResult(ends=replace(starts, designs=designs), converged=all_false, needs_another=all_false)


def _needs_new_margins(
    problem: SearchProblem, starts: Starts, solver: SqpSolver, ends: Designs, tolerance: float
) -> Array:
    """Return a mask of the starts that should go on with the margins that their `ends` have just been given.

    These are the starts whose old margins proved too small, or so large that they cost something, and the feasible
    ones that the solver had not finished.
    """
    study = problem.study
    met_old_margins = np.isfinite(solver.objectives[:, 0])  # they are infinite unless the solver met its constraints
    # A start that could not meet its margins goes on for as long as new margins bring it nearer.
    came_nearer = ends.violation < NEARER * starts.designs.violation
    margins_too_small = ~ends.feasible & (met_old_margins | came_nearer)

    # Both of these are differences in the logarithm of the failure rate, and so are about shares of the allowance.
    # The second is half of the tolerance, converted from the scale of the constraints.
    unused_allowance = margins.log_allowance(study) - margins.log_failure_rate(ends.margins)
    left_by_tolerance = tolerance / 2 / PER_LOG_RATE
    was_held_back = solver.is_active(study.limits.index(study.least_reliability)) & ~starts.goals.is_feasibility
    margins_too_large = was_held_back & (unused_allowance > UNUSED_ALLOWANCE + left_by_tolerance)

    was_cut_short = ends.feasible & ~solver.done
    return np.asarray(margins.are_known(ends.margins) & (margins_too_small | margins_too_large | was_cut_short))
