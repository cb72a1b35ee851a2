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


def scattered(function, scatter, samples=1024, declared=(), **tables):
    """Sample a model whose one output, y, is `function`. By default its inputs are those that scatter, about 0."""
    declared = declared or [optim.Input(name, default=0) for name in scatter]
    model = optim.Model("m", declared, [optim.Output("y")], lambda inputs: {"y": function(inputs)})
    return optim.scatter(optim.load({"scatter": scatter, **tables}, model=model), {}, samples=samples, seed=5)


@pytest.mark.parametrize("jitter", [{"sd": 0.01}, {"plus_minus_percent": 0.1}])
def test_an_input_scatters_about_what_its_formula_gives(jitter):
    study = optim.load(TIED | {"scatter": {"heat_on_s": jitter, "cycle_s": {"plus_minus": 60}}})
    row = optim.evaluate(study, {"cycle_s": 180}).iloc[0]
    for design in ({"cycle_s": 180}, row):  # heat_on_s is uniform from 6 to 12 s, and must be 7 s or more
        assert optim.scatter(study, design, samples=4096).reliability == pytest.approx(5 / 6, abs=0.002)
        assert optim.evaluate(study, design).reliability.iloc[0] == pytest.approx(5 / 6, abs=0.03)


def test_scatter_passes_down_a_chain_of_followers():
    declared = [optim.Input("a", default=1), optim.Input("b", follows="a"), optim.Input("c")]
    scatter = {"c": {"sd": 12}, "b": {"sd": 2}, "a": {"sd": 1.5}}
    sampled = scattered(lambda inputs: 1 * inputs["c"], scatter, 4096, declared, formulas={"c": "2 * b"})
    unpickled = pickle.loads(pickle.dumps(sampled))
    assert unpickled.samples.y.std() == pytest.approx(13, rel=0.01)  # 3, 4 and 12 in quadrature


def test_a_swept_design_scatters_about_its_swept_value():
    study = optim.load(TIED | {"scatter": {"heat_on_s": {"sd": 1}}})
    table = optim.sweep(study, {}, {"cycle_s": [140, 160]})  # heat_on_s is on its limit, and then 1 s above it
    assert table.reliability.tolist() == pytest.approx(stats.norm.cdf([0, 1]), abs=0.005)


def test_a_row_of_a_front_keeps_its_formulas():
    study = {"model": "handbook", "variables": {"cycle_s": [120, 180]}, "objectives": {"minimize": ["cycle_s"]}}
    result = optim.run(study | {"fixed": {"calibrated_airspeed_m_s": 100}})

    def true_airspeeds(study, design):
        return optim.sweep(study, design, {"altitude_m": [0, 5000]}).airspeed_m_s.round(1).tolist()

    flown = [
        true_airspeeds(result.study, result.front.iloc[0]),
        true_airspeeds(result.study, result.pick().values),
        true_airspeeds(study, {"cycle_s": 120, "calibrated_airspeed_m_s": 100}),
    ]
    # The two speeds are regression values from this code, which guard against change and prove nothing else.
    assert flown == [[94.1, 127.8]] * 3


def test_a_value_of_ones_own_still_overrides_a_formula_and_a_stale_one_is_named():
    assert optim.sweep(TIED, {"heat_on_s": 5}, {"cycle_s": [100, 200]}).heat_on_s.tolist() == [5, 5]
    edited = optim.evaluate(TIED, {"cycle_s": 120}).assign(cycle_s=240)
    with pytest.warns(UserWarning) as caught:
        assert optim.evaluate(TIED, edited).heat_on_s[0] == 6
    assert any("heat_on_s: 6 is used, though its formula gives 12" in str(warning.message) for warning in caught)


def test_an_input_that_follows_by_default_does_so_in_a_row_of_results_only():
    model = optim.Model(
        "m",
        [optim.Input("a", default=1), optim.Input("b", follows="a")],
        [optim.Output("y")],
        lambda inputs: {"y": 1 * inputs["b"]},
    )
    study = optim.load({}, model=model)
    assert optim.sweep(study, optim.evaluate(study, {}).iloc[0], {"a": [5]}).y[0] == 5
    assert optim.sweep(study, {"b": 1}, {"a": [5]}).y[0] == 1


def test_a_formula_may_reach_a_bound_through_rounding():
    model = optim.Model(
        "m",
        [optim.Input("a"), optim.Input("b", high=0.3), optim.Input("n", integer=True)],
        [optim.Output("y")],
        lambda inputs: {"y": inputs["b"] + inputs["n"]},
    )
    study = optim.load({"fixed": {"a": 0.1}, "formulas": {"b": "3 * a", "n": "3 * a * 10"}}, model=model)
    assert optim.evaluate(study, {"a": [0.1, 0.1001]}).violated.tolist() == ["", "b n"]


