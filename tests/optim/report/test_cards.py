"""The report's designs in detail: their drawings, sheets and commands."""

import io
import json
import re
import shlex
import shutil

import browsing
import numpy as np
import pandas as pd
import pytest
from browsing import NASTY, downloaded, texts
from conftest import ROOT, SMALL, study_from

import optim
from optim.analysis.drawings import pool_drawings
from optim.analysis.sweeping import build_design

# The fixtures that this file uses.
tab = browsing.tab
visit = browsing.visit


def test_kept_designs_stay_and_are_drawn_to_one_scale(visit, small_run):
    page = visit(small_run)
    front = pd.read_csv(small_run / "front.csv", index_col="design")
    # The number of the ICD's curves is a regression value from this code.
    assert page.locator("#cards .panel .scatterlayer .js-line").count() == 6
    assert "What moves average power most" in page.text_content("#cards")
    page.click('[data-key="sort aspect_ratio"]')
    kept = texts(page, "#table tbody th button")[:10:3]
    for design in kept:
        page.locator("#table").get_by_label(f"Compare {design}").check()
    page.get_by_role("button", name="baseline paper").click()
    assert [text.split()[0].strip("⚠") for text in texts(page, "#comparison thead .num")] == [*kept, "paper"]
    assert page.locator("#cards .card").count() == 5 and page.locator("#cards h3 :checked").count() == 4
    assert "Infeasible:" in page.text_content("#cards .card:last-child .failure")

    sections = page.locator("#cards figure", has_text="One section").all()[:4]
    widths = [
        figure.locator("path").first.evaluate("(path) => path.getBBox().width * path.getCTM().a") for figure in sections
    ]
    scales = np.array(widths) / front.section_length_mm[kept]
    assert np.ptp(widths) > 1 and scales.to_numpy() == pytest.approx(scales.mean(), rel=0.002)

    page.locator("#cards").get_by_label(f"Compare {kept[1]}").click()
    assert page.locator("#cards .card").count() == 4 and page.locator("#table :checked").count() == 3


def test_the_drawing_is_to_scale_and_follows_the_selected_design(visit, small_run):
    page = visit(small_run)
    front = pd.read_csv(small_run / "front.csv", index_col="design")
    for design in ("D001", "D011"):
        page.locator("#table").get_by_role("button", name=design, exact=True).click()
        figure = page.locator("#cards figure", has_text="One section")
        row = front.loc[design]
        box = figure.locator("path").first.evaluate("(path) => [path.getBBox().width, path.getBBox().height]")
        assert box[0] / box[1] == pytest.approx(row.section_length_mm / row.section_width_mm, rel=0.02)
        stated_width = float(re.search(r"Width ([\d.]+)", figure.text_content())[1])
        assert stated_width == pytest.approx(row.section_width_mm, rel=0.006)


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("nasa_tunnel_naca0012", 3),
        ("nasa_deicer_naca0012", 3),
        ("uav_cfrp_envelope", 3),
        ("laminate_gap", 2),
        ("b787_petd", 1),
    ],
)
def test_each_model_draws_its_hardware(name, titles):
    """`titles` is the number of the model's views, a regression value. The layers' thicknesses are the study's."""
    study = optim.load(ROOT / f"studies/{name}.toml")
    design = {key: values[-1] if isinstance(values, tuple) else values.max for key, values in study.variables.items()}
    views = study.model.drawing(build_design(study, design).sized.model_values())
    assert len(pool_drawings([("a", views)])["of"]["a"]) == titles
    stack = next(view for view in views if view.title.startswith("Layers"))
    assert sum(shape.values[0] for shape in stack.shapes) == pytest.approx(-stack.dimensions[0].start)
    if "layers" in study.tables:
        ply_mm = {key: record.get("ply_thickness_mm") for key, record in study.tables["materials"].items()}
        eight_plies_mm = 0.96  # the studies' one lay-up has eight plies of 0.12 mm
        expected = []
        for layer in study.tables["layers"]:
            default_mm = eight_plies_mm if "layup" in layer else ply_mm[layer["material"]]
            expected.append(layer.get("thickness_mm", default_mm))
        assert [shape.values[0] for shape in stack.shapes] == pytest.approx(expected)


def test_a_card_has_the_sheets_that_the_command_gives(visit, command, small_run):
    page = visit(small_run)
    page.click("#table button[data-key=D002]")
    page.click("[data-sheet=coupon] summary")
    for name in ("parts", "firing", "coupon"):
        saved = downloaded(page, f"[data-sheet={name}] button").decode()
        printed = command("pick", small_run, "--design", "D002", "--format", name)[1]
        if name == "coupon":
            assert saved == printed
        else:
            tables = (pd.read_csv(io.StringIO(text)) for text in (saved, printed))
            pd.testing.assert_frame_equal(*tables, check_dtype=False)
    masses = pd.read_csv(io.BytesIO(downloaded(page, "[data-sheet=parts] button"))).mass_kg
    widths = page.eval_on_selector_all(".mass-bar i", "bars => bars.map((bar) => parseFloat(bar.style.width))")
    assert widths == pytest.approx(sorted(100 * masses[masses > 0] / masses.sum(), reverse=True), rel=1e-4)


def test_the_cards_commands_work_wherever_the_folder_has_been_moved(visit, command, small_run, tmp_path):
    moved = shutil.copytree(small_run, tmp_path / "it's 100% $mine é")
    page = visit(moved)
    page.click("#choices [data-open=A001]")
    assert "off the front" in page.text_content("#cards h3") and page.locator("#cards .mass-bar").count() == 1
    lines = page.locator("#cards .command").all_text_contents()
    assert [line.split()[-1] for line in lines] == ["A001", "design.xlsx", "aviary", "fastoad", "cpacs"]
    for line in lines:
        assert command(*shlex.split(line)[1:])[0] == 0


def test_a_records_text_stays_text_in_the_sheets(visit, tmp_path):
    record = "".join(f"{key} = {json.dumps('=' + NASTY)}\n" for key in ("name", "part_number", "source"))
    optim.run(study_from(SMALL.replace("= 60", "= 4") + f"[foils.ss_17_7ph]\n{record}"), out=tmp_path)
    page = visit(tmp_path)
    page.click("[data-key='baseline paper']")
    assert page.locator("#injected").count() == 0 and NASTY in page.text_content("[data-sheet=parts]")
    saved = pd.read_csv(io.BytesIO(downloaded(page, "[data-sheet=parts] button")))
    assert saved.part_number[0] == f"'={NASTY}"
