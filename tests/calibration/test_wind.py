"""Wind in a calibration, against an independent integration and each beam by itself."""

import pytest
from objects import at_code_limit, graded, situation
from pytest import approx

import reliab
from reliab import InputError, Loads, Occupancy, Snow, Wind

pytestmark = pytest.mark.usefixtures("unvaried")
BEAM = graded("24f-EX", 130, 610, 9100)
GALE = Loads(dead="0.5 kPa", wind=Wind(pressure="1 kPa"), roof_live=False)
ON_BASIS = {
    "canada": ("24f-E", Snow("Ottawa")),
    "europe": ("GL24h", Snow(sk="2 kPa")),
    "us": ("24F-V4", Snow(pg="50 psf")),
}


def test_a_beam_designed_for_wind_has_the_independent_beta():
    row = reliab.calibrate([situation(BEAM, GALE)], {})["situations"].iloc[0]
    assert (row["beta"], row["leading"], row["load_case"]) == (approx(2.67, abs=0.005), "wind", "wind")


@pytest.mark.parametrize("basis", ON_BASIS)
def test_wind_alone_or_with_other_loads_gives_the_beta_of_each_beam(basis):
    grade, snow = ON_BASIS[basis]
    office, strong = Occupancy("office", area_reduction=False), Wind(pressure="4 kPa")
    loads = [GALE, GALE.replace(snow=snow, dead="4 kPa"), GALE.replace(snow=snow, occupancy=office, wind=strong)]
    designs = [situation(graded(grade, 130, 456, 8000), each, basis=basis) for each in loads]
    table, alone = reliab.calibrate(designs, {})["situations"], list(map(at_code_limit, designs))
    assert table["spacing_m"].tolist() == approx([each.spacing / 1e3 for each in alone])
    assert table["beta"].tolist() == approx([each.reliability().beta for each in alone], abs=3e-3)
    assert table["leading"].tolist() == ["wind", "snow", "wind"]


@pytest.mark.parametrize(("duration", "use"), [("madison", None), ("csa", "office")])
def test_wind_in_simulated_load_histories(duration, use):
    loads = GALE.replace(combination="lifetimes", lifetimes=2048, occupancy=use, wind=Wind(pressure="3 kPa"))
    results = reliab.calibrate([situation(BEAM, loads, load_duration=duration)], {})
    row = results["situations"].iloc[0]
    reduced = loads.replace(occupancy=use and Occupancy(use, nominal=f"{row['occupancy_kpa']} kPa"))
    alone = situation(BEAM, reduced, 1e3 * row["spacing_m"], load_duration=duration)
    assert row["beta"] == approx(alone.reliability().beta, abs=0.01)
    if not use:
        assert results["duration_factors"].query("load == 'wind'")["code_factor"].tolist() == approx([1.15])


def test_each_leading_load_has_its_weight_and_its_own_factor():
    keys = {
        "materials": "steel",
        "leading": {"wind": 3, "snow": 1},
        "sites": ["Ottawa", "Halifax"],
        "dead_ratios": [0.5],
    }
    table = reliab.calibrate(None, {"alpha_wind": [0.5, 3], "alpha_snow": [1, 3]}, **keys)["situations"]
    found = table.query("stage == 'calibrated'").groupby("leading")
    assert found["weight"].sum().to_dict() == approx({"wind": 0.75, "snow": 0.25})
    assert found["beta"].mean().tolist() == approx([3, 3], abs=0.01)


def test_a_typed_format_can_have_wind():
    typed = {"format": {"load": "1.25*D + 1.4*W", "resistance": "0.9*f*KD*min(KZ, 1)"}}
    own, built_in = (reliab.calibrate([situation(BEAM, GALE, **each)], {})["situations"] for each in (typed, {}))
    assert own["beta"][0] == approx(built_in["beta"][0])


@pytest.mark.parametrize(
    ("loads", "criteria", "cause"),
    [
        (GALE, {"format": "csa-older"}, "no combination with wind"),
        (GALE, {"format": {"load": "1.25*D + 1.5*S", "resistance": "f"}}, "Add W"),
        (GALE.replace(wind=Wind(uplift="1 kPa")), {}, "uplift"),
    ],
)
def test_wind_is_never_left_out_of_the_design(loads, criteria, cause):
    with pytest.raises(InputError, match=cause):
        reliab.calibrate([situation(BEAM, loads, **criteria)], {})
