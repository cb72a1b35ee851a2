"""Units and commas in lists and ranges: those of a sweep, and those of a study."""

import io
import warnings
from pathlib import Path

import pandas as pd
import pytest
from conftest import PAPER, ROOT
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.study.sweep_values import read_sweep_values

# The expected values follow from the units' definitions: 1 ft is 0.3048 m, 1 in is 25.4 mm, and °F is 1.8 °C + 32.
ALTITUDE = optim.Input("altitude_m", "m", low=-500, high=20_000)
AIR = optim.Input("air_temperature_c", "°C", low=-60, high=0)
CYCLE = optim.Input("cycle_s", "s", low=1, high=3600)
GAP = optim.Input("gap_mm", "mm")

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_unit_after_a_list_is_for_all_of_it(command):
    Path("s.toml").write_text('model = "handbook"')
    status, out, _ = command("sweep", "s.toml", "--over", "altitude_m=1000,5000,10000 ft", "--out", "out")
    assert status == 0 and list(pd.read_csv(io.StringIO(out)).altitude_m) == [304.8, 1524, 3048]


# fmt: off
@pytest.mark.parametrize(
    ("item", "raw", "values"),
    [
        *((ALTITUDE, text, [0, 1524, 3048]) for text in ("0:10000 ft:3", "0:10000:3 ft", "0:10000:3ft", "0 ft:10000 ft:3", "0:FL100:3", "0, 5 000, 10 000 ft", "0,5000 ft,3048 m")),
        (ALTITUDE, "1000 m,2000", [1000, 2000]), (ALTITUDE, [0, "5000 ft"], [0, 1524]), (ALTITUDE, "100,200,300", [100, 200, 300]),
        (AIR, "-4,14,32 °F", [-20, -10, 0]), (AIR, "-4:32 °F:3", [-20, -10, 0]), (AIR, "253.15:273.15:3 K", [-20, -10, 0]),
        (CYCLE, "60,120", [60, 120]), (CYCLE, "60,120 s", [60, 120]), (CYCLE, "1,2 min", [60, 120]), (CYCLE, "120,60,180", [120, 60, 180]),
        (GAP, "1/4,1/2,1 in", [6.35, 12.7, 25.4]), (GAP, '1,2"', [25.4, 50.8]), (GAP, "50,100,150", [50, 100, 150]), (GAP, "1,5", [1, 5]),
    ],
)
def test_values_with_one_reading(item, raw, values):
    assert read_sweep_values(item, raw) == pytest.approx(values)


@pytest.mark.parametrize(
    ("item", "raw", "cause"),
    [
        *((ALTITUDE, raw, "has no unit") for raw in ("2000 ft,6000", "1000,2000 ft,3000 m", "1000 ft:5000:3", "50,100,FL150", [2000, 6000, "10000 ft"])),
        (AIR, "0,-4 °F,-22 °F", "has no unit"), (GAP, "2,1' 6\"", "has no unit"),
        *((ALTITUDE, text, "one number or two") for text in ("1,000,2,000", "10,000 ft", "10,500 ft", "1,500,2,500", "1,500, 2,500", "500,1,500,2,500")),
        *((GAP, text, "one number or two") for text in ("0,05", "1,5, 2,5", "0,5,1,0,1,5")),
        (GAP, "1,5;2,5", "semicolon"), (GAP, "1,2,3 x 10^3 in", "power of ten"), (GAP, "0 in:4 in:2 in", "not a step"), (GAP, "0:1,5:3", "decimal point"),
        (GAP, "1000 200", "not a number"), (GAP, "1,2 kg", "wrong kind"), (GAP, "-1e308:1e308:3", "too large"), (GAP, "0:1:2e1", "unit"),
    ],
)
def test_values_with_two_readings_are_refused(item, raw, cause):
    with pytest.raises(optim.InputError, match=cause):
        read_sweep_values(item, raw)
# fmt: on


@pytest.mark.parametrize(
    ("item", "text", "values"),
    [
        (ALTITUDE, "10,500", [10, 500]),
        (GAP, "100 200", [100_200]),
        (optim.Input("lwc_g_m3", high=5), "0,5", [0, 5]),
        (GAP, "5,10,5", [5, 10, 5]),
    ],
)
def test_a_likely_slip_says_how_it_was_read(item, text, values):
    with pytest.warns(UserWarning, match="is read as"):
        assert read_sweep_values(item, text) == values


@given(
    st.lists(st.integers(-40, 32), min_size=1, max_size=5),
    st.sampled_from(["°F", " °F", " degF", "F", " deg F"]),
    st.booleans(),
)
def test_any_list_in_fahrenheit(numbers, unit, on_each):
    text = (f"{unit}, " if on_each else ", ").join(map(str, numbers)) + unit
    assert read_sweep_values(AIR, text) == pytest.approx([(number - 32) / 1.8 for number in numbers], abs=1e-8)


def icd(**tables):
    """Return the paper's ICD design as a study with these tables, whose variables replace its fixed values."""
    fixed = {name: value for name, value in PAPER.items() if name not in tables.get("variables", ())}
    return optim.load({"model": "icd", "fixed": fixed, **tables})


@pytest.mark.parametrize(
    ("table", "name", "raw"),
    [
        ("variables", "foil_thickness_um", [1, 2, "3 mil"]),
        ("variables", "foil_thickness_um", {"min": 1, "max": "3 mil"}),
        ("variables", "altitude_m", [2000, 6000, "10000 ft"]),
        ("constraints", "section_width_mm", {"min": 1, "max": "4 in"}),
        ("scatter", "air_temperature_c", {"min": -20, "max": "14 °F"}),
    ],
)
def test_a_study_warns_of_bare_numbers_beside_a_unit(table, name, raw):
    with pytest.warns(UserWarning, match=rf"\[{table}\] {name}: -?\d+ is read in"):
        icd(**{table: {name: raw}})


def test_an_envelope_warns_of_them_too():
    with warnings.catch_warnings(action="ignore"):
        document = optim.load(ROOT / "studies/uav_cfrp_envelope.toml").document()
    document.pop("conditions")
    envelope = {"name": "continuous_maximum", "air_temperature_c": [-20, -4, "14 °F"]}
    with pytest.warns(UserWarning, match=r"\[envelope\] air_temperature_c: -20 is read in °C"):
        optim.load(document | {"envelope": envelope})


def test_a_study_keeps_a_mixture_that_is_meant():
    study = icd(variables={"foil_thickness_um": [12.7, 25.4, "2 mil"], "altitude_m": {"min": 0, "max": "9000 ft"}})
    assert study.variables["foil_thickness_um"] == (12.7, 25.4, 50.8)
