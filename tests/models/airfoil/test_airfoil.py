import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import optim
from models.airfoil import balance, geometry
from models.airfoil.condition import Resolution, prepare
from models.physics.water import FUSION_HEAT, WATER_SPECIFIC_HEAT
from optim.errors import Problems
from optim.evaluation.batch import compute
from optim.study.columns import read_columns
from optim.validation import airfoil as tunnel

PATH = ROOT / "studies/nasa_tunnel_naca0012.toml"
STUDY = optim.load(PATH)
WING = STUDY.model.function.__self__


def inputs(frame):
    return compute(STUDY, read_columns(STUDY, frame, Problems("test"))[0], len(frame)).with_outputs()


def test_the_tunnel_runs():
    results = tunnel.tunnel_results()
    wet, evaporative, left_out = tunnel.rms(results)
    assert wet < 1.44 and evaporative < 12 and left_out < 15
    assert results.runback_g_s_m["22A"] < 1e-4 and results.evaporated_share["67A"] > 0.85
    assert 0.2 < (results.runback_g_s_m + results.splash_g_s_m)["67B"] / 2 < 0.5 and results.min_skin_c["67B"] > -1
    assert list(results.water_catch_g_s_m[["22A", "67B"]] / 2) == pytest.approx([0.26, 0.52], rel=0.08)
    assert (
        np.abs(tunnel.skin(tunnel.tunnel_results(boundary_layer="differential")) - tunnel.skin(results))[
            ~tunnel.EVAPORATIVE
        ].max()
        < 2
    )


def test_a_grid_twice_as_fine():
    x = inputs(tunnel.tunnel_designs()[~tunnel.EVAPORATIVE])
    assert max(np.abs(values - x[name]).max() for name, values in WING.recheck(x).items()) < 0.5


def random_designs(conditions, each, seed):
    rng = np.random.default_rng(seed)
    spans = {
        "airspeed_m_s": (30, 130),
        "air_temperature_c": (-35, -1),
        "lwc_g_m3": (0, 2.5),
        "mvd_um": (10, 50),
        "angle_of_attack_deg": (-5, 5),
    }
    frame = pd.DataFrame({name: rng.uniform(*span, conditions).repeat(each) for name, span in spans.items()})
    level = 60 * rng.random(len(frame)) ** 2
    return frame.assign(
        **{f"zone_{z}_kw_m2": level * rng.random(len(frame)) for z in "abcdefg"}, inner_transfer_w_m2_k=5
    )


def test_water_and_energy_balance_in_any_regime():
    x = inputs(random_designs(8, 25, 0))
    assert np.isfinite(x["min_skin_c"]).mean() > 0.99
    for rows, parts in WING.groups(x):
        condition, at = prepare(*parts, Resolution()), parts[3]
        fields = condition.solve(WING._fluxes(x, rows))
        solved = np.isfinite(fields[:, 0, 0])
        fields, power = fields[solved], x["power_kw"][rows][solved] * 1e3
        wall, evaporated, frozen = fields[:, balance.SKIN], fields[:, balance.EVAPORATED], fields[:, balance.FROZEN]
        leaving, catch = (
            evaporated + frozen,
            condition.cells[balance.CATCH].sum() - fields[:, balance.SPLASHED].sum(axis=1),
        )
        leaving[:, [0, -1]] += fields[:, balance.WATER, [0, -1]]
        assert leaving.sum(axis=1) == pytest.approx(catch, rel=1e-6)
        out = (
            fields[:, balance.CONVECTED]
            + fields[:, balance.INNER]
            + leaving * WATER_SPECIFIC_HEAT * (wall - at.air_temperature_c)
        )
        out += evaporated * (2.501e6 - 2370 * wall)
        gained = power + catch * at.airspeed_m_s**2 / 2 + frozen.sum(axis=1) * FUSION_HEAT
        assert out.sum(axis=1) == pytest.approx(gained, rel=1e-3, abs=0.02)


def test_mirroring_the_heaters_and_the_angle_mirrors_the_skin():
    document = STUDY.document()
    document["zones"] = {n: {"start_mm": -z["end_mm"], "end_mm": -z["start_mm"]} for n, z in document["zones"].items()}
    runs = tunnel.tunnel_designs().loc[["69B", "67B"]]
    mirrored = optim.evaluate(optim.load(document), runs.assign(angle_of_attack_deg=-runs.angle_of_attack_deg))
    assert tunnel.skin(mirrored) == pytest.approx(tunnel.skin(optim.evaluate(STUDY, runs)), abs=0.15)


