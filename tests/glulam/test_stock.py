"""A stock of lamination grades, from figures or from tests."""

import numpy as np
import pytest
from objects import simulated
from pytest import approx
from scipy import stats
from support import codes, noted, refused_key

from reliab import LaminationGrade, Stock
from reliab.glulam.stock.stock import RULES

T14 = LaminationGrade(
    moe={"mean": "11 GPa", "cov": 0.13}, tension={"characteristic": 14, "cov": 0.28}, finger_joint="none"
)


def figures(grade):
    return Stock({"T14": grade}).to_frame().iloc[0]


def summary(name, **changes):
    stock = Stock.built_in(name).replace(**changes)
    return simulated(50, f"8*{next(iter(stock.grades))}", stock=stock).summary()


def test_a_characteristic_strength_is_a_lognormals_fifth_percentile():
    sigma = np.sqrt(np.log1p(0.28**2))
    mean = 14 * np.exp(1.644854 * sigma + sigma**2 / 2)
    assert figures(T14)[["tension_mean_mpa", "tension_sd_mpa", "moe_sd_mpa"]].tolist() == approx(
        [mean, 0.28 * mean, 1430]
    )


@pytest.mark.parametrize("form", ["characteristic cov", "mean cov", "mean sd"])
def test_a_joint_is_the_same_weibull_however_it_is_given(form):
    joint = stats.weibull_min(5.4, scale=45.1)
    known = {
        "characteristic": joint.ppf(0.05),
        "mean": joint.mean(),
        "sd": joint.std(),
        "cov": joint.std() / joint.mean(),
    }
    row = figures(T14.replace(finger_joint={key: known[key] for key in form.split()}))
    assert row[["joint_scale_mpa", "joint_shape"]].tolist() == approx([45.1, 5.4])


def test_a_grade_from_tests_recovers_what_they_were_drawn_from():
    rng = np.random.default_rng(1)
    u = rng.multivariate_normal([0, 0], [[1, 0.45], [0.45, 1]], 5000)
    moe, strength = 12_000 * np.exp(0.1 * u[:, 0] - 0.005), 35 * np.exp(0.25 * u[:, 1] - 0.25**2 / 2)
    joints, wood = 40 * rng.weibull(6, 5000), 44 * rng.weibull(5, 5000)
    grade = LaminationGrade.from_tests(
        moe=moe, strength=strength, gauge="2 m", finger_joint=np.minimum(joints, wood), joint_censored=wood < joints
    )
    found = figures(grade)[["moe_mean_mpa", "tension_mean_mpa", "joint_scale_mpa", "joint_shape", "correlation"]]
    assert found.tolist() == approx([12_000, 35, 40, 6, 0.45], rel=0.05)


def test_a_stock_of_ones_own_takes_the_outer_rule_and_says_what_it_borrows():
    stock = Stock({"T14": T14})
    assert (stock.failure, stock.zone_length, stock.laminating_strength, stock.laminating_exponent) == (
        "outer",
        300,
        85,
        0.35,
    )
    assert {"laminating-law", "borrowed-defaults"} <= noted(simulated(50, "8*T14", stock=stock).summary(), "assumed")


def test_only_the_progressive_rule_cautions_against_deep_beams():
    found = summary("douglas-fir"), summary("douglas-fir", failure="progressive"), summary("mohadevan-2007")
    assert [set(RULES["progressive"]["cautions"]) <= {note.text for note in each.notes} for each in found] == [
        False,
        True,
        True,
    ]


@pytest.mark.parametrize("failure", ["progressive", "outer"])
def test_a_law_that_cannot_act_is_a_warning(failure):
    assert "unused-key" in codes(summary("mohadevan-2007", laminating_exponent=0.2, failure=failure))


def test_the_law_is_flagged_where_it_is_known_to_be_too_strong():
    flagged = summary("bender-1985", failure="outer")
    assert "law-with-regression" in codes(flagged) and "weak-joints" in noted(flagged, "caution")
    assert "law-with-regression" not in codes(summary("bender-1985", failure="outer", length_adjustment=False))
    assert "weak-joints" not in noted(summary("bender-1985", failure="outer", joints=False))


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"tension": {"characteristic": 14}}, "tension.cov"),
        ({"tension": {"characteristic": 14, "cov": 28}}, "tension.cov"),
        ({"tension": {"characteristic": 14, "mean": 23, "cov": 0.28}}, "tension"),
        ({"tension": {"mean": 23, "sd": 6, "cov": 0.28}}, "tension"),
        ({"tension": {"mean": 3300, "cov": 0.28}}, "tension.mean"),
        ({"finger_joint": {"mean": 30}}, "finger_joint"),
        ({"finger_joint": {"charcteristic": 20, "cov": 0.2}}, "finger_joint"),
        ({"finger_joint": {"mean": 30, "cov": 0}}, "finger_joint.cov"),
        ({"moe": {"mean": 11_000}}, "moe"),
        ({"moe": {"mean": 11, "cov": 0.1}}, "moe.mean"),
    ],
)
def test_a_grade_that_is_half_given_or_implausible_is_refused_by_name(change, key):
    assert refused_key(T14.replace, **change).startswith(key)


def test_the_spruce_boards_reach_their_classes_and_the_stock_says_that_it_is_untested():
    spruce = Stock.built_in("spruce")
    for name, row in spruce.to_frame().set_index("grade").iterrows():
        sigma = np.sqrt(np.log1p((row["tension_sd_mpa"] / row["tension_mean_mpa"]) ** 2))
        assert row["tension_mean_mpa"] * np.exp(-1.645 * sigma - sigma**2 / 2) == approx(int(name[1:]), rel=1e-3)
    beam = simulated(100, "8*T14", stock="spruce")
    assert any("not been checked against beam tests" in note.text for note in beam.summary().notes)
