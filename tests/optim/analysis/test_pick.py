"""`optim pick`: the suggested design, conditions and goals, bad requests, and --refine."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def front(small_run):
    """The small run's front, by ID."""
    return pd.read_csv(small_run / "front.csv").set_index("design")


def picked(command, run, *args):
    """Return the design that the command picks with these arguments, from its JSON."""
    status, out, _ = command("pick", run, "--format", "json", *args)
    assert status == 0
    return json.loads(out)


def test_the_default_is_the_knee_with_every_unit(command, small_run, front):
    objectives = front[["average_power_kw", "no_ice_temperature_c"]]
    scaled = (objectives - objectives.min()) / (objectives.max() - objectives.min())
    knee = np.square(scaled).sum(axis=1).idxmin()

    design = picked(command, small_run)
    assert design["design"] == knee
    inputs = design["inputs"]
    assert inputs["air_temperature_c"] == inputs["warm_air_temperature_c"] == {"value": -18, "unit": "°C"}
    assert design["outputs"]["system_mass_kg"]["value"] == pytest.approx(front.system_mass_kg[knee])
    assert command("pick", small_run, "--out", "knee.txt")[:2] == (0, "")
    assert Path("knee.txt").read_text("utf-8").startswith(knee)


def test_conditions_combine(command, small_run, front):
    conditions = ("--where", "average_power_kw<=1.5", "--where", "foil == 'ss_17_7ph'", "--max", "foil_thickness_um")
    expected = front[(front.average_power_kw <= 1.5) & (front.foil == "ss_17_7ph")].foil_thickness_um.idxmax()
    assert picked(command, small_run, *conditions)["design"] == expected
    assert picked(command, small_run, "--design", "paper")["feasible"] is False


def test_no_match_names_the_condition_and_the_range(command, small_run, front):
    status, out, err = command("pick", small_run, "--where", "average_power_kw < 1.5", "--where", "system_mass_kg <= 1")
    assert (status, out) == (3, "")
    assert '"system_mass_kg <= 1"' in err and f"from {front.system_mass_kg.min():.6g} to" in err


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--where", "__import__('os').getcwd()"], "expected a name"),
        (["--where", "sections < 1+1"], "is not a number"),
        (["--where", "system_mas_kg < 3"], 'Did you mean "system_mass_kg"?'),
        (["--where", "foil < invar"], "== or != only"),
        (["--where", "foil == ss_177ph"], 'Did you mean "ss_17_7ph"?'),
        (["--min", "foil"], "is a choice"),
        (["--min", "sections", "--max", "damping"], "only one of"),
        (["--design", "D999"], "unknown design"),
        (["--format", "jsno"], 'Did you mean "json"?'),
    ],
)
def test_bad_requests(command, small_run, args, message):
    status, out, err = command("pick", small_run, *args)
    assert (status, out) == (2, "") and message in err


def test_refining_finds_what_the_front_lacks_or_says_that_nothing_does(command, small_run):
    def refine(*conditions):
        flags = [f"--where={text}" for text in conditions]
        return command("pick", small_run, *flags, "--refine", "--format", "json")

    def status_of_refusal(condition):
        status, out, _ = refine(condition)
        assert not out
        return status

    _, out, _ = refine("foil == ti_grade_5", "section_width_mm == 30", "foil_thickness_um < 80")
    printed = json.loads(out)
    design = {name: entry["value"] for name, entry in (printed["inputs"] | printed["outputs"]).items()}
    assert design["foil"] == "ti_grade_5" and design["section_width_mm"] == pytest.approx(30, rel=1e-4)
    assert design["foil_thickness_um"] < 80 and design["temperature_margin_k"] >= 0
    assert status_of_refusal("foil_thickness_um > 500") == status_of_refusal("average_power_kw < 0.01") == 3
    assert status_of_refusal("sections != 3") == 2
