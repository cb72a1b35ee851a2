"""The `airfoil` model as a whole: against NASA's icing tunnel, conservation and symmetry, and on bad input."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

import optim
from models.airfoil import balance, geometry, newton
from models.physics.water import FUSION_HEAT, WATER_SPECIFIC_HEAT
from optim.errors import Problems
from optim.evaluation.batch import compute
from optim.study.columns import read_columns
from optim.validation import airfoil as tunnel

PATH = ROOT / "studies/nasa_tunnel_naca0012.toml"
STUDY = optim.load(PATH)
HEATED_SECTION = STUDY.model.function.__self__


def evaluated(frame):
    """Return the inputs and outputs of these designs, in the form that the model's functions take."""
    return compute(STUDY, read_columns(STUDY, frame, Problems("test"))[0], len(frame)).model_values()


def test_the_tunnel_runs():
    # The skin is compared with Al-Khalil et al.'s measurements. The bounds on the error are regression values: they
    # lie a little above what this code gives, and only guard against its getting worse.
    results = tunnel.tunnel_results()
    wet, evaporative, left_out = tunnel.rms(results)
    assert wet < 1.44 and evaporative < 12 and left_out < 15

    # The water of one side is compared with Silva et al.'s two models, in which 22A and 67A dry out. For 67B they
    # leave 0.27 to 0.33 g/(s·m), and NASA's ANTICE 0.40 to 0.45. The catches are the middles of their ranges.
    assert results.runback_g_s_m["22A"] < 1e-4 and results.evaporated_share["67A"] > 0.85
    assert 0.2 < (results.runback_g_s_m + results.splash_g_s_m)["67B"] / 2 < 0.5 and results.min_skin_c["67B"] > -1
    assert list(results.water_catch_g_s_m[["22A", "67B"]] / 2) == pytest.approx([0.26, 0.52], rel=0.08)

    # The two methods for the boundary layer agree where the skin runs wet.
    differences = tunnel.skin(tunnel.tunnel_results(boundary_layer="differential")) - tunnel.skin(results)
    assert np.abs(differences)[~tunnel.EVAPORATIVE].max() < 2


def test_a_grid_twice_as_fine():
    usual = evaluated(tunnel.tunnel_designs()[~tunnel.EVAPORATIVE])
    assert max(np.abs(fine - usual[name]).max() for name, fine in HEATED_SECTION.recheck(usual).items()) < 0.5


def random_designs(conditions, per_condition, seed):
    """Return designs in random flows and clouds, with heaters that range from nearly off to evaporative."""
    rng = np.random.default_rng(seed)
    spans = {
        "airspeed_m_s": (30, 130),
        "air_temperature_c": (-35, -1),
        "lwc_g_m3": (0, 2.5),
        "mvd_um": (10, 50),
        "angle_of_attack_deg": (-5, 5),
    }
    frame = pd.DataFrame({name: rng.uniform(*span, conditions).repeat(per_condition) for name, span in spans.items()})
    level = 60 * rng.random(len(frame)) ** 2
    return frame.assign(
        **{f"zone_{z}_kw_m2": level * rng.random(len(frame)) for z in "abcdefg"}, inner_transfer_w_m2_k=5
    )


def test_water_and_energy_balance_in_any_regime():
    designs = evaluated(random_designs(8, 25, 0))
    assert np.isfinite(designs["min_skin_c"]).mean() > 0.99
    for group in HEATED_SECTION.groups(designs):
        condition = group.condition()
        solutions = HEATED_SECTION._solve(condition, designs, group.rows).solutions
        is_solved = np.isfinite(solutions[:, balance.SKIN, 0])
        solutions = solutions[is_solved]
        skin = solutions[:, balance.SKIN]
        evaporated = solutions[:, balance.EVAPORATED]
        frozen = solutions[:, balance.FROZEN]

        # All the water that lands and stays must evaporate, freeze, or run off one of the two last cells.
        caught = condition.cells[balance.CATCH].sum() - solutions[:, balance.SPLASHED].sum(axis=1)
        leaving = evaporated + frozen
        leaving[:, [0, -1]] += solutions[:, balance.OUTFLOW, [0, -1]]
        assert leaving.sum(axis=1) == pytest.approx(caught, rel=1e-6)

        # That water leaves at the skin's temperature. The latent heat of evaporation falls with that temperature.
        warming = leaving * WATER_SPECIFIC_HEAT * (skin - group.setting.air_temperature_c)
        lost = solutions[:, balance.CONVECTED] + solutions[:, balance.INNER_LOSS] + warming
        lost += evaporated * (2.501e6 - 2370 * skin)
        power = designs["power_kw"][group.rows][is_solved] * 1e3
        gained = power + caught * group.setting.airspeed_m_s**2 / 2 + frozen.sum(axis=1) * FUSION_HEAT
        assert lost.sum(axis=1) == pytest.approx(gained, rel=1e-3, abs=0.02)


