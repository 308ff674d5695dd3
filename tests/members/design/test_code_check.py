"""The code check against calculations by hand, in the units of each code, and against published examples."""

import math

import pandas as pd
import pytest
from objects import SIZE, VANCOUVER, given_beam, graded, simulated, situation, step
from pytest import approx
from support import PER_KPA, STUDIES, codes, noted, refused_key

from reliab import Beam, Deflection, Glulam, InputError, Loads, Occupancy, Snow
from reliab.codes.glulam import nds
from reliab.codes.glulam.grades import GRADES, grade_named

E24, GL24H = graded("24f-E", 130, 456, 8000), graded("GL24h", 140, 450, 8000)
V4 = graded("24F-V4", "5.125 in", "24 in", "30 ft")
EUROPE, US = Loads(dead="1 kPa", snow=Snow(sk="1.5 kPa")), Loads(dead="15 psf", snow=Snow(nominal="30 psf"))
# 0.98 kPa on the roof, which is just under the roof live load.
CALGARY = Loads(dead="1 kPa", snow=Snow(ss="1.1 kPa", sr="0.1 kPa"), roof_live=False)
FLOOR = Loads(dead="0.5 kPa", occupancy="office")


def check(beam, loads=VANCOUVER, spacing="2.4 m", **criteria):
    return situation(beam, loads, spacing, **criteria).check()


def service(wet):
    return "wet" if wet else "dry"


@pytest.mark.parametrize(("unbraced", "wet"), [(0, False), (2.5, False), (8, True)])
def test_csa_by_hand(unbraced, wet):
    beam = E24.replace(self_weight=True, unbraced_length=f"{unbraced} m", service=service(wet))
    ksb, ksv, kse = (0.8, 0.87, 0.9) if wet else (1, 1, 1)
    dead, snow = 2.4 + 540 * 9.81e-3 * 0.13 * 0.456, 0.98 * 2.4  # kN/m
    kd, w = 1 - 0.5 * math.log10(dead / snow), 1.25 * dead + 1.5 * snow
    fb = 30.6 * kd * ksb
    cb, ck = math.sqrt(1.92 * unbraced * 1000 * 456) / 130, math.sqrt(0.97 * 12800 * kse / fb)
    assert cb < ck
    kl = 1 - (cb / ck) ** 4 / 3 if cb > 10 else 1
    by_hand = [
        (w * 8**2 / 8) / (0.9 * fb * 130 * 456**2 / 6 * kl / 1e6),
        (w * 8) / (0.9 * 2 * kd * ksv * 0.48 * 130 * 456 * 3.69 * (0.13 * 0.456 * 8) ** -0.18 / 1e3),
        5 * max((dead + 0.9 * snow) * 180, dead * 360) * 8000**3 / (384 * 12800 * kse * 130 * 456**3 / 12),
    ]
    assert list(check(beam, CALGARY).utilisation.values()) == approx(by_hand, rel=1e-3)


@pytest.mark.parametrize(("cb", "kl"), [(12, 0.958), (20, 0.676), (30, 0.302)])
def test_the_stability_factor_of_24f_e(cb, kl):
    beam = E24.replace(width=80, unbraced_length=cb**2 * 80**2 / 456 / 1.92)
    assert step(check(beam), "KL") == approx(kl, abs=5e-4)


def test_a_canadian_floor_is_reduced_by_area_and_has_its_own_deflection_limit():
    live, found = 2.4 * (0.3 + math.sqrt(9.8 / 32)) * 4, check(E24, FLOOR, "4 m")
    assert found.utilisation["bending"] == approx((1.25 * 2 + 1.5 * live) * 8 / 124.075, rel=1e-4)
    assert found.utilisation["deflection"] == approx(5 * live * 8000**3 * 360 / (384 * 12800 * 1.0272e9), rel=1e-4)
    assert list(found.combination.values()) == ["1.25D + 1.5L"] * 2 + ["L, against span/360"]


