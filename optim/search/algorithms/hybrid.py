"""Runs the default algorithm: a memetic search, in which evolution explores and a gradient-based solver converges.

1. `screening` samples each combination of choices, and solves from its best sample.
2. Generations follow. Each is one batch of NSGA-II's children (`evolution`), the steps of `refinement`, and the trial
   vectors of `feasibility` for the options that have no feasible design yet.
3. Between generations come the waves of `multistart`, for as long as they gain enough: local solves from each option's
   best designs, from the `neighbours` of the front, and in its gaps. With one objective, `cma_es` follows a wave.
4. When neither generations nor waves gain any more, `polishing` solves from each row that the front will show.

`benchmarks/ablation.py` measures what each part is worth.
"""

import numpy as np

from optim.search import fronts, outcome
from optim.search.algorithms import cma_es, refinement, screening
from optim.search.algorithms.array_evolution import ArrayEvolution
from optim.search.algorithms.base import Algorithm
from optim.search.algorithms.evolution import Evolution
from optim.search.algorithms.feasibility import FeasibilitySearch
from optim.search.algorithms.multistart import Multistart
from optim.search.algorithms.polishing import Polishing
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.history import HypervolumeGain
from optim.search.local.solve import Starts
from optim.search.local.subproblem import LEAST_SCALE

# Generations.
CHILDREN_PER_LEADER_STEP = 4  # one random step is taken from a leader for every so many children of the evolution
MOST_REFINING_INTERVAL = 4  # rounds from one batch of steps along the front to the next, however large the front

# Waves.
FIRST_WAVE_ROUND = 3
WAVE_INTERVAL = 5  # rounds between waves that gain enough
WAVE_BACKOFF = 3  # after one that does not, the next waits until the search is so many times as old
BACK_TO_BACK_SHARE = 0.5  # of the budget, within which waves may follow each other at once
# After a wave that gains too little, untried neighbours call for another only if there are more than this share of
# `Effort.local_starts`.
FEW_NEIGHBOURS = 0.2
WORTHWHILE_WAVE = 1e-3  # a gain in hypervolume, for each objective past the first
MOST_IDLE_WAVES = 2  # in a row, that may gain less than that while neighbours are left to try

# CMA-ES.
CMA_AFTER_ROUND = 12  # until then, evolution is still choosing the basin
CMA_RESTART_GAIN = 1e-3  # the share by which the optimum must have improved for CMA-ES to start from it again

# Convergence.
# `Effort.patience` suits a population of this size. One that is n times smaller gains more rarely, and waits n times
# as long, with n rounded down.
PATIENCE_POPULATION = 48
INFEASIBLE_PATIENCE = 3  # times as long, while nothing is feasible
MANY_OBJECTIVES_TOLERANCE = 5  # times the tolerance, past three objectives, whose hypervolume is only estimated


