"""The default search, on small models whose fronts are known, and what it says about options and limits."""

import json
import re
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import SMALL, UNIT, own, study_from
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.runs.runner import searchable
from optim.search import fronts
from optim.search.algorithms import default_algorithm
from optim.search.algorithms.evolution import Evolution
from optim.search.budget import SearchProblem
from optim.search.loop import Search


def zdt1(inputs):
    """Return the objectives of the test problem ZDT1 in fifteen variables. Its front is b = 1 − √a."""
    g = 1 + 9 * np.mean([inputs[f"x{i}"] for i in range(1, 15)], axis=0)
    return {"a": inputs["x0"], "b": g * (1 - np.sqrt(inputs["x0"] / g))}


ZDT1 = (zdt1, {f"x{i}": UNIT for i in range(15)}, "ab", ["a", "b"])


def test_fifteen_variables_reach_the_known_front():
    result = optim.run(own(*ZDT1))
    assert (result.front.b - (1 - np.sqrt(result.front.a))).max() < 0.005
    assert np.diff([0, *result.front.a, 1]).max() < 0.02
    assert result.record["stopped"] == "converged"
    hypervolumes = result.record["convergence"]["hypervolume"]
    # The true front dominates 2/3 of the unit square, and 1.1² − 1 = 0.21 beyond that.
    assert hypervolumes[0] < hypervolumes[-1] == pytest.approx(0.21 + 2 / 3, abs=0.003)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_winner_whose_feasible_region_is_a_speck_is_found(seed):
    """Combination 137 reaches the least `a`, but only within 0.001 of one point. Combination 0 has the least `b`."""

    def function(inputs):
        speck = inputs["combination"] == 137
        off = np.hypot(inputs["u"] - 0.83, inputs["v"] - 0.11)
        return {
            "a": inputs["w"] - speck * 0.2,
            "b": 1 - inputs["w"] + inputs["combination"] / 1000 - 0.137,
            "off": off / np.where(speck, 1e-3, 0.5),
        }

    variables = {"combination": list(range(300)), "u": UNIT, "v": UNIT, "w": UNIT}
    front = optim.run(own(function, variables, ["a", "b", "off"], ["a", "b"], {"off": {"max": 1}}), seed=seed).front
    assert set(front.combination) == {0, 137}


def test_choices_only_are_enumerated():
    table = np.random.default_rng(0).random((2, 12, 15))

    def function(inputs):
        a, b = table[:, inputs["i"].astype(int), inputs["j"].astype(int)]
        return {"a": a, "b": b}

    result = optim.run(own(function, {"i": list(range(12)), "j": list(range(15))}, "ab", ["a", "b"]))
    a, b = table.reshape(2, -1)
    assert result.record["evaluations"] == 180
    nondominated = [i for i in range(180) if not ((a < a[i]) & (b < b[i])).any()]
    assert list(result.front.a) == sorted(a[nondominated])
    assert list(result.choices.best_a[:12]) == list(table[0].min(axis=1))


def test_a_hundred_thousand_combinations_are_not_enumerated():
    cost = np.random.default_rng(1).random((5, 10))
    variables = {f"c{i}": list(range(10)) for i in range(5)}

    def total_cost(inputs):
        return {"a": sum(cost[i, inputs[f"c{i}"].astype(int)] for i in range(5))}

    result = optim.run(own(total_cost, variables, "a", ["a"]))
    assert result.front.a[0] == pytest.approx(cost.min(axis=1).sum())
    assert result.record["evaluations"] < 20_000


def test_a_slow_model_gets_a_small_search():
    def function(inputs):
        if len(inputs["u"]) == 16:  # only the timing probe need really be slow
            time.sleep(16 * 0.004)
        return {"a": inputs["u"] + inputs["v"] ** 2, "b": (1 - inputs["u"]) ** 2 + inputs["v"] ** 2}

    result = optim.run(own(function, {"u": UNIT, "v": {"min": -1, "max": 1}}, "ab", ["a", "b"]))
    assert result.record["evaluations"] < 8000 and result.front.v.abs().median() < 0.02


