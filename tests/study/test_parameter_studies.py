import re

import numpy as np
from pytest import approx
from scipy import special
from support import A8U, ROOF, check_study, noted, spacing_study

import reliab


def grid(beam=A8U, stocks=None, **keys):
    return reliab.run(
        {
            "stocks": stocks or {},
            "beams": {"b": beam | {"count": 4000}},
            "parameter_studies": {"p": {"beam": "b", **keys}},
        }
    )


def test_cases_share_their_random_numbers():
    results = grid(span=["6.4 m", "6.45 m"], layup=["T1 C 4*D C Cc", "T1 C 4*D C C"])
    table = results["parameter_study"]
    assert table["mean_mpa"][0] == approx(results["beams"]["mean_mpa"][0])
    # The step is under the standard error of one case (0.14), and still comes out the same twice.
    steps = table["mean_mpa"].diff()[[1, 3]]
    assert (steps < 0).all() and np.ptp(steps) < 0.01


def test_a_pure_weakest_link_gives_its_own_exponent():
    cov = (special.gamma(1 + 2 / 8) / special.gamma(1 + 1 / 8) ** 2 - 1) ** 0.5
    grade = {
        "moe": {"mean": "12 GPa", "sd": "1 MPa"},
        "tension": {"mean": "40 MPa", "sd": f"{40 * cov} MPa"},
        "finger_joint": "none",
    }
    stocks = {"s": {"failure": "first", "length_effect": 8, "zone_length": "50 mm", "grades": {"X": grade}}}
    found = grid(A8U | {"stock": "s", "layup": "4*X"}, stocks, span=["3 m", "6 m", "12 m"])["size_effect"].set_index(
        "basis"
    )["k"]
    assert found["simulated mean"] == approx(8, rel=0.05)
    assert found[["CSA O86, older", "Bohannan"]].tolist() == approx([1 / 0.18, 18])


def test_more_joints_weaken_the_beam():
    table = grid(board_lengths=[{"6 m": 1}, {"3 m": 1}, {"1 m": 1}])["parameter_study"]
    assert table["joints_per_m"].tolist() == approx([1 / 6, 1 / 3, 1])
    assert table["mean_mpa"].is_monotonic_decreasing and table["joint_share"].is_monotonic_increasing


def test_the_best_case_is_named():
    results = grid(layup=["8*C", "8*T1", "8*D"])
    assert results["parameter_study"]["best"].tolist() == [False, True, False]
    assert "MPa, for 8*T1." in str(results)
    assert "unused-key" in noted(grid(width=["130 mm", "175 mm"]))


def test_with_loads_alone_the_spacing_goes_with_the_width_and_its_size_factor():
    keys = {"beam": "b", "width": ["80 mm", "130 mm", "260 mm"], "spacing": "3 m"}
    results = reliab.run({"beams": {"b": A8U | {"count": 4000}}, "loads": ROOF, "parameter_studies": {"p": keys}})
    table, alone = results["parameter_study"], reliab.run(spacing_study(A8U | {"count": 4000}) | {"shear": {}})
    assert table["beta"][1] == approx(alone["spacing"].set_index("limit_state")["beta"]["system"])
    assert table["max_spacing_m"][1] == approx(alone["max_spacing"].query("governs")["spacing_m"].item())
    in_bending = spacing_study(A8U | {"count": 4000}, limit_states="bending") | {"parameter_studies": {"p": keys}}
    table = reliab.run(in_bending)["parameter_study"]
    assert (table["max_spacing_m"] / alone["max_spacing"]["spacing_m"][0]).tolist() == approx([8 / 13, 1, 2**0.9])
    assert "size_effect" not in results and "unused-key" not in noted(results)
    assert re.search(r"Largest maximum spacing .*, for 260 mm wide", str(results))


def test_a_case_meets_the_demands_of_the_check_and_one_that_is_too_slender_has_no_spacing():
    beam = A8U | {"count": 1000, "self_weight": True, "unbraced_length": "6.4 m"}
    results = reliab.run(check_study(beam) | {"parameter_studies": {"p": {"beam": "b", "width": ["130 mm", "30 mm"]}}})
    (same, slender), target = results["parameter_study"].itertuples(), results["verdicts"].iloc[1]
    assert (same.beta, same.max_spacing_m) == approx((target["beta"], target["max_spacing_m"]), rel=1e-3)
    assert np.isnan(slender.max_spacing_m) and slender.status == "warning" and "slenderness" in slender.message
