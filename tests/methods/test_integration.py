import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats
from support import codes

from reliab.methods import integration
from reliab.probability.named import by_name


def of(name, mean, cov):
    return by_name(name, {"mean": mean, "cov": cov})


@given(st.floats(1, 14), st.floats(0, 0.2), st.floats(0.02, 0.3))
def test_sums_of_normals(mean, first, second):
    demand = integration.sum_of_products([[of("normal", 1, first)], [of("normal", 3, second)]], [])
    exact = (mean - 4) / np.sqrt(first**2 + (3 * second) ** 2 + (0.1 * mean) ** 2)
    found = integration.exceedance(demand, integration.capacity_of(of("normal", mean, 0.1)))
    assert found.beta == approx(np.clip(exact, -16, 16), abs=2e-3)


@given(st.floats(0.2, 30), st.floats(0, 0.3))
def test_products_of_lognormals(mean, cov):
    demand = integration.sum_of_products([[of("lognormal", 1, 0.4)]], [of("lognormal", 2, 0.1)])
    strength, loads = np.log1p(cov**2), np.log(1.16 * 1.01)
    exact = (np.log(mean / 2) - strength / 2 + loads / 2) / np.sqrt(strength + loads)
    capacity = integration.capacity_of(of("lognormal", mean, cov if cov > 1e-5 else 0))
    assert integration.exceedance(demand, capacity).beta == approx(exact, abs=2e-3)


def test_a_gamma_that_is_piled_up_at_zero():
    demand = integration.sum_of_products([[of("gamma", 0.5, 1.8)], [of("normal", 2, 0.1)]], [])
    gamma = stats.gamma(1 / 1.8**2, scale=0.5 * 1.8**2)
    pf = integrate.quad(lambda x: stats.norm(10, np.hypot(1.2, 0.2)).pdf(x) * gamma.sf(x), 0, 25)[0]
    found = integration.exceedance(demand, integration.capacity_of(of("normal", 12, 0.1)))
    assert found.beta == approx(stats.norm.isf(pf), abs=2e-3)


def test_a_sample_gives_the_mean_over_its_members_with_its_error():
    sample = np.random.default_rng(0).normal(10, 1, 20_000)
    shares = stats.norm(5, 1.5).sf(sample)
    found = integration.exceedance(integration.quantiles(of("normal", 5, 0.3)), integration.capacity_from(sample))
    assert (found.pf, found.status) == (approx(shares.mean(), rel=1e-4), "ok")
    assert found.error == approx(stats.sem(shares) / stats.norm.pdf(found.beta), rel=1e-3)
    few = integration.exceedance(integration.quantiles(of("normal", 5, 0.03)), integration.capacity_from(sample))
    assert few.status == "warning" and codes(few) == {"few-simulated-beams"}


def test_the_weaker_of_two_capacities():
    first, second, load = stats.norm(10, 1), stats.norm(12, 1.8), stats.norm(5, 1)
    pf = integrate.quad(lambda q: load.pdf(q) * (1 - first.sf(q) * second.sf(q)), -5, 20)[0]
    capacities = (integration.capacity_of(of("normal", *each)) for each in ((10, 0.1), (12, 0.15)))
    found = integration.weakest(integration.quantiles(of("normal", 5, 0.2)), *capacities)
    assert found.beta == approx(stats.norm.isf(pf), abs=1e-3)


def test_the_weaker_of_a_sample_and_a_distribution_keeps_the_sample_s_error_and_warning():
    sample = np.random.default_rng(0).normal(10, 1, 2000)
    second, load = stats.norm(12, 1.8), stats.norm(5, 1.5)
    # A member fails under any load above it, and under a lower one that breaks the second.
    q = np.linspace(-5, 20, 20_001)
    lower = integrate.cumulative_trapezoid(load.pdf(q) * second.cdf(q), q, initial=0)
    shares = load.sf(sample) + np.interp(sample, q, lower)
    capacities = integration.capacity_from(sample), integration.capacity_of(of("normal", 12, 0.15))
    found = integration.weakest(integration.quantiles(of("normal", 5, 0.3)), *capacities)
    assert (found.pf, found.status) == (approx(shares.mean(), rel=1e-3), "ok")
    assert found.error == approx(stats.sem(shares) / stats.norm.pdf(found.beta), rel=1e-2)
    few = integration.weakest(integration.quantiles(of("normal", 6.5, 0.03)), *capacities)
    assert few.status == "warning" and codes(few) == {"few-simulated-beams"}
