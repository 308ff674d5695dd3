import numba
import numpy as np
import numpy_beams
import pandas as pd
import pytest
from kernel import assembled, model_of
from pytest import approx
from scipy import stats
from support import A5U, A8U, ELASTIC

import reliab
from reliab.glulam import draws, section
from reliab.glulam.layup import parse_layup, scale_layup, write_layup


def built(stock, layup, zones, count=40_000, span="6 m"):
    """Return E, strength and the joints, each as (beam, zone, lamination)."""
    model = model_of(A8U | {"stock": "s", "layup": layup, "span": span}, {"s": stock})
    out = np.empty((3, count, zones, len(model.laminations)))
    for beam, cells in enumerate(assembled(model, 1, count)):
        out[0, beam], out[1, beam], out[2, beam] = (each[1 : zones + 1] for each in cells[:3])
    return out


@numba.njit
def _draws(key, table, out):
    for i in range(out.shape[1]):
        out[0, i], out[1, i] = draws.uniform(key, i), draws.normal(key, i)
        out[2, i], out[3, i] = draws.weibull(key, i, table, 5.4, 0.0), draws.weibull_floor(key, i, table)


def test_draws_follow_their_distributions():
    u, z, w, floors = out = np.empty((4, 20_000))
    _draws(np.uint64(7), draws.weibull_table(5.4), out)
    assert stats.kstest(u, "uniform").pvalue > 0.01 and abs(np.corrcoef(u[1:], u[:-1])[0, 1]) < 0.02
    assert z == approx(stats.norm.ppf(u), abs=3e-5)
    assert w == approx(stats.weibull_min.ppf(u, 5.4), abs=3e-5)
    assert (floors <= w).all() and np.median(w - floors) < 1e-3


def test_a_piece_of_the_gauge_length_has_the_grades_mean_sd_and_correlation():
    tight = {
        "moe": {"mean": "12 GPa", "sd": "1 GPa"},
        "tension": {"mean": "40 MPa", "sd": "4 MPa"},
        "finger_joint": "none",
    }
    stock = {
        "base": "mohadevan-2007",
        "zone_length": "610 mm",
        "joints": False,
        "board_lengths": {"200 m": 1},
        "grades": {"X": tight},
    }
    moe, strength, _ = built(stock, "T1 B D X", 4)
    tested = strength.min(axis=1) / [1.1, 1.2, 1.4, 1.0]
    assert tested.mean(axis=0) == approx([49.8, 34.8, 24.0, 40], rel=0.005)
    assert tested.std(axis=0) == approx([12.2, 8.0, 6.5, 4], rel=0.02)
    assert moe[:, 0].mean(axis=0) == approx([15226, 13683, 9992, 12000], rel=0.003)
    assert moe[:, 0, 0].min() > 13100
    assert [np.corrcoef(moe[:, 0, i], tested[:, i])[0, 1] for i in range(3)] == approx([0.4, 0.32, 0.4], abs=0.02)


def test_joints_come_once_in_a_mean_board_length_everywhere():
    weak = {"finger_joint": {"scale": "1 MPa", "shape": 50}}
    *_, joints = built({"base": "mohadevan-2007", "grades": {"D": weak}}, "D D", 8)
    assert joints.mean(axis=(0, 2)) == approx([600 / 3660] * 8, rel=0.03)


def test_joints_in_neighbouring_tension_laminations_keep_their_distance():
    def close_pairs(stagger):
        weak = {"finger_joint": {"scale": "1 MPa", "shape": 50}}
        stock = {"base": "bender-1985", "zone_length": "3 in", "joint_stagger": stagger, "grades": {"L2": weak}}
        joints = built(stock, "4*L2", 70, 2000)[2]
        return (joints[:, :, 0] * (joints[:, :, 1] + np.roll(joints[:, :, 1], 1, axis=1)))[:, 1:].sum()

    assert close_pairs("6 in") == 0 < close_pairs("0 in")


def test_proof_loads_remove_exactly_the_weak_pieces():
    def zones(**proof):
        stock = {"base": "mohadevan-2007", "grades": {"T1": proof}}
        return built(stock, "T1 T1", 6, 20_000)[1] / 1.1

    proofed = zones(proof_load="30 MPa", joint_proof_load="30 MPa")
    assert zones().min() < 20 and 30 <= proofed.min() < 30.1


@pytest.mark.parametrize(
    ("stock", "layup"),
    [
        ({"base": "douglas-fir", "grades": {"T1": {"proof_load": "30 MPa", "joint_proof_load": "30 MPa"}}}, "T1 D"),
        ({"base": "bender-1985", "failure": "outer"}, "302-24 L3"),
    ],
)
@pytest.mark.parametrize(("strength", "exponent"), [(50, 0.35), (35, 0.6)])
def test_the_law_lifts_each_piece_by_its_own_strength(stock, layup, strength, exponent):
    free = built(stock | {"laminating_exponent": 0}, layup, 12, 2000)[1]
    law = {"laminating_strength": f"{strength} MPa", "laminating_exponent": exponent}
    law |= {f"joint_{key}": value for key, value in law.items()}
    assert free.min() < strength < free.max()
    lifted = built(stock | law, layup, 12, 2000)[1]
    np.testing.assert_allclose(lifted, free * np.maximum(1, (strength / free) ** exponent), rtol=1e-4)


