"""β of beams with zones: against closed forms, a Monte Carlo that shares no code, and the simple span."""

import math

import continuous_monte_carlo as independent
import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import at_code_limit, given_beam, graded, lognormal, normal
from pytest import approx
from scipy import special, stats
from support import PLAIN, codes

import load_models
import reliab
from reliab import Beam, Dead, DesignSituation, Glulam, LineLoad, Loads, Occupancy, PointLoad, Snow, Wind
from reliab.members import layout
from reliab.structure import diagrams

QUICK = settings(max_examples=8, deadline=None, derandomize=True)
BASES = {
    "canada": ("24f-E", Snow("Ottawa")),
    "europe": ("GL24h", Snow(sk="2 kPa")),
    "us": ("24F-V4", Snow(pg="40 psf")),
}
ROOF = Loads(dead="1 kPa", snow=Snow("Ottawa"))
STATES = ("bending", "shear", "system", "deflection")


def continuous(grade="24f-EX", **more):
    return Beam(Glulam.grade(grade), **{"width": 175, "depth": 532, "spans": [7000, 9000]} | more)


def betas(situation):
    return [situation.reliability(state).beta for state in STATES]


@pytest.mark.parametrize("name", ["two spans under snow", *list(independent.BEAMS)[3:]])
def test_beta_agrees_with_a_plain_monte_carlo(name):
    beam = independent.BEAMS[name]
    beta, error = independent.sampled(beam | {"spacing": 1.3 * beam["spacing"]}, 100_000)
    assert independent.integrated(beam | {"spacing": 1.3 * beam["spacing"]}) == approx(beta, abs=0.01 + 3 * error)


def test_under_a_fixed_load_the_zones_fail_independently():
    beam = given_beam(
        normal(40, 0.2), {"span": None, "spans": [6000] * 2, "unbraced_length_bottom": 0}, hogging_ratio=1.5
    )
    floor = DesignSituation(beam, Loads(dead=Dead("5 kPa", cov=0)), spacing=3000, size_effect=False, **PLAIN)
    stresses = 15 * 6000**2 / (130 * 304.8**2 / 6) * np.array([9 / 128, 1 / 8 / 1.5, 9 / 128])
    each = (40 - stresses) / 8
    assert floor.reliability().beta == approx(special.ndtri(special.ndtr(each).prod()), abs=2e-3)
    zones = floor.verify().to_frame("zones").query("limit_state == 'bending'")
    assert zones["beta"].tolist() == approx(each, abs=1e-3)
    assert zones[["start_m", "end_m"]].to_numpy().ravel() == approx([0, 4.5, 4.5, 7.5, 7.5, 12])


def test_a_point_load_follows_the_load_of_its_kind_in_proportion():
    live = Occupancy(distribution=normal(2e-3, 0.3), nominal="2.5 kPa", category="office")
    beam = given_beam(normal(45, 0.12), {"loads": [PointLoad("occupancy", "10 kN", at=3200)]})
    floor = DesignSituation(beam, Loads(dead="1 kPa", occupancy=live), spacing=1500, **PLAIN)
    per_kpa = 1.5 * 6400**2 / 8 / (130 * 304.8**2 / 6)
    with_point = per_kpa + 10e3 / 2.5 * 6400 / 4 / (130 * 304.8**2 / 6)
    expected = (45 - per_kpa - 2 * with_point) / math.sqrt(5.4**2 + (0.1 * per_kpa) ** 2 + (0.6 * with_point) ** 2)
    assert [floor.reliability(method=each).beta for each in ("integration", "form")] == approx([expected] * 2, abs=2e-3)


def test_the_shear_strength_by_the_weakest_link_follows_the_shear_diagram():
    """Under a central load the whole span is at the full shear stress, and under a uniform one 1/(k + 1) of it."""
    loads, size = Loads(dead=Dead(0, cov=0), roof_live=False), {"spacing": 1000, **PLAIN}
    uniform, central = (
        DesignSituation(given_beam(size={"loads": [load]}), loads, **size).reliability("shear").pf
        for load in (LineLoad("dead", 10), PointLoad("dead", 64e3, at=3200))
    )
    assert math.log1p(-central) / math.log1p(-uniform) == approx(6.5 + 1, rel=0.01)


