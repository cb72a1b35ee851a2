"""A kill, a full disk, a lost worker or a model's error loses no run, and a resumed run ends with the same bytes."""

import errno
import os
import shutil
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from conftest import SMALL, UNIT, own, spawn

import optim
from optim.evaluation.cluster import _PackedStudy, _unpack_study
from optim.files import atomic
from optim.runs import folder
from optim.terminal.progress import COMPILING, PHASES

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")
# A script that runs the command, which sends itself a signal before its n-th call of a function. Its first arguments are
# the function's module or class, its name, n, and the signal's number. A checkpoint is saved after every round.
SABOTAGE = """
import os, sys, pydoc, optim.runs.driver
owner, name, count, number = sys.argv[1:5]
del sys.argv[1:5]
optim.runs.driver.CHECKPOINT_SECONDS = 0
owner, calls = pydoc.locate(owner), []
real = getattr(owner, name)
def call(*args, **options):
    calls.append(1)
    if len(calls) == int(count):
        os.kill(os.getpid(), int(number))
    return real(*args, **options)
setattr(owner, name, call)
from optim.cli import main
main()
"""
# A script that replaces the files a and b by a and c, and kills itself at its n-th step on the file system.
# Its arguments are the folder and n.
KILLED_REPLACEMENT = """
import os, sys, itertools
from pathlib import Path
from optim.files import atomic
home = Path(sys.argv[1])
steps = itertools.count()
def hook(event, args):
    is_step = event.startswith(("open", "os.", "shutil.")) and event != "os.kill"
    if is_step and next(steps) == int(sys.argv[2]):
        os.kill(os.getpid(), 9)
with atomic.settled(home):
    sys.addaudithook(hook)
    atomic.replace_set(home, {"a": b"new", "c": b"new"}, old=["a", "b", "c"])
"""