def test_caps():
    batch_sizes = []

    def counted_zdt1(inputs):
        batch_sizes.append(len(inputs["x0"]))
        return zdt1(inputs)

    capped = own(counted_zdt1, *ZDT1[1:], search={"max_evaluations": 1234, "front_size": 5})
    record = optim.run(capped).record
    assert (record["evaluations"], record["stopped"]) == (1234, "evaluation limit") and sum(batch_sizes) < 1500
    assert optim.run(own(*ZDT1, search={"max_seconds": 1e-9})).record["stopped"] == "time limit"


def test_failed_designs_stay_off_the_front():
    def fails_below_half(inputs):
        return {"a": np.sqrt(inputs["u"] - 0.5), "b": -inputs["u"]}

    front = optim.run(own(fails_below_half, {"u": UNIT}, "ab", ["a", "b"])).front
    assert front.u.min() == pytest.approx(0.5, abs=1e-3) and np.isfinite(front.a).all()


def test_each_options_best_value_against_a_grid(small_run):
    study = study_from(SMALL)
    choices = pd.read_csv(small_run / "choices.csv").set_index("option")
    thicknesses = np.geomspace(10, 100, 200)
    aspect_ratios = np.geomspace(0.5, 100, 200)
    axes = [study.variables["foil"], study.variables["adhesive"], thicknesses, aspect_ratios]
    grid = optim.evaluate(study, pd.MultiIndex.from_product(axes, names=list(study.variables)).to_frame(index=False))
    for choice in ("foil", "adhesive"):
        for name in ("average_power_kw", "no_ice_temperature_c"):
            for option, value in grid[grid.feasible].groupby(choice)[name].min().items():
                assert 0.97 * value < choices.loc[option, f"best_{name}"] < 1.002 * value


def test_an_option_that_is_ruled_out_says_by_what_and_how_much():
    """The stress allows u down to 0.4. The weak metal's is never below 1.25, and the costly one adds 1 to `a`."""

    def function(inputs):
        floor = np.select([inputs["metal"] == "weak", inputs["metal"] == "costly"], [1.25, 0], 0)
        return {"a": inputs["u"] + (inputs["metal"] == "costly"), "stress": floor + (inputs["u"] - 0.6) ** 2 / 0.04}

    variables = {"metal": ["good", "costly", "weak"], "u": UNIT}
    result = optim.run(own(function, variables, ["a", "stress"], ["a"], {"stress": {"max": 1}}))
    good, costly, weak = result.choices.itertuples()
    assert (good.on_front, costly.on_front, costly.feasible, weak.feasible) == (True, False, True, False)
    assert (good.best_a, costly.best_a, weak.missed_by) == pytest.approx((0.4, 1.4, 0.25), abs=1e-3)
    assert weak.ruled_out_by == "stress" and result.record["constraints"][0]["share"] == 1


def test_following_the_advice_makes_a_study_feasible(command, small):
    text = SMALL.replace("[search]", "average_power_kw = { max = 0.2 }\n[search]")
    small.write_text(text, encoding="utf-8")
    status, _, err = command("run", small, "--out", "out")
    assert status == 3 and not pd.read_csv("out/partial/closest.csv").feasible.any()
    assert json.loads(Path("out/partial/run.json").read_text(encoding="utf-8"))["advice"]
    bound = re.search(r"average_power_kw: max = 0.2 to ([\d.]+)", err)[1]
    small.write_text(text.replace("max = 0.2", f"max = {bound}"), encoding="utf-8")
    assert command("run", small, "--out", "out")[0] == 0
    assert pd.read_csv("out/front.csv").average_power_kw.min() > 0.99 * float(bound)


@pytest.mark.parametrize(("returned", "message"), [({}, 'plain numbers for "a"'), ({"a": [[1, 2]]}, "has shape")])
def test_a_function_that_breaks_its_declaration(returned, message):
    with pytest.raises(optim.InputError, match=message):
        optim.run(own(lambda inputs: returned, {"u": UNIT}, "a", ["a"]))


