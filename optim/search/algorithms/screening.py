"""Screening: samples each combination of choices, and drives its best sample to feasibility.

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
from optim.search.local.subproblem import Goals
from optim.search.scaling import PER_DEVIATION

SAMPLING_SHARE = 0.1  # of the budget at most, so that a capped search has some left for the winners
SOLVING_SHARE = 0.25
LEAST_SAMPLES = 8  # in a group, which also has one for each range at least
TO_FEASIBILITY = SqpSettings(tolerance=3e-3, iterations=8, first_radius=0.3, stall=0.2, stragglers=0.05)
CYCLES = 2  # one to meet the physical limits, and one to add their margins
NEARLY_RELIABLE = 0.5 * PER_DEVIATION  # a violation of half a standard deviation
USUAL_ITERATIONS = 8  # that a combination takes in all
MOST_GROUPS = 8  # of samples in one combination, each of which gives a start


def sample(problem: SearchProblem, rng: np.random.Generator) -> tuple[Designs, Designs]:
    """All of the samples, and the best of each group of them. With few combinations, each gets several groups."""
    space, effort = problem.space, problem.effort
    # Sobol's sequence is even in blocks of a power of two.
    group_size = 2 ** math.ceil(math.log2(max(space.dimensions, LEAST_SAMPLES))) if space.dimensions else 1
    affordable = max(1, int(SAMPLING_SHARE * effort.expected / group_size))
    codes = space.some_combinations(min(effort.combinations, affordable), rng)
    groups_each = (
        np.clip(min(effort.local_starts, affordable // 3) // len(codes), 1, MOST_GROUPS) if space.dimensions else 1
    )
    samples = problem.assess(space.sample(codes, int(groups_each) * group_size, rng))

    groups = np.arange(len(samples)) // group_size
    best_first = np.lexsort((_distance_behind(problem, samples), samples.violation, groups))
    return samples, samples[best_first[::group_size]]


def drive(problem: SearchProblem, bests: Designs) -> tuple[Starts, Designs]:
    """Seeks feasibility from as many of the best samples as the budget allows.

    The results are starts toward the front from the most promising of the feasible ends, and the infeasible ends.
    """
    cost = USUAL_ITERATIONS * (problem.space.dimensions + 2)
    bests = bests[np.lexsort((_distance_behind(problem, bests), bests.violation))]
    bests = bests[: int(SOLVING_SHARE * problem.effort.expected / cost)]

    to_mend = np.flatnonzero(~bests.feasible & (bests.violation < FAILED))
    starts = Starts.of(problem, bests[to_mend], Goals.feasibility(problem, bests.objectives[to_mend]), moves_whole=True)
    bests = bests.replaced(to_mend, solve(problem, starts, TO_FEASIBILITY, CYCLES)[0])

    # One that is nearly reliable goes on too, for its next cycle will mend that.
    is_promising = bests.feasible | (margins.are_known(bests.margins) & (bests.violation < NEARLY_RELIABLE))
    promising = bests[is_promising]
    nearest_first = np.argsort(_distance_behind(problem, promising), kind="stable")
    promising = promising[nearest_first[: 2 * problem.effort.local_starts]]
    onward = Starts.of(problem, promising, Goals.beyond(problem, promising.objectives), moves_whole=True)
    return onward, bests[~is_promising & np.isfinite(bests.violation)]


def _distance_behind(problem: SearchProblem, designs: Designs) -> Array:
    problem.archive.merge()
    return fronts.distance_behind(designs.objectives, problem.archive.front.objectives)
