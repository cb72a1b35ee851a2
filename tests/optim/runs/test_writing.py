"""What the commands leave when they cannot write, and what a resumed run makes of a model that has changed."""

import contextlib
import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import UNIT, own

import optim
from optim.files import atomic
from optim.files.names import file_name

TWO_NAMES = 'model = "handbook"\n[baselines."Mk 2/3"]\ncycle_s = 100\n[baselines."Mk 2.3"]\ncycle_s = 200\n'


def test_a_table_and_its_page_are_replaced_as_one(command, monkeypatch):
    Path("s.toml").write_text('model = "handbook"')
    assert command("sweep", "s.toml", "--over", "cycle_s=100,200", "--out", "out")[0] == 0
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    write = atomic._write

    def fills_up(path, data):
        if path.suffix == ".html":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        write(path, data)

    monkeypatch.setattr(atomic, "_write", fills_up)
    status, _, message = command("sweep", "s.toml", "--over", "cycle_s=150,250", "--out", "out")
    assert status == 2 and "sweep_fixed.html cannot be written: No space" in message
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_each_baseline_keeps_its_files(command):
    Path("s.toml").write_text(TWO_NAMES)
    for name in ("Mk 2/3", "Mk 2.3"):
        assert command("sweep", "s.toml", "--design", name, "--over", "heat_on_s=6,9", "--out", "out")[0] == 0
    assert sorted(pd.read_csv(path).cycle_s[0] for path in Path("out").glob("*.csv")) == [100, 200]


def test_names_that_a_file_system_would_confuse_stay_apart():
    names = ["a b", "a_b", "a/b", "A_B", "x" * 100 + "1", "x" * 100 + "2", "翼" * 99, "D001", "my design"]
    files = [file_name(name, names) for name in names]
    assert len({name.lower() for name in files}) == len(names) and max(len(name.encode()) for name in files) < 230
    assert files[-2:] == ["D001", "my_design"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [("pick", "run"), ("--version",)])
def test_a_full_standard_output_is_named(small_run, tmp_path, words):
    shutil.copytree(small_run, tmp_path / "run")
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "optim", *words], stdout=full, stderr=subprocess.PIPE, text=True, cwd=tmp_path
        )
    assert (done.returncode, done.stderr) == (2, "standard output: No space left on device.\n")


def first(x):
    """Return the outputs of a model as it is before it is changed. No objective or limit uses "note"."""
    return {"mass": 1 * x["a"], "power": 1 - x["a"] + x["b"], "stress": 2 * x["b"], "note": 0 * x["a"]}


def study(function):
    """Return a small study of a model with this function."""
    tables = {"constraints": {"stress": {"min": 0.5}}, "search": {"max_evaluations": 2000}}
    return own(
        function,
        {"a": UNIT, "b": UNIT},
        list(first({"a": 0, "b": 0})),
        ["mass", "power"],
        **tables,
        seconds_per_design=1e-6,
    )


def break_off(function, folder):
    """Leave a checkpoint in `folder`, from a run whose model raises an error part of the way through."""
    sizes = []

    def failing(x):
        sizes.append(len(x["a"]))
        if sum(sizes) > 1500:
            raise ValueError("a slip")
        return function(x)

    with contextlib.suppress(ValueError):
        optim.run(study(failing), out=folder)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("power", lambda x: 2 - x["a"] + x["b"]),
        ("stress", lambda x: 4 * x["b"]),
        ("mass", lambda x: x["a"] - (x["b"] > 0.9)),
    ],
    ids=["objective", "limit", "far from the front"],
)
def test_a_model_whose_results_have_changed_is_not_resumed(tmp_path, name, change):
    break_off(first, tmp_path)
    with pytest.raises(optim.InputError, match=f"now gives another {name} than"):
        optim.run(study(lambda x: first(x) | {name: change(x)}), out=tmp_path, resume=True)
    assert len(optim.run(study(lambda x: first(x) | {"note": x["a"] + 1}), out=tmp_path, resume=True).front)


def test_a_model_with_random_numbers_is_resumed(tmp_path):
    noise = np.random.default_rng(0)

    def noisy(x):
        return first(x) | {"power": first(x)["power"] + noise.normal(0, 1e-3, len(x["a"]))}

    break_off(noisy, tmp_path)
    assert len(optim.run(study(noisy), out=tmp_path, resume=True).front)


@pytest.mark.parametrize("count", [31, 32])
def test_the_most_objectives_give_a_front_and_more_are_refused(count):
    names = [f"f{i}" for i in range(count)]
    with pytest.raises(optim.InputError, match="the limit is 31") if count > 31 else contextlib.nullcontext():
        many = own(
            lambda x: {n: (x["x"] - np.cos(i)) ** 2 for i, n in enumerate(names)},
            {"x": UNIT},
            names,
            names,
            search={"max_evaluations": 300},
        )
        assert len(optim.run(many).front) > 1
