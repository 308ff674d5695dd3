"""What only a study file has: stocks that start from a base, characteristic values, and tests in shear."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special, stats
from support import A8U, GIVEN, GRADED, noted, refused_key, spacing_study

import reliab


@pytest.mark.parametrize(
    "keys",
    [
        {"base": "douglas-fir", "laminating_exponent": 0.3, "grades": {"D": {"laminating_factor": 1.4}}},
        {"base": "mohadevan-2007"},
        {"base": "mohadevan-2007", "failure": "outer"},
    ],
)
def test_the_stored_study_runs_to_the_same_beams(keys):
    first = reliab.run({"stocks": {"s": keys}, "beams": {"b": A8U | {"stock": "s", "count": 50}}})
    again = reliab.run(first.provenance["study"])
    pd.testing.assert_frame_equal(again["simulated_beams"], first["simulated_beams"])
    assert not noted(again, "warning")


def test_a_grade_is_recorded_with_what_it_borrows_and_runs_again():
    grade = {"moe": {"mean": "11 GPa", "cov": 0.13}, "tension": {"characteristic": "14 MPa", "cov": 0.28}}
    results = reliab.run({"stocks": {"s": {"grades": {"X": grade | {"finger_joint": {"mean": "30 MPa", "cov": 0.2}}}}}})
    stock = results.provenance["study"]["stocks"]["s"]
    filled = [stock[key] for key in ("failure", "zone_length", "laminating_strength", "laminating_exponent")]
    assert filled == ["outer", "300 mm", "85 MPa", 0.35]
    pd.testing.assert_frame_equal(reliab.run(results.provenance["study"])["grades"], results["grades"])
    bare = grade | {"finger_joint": "none", "tension": {"characteristic": 14, "cov": 0.28}}
    assert refused_key(reliab.run, {"stocks": {"s": {"grades": {"X": bare}}}}).endswith("X.tension.characteristic")


def test_a_characteristic_strength_is_its_5th_percentile_and_a_load_must_say_which():
    beam = GIVEN | {"strength": {"distribution": "lognormal", "characteristic": "24 MPa", "cov": 0.15}}
    assert reliab.run({"beams": {"b": beam}})["beams"]["mean_mpa"][0] == approx(24 / 0.773769)  # CodeCal's ratio
    snow = {"distribution": "gumbel", "characteristic": "1.5 kPa", "cov": 0.2}
    assert refused_key(reliab.run, spacing_study(beam, {"snow": snow})).startswith("loads.snow")
    by_mean = {"distribution": "gumbel", "mean": f"{1.5 / (1 + 0.2 * 2.5923)} kPa", "cov": 0.2}
    found, expected = (reliab.run(spacing_study(beam, {"snow": each})) for each in (snow | {"fractile": 0.98}, by_mean))
    assert found["spacing"]["beta"][0] == approx(expected["spacing"]["beta"][0], abs=1e-4)


def test_keys_of_a_real_beam_that_nothing_reads_are_warnings():
    real = {"service": "wet", "unbraced_length": "2 m", "density": "500 kg/m3", "loading": "third-point"}
    unused = reliab.run({"beams": {"b": GRADED | real}})["notes"].query("code == 'unused-key'")["text"]
    assert {text.split()[0] for text in unused} == set(real)


def test_shear_is_calibrated_from_censored_tests():
    rng = np.random.default_rng(0)
    shear, bending = 6 * rng.weibull(9, 3000), 6.3 * rng.weibull(6, 3000)
    table = pd.DataFrame(
        {"tau (MPa)": np.minimum(shear, bending), "mode": np.where(shear < bending, "shear", "bending")}
    )
    size = {"width": "130 mm", "depth": "304.8 mm", "span": "2 m", "loading": "third-point"}
    tests = size | {"strength": {"file": table, "column": "tau", "censored": {"column": "mode", "values": "bending"}}}
    results = reliab.run({"beams": {"b": GIVEN | size}, "shear": {"tests": [tests]}})
    assert results["shear"]["mean_mpa"][0] == approx(6 * special.gamma(1 + 1 / 9), rel=0.01)


def with_shear_tests(shape, n, /, **keys):
    """Two sets of the beam's own size. Their values are the quantiles of one Weibull, with a scale of 6 MPa."""
    size = {"width": "130 mm", "depth": "304.8 mm", "span": "2.5 m", "loading": "uniform"}
    values = stats.weibull_min(shape, scale=6).ppf((np.arange(n) + 0.5) / n)
    tests = size | {"strength": {"file": pd.DataFrame({"fv (MPa)": values}), "column": "fv"}}
    return reliab.run(spacing_study(GIVEN | size) | {"shear": {"tests": [tests, tests], **keys}})


@pytest.mark.parametrize("shape", [3, 4, 9])
def test_shear_takes_the_scatter_of_its_tests(shape):
    row = with_shear_tests(shape, 200)["shear"].iloc[0]
    assert row["r05_mpa"] == approx(stats.weibull_min(shape, scale=6).ppf(0.05), rel=0.01) and row["status"] == "ok"


@pytest.mark.parametrize(
    ("shape", "n", "keys", "code"), [(20, 3, {}, "few-tests"), (4, 200, {"shape": 6.5}, "shear-scatter")]
)
def test_shear_tests_that_cannot_bear_the_model_mark_its_answers(shape, n, keys, code):
    results = with_shear_tests(shape, n, **keys)
    assert list(results["notes"].query("kind == 'warning'")["code"]) == [code] and results["shear"]["shape"][0] == 6.5
    assert results["max_spacing"]["status"].tolist() == ["ok", "warning", "warning"]


def test_counts_of_tests_and_confidence_each_need_the_other():
    grade = {"moe": {"mean": "12 GPa", "cov": 0.1}, "tension": {"mean": "40 MPa", "cov": 0.25, "tests": 60}}
    counted = spacing_study(A8U | {"stock": "mill", "layup": "8*M", "count": 500})
    counted["stocks"] = {"mill": {"grades": {"M": grade | {"finger_joint": "none"}}}}
    assert "unused-key" in noted(reliab.run(counted)) & noted(reliab.run(spacing_study(GRADED) | {"confidence": {}}))
    assert "unused-key" not in noted(reliab.run(counted | {"confidence": {"draws": 20}}))
