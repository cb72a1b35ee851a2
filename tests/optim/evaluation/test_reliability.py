"""Estimated reliability against closed forms and plain Monte Carlo, and what a search makes of it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2, multivariate_normal, norm

import optim

STANDARD = {"sd": 1}  # makes an input whose value is 0 a standard normal draw


def study_of(function, inputs, outputs, **tables):
    """Return a study of a cheap model with these inputs and outputs. Each input is 0 unless a design sets it."""
    declared = [optim.Input(name, default=0, low=-500, high=500) for name in inputs]
    model = optim.Model("own", declared, [optim.Output(name) for name in outputs], function, seconds_per_design=1e-6)
    return optim.load(tables, model=model)


def failure_rate(function, bound, least=0.99):
    """Return the estimated chance that `function` of two standard normal draws exceeds `bound`."""
    tables = {
        "scatter": dict.fromkeys("ab", STANDARD),
        "constraints": {"y": {"max": bound}, "reliability": {"min": least}},
    }
    study = study_of(lambda x: {"y": function(x["a"], x["b"])}, "ab", "y", **tables)
    return 1 - optim.evaluate(study, {}).reliability[0]


# Each exact rate is a closed form: a tail of the normal distribution, or of χ² for the ring.
@pytest.mark.parametrize(
    ("function", "bound", "least", "exact", "within"),
    [
        pytest.param(
            lambda a, b: np.exp(0.3 * (a + b)),
            np.exp(0.3 * 2**0.5 * 4.5),
            0.99999,
            norm.sf(4.5),
            0.1,
            id="convex, far out",
        ),
        pytest.param(lambda a, b: 1 / (1 - 0.08 * a), 1 / (1 - 0.08 * 5.2), 0.9999999, norm.sf(5.2), 0.02, id="a pole"),
        pytest.param(lambda a, b: np.ceil(a / 2.5), 1, 0.99, norm.sf(2.5), 0.05, id="a step"),
        pytest.param(
            lambda a, b: np.ceil((a + b) / 6), 1, 0.99999, norm.sf(6 / 2**0.5), 0.1, id="a far step across two inputs"
        ),
        pytest.param(lambda a, b: 0.01 * a + (a > 2), 0.5, 0.99, norm.sf(2), 0.05, id="a step on a slope"),
        pytest.param(lambda a, b: np.abs(a), 2.5, 0.99, 2 * norm.sf(2.5), 0.05, id="two sides"),
        pytest.param(lambda a, b: a**2 + b**2, 10, 0.99, chi2.sf(10, 2), 0.05, id="a ring"),
        pytest.param(lambda a, b: np.maximum(a, b), 2.6, 0.99, 1 - norm.cdf(2.6) ** 2, 0.05, id="a kink"),
        pytest.param(lambda a, b: np.sqrt(2.4 - a), 100, 0.99, norm.sf(2.4), 0.05, id="the model fails"),
    ],
)
def test_limits_that_are_not_straight(function, bound, least, exact, within):
    assert failure_rate(function, bound, least) == pytest.approx(exact, rel=within)


@given(st.floats(-0.999, 0.999), st.floats(1.5, 3), st.floats(1.5, 3))
def test_two_limits_share_their_failures_as_a_bivariate_normal_does(correlation, first, second):
    def function(x):
        return {"y": x["a"], "z": correlation * x["a"] + np.sqrt(1 - correlation**2) * x["b"]}

    tables = {"scatter": dict.fromkeys("ab", STANDARD), "constraints": {"y": {"max": first}, "z": {"max": second}}}
    exact = multivariate_normal(cov=[[1, correlation], [correlation, 1]], seed=0).cdf([first, second])
    assert optim.evaluate(study_of(function, "ab", "yz", **tables), {}).reliability[0] == pytest.approx(exact, abs=3e-5)


def test_a_designs_reliability_is_the_same_in_any_batch():
    tables = {"scatter": dict.fromkeys("ab", STANDARD), "constraints": {"y": {"max": 1}, "z": {"max": 9}}}
    study = study_of(lambda x: {"y": np.ceil(x["a"] / 6), "z": np.exp(x["b"] / 2)}, "ab", "yz", **tables)
    designs = pd.DataFrame({"a": [-9, 0, 3.5, 5], "b": [1.0, 2, 0, -1]})
    alone = [optim.evaluate(study, designs[i : i + 1]).reliability.iloc[0] for i in range(4)]
    assert list(optim.evaluate(study, designs).reliability) == alone


SLOPPY_TIMER = """
model = "handbook"
variables = { heat_on_s = { min = 2, max = 30 } }
objectives = { minimize = ["heat_on_s"] }
constraints = { cyclic_flux_kw_m2 = { max = 45 }, reliability = { min = 0.99999 } }
scatter = { heat_on_s = { sd_percent = 8 } }
"""


def test_a_curved_limit_far_in_the_tail(command):
    Path("s.toml").write_text(SLOPPY_TIMER, encoding="utf-8")
    status, out, _ = command("run", "s.toml", "--out", "out")
    best = pd.read_csv("out/front.csv").iloc[0]
    energy = best.cyclic_flux_kw_m2 * best.heat_on_s  # the flux is this over the time

    def shortest(flux, reliability):
        """Return the closed form for the shortest time that keeps within `flux`, if the timer is off by 8 %."""
        return energy / flux / (1 - 0.08 * norm.ppf(reliability))

    assert status == 0 and best.heat_on_s == pytest.approx(shortest(45, 0.99999), rel=5e-4)
    # By hand, 245.9 kJ/m² / 45 kW/m² / (1 − 0.08 × 4.265). The energy is a regression value of the handbook model.
    assert shortest(45, 0.99999) == pytest.approx(8.294, abs=5e-4)

    # The run relaxes the flux by 5 %, and the reliability to twice the failure rate.
    flux, reliability = json.loads(Path("out/run.json").read_text("utf-8"))["constraints"]
    assert flux["relaxed"]["gains"]["heat_on_s"] == pytest.approx(
        shortest(45, 0.99999) - shortest(47.25, 0.99999), rel=0.02
    )
    assert reliability["relaxed"]["gains"]["heat_on_s"] == pytest.approx(
        shortest(45, 0.99999) - shortest(45, 0.99998), rel=0.02
    )
    # A probability near 1 is not rounded to 1.
    assert ["reliability", ">=", "0.99999", "0.99998"] in [line.split()[:4] for line in out.splitlines()]
    assert "at least 0.99999" in Path("out/report.html").read_text("utf-8")


def test_a_stepped_limit():
    study = {
        "model": "handbook",
        "variables": {"cycle_s": {"min": 60, "max": 200}},
        "formulas": {"sections": "ceil(cycle_s / heat_on_s)"},
        "objectives": {"minimize": ["average_power_kw"]},
        "constraints": {"sections": {"max": 12}, "reliability": {"min": 0.99}},
        "scatter": {"cycle_s": {"sd": 3}},
    }
    result = optim.run(study)
    # Twelve sections of 9 s each allow a cycle of 108 s, and 99 % of the scatter must lie below that.
    assert result.front.cycle_s[0] == pytest.approx(12 * 9 - norm.ppf(0.99) * 3, abs=0.02)
    assert result.record["reliability_check"]["passed"]
    assert not any("relaxed" in limit for limit in result.record["constraints"])  # no gain of 0 is claimed for them
    # This cycle is 0.3 standard deviations short of 108 s.
    assert optim.evaluate(study, {"cycle_s": 107.1}).reliability[0] == pytest.approx(norm.cdf(0.3), abs=0.005)


def hidden_failures(**constraints):
    """Return a study that fails where the product of two inputs is large, which no probe of one input sees."""
    tables = {"variables": {"room": {"min": 0.1, "max": 20}}, "objectives": {"minimize": "room"}}
    tables |= {"scatter": dict.fromkeys("ab", STANDARD), "constraints": {"y": {"max": 0}, **constraints}}
    return study_of(lambda x: {"y": x["a"] * x["b"] - x["room"]}, ["a", "b", "room"], "y", **tables)


@pytest.mark.parametrize("least", [0.99, 0.9999])
def test_a_failed_check_changes_the_front(least):
    result = optim.run(hidden_failures(reliability={"min": least}))
    products = np.prod(np.random.default_rng(0).normal(size=(2, 4_000_000)), axis=0)
    assert (products > result.front.room[0]).mean() == pytest.approx(1 - least, rel=0.2)
    assert result.record["reliability_check"]["method"] == "sampling" and not result.cautions()


def test_a_failed_check_corrects_a_reliability_that_has_no_limit():
    products = np.prod(np.random.default_rng(0).normal(size=(2, 400_000)), axis=0)
    assert optim.run(hidden_failures()).front.reliability[0] == pytest.approx((products < 0.1).mean(), abs=0.005)


def test_two_limits_share_the_allowance_as_is_cheapest():
    tables = {"variables": {name: {"min": 0, "max": 9} for name in "uv"}, "objectives": {"minimize": "cost"}}
    tables |= {"scatter": dict.fromkeys("uv", STANDARD)}
    tables |= {"constraints": {"y": {"min": 0}, "z": {"min": 0}, "reliability": {"min": 0.99}}}
    study = study_of(
        lambda x: {"cost": 10 * x["u"] + x["v"], "y": x["u"], "z": x["v"]}, "uv", ["cost", *"yz"], **tables
    )
    # The reliability is Φ(u)·Φ(v). So each u above Φ⁻¹(0.99) = 2.326 has a least v, and the best pair is found on a grid.
    u = np.linspace(2.327, 3, 10_000)
    assert optim.run(study).front.cost[0] == pytest.approx((10 * u + norm.ppf(0.99 / norm.cdf(u))).min(), rel=2e-3)


def test_reliability_as_an_objective():
    tables = {"variables": {"u": {"min": 0, "max": 3}}, "objectives": {"minimize": "u", "maximize": "reliability"}}
    tables |= {"scatter": {"u": STANDARD}, "constraints": {"y": {"min": 0}}, "search": {"front_size": 30}}
    front = optim.run(study_of(lambda x: {"y": x["u"]}, "u", "y", **tables)).front
    assert len(front) == 30 and list(front.reliability) == pytest.approx(list(norm.cdf(front.u)), abs=1e-3)
