"""The report's front, its lines and its table."""

import io
import re

import browsing
import numpy as np
import pandas as pd
import pytest
from browsing import click_point, downloaded, drag, plotted, texts, toolbar_titles
from conftest import UNIT, own

import optim

# The fixtures that this file uses.
tab = browsing.tab
visit = browsing.visit
heater_run = browsing.heater_run


def test_axes(visit, small_run):
    page = visit(small_run)
    front = pd.read_csv(small_run / "front.csv")
    page.select_option("#axis-y", "ice_velocity_m_s")
    assert page.text_content("#front .ytitle") == "Ice velocity (m/s)"
    assert "rough guide" in page.text_content("#plot-notes")
    assert sorted(plotted(page, "#front", "selected", "y")) == pytest.approx(sorted(front.ice_velocity_m_s))
    page.select_option("#axis-colour", "system_mass_kg")
    page.select_option("#axis-z", "pulse_ms")
    page.wait_for_selector("#front .gl-container canvas")


def test_brushing_selects_in_every_view_and_downloads(visit, small_run):
    page = visit(small_run)
    front = pd.read_csv(small_run / "front.csv")
    drag(page, '.brush[data-name="average_power_kw"]', (0.5, 0.5), (0.5, 1))
    chosen = pd.read_csv(io.BytesIO(downloaded(page, "#download")))
    middle = (front.average_power_kw.min() + front.average_power_kw.max()) / 2
    assert abs(len(chosen) - (front.average_power_kw <= middle).sum()) <= 1
    pd.testing.assert_frame_equal(chosen, front[: len(chosen)], check_dtype=False)
    assert page.text_content("#count") == f"{len(chosen)} of 60 selected"
    assert len(plotted(page, "#front", "unselected", "x")) == 60 - len(chosen)
    page.click("#clear")
    drag(page, "#front .nsewdrag", (0.5, 0.05), (0.99, 0.99))
    page.wait_for_selector("#clear")
    # IDs rise with power, so the right half of the plot starts well past the first. The bound is a loose regression
    # value from this code's front of 60 designs.
    assert page.text_content("#table tbody th") > "D020"


