"""One design as built: its scatter against closed forms and published cases, and its sweeps."""

import io
import math
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PAPER, SMALL, study_from
from scipy.stats import norm

import optim
from optim.runs.driver import Watcher
from optim.runs.runner import execute
from optim.validation.rows import evaluate_case

SECTION = PAPER | {"fidelity": "transient", "adhesive": "cotronics_1531", "foil_thickness_um": 60, "aspect_ratio": 12}


def study_of(function, inputs, outputs, **tables):
    """Return a study of a model of the test's own. `inputs` has each input's default, and all range from -50 to 50."""
    declared = [optim.Input(name, default=value, low=-50, high=50) for name, value in inputs.items()]
    model = optim.Model("own", declared, [optim.Output(name) for name in outputs], function, seconds_per_design=1e-5)
    return optim.load(tables, model=model)


def sampled_and_estimated(study):
    """Return the reliability of the study's one design by sampling, and by the first-order estimate."""
    return optim.scatter(study, {}).reliability, optim.evaluate(study, {}).reliability[0]


def test_a_linear_model_in_closed_form():
    """y is normal with a mean of 4 and a variance of 3² + 2² = 13. The limit on "twice" lies beyond that on y."""
    spreads = {"a": {"sd": 1}, "b": {"sd_percent": 50}, "c": {"sd": 2}}
    limits = {"y": {"min": -5, "max": 12}, "twice": {"max": 25}, "z": {"max": 4.5}}

    def function(inputs):
        a = inputs["a"]
        b = inputs["b"]
        return {"y": 3 * a + 2 * b, "twice": 6 * a + 4 * b, "z": inputs["c"]}

    study = study_of(function, {"a": 0, "b": 2, "c": 0}, ["y", "twice", "z"], scatter=spreads, constraints=limits)
    y_within_limits = norm.cdf(8 / 13**0.5) - norm.cdf(-9 / 13**0.5)
    z_within_limit = norm.cdf(2.25)
    exact = y_within_limits * z_within_limit

    sampled = optim.scatter(study, {})
    assert sampled_and_estimated(study) == pytest.approx((exact, exact), abs=1e-3)
    assert sampled.interval[0] < exact < sampled.interval[1]
    assert list(sampled.sensitivity.query("output == 'y'").total) == pytest.approx([9 / 13, 4 / 13, 0], abs=0.005)
    row = sampled.summary.set_index("output").loc["z"]
    assert row.sd == pytest.approx(2, rel=0.01)
    assert row.share_failing == pytest.approx(norm.sf(2.25), abs=1e-3)
    assert row.driver == "c"


@pytest.mark.parametrize(("count", "share"), [(1, 0.99), (1, 0.7), (2, 0.99), (3, 0.999), (3, 0.85), (2, 0.5)])
def test_sums_of_uniform_terms(count, share):
    """The sum passes its bound in a corner of the unit cube, whose volume is (count - bound)^count / count!."""
    bound = count - (math.factorial(count) * (1 - share)) ** (1 / count)
    names = "abc"[:count]
    tables = {"scatter": {name: {"min": 0, "max": 1} for name in names}, "constraints": {"y": {"max": bound}}}
    study = study_of(lambda inputs: {"y": sum(inputs[name] for name in names)}, dict.fromkeys(names, 0), "y", **tables)
    assert 1 - np.array(sampled_and_estimated(study)) == pytest.approx(1 - share, rel=0.12)


def test_ishigamis_indices():
    """The expected indices are the closed-form ones of Ishigami's function, with its usual constants of 7 and 0.1."""

    def ishigami(inputs):
        return {"y": np.sin(inputs["a"]) * (1 + 0.1 * inputs["c"] ** 4) + 7 * np.sin(inputs["b"]) ** 2}

    study = study_of(ishigami, dict.fromkeys("abc", 0), "y", scatter={name: {"plus_minus": np.pi} for name in "abc"})
    indices = optim.scatter(study, {}).sensitivity
    assert [*indices.first_order, *indices.total] == pytest.approx(
        [0.3139, 0.4424, 0, 0.5576, 0.4424, 0.2437], abs=0.01
    )


