"""Screens the combinations of choices: samples each one, and solves from its best sample until that is feasible.

A sample alone would lose the best combinations, which are often feasible only in a sliver of their ranges.
"""

import math

import numpy as np

from models.base.declaration import Array
from optim.search import fronts, margins
from optim.search.budget import SearchProblem
from optim.search.designs import FAILED, Designs
from optim.search.local.solve import Starts, solve
from optim.search.local.sqp import SqpSettings
from optim.search.scaling import PER_DEVIATION

# Sampling. The samples of a combination come in groups, and the best of each group is a start for the solver.
SAMPLING_SHARE = 0.1  # of the budget at most, so that a capped search has some left for the winners
SMALLEST_GROUP = 8  # samples; a group also has at least one for each range
MOST_GROUPS = 8  # in one combination
EXTRA_GROUPS_DIVISOR = 3  # combinations get more than one group only within a third of the sampling's budget

# Solving.
SOLVING_SHARE = 0.25  # of the budget at most
USUAL_ITERATIONS = 8  # that one start takes over all of its cycles
SOLVER_SETTINGS = SqpSettings(tolerance=3e-3, iterations=8, first_radius=0.3, stall_share=0.2, unfinished_share=0.05)
CYCLES = 2  # one to meet the physical limits, and one to add their margins
NEARLY_RELIABLE = 0.5 * PER_DEVIATION  # a violation of half a standard deviation
MOST_ONWARD_STARTS = 2  # times `Effort.local_starts`: the most starts that go on toward the front


def sample(problem: SearchProblem, rng: np.random.Generator) -> tuple[Designs, Designs]:
    """Evaluate samples of the combinations, and return all of the samples and the best of each group.

    If there are too many combinations, an even share of them is sampled. If there are few, each gets several groups.
    """
    space = problem.space
    effort = problem.effort
    group_size = 1
    if space.range_count:  # Sobol's sequence is even in blocks of a power of two
        group_size = 2 ** math.ceil(math.log2(max(space.range_count, SMALLEST_GROUP)))
    affordable_groups = max(1, int(SAMPLING_SHARE * effort.expected_evaluations / group_size))
    codes = space.sample_combinations(min(effort.most_screened, affordable_groups), rng)

    groups_per_combination = 1
    if space.range_count:
        wanted_groups = min(effort.local_starts, affordable_groups // EXTRA_GROUPS_DIVISOR)
        groups_per_combination = int(np.clip(wanted_groups // len(codes), 1, MOST_GROUPS))
    samples = problem.assess(space.sample_ranges(codes, groups_per_combination * group_size, rng))

    # Sort by group, within that by violation, and within that by the distance behind the front.
    groups = np.arange(len(samples)) // group_size
    order = np.lexsort((_distance_behind_front(problem, samples), samples.violation, groups))
    return samples, samples[order[::group_size]]


def seek_feasibility(problem: SearchProblem, best_samples: Designs) -> tuple[Starts, Designs]:
    """Solve for feasibility from as many of the `best_samples` as the budget allows.

    Returns
    -------
    onward_starts
        Starts toward the front, from the most promising of the designs that are now feasible.
    infeasible
        The designs that are still infeasible.
    """
    designs_per_iteration = problem.space.range_count + 2  # a probe for each range, a step and a correction
    designs_per_solve = USUAL_ITERATIONS * designs_per_iteration
    affordable = int(SOLVING_SHARE * problem.effort.expected_evaluations / designs_per_solve)
    best_first = np.lexsort((_distance_behind_front(problem, best_samples), best_samples.violation))
    designs = best_samples[best_first[:affordable]]

    rows_to_solve = np.flatnonzero(~designs.feasible & (designs.violation < FAILED))
    ends, _ = solve(problem, Starts.toward_feasibility(problem, designs[rows_to_solve]), SOLVER_SETTINGS, CYCLES)
    designs = designs.replaced(rows_to_solve, ends)

    # A design that is nearly reliable goes on too, since its next cycle will mend that.
    is_nearly_reliable = margins.are_known(designs.margins) & (designs.violation < NEARLY_RELIABLE)
    is_promising = designs.feasible | is_nearly_reliable
    promising = designs[is_promising]
    nearest_first = np.argsort(_distance_behind_front(problem, promising), kind="stable")
    promising = promising[nearest_first[: MOST_ONWARD_STARTS * problem.effort.local_starts]]

    onward_starts = Starts.toward_front(problem, promising, moves_whole=True)
    return onward_starts, designs[~is_promising & np.isfinite(designs.violation)]


def _distance_behind_front(problem: SearchProblem, designs: Designs) -> Array:
    problem.archive.merge()
    return fronts.distance_behind(designs.objectives, problem.archive.front.objectives)