def test_a_dry_unheated_skin_takes_the_recovery_temperature_and_given_transition_acts():
    runs = tunnel.tunnel_designs().loc[["67B"]].assign(lwc_g_m3=0)
    cold = optim.evaluate(STUDY, runs.assign(**{f"zone_{z}_kw_m2": 0 for z in "abcdefg"})).iloc[0]
    assert -18.1 < cold.zone_a_skin_c < -17.77 and cold.runback_g_s_m == 0
    early, late = (
        optim.evaluate(STUDY, runs.assign(transition_start_mm=s, transition_end_mm=2 * s)).iloc[0] for s in (15, 200)
    )
    assert late.zone_e_skin_c > early.zone_e_skin_c + 30


def test_a_solve_that_fails_is_infeasible(monkeypatch):
    monkeypatch.setattr(
        balance, "solve", lambda fluxes, heated, *_: np.full((len(fluxes), balance.FIELDS, len(heated)), np.nan)
    )
    assert set(tunnel.tunnel_results().violated) == {"not_converged"}


def test_a_coordinate_file_beside_the_study_and_simulate(command):
    points = geometry.naca("0012")[::2] * 100
    Path("my wing.dat").write_text("My 0012\n" + "".join(f"{p.real:.5f} {p.imag:.5f}\n" for p in points[::-1]))
    Path("s.toml").write_text(PATH.read_text("utf-8").replace('"naca0012"', '"my wing.dat"'), "utf-8")
    ours, named = (pd.read_csv(io.StringIO(command("simulate", s, "--design", "67B")[1])) for s in ("s.toml", PATH))
    assert ours.skin_c.to_numpy() == pytest.approx(named.skin_c.to_numpy(), abs=0.2)
    assert named.catch_efficiency.max() == pytest.approx(0.606, abs=0.03)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("end_mm = 39.75", "end_mm = 45", "[zones.e]: overlaps [zones.c] from 39.75 to 45 mm"),
        ("end_mm = 103.25", "end_mm = 1500", "[zones.g], which runs off the surface"),
        ("= 89.41", "= 230", "airspeed_m_s: is above Mach 0.6"),
        ("angle_of_attack_deg = 0", "angle_of_attack_deg = 16", "stall"),
        ("mvd_um = 20", "mvd_um = 200", "Large drops"),
        ("heater = true", "", "exactly one with heater = true"),
        ('"nasa_shield"', '"nasa_sheild"', 'Did you mean "nasa_shield"?'),
        ('"naca0012"', '"naca29912"', "no standard camber line"),
        ('"naca0012"', '"half.dat"', "the contour is open"),
        ('"naca0012"', '"crossed.dat"', "crosses itself"),
        ('"naca0012"', '"typo.dat"', "typo.dat, line 41: expected an x and a y"),
        ('"naca0012"', '"absent.dat"', "absent.dat: no such file"),
    ],
)
def test_bad_input(command, old, new, message):
    lines = [f"{p.real} {p.imag}" for p in geometry.naca("0012")]
    for name, text in {
        "half": lines[:200],
        "crossed": [*lines[:80], "0.5 -0.2", *lines[81:]],
        "typo": [*lines[:40], "0.8 O.1", *lines[41:]],
    }.items():
        Path(f"{name}.dat").write_text("\n".join(text))
    Path("s.toml").write_text(PATH.read_text("utf-8").replace(old, new, 1), "utf-8")
    status, _, err = command("check", "s.toml")
    assert status == 2 and message in err and err.count("\n") == 1


def test_wire_follows_span_and_current_and_water_behind_the_heaters_is_named():
    runs = (
        tunnel.tunnel_designs()
        .loc[["67A"] * 3]
        .assign(span_m=[1, 18, 18], mvd_um=[10, 10, 50], bus_voltage_v=[270, 270, 540])
    )
    with pytest.warns(UserWarning, match="1 of 3 designs: more than 1 % of the water"):
        short, long, wet = optim.evaluate(STUDY, runs).itertuples()
    assert short.wiring_mass_kg == pytest.approx(7 * 2 * 0.0265) and wet.warnings == "water_beyond_heaters"
    assert long.wiring_mass_kg == pytest.approx(18 * long.power_kw / 0.27 / 6e6 * 8960 * 1.3) == 2 * wet.wiring_mass_kg
