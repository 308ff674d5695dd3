"""One file of a daily snow record: its dates, and its depths or water equivalents, in any known or named layout."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any

import numpy as np
import pandas as pd

from reliab import units
from reliab.errors import InputError
from reliab.files.tables import headers
from reliab.files.tables.columns import ONLY, ColumnPlace, locate, with_units
from reliab.files.tables.grid import Grid, Source
from reliab.files.tables.numbers import looks_numeric
from reliab.files.tables.reader import best_grid, grids_of, table_at
from reliab.files.tables.table import Table
from reliab.files.weather import layouts
from reliab.files.weather.dates import dates_in, from_parts, is_date
from reliab.files.weather.readings import NoUnit, readings, witness
from reliab.files.weather.shapes import from_crosstab, from_fixed_width

_MEASURES = ("depth", "water")
_PARTS = ("year", "month", "day")
_SAYS_MAXIMUM = re.compile("max|greatest|highest|peak|hochst|grosst|最深")


@dataclass(frozen=True, kw_only=True)
class Asked:
    """What the user says of the record. The rest is read from its header."""

    column: str | None = None
    date: Sequence[str] = ()
    unit: str | None = None
    measure: str | None = None
    also: Sequence[str] = ()  # columns that `choose` needs
    choose: Callable[[Table], Table] = lambda table: table


@dataclass(frozen=True, kw_only=True)
class Days:
    """For each measure, a row for each day.

    It has the `date`, the `value` (mm, or MPa of load), and `blank` where an empty cell may be bare ground. `code` is
    a number that stood for no reading, and `monthly` says that the value is its month's. `snowfall` and `depth` bear
    witness to the value, in any unit.
    """

    measures: dict[str, pd.DataFrame]
    stations: set[str]
    notes: list[str]
    warnings: list[str]


def read_days(source: Source, asked: Asked) -> Days:
    grid, place, dates, snow = _find(source, asked)
    layout = layouts.layout_of(place.header)
    titles = {name: place.header[place.positions[name]] for name in snow}
    own = {name: layouts.column_of(layout, title) for name, title in titles.items()}
    table = asked.choose(_dated(table_at(source, grid, _with_others(place, own))[0], dates[-1]))
    days = _days(table, dates)
    stations = table.text("\0station").to_numpy(object) if "\0station" in table.cells else ""
    timed = "\0time" in table.cells or (len(dates) == 1 and table.text(dates[0]).nunique() > days.nunique())
    frames, faults = dict[str, pd.DataFrame](), []
    for name, measure in snow.items():
        depths = _depths(table, layout) if measure == "water" and "other_units" in own[name] else None
        try:
            frame = readings(table, name, asked.unit, own[name], measure, depths)
        except NoUnit as error:
            faults.append(error)
            continue
        if measure in frames:
            frames[measure] = frames[measure].mask(frames[measure]["value"].isna() & frame["value"].notna(), frame)
        elif frame["value"].notna().any() or len(snow) == 1:
            frames[measure] = frame
    if faults and not frames:
        raise faults[0]
    table.notes.extend(f"Not used: {fault}" for fault in faults)
    monthly = days.nunique() > 1 and bool((days.dt.day == 1).all() or days.dt.is_month_end.all())
    warnings = [
        f"\"{title}\" has one value a month, which is taken as that month's maximum. If it is a mean or one day's "
        "reading, the snow load is too low. If it is the maximum, say so in the header."
        for title in titles.values()
        if monthly and not _SAYS_MAXIMUM.search(layouts.plain(title))
    ]
    beside = {kind: witness(table, f"\0{kind}") for kind in ("snowfall", "depth")}
    for measure, frame in frames.items():
        frame = frame.assign(date=days, station=stations, file=source.name, monthly=monthly, **beside)
        frames[measure] = _each_day_of_the_month(frame) if monthly else _daily(frame) if timed else frame
    return Days(measures=frames, stations=set(stations) - {""}, notes=table.notes, warnings=warnings)


def _with_others(place: ColumnPlace, snow: Mapping[str, Mapping[str, str]]) -> ColumnPlace:
    """Return the place with the columns that tell about the `snow`. No header starts with the mark of their names."""
    beside = {f"\0{kind}": layouts.named(place.header, names) for kind, names in layouts.known()["others"].items()}
    beside |= {
        f"\0flag {name}": layouts.named(place.header, [keys["flag"]]) for name, keys in snow.items() if "flag" in keys
    }
    found = {name: i for name, i in beside.items() if i is not None and i not in place.positions.values()}
    depths = [i for i, name in enumerate(place.header) if layouts.measure_of(name) == "depth"]
    found |= dict(zip(["\0depth"], depths))
    own_units = {name: headers.unit_of(place.header[i]) for name, i in found.items()}
    return replace(place, positions=place.positions | found, units=place.units | own_units)


def _depths(table: Table, layout: Mapping[str, Any]) -> np.ndarray | None:
    """Return the depths in mm, if the table has them and their unit is known. They can show another column's."""
    with suppress(InputError):
        if "\0depth" in table.cells:
            own = layouts.column_of(layout, table.titles["\0depth"])
            return readings(replace(table, notes=[]), "\0depth", None, own, "depth", None)["value"].to_numpy()
    return None


