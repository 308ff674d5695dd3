import pytest
from support import A8U, GIVEN, GRADED, ROOF, check_study, refusal

import reliab
from reliab.report.summary import failed_rows

FLOOR = {"dead": {"nominal": "1.5 kPa"}, "occupancy": {"model": "office"}}
STIFF = {"moe": {"distribution": "lognormal", "mean": "12 GPa", "cov": 0.1}}
# The size at which a given strength holds must stay when the beam's own changes.
TESTED = (
    GIVEN
    | STIFF
    | {"strength": GIVEN["strength"] | {"tested_at": {key: GIVEN[key] for key in ("width", "depth", "span")}}}
)


def sizing_study(beam, loads=ROOF, basis="canada", **keys):
    return {"basis": basis, "beams": {"b": beam}, "loads": loads, "sizing": {"spacing": "2.4 m", **keys}}


def meets(beam, sections, loads, basis):
    """Return the verdicts of [check] on each section."""
    beams = {str(i): beam | {"width": f"{b} mm", "depth": f"{d} mm"} for i, (b, d) in enumerate(sections)}
    verdicts = reliab.run(check_study(beam, loads, basis=basis) | {"beams": beams})["verdicts"]
    return {criterion: list(rows["meets"]) for criterion, rows in verdicts.groupby("criterion")}


@pytest.mark.parametrize(
    ("basis", "beam", "loads", "step"),
    [
        ("canada", {"grade": "24f-E", "span": "8 m", "self_weight": True}, ROOF, 38),
        ("canada", TESTED, ROOF, 38),
        ("europe", {"grade": "GL30c", "span": "6 m", "service": "wet"}, FLOOR, 45),
        ("us", {"grade": "24F-V4", "span": "40 ft", "unbraced_length": "40 ft"}, FLOOR, 38.1),
    ],
)
def test_the_section_passes_its_check_and_the_next_smaller_fails(basis, beam, loads, step):
    for row in reliab.run(sizing_study(beam, loads, basis))["sizing"].itertuples():
        sections = [(row.width_mm, row.depth_mm), (row.width_mm, row.depth_mm - step)]
        assert meets(beam, sections, loads, basis)[row.criterion] == [True, False]
        assert row.depth_mm / step == pytest.approx(round(row.depth_mm / step))


def test_no_section_of_less_area_passes():
    beam = {"grade": "spruce-pine 20f-E", "span": "7 m", "unbraced_length": "7 m"}
    results = reliab.run(sizing_study(beam))
    most = (results["sizing"]["width_mm"] * results["sizing"]["depth_mm"]).max()
    every = [
        (b, d) for b in (80, 130, 175, 215, 265) for d in range(114, 1000, 38) if b <= d <= 7.5 * b and b * d <= most
    ]
    verdicts = meets(beam, every, ROOF, "canada")
    for row in results["sizing"].itertuples():
        passing = [section for section, passes in zip(every, verdicts[row.criterion]) if passes]
        assert (row.width_mm, row.depth_mm) == min(passing, key=lambda each: each[0] * each[1])
    others = results["runners_up"].query("criterion == 'code'")
    assert list(others["rank"])[:2] == [2, 3] and others.eval("width_mm * depth_mm").is_monotonic_increasing


def test_a_width_without_a_depth_is_kept_and_a_depth_can_be_limited():
    kept = reliab.run(sizing_study({"grade": "24f-E", "span": "8 m", "width": "175 mm"}))
    assert set(kept["sections"]["width_mm"]) == {175}
    assert reliab.run(sizing_study(GRADED, max_depth="320 mm"))["sections"]["depth_mm"].max() == 304


@pytest.mark.parametrize("keys", [{"max_depth": "200 mm", "widths": "80 mm"}, {"max_depth": "50 mm"}])
def test_no_section_is_a_failed_row_that_says_what_to_do(keys, tmp_path):
    results = reliab.run(sizing_study(GRADED, **keys), tmp_path)
    assert failed_rows(results) == 2 and results["sizing"]["depth_mm"].isna().all() and "closer spacing" in str(results)


def test_what_cannot_be_sized_or_checked_is_refused():
    assert "fixes its own depth" in refusal(sizing_study(A8U))
    assert "sizing.spacing: is missing" in refusal(sizing_study(GRADED) | {"sizing": {}})
    unsized = sizing_study({"grade": "24f-E", "span": "8 m"})
    assert "has no depth" in refusal(unsized | {"check": {"spacing": "2 m"}})