@pytest.mark.parametrize(("wind", "beta"), [(Wind(pressure="1 kPa"), 2.67), (Wind(uplift="1.5 kPa"), 2.55)])
def test_a_beam_designed_exactly_for_wind_has_the_independent_beta(wind, beta):
    beam = graded("24f-EX", 130, 610, 9100, unbraced_length_bottom=0 if wind.uplift else None)
    found = at_code_limit(DesignSituation(beam, Loads(dead="0.5 kPa", wind=wind, roof_live=False))).reliability()
    assert (found.beta, found.load_case) == (approx(beta, abs=0.005), "uplift" if wind.uplift else "wind")


@pytest.mark.parametrize(
    ("basis", "mean", "cov"),
    [("canada", 0.75, 0.30), ("europe", 0.97 / 1.0834081, math.sqrt(1.0196 * 1.0676 - 1)), ("us", 0.78 / 1.6, 0.37)],
)
def test_the_wind_has_its_published_moments(basis, mean, cov):
    variables = load_models.wind(1e-3, basis=basis).maximum.values()
    first, second = np.prod([(each.getMean()[0], each.getMoment(2)[0]) for each in variables], axis=0)
    assert (first * 1e3, math.sqrt(second / first**2 - 1)) == approx((mean, cov), abs=0.005)


def test_the_largest_wind_of_a_history_is_its_maximum_over_the_period():
    found = load_models.lifetimes(wind=load_models.wind(1e-3, basis="us"), snow=None, count=2000)
    scale = 0.4875e-3 * 0.37 * math.sqrt(6) / math.pi
    assert stats.kstest(found.load.max(axis=1), stats.gumbel_r(0.4875e-3 - 0.5772 * scale, scale).cdf).pvalue > 0.01
    assert found.hours.sum(axis=1) == approx(50 * 8766)


@QUICK
@given(st.sampled_from(list(BASES)), st.floats(0.3, 4), st.sampled_from([None, "office", "storage"]), st.booleans())
def test_a_line_load_equal_to_the_area_load_changes_nothing(basis, dead, use, built):
    grade, snow = BASES[basis]
    beam = graded(
        grade, 175, 608, 8000, **{"self_weight": True, "unbraced_length": 4000, "service": "wet"} if built else {}
    )
    area = DesignSituation(beam, Loads(dead=dead * 1e-3, snow=snow, occupancy=use), spacing=2000, basis=basis)
    line = area.replace(beam=beam.replace(loads=[LineLoad("dead", 2 * dead)]), loads=area.loads.replace(dead=None))
    assert betas(line) == approx(betas(area), abs=0.005)
    assert dict(line.check().utilisation) == approx(dict(area.check().utilisation), rel=1e-9)


def test_snow_as_a_line_load_has_the_beta_of_snow_on_the_area():
    area = DesignSituation(continuous(), ROOF, spacing=3000)
    beam = continuous(loads=[LineLoad("snow", 3 * 2.32), LineLoad("dead", 3)])
    assert betas(area.replace(beam=beam, loads=Loads(snow=Snow("Ottawa", nominal=0)))) == approx(betas(area), abs=1e-6)


def test_one_plain_span_is_the_same_however_it_is_written():
    plain = graded("24f-E", 130, 456, 8000)
    written = plain.replace(span=None, spans=["8 m"], overhangs=["0 m", "0 m"], loads=[PointLoad("dead", 0, at=500)])
    first, second = (DesignSituation(each, ROOF, spacing=2400).verify().tables for each in (plain, written))
    assert list(first) == list(second)
    assert all(first[name].equals(second[name]) for name in first)


@QUICK
@given(st.sampled_from(list(BASES)), st.integers(0, 10**6))
def test_mirroring_a_beam_changes_no_verdict(basis, seed):
    rng, (grade, snow) = np.random.default_rng(seed), BASES[basis]
    spans, overhangs = (100.0 * rng.integers(40, 90, rng.integers(1, 4))).tolist(), [0, 100.0 * rng.integers(0, 25)]
    length, bearings = sum(spans) + overhangs[1], (10.0 * rng.integers(10, 30, len(spans) + 1)).tolist()
    at, start, end = 100.0 * np.sort(rng.choice(int(length / 100), 3, replace=False) + 1)
    loads = Loads(dead="1 kPa", snow=snow, occupancy="office", wind=Wind(uplift="1 kPa"))

    def results(way):
        first, *ends = (each if way > 0 else length - each for each in (at, start, end))
        own = [PointLoad("occupancy", 2e4, at=first), LineLoad("snow", [0, 5][::way], start=min(ends), end=max(ends))]
        beam = continuous(grade, spans=spans[::way], overhangs=overhangs[::way], bearing=bearings[::way], loads=own)
        situation = DesignSituation(beam, loads, spacing=2000, basis=basis)
        return list(situation.check().utilisation.values()), betas(situation)

    (used, beta), (mirrored_used, mirrored_beta) = results(1), results(-1)
    assert (mirrored_used, mirrored_beta) == (approx(used, rel=1e-6), approx(beta, abs=1e-3))


