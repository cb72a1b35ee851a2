"""The pages on paper."""

import re
import shutil
import subprocess

import browsing
import pytest
from browsing import heater_study

import optim
from optim.report import figures

tab, visit = browsing.tab, browsing.visit  # fixtures


LEAST_POINTS = 7
# Runs after the page's own listener, and so sees what goes to paper.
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
    page.evaluate(MEASURE_PAPER)
    page.pdf(format="A4", path=path)
    paper = page.evaluate("paper")
    assert paper["width"] <= (210 - 2 * 12) / 25.4 * 96 and paper["smallest"] >= LEAST_POINTS and paper["cutOff"] == []
    if shutil.which("pdftohtml"):  # only the file shows whether the browser has shrunk the page to fit
        xml = subprocess.check_output(["pdftohtml", "-xml", "-stdout", "-i", "-zoom", "3", path], text=True)
        assert min(map(int, re.findall(r'<fontspec[^>]* size="(\d+)"', xml))) >= 3 * LEAST_POINTS
    return paper


def test_a_report_prints_every_column_and_the_suggested_design(visit, small_run, tmp_path):
    page, result = visit(small_run), optim.read_run(small_run)
    page.check("#all-columns")
    page.click("#table button[data-key=D002]")
    on_screen = page.locator("#front").bounding_box()["width"]
    paper = printed(page, tmp_path / "report.pdf")
    assert set(paper["columns"]) == set(result.front) - {"warnings"}
    assert result.suggested >= 12 and re.search(
        rf"{result.front.design[result.suggested]}\S*\s+suggested", paper["text"]
    )
    assert "47 of the 60 selected designs are not printed" in paper["text"]
    page.wait_for_function("(width) => byId('front').layout.width === width", arg=on_screen)
    assert page.locator("#designs tbody tr:visible").count() == 12


@pytest.mark.filterwarnings("ignore:.*scorch")
def test_a_map_prints_at_its_full_size(visit, tmp_path):
    study, design = heater_study(), {"flux_kw_m2": 5.0, "zones": 2}
    table = optim.sweep(study, design, {"air_c": "-30:15:10", "flux_kw_m2": "1:10:10"})
    (tmp_path / "map.html").write_text(figures.sweep("Map", study, design, table, 2), encoding="utf-8")
    assert "Red: fails" in printed(visit(tmp_path, "map.html"), tmp_path / "map.pdf")["text"]