def test_the_wood_design_manuals_table():
    """365 × 836 mm 20f-EX, as the package limitstates has it: Mr′ 980 kN·m, Vr 366 kN, Wr·L^0.18 1200, EI 220,000."""
    steps = check(graded("20f-EX", 365, 836, 6000))
    found = step(steps, "Mr") / step(steps, "KZbg"), step(steps, "(Vr)"), step(steps, "Wr") * 6**0.18
    assert (*found, step(steps, "E") * step(steps, "I") / 1e9) == approx((980, 366, 1200, 220_000), rel=0.005)


@pytest.mark.parametrize(("width", "unbraced", "wet"), [(140, 0, False), (115, 8, False), (56, 8, True)])
def test_the_eurocode_by_hand(width, unbraced, wet):
    beam = GL24H.replace(width=width, unbraced_length=f"{unbraced} m", service=service(wet))
    (kmod, kdef), w = (0.65, 2.0) if wet else (0.8, 0.6), (1.35 * 1 + 1.5 * 1.2) * 2.4
    slender = math.sqrt(24 / (0.78 * width**2 * 9600 / (450 * (0.9 * unbraced * 1000 + 900)))) if unbraced else 0
    kcrit = 1 if slender <= 0.75 else 1.56 - 0.75 * slender if slender <= 1.4 else slender**-2
    assert (kcrit < 1, slender > 1.4) == (bool(unbraced), wet)
    by_hand = [
        w * 8e6 / (width * 450**2 / 6) / (kmod * (600 / 450) ** 0.1 * kcrit * 24 / 1.25),
        1.5 * w * 4e3 / (0.67 * width * 450) / (kmod * 3.5 / 1.25),
        5 * 2.4 * max(2.2 * 300, (2.2 + kdef) * 250) * 8000**3 / (384 * 11500 * width * 450**3 / 12),
    ]
    assert list(check(beam, EUROPE, basis="europe").utilisation.values()) == approx(by_hand, rel=1e-3)


def test_the_floor_joist_of_benoit_legrand_and_tastet():
    """Their example 2.3.1, as the program XC recomputes it. It is of C24, whose ksys of 1.1 is GL24h's kh here."""
    loads = Loads(dead="0.5 kPa", occupancy=Occupancy("residence", nominal="1.5 kPa"))
    found = check(graded("GL24h", 75, 200, 4500), loads, "0.5 m", basis="europe", factors={"gamma_m": 1.3})
    assert found.utilisation["bending"] == approx(0.4557, abs=1e-4)


@pytest.mark.parametrize(("unbraced", "effective"), [(4, 4 + 2 * 0.63), (12, 0.9 * 12 + 2 * 0.63)])
def test_the_eurocode_takes_a_constant_moment_between_braces(unbraced, effective):
    beam = graded("GL24h", 90, 630, "12 m", unbraced_length=f"{unbraced} m")
    slender = math.sqrt(24 / (0.78 * 90**2 * 9600 / (630 * effective * 1000)))
    kcrit = 1.56 - 0.75 * slender if slender <= 1.4 else slender**-2
    by_hand = (1.35 * 0.5 + 1.5 * 1.2) * 1.48 * 18e6 / (90 * 630**2 / 6) / (kcrit * 0.8 * 24 / 1.25)
    assert check(beam, EUROPE.replace(dead="0.5 kPa"), "1.48 m", basis="europe").utilisation["bending"] == approx(
        by_hand
    )


def test_the_eurocode_takes_a_specified_strength_as_the_characteristic_one():
    design = situation(
        given_beam(specified_strength=24), EUROPE.replace(snow=Snow(sk="2.5 kPa")), "1 m", basis="europe"
    )
    by_hand = (1.35 + 3) * PER_KPA / (0.8 * (600 / 304.8) ** 0.1 * 24 / 1.25)
    assert (design.check().utilisation["bending"], design.max_spacing(by="code")) == approx((by_hand, 1000 / by_hand))
    assert "doubtful-fmk" in noted(design.replace(beam=given_beam(specified_strength=45)).check())


