"""How closely the search converges, on problems whose optimum is known in closed form or from the literature."""

import moocore
import numpy as np
import pytest
from conftest import UNIT, own

import optim
from optim.search.budget import SearchProblem
from optim.search.designs import Points
from optim.search.local.solve import Starts, solve
from optim.search.local.sqp import SqpSettings
from optim.search.local.subproblem import Goals

BOX = {"min": -3, "max": 3}


def columns(inputs):
    """Return a model's inputs as one array, shaped (designs, variables)."""
    return np.stack([inputs[name] for name in inputs], axis=1)


@pytest.mark.parametrize("band", [0.1, 1e-3, 0])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_can_of_a_given_volume(band, seed):
    """The closed can with least sheet is as high as it is wide. Its area is 3·(2π·V²)^(1/3)."""

    def can(inputs):
        return {
            "sheet": 2 * np.pi * inputs["r"] * (inputs["r"] + inputs["h"]),
            "volume": np.pi * inputs["r"] ** 2 * inputs["h"],
        }

    spans = {"r": {"min": 1, "max": 20}, "h": {"min": 1, "max": 100}}
    volume = {"min": 1000 - band, "max": 1000 + band}
    best = optim.run(own(can, spans, ["sheet", "volume"], ["sheet"], {"volume": volume}), seed=seed).front.iloc[0]
    assert best.sheet == pytest.approx(3 * np.cbrt(2e6 * np.pi), rel=2e-4) and abs(best.volume - 1000) <= (band or 0.1)


def test_two_targets_of_zero_at_any_scale():
    """On the ring u² + v² = 2, the sum u + v + uv/4 is least at u = v = −1."""

    def function(inputs):
        return {
            "a": inputs["u"] + inputs["v"] + inputs["w"],
            "ring": 1e6 * (inputs["u"] ** 2 + inputs["v"] ** 2 - 2),
            "tie": 1e-6 * (inputs["w"] - inputs["u"] * inputs["v"] / 4),
        }

    zero = {"min": 0, "max": 0}
    study = own(function, dict.fromkeys("uvw", BOX), ["a", "ring", "tie"], ["a"], {"ring": zero, "tie": zero})
    best = optim.run(study).front
    assert list(best.iloc[0][["u", "v", "w"]]) == pytest.approx([-1, -1, 0.25], abs=0.01)


def test_a_whole_front_along_a_target():
    """The front is a quarter of the unit circle, and should cover it with no wide gap."""

    def radius(inputs):
        return {"r": np.hypot(inputs["u"], inputs["v"])}

    study = own(radius, {"u": UNIT, "v": UNIT}, "r", ["u", "v"], {"r": {"min": 1, "max": 1}})
    front = optim.run(study).front
    assert np.abs(front.r - 1).max() <= 1e-4
    angles = np.sort(np.arctan2(front.v, front.u))
    assert np.diff([0, *angles, np.pi / 2]).max() < 0.04


@pytest.mark.parametrize(
    ("shape", "within"),
    [
        (lambda z: (z**2 * np.logspace(0, 4, 6)).sum(axis=1), 1e-4),
        (lambda z: np.abs(z).max(axis=1), 2e-3),
        (lambda z: np.floor(20 * np.abs(z)).sum(axis=1), 0),
        (lambda z: np.minimum((z**2).sum(axis=1), 12), 1e-4),
    ],
    ids=["valley", "kinks", "steps", "plateau"],
)
def test_one_objective_in_turned_axes(shape, within):
    """Each shape is 0 at its origin and nowhere less, so the optimum is 1."""
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]
    variables = {f"x{i}": BOX for i in range(6)}

    def function(inputs):
        return {"a": 1 + shape((columns(inputs) - 1) @ turn)}

    study = own(function, variables, "a", ["a"], search={"max_evaluations": 6000})
    assert optim.run(study).front.a[0] <= 1 + within


def test_a_small_budget_on_thirty_variables():
    """ZDT1's front is b = 1 − √a. It dominates 2/3 of the unit square, and 1.1² − 1 = 0.21 beyond that."""

    def zdt1(inputs):
        g = 1 + 9 * columns(inputs)[:, 1:].mean(axis=1)
        return {"a": inputs["x0"], "b": g - np.sqrt(inputs["x0"] * g)}

    study = own(zdt1, {f"x{i}": UNIT for i in range(30)}, "ab", ["a", "b"], search={"max_evaluations": 2000})
    result = optim.run(study)
    assert moocore.hypervolume(result.front[["a", "b"]], ref=[1.1, 1.1]) > 0.95 * (0.21 + 2 / 3)
    assert (result.record["evaluations"], result.record["stopped"]) == (2000, "evaluation limit")


def test_what_relaxing_a_limit_gains_in_closed_form():
    """The front is u·v = 9. With 5 % less area, either side can be 5 % shorter, which at its best is 0.45/8."""

    def function(inputs):
        return {"area": inputs["u"] * inputs["v"], "spare": inputs["u"] + 5}

    spans = {name: {"min": 0.5, "max": 8} for name in "uv"}
    result = optim.run(own(function, spans, ["area", "spare"], ["u", "v"], {"area": {"min": 9}, "spare": {"min": 1}}))
    area, spare = result.record["constraints"]
    design = result.front.set_index("design").loc[area["relaxed"]["design"]]
    assert area["relaxed"]["bound"] == pytest.approx(8.55) and "relaxed" not in spare
    assert area["relaxed"]["gains"] == pytest.approx({"u": 0.05 * design.u, "v": 0.05 * design.v}, rel=0.01)
    assert area["relaxed"]["gains_at_best"] == pytest.approx(dict.fromkeys("uv", 0.45 / 8), rel=0.01)


def test_the_local_solver_on_hock_and_schittkowskis_problem_71():
    """The start (1, 5, 5, 1) and the optimum 17.0140173 are those of Hock and Schittkowski's collection."""

    def function(inputs):
        a = inputs["a"]
        b = inputs["b"]
        c = inputs["c"]
        d = inputs["d"]
        return {"f": a * d * (a + b + c) + c, "product": a * b * c * d, "squares": a**2 + b**2 + c**2 + d**2}

    limits = {"product": {"min": 25}, "squares": {"min": 40, "max": 40}}
    variables = {name: {"min": 1, "max": 5} for name in "abcd"}
    problem = SearchProblem(own(function, variables, ["f", "product", "squares"], ["f"], limits))
    start = problem.assess(Points(codes=np.zeros((1, 1), dtype=int), unit=np.array([[0.0, 1, 1, 0]])))
    goals = Goals.single_objective(problem, start.objectives, sought=np.array([0]))
    end, converged = solve(problem, Starts.of(problem, start, goals), SqpSettings(tolerance=1e-7, iterations=40))
    assert converged[0] and end.feasible[0] and end.objectives[0, 0] == pytest.approx(17.0140173, rel=1e-4)
    assert problem.compute_fully(end.points).objectives() == end.objectives
