"""The columns that were asked of a user's table, with the place of each cell for messages."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reliab import units
from reliab.errors import InputError
from reliab.files.tables.headers import key
from reliab.files.tables.numbers import beside_digits, parse_numbers
from reliab.outliers import wrong_magnitude

TEXT = "string[pyarrow]"
_VISIBLE = bytes(range(33, 127))


@dataclass(frozen=True, kw_only=True)
class Table:
    """`notes` tells what reading decided or left out, and `warnings` what may be wrong. Selections share them."""

    name: str
    cells: dict[str, pd.Series]
    units: dict[str, str | None]
    titles: dict[str, str]  # each column's header, in full
    rows: np.ndarray  # as the user's editor numbers them
    decimal: str | None = None  # as given
    decimal_seen: str | None = None
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, position: int, column: str) -> str:
        return f'{self.name}, row {self.rows[position]}, column "{column or self.titles[column]}"'

    def list_rows(self, chosen: np.ndarray) -> str:
        rows = pd.unique(self.rows[chosen])  # a row with a count stands here once for each piece
        return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:8]))}{', …' * (len(rows) > 8)}"

    def select(self, keep: np.ndarray, why: str) -> "Table":
        """Return the rows to `keep`, and note how many were left out and why."""
        if keep.all():
            return self
        out, every = len(pd.unique(self.rows[~keep])), len(pd.unique(self.rows))
        self.notes.append(f"{self.name}: {out:,} of {every:,} rows were left out ({self.list_rows(~keep)}): {why}.")
        return self.take(keep)

    def take(self, rows: np.ndarray) -> "Table":
        return replace(self, cells={name: cells.iloc[rows] for name, cells in self.cells.items()}, rows=self.rows[rows])

    def with_cells(self, column: str, cells: pd.Series) -> "Table":
        return replace(self, cells=self.cells | {column: cells})

    def text(self, column: str) -> pd.Series:
        """Return the cells as text, so that an identifier such as 007 stays as it is."""
        return as_text(self.cells[column])

    def labels(self, column: str) -> np.ndarray:
        """Return the text, with labels that differ only in case or spacing under their commonest spelling."""
        codes, spellings = pd.factorize(self.text(column))
        chosen: dict[str, str] = {}
        for i in np.argsort(-np.bincount(codes), kind="stable"):
            if (first := chosen.setdefault(key(spellings[i]), spellings[i])) != spellings[i]:
                self.notes.append(f'{self.name}, column "{column}": "{spellings[i]}" is counted as "{first}".')
        return np.array([unicodedata.normalize("NFC", chosen[key(each)]) for each in spellings], dtype=object)[codes]

    def holds(self, column: str, values: Iterable[object]) -> np.ndarray:
        """Mark the rows whose cell is one of `values`, whatever its case; 0, "0" and "0.0" are one value."""
        wanted = {_value_key(value) for value in values}
        codes, spellings = pd.factorize(self.text(column))
        return np.array([_value_key(each) in wanted for each in spellings], dtype=bool)[codes]

    def numbers(self, column: str) -> np.ndarray:
        """Return the cells as numbers, with NaN for an empty one."""
        cells = self.cells[column]
        numbers = np.full(len(cells), np.nan)
        native = np.full(len(cells), cells.dtype.kind in "fiu")
        if cells.dtype == object:  # a workbook's column may mix numbers and text
            native = np.array([isinstance(cell, int | float) and not isinstance(cell, bool) for cell in cells], bool)
        if native.any():
            numbers[native] = cells[native].to_numpy(float, na_value=np.nan)
        if not native.all():
            numbers[~native], remark = parse_numbers(
                (cells[~native] if native.any() else cells).astype(TEXT).fillna(""),
                given=self.decimal,
                elsewhere=self.decimal_seen,
                delimiter=self.delimiter,
                place=lambda i: self.place(np.flatnonzero(~native)[i], column),
            )
            self.notes.extend(filter(None, [remark]))
        self.refuse(np.abs(numbers) > 1e100, column, "is infinite, or too large. Correct it.")
        return numbers

    def refuse(self, rows: np.ndarray, column: str, fault: str) -> None:
        """Refuse the table if any of `rows` is marked, naming the first."""
        if rows.any():
            i = int(rows.argmax())
            raise InputError(f"{self.place(i, column)}: {str(self.cells[column].iloc[i]).strip()[:40]} {fault}")

    def unit(self, column: str, given: str | None) -> str | None:
        """Return the column's unit: the header's, or else the `given` one. They must not differ."""
        own = self.units[column]
        if own and given and units.is_unit(own) and not units.same(own, given):
            raise InputError(
                f'{self.name}, column "{column}" is in {own}, but `unit` says {given}. Leave `unit` out, or '
                "correct the header."
            )
        return given or own

    def factor(self, column: str, given: str | None, kind: str) -> float:
        """Return what turns the column's numbers into the inside unit of their `kind`."""
        unit = self.unit(column, given)
        if not unit:
            raise InputError(f'{self.name}, column "{column}" has no unit. Give `unit`, or put it in the header.')
        try:
            return units.factor(unit, kind)
        except InputError as error:
            raise InputError(f'{self.name}, column "{column}": {error}') from None

    def warnings_for(self, column: str, values: np.ndarray) -> list[str]:
        """Return the warnings of reading, and one if some `values` look like errors. They are kept all the same."""
        odd = wrong_magnitude(values)
        if not odd.any():
            return list(self.warnings)
        return [
            *self.warnings,
            f'{self.name}, {self.list_rows(odd)}, column "{column}": {values[odd][0]:g} is far from the median of '
            f"{np.nanmedian(values):g}, so its unit or decimal mark may be wrong. It was kept, and affects the "
            "result. Check it.",
        ]


def as_text(cells: pd.Series) -> pd.Series:
    if cells.dtype == object or cells.dtype.kind == "f":
        cells = cells.map(lambda cell: f"{cell:.15g}" if isinstance(cell, float) else cell, na_action="ignore")
    text = cells.astype(TEXT).fillna("")
    return text.str.strip() if len(text) < 1000 or beside_digits(text).translate(None, _VISIBLE) else text


def _value_key(value: object) -> str | float:
    text = key(value)
    try:
        return text if text == "nan" else float(text.replace(",", "."))
    except ValueError:
        return text
