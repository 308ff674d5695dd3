import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kernel import assembled, model_of
from pytest import approx
from scipy import optimize
from support import A8U

import reliab

EVEN = {
    "moe": {"mean": "12 GPa", "sd": "1 MPa"},
    "regression": {"b0": np.log(40), "b1": 0, "k": 0, "unit": "MPa"},
    "finger_joint": "none",
}


def burn(beam=A8U, count=2000, stocks=None, **fire):
    keys = {"rating": "30 min", "unbraced_length": "0 m", **fire}
    return reliab.run({"stocks": stocks or {}, "beams": {"b": beam | {"count": count}}, "fire": keys})


def marched(moe, strength, moment, sides, failure, strain, hogging):
    """The plain way: a tenth of a minute at a time. Arrays are (zone, lamination from the tension face)."""
    intact, edges = np.ones(moe.shape), 38.1 * np.arange(moe.shape[1] + 1)
    for tick in range(2000):
        lost = 0.0635 * tick + 5.08
        below, above = lost * (sides == 4 or not hogging), lost * (sides == 4 or hogging)
        left = edges.clip(below, edges[-1] - above)
        while True:
            thickness, height = np.diff(left) * intact, (left[1:] + left[:-1]) / 2
            if (thickness.sum(axis=1) == 0).any():
                return tick / 10
            axis = (((moe * thickness) @ height) / (moe * thickness).sum(axis=1))[:, None]
            lever = axis - height
            rigidity = (130 - 2 * lost) * (moe * thickness * (lever**2 + thickness**2 / 12)).sum(axis=1)
            lowest = np.arange(len(moe)), (thickness > 0).argmax(axis=1)
            lever[lowest] = np.maximum(lever, (lever + thickness / 2) / 2)[lowest]  # half its outer fibre's, at least
            if failure == "outer":
                lever = axis - height + 0.6 * thickness / 2
            # The elastic moment is n times that at first yield, where the true one is (3n − 1)/(n + 1) times.
            top = np.where(thickness > 0, left[1:], 0).max(axis=1)
            ratio = moment * (top - axis[:, 0]) / rigidity / strain
            elastic = np.where(ratio > 1, moment * (1 + 1 / ratio.clip(1)) / (3 - ratio).clip(1e-9), moment)
            usage = (elastic / rigidity)[:, None] * moe * lever / strength * (thickness > 0)
            if usage.max() < 1:
                break
            if failure == "first":
                return tick / 10
            intact[np.unravel_index(usage.argmax(), usage.shape)] = 0
        if failure == "outer" and not intact[:, np.argmax(edges[1:] - below > 38.1 / 2 + 1e-6)].all():
            return tick / 10
    raise AssertionError("it never failed")


@pytest.mark.parametrize(
    ("sides", "failure", "load"),
    [
        (3, "progressive", 5),
        (4, "progressive", 2.5),
        (3, "first", 4),
        (3, "outer", 9),
        (3, "outer", 5),
        (4, "outer", 1),
    ],
)
@pytest.mark.parametrize("spans", [1, 2])
def test_the_search_finds_the_time_that_marching_does(spans, sides, failure, load):
    stocks, beam = {"s": {"base": "douglas-fir", "failure": failure}}, A8U | {"stock": "s"}
    beam |= {"spans": [beam.pop("span")] * spans, "unbraced_length_bottom": "0 m"}
    times = burn(beam, 20, stocks, load=f"{load} kN/m", sides=sides)["fire_beams"]["time_min"]
    model = model_of(beam, stocks)
    for time, *signs in zip(times, *(assembled(model, 1, 20, each) for each in model.signs)):
        lives = [
            marched(moe[share > 0], strength[share > 0], load * 6400**2 / 8 * share[share > 0], sides, failure, *more)
            for hogging, (moe, strength, _, share, strain) in zip(model.signs, signs)
            for more in [(strain, hogging)]
        ]
        assert time == approx(min(lives))


def even(strength):
    return EVEN | {"regression": EVEN["regression"] | {"b0": np.log(strength)}, "laminating_factor": 1}


def closed_life(strength, load, bottom=0.0):
    """When the lowest lamination breaks in an even beam 304.8 mm deep, which has nothing under `bottom`."""

    def spare(minutes):
        lost = 0.635 * minutes + 5.08
        lower, top = max(lost, bottom), bottom + 38.1
        lever = (304.8 + lower) / 2 - (lower + top) / 2 + 0.3 * (top - lower)
        return strength - load * 6400**2 / 8 * lever * 12 / ((130 - 2 * lost) * (304.8 - lower) ** 3)

    return optimize.brentq(spare, 0, 90 if bottom else 52)


@pytest.mark.parametrize(("weak", "outlives"), [(14, False), (20, True)])
def test_a_remnant_ends_the_beam_only_while_more_than_half_of_it_is_left(weak, outlives):
    stocks = {"s": {"zone_length": "50 mm", "yield_strain": False, "grades": {"W": even(weak), "S": even(40)}}}
    times = burn(A8U | {"stock": "s", "layup": "W 7*S"}, 20, stocks, load="4 kN/m")["fire_beams"]["time_min"]
    assert (closed_life(weak, 4) > 22) == outlives  # half is gone after (19.05 − 5.08) / 0.635 minutes
    expected = closed_life(40, 4, bottom=38.1) if outlives else closed_life(weak, 4)
    assert times.tolist() == approx([expected + 0.05] * 20, abs=0.07)