@pytest.mark.parametrize(("unbraced", "wet"), [(0, False), (13, False), (30, True)])
def test_the_nds_by_hand(unbraced, wet):
    beam = V4.replace(unbraced_length=f"{unbraced} ft", service=service(wet))
    (cm, cmv, cme), w = (0.8, 0.875, 0.833) if wet else (1, 1, 1), (1.2 * 15 + 1.6 * 30) * 8  # plf
    fb, cl = 0.85 * 2.54 * 0.8 * 2400 * cm, 1
    if lu := unbraced * 12:
        a = 1.2 * 0.85 * 1.76 * 0.85e6 * cme / ((2.06 * lu if lu < 7 * 24 else 1.63 * lu + 72) * 24 / 5.125**2) / fb
        cl = (1 + a) / 1.9 - math.sqrt(((1 + a) / 1.9) ** 2 - a / 0.95)
    by_hand = [
        w * 30**2 / 8 * 12 / (5.125 * 24**2 / 6) / (fb * min((21 / 30 * 12 / 24) ** 0.1, cl)),
        1.5 * w * 15 / (5.125 * 24) / (0.75 * 2.88 * 0.8 * 265 * cmv),
        5 * max(45 * 180, 30 * 240) * 8 / 12 * 360**3 / (384 * 1.8e6 * cme * 5.125 * 24**3 / 12),
    ]
    assert list(check(beam, US, "8 ft", basis="us").utilisation.values()) == approx(by_hand, rel=1e-3)


def test_the_stability_factor_of_the_american_wood_councils_example():
    """Example E1.2a, as XC quotes it: FbE of 1776 psi over Fb* of 1500 psi."""
    assert nds.stability_factor(1776 / 1500) == approx(0.876, abs=5e-4)


@pytest.mark.parametrize(("unbraced", "effective"), [(20, 1.84 * 20), (10, 1.63 * 10 + 3), (40, 1.63 * 40 + 3)])
def test_the_nds_takes_its_general_effective_length_between_braces(unbraced, effective):
    beam = V4.replace(depth="12 in", span="40 ft", unbraced_length=f"{unbraced} ft")
    assert step(check(beam, US, "2 ft", basis="us"), "le") == approx(effective * 0.3048)


@pytest.mark.parametrize(
    ("dead", "live", "snow", "factored"),
    [(1, 2, 1, (1.2 + 3.2 + 0.5) / 0.8), (1, 1, 2, (1.2 + 3.2 + 1) / 0.8), (9, 0.5, 0.5, 1.4 * 9 / 0.6)],
)
def test_the_load_combinations_of_the_nds(dead, live, snow, factored):
    beam = given_beam(size={"depth": 609.6}, specified_strength="2400 psi")
    office = Occupancy("office", nominal=f"{live} kPa")
    loads = Loads(dead=f"{dead} kPa", occupancy=office, snow=Snow(nominal=f"{snow} kPa"))
    volume = (6400.8 / 6400 * 12 / 24 * 130.175 / 130) ** 0.1
    metres = 0.85 * 2.54 * 2400 * 0.00689476 * volume / (factored * PER_KPA / 4)
    found = situation(beam, loads, basis="us").max_spacing(by="code", limit_state="bending")
    assert found == approx(1000 * metres, rel=1e-5)


@pytest.mark.parametrize("written", ["Southern pine 24F-V4", "24F-V4 SP/SP", "SYP 24f-v4"])
def test_southern_pine_has_its_own_shear_strength_and_volume_factor(written):
    beam, w = V4.replace(glulam=Glulam.grade(written)), (1.2 * 15 + 1.6 * 30) * 8
    volume = (21 / 30 * 12 / 24) ** (1 / 20)
    bending = w * 30**2 / 8 * 12 / (5.125 * 24**2 / 6) / (0.85 * 2.54 * 0.8 * 2400 * volume)
    shear = 1.5 * w * 15 / (5.125 * 24) / (0.75 * 2.88 * 0.8 * 210)
    assert list(check(beam, US, "8 ft", basis="us").utilisation.values())[:2] == approx([bending, shear])
    assert beam.summary().fifth_percentile == approx(2.1 * 2400 * volume * 0.00689476)


