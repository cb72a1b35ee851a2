"""Measures what each part of the default search is worth, by leaving it out or putting a library's class in its place.

Run: python benchmarks/ablation.py [parts] [slsqp]

`parts` measures each part on a case that it is there for, over several seeds. `slsqp` compares the batched local solver
with SciPy's. With no argument, both run.
"""

import sys
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from brute_force import hypervolume, scores
from budgets import true_front
from cases import STUDY
from main_job import OBJECTIVES, REFERENCE
from pymoo.problems import get_problem
from scipy.optimize import minimize
from search import as_study

import optim
from optim.search import margins
from optim.search.algorithms import cma_es, front_starts, hybrid, refinement, screening
from optim.search.algorithms.evolution import Evolution
from optim.search.algorithms.feasibility import FeasibilitySearch
from optim.search.algorithms.multistart import Multistart
from optim.search.algorithms.neighbours import Neighbours
from optim.search.algorithms.polishing import Polishing
from optim.search.budget import SearchProblem
from optim.search.local.solve import Starts, solve
from optim.search.local.sqp import SqpSettings
from optim.search.local.subproblem import Goals

UNIT = {"min": 0, "max": 1}
MOST_SECONDS = 15  # for one search of the 787

# The comparison with SLSQP.
ROW_STRIDE = 5  # one row in so many of the reference front is a start
TOLERANCE = 1e-4  # of both solvers, and the scaled violation within which one of SLSQP's points counts as feasible
ITERATIONS = 25  # that both solvers are allowed
PROBE = 1e-3  # of a range, for SLSQP's gradients


def no_starts(problem, *_):
    """Stand in for a function that supplies starts to a wave."""
    return Starts.empty(problem)


def no_points(designs, *_):
    """Stand in for a function that proposes steps from some designs."""
    return designs.points.take(slice(0))


def no_solves(problem, best_samples):
    """Stand in for the solves of screening. The infeasible samples go straight to the feasibility search."""
    return Starts.empty(problem), best_samples[~best_samples.feasible]


PYMOO_EVOLUTION = "pymoo's classes for the array evolution"
# Each change is a list of patches: a module or class, the name of one of its attributes, and what takes its place.
CHANGES = {
    "none": [],
    "no local solver at all": [
        (screening, "seek_feasibility", no_solves),
        (Multistart, "wave", lambda self, *_: self.problem.empty_designs()),
        (Polishing, "step", lambda *_: False),
    ],
    "no solves in screening": [(screening, "seek_feasibility", no_solves)],
    "no neighbours": [(Neighbours, "next_starts", lambda self, *_: Starts.empty(self.problem))],
    "no starts in gaps": [(front_starts, "in_gaps", no_starts)],
    "no basin hops": [(front_starts, "basin_hops", no_starts)],
    "no polishing": [(Polishing, "step", lambda *_: False)],
    "no margins: reliability at every probe": [(margins, "applies_to", lambda study: False)],
    "no feasibility search": [(FeasibilitySearch, "launch", lambda *_: None)],
    "no refinement": [(refinement, "along_front", no_points), (refinement, "around_leaders", no_points)],
    PYMOO_EVOLUTION: [(hybrid, "ArrayEvolution", Evolution)],
    "no CMA-ES": [(cma_es, "improve", lambda *_: None)],
}


def hypervolume_share(study, best, front):
    """Return the hypervolume of a run's `front` over that of the `best` objectives known."""
    if not len(front):
        return 0
    return hypervolume(scores(study, front), best) / hypervolume(best, best)


def b787():
    """Return the 787 study, which is judged against the tests' reference front."""
    study = optim.load(STUDY)
    best = optim.evaluate(study, REFERENCE)[OBJECTIVES].to_numpy()
    study = replace(study, search=replace(study.search, max_seconds=MOST_SECONDS))
    return study, partial(hypervolume_share, study, best)


