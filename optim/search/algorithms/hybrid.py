"""The default algorithm: a memetic search, in which evolution explores and a gradient-based solver converges.

1. `screening` samples each combination of choices, and solves from its best sample.
2. Generations follow. Each is one batch of NSGA-II's children (`evolution`), the steps of `refinement`, and the
   trials of `feasibility` for the options that have no feasible design yet.
3. Between generations come the waves of `multistart`, for as long as they pay: local solves from each option's best
   designs, from the `neighbours` of the front, and in its gaps. With one objective, `cma_es` follows a wave.
4. When neither generations nor waves gain any more, `polishing` solves from each row that the front will show.

`benchmarks/ablation.py` measures what each part is worth.
"""

import numpy as np

from optim.search import outcome
from optim.search.algorithms import cma_es, refinement, screening
from optim.search.algorithms.array_evolution import ArrayEvolution
from optim.search.algorithms.base import Algorithm
from optim.search.algorithms.evolution import Evolution
from optim.search.algorithms.feasibility import FeasibilitySearch
from optim.search.algorithms.multistart import Multistart
from optim.search.algorithms.polishing import Polishing
from optim.search.budget import SearchProblem
from optim.search.designs import Designs, Points
from optim.search.local.solve import Starts
from optim.search.local.subproblem import LEAST_SCALE, Goals

FIRST_WAVE = 3  # the round
WAVE_ROUNDS = 5  # between waves that pay
WAVE_BACKOFF = 3  # after one that does not, the next waits until the search is so many times as old
BACK_TO_BACK = 0.5  # the share of the budget within which waves may follow each other at once
FEW_NEIGHBOURS = 0.2  # of `Effort.local_starts`: after a wave that has not paid, so few are left to the last wave
IDLE_WAVES = 2  # that may gain little while neighbours are left to try
WORTHWHILE_WAVE = 1e-3  # a gain in hypervolume, for each objective past the first
CMA_FROM_ROUND = 12  # before this, evolution is still choosing the basin
CMA_AGAIN = 1e-3  # the share by which the optimum must have moved for CMA-ES to start from it again
PATIENT_POPULATION = 48  # for which `Effort.patience` is set: in a smaller one a gain is rarer still
INFEASIBLE_PATIENCE = 3  # times as long, while nothing is feasible
MANY_OBJECTIVES_TOLERANCE = 5  # times the tolerance, past three objectives, whose hypervolume is only estimated
MOST_REFINING_INTERVAL = 4  # rounds