def test_a_sample_out_of_range_or_unsolved_fails_and_is_named():
    """A quarter of the samples have a above its range's end of 50, and a tenth have a b with no square root."""
    spreads = {"a": {"plus_minus": 2}, "b": {"min": -1, "max": 9}}
    study = study_of(lambda inputs: {"y": np.sqrt(inputs["b"])}, {"a": 49, "b": 1}, "y", scatter=spreads)
    sampled = optim.scatter(study, {}, samples=4000)
    failing = sampled.summary.set_index("output").share_failing
    assert sampled.reliability == pytest.approx(0.75 * 0.9, abs=0.003)
    assert failing.a == pytest.approx(0.25, abs=0.003)
    assert failing.no_finite_result > 0.07
    assert len(sampled.samples) == 4096


def test_the_cantilever_beam_of_wu_and_others():
    """AIAA 2001-1522, with stress as its one limit: an area of 9.520 in² at three standard deviations."""

    def beam(inputs):
        width = inputs["w"]
        thickness = inputs["t"]
        vertical_load = 1000 + 100 * inputs["y"]
        side_load = 500 + 100 * inputs["x"]
        strength = 40_000 + 2000 * inputs["r"]
        stress = 600 * (vertical_load / thickness + side_load / width) / (width * thickness)
        return {"area": width * thickness, "use": stress / strength}

    tables = {
        "variables": {name: {"min": 1, "max": 4} for name in "wt"},
        "scatter": {name: {"sd": 1} for name in "xyr"},
        "constraints": {"use": {"max": 1}, "reliability": {"min": norm.cdf(3)}},
    }
    study = study_of(beam, dict.fromkeys("wtxyr", 0), ["area", "use"], objectives={"minimize": "area"}, **tables)
    result = optim.run(study)
    assert result.front.area[0] == pytest.approx(9.520, rel=0.003)
    assert result.record["reliability_check"]["passed"]


@pytest.mark.parametrize("fidelity", ["energy_balance", "transient"])
def test_at_its_own_values_a_built_system_is_the_sized_one(fidelity):
    extra = {
        "fidelity": fidelity,
        "protected_span_m": 30,
        "switch": "vishay_70tps16",
        "energy_tolerance": 0.02,
        "warm_air_temperature_c": 5,
    }
    for model, more in (("icd", {}), ("aircraft", {"strips": "icd"})):
        study = optim.load({"model": model, "fixed": SECTION | extra | more})
        as_built = optim.sweep(study, {}, {"cycle_s": [180]})  # the default
        pd.testing.assert_frame_equal(as_built, optim.evaluate(study, {}), check_like=True, rtol=1e-3)


def test_a_built_section_against_the_reference_solver():
    study = optim.load({"model": "icd", "fixed": SECTION})
    for over in (
        {"foil_thickness_um": [45, 58, 80], "air_temperature_c": [-40, -1]},
        {"capacitor.voltage_v": [800, 1250], "capacitor.capacitance_mf": [2.7, 3]},
    ):
        table = optim.sweep(study, {}, over)
        given = table[
            ["foil", "adhesive", "foil_thickness_um", "section_length_mm", "section_width_mm", "air_temperature_c"]
        ]
        given = given.assign(
            voltage_v=table.get("capacitor.voltage_v", 1100), capacitance_mf=table.get("capacitor.capacitance_mf", 3)
        )
        solved = evaluate_case("icd_section", given.to_dict("records")[0], dict(given))
        assert table.section_length_mm.nunique() == table.sections.nunique() == 1
        assert np.ptp(table.iced_temperature_c) > 100
        for name in ("iced_temperature_c", "no_ice_temperature_c"):
            assert (table[name] - solved[name]).abs().max() < 2


def test_the_control_follows_the_day_but_not_the_parts():
    study = optim.load(
        {"model": "icd", "fixed": SECTION | {"voltage_control": "skin_temperature", "air_temperature_c": -30}}
    )
    table = optim.sweep(study, {}, {"air_temperature_c": [-30, -15, 0], "foil.density_kg_m3": [7800, 8500]})
    with_nominal_foil = table.iced_temperature_c[::2]
    with_denser_foil = table.iced_temperature_c[1::2]
    assert list(with_nominal_foil) == pytest.approx([330] * 3, abs=0.1)  # the temperature that it was sized for
    assert (with_denser_foil < 315).all()
    with pytest.warns(UserWarning, match="past their rating"):
        optim.sweep(study, {}, {"air_temperature_c": [-45]})


