"""Where a method does not apply, its answer is right all the same, or is not marked ok."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import integrate, stats
from support import GIVEN, normal, spacing_study

import reliab

TAIL = stats.norm.sf
XY = {"x": normal(), "y": normal()}
UNIT = {"distribution": "uniform", "lower": -1, "upper": 1}


def row_of(formula, variables, method="auto", **keys):
    return reliab.analyse(formula, variables, methods=[method], **keys)["problems"].iloc[0]


@pytest.mark.parametrize(
    ("formula", "pf"),
    [
        ("where(y < -2, 2.9 - x, 2.9)", TAIL(2) * TAIL(2.9)),
        ("min(3.5 - x, 1.8)", TAIL(3.5)),
        ("where(x < 1, 3, where(x < 2, 2, 3.5 - x))", TAIL(3.5)),
    ],
    ids=["on and off", "capped", "stairs"],
)
def test_subset_sampling_where_the_margin_is_flat(formula, pf):
    row = row_of(formula, XY, "subset", precision=0.06)
    assert (row["beta"], row["status"]) == (approx(stats.norm.isf(pf), abs=0.05), "ok")


@pytest.mark.parametrize("flag", ["x + y < 3", "x + y > 3"])
def test_a_flag_for_a_margin_is_explained(flag):
    assert "0.5 - g" in row_of(flag, XY, budget=50_000)["message"]
    assert "0.5 - g" in row_of(flag, XY, "form")["message"]


@pytest.mark.parametrize("count", [41, 4001])
def test_a_second_mode_in_a_narrow_band_of_a_sweep(count):
    variables = {name: normal() for name in "abcd"}
    formula = "min(3 - a, 10*(2 + (20*(m - 5))^2 - (b + c + d)/sqrt(3)))"
    grid = {"m": {"from": 0, "to": 20, "count": count}}
    table = reliab.analyse(formula, variables, sweep=grid, methods=["form"])["problems"]
    second = 2 + (20 * (table["m"] - 5)) ** 2
    assert table["beta"].tolist() == approx(np.minimum(3, second).tolist(), abs=1e-4)
    assert set(table["status"][abs(second - 3) < 0.5]) <= {"warning"}


def test_a_cliff_in_one_case_of_a_sweep():
    formula = "min(3 - a, where((b + c)/sqrt(2) > 2 + abs(m - 7)*9, -1, 9))"
    grid = {"m": {"from": 0, "to": 40, "count": 41}}
    row = reliab.analyse(formula, {name: normal() for name in "abc"}, sweep=grid, methods=["form"])["problems"].iloc[7]
    assert row["status"] != "ok" or row["beta"] == approx(2, abs=0.01)


def test_a_heavy_tail_is_right_past_seven():
    load = {"distribution": "Frechet", "parameters": {"beta": 30, "alpha": 10, "gamma": 0}}
    row = row_of("700 - S", {"S": load}, "form")
    assert (row["beta"], row["status"]) == (approx(stats.norm.isf(stats.invweibull(10, scale=30).sf(700))), "ok")


def test_a_tail_past_the_end_of_its_table_is_a_warning():
    load = {"S": ot.Burr(5, 2)}  # P(S > s) = (1 + s^5)^-2, which OpenTURNS takes from 1 − P
    assert "extended-tail" in row_of("100 - S", load, "form")["warning_codes"]
    table = reliab.analyse("k - S", load, sweep={"k": np.geomspace(2, 100, 30)}, methods=["form"])["problems"]
    right = np.isclose(table["beta"], stats.norm.isf((1 + table["k"] ** 5) ** -2.0), atol=0.01)
    assert (right | (table["status"] == "warning")).all() and (table["status"][:15] == "ok").all()
    loads = {"dead": {"distribution": ot.Burr(5, 2), "unit": "kPa"}}
    beam = GIVEN | {"strength": {"distribution": "lognormal", "mean": "49 MPa", "cov": 0.1}}
    assert "extended-tail" in reliab.run(spacing_study(beam, loads, values=["0.15 m"]))["spacing"]["warning_codes"][0]


@pytest.mark.parametrize(
    ("kind", "members", "pf"),
    [
        ("parallel", ["-(0.2*a + b)", "-(0.2*a - b)"], 0.05),
        ("series", ["0.2*a + b", "0.2*a - b"], 0.95),
    ],
)
def test_members_that_are_not_planes(kind, members, pf):
    keys = {kind: dict(zip("pq", members)), "methods": ["form", "sorm", "auto"]}
    table = reliab.analyse(None, {"a": UNIT, "b": UNIT}, **keys)["problems"]
    assert table["status"].tolist() == ["warning", "warning", "ok"]
    assert table["beta"][2] == approx(stats.norm.isf(pf), abs=0.02)


@pytest.mark.parametrize("kind", ["parallel", "series"])
def test_members_that_are_planes_get_no_warning(kind):
    assert row_of(None, XY, "form", **{kind: {"p": "exp(2) - exp(x)", "q": "2 - 0.6*x - 0.8*y"}})["status"] == "ok"


def test_auto_survives_a_remote_nan_and_says_so():
    row = row_of("sqrt(x) - y", {"x": normal(30, 5), "y": normal(3, 0.5)}, precision=0.05)
    pf = integrate.quad(lambda x: stats.norm.pdf(x, 30, 5) * stats.norm.sf(x**0.5, 3, 0.5), 0, 60)[0]
    assert (row["beta"], row["status"]) == (approx(stats.norm.isf(pf), abs=0.03), "ok")
    assert "NaN" in row["message"] and "negligible" in row["message"]


def test_a_nan_that_would_change_the_answer_is_not_passed_over():
    table = reliab.analyse("4.5 - x + 0*sqrt(4 + y)", XY, methods=["form", "importance", "auto"])["problems"]
    assert table["status"].tolist() == ["warning", "warning", "failed"] and table["message"].str.contains("NaN").all()


@pytest.mark.parametrize(
    ("load", "doubt"), [({"mean": 0, "cov": 0.2}, "mean of 0"), ({"mean": 1, "cov": 14}, "0.14 for 14%")]
)
def test_a_cov_that_cannot_be_meant_is_a_warning(load, doubt):
    variables = {"R": normal(3), "S": {"distribution": "normal", **load}}
    for keys in ({"methods": ["form"]}, {"sweep": {"R.mean": [3, 4]}}):
        table = reliab.analyse("R - S", variables, **keys)["problems"]
        assert set(table["status"]) == {"warning"} and table["message"].str.contains(doubt).all()
