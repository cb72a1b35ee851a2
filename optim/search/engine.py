"""The search's loop: each round gathers proposals from its parts and evaluates them as one batch."""

from dataclasses import dataclass

import numpy as np

from models.declaration import Array
from optim.evaluation import compute
from optim.search import fronts, refinement
from optim.search.archive import Archive
from optim.search.evolution import Population
from optim.search.scouts import Scouts
from optim.search.space import Designs, Proposal, Space
from optim.study import Study

FAILED = 1e6  # the violation of a design on which the model fails: finite, and worse than any other
REVIEW_ROUNDS = 5


@dataclass(frozen=True)
class Effort:
    families: int  # scouted at once
    population: int
    refinements: int  # at most, in a round
    tolerance: float  # the gain in hypervolume that is not worth going on for

    @staticmethod
    def suited_to(seconds_per_design: float) -> "Effort":
        if seconds_per_design < 3e-6:
            return Effort(2500, 200, 8000, 1e-4)
        return Effort(1000, 200, 3000, 3e-4)


class Search:
    """Call `step` until `stopped` gives a reason. The same study and seed take the same steps."""

    def __init__(self, study: Study) -> None:
        self.study, self.space = study, Space(study)
        self.effort = Effort.suited_to(study.seconds_per_design)
        self.archive = Archive(self.space)
        self.population = Population(self.space, self.effort.population)
        self.scouts = Scouts(self.space, self.effort.tolerance)
        self.limit_scales = np.empty(0)
        self.rounds = self.evaluations = 0
        self.earlier = self.archive.front.objectives
        self.stopped = ""

    def step(self) -> None:
        rng = np.random.default_rng([self.study.search.seed, self.rounds])
        if self.rounds == 0:
            self._screen(self.space.some_families(self.effort.families, rng), rng)
        else:
            self._advance(rng)
        self.rounds += 1
        if self.rounds % REVIEW_ROUNDS == 0:
            self.scouts.review(self.archive)
        if self.rounds % 30 == 0:
            front = self.archive.front.objectives
            gain = 1 - fronts.hypervolume(self.earlier, front) / fronts.hypervolume(front, front) if len(front) else 0
            self.earlier = front
            if not len(self.scouts) and (gain < self.effort.tolerance or self.rounds >= 300):
                self.stopped = "converged"

    def _screen(self, families: Array, rng: np.random.Generator) -> None:
        each = max(3 * self.scouts.team, self.effort.population // len(families)) if self.space.dimensions else 1
        unit = self.space.spread(len(families), each, rng).reshape(len(families) * each, -1)
        screened = self._evaluate((families.repeat(each, axis=0), unit))
        self.population.accept(screened)
        if self.space.dimensions:
            self.scouts.review(self.archive)
            self.scouts.launch(screened, len(families))

    def _advance(self, rng: np.random.Generator) -> None:
        front, size = self.archive.front, self.effort.population
        proposals = [
            self.scouts.propose(rng),
            self.population.propose(rng),
            refinement.around_leaders(self.archive.known_leaders(), size // 2, self.space, rng),
        ]
        if len(front):
            count = min(max(size, len(front)), self.effort.refinements)
            proposals.append(refinement.along_front(front, count, self.space, rng))
        codes, unit = (np.concatenate(part) for part in zip(*proposals, strict=True))
        designs = self._evaluate((codes, unit))
        scouted = len(self.scouts.members)
        self.scouts.accept(designs[:scouted])
        self.population.accept(designs[scouted : scouted + size])

    def _evaluate(self, proposal: Proposal) -> Designs:
        codes, unit = proposal
        evaluation = compute(self.study, self.space.columns(codes, unit), len(codes))
        excess, failed = evaluation.excess(), evaluation.failed()
        if not self.evaluations:
            self.limit_scales = self._scales(excess[:, ~failed])
        relative = np.maximum(np.where(failed, 0, excess), 0) / self.limit_scales[:, None]
        violation = np.where(failed, FAILED, np.log1p(relative).sum(axis=0))
        designs = Designs(codes, unit, np.where(failed[:, None], 0, evaluation.objectives()), violation)
        self.evaluations += len(designs)
        self.archive.add(designs)
        return designs

    def _scales(self, excess: Array) -> Array:
        """What makes violations comparable: a limit's own size or, for a limit of 0, a typical distance from it."""
        typical = np.median(np.abs(excess), axis=1) if excess.size else np.ones(len(excess))
        return np.array(
            [abs(limit.bound) or size or 1.0 for limit, size in zip(self.study.limits, typical, strict=True)]
        )
