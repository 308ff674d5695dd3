"""The default rule of failure. "Separate" figures are from an implementation of it made apart from this project."""

import numpy as np
import numpy_beams
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import A5U, A8U

import reliab
from reliab.glulam import assembly, packing
from reliab.glulam.bending import break_beams
from reliab.study.beams.beams import beam_named
from reliab.study.runner import prepare

TESTED = {"count": 50_000, "loading": "third-point"}


def run(beams, **sections):
    return reliab.run({"beams": beams, "simulation": TESTED, **sections})


@given(
    layup=st.lists(st.sampled_from(["T1", "B", "C", "D", "rotten", "steel"]), min_size=2, max_size=14),
    span=st.floats(1.2, 12),
    loading=st.sampled_from([{"loading": "uniform"}, {"loading": "two-point", "load_gap": "0 m"}]),
    lengths=st.sampled_from([{"4.88 m": 1, "2.44 m": 1}, {"median": "0.4 m", "sigma": 0.5}]),
    zone=st.sampled_from(["100 mm", "300 mm", "2 m"]),
)
def test_skipping_what_cannot_govern_changes_no_beam(layup, span, loading, lengths, zone):
    def grade(moe, strength):
        tension = {"mean": f"{strength} MPa", "sd": f"{0.4 * strength} MPa"}
        return {
            "moe": {"mean": moe, "sd": "2 GPa"},
            "tension": tension,
            "finger_joint": {"scale": "60 MPa", "shape": 3},
        }

    grades = {"rotten": grade("8 GPa", 1), "steel": grade("30 GPa", 150), "B": {"proof_load": "25 MPa"}}
    stock = {"base": "douglas-fir", "zone_length": zone, "board_lengths": lengths, "grades": grades}
    beam = {"stock": "s", "layup": " ".join(layup), "width": "130 mm", "span": f"{span} m", **loading}
    layup_model = beam_named(prepare({"stocks": {"s": stock}, "beams": {"b": beam}}).context, "b")._strength.layup_model
    shape, laminations, cells = packing.pack(layup_model)
    for i, broken in enumerate(break_beams(layup_model, 5, 0, 40)):
        zones = assembly.assemble(shape, laminations, np.uint64(5), i, cells)
        moments = numpy_beams.break_sections(cells.moe[:zones], cells.strength[:zones], "outer")[:2]
        first, highest = np.array(moments) / cells.share[:zones] * 6 / (38.1 * len(layup)) ** 2
        assert (broken["first"], broken["mor"]) == approx((first.min(), highest.min()), rel=1e-9)
        assert broken["in_joint"] == cells.is_joint[highest.argmin(), broken["lamination"] - 1]


@pytest.mark.parametrize("count", [2, 9])
def test_an_even_beam_breaks_as_the_closed_form_says(count):
    regression = {"b0": np.log(30), "b1": 0, "k": 0, "unit": "MPa"}
    grade = {"moe": {"mean": "12 GPa", "sd": "1 MPa"}, "regression": regression, "finger_joint": "none"}
    beams = reliab.simulate(
        f"{count}*X", width="130 mm", span="6 m", stock={"grades": {"X": grade}}, count=20, loading="third-point"
    )
    # The outer lamination's mid-depth is at 1 − 1/n of the outer fibre's stress.
    assert beams["mor_mpa"].tolist() == approx([30 * (82 / 30) ** 0.35 / (1 - 0.4 / count)] * 20, rel=1e-3)


def test_the_tested_layups_meet_the_separate_figures_and_their_tests():
    table = run({"A8U": A8U, "A5U": A5U}, specified_strength={})["specified_strength"]
    separate = [[48.3, 0.159, 32.3], [42.1, 0.146, 31.7]]
    assert table[["mean_mpa", "cov", "specified_mpa"]].to_numpy() == approx(np.array(separate), rel=0.02)
    assert table["specified_mpa"].tolist() == approx([34.5, 32.2], rel=0.07)


def test_the_fifth_percentile_falls_with_size():
    grid = {"beam": "b", "depth": ["304.8 mm", "609.6 mm", "1219.2 mm"], "span_to_depth": 18}
    results = run({"b": A8U | {"layup": "8*B"}}, parameter_studies={"size": grid})
    assert results["parameter_study"]["r05_mpa"].tolist() == approx([35.5, 32.0, 28.7], rel=0.02)
    assert results["parameter_study"]["cov"].tolist() == approx([0.144, 0.139, 0.142], rel=0.02)
    on_volume = results["size_effect"].set_index("basis")["exponent"]["simulated 5th percentile"]
    assert 0.13 < 2 * on_volume < 0.20


@pytest.mark.parametrize(("boards", "separate"), [(10.8, 25.2), (14.4, 30.3), (18, 35.1), (22.2, 40.2)])
def test_characteristic_boards_meet_collings_eq_5(boards, separate):
    grade = {"moe": {"mean": "11000 MPa", "sd": "1400 MPa"}, "finger_joint": "none"}
    grade["tension"] = {"characteristic": f"{boards} MPa", "cov": 0.28}
    stock = {"thickness": f"{300 / 9} mm", "gauge": "4.5 m", "board_lengths": {"4.5 m": 1}, "correlation": 0.65}
    stock["grades"] = {"X": grade}
    beams = reliab.simulate("9*X", width="130 mm", span="5.4 m", stock=stock, count=400_000, loading="third-point")
    assert beams["mor_mpa"].quantile(0.05) == approx(separate, rel=0.02)
    assert beams["mor_mpa"].quantile(0.05) == approx(10 + 1.4 * boards, rel=0.03)


@pytest.mark.parametrize(
    ("count", "span", "gap", "separate"), [(2, 92, 50, 61.3), (4, 124, 40, 55.6), (6, 156, 30, 54)]
)
def test_marx_and_moodys_shallow_beams_meet_the_separate_figures(count, span, gap, separate):
    grade = {"moe": {"mean": "14800 MPa", "sd": "2400 MPa"}, "tension": {"mean": "34.3 MPa", "cov": 0.3}}
    stock = {"grades": {"L1": grade | {"finger_joint": "none"}}}
    size = {"width": "5.125 in", "span": f"{span} in", "loading": "two-point", "load_gap": f"{gap} in"}
    assert reliab.simulate(f"{count}*L1", stock=stock, **size)["mor_mpa"].mean() == approx(separate, rel=0.02)


@pytest.mark.parametrize("beam", [A8U, A5U, A8U | {"layup": "4*C", "span": "3 m"}], ids=["A8U", "A5U", "small"])
@pytest.mark.parametrize("loading", ["third-point", "uniform"])
@pytest.mark.filterwarnings("ignore:.*extrapolated")
def test_the_zone_is_only_a_mesh(beam, loading):
    means = [
        reliab.simulate(**beam | {"stock": stock}, count=60_000, loading=loading)["mor_mpa"].mean()
        for stock in ({"base": "douglas-fir", "zone_length": f"{zone} mm"} for zone in (150, 300, 600))
    ]
    assert max(means) / min(means) < 1.02


@given(stronger=st.floats(1.01, 2), grade=st.sampled_from(["T1", "C"]))
def test_stronger_joints_weaken_no_beam(stronger, grade):
    def strengths(scale):
        joint = {"finger_joint": {"scale": f"{scale} MPa", "shape": 5}}
        return reliab.simulate(**A8U | {"stock": {"base": "douglas-fir", "grades": {grade: joint}}}, count=500)

    gain = strengths(30 * stronger)["mor_mpa"] - strengths(30)["mor_mpa"]
    assert gain.min() > -1e-9 and gain.max() > 0
