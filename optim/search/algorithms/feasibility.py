"""Seeks a feasible design in combinations that screening left infeasible, by differential evolution on the violation.

The local solver needs gradients. It stops on a plateau, at a step, and where the model fails. Differential evolution
(Storn and Price 1997) needs none. So before an option is called infeasible, its most promising combination gets a small
population of its own. All of the populations advance together.
"""

import numpy as np
from pymoo.operators.crossover.dex import de_differential

from models.base.declaration import Array
from optim.search import margins
from optim.search.algorithms.refinement import with_noise
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points, first_of_each, is_among, row_keys
from optim.search.state import Stateful

SPARE_MEMBERS = 6  # of a population, beyond one for each range: differences need more members than there are variables
MOST_MEMBERS = 24
DIFFERENCE_WEIGHT = (0.4, 1.2)  # its range goes past 1, so that a small population does not shrink before it succeeds
NOISE_SHARE = 0.2  # of the trial vectors, which get noise
LEAST_PROGRESS = 0.2  # the share by which a population must cut its violation within `Effort.patience` generations
BUDGET_SHARE = 0.1  # that all populations together may expect to spend
USUAL_GENERATIONS = 30  # that a population lasts
LEAST_POPULATIONS = 8  # where the budget allows, the least infeasible combinations get one too, up to this many in all


class FeasibilitySearch(Stateful):
    """Several populations, each of `population_size` designs of one combination."""

    STATE = ("members", "target_violations", "idle_generations")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.population_size = min(problem.space.range_count + SPARE_MEMBERS, MOST_MEMBERS)
        self.patience = problem.effort.patience(problem.space.range_count)
        self.members = problem.empty_designs()  # the populations, one after another
        # These have an entry for each population.
        self.target_violations = np.empty(0)  # which its best member must beat for that to count as progress
        self.idle_generations = np.empty(0, dtype=np.intp)  # since it last made progress

    @property
    def is_running(self) -> bool:
        """Return whether any population is still searching."""
        return len(self.members) > 0

    def most_promising(self, infeasible: Designs) -> Designs:
        """Return a design for each combination that deserves a population.

        The infeasible leaders come first. If they are few, the best of `infeasible` make up the number.
        """
        archive = self.problem.archive
        leaders = archive.tried_leaders()
        leaders = leaders[~leaders.feasible]
        candidates = leaders + infeasible[np.argsort(infeasible.violation, kind="stable")]

        combinations = row_keys(candidates.codes)
        is_on_front = is_among(combinations, row_keys(archive.front.codes))
        # One that misses only its reliability is left to the local solver, since each design would need an estimate.
        misses_only_reliability = margins.are_known(candidates.margins)
        rows = first_of_each(combinations)
        rows = rows[~(is_on_front | misses_only_reliability)[rows]]

        leader_count = int((rows < len(leaders)).sum())
        return candidates[rows[: max(LEAST_POPULATIONS, leader_count)]]

    def launch(self, founders: Designs, rng: np.random.Generator) -> None:
        """Begin a population from each of the `founders`, as far as the budget allows. Its other members are new."""
        problem = self.problem
        designs_per_population = self.population_size * USUAL_GENERATIONS
        founders = founders[: int(BUDGET_SHARE * problem.effort.expected_evaluations / designs_per_population)]
        if not len(founders):
            return

        points = problem.space.sample_ranges(founders.codes, self.population_size, rng)
        points.unit[:: self.population_size] = founders.unit
        members = problem.assess(points)
        if len(members) < points.size:  # the budget has ended
            return
        self.members = members
        self.target_violations = np.full(len(founders), np.inf)
        self.idle_generations = np.zeros(len(founders), dtype=np.intp)

    def ask(self, rng: np.random.Generator) -> Points:
        """Return a trial vector for each member, by the current-to-best rule.

        That moves the member part of the way to the best of its population, and adds the weighted difference between
        two members of that population.
        """
        if not self.is_running:
            return self.members.points
        count = len(self.members)
        size = self.population_size
        unit = self.members.unit

        first_of_population = np.arange(count) // size * size
        plus = rng.integers(size, size=count)
        minus = (plus + rng.integers(1, size, size=count)) % size  # any member but `plus`
        best_unit = unit[self._best_rows().repeat(size)]
        base = unit + rng.random((count, 1)) * (best_unit - unit)

        parents = np.stack([base, unit[first_of_population + plus], unit[first_of_population + minus]])
        weights = rng.uniform(*DIFFERENCE_WEIGHT, count)
        trial_vectors = de_differential(parents, weights, jitter=False, random_state=rng)
        return Points(self.members.codes, with_noise(trial_vectors, NOISE_SHARE, rng))

    def tell(self, trial_designs: Designs) -> Designs:
        """Take the results of `ask`, and return the best design of each population that has now succeeded.

        A population succeeds when a member meets the physical limits. It ends then, or when it has stalled.
        """
        # A tie replaces the member too, so that a population can cross a plateau.
        replaced_rows = np.flatnonzero(trial_designs.violation <= self.members.violation)
        self.members = self.members.replaced(replaced_rows, trial_designs[replaced_rows])

        best = self.members[self._best_rows()]
        has_progressed = best.violation < self.target_violations
        target_violations = np.where(has_progressed, (1 - LEAST_PROGRESS) * best.violation, self.target_violations)
        idle_generations = np.where(has_progressed, 0, self.idle_generations + 1)

        has_succeeded = best.feasible | margins.are_known(best.margins)
        goes_on = ~has_succeeded & (idle_generations < self.patience)
        self.members = self.members[goes_on.repeat(self.population_size)]
        self.target_violations = target_violations[goes_on]
        self.idle_generations = idle_generations[goes_on]
        return best[has_succeeded]

    def _best_rows(self) -> Array:
        """Return the row of `members` that has the least violation in each population."""
        best_in_population = self.members.violation.reshape(-1, self.population_size).argmin(axis=1)
        first_of_population = self.population_size * np.arange(len(best_in_population))
        return np.asarray(first_of_population + best_in_population)
