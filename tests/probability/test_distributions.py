import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

from reliab import InputError
from reliab.probability.foreign import from_object, from_openturns
from reliab.probability.named import by_name, from_catalogue

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(120)


@given(
    st.sampled_from(["normal", "lognormal", "gumbel", "weibull", "gamma", "uniform"]),
    st.floats(0.1, 1e4),
    st.floats(0.01, 1),
)
def test_moments_are_those_of_the_variable_itself(name, mean, cov):
    x = by_name(name, {"mean": mean, "cov": cov}).at(NODES)
    assert np.average(x, weights=WEIGHTS) == approx(mean, rel=1e-6)
    assert np.average((x - mean) ** 2, weights=WEIGHTS) ** 0.5 == approx(mean * cov, rel=1e-5)


@pytest.mark.parametrize(
    "distribution",
    [
        ot.Gumbel(2, 7),
        ot.WeibullMin(3, 5, 1),
        ot.LogNormal(1, 0.3, 2),
        ot.Gamma(0.3, 2, 0),
        ot.Exponential(4, 1),
        ot.Beta(2, 5, 1, 9),
        ot.Student(5, 0, 1),
    ],
    ids=lambda each: each.getClassName(),
)
def test_any_openturns_distribution_keeps_its_quantiles(distribution):
    for u in (-4.003, -1.2345, 0.77, 4.5):
        assert from_openturns(distribution).at(u) == approx(distribution.computeQuantile(special.ndtr(u))[0], rel=1e-5)


def test_a_gumbel_is_not_built_with_scale_and_location_swapped():
    assert by_name("gumbel", {"location": 10.0, "scale": 2.0}).quantile(np.exp(-1)) == approx(10)


def test_other_distributions_take_openturns_names():
    assert from_catalogue("triangular", {"a": 0, "m": 1, "b": 5}).mean == approx(2, rel=1e-6)
    with pytest.raises(InputError, match="takes the parameters a, m, b"):
        from_catalogue("Triangular", {"a": 0})


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("normal", {"mean": 1, "sd": 1, "cov": 1}, "takes mean, sd; or mean, cov"),
        ("weibull", {"shape": 2, "scale": 1, "location": 1}, "takes"),
        ("lognormal", {"mean": -1, "sd": 1}, "above its lower bound"),
        ("normal", {"mean": 1, "sd": -1}, "negative"),
        ("normal", {"mean": 1, "sd": 1, "lower": 20}, "almost none"),
        ("gev", {"mean": 1, "sd": 1, "shape": 0.6}, "standard deviation only"),
        ("gumble", {}, 'Did you mean "gumbel"'),
    ],
)
def test_a_distribution_that_is_not_one_is_refused(name, keys, cause):
    with pytest.raises(InputError, match=cause):
        by_name(name, keys)


class Logistic(ot.PythonDistribution):
    def computeCDF(self, x):
        return 1 / (1 + math.exp(-x[0]))

    def getRange(self):
        return ot.Interval([-40], [40], [False], [False])


@pytest.mark.parametrize(
    ("made", "twin"),
    [
        (lambda: by_name("gev", {"location": 9.0, "scale": 2.0, "shape": 0.2}), stats.genextreme(-0.2, 9, 2)),
        (lambda: by_name("gev", {"location": 9.0, "scale": 2.0, "shape": 0.0}), stats.gumbel_r(9, 2)),
        (lambda: from_catalogue("Frechet", {"beta": 30, "alpha": 10, "gamma": 1}), stats.invweibull(10, 1, 30)),
        (lambda: from_object(ot.WeibullMax(3, 2, 8)), stats.weibull_max(2, 8, 3)),
        (lambda: from_object(ot.Pareto(2, 6, 0)), stats.pareto(6, scale=2)),
        (lambda: from_object(stats.t(6, 20)), stats.t(6, 20)),
        (lambda: from_object(stats.Normal(mu=30, sigma=2)), stats.norm(30, 2)),
        (lambda: by_name("normal", {"mean": 1.0, "sd": 2.0, "lower": 0.5}), stats.truncnorm(-0.25, np.inf, 1, 2)),
        (lambda: by_name("exponential", {"mean": 1.0, "lower": 9.0, "upper": 11.0}), stats.truncexpon(2, 9)),
        (lambda: from_object(ot.TruncatedDistribution(ot.Exponential(), 2.0)), stats.expon(2)),
        (
            lambda: from_object(ot.CompositeDistribution(ot.SymbolicFunction("x", "exp(x/3)"), ot.Normal())),
            stats.lognorm(1 / 3),
        ),
    ],
)
@pytest.mark.oldest
def test_tails_are_right_far_out(made, twin):
    marginal, u = made(), np.array([0.313, 3.333, 7.777])
    assert marginal.at(-u) == approx(twin.ppf(special.ndtr(-u)), rel=1e-4)
    assert marginal.at(u[:2]) == approx(twin.isf(special.ndtr(-u[:2])), rel=1e-4)
    if twin.support()[1] == np.inf:
        assert twin.logsf(marginal.at(9.01)) == approx(special.log_ndtr(-9.01), abs=0.01)
    assert (marginal.mean, marginal.sd) == approx((twin.mean(), twin.std()), rel=2e-3)


@pytest.mark.oldest
def test_a_python_distribution_knows_how_far_it_can_be_trusted():
    marginal = from_object(Logistic(1))
    assert marginal.quantile(0.999) == approx(math.log(999), rel=1e-5)
    assert 7 < marginal.reach < 8.3  # 1 − P has no digits left there


def test_a_gev_by_its_moments():
    marginal = by_name("gev", {"mean": 10.0, "cov": 0.3, "shape": -0.1})
    twin = stats.genextreme(0.1, marginal.location, marginal.scale)
    assert (twin.mean(), twin.std()) == approx((10, 3))


@pytest.mark.parametrize(
    ("distribution", "cause"),
    [
        (stats.randint(0, 10**7), "above the limit"),
        (stats.gamma, "no parameters yet"),
        (stats.lognorm(-1), "its parameters"),
    ],
)
def test_a_scipy_object_that_is_no_variable_is_refused(distribution, cause):
    with pytest.raises(InputError, match=cause):
        from_object(distribution)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        *((name, {}) for name in ("normal", "lognormal", "gumbel", "weibull", "gamma", "uniform")),
        ("weibull3", {"location": 10.0}),
        ("gev", {"shape": 0.1}),
    ],
)
@pytest.mark.parametrize("fractile", [0.05, 0.98])
def test_a_distribution_by_its_characteristic_value(name, more, fractile):
    found = by_name(name, {"characteristic": 24.0, "fractile": fractile, "cov": 0.15, **more})
    assert (found.quantile(fractile), found.sd / found.mean) == pytest.approx((24, 0.15))
