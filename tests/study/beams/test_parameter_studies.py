import numpy as np
from pytest import approx
from scipy import special
from support import A8U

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
