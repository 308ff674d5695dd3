"""One file of a daily snow record: its dates, and its depths or water equivalents, in any known or named layout."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reliab import units
from reliab.errors import InputError
from reliab.files.tables import headers
from reliab.files.tables.columns import ONLY, Place, locate, with_units
from reliab.files.tables.grid import Grid, Source
from reliab.files.tables.numbers import looks_numeric
from reliab.files.tables.reader import best_grid, grids_of, table_at
from reliab.files.tables.table import Table
from reliab.files.weather import layouts
from reliab.files.weather.dates import dates_in, from_parts, is_date

_NO_READING = (-9999, -999, -999.9, -99.9, -99, -9999.9, 9999, 99999, 999.9, 9999.9)
_MEASURES = ("depth", "water")
_PARTS = ("year", "month", "day")
_SURELY_MM = 500  # no snow is so many inches deep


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
    """For each measure: `date`, `value` (mm, or MPa of load), and `blank` where an empty cell may be bare ground."""

    measures: dict[str, pd.DataFrame]
    stations: set[str]
    notes: list[str]


def read_days(source: Source, asked: Asked) -> Days:
    grid, place, dates, snow = _find(source, asked)
    layout, others = layouts.layout_of(place.header), layouts.known()["others"]
    own = {
        name: layout.get("columns", {}).get(layouts.bare_name(place.header[place.positions[name]]), {}) for name in snow
    }
    beside = {f"\0{kind}": layouts.named(place.header, names) for kind, names in others.items()}
    beside |= {f"\0{name}": layouts.named(place.header, [keys["flag"]]) for name, keys in own.items() if "flag" in keys}
    positions = place.positions | {
        name: i for name, i in beside.items() if i is not None and i not in place.positions.values()
    }
    table = asked.choose(_dated(table_at(source, grid, replace(place, positions=positions))[0], dates[-1]))
    if len(dates) == 1:
        days = dates_in(table, dates[0])
    else:
        days = from_parts(*(table.numbers(part) for part in dates))
        table.refuse(days.isna().to_numpy(), dates[-1], "is not part of a valid date. Correct the row.")
    stations = table.text("\0station").to_numpy(object) if "\0station" in table.cells else ""
    timed = "\0time" in table.cells or (len(dates) == 1 and table.text(dates[0]).nunique() > days.nunique())
    frames, faults = {}, []
    for name, measure in snow.items():
        try:
            frame = _readings(table, name, asked.unit, layout | own[name], measure)
        except _NoUnit as error:
            faults.append(error)
            continue
        if frame["value"].notna().any() or len(snow) == 1:
            frame = frame.assign(date=days, station=stations, file=source.name)
            frames[measure] = _daily(frame) if timed else frame
    if faults and not frames:
        raise faults[0]
    table.notes.extend(f"Not used: {fault}" for fault in faults)
    return Days(measures=frames, stations=set(stations) - {""}, notes=table.notes)


def _daily(frame: pd.DataFrame) -> pd.DataFrame:
    """Keep the greatest of each day's readings."""
    return frame.sort_values("value", na_position="first").drop_duplicates(["date", "station"], keep="last")


class _NoUnit(InputError):
    """Another column of the file may do."""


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


def _readings(table: Table, name: str, unit: str | None, layout: Mapping[str, Any], measure: str) -> pd.DataFrame:
    text = table.text(name)
    trace, lost = (text.str.lower().isin(words).to_numpy(bool) for words in (("t", "tr", "trace"), ("m", ".")))
    raw = table.with_cells(name, table.cells[name].astype(object).mask(trace | lost, "")).numbers(name)
    raw[trace | np.isin(raw, layout.get("bare", ()))] = 0.0
    lost = lost | np.isin(raw, _NO_READING)
    if f"\0{name}" in table.cells:
        flags = table.text(f"\0{name}")
        lost |= flags.str.contains(layout["doubted"]).to_numpy(bool)
        raw[np.isnan(raw) & (flags == "T").to_numpy(bool)] = 0.0
    if (coded := lost & ~np.isnan(raw)).any():
        table.notes.append(f'{table.name}, {table.list_rows(coded)}: "{name}" is coded or flagged as no reading.')
    if (unsure := raw == -1).any() and "drift" not in layout:  # no snow at some services, and no reading at others
        table.notes.append(f'{table.name}, {table.list_rows(unsure)}: -1 in "{name}" is read as an empty cell.')
        raw[unsure] = np.nan
    raw[lost] = np.nan
    values = raw * _factor(table, name, unit, layout, measure, raw) if np.nansum(np.abs(raw)) else raw
    table.refuse(values < -layout.get("drift", 0), name, "is negative. Correct it, or leave the cell empty.")
    idle = (
        (table.text("\0reporting") == "").to_numpy(bool) if "\0reporting" in table.cells else np.zeros(len(raw), bool)
    )
    written = (text == "").to_numpy(bool) | unsure  # "NA" says that there is no reading
    blank = np.isnan(raw) & written & ~lost & (~idle | idle.all())
    return pd.DataFrame({"value": np.maximum(values, 0), "blank": blank})


