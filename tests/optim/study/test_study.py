"""A mistake in a study gets one message with its place, and a study reads back from its own record."""

import pandas as pd
import pytest
from conftest import ROOT, SMALL, study_from

import optim
from optim.study.reader import read_study


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("foil_thickness_um = {", "foil_thicknes_um = {", '[variables]: unknown input "foil_thicknes_um". Did you mean "foil_thickness_um"?'),
        ("= -18", "= 255.4", "air_temperature_c: 255.4 is outside -60 to 0 °C. If this is kelvin, write -17.75."),
        ("= -18", "= nan", "[fixed] air_temperature_c: nan is not a finite number."),
        ("= -18", "= true", "expected a number"),
        ("= -18", "= -18\nbanks = 2.5", "2.5 is not a whole number"),
        ("= -18", "= -18\naspect_ratio = 3", "[variables] aspect_ratio: is also in [fixed]"),
        ("= -18", "= -18\nsections = 3", '"sections" is an output'),
        ("= -18", "= ", "line 6"),
        ("min = 10, max = 100", "min = 100, max = 10", "min 100 is above max 10"),
        ("min = 10, max = 100", "min = 10", '"max" is missing'),
        ("min = 19, max = 100", "min = 190, max = 100", "[constraints] section_width_mm: min 190 is above max 100"),
        ("{ min = 0 }", "{ minimum = 0 }", 'Did you mean "min"?'),
        ("{ min = 0 }", "0", "expected { min"),
        ('"ti_grade_5"', '"ti_grad_5"', 'Did you mean "ti_grade_5"?'),
        ('"icd"', '"idc"', 'unknown model "idc"'),
        ('model = "icd"', "", "no model is named"),
        ("[constraints]", "[constraint]", 'Did you mean "constraints"?'),
        ('capacitor = "film_1p5mf_1100v"', "", '"capacitor" has no default'),
        ('"average_power_kw",', '"foil",', '"foil" is a choice'),
        ("front_size = 60", "front_size = 0", "[search] front_size"),
        ("aspect_ratio = 5.035", "", "[baselines.paper]: a baseline gives every variable, and this one lacks aspect_ratio"),
        ("[search]", '[foils.x]\nbased_on = "invor"\n[search]', 'Did you mean "invar"?'),
        ("[search]", "[foils.invar]\nresistivity_ohm_m = 82\n[search]", "[foils.invar] resistivity_ohm_m: 82 is outside"),
        ("[search]", "[capacitors.x]\nvoltage_v = 900\nesr_mohm = 1\nmass_kg = 1\n[search]", '"capacitance_mf" is missing'),
    ],
)  # fmt: skip
def test_one_mistake_gets_one_message(command, small, old, new, message):
    assert old in SMALL
    small.write_text(SMALL.replace(old, new, 1), encoding="utf-8")
    status, out, err = command("run", "wing.toml")
    assert (status, out) == (2, "")
    assert err.startswith("wing.toml") and message in err
    assert err.count("\n") == 1


def test_a_missing_file_names_its_neighbour(command, small):
    assert command("run", "wnig.toml") == (2, "", 'wnig.toml: no such file. Did you mean "wing.toml"?\n')


def test_inputs_that_contradict_each_other():
    with pytest.raises(optim.InputError, match=r"\[fixed\] heat_on_s: must not exceed cycle_s"):
        study_from('model = "handbook"\n[fixed]\nheat_on_s = 200')
    with pytest.raises(optim.InputError, match="row 1, column heat_on_s"):
        optim.evaluate(study_from('model = "handbook"'), pd.DataFrame({"cycle_s": [100, 5]}))


@pytest.mark.parametrize("path", sorted((ROOT / "studies").glob("*.toml")), ids=lambda path: path.stem)
def test_an_example_reads_back_from_its_own_record(path):
    document = optim.load(path).document()
    assert read_study(document, "record").document() == document
