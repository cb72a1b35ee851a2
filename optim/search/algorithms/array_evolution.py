"""Takes the place of `evolution.py` for the cheapest models: NSGA-II (Deb and others 2002) on plain arrays.

It calls the functions behind pymoo's operators, since pymoo's own classes wrap each design in an object, which costs a
hundred times what a closed form does. Half of the children come from simulated binary crossover, as in NSGA-II. The
other half come from the difference between two parents, as in differential evolution.
"""

import moocore
import numpy as np
from pymoo.operators.crossover.dex import de_differential
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from models.base.declaration import Array
from optim.search.algorithms.evolution import NEW_CHOICE_SHARE
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.state import Stateful

TOURNAMENT_SIZE = 2
PARENTS_PER_CHILD = 3  # a difference needs three, and crossover uses the first two
EVEN_CHANCE = 0.5
# The distribution indices of crossover and of polynomial mutation, which are pymoo's defaults for NSGA-II.
CROSSOVER_INDEX = 15.0
MUTATION_INDEX = 20.0
HIGHEST_MUTATION_RATE = 0.5  # for each variable; otherwise one variable of a child mutates, on average
DIFFERENCE_WEIGHT = (0.2, 0.9)  # the range from which it is drawn for each child, so that no scale has to be tuned
# A leap moves a few variables by the whole difference, which can take it from one local optimum to the next.
LEAP_SHARE = 0.5  # of the children that come from differences
LEAPING_VARIABLES = 1.5  # on average


class ArrayEvolution(Stateful):
    """A population of up to `size` designs, which are its `members`. They are kept in order, with the best first."""

    STATE = ("members",)

    def __init__(self, problem: SearchProblem) -> None:
        self.space = problem.space
        self.size = problem.effort.population
        self.members = problem.empty_designs()

    def ask(self, rng: np.random.Generator) -> Points:
        """Return a generation of `size` children, each from three parents that have won a binary tournament."""
        contestants = rng.integers(len(self.members), size=(TOURNAMENT_SIZE, PARENTS_PER_CHILD, self.size))
        parents = contestants.min(axis=0)  # the lower row is the better member
        codes = self._child_codes(self.members.codes[parents], rng)
        parent_unit = self.members.unit[parents]
        unit = self._child_ranges(parent_unit, rng) if self.space.range_count else parent_unit[0]
        return Points(codes, unit)

    def _child_codes(self, parent_codes: Array, rng: np.random.Generator) -> Array:
        """Return the children's choices. Half take the first parent's, and half mix the first two parents' evenly."""
        first, second, _ = parent_codes
        is_crossed = rng.random((self.size, 1)) < EVEN_CHANCE
        is_from_second = is_crossed & (rng.random(first.shape) < EVEN_CHANCE)
        return self.space.redraw_one_choice(np.where(is_from_second, second, first), NEW_CHOICE_SHARE, rng)

    def _child_ranges(self, parents: Array, rng: np.random.Generator) -> Array:
        """Return the children's unit coordinates, from `parents` shaped (parents of a child, children, ranges).

        Crossover suits variables that act alone, and differences suit those that must move together.
        """
        range_count = self.space.range_count
        half = self.size // 2
        crossed = _by_crossover(parents[:2, :half], rng)
        stepped = _by_differences(parents[:, half:], rng)
        children = np.clip(np.concatenate([crossed, stepped]), 0, 1)

        mutation_rate = np.full(self.size, min(HIGHEST_MUTATION_RATE, 1 / range_count))
        mutation_rate[half:] /= 2  # mutation would undo the direction of a difference
        mutated = mut_pm(
            children,
            xl=np.zeros(range_count),
            xu=np.ones(range_count),
            eta=np.full(self.size, MUTATION_INDEX),
            prob=mutation_rate,
            at_least_once=False,
            random_state=rng,
        )
        return np.asarray(mutated)

    def tell(self, children: Designs, rng: np.random.Generator) -> None:
        """Keep the best of the members and `children`: the feasible by rank and crowding, then others by violation."""
        pool = self.members + children
        feasible = np.flatnonzero(pool.feasible)
        feasible = feasible[_by_rank_and_crowding(pool.objectives[feasible], self.size)]
        infeasible = np.flatnonzero(~pool.feasible)
        infeasible = infeasible[np.argsort(pool.violation[infeasible], kind="stable")]
        self.members = pool[np.concatenate([feasible, infeasible])[: self.size]]


def _by_crossover(parents: Array, rng: np.random.Generator) -> Array:
    """Return one child of each pair by simulated binary crossover. `parents` is shaped (2, children, ranges)."""
    _, child_count, range_count = parents.shape
    even_chance = np.full((child_count, 1), EVEN_CHANCE)
    first_children, _ = cross_sbx(
        parents,
        xl=np.zeros(range_count),
        xu=np.ones(range_count),
        eta=np.full((child_count, 1), CROSSOVER_INDEX),
        prob_var=even_chance,
        prob_bin=even_chance,
        random_state=rng,
    )
    return np.asarray(first_children)


def _by_differences(parents: Array, rng: np.random.Generator) -> Array:
    """Return each first parent, moved along the difference of the other two. `parents` is (3, children, ranges)."""
    base, plus, minus = parents
    child_count, range_count = base.shape
    weights = rng.uniform(*DIFFERENCE_WEIGHT, child_count)
    stepped = de_differential(parents, weights, random_state=rng)

    variable_leaps = rng.random(base.shape) < LEAPING_VARIABLES / range_count
    leapt = base + variable_leaps * (plus - minus)
    child_leaps = rng.random((child_count, 1)) < LEAP_SHARE
    return np.asarray(np.where(child_leaps, leapt, stepped))


def _by_rank_and_crowding(objectives: Array, survivor_count: int) -> Array:
    """Return the distinct rows, best first: by Pareto rank, and within a rank with the least crowded first.

    Crowding is measured only where it matters most: in the best rank, and in the one that `survivor_count` cuts.
    """
    order = np.lexsort(objectives.T)
    differs_from_previous = np.diff(objectives[order], axis=0, prepend=np.nan).any(axis=1)
    distinct = order[differs_from_previous]
    if objectives.shape[1] == 1 or len(distinct) < 2:
        return distinct

    objectives = objectives[distinct]
    ranks = moocore.pareto_rank(objectives)
    last_surviving_rank = np.sort(ranks)[:survivor_count][-1]
    crowding_distance = np.zeros(len(ranks))
    for rank in {ranks.min(), last_surviving_rank}:
        crowding_distance[ranks == rank] = calc_crowding_distance(objectives[ranks == rank])
    return np.asarray(distinct[np.lexsort((-crowding_distance, ranks))])
