"""The ICD's transient surrogate, against the reference solver, and the worst case that sizes and loads a section."""

import io
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PAPER, ROOT, SMALL, study_from

import optim
from materials import load_catalogue
from optim.validation.rows import evaluate_case

TRANSIENT = PAPER | {"fidelity": "transient"}


def random_designs(size, seed, thickness=(10, 100), aspect=(0.5, 100)):
    """Return columns of designs over all materials, with thickness in µm and aspect ratio even in their logarithms."""
    rng = np.random.default_rng(seed)
    catalogue = load_catalogue()
    return {
        **{name: rng.choice(list(catalogue[f"{name}s"]), size) for name in ("foil", "adhesive", "capacitor")},
        "foil_thickness_um": np.exp(rng.uniform(*np.log(thickness), size)),
        "aspect_ratio": np.exp(rng.uniform(*np.log(aspect), size)),
        "iced_temperature_c": rng.uniform(320, 360, size),
        "air_temperature_c": rng.uniform(-40, 0, size),
    }


def as_built(sized, voltage=1.0):
    """Return what the `sized` sections do under the reference solver, at `voltage` times their capacitors' rating."""
    cans = pd.DataFrame(
        [load_catalogue()["capacitors"][name].model_dump() for name in sized.capacitor], index=sized.index
    )
    columns = sized[["foil", "adhesive", "foil_thickness_um", "section_length_mm", "section_width_mm"]].assign(
        air_temperature_c=sized.air_temperature_c,
        warm_air_temperature_c=sized.warm_air_temperature_c,
        capacitance_mf=cans.capacitance_mf,
        voltage_v=cans.voltage_v * voltage,
        esr_mohm=cans.esr_mohm,
    )
    return evaluate_case("icd_section", columns.to_dict("records")[0], dict(columns))


def test_sections_reach_their_temperatures_under_the_solver():
    sized = evaluate_case("icd", TRANSIENT, random_designs(300, 1))
    sized = sized[sized.foil_energy_kj_m2 >= sized.energy_kj_m2 / 2][:200]
    built = as_built(sized)
    assert len(sized) == 200
    for name in ("iced_temperature_c", "no_ice_temperature_c"):
        assert (built[name] - sized[name]).abs().max() < 2
    for name, share in (("peak_current_ka", 0.01), ("i2t_a2s", 0.03), ("foil_energy_kj_m2", 0.02), ("pulse_ms", 0.01)):
        assert (built[name] / sized[name] - 1).abs().max() < share


def test_far_outside_its_range_it_is_finite_or_flagged():
    table = evaluate_case("icd", TRANSIENT, random_designs(3000, 2, (1, 1000), (0.01, 1000)))
    finite = np.isfinite(table.select_dtypes("number")).all(axis=1)
    assert finite.mean() > 0.8  # a regression bound from this code, which guards against change and proves nothing else
    assert (finite == table.feasible).all()
    assert set(table.violated[~finite]) == {"pulse_not_solved"}


def test_a_design_does_not_depend_on_its_batch_or_on_mixed_fidelities():
    designs = pd.DataFrame(random_designs(700, 3)).assign(fidelity=["transient", "energy_balance"] * 350)
    together = evaluate_case("icd", PAPER, dict(designs))
    for rows in (slice(0, 1), slice(1, 2), slice(100, 171)):
        pd.testing.assert_frame_equal(
            evaluate_case("icd", PAPER, dict(designs[rows])), together[rows], check_exact=True
        )


def test_the_energy_balance_undersizes_the_pulse():
    """The range is what a separate solution in time gave for sections that the paper's eq. 3 had sized to 330 °C."""
    sized = evaluate_case("icd", PAPER, {"foil_thickness_um": [12, 25, 50]})
    assert as_built(sized).iced_temperature_c.between(262, 307).all()


def test_the_weak_cold_pulse_sizes_and_the_strong_warm_one_loads():
    worst = {"energy_tolerance": 0.08, "air_temperature_c": -30, "warm_air_temperature_c": 15}
    sized = evaluate_case("icd", TRANSIENT | worst, {"aspect_ratio": [2, 8]})
    weak = as_built(sized, voltage=0.92**0.5)
    strong = as_built(sized, voltage=1.08**0.5)
    assert weak.iced_temperature_c.to_numpy() == pytest.approx(330, abs=1.5)
    for name in ("no_ice_temperature_c", "foil_stress_mpa", "adhesive_stress_mpa", "peak_current_ka", "i2t_a2s"):
        assert sized[name].to_numpy() == pytest.approx(strong[name].to_numpy(), rel=5e-3)
    # The power is that of the nominal pulse: 1.815 kJ for each section in 180 s, from chargers of efficiency 0.9.
    assert sized.average_power_kw.to_numpy() == pytest.approx(sized.sections * 1.815 / 180 / 0.9)


def test_tolerance_in_the_energy_balance():
    nominal = evaluate_case("icd", PAPER)
    worst = evaluate_case("icd", PAPER | {"energy_tolerance": 0.1, "warm_air_temperature_c": 20})
    assert worst.energy_kj_m2 == pytest.approx(nominal.energy_kj_m2 / 0.9)
    assert worst.no_ice_temperature_c - 20 == pytest.approx((nominal.no_ice_temperature_c + 10) * 1.1 / 0.9)
    assert worst.peak_current_ka == pytest.approx(nominal.peak_current_ka * 1.1**0.5)


def test_a_run_is_checked_and_can_be_simulated(command, small):
    small.write_text(SMALL.replace("[fixed]", '[fixed]\nfidelity = "transient"'), encoding="utf-8")
    status, out, _ = command("run", small, "--out", "out")
    check = json.loads(Path("out/run.json").read_text(encoding="utf-8"))["check"]
    assert status == 0 and 0 < check["worst_miss"] < 2 and check["summary"] in out
    assert {"D001", "D060"} <= set(check["designs"])

    status, out, _ = command("simulate", "out", "--design", "D007")
    curves = pd.read_csv(io.StringIO(out))
    design = pd.read_csv("out/front.csv").iloc[6]
    assert (curves.iced_face_c.max(), curves.dry_foil_c.max()) == pytest.approx(
        (330, design.no_ice_temperature_c), abs=2
    )
    assert Path("out/simulate_D007.html").exists()
    assert command("simulate", small, "--design", "paper")[0] == 0

    status, _, message = command("simulate", "out", "--design", "papre")
    assert (status, message) == (2, 'out, --design: unknown design or baseline "papre". Did you mean "paper"?\n')


def test_a_miss_above_the_tolerance_warns():
    study = study_from(SMALL)

    def three_kelvin_hotter(designs):
        return {"no_ice_temperature_c": designs["no_ice_temperature_c"] + 3}

    check = replace(study.model.check, function=three_kelvin_hotter)
    with pytest.warns(UserWarning, match="worst miss is 3 K"):
        optim.run(replace(study, model=replace(study.model, check=check)))


def test_it_runs_where_no_cache_can_be_written(tmp_path):
    for package in ("models", "materials"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    blocked = tmp_path / "models/physics/__pycache__"
    blocked.write_text("")  # a file in a folder's place stops even root
    environment = {**os.environ, "HOME": str(blocked), "XDG_CACHE_HOME": str(blocked), "NUMBA_CACHE_DIR": ""}
    code = "from models.physics import conduction; print(round(conduction.ring_down(5.0, 0.0, 1.0, 1.0, 1.0, 0.0)[0]))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True) == "5\n"
