from itertools import groupby

import exhaustive_layups
import numpy as np
import numpy_beams
import pandas as pd
import pytest
from pytest import approx
from support import A8U, ROOF, refusal, spacing_study

import reliab
from reliab.archive.differences import diff
from reliab.archive.rerun import rerun
from reliab.report.summary import failed_rows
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


def grades(layup):
    return [name for item in layup.split() for n, _, name in [item.rpartition("*")] for _ in range(int(n or 1))]


def specified(mor, span=6.4):
    """Mohadevan (2007), section 5.8."""
    cov = np.std(mor) / np.mean(mor)
    factors = 0.87 * (1 - 2.7 * cov / 50**0.5) * min(1.58 - 2.18 * cov, 1.2) / (1.03 * (0.13 * span) ** -0.18)
    return factors * np.quantile(mor, 0.05)


@pytest.fixture(scope="module")
def cheapest():
    compare = {"A8U": A8U["layup"], "soft top": "T1 7*D"}
    return reliab.run(study(count=16_000, compare=compare, better_joints=True))


def test_it_finds_what_an_exhaustive_search_finds(cheapest):
    best = cheapest["layups"].iloc[0]
    cheaper, passing = exhaustive_layups.rivals(best, 33, 12_800, prices=list(PRICES.values()), counts=(500, 16_000))
    assert cheaper > 100 and all(each["specified_mpa"] < 33 + 4 * best["specified_se_mpa"] for each in passing)
    # With less required, the same test does find cheaper ones.
    assert exhaustive_layups.rivals(best, 30, 12_800, prices=list(PRICES.values()), counts=(500,))[1]


def test_the_winner_meets_its_requirement_in_the_numpy_twin(cheapest):
    best = cheapest["layups"].iloc[0]
    mor, _, moe = numpy_beams.simulate(grades(best["layup"]), 6400, 20_000, third_point=False)
    assert specified(mor) >= 33 and moe.mean() >= 12_800
    assert specified(mor) == approx(best["specified_mpa"], abs=4 * best["specified_se_mpa"])


def test_the_ranks_are_by_cost_and_each_is_confirmed_on_the_next_seed(cheapest):
    table = cheapest["layups"]
    assert list(table["rank"]) == [1, 2, 3, 4, 5] and table["cost"].is_monotonic_increasing
    assert list(table["cost"]) == approx([sum(PRICES[each] for each in grades(layup)) for layup in table["layup"]])
    assert (table["specified_mpa"] - 2 * table["specified_se_mpa"] >= 33).all() and (table["moe_mpa"] > 12_800).all()
    beams = reliab.simulate(table["layup"][0], width="130 mm", span="6.4 m", count=16_000, seed=2)
    assert table["moe_mpa"][0] == approx(beams["moe_mpa"].mean(), rel=1e-12)
    random = np.random.default_rng(0)
    again = [specified(random.choice(beams["mor_mpa"], 16_000)) for _ in range(200)]
    assert table["specified_se_mpa"][0] == approx(np.std(again), rel=0.3)
    assert table["simulated"][0] <= 60 * 16_000


def test_other_lay_ups_and_better_joints_stand_beside_it(cheapest):
    best, others = cheapest["layups"].iloc[0], cheapest["layups_compared"].set_index("name")
    assert others["cost"].tolist() == approx([9.05, 8.6]) and others["allowed"].tolist() == [True, False]
    assert others.loc["soft top", "lacks"] == "moe, specified_strength"
    joints = cheapest["layup_joints"].set_index("joints")
    scale, shape = numpy_beams.GRADES[grades(best["layup"])[0]][5:7]
    assert joints.loc["proof load", "proof_load_mpa"] == approx(scale * (-np.log(0.95)) ** (1 / shape))
    stronger = {
        name: {"finger_joint": {"scale": f"{1.1 * g[5]} MPa", "shape": g[6]}} for name, g in numpy_beams.GRADES.items()
    }
    stocks, beam = (
        {"s": {"base": "douglas-fir", "grades": stronger}},
        {"stock": "s", "layup": best["layup"], "count": 16_000},
    )
    mor = reliab.run({"seed": 2, "stocks": stocks, "beams": {"b": A8U | beam}})["simulated_beams"]["mor_mpa"]
    assert joints.loc["stronger", "same_layup_specified_mpa"] == approx(specified(mor), abs=0.01)
    assert (joints["same_layup_specified_mpa"] > best["specified_mpa"]).all() and (joints["cost"] <= best["cost"]).all()
    answer = str(cheapest).split("\n\n")[1].splitlines()
    assert len(answer) <= 6 and answer[1].startswith(best["layup"]) and "compression failure" in answer[-1]


