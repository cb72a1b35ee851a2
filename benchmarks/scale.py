"""Large tables, and more workers. Run: python benchmarks/scale.py [tables] [workers]"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from cases import STUDY
from speed import random_designs

import optim

EVALUATIONS = 3000


def measure(*args):
    """Run `optim` with these arguments on one thread, and return its seconds and its peak memory in MB."""
    start = time.perf_counter()
    one_thread = os.environ | {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    process = subprocess.Popen(
        [sys.executable, "-m", "optim", *map(str, args)], stdout=subprocess.DEVNULL, env=one_thread
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"optim {args} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def tables(work):
    """Print the time and the memory that `optim evaluate` takes for two large tables."""
    study = STUDY.with_name("energy_vs_overheating.toml")
    for rows in (100_000, 1_000_000):
        random_designs(optim.load(study), rows).to_csv(work / "designs.csv", index=False)
        print(
            "{:,} rows: {:.1f} s, {:.0f} MB".format(rows, *measure("evaluate", study, work / "designs.csv")), flush=True
        )


def workers(work):
    """Print what a second worker gains, and whether the front stays the same."""
    text = STUDY.with_name("uav_cfrp_envelope.toml").read_text("utf-8")
    (work / "study.toml").write_text(
        text.replace("max_evaluations = 15000", f"max_evaluations = {EVALUATIONS}"), "utf-8"
    )
    seconds = [measure("run", work / "study.toml", "--out", work / str(n), "--workers", n)[0] for n in (1, 2)]
    same = (work / "1/front.csv").read_bytes() == (work / "2/front.csv").read_bytes()
    print(f"one worker {seconds[0]:.0f} s, two {seconds[1]:.0f} s: {seconds[0] / seconds[1]:.2f} times; same: {same}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for part in (tables, workers):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(folder))
