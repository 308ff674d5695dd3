"""The smallest section, against a check of each section by itself."""

import pytest
from objects import SIZE, VANCOUVER, given_beam, graded, lognormal, simulated, situation
from support import codes

import reliab
from reliab import InputError, Loads

FLOOR = Loads(dead="1.5 kPa", occupancy="office")
ROOF = situation(graded("24f-E", 130, 456, 8000), spacing="2.4 m")


def meets(design, width, depth):
    found = design.replace(beam=design.beam.replace(width=width, depth=depth))
    return {"code": found.check().passes, "target": found.reliability("system").beta >= found.target_beta}


@pytest.mark.parametrize(
    ("basis", "beam", "loads", "step"),
    [
        ("canada", graded("24f-E", None, None, "8 m", self_weight=True), VANCOUVER, 38),
        # The size at which a given strength holds must stay when the beam's own changes.
        ("canada", given_beam(moe=lognormal(12_000, 0.1), tested_at=SIZE), VANCOUVER, 38),
        ("europe", graded("GL30c", None, None, "6 m", service="wet"), FLOOR, 45),
        ("us", graded("24F-V4", None, None, "40 ft", unbraced_length="40 ft"), FLOOR, 38.1),
    ],
)
def test_the_section_passes_its_check_and_the_next_smaller_fails(basis, beam, loads, step):
    found = (design := situation(beam, loads, "2.4 m", basis=basis)).size()
    for criterion, best in {"code": found.by_code, "target": found.by_target}.items():
        assert [meets(design, best.width, best.depth - less)[criterion] for less in (0, step)] == [True, False]
        assert best.depth / step == pytest.approx(round(best.depth / step))


def test_no_section_of_less_area_passes():
    design = ROOF.replace(beam=graded("spruce-pine 20f-E", None, None, "7 m", unbraced_length="7 m"))
    most = (found := design.size()).to_frame().eval("width_mm * depth_mm").max()
    every = {
        (b, d): meets(design, b, d)
        for b in (80, 130, 175, 215, 265)
        for d in range(114, 1000, 38)
        if b <= d <= 7.5 * b and b * d <= most
    }
    for row in found.to_frame().itertuples():
        passing = [section for section, verdicts in every.items() if verdicts[row.criterion]]
        assert (row.width_mm, row.depth_mm) == min(passing, key=lambda each: each[0] * each[1])
    others = found.to_frame("runners_up").query("criterion == 'code'")
    assert list(others["rank"])[:2] == [2, 3] and others.eval("width_mm * depth_mm").is_monotonic_increasing


def test_a_width_without_a_depth_is_kept_and_a_depth_can_be_limited():
    kept = ROOF.replace(beam=graded("24f-E", 175, None, 8000)).size()
    assert set(kept.to_frame("sections")["width_mm"]) == {175}
    assert ROOF.size(max_depth="320 mm").to_frame("sections")["depth_mm"].max() == 304


@pytest.mark.parametrize("limits", [{"max_depth": "200 mm", "widths": "80 mm"}, {"max_depth": "50 mm"}])
def test_no_section_is_a_failed_result(limits, tmp_path):
    found = ROOF.size(**limits)
    assert (found.status, found.by_code, found.by_target, codes(found)) == ("failed", None, None, {"no-section"})
    reliab.collect(found).save(tmp_path)
    assert reliab.load(tmp_path)["sizing"]["depth_mm"].isna().all()


def test_a_lay_up_cannot_be_sized():
    with pytest.raises(InputError):
        situation(simulated(100)).size()


@pytest.mark.parametrize(
    ("spans", "expected"),
    [(["9 m"], set()), (["4 m"], {"shear-deformation"}), (["4 m", "1.5 m"], {"shear-deformation", "support-uplift"})],
)
def test_every_analysis_warns_of_a_section_as_its_check_does(spans, expected):
    loads = Loads(dead="4 kPa", occupancy="storage") if expected else VANCOUVER
    design = situation(reliab.Beam(reliab.Glulam.grade("24f-EX"), width="130 mm", spans=spans), loads, "2.4 m")
    found = design.size()
    sized = design.replace(beam=found.by_code)
    assert (float(max(sized.beam.spans)) < 12 * sized.beam.depth) == bool(expected)
    in_rows = {
        "check": sized.verify().to_frame("check"),
        "sizing": found.to_frame(),
        "schedule": reliab.check_schedule([design]).to_frame(),
    }
    for name, table in in_rows.items():
        own = {*" ".join(table["warning_codes"]).split(), *(codes(sized.check()) if name == "check" else ())}
        assert own - {"beta-is-bound"} == expected, name
    assert ("support-uplift" in codes(sized.spacing_curve(["2 m"]))) == ("support-uplift" in expected)
