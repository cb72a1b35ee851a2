"""What `optim compare` prints."""

import re
import shutil

from conftest import ROOT, SMALL, study_from

import optim


def test_choices_and_scatter_are_compared_in_words_that_fit_a_terminal(command, small_run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    document = study_from(SMALL).document()
    document["variables"] |= {"foil": "all", "adhesive": ["cotronics_905"], "foil_thickness_um": [50]}
    document["scatter"] = {"cycle_s": {"sd_percent": 2}, "air_temperature_c": {"plus_minus": 1}}
    design = optim.run(document, out="other").pick().values
    status, text, _ = command("compare", small_run, "other", *[small_run] * 4)
    assert status == 0 and max(map(len, text.splitlines())) <= 80
    assert "sd percent" not in text and "plus minus" not in text

    monkeypatch.setenv("COLUMNS", "2000")
    differences, suggested = command("compare", small_run, "other")[1].split("The suggested designs")
    assert "normal, with a standard deviation of 2 %" in differences and "uniform within ±1 K" in differences
    for heading, kind in (("Foil", "foils"), ("Adhesive", "adhesives"), ("Capacitor", "capacitors")):
        name = optim.catalogue(kind).name[design[heading.lower()]]
        assert re.search(rf"(?im)^{heading}  .*  {re.escape(name)}$", suggested)


def test_a_choice_that_only_one_model_has_is_shown_for_that_one(command, small_run):
    shutil.copytree(ROOT / "tests/release/f76248d/runs/handbook", "handbook")
    suggested = command("compare", "handbook", small_run)[1].split("The suggested designs")[1]
    assert re.search(r"(?m)^Foil +– +\w", suggested)
