"""The code check of continuous beams, overhangs, wind and bearing, against hand calculations. Loads are in N and mm."""

import math

import pytest
from objects import given_beam, graded, lognormal, step
from pytest import approx
from support import codes, noted

import reliab
from reliab import Beam, DesignSituation, Glulam, LineLoad, Loads, Occupancy, PointLoad, Snow, Wind

B, D, L = 175, 532, 7000
S, INERTIA = B * D**2 / 6, B * D**3 / 12
FLOOR = Loads(dead="1 kPa", occupancy=Occupancy("office", nominal="3 kPa", area_reduction=False))


def two_spans(grade="24f-EX", **more):
    return Beam(Glulam.grade(grade), width=B, depth=D, **{"spans": [L, L], "unbraced_length_bottom": 0} | more)


def at_two_metres(beam, loads=FLOOR, **criteria):
    return DesignSituation(beam, loads, spacing=2000, **criteria)


@pytest.mark.parametrize(
    ("grade", "criteria", "load", "strength"),
    [
        ("24f-EX", {}, 1.25 * 2 + 1.5 * 6, 0.9 * 30.6),
        ("24f-E", {}, 1.25 * 2 + 1.5 * 6, 0.9 * 23.0),
        ("spruce-pine 20f-E", {}, 1.25 * 2 + 1.5 * 6, 0.9 * 19.2),
        ("GL24h", {"basis": "europe"}, 1.35 * 2 + 1.5 * 6, 0.8 * 24 / 1.25 * (600 / D) ** 0.1),
        ("24F-V8", {"basis": "us"}, 1.2 * 2 + 1.6 * 6, 0.85 * 2.54 * 0.8 * 2400 * 0.00689476),
        ("24F-V4", {"basis": "us", "format": "nds-asd"}, 2 + 6, 1850 * 0.00689476),
    ],
)
def test_hogging_over_the_middle_support(grade, criteria, load, strength):
    check = at_two_metres(two_spans(grade), **criteria).check()
    volume = (6400.8 / (L / 2) * 304.8 / D * 130.175 / B) ** 0.1 if criteria.get("basis") == "us" else 1
    assert check.utilisation["bending"] == approx(load * L**2 / 8 / (strength * volume * S), rel=1e-5)
    assert (check.where["bending"], check.position["bending"], step(check, "L")) == ("support 2", L, approx(3.5))


def test_the_envelopes_and_reactions_take_each_span_loaded_or_not():
    tables, dead, live = at_two_metres(two_spans()).verify().tables, 1.25 * 2, 1.5 * 6
    left = (0.375 * dead + 0.4375 * live) * L
    assert tables["diagrams"]["moment_max_knm"].max() * 1e6 == approx(left**2 / (2 * (dead + live)), rel=3e-4)
    assert tables["diagrams"]["shear_min_kn"].min() * 1e3 == approx(-0.625 * (dead + live) * L)
    reactions = tables["reactions"]
    assert (reactions["max_kn"] * 1e3).tolist() == approx([left, 1.25 * (dead + live) * L, left])
    assert (reactions["min_kn"] * 1e3)[:2].tolist() == approx([(0.375 * 1.8 - 0.0625 * live) * L, 1.25 * 1.8 * L])
    assert reactions["occupancy_kn"].tolist() == approx([15.75, 52.5, 15.75])


def test_snow_is_whole_on_one_span_and_half_on_the_other():
    roof = at_two_metres(two_spans("GL24h"), Loads(dead="1 kPa", snow=Snow(nominal="2 kPa")), basis="europe")
    reaction = (0.375 * 1.35 * 2 + (0.4375 - 0.0625 / 2) * 1.5 * 4) * L
    assert roof.verify().to_frame("reactions")["max_kn"][0] * 1e3 == approx(reaction)


def test_each_span_has_its_own_tributary_area():
    floor = DesignSituation(two_spans(spans=[4000, 9000]), Loads(dead="1 kPa", occupancy="office"), spacing=4000)
    loads = [4 * (1.25 + 1.5 * 2.4 * factor) for factor in (1, 0.3 + math.sqrt(9.8 / 36))]
    assert step(floor.check(), "M") == approx((loads[0] * 4**3 + loads[1] * 9**3) / (8 * 13))


def test_the_two_edges_are_braced_apart():
    def stability(**braces):
        check = at_two_metres(two_spans(spans=[L, 9000], **braces)).check()
        return check.where["bending"], step(check, "KL")

    def by_hand(length):
        return 1 - (1.92 * length * D / B**2 / (0.97 * 12800 / 30.6)) ** 2 / 3

    assert stability(unbraced_length_bottom=None) == ("support 2", approx(by_hand(9000)))
    assert stability(unbraced_length_bottom=5000) == ("support 2", approx(by_hand(5000)))
    assert stability(unbraced_length=9000) == ("span 2", approx(by_hand(9000)))


def test_buckling_in_europe_takes_a_constant_moment_between_the_supports():
    def length(**braces):
        beam = two_spans("GL24h", **{"unbraced_length_bottom": None} | braces)
        return step(at_two_metres(beam, basis="europe").check(), "lef")

    assert (length(), length(unbraced_length=2000)) == approx((7.0, 7.0 + 2 * 0.532))


