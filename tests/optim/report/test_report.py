import csv
import io
import json
import os
import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, SMALL, UNIT, own, study_from

import optim
from optim.analysis.drawings import pooled
from optim.analysis.sweeping import build
from optim.report.content import field
from optim.report.us_units import BY_UNIT
from optim.report.words import Words
from optim.study.values import read_number

NASTY = """</script><b id="injected">'x' & "y"</b>"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("OPTIM_REQUIRE_BROWSER") else pytest.skip)("no Chromium on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def visit(browser):
    """Opens a run's report, and at the end asserts that it logged no error and asked for nothing."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on(
        "request", lambda request: request.url.startswith(("file:", "blob:", "data:")) or faults.append(request.url)
    )

    def go(folder, name="report.html"):
        page.goto((folder / name).as_uri())
        page.wait_for_selector("#front .point")
        return page

    yield go
    page.close()
    assert faults == []


def downloaded(page, selector):
    with page.expect_download() as download:
        page.locator(selector).first.click()
    return download.value.path().read_bytes()


def drag(page, selector, start, end):
    page.locator(selector).first.scroll_into_view_if_needed()
    box = page.locator(selector).first.bounding_box()
    for index, (x, y) in enumerate((start, end)):
        page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=4)
        (page.mouse.up if index else page.mouse.down)()
    page.wait_for_selector("#clear")


def test_axes(visit, small_run):
    page, front = visit(small_run), pd.read_csv(small_run / "front.csv")
    page.select_option("#axis-y", "ice_velocity_m_s")
    assert page.text_content("#front .ytitle") == "Ice velocity (m/s)"
    assert "factor of three" in page.text_content("#plot-notes")
    assert sorted(page.evaluate("byId('front').data.filter((t) => t.name).flatMap((t) => t.y)")) == pytest.approx(
        sorted(front.ice_velocity_m_s)
    )
    page.select_option("#axis-colour", "system_mass_kg")
    page.select_option("#axis-z", "pulse_ms")
    page.wait_for_selector("#front .gl-container canvas")


def test_brushing_selects_in_every_view_and_downloads(visit, small_run):
    page, front = visit(small_run), pd.read_csv(small_run / "front.csv")
    drag(page, '.brush[data-name="average_power_kw"]', (0.5, 0.5), (0.5, 1))
    chosen = pd.read_csv(io.BytesIO(downloaded(page, "#download")))
    middle = (front.average_power_kw.min() + front.average_power_kw.max()) / 2
    assert abs(len(chosen) - (front.average_power_kw <= middle).sum()) <= 1
    pd.testing.assert_frame_equal(chosen, front[: len(chosen)], check_dtype=False)
    assert page.text_content("#count") == f"{len(chosen)} of 60 selected"
    assert page.evaluate("byId('front').data[0].x.length") == 60 - len(chosen)
    page.click("#clear")
    drag(page, "#front .nsewdrag", (0.5, 0.05), (0.99, 0.99))
    assert page.text_content("#table tbody th") > "D020"


def test_opening_and_comparing_designs(visit, small_run):
    page = visit(small_run)
    assert page.locator("#cards .curve .scatterlayer .js-line").count() == 6
    point = page.locator("#front .scatterlayer .trace .point").first
    point.scroll_into_view_if_needed()
    box, knee = point.bounding_box(), page.text_content(".command")
    page.mouse.move(box["x"] + 3, box["y"] + 3)
    page.wait_for_selector("#front .hovertext")
    page.mouse.click(box["x"] + 3, box["y"] + 3)
    page.wait_for_function("(before) => document.querySelector('.command').textContent !== before", arg=knee)
    assert "What moves average power most" in page.text_content("#cards")
    for design in ("D002", "D005", "D009"):
        page.locator("#table").get_by_label(f"Compare {design}").check()
    assert page.locator("#comparison thead .num").all_text_contents() == ["D002", "D005", "D009"]
    page.get_by_role("button", name="baseline paper").click()
    assert "Infeasible:" in page.text_content("#cards")


