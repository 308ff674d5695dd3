"""Each occupancy, the least roof loads and national factors, against calculations by hand."""

import math

import numpy as np
import openturns as ot
import pytest
from objects import graded, gumbel, normal, situation
from pytest import approx
from scipy import stats
from support import PER_KPA, noted, refused_key

import load_models
import reliab
from reliab import Loads, Occupancy, Snow
from reliab.units import kPa

PSF = 0.04788026  # kPa
GRADES = {"canada": "24f-E", "europe": "GL24h", "us": "24F-V4"}
MODULUS, INERTIA, VOLUME = 215 * 798**2 / 6, 215 * 798**3 / 12, 215 * 798 * 10_000
# Without the duration factor, in MPa.
STRENGTHS = {
    "canada": 0.9 * 30.6 * (130 * 610 * 9100 / VOLUME) ** 0.1,
    "europe": 24 / 1.25,
    "us": 0.85 * 2.54 * 2400 * 0.006894757 * (130.175 * 304.8 * 6400.8 / VOLUME) ** 0.1,
}
MODULI = {"canada": 12_800, "europe": 11_500, "us": 1.8e6 * 0.006894757}
GROUND = {"canada": Snow(ss="2.5 kPa", sr=0), "europe": Snow(sk="2.5 kPa"), "us": Snow(nominal="2 kPa")}  # 2 kPa
LIGHT = {"canada": Snow(ss="0.5 kPa", sr=0), "europe": Snow(sk="0.25 kPa"), "us": Snow(pg=0)}
OWN = Occupancy(distribution=gumbel(2 * kPa, 0.2), nominal="2.4 kPa")
ASKED = {"area_reduction": True}
US_REDUCTION = 0.25 + 15 / math.sqrt(2 * 60 / 0.3048**2)
COMBINATIONS = {"turkstra": {}, "lifetimes": {"combination": "lifetimes", "lifetimes": 1024, "years": 2}}


def design(basis, spacing=6, dead=1.5, service="dry", factors=None, **loads):
    beam = graded(GRADES[basis], 215, 798, 10_000, service=service)
    return situation(beam, Loads(dead=dead * kPa, **loads), f"{spacing} m", basis=basis, factors=factors)


def factored(found, basis=None):
    """Return the factored load per area over the duration factor, in kPa, that the utilisation in bending implies."""
    used = found.check().utilisation["bending"]
    return used * STRENGTHS[basis or found.basis] * MODULUS * 8 / 10_000**2 / found.spacing / kPa


def in_service(found):
    """Likewise the load per area times the span ratio, from the utilisation in deflection."""
    used = found.check().utilisation["deflection"]
    return used * 384 * MODULI[found.basis] * INERTIA / (5 * 10_000**3) / found.spacing / kPa


def least_loads(found):
    return found.verify().to_frame()["least_load"].tolist()


def use(model, nominal, **more):
    return Occupancy(model, nominal=nominal * kPa, **more)


def constant(kpa):
    return ot.Dirac(kpa * kPa)


