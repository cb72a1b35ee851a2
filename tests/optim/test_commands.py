"""The commands as a user meets them: what they print and write, and their exit status."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import B787, SMALL, spawn, study_from

import optim
from optim import validation


def dominated(points):
    """Return for each point whether another is no worse in every objective, and better in one."""
    point = points[:, None]
    other = points[None]
    return ((other <= point).all(axis=2) & (other < point).any(axis=2)).any(axis=1)


def test_the_787_study_from_end_to_end(command):
    status, out, _ = command("run", B787)
    folder = Path("results/b787_parting_strip")
    assert status == 0
    assert "knee" in out and "paper is infeasible" in out and "adhesive_stress_ratio" in out
    assert "section_mass_kg" in out and str(folder / "report.html") in out

    front = pd.read_csv(folder / "front.csv")
    study = optim.load(B787)
    objectives = [objective.name for objective in study.objectives]
    assert list(front) == ["design", *study.variables, *(output.name for output in study.model.outputs), "warnings"]
    assert len(front) >= 50 and front[objectives[0]].is_monotonic_increasing
    assert not dominated(front[objectives].to_numpy()).any()

    again = pd.read_csv(io.StringIO(command("evaluate", B787, folder / "front.csv")[1]))
    assert again.feasible.all()
    pd.testing.assert_frame_equal(again[list(front)], front, check_exact=True)

    record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    assert (record["format"], record["seed"]) == (1, 1)
    assert record["study"]["foils"]["invar"]["strength_mpa"] == 240  # copied from the catalogue into the record
    assert "kapton" not in record["study"]["variables"]["adhesive"]


def test_another_process_gives_the_same_bytes_and_another_seed_does_not(small, small_run, tmp_path):
    for seed, same in ((1, True), (2, False)):
        assert spawn("run", small, "--out", tmp_path / "out", "--seed", seed).returncode == 0
        assert ((tmp_path / "out/front.csv").read_bytes() == (small_run / "front.csv").read_bytes()) is same


def test_nothing_feasible_names_the_limit_and_keeps_the_earlier_run(command, small):
    command("run", small, "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    small.write_text(SMALL.replace("[search]", "average_power_kw = { max = 0.1 }\n[search]"), encoding="utf-8")
    status, out, err = command("run", small, "--out", "out")
    assert (status, out) == (3, "")
    assert "average_power_kw" in err and "no design is feasible" in err
    assert {path: path.read_bytes() for path in before} == before


def test_evaluate_keeps_order_overrides_the_study_and_names_violations(command, small):
    Path("d.csv").write_text(
        "remark,foil,adhesive,foil_thickness_um,aspect_ratio,air_temperature_c\n"
        "paper,ss_17_7ph,cotronics_905,25,5.035,-10\n"
        "thick,ti_grade_5,cotronics_1531,60,2,-30\n"
    )
    status, out, _ = command("evaluate", small, "d.csv")
    table = pd.read_csv(io.StringIO(out), dtype=str, keep_default_na=False)
    assert status == 0
    # The two verdicts are regression values from this code. They guard against change, and prove nothing else.
    assert table[["remark", "air_temperature_c", "feasible", "violated"]].to_numpy().tolist() == [
        ["paper", "-10.0", "false", "adhesive_stress_ratio"],
        ["thick", "-30.0", "true", ""],
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("invar,kapton,nan,3", "d.csv, row 2, column foil_thickness_um: nan is not a finite number."),
        ("invar,kapton,0,3", "d.csv, row 2, column foil_thickness_um: 0 is outside 1 to 1000 µm."),
        ("inver,kapton,20,3", 'd.csv, row 2, column foil: unknown foil "inver". Did you mean "invar"?'),
        ("invar,kapton,20,3,4", "d.csv, row 2: has 5 cells, but the header has 4."),
    ],
)
def test_a_bad_row_is_named(command, small, row, message):
    Path("d.csv").write_text(f"foil,adhesive,foil_thickness_um,aspect_ratio\n{row}\n")
    status, out, err = command("evaluate", small, "d.csv")
    assert (status, out) == (2, "") and err.startswith(message)


def test_evaluate_in_python_keeps_the_index_and_takes_no_rows():
    frame = pd.DataFrame(study_from(SMALL).baselines["paper"], index=[7, 3])
    assert list(optim.evaluate(study_from(SMALL), frame).index) == [7, 3]
    assert optim.evaluate(study_from(SMALL), frame[:0]).empty


def test_whole_numbers_and_one_objective_to_maximize():
    study = study_from(
        'model = "icd"\n[fixed]\nfoil = "invar"\nadhesive = "kapton"\ncapacitor = "film_1mf_1100v"\n'
        "foil_thickness_um = 20\n[variables]\ncapacitors_per_bank = { min = 1, max = 6 }\n"
        'aspect_ratio = { min = 1, max = 5 }\n[objectives]\nmaximize = ["pulse_ms"]'
    )
    front = optim.run(study).front
    # The pulse lengthens with capacitance and with resistance, so both variables end at their highest.
    assert front[["capacitors_per_bank", "aspect_ratio"]].to_numpy().tolist() == [[6, 5]]
    assert front.capacitors_per_bank.dtype == np.int64


def test_new_lists_copies_and_never_overwrites(command):
    assert "b787_parting_strip" in command("new")[1]
    assert command("new", "b787_parting_strip")[0] == 0
    assert "Combinations of choices" in command("check", "b787_parting_strip.toml")[1]
    Path("b787_parting_strip.toml").write_text("mine")
    assert command("new", "b787_parting_strip")[0] == 2
    assert Path("b787_parting_strip.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("args", "status", "text"),
    [
        (["models"], 0, "handbook"),
        (["models", "icd"], 0, "rough guide"),
        (["models", "handbok"], 2, 'Did you mean "handbook"?'),
        (["materials"], 0, "does not bond"),
        (["materials", "loctite_2000"], 0, "assumed: Table A2 gives none"),
        (["materials", "inconel"], 2, 'Did you mean "inconel_783"?'),
    ],
)
def test_listings(command, args, status, text):
    actual_status, out, err = command(*args)
    assert actual_status == status and text in (err if status else out)


def test_validate_prints_tables_with_their_notes(command, monkeypatch):
    """One paper's tables will do, since the test of the manual's validation page computes them all."""
    monkeypatch.setattr(validation, "sections", validation.icd.sections)
    status, out, _ = command("validate")
    assert status == 0 and "ICD Table 4" in out and "We predict no ejection in 4 of the 12 tests" in out


@pytest.mark.parametrize("name", ["models", "materials"])
def test_a_users_module_that_hides_ours_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("")
    done = subprocess.run([sys.executable, "-c", "import optim"], cwd=tmp_path, capture_output=True, text=True)
    assert f'{name}.py hides the package "{name}"' in done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, optim.cli; print(*sorted({'numpy', 'pandas', 'pydantic', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
