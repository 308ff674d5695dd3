"""Tables of counts and of bounds. The expected fits are SciPy's own."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support import refusal

import reliab

X = np.random.default_rng(1).normal(45, 6, 80).round(1)
LOW, HIGH = X // 5 * 5, X // 5 * 5 + 5


def fitted(columns, *column, **keys):
    return reliab.fit(pd.DataFrame(columns), *column, **{"distributions": ["normal"]} | keys)["fits"].iloc[0]


def test_a_column_of_counts():
    values, counts = np.unique(LOW, return_counts=True)
    table = {"MOR": [*values, 99], "count": [*counts, 0]}
    row = fitted(table, "MOR", counts="count")
    assert (row["n"], row["mean"], row["sd"], row["status"]) == (80, approx(LOW.mean()), approx(LOW.std()), "ok")
    assert "the key `counts`" in fitted(table, "MOR")["message"]
    keys = {"file": pd.DataFrame({"MOR": [1, 2, 4], "n": [1, 2.5, 3]}), "column": "MOR", "counts": "n"}
    assert "2.5 is not a count" in refusal({"fits": {"f": keys}})


def test_notes_name_a_counted_row_once(tmp_path):
    (tmp_path / "t.csv").write_text("x,n\n<20,9\n25,30\n,4\n30,40\n35,20\n>40,9\n")
    said = str(reliab.fit(tmp_path / "t.csv", "x", counts="n", distributions=["normal"]))
    assert "rows 2, 7: a cell" in said and "1 of 6 rows were left out (row 4)" in said


def test_left_censored_values_by_a_mark_or_as_written():
    under = X < 40
    expected = stats.norm.fit(stats.CensoredData(X[~under], left=[40] * under.sum()))
    by_mark = fitted({"x": np.maximum(X, 40), "cut": under}, "x", left_censored={"column": "cut", "values": True})
    for row in (by_mark, fitted({"x": np.where(under, "< 40", X.astype(str))}, "x")):
        assert (row["mean"], row["sd"], row["n_censored"]) == approx((*expected, under.sum()), rel=1e-4)


@pytest.mark.parametrize(("name", "twin"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)])
def test_values_known_only_by_their_class(name, twin, tmp_path):
    low, high = np.where(X < 40, np.nan, np.minimum(LOW, 55)), np.where(X >= 55, np.nan, np.maximum(HIGH, 40))
    data = stats.CensoredData.interval_censored(np.nan_to_num(low, nan=-np.inf), np.nan_to_num(high, nan=np.inf))
    shape, _, scale = twin.fit(data, 8 if name == "weibull" else 0.1, floc=0, scale=45)
    written = np.where(X < 40, "<40", np.where(X >= 55, "≥55", [f"{a:g}–{b:g}" for a, b in zip(LOW, HIGH)]))
    results = reliab.fit(pd.DataFrame({"from": low, "to": high}), "from", upper="to", distributions=[name])
    for row in (results["fits"].iloc[0], fitted({"x": written}, "x", distributions=[name])):
        assert (row["shape"], row["scale"], row["status"]) == (approx(shape, rel=1e-3), approx(scale, rel=1e-4), "ok")
    points = results["fit_plots"].query("series == 'sample'")
    assert points["probability"].tolist() == approx([(top > X).sum() / 81 for top in points["value"]])
    results.save(tmp_path)


def test_bounds_that_show_no_scatter_are_refused():
    keys = {"file": pd.DataFrame({"x": ["<40", ">40", "<40", ">40"]}), "column": "x"}
    assert "scatter" in refusal({"fits": {"f": keys}})


@pytest.mark.parametrize("xi", [-0.2, 0.15])
def test_a_gev_is_fitted(xi):
    x = stats.genextreme(-xi, 100, 15).rvs(200, random_state=2)
    c, location, scale = stats.genextreme.fit(x, -xi, loc=100, scale=15)
    row = fitted({"x": x}, distributions=["gev"])
    assert (row["shape"], row["location"], row["scale"]) == approx((-c, location, scale), abs=2e-3)
    assert row["shape_lower"] < xi < row["shape_upper"]


def test_a_large_sample_is_binned_without_changing_its_fit():
    x = np.random.default_rng(0).gumbel(40, 5, 150_000)
    row = fitted({"x": x}, distributions=["gumbel"])
    assert (row["location"], row["scale"]) == approx(stats.gumbel_r.fit(x), rel=1e-6)
    assert row["scale_upper"] - row["scale"] == approx(1.96 * 5 * (6 / np.pi**2 / len(x)) ** 0.5, rel=0.02)
