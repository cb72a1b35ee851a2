"""Sets how hard to search, from what one design costs.

A model falls into one of a few classes of cost, and each class has its batch sizes, tolerance and budget. With no caps
from the study, each class ends within a minute or so. Its batches are large enough to hide the search's own cost.
"""

import math
import timeit
from dataclasses import dataclass, replace

import numpy as np

from optim.evaluation.batch import compute
from optim.search.space import Space
from optim.study.checked import USUAL_SECONDS_PER_DESIGN, Study

TIMED_DESIGNS = 16  # enough to spread the cost of a call, and few enough for a slow model
CHEAP_ENOUGH = 3e-4  # s a design, below which a model that was timed counts as of the usual cost
# The time in s that a design is taken to need, however cheap its model, when the search's time is capped.
LEAST_COST = USUAL_SECONDS_PER_DESIGN / 4
LEAST_GENERATIONS = 500  # that a budget must last for: evolution gains by generations, and not by their size
SMALLEST_BATCH = 12  # designs, however small the budget
SLOWEST_SECONDS = 100  # for which a model is searched that is slower than every class
SLOWEST_LEAST_DESIGNS = 60  # that such a model gets, however long they take


@dataclass(frozen=True)
class Effort:
    """The sizes, tolerance and budget of a search."""

    most_enumerated: int  # a study with no more designs than this has them all evaluated
    most_screened: int  # combinations that are sampled at the start
    population: int  # the members of the evolution, and the children in each generation
    refinements: int  # the size of a round's batch of random steps along the front
    local_starts: int  # the size of a full wave of local solves
    tolerance: float  # a gain in hypervolume, as a share of it, that is not worth going on for
    max_evaluations: int  # the number of designs at which a search ends even if it is still gaining
    base_patience: float = 10  # generations: see `patience`
    patience_per_range: float = 3
    refining_interval: int = 1  # the least number of rounds from one batch of refinements to the next
    hop_share: float = 0.3  # the starts that `front_starts.basin_hops` adds to a wave, as a share of its size
    uses_arrays: bool = False  # whether evolution avoids pymoo's classes, which cost about 80 µs a design
    expected_evaluations: int = 0  # the designs that the budget and the time are likely to last for

    def patience(self, range_count: int) -> int:
        """Return the number of generations without gain after which evolution counts as stalled."""
        return int(self.base_patience + self.patience_per_range * range_count)

    @staticmethod
    def suited_to(study: Study) -> "Effort":
        """Return the effort that suits the cost of the study's model, and fits within the study's caps."""
        cost = study.seconds_per_design or USUAL_SECONDS_PER_DESIGN
        effort = _for_cost(cost)
        if study.is_judged_on_reliability:
            effort = _reduced_for_reliability(effort, study.search.front_size)

        budget = study.search.max_evaluations or effort.max_evaluations
        designs_in_time = (study.search.max_seconds or math.inf) / max(cost, LEAST_COST)
        expected_evaluations = int(min(budget, designs_in_time))
        largest_batch = max(SMALLEST_BATCH, expected_evaluations // LEAST_GENERATIONS)
        return replace(
            effort,
            population=min(effort.population, largest_batch),
            refinements=min(effort.refinements, largest_batch),
            max_evaluations=budget,
            expected_evaluations=expected_evaluations,
        )


CLOSED_FORM = Effort(
    most_enumerated=1_000_000,
    most_screened=2500,
    population=200,
    refinements=4000,
    local_starts=100,
    tolerance=1e-4,
    max_evaluations=5_000_000,
    uses_arrays=True,
)
USUAL = Effort(
    most_enumerated=50_000,
    most_screened=1000,
    population=200,
    refinements=1500,
    local_starts=150,
    tolerance=3e-4,
    max_evaluations=1_000_000,
    uses_arrays=True,
)
COSTLY = Effort(
    most_enumerated=20_000,
    most_screened=200,
    population=100,
    refinements=200,
    local_starts=60,
    tolerance=1e-3,
    max_evaluations=100_000,
    hop_share=0.1,
)
SLOW = Effort(
    most_enumerated=5000,
    most_screened=40,
    population=48,
    refinements=48,
    local_starts=15,
    tolerance=3e-3,
    max_evaluations=20_000,
    hop_share=0.1,
)
# Each class is for a model whose designs take less than so many seconds.
BY_COST = {3e-6: CLOSED_FORM, 8e-5: USUAL, 2e-3: COSTLY, 0.015: SLOW}


def _for_cost(seconds_per_design: float) -> Effort:
    """Return the effort of the class into which this cost falls. A still slower model gets a budget by its time."""
    for highest_cost, effort in BY_COST.items():
        if seconds_per_design < highest_cost:
            return effort
    budget = max(SLOWEST_LEAST_DESIGNS, int(SLOWEST_SECONDS / seconds_per_design))
    return replace(SLOW, most_enumerated=budget, max_evaluations=budget)


def _reduced_for_reliability(effort: Effort, front_size: int) -> Effort:
    """Return the effort with fewer and smaller generations, for a study that depends on reliability.

    Each design that fills the front must have its reliability estimated, so only so many are worth having.
    """
    most_refinements = max(SLOW.refinements, front_size // 4)
    return replace(
        effort,
        population=min(effort.population, SLOW.population),
        refinements=min(effort.refinements, most_refinements),
        tolerance=max(effort.tolerance, SLOW.tolerance),
        base_patience=6,
        patience_per_range=0.25,
        refining_interval=4,
        hop_share=0.03,
        uses_arrays=False,
    )


def with_measured_cost(study: Study) -> Study:
    """Return the study with a cost for its model, which is timed on a few designs if it declares none.

    Every quick model is given the usual cost. So only the far-apart classes `USUAL`, `COSTLY` and `SLOW` can result,
    and noise in the timing seldom changes the class. The measured cost itself still sets the budget of a model that is
    slower than every class, and the designs that are expected within a cap on time.
    """
    if study.seconds_per_design is not None:
        return study
    space = Space(study)
    vectors = np.random.default_rng(0).random((TIMED_DESIGNS, len(study.variables)))
    columns = space.columns(space.from_vectors(vectors))
    nominal_study = replace(study, reliability_method="skipped")

    timings = timeit.repeat(lambda: compute(nominal_study, columns, TIMED_DESIGNS), number=1, repeat=2)
    measured_cost = min(timings) / TIMED_DESIGNS
    cost = USUAL_SECONDS_PER_DESIGN if measured_cost < CHEAP_ENOUGH else measured_cost
    return replace(study, model=replace(study.model, seconds_per_design=cost))