class Hybrid(Algorithm):
    STATE = (
        "evolution",
        "feasibility",
        "multistart",
        "polishing",
        "screened",
        "next_wave",
        "last_wave_gain",
        "idle_waves",
        "entries_seen",
        "has_stalled",
        "is_resting",
        "is_following_up",
        "has_converged",
        "cma_value",
    )

    def __init__(self, problem: SearchProblem, starts: Points | None = None) -> None:
        self.problem = problem
        self._starts = starts
        self.examines_every_option = starts is None
        self.evolution = ArrayEvolution(problem) if problem.effort.uses_arrays else Evolution(problem)
        self.feasibility = FeasibilitySearch(problem)
        self.multistart = Multistart(problem)
        self.polishing = Polishing(problem)
        self.screened = problem.no_designs()  # the best samples, until they have been solved from
        self.next_wave = FIRST_WAVE if starts is None else 1
        self.last_wave_gain = 1.0
        self.idle_waves = 0
        self.entries_seen = 0  # of the problem's history
        self.has_stalled = False  # evolution gains no more
        self.is_resting = False  # likewise, but the feasibility search goes on, so generations are for that alone
        self.is_following_up = False  # the front is done, and waves go on for options that are not
        self.has_converged = False  # only polishing is left
        self.cma_value = np.inf  # the optimum at which CMA-ES last ended

    def step(self, round_number: int, rng: np.random.Generator) -> str:
        space = self.problem.space
        if round_number == 0:
            self._begin(rng)
            return ""
        if len(self.screened):
            self._screen(rng)
            return ""
        self._judge_evolution(round_number)
        if space.continuous.any() and (self.has_converged or self.polishing.is_due()) and self.polishing.step(rng):
            return ""
        if self.has_converged:
            return outcome.CONVERGED
        if round_number >= self.next_wave:
            self._wave(round_number, rng)
        else:
            self._generation(round_number, rng)
        return ""

    def presentable(self, front: Designs) -> Designs:
        return self.polishing.presentable(front)

    def _begin(self, rng: np.random.Generator) -> None:
        problem = self.problem
        if self._starts is not None:
            around = problem.space.sample(self._starts.codes[:1], self.evolution.size, rng)
            self.evolution.tell(problem.assess(Points.joined([self._starts, around])), rng)
            return
        samples, bests = screening.sample(problem, rng)
        self.evolution.tell(samples, rng)
        if problem.space.dimensions and problem.space.combinations > 1:
            self.screened = bests
        elif problem.space.dimensions:
            # The one combination's feasible region may be in several parts, and each sample may lead to another.
            self.feasibility.launch(bests[~bests.feasible], rng)

    def _screen(self, rng: np.random.Generator) -> None:
        onward, infeasible = screening.drive(self.problem, self.screened)
        self.multistart.add(onward)
        self.screened = self.problem.no_designs()
        self.evolution.tell(self.problem.archive.front, rng)
        self.feasibility.launch(self.feasibility.most_promising(infeasible), rng)

    def _generation(self, round_number: int, rng: np.random.Generator) -> None:
        problem, effort = self.problem, self.problem.effort
        front = problem.archive.front
        trials = self.feasibility.ask(rng)
        if self.is_resting and trials.size:
            self._tell_feasibility(problem.assess(trials))
            return
        children = self.evolution.ask(rng)
        batch = [trials, children]
        if round_number % effort.refining_interval == 0:
            count = effort.refining_interval * effort.population // 4
            batch.append(refinement.around_leaders(problem.archive.known_leaders(), count, problem.space, rng))
        # Sorting a large front costs more than stepping from it, so it is refined in fewer, larger batches.
        interval = min(1 + len(front) // (2 * effort.refinements), MOST_REFINING_INTERVAL)
        if len(front) and round_number % max(interval, effort.refining_interval) == 0:
            count = min(max(effort.population, len(front)) // 2, effort.refinements * (1 + interval) // 2)
            batch.append(refinement.along_front(front, count, problem.space, rng))

        points = Points.joined(batch)
        designs = problem.assess(points)
        if len(designs) == points.size:  # or else the budget has ended
            self._tell_feasibility(designs[: trials.size])
            self.evolution.tell(designs[trials.size : trials.size + children.size], rng)

    def _tell_feasibility(self, trials: Designs) -> None:
        """A design that has become feasible is a start of the next wave."""
        if len(trials) == len(self.feasibility.members) > 0:
            arrived = self.feasibility.tell(trials)
            goals = Goals.beyond(self.problem, arrived.objectives)
            self.multistart.add(Starts.of(self.problem, arrived, goals, moves_whole=True))

    def _wave(self, round_number: int, rng: np.random.Generator) -> None:
        problem, history = self.problem, self.problem.history
        problem.note_progress(round_number)
        evolution_rate = history.last_gain()[1]
        self.evolution.tell(self.multistart.wave(self.last_wave_gain, self.is_following_up, rng), rng)
        if round_number > CMA_FROM_ROUND or self._starts is not None:
            self._improve_optimum(rng)
        entries = len(history)
        problem.note_progress(round_number)
        gain, rate = history.last_gain() if len(history) > entries else (0.0, 0.0)

        self._plan_next_wave(round_number, gain, beats_evolution=rate > evolution_rate)

    def _plan_next_wave(self, round_number: int, gain: float, beats_evolution: bool) -> None:
        """After a wave that has gained this share of the hypervolume.

        The next comes at once while work is left for it, soon while waves gain more from each design than generations
        do, and otherwise ever more seldom. The search has converged when evolution had stalled, and the wave that was
        then given the last word has gained nothing and left nothing to do.
        """
        problem, multistart = self.problem, self.multistart
        worthwhile = WORTHWHILE_WAVE * max(1, problem.n_obj - 1)
        has_paid = gain >= min(self._negligible_gain(), worthwhile)
        self.last_wave_gain = gain
        self.idle_waves = 0 if gain >= worthwhile else self.idle_waves + 1
        # A front needs only most of its solves to end well, but a single optimum needs its own.
        has_open_cycles = len(multistart.pending) > 0 and (has_paid or len(problem.archive.front) < 2)
        few_neighbours = 0 if has_paid else FEW_NEIGHBOURS * problem.effort.local_starts
        has_neighbours = multistart.neighbours.untried > few_neighbours
        has_work = self.idle_waves < IDLE_WAVES and (has_neighbours or has_open_cycles)
        is_front_done = (self.has_stalled or self.is_following_up) and not has_paid and not has_work
        self.is_following_up = is_front_done and multistart.has_unsolved_leaders
        self.has_converged = is_front_done and not self.is_following_up
        self.has_stalled = False

        if self.is_following_up or (has_work and problem.spent_share < BACK_TO_BACK):
            self.next_wave = round_number + 1
        elif has_work or (has_paid and beats_evolution):
            self.next_wave = round_number + WAVE_ROUNDS
        else:
            self.next_wave = WAVE_BACKOFF * round_number

    def _improve_optimum(self, rng: np.random.Generator) -> None:
        """CMA-ES from the best design of a study with one objective, unless it has been there."""
        problem, best = self.problem, self.problem.archive.front
        if problem.n_obj > 1 or not len(best) or not problem.space.continuous.any():
            return
        value = float(best.objectives[0, 0])
        # A value near 0 says nothing of its scale.
        scale = max(abs(value), LEAST_SCALE * problem.objective_spread) or 1.0
        if value < self.cma_value - CMA_AGAIN * scale:
            cma_es.improve(problem, best, scale, rng)
            self.cma_value = float(problem.archive.front.objectives[0, 0])

    def _judge_evolution(self, round_number: int) -> None:
        """At each new entry of the history: if the search has stopped gaining, a wave gets the last word."""
        problem, history = self.problem, self.problem.history
        if len(history) == self.entries_seen or self.has_converged:
            return
        self.entries_seen = len(history)
        patience = problem.effort.patience_for(problem.space.dimensions)
        patience *= max(1, PATIENT_POPULATION // problem.effort.population)
        if not len(problem.archive.front):
            patience *= INFEASIBLE_PATIENCE
        is_idle = history.recent_gain(patience) < self._negligible_gain()
        self.is_resting = is_idle and len(self.feasibility) > 0
        if is_idle and not self.is_resting:
            self.has_stalled = True
            self.next_wave = round_number

    def _negligible_gain(self) -> float:
        problem = self.problem
        # Once there are far more designs than the front may keep, what more of them add is lost in thinning.
        surplus = max(1.0, len(problem.archive.front) / problem.study.search.front_size)
        return float(problem.effort.tolerance * surplus**0.5 * (MANY_OBJECTIVES_TOLERANCE if problem.n_obj > 3 else 1))
