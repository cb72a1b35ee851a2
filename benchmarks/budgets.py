"""Small budgets on ZDT and DTLZ, beside pymoo's NSGA-II. Run: python benchmarks/budgets.py [SEEDS] [PROBLEM...]

Both sides are credited with the best 500 of the designs that they meet. Hypervolume is a share of the true front's.
"""

import sys
import warnings

import numpy as np
import peers
from brute_force import hypervolume, scores
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from search import as_study

import optim
from optim.search import fronts

BUDGETS = (2000, 5000, 10_000, 20_000)
PROBLEMS = ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6", *(f"dtlz{n}" for n in range(1, 8)))


def true_front(name, problem):
    """Return points of a test problem's known front."""
    if name.startswith("zdt"):
        return problem.pareto_front()
    if name < "dtlz5":
        return problem.pareto_front(get_reference_directions("das-dennis", 3, n_partitions=60))
    x = np.full((40_000, problem.n_var), 0.5 * (name == "dtlz5"))  # pymoo would download these
    x[:, :2] = np.random.default_rng(0).random((len(x), 2))
    return peers.nondominated(problem.evaluate(x))


def nsga2(problem, seed):
    """Return NSGA-II's front at each budget."""
    found = []
    minimize(problem, NSGA2(), ("n_eval", BUDGETS[-1]), seed=seed, callback=lambda a: found.append(a.off.get("F")))
    met = [peers.nondominated(np.vstack(found)[:budget]) for budget in BUDGETS]
    return [front[fronts.thin(front, np.zeros(len(front)), 500)] for front in met]


def main(seeds, names):
    """Print a row of hypervolumes for each problem: ours and NSGA-II's, at each budget."""
    print("| problem |", " | ".join(f"{budget:,}" for budget in BUDGETS), "|\n|---" + "|---" * len(BUDGETS) + "|")
    for name in names:
        problem = get_problem(name)
        best = true_front(name, problem)
        theirs = [nsga2(problem, seed) for seed in seeds]
        cells = []
        for i, budget in enumerate(BUDGETS):
            study = as_study(problem, max_evaluations=budget)
            sides = [scores(study, optim.run(study, seed=seed).front) for seed in seeds], [each[i] for each in theirs]
            shares = [
                np.median([hypervolume(front, best) for front in side]) / hypervolume(best, best) for side in sides
            ]
            cells.append("{:.3f}, {:.3f}".format(*shares))
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(range(1, 1 + int(sys.argv[1] if sys.argv[1:] else 5)), sys.argv[2:] or PROBLEMS)
