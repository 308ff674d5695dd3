"""The ways in which OpenTURNS, used plainly, gives a wrong answer without a word."""

from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support import normal

import reliab
from reliab.methods.engine import APPROXIMATIONS
from reliab.study.problems.keys import Method

METHODS = get_args(Method)
ROD = {
    "R": {"distribution": "lognormal", "mean": 300, "sd": 30},
    "S": {"distribution": "gumbel", "mean": 150, "cov": 0.2},
}


def rows(formula, variables, methods=METHODS, **keys):
    return reliab.analyse(formula, variables, methods=methods, **keys)["problems"].set_index("method")


@pytest.mark.oldest
def test_beta_is_negative_in_every_method_when_the_mean_fails():
    table = rows("R - S", {"R": normal(2), "S": normal(4)})
    assert table["beta"][list(APPROXIMATIONS)].tolist() == approx([-1.41421] * 4, abs=1e-5)
    assert table["beta"].tolist() == approx([-1.41421] * 8, abs=0.04)
    assert table["pf"].tolist() == approx([0.92135] * 8, abs=0.006)


def test_sorm_corrects_a_failing_mean_the_right_way():
    safe, failing = (
        rows(f"{sign}(2.5 - x + 0.1*y^2)", {"x": normal(), "y": normal()}, APPROXIMATIONS) for sign in "+-"
    )
    assert safe["pf"]["sorm"] == approx(ot.Normal().computeCDF(-2.5) / 1.5**0.5, rel=1e-5)
    assert failing["beta"].tolist() == approx((-safe["beta"]).tolist())


@pytest.mark.parametrize("factor", [1e9, 1e-9])
def test_the_scale_of_g_changes_nothing(factor):
    plain, scaled = (rows(f"{each} * (R - S)", ROD, precision=0.05) for each in (1, factor))
    assert scaled["beta"].tolist() == approx(plain["beta"].tolist(), abs=1e-6)
    assert scaled["status"].tolist() == plain["status"].tolist()


def test_constants_and_unused_variables_are_taken_out():
    variables = {"spare": ROD["R"], "R": normal(5), "S": normal(2, 0), "k": 1, "none": ot.Dirac(0.0)}
    table = rows("R - k*S + none", variables, APPROXIMATIONS, correlation=[("spare", "R", 0.5)])
    assert table["beta"].tolist() == approx([3] * 4)


def test_a_python_function_gets_true_curvatures():
    variables = {"R": normal(3e8, 3e7), "A": normal(1e-4, 1e-5)}
    joint = ot.JointDistribution([ot.Normal(3e8, 3e7), ot.Normal(1e-4, 1e-5)])
    vector = ot.CompositeRandomVector(ot.SymbolicFunction(["R", "A"], ["R*A/18000 - 1"]), ot.RandomVector(joint))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    exact = ot.SORM(solver, ot.ThresholdEvent(vector, ot.Less(), 0))
    exact.run()
    found = rows(lambda R, A: R * A - 18000, variables, ["sorm"])["beta"]["sorm"]
    assert found == approx(exact.getResult().getGeneralisedReliabilityIndexBreitung(), abs=1e-4)


def test_form_finds_the_nearest_point_and_reports_the_other():
    results = reliab.analyse("min(8 - x^2 - y, 6 - x/5 - y)", {"x": normal(), "y": normal()}, methods=["form"])
    row = results["problems"].iloc[0]
    assert row["beta"] == approx(7.75**0.5)  # at x² = 7.5, y = 0.5
    assert row["status"] == "warning" and "other-design-points" in row["warning_codes"]
    assert sorted(results["problem_points"].query("variable == 'x'")["value"]) == approx(
        [-(7.5**0.5), 7.5**0.5], abs=1e-3
    )


@pytest.mark.parametrize(("formula", "lower"), [("R - S", 2), ("R - S", 1), ("(R - 2.5)^2", 2)])
def test_no_failure_region_gives_no_beta(formula, lower):
    table = rows(formula, {"R": ot.Uniform(lower, 3), "S": ot.Uniform(0, 1)}, budget=200_000)
    assert set(table["status"]) == {"failed"} and table["beta"].isna().all()
    assert table["message"].str.contains("no failure region", case=False).all()


def test_a_nan_is_reported_with_its_place():
    table = rows("sqrt(x) - y", {"x": normal(1), "y": normal()})
    assert table["message"].str.contains(r"NaN\) at x = -").all() and table["beta"].isna().all()


def test_a_nan_that_is_rarer_than_the_pilot_is_found_too():
    assert "NaN" in rows("log(x) + 5", {"x": normal(4.3)}, ["auto"])["message"]["auto"]


def test_the_global_generator_is_neither_obeyed_nor_disturbed():
    def sample(seed):
        return rows("R - S", ROD, ["monte-carlo", "subset"], seed=seed, precision=0.1)["beta"].tolist()

    ot.RandomGenerator.SetSeed(5)
    untouched = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetSeed(5)
    alone = [sample(1), sample(2)]
    assert ot.RandomGenerator.Generate() == untouched
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(sample, [1, 2])) == alone
    assert alone[0] != alone[1]


def test_an_interrupt_inside_openturns_is_not_taken_for_a_failed_search():
    calls = iter(range(6))

    def g(x):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return 3 - np.exp(x)

    with pytest.raises(KeyboardInterrupt):
        rows(g, {"x": normal()}, ["form"])


@pytest.mark.parametrize("kind", ["series", "parallel"])
def test_a_member_whose_state_is_certain_drops_out_of_its_system(kind):
    variables = {"x": {"distribution": "normal", "mean": 0, "sd": 1}}
    variables["y"] = {"distribution": "uniform", "lower": 0, "upper": 2}
    members = {"a": "2 - x", "b": "5 - y" if kind == "series" else "y - 5"}
    table = reliab.analyse(None, variables, methods=["form", "sorm"], **{kind: members})["problems"]
    assert table["beta"].tolist() == approx([2, 2], abs=1e-4) and table["message"].str.startswith("b: ").all()
