"""Editions side by side, against separate calibrations, closed forms and JCSS CodeCal 2.0."""

import tomllib

import numpy as np
import pytest
from objects import given_beam, roofs, weibull
from pytest import approx
from support import STUDIES

import reliab
from reliab import InputError

pytestmark = pytest.mark.usefixtures("unvaried")
BEAM = given_beam(weibull(45, 0.12), specified_strength=30.6)
GRID = ["Vancouver", "Halifax"], [0.25, 1.0]


def study(name, **keys):
    found = tomllib.loads((STUDIES / name).read_text(encoding="utf-8"))
    return found | {"calibration": found["calibration"] | keys}


def test_each_edition_is_what_it_would_be_alone():
    editions = {"current": {}, "proposed": {"factors": {"phi": 0.85}}, "European": {"format": "eurocode"}}
    results = reliab.calibrate(roofs(BEAM, *GRID, factors={"alpha_dead": 1.3}), {}, editions=editions)
    alone = [{"factors": {"alpha_dead": 1.3}}, {"factors": {"alpha_dead": 1.3, "phi": 0.85}}, {"format": "eurocode"}]
    first = results["situations"].query("edition == 'current'")
    for (_, rows), criteria in zip(results["situations"].groupby("edition", sort=False), alone, strict=True):
        own = reliab.calibrate(roofs(BEAM, *GRID, **criteria), {})["situations"]
        assert rows["beta"].tolist() == approx(own["beta"].tolist())
        assert rows["resistance_ratio"].tolist() == approx((first["spacing_m"] / own["spacing_m"]).tolist())
    assert results["calibration_summary"]["resistance_ratio"][:2].tolist() == approx([1, 0.9 / 0.85])
    by_ratio = results["comparison_by_ratio"].query("edition == 'current'")
    assert by_ratio["beta_mean"].tolist() == approx(first.groupby("dead_ratio")["beta"].mean().tolist())
    assert by_ratio["beta_sd"].tolist() == approx(first.groupby("dead_ratio")["beta"].std(ddof=0).tolist())


def test_eqs_6_10a_and_b_and_a_calibrated_edition_agree_with_codecal():
    editions = {
        "6.10": {"calibrate": {"gamma_g": [1, 2], "gamma_q": [1, 3]}},
        "6.10a and b": {"factors": {"xi": 0.85}},
    }
    results = reliab.run(study("eurocode_materials.toml", editions=editions))
    found = results["calibration_summary"].iloc[-1][["beta_mean", "beta_sd", "beta_min", "beta_max"]]
    assert found.tolist() == approx([3.445, 0.404, 2.288, 4.199], abs=0.001)
    assert results["calibration"]["calibrated"].tolist() == approx([1.215, 1.750], abs=0.001)
    rows = results["situations"].query("edition != '6.10' and material == 'steel' and leading == 'wind'")
    dead = rows["dead_ratio"]
    expected = np.maximum(1.35 * dead + 1.5 * 0.6, 0.85 * 1.35 * dead + 1.5) / (1.35 * dead + 1.5)
    assert rows["resistance_ratio"].tolist() == approx(expected.tolist())


def test_a_typed_limit_state_has_editions_too():
    editions = {"now": {}, "next": {"factors": {"gamma_m": 1.5}}}
    results = reliab.run(study("eurocode_glulam.toml", editions=editions, calibrate={}))
    summary = results["calibration_summary"]
    assert summary["resistance_ratio"].tolist() == approx([1, 1.2]) and summary["beta_mean"][0] == approx(
        3.083275, abs=1e-4
    )


def test_a_factor_that_changes_no_design_of_its_edition_gives_a_warning():
    editions = {"a": {"factors": {"alpha_snow": 1.6}}, "b": {"factors": {"alpha_wind": 1.6}}}
    warned = reliab.calibrate(roofs(BEAM, *GRID), {}, editions=editions)["notes"].query("code == 'unused-key'")
    assert warned["topic"].tolist() == ["edition b"]


@pytest.mark.parametrize(
    ("editions", "bounds", "cause"),
    [
        ({"a": {"factors": {"gamma_m": 1.3}}}, {}, r"editions\.a\.factors"),
        ({"a": {}, "b": {"format": "eurocode"}}, {"phi": [0.5, 1]}, r"editions\.b\.calibrate"),
        ({"a": {"target_beta": 3}}, {}, "target_beta"),
        ({"": {}}, {}, "name"),
        ({name: {} for name in "abcdefghi"}, {}, "at most 8"),
    ],
)
def test_a_faulty_edition_is_named(editions, bounds, cause):
    with pytest.raises(InputError, match=cause):
        reliab.calibrate(roofs(BEAM, *GRID), bounds, editions=editions)