def worst_row():
    """Return DTLZ2, whose true front lies at a distance of 1 from the origin. Its quality is 1 over the farthest."""
    study = as_study(get_problem("dtlz2"), max_evaluations=20_000, front_size=100)
    return study, lambda front: 1 / np.linalg.norm(scores(study, front), axis=1).max()


def test_problem(name, **search):
    """Return one of pymoo's test problems, which is judged against its true front."""
    problem = get_problem(name)
    study = as_study(problem, **search)
    best = true_front(name, problem) if name.startswith(("zdt", "dtlz")) else problem.pareto_front()
    return study, partial(hypervolume_share, study, best)


def own_study(function, variables, outputs, tables):
    """Return a study of a cheap model that has one input for each of the `variables`."""
    inputs = [optim.Input(name) for name in variables]
    model = optim.Model("own", inputs, [optim.Output(name) for name in outputs], function, seconds_per_design=2e-5)
    return optim.load({"variables": variables, **tables}, model=model)


def stepped_limit():
    """Return a study whose best option is feasible only on the lowest step of a limit in four variables.

    Its quality is 1 if that option is found, and otherwise 0.
    """
    best_option = 3

    def function(inputs):
        distance = np.linalg.norm([inputs[name] - 0.2 for name in "pqrs"], axis=0)
        is_best = inputs["option"] == best_option
        return {"a": inputs["w"] - 0.2 * is_best, "b": 1 - inputs["w"], "steps": np.floor(40 * distance) * is_best}

    variables = {"option": list(range(8))} | dict.fromkeys("pqrsw", UNIT)
    tables = {"objectives": {"minimize": ["a", "b"]}, "constraints": {"steps": {"max": 0}}}
    study = own_study(function, variables, ["a", "b", "steps"], tables)
    return study, lambda front: float(best_option in set(front.option))


def stepped_objective():
    """Return a study whose objective has steps along turned axes. Its quality is the optimum, 1, over what is found."""
    rotation, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))
    variables = {f"x{index}": {"min": -3, "max": 3} for index in range(6)}

    def function(inputs):
        offsets = np.stack([inputs[name] for name in variables], axis=1) - 1
        return {"a": 1 + np.floor(20 * np.abs(offsets @ rotation)).sum(axis=1)}

    tables = {"objectives": {"minimize": "a"}, "search": {"max_evaluations": 4000}}
    return own_study(function, variables, "a", tables), lambda front: 1 / front.a[0]


class AblationCase(NamedTuple):
    """A study, and the changes to measure on it."""

    make: Callable  # returns the study, and a function that gives the quality of a run's front
    seeds: int
    changes: list[str]


CASES = {
    "787": AblationCase(
        b787,
        seeds=2,
        changes=[
            "no local solver at all",
            "no solves in screening",
            "no neighbours",
            "no starts in gaps",
            "no margins: reliability at every probe",
        ],
    ),
    "dtlz2, its worst row": AblationCase(worst_row, seeds=5, changes=["no polishing"]),
    "mw2": AblationCase(
        partial(test_problem, "mw2"), seeds=5, changes=["no basin hops", "no refinement", PYMOO_EVOLUTION]
    ),
    "zdt4, 20,000 designs": AblationCase(
        partial(test_problem, "zdt4", max_evaluations=20_000), seeds=5, changes=[PYMOO_EVOLUTION]
    ),
    "a stepped limit": AblationCase(stepped_limit, seeds=10, changes=["no feasibility search"]),
    "a stepped objective": AblationCase(stepped_objective, seeds=10, changes=["no CMA-ES"]),
}


def run_with(change, study, seeds):
    """Return a run of the study for each seed from 1 to `seeds`, with one of the `CHANGES` in force."""
    with ExitStack() as stack:
        for owner, attribute, replacement in CHANGES[change]:
            stack.enter_context(patch.object(owner, attribute, replacement))
        return [optim.run(study, seed=seed) for seed in range(1, seeds + 1)]


