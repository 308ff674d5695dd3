"""The search for a lay-up, against an exhaustive search and the simulation's twin in plain NumPy."""

from itertools import groupby

import exhaustive_layups
import numpy as np
import numpy_beams
import pytest
from objects import simulated, situation
from pytest import approx
from support import codes, noted, refused_key

from reliab import LaminationGrade, Stock

PRICES = {"T1": 1.6, "B": 1.3, "Cc": 1.25, "C": 1.1, "D": 1.0}
REQUIRED = {"specified_strength": 33, "moe": 12_800}
OWN = {
    name: LaminationGrade(moe={"mean": 11_000, "cov": 0.1}, tension={"mean": mean, "cov": 0.25}, finger_joint="none")
    for name, mean in {"low": 25, "high": 45}.items()
}
MILL = simulated(2000, "8*low", stock=Stock(OWN))


def search(beam=None, required=REQUIRED, **more):
    return (beam or simulated(2000)).search_layups(**{"prices": PRICES, "better_joints": False} | required | more)


def grades(layup):
    return [name for item in layup.split() for n, _, name in [item.rpartition("*")] for _ in range(int(n or 1))]


def specified(mor, span=6.4):
    """Mohadevan (2007), section 5.8."""
    cov = np.std(mor) / np.mean(mor)
    factors = 0.87 * (1 - 2.7 * cov / 50**0.5) * min(1.58 - 2.18 * cov, 1.2) / (1.03 * (0.13 * span) ** -0.18)
    return factors * np.quantile(mor, 0.05)


@pytest.fixture(scope="module")
def cheapest():
    compare = {"A8U": "T1 C 4*D C Cc", "soft top": "T1 7*D"}
    return search(simulated(16_000), compare=compare, better_joints=True).tables


def test_it_finds_what_an_exhaustive_search_finds(cheapest):
    best = cheapest["layups"].iloc[0]
    cheaper, passing = exhaustive_layups.rivals(best, 33, 12_800, prices=list(PRICES.values()), counts=(500, 16_000))
    assert cheaper > 100 and all(each["specified_mpa"] < 33 + 4 * best["specified_se_mpa"] for each in passing)
    # With less required, the same test does find cheaper ones.
    assert exhaustive_layups.rivals(best, 30, 12_800, prices=list(PRICES.values()), counts=(500,))[1]


def test_the_winner_meets_its_requirement_in_the_numpy_twin(cheapest):
    best = cheapest["layups"].iloc[0]
    mor, _, moe = numpy_beams.simulate(grades(best["layup"]), 6400, 20_000, diagram=numpy_beams.SIMPLE_SPAN["uniform"])
    assert specified(mor) >= 33 and moe.mean() >= 12_800
    assert specified(mor) == approx(best["specified_mpa"], abs=4 * best["specified_se_mpa"])


def test_the_ranks_are_by_cost_and_each_is_confirmed_on_the_next_seed(cheapest):
    table = cheapest["layups"]
    assert list(table["rank"]) == [1, 2, 3, 4, 5] and table["cost"].is_monotonic_increasing
    assert list(table["cost"]) == approx([sum(PRICES[each] for each in grades(layup)) for layup in table["layup"]])
    assert (table["specified_mpa"] - 2 * table["specified_se_mpa"] >= 33).all() and (table["moe_mpa"] > 12_800).all()
    beams = simulated(16_000, table["layup"][0], seed=2).virtual_beams()
    assert table["moe_mpa"][0] == approx(beams["moe_in_run_mpa"].mean(), rel=1e-12)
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
        name: Stock.built_in().grades[name].replace(finger_joint={"scale": 1.1 * grade[5], "shape": grade[6]})
        for name, grade in numpy_beams.GRADES.items()
    }
    mor = simulated(16_000, best["layup"], seed=2, stock=Stock.built_in().replace(grades=stronger)).virtual_beams()[
        "mor_mpa"
    ]
    assert joints.loc["stronger", "same_layup_specified_mpa"] == approx(specified(mor), abs=0.01)
    assert (joints["same_layup_specified_mpa"] > best["specified_mpa"]).all() and (joints["cost"] <= best["cost"]).all()


def test_at_each_depth_the_compression_side_is_no_weaker_than_the_thesis_has_it():
    """With next to nothing required, the rule decides. The thesis has these in A8U, U2(10), A7u, C1 and U1(20)."""
    tops = {8: "C Cc", 10: "2*C Cc", 12: "C 2*Cc", 16: "2*C 2*Cc", 20: "2*C 3*Cc"}
    found = search(required={"specified_strength": "5 MPa"}, laminations=list(tops), span=[n * 4 * 38.1 for n in tops])
    best = found.to_frame().query("rank == 1")
    assert list(best["layup"]) == [f"{n - len(grades(top))}*D {top}" for n, top in tops.items()]
    assert (found.best.glulam.layup, found.best.span) == ("6*D C Cc", approx(8 * 4 * 38.1))
    assert list(found.to_frame("layup_table").query("laminations == 10")["grade"]) == ["D"] * 7 + ["C", "C", "Cc"]


