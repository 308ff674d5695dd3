"""What reliab 0.2 corrected."""

from collections.abc import Callable, Mapping
from typing import Any

from load_models.places import CITIES
from reliab import units
from reliab.archive.comparison import Change, Tables
from reliab.archive.corrections.correction import (
    Correction,
    Study,
    beams_behind,
    differs,
    loads_behind,
    of_records,
)

_OLD_SNOW = {"cov": 0.5, "roof_mean": 0.6}


def _by_code(change: Change) -> bool:
    """Whether it follows from nominal loads alone."""
    return (change.table, change.column) == ("code_spacing", "spacing_m") or change.label("criterion") == "code"


def _snow_has(*keys: str) -> Callable[[Study, Change], bool]:
    def bears(study: Study, change: Change) -> bool:
        return not _by_code(change) and any(set(keys) <= set(snow) for snow in loads_behind(study, change)["snow"])

    return bears


def _built_in(study: Study, beam: Mapping[str, Any]) -> bool:
    return beam.get("stock") == "douglas-fir" and "douglas-fir" not in study.get("stocks", {})


def _old_stock(study: Study) -> None:
    for beam in (beam for beam in study["beams"].values() if _built_in(study, beam)):
        beam["stock"] = "mohadevan-2007"


def _old_sites(study: Study) -> None:
    keys, sites = study["calibration"], dict[str, float]()
    for name, weight in keys["sites"].items():
        sites |= dict.fromkeys(CITIES if name == "all" else [name], weight)
    keys["sites"] = sites
    keys["snow"] = {name: {"site": name, **_OLD_SNOW} for name in sites if name != "none"} | keys.get("snow", {})


def _full_loads(study: Study) -> None:
    for keys in (study.get(section, {}) for section in ("spacing", "calibration")):
        if keys.get("load_duration") == "csa" and "problem" not in keys:
            keys["load_duration"] = "csa-full-loads"


def _in_part(study: Study, change: Change) -> bool:
    return (
        loads_behind(study, change).get("load_duration") == "csa"
        and not _by_code(change)
        and change.label("limit_state") != "deflection"
    )


def _some_in_part(old: Tables, new: Tables) -> bool:
    shares = (
        table[column] for table in new.values() for column in ("leading_share", "companion_share") if column in table
    )
    return any((each < 1).any() for each in shares)


def _burns_wide(study: Study, change: Change) -> bool:
    def wide(beam: dict[str, Any]) -> bool:
        tested = study.get("stocks", {}).get(beam.get("stock"), {}).get("tested_width", "130 mm")
        return units.parse(beam["width"], "length") > units.parse(tested, "length")

    return change.table.startswith("fire") and any(map(wide, beams_behind(study, change)))


def _usual_occupancy(study: Study, change: Change) -> bool:
    keys = loads_behind(study, change)
    return any("model" in each for each in keys["occupancy"]) and bool(keys["snow"] or keys["years"] < 9)


def _each_alone(study: Study, change: Change) -> bool:
    keys = loads_behind(study, change)
    return (
        change.table != "max_spacing" and keys.get("format") == "csa-o86" and bool(keys["snow"] and keys["occupancy"])
    )


_SNOW_KEY = r"(loads\.snow|calibration\.snow\..+)\."
CORRECTIONS = (
    Correction(
        text="The stock douglas-fir has a laminating effect that depends on the strength, and its beams fail when "
        "the outer lamination breaks",
        bears=lambda study, change: any(_built_in(study, beam) for beam in beams_behind(study, change)),
        old='stock = "mohadevan-2007"',
        undo=_old_stock,
    ),
    Correction(
        text='The default rule of failure of a stock is "outer", not "progressive"',
        bears=lambda study, change: any(
            beam.get("stock") in study.get("stocks", {}) for beam in beams_behind(study, change)
        ),
        old='failure = "progressive"',
        default=(r"stocks\..+\.failure", "progressive"),
    ),
    Correction(
        text="The default roof factor on snow has a mean of 0.48, not 0.6",
        bears=_snow_has("roof_mean"),
        old="roof_mean = 0.6",
        default=(_SNOW_KEY + "roof_mean", 0.6),
    ),
    Correction(
        text="The default CoV of ground snow is the province's, not 0.5",
        bears=_snow_has("cov", "roof_mean"),
        old="cov = 0.5",
        default=(_SNOW_KEY + "cov", 0.5),
    ),
    Correction(
        text="At a calibration's sites, the roof factor on snow is 0.48, not 0.6, and its CoV is the province's",
        bears=_snow_has("listed"),
        old="sites of its own, with roof_mean = 0.6 and cov = 0.5",
        undo=_old_sites,
    ),
    Correction(
        text="Partial loading is checked too, because a smaller variable load can lower KD",
        bears=_in_part,
        old='load_duration = "csa-full-loads"',
        undo=_full_loads,
        sign=_some_in_part,
    ),
    Correction(
        text="An office's or a residence's load at a point in time has less scatter, and is never above its maximum",
        bears=_usual_occupancy,
        old="a user-defined distribution",
    ),
    Correction(
        text="A snow load's nominal scales the load",
        bears=lambda study, change: any(
            "nominal" in each and "distribution" not in each for each in loads_behind(study, change)["snow"]
        ),
        old="no nominal",
    ),
    Correction(text="The format csa-o86 takes occupancy and snow each alone too", bears=_each_alone),
    Correction(
        text="Bending and shear are integrated as one system",
        bears=lambda study, change: change.label("limit_state") == "system",
        old="the lesser of bending and shear",
    ),
    Correction(
        text="Single results of shear tests give the Weibull shape, which was 6.5",
        bears=lambda study, change: change.table == "shear" or change.label("limit_state") in ("shear", "system"),
        old="shape = 6.5",
        default=(r"shear\.shape", 6.5),
    ),
    Correction(
        text="In a fire, a beam that is wider than its stock was tested takes the size factor",
        bears=_burns_wide,
        old="a stock whose tested_width is the beam's width",
    ),
    Correction(
        text="A beam that fails exactly at its fire rating now counts as a failure",
        bears=lambda study, change: change.table == "fire",
        old="a rating 0.1 min shorter",
    ),
    Correction(
        text="By default, a winter of a daily record is left out only if a gap could hide its peak",
        bears=of_records("daily"),
        old="max_missing_days = 30",
        default=(r"snow_records\..+\.max_missing_days", 30),
    ),
    Correction(
        text="Days that a station leaves empty when there is no snow now count as free of snow",
        bears=of_records("daily"),
        sign=differs(snow_fits="mean"),
    ),
    Correction(
        text="Snow maxima under a header that says water equivalent are no longer taken as depths",
        bears=of_records("maxima"),
        old='measure = "depth", and another header',
        sign=differs(snow_fits="unit"),
    ),
    Correction(
        text="Summary rows at the end of a table are recognised by their values",
        bears=lambda study, change: (
            change.table == "fits" or any("file" in beam.get("strength", {}) for beam in beams_behind(study, change))
        ),
        old="summary_rows",
        sign=differs(fits="n", tested_beams="row"),
    ),
    Correction(
        text="A problem's budget covers the search for design points too",
        bears=lambda study, change: change.table in ("problems", "solutions"),
        old="a larger budget",
        sign=differs(problems="status", solutions="status"),
    ),
)