def test_wood_and_joints_each_follow_their_own_law():
    (_, free, _), (_, lifted, joints) = (
        built({"base": "douglas-fir", **keys}, "T1 D", 12, 2000) for keys in ({"laminating_exponent": 0}, {})
    )
    same = joints == built({"base": "douglas-fir", "laminating_exponent": 0}, "T1 D", 12, 2000)[2]
    law = np.where(joints, (135 / free) ** 0.25, (85 / free) ** 0.35)
    assert same.mean() > 0.98 and 0.01 < joints.mean() < 0.1
    np.testing.assert_allclose(lifted[same], (free * np.maximum(1, law))[same], rtol=1e-4)


def test_a_grades_own_factor_replaces_the_law_for_that_grade_alone():
    free, lawful, mixed = (
        built({"base": "douglas-fir", **keys}, "T1 D", 12, 200)[1]
        for keys in ({"laminating_exponent": 0}, {}, {"grades": {"D": {"laminating_factor": 1.25}}})
    )
    np.testing.assert_allclose(mixed, np.stack([lawful[..., 0], 1.25 * free[..., 1]], axis=-1))


def test_benders_length_adjustment_never_weakens_a_board():
    plain, adjusted = (
        built({"base": "bender-1985", "joints": False, "length_adjustment": on}, "L2 L2", 1, 5000, "3 m")[1]
        for on in (False, True)
    )
    location, stretch = 1760 * 0.00689475729, (12 * 304.8 / (3000 - 15 * 76.2)) ** (1 / 1.1)
    assert (plain < location).any()
    assert adjusted == approx(np.where(plain > location, location + (plain - location) * stretch, plain))


def test_a_section_breaks_as_the_plain_version_says():
    rng = np.random.default_rng(0)
    moe, strength = rng.uniform(8e3, 16e3, (200, 9)), rng.uniform(15, 70, (200, 9))
    first, highest, rigidity = numpy_beams.break_sections(moe, strength, "progressive")
    height = (np.arange(9) + 0.5) * 38.1
    for i in range(200):
        neutral, stiffness = section.transformed(moe[i], np.full(9, 38.1), height)
        moment, _ = section.weakest_link(moe[i], strength[i], np.full(9, 38.1), height, 0.0, neutral, stiffness)
        assert (moment, stiffness) == approx((first[i], rigidity[i]))
        assert section.collapse(moe[i], strength[i], np.full(9, 38.1), height, np.inf) == approx(highest[i])


@pytest.mark.parametrize("loading", ["third-point", "uniform"])
@pytest.mark.parametrize(
    ("stock", "failure"), [("douglas-fir", "outer"), (ELASTIC, "outer-elastic"), ("mohadevan-2007", "progressive")]
)
def test_whole_beams_are_distributed_as_the_plain_version_says(stock, failure, loading):
    beams = reliab.simulate(**A8U | {"stock": stock}, count=40_000, loading=loading)
    layup = parse_layup(A8U["layup"], numpy_beams.GRADES)
    plain = numpy_beams.simulate(layup, 6400, 20_000, diagram=numpy_beams.SIMPLE_SPAN[loading], failure=failure)
    for column, values in zip(("mor_mpa", "first_failure_mpa", "moe_in_run_mpa"), plain):
        assert stats.ks_2samp(beams[column], values).pvalue > 0.005
    assert (beams["mor_mpa"] >= beams["first_failure_mpa"] - 1e-9).all()
    assert beams["failure_position_m"].mean() == approx(3.2, abs=0.02)


@pytest.mark.parametrize(("beam", "mor", "moe"), [(A8U, 48.3, 13326), (A5U, 41.8, 12923)])
@pytest.mark.parametrize("stock", ["douglas-fir", "mohadevan-2007"])
def test_means_are_within_3_percent_of_the_tests(stock, beam, mor, moe):
    beams = reliab.simulate(**beam | {"stock": stock}, count=20_000, loading="third-point")
    assert (beams["mor_mpa"].mean(), beams["moe_mpa"].mean()) == approx((mor, moe), rel=0.03)


def test_mean_strength_falls_smoothly_with_the_span():
    means = [
        reliab.simulate(**A8U | {"span": f"{span} mm"}, count=10_000, loading="third-point")["mor_mpa"].mean()
        for span in range(5500, 6800, 100)
    ]
    assert np.diff(means) == approx([np.diff(means).mean()] * 12, rel=0.35) and means[0] > means[-1]


def test_the_beams_do_not_depend_on_units_count_or_cores(monkeypatch):
    metric = reliab.simulate(**A8U | {"span": "6.4008 m"}, count=100_000)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    monkeypatch.setattr("reliab.members.strength.simulation._CHUNK_CELLS", 50_000)
    pd.testing.assert_frame_equal(reliab.simulate(**A8U | {"span": "21 ft"}, count=60_000), metric[:60_000])
    assert not reliab.simulate(**A8U, count=10, seed=2)["mor_mpa"].isin(metric["mor_mpa"]).any()


def test_a_stretched_layup_keeps_its_shares():
    assert write_layup(scale_layup(parse_layup("T1, C 4 * D C Cc", numpy_beams.GRADES), 24)) == "3*T1 3*C 12*D 3*C 3*Cc"
