"""Dates in their usual spellings. The order of day and month is proven by the whole column, never assumed."""

import datetime
import re

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.files.tables.table import Table
from reliab.files.weather import layouts

_TIME = r"(?:[ t,]+[0-9]{1,2}[:.h][0-9]{2}.*|[ t][0-9]{2})?$"
_THREE = re.compile(
    r"^(?:[a-z]{2,9}\.?,? )??([0-9]{1,4}|m[0-9]{2})[-/., ]+([0-9]{1,2}|m[0-9]{2})[-/., ]+([0-9]{1,4})\.?" + _TIME
)
_PACKED = re.compile(r"^([12][0-9]{3})([01][0-9])([0-3][0-9])(?:[0-9]{2}){0,3}" + _TIME)
_YEAR = "((?:1[89]|20)[0-9]{2})"
_MONTH = re.compile(rf"{_YEAR}[-/ ]+(m?[0-9]{{1,2}})|(m?[0-9]{{1,2}})[-/. ]+{_YEAR}|{_YEAR}(0[1-9]|1[0-2])")
_ORDERS = {"year, month, day": (0, 1, 2), "day, month, year": (2, 1, 0), "month, day, year": (2, 0, 1)}
_FIRST_YEAR, _LAST_YEAR = 1700, 2200


def from_parts(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> pd.Series:
    """Return the dates, and NaT where there is no such day. A year of two digits is the latest that has been."""
    now = datetime.date.today().year
    year = np.where(year < 100, now - (now - year) % 100, year)
    parts = pd.DataFrame({"year": year, "month": month, "day": day}, dtype=float)
    valid = parts["year"].between(_FIRST_YEAR, _LAST_YEAR) & (parts % 1 == 0).all(axis=1)
    valid &= parts["month"].between(1, 12) & parts["day"].between(1, 31)
    return pd.to_datetime(parts.where(valid, 1).assign(year=parts["year"].where(valid, 2000)), errors="coerce").where(
        valid
    )


def _spelled(text: str) -> str:
    """Return the text with a month's name as its number, marked by an m."""
    text = layouts.plain(text).strip("'=\" ")
    if re.search("[a-z]{3}", text):
        for number, names in enumerate(layouts.known()["dates"]["months"], 1):
            text = re.sub(rf"(?<![a-z])(?:{names})[a-z]*", f" m{number:02} ", text)
        text = re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b", "", text).strip()
    return text


def day_of_year(text: str) -> tuple[int, ...]:
    """Return the two numbers of "09-01", the month and day of "1 Sep", the month of "Sep", or else nothing."""
    parts = re.split("[-/., ]+", _spelled(text).strip("-/., "))
    if len(parts) > 2 or not all(re.fullmatch("m?[0-9]{1,2}", each) for each in parts):
        return ()
    parts.sort(key=lambda each: not each.startswith("m"))
    return tuple(int(each.lstrip("m")) for each in parts) if parts[1:] or parts[0].startswith("m") else ()


def _fields(text: str) -> tuple[str, ...]:
    text = _spelled(text)
    if month := _MONTH.fullmatch(re.sub("[年月]", "-", text).strip("- ")):  # it stands for its first day
        return month[1] or month[4] or month[5], month[2] or month[3] or month[6], "1"
    if re.fullmatch(r"[0-9]{4,5}(\.[0-9]+)?", text) and float(text) > 2200:  # a spreadsheet's count of days
        return tuple((datetime.date(1899, 12, 30) + datetime.timedelta(int(float(text)))).isoformat().split("-"))
    match = _PACKED.match(text) or _THREE.match(re.sub("[年月]", "-", text).replace("日", ""))
    return match.groups() if match else ("", "", "")


def is_date(text: str) -> bool:
    return bool(_fields(text)[0])


def dates_in(table: Table, column: str) -> pd.Series:
    """Return the date of each row, or refuse the table."""
    codes, texts = pd.factorize(table.text(column))
    fields = np.array([_fields(text) for text in texts], dtype=str).reshape(-1, 3)
    table.refuse((fields[:, 0] == "")[codes], column, "is not a date. Write it as 2001-12-31.")
    numbers, month_at = np.char.lstrip(fields, "m").astype(float), np.char.startswith(fields, "m")
    year_first = np.char.str_len(fields[:, 0]) == 4
    if 0 < year_first.mean() < 1 and year_first.sum() > 30 and numbers[year_first, 2].max() <= 12:
        raise InputError(
            f'{table.name}, column "{column}": a spreadsheet seems to have swapped the day and the month in some of '
            "these dates. Start again from the weather service's original file."
        )
    readings = {}
    for name, order in _ORDERS.items():
        parts = np.where(year_first[:, None], numbers, numbers[:, order])
        # A month's name settles its place, and four digits the year's.
        wrong = ~year_first & (month_at.any(axis=1) & ~month_at[:, order[1]] | (parts[:, 2] > 31))
        readings[name] = from_parts(*parts.T).mask(wrong)
    fewest = min(readings.values(), key=lambda dates: dates.isna().sum())
    table.refuse(fewest.isna().to_numpy()[codes], column, "is not a date in the format of the other rows. Correct it.")
    # Where several orders give dates, the right one makes the days follow each other.
    possible = (dates for dates in readings.values() if dates.notna().all())
    best = min(possible, key=lambda dates: dates.sort_values().diff().dt.days.clip(upper=40).sum())
    return best.iloc[codes].reset_index(drop=True)
