"""On paper, the pages fit the sheet, cut nothing off, and keep their text legible."""

import re
import shutil
import subprocess

import browsing
import pytest
from browsing import heater_study

import optim
from optim.report import design_pages

# The fixtures that this file uses.
tab = browsing.tab
visit = browsing.visit


LEAST_POINTS = 7  # the smallest type that print.css allows
A4_TEXT_WIDTH_PX = (210 - 2 * 12) / 25.4 * 96  # 210 mm less print.css's margins, at 96 px to the inch
# Runs after the page's own listener, and so sees what goes to paper. A pixel is 0.75 pt.
MEASURE_PAPER = """addEventListener("beforeprint", () => {
  const shown = [...document.querySelectorAll("main *")].filter((node) => node.checkVisibility());
  const holdsText = (node) => [...node.childNodes].some((child) => child.nodeValue?.trim());
  const points = (node) => 0.75 * parseFloat(getComputedStyle(node).fontSize) * scale(node.getCTM?.());
  const scale = (matrix) => (matrix ? Math.hypot(matrix.a, matrix.b) : 1);
  const room = (node) => (node.ownerSVGElement ?? document.body).getBoundingClientRect().right;
  const withText = shown.filter(holdsText);
  window.paper = {
    width: document.body.clientWidth,
    smallest: Math.min(...withText.map(points)),
    cutOff: withText.filter((node) => node.getBoundingClientRect().right > room(node) + 1).map((n) => n.textContent),
    columns: shown.filter((node) => node.matches("#designs thead button")).map((node) => node.title),
    text: document.body.innerText,
  };
})"""


def printed(page, path):
    """Print a page to a PDF, check that it fits and can be read, and return what `MEASURE_PAPER` found."""
    page.evaluate(MEASURE_PAPER)
    page.pdf(format="A4", path=path)
    paper = page.evaluate("paper")
    assert paper["width"] <= A4_TEXT_WIDTH_PX
    assert paper["smallest"] >= LEAST_POINTS
    assert paper["cutOff"] == []
    if shutil.which("pdftohtml"):  # only the file shows whether the browser has shrunk the page to fit
        xml = subprocess.check_output(["pdftohtml", "-xml", "-stdout", "-i", "-zoom", "3", path], text=True)
        assert min(map(int, re.findall(r'<fontspec[^>]* size="(\d+)"', xml))) >= 3 * LEAST_POINTS
    return paper


def test_a_report_prints_every_column_and_the_suggested_design(visit, small_run, tmp_path):
    page = visit(small_run)
    result = optim.read_run(small_run)
    page.check("#all-columns")
    page.click("#table button[data-key=D002]")
    on_screen = page.locator("#front").bounding_box()["width"]
    paper = printed(page, tmp_path / "report.pdf")
    assert set(paper["columns"]) == set(result.front) - {"warnings"}
    # The table's first page has 12 rows, and paper adds the suggested design to them. That leaves out 60 - 13.
    assert result.suggested >= 12
    assert re.search(rf"{result.front.design[result.suggested]}\S*\s+suggested", paper["text"])
    assert "47 of the 60 selected designs are not printed" in paper["text"]
    page.wait_for_function("(width) => byId('front').layout.width === width", arg=on_screen)
    assert page.locator("#designs tbody tr:visible").count() == 12


@pytest.mark.filterwarnings("ignore:.*scorch")
def test_a_map_prints_at_its_full_size(visit, tmp_path):
    study = heater_study()
    design = {"flux_kw_m2": 5.0, "zones": 2}
    table = optim.sweep(study, design, {"air_c": "-30:15:10", "flux_kw_m2": "1:10:10"})
    (tmp_path / "map.html").write_text(design_pages.render_sweep("Map", study, design, table, 2), encoding="utf-8")
    assert "Red: fails" in printed(visit(tmp_path, "map.html"), tmp_path / "map.pdf")["text"]
