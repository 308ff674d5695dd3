import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support import GIVEN, STUDIES, refusal, spacing_study

import reliab

RNG = np.random.default_rng(4)


def test_groups_fits_limits_and_variance():
    a, b = RNG.lognormal(3.6, 0.2, 60), RNG.lognormal(3.7, 0.02, 30)
    table = pd.DataFrame({"f [MPa]": [*a, *b, np.nan, 5, 6], "grade": ["A"] * 59 + ["a "] + ["B"] * 31 + ["C"] * 2})
    results = reliab.fit(table, "f", by="grade", distributions=["lognormal"])
    fits = results["fits"].set_index("group")
    assert fits.loc["A", ["n", "shape", "scale", "unit"]].tolist() == [
        60,
        approx(np.log(a).std()),
        approx(stats.gmean(a)),
        "MPa",
    ]
    assert fits["status"]["C"] == "failed" and "too small" in fits["message"]["C"]
    limits = results["characteristic_values"].set_index(["group", "method"])["value"]
    assert limits["A", "normal"] == approx(a.mean() - 1.795 * a.std(ddof=1), rel=1e-3)
    assert limits["A", "nonparametric"] == np.sort(a)[1]
    assert limits["B", "en14358"] == approx(stats.gmean(b) * np.exp(-1.869 * 0.05), rel=1e-4)
    within = sum(((each - np.mean(each)) ** 2).sum() for each in (a, b, np.array([5, 6])))
    total = table["f [MPa]"].var() * 91
    assert results["anova"]["f"][0] == approx((total - within) / 2 / (within / 89))
    assert "1 of 93 rows were left out (row 91)" in str(results) and '"a" is counted as "A"' in str(results)


def test_values_are_adjusted_for_gauge_and_moisture():
    keys = {"gauge": {"tested": "12 ft", "to": "4 ft"}, "moisture_factor": 0.95, "distributions": ["normal"]}
    assert reliab.fit(pd.DataFrame({"f": [30, 40, 50]}), "f", **keys)["fits"]["mean"][0] == approx(
        40 * 0.95 * 3 ** (1 / 5.4)
    )


@pytest.mark.parametrize(
    ("values", "cause"),
    [([1, 2], "too small"), ([3] * 9, "constant"), ([3, 4, -1, 5], 'row 3, column "f": -1 is not positive')],
)
def test_a_sample_that_cannot_be_fitted_is_refused(values, cause):
    assert cause in refusal({"fits": {"f": {"file": pd.DataFrame({"f": values}), "column": "f"}}})


def test_censoring_that_marks_all_or_nothing_does_not_pass_quietly():
    table = pd.DataFrame({"f": np.arange(30.0, 50), "mode": "wood"})
    assert "all values are censored" in refusal(
        {"fits": {"f": {"file": table, "column": "f", "censored": {"column": "mode", "values": ["Wood"]}}}}
    )
    row = reliab.fit(table, "f", censored={"column": "mode", "values": ["lamina"]})["fits"].iloc[0]
    assert row["status"] == "warning" and "It holds: wood" in row["message"]


def test_an_error_in_the_tests_follows_them_to_beta():
    tests = pd.DataFrame({"MOR (MPa)": [*RNG.normal(50, 5, 40), 0.048]})
    results = reliab.run(spacing_study(GIVEN | {"strength": {"file": tests, "column": "MOR"}}))
    assert results["beams"]["n"][0] == 41
    assert results["spacing"]["status"][0] == "warning" and "row 41" in results["spacing"]["message"][0]


