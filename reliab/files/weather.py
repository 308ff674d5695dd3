"""Environment Canada's daily files, in the old layout or the new, to the deepest snow of each winter."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.files.grid import Source
from reliab.files.reader import read_table

DEPTH = "Snow on Grnd"
_DATE = ("Year", "Month", "Day")  # a spreadsheet rewrites Date/Time, but leaves these alone
_STATION = "Climate ID"
_SEASON = (11, 12, 1, 2, 3, 4)


def daily_depths(sources: Iterable[Source]) -> tuple[pd.Series, list[str], list[str]]:
    """Return the depth in mm by date, NaN where it is missing, with notes and warnings from reading."""
    frames, notes, stations = [], [], set()
    for source in sources:
        table = read_table(source, [*_DATE, DEPTH], [_STATION])
        parts = pd.DataFrame({part: table.numbers(part) for part in _DATE})
        dates = pd.to_datetime(parts.clip(0, 9999), errors="coerce")
        table.refuse(dates.isna().to_numpy(), "Day", "is not part of a valid date. Correct the row.")
        depth = table.numbers(DEPTH) * table.factor(DEPTH, None, "length")
        table.refuse(depth < 0, DEPTH, "is a negative depth. Correct it, or leave the cell empty.")
        frames.append(pd.DataFrame({"date": dates, "depth": depth, "file": source.name}))
        notes += table.notes
        stations |= set(table.text(_STATION)) if _STATION in table.cells else set()
    days = pd.concat(frames)
    measured = days.dropna().drop_duplicates(["date", "depth"])
    if len(clash := measured[measured.duplicated("date", keep=False)].sort_values("date")):
        raise InputError(
            f"{clash['file'].iloc[0]} and {clash['file'].iloc[1]} give different depths for "
            f"{clash['date'].iloc[0]:%Y-%m-%d}. Keep the files of one station."
        )
    mixed = f"The files come from several stations ({', '.join(sorted(stations))}), and are read as one record."
    return days.groupby("date")["depth"].max(), notes, [mixed] if len(stations) > 1 else []


def winter_maxima(depths: pd.Series) -> pd.DataFrame:
    """Return each winter, August to July and named for the year that it ends in, with its maximum.

    `missing_days` counts the days from November to April that have no depth.
    """
    first, last = (date.year + (date.month >= 8) for date in (depths.index.min(), depths.index.max()))
    days = depths.reindex(pd.date_range(f"{first - 1}-08-01", f"{last}-07-31"))
    winter = np.asarray(days.index.year + (days.index.month >= 8))
    missing = (days.isna() & days.index.month.isin(_SEASON)).groupby(winter).sum()
    maxima = pd.DataFrame({"maximum": days.groupby(winter).max(), "missing_days": missing})
    return maxima.rename_axis("winter").reset_index()