def test_the_keyboard_filters_sorts_and_opens(visit, small_run):
    page = visit(small_run)
    front = pd.read_csv(small_run / "front.csv")
    page.focus("#filter-max")
    page.keyboard.type("1.5\n")
    page.focus('[data-key="sort no_ice_temperature_c"]')
    page.keyboard.press("Enter")
    expected = front[front.average_power_kw <= 1.5].design.iloc[-1]
    while not page.evaluate("document.activeElement.closest('tbody')"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.text_content(".command").endswith(f"--design {expected}")


@pytest.mark.parametrize(("objectives", "rows"), [(1, 1), (2, 1), (3, 2000), (5, 300)])
def test_any_number_of_objectives(visit, command, tmp_path, objectives, rows):
    names = [f"f{i}" for i in range(objectives)]

    def distances(inputs):
        """Return the distance to a different point of the unit circle for each objective, so that they conflict."""
        return {name: np.hypot(inputs["u"] - np.cos(i), inputs["v"] - np.sin(i)) for i, name in enumerate(names)}

    search = {"front_size": rows, "max_evaluations": 20_000}
    optim.run(own(distances, {"u": UNIT, "v": UNIT}, names, names, search=search), out=tmp_path)
    first = (tmp_path / "report.html").read_bytes()
    assert command("report", tmp_path)[0] == 0  # without the model
    assert (tmp_path / "report.html").read_bytes() == first and len(first) < 8e6
    assert visit(tmp_path).text_content("#count") == f"{rows} of {rows} selected"


def zoom(page, plot):
    """Zoom in on a part of a plot, and return its new ranges."""
    page.locator(f'{plot} [data-title="Zoom"]').first.click()
    drag(page, f"{plot} .nsewdrag", (0.1, 0.3), (0.6, 0.99))
    return ranges(page, plot)


def ranges(page, plot):
    """Return the ends of a plot's axes, as [left, right, bottom, top]."""
    return page.locator(plot).first.evaluate("(node) => [...node.layout.xaxis.range, ...node.layout.yaxis.range]")


def test_a_zoom_stays_until_it_is_reset_and_back_returns_to_the_front(visit, heater_run):
    page = visit(heater_run)
    whole = ranges(page, "#front")
    curve = zoom(page, "#cards .panel")
    zoomed = zoom(page, "#front")
    assert zoomed[1] - zoomed[0] < 0.6 * (whole[1] - whole[0])
    page.locator("#cards h3 input").check()
    click_point(page, page.locator("#front .trace").nth(1).locator(".point[transform]").nth(8))
    page.wait_for_selector("#cards .card:nth-child(2)")
    assert page.locator("#front").bounding_box()["y"] < -500
    page.go_back()
    page.wait_for_function("Math.abs(byId('explore').getBoundingClientRect().top) < 5")

    page.select_option("#axis-colour", "skin_c")
    page.fill("#filter-max", "9")
    page.press("#filter-max", "Enter")
    assert ranges(page, "#front") == pytest.approx(zoomed) and ranges(page, "#cards .panel") == pytest.approx(curve)
    page.check("#us-units")
    # Power stays in kW. By definition, a pound is 0.45359237 kg and an inch is 25.4 mm.
    assert ranges(page, "#front") == pytest.approx(np.array(zoomed) / [1, 1, 0.45359237, 0.45359237])
    assert ranges(page, "#cards .panel")[:2] == pytest.approx(np.array(curve[:2]) / 25.4)
    page.uncheck("#us-units")
    page.click('#front [data-title="Autoscale"]')
    page.click("#clear")
    assert ranges(page, "#front") == pytest.approx(whole, rel=0.1)


def test_shortcuts_and_pages_follow_the_selection(visit, heater_run):
    page = visit(heater_run)
    front = pd.read_csv(heater_run / "front.csv", index_col="design")
    page.click("#next")
    page.select_option("#filter-name", "mass_kg")
    page.fill("#filter-max", "9")
    page.press("#filter-max", "Enter")
    light = front[front.mass_kg <= 9][["power_kw", "mass_kg"]]
    assert 12 < len(light) < len(front) and page.text_content("#page").startswith("Page 1 of")
    scaled = (light - light.min()) / (light.max() - light.min())
    from_ideal = (scaled**2).sum(axis=1)
    for role, expected in (("lowest power", light.power_kw.idxmin()), ("knee", from_ideal.idxmin())):
        page.locator("#shortcuts").get_by_role("button", name=role).click()
        assert page.text_content("#cards h3").startswith(expected)
    page.fill("#filter-max", "0")
    page.press("#filter-max", "Enter")
    assert page.locator("#shortcuts button").count() == 0


def test_warnings_are_marked_whole_numbers_get_whole_ticks_and_noise_is_zero(visit, heater_run):
    page = visit(heater_run)
    front = pd.read_csv(heater_run / "front.csv")
    warned = front[front.flux_kw_m2 > 6]
    assert 0 < len(warned) < len(front)
    assert plotted(page, "#front", "warns", "x") == pytest.approx(list(warned.power_kw))
    assert f"in {len(warned)} of the front's {len(front)} designs: the paint may scorch" in page.text_content("#marks")
    page.click('[data-key="sort mass_kg"]')
    assert set(texts(page, "#table tbody th:has(.warning-sign) button")) == set(warned.nsmallest(12, "mass_kg").design)

    page.select_option("#axis-x", "zones")
    page.select_option("#axis-y", "ice_mm")
    page.select_option("#axis-colour", "zones")
    for selector in ("#front .xtick", "#front .colorbar .cbaxis text", '#parallel [data-ticks="zones"] text'):
        assert texts(page, selector) == ["1", "2", "3", "4"]
    assert front.ice_mm.max() > 0 and set(plotted(page, "#front", "selected", "y")) == {0}


def test_the_python_figure_has_no_button_to_share_it(tab, heater_run, tmp_path):
    optim.read_run(heater_run).plot().write_html(tmp_path / "plot.html")
    tab.goto((tmp_path / "plot.html").as_uri())
    tools = toolbar_titles(tab)
    assert "Zoom" in tools and not re.search("share|cloud", " ".join(tools), re.IGNORECASE)
