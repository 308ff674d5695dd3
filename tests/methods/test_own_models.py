"""Users' own functions and distributions, what they cost, and the factors of loads that lead in turn."""

import math

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import integrate, stats
from support import normal, refusal

import reliab

R = {"distribution": "lognormal", "mean": 230, "cov": 0.1}
ROD = {"R": R, "S": {"distribution": "gumbel", "mean": 100, "cov": 0.2}}


def by_quadrature(load):
    strength = stats.lognorm(math.log(1.01) ** 0.5, scale=230 / 1.01**0.5)
    return stats.norm.isf(integrate.quad(lambda r: strength.pdf(r) * load.sf(r), 100, 450)[0])


GEV, CUT = stats.genextreme(-0.15, 60, 9), stats.truncnorm(-2, 2.5, 100, 40)


@pytest.mark.parametrize(
    ("given", "twin"),
    [
        (GEV, GEV),
        (ot.Distribution(ot.SciPyDistribution(GEV)), GEV),
        ({"distribution": "gev", "location": 60, "scale": 9, "shape": 0.15}, GEV),
        ({"distribution": "GeneralizedExtremeValue", "parameters": {"mu": 60, "sigma": 9, "xi": 0.15}}, GEV),
        (normal(100, 40) | {"lower": 20, "upper": 200}, CUT),
        ({"distribution": stats.norm(100, 40), "lower": 20, "upper": 200}, CUT),
    ],
)
def test_a_distribution_however_it_is_given(given, twin):
    row = reliab.analyse("R - S", {"R": R, "S": given}, methods=["importance"])["problems"].iloc[0]
    assert (row["beta"], row["status"]) == (approx(by_quadrature(twin), abs=0.025), "ok")


def logs(R, S):
    return math.log(R) - math.log(S)


@pytest.mark.parametrize(
    "function",
    [
        logs,
        np.vectorize(logs),
        lambda R, S: np.vectorize(logs)(R, S),
        lambda R, S: R - S if S > 0 else R,
        lambda R, S: R**0.5 - max(S, -1e9) ** 0.5,
        lambda R, S: R - np.sum([S / 2, S / 2]),  # on arrays this raises nothing, and is wrong
        lambda R, S: np.array([r - s for r, s in zip(R, S)]),
    ],
)
def test_a_function_for_one_point_at_a_time(function):
    row = reliab.analyse(function, ROD, methods=["sorm"])["problems"].iloc[0]
    scale = 20 * 6**0.5 / math.pi
    exact = by_quadrature(stats.gumbel_r(100 - np.euler_gamma * scale, scale))
    assert (row["beta"], row["status"]) == (approx(exact, abs=0.002), "ok")


def test_a_fault_in_the_function_is_not_taken_for_a_nan():
    with pytest.raises(ValueError, match="my own fault"):
        reliab.analyse(lambda R, S: float("my own fault"), ROD)
    assert "one margin" in refusal({"problems": {"p": {"formula": lambda R, S: None, "variables": ROD}}})


def counted(**keys):
    calls = []

    def g(R, S, k=1):
        calls.append(np.size(R))
        return R - k * S

    return reliab.analyse(g, ROD, **keys), calls


@pytest.mark.parametrize("budget", [100, 1000, 45_678])
@pytest.mark.parametrize("method", ["form", "sorm", "monte-carlo", "importance", "subset", "auto"])
def test_the_budget_is_kept_and_the_count_is_true(method, budget):
    results, calls = counted(methods=[method], budget=budget)
    row = results["problems"].iloc[0]
    assert row["evaluations"] == sum(calls) <= budget
    assert row["beta"] == approx(3.39, abs=0.05) or row["status"] != "ok"
    if budget >= 1000 and method not in ("monte-carlo", "subset"):
        assert row["beta"] == approx(3.39, abs=0.08)


def test_the_count_of_a_sweep_and_of_a_solution():
    results, calls = counted(methods=["form"], sweep={"k": np.linspace(0.8, 1.2, 30)}, budget=1000)
    assert results["problems"]["evaluations"].sum() == sum(calls) and results["problems"]["evaluations"].max() <= 1000
    results, calls = counted(methods=["form"], solve={"parameter": "k", "target_beta": 3, "between": [0.5, 2]})
    assert results["problems"]["evaluations"][0] + results["solutions"]["evaluations"][0] == sum(calls)


def test_psi_in_sorensens_fourth_example():
    """The figures are those of Pystra's calibration of Sørensen (2004), example 4."""

    def gumbel(mean, sd):
        return {"distribution": "gumbel", "mean": mean, "sd": sd}

    variables = {"R": R | {"mean": 1, "cov": 0.15}, "G": normal(1, 0.1), "Q1": gumbel(1, 0.2), "Q2": gumbel(1, 0.4)}
    results = reliab.analyse(
        "z*R - (0.4*G + 0.6*Q1 + 0.3*Q2)",
        variables,
        point_in_time={"Q1": gumbel(0.89, 0.2), "Q2": gumbel(0.77, 0.4)},
        characteristic={"R": 0.05, "G": 0.5, "Q1": 0.98, "Q2": 0.98},
        solve={"parameter": "z", "target_beta": 4.3, "between": [1, 9]},
        methods=["form"],
    )
    assert results["solutions"]["solution"].tolist() == approx([3.0431, 3.0477], abs=1e-3)
    assert results["solutions"]["governs"].tolist() == [
        False,
        True,
    ] and "with Q2 as the leading load (by FORM). This" in str(results)
    factors = results["partial_factors"].set_index(["leading", "variable"])
    assert factors["factor"]["Q1"].tolist() == approx([1 / 0.8469, 1.0371, 1.0692, 1.1026], abs=2e-3)
    companions = factors.query("role == 'companion'")
    assert companions["psi"].to_dict() == approx({("Q1", "Q2"): 0.8982, ("Q2", "Q1"): 0.9318}, abs=2e-3)
    assert companions.eval("psi * factor * characteristic").tolist() == approx(companions["design"].tolist())
