"""How names, values and sentences are worded, in SI and in US units."""

import json
import shutil
from pathlib import Path

import numpy as np
import pint
import pytest
from conftest import ROOT

import optim
from materials import KINDS
from optim.report.study_text import entry_text
from optim.report.summary import summarize
from optim.report.us_units import US_CONVERSIONS, in_us_units
from optim.report.words import Words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Around the cut at 7.55 m", "Around the cut at 24.8 ft"),
        ("continuous, -10 °C, 15 µm", "continuous, 14 °F, 15 µm"),
        ("50.8 µm thick, cut to 254 by 25.4 mm", "2 mil thick, cut to 10 by 1 in"),
        ("from -40 to 100 °C, within 5 K.", "from -40 to 212 °F, within 9 °F."),
        ("2,000 kg in 10 m²", "4409 lb in 108 ft²"),
        ("15 kW/m² for 9 s", "9.68 W/in² for 9 s"),
        ("17-7 m", "17-7 m"),
        ("10, 20 and 30 mm; zone 2 or 5 m; at 263 K", "10, 20 and 30 mm; zone 2 or 5 m; at 263 K"),
        ("an airspeed of 70 m/s", "an airspeed of 136 kt"),
        ("9.81 m/s² and 3 min, 2 mF, 5 more, D12 m", "9.81 m/s² and 3 min, 2 mF, 5 more, D12 m"),
    ],
)
def test_measures_in_a_text_follow_the_units(text, expected):
    """The expected numbers follow from the definitions of the inch, the foot, the pound, the knot and °F."""
    assert in_us_units(text) == expected
    assert in_us_units(expected) == expected


@pytest.mark.parametrize("unit", [unit for unit in US_CONVERSIONS if unit != "°C"])
def test_each_conversion_agrees_with_pint(unit):
    registry = pint.UnitRegistry()
    to = US_CONVERSIONS[unit]
    theirs = to.unit.replace("°F", "delta_degF").replace("mil", "thou").replace("Msi", "Mpsi").replace("Btu", "Btu_it")
    assert registry.Quantity(1, unit).to(theirs).magnitude == pytest.approx(to.factor, rel=1e-9)


def test_a_conditions_units_are_declared_and_never_guessed(tmp_path):
    inputs = [optim.Input("x", low=0, high=1), optim.Input("flux_w_m", "W/m"), optim.Input("oat", "°C")]
    model = optim.Model("m", inputs, [optim.Output("y", worst="high")], lambda row: {"y": row["x"] + row["oat"]})
    tables = {"variables": {"x": [0, 1]}, "objectives": {"minimize": ["y"]}}
    optim.run(optim.load(tables | {"conditions": {"a": {"flux_w_m": 3, "oat": 10}}}, model=model), out=tmp_path)
    words = Words.of(optim.read_run(tmp_path), us=True)
    assert entry_text(words, {"flux_w_m": 3, "oat": 10}) == "Flux 3\u00a0W/m; Oat 50\u00a0°F"
    assert words.unit("undeclared_mm") == ""
    assert words.convert_text("cloud, oat 20, x") == "cloud, oat 68\u00a0°F, x"


def test_a_released_runs_conditions_get_their_units_from_its_model(tmp_path):
    shutil.copytree(ROOT / "tests/release/f76248d/runs/airfoil_envelope", tmp_path / "old")
    words = Words.of(optim.read_run(tmp_path / "old"), us=True)
    assert [words.unit(name) for name in ("air_temperature_c", "lwc_g_m3", "start_mm")] == ["°F", "g/m³", "in"]


def test_no_field_of_a_record_reads_as_its_key(small_run):
    words = Words.of(optim.read_run(small_run))
    assert words.label("foil.resistivity_tcr_per_k") == "Foil temperature coefficient of resistivity"
    for field in KINDS["foils"].units():
        assert not {"per", "k", "tcr", "max"} & set(words.label(f"foil.{field}").split())


@pytest.mark.parametrize(("goal", "side", "words"), [("minimize", "min", "lower"), ("maximize", "max", "higher")])
def test_what_a_limit_costs_is_said_in_the_objectives_direction(goal, side, words):
    outputs = [optim.Output("power_kw", "kW"), optim.Output("size")]

    def function(inputs):
        return {"power_kw": 2 * inputs["x"], "size": np.array(inputs["x"])}

    model = optim.Model("m", [optim.Input("x")], outputs, function)
    study = {"variables": {"x": {"min": 0, "max": 20}}, "objectives": {goal: ["power_kw"]}}
    result = optim.run(optim.load(study | {"constraints": {"size": {side: 10}}}, model=model))
    (sentence,) = summarize(result, Words.of(result)).limits
    # The limit of 10 is relaxed by 5 %, which is 0.5, and power changes by twice that.
    assert sentence.endswith(f"power could be 1\u00a0kW {words}.")


def test_a_title_that_is_no_valid_text_is_stored(tmp_path):
    study = {"model": "handbook", "variables": {"heat_on_s": [5, 9]}, "objectives": {"minimize": ["heat_on_s"]}}
    path = tmp_path / "wing\udcff.toml"
    path.write_text('model="handbook"\n[variables]\nheat_on_s=[5,9]\n[objectives]\nminimize=["heat_on_s"]')
    optim.run(path, out=tmp_path / "out")
    stored = json.loads(Path(tmp_path, "out/run.json").read_text("utf-8"))["study"]
    assert (stored["title"], stored["variables"]) == ("wing?", study["variables"])


def test_a_released_runs_formula_gets_its_whole_unit(command):
    study = {"model": "handbook", "variables": {"cycle_s": [120]}, "formulas": {"flux_w_m2": "1550"}}
    optim.run(study | {"objectives": {"minimize": ["flux_w_m2"]}}, out="old")
    record = json.loads(Path("old/run.json").read_text("utf-8"))
    del record["model"]["settings"]
    record["model"]["outputs"][-1] |= {"unit": "m²", "label": "Flux w"}
    Path("old/run.json").write_text(json.dumps(record))
    # 1550 W/m² × (0.0254 m/in)² = 0.999998 W/in²
    assert "0.999998 W/in²" in command("pick", "old", "--units", "us")[1]