def _days(table: Table, dates: Sequence[str]) -> pd.Series:
    if len(dates) == 1:
        return dates_in(table, dates[0])
    year, month, *day = (table.numbers(part) for part in dates)
    days = from_parts(year, month, day[0] if day else np.ones(len(table)))
    table.refuse(days.isna().to_numpy(), dates[-1], "is not part of a valid date. Correct the row.")
    return days


def _daily(frame: pd.DataFrame) -> pd.DataFrame:
    """Keep the greatest of each day's readings."""
    return frame.sort_values("value", na_position="first").drop_duplicates(["date", "station"], keep="last")


def _each_day_of_the_month(frame: pd.DataFrame) -> pd.DataFrame:
    days = frame.loc[frame.index.repeat(frame["date"].dt.days_in_month)]
    shift = days.groupby(level=0).cumcount() + 1 - days["date"].dt.day
    return days.assign(date=days["date"] + pd.to_timedelta(shift, unit="D"), snowfall=np.nan).reset_index(drop=True)


def _dated(table: Table, column: str) -> Table:
    """Leave out the lines above and below the days: more of the header, totals, a licence."""
    text = table.text(column)
    cells = text.tolist()
    rows = range(len(cells))
    ends = [
        next((i for i in order if is_date(cells[i]) or looks_numeric(cells[i])), -1) for order in (rows, rows[::-1])
    ]
    if ends[0] < 0:
        raise InputError(f'{table.name} has no date in "{column}". Name the column of dates with `date`.')
    inside = np.zeros(len(cells), bool)
    inside[ends[0] : ends[1] + 1] = True
    return table.select(inside & (text != "").to_numpy(bool), "no date")


def measure_in(title: str, unit: str | None, said: str | None) -> str:
    """Return "depth", "water" or "load": from the unit, the header, or what the user has `said`."""
    own = layouts.measure_of(title)
    if units.is_of_kind(unit or "", "stress"):
        return "load"
    if own in _MEASURES and said not in (None, own):
        raise InputError(f'the header "{title}" says {own}, but `measure` or `density` says {said}. Correct one.')
    if not (measure := own if own in _MEASURES else said):
        raise InputError(
            f'"{title}" may be a depth of snow or its water equivalent, which weighs about five times as much. '
            'Say which: measure = "depth" or "water".'
        )
    return measure


def _find(source: Source, asked: Asked) -> tuple[Grid, ColumnPlace, list[str], dict[str, str]]:
    """Return where the record is, its columns of dates, and its columns of snow with what each measures."""
    named = [*filter(None, [asked.column]), *asked.date, *asked.also]
    fixed = from_fixed_width(source)
    grids = [fixed] if fixed else grids_of(source, named)
    if asked.column and asked.date:
        grid = best_grid(source, grids, named)
        place, dates = locate(source, grid, named), list(asked.date)
    else:
        found = [each for grid in grids if (each := _recognised(source, grid, asked))]
        crosstabs = () if found else (from_crosstab(source, grid, asked.column) for grid in grids)
        rearranged = (each for grid in crosstabs if grid and (each := _recognised(source, grid, asked)))
        found += islice(rearranged, 1 if grids[0].delimiter else None)  # the first delimiter that fits, or each sheet
        if not found:
            grid = best_grid(source, grids, named or [ONLY])
            held = max((row for row in grid.head[:60] if not any(map(looks_numeric, row))), key=len, default=[])
            raise InputError(
                f"{source.name}: no header names both a date and the snow on the ground ({', '.join(held)[:300]}). "
                'Name them, as in daily = { file = "…", date = "day", column = "snow", unit = "cm" }.'
            )
        if len(found) > 1 and not found[0][0].delimiter:
            raise InputError(f"{source.name}: several sheets hold a record. Give `sheet`.")
        grid, place, dates = max(found, key=lambda each: (each[0].delimiter != " ", len(each[1].header)))
    names = [asked.column] if asked.column else [each for each in place.positions if each not in (*dates, *named)]
    ranks = list(layouts.layout_of(place.header).get("columns", ()))
    snow: dict[str, str] = {}
    for name in sorted(names, key=lambda name: (*ranks, layouts.bare_name(name)).index(layouts.bare_name(name))):
        measure = measure_in(place.header[place.positions[name]], place.units[name] or asked.unit, asked.measure)
        if measure in snow.values() and not (layouts.bare_name(name) in ranks and "(column " not in name):
            raise InputError(f'{source.name} has several columns of {measure}, such as "{name}". Give `column`.')
        snow[name] = measure
    if asked.unit and len(snow) > 1:
        raise InputError(f"{source.name} has {' and '.join(snow)}. Say which `unit` is for, with `column`.")
    return grid, place, dates, snow


