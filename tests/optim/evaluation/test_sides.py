"""Limits and objectives over several conditions, against the same model evaluated in each condition alone."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.report import design_pages

AIR = {"cold": {"air_c": -20}, "mild": {"air_c": -5, "gain": 3}, "warm": {"air_c": 10}}
MODEL = optim.Model(
    "nose",
    [optim.Input("flux", default=1, low=0, high=100), optim.Input("air_c", "°C"), optim.Input("gain", default=2)],
    [optim.Output("skin_c", "°C", worst="low"), optim.Output("power", worst="high")],
    lambda x: {"skin_c": x["air_c"] + x["gain"] * x["flux"], "power": x["flux"] * (30 - x["air_c"])},
)
FLUX = {"variables": {"flux": {"min": 0, "max": 40}}}


def study(**tables):
    """Return a study of the nose in all three conditions. At a flux of 12, its skin is at 4, 31 and 34 °C."""
    return optim.load({"conditions": AIR, **tables}, model=MODEL)


def in_each(flux):
    """Return each quantity in the three conditions, worked out here without the model."""
    air = np.array([-20, -5, 10])
    gain = np.array([2, 3, 2])
    skin = air + gain * flux
    return {"skin_c": skin, "power": flux * (30 - air), "gain": gain, "room": 30 - skin, "off": np.abs(skin - 20)}


@given(
    name=st.sampled_from(["skin_c", "power", "gain", "room", "off"]),
    sides=st.sampled_from([("min",), ("max",), ("min", "max")]),
    low=st.integers(-30, 60),
    width=st.integers(1, 900),
    flux=st.integers(0, 40),
)
def test_a_design_is_feasible_only_if_it_is_so_in_every_condition(name, sides, low, width, flux):
    bounds = {side: {"min": low, "max": low + width}[side] for side in sides}
    formulas = {"room": "30 - skin_c", "off": "abs(room - 10)"}
    row = optim.evaluate(study(constraints={name: bounds}, formulas=formulas), {"flux": flux}).iloc[0]
    values = in_each(flux)[name]
    holds = (values >= bounds.get("min", -np.inf)).all() and (values <= bounds.get("max", np.inf)).all()
    assert (row.feasible, row.violated) == (holds, "" if holds else name)


def test_the_table_shows_each_extreme_that_is_judged():
    def row(bounds):
        return optim.evaluate(study(constraints={"skin_c": bounds}), {"flux": 12}).iloc[0]

    assert (row({"min": 2}).skin_c, row({"max": 30}).skin_c) == (4, 34)
    assert "highest_skin_c" not in row({"max": 30})
    assert row({"min": 2, "max": 30})[["skin_c", "highest_skin_c"]].tolist() == [4, 34]


def test_a_formula_keeps_the_worst_of_its_parts_and_needs_a_value_in_every_condition():
    def row(formula, goal):
        return optim.evaluate(study(formulas={"y": formula}, objectives={goal: ["y"]}), {"flux": 12}).iloc[0]

    assert row("power - skin_c", "minimize").y == 600 - 4  # the highest power, less the lowest skin temperature
    assert row("1 / (34 - skin_c)", "maximize")[["y", "feasible"]].tolist() == [pytest.approx(1 / 30), True]
    assert (
        row("1 / (34 - skin_c)", "minimize").violated
        == row("sqrt(30 - skin_c)", "maximize").violated
        == "no_finite_result"
    )
    assert row("1 / (34 - skin_c) if skin_c < 34 else 0", "minimize").y == pytest.approx(1 / 3)


def test_opposite_extremes_are_labelled_and_never_subtracted(command):
    for name, goal in (("cold", "maximize"), ("warm", "minimize")):
        optim.run(
            study(variables={"flux": [12]}, formulas={"rise": "skin_c + 20"}, objectives={goal: ["skin_c"]}), out=name
        )
    assert "34 °C (skin at its highest)" in command("compare", "cold", "warm")[1]
    with pytest.warns(UserWarning, match="only rise of the other outputs' extremes"):
        optim.read_run("cold").pick(where="rise <= 30")


def test_what_the_conditions_set_is_named_as_such():
    with pytest.warns(UserWarning, match='column gain: does not reach the conditions that set it too, such as "mild"'):
        optim.evaluate(study(), {"gain": 5})
    with pytest.raises(optim.InputError, match="uses air_c, which every condition sets"):
        study(formulas={"rise": "skin_c - air_c"})


def test_an_objective_is_sought_on_its_worst_side():
    best = optim.run(study(**FLUX, objectives={"minimize": ["skin_c"]}, constraints={"skin_c": {"min": 2}})).front
    # The cold skin reaches 2 °C at a flux of 11, and the warm one is then at 32 °C.
    assert best[["flux", "skin_c", "lowest_skin_c"]].iloc[0].tolist() == pytest.approx([11, 32, 2], abs=0.01)


def test_a_run_keeps_both_sides_through_its_folder(command):
    limited = study(**FLUX, objectives={"maximize": ["flux"]}, constraints={"skin_c": {"min": 2, "max": 40}})
    result = optim.run(limited, out="out")
    assert result.front.flux[0] == pytest.approx(15, abs=0.01)  # there the mild skin and the warm one reach 40 °C
    assert result.record["study"]["constraints"] == {"skin_c": {"min": 2, "max": 40}}
    governing = optim.read_run("out").details["governing"]["D001"]
    assert governing["skin_c"] == "cold" and governing["highest_skin_c"] in ("mild", "warm")
    assert "Skin at its highest" in command("pick", "out")[1]
    assert command("pick", "out", "--where", "skin_c <= 20")[0] == 3
    with pytest.warns(UserWarning, match="only the highest power"):
        optim.read_run("out").pick(where="power >= 1")


def test_advice_names_the_key_that_the_study_has():
    limited = study(**FLUX, objectives={"minimize": ["power"]}, constraints={"skin_c": {"min": 2, "max": 30}})
    with pytest.warns(UserWarning, match=r"\[constraints\] skin_c: max = 30 to 32"):
        assert optim.run(limited).front.empty


def test_scatter_fails_on_either_side():
    limited = study(constraints={"skin_c": {"min": 2, "max": 36}}, scatter={"flux": {"plus_minus": 2}})
    found = optim.scatter(limited, {"flux": 12}, samples=2048)
    assert found.reliability == pytest.approx(0.5, abs=0.01)  # of 10 to 14, a flux of 11 to 13 holds
    assert optim.evaluate(limited, {"flux": 12}).reliability[0] == pytest.approx(0.5, abs=0.06)  # an estimate
    shares = found.summary.set_index("output").share_failing
    assert shares[["skin_c", "highest_skin_c"]].tolist() == pytest.approx([0.25, 0.25], abs=0.01)


def test_what_cannot_hold_in_every_condition_is_said():
    with pytest.warns(UserWarning, match="a target is met by the value in the table"):
        target = study(constraints={"skin_c": {"min": 4, "max": 4}})
    assert optim.evaluate(target, {"flux": 12}).feasible[0]
    with pytest.warns(UserWarning, match=r"does not follow the gain of \[conditions.mild\]"):
        study(formulas={"flux": "5 * gain"})


def test_a_dry_climb_overheats_an_airfoils_nose():
    dry = {"air_temperature_c": 3, "lwc_g_m3": 0}
    document = {
        "model": "airfoil",
        "fixed": {"airfoil": "naca0012", "chord_m": 0.8, "airspeed_m_s": 65},
        "variables": {"zone_nose_kw_m2": [13]},
        "zones": {"nose": {"start_mm": -50, "end_mm": 50}},
        "layers": [{"material": "aluminium", "thickness_mm": 0.8, "heater": True}],
    }
    alone = optim.evaluate(document | {"fixed": document["fixed"] | dry}, {"zone_nose_kw_m2": 13}).zone_nose_skin_c[0]
    document["conditions"] = {"hold": {"air_temperature_c": -12, "lwc_g_m3": 0.6}, "dry_climb": dry}
    both = document | {"constraints": {"zone_nose_skin_c": {"min": 2, "max": 30}}}
    row = optim.evaluate(both, {"zone_nose_kw_m2": 13}).iloc[0]
    assert (row.feasible, row.highest_zone_nose_skin_c) == (False, pytest.approx(alone)) and alone > 50
    result = optim.run(document | {"objectives": {"minimize": ["zone_nose_skin_c", "min_skin_c"]}})
    assert result.front.zone_nose_skin_c[0] == pytest.approx(alone) and result.record["check"]["passed"]


def test_a_released_run_that_was_judged_on_the_wrong_side_says_so(command):
    shutil.copytree(ROOT / "tests/release/f76248d/runs/airfoil_envelope", "old")
    assert "earlier release" not in command("pick", "old")[2]
    record = json.loads(Path("old/run.json").read_text("utf-8"))
    record["study"]["constraints"]["min_skin_c"]["max"] = 90
    Path("old/run.json").write_text(json.dumps(record))
    assert "did not judge min_skin_c by its highest value" in command("pick", "old")[2]


def test_the_pages_name_the_side_that_is_broken(tmp_path):
    limited = study(**FLUX, objectives={"minimize": ["power"]}, constraints={"skin_c": {"min": 2, "max": 30}})
    with pytest.warns(UserWarning, match="no design is feasible"):
        result = optim.run(limited, out=tmp_path)
    closest = result.closest.iloc[0]
    page = (tmp_path / "partial/report.html").read_text("utf-8")
    assert closest.skin_c >= 2 and f"{closest.highest_skin_c:.4g} ✗" in page and "Skin at its highest" in page
    page = design_pages.render_sweep("", limited, {}, optim.sweep(limited, {"flux": 1}, {"flux": [12, 13]}), 1)
    assert "skin misses its limit of at least 2\u00a0°C and at most 30\u00a0°C" in page
