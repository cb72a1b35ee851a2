"""What each part of the default search is worth: the search without it, or with a library's class in its place.

Run: python benchmarks/ablation.py [parts] [slsqp]

Each part is measured on the case that it is there for, over several seeds.
"""

import sys
import time
import warnings
from contextlib import ExitStack
from dataclasses import replace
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
from optim.search.algorithms import cma_es, hybrid, refinement, screening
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


def no_starts(self, *_):
    return Starts.none(self.problem)


def no_points(designs, *_):
    return designs.points.take(slice(0))


CHANGES = {
    "no local solver at all": [
        (screening, "drive", lambda problem, bests: (Starts.none(problem), bests[~bests.feasible])),
        (Multistart, "wave", lambda self, *_: self.problem.no_designs()),
        (Polishing, "step", lambda *_: False),
    ],
    "no solves in screening": [
        (screening, "drive", lambda problem, bests: (Starts.none(problem), bests[~bests.feasible]))
    ],
    "no neighbours": [(Neighbours, "next_starts", no_starts)],
    "no starts in gaps": [(Multistart, "_gap_starts", no_starts)],
    "no basin hops": [(Multistart, "_hop_starts", no_starts)],
    "no polishing": [(Polishing, "step", lambda *_: False)],
    "no margins: reliability at every probe": [("optim.search.margins.applies_to", lambda study: False)],
    "no feasibility search": [(FeasibilitySearch, "launch", lambda *_: None)],
    "no refinement": [(refinement, "along_front", no_points), (refinement, "around_leaders", no_points)],
    "pymoo's classes for the array evolution": [(hybrid, "ArrayEvolution", Evolution)],
    "no CMA-ES": [(cma_es, "improve", lambda *_: None)],
}


def b787():
    study = optim.load(STUDY)
    best = optim.evaluate(study, REFERENCE)[OBJECTIVES].to_numpy()
    study = replace(study, search=replace(study.search, max_seconds=MOST_SECONDS))
    return study, lambda front: hypervolume(scores(study, front), best) / hypervolume(best, best) if len(front) else 0


def worst_row():
    """DTLZ2's true front lies at a distance of 1 from the origin. This is 1 over the distance of the farthest row."""
    study = as_study(get_problem("dtlz2"), max_evaluations=20_000, front_size=100)
    return study, lambda front: 1 / np.linalg.norm(scores(study, front), axis=1).max()


def test_problem(name, **search):
    problem = get_problem(name)
    study = as_study(problem, **search)
    best = true_front(name, problem) if name.startswith(("zdt", "dtlz")) else problem.pareto_front()
    return study, lambda front: hypervolume(scores(study, front), best) / hypervolume(best, best) if len(front) else 0


def own_study(function, variables, outputs, tables):
    inputs = [optim.Input(name) for name in variables]
    model = optim.Model("own", inputs, [optim.Output(name) for name in outputs], function, seconds_per_design=2e-5)
    return optim.load({"variables": variables, **tables}, model=model)


def stepped_limit():
    """Whether the best option is found, which is feasible only on the lowest step of a limit in four variables."""

    def function(x):
        off = np.linalg.norm([x[name] - 0.2 for name in "pqrs"], axis=0)
        is_best = x["option"] == 3
        return {"a": x["w"] - 0.2 * is_best, "b": 1 - x["w"], "steps": np.floor(40 * off) * is_best}

    variables = {"option": list(range(8))} | dict.fromkeys("pqrsw", UNIT)
    tables = {"objectives": {"minimize": ["a", "b"]}, "constraints": {"steps": {"max": 0}}}
    return own_study(function, variables, ["a", "b", "steps"], tables), lambda front: float(3 in set(front.option))


def stepped_objective():
    """The optimum, which is 1, over what is found, for steps along turned axes."""
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]
    variables = {f"x{i}": {"min": -3, "max": 3} for i in range(6)}

    def function(x):
        return {
            "a": 1 + np.floor(20 * np.abs((np.stack([x[name] for name in variables], axis=1) - 1) @ turn)).sum(axis=1)
        }

    tables = {"objectives": {"minimize": "a"}, "search": {"max_evaluations": 4000}}
    return own_study(function, variables, "a", tables), lambda front: 1 / front.a[0]


