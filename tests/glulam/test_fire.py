import numpy as np
import pytest
from pytest import approx
from scipy import optimize
from support import A8U

import reliab
from reliab.glulam import assembly
from reliab.study.beams import beam_named
from reliab.study.runner import prepare

EVEN = {
    "moe": {"mean": "12 GPa", "sd": "1 MPa"},
    "regression": {"b0": np.log(40), "b1": 0, "k": 0, "unit": "MPa"},
    "finger_joint": "none",
}


def burn(beam=A8U, count=2000, stocks=None, **fire):
    keys = {"rating": "30 min", "unbraced_length": "0 m", **fire}
    return reliab.run({"stocks": stocks or {}, "beams": {"b": beam | {"count": count}}, "fire": keys})


def marched(moe, strength, moment, sides, progressive):
    """The plain way: a tenth of a minute at a time. `moe` and `strength` are (zone, lamination)."""
    intact, edges = np.ones(moe.shape), 38.1 * np.arange(moe.shape[1] + 1)
    for tick in range(2000):
        lost = 0.0635 * tick + 5.08
        left = edges.clip(lost, edges[-1] - lost * (sides == 4))
        while True:
            thickness, height = np.diff(left) * intact, (left[1:] + left[:-1]) / 2
            if (thickness.sum(axis=1) == 0).any():
                return tick / 10
            lever = (((moe * thickness) @ height) / (moe * thickness).sum(axis=1))[:, None] - height
            rigidity = (130 - 2 * lost) * (moe * thickness * (lever**2 + thickness**2 / 12)).sum(axis=1)
            lowest = np.arange(len(moe)), (thickness > 0).argmax(axis=1)
            lever[lowest] = np.maximum(lever, (lever + thickness / 2) / 2)[lowest]  # half its outer fibre's, at least
            usage = (moment / rigidity)[:, None] * moe * lever / strength * (thickness > 0)
            if usage.max() < 1:
                break
            if not progressive:
                return tick / 10
            intact[np.unravel_index(usage.argmax(), usage.shape)] = 0
    raise AssertionError("it never failed")


@pytest.mark.parametrize(
    ("sides", "failure", "load"), [(3, "progressive", 5), (4, "progressive", 2.5), (3, "first", 4)]
)
def test_the_search_finds_the_time_that_marching_does(sides, failure, load):
    stocks, beam = {"s": {"base": "douglas-fir", "failure": failure}}, A8U | {"stock": "s"}
    times = burn(beam, 25, stocks, load=f"{load} kN/m", sides=sides)["fire_beams"]["time_min"]
    shape, laminations, cells = assembly.pack(
        beam_named(prepare({"stocks": stocks, "beams": {"b": beam}}).context, "b").recipe
    )
    for i, time in enumerate(times):
        zones = assembly.assemble(shape, laminations, np.uint64(1), i, cells)
        moment = load * 6400**2 / 8 * cells.share[:zones]
        assert time == approx(
            marched(cells.moe[:zones], cells.strength[:zones], moment, sides, failure == "progressive")
        )


def test_buckling_follows_the_total_load_of_benders_eq_4():
    def spare(minutes):
        lost = 0.635 * minutes + 5.08
        b, d = 80 - 2 * lost, 609.6 - lost
        weak, strong, torsion = d * b**3 / 12, b * d**3 / 12, 0.06 * d * b**3 / 3 * (1 - 0.63 * b / d)
        return (
            28.3 * 12_000 / 6400**2 * np.sqrt(weak * torsion / (1 - weak / strong) / (1 - torsion / strong)) - 2 * 6400
        )

    beam = A8U | {"stock": "s", "layup": "16*X", "width": "80 mm"}
    beams = burn(beam, 20, {"s": {"grades": {"X": EVEN}}}, load="2 kN/m", unbraced_length="6.4 m")["fire_beams"]
    assert set(beams["outcome"]) == {"buckling"}
    assert beams["time_min"].tolist() == approx([optimize.brentq(spare, 0, 50) + 0.05] * 20, abs=0.07)


@pytest.mark.parametrize(
    ("load", "outcome", "minutes", "sign"), [("900 kN/m", "before the fire", 0, -1), ("0 kN/m", "burned away", 94.4, 1)]
)
def test_the_extremes_have_a_stated_result(load, outcome, minutes, sign):
    results = burn(load=load)
    assert set(results["fire_beams"]["outcome"]) == {outcome}
    assert set(results["fire_beams"]["time_min"]) == {minutes}  # (65 − 5.08) / 0.635 is 94.36
    assert not results["fire"].isna().any(axis=None) and not results["fire_endurance"].isna().any(axis=None)
    assert results["fire"]["beta"][0] == approx(sign * 2.968, abs=1e-3)  # Pf is 3 in 2000
    assert "at 95% confidence" in results["fire"]["message"][0]


def test_beta_is_that_of_the_share_that_fails_within_the_rating():
    results = burn(load="8 kN/m", rating=["25 min", "0.5 h"])
    assert results["fire"]["pf"].tolist() == approx(
        [(results["fire_beams"]["time_min"] < each).mean() for each in (25, 30)]
    )
