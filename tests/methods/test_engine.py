import numpy as np
import pytest
import reliability_problems
from pytest import approx
from scipy import integrate, stats
from support import normal

import reliab

TAIL = stats.norm.sf
XY = {"x": normal(), "y": normal()}


def standard(count):
    return {f"x{i}": normal() for i in range(1, count + 1)}


@pytest.mark.parametrize("problem", reliability_problems.PROBLEMS, ids=lambda problem: problem["name"])
def test_published_problems(problem):
    results, reference = reliability_problems.analyse(problem), problem["reference"]
    table = results["problems"].set_index("method")
    for key, method, tolerance in (
        ("beta", "auto", 0.05),
        ("form_beta", "form", 1e-3),
        ("sorm_breitung_beta", "sorm", 1e-3),
    ):
        if key in reference:
            assert table["beta"][method] == approx(reference[key], abs=tolerance)
    if "design_point" in reference:
        assert results["problem_points"]["value"].tolist() == approx(reference["design_point"], rel=1e-3)
    if "dbeta_dmean" in reference:
        assert results["sensitivities"]["dbeta_dmean"].tolist() == approx(reference["dbeta_dmean"], abs=1e-3)
        assert results["sensitivities"]["dbeta_dsd"].tolist() == approx(reference["dbeta_dstd"], abs=1e-3)
    assert table["status"]["auto"] == "ok" and table["message"]["auto"].startswith("The result is by ")
    if abs(table["beta"]["form"] - table["beta"]["auto"]) > 0.2:
        assert table["status"]["form"] == "warning"


@pytest.mark.parametrize(
    ("formula", "variables", "pf"),
    [
        ("30 - x1^2 - x2^2 - x3^2", standard(3), stats.chi2.sf(30, 3)),
        ("where(x + y > 6, -1, 1)", XY, TAIL(6 / 2**0.5)),
        ("max(2 - x1, 2 - x2, 2 - x3, 2 - x4)", standard(4), TAIL(2) ** 4),
        ("12.5 - abs(x*y)", XY, 4 * integrate.quad(lambda x: stats.norm.pdf(x) * TAIL(12.5 / x), 0.5, 12)[0]),
        ("min(1 - x/7, where(y > 4.5, -1, 9))", XY, TAIL(4.5) + TAIL(7)),
        ("abs(x - 4.2) - 0.1", {"x": normal()}, TAIL(4.1) - TAIL(4.3)),
        ("x - 5", {"x": normal()}, TAIL(-5)),
        ("x - y", XY, 0.5),
    ],
    ids=["sphere", "step", "corner", "four points", "hidden cliff", "thin band", "all but certain", "even"],
)
def test_auto_is_right_on_each_kind_of_hard_surface(formula, variables, pf):
    assert reliab.analyse(formula, variables)["problems"]["beta"][0] == approx(stats.norm.isf(pf), abs=0.05)


def test_auto_says_so_when_its_budget_is_too_small():
    row = reliab.analyse("30 - x^2 - y^4", XY, budget=500)["problems"].iloc[0]
    assert row["status"] != "ok" or row["beta_upper"] - row["beta_lower"] < 0.1


@pytest.mark.parametrize("method", ["monte-carlo", "importance", "subset"])
def test_intervals_hold_the_truth_about_19_times_in_20(method):
    runs = [
        reliab.analyse("3 - x - y", XY, methods=[method], seed=seed, precision=0.1)["problems"].iloc[0]
        for seed in range(40)
    ]
    assert sum(row["beta_lower"] < 3 / 2**0.5 < row["beta_upper"] for row in runs) >= 34


def test_sampling_keeps_to_its_budget_and_says_so():
    row = reliab.analyse("3 - x", {"x": normal()}, methods=["monte-carlo"], budget=20_000)["problems"].iloc[0]
    assert (row["evaluations"], row["status"]) == (20_000, "warning") and "low-precision" in row["warning_codes"]


@pytest.mark.parametrize("kind", ["series", "parallel"])
def test_systems_share_their_variables(kind):
    both = stats.multivariate_normal.cdf([-2, -2.5], cov=[[1, 0.6], [0.6, 1]])
    exact = stats.norm.isf(both if kind == "parallel" else TAIL(2) + TAIL(2.5) - both)
    members = {"a": "2 - x", "b": "1e6*(2.5 - 0.6*x - 0.8*y)"}
    table = reliab.analyse(None, XY, methods=["form", "sorm", "importance", "auto"], **{kind: members})["problems"]
    assert table["beta"][:2].tolist() == approx([exact] * 2, abs=1e-4)
    assert table["beta"][2:].tolist() == approx([exact] * 2, abs=0.04)


@pytest.mark.oldest
def test_a_series_of_three_keeps_its_digits_far_in_the_tail():
    members = {name: f"6 - {name}" for name in standard(3)}
    beta = reliab.analyse(None, standard(3), series=members, methods=["form"])["problems"]["beta"][0]
    assert beta == approx(stats.norm.isf(3 * TAIL(6)), abs=1e-3)


def test_correlation_is_pearsons_between_the_variables_themselves():
    variables = {name: {"distribution": "lognormal", "mean": mean, "cov": 0.8} for name, mean in (("R", 9), ("S", 1))}
    beta = reliab.analyse("R - S", variables, correlation=[("R", "S", -0.3)], methods=["form"])["problems"]["beta"][0]
    assert beta == approx(np.log(9) / np.sqrt(2 * np.log(1.64) - 2 * np.log(1 - 0.3 * 0.64)), abs=1e-6)


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        ([("a", "b", -0.9)], "between -0.500 and 1.000"),
        ([("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.4)], "positive definite"),
    ],
)
def test_a_correlation_that_nothing_has_is_refused(pairs, cause):
    variables = {name: {"distribution": "lognormal", "mean": 1, "sd": 1} for name in "abc"}
    with pytest.raises(reliab.InputError, match=f"no joint distribution.*{cause}"):
        reliab.analyse("9 - a - b - c", variables, correlation=pairs)


def test_the_inverse_problem_on_a_parameter_of_a_distribution():
    def solved(*between):
        goal = {"parameter": "R.mean", "target_beta": 3, "between": between}
        return reliab.analyse("R - S", {"R": normal(4), "S": normal(2)}, methods=["form"], solve=goal)[
            "solutions"
        ].iloc[0]

    assert solved(3, 20)["solution"] == approx(2 + 3 * 2**0.5)
    assert solved(3, 4)["status"] == "failed" and "Widen" in solved(3, 4)["message"]


def test_a_few_lucky_rays_do_not_overrule_two_precise_samplers():
    row = reliab.analyse(f"5*sqrt(10) - ({'+'.join(standard(10))})", standard(10), seed=4)["problems"].iloc[0]
    assert (row["beta"], row["status"]) == (approx(5, abs=0.02), "ok")