def test_canadian_shear_by_its_load_coefficient():
    check, load = at_two_metres(two_spans().replace(width=365)).check(), 11.5
    powers = 2 * sum(share * L * (share * load * L) ** 5 * (1 + 4 / 32) for share in (0.375, 0.625))
    coefficient = 1.825 * 2 * load * L * (2 * L / powers) ** 0.2
    resistance = 0.9 * 2.0 * 0.48 * 365 * D * coefficient * (365 * D * 2 * L / 1e9) ** -0.18
    assert (step(check, "CV"), check.utilisation["shear"]) == approx((coefficient, 2 * load * L / resistance), rel=1e-3)


def test_a_small_canadian_beam_may_take_the_simpler_rule_for_shear():
    beam = graded("24f-E", 265, 760, 8000, loads=[PointLoad("occupancy", "100 kN", at=4000)])
    check = at_two_metres(beam, Loads(occupancy=Occupancy("office", nominal=0))).check()
    assert check.utilisation["shear"] == approx(75e3 / (0.9 * 2.0 * 265 * 760 * 2 / 3))


def test_kd_follows_the_effects_at_the_section():
    beam = graded("24f-E", B, D, L, loads=[PointLoad("dead", "40 kN", at=3500)])
    check = at_two_metres(beam).check()
    assert step(check, "KD") == approx(1 - 0.5 * math.log10((2 * L**2 / 8 + 40e3 * L / 4) / (6 * L**2 / 8)))


def test_an_overhang_is_limited_to_twice_its_length():
    check = at_two_metres(two_spans(spans=[4000], overhangs=[0, 3000])).check()
    tip = 6 * 3000**3 * (4 * 4000 + 3 * 3000) / (24 * 12800 * INERTIA)
    assert check.utilisation["deflection"] == approx(tip / (6000 / 360))
    assert (check.where["deflection"], check.pattern["deflection"]) == ("right overhang", "the right overhang loaded")


@pytest.mark.parametrize(
    ("grade", "criteria", "load", "end", "middle"),
    [
        ("24f-E", {}, 11.5, 0.8 * 7.0 * 1.15 * 100, 0.8 * 7.0 * 1.15 * 100),
        ("GL24h", {"basis": "europe"}, 11.7, 1.75 * 1.6 * 130, 1.75 * 1.6 * 160),
        ("24F-V4", {"basis": "us"}, 12.0, 0.9 * 1.67 * 4.48159 * 100, 0.9 * 1.67 * 4.48159 * 109.525),
    ],
)
def test_bearing(grade, criteria, load, end, middle):
    floor = at_two_metres(two_spans(grade, bearing=100), **criteria)
    result = floor.verify()
    by_support = result.to_frame("check_positions").query("limit_state == 'bearing'")["utilisation"].tolist()
    reactions = result.to_frame("reactions")
    assert by_support[:2] == approx([reactions["max_kn"][0] * 1e3 / (end * B), 1.25 * load * L / (middle * B)], 1e-5)
    assert math.isnan(result.to_frame("check").set_index("limit_state")["beta"]["bearing"])
    needed = floor.replace(beam=floor.beam.replace(bearing=reactions["bearing_needed_mm"].tolist())).check()
    assert needed.utilisation["bearing"] == approx(1, abs=1e-3)


def test_a_column_over_a_support_bears_on_two_thirds_of_the_resistance():
    beam = graded("24f-E", B, D, L, bearing=200, loads=[PointLoad("occupancy", "200 kN", at=0)])
    check = at_two_metres(beam).check()
    assert check.utilisation["bearing"] == approx(1.5 * 200e3 / (2 / 3 * 0.8 * 7.0 * 1.15 * 200 * B))
    assert step(check, "V") == approx(11.5 * 3.5)  # it puts no shear into the beam


def test_bearing_counts_in_the_verdict_and_the_maximum_spacing_of_a_simple_span():
    floor = at_two_metres(graded("24f-E", B, D, L, bearing=30))
    assert (floor.check().passes, floor.check().governs) == (False, "bearing")
    assert floor.max_spacing(by="code") == approx(0.8 * 7.0 * 1.15 * 30 * B / (5.75e-3 * L / 2))