def test_a_us_grade_is_named_with_its_species():
    assert V4.summary().to_frame("as_built")["grade"][0] == grade_named("24F-V4 DF/DF").name == "Douglas-fir 24F-V4"
    assert "grade-namesake" in noted(V4.summary()) and grade_named("SP 20f-E").name == "spruce-pine 20f-E"
    assert refused_key(Glulam.grade, "Southern pine 24f-E") == "grade"


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("24F-e", "Douglas-fir 24f-E"),
        ("D.Fir-L 20f-E", "Douglas-fir 20f-E"),
        ("SPF 20f-EX", "spruce-pine 20f-EX"),
        ("20f-E (spruce-pine)", "spruce-pine 20f-E"),
        ("GL 28 c", "GL28c"),
        ("24f-1.8e", "24F-1.8E"),
    ],
)
def test_a_grade_as_people_write_it(written, name):
    assert grade_named(written).name == name and all(grade_named(each) is GRADES[each] for each in GRADES)


def test_the_fifth_percentile_of_each_basiss_grade():
    beams = graded("24f-E", 130, 610, 9100), graded("24F-V4", 130, 610, 9100), GL24H, GL24H.replace(depth=900)
    found = [beam.summary().fifth_percentile for beam in beams]
    assert found == approx([31.1, 31.3, 24 * (600 / 450) ** 0.1, 24], abs=0.05)


def test_a_grade_under_another_code_is_a_warning_and_never_called_listed():
    found = situation(GL24H).verify()
    assert "foreign-grade" in codes(found) and set(found.to_frame("verdicts")["strength_source"]) == {"derived"}


@pytest.mark.parametrize(
    ("own", "load_times_ratio"),
    [
        ({"span_ratio": 240}, 2.4 * 360),  # the floor's limit under live load still holds
        ({"span_ratio": 400}, 2.9 * 400),
        ({"span_ratio": 120, "loads": "variable"}, 2.9 * 180),  # and here that under all loads
        ({"span_ratio": 120, "loads": "variable", "code_limits": False}, 2.4 * 120),
        ({"creep": 6}, 5.4 * 180),
        ({"model_error": 0.1}, 2.4 * 360),
    ],
)
def test_a_deflection_criterion_changes_its_own_limit_and_leaves_the_others(own, load_times_ratio):
    found = check(E24, FLOOR, deflection=Deflection(**own)).utilisation["deflection"]
    assert found == approx(5 * load_times_ratio * 2.4 * 8000**3 / (384 * 12800 * 1.027204e9))


def test_ones_own_deflection_limit_takes_the_loads_in_full():
    own = Deflection(span_ratio=240, creep=1.5, target_beta=1.0)
    row = situation(E24, CALGARY, "2.4 m", deflection=own).verify().to_frame().iloc[2]
    assert row["utilisation"] == approx(5 * 2.48 * 2.4 * 8000**3 * 240 / (384 * 12800 * 1.0272e9), rel=1e-4)
    assert row["target_beta"] == 1


def test_a_derived_strength_is_called_that_and_what_is_missing_is_not_checked():
    mor = pd.read_csv(STUDIES / "data" / "moe_1961_beams.csv").filter(like="MOR").squeeze()
    beams = (
        Beam(Glulam.from_tests(mor, unit="kgf/cm2"), **SIZE),
        Beam(Glulam.from_tests(range(40, 50)), **SIZE),
        simulated(5000),
    )
    tested, few, made = (check(beam, spacing="1 m") for beam in beams)
    assert tested.passes and few.passes is None and "no-design-strength" in codes(few)
    assert ["deflection" in each.utilisation for each in (tested, few, made)] == [False, False, True]
    assert (step(tested, "fv"), step(made, "fv")) == (1.75, 2.0) and "assumed-shear" in noted(tested) & noted(made)
    assert set(situation(beams[0]).verify().to_frame("verdicts")["strength_source"]) == {"derived"}


@pytest.mark.parametrize(
    ("beam", "criteria", "cause"),
    [
        (E24.replace(width=50, unbraced_length="8 m"), {}, "slenderness of 52.9"),
        (given_beam(size={"unbraced_length": "3 m"}), {}, "`moe`"),
        (E24.replace(depth=None), {}, "no depth"),
        (E24, {"format": {"load": "D + S", "resistance": "f"}}, "user-defined design equation"),
    ],
)
def test_what_cannot_be_checked_is_refused(beam, criteria, cause):
    with pytest.raises(InputError, match=cause):
        check(beam, **criteria)
