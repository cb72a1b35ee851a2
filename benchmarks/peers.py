"""Other optimizers, as they come. Each calls the model without pandas, and is credited with every design it meets."""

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


def nondominated(points):
    return points[moocore.is_nondominated(points)] if len(points) > 1 else points


class Recorder:
    """A study on the unit cube: its choices first, then its ranges."""

    def __init__(self, study):
        self.study, self.space, self.found, self.count = study, Space(study), [], 0
        self.sizes = self.space.sizes
        self.shape = {"n_obj": len(study.objectives), "n_ieq_constr": len(study.limits)}
        self.n_var = len(self.sizes) + self.space.dimensions

    def __call__(self, x):
        codes = np.minimum(x[:, : len(self.sizes)] * self.sizes, self.sizes - 1).astype(int)
        result = compute(self.study, self.space.columns(Points(codes, x[:, len(self.sizes) :])), len(x))
        f, g = result.objectives(), result.excess().T / [abs(limit.bound) or 50 for limit in self.study.limits]
        self.found.append(f[(g <= 0).all(axis=1)])
        self.count += len(x)
        return f, g

    def front(self):
        return nondominated(np.vstack(self.found))


def stock_nsga2(problem, seconds, seed=1):
    found = []

    def keep(algorithm):
        f, feasible = (algorithm.off if algorithm.off is not None else algorithm.pop).get("F", "feas")
        found.append(f[feasible])

    minimize(problem, NSGA2(), TimeBasedTermination(seconds), seed=seed, callback=keep, copy_algorithm=False)
    return nondominated(np.vstack(found))


def _pymoo_problem(recorder, to_cube=lambda x: x, **variables):
    class Wrapped(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"], out["G"] = recorder(to_cube(x))

    return Wrapped(**recorder.shape, **variables)


def nsga2(recorder, seconds):
    stock_nsga2(_pymoo_problem(recorder, n_var=recorder.n_var, xl=0.0, xu=1.0), seconds)


def mixed_variable_ga(recorder, seconds):
    kinds = [Choice(options=list((np.arange(n) + 0.5) / n)) for n in recorder.sizes]
    kinds += [Real(bounds=(0, 1)) for _ in range(recorder.space.dimensions)]
    variables = {f"x{i}": kind for i, kind in enumerate(kinds)}
    problem = _pymoo_problem(recorder, lambda x: np.array([[row[k] for k in variables] for row in x]), vars=variables)
    minimize(problem, MixedVariableGA(pop_size=100, survival=RankAndCrowding()), TimeBasedTermination(seconds), seed=1)


def optuna_nsga2(recorder, seconds):
    import optuna

    def objective(trial):
        x = [(trial.suggest_categorical(f"c{i}", range(n)) + 0.5) / n for i, n in enumerate(recorder.sizes)]
        x += [trial.suggest_float(f"u{i}", 0, 1) for i in range(recorder.space.dimensions)]
        f, g = recorder(np.array([x]))
        trial.set_user_attr("g", g[0].tolist())
        return f[0].tolist()

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.NSGAIISampler(seed=1, constraints_func=lambda trial: trial.user_attrs["g"])
    study = optuna.create_study(directions=["minimize"] * recorder.shape["n_obj"], sampler=sampler)
    study.optimize(objective, timeout=seconds)


def pygmo_nsga2(recorder, seconds):
    import pygmo

    class Penalized:  # its NSGA-II takes no constraints
        def batch_fitness(self, x):
            f, g = recorder(x.reshape(-1, recorder.n_var))
            violation = np.maximum(g, 0).sum(axis=1, keepdims=True)
            return np.where(violation > 0, 1e4 + violation, f).ravel()

        fitness = batch_fitness

        def get_bounds(self):
            return [0] * recorder.n_var, [1] * recorder.n_var

        def get_nobj(self):
            return recorder.shape["n_obj"]

    method = pygmo.nsga2(gen=20, seed=1)
    method.set_bfe(pygmo.bfe())
    algorithm, end = pygmo.algorithm(method), time.perf_counter() + seconds
    population = pygmo.population(Penalized(), 100, seed=1)
    while time.perf_counter() < end:
        population = algorithm.evolve(population)


PEERS = {
    "pymoo NSGA-II": nsga2,
    "pymoo MixedVariableGA": mixed_variable_ga,
    "Optuna NSGA-II": optuna_nsga2,
    "pygmo NSGA-II": pygmo_nsga2,
}
