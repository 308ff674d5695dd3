"""Copulas, joint distributions, functions of OpenTURNS and discrete variables in a general limit state."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import integrate, stats
from support import codes, normal, noted, plain_form, refused_key

import reliab
from reliab.methods.core.copulas import FAMILIES, Copula, by_kendalls_tau

R, S = stats.lognorm(0.15, scale=10), stats.gumbel_r(4, 0.8)
VARIABLES = {"R": ot.LogNormal(np.log(10), 0.15), "S": ot.Gumbel(0.8, 4)}


def rows(formula, variables, *methods, **keys):
    return reliab.analyse(formula, variables, methods=list(methods), **keys)["problems"].set_index("method")


def joint(copula):
    found = ot.JointDistribution(list(VARIABLES.values()), copula)
    found.setDescription(list(VARIABLES))
    return found


@pytest.mark.oldest
def test_claytons_copula_against_its_conditional_distribution():
    theta = 2 * 0.4 / (1 - 0.4)

    def fails_at(u):
        v = S.cdf(R.ppf(u))
        return 1 - u ** (-theta - 1) * (u**-theta + v**-theta - 1) ** (-1 / theta - 1)

    exact = stats.norm.isf(integrate.quad(fails_at, 1e-9, 1, points=[1e-4, 1e-2, 0.2], limit=200)[0])
    found = rows("R - S", VARIABLES, "sorm", "auto", copula={"family": "clayton", "variables": ["R", "S"], "tau": 0.4})
    assert list(found["beta"]) == approx([exact, exact], abs=0.03)
    assert exact > rows("R - S", VARIABLES, "sorm")["beta"].item() + 0.2


def test_a_normal_copula_of_normals_is_their_correlation():
    rho, variables = np.sin(np.pi * 0.3 / 2), {"R": normal(6, 1), "S": normal(2, 1)}
    results = reliab.analyse("R - S", variables, methods=["form"], copula={"family": "normal", "tau": 0.3})
    assert results["problems"]["beta"].item() == approx(4 / np.sqrt(2 - 2 * rho), abs=1e-4)
    assert list(results["sensitivities"]["dbeta_dmean"]) == approx(np.array([1, -1]) / np.sqrt(2 - 2 * rho), rel=1e-3)


@pytest.mark.parametrize(("family", "tau"), [*((each, 0.5) for each in FAMILIES), ("frank", -0.8), ("gumbel", 0.9)])
def test_each_family_has_its_tau(family, tau):
    z = Copula(["a", "b"], by_kendalls_tau(family, tau)).dependent(
        np.random.default_rng(1).standard_normal((2, 20_000))
    )
    assert stats.kendalltau(*z).statistic == approx(tau, abs=0.01) and stats.kstest(z[1], "norm").pvalue > 0.001


@pytest.mark.parametrize(
    "copula", [ot.ClaytonCopula(1.5), ot.GumbelCopula(1.3), ot.FrankCopula(-3), ot.IndependentCopula(2)]
)
def test_a_copula_or_a_joint_distribution_gives_the_form_of_openturns(copula):
    margin = ot.SymbolicFunction(["R", "S"], ["R - S"])
    expected = plain_form(
        ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint(copula))), ot.Less(), 0)
    )
    assert rows(margin, joint(copula), "form")["beta"].item() == approx(expected, abs=1e-3)
    assert rows("R - S", VARIABLES, "form", copula=copula)["beta"].item() == approx(expected, abs=1e-3)


def test_a_multivariate_normal_with_a_variable_that_is_not_used():
    matrix = ot.CorrelationMatrix(3, [1, 0.2, 0.5, 0.2, 1, 0.1, 0.5, 0.1, 1])
    assert rows("X0 - X2", ot.Normal([5, 0, 2], [1, 1, 1], matrix), "form")["beta"].item() == approx(3, abs=1e-4)


def test_a_sweep_keeps_the_copula():
    copula = {"family": "gumbel", "tau": 0.2}
    swept = rows("k*R - S", VARIABLES, "form", copula=copula, sweep={"k": [0.8, 0.9, 1.0, 1.1] * 5})
    assert swept["beta"].iloc[2] == approx(rows("R - S", VARIABLES, "form", copula=copula)["beta"].item(), abs=1e-3)


def test_far_in_the_tail_a_normal_copula_is_exact_and_any_other_gets_a_warning():
    variables, copula = {"R": normal(10, 1), "S": normal(2, 1)}, {"family": "frank", "tau": 0.1}
    assert "copula-tail" in codes(reliab.analyse("R - S", variables, methods=["form"], copula=copula))
    (row,) = rows("R - S", variables, "form", copula={"family": "normal", "tau": 0.5}).itertuples()
    assert (row.beta, row.status) == (approx(8 / np.sqrt(2 - 2 * np.sin(np.pi / 4)), abs=1e-4), "ok")


def test_far_in_the_tail_a_sweep_with_a_normal_copula_keeps_its_other_warnings():
    """Failure lies on both sides, so every case has a second design point just beyond the first."""
    variables, sweep = {"R": normal(), "S": normal()}, {"k": np.linspace(9.5, 10.5, 40).tolist()}
    copula = {"family": "normal", "tau": 0.2}
    found = rows("min(k - R - S, k + 0.1 + R + S)", variables, "form", copula=copula, sweep=sweep)
    assert list(found["beta"]) == approx(np.array(sweep["k"]) / np.sqrt(2 + 2 * np.sin(0.1 * np.pi)), abs=1e-3)
    assert set(found["warning_codes"]) == {"other-design-points"}


def test_a_function_of_openturns_goes_by_its_names_and_else_by_order():
    variables = {"S": normal(2, 1), "R": normal(5, 1)}
    assert rows(ot.SymbolicFunction(["R", "S"], ["R - S"]), variables, "form")["beta"].item() == approx(3 / 2**0.5)
    results = reliab.analyse(ot.PythonFunction(2, 1, lambda x: [x[1] - x[0]]), variables, methods=["form"])
    assert results["problems"]["beta"].item() == approx(3 / 2**0.5) and "inputs-in-order" in noted(results)
    for function in (ot.SymbolicFunction(["r", "s"], ["r - s"]), ot.SymbolicFunction(["R", "S"], ["R", "S"])):
        assert refused_key(rows, function, variables, "form") == "problems.problem.formula"


COUNTS = [
    ot.Poisson(3),
    stats.poisson(3),
    {"distribution": "Poisson", "parameters": {"lambda": 3}},
    stats.rv_discrete(values=(np.arange(30), stats.poisson(3).pmf(np.arange(30)))),
    {"distribution": "discrete", "values": list(range(30)), "probabilities": stats.poisson(3).pmf(range(30)).tolist()},
]


@pytest.mark.oldest
@pytest.mark.parametrize("count", COUNTS)
def test_a_discrete_variable_is_sampled_and_the_approximations_say_why_not(count):
    exact = stats.norm.isf(stats.poisson(3).pmf(np.arange(60)) @ stats.norm(10, 1).cdf(np.arange(60)))
    found = rows("R - N", {"R": normal(10, 1), "N": count}, "form", "sorm", "importance", "monte-carlo", "auto")
    assert list(found.loc[["monte-carlo", "auto"], "beta"]) == approx([exact, exact], abs=0.03)
    refused = found.loc[["form", "sorm", "importance"]]
    assert refused["beta"].isna().all() and set(refused["warning_codes"]) == {"discrete-variable"}


def test_a_rare_failure_with_a_discrete_variable():
    pf = stats.binom(4, 0.1).pmf(range(5)) @ stats.norm(12, 1).cdf(2.5 * np.arange(5))
    found = rows("R - 2.5*N", {"R": normal(12, 1), "N": ot.Binomial(4, 0.1)}, "auto", "subset")
    assert list(found["beta"]) == approx([stats.norm.isf(pf)] * 2, abs=0.05)


def test_a_sweep_and_a_system_refuse_form_with_a_discrete_variable():
    variables = {"R": normal(10, 1), "N": ot.Poisson(3)}
    swept = rows("k*R - N", variables, "form", sweep={"k": [1.0, 1.1]})
    system = rows(None, variables, "form", series={"a": "R - N", "b": "R - 5"})
    assert {*swept["warning_codes"], *system["warning_codes"]} == {"discrete-variable"}
    assert swept["beta"].isna().all() and system["beta"].isna().all()


@pytest.mark.parametrize(
    ("key", "keys"),
    [
        ("copula[1].family", {"copula": {"family": "claytn", "tau": 0.4}}),
        ("copula.tau", {"copula": {"family": "clayton"}}),
        ("copula", {"copula": {"family": "clayton", "tau": -0.4}}),
        ("copula", {"copula": {"family": "frank", "tau": 0.4, "variables": ["R", "Q"]}}),
        ("copula", {"copula": {"family": "frank", "tau": 0.4, "variables": ["R", "R"]}}),
        ("copula", {"copula": {"family": "frank", "tau": 0.4}, "correlation": [["R", "S", 0.2]]}),
        ("copula", {"copula": ot.IndependentCopula(3)}),
        ("copula", {"copula": ot.MinCopula(2)}),
        ("copula", {"variables": VARIABLES | {"T": normal()}, "copula": {"family": "frank", "tau": 0.4}}),
        ("copula", {"copula": ot.UserDefined([[5, 6], [8, 4], [9, 2]])}),
        ("variables", {"variables": ot.UserDefined([[5, 6], [8, 4], [9, 2]])}),
        ("correlation", {"variables": VARIABLES | {"S": ot.Poisson(3)}, "correlation": [["R", "S", 0.2]]}),
        (
            "variables.S",
            {
                "variables": VARIABLES
                | {"S": {"distribution": "discrete", "values": [1, 2], "probabilities": [0.5, 0.6]}}
            },
        ),
    ],
)
def test_a_dependence_that_cannot_be_is_refused(key, keys):
    study = {"problems": {"p": {"formula": "R - S", "variables": VARIABLES} | keys}}
    assert refused_key(reliab.run, study) == f"problems.p.{key}"