def _factor(
    table: Table, name: str, unit: str | None, layout: Mapping[str, Any], measure: str, raw: np.ndarray
) -> float:
    if table.unit(name, unit):
        return table.factor(name, unit, "stress" if measure == "load" else "length")
    usual, snow = layout.get("unit"), raw[raw > 0]
    if usual and layout.get("whole") and not (measure == "depth" and snow.max(initial=0) > _SURELY_MM):
        written = table.text(name).str.contains(".", regex=False).any()
        usual = None if written or np.mean(snow < 10) > 0.3 else usual
    if not usual:
        raise _NoUnit(
            f'{table.name}, column "{name}" has no unit. Put it in the header, or give it, as in '
            f'daily = {{ file = "…", column = "{name}", unit = "cm" }}.'
        )
    table.notes.append(f'"{name}" is in {usual}, as in the files of {layout["name"]}.')
    return units.parse(usual if usual[0].isdigit() else f"1 {usual}", "length")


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


def _find(source: Source, asked: Asked) -> tuple[Grid, Place, list[str], dict[str, str]]:
    """Return where the record is, its columns of dates, and its columns of snow with what each measures."""
    named = [*filter(None, [asked.column]), *asked.date, *asked.also]
    grids = grids_of(source, named)
    if asked.column and asked.date:
        grid = best_grid(source, grids, named)
        place, dates = locate(source, grid, named), list(asked.date)
    else:
        found = [each for grid in grids if (each := _recognised(source, grid, asked))]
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
    snow: dict[str, str] = {}
    for name in [asked.column] if asked.column else [each for each in place.positions if each not in (*dates, *named)]:
        measure = measure_in(place.header[place.positions[name]], place.units[name] or asked.unit, asked.measure)
        if measure in snow.values():
            raise InputError(f'{source.name} has several columns of {measure}, such as "{name}". Give `column`.')
        snow[name] = measure
    if asked.unit and len(snow) > 1:
        raise InputError(f"{source.name} has {' and '.join(snow)}. Say which `unit` is for, with `column`.")
    return grid, place, dates, snow


def _recognised(source: Source, grid: Grid, asked: Asked) -> tuple[Grid, Place, list[str]] | None:
    """Look for a header, of one row or else of two, that names a date and the snow."""
    head = grid.head[:1] if grid.labelled else grid.head
    rows = [i for i, row in enumerate(head) if len(row) > 1 and not any(map(looks_numeric, row))]
    single = ((i, head[i]) for i in rows if _has_data(grid, i))
    double = ((i + 1, _joined(head[i], head[i + 1])) for i in rows if i + 1 in rows and _has_data(grid, i + 1))
    candidates = sorted(
        (*single, *double), key=lambda each: not any(layouts.measure_of(name) in _MEASURES for name in each[1])
    )
    for last, header in candidates:
        if (dates := _date_columns(header, asked)) and (snow := _snow_columns(header, asked, dates)):
            if last + 1 in rows:  # a second row may hold the units
                header = _with_units_below(header, head[last + 1], list(snow.values()))
            also = {name: found[0] for name in asked.also if (found := headers.matches(name, header))}
            if len(also) < len(asked.also):
                raise InputError(f"{source.name} lacks a column that `where` names. It has: {', '.join(header)[:300]}.")
            return grid, with_units(source, grid, header, last + 1, dates | snow | also), list(dates)
    return None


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
    positions = parts if None not in parts else [layouts.named(header, names["date"])]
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