def test_a_stock_without_a_rule_is_balanced_and_one_with_a_rule_keeps_it():
    asked = {"required": {"specified_strength": 28}, "laminations": 7, "prices": {"low": 1, "high": 2}}
    found = search(MILL, **asked)
    assert all(grades(each) == grades(each)[::-1] for each in found.to_frame("layups_tried")["layup"])
    assert found.best.glulam.layup.startswith(("high", "2*high")) and "compression-rule" in noted(found)
    ruled = Stock(OWN, compression={"zones": [{"share": 0.4, "grades": ["high"]}]})
    assert search(simulated(2000, "8*low", stock=ruled), **asked).best.glulam.layup.endswith("low 3*high")
    assert refused_key(search, MILL, **asked, balanced=False) == "balanced"


def test_the_users_rules_hold_for_every_lay_up():
    for layup in map(grades, search(fixed={1: "T1", "-2": "B"}, max_zones=4).to_frame("layups_tried")["layup"]):
        assert (layup[0], layup[-2]) == ("T1", "B") and len(list(groupby(layup))) <= 4
    assert all(grades(each) == grades(each)[::-1] for each in search(balanced=True).to_frame()["layup"])


def test_if_nothing_meets_it_the_nearest_is_given_with_what_it_lacks():
    found = search(required={"specified_strength": 30, "moe": 16_000})
    (row,) = found.to_frame().itertuples()
    assert (row.layup, row.meets, row.lacks, found.status, found.best) == ("8*T1", False, "moe", "failed", None)
    assert row.moe_mpa == approx(15_226, rel=0.005) and "layup_table" not in found.tables


def test_a_miss_keeps_the_warnings_on_its_beta():
    found = search(situation(simulated(2000), spacing="1 m", target_beta=6), {}, prices={"B": 1})
    assert {"no-layup", "few-simulated-beams"} <= codes(found)


def test_a_beta_is_that_of_the_same_beam_by_itself():
    design = situation(simulated(2000, size={"width": 175}), spacing="2.9 m", model_error=0.2)
    found = search(design, {})
    best, beam = found.to_frame().iloc[0], found.best.replace(glulam=found.best.glulam.replace(seed=2))
    same = design.replace(beam=beam).reliability()
    assert (best["beta"], best["beta_se"]) == approx((same.beta, same.error)) and best["beta"] > 3
    assert found.to_frame("layups_tried")["beta"].min() < 3 and best["cost"] < 9.05 and "unused-key" not in codes(found)


def test_a_supply_makes_the_most_beams_and_names_what_runs_out():
    """One face needs T1, and the other has no other grade. So 5 T1 in 100 boards make 2.5 beams, of 20 boards."""
    found = search(
        required={"specified_strength": 31}, prices=None, supply={"T1": 5, "C": 45, "D": 50}, fixed={1: "T1"}
    )
    best, plan = found.to_frame().iloc[0], found.to_frame("layup_supply").set_index("grade")
    assert (best["used_share"], best["boards_m"]) == approx((0.2, 40 * 6.4)) and np.isnan(best["cost"])
    assert plan["runs_out"].tolist() == [True, False, False] and plan["left_share"].sum() == approx(0.8)


def test_better_boards_stand_in_for_worse_unless_that_is_forbidden():
    asked = {"required": {"specified_strength": "9 MPa"}, "prices": None, "supply": {"low": 0.4, "high": 0.6}}
    free, strict = (search(MILL, **asked, stand_ins=each).tables for each in (True, False))
    assert free["layups"][["layup", "used_share"]].values[0].tolist() == ["8*low", approx(1)]
    assert free["layup_supply"]["stands_in_for"].tolist() == ["", "low"]
    assert strict["layups"]["used_share"][0] == approx(0.8)  # four of each, or six and two


def test_a_stiffer_stand_in_that_weakens_the_beam_is_a_warning():
    """A Cc is a stiffer C, so on the tension face it draws more stress."""
    asked = {"prices": None, "supply": {"Cc": 0.5, "C": 0.001, "D": 0.5}, "fixed": {1: "C", 2: "D", 3: "D"}}
    assert "weak-stand-ins" in search(required={"specified_strength": 25.5}, **asked).to_frame()["warning_codes"][0]


def test_a_poor_outer_lamination_behind_a_better_one_is_chosen_only_on_request_and_with_a_warning(cheapest):
    assert not cheapest["layups_tried"]["layup"].str.match(r"D (\d\*)?[TBC]|C (\d\*)?(T1|B|Cc)").any()
    assert "untested-layup" in codes(search(required={"specified_strength": "9 MPa"}, fixed={1: "D", 2: "T1"}))