def test_the_keyboard_filters_sorts_and_opens(visit, small_run):
    page, front = visit(small_run), pd.read_csv(small_run / "front.csv")
    page.focus("#filter-max")
    page.keyboard.type("1.5\n")
    page.focus('[data-key="sort no_ice_temperature_c"]')
    page.keyboard.press("Enter")
    expected = front[front.average_power_kw <= 1.5].design.iloc[-1]
    while not page.evaluate("document.activeElement.closest('tbody')"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.text_content(".command").endswith(f"--design {expected}")


def test_plots_save_and_a_phone_does_not_scroll_sideways(visit, small_run):
    page = visit(small_run)
    assert b"<svg" in downloaded(page, '#front [data-title="Save as SVG"]')
    assert b"<svg" in downloaded(page, "#parallel-svg")
    for selector in ('#front [data-title="Save as PNG"]', "#parallel-png"):
        assert downloaded(page, selector).startswith(b"\x89PNG")
    page.set_viewport_size({"width": 375, "height": 700})
    assert visit(small_run).evaluate("document.documentElement.scrollWidth") <= 375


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
    assert page.title() == page.text_content("h1") == NASTY
    assert set(page.locator("#front .xtick").all_text_contents()) == set(names)
    assert page.locator("#injected").count() == 0
    for text in (
        downloaded(page, "#download").decode(),
        *((tmp_path / f).read_text("utf-8") for f in ("front.csv", "choices.csv")),
    ):
        cells = {cell for row in csv.reader(io.StringIO(text)) for cell in row}
        assert "'=1+1" in cells and "=1+1" not in cells
    assert set(optim.evaluate(study, pd.read_csv(tmp_path / "front.csv")).foil) == set(names)


@pytest.mark.parametrize(("objectives", "rows"), [(1, 1), (2, 1), (3, 2000), (5, 300)])
def test_any_number_of_objectives(visit, command, tmp_path, objectives, rows):
    names = [f"f{i}" for i in range(objectives)]
    function = lambda x: {name: np.hypot(x["u"] - np.cos(i), x["v"] - np.sin(i)) for i, name in enumerate(names)}  # noqa: E731
    search = {"front_size": rows, "max_evaluations": 20_000}
    optim.run(own(function, {"u": UNIT, "v": UNIT}, names, names, search=search), out=tmp_path)
    first = (tmp_path / "report.html").read_bytes()
    assert command("report", tmp_path)[0] == 0  # without the model
    assert (tmp_path / "report.html").read_bytes() == first and len(first) < 8e6
    assert visit(tmp_path).text_content("#count") == f"{rows} of {rows} selected"


VISIBLE = "() => { const b = document.body.cloneNode(true); b.querySelectorAll('script, code, title').forEach((x) => x.remove()); return b.textContent }"


def test_the_answer_comes_first_and_in_words(visit, small_run):
    page = visit(small_run)
    assert re.findall(r"[a-z0-9]+_[a-z0-9_]+", page.evaluate(VISIBLE)) == []
    assert page.locator(".answer dt").all_text_contents() == [
        "What it saves",
        "What limits it",
        "How reliable it is",
        "What to test first",
    ]
    box = page.locator(".answer").bounding_box()
    assert (
        box["y"] + box["height"] < 900
        and page.locator('.answer [title="average_power_kw"]').text_content() == "Average power"
    )


def test_the_drawing_is_to_scale_and_follows_the_selected_design(visit, small_run):
    page, front = visit(small_run), pd.read_csv(small_run / "front.csv", index_col="design")
    for design in ("D001", "D011"):
        page.locator("#table").get_by_role("button", name=design, exact=True).click()
        figure, row = page.locator("#cards figure", has_text="One section"), front.loc[design]
        box = figure.locator("path").first.evaluate("(path) => [path.getBBox().width, path.getBBox().height]")
        assert box[0] / box[1] == pytest.approx(row.section_length_mm / row.section_width_mm, rel=0.02)
        assert float(re.search(r"Width ([\d.]+)", figure.text_content())[1]) == pytest.approx(
            row.section_width_mm, rel=0.006
        )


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
    study = optim.load(ROOT / f"studies/{name}.toml")
    design = {n: v[-1] if isinstance(v, tuple) else v.max for n, v in study.variables.items()}
    views = study.model.drawing(build(study, design).sized.with_outputs())
    assert len(pooled([("a", views)])["of"]["a"]) == titles
    stack = next(view for view in views if view.title.startswith("Layers"))
    assert sum(shape.values[0] for shape in stack.shapes) == pytest.approx(-stack.dimensions[0].start)
    if "layers" in study.tables:
        assert [shape.values[0] for shape in stack.shapes] == pytest.approx(
            [each.get("thickness_mm", 0.96) for each in study.tables["layers"]]
        )


@pytest.mark.parametrize("unit", BY_UNIT)
def test_each_us_unit_against_the_reader_of_units(unit):
    shown, factor, offset = BY_UNIT[unit]
    assert read_number(f"{7 * factor + offset} {shown}", unit) == pytest.approx(7, rel=1e-6)


def test_us_units_change_what_is_shown_and_not_what_is_saved(visit, command, small_run):
    page, front = visit(small_run), pd.read_csv(small_run / "front.csv")
    before = page.text_content(".answer")
    page.select_option("#axis-y", "no_ice_temperature_c")
    page.check("#us-units")
    assert page.text_content("#front .ytitle") == "No-ice temperature (°F)"
    shown = page.evaluate("byId('front').data.slice(1, -3).flatMap((t) => t.y)")
    assert sorted(shown) == pytest.approx(sorted(front.no_ice_temperature_c * 1.8 + 32))
    assert "291.577\u00a0kt" in page.text_content("#assumptions") and "°F" in page.text_content(".answer")
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(downloaded(page, "#download"))), front, check_dtype=False)
    page.uncheck("#us-units")
    assert page.text_content(".answer") == before
    text = command("pick", small_run, "--design", "D001", "--units", "us")[1]
    assert float(re.search(r"system_mass_kg +([\d.]+) +lb", text)[1]) == pytest.approx(
        front.system_mass_kg[0] * 2.204623, rel=1e-5
    )
    assert command("pick", small_run, "--units", "us", "--format", "json")[0] == 2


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


