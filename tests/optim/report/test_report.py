"""The report as a whole, and the page that compares runs."""

import csv
import io
import re
import struct
from xml.etree import ElementTree

import browsing
import pandas as pd
import pytest
from browsing import NASTY, downloaded, heater_study, plotted, texts
from conftest import ROOT, SMALL, UNIT, own, study_from

import optim

# The fixtures that this file uses.
tab = browsing.tab
visit = browsing.visit
heater_run = browsing.heater_run


def test_saved_pictures_can_be_read_alone_and_a_phone_does_not_scroll_sideways(visit, small_run):
    page = visit(small_run)
    options = [text[2:] for text in texts(page, "#legend button")]
    wanted = {
        '#front [data-title="Save as SVG"]': [*options, "Average power (kW)", "(suggested)", "paper is infeasible"],
        "#parallel-svg": [*options, "Aspect ratio"],
        '#cards [data-title="Save as SVG"]': ["Iced current", "Dry current", "Time (ms)", "Design: D0"],
        '#convergence [data-title="Save as SVG"]': ["Designs tried"],
    }
    for selector, phrases in wanted.items():
        text = " ".join(ElementTree.fromstring(downloaded(page, selector)).itertext())
        assert [phrase for phrase in ["Design report – Small", *phrases] if phrase not in text] == []
    svg = ElementTree.fromstring(downloaded(page, '#front [data-title="Save as SVG"]'))
    png = downloaded(page, '#front [data-title="Save as PNG"]')
    png_size = struct.unpack(">II", png[16:24])  # the width and the height in the file's header
    assert png_size == (2 * int(svg.get("width")), 2 * int(svg.get("height")))
    assert downloaded(page, "#parallel-png").startswith(b"\x89PNG")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= 375")


def test_users_text_stays_text(visit, command, tmp_path):
    names = ["=1+1", NASTY]
    document = study_from(SMALL).document() | {"title": NASTY, "baselines": {}}
    document["variables"]["foil"] = names
    document["foils"] = {names[0]: {"based_on": "ti_grade_5"}, names[1]: {"based_on": "ss_17_7ph"}}
    study = optim.load(document)
    optim.run(study, out=tmp_path)
    assert command("report", tmp_path)[0] == 0
    page = visit(tmp_path)
    page.select_option("#axis-x", "foil")
    assert page.title() == page.text_content("h1") == f"Design report – {NASTY}"
    assert set(page.locator("#front .xtick").all_text_contents()) == set(names)
    assert page.locator("#injected").count() == 0
    csv_texts = [downloaded(page, "#download").decode()]
    csv_texts += [(tmp_path / name).read_text("utf-8") for name in ("front.csv", "choices.csv")]
    for text in csv_texts:
        cells = {cell for row in csv.reader(io.StringIO(text)) for cell in row}
        assert "'=1+1" in cells and "=1+1" not in cells
    assert set(optim.evaluate(study, pd.read_csv(tmp_path / "front.csv")).foil) == set(names)


# Returns a page's text without its scripts, commands and tooltips, which are where names may occur.
READ_PROSE = """() => {
  const body = document.body.cloneNode(true);
  body.querySelectorAll("script, code, title").forEach((node) => node.remove());
  return body.textContent;
}"""


def test_the_answer_comes_first_and_in_words(visit, small_run):
    page = visit(small_run)
    assert re.findall(r"[a-z0-9]+_[a-z0-9_]+", page.evaluate(READ_PROSE)) == []
    assert page.locator(".answer dt").all_text_contents() == [
        "What it saves",
        "What limits it",
        "How reliable it is",
        "What to test first",
    ]
    box = page.locator(".answer").bounding_box()
    assert box["y"] + box["height"] < 900  # the window's height, so it needs no scrolling
    assert page.locator('.answer [title="average_power_kw"]').text_content() == "Average power"


def test_compare_shows_the_fronts_and_what_changed(visit, command, small_run, tmp_path):
    document = study_from(SMALL).document() | {"title": NASTY}
    document["fixed"]["cycle_s"] = 90
    document["baselines"] = {NASTY: document["baselines"]["paper"]}
    front = optim.run(document, out=tmp_path / "a<b>").front
    runs = (small_run, tmp_path / "a<b>", ROOT / "tests/release/f76248d/runs/petd")
    status, text, _ = command("compare", *runs, "--out", tmp_path / "both.html")
    assert status == 0 and re.search(r"Cycle time +180.s +90.s", text)
    page = visit(tmp_path, "both.html")
    assert plotted(page, "#front", "front", "x")[60 : 60 + len(front)] == pytest.approx(front.average_power_kw.tolist())
    assert page.locator("#injected, main b").count() == 0 and "Air temperature" in page.text_content("#differences")
    page.check("#us-units")
    assert "°F" in page.text_content("#suggested")


def test_compare_refuses_what_it_cannot_compare(command, small_run, tmp_path):
    unrelated = own(lambda inputs: {"f": inputs["u"]}, {"u": UNIT}, ["f"], ["f"], search={"max_evaluations": 100})
    optim.run(unrelated, out=tmp_path)
    for runs, words in (([], "2 to 20"), ([tmp_path], "share no"), ([tmp_path / "none"], "not a run folder")):
        status, _, message = command("compare", small_run, *runs, "--out", tmp_path / "c.html")
        assert status == 2 and words in message
    assert command("compare", small_run, small_run, "--out", small_run / "front.csv")[0] == 2


def test_compare_marks_warnings_and_has_whole_ticks(visit, command, heater_run, tmp_path):
    assert command("compare", heater_run, heater_run, "--out", tmp_path / "both.html")[0] == 0
    page = visit(tmp_path, "both.html")
    front = pd.read_csv(heater_run / "front.csv")
    assert plotted(page, "#front", "warns", "x") == pytest.approx(2 * list(front.power_kw[front.flux_kw_m2 > 6]))
    assert b"the paint may scorch" in downloaded(page, '#front [data-title="Save as SVG"]')
    page.select_option("#axis-x", label="Zones")
    assert texts(page, "#front .xtick") == ["1", "2", "3", "4"]


def test_the_report_of_an_infeasible_run_has_the_switch_and_says_what_fails(visit, tmp_path):
    assert optim.run(heater_study(constraints={"skin_c": {"min": 50}}), out=tmp_path / "hot").front.empty
    page = visit(tmp_path / "hot/partial")
    assert page.title() == "No feasible design – Heater" and "the paint may scorch" in page.text_content(".warning")
    page.check("#us-units")
    # The limit of 50 °C is 122 °F. The skin reaches at most -10 + 5 × 10 = 40 °C, which is 104 °F.
    assert "in place of at least 122 °F" in texts(page, ".change")[0]
    assert texts(page, "#closest td.bad")[0] == "104 ✗"
