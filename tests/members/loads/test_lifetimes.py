"""Whole lifetimes of load, and damage that accumulates over them."""

import math

import numba
import numpy as np
import openturns as ot
import pytest
import stepped_lifetimes as twin
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import gamma, given_beam, gumbel, lognormal, normal, situation
from pytest import approx
from scipy import stats
from support import PER_KPA, codes, refused_key

import reliab
from reliab import Dead, Loads, Occupancy, Snow
from reliab.units import kPa

BEAM = given_beam(lognormal(45, 0.15), moe=lognormal(12_000, 0.13))
SNOW = Snow(ss="1.8 kPa", sr="0.2 kPa", cov=0.5, roof_mean=0.48)
ROOF, FLOOR = {"dead": "0.5 kPa", "snow": SNOW}, {"dead": "0.5 kPa", "occupancy": "office"}
TERRACE = ROOF | FLOOR
FEW = {"lifetimes": 2048}


def design(loads, duration="madison", spacing="3 m", **criteria):
    return situation(BEAM, Loads(**{"combination": "lifetimes"} | loads), spacing, load_duration=duration, **criteria)


def beta(*arguments, **criteria):
    return design(*arguments, **criteria).reliability().beta


@pytest.mark.parametrize(
    ("loads", "spacings"),
    [
        (ROOF, (3550, 2650, 2980)),
        (ROOF | {"dead": "3 kPa"}, (2060, 1520, 1730)),
        ({"dead": "3 kPa"}, (3170, 1870, 2360)),
    ],
)
def test_the_independent_spacings(loads, spacings):
    found = [design(loads, each).max_spacing(limit_state="bending") for each in (1.0, "madison", "gerhards")]
    assert found == approx(spacings, rel=0.01)


@pytest.mark.parametrize(
    ("duration", "ratio"),
    [
        ({"model": "madison", "threshold": 0.3, "scale": 0.9, "exponent": 0.05}, 0.3 + 0.9 * (3600 * 175320) ** -0.05),
        # A ramp of 1 h with a slope of 50 has α = e^−a·e^50 / 50.
        ({"model": "gerhards", "a": 50 - math.log(50), "test_duration": "1 h"}, 1 - math.log(50 * 175320) / 50),
    ],
)
def test_a_fixed_dead_load_has_a_closed_form(duration, ratio):
    fixed, sigma = (
        design({"dead": Dead("2 kPa", cov=0), "years": 20}, duration, model_error=0),
        math.log1p(0.15**2) ** 0.5,
    )
    found = [fixed.reliability(method=each).beta for each in ("form", "sorm", "integration")]
    assert found == approx([math.log(45 * ratio / (6 * PER_KPA)) / sigma - sigma / 2] * 3, abs=1e-4)


@pytest.mark.parametrize(("curve", "loads"), [("madison", TERRACE), ("gerhards", FLOOR), (None, TERRACE)])
def test_the_slow_twin_agrees(curve, loads):
    stepped = {"dead": 0.5, "office": True, "snow": (1.8, 0.2, 0.5) if "snow" in loads else None}
    expected, error = twin.beta(curve, 45 / PER_KPA / 5.5, 16_000, 6, **stepped)
    assert error < 0.016
    assert beta(loads | {"years": 6}, curve or 1.0, "5.5 m") == approx(expected, abs=3 * error)


@pytest.mark.oldest
def test_form_and_sorm_take_the_equivalent_load_as_one_variable():
    form, sorm, integrated = (design(ROOF).reliability(method=each) for each in ("form", "sorm", "integration"))
    assert sorm.beta == approx(integrated.beta, abs=0.005) and form.beta == approx(integrated.beta, abs=0.03)
    assert set(form.design_point) == {"strength", "model_error", "equivalent_load"} and "caution" in {
        note.kind for note in form.notes
    }
    lifetime = design(ROOF).spacing_curve(["3 m"]).to_frame("lifetime")
    assert lifetime["damage"].is_monotonic_increasing
    assert lifetime[["until_years", "damage"]].iloc[-1].tolist() == approx([50, 1])


@pytest.mark.parametrize(
    ("loads", "basis"),
    [
        (ROOF, "canada"),
        (FLOOR, "europe"),
        (ROOF | {"snow": Snow(pg="40 psf")}, "us"),
        ({"years": 1, "snow": SNOW.replace(cov=1.5)}, "canada"),
        ({"snow": lognormal(1.5 * kPa, 0.4)}, "canada"),
    ],
)
def test_under_one_variable_load_lifetimes_give_turkstras_beta_far_into_the_tail(loads, basis):
    def betas(combination):
        found = design(loads | {"combination": combination}, None, basis=basis)
        return [found.replace(spacing=each).reliability().beta for each in (1300, 2500, 4000)]

    assert betas("turkstra")[0] > 3.7 and betas("lifetimes") == approx(betas("turkstra"), abs=0.01)


