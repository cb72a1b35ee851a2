"""Sizes Aviary's and FAST-OAD's sample aircraft with a picked design, and reads our mass back from their results.

Run: python benchmarks/sizing.py [RUN]. It installs each tool, about 800 MB, under the temporary folder.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path

HOME = Path(tempfile.gettempdir(), "optim-sizing")
PACKAGES = {"aviary": ["aviary==1.0.1"], "fastoad": ["fast-oad-core==1.10.0", "fast-oad-cs25==0.9.1"]}
ADDED_KG = 40
FLY = """
import json, sys
from aviary.api import run_aviary
from aviary.models.missions.energy_state_default import phase_info
problem = run_aviary(sys.argv[1], phase_info, optimizer="SLSQP", make_plots=False)
names = ("aircraft:anti_icing:mass", "mission:gross_mass", "mission:fuel_mass")
print(json.dumps([bool(problem.result.success), *(float(problem.get_val(n, units="kg")[0]) for n in names)]))
"""


def call(*args, cwd=None):
    """Run a program, and end the benchmark with its output if it fails."""
    done = subprocess.run(list(map(str, args)), cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{args[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done


def environment(tool):
    """Install a sizing tool into a virtual environment of its own, and return that folder."""
    if not (HOME / tool).exists():
        call(sys.executable, "-m", "venv", HOME / tool)
    call(HOME / tool / "bin/pip", "install", "--quiet", *PACKAGES[tool])
    return HOME / tool


def aviary(work):
    """Return Aviary's sample deck, a function that sizes a deck, and the flags for the fuel's stand-in."""
    home = environment("aviary")
    shutil.copy(next(home.rglob("advanced_single_aisle_FLOPS.csv")), work / "deck.csv")

    def size(deck):
        return json.loads(call(home / "bin/python", "-c", FLY, deck, cwd=work).stdout.splitlines()[-1])

    return work / "deck.csv", size, ["--mission-hours", 5]


def fastoad(work):
    """Return FAST-OAD's sample inputs, a function that sizes such a file, and the flags for the fuel's stand-in."""
    home = environment("fastoad")
    command = home / "bin/fastoad"
    inputs = work / "problem_inputs.xml"
    call(command, "gen_conf", "conf.yml", cwd=work)
    call(command, "gen_inputs", "conf.yml", next(home.rglob("01_tutorial/data/CeRAS01_baseline.xml")), cwd=work)

    def size(data):
        shutil.copy(data, inputs)
        done = call(command, "eval", "-f", "conf.yml", cwd=work)
        log = done.stdout + done.stderr
        results = ET.parse(work / "problem_outputs.xml")
        paths = (
            "weight/systems/life_support/de-icing/mass",
            "weight/aircraft/MTOW",
            "mission/sizing/needed_block_fuel",
        )
        return ["NLBGS Converged" in log, *(float(results.find(f"data/{path}").text) for path in paths)]

    return shutil.copy(inputs, work / "inputs.xml"), size, ["--mission-fuel-kg", 19500]


def main():
    """Size each tool's sample aircraft as shipped, with our mass, and with its fuel too."""
    optim = (sys.executable, "-m", "optim")
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        run = Path(sys.argv[1]) if sys.argv[1:] else work / "run"
        if not run.exists():
            call(*optim, "run", Path(__file__).parents[1] / "studies/b787_architecture.toml", "--out", run)
        picked = json.loads(call(*optim, "pick", run, "--format", "json").stdout)
        ours = picked["outputs"]["system_mass_kg"]["value"] + ADDED_KG
        print(f"{picked['design']}: {ours:.3f} kg handed over\n\n| tool | case | ice protection | take-off | fuel |")
        for tool in (aviary, fastoad):
            original, size, mission = tool(work)
            cases = {"as shipped": None, "our mass": [], "and its fuel": ["--fuel-stand-in", *mission]}
            for case, flags in cases.items():
                deck = original if flags is None else work / f"picked{original.suffix}"
                if flags is not None:
                    handing = ("--format", tool.__name__, "--add-mass-kg", ADDED_KG, "--into", original, "--out", deck)
                    call(*optim, "pick", run, *handing, *flags)
                converged, mass, takeoff, fuel = size(deck)
                if not converged or (flags is not None and abs(mass - ours) > 1e-3):
                    sys.exit(f"{tool.__name__}, {case}: converged is {converged}, and it has {mass} kg")
                print(f"| {tool.__name__} | {case} | {mass:.1f} | {takeoff:,.1f} | {fuel:,.1f} |", flush=True)


if __name__ == "__main__":
    main()
