"""The switch between SI and US units changes what a page shows, and nothing that it saves."""

import io
import re
import shutil

import browsing
import pandas as pd
import pytest
from browsing import downloaded, plotted, texts
from conftest import ROOT

import optim
from optim.report.study_text import field_text
from optim.report.us_units import US_CONVERSIONS
from optim.report.words import Words
from optim.study.values import read_number

# The fixtures that this file uses.
tab = browsing.tab
visit = browsing.visit


@pytest.mark.parametrize("unit", US_CONVERSIONS)
def test_each_us_unit_against_the_reader_of_units(unit):
    shown, factor, offset = US_CONVERSIONS[unit]
    assert read_number(f"{7 * factor + offset} {shown}", unit) == pytest.approx(7, rel=1e-6)


def test_us_units_change_what_is_shown_and_not_what_is_saved(visit, command, small_run):
    page = visit(small_run)
    front = pd.read_csv(small_run / "front.csv")
    before = page.text_content(".answer")
    page.select_option("#axis-y", "no_ice_temperature_c")
    page.check("#us-units")
    assert page.text_content("#front .ytitle") == "No-ice temperature (°F)"
    shown = plotted(page, "#front", "selected", "y")
    assert sorted(shown) == pytest.approx(sorted(front.no_ice_temperature_c * 1.8 + 32))
    # The model's default airspeed is 150 m/s, and a knot is 1852 m an hour.
    assert "291.577\u00a0kt" in page.text_content("#assumptions") and "°F" in page.text_content(".answer")
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(downloaded(page, "#download"))), front, check_dtype=False)
    page.uncheck("#us-units")
    assert page.text_content(".answer") == before
    text = command("pick", small_run, "--design", "D001", "--units", "us")[1]
    printed_pounds = float(re.search(r"system_mass_kg +([\d.]+) +lb", text)[1])
    assert printed_pounds == pytest.approx(front.system_mass_kg[0] * 2.204623, rel=1e-5)  # a pound is 0.45359237 kg
    assert command("pick", small_run, "--units", "us", "--format", "json")[0] == 2


def test_what_conditions_set_has_its_label_and_unit():
    words = Words.of(optim.load(ROOT / "studies/uav_cfrp_envelope.toml"), us=True)
    assert [field_text(words, "air_temperature_c", -10), field_text(words, "mvd_um", 20)] == [
        "Air temperature 14\u00a0°F",
        "Drop size 20\u00a0µm",
    ]


# Drops stay in µm, and the text of a study file in SI.
SI_MEASURE = re.compile(r"\d\s(?:°C|K|m|mm|m²|mm²|kg|m/s|kW/m²)(?![\w/²·])|\((?:°C|K|m|mm|kg|m/s|kW/m²)\)")


def test_no_si_measure_is_left_in_a_report(visit, command, small_run, tmp_path):
    wing = shutil.copytree(ROOT / "tests/release/e74207c/runs/wing", tmp_path / "wing")
    assert command("report", wing)[0] == 0
    for folder in (wing, small_run):
        page = visit(folder)
        assert SI_MEASURE.search(page.inner_text("main"))
        page.check("#us-units")
        assert SI_MEASURE.findall(page.inner_text("main")) == []
        assert page.locator("#abbreviations", has_text="PETD: pulse").count() == (folder == wing)

    parts = pd.read_csv(io.BytesIO(downloaded(page, "[data-sheet=parts] button")), index_col="part")
    quantity, unit = texts(page, '[data-sheet=parts] tr:has(td:text-is("adhesive")) td')[3:5]
    assert (float(quantity), unit) == (pytest.approx(parts.quantity["adhesive"] / 0.3048**2, rel=1e-3), "ft²")
