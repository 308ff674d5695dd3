"""The strength of a beam from tests, a distribution or a simulation: its fit, its size, and its specified value."""

import math

import numpy as np
from objects import SIZE, given_beam, lognormal, normal, simulated, situation
from pytest import approx
from scipy import stats
from support import codes

from reliab import Beam, Glulam

SMALL = {"width": 38, "depth": 89, "span": 1500}


def beta(beam):
    return situation(beam).reliability().beta


def test_tests_at_another_size_are_adjusted():
    assert beta(given_beam(tested_at=SIZE | {"depth": 152.4})) == approx(beta(given_beam(normal(49 * 0.5**0.1, 0.14))))


def test_small_specimens_lose_the_whole_size_effect():
    mean = 50 * (38 * 89 * 1500 / (130 * 304.8 * 6400)) ** 0.1
    assert beta(given_beam(lognormal(50, 0.15), tested_at=SMALL)) == approx(beta(given_beam(lognormal(mean, 0.15))))


def test_so_does_the_specified_strength_that_is_derived_from_them():
    beam = Beam(Glulam.from_tests(stats.norm(50, 6).ppf((np.arange(60) + 0.5) / 60)), **SMALL)
    row = beam.specified_strength(size_factor="present").to_frame().iloc[0]
    assert row["size_factor"] == approx((130 * 610 * 9100 / (38 * 89 * 1500)) ** 0.1)


def test_width_earns_a_simulated_beam_nothing():
    narrow, tested, wide = beams = [simulated(5000, size={"width": width}) for width in (80, 130, 260)]
    per_width = np.array([situation(each).max_spacing(limit_state="bending") / each.width for each in beams])
    assert per_width / per_width[1] == approx([1, 1, 0.5**0.1])
    assert wide.specified_strength().value == tested.specified_strength().value
    assert narrow.specified_strength().to_frame()["tests_counted"][0] == 50


def test_a_cov_in_place_of_the_standard_deviation_is_a_warning():
    assert codes(situation(given_beam(stats.norm(49, 0.14))).reliability()) == {"doubtful-scatter"}


def test_the_specified_strength_by_hand():
    values, size = np.linspace(40, 59, 39), {"width": 130, "depth": 610, "span": 9100}
    cov = values.std(ddof=1) / 49.5
    found = Beam(Glulam.from_tests(values), **size).specified_strength(normalisation_cap=False, size_factor="present")
    assert found.value == approx(0.87 * (1 - 2.7 * cov / 39**0.5) * (1.58 - 2.18 * cov) * 40.5)
    few = Beam(Glulam.from_tests(values[:18]), **size).specified_strength()
    assert few.failed and "too-few-tests" in codes(few) and math.isnan(few.value)


def test_censored_tests_give_the_strength_that_they_hide():
    rng = np.random.default_rng(0)
    bending, other = 50 * rng.weibull(8, 2000), 52 * rng.weibull(6, 2000)
    glulam = Glulam.from_tests(np.minimum(bending, other), censored=other < bending, fit="weibull")
    found = situation(Beam(glulam, **SIZE)).strength()
    assert found.computeQuantile(0.05)[0] == approx(stats.weibull_min(8, scale=50).ppf(0.05), rel=0.02)


def test_a_beam_burns_with_its_own_bracing_and_the_coefficient_of_a_constant_moment():
    def endurance(unbraced=None, **exposure):
        beam = simulated(100, "T1 14*D Cc", {"span": "11 m", "unbraced_length": unbraced})
        found = beam.fire("30 min", load_ratio=0.5, **exposure)
        assert "unused-key" not in codes(found) and found.mean_endurance == approx(
            found.to_frame("fire_beams")["time_min"].mean()
        )
        return found.to_frame("fire_beams")["time_min"]

    braced = endurance("5.5 m")
    assert braced.equals(endurance(unbraced_length="5.5 m", buckling_coefficient=math.pi))
    assert endurance().mean() < braced.mean() < endurance(unbraced_length="5.5 m", buckling_coefficient=3.54).mean()