def _recognised(source: Source, grid: Grid, asked: Asked) -> tuple[Grid, ColumnPlace, list[str]] | None:
    """Look for a header, of one row or else of two, that names a date and the snow."""
    head = grid.head[:1] if grid.labelled else grid.head
    rows = [i for i, row in enumerate(head) if len(row) > 1 and not any(map(looks_numeric, row))]
    single = ((i, head[i]) for i in rows if _has_data(grid, i))
    double = ((i + 1, _joined(head[i], head[i + 1])) for i in rows if i + 1 in rows and _has_data(grid, i + 1))
    candidates = sorted(
        (*single, *double), key=lambda each: not any(layouts.measure_of(name) in _MEASURES for name in each[1])
    )
    for last, header in candidates:
        header = _told_apart(header, head[last + 1 : last + 6])
        if (dates := _date_columns(header, asked)) and (snow := _snow_columns(header, asked, dates)):
            if last + 1 in rows:  # a second row may hold the units
                header = _with_units_below(header, head[last + 1], list(snow.values()))
            also = {name: found[0] for name in asked.also if (found := headers.matches(name, header))}
            if len(also) < len(asked.also):
                raise InputError(f"{source.name} lacks a column that `where` names. It has: {', '.join(header)[:300]}.")
            return grid, with_units(source, grid, header, last + 1, dates | snow | also), list(dates)
    return None


def _told_apart(header: list[str], below: list[list[str]]) -> list[str]:
    """Where a name stands over several columns, further rows of the header say what each holds."""
    more = list(takewhile(lambda row: not any(map(str.isdigit, "".join(row))), below))
    return [
        " ".join([name, *(row[i] for row in more if i < len(row))]).strip() if name and header.count(name) > 1 else name
        for i, name in enumerate(header)
    ]


def _with_units_below(header: list[str], below: list[str], columns: list[int]) -> list[str]:
    units_below = {i: headers.unit_of(below[i]) for i in columns if i < len(below) and not headers.unit_of(header[i])}
    return [f"{name} ({units_below[i]})" if units_below.get(i) else name for i, name in enumerate(header)]


def _has_data(grid: Grid, row: int) -> bool:
    """Whether a row like the header's, with a digit in it, follows soon. Lines of a preamble name things too."""
    below = [cells for cells in grid.head[row + 1 : row + 8] if "".join(cells).strip()]
    return any(len(cells) > 1 and any(map(str.isdigit, "".join(cells))) for cells in below[:3])


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    names = layouts.known()["dates"]["date"]
    pairs = zip([*upper, *[""] * len(lower)], lower)
    return [
        next((each for each in pair if layouts.named([each], names) == 0), " ".join(pair).strip()) for pair in pairs
    ]


def _date_columns(header: list[str], asked: Asked) -> dict[str, int]:
    if asked.date:
        found = {name: each[0] for name in asked.date if (each := headers.matches(name, header))}
        return found if len(found) == len(asked.date) else {}
    names = layouts.known()["dates"]
    parts = [layouts.named(header, names[part]) for part in _PARTS]  # a spreadsheet rewrites a date, but not these
    whole = layouts.named(header, names["date"])
    by_month = None not in parts[:2] and whole in (None, parts[1])
    positions = parts if None not in parts or by_month else [whole]
    return {header[i]: i for i in positions if i is not None}


def _snow_columns(header: list[str], asked: Asked, dates: Mapping[str, int]) -> dict[str, int]:
    if asked.column:
        return {asked.column: found[0]} if len(found := headers.matches(asked.column, header)) == 1 else {}
    kinds = {i: layouts.measure_of(name) for i, name in enumerate(header) if name.strip() and i not in dates.values()}
    loads = {
        i
        for i, kind in kinds.items()
        if kind == "load" and units.is_of_kind(headers.unit_of(header[i]) or "", "stress")
    }
    found = [i for i, kind in kinds.items() if kind in _MEASURES or i in loads]
    found = [i for i in found if kinds[i] == asked.measure] or found
    if not found and list(kinds.values()) == [None]:  # the only other column: its measure will be asked for
        found = list(kinds)
    return {header[i] if header.count(header[i]) == 1 else f"{header[i]} (column {i + 1})": i for i in found}