@pytest.mark.parametrize(
    ("basis", "spacing", "occupancy", "by_hand"),
    [
        ("canada", 6, use("storage", 4.8), (1.875 + 1.5 * 4.8) / 0.65),
        ("canada", 12.5, use("storage", 4.8), (1.875 + 1.5 * 4.8 * 0.9) / 0.65),
        ("canada", 12.5, use("retail", 4.8), 1.875 + 1.5 * 4.8 * 0.9),
        ("canada", 12.5, use("assembly", 4.8), 1.875 + 1.5 * 4.8 * 0.9),
        ("canada", 12.5, use("assembly", 2.4), 1.875 + 1.5 * 2.4),
        ("canada", 6, use("office", 2.4, area_reduction=False), 1.875 + 1.5 * 2.4),
        ("canada", 6, OWN, 1.875 + 1.5 * 2.4),
        ("canada", 6, OWN.replace(**ASKED), 1.875 + 1.5 * 2.4 * (0.3 + math.sqrt(9.8 / 60))),
        ("canada", 12.5, OWN.replace(category="storage"), (1.875 + 1.5 * 2.4) / 0.65),
        ("europe", 6, use("storage", 4.8), (2.025 + 1.5 * 4.8) / 0.7),
        ("europe", 6, use("retail", 4), (2.025 + 1.5 * 4) / 0.8),
        ("europe", 6, use("retail", 4, **ASKED), (2.025 + 1.5 * 4 * (0.5 + 10 / 60)) / 0.8),
        ("europe", 12.5, use("assembly", 5, **ASKED), (2.025 + 1.5 * 5 * 0.6) / 0.8),
        ("us", 6, use("storage", 4, **ASKED), (1.8 + 1.6 * 4) / 0.7),
        ("us", 6, use("retail", 4, **ASKED), (1.8 + 1.6 * 4 * US_REDUCTION) / 0.8),
        ("us", 6, use("retail", 5, **ASKED), (1.8 + 1.6 * 5) / 0.8),
        ("us", 6, use("assembly", 4, **ASKED), (1.8 + 1.6 * 4) / 0.8),
    ],
)
def test_each_occupancy_has_its_own_reduction_and_duration(basis, spacing, occupancy, by_hand):
    assert factored(design(basis, spacing, occupancy=occupancy)) == approx(by_hand)


def test_an_occupancy_in_a_basis_of_ones_own_is_not_reduced(tmp_path):
    (tmp_path / "b.toml").write_text(
        'base = "canada"\n[occupancy.archive]\nnominal_kpa = 6\nmaximum = { bias = 0.9, cov = 0.2, years = 50 }\n'
        "point_in_time = { mean_kpa = 1, sd_kpa = 0.3 }\ntime = { renewal_years = 5, hours = 48 }\n"
    )
    found = design("canada").replace(loads=Loads(occupancy="archive"), basis=reliab.read_basis(tmp_path / "b.toml"))
    assert factored(found, "canada") == approx(1.5 * 6) and {"no-category", "no-area-reduction"} <= noted(found.check())
    assert "category" in refused_key(lambda: design("canada", occupancy=use("office", 2, category="storage")))


@pytest.mark.parametrize(
    ("basis", "by_hand", "deflection"),
    [
        ("canada", (0.625 + 1.5 * 2 + 1.5 * 1) / 1, (1 + 0.9 * 2) * 360),
        ("europe", (0.675 + 1.5 * 2 + 1.5 * 1.0 * 1) / 0.8, (0.5 * 1.6 + 1 + 0.6 * 0.8 + 2) * 250),
        ("us", (0.6 + 1.6 * 2 + 1) / 0.8, 2 * 360),
    ],
)
def test_storage_as_the_companion_of_snow(basis, by_hand, deflection):
    found = design(basis, dead=0.5, occupancy=use("storage", 1), snow=GROUND[basis])
    assert (factored(found), in_service(found)) == approx((by_hand, deflection))


@pytest.mark.parametrize(("model", "psi2"), [("office", 0.3), ("retail", 0.6), ("assembly", 0.6), ("storage", 0.8)])
def test_the_share_of_each_occupancy_that_creeps(model, psi2):
    assert in_service(design("europe", occupancy=use(model, 3))) == approx((2.4 + 3 + 1.8 * psi2) * 250)


@pytest.mark.parametrize("combination", ["turkstra", "lifetimes"])
@pytest.mark.parametrize(("basis", "factor"), [("canada", 0.87 * 0.65), ("europe", 0.7), ("us", 0.7)])
def test_beta_under_storage_takes_the_long_term_factor_even_beside_a_trace_of_snow(basis, factor, combination):
    """In closed form, for a normal load that stands for life."""
    stored = Occupancy(distribution=normal(2 * kPa, 0.2), nominal="2 kPa", category="storage")
    loads = Loads(occupancy=stored, snow=constant(1e-5), **COMBINATIONS[combination])
    stress = 2 * 2 * PER_KPA
    beta = (49 * factor - stress) / math.hypot(49 * 0.14 * factor, 0.2 * stress)
    found = situation(loads=loads, spacing="2 m", basis=basis, model_error=0, load_effect_error=0)
    assert found.reliability().beta == approx(beta, abs=0.01)


