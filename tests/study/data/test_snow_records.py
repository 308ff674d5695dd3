"""One invented record of 15 winters, written as each service writes it. Its peaks are known by construction."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support import refusal

import reliab

DAYS = pd.date_range("2001-08-01", "2016-07-31")
WINTER = DAYS.year + (DAYS.month >= 8)
PEAKS = np.random.default_rng(3).permutation(stats.gumbel_r(45, 15).ppf(np.linspace(0.04, 0.96, 15)).round())
FROM_PEAK = np.array([(day - pd.Timestamp(winter, 2, 1)).days for day, winter in zip(DAYS, WINTER)])
CM = np.round(PEAKS[WINTER - 2002] * np.clip(1 - np.abs(FROM_PEAK) / 55, 0, 1)).astype(int)
PARTS = {"Year": DAYS.year, "Month": DAYS.month, "Day": DAYS.day}
WATER = 9.80665e-3  # kPa under each mm


def text(columns, **options):
    return pd.DataFrame(columns).to_csv(index=False, **options)


def study(tmp_path, content, daily=None, **keys):
    (tmp_path / "r.csv").write_text(content, encoding="utf-8")
    return {"snow_records": {"r": {"daily": {"file": tmp_path / "r.csv", **(daily or {})}, **keys}}}


def winters(*arguments, **keys):
    return reliab.run(study(*arguments, **keys))["snow_maxima"]


DEPTHS = {
    "Environment Canada": text(PARTS | {"Total Snow (cm)": 99, "Snow on Grnd (cm)": CM, "Snow on Grnd Flag": ""}),
    "empty when bare": text(PARTS | {"Mean Temp (°C)": 1.5, "Snow on Grnd (cm)": np.where(CM, CM.astype(str), "")}),
    "French": text(
        {"Année": DAYS.year, "Mois": DAYS.month, "Jour": DAYS.day, "Neige tot. (cm)": "9,5", "Neige au sol (cm)": CM}
    ),
    "API": text({"LOCAL_DATE": DAYS.strftime("%F 00:00:00"), "TOTAL_SNOW": 99, "SNOW_ON_GROUND": CM}),
    "GHCN": text({"STATION": "USC1", "DATE": DAYS, "SNOW": 999, "SNWD": 10 * CM, "SNWD_ATTRIBUTES": ",,7", "WESD": ""}),
    "seKlima": text(
        {"Navn": "Ås", "Stasjon": "SN1", "Tid(norsk normaltid)": DAYS.strftime("%d.%m.%Y"), "Snødybde": CM}, sep=";"
    )
    + "Data er gyldig per 01.02.2020 (CC BY 4.0), Meteorologisk institutt (MET);;;\n",
    "SMHI": "Parameternamn;Enhet\nSnödjup;meter\n\n"
    + text({"Datum": DAYS, "Tid (UTC)": "06:00", "Snödjup": CM / 100, "Kvalitet": "G"}, sep=";"),
    "Finnish": text(
        {"Year": DAYS.year, "m": DAYS.month, "d": DAYS.day, "Time zone": "UTC", "Snow depth (cm)": np.where(CM, CM, -1)}
    ),
    "totals": text({"date": DAYS, "Water temperature (°C)": 4, "depth (cm)": CM}) + "Max,,99\nTotal 2001-2016,,999\n",
    "only days with snow": text({"date": DAYS[CM > 0], "depth (cm)": CM[CM > 0]}),
    "spaces": text({"date": DAYS.strftime("%Y%m%d"), "depth_mm": 10 * CM}, sep=" "),
    "twice a day": text({"time": DAYS.append(DAYS + pd.Timedelta(hours=12)), "depth (cm)": [*CM // 2, *CM]}),
}


@pytest.mark.parametrize("layout", DEPTHS)
def test_each_services_depths(tmp_path, layout):
    table = winters(tmp_path, DEPTHS[layout])
    assert table["depth_cm"].tolist() == approx(PEAKS) and table["used"].all()
    assert table["winter"].tolist() == list(range(2002, 2017))


@pytest.mark.parametrize(
    "content",
    [
        text({"DATE": DAYS, "SNWD": 10 * CM, "WESD": 25 * CM}),
        "# Site 1, in metres\n#\n"
        + text(
            {
                "Date": DAYS,
                "Snow Water Equivalent (in) Start of Day Values": 2.5 * CM / 25.4,
                "Change In Snow Water Equivalent (in)": 1,
            }
        ),
        ",Hill (1),Hill (1)\n" + text({"Date": DAYS, "Snow Water Equivalent (mm)": 2.5 * CM, "Precipitation (mm)": 7}),
        "Date,Snow Water Equivalent\n" + text({"": DAYS, "(mm) Start of Day Values": 2.5 * CM}),
        "Date,Hill (1)\n" + text({"": DAYS, "Snow Water Equivalent (mm)": 2.5 * CM}),
        text({"date": DAYS, "SWE (kg/m²)": 2.5 * CM}),
    ],
    ids=["GHCN", "SNOTEL", "station above", "unit below", "name below", "by weight"],
)
@pytest.mark.oldest
def test_water_equivalent_is_weighed_as_water(tmp_path, content):
    table = winters(tmp_path, content)
    assert table["load_kpa"].tolist() == approx(2.5 * PEAKS * WATER) and table["depth_cm"].isna().all()


@pytest.mark.parametrize(
    "spelling", ["%d/%m/%Y", "%m/%d/%y", "%y-%m-%d", "%d-%b-%y", "%B %d, %Y", "%Y-%m-%dT06:00Z", "serial"]
)
def test_dates_in_any_usual_spelling(tmp_path, spelling):
    dates = (DAYS - pd.Timestamp("1899-12-30")).days if spelling == "serial" else DAYS.strftime(spelling)
    table = winters(tmp_path, text({"Date": dates[::-1], "Depth (cm)": CM[::-1]}))
    assert table["depth_cm"].tolist() == approx(PEAKS) and not table["missing_days"].any()


def test_any_other_layout_has_its_columns_named(tmp_path):
    content = text({"site": np.repeat(["a", "b"], len(CM)), "when": [*DAYS] * 2, "x": [*CM, *2 * CM]})
    keys = {"date": "when", "column": "x", "unit": "mm", "where": {"site": "b"}}
    assert "Name them" in refusal(study(tmp_path, content))
    assert 'measure = "depth" or "water"' in refusal(study(tmp_path, content, keys))
    assert winters(tmp_path, content, keys, measure="water")["load_kpa"].tolist() == approx(2 * PEAKS * WATER)
    bare = text(PARTS | {"x": CM}, header=False)
    keys = {"date": [1, 2, 3], "column": 4, "unit": "cm"}
    assert winters(tmp_path, bare, keys, measure="depth")["depth_cm"].tolist() == approx(PEAKS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text({"date": DAYS, "snow (cm)": CM}), "Say which"),
        (text({"date": DAYS, "depth": CM}), "has no unit"),
        (text({"DATE": DAYS, "SNWD": (CM / 2.54).round(1)}), "has no unit"),
        (text({"DATE": DAYS, "SNWD": CM // 3}), "has no unit"),
        (text({"date": DAYS, "snowfall (cm)": CM}), "snow on the ground"),
        (
            text(
                {
                    "date": np.where(DAYS.day > 12, DAYS.strftime("%d/%m/%Y"), DAYS.strftime("%Y-%d-%m")),
                    "depth (cm)": CM,
                }
            ),
            "swapped",
        ),
        (text({"date": DAYS, "depth (cm)": np.where(CM == 30, -4, CM)}), "is negative"),
    ],
    ids=lambda each: each[:22],
)
def test_what_a_record_leaves_open_is_asked_for(tmp_path, content, cause):
    assert cause in refusal(study(tmp_path, content))


@pytest.mark.parametrize("empty", ["", "-9999", "absent"])
@pytest.mark.parametrize(
    ("first", "last", "used"),
    [
        ("2008-11-01", "2008-12-20", True),
        ("2009-03-01", "2009-04-30", True),
        ("2009-01-12", "2009-02-20", False),
        ("2008-12-01", "2009-04-10", False),
    ],
    ids=["before the snow", "in the melt", "over the peak", "all the snow"],
)
def test_a_winter_is_left_out_only_if_a_gap_could_hide_its_peak(tmp_path, first, last, used, empty):
    gap = (first <= DAYS) & (last >= DAYS)
    frame = pd.DataFrame({"date": DAYS, "depth (cm)": np.where(gap, empty, CM.astype(str))})
    table = winters(tmp_path, text(frame[frame["depth (cm)"] != "absent"]))
    assert table["used"].tolist() == [used or winter != 2009 for winter in range(2002, 2017)]


def test_a_true_gap_at_a_station_that_leaves_bare_days_empty(tmp_path):
    gap = (DAYS >= "2009-01-12") & (DAYS <= "2009-04-20")
    content = text(PARTS | {"Snow on Grnd (cm)": np.where(gap | (CM == 0), "", CM.astype(str))})
    assert winters(tmp_path, content).query("not used")["winter"].tolist() == [2009]
    assert winters(tmp_path, content, max_missing_days=120)["used"].all()


def test_a_southern_winter_is_not_cut_in_two(tmp_path):
    table = winters(tmp_path, text({"date": DAYS + pd.Timedelta(days=181), "depth (cm)": CM}))
    assert table.query("used")["depth_cm"].tolist() == approx(PEAKS)


def maxima(columns, column, **keys):
    return {"snow_records": {"r": {"maxima": {"file": pd.DataFrame(columns), "column": column}, **keys}}}


def test_annual_maxima_of_water_equivalent():
    level = stats.gumbel_r(*stats.gumbel_r.fit(PEAKS)).ppf(0.98) * WATER
    assert reliab.run(maxima({"SWE (mm)": PEAKS}, "SWE"))["snow_fits"]["ss_kpa"][0] == approx(level, rel=1e-4)
    assert "Say which" in refusal(maxima({"max (mm)": PEAKS}, "max"))
    assert "Say which" in reliab.run(maxima({"max (cm)": PEAKS}, "max"))["snow_fits"]["message"][0]
    assert "says water" in refusal(maxima({"SWE (mm)": PEAKS}, "SWE", measure="depth"))


@pytest.mark.parametrize(
    "columns",
    [
        {"date": DAYS, "depth (cm)": CM},
        {"depth (cm)": CM[CM > 0][:300]},
        {"year": np.repeat(range(2000, 2005), 3), "depth (cm)": PEAKS},
    ],
    ids=["days", "days without dates", "months"],
)
def test_maxima_that_cannot_be_annual_are_refused(columns):
    assert "`daily`" in refusal(maxima(columns, "depth"))
