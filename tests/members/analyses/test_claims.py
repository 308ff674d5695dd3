"""The verdict on a grade, against closed forms, the thesis's tests and series whose truth is known."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import given_beam, graded, simulated
from pytest import approx
from scipy import special, stats
from support import A5U, A8U, codes, refusal, refused_key

import reliab
from reliab import Beam, Glulam, LaminationGrade, Stock
from reliab.members.analyses.claims import production
from reliab.members.analyses.claims.series import LENGTHS

DEEP = {"width": 130, "depth": 600, "span": 10_800}
FIR = Stock.built_in()


def series(count, median=40.0, log_sd=0.12):
    z = special.ndtri((np.arange(count) + 0.5) / count)
    return median * np.exp(log_sd * z / z.std(ddof=1))


def with_tests(count=30, size=DEEP, moe=13_500, **options):
    moe = moe and series(count, moe, 0.05)
    return Beam(Glulam.from_tests(series(count), moe=moe, **{"loading": "third-point"} | options), **size)


def rows(result):
    return result.to_frame().set_index("property")


def with_grade(name, **changes):
    return FIR.replace(grades={**FIR.grades, name: FIR.grades[name].replace(**changes)})


def test_tests_earn_a_european_class_as_en_14358_says():
    found, moe = rows(with_tests().claim("GL30h")), series(30, 13_500, 0.05)
    assert found["required"].tolist() == [30, 30, 13_600]
    # The tabulated tolerance factor for 30 tests at 75% confidence is 1.869, and Student's t is 0.683.
    assert found.loc["bending strength", ["value", "lower_bound_mpa"]].tolist() == approx(
        40 * np.exp(-0.12 * np.array([1.645, 1.869])), rel=2e-4
    )
    assert found.loc["mean MOE", "lower_bound_mpa"] == approx(moe.mean() - 0.683 * moe.std(ddof=1) / 30**0.5, rel=1e-5)
    assert found["verdict"].tolist() == ["meets", "not checked", "fails"]


def test_each_code_takes_its_own_size_factor():
    beam, r05 = with_tests(size={"width": 130, "depth": 300, "span": 5400}), 40 * np.exp(-1.645 * 0.12)
    volume = (5.125 * 25.4 / 130 * 12 * 25.4 / 300 * 21 * 304.8 / 5400) ** 0.1
    values = [beam.claim(each).to_frame()["value"][0] for each in ("GL24h", "24F-V4", "24f-E")]
    assert values == approx([r05 / 2**0.1, r05 / 2.1 / min(volume, 1), beam.specified_strength().value], rel=1e-3)


@pytest.mark.parametrize(
    ("grade", "verdict", "limit"),
    [("GL28c", "meets", "stiffness"), ("GL32c", "not confirmed", "stiffness"), ("GL32h", "fails", "stiffness")],
)
def test_the_verdict_follows_the_bounds(grade, verdict, limit):
    result = with_tests().claim(grade)
    assert (result.verdict, result.meets, result.limited_by) == (verdict, verdict == "meets", limit)
    assert (result.tests_needed == 0) == result.meets and verdict.upper() in str(result)


def test_without_the_moe_no_grade_is_confirmed():
    result = with_tests(moe=None).claim("GL24h")
    assert (result.verdict, result.tests_needed) == ("not confirmed", None) and "without the MOE" in str(result)


def test_too_few_tests_for_the_canadian_method_confirm_nothing():
    result = with_tests(12).claim("20f-E")
    assert (result.verdict, result.tests_needed) == ("not confirmed", 20) and with_tests(12).claim("GL24h").meets


def test_a_hogging_ratio_is_checked_against_the_grades():
    verdicts = [with_tests(hogging_ratio=0.8).claim(grade).verdict for grade in ("24f-E", "24f-EX")]
    assert verdicts == ["meets", "fails"]


def test_the_number_of_tests_is_that_of_the_noncentral_t():
    result = Beam(Glulam.from_tests(series(10, 38.6), moe=series(10, 15_000, 0.05)), **DEEP).claim("GL30h")

    def power(n):
        needed = stats.nct.ppf(0.75, n - 1, 1.645 * n**0.5)
        return stats.nct.sf(needed, n - 1, np.log(38.6 / 30) / 0.12 * n**0.5)

    shorter = LENGTHS[LENGTHS.index(result.tests_needed) - 1]
    assert result.verdict == "not confirmed" and power(shorter) < 0.82 and power(result.tests_needed) > 0.78


def test_the_thesiss_deep_beams_earn_24f_by_their_published_figures():
    glulam = Glulam.from_distribution(ot.Normal(41.8, 0.14 * 41.8), tests=24, moe=ot.Normal(12_923, 0.03 * 12_923))
    result = Beam(glulam, width=130, depth=609.6, span=10_970).claim("24f-E")
    assert result.meets and result.to_frame()["value"][0] == approx(32.2, rel=0.01)


def test_weak_joints_get_the_lesser_of_the_simulation_and_collings_rule():
    result = simulated(100_000, A5U["layup"], {"span": 10_970}).claim("GL28c")
    found, size = rows(result), (609.6 / 300 * 18 * 609.6 / 5400) ** -0.1
    rule = [0.84 / 0.65 * scale * (-np.log(0.95)) ** (1 / shape) * size for scale, shape in ((45.1, 5.4), (35.5, 6.1))]
    assert found["joint_rule_mpa"].tolist()[:2] == approx(rule) and found["found_by"].iloc[0] == "Colling's rule"
    assert found["value"].equals(found[["simulated_mpa", "joint_rule_mpa"]].min(axis=1))
    assert found["simulated_mpa"].iloc[0] == approx(31.2, rel=0.02)  # the separate figure, under third-point loading
    assert (result.verdict, result.limited_by) == ("fails", "finger joints") and "in hogging has the" in str(result)


def test_with_strong_joints_the_boards_limit_the_specified_strength():
    stock = with_grade("T1", finger_joint={"mean": "90 MPa", "cov": 0.1})
    beam = simulated(8000, "T1 6*D T1", stock=stock)
    found = rows(beam.claim("24f-EX"))
    assert found["value"].tolist()[:2] == approx([beam.specified_strength().value] * 2, rel=1e-3)
    assert found["limited_by"].tolist() == ["boards", "boards", "stiffness"]
    assert (found["lower_bound_mpa"] < found["value"] * np.exp(-0.674 * np.array([0.05, 0.05, 0.01]))).all()


def test_a_grade_is_judged_on_a_simple_span_and_never_under_a_central_load():
    plain = simulated(4000).claim("24f-E").to_frame()
    others = simulated(4000, loading="two-point", load_gap=0), simulated(4000, size={"span": None, "spans": [6400] * 2})
    assert all(each.claim("24f-E").to_frame().equals(plain) for each in others)
    assert "lenient-tests" in codes(with_tests(loading="two-point", load_gap=0).claim("24f-E"))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(count=st.integers(5, 80), low=st.floats(0.5, 0.9), grade=st.sampled_from(["GL24h", "24f-E", "24F-V4"]))
def test_the_bound_falls_as_the_confidence_rises(count, low, grade):
    first, second = (with_tests(count).claim(grade, confidence=each).to_frame() for each in (low, low + 0.05))
    assert (
        first["value"].equals(second["value"]) and (second["lower_bound_mpa"] < first["lower_bound_mpa"])[[0, 2]].all()
    )
    assert (first["lower_bound_mpa"] <= first["value"] + 1e-9)[[0, 2]].all()


@pytest.mark.parametrize("key", ["finger_joint", "tension", "moe"])
def test_false_alarms_are_as_rare_as_stated_and_the_stated_drop_is_found(key, monkeypatch):
    monkeypatch.setattr(production, "_SERIES", 1500)
    stock = with_grade("D", tension={"mean": 24, "sd": 6.5}, finger_joint={"scale": 30.7, "shape": 5.3})
    sigma, random = (
        np.sqrt(np.log1p((6.5 / 24) ** 2 if key == "tension" else (1684 / 9992) ** 2)),
        np.random.default_rng(3),
    )
    months = (24 if key == "tension" else 9992) * random.lognormal(-(sigma**2) / 2, sigma, (400, 12))
    months = 30.7 * random.weibull(5.3, (400, 12)) if key == "finger_joint" else months

    def compared(values, seed):
        (own,) = production.series_of(stock, production.production_tests({"D": {key: values}}))
        return production.compare(own, 1, seed)

    usual = [compared(each, i) for i, each in enumerate(months)]
    drop = np.mean([each["detectable_drop"] for each in usual])
    found = ["lower mean" in compared(each * (1 - drop), i)["change"] for i, each in enumerate(months)]
    assert np.mean([each["worse"] for each in usual]) == approx(0.05, abs=0.025)
    assert np.mean(found) == approx(0.8, abs=0.05)


def joints(scale, count=40):
    return scale * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / 5.4)


def test_only_a_worse_month_changes_the_verdict():
    beam = simulated(4000, "T1 2*B T1", {"span": 3000})
    qualified, same, better, worse, bent = (
        beam.claim("GL28h", production=each and {"T1": each})
        for each in (None, *({"finger_joint": joints(x)} for x in (45.1, 60, 33)), {"joint_bending": joints(33) / 0.65})
    )
    changes = [each.to_frame("production_tests")["change"][0] for each in (same, better, worse)]
    assert changes == ["none", "higher mean", "lower mean"]
    assert (
        qualified.meets and same.to_frame().equals(qualified.to_frame()) and better.to_frame().equals(same.to_frame())
    )
    assert (worse.verdict, worse.limited_by) == ("fails", "finger joints")
    assert worse.to_frame()["qualified_mpa"].tolist() == qualified.to_frame()["value"].tolist()
    assert worse.to_frame()["value"][0] / qualified.to_frame()["value"][0] == approx(33 / 45.1, rel=0.03)
    assert bent.to_frame()["value"].tolist() == approx(worse.to_frame()["value"].tolist())


def test_joints_that_outlast_the_wood_are_no_sign_of_a_change():
    strengths, wood = joints(45.1, 200), np.random.default_rng(1).permutation(joints(45, 200))
    tests = {"finger_joint": np.minimum(strengths, wood)}
    marked, unmarked = (
        simulated(4000).claim("20f-E", production={"T1": tests | more}).to_frame("production_tests")["worse"][0]
        for more in ({"joint_censored": wood < strengths}, {})
    )
    assert unmarked and not marked


def test_softer_and_weaker_boards_lower_the_values_in_proportion():
    own = LaminationGrade.from_tests(
        moe=series(60, 12_000, 0.1), strength=series(60, 30, 0.25), gauge=2000, finger_joint="none"
    )
    month = {"X": {"moe": series(30, 10_800, 0.1), "tension": series(30, 22, 0.25)}}
    found = simulated(4000, "8*X", stock=Stock({"X": own})).claim("GL24h", production=month).to_frame()
    # The laminating law turns a ratio of the boards' strengths into its power of 0.65.
    assert (found["value"] / found["qualified_mpa"]).tolist() == approx([(22 / 30) ** 0.65] * 2 + [0.9], rel=0.015)


@pytest.mark.parametrize(
    ("beam", "options", "why"),
    [
        (lambda: graded("24f-E", 130, 456, 8000), {}, "named grade already"),
        (given_beam, {}, "at least 5 tests"),
        (with_tests, {"production": {"T1": {"moe": series(9, 12_000)}}}, "not simulated"),
        (lambda: simulated(100), {"production": {"T2": {"tension": series(9)}}}, "unknown lamination grade"),
        (lambda: simulated(100), {"production": {"T1": {"tension": [30, 40]}}}, "only 2 results"),
        (lambda: simulated(100), {"production": {"T1": {"tension": [30] * 9}}}, "T1.tension"),
        (lambda: simulated(100), {"production": {"T1": {"moe": series(9, 12)}}}, "Check its unit"),
        (lambda: simulated(100), {"production": {"T1": {}}}, "at least one"),
        (
            lambda: simulated(100, "4*L2", stock="bender-1985"),
            {"production": {"L2": {"tension": series(9)}}},
            "regression",
        ),
    ],
)
def test_what_cannot_be_judged_is_refused(beam, options, why):
    with pytest.raises(reliab.InputError, match=why):
        beam().claim("24f-E", **options)


def test_a_study_gives_what_the_method_gives_in_any_units(tmp_path):
    (tmp_path / "month.csv").write_text("f (psi)\n" + "\n".join(map(str, joints(33) / 0.006894757293168)))
    keys = {
        "beam": "b",
        "grade": "24F-V4",
        "production": {"T1": {"finger_joint": {"file": str(tmp_path / "month.csv"), "column": "f"}}},
    }
    study = {"beams": {"b": A8U | {"count": 4000}}, "claims": {"mill": keys}}
    results = reliab.run(study | {"units": "imperial"})
    own = simulated(4000).claim("24F-V4", production={"T1": {"finger_joint": joints(33)}})
    assert results["claims"]["value"].tolist() == approx(own.to_frame()["value"].tolist())
    assert "2,400 psi" in str(results) and "MPa" not in str(results)
    assert len(reliab.collect(own, with_tests().replace(name="tested").claim("GL24h"))["claims"]) == 6
    assert refused_key(reliab.run, study | {"claims": {"mill": keys | {"grade": "GL99"}}}) == "claims.mill.grade"
    assert "unknown beam" in refusal(study | {"claims": {"mill": keys | {"beam": "c"}}})