def sabotaged(args, *, function, call, signal_number, script=SABOTAGE):
    """Run the command with these `args` in a process that gets a signal before this `call` of a `function`."""
    owner, _, name = function.rpartition(".")
    command = [sys.executable, "-c", script, owner, name, str(call), str(int(signal_number)), *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def contents(path):
    """Return the bytes of each file in a folder, by name, except for the lock."""
    return {p.name: p.read_bytes() for p in Path(path).iterdir() if p.is_file() and p.name != atomic.LOCK}


@pytest.fixture
def earlier(small_run, tmp_path):
    """Return a folder that holds an earlier run, of seed 1, and a file of the user's."""
    shutil.copytree(small_run, tmp_path / "out")
    (tmp_path / "out/notes.txt").write_text("mine")
    return tmp_path / "out"


@posix
def test_a_kill_at_any_step_leaves_the_old_set_or_the_new(tmp_path):
    old = {"a": b"old", "b": b"old", "mine": b"old"}
    new = {"a": b"new", "c": b"new", "mine": b"old"}
    seen = []
    for step in range(100):
        home = tmp_path / str(step)
        home.mkdir()
        for name, data in old.items():
            (home / name).write_bytes(data)
        done = subprocess.run([sys.executable, "-c", KILLED_REPLACEMENT, home, str(step)], check=False)
        with atomic.settled(home):
            seen.append(contents(home))
        if done.returncode == 0:
            break
    assert all(state in (old, new) for state in seen) and seen.count(old) > 3 and seen.count(new) > 3


@posix
@pytest.mark.parametrize(("count", "seed"), [(3, 1), (8, 2)])
def test_the_next_command_settles_a_killed_run(command, small, earlier, count, seed):
    # The third move of a file comes before the commit, so the earlier run is restored. The eighth comes after it.
    without_checkpoints = SABOTAGE.replace("SECONDS = 0", "SECONDS = 1e9")
    done = sabotaged(
        ["run", small, "--out", earlier, "--seed", 2],
        function="pathlib.Path.replace",
        call=count,
        signal_number=signal.SIGKILL,
        script=without_checkpoints,
    )
    assert done.returncode == -9 and not (earlier / "front.csv").exists()
    assert command("pick", earlier)[0] == 0
    assert folder.read(earlier).record["seed"] == seed and set(contents(earlier)) == {*folder.FILES, "notes.txt"}


@pytest.mark.parametrize("fault", ["full", "locked"])
def test_a_failed_write_keeps_both_runs(command, small, earlier, monkeypatch, fault):
    before = contents(earlier)
    write = atomic._write
    move = Path.replace

    def full(path, data):
        if path.name == "report.html" and earlier in path.parents:
            raise OSError(errno.ENOSPC, "No space left on device", str(path))
        write(path, data)

    def locked(path, target):
        if path == earlier / "choices.csv":
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return move(path, target)

    if fault == "full":
        monkeypatch.setattr(atomic, "_write", full)
    else:
        monkeypatch.setattr(Path, "replace", locked)
    status, _, err = command("run", small, "--out", earlier, "--seed", 2)
    assert status == 2 and contents(earlier) == before
    assert folder.read(Path(err.split("saved in ")[1].strip(".\n"))).record["seed"] == 2


def test_an_unwritable_folder_is_found_before_the_search(command, small, monkeypatch):
    monkeypatch.setattr("optim.runs.runner.Search", None)
    status, _, err = command("run", small, "--out", small / "inside")
    assert status == 2 and "cannot be written" in err


def test_a_front_that_the_user_edited_is_kept(command, small, earlier):
    (earlier / "front.csv").write_text("my notes")
    with pytest.warns(UserWarning, match="kept as front.kept1.csv"):
        assert command("run", small, "--out", earlier)[0] == 0
    assert (earlier / "front.kept1.csv").read_text() == "my notes"


@pytest.mark.filterwarnings("error")
def test_two_runs_into_one_folder_do_not_mix(small, tmp_path):
    runs = [
        subprocess.Popen([sys.executable, "-m", "optim", "run", small, "--out", tmp_path / "o", "--seed", s])
        for s in "12"
    ]
    assert [run.wait() for run in runs] == [0, 0]
    seed = folder.read(tmp_path / "o").record["seed"]  # it warns if the front is not the record's
    assert f"Seed {seed};" in (tmp_path / "o/report.html").read_text("utf-8")


@posix
@pytest.mark.parametrize("number", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_resumes_to_the_same_bytes(command, small, earlier, number):
    before = contents(earlier)
    args = ["run", small, "--out", earlier]
    done = sabotaged(args, function="optim.search.loop.Search.step", call=13, signal_number=getattr(signal, number))
    assert contents(earlier) == before
    if number == "SIGINT":
        assert done.returncode == 130 and "--resume" in done.stderr
        assert len(pd.read_csv(earlier / "partial/front.csv")) > 10 and command("pick", earlier / "partial")[0] == 0
    status, _, err = command("run", small, "--out", earlier, "--resume", "--seed", 5)
    assert status == 2 and "has changed" in err
    # Were it to start afresh, it would sample the combinations, and be killed for it.
    sampling = "optim.search.algorithms.screening.sample"
    resumed = sabotaged([*args, "--resume"], function=sampling, call=1, signal_number=signal.SIGKILL)
    assert resumed.returncode == 0
    assert contents(earlier)["front.csv"] == before["front.csv"] and not (earlier / "partial").exists()


def test_a_run_repeats_from_its_record_after_the_catalogue_has_changed(command, small_run, monkeypatch):
    from materials import catalogue

    changed = {
        kind: {
            n: r.model_copy(update={"density_kg_m3": 999, "shear_modulus_mpa": 1})
            for n, r in reversed(catalogue._read(kind).items())
        }
        for kind in catalogue.KINDS
    }
    monkeypatch.setattr(catalogue, "_read", changed.get)
    assert command("run", small_run / "run.json", "--out", "again")[0] == 0
    assert contents("again")["front.csv"] == contents(small_run)["front.csv"]


def test_local_workers_give_the_serial_bytes(small, small_run, tmp_path):
    pytest.importorskip("distributed")
    done = spawn("run", small, "--out", tmp_path / "o", "--workers", 2)
    said = {line for line in done.stderr.splitlines() if "wrinkling" not in line}
    assert done.returncode == 0 and said <= {*PHASES.values(), COMPILING}
    assert contents(tmp_path / "o")["front.csv"] == contents(small_run)["front.csv"]


@posix
def test_a_cluster_that_loses_a_worker_gives_the_serial_bytes(command, tmp_path):
    distributed = pytest.importorskip("distributed")
    text = (
        SMALL.replace('"ss_304"', '"ours"')
        + '[foils.unused]\nbased_on = "invar"\n[foils.ours]\nbased_on = "ss_17_7ph"\nstrength_mpa = 2000'
    )
    Path("s.toml").write_text(text)
    command("run", "s.toml", "--out", "serial")
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        distributed.Client(cluster) as client,
    ):
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--no-nanny",
            "--no-dashboard",
            "--nthreads=1",
            "--host=127.0.0.1",
        ]
        workers = [subprocess.Popen(worker, cwd=tmp_path.parent, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=60)
            args = ["run", "s.toml", "--out", "spread", "--scheduler", cluster.scheduler_address]
            run = subprocess.Popen([sys.executable, "-m", "optim", *args])
            while cluster.scheduler.n_tasks < 20 and run.poll() is None:
                time.sleep(0.005)
            assert run.poll() is None
            workers[0].kill()
            assert run.wait(120) == 0
        finally:
            for process in workers:
                process.kill()
    assert contents("spread")["front.csv"] == contents("serial")["front.csv"]


def bowl(x):
    """Return two objectives that conflict, and an output that the search does not keep."""
    return {"a": x["u"] + x["v"] ** 2, "b": (1 - x["u"]) ** 2 + x["v"] ** 2, "c": x["u"]}


@pytest.mark.parametrize("recovers", [True, False])
def test_a_model_that_raises_leaves_its_front_and_resumes_to_the_same(tmp_path, recovers):
    calls = []

    def study(function):
        return own(
            function,
            {"u": UNIT, "v": UNIT},
            "abc",
            ["a", "b"],
            search={"max_evaluations": 3000},
            seconds_per_design=1e-5,
        )

    def faulty(x):
        calls.append(len(x["u"]))
        if len(calls) == 40 or (len(calls) > 40 and not recovers):
            raise ConnectionError("no licence")
        return bowl(x)

    with pytest.raises(ConnectionError, match="no licence"):
        optim.run(study(faulty), out=tmp_path)
    front = folder.read(tmp_path / "partial").front
    assert len(front) > 10 and list(front.a) == pytest.approx(list(bowl(front)["a"]))
    assert front.c.notna().all() == recovers
    calls.clear()
    resumed = optim.run(study(lambda x: calls.append(len(x["u"])) or bowl(x)), out=tmp_path, resume=True)
    assert resumed.front.equals(optim.run(study(bowl)).front) and sum(calls) < 3000 + 5 * 500


def test_a_users_model_runs_on_workers():
    pytest.importorskip("distributed")
    study = own(
        lambda x: {"a": x["u"], "b": (1 - x["u"]) ** 2},
        {"u": UNIT},
        "ab",
        ["a", "b"],
        search={"max_evaluations": 200},
        seconds_per_design=1e-5,
    )
    assert optim.run(study, workers=1).front.equals(optim.run(study).front)


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(optim.InputError, match="Install the same"):
        _unpack_study(_PackedStudy(version=f"{optim.__version__}+0123456789", document="{}", own_model=b""))


def test_a_read_only_file_is_replaced_where_it_cannot_be_deleted(command, small, earlier, monkeypatch):
    unlink = os.unlink

    def as_on_windows(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise PermissionError(errno.EACCES, "Access is denied", path)
        unlink(path, dir_fd=dir_fd)

    (earlier / "front.csv").chmod(0o444)
    monkeypatch.setattr(os, "unlink", as_on_windows)
    assert command("run", small, "--out", earlier, "--seed", 2)[0] == 0
    assert folder.read(earlier).record["seed"] == 2 and not (earlier / atomic.OUTGOING).exists()
