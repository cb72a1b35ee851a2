"""What the tests of the pages share: a browser, ways to use a page, and a quick model with everything to show."""

import os
import shutil

import numpy as np
import pytest

import optim
from models.base.declaration import Curve

NASTY = """</script><b id="injected">'x' & "y"</b>"""
NOISE_MM = 2e-12


@pytest.fixture(scope="module")
def tab():
    """One for all of a file's tests, since a tab that has compiled Plotly once loads it more quickly."""
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("OPTIM_REQUIRE_BROWSER") else pytest.skip)("no Chromium on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"]).new_page()


@pytest.fixture
def visit(tab):
    """Opens a page, and at the end asserts that none logged an error, asked for anything or offered to send it."""
    page, faults = tab, []
    listeners = {
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "pageerror": lambda error: faults.append(str(error)),
        "request": lambda request: request.url.startswith(("file:", "blob:", "data:")) or faults.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.set_viewport_size({"width": 1280, "height": 900})

    def go(folder, name="report.html"):
        page.goto((folder / name).as_uri())
        tools = page.eval_on_selector_all(".modebar-btn", "buttons => buttons.map((button) => button.dataset.title)")
        assert set(tools) <= {"Box Select", "Zoom", "Autoscale", "Save as PNG", "Save as SVG"}
        return page

    yield go
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert faults == []


def downloaded(page, selector):
    with page.expect_download() as download:
        page.locator(selector).first.click()
    return download.value.path().read_bytes()


def drag(page, selector, start, end):
    """From one place to another, each as shares of the element's width and height."""
    page.locator(selector).first.scroll_into_view_if_needed()
    box = page.locator(selector).first.bounding_box()
    for index, (x, y) in enumerate((start, end)):
        page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=4)
        (page.mouse.up if index else page.mouse.down)()


def click_point(page, point):
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    page.wait_for_selector("#front .hovertext")
    page.mouse.click(*middle)


def plotted(page, selector, name, axis):
    """The values along one axis of a plot's traces of this name."""
    script = "(node, [name, axis]) => node.data.filter((t) => t.name === name).flatMap((t) => t[axis])"
    return page.locator(selector).first.evaluate(script, [name, axis])


def panel(name):
    return f'figure:has(> figcaption[title$="{name}"])'


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def heater(x):
    """More flux melts more, until the skin is too hot. Cold air makes it stall, and at -40 °C it has no result."""
    flux, air = x["flux_kw_m2"], x["air_c"]
    return {
        "power_kw": flux * (1 + 0.1 * x["zones"]),
        "mass_kg": 100 / flux / x["zones"],
        "skin_c": np.where(air <= -40, np.nan, air + 5 * flux),
        "width_mm": 30 + 0 * flux,
        "ice_mm": NOISE_MM * np.sin(40 * flux + air) ** 2,
        "stalled": (air < -25) & (air > -40),
        "scorched": flux > 6,
    }


def heater_detail(x):
    place = np.linspace(-100, 100, 21)
    return [
        Curve("s_mm", "mm", "Around the cut at 3.048 m, upper side positive", place),
        Curve("skin_c", "°C", "Temperature", x["skin_c"][0] - np.abs(place) / 10),
        Curve("ice_mm", "mm", "Ice", NOISE_MM * (place > 0)),
    ]


def heater_study(**tables):
    inputs = [
        optim.Input("flux_kw_m2", "kW/m²", low=0.1),
        optim.Input("zones", integer=True),
        optim.Input("air_c", "°C", default=-10),
        optim.Input("finish", options=("bare", NASTY), default="bare"),
    ]
    units = {"power_kw": "kW", "mass_kg": "kg", "skin_c": "°C", "width_mm": "mm", "ice_mm": "mm"}
    outputs = [optim.Output(name, unit) for name, unit in units.items()]
    model = optim.Model(
        "heater",
        inputs,
        outputs,
        heater,
        failures={"stalled": "the pump stalls below -25 °C"},
        warnings={"scorched": "the paint may scorch"},
        detail=heater_detail,
        seconds_per_design=1e-5,
    )
    document = {
        "title": "Heater",
        "variables": {"flux_kw_m2": {"min": 2, "max": 10}, "zones": {"min": 1, "max": 4}},
        "objectives": {"minimize": ["power_kw", "mass_kg"]},
        "constraints": {"skin_c": {"max": 35}, "width_mm": {"max": 50}, "ice_mm": {"max": 1}},
        "search": {"front_size": 40, "max_evaluations": 2000},
    }
    return optim.load(document | tables, model=model)


@pytest.fixture(scope="module")
def heater_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("heater")
    optim.run(heater_study(), out=folder)
    return folder