def test_a_grade_from_tests_recovers_what_drew_them():
    n = 20_000
    z, gauge = RNG.standard_normal(n), np.repeat([48.0, 144.0], n // 2)
    strength = 40 * np.exp(0.1 * z) * RNG.weibull(7, n) * (96 / gauge) ** (1 / 7)
    boards = pd.DataFrame({"E_GPa": 12 + z, "f (MPa)": strength, "L (in)": gauge})
    joint, wood = 41 * RNG.weibull(5.6, n), 40 * RNG.weibull(4, n)
    joints = pd.DataFrame({"f (MPa)": np.minimum(joint, wood), "wood": wood < joint})
    grade = {
        "tests": {"file": boards, "moe": "E", "strength": "f", "gauge": {"column": "L"}},
        "finger_joint": {"file": joints, "column": "f", "censored": {"column": "wood", "values": [True]}},
    }
    row = reliab.run({"stocks": {"mill": {"grades": {"M": grade}}}})["grades"].iloc[0]
    assert row[["moe_mean_mpa", "joint_scale_mpa", "joint_shape"]].tolist() == approx([12_000, 41, 5.6], rel=0.02)
    assert np.isnan(row["laminating_factor"])  # the law stands in its place
    assert (row["length_effect"], row["b1_per_mpa"]) == approx((7, 1e-4), rel=0.05)
    assert row["tension_mean_mpa"] == approx(
        40 * np.exp(0.005) * 0.93544 * (2.4384 / row["gauge_m"]) ** (1 / 7), rel=0.005
    )


def test_boards_are_sorted_by_the_first_rule_that_they_meet():
    rows = [
        (13.1, 35, 23, "1:16"),
        (14, 35, 30, "1/20"),
        (12.5, 20, 0, "1 in 16"),
        (14, 55, 0, "1:12"),
        (11, 9, 0, "0"),
        (9, 70, 0, "1:8"),
        (15, 71, 0, "1:20"),
        (None, 9, 0, "1:20"),
        (None, 60, 0, "1:20"),
    ]
    boards = pd.DataFrame(rows, columns=["MOE (GPa)", "knot (mm)", "edge (mm)", "slope"]).assign(
        **{"L (m)": [4] + [2] * 8}
    )
    columns = {"moe": "MOE", "knot": "knot", "edge_knot": "edge", "slope": "slope", "length": "L"}
    results = reliab.run({"grading": {"g": {"file": boards, "rules": "mohadevan-2007", "columns": columns}}})
    assert results["graded_boards"]["grade"].tolist() == ["T1", "T2", "B", "Cc", "C", "D", "rejected", "ungraded", "D"]
    assert results["grade_yield"].iloc[0][["share", "share_by_length"]].tolist() == approx([1 / 9, 0.2])
    assert "list it in `ignore`" in refusal(
        {"grading": {"g": {"file": boards, "rules": "colling-knots-moe", "columns": {"moe": "MOE"}}}}
    )


def test_collings_limits_are_strict():
    boards = pd.DataFrame({"rho (g/cm3)": [0.56, 0.561, 0.43], "KAR (%)": [30, 30, 66]})
    keys = {"file": boards, "rules": "colling-knots-density", "columns": {"density": "rho", "knot_ratio": "KAR"}}
    assert reliab.run({"grading": {"g": keys}})["graded_boards"]["grade"].tolist() == ["C30", "C37", "C18"]


def test_a_knot_survey():
    survey = {"file": pd.DataFrame({"knot (mm)": np.linspace(0, 70, 399)}), "column": "knot", "width": "140 mm"}
    row = reliab.run({"knot_surveys": {"k": survey}})["knot_surveys"].iloc[0]
    assert row[["mean", "p995", "spread"]].tolist() == approx([0.25, 0.5 * 397 / 398, 0.5 * 397 / 398 - 0.25])


def test_a_knot_survey_says_which_labels_it_merged():
    table = pd.DataFrame({"knot": np.linspace(0, 0.5, 12), "grade": ["L1", "L1", "l1"] * 4})
    results = reliab.run({"knot_surveys": {"k": {"file": table, "column": "knot", "by": "grade"}}})
    assert results["knot_surveys"]["n"].tolist() == [12] and '"l1" is counted as "L1"' in str(results)


def write_daily(folder, peaks, *, new):
    """One file a year, in Environment Canada's old or new layout. Each winter peaks on New Year's Eve."""
    folder.mkdir()
    for year in range(2000, 2001 + len(peaks)):
        days = pd.date_range(f"{year}-01-01", f"{year}-12-31")
        depth = pd.Series(np.where(days.month.isin([1, 2, 12]), 3.0, 0.0), days)
        depth.iloc[-1] = [*peaks, 1][year - 2000]
        if year == 2005:
            depth["2005-02-01":"2005-02-14"] = np.nan
        table = pd.DataFrame(
            {
                "Date/Time": days.date,
                "Year": year,
                "Month": days.month,
                "Day": days.day,
                "Total Snow (cm)": 99,
                "Snow on Grnd (cm)": depth,
                "Snow on Grnd Flag": "",
            }
        )
        if new:
            table.insert(0, "Climate ID", "0000001")
        head = "" if new else '"Station Name","NOWHERE"\n"Province","NONE"\n\n"Legend"\n"M","Missing"\n\n'
        (folder / f"{year}.csv").write_text(
            head + table.to_csv(index=False, quoting=1, lineterminator="\n"), encoding="utf-8-sig"
        )


@pytest.mark.parametrize("new", [False, True])
def test_daily_records_become_a_snow_load(tmp_path, new):
    peaks = stats.gumbel_r(30, 10).ppf(np.linspace(0.05, 0.95, 14)).round()
    write_daily(tmp_path / "daily", peaks, new=new)
    records = {"here": {"daily": tmp_path / "daily", "density": "300 kg/m3"}}
    loads = {"snow": {"records": "here", "roof_mean": 1.0, "roof_cov": 0.0}}
    results = reliab.run(spacing_study(loads=loads, methods=["sorm", "integration"]) | {"snow_records": records})
    winters = results["snow_maxima"]
    assert winters.query("used")["depth_cm"].tolist() == approx(peaks) and winters.query("not used")[
        "winter"
    ].tolist() == [2000, 2015]
    assert "2005 (14)" in str(results) and "No rain load" in str(results)
    location, scale = stats.gumbel_r.fit(peaks)
    assert results["snow_fits"].iloc[0][["location", "scale"]].tolist() == approx([location, scale], rel=1e-5)
    kpa = 300 * 9.80665e-5
    user_defined = {
        "distribution": "gumbel",
        "location": f"{kpa * (location + scale * np.log(50))} kPa",
        "scale": f"{kpa * scale} kPa",
    }
    same = reliab.run(spacing_study(loads={"snow": user_defined}, methods=["sorm", "integration"]))
    assert results["spacing"]["beta"].tolist() == approx(same["spacing"]["beta"].tolist(), abs=1e-3)


def test_records_that_contradict_each_other_are_refused(tmp_path):
    for name, depth in (("a", 5), ("b", 6)):
        (tmp_path / f"{name}.csv").write_text(f"Year,Month,Day,Snow on Grnd (cm)\n2001,1,2,{depth}\n")
    assert "different depths for 2001-01-02" in refusal({"snow_records": {"r": {"daily": f"{tmp_path}/*.csv"}}})


def test_moes_table_6_from_the_file_as_it_is():
    keys = {"by": "grades", "where": {"excluded by author": "no"}, "distributions": "normal"}
    means = reliab.fit(STUDIES / "data" / "moe_1961_beams.csv", "MOR", **keys)["fits"].set_index("group")["mean"]
    assert means[["AB", "AD", "BC", "CD"]].tolist() == approx([605, 622, 548, 523], abs=0.5)