def test_at_each_depth_the_compression_side_is_no_weaker_than_the_thesis_has_it():
    """With next to nothing required, the rule decides. The thesis has these in A8U, U2(10), A7u, C1 and U1(20)."""
    tops = {8: "C Cc", 10: "2*C Cc", 12: "C 2*Cc", 16: "2*C 2*Cc", 20: "2*C 3*Cc"}
    results = reliab.run(
        study(laminations=list(tops), span=None, span_to_depth=4, require={"specified_strength": "5 MPa"})
    )
    best = results["layups"].query("rank == 1")
    assert list(best["layup"]) == [f"{n - len(grades(top))}*D {top}" for n, top in tops.items()]
    assert list(best["span_m"]) == approx([n * 4 * 0.0381 for n in tops])
    assert list(results["layup_table"].query("laminations == 10")["grade"]) == ["D"] * 7 + ["C", "C", "Cc"]


def test_a_stock_without_a_rule_is_balanced_and_one_with_a_rule_keeps_it():
    keys = {
        "stock": "m",
        "laminations": 7,
        "prices": {"low": 1, "high": 2},
        "require": {"specified_strength": "28 MPa"},
    }
    for layup in (results := reliab.run(study({"stocks": {"m": MILL}}, **keys)))["layups_tried"]["layup"]:
        assert grades(layup) == grades(layup)[::-1]
    assert results["layups"]["layup"][0].startswith(("high", "2*high")) and "balanced" in str(results)
    ruled = MILL | {"compression": {"zones": [{"share": 0.4, "grades": ["high"]}]}}
    assert reliab.run(study({"stocks": {"m": ruled}}, **keys))["layups"]["layup"][0].endswith("low 3*high")
    assert "worst boards would go on top" in refusal(study({"stocks": {"m": MILL}}, **keys, balanced=False))
    assert "compression has no effect" in str(reliab.run({"stocks": {"m": ruled}}))


def test_the_users_rules_hold_for_every_lay_up():
    for layup in map(grades, reliab.run(study(fixed={1: "T1", "-2": "B"}, max_zones=4))["layups_tried"]["layup"]):
        assert (layup[0], layup[-2]) == ("T1", "B") and len(list(groupby(layup))) <= 4
    assert all(grades(each) == grades(each)[::-1] for each in reliab.run(study(balanced=True))["layups"]["layup"])


def test_if_nothing_meets_it_the_nearest_is_given_with_what_it_lacks(tmp_path):
    results = reliab.run(study(require={"specified_strength": "30 MPa", "moe": "16000 MPa"}), tmp_path)
    (row,) = results["layups"].itertuples()
    assert (row.layup, row.meets, row.lacks, row.status) == ("8*T1", False, "moe", "failed") and failed_rows(results)
    assert row.moe_mpa == approx(15_226, rel=0.005) and "against 16000 MPa" in row.message
    assert "strength" not in row.message and "layup_table" not in results


def test_a_miss_keeps_the_doubts_about_its_beta():
    results = reliab.run(study({"loads": ROOF}, require={"beta": 6.0, "spacing": "1 m"}, prices={"B": 1}))
    assert "No lay-up" in (message := results["layups"]["message"][0]) and "Raise the count" in message


