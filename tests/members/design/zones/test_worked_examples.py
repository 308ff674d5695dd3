"""Beam checks by other programs and design guides, through the public objects.

The first three are the checks of the open tool All-Structural (mlococo88), on sawn timber. E1.2a and TR10 are examples
of the American Wood Council, as the program XC quotes them. Two are sheets of Forte and of WoodWorks Sizer, and the
last is from the tests of the program limitstates (Slotboom).
"""

import pytest
from objects import step
from pytest import approx

from reliab import Beam, DesignSituation, Glulam, LineLoad, Loads, Occupancy, PointLoad, Snow, Wind
from reliab.codes.glulam import grades
from reliab.units import ft, inch, kN, lbf, psi

FOOT_POUND, POUND = lbf * ft / 1e6, lbf / kN  # in kN·m and kN
JOIST = {"width": "1.5 in", "depth": "9.25 in"}
FLOOR = Loads(dead="16.61 psf", occupancy=Occupancy("residence", nominal="53.33 psf"))
NO_AREA_LOAD = Loads(occupancy=Occupancy("office", nominal=0))


@pytest.fixture
def sawn(monkeypatch):
    """Sawn timber has no volume factor, and its other factors are put into Fb."""

    def glulam(bending=900 * 1.1 * 1.15, stability=580e3):
        figures = {"bending": bending, "shear": 180, "bearing": 625, "moe": 1.6e6, "stability": stability}
        monkeypatch.setitem(grades._BY_KEY, ("Douglas-fir", "sawn"), grades._grade("sawn", "nds", 500, 0.0, **figures))
        return Glulam.grade("sawn")

    return glulam


def allowable(beam, loads, spacing="1 ft"):
    return DesignSituation(beam, loads, spacing=spacing, basis="us", format="nds-asd")


def unfactored(tables):
    return (tables["reactions"]["dead_kn"] + tables["reactions"]["occupancy_kn"]).to_numpy() / POUND


def test_two_spans_with_an_unbraced_bottom_edge(sawn):
    floor = allowable(Beam(sawn(), **JOIST, spans=["12 ft"] * 2, bearing="5.5 in"), FLOOR)
    check, tables = floor.check(), floor.verify().tables
    assert unfactored(tables) == approx([314.7, 1049.1, 314.7], rel=1e-3)
    assert [step(check, "M") / FOOT_POUND, step(check, "le") * 1e3 / inch] == approx([1259.0, 265.0], rel=1e-3)
    assert [step(check, each) for each in ("RB", "CL", "Cb")] == approx([33.0, 0.531, 1.068], rel=2e-3)
    assert (check.utilisation["bending"], check.utilisation["bearing"]) == approx((1.168, 0.191), abs=1e-3)
    # The source has the live load on both spans only, where it gives 708.2 lb·ft. On one span it gives more.
    left = 0.375 * 16.61 + 0.4375 * 53.33
    assert tables["diagrams"]["moment_max_knm"].max() / FOOT_POUND == approx(144 * left**2 / (2 * 69.94), rel=1e-3)


def test_an_overhang(sawn):
    floor = allowable(Beam(sawn(), **JOIST, span="12 ft", overhangs=["0 ft", "3 ft"]), FLOOR)
    tables = floor.verify().tables
    assert unfactored(tables) == approx([393.4, 655.7], rel=1e-3)
    assert tables["diagrams"]["moment_min_knm"].min() / FOOT_POUND == approx(-314.7, rel=1e-3)
    tip = tables["diagrams"].iloc[-1]
    assert tip["deflection_limit_mm"] / inch == approx(0.2)
    # The source's 0.088 in is with the overhang loaded too, which lowers the tip by w·a³·(4L + 3a) / (24·E·I).
    lowered = 53.33 / 12 * 36**3 * (4 * 144 + 3 * 36) / (24 * 1.6e6 * 1.5 * 9.25**3 / 12)
    assert -tip["deflection_min_mm"] / inch - lowered == approx(0.088, abs=5e-4)


def test_uplift(sawn):
    loads = Loads(dead="16.61 psf", wind=Wind(uplift="80 psf"), roof_live=False)
    check = allowable(Beam(sawn(), **JOIST, span="14 ft"), loads).check()
    assert check.combination["bending"] == "0.6D + 0.6W (uplift)"
    found = [step(check, "M") / FOOT_POUND, step(check, "le") * 1e3 / inch, step(check, "RB"), step(check, "CL")]
    assert [*found, check.utilisation["bending"]] == approx([931.8, 301.6, 35.21, 0.302, 0.951], rel=2e-3)


def test_a_central_point_load_on_an_unbraced_beam(sawn):
    size = {"width": "3.5 in", "depth": "15.25 in", "span": "20 ft", "unbraced_length": "20 ft"}
    beam = Beam(sawn(1500, 690e3), **size, loads=[PointLoad("occupancy", "2 kip", at="10 ft")])
    check = allowable(beam, NO_AREA_LOAD).check()
    assert [step(check, "le") * 1e3 / inch, step(check, "RB"), step(check, "CL")] == approx([375, 21.6, 0.876], 2e-3)
    assert [step(check, each) * 1500 for each in ("a", "CL")] == approx([1776, 1313], rel=2e-3)


