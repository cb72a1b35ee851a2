"""How hard to search, which follows from what a design costs."""

import math
import timeit
from dataclasses import dataclass, replace

import numpy as np

from optim.evaluation.batch import compute
from optim.search.space import Space
from optim.study.checked import USUAL_COST, Study

GENERATIONS = 500  # that a budget must last for: evolution gains by generations, not by their size
SMALLEST_BATCH = 12
TIMED = 16  # designs: enough to spread the cost of a call, and few enough for a slow model
CHEAP_ENOUGH = 3e-4  # s a design, below which a model that was timed counts as of the usual cost
SLOWEST_SECONDS = 100  # for which the slowest models are searched


def with_cost(study: Study) -> Study:
    """Times a model that declares no cost. Only three far-apart classes result, so timing noise seldom matters."""
    if study.seconds_per_design is not None:
        return study
    space = Space(study)
    columns = space.columns(space.from_vectors(np.random.default_rng(0).random((TIMED, len(study.variables)))))
    nominal = replace(study, reliability_method="skipped")
    cost = min(timeit.repeat(lambda: compute(nominal, columns, TIMED), number=1, repeat=2)) / TIMED
    return replace(study, model=replace(study.model, seconds_per_design=USUAL_COST if cost < CHEAP_ENOUGH else cost))


@dataclass(frozen=True)
class Effort:
    enumerated: int  # a study with no more designs than this has them all evaluated
    combinations: int  # screened at the start, at most
    population: int
    refinements: int  # steps along the front in a round, at most
    local_starts: int  # of the SQP solver in a wave, at most
    tolerance: float  # the gain in hypervolume that is not worth going on for
    max_evaluations: int  # where a search ends that is still gaining
    # The generations without gain after which evolution has stalled: so many, and so many more for each range.
    patience: tuple[float, float] = (10, 3)
    refining_interval: int = 1  # the rounds from one batch of refinements to the next, at least
    hop_share: float = 0.3  # further starts, each far from the front in one variable, as a share of `local_starts`
    uses_arrays: bool = False  # whether pymoo's classes, at about 80 µs a design, would cost more than the model
    expected: int = 0  # designs that the budget and the time are likely to last for

    def patience_for(self, ranges: int) -> int:
        return int(self.patience[0] + self.patience[1] * ranges)

    @staticmethod
    def suited_to(study: Study) -> "Effort":
        """Left alone, each class of cost ends within a minute or so. Its batches hide the search's own cost."""
        cost, caps = study.seconds_per_design or USUAL_COST, study.search
        effort = next((effort for below, effort in BY_COST.items() if cost < below), None)
        if effort is None:
            designs = max(60, int(SLOWEST_SECONDS / cost))
            effort = replace(SLOW, enumerated=designs, max_evaluations=designs)
        if study.watches_reliability:
            # Each design that fills the front must have its reliability estimated, so only so many are worth having.
            effort = replace(
                effort,
                population=min(effort.population, SLOW.population),
                refinements=min(effort.refinements, max(SLOW.refinements, caps.front_size // 4)),
                tolerance=max(effort.tolerance, SLOW.tolerance),
                patience=(6, 0.25),
                refining_interval=4,
                hop_share=0.03,
                uses_arrays=False,
            )
        budget = caps.max_evaluations or effort.max_evaluations
        expected = int(min(budget, (caps.max_seconds or math.inf) / max(cost, USUAL_COST / 4)))
        batch = max(SMALLEST_BATCH, expected // GENERATIONS)
        return replace(
            effort,
            population=min(effort.population, batch),
            refinements=min(effort.refinements, batch),
            max_evaluations=budget,
            expected=expected,
        )


CLOSED_FORM = Effort(
    enumerated=1_000_000,
    combinations=2500,
    population=200,
    refinements=4000,
    local_starts=100,
    tolerance=1e-4,
    max_evaluations=5_000_000,
    uses_arrays=True,
)
USUAL = Effort(
    enumerated=50_000,
    combinations=1000,
    population=200,
    refinements=1500,
    local_starts=150,
    tolerance=3e-4,
    max_evaluations=1_000_000,
    uses_arrays=True,
)
COSTLY = Effort(
    enumerated=20_000,
    combinations=200,
    population=100,
    refinements=200,
    local_starts=60,
    tolerance=1e-3,
    max_evaluations=100_000,
    hop_share=0.1,
)
SLOW = Effort(
    enumerated=5000,
    combinations=40,
    population=48,
    refinements=48,
    local_starts=15,
    tolerance=3e-3,
    max_evaluations=20_000,
    hop_share=0.1,
)
BY_COST = {3e-6: CLOSED_FORM, 8e-5: USUAL, 2e-3: COSTLY, 0.015: SLOW}  # each for a design of less than so many s