@pytest.mark.parametrize(
    ("line", "over", "message"),
    [
        ("bankz = { sd = 1 }", "", 'Did you mean "banks"?'),
        ("foil = { sd = 1 }", "", "is a choice"),
        ("sections = { sd = 1 }", "", "is an output"),
        ("foil.modulus = { sd = 1 }", "", 'Did you mean "foil.modulus_gpa"?'),
        ("cycle_s = { sd = -1 }", "", "below 0"),
        ("cycle_s = { sd = 1, min = 2 }", "", "expected one of"),
        ("cycle_s = 3", "", "expected one of"),
        ("cycle_s = { min = 9, max = 2 }", "", "is above max"),
        ("", "", "has no [scatter]"),
        ("", "cycle_s", "expected NAME="),
        ("", "cycle_s=1:2", "low:high:count"),
        ("", "cycle_s=1:2:99999999999", "low:high:count"),
        ("", "banks=1:2:3", "not a whole number"),
        ("", "air_temperature_c=-10,5", "outside -60 to 0"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_bad_scatter_or_sweep(command, line, over, message):
    Path("s.toml").write_text(f"{SMALL}[scatter]\n{line}\n", encoding="utf-8")
    arguments = ("sweep", "s.toml", "--over", over) if over else ("scatter", "s.toml")
    status, out, err = command(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize(("name", "values"), [("iced_temperature_c", [320, 330]), ("strip_area_m2", [2, 8])])
def test_a_sweep_of_what_only_sizes_a_design_sizes_it_anew(name, values):
    study = {"model": "icd", "fixed": SECTION}
    with pytest.warns(UserWarning, match="sized anew"):
        swept = optim.sweep(study, {}, {name: values})
    sized = optim.evaluate(study, {name: values})
    assert swept[name].tolist() == values
    assert swept.average_power_kw.tolist() == pytest.approx(sized.average_power_kw)


def test_from_a_reliable_run_to_its_sweep_and_scatter(command):
    text = SMALL.replace("[search]", "reliability = { min = 0.95 }\n[search]\nmax_evaluations = 6000")
    Path("s.toml").write_text(
        text + '[scatter]\nfoil_thickness_um = { sd_percent = 2 }\ncapacitor.voltage_v = { plus_minus = "0.01 kV" }',
        "utf-8",
    )
    status, out, _ = command("run", "s.toml", "--out", "out")
    assert status == 0 and "Checked reliability" in out
    first, again = (command("scatter", "out", "--design", "D001", "--samples", 8192)[1] for _ in range(2))
    assert first == again
    sampled_reliability = pd.read_csv(io.StringIO(first))["mean"][0]
    assert sampled_reliability == pytest.approx(0.95, abs=0.01)

    axes = ("--over", "air_temperature_c=-18:0:10", "--over", "banks=3,4")
    _, out, _ = command("sweep", "out", "--design", "D001", *axes)
    table = pd.read_csv(io.StringIO(out))
    assert len(table) == 20
    assert table.reliability[0] == pytest.approx(pd.read_csv("out/front.csv").reliability[0])
    assert not table.feasible.iloc[-1]
    assert {"scatter_D001.html", "sweep_D001.html"} < {path.name for path in Path("out").iterdir()}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_reliable_front_is_the_same_serial_resumed_and_on_workers(tmp_path):
    pytest.importorskip("distributed")
    text = SMALL.replace("[search]", "reliability = { min = 0.95 }\n[search]\nmax_evaluations = 3000")
    study = study_from(text + "[scatter]\nfoil_thickness_um = { sd_percent = 2 }")
    serial = optim.run(study).front

    class Stop(Watcher):
        def round_ended(self, search):
            if search.rounds == 4:
                signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        execute(study, tmp_path, watcher=Stop())
    assert len(serial) and optim.run(study, out=tmp_path, resume=True).front.equals(serial)
    assert optim.run(study, workers=2).front.equals(serial)
