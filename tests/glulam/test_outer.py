"""The default rule of failure. "Separate" figures are from an implementation of it made apart from this project."""

import numpy as np
import numpy_beams
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kernel import assembled, model_of
from pytest import approx
from scipy import optimize, stats
from support import A5U, A8U, ELASTIC

import reliab
from reliab.glulam.bending import break_beams
from reliab.glulam.layup import parse_layup

TESTED = {"count": 50_000, "loading": "third-point"}


def run(beams, **sections):
    return reliab.run({"beams": beams, "simulation": TESTED, **sections})


@given(
    layup=st.lists(st.sampled_from(["T1", "B", "C", "D", "rotten", "steel"]), min_size=2, max_size=14),
    span=st.floats(1.2, 12),
    loading=st.sampled_from([{"loading": "uniform"}, {"loading": "two-point", "load_gap": "0 m"}]),
    lengths=st.sampled_from([{"4.88 m": 1, "2.44 m": 1}, {"median": "0.4 m", "sigma": 0.5}]),
    zone=st.sampled_from(["100 mm", "300 mm", "2 m"]),
    strain=st.sampled_from([False, 0.001, 0.003]),
    spans=st.sampled_from([1, 2]),
)
def test_skipping_what_cannot_govern_changes_no_beam(layup, span, loading, lengths, zone, strain, spans):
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
    if spans > 1:
        beam["spans"] = [beam.pop("span")] * spans
    model = model_of(beam, {"s": stock | {"yield_strain": strain, "run_cov": 0}})
    for broken, *signs in zip(break_beams(model, 5, 0, 40), *(assembled(model, 5, 40, each) for each in model.signs)):
        found = []
        for hogging, (moe, strength, joints, share, strain) in zip(model.signs, signs):
            loaded = share > 0
            moments = numpy_beams.break_sections(moe[loaded], strength[loaded], "outer", strain)[:2]
            first, highest = np.array(moments) / share[loaded] * 6 / (38.1 * len(layup)) ** 2
            joint = joints[loaded][highest.argmin(), :: -1 if hogging else 1][broken["lamination"] - 1]
            found.append((highest.min(), first.min(), joint))
        assert (broken["mor"], broken["first"]) == approx(np.min(found, axis=0)[:2], rel=1e-9)
        assert broken["in_joint"] == min(found)[2]


def even_beams(count, beams=20, **stock):
    regression = {"b0": np.log(30), "b1": 0, "k": 0, "unit": "MPa"}
    grade = {"moe": {"mean": "12 GPa", "sd": "1 MPa"}, "regression": regression, "finger_joint": "none"}
    size = {"width": "130 mm", "span": "6 m", "loading": "third-point"}
    return reliab.simulate(f"{count}*X", stock={"grades": {"X": grade}, **stock}, count=beams, **size)


@pytest.mark.parametrize("count", [2, 9])
@pytest.mark.parametrize(("stock", "law"), [({"yield_strain": False}, 85), ({"failure": "outer-elastic"}, 82)])
def test_an_even_elastic_beam_breaks_as_the_closed_form_says(count, stock, law):
    beams = even_beams(count, **stock)
    # The outer lamination's mid-depth is at 1 − 1/n of the outer fibre's stress.
    assert beams["mor_mpa"].tolist() == approx([30 * (law / 30) ** 0.35 / (1 - 0.4 / count)] * 20, rel=1e-3)
    assert not beams["yielded"].any()


def test_an_even_beam_yields_as_a_section_of_fibres_does():
    stress, sigma = 30 * (85 / 30) ** 0.35 / (1 - 0.4 / 9), np.sqrt(np.log1p(0.11**2))
    strain, y = stats.lognorm(sigma, scale=0.003 * np.exp(-(sigma**2) / 2)), (np.arange(2000) + 0.5) / 2000

    def strength(limit):
        def stresses(axis):
            return np.maximum(stress * (1 - y / axis), -12_000 * limit)

        return -6 * (stresses(optimize.brentq(lambda axis: stresses(axis).sum(), 0.1, 0.6)) * y).mean()

    beams, levels = even_beams(9, 20_000), [0.05, 0.5, 0.9]
    assert beams["mor_mpa"].quantile(levels).tolist() == approx([strength(x) for x in strain.ppf(levels)], rel=2e-3)
    assert beams["yielded"].mean() == approx(strain.cdf(stress / 12_000), abs=0.004)


def figures(mor):
    return mor.mean(), mor.std() / mor.mean(), mor.quantile(0.05)


@pytest.mark.parametrize(
    ("beam", "separate"),
    [
        (A8U | {"loading": "third-point"}, (47.7, 0.140, 35.5)),
        (A5U | {"loading": "third-point"}, (42.3, 0.140, 31.2)),
        (A8U, (49.4, 0.140, 36.8)),
        (A8U | {"layup": "Cc C 4*D C T1"}, (39.8, 0.168, 28.4)),
        (A8U | {"loading": "two-point", "load_gap": "0 m"}, (54.9, 0.137, 41.3)),
    ],
)
def test_the_yielding_beams_meet_the_separate_figures(beam, separate):
    assert figures(reliab.simulate(**beam, count=100_000)["mor_mpa"]) == approx(separate, rel=0.02)


