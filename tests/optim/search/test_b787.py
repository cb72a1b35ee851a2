"""The study that every user runs first, as the command runs it.

`b787_reference.csv` is from `python benchmarks/main_job.py reference`, which searches each capacitor with each count of
switches alone. It holds only the variables, so its objectives are always those of today's model. It is the best front
that this code has found, and no proven optimum.

Which materials win and which limits bind are regression values from this code. They guard against change, and prove
nothing else.
"""

import json
import os
from pathlib import Path
from subprocess import CompletedProcess
from typing import NamedTuple

import moocore
import numpy as np
import pandas as pd
import pytest
from conftest import B787, SMALL, spawn

import optim

OBJECTIVES = ["average_power_kw", "system_mass_kg"]
SEED = 7


class FinishedRun(NamedTuple):
    """The command's process, with what it printed, and the folder that it wrote."""

    process: CompletedProcess
    folder: Path


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Run the study with an empty cache of kernels, as after an install. Return its process and its run folder."""
    home = tmp_path_factory.mktemp("b787")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(home)}
    done = spawn("run", B787, "--out", "my run", "--seed", SEED, cwd=home, env=environment)
    assert done.returncode == 0, done.stderr
    return FinishedRun(process=done, folder=home / "my run")


def test_the_front_matches_the_reference(run):
    front = pd.read_csv(run.folder / "front.csv")[OBJECTIVES].to_numpy()
    reference = optim.evaluate(B787, Path(__file__).with_name("b787_reference.csv"))
    assert reference.feasible.all()
    best = reference[OBJECTIVES].to_numpy()

    def hypervolume(objectives):
        return moocore.hypervolume((objectives - best.min(axis=0)) / np.ptp(best, axis=0), ref=[1.1, 1.1])

    assert hypervolume(front) >= 0.995 * hypervolume(best)
    # No row is beaten by 1 % in both objectives.
    assert not (best[:, None] <= 0.99 * front).all(axis=2).any()


def test_no_row_carries_needless_adhesive(run):
    front = pd.read_csv(run.folder / "front.csv")
    thinnest = optim.evaluate(B787, front[list(optim.load(B787).variables)].assign(adhesive_thickness_mm=0.3))
    assert not (thinnest.feasible & (thinnest.system_mass_kg < 0.995 * front.system_mass_kg)).any()


def test_plain_sampling_finds_the_ends_of_the_front_reliable(run):
    """The study asks for a reliability of 0.99, and an optimum has no more than it needs."""
    for _, design in pd.read_csv(run.folder / "front.csv").iloc[[0, -1]].iterrows():
        assert optim.scatter(B787, design, samples=2**14).reliability == pytest.approx(0.99, abs=0.002)


def test_each_material_loses_on_a_physical_limit(run):
    choices = pd.read_csv(run.folder / "choices.csv").set_index("option")
    losers = choices[choices.verdict == "infeasible"]
    assert set(choices.query("choice in ['foil', 'adhesive']").index) - set(losers.index) == {
        "ss_17_7ph",
        "cotronics_1531",
    }
    # A foil is caught between overheating when dry and moving the ice when iced.
    assert set(losers.query("choice == 'foil'").ruled_out_by) <= {
        "temperature_margin_k",
        "ice_velocity_m_s",
        "nearest_ice_velocity_m_s",
    }
    assert list(losers.ruled_out_by[["invar", "ss_304", "loctite_2000"]]) == [
        "temperature_margin_k",
        "temperature_margin_k",
        "adhesive_stress_ratio",
    ]
    assert not losers.reason.str.contains("reliability").any() and "power_saving" not in set(losers.ruled_out_by)
    assert "Why cotronics_1531: the only adhesive that meets every limit" in run.process.stdout


def test_the_limits_that_fail_as_built_bind(run):
    limits = json.loads((run.folder / "run.json").read_text("utf-8"))["constraints"]
    binding = {limit["name"]: limit for limit in limits if limit["share"] > 0.5}
    assert set(binding) == {"temperature_margin_k", "ice_velocity_m_s", "nearest_ice_velocity_m_s", "reliability"}
    assert all(gain > 0 for gain in binding["temperature_margin_k"]["relaxed"]["gains"].values())


def test_the_wrinkling_limit_is_said_beside_the_suggested_design(run):
    (line,) = (line for line in run.process.stdout.splitlines() if line.startswith("Warning: in the suggested design"))
    assert "wrinkling ratio 1." in line and "never been tested" in line


def test_stock_foil_and_cable_give_a_feasible_design_near_the_picked_one(command, run):
    stock = ("--set", "foil_thickness_um=2 mil", "--set", "cable_area_mm2=25")
    picked = json.loads(command("pick", run.folder, "--format", "json")[1])
    held = json.loads(command("pick", run.folder, "--format", "json", *stock)[1])
    inputs = {name: entry["value"] for name, entry in held["inputs"].items()}
    with pytest.warns(UserWarning, match="wrinkling"):
        again = optim.evaluate(B787, inputs).iloc[0]
    assert (again.foil_thickness_um, again.cable_area_mm2, again.feasible) == (50.8, 25, True)  # a mil is 25.4 µm
    assert all(again[name] < 1.1 * picked["outputs"][name]["value"] for name in OBJECTIVES)
    status, _, err = command("pick", run.folder, "--set", "foil_thickness_um=20")
    assert status == 3 and "temperature_margin_k rules it out" in err


def test_each_phase_has_one_line_and_the_last_command_works(run):
    done, folder = run
    first_words = [line.split()[0] for line in done.stderr.splitlines()]
    assert first_words == ["Compiling", "Searching.", "Checking", "Writing", "Warning:"]
    design = done.stdout.split()[-1]
    assert done.stdout.splitlines()[-1] == f'  optim pick "my run" --design {design}'
    assert design in spawn("pick", folder, "--design", design).stdout

    # A second run finds the kernels in the cache.
    quick = SMALL.replace("[fixed]", '[fixed]\nfidelity = "transient"')
    quick = quick.replace("[search]", "[search]\nmax_evaluations = 500")
    (folder.parent / "s.toml").write_text(quick, encoding="utf-8")
    again = spawn("run", "s.toml", cwd=folder.parent, env=os.environ | {"NUMBA_CACHE_DIR": str(folder.parent)})
    assert again.returncode == 0 and "Compiling" not in again.stderr
