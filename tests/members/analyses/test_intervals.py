"""How well tests and snow records fix β and the largest spacing, against closed forms and brute force."""

import math

import numpy as np
import openturns as ot
import pandas as pd
import pytest
from objects import SIZE, given_beam, graded, simulated, situation
from pytest import approx
from scipy import special, stats
from support import PER_KPA, PLAIN, STUDIES, codes, noted

from reliab import Beam, Dead, Deflection, Glulam, InputError, LaminationGrade, Loads, Snow, Stock
from reliab.glulam.bending import break_beams
from reliab.glulam.evidence import possible_layup_models

CONSTANT = Loads(dead=Dead("1 kPa", cov=0))
ENDS = ["beta_predictive", "beta_lower", "beta_upper"]
VALUES = np.random.default_rng(2).lognormal(3.8, 0.12, 12)
MEAN, SD = np.log(VALUES).mean(), np.log(VALUES).std(ddof=1)
TESTED = Beam(Glulam.from_tests(VALUES, fit="lognormal"), **SIZE)


def noncentral(k, n):
    """The predictive β and the interval on β, for a constant load k standard deviations under the mean."""
    betas = np.linspace(k + 4, k - 4, 801)
    ends = np.interp([0.95, 0.05], stats.nct.cdf(k * n**0.5, n - 1, betas * n**0.5), betas)
    return [-special.ndtri(stats.t.sf(k / (1 + 1 / n) ** 0.5, n - 1)), *ends]


@pytest.mark.parametrize("beam", [TESTED, given_beam(ot.LogNormal(MEAN, SD), tests=12)], ids=["tests", "distribution"])
def test_the_closed_forms_in_beta_and_in_spacing(beam):
    design = situation(beam, CONSTANT, "10 m", **PLAIN)
    found = design.confidence(["10 m", "12 m"])

    def expected(spacing):
        return noncentral((MEAN - math.log(PER_KPA * spacing)) / SD, 12)

    table, (limits,) = found.to_frame(), found.to_frame("confidence_limits").itertuples()
    assert table["beta"][0] == design.reliability().beta
    assert table[ENDS].to_numpy() == approx(np.array([expected(10), expected(12)]), abs=0.005)
    assert [found.beta_predictive, *found.interval] == approx(expected(10), abs=0.005)
    spacings = limits.spacing_predictive_m, limits.spacing_lower_m, limits.spacing_upper_m
    assert [expected(each)[i] for i, each in enumerate(spacings)] == approx([3] * 3, abs=0.005)
    for more in found.to_frame("more_tests").itertuples():
        n = more.tests
        k = stats.t.isf(special.ndtr(-3), n - 1) * math.sqrt(1 + 1 / n)
        assert more.spacing_predictive_m == approx(math.exp(MEAN - k * SD) / PER_KPA, rel=1e-3)


def test_moes_beams_have_an_interval_and_subsets_have_wider_ones():
    mor = pd.read_csv(STUDIES / "data" / "moe_1961_beams.csv")["MOR (kgf/cm2)"]
    samples = mor, mor[:30], mor[-30:], mor.sample(30, random_state=1)
    beams = [Beam(Glulam.from_tests(each, unit="kgf/cm2"), width=70, depth=200, span=4200) for each in samples]
    found = [situation(beam, Loads(dead="0.75 kPa", occupancy="office"), "1.2 m").confidence() for beam in beams]
    table = pd.concat(each.to_frame() for each in found)
    whole, *subsets = table["beta_upper"] - table["beta_lower"]
    assert 0 < whole < min(subsets)
    assert (table["beta_lower"] < table["beta_predictive"]).all() and (table["beta_predictive"] < table["beta"]).all()
    more, listed = found[0].to_frame("more_tests"), beams[0].specified_strength().to_frame().iloc[0]
    factors = 1 - 2.7 * listed["cov"] / np.sqrt(more["tests"].to_numpy())
    assert more["specified_mpa"].to_numpy() == approx(listed["specified_mpa"] * factors / factors[0])


def test_deflection_allows_for_the_tests_of_moe():
    moe = np.random.default_rng(3).lognormal(9.4, 0.1, 8)
    design = situation(given_beam(moe=moe), CONSTANT, deflection=Deflection(code_limits=False))
    least = np.log(moe).mean() - stats.t.isf(special.ndtr(-1.5), 7) * math.sqrt(9 / 8) * np.log(moe).std(ddof=1)
    spacing = math.exp(least) * 130 * 304.8**3 / 12 * 384 / (5 * 6400**3 * 180)
    bending, deflection = design.confidence(["3 m"]).to_frame("confidence_limits").itertuples()
    assert deflection.spacing_predictive_m == approx(spacing, rel=1e-3)
    assert bending.spacing_predictive_m == approx(bending.spacing_m)


