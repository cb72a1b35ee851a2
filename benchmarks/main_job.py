"""The 787 study, which every user runs first, beside the releases. It needs a git checkout.

Run: python benchmarks/main_job.py [command] [seeds] [stock] [evaluate] [--against FRONT.csv]
`python benchmarks/main_job.py reference` makes the tests' reference front again.

Hypervolume is a share of the reference front's, or of that in FRONT.csv, with objectives scaled to it.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
import warnings
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
from brute_force import hypervolume
from cases import STUDY

import optim
from optim.search import fronts

ROOT = STUDY.parents[1]
REFERENCE = ROOT / "tests/optim/search/b787_reference.csv"
OBJECTIVES = ["average_power_kw", "system_mass_kg"]
LAST_RELEASE = "e74207c"
FIRST_RELEASE = "f76248d"
REPEATS = 3
REFERENCE_ROWS = 300
EVALUATION_SPEED = """
import timeit, warnings, optim
from cases import variant
from speed import random_designs
warnings.simplefilter("ignore")
study = variant()
designs = random_designs(study, 1_000_000)
print(len(designs) / min(timeit.repeat(lambda: optim.evaluate(study, designs), number=1, repeat=5)))
"""


def checked_out(commit, home):
    """Unpack a commit under `home`, and return its folder."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(home / commit, filter="data")
    return home / commit


def timed_run(tree, home, *options, study=STUDY):
    """The seconds that the whole command takes with the code in `tree`, and its run folder."""
    environment = os.environ | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": str(home / f"kernels-{tree.name}")}
    command = [sys.executable, "-m", "optim", "run", study, "--out", home / "run", *map(str, options)]
    start = time.perf_counter()
    subprocess.run(command, cwd=tree, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start, home / "run"


def quality(front, best):
    """The share of the hypervolume, and the largest share by which a row is beaten in both objectives."""
    ours = front[OBJECTIVES].to_numpy()
    return hypervolume(ours, best) / hypervolume(best, best), max((1 - best[:, None] / ours).min(axis=2).max(), 0)


def command(home, best):
    """Time the whole command beside the last release. The two take turns, so that a busy machine slows both alike."""
    trees = {LAST_RELEASE: checked_out(LAST_RELEASE, home), "now": ROOT}
    seconds = {name: [] for name in trees}
    qualities = {}
    for _ in range(1 + REPEATS):
        for name, tree in trees.items():
            taken, run = timed_run(tree, home)
            seconds[name].append(taken)
            qualities[name] = quality(pd.read_csv(run / "front.csv"), best)
    print("| code | first run, s | later runs, s | hypervolume | worst row beaten by |\n|---|---|---|---|---|")
    for name, (first, *later) in seconds.items():
        cells = ", ".join(f"{each:.1f}" for each in later)
        print(f"| {name} | {first:.1f} | {cells} | {qualities[name][0]:.4f} | {qualities[name][1]:.2%} |")
    then, now = seconds.values()
    print(f"Ratios: {now[0] / then[0]:.3f} at first, and then {np.median(now[1:]) / np.median(then[1:]):.3f}.\n")


def seeds(home, best):
    """Print the front's quality under each of ten seeds."""
    print("| seed | designs | search, s | hypervolume | worst row beaten by |\n|---|---|---|---|---|")
    for seed in range(1, 11):
        result = optim.run(STUDY, seed=seed)
        share, beaten = quality(result.front, best)
        cost = f"{result.record['evaluations']:,} | {result.record['timings']['search_s']:.1f}"
        print(f"| {seed} | {cost} | {share:.4f} | {beaten:.2%} |", flush=True)
    print()


def stock(home, best):
    """Print the time and the quality of the default algorithm and of each of pymoo's."""
    print("| algorithm | whole command, s | designs | rows | hypervolume | kW | kg |\n|---|---|---|---|---|---|---|")
    timed_run(ROOT, home)
    for name in ("auto", "nsga2", "nsga3", "gde3", "smsemoa"):
        taken, run = timed_run(ROOT, home, "--algorithm", name)
        front = pd.read_csv(run / "front.csv")
        record = pd.read_json(run / "run.json", typ="series")
        spans = " | ".join(f"{front[each].min():.3g} to {front[each].max():.3g}" for each in OBJECTIVES)
        share = quality(front, best)[0]
        print(f"| {name} | {taken:.0f} | {record.evaluations:,} | {len(front)} | {share:.3f} | {spans} |", flush=True)
    print()


def evaluate(home, best):
    """Print how many designs a second `optim.evaluate` computes, in each release and in this code."""
    trees = {commit: checked_out(commit, home) for commit in (FIRST_RELEASE, LAST_RELEASE)} | {"now": ROOT}
    for name, tree in trees.items():
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tree), str(tree / "benchmarks")])}
        done = subprocess.run(
            [sys.executable, "-c", EVALUATION_SPEED], cwd=tree, env=environment, capture_output=True, check=True
        )
        print(f"optim.evaluate of the energy balance, {name}: {float(done.stdout):,.0f} designs/s", flush=True)


def reference(home, best):
    """Searches each capacitor with each count of switches alone, for the winning materials, and merges the fronts."""
    study = tomllib.loads(STUDY.read_text(encoding="utf-8")) | {"baselines": {}}
    variables = study["variables"] | {
        "foil": ["ss_17_7ph"],
        "adhesive": ["cotronics_1531"],
        "switch": ["vishay_70tps16"],
    }
    parts = []
    for capacitor in variables["capacitor"]:
        for count in range(3, 7):
            alone = variables | {"capacitor": [capacitor], "switches_per_section": [count]}
            parts.append(optim.run(study | {"variables": alone}, seed=100).front)
    merged = pd.concat(parts)
    merged = merged[moocore.is_nondominated(merged[OBJECTIVES])].sort_values(OBJECTIVES)
    rows = fronts.thin(merged[OBJECTIVES].to_numpy(), np.zeros(len(merged)), REFERENCE_ROWS)
    merged.iloc[rows][list(variables)].to_csv(REFERENCE, index=False)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["command", "seeds", "stock", "evaluate"])
    parser.add_argument("--against", type=Path)
    asked = parser.parse_args()
    if asked.against:
        best = pd.read_csv(asked.against, comment="#")[OBJECTIVES].to_numpy()
    else:
        best = None if asked.parts == ["reference"] else optim.evaluate(STUDY, REFERENCE)[OBJECTIVES].to_numpy()
    with tempfile.TemporaryDirectory() as folder:
        for part in (command, seeds, stock, evaluate, reference):
            if part.__name__ in asked.parts:
                part(Path(folder), best)