def test_the_estimators_are_scipys():
    def model(first_input, second_input):
        """Return the one output twice over, shaped (outputs, samples) as SciPy takes it."""
        return np.array([first_input + 3 * first_input * second_input] * 2)

    a, b = np.random.default_rng(0).uniform(size=(2, 2, 4096))  # two sets of samples, each of two inputs
    mixed = np.array([model(b[0], a[1]), model(a[0], b[1])])
    theirs = stats.sobol_indices(func={"f_A": model(*a), "f_B": model(*b), "f_AB": mixed}, n=4096)
    ours = sobol.indices(model(*a)[0], model(*b)[0], mixed[0][0])
    assert (ours.first_order, ours.total) == pytest.approx((theirs.first_order[0, 0], theirs.total_order[0, 0]))


def test_the_errors_hold_the_true_index_as_often_as_they_say():
    """In a + 2 b, the true index of a is 1² / (1² + 2²) = 0.2."""
    hits = []
    for a, b, other_a, other_b in np.random.default_rng(0).normal(size=(400, 4, 256)):
        indices = sobol.indices(a + 2 * b, other_a + 2 * other_b, other_a + 2 * b)
        hits.append(abs(indices.total - 0.2) < indices.total_error)
    assert np.mean(hits) == pytest.approx(0.95, abs=0.035)


def test_unsolved_samples_drive_nothing():
    def function(inputs):
        return np.where(inputs["b"] > 0.7, np.nan, inputs["a"])

    with pytest.warns(UserWarning, match=r"30(\.\d)? % of the samples have no result"):
        sampled = scattered(function, dict.fromkeys("ab", UNIFORM), 8192)
    assert sampled.sensitivity[["first_order", "total"]].to_numpy() == pytest.approx(
        np.array([[1, 1], [0, 0]]), abs=0.02
    )


def test_too_few_samples_are_said_to_be():
    def function(inputs):
        return np.exp(0.8 * inputs["a"] + 0.6 * inputs["b"])

    with pytest.warns(UserWarning, match="uncertain by up to"):
        sampled = scattered(function, {name: {"sd": 1} for name in "ab"}, 128)
    assert (sampled.sensitivity.first_order <= sampled.sensitivity.total).all()


@pytest.mark.filterwarnings("ignore:.*own noise")
@pytest.mark.parametrize("size", [300, 1e9])
def test_rounding_has_no_driver(size):
    def zero_but_for_rounding(inputs):
        return (size * inputs["a"] + inputs["b"]) - size * inputs["a"] - inputs["b"]

    sampled = scattered(zero_but_for_rounding, dict.fromkeys("ab", UNIFORM))
    assert not sampled.sensitivity[["first_order", "total"]].any(axis=None) and sampled.summary.driver.isna().all()


def test_a_tiny_output_that_is_real_has_its_driver():
    sampled = scattered(lambda inputs: 1e-15 * inputs["a"], dict.fromkeys("ab", UNIFORM), 8192)
    assert sampled.summary.driver.iloc[1] == "a" and not sampled.cautions


def test_a_models_own_noise_is_named():
    noise = np.random.default_rng(0)

    def function(inputs):
        return inputs["a"] + noise.normal(0, 0.13, len(inputs["a"]))

    with pytest.warns(UserWarning, match="the model's own noise"):
        sampled = scattered(function, dict.fromkeys("ab", UNIFORM), 8192)
    assert sampled.summary.driver.iloc[1] == "a"


def test_memory_does_not_grow_with_the_inputs_that_scatter(monkeypatch):
    monkeypatch.setattr(scattering, "MOST_MIXED_NUMBERS", 2**16)
    count = 2**17
    input_count = 12
    tracemalloc.start()
    scattered(lambda inputs: inputs["x0"] + inputs["x1"], {f"x{i}": UNIFORM for i in range(input_count)}, count)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * count * input_count**2 / 2  # what the draws for the indices alone would take, held at once


def test_a_count_that_would_not_fit_is_refused_with_one_that_does():
    """A gigabyte holds 2²⁷ numbers, which is 445,906 samples of 301 each. The power of two below that is 262,144."""
    outputs = [optim.Output(f"y{i}") for i in range(300)]

    def function(inputs):
        return {output.name: 1 * inputs["a"] for output in outputs}

    model = optim.Model("m", [optim.Input("a", default=0)], outputs, function)
    with pytest.raises(optim.InputError, match="At most 262,144 fit"):
        optim.scatter(optim.load({"scatter": {"a": UNIFORM}}, model=model), {}, samples=2**20)
