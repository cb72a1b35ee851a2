"""Inputs that follow others under scatter and in sweeps, and what Sobol's indices say."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import optim
from optim.analysis import scattering, sobol

TIED = {"model": "handbook", "formulas": {"heat_on_s": "cycle_s / 20"}, "constraints": {"heat_on_s": {"min": 7}}}
UNIFORM = {"min": 0, "max": 1}


def scattered(function, scatter, samples=1024, inputs=(), **tables):
    inputs = inputs or [optim.Input(name, default=0) for name in scatter]
    model = optim.Model("m", inputs, [optim.Output("y")], lambda x: {"y": function(x)})
    return optim.scatter(optim.load({"scatter": scatter, **tables}, model=model), {}, samples=samples, seed=5)


@pytest.mark.parametrize("jitter", [{"sd": 0.01}, {"plus_minus_percent": 0.1}])
def test_an_input_scatters_about_what_its_formula_gives(jitter):
    study = optim.load(TIED | {"scatter": {"heat_on_s": jitter, "cycle_s": {"plus_minus": 60}}})
    row = optim.evaluate(study, {"cycle_s": 180}).iloc[0]
    for design in ({"cycle_s": 180}, row):  # it is uniform from 6 to 12 s
        assert optim.scatter(study, design, samples=4096).reliability == pytest.approx(5 / 6, abs=0.002)
        assert optim.evaluate(study, design).reliability.iloc[0] == pytest.approx(5 / 6, abs=0.03)


def test_scatter_passes_down_a_chain_of_followers():
    inputs = [optim.Input("a", default=1), optim.Input("b", follows="a"), optim.Input("c")]
    scatter = {"c": {"sd": 12}, "b": {"sd": 2}, "a": {"sd": 1.5}}
    found = scattered(lambda x: 1 * x["c"], scatter, 4096, inputs, formulas={"c": "2 * b"})
    assert pickle.loads(pickle.dumps(found)).samples.y.std() == pytest.approx(13, rel=0.01)  # 3, 4 and 12 in quadrature


def test_a_swept_design_scatters_about_its_swept_value():
    study = optim.load(TIED | {"scatter": {"heat_on_s": {"sd": 1}}})
    table = optim.sweep(study, {}, {"cycle_s": [140, 160]})
    assert table.reliability.tolist() == pytest.approx(stats.norm.cdf([0, 1]), abs=0.005)


def test_a_row_of_a_front_keeps_its_formulas():
    study = {"model": "handbook", "variables": {"cycle_s": [120, 180]}, "objectives": {"minimize": ["cycle_s"]}}
    result = optim.run(study | {"fixed": {"calibrated_airspeed_m_s": 100}})
    flown = [
        optim.sweep(result.study, design, {"altitude_m": [0, 5000]}).airspeed_m_s.round(1).tolist()
        for design in (result.front.iloc[0], result.pick().values)
    ]
    flown.append(
        optim.sweep(study, {"cycle_s": 120, "calibrated_airspeed_m_s": 100}, {"altitude_m": [0, 5000]})
        .airspeed_m_s.round(1)
        .tolist()
    )
    assert flown == [[94.1, 127.8]] * 3


def test_a_value_of_ones_own_still_overrides_a_formula_and_a_stale_one_is_named():
    assert optim.sweep(TIED, {"heat_on_s": 5}, {"cycle_s": [100, 200]}).heat_on_s.tolist() == [5, 5]
    edited = optim.evaluate(TIED, {"cycle_s": 120}).assign(cycle_s=240)
    with pytest.warns(UserWarning) as caught:
        assert optim.evaluate(TIED, edited).heat_on_s[0] == 6
    assert any("heat_on_s: 6 is used, though its formula gives 12" in str(each.message) for each in caught)


def test_an_input_that_follows_by_default_does_so_in_a_row_of_results_only():
    model = optim.Model(
        "m",
        [optim.Input("a", default=1), optim.Input("b", follows="a")],
        [optim.Output("y")],
        lambda x: {"y": 1 * x["b"]},
    )
    study = optim.load({}, model=model)
    assert optim.sweep(study, optim.evaluate(study, {}).iloc[0], {"a": [5]}).y[0] == 5
    assert optim.sweep(study, {"b": 1}, {"a": [5]}).y[0] == 1


def test_a_formula_may_reach_a_bound_through_rounding():
    model = optim.Model(
        "m",
        [optim.Input("a"), optim.Input("b", high=0.3), optim.Input("n", integer=True)],
        [optim.Output("y")],
        lambda x: {"y": x["b"] + x["n"]},
    )
    study = optim.load({"fixed": {"a": 0.1}, "formulas": {"b": "3 * a", "n": "3 * a * 10"}}, model=model)
    assert optim.evaluate(study, {"a": [0.1, 0.1001]}).violated.tolist() == ["", "b n"]


def test_the_estimators_are_scipys():
    a, b = np.random.default_rng(0).uniform(size=(2, 2, 4096))
    f = lambda x: np.array([x[0] + 3 * x[0] * x[1]] * 2)  # noqa: E731
    swapped = [f([b[0], a[1]]), f([a[0], b[1]])]
    theirs = stats.sobol_indices(func={"f_A": f(a), "f_B": f(b), "f_AB": np.array(swapped)}, n=4096)
    ours = sobol.indices(f(a)[0], f(b)[0], swapped[0][0])
    assert ours[:2] == pytest.approx((theirs.first_order[0, 0], theirs.total_order[0, 0]))


def test_the_errors_hold_the_true_index_as_often_as_they_say():
    hits = []
    for a, b, other_a, other_b in np.random.default_rng(0).normal(size=(400, 4, 256)):
        found = sobol.indices(a + 2 * b, other_a + 2 * other_b, other_a + 2 * b)
        hits.append(abs(found.total - 0.2) < found.total_error)
    assert np.mean(hits) == pytest.approx(0.95, abs=0.035)


def test_unsolved_samples_drive_nothing():
    with pytest.warns(UserWarning, match=r"30(\.\d)? % of the samples have no result"):
        found = scattered(lambda x: np.where(x["b"] > 0.7, np.nan, x["a"]), dict.fromkeys("ab", UNIFORM), 8192)
    assert found.sensitivity[["first_order", "total"]].to_numpy() == pytest.approx(np.array([[1, 1], [0, 0]]), abs=0.02)


def test_too_few_samples_are_said_to_be():
    with pytest.warns(UserWarning, match="uncertain by up to"):
        found = scattered(lambda x: np.exp(0.8 * x["a"] + 0.6 * x["b"]), {name: {"sd": 1} for name in "ab"}, 128)
    assert (found.sensitivity.first_order <= found.sensitivity.total).all()


@pytest.mark.filterwarnings("ignore:.*own noise")
@pytest.mark.parametrize("size", [300, 1e9])
def test_rounding_has_no_driver(size):
    found = scattered(lambda x: (size * x["a"] + x["b"]) - size * x["a"] - x["b"], dict.fromkeys("ab", UNIFORM))
    assert not found.sensitivity[["first_order", "total"]].any(axis=None) and found.summary.driver.isna().all()


def test_a_tiny_output_that_is_real_has_its_driver():
    found = scattered(lambda x: 1e-15 * x["a"], dict.fromkeys("ab", UNIFORM), 8192)
    assert found.summary.driver.iloc[1] == "a" and not found.cautions


def test_a_models_own_noise_is_named():
    noise = np.random.default_rng(0)
    with pytest.warns(UserWarning, match="the model's own noise"):
        found = scattered(lambda x: x["a"] + noise.normal(0, 0.13, len(x["a"])), dict.fromkeys("ab", UNIFORM), 8192)
    assert found.summary.driver.iloc[1] == "a"


def test_memory_does_not_grow_with_the_inputs_that_scatter(monkeypatch):
    monkeypatch.setattr(scattering, "MOST_MIXED_NUMBERS", 2**16)
    count, inputs = 2**17, 12
    tracemalloc.start()
    scattered(lambda x: x["x0"] + x["x1"], {f"x{i}": UNIFORM for i in range(inputs)}, count)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * count * inputs**2 / 2  # what the draws for the indices alone would take, held at once


def test_a_count_that_would_not_fit_is_refused_with_one_that_does():
    outputs = [optim.Output(f"y{i}") for i in range(300)]
    model = optim.Model("m", [optim.Input("a", default=0)], outputs, lambda x: {o.name: 1 * x["a"] for o in outputs})
    with pytest.raises(optim.InputError, match="At most 262,144 fit"):
        optim.scatter(optim.load({"scatter": {"a": UNIFORM}}, model=model), {}, samples=2**20)
