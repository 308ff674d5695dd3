"""Simulated lay-ups under any moment diagram: β from the zones, against whole virtual beams broken under it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import simulated
from pytest import approx
from scipy import special
from support import A8U, PLAIN, refusal

import reliab
from reliab import Dead, DesignSituation, Loads, PointLoad, Snow, Wind

MODULUS = 130 * 304.8**2 / 6
BALANCED = "T1 C 4*D C T1"
TWO_SPANS = {"span": None, "spans": [6400] * 2, "unbraced_length_bottom": 0}


@pytest.mark.parametrize(
    ("layup", "size", "moment", "load"),
    [
        (A8U["layup"], TWO_SPANS, 6400**2 / 8, 10),
        (BALANCED, TWO_SPANS, 6400**2 / 8, 13),
        (A8U["layup"], {"overhangs": [0, 3000], "unbraced_length_bottom": 0}, 3000**2 / 2, 11),
        (A8U["layup"], TWO_SPANS | {"spans": [4000, 7000, 4000]}, (4000**3 + 7000**3) / (4 * 29_000), 13),
    ],
    ids=["two spans", "balanced", "cantilever", "three spans"],
)
def test_beta_is_that_of_whole_beams_under_the_same_moments(layup, size, moment, load):
    beam = simulated(60_000, layup, size)
    floor = DesignSituation(beam, Loads(dead=Dead(f"{load} kPa", cov=0.15)), spacing=1000, **PLAIN)
    mean = load * moment / MODULUS
    direct = -special.ndtri(special.ndtr((mean - beam.virtual_beams()["mor_mpa"]) / (0.15 * mean)).mean())
    assert 1.8 < direct < 3.3 and floor.reliability().beta == approx(direct, abs=0.03)


def test_a_point_load_stresses_less_wood_than_a_uniform_one():
    beam = simulated(60_000, size={"loads": [PointLoad("dead", "42 kN", at=3200)]}, loading="own-loads")
    mor, stress = beam.virtual_beams()["mor_mpa"], 42e3 * 6400 / 4 / MODULUS
    central = simulated(60_000, loading="two-point", load_gap=0).virtual_beams()["mor_mpa"]
    assert mor.to_numpy() == approx(central.to_numpy(), rel=5 / 3000)  # a table in steps of 10 mm may cut the peak
    floor = DesignSituation(beam, Loads(dead=Dead("1e-6 kPa", cov=0.1)), spacing=1000, **PLAIN)
    direct = -special.ndtri(special.ndtr((stress - mor) / (0.1 * stress)).mean())
    assert floor.reliability().beta == approx(direct, abs=0.05)  # as stated in docs/theory/continuous.md


def test_uplift_finds_the_weak_top_of_an_unbalanced_layup():
    loads = Loads(dead="0.2 kPa", wind=Wind(uplift="2.5 kPa"))
    usual, turned = (
        DesignSituation(simulated(20_000, layup, {"unbraced_length_bottom": 0}), loads, spacing=3000)
        for layup in (A8U["layup"], "Cc C 4*D C T1")
    )
    assert turned.reliability().beta > usual.reliability().beta + 0.4
    # Separate figures: 5th percentiles of 36.8 and 28.4 MPa, with CoVs of 0.140 and 0.168.
    ratio = 28.4 / 36.8 * (1 - 2.7 * 0.168 / 50**0.5) / (1 - 2.7 * 0.14 / 50**0.5)
    bending = [
        each.check().to_frame().query("limit_state == 'bending'")["utilisation"].max() for each in (turned, usual)
    ]
    assert bending[0] / bending[1] == approx(ratio, rel=0.02)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(overhang=st.floats(500, 3000), spacing=st.floats(1500, 4000))
def test_a_mirrored_beam_has_the_same_beta_and_beta_falls_as_the_spacing_grows(overhang, spacing):
    def beta(overhangs, spacing):
        beam = simulated(3000, size={"overhangs": overhangs, "unbraced_length_bottom": 0})
        return DesignSituation(beam, Loads(dead="1 kPa", snow=Snow("Ottawa")), spacing=spacing).reliability().beta

    left = beta([overhang, 0], spacing)
    assert left == approx(beta([0, overhang], spacing), abs=0.01) and beta([overhang, 0], 1.1 * spacing) < left


def test_the_search_finds_a_balanced_layup_for_a_continuous_beam():
    floor = DesignSituation(
        simulated(4000, size=TWO_SPANS), Loads(dead="1 kPa", snow=Snow("Vancouver")), spacing=2400, target_beta=3.0
    )
    prices = {"T1": 1.6, "B": 1.3, "Cc": 1.25, "C": 1.1, "D": 1.0}
    best = (found := floor.search_layups(prices=prices, better_joints=False)).best
    assert "Continuous beam, top edge fully braced, bottom edge fully braced" in str(found)
    grades = best._strength.layup_model.laminations
    assert grades == grades[::-1] and best.spans == (6400, 6400)
    assert floor.replace(beam=best.replace(glulam=best.glulam.replace(count=40_000, seed=9))).reliability().beta > 2.97
    assert floor.replace(beam=simulated(4000, "Cc 6*D Cc", TWO_SPANS)).reliability().beta < 3.0


def test_every_analysis_of_a_study_takes_a_continuous_layup():
    beam = {key: A8U[key] for key in ("stock", "layup", "width")} | {"spans": ["5 m", "6 m"], "count": 2000}
    study = {
        "beams": {"b": beam | {"overhangs": ["1 m", "0 m"], "unbraced_length_bottom": "1 m"}},
        "loads": {"dead": {"nominal": "1 kPa"}, "snow": {"site": "Vancouver"}, "wind": {"uplift": "1 kPa"}},
        "check": {"spacing": "2 m"},
        "spacing": {"values": ["3 m"], "methods": ["integration", "sorm"]},
        "deflection": {},
        "shear": {},
        "confidence": {"draws": 20},
        "specified_strength": {},
        "fire": {"rating": "30 min", "load_ratio": 0.5},
        "assessment": {"spacing": "2 m", "age_years": 20},
        "parameter_studies": {"depths": {"beam": "b", "depth": ["304.8 mm", "457.2 mm"], "spacing": "2 m"}},
    }
    results = reliab.run(study)
    assert all((table["status"] != "failed").all() for table in results.values() if "status" in table)
    bending = results["spacing"].query("limit_state == 'bending'")["beta"]
    assert np.ptp(bending) < 0.05 and results["parameter_study"]["beta"].is_monotonic_increasing


def test_own_loads_need_loads_and_a_layup():
    assert "needs `loads` that bend" in refusal({"beams": {"b": A8U | {"loading": "own-loads"}}})
    with pytest.raises(reliab.InputError, match="only for a simulated lay-up"):
        reliab.Glulam.from_tests([40, 45, 50, 55, 60], loading="own-loads")