def test_the_jcss_prior_counts_as_ten_tests_of_the_scatter():
    found = situation(TESTED, CONSTANT, "10 m", **PLAIN).confidence(prior="jcss")
    pooled = math.sqrt((9 * math.log1p(0.15**2) + 11 * SD**2) / 20)
    t = (MEAN - math.log(10 * PER_KPA)) / pooled / math.sqrt(13 / 12)
    assert found.beta_predictive == approx(-special.ndtri(stats.t.sf(t, 20)), abs=0.003)


def test_a_beam_with_its_own_weight_and_shear():
    design = situation(Beam(Glulam.from_tests(VALUES), **SIZE, self_weight=True), spacing="2 m")
    (row,) = (found := design.confidence()).to_frame().itertuples()
    limits = found.to_frame("confidence_limits").set_index("limit_state")["spacing_predictive_m"]
    assert row.beta == design.reliability().beta and row.spacing_m == 2
    assert design.replace(spacing=1000 * limits["bending"]).confidence().beta_predictive == approx(3, abs=0.003)
    assert 0.99 < limits["system"] / limits["bending"] < 1


@pytest.mark.parametrize("nominal", [None, 2.0])
def test_a_snow_record_agrees_with_brute_force(nominal):
    winters = stats.gumbel_r(1.0, 0.35).rvs(15, random_state=5)
    location, scale = (
        each.ravel()[:, None] for each in np.meshgrid(np.linspace(0.5, 1.8, 120), np.geomspace(0.1, 2, 200))
    )
    weights = np.exp(stats.gumbel_r(location, scale).logpdf(winters).sum(axis=1))
    factor = nominal / stats.gumbel_r(location, scale).ppf(0.98) if nominal else 0.8
    u = np.linspace(-7, 7, 57)
    carried = 49 * (1 + 0.14 * u) / (4 * PER_KPA * factor)
    pf = stats.gumbel_r(location + scale * math.log(50), scale).sf(carried) @ stats.norm.pdf(u) * 0.25
    weights, order = weights / weights.sum(), np.argsort(-pf)
    expected = -special.ndtri([weights @ pf, *np.interp([0.05, 0.95], np.cumsum(weights[order]), pf[order])])
    snow = Snow.from_maxima(winters, unit="kPa", roof_mean=0.8, roof_cov=0, nominal=nominal and f"{nominal} kPa")
    found = situation(loads=Loads(snow=snow), spacing="4 m", **PLAIN).confidence()
    assert [found.beta_predictive, *found.interval] == approx(expected, abs=0.02) and "more_tests" not in found.tables


def mill(boards, finger_joint="none"):
    tension = {"mean": 40, "cov": 0.25, "tests": boards}
    grade = LaminationGrade(moe={"mean": 12_000, "cov": 0.1}, tension=tension, finger_joint=finger_joint)
    return simulated(8000, "4*M", {"span": 3000}, stock=Stock({"M": grade}))


def test_a_simulated_beam_agrees_with_simulating_each_draw_in_full():
    beam = mill(30, {"mean": 38, "cov": 0.2, "tests": 80})
    found = situation(beam, Loads(dead=Dead("3 kPa", cov=0.3)), "2.4 m", **PLAIN).confidence(draws=100)
    stress = stats.norm(1, 0.3), 3e-3 * 2400 * 3000**2 / 8 / (130 * beam.depth**2 / 6)
    evidence = {name: each.evidence for name, each in beam.glulam.stock._models.items()}
    layup_models = possible_layup_models(beam._strength.layup_model, evidence, 100, 1)
    pf = np.array([stress[0].sf(break_beams(each, 1, 0, 8000)["mor"] / stress[1]).mean() for each in layup_models])
    expected = -special.ndtri([pf.mean(), *np.quantile(pf, [0.95, 0.05], method="hazen")])
    assert [found.beta_predictive, *found.interval] == approx(expected, abs=0.05)
    # The mean of n lognormal boards has a standard error of sd/√n.
    woods = [each.laminations[0].wood for each in layup_models]
    means = [math.exp(w.b0 + (w.shared**2 + w.own**2) / 2) * math.gamma(1 + 1 / w.shape) for w in woods]
    assert np.std(means) == approx(10 / 30**0.5, rel=0.15)


def test_four_times_the_boards_halve_the_interval():
    tables = (situation(mill(each)).confidence(["3 m"], draws=60).to_frame("more_tests") for each in (60, 240))
    few, many = (np.log(each["spacing_upper_m"] / each["spacing_lower_m"]) for each in tables)
    assert many[0] == approx(few[0] / 2, rel=0.15) and many[0] == approx(few[2], rel=0.15)


def test_the_built_in_stock_has_its_tests_and_another_says_that_it_has_none():
    assert "no-tests" not in noted(situation(simulated(500)).confidence(draws=20))
    assert "no-tests" in noted(situation(mill(60, {"mean": 40, "cov": 0.2})).confidence(draws=20), "caution")


def test_arguments_that_have_nothing_to_work_on():
    assert "unused-key" in codes(situation(TESTED).confidence(draws=50))
    assert "unused-key" in codes(situation(mill(60)).confidence(draws=20, prior="jcss"))
    with pytest.raises(InputError):
        situation(graded("24f-E", 130, 456, 8000)).confidence()
