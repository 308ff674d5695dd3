"""The tables of results as `tables.toml` declares them: each column's type, unit and meaning."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from reliab.packaged import packaged_toml

_FILE = packaged_toml("tables.toml")
_WITH_STATUS = "status message warning_codes"


class ColumnDeclaration(NamedTuple):
    type: str
    unit: str
    meaning: str


@dataclass(frozen=True, kw_only=True)
class TableDeclaration:
    row: str  # what one row stands for
    columns: Mapping[str, ColumnDeclaration]
    same_as: Mapping[str, str]  # a clear name, and the older column that it repeats
    swept: bool = False
    si_by_row: bool = False

    @property
    def converted_by_row(self) -> list[str]:
        return [name for name, each in self.columns.items() if self.si_by_row and each.unit == "by row"]

    @property
    def not_in_report(self) -> set[str]:
        return {*self.same_as, *_FILE["not_in_report"]}


def _declared(shared: str = "", own: Any = (), same_as: Any = (), **more: Any) -> TableDeclaration:
    listed = {name: _FILE["columns"][name] for name in shared.replace("status", _WITH_STATUS).split()}
    listed |= {name: _FILE["columns"][name] for name in ("run_id", "folder")} | dict(own)
    listed |= {name: listed[older] for name, older in dict(same_as).items()}
    columns = {name: ColumnDeclaration(*each) for name, each in listed.items()}
    return TableDeclaration(columns=columns, same_as=dict(same_as), **more)


TABLES = {name: _declared(**each) for name, each in _FILE["tables"].items()}
USERS_TABLE = _declared(row="")
SWEPT = ColumnDeclaration("float", "", "A key of the user's sweep, in the user's unit.")


def declaration_of(table: str) -> TableDeclaration:
    return TABLES.get(table, USERS_TABLE)


@cache
def declared_units() -> dict[str, str]:
    """Return the unit of each column that has one and the same unit wherever it stands."""
    return {
        name: each.unit for table in TABLES.values() for name, each in table.columns.items() if each.unit != "by row"
    }


def with_clear_columns(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Return the tables with the clearly named columns that repeat older ones."""

    def completed(name: str, table: pd.DataFrame) -> pd.DataFrame:
        pairs = declaration_of(name).same_as.items()
        missing = {clear: table[older] for clear, older in pairs if older in table and clear not in table}
        return table.assign(**missing) if missing else table

    return {name: completed(name, table) for name, table in tables.items()}
