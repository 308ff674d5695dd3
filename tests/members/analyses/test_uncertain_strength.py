import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, special, stats

import limit_states
import load_models
from reliab.glulam.beam import Geometry
from reliab.members.design.largest_spacing import largest_spacing
from reliab.members.design.limit_states import LimitState, beta_at, load_carried
from reliab.members.design.member import Resistance
from reliab.members.design.uncertain import UncertainLimitState
from reliab.members.loads.cases import cases_of
from reliab.members.loads.model import LoadModel
from reliab.members.loads.model_factors import ModelFactors
from reliab.probability import fits, posterior
from reliab.probability.ensembles import ensemble_of
from reliab.probability.named import by_name
from reliab.probability.posterior import Prior
from reliab.probability.samples import sample_of

SIZE = Geometry(width=130, depth=304.8, span=6400)
STRESS = 1e-3 / load_carried(limit_states.bending, SIZE)  # MPa under 1 kPa, for each mm of spacing
CONSTANT = LoadModel(cases=cases_of(load_models.turkstra(dead=load_models.dead(1e-3, cov=0))))
ROOF = LoadModel(cases=cases_of(load_models.turkstra(dead=load_models.dead(5e-4), snow=load_models.snow("Ottawa"))))
REAL = ModelFactors(duration=0.87, model_error=0.1)


def limit_of(model, loads=CONSTANT, target=3.0):
    resistance = Resistance(variable="strength", margin=limit_states.bending, model=model)
    factors = ModelFactors() if loads is CONSTANT else REAL
    return LimitState(geometry=SIZE, resistances=(resistance,), model_factors=factors, loads=loads, target=target)


def unsure(family, sample, prior=None, **limit):
    model = fits.fit(family, sample).marginal
    ensemble = ensemble_of(posterior.posterior(model, sample, prior), model)
    return UncertainLimitState(limits=[[limit_of(model, **limit)]], ensemble=ensemble)


def standardised(n):
    z = np.random.default_rng(n).standard_normal(n)
    return (z - z.mean()) / z.std(ddof=1)


def lognormal(n, sd=0.12):
    return sample_of(45 * np.exp(sd * standardised(n)))


@pytest.mark.parametrize(
    ("probability", "table", "within"),
    [
        (0.05, {5: 2.33, 6: 2.18, 8: 2.00, 10: 1.92, 20: 1.76, 30: 1.73}, 0.02),
        (0.001, {5: 7.85, 6: 6.36, 8: 5.07, 10: 4.51, 20: 3.64, 30: 3.44}, 0.03),
    ],
    ids=["D1", "D2"],
)
def test_the_predictive_spacing_meets_the_tables_of_en_1990(probability, table, within):
    for n, k in table.items():
        spacing = unsure("lognormal", lognormal(n), target=-special.ndtri(probability)).spacing(10_000).predictive
        assert math.log(45 / (spacing * STRESS)) / 0.12 == approx(k, abs=within)


@pytest.mark.parametrize("family", ["lognormal", "normal"])
@pytest.mark.parametrize("n", [3, 5, 10, 50, 3000])
def test_against_a_constant_load_the_closed_forms_hold(family, n):
    for k in (-1.0, 2.0, 4.0):
        level = np.exp if family == "lognormal" else lambda y: 1 + y
        found = unsure(family, sample_of(45 * level(0.12 * standardised(n)))).beta(45 * level(-0.12 * k) / STRESS)
        assert found.predictive == approx(-special.ndtri(stats.t.sf(k / (1 + 1 / n) ** 0.5, n - 1)), abs=0.003)
        shares = stats.nct.cdf(k * n**0.5, n - 1, np.array([found.lower, found.upper]) * n**0.5)
        assert shares == approx([0.95, 0.05], abs=0.002)


def test_the_prior_pools_the_scatter():
    n, known = 5, math.log1p(0.15**2)
    pooled = math.sqrt((9 * known + (n - 1) * 0.05**2) / (9 + n - 1))
    found = unsure("lognormal", lognormal(n, 0.05), Prior(cov=0.15, tests=10)).beta(28 / STRESS)
    t = math.log(45 / 28) / pooled / (1 + 1 / n) ** 0.5
    assert found.predictive == approx(-special.ndtri(stats.t.sf(t, 9 + n - 1)), abs=0.003)


