import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import special

from reliab import InputError
from reliab.probability.marginal import from_openturns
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
        ("gumble", {}, 'Did you mean "gumbel"'),
    ],
)
def test_a_distribution_that_is_not_one_is_refused(name, keys, cause):
    with pytest.raises(InputError, match=cause):
        by_name(name, keys)