class Hybrid(Algorithm):
    """The default algorithm, which gives each round to one of its parts.

    With `starts`, it begins from those designs and does not screen. It then cannot say that an option is infeasible.
    """

    STATE = (
        "evolution",
        "feasibility",
        "multistart",
        "polishing",
        "best_samples",
        "next_wave_round",
        "last_wave_gain",
        "idle_waves",
        "history_entries_seen",
        "has_stalled",
        "seeks_only_feasibility",
        "is_finishing_options",
        "has_converged",
        "last_cma_optimum",
    )

    def __init__(self, problem: SearchProblem, starts: Points | None = None) -> None:
        self.problem = problem
        self._given_starts = starts
        self.examines_every_option = starts is None

        self.evolution = ArrayEvolution(problem) if problem.effort.uses_arrays else Evolution(problem)
        self.feasibility = FeasibilitySearch(problem)
        self.multistart = Multistart(problem)
        self.polishing = Polishing(problem)

        self.best_samples = problem.empty_designs()  # from screening, until they have been solved from
        self.next_wave_round = FIRST_WAVE_ROUND if starts is None else 1
        self.last_wave_gain = 1.0
        self.idle_waves = 0  # the waves in a row that have not been worthwhile
        self.history_entries_seen = 0  # when evolution was last checked for a stall
        self.last_cma_optimum = np.inf  # the objective at which CMA-ES last ended

        # The stages by which the search ends.
        self.seeks_only_feasibility = False  # evolution gains no more, so generations serve the feasibility search
        self.has_stalled = False  # evolution gains no more and the feasibility search has ended, until the next wave
        self.is_finishing_options = False  # the front is done, and waves go on for the options that are not
        self.has_converged = False  # only polishing is left

    def step(self, round_number: int, rng: np.random.Generator) -> str:
        """Take one round: of screening at first, then of polishing if that is due, and else a wave or a generation."""
        if round_number == 0:
            self._sample(rng)
            return ""
        if len(self.best_samples):
            self._solve_from_samples(rng)
            return ""

        self._check_for_stall(round_number)
        if self.problem.space.continuous.any() and (self.has_converged or self.polishing.is_due()):
            has_polished = self.polishing.step(rng)
            if has_polished:
                return ""
        if self.has_converged:
            return outcome.CONVERGED

        if round_number >= self.next_wave_round:
            self._run_wave(round_number, rng)
        else:
            self._run_generation(round_number, rng)
        return ""

    def presentable(self, front: Designs) -> Designs:
        """Return the designs of the `front` that are fit to show, which polishing decides."""
        return self.polishing.presentable(front)

    def _sample(self, rng: np.random.Generator) -> None:
        """Evaluate the first designs, which become the first population."""
        problem = self.problem
        space = problem.space
        if self._given_starts is not None:
            first_combination = self._given_starts.codes[:1]
            further_points = space.sample_ranges(first_combination, self.evolution.size, rng)
            self.evolution.tell(problem.assess(Points.joined([self._given_starts, further_points])), rng)
            return

        samples, best_samples = screening.sample(problem, rng)
        self.evolution.tell(samples, rng)
        if space.range_count and space.combination_count > 1:
            self.best_samples = best_samples
        elif space.range_count:
            # The one combination's feasible region may be in several parts, and each sample may lead to another.
            self.feasibility.launch(best_samples[~best_samples.feasible], rng)

    def _solve_from_samples(self, rng: np.random.Generator) -> None:
        """Finish screening, and hand its feasible ends to the waves and its others to the feasibility search."""
        onward_starts, infeasible = screening.seek_feasibility(self.problem, self.best_samples)
        self.best_samples = self.problem.empty_designs()
        self.multistart.add(onward_starts)
        self.evolution.tell(self.problem.archive.front, rng)
        self.feasibility.launch(self.feasibility.most_promising(infeasible), rng)

    def _run_generation(self, round_number: int, rng: np.random.Generator) -> None:
        """Evaluate the proposals of the feasibility search, the evolution and the refinement, as one batch."""
        trial_vectors = self.feasibility.ask(rng)
        if self.seeks_only_feasibility and trial_vectors.size:
            self._tell_feasibility(self.problem.assess(trial_vectors))
            return
        children = self.evolution.ask(rng)
        points = Points.joined([trial_vectors, children, *self._refinements(round_number, rng)])

        designs = self.problem.assess(points)
        if len(designs) < points.size:  # the budget has ended
            return
        first_child = trial_vectors.size
        self._tell_feasibility(designs[:first_child])
        self.evolution.tell(designs[first_child : first_child + children.size], rng)

    def _refinements(self, round_number: int, rng: np.random.Generator) -> list[Points]:
        """Return the batches of random steps that are due in this round. Only the archive learns from them."""
        archive = self.problem.archive
        effort = self.problem.effort
        space = self.problem.space
        batches = []
        if round_number % effort.refining_interval == 0:
            count = effort.refining_interval * effort.population // CHILDREN_PER_LEADER_STEP
            batches.append(refinement.around_leaders(archive.tried_leaders(), count, space, rng))

        # Sorting a large front costs more than stepping from it, so it is refined in fewer, larger batches.
        front = archive.front
        interval = min(1 + len(front) // (2 * effort.refinements), MOST_REFINING_INTERVAL)
        if len(front) and round_number % max(interval, effort.refining_interval) == 0:
            wanted = max(effort.population, len(front)) // 2
            allowed = effort.refinements * (1 + interval) // 2
            batches.append(refinement.along_front(front, min(wanted, allowed), space, rng))
        return batches

    def _tell_feasibility(self, trial_designs: Designs) -> None:
        """Give the feasibility search its results. A design that has become feasible is a start of the next wave."""
        is_whole_batch = len(trial_designs) == len(self.feasibility.members)
        if len(trial_designs) and is_whole_batch:
            successes = self.feasibility.tell(trial_designs)
            self.multistart.add(Starts.toward_front(self.problem, successes, moves_whole=True))

    def _run_wave(self, round_number: int, rng: np.random.Generator) -> None:
        """Run a wave of local solves, measure what it has gained, and plan the next."""
        problem = self.problem
        history = problem.history
        problem.record_progress(round_number)
        evolution_gain = history.last_gain()
        entries_before = len(history)

        feasible_ends = self.multistart.wave(self.last_wave_gain, self.is_finishing_options, rng)
        self.evolution.tell(feasible_ends, rng)
        if round_number > CMA_AFTER_ROUND or self._given_starts is not None:
            self._improve_optimum(rng)

        problem.record_progress(round_number)
        has_evaluated = len(history) > entries_before
        wave_gain = history.last_gain() if has_evaluated else HypervolumeGain(total=0.0, per_evaluation=0.0)
        beats_evolution = wave_gain.per_evaluation > evolution_gain.per_evaluation
        self._plan_next_wave(round_number, wave_gain.total, beats_evolution)

    def _plan_next_wave(self, round_number: int, gain: float, beats_evolution: bool) -> None:
        """Decide when the next wave comes, and whether the search has converged, after a wave with this `gain`.

        The next comes at once while work is left for it, soon while waves gain more from each design than generations
        do, and otherwise ever more seldom. The search has converged when evolution had stalled, and the wave that
        followed has gained too little and left nothing to do.
        """
        worthwhile_gain = WORTHWHILE_WAVE * max(1, self.problem.n_obj - 1)
        has_gained_enough = gain >= min(self._negligible_gain(), worthwhile_gain)
        self.last_wave_gain = gain
        self.idle_waves = 0 if gain >= worthwhile_gain else self.idle_waves + 1
        has_work = self.idle_waves < MOST_IDLE_WAVES and self._has_starts_left(has_gained_enough)

        is_front_done = (self.has_stalled or self.is_finishing_options) and not has_gained_enough and not has_work
        self.is_finishing_options = is_front_done and self.multistart.has_unfinished_options
        self.has_converged = is_front_done and not self.is_finishing_options
        self.has_stalled = False

        if self.is_finishing_options or (has_work and self.problem.spent_share < BACK_TO_BACK_SHARE):
            self.next_wave_round = round_number + 1
        elif has_work or (has_gained_enough and beats_evolution):
            self.next_wave_round = round_number + WAVE_INTERVAL
        else:
            self.next_wave_round = WAVE_BACKOFF * round_number

    def _has_starts_left(self, has_gained_enough: bool) -> bool:
        """Return whether untried neighbours or unfinished solves call for another wave.

        Fewer of them count after a wave that has gained too little.
        """
        problem = self.problem
        # A front needs only most of its solves to end well, but a single optimum needs its own.
        unfinished_solves_matter = has_gained_enough or len(problem.archive.front) < 2
        has_unfinished_solves = len(self.multistart.pending) > 0 and unfinished_solves_matter
        negligible_count = 0 if has_gained_enough else FEW_NEIGHBOURS * problem.effort.local_starts
        return self.multistart.neighbours.untried_count > negligible_count or has_unfinished_solves

    def _improve_optimum(self, rng: np.random.Generator) -> None:
        """Run CMA-ES from the best design of a study with one objective, unless it has already been there."""
        problem = self.problem
        best = problem.archive.front
        if problem.n_obj > 1 or not len(best) or not problem.space.continuous.any():
            return
        optimum = best.objectives.item()
        scale = max(abs(optimum), LEAST_SCALE * problem.objective_spread) or 1.0  # a value near 0 has no scale
        if optimum < self.last_cma_optimum - CMA_RESTART_GAIN * scale:
            cma_es.improve(problem, best, scale, rng)
            self.last_cma_optimum = problem.archive.front.objectives.item()

    def _check_for_stall(self, round_number: int) -> None:
        """At each new entry of the history, check whether the search still gains. If not, call a wave at once."""
        problem = self.problem
        history = problem.history
        if len(history) == self.history_entries_seen or self.has_converged:
            return
        self.history_entries_seen = len(history)

        patience = problem.effort.patience(problem.space.range_count)
        patience *= max(1, PATIENCE_POPULATION // problem.effort.population)
        if not len(problem.archive.front):
            patience *= INFEASIBLE_PATIENCE

        is_idle = history.recent_gain(least_rounds=patience) < self._negligible_gain()
        self.seeks_only_feasibility = is_idle and self.feasibility.is_running
        if is_idle and not self.feasibility.is_running:
            self.has_stalled = True
            self.next_wave_round = round_number

    def _negligible_gain(self) -> float:
        """Return the gain in hypervolume that is not worth going on for."""
        problem = self.problem
        # Once there are far more designs than the front may keep, what more of them add is lost in thinning.
        surplus = max(1.0, len(problem.archive.front) / problem.study.search.front_size)
        estimate_factor = MANY_OBJECTIVES_TOLERANCE if problem.n_obj > fronts.MOST_EXACT_OBJECTIVES else 1
        return float(problem.effort.tolerance * surplus**0.5 * estimate_factor)