EVOLUTION = "pymoo's classes for the array evolution"
CASES = {  # each with its seeds and the changes to try
    "787": (
        b787,
        2,
        [name for name in CHANGES if name.startswith(("no local", "no solves", "no neigh", "no starts", "no margins"))],
    ),
    "dtlz2, its worst row": (worst_row, 5, ["no polishing"]),
    "mw2": (lambda: test_problem("mw2"), 5, ["no basin hops", "no refinement", EVOLUTION]),
    "zdt4, 20,000 designs": (lambda: test_problem("zdt4", max_evaluations=20_000), 5, [EVOLUTION]),
    "a stepped limit": (stepped_limit, 10, ["no feasibility search"]),
    "a stepped objective": (stepped_objective, 10, ["no CMA-ES"]),
}


def parts():
    print("| case | change | mean quality | search, s |\n|---|---|---|---|")
    for case, (make, seeds, changes) in CASES.items():
        study, quality = make()
        for change in ["none", *changes]:
            with ExitStack() as stack:
                for target in CHANGES.get(change, ()):
                    stack.enter_context(patch(*target) if isinstance(target[0], str) else patch.object(*target))
                results = [optim.run(study, seed=seed) for seed in range(1, seeds + 1)]
            seconds = np.mean([result.record["timings"]["search_s"] for result in results])
            print(
                f"| {case} | {change} | {np.mean([quality(r.front) for r in results]):.4f} | {seconds:.1f} |",
                flush=True,
            )


def slsqp():
    """The least power from rows of the 787's front, with no scatter: all starts at once, and by SciPy one at a time."""
    study = optim.load(STUDY)
    study = replace(study, limits=study.physical_limits)
    problem = SearchProblem(study)
    rows = problem.assess(problem.space.from_table(optim.evaluate(STUDY, REFERENCE)[::5]))
    start = time.perf_counter()
    goals = Goals.best_in(problem, rows.objectives, np.zeros(len(rows), dtype=int))
    ours = solve(problem, Starts.of(problem, rows, goals), SqpSettings(tolerance=1e-4, iterations=25))[0]
    seconds = time.perf_counter() - start
    print(f"\n{len(rows)} solves, ours: {seconds:.2f} s, {ours.objectives[:, 0].mean():.4f} kW on average")

    free, reached, start = np.flatnonzero(problem.space.continuous), [], time.perf_counter()
    for row in range(len(rows)):
        known, best = {}, [rows.objectives[row, 0]]

        def values_and_slopes(x, row=row, known=known, best=best):
            """One call of the model for a point and all of its probes."""
            if x.tobytes() not in known:
                steps = np.where(x < 0.5, 1e-3, -1e-3)
                points = rows.points.take(np.full(len(free) + 1, row))
                points.unit[:, free] = np.vstack([x, x + np.diag(steps)])
                evaluation = problem.compute_nominal(points)
                power = evaluation.components("average_power_kw", False)[0]
                table = np.column_stack([power, -problem.constraints(evaluation)[:, :-1]])
                best += [evaluation.objectives()[0, 0]] * bool((table[0, 1:] >= -1e-4).all())
                known[x.tobytes()] = table[0], ((table[1:] - table[0]) / steps[:, None]).T
            return known[x.tobytes()]

        minimize(
            lambda x, at=values_and_slopes: (at(x)[0][0], at(x)[1][0].copy()),
            rows.unit[row, free],
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * len(free),
            constraints={
                "type": "ineq",
                "fun": lambda x, at=values_and_slopes: at(x)[0][1:],
                "jac": lambda x, at=values_and_slopes: at(x)[1][1:],
            },
            options={"ftol": 1e-4, "maxiter": 25},
        )
        reached.append(min(best))
    print(
        f"{len(rows)} solves, SciPy's SLSQP: {time.perf_counter() - start:.2f} s, {np.mean(reached):.4f} kW on average"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (parts, slsqp):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