@pytest.mark.parametrize(
    ("layup", "separate"), [(A8U["layup"], (48.1, 0.167, 34.4)), ("T1 C 4*D C T1", (59.1, 0.134, 45.3))]
)
def test_two_spans_break_as_the_plain_version_says(layup, separate):
    """The separate figures are 4% lower. They are those of a mesh that has a whole zone at the support's moment."""
    beam = reliab.Beam(reliab.Glulam.simulated(layup, count=40_000), width="130 mm", spans=["6.4 m"] * 2)
    mor, grades = beam.virtual_beams()["mor_mpa"], parse_layup(layup, numpy_beams.GRADES)
    plain, centred = (
        pd.Series(numpy_beams.simulate(grades, 12_800, 8000, diagram=numpy_beams.two_spans, offset=each)[0])
        for each in (None, 1 / 6)
    )
    assert stats.ks_2samp(mor, plain).pvalue > 0.005
    assert figures(centred) == approx(separate, rel=0.02)
    finer = beam.glulam.replace(stock=reliab.Stock.built_in("douglas-fir").replace(zone_length="75 mm"), count=20_000)
    assert beam.replace(glulam=finer).summary().mean == approx(mor.mean(), rel=0.006)


def test_the_specified_strengths_of_the_tested_layups_are_near_their_tests():
    found = run({"A8U": A8U, "A5U": A5U}, specified_strength={})["specified_strength"]["specified_mpa"]
    assert found[0] == approx(32.8, rel=0.02) and found.tolist() == approx([34.5, 32.2], rel=0.07)


def test_the_elastic_model_meets_its_separate_figures():
    beams = {"A8U": A8U | {"stock": "s"}, "A5U": A5U | {"stock": "s"}}
    table = run(beams, stocks={"s": ELASTIC}, specified_strength={})["specified_strength"]
    separate = [[48.3, 0.159, 32.3], [42.1, 0.146, 31.7]]
    assert table[["mean_mpa", "cov", "specified_mpa"]].to_numpy() == approx(np.array(separate), rel=0.02)


def test_the_fifth_percentile_falls_with_size():
    grid = {"beam": "b", "depth": ["304.8 mm", "609.6 mm", "1219.2 mm"], "span_to_depth": 18}
    results = run({"b": A8U | {"layup": "8*B", "stock": "s"}}, stocks={"s": ELASTIC}, parameter_studies={"size": grid})
    assert results["parameter_study"]["r05_mpa"].tolist() == approx([35.5, 32.0, 28.7], rel=0.02)
    assert results["parameter_study"]["cov"].tolist() == approx([0.144, 0.139, 0.142], rel=0.02)
    on_volume = results["size_effect"].set_index("basis")["exponent"]["simulated 5th percentile"]
    assert 0.13 < 2 * on_volume < 0.20


@pytest.mark.parametrize(("boards", "separate"), [(10.8, 25.2), (14.4, 30.3), (18, 35.1), (22.2, 40.2)])
def test_characteristic_boards_meet_collings_eq_5_and_fall_under_it_where_they_yield(boards, separate):
    grade = {"moe": {"mean": "11000 MPa", "sd": "1400 MPa"}, "finger_joint": "none"}
    grade["tension"] = {"characteristic": f"{boards} MPa", "cov": 0.28}
    stock = {"thickness": f"{300 / 9} mm", "gauge": "4.5 m", "board_lengths": {"4.5 m": 1}, "correlation": 0.65}
    size = {"width": "130 mm", "span": "5.4 m", "count": 400_000, "loading": "third-point"}
    elastic, yielding = (
        reliab.simulate("9*X", stock=stock | {"grades": {"X": grade}, "failure": each}, **size)["mor_mpa"].quantile(
            0.05
        )
        for each in ("outer-elastic", "outer")
    )
    assert elastic == approx(separate, rel=0.02) and elastic == approx(10 + 1.4 * boards, rel=0.03)
    assert yielding < 1.03 * (10 + 1.4 * boards) and (boards < 20 or yielding < elastic)


@pytest.mark.parametrize(
    ("count", "span", "gap", "separate"), [(2, 92, 50, 61.3), (4, 124, 40, 55.6), (6, 156, 30, 54)]
)
def test_marx_and_moodys_shallow_beams_meet_the_separate_figures(count, span, gap, separate):
    grade = {"moe": {"mean": "14800 MPa", "sd": "2400 MPa"}, "tension": {"mean": "34.3 MPa", "cov": 0.3}}
    stock = {"grades": {"L1": grade | {"finger_joint": "none"}}, "failure": "outer-elastic"}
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


def test_production_runs_scatter_the_moe_and_leave_the_strength_alone():
    usual, one_run = (
        reliab.simulate(**A8U | {"stock": {"base": "douglas-fir", **keys}}, count=50_000)
        for keys in ({}, {"run_cov": 0})
    )
    factor = usual["moe_mpa"] / usual["moe_in_run_mpa"]
    assert usual["mor_mpa"].equals(one_run["mor_mpa"]) and usual["moe_in_run_mpa"].equals(one_run["moe_mpa"])
    assert (factor.mean(), factor.std()) == approx((1, 0.12), abs=0.003)
    assert np.log(factor).corr(usual["mor_mpa"]) == approx(0.5, abs=0.02)


def test_the_size_exponent_is_fitted_within_each_layup():
    grid = {"beam": "b", "layup": ["8*B", "16*B", "8*D", "16*D", "T1 11*D"], "span_to_depth": 18}
    results = run({"b": A8U | {"count": 5000}}, parameter_studies={"size": grid})
    means = results["parameter_study"].set_index("layup")["mean_mpa"]
    found = results["size_effect"].query("basis == 'simulated mean'").set_index("series")["exponent"]
    assert found.to_dict() == approx(
        {each: np.log(means[f"8*{each}"] / means[f"16*{each}"]) / np.log(4) for each in "BD"}
    )
