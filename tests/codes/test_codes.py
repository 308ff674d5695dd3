import numpy as np
import pytest
from pytest import approx

from reliab.codes import classical, knots
from reliab.codes.formats import FORMATS, design_spacing
from reliab.codes.loads import AreaReduction, Nominals
from reliab.codes.specified import duration_factor, older_size_factor, present_size_factor, specified_strength


def test_the_cap_on_the_normalisation_factor():
    r05, size = 41.8 * (1 - 1.645 * 0.14), older_size_factor(130, 10_970)
    assert specified_strength(r05, 0.14, 24, size_factor=size, cap=1.2).specified_mpa == approx(32.1, abs=0.05)
    assert specified_strength(r05, 0.14, 24, size_factor=size, cap=float("inf")).specified_mpa == approx(34.1, abs=0.05)


def test_the_present_size_factor_is_capped():
    assert present_size_factor(130, 610, 9100) == 1
    assert present_size_factor(260, 610, 9100) == approx(0.5**0.1)
    assert present_size_factor(70, 200, 3000) == 1.3


def test_the_duration_factor():
    assert duration_factor(np.array([1, 3, 100, 1]), np.array([2, 1, 1, 0])) == approx(
        [1, 1 - 0.5 * np.log10(3), 0.65, 0.65]
    )


def test_a_braced_20f_section_resists_980_kn_m():
    code, at = FORMATS["csa-o86"], Nominals(loads={"dead": 1e-3, "occupancy": 0.0, "snow": 2e-3}, strength=25.6)
    spacing, _ = design_spacing(code, code.factors, at, AreaReduction(), span=12_000, section_modulus=365 * 836**2 / 6)
    assert (1.25e-3 + 3e-3) * spacing * 12_000**2 / 8 == approx(980e6, rel=1e-3)


def test_each_format_takes_its_worst_combination():
    def required(name, dead, occupancy, snow):
        return FORMATS[name].required(
            FORMATS[name].factors,
            Nominals(loads={"dead": dead, "occupancy": occupancy, "snow": snow}, strength=1.0, size=1.2),
        )

    assert required("csa-o86", 1, 3, 2) == approx((1.25 + 4.5 + 2) / 0.9)
    assert required("csa-o86", 1, 0, 0) == approx(1.4 / 0.65 / 0.9)
    assert required("csa-older", 1, 3, 2) == approx((1.25 + 7.5) / 0.9)
    assert required("eurocode", 1, 2, 3) == approx(1.25 * (1.35 + 1.5 * (3 + 0.7 * 2)) / 0.8)


def test_the_occupancy_load_is_reduced_by_the_area_of_the_design_itself():
    code, at = FORMATS["csa-o86"], Nominals(loads={"dead": 1e-3, "occupancy": 2.4e-3, "snow": 0.0}, strength=30.0)
    by_area = code.area_reduction("office", at.occupancy, None)
    spacing, reduction = design_spacing(code, code.factors, at, by_area, span=10_000, section_modulus=1e7)
    assert reduction == approx(0.3 + (9.8 / (10 * spacing / 1000)) ** 0.5) and reduction < 1
    assert (1.25e-3 + 1.5 * 2.4e-3 * reduction) * spacing * 10_000**2 / 8 == approx(0.9 * 30 * 1e7)


def test_ik_over_ig_of_a_mixed_layup_by_hand():
    moe, mean, spread = np.array([2.0, 1, 1, 2]), np.array([0.05, 0.1, 0.1, 0.05]), np.array([0.3, 0.5, 0.5, 0.3])
    # z is 7, 1, 1, 7, and weighted by E 14, 1, 1, 14.
    assert knots.ik_over_ig(moe, mean, spread) == approx((1.6 + (2 * 4.2**2 + 2 * 0.5**2) ** 0.5) / 30)
    assert knots.transformed_moe(moe) == approx(30 / 16)


def test_imaizumi_and_lie():
    size = {"width": 5.125 * 25.4, "depth": 16.5 * 25.4}
    times = [classical.imaizumi_minutes(**size, rate=0.635, sides=3, ratio=k / 0.8) for k in (0.476, 0.333)]
    assert times == approx([34.6, 52.2], abs=0.05)
    left = 1 - 2 * 0.025 * classical.imaizumi_minutes(**size, rate=0.635, sides=4, ratio=0.5) / 16.5
    assert 0.5 * (5.125 / 16.5) / (left - (1 - 5.125 / 16.5)) == approx(left**2)  # eq. 1
    assert classical.imaizumi_buckling_minutes(**size, rate=0.635, sides=4, slenderness=0.2) == approx(
        16.5 * (5.125 / 16.5 - 0.2) / (0.05 * 0.8)
    )
    assert classical.lie_minutes(**size, sides=3, load_ratio=1) == approx(2.54 * 5.125 * (4 - 5.125 / 16.5))
    assert classical.lie_minutes(**size, sides=4, load_ratio=0.3) == approx(2.54 * 1.3 * 5.125 * (4 - 2 * 5.125 / 16.5))


def test_collings_equations():
    assert classical.colling_volume_factor(600, 10_800, "wood") == approx(2**-0.16)
    assert classical.colling_volume_factor(600, 10_800, "joint") == approx(4**-0.1)
    assert classical.colling_line("joint_from_moe", 10_000) == approx(46.58)
    assert classical.colling_line("joint_from_density", 400) == approx(48.26)


@pytest.mark.parametrize(
    ("name", "factors", "load", "factored"),
    [
        ("eurocode", {"xi": 0.85}, {"snow": 3.0}, 0.85 * 1.35 + 1.5 * 3),  # eq. 6.10b
        ("eurocode", {"xi": 0.85}, {"occupancy": 0.2}, 1.35 + 1.5 * 0.7 * 0.2),  # eq. 6.10a
        ("eurocode", {"xi": 0.85}, {"wind": 0.2}, 1.35 + 1.5 * 0.6 * 0.2),
        ("eurocode", {"gamma_q_snow": 2.0}, {"snow": 1.0, "wind": 3.0}, 1.35 + 1.5 * 3 + 2 * 0.5),
        ("eurocode", {"gamma_q_wind": 2.0, "gamma_q": 1.0}, {"wind": 3.0}, 1.35 + 2 * 3),
        ("eurocode", {"gamma_q_occupancy": 2.0}, {"storage": 3.0}, 1.35 + 2 * 3),
        ("csa-o86", {"alpha_snow": 1.7}, {"snow": 3.0, "occupancy": 1.0}, 1.25 + 1.7 * 3 + 1),
        ("csa-o86", {"alpha_snow": 1.7}, {"occupancy": 3.0}, 1.25 + 1.5 * 3),
        ("csa-older", {"alpha_occupancy": 1.7}, {"snow": 3.0, "occupancy": 1.0}, 1.25 + 1.5 * 3 + 1.7),
        ("nds", {"gamma_principal_snow": 1.0}, {"snow": 3.0}, 1.2 + 3),
        ("nds-asd", {"gamma_snow": 0.7}, {"snow": 3.0}, 1 + 0.7 * 3),
    ],
)
def test_each_load_may_have_its_own_factor(name, factors, load, factored):
    code, at = FORMATS[name], Nominals(loads={"dead": 1.0} | load)
    assert max(each.load(at) for each in code.combinations({**code.factors, **factors}, at)) == approx(factored)
