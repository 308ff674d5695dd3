"""β of a beam as it is built, and the spacings at which the two verdicts are just met."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import VANCOUVER, at_code_limit, given_beam, graded, gumbel, lognormal, normal, simulated, situation
from pytest import approx
from scipy import stats
from support import codes, noted

from reliab import AnalysisError, Dead, Deflection, Loads, Snow
from reliab.units import kPa

E24, GL24H = graded("24f-E", 130, 456, 8000), graded("GL24h", 140, 450, 8000)
STANDARD, V4 = graded("24f-E", 130, 610, 9100), graded("24F-V4", "5.125 in", "24 in", "30 ft")
EUROPE, US = Loads(dead="1 kPa", snow=Snow(sk="1.5 kPa")), Loads(dead="15 psf", snow=Snow(nominal="30 psf"))
CALGARY = Loads(dead="1 kPa", snow=Snow(ss="1.1 kPa", sr="0.1 kPa"), roof_live=False)
STATES = ("bending", "shear", "deflection")


@pytest.mark.parametrize("real", [{}, {"unbraced_length": "7 m", "service": "wet"}])
@pytest.mark.parametrize(
    ("basis", "beam", "loads", "beta"),
    [
        ("canada", STANDARD, Loads(dead="0.5 kPa", snow=Snow("Vancouver", cov=0.5)), 2.43),
        ("canada", STANDARD, Loads(dead="1.5 kPa", snow=Snow("Vancouver", cov=0.5)), 2.58),
        ("europe", GL24H, EUROPE, 2.956),
        ("us", V4, US, 2.654),
    ],
)
def test_a_beam_at_the_codes_limit_has_the_independent_beta_braced_or_not(basis, beam, loads, beta, real):
    design = at_code_limit(situation(beam.replace(**real), loads, basis=basis))
    assert design.check().utilisation["bending"] == approx(1) and design.reliability().beta == approx(beta, abs=0.01)


@pytest.mark.parametrize("dead", [None, normal, lognormal])
def test_own_weight_against_plain_quadrature(dead):
    spacing, (u, weights) = 0.6, np.polynomial.hermite_e.hermegauss(24)
    loads = Loads(dead=dead and dead(0.4 * kPa, 0.2), snow=gumbel(1 * kPa, 0.3))
    beam = given_beam(size={"span": "15 m", "self_weight": True}, density="900 kg/m3")
    found = situation(beam, loads, f"{spacing} m", load_duration=0.7, model_error=0.0).reliability().beta

    sigma, scale = math.sqrt(math.log(1.04)), 0.3 * math.sqrt(6) / math.pi
    area = {normal: 0.4 + 0.08 * u, lognormal: 0.4 * np.exp(sigma * u - sigma**2 / 2), None: 0 * u}[dead]
    snow = stats.gumbel_r.isf(stats.norm.sf(u), 1 - np.euler_gamma * scale, scale)
    line = spacing * np.add.outer(area, snow)[..., None] + 900 * 9.80665e-3 * 0.13 * 0.3048 * (1 + 0.1 * u)
    stress = line * 15**2 / 8 * 1e6 / (130 * 304.8**2 / 6)
    pf = stats.norm.cdf(stress / 0.7, 49, 49 * 0.14) @ weights @ weights @ weights / weights.sum() ** 3
    assert found == approx(-stats.norm.ppf(pf), abs=0.001)


def test_under_damage_own_weight_is_on_the_safe_side_of_a_dead_load_that_holds_it():
    weight = 540 * 9.80665e-3 * 0.13 * 0.456 / 2.4

    def beta(beam, dead):
        loads = VANCOUVER.replace(dead=dead * kPa, lifetimes=2048)
        return situation(beam, loads, "2.4 m", load_duration="madison").reliability().beta

    held = beta(E24, 0.5 + weight)
    assert held - 0.03 < beta(E24.replace(self_weight=True), 0.5) < held < beta(E24, 0.5)


def test_the_stated_size_of_the_error_in_a_heavy_own_weight_under_damage():
    beam = graded("24f-E", 315, 1520, "36 m")
    weight = 540 * 9.80665e-3 * 0.315 * 1.52 / 1.2  # 46% of the nominal load

    def reliability(beam, dead):
        loads = Loads(dead=dead, snow=Snow("Ottawa"), lifetimes=4096)
        return situation(beam, loads, "1.2 m", load_duration="madison").verify()

    own = reliability(beam.replace(self_weight=True), "0.2 kPa")
    held = reliability(beam, Dead((0.2 + weight) * kPa, cov=0.1 * math.hypot(0.2, weight) / (0.2 + weight)))
    assert 0.1 < held.to_frame()["beta"][0] - own.to_frame()["beta"][0] < 0.2 and "own-weight-bias" in noted(own)


@settings(max_examples=6)
@given(st.floats(0.3, 5), st.floats(1, 5), st.sampled_from(["canada", "europe", "us"]))
def test_weight_buckling_and_wet_never_help(dead, spacing, basis):
    beam, loads = {"canada": (E24, CALGARY), "europe": (GL24H, EUROPE), "us": (V4, US)}[basis]
    changes = [{}, {"self_weight": True}, {"unbraced_length": "7 m"}, {"service": "wet"}]
    designs = [
        situation(beam.replace(**each), loads.replace(dead=dead * kPa), f"{spacing} m", basis=basis) for each in changes
    ]
    used = np.array([list(each.check().utilisation.values()) for each in designs])
    beta = np.array([[each.reliability(state).beta for state in STATES] for each in designs])
    assert (used[1:] >= used[0]).all() and (beta[1:] <= beta[0] + 1e-9).all() and (used[[1, 3]] > used[0]).all()


def test_beta_in_deflection_in_closed_form():
    needed = 5 * 2 * 2.4 * 8000**3 * 360 / (384 * 1.027204e9)  # the E at which dead load deflects it by span/360
    first, second = math.log(1 + 0.13**2), math.log(1.04)
    beta = (math.log(12800 / needed) - first / 2 + second / 2) / math.sqrt(first + second)
    loads = Loads(dead=Dead("2 kPa", distribution=lognormal(2 * kPa, 0.2)))
    assert situation(E24, loads, "2.4 m").reliability("deflection").beta == approx(beta, abs=1e-3)


def test_each_spacing_just_meets_its_verdict_and_the_curve_agrees():
    beam = E24.replace(span="4 m", self_weight=True, unbraced_length="4 m", service="wet")
    design = situation(beam, Loads(dead="2 kPa", snow=Snow("Ottawa")), "2.4 m")
    verdicts, curve = (
        design.verify(),
        design.spacing_curve(["2.4 m"], methods=["integration", "sorm"], curves=["shear"]),
    )
    limits = verdicts.to_frame("verdicts").set_index("criterion")["max_spacing_m"]
    for share in (0.998, 1.002):
        assert design.replace(spacing=1000 * limits["code"] * share).verify().meets_code == (share < 1)
        assert design.replace(spacing=1000 * limits["target"] * share).verify().meets_target == (share < 1)
    largest = curve.to_frame("max_spacing").set_index(["limit_state", "method"])["spacing_m"]
    assert largest["system", "integration"] == approx(limits["target"], rel=2e-4)
    assert largest["bending", "sorm"] == approx(largest["bending", "integration"], rel=0.01)
    assert curve.to_frame("code_spacing")["spacing_m"][0] == approx(verdicts.to_frame()["code_spacing_m"][0])


@pytest.mark.parametrize(
    ("basis", "beam", "loads", "own", "governs", "by_code"),
    [
        (
            "europe",
            GL24H.replace(span="10 m", self_weight=True),
            Loads(dead="1.5 kPa", snow=Snow(sk="1 kPa")),
            Deflection(),
            "deflection",
            1040,
        ),
        (
            "canada",
            E24.replace(self_weight=True),
            Loads(dead="3 kPa", occupancy="residence"),
            Deflection(target_beta=2),
            "deflection",
            1720,
        ),
        ("us", V4.replace(depth="18 in", span="8 ft"), Loads(dead="0.5 kPa", occupancy="office"), None, "shear", None),
        ("canada", simulated(3000, size={"span": "1.5 m"}), VANCOUVER, None, "shear", None),
    ],
)
def test_at_a_largest_spacing_the_beam_is_at_100_percent_or_at_the_target(basis, beam, loads, own, governs, by_code):
    design = situation(beam, loads, basis=basis, deflection=own)
    at_code, at_target = (design.replace(spacing=design.max_spacing(by=each)) for each in ("code", "target"))
    assert (max(at_code.check().utilisation.values()), at_code.check().governs) == (approx(1), governs)
    assert by_code is None or at_code.spacing == approx(by_code, abs=10)
    margins = [at_target.reliability("system").beta - design.target_beta]
    margins += [at_target.reliability("deflection").beta - 2] if own and own.target_beta else []
    assert min(margins) == approx(0, abs=1e-3)
    curve = design.spacing_curve(["2.4 m"])
    assert curve.max_spacing == approx(at_target.spacing, rel=2e-4)
    assert curve.to_frame("code_spacing").loc[0, ["spacing_m", "governs"]].tolist() == [
        approx(at_code.spacing / 1e3),
        governs,
    ]


def test_loads_without_nominals_get_no_verdict_by_the_code():
    found = situation(E24, Loads(snow=gumbel(1 * kPa, 0.3)), "2.4 m").verify()
    assert found.to_frame()["utilisation"].isna().all() and (found.meets_code, found.meets_target) == (None, True)
    assert found.to_frame("verdicts")["meets"].tolist() == [pd.NA, True] and "no-nominal-load" in codes(found)


def test_a_beam_that_cannot_carry_itself_has_no_spacing():
    design = situation(E24.replace(span="60 m", self_weight=True))
    verdicts = design.verify().to_frame("verdicts")
    assert not verdicts["meets"].any() and verdicts["max_spacing_m"].isna().all()
    assert design.spacing_curve(["2 m"]).to_frame("code_spacing")["status"].tolist() == ["failed"]
    for by in ("code", "target"):
        with pytest.raises(AnalysisError):
            design.max_spacing(by=by)
