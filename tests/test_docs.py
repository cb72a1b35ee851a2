"""The manual says what the product does: its commands and examples run, its figures are current, and its links work."""

import inspect
import re
import runpy
import shutil
import subprocess
import sys
import warnings

import pytest
from conftest import ROOT, study_from
from following import FENCED_BLOCK, agrees, follow

import optim
from optim.validation.__main__ import markdown

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
# Their commands use the run that the README makes.
GUIDES_WITH_COMMANDS = [DOCS / "guides" / f"{name}.md" for name in ("hardware", "as-built", "handoff")]
REFERENCE = runpy.run_path(str(DOCS / "python_reference.py"))
PUBLIC_NAMES = {name: target for group in REFERENCE["GROUPS"].values() for name, target in group.items()}


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(wanted):
    return [
        pytest.param(code, id=page.stem)
        for page in PAGES
        for language, code in FENCED_BLOCK.findall(text_of(page))
        if language == wanted
    ]


@pytest.fixture
def terminal(command):
    """Runs `optim` in this process, in a folder that has the examples as a checkout does."""
    shutil.copytree(ROOT / "studies", "studies")

    def run(words):
        assert words[0] == "optim"
        with warnings.catch_warnings(record=True) as caught:  # the command prints them, but pytest would keep them
            warnings.simplefilter("always", UserWarning)
            status, out, err = command(*words[1:])
        return status, out + err + "".join(f"{warning.message}\n" for warning in caught)

    return run


def test_the_tutorial_can_be_followed(terminal):
    assert follow(DOCS / "tutorial.md", terminal) > 15


def test_the_readme_and_then_the_guides_can_be_followed(terminal):
    for page in (ROOT / "README.md", *GUIDES_WITH_COMMANDS):
        assert follow(page, terminal) > 0