def covered(family, n, samples, *, censored=False, tail=None):
    """Return the share of intervals that hold the true β of a roof beam."""
    truth, random = by_name(family, {"mean": 45, "cov": 0.15}), np.random.default_rng(1990)
    spacing, hits = largest_spacing(limit_of(truth, ROOF)), 0
    for _ in range(samples):
        values, elsewhere = truth.at(random.standard_normal((2, n))) * [[1], [1.1 if censored else 100]]
        sample = sample_of(np.minimum(values, elsewhere), elsewhere < values, tail=tail)
        found = unsure(family, sample, loads=ROOF).beta(spacing)
        hits += found.lower < 3 < found.upper
    return hits / samples


@pytest.mark.parametrize("family", ["lognormal", "weibull"])
@pytest.mark.parametrize("n", [10, 50])
def test_the_interval_covers_the_true_beta_nine_times_in_ten(family, n):
    assert 0.86 <= covered(family, n, 400) <= 0.94


def by_brute_force(law, sample, spacing, grid):
    """The posterior by SciPy's densities on a plain grid, and Pf by quadrature over the roof's load."""
    location, log_scale = (each.ravel()[:, None] for each in np.meshgrid(*grid))
    each = law(location, np.exp(log_scale))
    logs = each.logpdf(sample.failures).sum(axis=1) + each.logsf(sample.survivors) @ sample.counts
    weights = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    u = np.linspace(-18, 18, 1201)[400:900:5]
    stress = ROOF.cases[-1].demand(REAL.error)[400:900:5] * 1e3 * STRESS * spacing / 0.87
    pf = integrate.trapezoid(each.cdf(stress) * stats.norm.pdf(u), u)
    order = np.argsort(-pf)
    ends = np.interp([0.05, 0.95], np.cumsum(weights[order]) - weights[order] / 2, pf[order])
    return -special.ndtri([weights @ pf, *ends])


LOGS = np.linspace(3.5, 4.4, 151), np.linspace(-3.2, -0.5, 101)
LAWS = {
    "normal": (stats.norm, (np.linspace(33, 70, 151), np.linspace(0.7, 3.6, 101))),
    "lognormal": (lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)), LOGS),
    "weibull": (lambda mu, sigma: stats.weibull_min(1 / sigma, scale=np.exp(mu)), LOGS),
}


@pytest.mark.parametrize(("family", "n", "tail"), [*((each, 24, None) for each in LAWS), ("weibull", 200, 0.15)])
def test_a_censored_sample_under_a_roof_agrees_with_brute_force(family, n, tail):
    values, elsewhere = np.random.default_rng(4).normal([[45], [50]], 6, (2, n))
    sample = sample_of(np.minimum(values, elsewhere), elsewhere < values, tail=tail)
    law, grid = LAWS[family]
    assert sample.n_censored > 4
    assert unsure(family, sample, loads=ROOF).beta(2500) == approx(by_brute_force(law, sample, 2500, grid), abs=0.005)


@pytest.mark.parametrize("family", ["normal", "lognormal", "weibull"])
def test_tests_that_are_known_by_their_fit_are_as_good_as_a_sample(family):
    model = by_name(family, {"mean": 45, "cov": 0.15})
    tests = posterior.tests_like(model, 12)
    values = tests.sample.failures
    if family == "weibull":
        shape, _, scale = stats.weibull_min.fit(values, floc=0)
        assert (shape, scale) == approx((model.shape, model.scale), rel=1e-4)
    else:
        y = values if family == "normal" else np.log(values)
        assert (y.mean(), y.std(ddof=1)) == approx(posterior.location_and_scale(model))
    assert (tests.count, posterior.tests_like(model, 50_000).count) == (12, 50_000)


@given(st.sampled_from(["normal", "lognormal", "weibull"]), st.integers(8, 300), st.floats(0.02, 0.2))
def test_the_interval_holds_the_fit_and_each_spacing_meets_the_target(family, n, sd):
    beam = unsure(family, lognormal(n, sd), loads=ROOF)
    fitted = largest_spacing(limit := beam.limits[0][0])
    found, spacings = beam.beta(fitted), beam.spacing(fitted)
    assert found.lower < beta_at(limit, fitted)[0].beta < found.upper and found.predictive < 3
    for which, spacing in enumerate(spacings):
        assert math.isnan(spacing) or beam.beta(spacing)[which] == approx(3, abs=0.003)
