"""`[calibration]` of a typed problem, whose answers have closed forms; and its grid of beams."""

import re

import numpy as np
import pytest
from objects import varied
from pytest import approx
from support import GIVEN, normal

import reliab


def linear(**keys):
    """Two situations with z = γ·k and β = z − 1, so that everything has a closed form."""
    problem = {
        "formula": "z - S",
        "variables": {"S": normal(1)},
        "sweep": {"k": [2, 3]},
        "design": {"parameter": "z", "strength": 1, "snow": "k"},
    }
    problem |= keys.pop("problem", {})
    calibration = {
        "format": {"load": "gamma*S", "resistance": "phi*f"},
        "factors": {"gamma": 1.2, "phi": 1},
        "calibrate": {"gamma": [0.5, 3]},
    }
    return reliab.run({"calibration": calibration | keys | {"problem": problem}})


def test_the_weighted_optimum_and_its_rounding():
    results = linear(problem={"weights": {"k": [3, 1]}})
    row = results["calibration"].iloc[0]
    assert row[["start", "calibrated", "rounded", "status"]].tolist() == [1.2, approx(4 * 9 / 21, abs=1e-4), 1.7, "ok"]
    summary = results["calibration_summary"].set_index("stage")
    assert summary["beta_mean"].tolist() == approx([2.25 * gamma - 1 for gamma in (1.2, 36 / 21, 1.7)], abs=1e-3)
    assert summary["weakest"]["start"] == "k 2"


def test_rounding_stays_inside_bounds_that_hold_no_multiple():
    row = linear(calibrate={"gamma": [1.51, 1.59]}, rounding=0.1)["calibration"].iloc[0]
    assert row["rounded"] == approx(1.54) and (row["status"], row["warning_codes"]) == ("warning", "finer-rounding")


def test_the_floor_holds_before_and_after_rounding():
    assert linear(min_beta=2.82)["calibration"].iloc[0][["calibrated", "rounded"]].tolist() == approx(
        [1.91, 1.95], abs=1e-4
    )


@pytest.mark.parametrize(
    ("keys", "status", "code"),
    [
        ({"calibrate": {"gamma": [0.5, 1.3]}}, "warning", "on-bound"),
        ({"calibrate": {"gamma": [0.5, 3], "phi": [0.5, 2]}}, "warning", "indistinct-factors"),
        (
            {"factors": {"gamma": 1, "phi": 1, "spare": 1}, "calibrate": {"spare": [0, 2]}},
            "warning",
            "indistinct-factors",
        ),
        ({"min_beta": 6}, "failed", "under-floor"),
        ({"problem": {"variables": {"S": {"distribution": "uniform", "lower": 0, "upper": 3}}}}, "failed", "no-answer"),
    ],
)
@pytest.mark.oldest
def test_trouble_is_reported(keys, status, code, tmp_path):
    results = linear(**keys)
    row = results["calibration"].iloc[0]
    assert (
        row["status"] == status and code in row["warning_codes"] and np.isnan(row["calibrated"]) == (status == "failed")
    )
    if "problem" in keys:
        assert np.isnan(results["calibration_summary"]["beta_mean"][0])
    results.save(tmp_path)
    assert row["message"][:25] in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_typed_problem_varies_the_scatter_of_its_variables():
    problem = {"formula": "z*R - S", "variables": {"R": normal(1, 0.1), "S": normal(1, 0.3)}}
    problem["design"] = {"parameter": "z", "strength": 1, "snow": 1}
    code = {"format": {"load": "k*S", "resistance": "f"}, "factors": {"k": 2.0}}
    found = varied(reliab.run({"calibration": code | {"problem": problem}})["assumptions"], "mean β")
    assert found["as studied"] == approx(1 / np.hypot(0.2, 0.3))
    assert found["scatter of S × 1.2"] == approx(1 / np.hypot(0.2, 0.36))


@pytest.mark.usefixtures("unvaried")
def test_the_grid_multiplies_its_weights_and_the_ratio_is_of_both_variable_loads():
    grid = {"sites": {"Ottawa": 3, "none": 1}, "occupancies": {"none": 2, "office": 1}, "dead_ratios": [0.5, 2]}
    table = reliab.calibrate({"b": GIVEN}, {}, **grid, dead_ratio_weights=[4, 1], method="form")["situations"]
    weights = np.outer([6, 3, 1], [4, 1]).ravel()
    assert (table["weight"] / table["weight"].sum()).tolist() == approx(weights / weights.sum())
    assert table["dead_kpa"].tolist() == approx(np.outer([2.32, 4.72, 2.4], [0.5, 2]).ravel())


@pytest.mark.usefixtures("unvaried")
def test_the_report_gives_many_factors_as_ranges_over_the_sites(tmp_path):
    keys = {"sites": "all", "dead_ratios": [0.5, 1, 10], "load_duration": "madison", "lifetimes": 1024, "years": 5}
    table = reliab.run({"beams": {"b": GIVEN}, "calibration": keys}, tmp_path)["duration_factors"]
    section = (tmp_path / "report.html").read_text("utf-8").split('id="duration_factors"')[1].split("</section>")[0]
    rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in section.split("<tr")[2:]]
    assert [row[3:5] for row in rows] == [["0.5", "9"], ["1", "9"], ["10", "9"], ["", "1"]]
    heavy = table.loc[table["dead_ratio"] == 10, "derived_factor"]
    assert [float(cell) for cell in rows[2][5:9]] == approx([heavy.min(), heavy.max(), 0.65, 0.65], abs=1e-4)