def test_a_glulam_floor_beam():
    check = allowable(Beam(Glulam.grade("24F-V4"), width="6.75 in", depth="13.5 in", span="18 ft"), FLOOR).check()
    assert step(check, "CV") == approx(0.98, abs=0.005)
    assert [step(check, "M′") / FOOT_POUND, 1.5 * step(check, "V′") / POUND] == approx([40032, 24140], rel=1e-3)


def test_the_bearing_of_a_roof_beam():
    beam = Beam(Glulam.grade("24F-V4"), width="5.125 in", depth="16.5 in", span="20.4167 ft", bearing="5.5 in")
    snow = Snow(nominal=f"{2 * 10095 / 20.4167 / 10 - 20} psf")
    roof = allowable(beam, Loads(dead="20 psf", snow=snow), "10 ft")
    check, reactions = roof.check(), roof.verify().to_frame("reactions")
    assert step(check, "CV") == approx(0.97, abs=0.005)
    found = [step(check, "M′") / FOOT_POUND, step(check, "V′") / POUND, step(check, "R′") / POUND]
    assert found == approx([51956, 17180, 18322], rel=1e-3)
    assert (reactions["max_kn"][0] / POUND, reactions["bearing_needed_mm"][0] / inch) == approx((10095, 3.03), 1e-3)


def test_partial_and_point_loads():
    lines = [(0.11, 4.61, 85, 567), (4.61, 9.94, 8, 50), (0, 10.03, 15.3, 0)]
    own = [
        LineLoad(kind, f"{size} plf", start=f"{start} ft", end=f"{end} ft")
        for start, end, *sizes in lines
        for kind, size in zip(("dead", "occupancy"), sizes)
    ]
    own += [
        PointLoad(kind, size * lbf, at=at * ft)
        for at in (5.94, 9.31)
        for kind, size in (("dead", 280), ("occupancy", 650))
    ]
    supports = {"span": "9.929 ft", "overhangs": ["0.055 ft", "0.046 ft"]}
    beam = Beam(Glulam.grade("24F-V4"), width="3.5 in", depth="11.25 in", **supports, loads=own)
    table = allowable(beam, NO_AREA_LOAD).verify().to_frame("reactions")
    assert (table[["dead_kn", "occupancy_kn"]].to_numpy().T.ravel() / POUND) == approx([515, 623, 2341, 1777], 2e-3)
    assert (table["bearing_needed_mm"] / inch * 650 / 625).tolist() == approx([1.31, 1.1], abs=0.005)
    assert grades.grade_named("24F-V4").values.bearing == approx(650 * psi)  # the source's wood has 625


@pytest.mark.parametrize(("point", "hogging"), [(75, False), (0.001, True)])
def test_a_canadian_overhang(point, hogging):
    """The source's KL of 0.971 on the overhang takes only its 3 m. The longer side, 5 m, counts here for both edges."""
    own = [LineLoad("occupancy", "15 kN/m"), PointLoad("occupancy", f"{point} kN", at="3 m")]
    size = {"width": 175, "depth": 608, "span": "5 m", "overhangs": ["0 m", "3 m"], "unbraced_length": "5 m"}
    beam = Beam(Glulam.grade("spruce-pine 20f-EX"), **size, loads=own)
    check = DesignSituation(beam, NO_AREA_LOAD, spacing="1 m").check()
    assert (check.where["bending"] == "support 2", step(check, "KL")) == (hogging, approx(0.921, abs=1e-3))
    braced = DesignSituation(beam.replace(unbraced_length_bottom="3 m"), NO_AREA_LOAD, spacing="1 m").check()
    assert step(braced, "KL") == approx(0.971 if hogging else 0.921, abs=1e-3)


def test_the_size_factors_of_that_overhang():
    """Statics give zero moment at 4.253 m. The source's 1.050 and 1.056 follow from no point of zero moment."""
    own = [LineLoad("dead", "15 kN/m"), PointLoad("dead", "75 kN", at="3 m")]
    size = {"width": 175, "depth": 608, "span": "5 m", "overhangs": ["0 m", "3 m"]}
    beam = Beam(Glulam.grade("spruce-pine 20f-EX"), **size, loads=own, unbraced_length_bottom=0)
    floor = DesignSituation(beam, Loads(dead=0, roof_live=False), spacing="1 m")
    assert (step(floor.check(), "L"), step(floor.check(), "KZbg")) == approx((4.253, 1.048), abs=1e-3)
    hogging = floor.verify().to_frame("zones").query("moment == 'hogging'")
    assert hogging[["start_m", "end_m"]].to_numpy().ravel() == approx([4.253, 8], abs=1e-3)