def test_beta_is_known_within_two_hundredths_at_four_and_a_half_and_says_so():
    found = [design(TERRACE | {"years": 20}, spacing="1.2 m", seed=seed).reliability() for seed in range(5)]
    betas, errors = np.array([(each.beta, each.error) for each in found]).T
    assert betas.min() > 4.5 and np.ptp(betas) < 0.02 and errors.max() < 0.01
    assert 0.25 < betas.std(ddof=1) / errors.mean() < 2


def test_a_beta_that_the_sample_cannot_tell_is_a_warning():
    noisy = design(TERRACE | {"lifetimes": 1024, "occupancy": "residence"})
    beyond, *others = (noisy.replace(spacing=each).reliability() for each in (400, 900, 3000))
    assert "beta-is-bound" in codes(beyond)
    assert [("sampling-error" in codes(each)) for each in others] == [each.error > 0.02 for each in others]


@pytest.mark.usefixtures("unvaried")
def test_the_same_seed_gives_the_same_tables_on_any_cores(monkeypatch):
    runs = []
    for cores in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", cores)
        designs = [design(each | FEW | {"years": 10}, "gerhards") for each in (ROOF, FLOOR, TERRACE)]
        runs.append(reliab.calibrate(designs, {}))
    assert all(runs[0][name].equals(runs[1][name]) for name in runs[0])


@settings(max_examples=6)
@given(st.floats(0.2, 4), st.sampled_from(["dead", "snow", "years"]), st.sampled_from(["madison", "gerhards", "csa"]))
def test_more_load_or_a_longer_life_never_helps(dead, what, duration):
    loads = TERRACE | {"dead": dead * kPa, "years": 10, **FEW}
    more = {"dead": dead * 1.2 * kPa, "snow": SNOW.replace(ss="3 kPa"), "years": 30}[what]
    assert beta(loads | {what: more}, duration, "1.5 m") <= beta(loads, duration, "1.5 m") + 1e-3


def test_a_user_defined_occupancy_stands_for_life_unless_it_has_a_point_in_time_load():
    floor = normal(2 * kPa, 0.1)
    held = beta({"occupancy": floor})
    assert held == approx(beta({"dead": "2 kPa"}), abs=0.002)
    varying = Occupancy(distribution=floor, point_in_time=gamma(0.5 * kPa, 0.3))
    assert held < beta({"occupancy": varying}) < beta({"occupancy": floor}, 1.0)


def test_loads_without_scatter_have_no_sampling_error():
    fixed = {"snow": ot.Dirac(2 * kPa), **FEW}
    assert beta(fixed) == approx(beta(fixed, 0.183 + 1.084 * (50 * 3360 * 3600) ** -0.04635), abs=1e-6)


def test_damage_acts_on_shear_but_not_on_deflection():
    def betas(duration):
        found = situation(BEAM, Loads(dead="2 kPa"), load_duration=duration)
        return [found.reliability(each).beta for each in ("bending", "shear", "system", "deflection")]

    assert betas("madison") == approx(betas(0.183 + 1.084 * (50 * 8766 * 3600) ** -0.04635))


@pytest.mark.parametrize(
    ("loads", "duration", "code"),
    [
        (ROOF | FEW | {"combination": "turkstra"}, "csa", "unused-key"),
        (ROOF | FEW, {"model": "gerhards", "b": 70}, "unused-key"),
        (ROOF | FEW, {"model": "madison", "scale": 108.4 / 200}, "doubtful-curve"),
    ],
)
def test_warnings(loads, duration, code):
    assert code in codes(design(loads, duration).reliability())


@pytest.mark.parametrize(
    ("loads", "duration", "key"),
    [
        (ROOF | {"combination": "turkstra"}, "madison", "loads.combination"),
        (ROOF, {"model": "madison", "a": 60}, "load_duration"),
        (ROOF | {"lifetimes": 10}, "madison", "lifetimes"),
    ],
)
def test_refusals(loads, duration, key):
    assert refused_key(design, loads, duration).startswith(key)


def test_the_two_loads_of_a_terrace_add_to_more_than_either_and_less_than_both_maxima():
    def maximum(loads):
        return beta(loads | {"combination": "turkstra"}, 1.0)

    scale = 0.925 * 2.4 * 0.236 * 6**0.5 / math.pi
    office = stats.gumbel_r(0.925 * 2.4 + scale * (math.log(50 / 30) - np.euler_gamma), scale)
    always = gumbel(office.mean() * kPa, office.std() / office.mean())
    assert maximum(ROOF | {"occupancy": always}) < beta(TERRACE, 1.0) < min(maximum(ROOF), maximum(FLOOR))
