"""Studies, fixtures and helpers that the tests share."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

import optim
from optim import cli
from optim.study.reader import read_study

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")

ROOT = Path(__file__).parents[1]
B787 = ROOT / "studies" / "b787_parting_strip.toml"
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not beside the checkout")
PAPER = {
    "foil": "ss_17_7ph",
    "adhesive": "cotronics_905",
    "capacitor": "film_3mf_1100v",
    "foil_thickness_um": 25,
    "aspect_ratio": 428 / 85,
}

SMALL = """
title = "Small"
model = "icd"

[fixed]
air_temperature_c = -18
capacitor = "film_1p5mf_1100v"

[variables]
foil = ["ss_17_7ph", "ti_grade_5", "ss_304"]
adhesive = ["cotronics_1531", "cotronics_905"]
foil_thickness_um = { min = 10, max = 100, log = true }
aspect_ratio = { min = 0.5, max = 100, log = true }

[objectives]
minimize = ["average_power_kw", "no_ice_temperature_c"]

[constraints]
temperature_margin_k = { min = 0 }
foil_stress_ratio = { max = 1 }
adhesive_stress_ratio = { max = 1 }
section_width_mm = { min = 19, max = 100 }

[search]
front_size = 60

[baselines.paper]
foil = "ss_17_7ph"
adhesive = "cotronics_905"
foil_thickness_um = 25
aspect_ratio = 5.035
"""


def study_from(text):
    return read_study(tomllib.loads(text), "wing.toml")


UNIT = {"min": 0, "max": 1}


def own(function, variables, outputs, minimize, constraints=None, search=None, **options):
    inputs = [
        optim.Input(n, options=v if isinstance(v, list) and isinstance(v[0], str) else ()) for n, v in variables.items()
    ]
    model = optim.Model("own", inputs, [optim.Output(name) for name in outputs], function, **options)
    tables = {"objectives": {"minimize": minimize}, "constraints": constraints or {}, "search": search or {}}
    return optim.load({"variables": variables, **tables}, model=model)


def table(name):
    return pd.read_csv(DATA / f"{name}.csv", comment="#")


def spawn(*args, **options):
    """The command in a process of its own."""
    command = [sys.executable, "-m", "optim", *map(str, args)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs the command line in this process and an empty folder, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def call(*args):
        monkeypatch.setattr(sys, "argv", ["optim", *map(str, args)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return (stop.value.code or 0, *capsys.readouterr())

    return call


@pytest.fixture
def small(tmp_path):
    path = tmp_path / "wing.toml"
    path.write_text(SMALL, encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    """A finished run folder, which tests only read."""
    folder = tmp_path_factory.mktemp("small")
    optim.run(study_from(SMALL), out=folder)
    return folder