def test_a_beta_is_that_of_the_same_beam_under_spacing():
    results = reliab.run(
        study({"loads": ROOF}, require={"beta": 3.0, "spacing": "2.9 m"}, width="175 mm", model_error=0.2)
    )
    best, tried = results["layups"].iloc[0], results["layups_tried"]
    beam = A8U | {"layup": best["layup"], "width": "175 mm", "count": 2000}
    same = reliab.run(spacing_study(beam, values=["2.9 m"], model_error=0.2) | {"seed": 2})["spacing"].iloc[0]
    assert (best["beta"], best["beta_se"]) == approx((same["beta"], same["beta_se"])) and best["beta"] > 3
    assert tried["beta"].min() < 3 and best["cost"] < 9.05
    assert "no effect" not in str(results) and "Vancouver snow" in str(results)


def test_a_supply_makes_the_most_beams_and_names_what_runs_out():
    """One face needs T1, and the other has no other grade. So 5 T1 in 100 boards make 2.5 beams, of 20 boards."""
    keys = {"prices": None, "supply": {"T1": 5, "C": 45, "D": 50}, "require": {"specified_strength": "31 MPa"}}
    results = reliab.run(study(**keys, fixed={1: "T1"}))
    best, plan = results["layups"].iloc[0], results["layup_supply"].set_index("grade")
    assert (best["used_share"], best["boards_m"]) == approx((0.2, 40 * 6.4)) and np.isnan(best["cost"])
    assert plan["runs_out"].tolist() == [True, False, False] and plan["left_share"].sum() == approx(0.8)
    assert "T1 runs out" in str(results)


def test_better_boards_stand_in_for_worse_unless_that_is_forbidden():
    keys = {
        "stock": "m",
        "prices": None,
        "supply": {"low": 0.4, "high": 0.6},
        "require": {"specified_strength": "9 MPa"},
    }
    free, strict = (reliab.run(study({"stocks": {"m": MILL}}, **keys, stand_ins=each)) for each in (True, False))
    assert free["layups"][["layup", "used_share"]].values[0].tolist() == ["8*low", approx(1)]
    assert free["layup_supply"]["stands_in_for"].tolist() == ["", "low"]
    assert strict["layups"]["used_share"][0] == approx(0.8)  # four of each, or six and two


def test_a_stiffer_stand_in_that_weakens_the_beam_is_a_warning():
    """A Cc is a stiffer C, so on the tension face it draws more stress."""
    keys = {"prices": None, "supply": {"Cc": 0.5, "C": 0.001, "D": 0.5}, "fixed": {1: "C", 2: "D", 3: "D"}}
    best = reliab.run(study(**keys, require={"specified_strength": "25.5 MPa"}))["layups"].iloc[0]
    assert best["status"] == "warning" and "With its stand-ins it may be Cc " in best["message"]


def test_a_poor_outer_lamination_behind_a_better_one_is_chosen_only_on_request_and_with_a_warning(cheapest):
    assert not cheapest["layups_tried"]["layup"].str.match(r"D (\d\*)?[TBC]|C (\d\*)?(T1|B|Cc)").any()
    assert (
        "no beam test has checked it"
        in reliab.run(study(fixed={1: "D", 2: "T1"}, require={"specified_strength": "9 MPa"}))["layups"]["message"][0]
    )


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
        ({"fixed": {"9": "D"}}, "none of 8 laminations"),
        ({"fixed": {"1": "D"}, "balanced": True}, "no grade in common"),
        ({"fixed": {"1": "D"}, "max_zones": 1}, "max_zones: the other rules need 2 zones"),
        ({"compare": {"x": "9*B"}}, "compare.x: it has 9 laminations"),
        ({"laminations": [8, 16], "span": ["6 m"]}, "one for each"),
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
    assert "There is no dead load" in str(first)
    assert rerun(tmp_path)[0]
    second = reliab.run(study(prices={"B": 1}))
    change = f"s, 8 laminations, rank 1: lay-up {first['layups']['layup'][0]} → 8*B\n"
    assert change in diff(first, second, ("a", "b"))