def parts():
    """Print a table of the mean quality and time of each case, with each of its changes."""
    print("| case | change | mean quality | search, s |\n|---|---|---|---|")
    for name, case in CASES.items():
        study, quality_of = case.make()
        for change in ["none", *case.changes]:
            results = run_with(change, study, case.seeds)
            quality = np.mean([quality_of(result.front) for result in results])
            seconds = np.mean([result.record["timings"]["search_s"] for result in results])
            print(f"| {name} | {change} | {quality:.4f} | {seconds:.1f} |", flush=True)


class SlsqpSolve:
    """One solve by SciPy's SLSQP for the least power, from the one design in `start`.

    SLSQP asks for the objective, the constraints and their gradients one by one. All of them come from a single call of
    the model, for a point and its probes.
    """

    def __init__(self, problem, start):
        self._problem = problem
        self._start = start
        self._variables = np.flatnonzero(problem.space.continuous)
        self._cache = {}  # by the bytes of a point
        self._least_power = start.objectives[0, 0]

    def run(self):
        """Return the least power in kW of any feasible point that SLSQP meets."""
        minimize(
            self._power_and_gradient,
            self._start.unit[0, self._variables],
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * len(self._variables),
            constraints={"type": "ineq", "fun": self._slacks, "jac": self._slack_gradients},
            options={"ftol": TOLERANCE, "maxiter": ITERATIONS},
        )
        return self._least_power

    def _power_and_gradient(self, position):
        values, gradients = self._evaluate(position)
        return values[0], gradients[0].copy()

    def _slacks(self, position):
        values, _ = self._evaluate(position)
        return values[1:]

    def _slack_gradients(self, position):
        _, gradients = self._evaluate(position)
        return gradients[1:]

    def _evaluate(self, position):
        """Return the power followed by each limit's slack, which is met at 0 or more, and the gradient of each."""
        key = position.tobytes()
        if key in self._cache:
            return self._cache[key]

        offsets = np.where(position < 0.5, PROBE, -PROBE)  # toward the middle, so that no probe leaves its range
        points = self._start.points.take(np.zeros(1 + len(offsets), dtype=int))
        points.unit[:, self._variables] = np.vstack([position, position + np.diag(offsets)])
        evaluation = self._problem.compute_nominal(points)
        power = evaluation.components("average_power_kw", False)[0]
        slacks = -self._problem.constraints(evaluation)[:, :-1]  # the last column is for failures, and is no limit
        if (slacks[0] >= -TOLERANCE).all():
            self._least_power = min(self._least_power, evaluation.objectives()[0, 0])

        table = np.column_stack([power, slacks])  # a row for the point, and then one for each probe
        gradients = ((table[1:] - table[0]) / offsets[:, None]).T
        self._cache[key] = (table[0], gradients)
        return self._cache[key]


def slsqp():
    """Print the least power from rows of the 787's front with no scatter: by our solver at once, and by SciPy's."""
    study = optim.load(STUDY)
    study = replace(study, limits=study.physical_limits)
    problem = SearchProblem(study)
    rows = problem.assess(problem.space.from_table(optim.evaluate(STUDY, REFERENCE)[::ROW_STRIDE]))

    start_time = time.perf_counter()
    goals = Goals.single_objective(problem, rows.objectives, sought=np.zeros(len(rows), dtype=int))
    ends, _ = solve(problem, Starts.of(problem, rows, goals), SqpSettings(TOLERANCE, ITERATIONS))
    seconds = time.perf_counter() - start_time
    print(f"\n{len(rows)} solves, ours: {seconds:.2f} s, {ends.objectives[:, 0].mean():.4f} kW on average")

    start_time = time.perf_counter()
    powers = [SlsqpSolve(problem, rows[[row]]).run() for row in range(len(rows))]
    seconds = time.perf_counter() - start_time
    print(f"{len(rows)} solves, SciPy's SLSQP: {seconds:.2f} s, {np.mean(powers):.4f} kW on average")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (parts, slsqp):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
