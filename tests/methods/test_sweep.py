import numpy as np
import plain_openturns as plain
from pytest import approx
from support import normal, refusal

import reliab
from reliab.methods.cases import sweep
from reliab.methods.engine import APPROXIMATIONS

XY = {"x": normal(), "y": normal()}


def swept(formula, variables, grid, methods=("form",), **keys):
    return reliab.analyse(formula, variables, sweep=grid, methods=methods, **keys)


def test_the_eurocode_glulam_sweep():
    grid = {"q": {"from": 0.2, "to": 0.8, "count": 10}, "a": [0.6, 0.8, 1.0]}
    results = swept(plain.GLULAM, plain.GLULAM_VARIABLES, grid)
    table = results["problems"]
    assert table["beta"].mean() == approx(3.08328, abs=5e-5)
    assert table["beta"].to_numpy() == approx(plain.glulam_loop(table[["q", "a"]].to_numpy(), 1e-7), abs=1e-5)
    assert "solved 0 itself" in results["notes"]["text"][0]


def test_each_formula_agrees_with_the_single_analysis_on_both_sides_of_zero():
    variables = {
        "R": {"distribution": "weibull", "mean": 3, "cov": 0.15},
        "S": {"distribution": "gumbel", "mean": 1, "cov": 0.3},
    }
    pairs = [("R", "S", 0.2)]
    results = swept("R - k*S", variables, {"k": np.linspace(0.5, 7, 30)}, APPROXIMATIONS, correlation=pairs)
    assert "solved 0 itself" in results["notes"]["text"][0] and results["problems"]["beta"].min() < -2
    for k, rows in list(results["problems"].groupby("k"))[1::7]:
        single = reliab.analyse("R - k*S", variables | {"k": k}, methods=APPROXIMATIONS, correlation=pairs)["problems"]
        assert rows["beta"].tolist() == approx(single["beta"].tolist(), abs=1e-4)


def test_parameters_of_distributions_can_be_swept():
    for pairs, variance in (([], lambda sd: sd**2 + 1), ([("R", "S", 0.5)], lambda sd: sd**2 + 1 - sd)):
        grid = {"R": {"mean": [4, 5, 6], "sd": [0.5, 2]}}
        table = swept("R - S", {"R": normal(), "S": normal(2)}, grid, correlation=pairs)["problems"]
        assert table["beta"].tolist() == approx(((table["R_mean"] - 2) / variance(table["R_sd"]) ** 0.5).tolist())


def test_a_wrong_design_point_is_caught_in_every_case():
    table = swept("min(c - x^2 - y, 6 - x/5 - y)", XY, {"c": np.linspace(7, 9, 20)})["problems"]
    assert table["beta"].tolist() == approx(np.sqrt(table["c"] - 0.25).tolist(), abs=1e-4)


def test_a_saddle_that_only_openturns_sees_condemns_the_whole_sweep(monkeypatch):
    def run():
        variables = {"a": normal(1, 0.15), "b": normal(1, 0.15)}
        return swept("a*b - c", variables, {"c": np.linspace(0.175, 0.18, 14)})["problems"]

    table = run()  # the true points have a + b = 1, and so β² = (1 − 2c)/0.15²
    assert table["beta"].tolist() == approx((np.sqrt(1 - 2 * table["c"]) / 0.15).tolist(), abs=1e-4)
    monkeypatch.setattr(sweep, "MOST_HANDED", 0)
    assert "failed" in set(run()["status"])


def test_a_case_without_an_answer_fails_alone():
    variables = {"R": {"distribution": "uniform", "lower": 2, "upper": 3}}
    table = swept("R - k", variables, {"k": [1.0, 2.25, 2.5]})["problems"]
    assert table["status"].tolist() == ["failed", "ok", "ok"]
    assert table["pf"][1:].tolist() == approx([0.25, 0.5])


def test_a_sweep_that_makes_no_sense_is_refused():
    def fault(formula, grid):
        return refusal({"problems": {"p": {"formula": formula, "variables": XY, "sweep": grid}}})

    assert "another column" in fault("beta - x", {"beta": [1]})
    assert "does not use k" in fault("3 - x", {"k": [1]})
    assert "x is random" in fault("3 - x", {"x": [1]})
    assert "limit of 2,000,000" in fault("a*b - x", {key: {"from": 1, "to": 2, "count": 10**6} for key in "ab"})
