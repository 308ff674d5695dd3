"""What `[layups]` adds to the search: a supply from a grading, its refusals, and its record."""

import pandas as pd
import pytest
from pytest import approx
from support import noted, refusal

import reliab
from reliab.archive.differences import diff
from reliab.archive.rerun import rerun
from reliab.study.runner import prepare

PRICES = {"T1": 1.6, "B": 1.3, "Cc": 1.25, "C": 1.1, "D": 1.0}
SEARCH = {
    "stock": "douglas-fir",
    "laminations": 8,
    "width": "130 mm",
    "span": "6.4 m",
    "require": {"specified_strength": "33 MPa", "moe": "12800 MPa"},
    "prices": PRICES,
    "count": 2000,
    "better_joints": False,
}
OWN = {"moe": {"mean": "11 GPa", "cov": 0.1}, "tension": {"mean": "25 MPa", "cov": 0.25}, "finger_joint": "none"}
MILL = {"grades": {"low": OWN, "high": OWN | {"tension": {"mean": "45 MPa", "cov": 0.25}}}}


def study(more=None, **keys):
    return {"layups": {"s": {key: value for key, value in (SEARCH | keys).items() if value is not None}}} | (more or {})


def test_a_gradings_yield_is_by_length_and_a_grade_that_the_stock_lacks_takes_the_next():
    boards = pd.DataFrame({"E (GPa)": [16, 14, 12, 12, 5], "length (m)": [2, 3, 5, 6, 4]})
    limits = {"high": "15 GPa", "middle": "13 GPa", "low": "10 GPa"}
    rules = {"grades": [{"name": name, "moe": moe} for name, moe in limits.items()]}
    more = {
        "stocks": {"m": MILL},
        "grading": {"g": {"file": boards, "rules": rules, "columns": {"moe": "E", "length": "length"}}},
    }
    results = reliab.run(study(more, stock="m", prices=None, supply="g", require={"specified_strength": "9 MPa"}))
    assert results["layup_supply"]["supply_share"].tolist() == approx([14 / 20, 2 / 20])
    assert results["layups"]["used_share"][0] == approx(0.8)
    assert "Give both the same names" in refusal(study(more, supply="g"))
    more["grading"]["g"]["file"] = pd.DataFrame({"E (GPa)": [5, 6, None], "length (m)": 3})
    assert "1 lack a value, and 2 meet no" in refusal(study(more, stock="m", prices=None, supply="g"))


def test_units_and_currency_do_not_change_the_answer_and_progress_only_rises():
    shares = []
    first = prepare(study(), progress=lambda stage, share: shares.append(share)).run()[0]["layups"]
    assert shares == sorted(shares) and shares[-1] == 1 and len(set(shares)) > 20
    other = {"span": f"{6400 / 25.4} in", "require": {"specified_strength": "33000 kPa", "moe": "12.8 GPa"}}
    second = reliab.run(study({"units": "imperial"}, **other, prices={k: 730 * v for k, v in PRICES.items()}))
    assert list(second["layups"]["layup"]) == list(first["layup"]) and "MPa" not in str(second)


def test_the_keys_of_the_specified_strength_need_no_beam():
    usual, many = (
        reliab.run(study({"specified_strength": {"tests": n}}, prices={"B": 1}))["layups"] for n in (50, 10**6)
    )
    assert many["specified_mpa"][0] / usual["specified_mpa"][0] == approx(1 / (1 - 2.7 * 0.15 / 50**0.5), rel=0.01)


def test_a_span_can_follow_the_depth_and_a_rule_that_no_search_reads_is_a_warning():
    best = reliab.run(study(laminations=[8, 10], span=None, span_to_depth=4, prices={"B": 1}))["layups"]
    assert list(best["span_m"]) == approx([n * 4 * 0.0381 for n in (8, 10)])
    ruled = MILL | {"compression": {"zones": [{"share": 0.4, "grades": ["high"]}]}}
    assert "unused-key" in noted(reliab.run({"stocks": {"m": ruled}}))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"prices": None}, "`prices` for the cheapest"),
        ({"prices": {"T2": 1}}, 'prices: unknown grade "T2"'),
        ({"prices": {"C": 1, "D": 1}}, "needs one of T1, B, Cc"),
        ({"prices": {"T1": -1}}, "prices.T1"),
        ({"supply": {"T1": 0}}, "all are zero"),
        ({"supply": {"T1": 1, "D": 1}, "prices": {"T1": 1}}, "the supply has D too"),
        ({"supply": "yard"}, 'unknown grading "yard"'),
        ({"require": {}}, "nothing is required"),
        ({"require": {"beta": 3.0}}, "require.spacing: is missing"),
        ({"require": {"beta": 3.0, "spacing": "3 m"}}, "Add [loads]"),
        ({"fixed": {"-1": "D"}}, "lamination 8 of 8 cannot be D"),
        ({"fixed": {"9": "D"}}, "not one of the 8 laminations"),
        ({"fixed": {"1": "D"}, "balanced": True}, "no grade in common"),
        ({"fixed": {"1": "D"}, "max_zones": 1}, "max_zones: the other rules need 2 zones"),
        ({"compare": {"x": "9*B"}}, "compare.x: it has 9 laminations"),
        ({"laminations": [8, 16], "span": ["6 m"] * 3}, "one for each"),
        ({"laminations": 101}, "laminations"),
        ({"laminations": 100, "span": "60 m", "count": 2_000_000}, "Lower the count"),
    ],
)
def test_a_bad_search_is_refused_before_it_starts(keys, said):
    with pytest.raises(reliab.InputError) as caught:
        prepare(study(**keys))
    assert said in str(caught.value)


def test_a_stored_search_is_computed_again_and_set_beside_another(tmp_path):
    keys = {"supply": {"T1": 5, "C": 45, "D": 50}, "fixed": {1: "T1"}, "require": {"beta": 2.0, "spacing": "2 m"}}
    first = reliab.run(study({"loads": {"snow": {"site": "Ottawa"}}}, **keys), tmp_path)
    assert "no-dead-load" in noted(first)
    assert rerun(tmp_path)[0]
    second = reliab.run(study(prices={"B": 1}))
    change = f"s, 8 laminations, rank 1: lay-up {first['layups']['layup'][0]} → 8*B\n"
    assert change in diff(first, second, ("a", "b"))
