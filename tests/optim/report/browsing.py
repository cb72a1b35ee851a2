"""What the tests of the pages share: a browser, ways to use a page, and a quick model with everything to show."""

import os
import shutil

import numpy as np
import pytest

import optim
from models.base.declaration import Curve

# A user's text that would end a script and add an element, if a page failed to escape it.
NASTY = """</script><b id="injected">'x' & "y"</b>"""
NOISE_MM = 2e-12  # a solver's rounding error, which a page must show as zero
SAFE_TOOLS = {"Box Select", "Zoom", "Autoscale", "Save as PNG", "Save as SVG"}  # none of these sends data away


@pytest.fixture(scope="module")
def tab():
    """Yield one browser tab for all of a file's tests, since a tab that has compiled Plotly loads it more quickly."""
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        give_up = pytest.fail if os.environ.get("OPTIM_REQUIRE_BROWSER") else pytest.skip
        give_up("no Chromium on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"]).new_page()


@pytest.fixture
def visit(tab):
    """Yield a function that opens a page. No page may log an error, use the network, or offer to send its data."""
    page = tab
    faults = []

    def on_console(message):
        if message.type == "error":
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith(("file:", "blob:", "data:")):
            faults.append(request.url)

    listeners = {"console": on_console, "pageerror": lambda error: faults.append(str(error)), "request": on_request}
    for event, listener in listeners.items():
        page.on(event, listener)
    page.set_viewport_size({"width": 1280, "height": 900})

    def open_page(folder, name="report.html"):
        page.goto((folder / name).as_uri())
        assert set(toolbar_titles(page)) <= SAFE_TOOLS
        return page

    yield open_page
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert faults == []


def toolbar_titles(page):
    """Return the title of each button in the toolbars of a page's plots."""
    return page.eval_on_selector_all(".modebar-btn", "buttons => buttons.map((button) => button.dataset.title)")


def downloaded(page, selector):
    """Click the first element that `selector` finds, and return the bytes of the file that this downloads."""
    with page.expect_download() as download:
        page.locator(selector).first.click()
    return download.value.path().read_bytes()


def drag(page, selector, start, end):
    """Drag across an element. `start` and `end` are each (x, y), as shares of its width and height."""
    page.locator(selector).first.scroll_into_view_if_needed()
    box = page.locator(selector).first.bounding_box()

    def move_to(x, y):
        page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=4)

    move_to(*start)
    page.mouse.down()
    move_to(*end)
    page.mouse.up()


def click_point(page, point):
    """Click a point of the front's plot. Plotly takes the click only once it has seen the pointer hover there."""
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    page.wait_for_selector("#front .hovertext")
    page.mouse.click(*middle)


def plotted(page, selector, name, axis):
    """Return the values along one axis of those traces of a plot that have this name."""
    script = "(node, [name, axis]) => node.data.filter((t) => t.name === name).flatMap((t) => t[axis])"
    return page.locator(selector).first.evaluate(script, [name, axis])


def panel(name):
    """Return the selector of the panel whose figure's name ends in `name`."""
    return f'figure:has(> figcaption[title$="{name}"])'


def texts(page, selector):
    """Return the text of each element that `selector` finds, with every run of white space as one plain space."""
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def heater(inputs):
    """Return the outputs of a made-up model, whose closed forms give the tests their expected values.

    More flux makes it lighter, but takes more power and heats the skin. Above 6 kW/m² it has a warning. It fails in
    air below -25 °C, and at -40 °C its skin has no result. Its width is constant, and its ice is only noise.
    """
    flux = inputs["flux_kw_m2"]
    air = inputs["air_c"]
    return {
        "power_kw": flux * (1 + 0.1 * inputs["zones"]),
        "mass_kg": 100 / flux / inputs["zones"],
        "skin_c": np.where(air <= -40, np.nan, air + 5 * flux),
        "width_mm": 30 + 0 * flux,
        "ice_mm": NOISE_MM * np.sin(40 * flux + air) ** 2,
        "stalled": (air < -25) & (air > -40),
        "scorched": flux > 6,
    }


def heater_detail(inputs):
    """Return the heater's curves: an axis whose title has a length in it, a temperature, and noise."""
    position = np.linspace(-100, 100, 21)
    return [
        Curve("s_mm", "mm", "Around the cut at 3.048 m, upper side positive", position),
        Curve("skin_c", "°C", "Temperature", inputs["skin_c"][0] - np.abs(position) / 10),
        Curve("ice_mm", "mm", "Ice", NOISE_MM * (position > 0)),
    ]


def heater_study(**tables):
    """Return a study of the heater. Each of `tables` replaces the study's table of that name."""
    inputs = [
        optim.Input("flux_kw_m2", "kW/m²", low=0.1),
        optim.Input("zones", integer=True),
        optim.Input("air_c", "°C", default=-10),
        optim.Input("finish", options=("bare", NASTY), default="bare"),
    ]
    units = {"power_kw": "kW", "mass_kg": "kg", "skin_c": "°C", "width_mm": "mm", "ice_mm": "mm"}
    outputs = [optim.Output(name, unit) for name, unit in units.items()]
    model = optim.Model(
        name="heater",
        inputs=inputs,
        outputs=outputs,
        function=heater,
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
    """Return the folder of a finished run of the heater's study."""
    folder = tmp_path_factory.mktemp("heater")
    optim.run(heater_study(), out=folder)
    return folder
