import math

import numpy as np
import pytest
import stepped_lifetimes as twin
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import load_models
from limit_states import Gerhards, Madison, damage, equivalent_load
from reliab.members.loads.kernels import condensed, equivalent_loads

YEAR = 8766
CURVES = {"madison": Madison(), "gerhards": Gerhards()}
DEAD, OFFICE, SNOW = load_models.dead(0.5e-3), load_models.occupancy("office"), load_models.snow("Ottawa")


def test_the_madison_curve_has_its_published_points():
    ten, fifty, months, week = Madison().stress_ratio([10 * YEAR, 50 * YEAR, YEAR / 6, 168])
    assert (ten, fifty) == approx((0.621, 0.589), abs=5e-4)
    assert (months / ten, week / ten) == approx((1.15, 1.24), abs=6e-3)


@pytest.mark.parametrize("curve", [Gerhards(), Gerhards(a=43.17, b=49.75, test_minutes=5)])
def test_a_ramp_test_ends_at_the_short_term_strength(curve):
    ramp = (np.arange(20_000) + 0.5) / 20_000
    assert damage(curve.test_minutes / 60 / len(ramp), ramp, curve)[-1] == approx(1, rel=1e-5)
    assert Gerhards().test_ratio == approx(0.935, abs=5e-4)


@given(st.floats(0.45, 1.0))
def test_a_constant_load_fails_at_exactly_the_curves_time(ratio):
    times = {
        Madison(): ((ratio - 0.183) / 1.084) ** (-1 / 0.04635) / 3600,
        Madison(threshold=0.3, scale=0.9, exponent=0.06): ((ratio - 0.3) / 0.9) ** (-1 / 0.06) / 3600,
        Gerhards(): math.exp(68.48 - 79.73 * Gerhards().test_ratio * ratio),
    }
    for curve, hours in times.items():
        assert damage([hours / 4, hours * 3 / 4], ratio, curve) == approx([0.25, 1], rel=1e-10)
        assert equivalent_load([hours / 4, hours * 3 / 4], 7 * ratio, curve) == approx(7, rel=1e-10)


@given(
    st.lists(st.tuples(st.floats(1e-3, 1e5), st.floats(0.01, 100)), min_size=1, max_size=20),
    st.sampled_from([*CURVES.values(), Madison(threshold=0.5, scale=3, exponent=0.5), Gerhards(a=20)]),
)
def test_the_equivalent_load_is_used_up_exactly_in_any_order_and_unit_and_rises_with_load(pieces, curve):
    hours, load = np.array(pieces).T
    found = equivalent_load(hours, load, curve)
    assert damage(hours, load / found, curve)[-1] == approx(1, rel=1e-6)
    assert equivalent_load(hours[::-1], 1e3 * load[::-1], curve) == approx(1e3 * found)
    assert equivalent_load(hours, load + 0.01, curve) > found


def test_no_load_does_no_damage_and_nonsense_is_refused():
    assert equivalent_load([[5, 5], [0, 5]], [[0, -1], [9, 0]]).tolist() == [0, 0]
    assert damage(1e9, 0.183) == 0
    for call in (lambda: damage([-1], [0.5]), lambda: equivalent_load([1], [np.nan]), lambda: Madison(exponent=0)):
        with pytest.raises(ValueError, match="must be"):
            call()


@pytest.mark.oldest
@pytest.mark.parametrize("name", CURVES)
def test_stepping_through_a_lifetime_just_uses_up_its_equivalent_load(name):
    lives = load_models.lifetimes(occupancy=OFFICE, snow=SNOW, count=100)
    _, hours, load = condensed(lives.hours, lives.load[None], np.ones(1))
    deads = np.array([0, 5e-4, 6e-4, 2e-2])
    every = equivalent_loads(hours, load, np.outer(deads, np.ones(100)), load[:, 0] / 0.8, CURVES[name]._terms)
    for dead, together in zip(deads, every):
        found = equivalent_load(hours, load + dead, CURVES[name])[:, None]
        assert together == approx(found[:, 0], rel=1e-6)
        weaker, stronger = (
            (lives.hours / twin.hours_to_failure(name, (lives.load + dead) / (found * share))).sum(axis=1)
            for share in (0.999, 1.001)
        )
        assert (weaker > 1).all() and (stronger < 1).all()


@pytest.mark.parametrize("years", [2.5, 50])
@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("snow", {"site": "Vancouver"}),
        ("snow", {"sk": 1.5e-3}),
        ("snow", {"pg": 2e-3}),
        ("occupancy", {"model": "office"}),
        ("occupancy", {"model": "residence", "basis": "europe"}),
    ],
)
def test_the_largest_loads_of_lifetimes_are_turkstras_maxima(kind, keys, years):
    loads = {"dead": DEAD, kind: getattr(load_models, kind)(**keys, years=years)}
    lives, case = load_models.lifetimes(**loads, years=years, count=4000), load_models.turkstra(**loads)[-1]
    assert lives.hours.sum(axis=1) == approx(years * YEAR)
    levels, rng = np.arange(0.5, 400) / 400, np.random.default_rng(0)
    drawn = {
        name: rng.choice(np.ravel(each.computeQuantile(levels)), 40_000) if hasattr(each, "getMean") else each
        for name, each in case.variables.items()
    }
    largest, maxima = lives.load.max(axis=1), case.total(drawn)
    if kind == "occupancy" and years < 9:  # the point_in_time load is then often above a year's event
        largest, maxima = (np.maximum(each, np.quantile(maxima, 0.8)) for each in (largest, maxima))
    assert stats.ks_2samp(largest, maxima).statistic < 0.026  # the 1% point


def test_the_times_of_a_lifetime():
    winters = load_models.lifetimes(snow=load_models.snow(ss=2e-3, sr=0, cov=0.1), count=3)
    assert winters.hours[0, :11].tolist() == [336] * 10 + [YEAR - 3360]
    assert ((winters.load > 0) == (winters.hours == 336)).all()
    floors = load_models.lifetimes(occupancy=OFFICE, count=2000)
    point_in_time = floors.load[:, 2::3]
    assert floors.hours[:, 1::3] == approx(48) and (floors.load[:, 1::3] >= point_in_time).all()
    assert (np.diff(point_in_time) != 0).mean() == approx(1 / 5, abs=0.004)
    assert (point_in_time.mean(), point_in_time.std()) == approx((0.5e-3, 0.3e-3), rel=0.02)


def test_loads_add_in_time_and_a_seed_repeats_them():
    def area(seed=3, **loads):
        lives = load_models.lifetimes(**loads, count=5, seed=seed)
        return (lives.hours * lives.load).sum(axis=1)

    whole = area(dead=DEAD, occupancy=OFFICE, snow=SNOW)
    assert whole == approx(area(dead=DEAD) + area(occupancy=OFFICE) + area(snow=SNOW))
    assert (area(4, snow=SNOW) != area(snow=SNOW)).all()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({}, "no load"), ({"dead": SNOW}, "wrong place"), ({"snow": SNOW, "count": 10**9}, "at most")],
)
def test_lifetimes_refuse(keys, cause):
    with pytest.raises(ValueError, match=cause):
        load_models.lifetimes(**keys)
