"""The search beside brute force and other optimizers. Needs the `benchmark` extra. Run: python benchmarks/search.py"""

import resource
import sys
import time
import warnings

import moocore
import numpy as np
import peers
from brute_force import hypervolume, scores
from cases import CASES, reference, variant
from pymoo.problems import get_problem

import optim

SEEDS = range(1, 11)


def timed(study, seed):
    """Return a run's result, and the seconds that it took."""
    start = time.perf_counter()
    result = optim.run(study, seed=seed)
    return result, time.perf_counter() - start


def whole_hypervolume(points):
    """Return a reference front's own hypervolume. With four objectives it has too many points for the exact method."""
    if points.shape[1] < 4:
        return hypervolume(points, points)
    return moocore.hv_approx((points - points.min(axis=0)) / np.ptp(points, axis=0), ref=[1.1] * 4, nsamples=2**14)


def vital_combinations(points, names):
    """Return the combinations without which the reference loses 0.01 % of its hypervolume.

    With four objectives, that is judged on a sample of the reference.
    """
    rows = np.random.default_rng(0).permutation(len(points))[: 8000 if points.shape[1] > 3 else None]
    sample = points[rows]
    names = names[rows]
    whole = hypervolume(sample, points)
    return {name for name in set(names) if hypervolume(sample[names != name], points) < 0.9999 * whole}


def against_brute_force():
    """Print how near each study's front comes to the brute-force reference, in the worst seed."""
    print("| study | worst of 10 seeds | slowest, s | combinations that matter | most lost |\n|---|---|---|---|---|")
    for name, case in CASES.items():
        study = variant(**case)
        points, combinations = reference(study)
        whole = whole_hypervolume(points)
        names = np.array([" ".join(combination) for combination in combinations])
        vital = vital_combinations(points, names)
        shares = []
        times = []
        lost = []
        for seed in SEEDS:
            result, seconds = timed(study, seed)
            front = result.front
            shares.append(hypervolume(scores(study, front), points) / whole)
            times.append(seconds)
            lost.append(len(vital - set(front.foil + " " + front.adhesive + " " + front.capacitor)))
        print(f"| {name} | {min(shares):.4f} | {max(times):.1f} | {len(vital)} | {max(lost)} |", flush=True)


def against_peers():
    """Print the hypervolume that other optimizers reach in five times our time."""
    study = variant()
    points, _ = reference(study)
    result, seconds = timed(study, 1)
    print("\n| optimizer, on the 787 | seconds | designs | hypervolume |\n|---|---|---|---|")
    share = hypervolume(scores(study, result.front), points) / hypervolume(points, points)
    print(f"| optim | {seconds:.1f} | {result.record['evaluations']:,} | {share:.4f} |")
    for name, peer in peers.PEERS.items():
        problem = peers.Recorder(study)
        peer(problem, 5 * seconds)
        share = hypervolume(problem.front(), points) / hypervolume(points, points)
        print(f"| {name} | {5 * seconds:.1f} | {problem.count:,} | {share:.4f} |", flush=True)


def as_study(problem, **search):
    """Return a pymoo test problem as a study with a user's own model."""
    inputs = [optim.Input(f"x{i}") for i in range(problem.n_var)]
    goals = [f"f{i}" for i in range(problem.n_obj)]
    limits = [f"g{i}" for i in range(problem.n_ieq_constr)]

    def function(x):
        results = problem.evaluate(np.stack([x[item.name] for item in inputs], axis=1), return_values_of=["F", "G"])
        return dict(zip(goals + limits, np.hstack(results).T, strict=True))

    spans = {item.name: {"min": low, "max": high} for item, low, high in zip(inputs, *problem.bounds(), strict=True)}
    study = {"variables": spans, "objectives": {"minimize": goals}, "constraints": {g: {"max": 0} for g in limits}}
    model = optim.Model("test", inputs, [optim.Output(name) for name in goals + limits], function)
    return optim.load({**study, "search": search or {"front_size": 2000}}, model=model)


def on_test_problems():
    """Print our hypervolume beside NSGA-II's on constrained test problems, in equal time."""
    print("\n| problem | seconds | optim: median, worst | NSGA-II: median, worst |\n|---|---|---|---|")
    for name in ("osy", "tnk", "welded_beam", "mw1", "mw2", "mw3", "mw5", "mw7"):
        problem = get_problem(name)
        study = as_study(problem)
        runs = [timed(study, seed) for seed in SEEDS[:5]]
        ours = [scores(study, result.front) for result, _ in runs]
        theirs = [peers.stock_nsga2(problem, seconds, seed) for seed, (_, seconds) in enumerate(runs)]
        best = peers.nondominated(np.vstack(ours + theirs))
        shares = [[hypervolume(front, best) / hypervolume(best, best) for front in side] for side in (ours, theirs)]
        cells = " | ".join(f"{np.median(side):.4f}, {min(side):.4f}" for side in shares)
        print(f"| {name} | {np.median([seconds for _, seconds in runs]):.1f} | {cells} |", flush=True)


def many_combinations(choices, **search):
    """Return a study with so many choices of ten options. Each option moves the optimum, at a cost."""
    shift, cost = np.random.default_rng(0).random((2, choices, 10, 2))
    names = [f"c{i}" for i in range(choices)]

    def function(x):
        picked = np.stack([x[name] for name in names]).astype(int)
        centre, extra = (table[np.arange(choices)[:, None], picked].mean(axis=0).T for table in (shift, cost))
        off = (x["u"] - centre[0]) ** 2 + (x["v"] - centre[1]) ** 2
        return {"a": extra[0] + x["w"] + off, "b": extra[1] + (1 - x["w"]) ** 2 + off, "off": off}

    variables = {name: list(range(10)) for name in names} | {name: {"min": 0, "max": 1} for name in "uvw"}
    model = optim.Model(
        "many", [optim.Input(n) for n in variables], [optim.Output(n) for n in ("a", "b", "off")], function
    )
    study = {"variables": variables, "objectives": {"minimize": ["a", "b"]}, "constraints": {"off": {"max": 0.001}}}
    return optim.load({**study, "search": search}, model=model)


def scaling():
    """Print how the search's time grows with the number of combinations of choices."""
    print("\n| case | designs | seconds |\n|---|---|---|")
    cases = {f"{10**n:,} combinations": many_combinations(n) for n in (2, 3, 4, 5)}
    cases |= {
        f"1,000 combinations, capped at {n:,}": many_combinations(3, max_evaluations=n) for n in (20_000, 200_000)
    }
    for name, study in cases.items():
        result, seconds = timed(study, 1)
        print(f"| {name} | {result.record['evaluations']:,} | {seconds:.2f} |", flush=True)
    print(f"\nPeak memory of this whole benchmark: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    timed(many_combinations(1, max_evaluations=1000), 1)  # imports are not part of a search
    for part in (against_brute_force, against_peers, on_test_problems, scaling):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
