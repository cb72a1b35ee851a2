"""Formulas compute what they say, tie inputs, and take part in a study from its file to a picked design."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PAPER, SMALL

import optim


def study(formulas, **tables):
    """Return the paper's ICD design as a study with these formulas, which replace its fixed values."""
    fixed = {name: value for name, value in PAPER.items() if name not in formulas}
    return optim.load({"model": "icd", "fixed": fixed, "formulas": formulas, **tables})


# The expected values are worked by hand, for 1 bank and for 4.
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 + banks * 3 ** 2 / 4 - -1", [5.25, 12]),
        ("= 2 × banks² − 2^2", [-2, 28]),
        ("min(banks, 3, 9) + max(banks, 2) + abs(-banks)", [4, 11]),
        ("sqrt(banks) + log(exp(banks)) + ceil(banks / 3) + floor(banks / 3)", [3, 9]),
        ("10 if 1 < banks <= 4 and not banks == 2 else banks % 2 + banks // 2", [1, 10]),
        ("(banks > 2) - (foil == 'ss_17_7ph') + (foil != 'invar')", [0, 1]),
        ("sqrt(banks - 2) if banks > 2 else 0", [0, 2**0.5]),
        ("1 if sqrt(banks - 2) > 0 else 0", [np.nan, 1]),
        ("9 ** 9 ** 9 ** 9", [np.inf, np.inf]),
    ],
)
def test_each_operation_design_by_design(text, expected):
    table = optim.evaluate(study({"ours": text}), pd.DataFrame({"banks": [1, 4]}))
    assert list(table.ours) == pytest.approx(expected, nan_ok=True)
    assert list(table.feasible) == list(np.isfinite(expected))


def test_a_tied_input_follows_unless_a_column_gives_it():
    tied = study(
        {
            "cost_usd": "2 * spare_kg",
            "spare_kg": "system_mass_kg + aspect_ratio",
            "aspect_ratio": "half * 4",
            "half": "banks / 2",
        }
    )
    table = optim.evaluate(tied, pd.DataFrame({"banks": [1, 3, 3], "aspect_ratio": [np.nan, np.nan, 7]}))
    plain = optim.evaluate(study({}), table[["banks", "aspect_ratio"]])
    assert list(table.aspect_ratio) == [2, 6, 7]
    assert list(table.cost_usd) == pytest.approx(list(2 * (plain.system_mass_kg + plain.aspect_ratio)))
    assert tied.model.quantities["spare_kg"].unit == "kg"


def test_a_tied_input_outside_its_range_fails_by_name():
    table = optim.evaluate(study({"banks": "cycle_s / 100"}), pd.DataFrame({"cycle_s": [200, 250, 10]}))
    assert list(table.violated) == ["", "banks", "banks"]


@pytest.mark.parametrize(
    ("formulas", "message"),
    [
        ({"a": "sectoins * 2"}, '[formulas] a: unknown name "sectoins". Did you mean "sections"?'),
        ({"a": "b + 1", "b": "a"}, "goes in a circle"),
        ({"banks": "sections / 50"}, "An input can follow only other inputs"),
        ({"air_temperature_c": "warm_air_temperature_c - 5"}, "goes in a circle"),
        ({"sections": "1"}, "is already an output"),
        ({"foil": "1"}, "is a choice"),
        ({"a": "foil * 2"}, "is a choice, not a number"),
        ({"a": "foil == 'invr'"}, 'Did you mean "invar"?'),
        ({"a": "__import__('os').getcwd()"}, "is not allowed"),
        ({"a": "banks.real"}, "is not allowed"),
        ({"a": "[1][0]"}, "is not allowed"),
        ({"a": "eval(banks)"}, 'unknown function "eval"'),
        ({"a": "min(banks)"}, "two values or more"),
        ({"a": "3 kg"}, "is not a formula"),
        ({"a": ""}, "is not a formula"),
        ({"a": 3}, "expected a formula in quotes"),
        ({"a": "1+" * 1500 + "1"}, "the limit is 2,000"),
        ({"a": "-" * 1500 + "1"}, "deep"),
        ({"a b": "1"}, "a name is one word"),
    ],
)
def test_a_wrong_formula_gets_one_message(formulas, message):
    with pytest.raises(optim.InputError) as raised:
        study(formulas)
    assert message in str(raised.value) and "\n" not in str(raised.value)


def test_formulas_from_a_study_to_a_refined_pick(command):
    text = SMALL.replace('"no_ice_temperature_c"]', '"cost_usd"]')  # as an objective
    text = text.replace("[search]", "cost_usd = { max = 9e4 }\n[search]")  # and as the last constraint
    formulas = '[formulas]\ncost_usd = "20 * no_ice_temperature_c + 2 * sections"\nadhesive_thickness_mm = "foil_thickness_um / 50"\n'
    Path("s.toml").write_text(text + formulas, encoding="utf-8")
    assert command("run", "s.toml", "--out", "out")[0] == 0
    front = pd.read_csv("out/front.csv")
    stored = Path("out/front.csv").read_bytes()
    assert list(front.adhesive_thickness_mm) == pytest.approx(list(front.foil_thickness_um / 50))
    again = pd.read_csv(io.StringIO(command("evaluate", "out/run.json", "out/front.csv")[1]))
    assert again.feasible.all() and list(again.cost_usd) == list(front.cost_usd)

    most = front.cost_usd.iloc[29:31].mean()  # between two designs of the front, so that refining has room to gain
    question = ("pick", "out", "--where", f"cost_usd <= {most}", "--min", "average_power_kw", "--format")
    picked = json.loads(command(*question, "json")[1])["outputs"]
    refined = json.loads(command(*question, "json", "--refine")[1])["outputs"]
    assert refined["cost_usd"]["value"] <= most
    assert refined["average_power_kw"]["value"] < picked["average_power_kw"]["value"]
    assert f"{refined['system_mass_kg']['value']:.10g}" in command(*question, "aviary", "--refine")[1]
    assert Path("out/front.csv").read_bytes() == stored
