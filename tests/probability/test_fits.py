import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reliab import InputError
from reliab.probability import fits, regression, tolerance
from reliab.probability.samples import sample_of

RNG = np.random.default_rng(3)
JOINT, WOOD = (
    20 + 22 * RNG.weibull(3.5, 300),
    22 + 24 * RNG.weibull(3, 300),
)  # none under the location, which SciPy penalises
VALUES, CENSORED = np.minimum(JOINT, WOOD), WOOD < JOINT
SCIPY = {"normal": stats.norm, "lognormal": stats.lognorm, "gumbel": stats.gumbel_r, "gamma": stats.gamma}


@pytest.mark.parametrize("name", [*SCIPY, "weibull", "weibull3"])
def test_censored_fits_agree_with_scipy(name):
    family, parameters = SCIPY.get(name, stats.weibull_min), fits.FAMILIES[name][1]
    data = stats.CensoredData.right_censored(VALUES, CENSORED)
    start = (
        ((3.5,), {"loc": 20, "scale": 22})
        if name == "weibull3"
        else ((), {} if "location" in parameters else {"floc": 0})
    )
    with np.errstate(invalid="ignore"):  # SciPy tries locations above the data
        expected = family(*family.fit(data, *start[0], **start[1]))
    fitted = fits.fit(name, sample_of(VALUES, CENSORED))
    assert fitted.marginal.quantile([0.05, 0.5, 0.9]) == approx(expected.ppf([0.05, 0.5, 0.9]), rel=1e-4)
    assert fitted.log_likelihood == approx(
        expected.logpdf(VALUES[~CENSORED]).sum() + expected.logsf(VALUES[CENSORED]).sum()
    )


def test_a_tail_fit_ignores_all_above_the_tail():
    values = np.sort(50 * np.random.default_rng(0).weibull(8, 20_000))
    values[3000:] *= 3
    fitted = fits.fit("weibull", sample_of(values, tail=0.15))
    assert (fitted.marginal.shape, fitted.marginal.scale) == approx((8, 50), rel=0.04)
    assert (fitted.marginal.location, fitted.sample.n_censored) == (0, 17_000)


def test_standard_errors_match_their_closed_forms():
    normal = fits.fit("normal", sample_of(JOINT))
    assert fits.standard_errors(normal)(lambda each: each.mean) == approx(JOINT.std() / 300**0.5, rel=1e-4)
    weibull = fits.fit("weibull", sample_of(WOOD - 22))
    asymptotic = 6**0.5 / np.pi * weibull.marginal.shape / 300**0.5
    assert fits.standard_errors(weibull)(lambda each: each.shape) == approx(asymptotic, rel=0.05)


def test_goodness_of_fit_agrees_with_scipy():
    found = fits.goodness(fits.fit("normal", sample_of(JOINT)))
    known = {"loc": JOINT.mean(), "scale": JOINT.std()}
    assert found["kolmogorov_smirnov"] == approx(stats.kstest(JOINT, stats.norm(**known).cdf).statistic)
    reference = stats.goodness_of_fit(stats.norm, JOINT, known_params=known, statistic="ad", n_mc_samples=2)
    assert found["anderson_darling"] == approx(reference.statistic)


@pytest.mark.parametrize(
    ("values", "censored", "cause"),
    [
        ([1, 2], None, "too small"),
        ([4] * 9, None, "constant"),
        ([1, 2, 3], [1, 1, 1], "all values are censored"),
        ([0, 2, 3], None, "positive"),
    ],
)
def test_a_sample_that_cannot_be_fitted_is_refused(values, censored, cause):
    with pytest.raises(InputError, match=cause):
        fits.fit("weibull", sample_of(np.array(values, float), censored and np.array(censored, bool)))


def test_non_parametric_ranks_need_the_published_sample_sizes():
    for rank, n in enumerate((28, 53, 78, 102), 1):
        assert (tolerance.limit_rank(n - 1, 0.05, 0.75), tolerance.limit_rank(n, 0.05, 0.75)) == (rank - 1, rank)
    assert tolerance.least_size(0.05, 0.75) == 28


def test_the_fifth_percentile_is_at_rank_005_of_n_plus_1():
    assert tolerance.fifth_percentile(np.arange(1.0, 48)) == approx(2.4)
    assert tolerance.fifth_percentile(np.arange(1.0, 20)) == approx(1)
    assert tolerance.fifth_percentile(np.arange(1.0, 19)) is None


def test_the_regression_follows_benders_equations_7_to_9():
    x = RNG.uniform(8e3, 16e3, 2000)
    y = 2 + 1e-4 * x + np.sqrt(5e-6 * x) * RNG.standard_normal(2000)
    line, n = regression.strength_on_moe(x, np.exp(y)), len(x)
    assert line.b1 == approx(((1 / x).sum() * y.sum() - n * (y / x).sum()) / ((1 / x).sum() * x.sum() - n**2))
    assert line.b0 == approx((x.mean() * (y / x).sum() - y.sum()) / (x.mean() * (1 / x).sum() - n))
    assert line.k == approx(5e-6, rel=0.1)
