"""Runs other optimizers as they come, for `search.py` and `budgets.py` to compare the default search with.

Each calls the model without pandas, and is credited with every design that it meets.
"""

import time

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice, Real
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from optim.evaluation.batch import compute
from optim.search.designs import Points
from optim.search.space import Space

POPULATION = 100  # as pymoo's NSGA-II has by default
ZERO_BOUND_SCALE = 50  # of a limit whose bound is 0 and so has no size, in the limit's own unit
INFEASIBLE_OBJECTIVE = 1e4  # for an optimizer that takes no constraints: worse than any feasible design's
GENERATIONS_PER_CALL = 20  # of pygmo's algorithm, between two looks at the clock


def nondominated(points):
    """Return the rows of `points` that no other row dominates."""
    return points[moocore.is_nondominated(points)] if len(points) > 1 else points


class Recorder:
    """A study as a function on the unit cube, which remembers the objectives of every feasible design.

    A vector has a column for each of the study's choices, and then one for each of its ranges.
    """

    def __init__(self, study):
        self.study = study
        self.space = Space(study)
        self.option_counts = self.space.option_counts
        self.n_var = len(self.option_counts) + self.space.range_count
        self.n_obj = len(study.objectives)
        self.limit_scales = [abs(limit.bound) or ZERO_BOUND_SCALE for limit in study.limits]
        self.feasible_objectives = []  # an array for each call
        self.count = 0  # of the designs that have been evaluated

    def __call__(self, vectors):
        """Return the objectives and the scaled constraints of the designs that the rows of `vectors` stand for."""
        choice_columns, unit = np.hsplit(vectors, [len(self.option_counts)])
        codes = np.minimum(choice_columns * self.option_counts, self.option_counts - 1).astype(int)
        evaluation = compute(self.study, self.space.columns(Points(codes, unit)), len(vectors))
        objectives = evaluation.objectives()
        constraints = evaluation.excess().T / self.limit_scales

        self.feasible_objectives.append(objectives[(constraints <= 0).all(axis=1)])
        self.count += len(vectors)
        return objectives, constraints

    def front(self):
        """Return the objectives of the best feasible designs so far."""
        return nondominated(np.vstack(self.feasible_objectives))


def stock_nsga2(problem, seconds, seed=1):
    """Run pymoo's NSGA-II on a pymoo `problem`, and return the front of every feasible design that it met."""
    feasible_objectives = []

    def keep(algorithm):
        newest = algorithm.pop if algorithm.off is None else algorithm.off
        objectives, is_feasible = newest.get("F", "feas")
        feasible_objectives.append(objectives[is_feasible])

    minimize(problem, NSGA2(), TimeBasedTermination(seconds), seed=seed, callback=keep, copy_algorithm=False)
    return nondominated(np.vstack(feasible_objectives))


def _pymoo_problem(recorder, to_vectors=np.asarray, **variables):
    """Return the `recorder` as a pymoo problem with these `variables`. `to_vectors` takes its `X` to the unit cube."""

    class RecordedProblem(Problem):
        def _evaluate(self, X, out, *args, **kwargs):
            out["F"], out["G"] = recorder(to_vectors(X))

    return RecordedProblem(n_obj=recorder.n_obj, n_ieq_constr=len(recorder.study.limits), **variables)


def nsga2(recorder, seconds):
    """Run pymoo's NSGA-II, to which every variable is a real number."""
    stock_nsga2(_pymoo_problem(recorder, n_var=recorder.n_var, xl=0.0, xu=1.0), seconds)


def mixed_variable_ga(recorder, seconds):
    """Run pymoo's genetic algorithm for mixed variables. Each option is the middle of its bin in the unit cube."""
    kinds = [Choice(options=list((np.arange(count) + 0.5) / count)) for count in recorder.option_counts]
    kinds += [Real(bounds=(0, 1)) for _ in range(recorder.space.range_count)]
    variables = {f"x{index}": kind for index, kind in enumerate(kinds)}

    def to_vectors(designs):
        return np.array([[design[name] for name in variables] for design in designs])

    problem = _pymoo_problem(recorder, to_vectors, vars=variables)
    algorithm = MixedVariableGA(pop_size=POPULATION, survival=RankAndCrowding())
    minimize(problem, algorithm, TimeBasedTermination(seconds), seed=1)


def optuna_nsga2(recorder, seconds):
    """Run Optuna's NSGA-II, which asks for one design at a time."""
    import optuna

    def objective(trial):
        vector = []
        for index, count in enumerate(recorder.option_counts):
            code = trial.suggest_categorical(f"c{index}", range(count))
            vector.append((code + 0.5) / count)
        vector += [trial.suggest_float(f"u{index}", 0, 1) for index in range(recorder.space.range_count)]
        objectives, constraints = recorder(np.array([vector]))
        trial.set_user_attr("constraints", constraints[0].tolist())
        return objectives[0].tolist()

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.NSGAIISampler(seed=1, constraints_func=lambda trial: trial.user_attrs["constraints"])
    study = optuna.create_study(directions=["minimize"] * recorder.n_obj, sampler=sampler)
    study.optimize(objective, timeout=seconds)


def pygmo_nsga2(recorder, seconds):
    """Run pygmo's NSGA-II in batches. It takes no constraints, so an infeasible design gets large objectives."""
    import pygmo

    class PenalizedProblem:
        """The methods are those that pygmo asks of a problem."""

        def batch_fitness(self, flat_vectors):
            objectives, constraints = recorder(flat_vectors.reshape(-1, recorder.n_var))
            violation = np.maximum(constraints, 0).sum(axis=1, keepdims=True)
            return np.where(violation > 0, INFEASIBLE_OBJECTIVE + violation, objectives).ravel()

        fitness = batch_fitness

        def get_bounds(self):
            return [0] * recorder.n_var, [1] * recorder.n_var

        def get_nobj(self):
            return recorder.n_obj

    method = pygmo.nsga2(gen=GENERATIONS_PER_CALL, seed=1)
    method.set_bfe(pygmo.bfe())
    algorithm = pygmo.algorithm(method)
    deadline = time.perf_counter() + seconds
    population = pygmo.population(PenalizedProblem(), POPULATION, seed=1)
    while time.perf_counter() < deadline:
        population = algorithm.evolve(population)


# Each takes a `Recorder` and the seconds for which to run. The recorder then has the result.
PEERS = {
    "pymoo NSGA-II": nsga2,
    "pymoo MixedVariableGA": mixed_variable_ga,
    "Optuna NSGA-II": optuna_nsga2,
    "pygmo NSGA-II": pygmo_nsga2,
}
