"""The stored tables as sentences and figures read them: beside their study, and in the units that it asks for."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from reliab.declarations import TABLES, declaration_of
from reliab.report.display import Units
from reliab.result import most_exact


def _with_newer_columns(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Give results from before some columns existed what their text, which no longer changes, says."""
    if "strength_origin" in table and "strength_source" not in table:
        words = table["strength_origin"].str.split()
        return table.assign(strength_source=words.str[0].where(words.str[0] != "as", "given"))
    if name == "assumptions" and "edition" in table:  # the rows of a beam's own results have none
        return table.assign(edition=table["edition"].fillna(""))
    if name == "assumptions" and "remark" in table and "on_bound" not in table:
        return table.assign(on_bound=table["remark"].str.contains("bound, and"))
    return table


def _without_schedule(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """A schedule is shown by its own table, so its beams are left out of those that it shares with other beams."""
    if "beam" not in tables.get("schedule", ()):
        return tables
    shared = (name for name in ("check", "verdicts", "reactions", "sizing") if name in tables)
    rest = {name: tables[name][~tables[name]["beam"].isin(tables["schedule"]["beam"])] for name in shared}
    return {name: table for name, table in (tables | rest).items() if name not in rest or len(table)}


class Tables(Mapping[str, pd.DataFrame]):
    """With `shown`, values are in the study's units, under the same column names. Otherwise they are as stored."""

    def __init__(self, stored: Mapping[str, pd.DataFrame], study: Mapping[str, Any], *, shown: bool = False) -> None:
        self.study, self.units = study, Units(imperial=study.get("units") == "imperial")
        self._stored = _without_schedule({name: _with_newer_columns(name, table) for name, table in stored.items()})
        self._shown = shown
        self._converted: dict[str, pd.DataFrame] = {}
        self._grouped: dict[tuple[str, ...], dict[tuple[Any, ...], list[Any]]] = {}

    def shown(self) -> "Tables":
        twin = Tables(self._stored, self.study, shown=True)
        twin._converted = self._converted
        return twin

    def stored(self) -> "Tables":
        return Tables(self._stored, self.study)

    def editions(self) -> dict[str, "Tables"]:
        """Return the tables of each edition of a calibration, as if it were the only one. An unnamed one is ""."""
        if "edition" not in self._stored.get("calibration_summary", ()):
            return {"": self}
        keys, found = self.study["calibration"], {}
        for name in self._stored["calibration_summary"]["edition"].unique():
            own = {
                key: table[table["edition"] == name].drop(columns="edition") if "edition" in table else table
                for key, table in self._stored.items()
            }
            chosen = keys.get("editions", {}).get(name, {}).get("format") or keys["format"]
            study = {**self.study, "calibration": {**keys, "format": chosen}}
            found[name] = Tables({key: each for key, each in own.items() if len(each)}, study, shown=self._shown)
        return found

    def _is_swept(self, name: str) -> bool:
        typed = name == "situations" and "problem" in self.study.get("calibration", {})
        return typed or declaration_of(name).swept

    def units_of(self, name: str) -> Units:
        return Units() if self._is_swept(name) else self.units  # the user names their columns

    def named_by_user(self, name: str, column: str) -> bool:
        return name not in TABLES or (self._is_swept(name) and column not in TABLES[name].columns)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if not self._shown:
            return self._stored[name]
        if name not in self._converted:
            self._converted[name] = self.converted(name, self._stored[name])
        return self._converted[name]

    def converted(self, name: str, stored: pd.DataFrame) -> pd.DataFrame:
        return self.units_of(name).table(stored, by_row=declaration_of(name).converted_by_row)

    def __contains__(self, name: object) -> bool:
        return name in self._stored

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)

    def rows(self, name: str, **where: Any) -> list[Any]:
        """Return the rows that have these values, or none if there is no such table."""
        if name not in self:
            return []
        if (key := (name, *where)) not in self._grouped:  # a long list of beams asks the same of each
            groups = self._grouped[key] = {}
            for row in self[name].itertuples():
                groups.setdefault(tuple(getattr(row, column) for column in where), []).append(row)
        return list(self._grouped[key].get(tuple(where.values()), ()))


def headline_method(table: pd.DataFrame) -> str:
    return most_exact(table["method"].unique())


def flag(*rows: Any) -> str:
    return " See the warning below." if any(row.status == "warning" for row in rows) else ""


def decides(tables: Tables, limit_state: str) -> bool:
    """Whether its target β counts in a verdict. That of deflection does only if the study sets it."""
    return limit_state != "deflection" or "target_beta" in tables.study.get("deflection", {})
