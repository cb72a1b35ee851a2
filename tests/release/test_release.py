"""What users wrote and stored with each release. A folder beside this file is named for the commit that made it."""

import inspect
import io
import json
import pydoc
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import typer

import models
import optim
from materials import KINDS, load_catalogue
from optim import cli
from optim.runs import folder
from optim.study.examples import examples

HERE = Path(__file__).parent
NAMES = {path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in sorted(HERE.glob("*/names.json"))}
# Defaults that gave wrong results, and were corrected: by release, and then by model.
TUNNEL_FIT = {"laminar_enhancement", "splash_share"}
CORRECTED = {
    "f76248d": {
        **dict.fromkeys(("handbook", "aircraft", "icd"), frozenset({"lwc_g_m3", "pressure_pa"})),
        "airfoil": TUNNEL_FIT,
    },
    "e74207c": {"airfoil": TUNNEL_FIT, "cyclic": TUNNEL_FIT, "wing": {*TUNNEL_FIT, "turbulence_percent"}},
}
RUNS = sorted(HERE.glob("*/runs/*"))
SMALL_RUN = HERE / "f76248d/runs/icd_small"


def label(path):
    return f"{path.parents[1].name}-{path.stem}"


def released(kind):
    return [(release, name) for release, names in NAMES.items() for name in names[kind]]


@pytest.mark.parametrize("path", sorted(HERE.glob("*/studies/*")), ids=label)
def test_a_released_study_loads_and_its_example_keeps_its_name(command, path):
    assert command("check", path)[0] == 0
    assert path.stem in examples()


def test_this_version_has_a_number_of_its_own_which_runs_record(command, small_run):
    earlier = {json.loads((run / "run.json").read_text("utf-8"))["versions"]["optim"] for run in RUNS}
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["version"] == folder.read(small_run).record["versions"]["optim"] not in earlier
    assert command("--version")[1] == f"optim {project['version']}\n"


@pytest.mark.parametrize("release", NAMES)
def test_every_command_and_flag_is_still_there(release):
    commands = typer.main.get_command(cli.app).commands
    for name, flags in NAMES[release]["commands"].items():
        assert set(flags) <= {flag for parameter in commands[name].params for flag in parameter.opts}


@pytest.mark.parametrize(("release", "name"), released("python"))
def test_a_released_call_still_binds(release, name):
    now = inspect.signature(pydoc.locate(name))
    positional = [key for key, kind in NAMES[release]["python"][name].items() if kind == "POSITIONAL_OR_KEYWORD"]
    assert list(now.parameters)[: len(positional)] == positional
    now.bind(**dict.fromkeys(NAMES[release]["python"][name]))
    assert issubclass(optim.InputError, ValueError)


@pytest.mark.parametrize(("release", "name"), released("models"))
def test_a_model_keeps_its_inputs_defaults_and_outputs(release, name):
    model, then = models.get_model(name), NAMES[release]["models"][name]
    defaults = {item.name: item.default for item in model.inputs}
    changed = {key for key, default in then["inputs"].items() if defaults[key] != default}
    assert changed <= CORRECTED[release].get(name, set())
    assert all(item.default is not None or item.follows for item in model.inputs if item.name not in then["inputs"])
    assert set(then["outputs"]) <= {output.name for output in model.outputs}


@pytest.mark.parametrize("release", NAMES)
def test_the_catalogue_keeps_its_ids_and_fields(release):
    for kind, then in NAMES[release]["records"].items():
        assert set(then["ids"]) <= set(load_catalogue()[kind])
        assert set(then["fields"]) <= set(KINDS[kind].model_fields)


@pytest.mark.filterwarnings("error:.*edited")
@pytest.mark.parametrize("run", RUNS, ids=label)
def test_a_stored_run_opens_whole(command, run):
    shutil.copytree(run, "old")
    stored, result = pd.read_csv("old/front.csv"), folder.read(Path("old"))
    pd.testing.assert_frame_equal(result.front, stored, check_dtype=False, rtol=1e-14)
    assert result.record == json.loads(Path("old/run.json").read_text("utf-8"))
    assert len(result.choices) == len(pd.read_csv("old/choices.csv"))
    assert command("report", "old")[0] == 0
    picked = json.loads(command("pick", "old", "--design", "D001", "--format", "json")[1])
    values = {key: entry["value"] for group in ("inputs", "outputs") for key, entry in picked[group].items()}
    assert result.front.iloc[0].drop("design").to_dict().items() <= values.items()
    for path in run.iterdir():
        assert Path("old", path.name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("run", [run for run in RUNS if run.name != "own"], ids=label)
def test_a_stored_run_evaluates_to_the_same_columns(command, run):
    status, out, _ = command("evaluate", run / "run.json", run / "front.csv")
    assert status == 0
    assert {*pd.read_csv(run / "front.csv"), "feasible", "violated"} <= set(pd.read_csv(io.StringIO(out)))
    if optim.load(run).model.detail:
        assert command("simulate", run, "--out", "detail")[0] == 0


@pytest.mark.parametrize("old", [SMALL_RUN, HERE / "e74207c/runs/icd_scatter"], ids=label)
def test_a_stored_run_repeats_with_the_same_files_and_keys(command, old):
    assert command("run", old / "run.json", "--out", "new")[0] == 0
    assert command("pick", old, "--format", "aviary")[0] == 0
    for name in ("front.csv", "choices.csv"):
        assert set(pd.read_csv(old / name)) <= set(pd.read_csv(Path("new", name)))
    then, now = (json.loads((home / "run.json").read_text("utf-8")) for home in (old, Path("new")))
    assert set(then) <= set(now)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 99}, "newer optim"),
        ({"model": 3}, '"model": is damaged'),
        ({"timings": {}}, '"timings.search_s": is damaged'),
    ],
)
def test_a_record_that_cannot_be_read_says_why(command, change, message):
    shutil.copytree(SMALL_RUN, "old")
    record = json.loads(Path("old/run.json").read_text("utf-8"))
    Path("old/run.json").write_text(json.dumps(record | change))
    status, _, err = command("pick", "old")
    assert status == 2 and message in err


def test_a_stored_run_whose_study_is_now_refused_still_opens(command):
    shutil.copytree(SMALL_RUN, "old")
    record = json.loads(Path("old/run.json").read_text("utf-8"))
    record["study"]["formulas"] = {"spare": "cycle_s +"}
    Path("old/run.json").write_text(json.dumps(record))
    with pytest.warns(UserWarning, match="They are shown as stored"):
        status, text, _ = command("pick", "old")
    assert status == 0 and "Average power" in text
    assert command("report", "old")[0] == command("pick", "old", "--format", "xlsx", "--out", "d.xlsx")[0] == 0