def test_an_inner_break_ends_the_beam_when_the_char_comes_within_half_a_lamination():
    stocks = {"s": {"grades": {"W": even(1.5), "S": even(100)}}}
    times = burn(A8U | {"stock": "s", "layup": "S W 6*S"}, 20, stocks, load="4 kN/m")["fire_beams"]["time_min"]
    assert times.tolist() == approx([(19.05 - 5.08) / 0.635] * 20)


@pytest.mark.parametrize(("strain", "most"), [(False, 0), (0.003, 0.005)])
def test_the_beams_that_fail_before_the_fire_are_those_that_fail_cold(strain, most):
    """After an inner break, the fire finds anew where the section yields, and the cold test does not."""
    results = burn(A8U | {"stock": "s"}, stocks={"s": {"base": "douglas-fir", "yield_strain": strain}}, load="19 kN/m")
    cold = results["simulated_beams"]["mor_mpa"] < 19 * 6400**2 / 8 / (130 * 304.8**2 / 6)
    assert 0.2 < cold.mean() < 0.8 and (cold != (results["fire_beams"]["outcome"] == "before the fire")).mean() <= most


@given(load=st.floats(0.5, 15), more=st.floats(0.01, 3), sides=st.sampled_from([3, 4]))
def test_no_beam_lasts_longer_under_more_load(load, more, sides):
    light, heavy = (burn(count=300, load=f"{each} kN/m", sides=sides)["fire_beams"] for each in (load, load + more))
    assert (heavy["time_min"] <= light["time_min"]).all()


def test_buckling_follows_the_total_load_of_benders_eq_4():
    def spare(minutes, moe):
        lost = 0.635 * minutes + 5.08
        b, d = 80 - 2 * lost, 609.6 - lost
        weak, strong, torsion = d * b**3 / 12, b * d**3 / 12, 0.06 * d * b**3 / 3 * (1 - 0.63 * b / d)
        return 28.3 * moe / 6400**2 * np.sqrt(weak * torsion / (1 - weak / strong) / (1 - torsion / strong)) - 2 * 6400

    beam = A8U | {"stock": "s", "layup": "16*X", "width": "80 mm"}
    results = burn(beam, 20, {"s": {"grades": {"X": EVEN}}}, load="2 kN/m", unbraced_length="6.4 m")
    beams, moes = results["fire_beams"], results["simulated_beams"]["moe_mpa"]
    assert set(beams["outcome"]) == {"buckling"} and moes.std() > 500
    assert beams["time_min"].tolist() == approx([optimize.brentq(spare, 0, 50, moe) + 0.05 for moe in moes], abs=0.07)


@pytest.mark.parametrize(
    ("load", "outcome", "minutes", "sign"), [("900 kN/m", "before the fire", 0, -1), ("0 kN/m", "burned away", 94.4, 1)]
)
def test_the_extremes_have_a_stated_result(load, outcome, minutes, sign):
    results = burn(load=load)
    assert set(results["fire_beams"]["outcome"]) == {outcome}
    assert set(results["fire_beams"]["time_min"]) == {minutes}  # (65 − 5.08) / 0.635 is 94.36
    assert not results["fire"].isna().any(axis=None) and not results["fire_endurance"].isna().any(axis=None)
    assert results["fire"]["beta"][0] == approx(sign * 2.968, abs=1e-3)  # Pf is 3 in 2000
    assert "beta-is-bound" in results["fire"]["warning_codes"][0]


def test_beta_is_that_of_the_share_that_fails_within_the_rating():
    results = burn(load="8 kN/m", rating=["25 min", "0.5 h"])
    assert results["fire"]["pf"].tolist() == approx(
        [(results["fire_beams"]["time_min"] <= each).mean() for each in (25, 30)]
    )


def test_a_beam_that_breaks_just_before_the_rating_has_failed():
    tick = np.ceil(closed_life(14, 4) * 10) / 10
    beam, ratings = A8U | {"stock": "s", "layup": "8*X"}, [f"{tick + more:.3f} min" for more in (-0.1, 0, 0.001)]
    results = burn(beam, 20, {"s": {"zone_length": "50 mm", "grades": {"X": even(14)}}}, load="4 kN/m", rating=ratings)
    assert results["fire"]["failures"].tolist() == [0, 20, 20]


def test_a_wide_beam_loses_strength_but_not_stiffness():
    wide, stocks, factor = (
        A8U | {"width": "365 mm"},
        {"s": {"base": "douglas-fir", "tested_width": "365 mm"}},
        (130 / 365) ** 0.1,
    )
    adjusted, unadjusted = (
        burn(wide, 300, load="22 kN/m"),
        burn(wide | {"stock": "s"}, 300, stocks, load=f"{22 / factor} kN/m"),
    )
    assert adjusted["fire_beams"]["time_min"].tolist() == unadjusted["fire_beams"]["time_min"].tolist()
    assert adjusted["fire_endurance"]["load_ratio"][0] == approx(unadjusted["fire_endurance"]["load_ratio"][0])

    slender = A8U | {"stock": "s", "layup": "16*X", "width": "80 mm"}
    stocks = ({"s": {"grades": {"X": EVEN}, "tested_width": width}} for width in ("80 mm", "40 mm"))
    first, second = (burn(slender, 20, each, load="2 kN/m", unbraced_length="6.4 m")["fire_beams"] for each in stocks)
    assert set(second["outcome"]) == {"buckling"} and first.equals(second)
