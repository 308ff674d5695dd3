"""β against the spacing, by closed forms, plain sampling and independent computations."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import VANCOUVER, given_beam, lognormal, normal, simulated, situation, weibull
from pytest import approx
from scipy import special, stats
from support import PER_KPA, PLAIN

from reliab import AnalysisError, Dead, Deflection, Loads, Occupancy, Snow
from reliab.glulam.shear import ShearModel
from reliab.units import kPa

ALL = ["form", "sorm", "sorm-hohenbichler", "sorm-tvedt", "integration"]
FAMILIES = {"normal": normal, "lognormal": lognormal, "weibull": weibull}


def betas(design, methods=ALL):
    return np.array([design.reliability(method=each).beta for each in methods])


def test_turkstra_with_every_model_factor_against_plain_sampling():
    loads = Loads(dead="4 kPa", occupancy="office", snow=Snow("Toronto"))
    found = situation(loads=loads, load_duration="csa-full-loads").spacing_curve(["1.3 m"])
    rng, n = np.random.default_rng(0), 2_000_000

    def lognormal(mean, cov):
        return mean / np.hypot(1, cov) * rng.lognormal(0, np.log1p(cov**2) ** 0.5, n)

    def gumbel(mean, cov, periods):
        scale = mean * cov * 6**0.5 / np.pi
        return rng.gumbel(mean + scale * (np.log(periods) - np.euler_gamma), scale, n)

    ground = 0.9 / (1 + 0.44 * 6**0.5 / np.pi * (-np.log(-np.log(0.98)) - np.euler_gamma))
    dead, roof = rng.normal(4, 0.4, n), lognormal(0.48, 0.45) + 0.4 / 0.9
    strength = rng.normal(49, 6.86, n) * lognormal(1, 0.1) * 0.87
    cases = {
        "dead": (dead, 0.65),
        "occupancy": (
            dead + gumbel(2.22, 0.236, 50 / 30) + gumbel(ground, 0.44, 1) * roof,
            1 - 0.5 * np.log10(4 / (2.4 + 0.56)),
        ),
        "snow": (
            dead + rng.gamma(0.25 / 0.09, 0.18, n) + gumbel(ground, 0.44, 50) * roof,
            1 - 0.5 * np.log10(4 / (1.12 + 1.2)),
        ),
    }
    sampled = {
        name: stats.norm.isf(np.mean(strength * kd < load * 1.3 * PER_KPA)) for name, (load, kd) in cases.items()
    }
    by_case = found.to_frame("load_cases").set_index("load_case")["beta"]
    assert by_case.to_dict() == approx(sampled, abs=0.015)
    assert found.to_frame()["load_case"][0] == min(sampled, key=sampled.get)


def test_dead_load_alone_takes_the_permanent_duration_factor():
    strength, stress = 49 * 0.87 * 0.65, 3 * PER_KPA
    found = betas(situation(loads=Loads(dead="3 kPa"), spacing="1 m", model_error=0))
    assert found == approx([(strength - stress) / np.hypot(0.14 * strength, 0.1 * stress)] * 5, abs=1e-4)


def test_an_overloaded_beam_has_a_negative_beta_in_every_method():
    found = betas(situation(loads=VANCOUVER.replace(dead="8 kPa"), spacing="2 m"), [*ALL, "auto"])
    assert found == approx([found[4]] * 6, abs=0.1) and found.max() < -1


def test_a_constant_load_is_no_trouble():
    loads = Loads(dead=Dead("2 kPa", cov=0), occupancy=Occupancy("office", nominal=0))
    assert betas(situation(loads=loads, **PLAIN)) == approx([(49 - 6 * PER_KPA) / 6.86] * 5, abs=1e-4)


@settings(max_examples=4)
@given(st.floats(0.2, 3), st.floats(1.05, 2), st.sampled_from(["weibull", "lognormal", "normal"]))
def test_beta_falls_as_load_or_spacing_rises(dead, more, family):
    def at(dead):
        design = situation(given_beam(FAMILIES[family](49, 0.14)), Loads(dead=dead * kPa, occupancy="residence"))
        return design.spacing_curve([1500, 1500 * more], methods=["form", "integration"]).to_frame()["beta"].to_numpy()

    light, heavy = at(dead), at(dead * more)
    assert (heavy < light).all() and (light[2:] < light[:2]).all()


def test_a_target_that_no_spacing_meets_fails_with_the_reason():
    design = situation(target_beta=8)
    curve = design.spacing_curve(["3 m"], methods=["form", "integration"])
    table = curve.to_frame("max_spacing")
    assert set(table["status"]) == {"failed"} and table["spacing_m"].isna().all() and math.isnan(curve.max_spacing)
    with pytest.raises(AnalysisError) as caught:
        design.max_spacing()
    assert {caught.value.code} == set(table["warning_codes"]) == {"no-spacing"}


def test_the_spacing_that_the_code_allows():
    design = situation(given_beam(specified_strength=30.6))
    row = design.spacing_curve(["3 m"]).to_frame("code_spacing").iloc[0]
    assert row["spacing_m"] == approx(0.9 * 30.6 / (1.25 * 0.5 + 1.5 * (0.8 * 1.8 + 0.2)) / PER_KPA)
    assert row["beta"] == approx(design.replace(spacing=1000 * row["spacing_m"]).reliability().beta)


@pytest.mark.parametrize(
    ("change", "code"),
    [({"layup": "T1 20*D Cc"}, "untested-size"), ({"loading": "two-point", "load_gap": 0}, "close-loads")],
)
def test_a_doubtful_beam_marks_its_answers(change, code):
    row = situation(simulated(2000, **change)).spacing_curve(["3 m"]).to_frame("max_spacing").iloc[0]
    assert row["status"] == "warning" and code in row["warning_codes"].split()


def test_a_sheltered_roof_is_shown_beside_the_normal_one():
    usual, sheltered, given = (
        situation(loads=VANCOUVER.replace(snow=Snow("Ottawa", **more))).spacing_curve(["3 m"], limit_states=["bending"])
        for more in ({}, {"exposure": "sheltered"}, {"roof_mean": 0.6})
    )
    for curve in (usual, sheltered):
        assert (1000 * curve.to_frame("exposures")["max_spacing_m"]).tolist() == approx(
            [usual.max_spacing, given.max_spacing]
        )
    assert sheltered.to_frame("exposures")["used"].tolist() == [False, True] and "exposures" not in given.tables


def test_shear_and_deflection_join_bending_and_the_least_governs():
    # A weakest-link shear strength, from standard blocks of 7 MPa.
    depth_part = np.mean((1 - np.linspace(-1, 1, 200_001) ** 2) ** 6.5)
    mean = 7 * (1.333 + 0.336 * 2.5) / (130 * 304.8 * 6400 / 7.5 * depth_part / 25.4**3) ** (1 / 6.5)
    shear = stats.weibull_min(6.5, scale=mean / special.gamma(1 + 1 / 6.5)).cdf(1.5 * 10 * 3200 / (130 * 304.8))
    bending = stats.norm(49, 6.86).cdf(10 * PER_KPA)
    deflection = stats.norm(13_000, 650).cdf(60 * 5 * 15 * 6400**3 / (384 * 130 * 304.8**3 / 12))
    exact = {"shear": shear, "bending": bending, "system": 1 - (1 - shear) * (1 - bending), "deflection": deflection}

    beam = given_beam(moe=normal(13_000, 0.05), shear=ShearModel(block_strength=7, shape=6.5))
    own = Deflection(span_ratio=60, creep=1.5)
    design = situation(beam, Loads(dead=Dead("2 kPa", cov=0)), "5 m", deflection=own, **PLAIN)
    for state, pf in exact.items():
        found = [design.reliability(state, method=each).beta for each in ("form", "integration")]
        assert found == approx([stats.norm.isf(pf)] * 2, abs=0.02)
    largest = design.spacing_curve(["5 m"]).to_frame("max_spacing").set_index("limit_state")
    assert (
        largest["is_governing"].tolist() == [False, False, True, False] and largest["target_beta"]["deflection"] == 1.5
    )
    assert largest["spacing_m"]["system"] < largest["spacing_m"][["bending", "shear"]].min()


@settings(max_examples=10)
@given(st.floats(0.2, 8), st.floats(0.2, 5), st.floats(0.2, 5), st.floats(0.3, 8))
def test_no_load_case_that_is_passed_over_for_speed_has_a_lower_beta(dead, live, snow, metres):
    loads = Loads(
        dead=dead * kPa, occupancy=Occupancy("office", nominal=live * kPa), snow=Snow("Toronto", nominal=snow * kPa)
    )
    design = situation(loads=loads, spacing=1000 * metres)
    found, every = design.reliability(), design.spacing_curve([design.spacing]).to_frame("load_cases")
    assert found.beta == approx(every["beta"].min(), abs=1e-9)