def test_a_model_can_be_added_as_contributing_says(tmp_path, monkeypatch):
    for folder in ("optim", "models", "materials", "studies"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.nbc", "*.nbi"))
    monkeypatch.chdir(tmp_path)

    def run(words):
        done = subprocess.run([sys.executable, "-m", *words], capture_output=True, encoding="utf-8", check=False)
        return done.returncode, done.stdout + done.stderr

    assert follow(ROOT / "CONTRIBUTING.md", run) == 2


def test_a_shown_line_must_have_the_printed_words_and_about_its_numbers():
    printed = "knee   D101   2.435   1,140.3 kg, and more"
    assert agrees("knee D099 2.44 1,139 kg, …", printed)
    assert not agrees("knee D101 2.435 1,140.3 kg", printed)
    assert not agrees("knee D101 24.35 1,140.3 kg, and more", printed)
    assert not agrees("knee D101 2.435 1,140.3 lb, and more", printed)


@pytest.mark.parametrize("code", blocks("python"))
def test_a_python_example_runs_and_prints(code, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "studies", tmp_path / "studies")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


def is_whole_study(code):
    """CONTRIBUTING's study is left out: its model exists only once that page has been followed."""
    return "\nmodel = " in "\n" + code and not code.startswith("# studies/")


@pytest.mark.parametrize("code", [block for block in blocks("toml") if is_whole_study(block.values[0])])
def test_a_study_example_reads(code):
    assert study_from(code).model.name in code


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", FENCED_BLOCK.sub("", text_of(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """The file and the anchor of each link within the project."""
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCED_BLOCK.sub("", text_of(page))):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_a_file_and_a_heading(page):
    assert [path for path, _ in links_of(page) if not path.exists()] == []
    assert [(path.name, anchor) for path, anchor in links_of(page) if anchor and anchor not in anchors_of(path)] == []


def test_the_manuals_index_lists_every_page():
    listed = {path for path, _ in links_of(DOCS / "README.md")}
    assert set(DOCS.rglob("*.md")) - listed == {DOCS / "README.md"}


def test_the_python_reference_is_current_and_has_every_public_name():
    assert text_of(DOCS / "reference/python.md") == REFERENCE["markdown"]() + "\n", "Run: make docs"
    assert {f"optim.{name}" for name in optim.__all__} <= set(PUBLIC_NAMES)


@pytest.mark.parametrize("name", PUBLIC_NAMES)
def test_a_public_name_describes_its_parameters_and_has_an_example(name):
    target = PUBLIC_NAMES[name]
    sections = {section.kind.value: section.value for section in REFERENCE["sections_of"](target)}
    described = {word.strip("* ") for item in sections.get("parameters", ()) for word in item.name.split(",")}
    assert described == {parameter.name for parameter in REFERENCE["parameters_of"](name, target) or ()}
    assert "examples" in sections
    assert "returns" in sections or not inspect.isfunction(target)


def test_the_validation_page_is_current():
    def parts(text):
        number = r"[-+]?\d[\d,]*\.?\d*"
        return re.sub(number, "#", text).split(), [float(n.replace(",", "")) for n in re.findall(number, text)]

    words, numbers = parts(text_of(DOCS / "reference/validation.md"))
    now_words, now_numbers = parts(markdown())
    assert words == now_words
    assert numbers == pytest.approx(now_numbers, rel=2e-3, abs=0.11)  # another processor may round otherwise


def test_the_readmes_claims_are_those_of_the_validation_page():
    page = text_of(DOCS / "reference/validation.md")

    def figure(pattern):
        return re.search(pattern, page)[1]

    def column(quantity, name, text=page):
        """The numbers of one column, in the rows whose quantity matches."""
        place = ("printed", "computed", "difference").index(name)
        rows = re.findall(rf"^\| (?:{quantity}) \| (.*)", text, re.M)
        return [float(row.split(" | ")[place].removesuffix(" %").replace(",", "")) for row in rows]

    def worst(quantity):
        return max(abs(difference) for difference in column(quantity, "difference"))

    flight_table = figure(r"(?s)## Skin temperature in natural icing(.*?)\n## ")
    flight_errors = column(r"at -?\d+ mm", "difference", flight_table)
    stress_excesses = column(r"\d\. (?:foil stress|adhesive shear), MPa", "difference")
    ice_areas = column(r"\w+, \w+: (?:nose )?area, mm²", "difference")
    time_constants = column(r"panel \d: time constant, s", "difference")
    claims = [
        "no ejection in {} of them".format(figure(r"no ejection in (\d+) of the 12")),
        figure(r"(In \d+ more, our velocity is too low by a factor of [\d.]+ to [\d.]+)"),
        f"up to {max(stress_excesses) / 100 + 1:.0f} times those",
        "off by {} K rms, and by".format(figure(r"wing's defaults, the error is ([\d.]+) K")),
        f"up to {max(flight_errors):.0f} K too warm, although",
        "de-icing takes {:.1f} kW".format(*column("de-icing, 45 to 75 [^|]*", "computed")),
        "anti-icing {:.1f} kW".format(*column("anti-icing, 150 to 200 [^|]*", "computed")),
        "off by {} K rms when it runs wet".format(figure(r"([\d.]+) K running wet and")),
        "off by {} K rms in runs left out".format(figure(r"their error is ([\d.]+) K")),
        "up to {:.0f} K in one zone".format(worst(r"\d+A, zone \w, °C")),
        f"off by −{-min(ice_areas):.0f} to +{max(ice_areas):.0f} %",
        "off by {} K rms against".format(figure(r"The error is ([\d.]+) K rms, with nothing set")),
        "aft zones up to {:.0f} K too warm".format(worst(r"run \w+, zone \w, °C")),
        "is {:.0f} % below its paper's".format(worst("ice on concrete [^|]*")),
        "within {:.1f} K, with heat".format(worst(r"panel \d: rise, K")),
        "up to {:.1f} K too warm, and".format(worst(r"panel \d: drop between films, K")),
        f"are {-max(time_constants):.0f} to {-min(time_constants):.0f} % too short",
    ]
    assert [claim for claim in claims if claim not in text_of(ROOT / "README.md")] == []
