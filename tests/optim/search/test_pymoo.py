"""A study as a pymoo problem, and pymoo's algorithms in a run."""

import copy
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import SMALL, UNIT, own, study_from
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

import optim
from optim.runs import folder
from optim.runs.driver import Watcher
from optim.runs.runner import execute

NAMES = ["nsga2", "nsga3", "gde3", "smsemoa"]
RELIABLE = (
    SMALL.replace("[search]", "reliability = { min = 0.95 }\n[search]")
    + "[scatter]\nfoil_thickness_um = { sd_percent = 2 }"
)


def capped(count, algorithm="auto"):
    """Return the text of the small study, with a cap on its evaluations and a named algorithm."""
    return SMALL.replace("[search]", f'[search]\nmax_evaluations = {count}\nalgorithm = "{algorithm}"')


def bowl(search=None, minimize=("a", "b")):
    """Return a study whose model fails below v = 0.1. Its front lies at v = 0.1, where the least `a` is 0.01."""

    def function(inputs):
        return {"a": inputs["u"] + inputs["v"] ** 2, "b": (1 - inputs["u"]) ** 2 + np.sqrt(inputs["v"] - 0.1)}

    return own(function, {"u": UNIT, "v": UNIT}, "ab", list(minimize), search=search, seconds_per_design=1e-5)


class Stop(Watcher):
    """Presses Ctrl-C after six rounds, which are 600 designs for a population of 100."""

    def round_ended(self, search):
        """Send the signal if this was the sixth round."""
        if search.rounds == 6:
            signal.raise_signal(signal.SIGINT)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("text", [SMALL, RELIABLE], ids=["plain", "reliable"])
def test_the_problem_agrees_with_evaluate(text):
    study = study_from(
        text.replace('"average_power_kw", "no_ice_temperature_c"]', '"average_power_kw"]\nmaximize = ["damping"]')
    )
    problem = optim.problem(study)
    vectors = np.vstack([np.random.default_rng(0).random((2000, problem.n_var)), problem.xl, problem.xu])
    objectives, constraints = problem.evaluate(vectors)
    designs = problem.designs(vectors)
    pd.testing.assert_frame_equal(designs, optim.evaluate(study, designs[list(study.variables)]))
    assert isinstance(problem, Problem) and not problem.elementwise
    assert np.array_equal(objectives, designs[["average_power_kw", "damping"]] * [1, -1])
    assert list((constraints <= 0).all(axis=1)) == list(designs.feasible) and designs.feasible.any()
    assert designs.foil.nunique() == 3 and list(designs.aspect_ratio[-2:]) == [0.5, 100]
    assert np.array_equal(copy.deepcopy(problem).evaluate(vectors[:5])[1], constraints[:5])


def test_pymoos_own_minimize_keeps_clear_of_failed_designs():
    problem = optim.problem(bowl())
    result = minimize(problem, NSGA2(40), ("n_gen", 40), seed=1, save_history=True)
    designs = problem.designs(result.X)
    assert designs.feasible.all() and designs.v.between(0.1, 0.15).all() and len(problem.designs(result.X[0])) == 1
    for bad in (None, [[0.5]], [[np.nan, 0]]):
        with pytest.raises(optim.InputError, match="X: "):
            problem.designs(bad)


@pytest.mark.parametrize("name", NAMES)
def test_a_named_algorithm_gets_the_same_run_folder_and_repeats(command, small_run, name):
    Path("s.toml").write_text(capped(1550), encoding="utf-8")
    status, _, err = command("run", "s.toml", "--out", "out", "--algorithm", name)
    assert status == 0 and "does not examine every option" in err
    result = folder.read(Path("out"))
    usual = folder.read(small_run)
    assert {path.name for path in Path("out").iterdir()} >= set(folder.FILES)
    assert set(result.record) == set(usual.record)
    assert [result.record[key] for key in ("algorithm", "evaluations", "stopped")] == [name, 1550, "evaluation limit"]
    assert result.front.average_power_kw.min() < 1.3 * usual.front.average_power_kw.min()
    assert command("run", "out/run.json", "--out", "again")[0] == 0
    assert Path("again/front.csv").read_bytes() == Path("out/front.csv").read_bytes()


@pytest.mark.parametrize("name", NAMES)
def test_a_stock_algorithm_resumes_to_the_same_front(tmp_path, name):
    study = study_from(capped(1200, name))
    with pytest.raises(KeyboardInterrupt):
        execute(study, tmp_path, watcher=Stop())
    assert folder.read(tmp_path / "partial").record["evaluations"] == 600
    with pytest.raises(optim.InputError, match="has changed"):
        optim.run(study, out=tmp_path, resume=True, algorithm="auto")
    assert optim.run(study, out=tmp_path, resume=True).front.equals(optim.run(study).front)


def test_an_algorithm_with_other_settings_says_that_it_cannot_resume(tmp_path):
    study = bowl({"max_evaluations": 500})
    with pytest.raises(KeyboardInterrupt):
        execute(study, tmp_path, watcher=Stop(), pymoo_algorithm=NSGA2(20))
    with pytest.raises(optim.InputError, match="cannot resume"):
        optim.run(study, out=tmp_path, resume=True, algorithm=NSGA2(30))
    assert optim.run(study, out=tmp_path, resume=True, algorithm=NSGA2(20)).record["evaluations"] == 500


def test_a_users_algorithm_is_left_as_it_was_and_takes_the_studys_seed():
    algorithm = NSGA2(20)
    study = bowl({"max_evaluations": 300})
    first, again, other = (optim.run(study, algorithm=algorithm, seed=seed).front for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other) and algorithm.problem is None
    assert optim.run(bowl({"max_seconds": 1e-9}), algorithm=algorithm).record["stopped"] == "time limit"


def test_algorithms_of_other_kinds():
    best = optim.run(bowl(minimize="a"), algorithm=DE(30))
    assert best.front.a[0] == pytest.approx(0.01, abs=1e-4) and best.record["stopped"] == "converged"
    unconstrained = MOEAD(get_reference_directions("das-dennis", 2, n_partitions=9), n_neighbors=4)
    assert optim.run(bowl({"max_evaluations": 300}), algorithm=unconstrained).front.v.median() < 0.2
    for name in NAMES:
        assert optim.run(bowl({"max_evaluations": 1500}, "a"), algorithm=name).front.a[0] < 0.03


def test_a_stock_algorithm_on_workers():
    pytest.importorskip("distributed")
    study = bowl({"max_evaluations": 300, "algorithm": "NSGA-II"})
    assert optim.run(study, workers=1).front.equals(optim.run(study).front)


def test_an_unknown_algorithm(command, small):
    status, _, err = command("run", small, "--algorithm", "nsga4")
    assert status == 2 and err.count("\n") == 1 and 'unknown algorithm "nsga4"' in err
    small.write_text(capped(10, "gde"), encoding="utf-8")
    assert '[search] algorithm: unknown algorithm "gde". Did you mean "gde3"?' in command("check", small)[2]
    with pytest.raises(optim.InputError, match="expected a name"):
        optim.run(bowl(), algorithm=NSGA2)