@pytest.mark.parametrize(
    ("grade", "criteria", "down", "up", "symbol", "factor"),
    [
        ("24f-EX", {}, ("1.25D + 0.5S + 1.4W", 1.25 + 0.2 + 4.2), ("0.9D + 1.4W", 8.4 - 0.9), "KD", 1.15),
        ("GL24h", {"basis": "europe"}, ("1.35D + 0.75S + 1.5W", 1.35 + 0.3 + 4.5), ("D + 1.5W", 9 - 1), "kmod", 0.9),
        ("24F-V8", {"basis": "us"}, ("1.2D + 0.5S + W", 1.2 + 0.2 + 3), ("0.9D + W", 6 - 0.9), "λ", 1.0),
        ("24F-V8", {"basis": "us", "format": "nds-asd"}, ("D + 0.6W", 1 + 1.8), ("0.6D + 0.6W", 3), "CD", 1.6),
    ],
)
def test_wind(grade, criteria, down, up, symbol, factor):
    beam = two_spans(grade, spans=[L])
    snow = Snow(ss="0.5 kPa", sr=0) if not criteria else Snow(nominal="0.4 kPa")
    others = {"dead": "1 kPa", "snow": snow, "roof_live": False, "minimum_snow": False, "rain_on_snow": False}
    for wind, (text, load) in ((Wind(pressure="3 kPa"), down), (Wind(pressure="0.1 kPa", uplift="6 kPa"), up)):
        roof = at_two_metres(beam, Loads(**others, wind=wind), **criteria)
        check = roof.check()
        assert check.combination["bending"] == text + " (uplift)" * bool(wind.uplift)
        assert (step(check, "M"), step(check, symbol)) == approx((2 * load * 49 / 8, factor))
        assert ("support-uplift" in codes(check)) == bool(wind.uplift)
    overturning = 0.1 * (criteria.get("basis") == "europe")
    assert roof.verify().to_frame("reactions")["min_kn"].tolist() == approx([-7 * (up[1] + overturning)] * 2)


def test_allowable_stress_design_has_a_duration_factor_for_each_load():
    def governing(**loads):
        roof = at_two_metres(graded("24F-V4", B, D, L), Loads(dead="1 kPa", **loads), basis="us", format="nds-asd")
        return roof.check().combination["bending"], step(roof.check(), "CD")

    assert governing(roof_live=False) == ("D", 0.9)
    assert governing() == ("D + Lr", 1.25)
    assert governing(snow=Snow(pg="60 psf")) == ("D + S", 1.15)
    assert governing(occupancy="office") == governing(occupancy="storage") == ("D + L", 1.0)
    assert governing(occupancy="office", snow=Snow(pg="80 psf")) == ("D + 0.75L + 0.75S", 1.15)


def test_a_support_that_lifts_is_flagged():
    floor = at_two_metres(two_spans(spans=[2000, 9000]))
    assert floor.verify().to_frame("reactions")["uplift"].tolist() == [True, False, False]
    assert "support-uplift" in codes(floor.check())


def test_a_tested_beam_says_what_it_assumes_in_hogging():
    beam = given_beam(lognormal(45, 0.15), {"span": None, "spans": [L, L]})
    assert {"assumed-hogging", "assumed-moe"} <= codes(at_two_metres(beam).check())
    known = beam.replace(glulam=beam.glulam.replace(hogging_ratio=0.5, specified_strength=30), unbraced_length_bottom=0)
    check = at_two_metres(known).check()
    assert (step(check, "fb"), codes(check)) == (15, set())
    assert "assumed-bearing" in noted(at_two_metres(known.replace(bearing=100)).check())


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: two_spans(spans=[], overhangs=[0, 2000]), "unstable"),
        (lambda: two_spans(spans=None, overhangs=[2000, 2000]), "unstable"),
        (lambda: two_spans(loads=[PointLoad("dead", "1 kN", at="14.1 m")]), "14.1 m, outside the beam"),
        (lambda: two_spans(loads=[LineLoad("dead", 1, start="-1 m")]), "outside the beam"),
        (lambda: two_spans(loads=[LineLoad("dead", 1, start="5 m", end="2 m")]), "does not end to the right"),
        (lambda: two_spans(loads=[{"load": "dead", "point": "1 kN"}]), "`point` and `at`"),
        (lambda: PointLoad("crane", "1 kN", at=0), "has no model"),
        (lambda: PointLoad("dead", 20, at=0), '"20 kN"'),
        (lambda: PointLoad("snow", "-2 kN", at=0), "acts upwards"),
        (lambda: LineLoad("wind", [-1, 1]), "separate load cases"),
        (lambda: at_two_metres(two_spans(loads=[PointLoad("snow", "1 kN", at=0)])), "snow, but .* no random model"),
        (lambda: at_two_metres(two_spans(loads=[LineLoad("wind", -1)])), "wind, but .* no random model"),
        (lambda: two_spans(bearing=[100, 100]), "2 lengths for 3 supports"),
        (lambda: two_spans(overhangs=[2000]), "the left one and the right one"),
        (lambda: two_spans(span=L), "the beam has `spans`"),
        (lambda: two_spans(spans=[L] * 31), "from 1 to 30"),
        (lambda: at_two_metres(two_spans(unbraced_length_bottom=None).replace(width=50)).check(), "bottom edge"),
        (lambda: at_two_metres(two_spans(), Loads(wind=Wind(uplift="1 kPa")), format="csa-older").check(), "wind"),
        (lambda: at_two_metres(two_spans(), format={"load": "D + L", "resistance": "f"}).reliability(), "simple span"),
        (lambda: reliab.calibrate([at_two_metres(two_spans())], {"phi": (0.5, 1)}), "simple span"),
    ],
)
def test_what_cannot_be_checked_is_refused(make, words):
    with pytest.raises(reliab.InputError, match=words):
        make()