@QUICK
@given(st.floats(1, 80), st.integers(1, 159))
def test_beta_falls_as_a_point_load_rises(size, at):
    def beta(factor):
        beam = continuous(loads=[PointLoad("snow", factor * size * 1e3, at=100.0 * at)])
        return DesignSituation(beam, Loads(snow=Snow("Ottawa", nominal=0), dead=0), spacing=2000).reliability().beta

    assert at == 70 or beta(1.3) < beta(1) or beta(1) == 16


def test_a_long_beam_needs_only_some_of_its_patterns(monkeypatch):
    def found():
        layout.layout_of.cache_clear()
        floor = DesignSituation(continuous(spans=[7000] * 7), Loads(dead="1 kPa", occupancy="office"), spacing=5000)
        return len(floor.beam._layout.patterns), floor.reliability().beta, floor.check().utilisation["bending"]

    count, *some = found()
    monkeypatch.setattr(diagrams, "_EVERY_PATTERN", 7)
    every, *expected = found()
    layout.layout_of.cache_clear()
    assert (count < 40, every, some) == (True, 127, approx(expected, abs=1e-3))


def test_the_result_says_where_the_beam_is_weakest():
    floor = DesignSituation(continuous(spans=[7000] * 3), Loads(dead="1 kPa", occupancy="office"), spacing=5000)
    found = floor.reliability()
    assert (found.where, found.position, found.pattern) == ("support 2", 7000, "spans 1 and 2 loaded")
    zones = floor.verify().to_frame("zones").query("limit_state == 'bending'").set_index(["where", "moment"])
    assert zones.loc[("span 1", "sagging"), "pattern"] == "spans 1 and 3 loaded"
    assert found.beta <= zones["beta"].min()


def test_the_other_methods_and_the_event_take_the_whole_system():
    roof = DesignSituation(continuous(spans=[8000] * 2, unbraced_length_bottom=0), ROOF, spacing=9000)
    exact, event = roof.reliability().beta, roof.event()
    assert [roof.reliability(method=each).beta for each in ("sorm", "importance")] == approx([exact] * 2, abs=0.03)
    assert set(roof.reliability(method="form").design_point) == {
        "strength",
        "model_error",
        "dead",
        "ground_snow",
        "roof_factor",
    }
    ot.RandomGenerator.SetSeed(1)
    assert -special.ndtri(np.mean(event.getSample(40_000))) == approx(exact, abs=0.04)


def test_the_maximum_spacings_just_meet_their_criteria():
    roof = DesignSituation(continuous(self_weight=True, loads=[PointLoad("dead", 2e4, at=3000)], bearing=150), ROOF)
    by_target, by_code = (roof.replace(spacing=roof.max_spacing(by=each)) for each in ("target", "code"))
    assert 3 <= by_target.reliability("system").beta <= 3.001
    assert (by_code.check().passes, max(by_code.check().utilisation.values())) == (True, approx(1, abs=1e-6))
    curve = roof.spacing_curve(["2 m", "4 m"])
    assert (curve.max_spacing, curve.status) == (approx(by_target.spacing, rel=1e-3), "ok")


def test_a_spacing_is_found_where_the_dead_load_must_hold_the_beam_down():
    beam = graded("24f-EX", 130, 456, 8000, loads=[LineLoad("wind", -14)], unbraced_length_bottom=0)
    roof = DesignSituation(beam, Loads(dead="2 kPa", wind=Wind(uplift=0), roof_live=False), spacing=500)
    assert not roof.check().passes
    largest = 0.9 * 30.6 * 0.65 * 130 * 456**2 / 6 * 8 / 8000**2 / 1.4 / 2e-3
    assert 1e3 * roof.verify().to_frame("check")["code_spacing_m"][0] == approx(largest, rel=1e-5)


