import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support import A8U, ROOT, refusal

import reliab

RELEASED = ROOT / "tests" / "fixtures" / "own_stocks"


def with_stock(keys):
    return reliab.run({"stocks": {"s": keys}, "beams": {"b": A8U | {"stock": "s", "count": 50}}})


def notes(results, kind):
    return " ".join(results["notes"].query("kind == @kind")["text"])


@pytest.mark.parametrize("as_stored", [False, True], ids=["its file", "its provenance"])
def test_a_released_study_that_names_its_rule_gives_the_same_tables(as_stored):
    stored = reliab.load(RELEASED)
    again = reliab.run(stored.provenance["study"] if as_stored else RELEASED / "study.toml")
    assert list(again) == list(stored)
    for name in set(stored) - {"notes"}:
        pd.testing.assert_frame_equal(again[name], stored[name], rtol=1e-9, check_dtype=False)


def test_the_thesiss_stock_gives_what_douglas_fir_gave_when_released():
    stored = reliab.load(ROOT / "tests" / "fixtures" / "format_1")["simulated_beams"]
    again = reliab.simulate(**A8U | {"stock": "mohadevan-2007"}, count=40)
    pd.testing.assert_frame_equal(again.drop(columns="beam"), stored.drop(columns="beam"), rtol=1e-9)


@pytest.mark.parametrize(
    "keys",
    [
        {"base": "douglas-fir", "laminating_exponent": 0.3, "grades": {"D": {"laminating_factor": 1.4}}},
        {"base": "mohadevan-2007"},
        {"base": "mohadevan-2007", "failure": "outer"},
    ],
)
def test_the_stored_study_runs_to_the_same_beams(keys):
    first = with_stock(keys)
    again = reliab.run(first.provenance["study"])
    pd.testing.assert_frame_equal(again["simulated_beams"], first["simulated_beams"])
    assert not notes(again, "warning")


def test_a_stock_of_ones_own_takes_the_outer_rule_and_says_so():
    grade = {"moe": {"mean": "12 GPa", "sd": "1 GPa"}, "tension": {"mean": "30 MPa", "sd": "8 MPa"}}
    results = reliab.run({"stocks": {"s": {"grades": {"X": grade | {"finger_joint": "none"}}}}})
    stock = results.provenance["study"]["stocks"]["s"]
    filled = [stock[key] for key in ("failure", "zone_length", "laminating_strength", "laminating_exponent")]
    assert filled == ["outer", "300 mm", "82 MPa", 0.35]
    assert "(82 MPa / s)^0.35" in notes(results, "assumed") and "zone_length = 300 mm" in notes(results, "assumed")


def test_only_the_progressive_rule_cautions_against_deep_beams():
    for keys, cautioned in (({}, False), ({"failure": "progressive"}, True), ({"base": "mohadevan-2007"}, True)):
        assert ("overrates deep beams" in str(with_stock({"base": "douglas-fir", **keys}))) == cautioned


@pytest.mark.parametrize(
    ("keys", "why"), [({}, 'only failure = "outer" has the law'), ({"failure": "outer"}, "every grade has a")]
)
def test_a_law_that_cannot_act_is_a_warning(keys, why):
    results = with_stock({"base": "mohadevan-2007", "laminating_exponent": 0.2, **keys})
    assert f"laminating_exponent has no effect: {why}" in notes(results, "warning")


def test_the_law_is_flagged_where_it_is_known_to_be_too_strong():
    assert "overrate his tested beams" in notes(with_bender(), "warning")
    assert "overrate" not in notes(with_bender(length_adjustment=False), "warning")
    assert "weak finger joints" in notes(with_bender(), "caution")
    assert "weak finger joints" not in notes(with_bender(joints=False), "caution")


def with_bender(**keys):
    return reliab.run({"stocks": {"s": {"base": "bender-1985", "failure": "outer", **keys}}})


def t14(**keys):
    grade = {"moe": {"mean": "11 GPa", "cov": 0.13}, "tension": {"characteristic": "14 MPa", "cov": 0.28}}
    return {"stocks": {"s": {"grades": {"T14": grade | {"finger_joint": "none"} | keys}}}}


def test_a_characteristic_strength_is_a_lognormals_fifth_percentile():
    row = reliab.run(t14())["grades"].iloc[0]
    sigma = np.sqrt(np.log1p(0.28**2))
    mean = 14 * np.exp(1.644854 * sigma + sigma**2 / 2)
    assert row[["tension_mean_mpa", "tension_sd_mpa", "moe_sd_mpa"]].tolist() == approx([mean, 0.28 * mean, 1430])


@pytest.mark.parametrize("form", ["characteristic cov", "mean cov", "mean sd"])
def test_a_joint_is_the_same_weibull_however_it_is_given(form):
    joint = stats.weibull_min(5.4, scale=45.1)
    keys = {"characteristic": f"{joint.ppf(0.05)} MPa", "mean": f"{joint.mean()} MPa", "sd": f"{joint.std()} MPa"}
    keys["cov"] = joint.std() / joint.mean()
    results = reliab.run(t14(finger_joint={key: keys[key] for key in form.split()}))
    assert results["grades"].iloc[0][["joint_scale_mpa", "joint_shape"]].tolist() == approx([45.1, 5.4])
    pd.testing.assert_frame_equal(reliab.run(results.provenance["study"])["grades"], results["grades"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tension": {"characteristic": "14 MPa"}}, "T14.tension.cov: is missing"),
        ({"tension": {"characteristic": "14 MPa", "cov": 28}}, "0.14 for 14%"),
        ({"tension": {"characteristic": 14, "cov": 0.28}}, "14 has no unit"),
        ({"tension": {"characteristic": "14 MPa", "mean": "23 MPa", "cov": 0.28}}, "one of mean, characteristic"),
        ({"tension": {"mean": "23 MPa", "sd": "6 MPa", "cov": 0.28}}, "one of sd, cov"),
        ({"finger_joint": {"mean": "30 MPa"}}, "T14.finger_joint: give exactly one of sd, cov"),
        ({"finger_joint": {"charcteristic": "20 MPa", "cov": 0.2}}, 'Did you mean "characteristic"?'),
        ({"finger_joint": {"mean": "30 MPa", "cov": 0}}, "must be at least 0.001"),
        ({"moe": {"mean": "11 GPa"}}, "T14.moe: give exactly one of sd, cov"),
    ],
)
def test_a_grade_that_is_half_given_is_refused(keys, message):
    assert message in refusal(t14(**keys))