@pytest.mark.parametrize("combination", ["turkstra", "lifetimes"])
def test_beside_storage_the_worst_part_of_the_snow_governs(combination):
    """KD stays at 0.65 until the snow is a fifth of the long-term load. All loads are constant here."""
    stored = Occupancy(distribution=constant(2), category="storage")
    loads = Loads(dead=constant(1), occupancy=stored, snow=constant(1.5), **COMBINATIONS[combination])
    snow = np.linspace(1e-9, 1.5, 100_001)
    worst = np.max((3 + snow) / np.clip(1 - 0.5 * np.log10(3 / snow), 0.65, 1)) / 0.87
    found = situation(loads=loads, spacing="1 m", model_error=0).reliability()
    assert found.beta == approx((49 - worst * PER_KPA) / (49 * 0.14), abs=2e-3)


@pytest.mark.parametrize("basis", list(GRADES))
@pytest.mark.parametrize("model", ["storage", "retail", "assembly"])
def test_no_new_occupancy_is_ever_above_its_maximum(basis, model):
    for years in (1, 50):
        load, levels = load_models.occupancy(model, basis=basis, years=years), stats.norm.cdf(np.linspace(-3, 5, 17))
        peak, at_a_time = (
            np.ravel(each["occupancy"].computeQuantile(levels)) for each in (load.maximum, load.point_in_time)
        )
        assert (peak >= at_a_time * (1 - 1e-6)).all()


@pytest.mark.parametrize(
    ("basis", "spacing", "on", "off", "deflection"),
    [
        ("canada", 6, 0.375 + 1.5 * 1.0, 0.375 + 1.5 * 0.4, 1.3 * 180),
        ("europe", 6, (0.405 + 1.5 * 0.4) / 0.8, (0.405 + 1.5 * 0.2) / 0.8, (0.3 * 1.6 + 0.4) * 250),
        ("us", 1.5, (0.36 + 1.6 * 20 * PSF) / 0.8, 0.42 / 0.6, 20 * PSF * 240),
        ("us", 3.716122, (0.36 + 1.6 * 16 * PSF) / 0.8, 0.42 / 0.6, (0.3 + 16 * PSF) * 180),  # on 400 ft²
        ("us", 6, (0.36 + 1.6 * 12 * PSF) / 0.8, 0.42 / 0.6, (0.3 + 12 * PSF) * 180),
    ],
)
def test_the_roof_live_load_governs_under_light_snow_and_is_named(basis, spacing, on, off, deflection):
    found, without = (design(basis, spacing, 0.3, snow=LIGHT[basis], roof_live=each) for each in (True, False))
    assert (factored(found), factored(without), in_service(found)) == approx((on, off, deflection))
    assert set(least_loads(found)) == {"roof live load"} and not any(least_loads(without))
    assert found.reliability().beta == without.reliability().beta


def test_a_roof_without_snow_has_a_roof_live_load_and_a_floor_has_none():
    assert factored(design("europe", dead=0.3, roof_live="0.6 kPa")) == approx((0.405 + 1.5 * 0.6) / 0.8)
    assert factored(design("canada", dead=0.3)) == approx(0.375 + 1.5)
    assert factored(design("canada", 1, 0.3, occupancy=use("office", 0.5))) == approx(0.375 + 0.75)


