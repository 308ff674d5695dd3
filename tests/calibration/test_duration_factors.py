"""The load-duration factor that a model of damage implies."""

import pytest
from objects import given_beam, lognormal, roofs, situation
from pytest import approx

import reliab
from reliab import InputError, Loads, Occupancy, Snow
from reliab.units import kPa

pytestmark = pytest.mark.usefixtures("unvaried")
BEAM = given_beam(lognormal(45, 0.15), specified_strength=30.6)
SNOW = Snow(ss="1.8 kPa", sr="0.2 kPa", cov=0.5)


def derived(designs):
    return reliab.calibrate(designs, {})["duration_factors"]


@pytest.mark.parametrize(("curve", "spacings"), [("madison", (2.65, 1.52, 1.87)), ("gerhards", (2.98, 1.73, 2.36))])
def test_the_derived_ratios_are_those_of_the_independent_spacings(curve, spacings):
    table = derived([situation(BEAM, Loads(dead=dead * kPa, snow=SNOW), load_duration=curve) for dead in (0.5, 3)])
    assert table["load"].tolist() == ["snow", "snow", "dead"] and set(table["factor"]) == {"KD"}
    assert table["derived_ratio"].tolist() == approx([a / b for a, b in zip(spacings, (3.55, 2.06, 3.17))], rel=0.01)
    assert (0.87 * table["derived_factor"]).tolist() == approx(table["derived_ratio"].tolist())
    assert table["code_factor"].tolist() == approx([1, 0.86886, 0.65], abs=1e-5)  # 1 − 0.5·log10(3 / 1.64)
    assert table["ratio_se"].max() < 0.002


@pytest.mark.parametrize(
    ("basis", "keys", "symbol", "own"),
    [
        ("europe", {"factors": {"k_mod": 0.9}}, "kmod", [0.9, 0.6]),
        ("us", {}, "λ", [0.8, 0.6]),
        ("us", {"format": {"load": "D + 2*S", "resistance": "f*KD"}}, "KD", [1, 0.65]),
    ],
)
def test_each_code_gets_its_own_factor(basis, keys, symbol, own):
    loads = Loads(dead="0.5 kPa", snow=Snow(sk="1.25 kPa") if basis == "europe" else Snow(pg="30 psf"), lifetimes=1024)
    table = derived([situation(given_beam(lognormal(45, 0.15)), loads, basis=basis, load_duration="madison", **keys)])
    assert set(table["factor"]) == {symbol} and table["code_factor"].tolist() == approx(own)
    assert table["derived_factor"][1] == approx(0.589 / (0.87 if symbol == "KD" else 1), abs=1e-3)


@pytest.mark.parametrize(("duration", "ratio"), [("madison", 0.3), ("csa", 0.3), ("csa", 5.0), ("kmod", 1.0)])
def test_a_situation_with_its_occupancy_reduced_has_the_beta_of_the_same_beam_alone(duration, ratio):
    lifetimes = {"combination": "lifetimes", "years": 10, "lifetimes": 4096}
    (design,) = roofs(
        BEAM.replace(depth=1800, span=12_000), ["Toronto"], [ratio], ["office"], lifetimes, load_duration=duration
    )
    row = reliab.calibrate([design], {})["situations"].iloc[0]
    assert row["occupancy_kpa"] < 0.95 * 2.4
    reduced = design.loads.replace(occupancy=Occupancy("office", nominal=row["occupancy_kpa"] * kPa))
    alone = design.replace(loads=reduced, spacing=1000 * row["spacing_m"]).reliability()
    assert row["beta_integration"] == approx(alone.beta, abs=0.01) and row["load_case"] == alone.load_case
    assert row["beta_se"] == approx(alone.error, abs=0.005, nan_ok=True)


def test_a_target_past_the_sample_gives_no_factor():
    designs = roofs(BEAM, [SNOW], [0.5], loads={"lifetimes": 1024}, load_duration="madison", target_beta=8)
    assert derived(designs)["status"].tolist() == ["failed", "ok"]


def test_too_many_lifetimes_are_refused():
    loads = {"lifetimes": 10**6, "years": 1000}
    with pytest.raises(InputError, match="limit"):
        derived(roofs(BEAM, ["Ottawa", "Halifax", "Toronto"], range(1, 10), loads=loads, load_duration="madison"))
