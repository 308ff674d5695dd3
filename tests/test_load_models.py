import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import load_models
from load_models.places import place_named, places
from load_models.roof_snow import depth_to_load
from reliab.probability.foreign import from_openturns


@given(st.floats(1, 500), st.floats(3, 20))
def test_the_maximum_of_independent_years(years, x):
    annual = ot.Gumbel(2.0, 1.0)
    assert load_models.over_period(annual, years=years).computeCDF(x) == approx(annual.computeCDF(x) ** years)


def test_office_load_is_the_published_one_at_30_years():
    load = load_models.occupancy("office", years=30)
    peak, point_in_time = load.maximum["occupancy"], load.point_in_time["occupancy"]
    assert peak.getMean()[0] == approx(0.925 * 2.4e-3)
    assert peak.getStandardDeviation()[0] / peak.getMean()[0] == approx(0.236)
    assert (point_in_time.getMean()[0], point_in_time.getStandardDeviation()[0]) == approx((0.5e-3, 0.3e-3))


@given(st.sampled_from(["office", "residence", "snow"]), st.floats(1, 12) | st.floats(1, 1000), st.floats(0.3e-3, 8e-3))
def test_a_maximum_is_never_under_its_point_in_time_load(model, years, size):
    load = (
        load_models.snow(ss=size, sr=0, years=years)
        if model == "snow"
        else load_models.occupancy(model, nominal=size, years=years)
    )
    for name, peak in load.maximum.items():
        for share in (1e-9, 1e-3, 0.02, 0.1, 0.5, 0.99865, 1 - 1e-9):
            assert peak.computeQuantile(share)[0] >= load.point_in_time[name].computeQuantile(share)[0] - 1e-6 * size


def test_the_maximum_of_one_year_keeps_the_published_upper_tail():
    one, thirty = (load_models.occupancy("office", years=years).maximum["occupancy"] for years in (1, 30))
    assert one.computeCDF(3e-3) ** 30 == approx(thirty.computeCDF(3e-3))


def test_ground_snow_has_ss_as_its_50_year_value():
    load = load_models.snow("québec city")
    assert load.point_in_time["ground_snow"].computeQuantile(0.98)[0] == approx(3.6e-3)
    assert load.maximum["ground_snow"].computeCDF(3.6e-3) == approx(0.98**50)
    assert load.maximum["roof_factor"].getMean()[0] == approx(0.48 + 0.6 / 3.6)
    assert load.nominal == approx((0.8 * 3.6 + 0.6) * 1e-3)


def test_depth_becomes_load():
    assert depth_to_load()([850.0])[0] == approx(4.25e-3 * math.log(1 + 0.34 * (math.e - 1)))
    assert depth_to_load(300.0)([1000.0])[0] == approx(2.942e-3, rel=1e-4)


def test_turkstra_leads_with_each_variable_load_in_turn():
    office, snow = load_models.occupancy("office"), load_models.snow("Ottawa")
    alone, by_office, by_snow = load_models.turkstra(dead=load_models.dead(1e-3), occupancy=office, snow=snow)
    assert list(alone.variables) == ["dead"]
    assert by_office.variables["ground_snow"] is snow.point_in_time["ground_snow"]
    assert by_snow.variables["occupancy"] is office.point_in_time["occupancy"]
    assert by_snow.total({"dead": 1, "occupancy": 2, "ground_snow": 3, "roof_factor": 4}) == 15


def test_an_unknown_site_gets_a_suggestion():
    with pytest.raises(ValueError, match='Did you mean "Vancouver"'):
        load_models.snow("Vancuver")


def test_each_of_the_680_places_is_found_and_seven_names_ask_for_a_province():
    asked = set()
    for place in places():
        assert place_named(f"{place.name.upper()} ({place.province.lower()})") == place == place_named(place.label)
        try:
            assert place_named(place.name) == place
        except ValueError as error:
            assert f'"{place}"' in str(error)
            asked.add(place.name)
    assert (len(places()), len(asked)) == (680, 7)


@pytest.mark.parametrize(
    ("typed", "place"),
    [
        (" trois rivieres ", "Trois-Rivières, QC"),
        ("Saint John’s", "St. John's, NL"),
        ("st john", "Saint John, NB"),
        ("Windsor, Ont.", "Windsor, ON"),
        ("Richmond B.C.", "Richmond, BC"),
        ("Belœil, Québec", "Beloeil, QC"),
        ("Sault Sainte Marie", "Sault Ste. Marie, ON"),
        ("Kanata", "Ottawa (Kanata), ON"),
        ("Cambridge Bay", "Iqaluktuuttiaq / Cambridge Bay, NU"),
        ("Greenwood, Nova Scotia", "Greenwood (CFB), NS"),
        ("Montréal", "Montréal (city hall), QC"),
        ("Toronto, ON, Canada", "Toronto (city hall), ON"),
    ],
)
def test_a_place_is_found_however_it_is_typed(typed, place):
    assert str(place_named(typed)) == place


def test_a_place_in_the_wrong_province_is_refused():
    with pytest.raises(ValueError, match=r'not listed in that province\. Did you mean "Windsor, ON" or "Windsor, QC"'):
        load_models.snow("Windsor", province="Nova Scotia")


@pytest.mark.parametrize(("site", "cov"), [("Whistler", 0.84), ("Regina", 0.61), ("Gaspé", 0.38), ("Iqaluit", 0.46)])
@pytest.mark.oldest
def test_ground_snow_has_its_provinces_scatter_and_is_never_negative(site, cov):
    unit = stats.gumbel_r(1 - np.euler_gamma * cov * 6**0.5 / np.pi, cov * 6**0.5 / np.pi)
    shares = np.array([1e-9, 0.01, 0.2, 0.5, 0.9999])
    expected = approx(np.maximum(unit.ppf(shares), 0) / unit.ppf(0.98) * place_named(site).ss * 1e-3, abs=1e-10)
    load = load_models.snow(site)
    annual = load.point_in_time["ground_snow"]
    assert [annual.computeQuantile(share)[0] for share in shares] == expected
    assert from_openturns(annual).quantile(shares) == expected
    assert from_openturns(annual).mean == approx(annual.getMean()[0], rel=1e-4)
    assert load_models.over_period(annual, years=50).getMean()[0] == approx(load.maximum["ground_snow"].getMean()[0])


def test_us_snow_is_frechet_and_follows_the_period():
    fifty, ten = (load_models.snow(pg=2e-3, years=years).maximum["snow"] for years in (50, 10))
    assert (fifty.getMean()[0], fifty.getStandardDeviation()[0]) == approx((0.82 * 1.4e-3, 0.26 * 0.82 * 1.4e-3))
    assert fifty.getClassName() == "Frechet" and ten.computeCDF(1.5e-3) ** 5 == approx(fifty.computeCDF(1.5e-3))