def test_compare_shows_the_fronts_and_what_changed(visit, command, small_run, tmp_path):
    document = study_from(SMALL).document() | {"title": NASTY}
    document["fixed"]["cycle_s"], document["baselines"] = 90, {NASTY: document["baselines"]["paper"]}
    front = optim.run(document, out=tmp_path / "a<b>").front
    runs = (small_run, tmp_path / "a<b>", ROOT / "tests/release/f76248d/runs/petd")
    status, text, _ = command("compare", *runs, "--out", tmp_path / "both.html")
    assert status == 0 and re.search(r"Cycle time +180.s +90.s", text)
    page = visit(tmp_path, "both.html")
    assert page.evaluate("byId('front').data[2].x") == pytest.approx(front.average_power_kw.tolist())
    assert page.locator("#injected, main b").count() == 0 and "Air temperature" in page.text_content("#differences")
    page.check("#us-units")
    assert "°F" in page.text_content("#suggested")


def test_compare_refuses_what_it_cannot_compare(command, small_run, tmp_path):
    optim.run(own(lambda x: {"f": x["u"]}, {"u": UNIT}, ["f"], ["f"], search={"max_evaluations": 100}), out=tmp_path)
    for runs, words in (([], "2 to 20"), ([tmp_path], "share no"), ([tmp_path / "none"], "not a run folder")):
        status, _, message = command("compare", small_run, *runs, "--out", tmp_path / "c.html")
        assert status == 2 and words in message
    assert command("compare", small_run, small_run, "--out", small_run / "front.csv")[0] == 2


def test_what_conditions_set_has_its_label_and_unit():
    words = Words.of(optim.load(ROOT / "studies/uav_cfrp_envelope.toml"), us=True)
    assert [field(words, "air_temperature_c", -10), field(words, "mvd_um", 20)] == [
        "Air temperature 14\u00a0°F",
        "Drop size 20\u00a0µm",
    ]