@pytest.mark.parametrize(
    ("pg", "off", "psf", "rule"),
    [
        (10, (), 12, "rain-on-snow surcharge"),
        (10, ("rain_on_snow",), 10, "minimum snow load"),
        (20, (), 20, "minimum snow load"),
        (20, ("minimum_snow",), 19, "rain-on-snow surcharge"),
        (20, ("minimum_snow", "rain_on_snow"), 14, ""),
        (25, (), 20, "minimum snow load"),
        (40, (), 28, ""),
    ],
)
def test_the_least_snow_loads_of_the_us(pg, off, psf, rule):
    found = design("us", dead=0.3, snow=Snow(pg=f"{pg} psf"), roof_live=False, **dict.fromkeys(off, False))
    assert factored(found) == approx((0.36 + 1.6 * psf * PSF) / 0.8) and least_loads(found)[0] == rule


def test_a_national_gamma_g_leaves_dead_load_alone_and_equation_6_10a_as_they_are():
    def load(occupancy, **factors):
        return factored(design("europe", dead=4, factors=factors, occupancy=occupancy))

    assert load(use("office", 0.5), gamma_g=1.2) == approx(1.35 * 4 / 0.6)
    assert load(use("office", 0.5), gamma_g=1.2, gamma_g_alone=1.2) == approx(1.2 * 4 / 0.6)
    assert load(use("office", 3), gamma_g=1.2) == approx((1.2 * 4 + 1.5 * 3) / 0.8)
    assert load(use("storage", 3), gamma_g=1.2) == approx((1.35 * 4 + 1.5 * 3) / 0.7)


@pytest.mark.parametrize(("dry", "wet"), [(0.7, 0.55), (0.8, 0.65), (0.9, 0.7), (1.1, 0.9)])
def test_a_national_kmod_takes_its_own_value_in_service_class_3(dry, wet):
    found = design("europe", service="wet", factors={"k_mod": dry}, dead=0.5, snow=GROUND["europe"])
    assert factored(found) == approx((0.675 + 3) / wet)


def test_each_load_has_its_own_duration_class():
    loads = {"occupancy": use("office", 5), "snow": Snow(sk="0.5 kPa")}
    found = design("europe", factors={"k_mod_snow": 0.9}, **loads)
    assert factored(found) == approx((2.025 + 7.5) / 0.8) and "one-kmod" not in noted(found.check())
    assert "one-kmod" in noted(design("europe", factors={"k_mod": 0.9}, **loads).check())
    snowy = design("europe", factors={"k_mod_snow": 0.9}, occupancy=use("office", 1), snow=GROUND["europe"])
    assert factored(snowy) == approx((2.025 + 3 + 1.5 * 0.7) / 0.9)


def test_national_combination_factors_enter_the_deflection():
    factors = {"psi_snow": 0.7, "psi2_snow": 0.2}
    found = design("europe", factors=factors, occupancy=use("office", 5), snow=GROUND["europe"])
    assert in_service(found) == approx((1.5 * 1.6 + 5 * 1.18 + 2 * (0.7 + 0.6 * 0.2)) * 250)


@pytest.mark.parametrize("combination", ["turkstra", "lifetimes"])
def test_in_the_beta_of_deflection_each_load_creeps_by_its_own_share(combination):
    """In closed form, for constant loads and a lognormal E."""
    loads = Loads(dead=constant(1), occupancy=constant(1), snow=constant(1), **COMBINATIONS[combination])
    needed, variance = 5 * (3 + 1.6 + 1) * 4 * 10_000**3 * 250 / (384 * INERTIA), math.log(1 + 0.13**2)
    beta = (math.log(11_500 / needed) - variance / 2) / math.sqrt(variance)
    found = design("europe", 4, service="wet").replace(loads=loads)
    assert found.reliability("deflection").beta == approx(beta, abs=2e-3)


def test_the_true_strength_takes_each_loads_own_duration_factor():
    """A trace of snow does not lend its higher factor to the occupancy load."""
    loads, rule = Loads(occupancy=constant(4), snow=constant(1e-3)), {"model": "kmod", "snow": 0.9}
    found = situation(loads=loads, spacing="1 m", model_error=0, load_duration=rule).reliability()
    assert found.beta == approx((49 - 4 * PER_KPA / 0.8) / (49 * 0.14), abs=1e-3)