@given(st.integers(2, 5), st.integers(1, 400), st.integers(0, 99))
def test_thinning_keeps_the_extremes_and_every_combination(objectives, size, seed):
    points = np.random.default_rng(seed).dirichlet(np.ones(objectives), 300)
    combinations = np.minimum(np.arange(300), 6)
    rows = fronts.thin(points, combinations, size)
    assert len(set(rows)) == min(size, 300)
    if size >= 20:
        assert set(points.argmin(axis=0)) <= set(rows) and set(combinations[rows]) == set(range(7))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_feasible_design_that_the_advice_finds_starts_the_search_again():
    def needle(inputs):
        return {"f": inputs["u"], "g": np.hypot(inputs["u"] - 0.3, inputs["v"] - 0.6)}

    limits = {"g": {"max": 1e-4}}
    search = {"max_evaluations": 60}
    study = own(needle, {"u": UNIT, "v": UNIT}, ["f", "g"], ["f"], constraints=limits, search=search)
    problems = [SearchProblem(searchable(study, seed)) for seed in range(12)]
    first_searches = [Search(problem, default_algorithm(problem)).run() for problem in problems]
    results = [optim.run(study, seed=seed) for seed in range(12)]
    assert sum(len(result.front) for result in results) > sum(len(outcome.front) for outcome in first_searches)
    assert not any(result.front.empty and result.closest.feasible.any() for result in results)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_winner_behind_a_stepped_limit_is_found(seed):
    def function(inputs):
        is_special = inputs["metal"] == "special"
        steps = np.floor(40 * np.hypot(inputs["u"] - 0.83, inputs["v"] - 0.11))
        return {"a": inputs["w"] - 0.2 * is_special, "b": 1 - inputs["w"], "steps": steps * is_special}

    variables = {"metal": ["plain", "special"], "u": UNIT, "v": UNIT, "w": UNIT}
    study = own(function, variables, ["a", "b", "steps"], ["a", "b"], {"steps": {"max": 0}})
    assert set(optim.run(study, seed=seed).front.metal) == {"special"}


def test_every_whole_number_gets_its_stretch_of_the_front():
    """Each count has a narrow feasible band of its own, and its curve touches the line a + b = 1 at a = count / 12."""

    def function(inputs):
        place = inputs["count"] / 12
        return {
            "a": inputs["u"],
            "b": 1 - inputs["u"] + 8 * (inputs["u"] - place) ** 2,
            "off": np.abs(inputs["v"] - place**2),
        }

    inputs = [optim.Input("count", integer=True), optim.Input("u"), optim.Input("v")]
    model = optim.Model("own", inputs, [optim.Output(name) for name in ("a", "b", "off")], function)
    variables = {"count": {"min": 1, "max": 11}, "u": UNIT, "v": UNIT}
    tables = {"variables": variables, "objectives": {"minimize": ["a", "b"]}, "constraints": {"off": {"max": 1e-3}}}
    front = optim.run(optim.load(tables, model=model)).front
    assert set(front["count"]) == set(range(1, 12))
    assert (front["count"] - np.clip(12 * front.u, 1, 11)).abs().max() < 0.55


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_study_whose_only_choice_is_not_used():
    inputs = [optim.Input("kind", options=["bare", "coated"], default="bare"), optim.Input("u")]
    inputs.append(optim.Input("coat", options=["red", "blue"], used_when=[("kind", "coated")]))
    model = optim.Model("own", inputs, [optim.Output("a")], lambda inputs: {"a": (inputs["u"] - 0.3) ** 2})
    study = optim.load({"variables": {"coat": "all", "u": UNIT}, "objectives": {"minimize": "a"}}, model=model)
    assert optim.run(study).front.u[0] == pytest.approx(0.3, abs=1e-3)


def test_a_generation_repeats_where_tournaments_tie():
    def equally_infeasible(inputs):
        return {"a": inputs["u"], "g": 1 + 0 * inputs["u"]}

    problem = SearchProblem(own(equally_infeasible, {"u": UNIT}, "ag", ["a"], {"g": {"max": 0}}))
    rng = np.random.default_rng(0)
    evolution = Evolution(problem)
    samples = problem.space.sample_ranges(codes=np.zeros((1, 1), dtype=int), per_combination=64, rng=rng)
    evolution.tell(problem.assess(samples), rng)
    first, again = (evolution.ask(np.random.default_rng(1)).unit for _ in range(2))
    assert np.array_equal(first, again)