def test_mirroring_the_heaters_and_the_angle_mirrors_the_skin():
    document = STUDY.document()
    document["zones"] = {n: {"start_mm": -z["end_mm"], "end_mm": -z["start_mm"]} for n, z in document["zones"].items()}
    runs = tunnel.tunnel_designs().loc[["69B", "67B"]]
    mirrored = optim.evaluate(optim.load(document), runs.assign(angle_of_attack_deg=-runs.angle_of_attack_deg))
    assert tunnel.skin(mirrored) == pytest.approx(tunnel.skin(optim.evaluate(STUDY, runs)), abs=0.15)


def test_a_dry_unheated_skin_takes_the_recovery_temperature_and_given_transition_acts():
    runs = tunnel.tunnel_designs().loc[["67B"]].assign(lwc_g_m3=0)
    cold = optim.evaluate(STUDY, runs.assign(**{f"zone_{z}_kw_m2": 0 for z in "abcdefg"})).iloc[0]
    # At the nose, the recovery temperature is just under the run's total temperature of 0 °F, or −17.78 °C.
    assert -18.1 < cold.zone_a_skin_c < -17.77 and cold.runback_g_s_m == 0
    early, late = (
        optim.evaluate(STUDY, runs.assign(transition_start_mm=s, transition_end_mm=2 * s)).iloc[0] for s in (15, 200)
    )
    assert late.zone_e_skin_c > early.zone_e_skin_c + 30


def test_a_solve_that_fails_is_infeasible(monkeypatch):
    def failing_solve(fluxes, problem):
        return np.full((len(fluxes), balance.SOLUTION_ROWS, len(problem.heater_zone)), np.nan)

    monkeypatch.setattr(newton, "solve", failing_solve)
    assert set(tunnel.tunnel_results().violated) == {"not_converged"}


def test_a_coordinate_file_beside_the_study_and_simulate(command):
    points = geometry.naca("0012")[::2] * 100
    Path("my wing.dat").write_text("My 0012\n" + "".join(f"{p.real:.5f} {p.imag:.5f}\n" for p in points[::-1]))
    Path("s.toml").write_text(PATH.read_text("utf-8").replace('"naca0012"', '"my wing.dat"'), "utf-8")
    ours, named = (pd.read_csv(io.StringIO(command("simulate", s, "--design", "67B")[1])) for s in ("s.toml", PATH))
    assert ours.skin_c.to_numpy() == pytest.approx(named.skin_c.to_numpy(), abs=0.2)
    # The peak is LEWICE's at 200 mph, as read from Fig. 7 of Al-Khalil et al.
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
    bad_files = {
        "half": lines[:200],
        "crossed": [*lines[:80], "0.5 -0.2", *lines[81:]],
        "typo": [*lines[:40], "0.8 O.1", *lines[41:]],
    }
    for name, text in bad_files.items():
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
    # The short span needs only the leads: seven heaters, each with the default 2 m of wire at 0.0265 kg/m.
    assert short.wiring_mass_kg == pytest.approx(7 * 2 * 0.0265) and wet.warnings == "water_beyond_heaters"
    # The long one needs 18 m of copper (8960 kg/m³) for its current at 270 V and 6 A/mm², times 1.3 for a cable.
    assert long.wiring_mass_kg == pytest.approx(18 * long.power_kw / 0.27 / 6e6 * 8960 * 1.3) == 2 * wet.wiring_mass_kg
