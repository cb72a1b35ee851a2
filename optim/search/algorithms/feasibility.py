"""Differential evolution (Storn and Price 1997) on the violation alone, in combinations that screening left infeasible.

The local solver needs slopes. It stops on a plateau, at a step, and where the model fails. So before an option is
called infeasible, its most promising combination gets a small population that needs no slopes. All advance together.
"""

import numpy as np
from pymoo.operators.crossover.dex import de_differential

from models.base.declaration import Array
from optim.search import margins
from optim.search.algorithms.refinement import with_noise
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points, first_of_each, is_among, row_keys
from optim.search.state import Stateful

SPARE_MEMBERS, MOST_MEMBERS = 6, 24  # differences need more members than there are variables
DIFFERENCE_WEIGHT = (0.4, 1.2)  # past 1, so that a small population does not shrink before it has arrived
NOISE = 0.2  # the share of the trials that get some
PROGRESS = 0.2  # the share by which a population must cut its violation within `Effort.patience`
BUDGET_SHARE = 0.1
USUAL_GENERATIONS = 30
LEAST_POPULATIONS = 8  # where the budget allows, the least infeasible combinations get one too, up to this many in all


class FeasibilitySearch(Stateful):
    """`members` holds the populations one after another. `to_beat` and `waited` have an entry for each population."""

    STATE = ("members", "to_beat", "waited")

    def __init__(self, problem: SearchProblem) -> None:
        self.problem = problem
        self.size = min(problem.space.dimensions + SPARE_MEMBERS, MOST_MEMBERS)
        self.patience = problem.effort.patience_for(problem.space.dimensions)
        self.members = problem.no_designs()
        self.to_beat = np.empty(0)
        self.waited = np.empty(0, dtype=np.intp)

    def __len__(self) -> int:
        return len(self.waited)

    def most_promising(self, infeasible: Designs) -> Designs:
        """The infeasible leaders, and then the best of `infeasible`: one design for each combination."""
        archive = self.problem.archive
        leaders = archive.known_leaders()
        leaders = leaders[~leaders.feasible]
        candidates = leaders + infeasible[np.argsort(infeasible.violation, kind="stable")]
        keys = row_keys(candidates.codes)
        # One that misses only its reliability is left to the local solver, since each trial would need an estimate.
        is_solved = is_among(keys, row_keys(archive.front.codes)) | margins.are_known(candidates.margins)
        first = first_of_each(keys)
        first = first[~is_solved[first]]
        return candidates[first[: max(LEAST_POPULATIONS, int((first < len(leaders)).sum()))]]

    def launch(self, seeds: Designs, rng: np.random.Generator) -> None:
        """A population for each of these designs, as far as the budget allows. Its other members are new samples."""
        problem = self.problem
        seeds = seeds[: int(BUDGET_SHARE * problem.effort.expected / (self.size * USUAL_GENERATIONS))]
        if not len(seeds):
            return
        points = problem.space.sample(seeds.codes, self.size, rng)
        points.unit[:: self.size] = seeds.unit
        members = problem.assess(points)
        if len(members) == points.size:
            self.members = members
            self.to_beat = np.full(len(seeds), np.inf)
            self.waited = np.zeros(len(seeds), dtype=np.intp)

    def ask(self, rng: np.random.Generator) -> Points:
        """A trial for each member, by the current-to-best rule."""
        count, unit = len(self.members), self.members.unit
        if not count:
            return self.members.points
        first = np.arange(count) // self.size * self.size
        plus = rng.integers(self.size, size=count)
        minus = (plus + rng.integers(1, self.size, size=count)) % self.size
        toward_best = rng.random((count, 1)) * (unit[self._best().repeat(self.size)] - unit)
        parents = np.stack([unit + toward_best, unit[first + plus], unit[first + minus]])
        trials = de_differential(parents, rng.uniform(*DIFFERENCE_WEIGHT, count), jitter=False, random_state=rng)
        return Points(self.members.codes, with_noise(trials, NOISE, rng))

    def tell(self, trials: Designs) -> Designs:
        """Retires the populations that have stalled or arrived. The result has the best design of each that arrived."""
        no_worse = np.flatnonzero(trials.violation <= self.members.violation)  # so that it can cross a plateau
        self.members = self.members.replaced(no_worse, trials[no_worse])
        best = self.members[self._best()]
        has_gained = best.violation < self.to_beat
        self.to_beat = np.where(has_gained, (1 - PROGRESS) * best.violation, self.to_beat)
        self.waited = np.where(has_gained, 0, self.waited + 1)
        has_arrived = best.feasible | margins.are_known(best.margins)
        goes_on = ~has_arrived & (self.waited < self.patience)
        self.members = self.members[goes_on.repeat(self.size)]
        self.to_beat, self.waited = self.to_beat[goes_on], self.waited[goes_on]
        return best[has_arrived]

    def _best(self) -> Array:
        """The row of each population's best member."""
        place = self.members.violation.reshape(-1, self.size).argmin(axis=1)
        return np.asarray(place + self.size * np.arange(len(place)))
