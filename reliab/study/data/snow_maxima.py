"""The winter maxima of a snow record: from its days, or as the user has them."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from reliab import units
from reliab.errors import InputError
from reliab.files.weather import layouts
from reliab.files.weather.daily import Asked, measure_in, read_days
from reliab.files.weather.readings import coded
from reliab.members.loads.snow_record import FEWEST_WINTERS, Maxima
from reliab.probability.false_readings import CODE, Suspect, cleaned, unweighed_winters
from reliab.probability.winters import Winters, not_annual, winter_maxima, winter_of
from reliab.study.core.columns import ColumnKeys, Heading, TableKeys, chosen_rows, read_column, source_of
from reliab.study.core.context import Context
from reliab.study.core.fields import LISTED

Measure = Literal["depth", "water"]
_YEARS = ("winter", "season", "year", "water year", "date", "Date/Time", "hiver", "année", "vuosi", "år", "Jahr")
_DENSITIES = (0.05, 0.7)  # of a snowpack at its greatest, to that of water
_ONE_DAYS_LOSS = {"depth": 250.0, "water": 75.0, "load": 7.5e-4}  # mm and MPa; assumed
_NAMES = {"depth": "depth", "water": "water equivalent", "load": "load"}


class DailyKeys(TableKeys):
    """A daily snow record whose headers are not recognised. Its `file` may be a folder or a pattern."""

    column: Heading | None = None
    """The column of the snow on the ground."""
    date: Annotated[list[Heading], LISTED, Field(max_length=3)] = Field(default_factory=list)
    """The column of dates, or the three columns of the year, the month and the day."""
    unit: str | None = None
    """The unit, if the header has none."""


def _as_keys(given: Any) -> Any:
    return given if isinstance(given, dict | DailyKeys) else {"file": given}


Daily = Annotated[list[Annotated[DailyKeys, BeforeValidator(_as_keys)]], LISTED, Field(min_length=1)]


def as_given(keys: ColumnKeys, said: str | None, context: Context, topic: str) -> Maxima:
    column = read_column(keys, context, topic, optional=_YEARS, is_code=coded)
    table, warnings, is_code = column.table, [], coded(column.values)
    table.refuse((column.values < 0) & ~is_code, keys.column, "is negative. Correct it, or leave the cell empty.")
    dated = (
        table.text(name).str.extract(r"((?:1[89]|20)[0-9]{2})")[0]
        for name in _YEARS
        if name in table.cells and name != keys.column
    )
    years = next((each.to_numpy(int) for each in dated if each.notna().all()), None)
    if why := not_annual(column.values[~is_code], years):
        raise InputError(
            f"{table.name} cannot hold one station's annual maxima: {why}. Give a record of days as `daily`, or "
            "choose one station with `where`."
        )
    title, unit = table.titles[keys.column], table.unit(keys.column, keys.unit) or ""
    # Studies of 0.1 must still run. Water equivalent is seldom given in these units, so they get only a warning.
    if (
        not said
        and layouts.measure_of(title) not in ("depth", "water")
        and any(units.is_unit(unit) and units.same(unit, each) for each in ("cm", "m", "ft"))
    ):
        said = "depth"
        warnings.append(
            f'"{title}" is taken as a depth of snow. As water equivalent it would weigh about five '
            'times as much. Say which: measure = "depth" or "water".'
        )
    measure = measure_in(title, unit, said)
    values = column.values * table.factor(keys.column, keys.unit, "stress" if measure == "load" else "length")
    if layouts.measure_of(title) == "neither":
        warnings.append(
            f'The header "{title}" does not seem to describe the snow on the ground, so the load may be wrong. Check '
            "the column."
        )
    winters = pd.DataFrame(
        {"winter": table.rows, "maximum": np.where(is_code, np.nan, values), "missing_days": 0, "used": ~is_code}
    )
    places = [f"row {row}" for row in table.rows]
    if years is not None:
        places = [f"{year} ({place})" for year, place in zip(years, places)]
    suspects = [
        Suspect(kind=CODE, winter=int(table.rows[i]), where=places[i], value=values[i]) for i in np.flatnonzero(is_code)
    ]
    recorded = column.warnings + context.warn("doubtful-record", topic, *warnings)
    return Maxima(winters=winters.assign(where=places), measure=measure, warnings=recorded, suspects=suspects)


def from_days(
    records: list[DailyKeys], said: str | None, most_missing: int | None, context: Context, topic: str
) -> Maxima:
    measures, stations, warnings = _read(records, said, context, topic)
    read = {measure: _winters(days, measure, most_missing) for measure, days in measures.items()}
    found = {measure: winters for measure, (winters, _) in read.items()}
    if not found:
        raise InputError("the record has no reading of snow. Choose a station that measures it.")
    usable = {measure: int(each.table["used"].sum()) for measure, each in found.items()}
    # A weight needs no density, and so is better than a depth unless it costs many winters.
    enough = max(FEWEST_WINTERS, 0.8 * max(usable.values()))
    measure = next(
        (each for each in ("load", "water") if usable.get(each, 0) >= enough), max(usable, key=usable.__getitem__)
    )
    if len(found) > 1:
        counts = " and ".join(f"{count} of {_NAMES[each]}" for each, count in usable.items())
        context.note(
            "snow-measure", topic, f"The numbers of usable winters are: {counts}. The {_NAMES[measure]} is used."
        )
    _record_gaps(found[measure], context, topic)
    warnings += [
        f"The files come from several stations ({', '.join(sorted(stations))}), but are read as one record. Check "
        "that they describe the same site."
    ] * (len(stations) > 1)
    warnings += _warnings(found[measure].table)
    if usable.get("depth") and usable.get("water"):
        depth, water = (found[each].table.query("used").set_index("winter")["maximum"] for each in ("depth", "water"))
        if (ratios := (water / depth[depth > 0]).dropna()).size and not _DENSITIES[0] < ratios.median() < _DENSITIES[1]:
            warnings.append(
                f"The water equivalents are {ratios.median():.2g} times the depths, which is not possible for snow, "
                "so the load may be wrong. Check their units."
            )
    winters = found[measure].table.assign(where=lambda table: [f"the winter {each}" for each in table["winter"]])
    recorded = context.warn("doubtful-record", topic, *dict.fromkeys(warnings))
    return Maxima(winters=winters, measure=measure, warnings=recorded, suspects=read[measure][1], daily=True)


def _read(
    records: list[DailyKeys], said: str | None, context: Context, topic: str
) -> tuple[dict[str, pd.DataFrame], set[str], list[str]]:
    frames: dict[str, list[pd.DataFrame]] = {}
    stations, warnings = set[str](), list[str]()
    for keys in records:
        keys.forbid("summary_rows", why="rows without a date are left out of a daily record.")
        if len(keys.date) == 2:
            raise InputError("`date` names one column, or three: the year, the month and the day.")
        choose = partial(chosen_rows, keys=keys)
        asked = Asked(
            column=keys.column, date=keys.date, unit=keys.unit, measure=said, also=list(keys.where), choose=choose
        )
        for file in context.inputs.expand(keys.file) if isinstance(keys.file, str) else [keys.file]:
            days = read_days(source_of(keys, context, file), asked)
            context.note("reading", topic, *days.notes)
            stations |= days.stations
            warnings += days.warnings
            for measure, frame in days.measures.items():
                frames.setdefault(measure, []).append(frame)
    return {measure: pd.concat(each) for measure, each in frames.items()}, stations, warnings


def _winters(days: pd.DataFrame, measure: str, most_missing: int | None) -> tuple[Winters, list[Suspect]]:
    measured = days.dropna(subset="value").drop_duplicates(["date", "value"])
    if len(clash := measured[measured.duplicated("date", keep=False)].sort_values("date", kind="stable")):
        files = " and ".join(dict.fromkeys(clash["file"].iloc[:2]))
        raise InputError(
            f"{files} give{'s' * (' and ' not in files)} different {_NAMES[measure]}s for "
            f"{clash['date'].iloc[0]:%Y-%m-%d}. Keep the files of one station, or choose it with `where`."
        )
    by_date = days.groupby("date")
    daily = by_date[["value", "code", "snowfall", "depth"]].max()
    blank = by_date["blank"].all() & daily["value"].isna()
    # A month's maximum stands on each of its days, and may well be far above the next month's.
    least_loss = np.inf if days["monthly"].any() else _ONE_DAYS_LOSS[measure]
    values, suspects = cleaned(daily["value"], blank, daily["snowfall"], least_loss)
    found = winter_maxima(values, blank, most_missing)
    codes = daily["code"].dropna()
    for (winter, value), dates in codes.groupby([winter_of(codes.index, found.southern), codes]):
        where = f"{dates.index[0]:%Y-%m-%d}" + f" and {len(dates) - 1} more days" * (len(dates) > 1)
        suspects.append(Suspect(kind=CODE, winter=int(winter), where=where, value=value))
    if measure != "depth":
        weighed = ~found.table["winter"].isin(unweighed_winters(values, daily["depth"], found.southern))
        found = replace(found, table=found.table.assign(used=found.table["used"] & weighed))
    return found, suspects


def _record_gaps(found: Winters, context: Context, topic: str) -> None:
    winters, season = found.table, "May to October" if found.southern else "November to April"
    if found.bare_days:
        text = (
            f"The station leaves a cell empty when there is no snow, so {found.bare_days:,} empty days from {season} "
            "are read as free of snow."
        )
        context.note("bare-days", topic, text)
    for used, fate in ((False, "left out"), (True, "used nevertheless")):
        gaps = winters[(winters["used"] == used) & ((winters["missing_days"] > 0) | ~winters["used"])]
        if len(gaps):
            listed = ", ".join(f"{gap.winter} ({gap.missing_days})" for gap in gaps.itertuples())
            text = f"These incomplete winters were {fate}: {listed}. The days missing from {season} are in brackets."
            context.note("incomplete-winters", topic, text)


def _warnings(winters: pd.DataFrame) -> list[str]:
    used, warnings = winters[winters["used"]], []
    if len(used) and (deeper := winters[~winters["used"] & (winters["maximum"] > used["maximum"].max())]).size:
        warnings.append(
            f"The winter {deeper['winter'].iloc[0]} was left out for its gaps, but it had the most snow, so the load "
            "may be too low. To keep it, set max_missing_days."
        )
    return warnings