def test_sizing_finds_the_least_depth_that_passes():
    loads = Loads(dead="0.5 kPa", snow=Snow("Ottawa"), wind=Wind(uplift="3 kPa"))
    roof = DesignSituation(continuous(), loads, spacing=3000)
    found = roof.size(widths=[130])
    for beam, meets in (
        (found.by_code, lambda each: each.check().passes),
        (found.by_target, lambda each: each.reliability("system").beta >= 3),
    ):
        assert [meets(roof.replace(beam=beam.replace(depth=beam.depth - less))) for less in (0, 38)] == [True, False]


def test_the_interval_on_beta_is_that_of_the_same_simple_span():
    beam = given_beam(lognormal(45, 0.15), tests=20)
    area = DesignSituation(beam, ROOF, spacing=1500)
    line = area.replace(beam=beam.replace(loads=[LineLoad("dead", 1.5)]), loads=ROOF.replace(dead=None))
    first, second = area.confidence(), line.confidence()
    assert (second.beta_predictive, *second.interval) == approx((first.beta_predictive, *first.interval), abs=0.02)
    two = area.replace(beam=beam.replace(span=None, spans=[6400] * 2, unbraced_length_bottom=0))
    assert (found := two.confidence()).interval[0] < found.beta_predictive < two.reliability().beta < found.interval[1]


@pytest.mark.parametrize("criteria", [{}, {"load_duration": "madison"}])
def test_lifetimes_with_wind_are_those_of_the_same_simple_span(criteria):
    loads = Loads(
        dead="1 kPa",
        snow=Snow("Ottawa"),
        wind=Wind(pressure="2 kPa"),
        combination="lifetimes",
        lifetimes=4096,
        years=10,
    )
    area = DesignSituation(graded("24f-E", 130, 456, 8000), loads, spacing=2400, **criteria)
    line = area.replace(beam=area.beam.replace(loads=[LineLoad("dead", 2.4)]), loads=loads.replace(dead=None))
    assert line.reliability().beta == approx(area.reliability().beta, abs=0.02)
    assert 0 < line.reliability().error < 0.05
    assert area.reliability().beta < area.replace(loads=loads.replace(wind=None)).reliability().beta


def test_the_lifetimes_of_uplift_alone_are_turkstras_case():
    loads = Loads(dead="0.5 kPa", wind=Wind(uplift="2 kPa"))
    roof = DesignSituation(continuous(), loads, spacing=4000)
    lived = roof.replace(loads=loads.replace(combination="lifetimes", lifetimes=4096)).reliability()
    assert (lived.beta, lived.load_case) == (approx(roof.reliability().beta, abs=0.02), "uplift")


def test_keys_that_a_simple_span_cannot_use_say_so():
    beam = graded("24f-E", 130, 456, 8000, unbraced_length_bottom=2000)
    assert "unused-key" in codes(DesignSituation(beam, ROOF, spacing=2400).reliability())
    assert "unused-key" in codes(DesignSituation(continuous(), ROOF, spacing=2400, factors={"alpha_wind": 1.5}).check())
    lighter = DesignSituation(continuous(), ROOF, spacing=2400, factors={"alpha_dead_favourable": 0.8})
    assert "unused-key" not in codes(lighter.check())


def test_the_assumptions_of_a_continuous_beam_can_be_varied():
    table = (
        DesignSituation(continuous(), ROOF, spacing=3000)
        .vary_assumptions(["model_error", "strength_family"])
        .to_frame()
    )
    base, less, more, *families = table["value"]
    assert (less > base > more, all(each < base for each in families)) == (True, True)


def test_a_beam_can_be_given_with_the_keys_of_a_study():
    keys = [
        {"load": "dead", "point": "20 kN", "at": "3 m"},
        {"load": "snow", "line": ["0 kN/m", "6 kN/m"], "from": "12 m"},
    ]
    objects = [PointLoad("dead", 2e4, at=3000), LineLoad("snow", [0, 6], start=12_000)]
    assert continuous(loads=keys) == continuous(loads=objects)
    assert reliab.Loads(wind={"uplift": "1 kPa"}) == reliab.Loads(wind=Wind(uplift=1e-3))
