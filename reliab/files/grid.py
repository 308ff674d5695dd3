"""Find the table in a grid of cells: under titles, above totals and notes, perhaps with a row of units.

The caller names its columns. The header is the row that holds them, so what stands above needs no guessing.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from reliab import units
from reliab.errors import InputError, unknown
from reliab.files import headers
from reliab.files.numbers import decimal_mark, looks_numeric
from reliab.files.table import Table

MAX_ROWS = 5_000_000
HEAD = 200  # rows among which the header must be
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|count|min(imum)?|max(imum)?|sd|cov|st(d|andard)?\.? ?"
    r"(dev(iation)?)?|moyenne|summe|mittelwert"
)
Rows = Iterable[tuple[int, Sequence[Any]]]


@dataclass(frozen=True, kw_only=True)
class Source:
    name: str
    content: bytes | pd.DataFrame
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None


def require_within_limit(source: Source, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{source.name} is past the limit of {MAX_ROWS:,} rows. Split it, or take a sample.")


def find_columns(source: Source, header: list[str], wanted: Sequence[str], optional: Sequence[str]) -> dict[str, int]:
    positions = {}
    for column in (*wanted, *optional):
        found = headers.matches(column, header)
        if len(found) > 1:
            listed = " and ".join(f'"{header[i]}" (column {i + 1})' for i in found)
            raise InputError(f'{source.name}: "{column}" is ambiguous between {listed}. Name one, or rename one.')
        if found:
            positions[column] = found[0]
        elif column in wanted:
            raise InputError(f"{source.name}: {unknown('column', column, filter(None, header))}")
    return positions


def header_row(head: list[list[str]], wanted: Sequence[str]) -> tuple[int, int, int]:
    """Return how many wanted columns the likeliest header holds, how many names, and minus its position."""

    stems = [headers.key(headers.split(column)[0]) for column in wanted]

    def score(i: int) -> tuple[int, int, int]:
        names = [cell for cell in head[i] if cell.strip() and not looks_numeric(cell)]
        return sum(bool(headers.matches(column, names)) for column in wanted), len(names), -i

    likely = [i for i, row in enumerate(head) if any(stem in headers.key(" ".join(row)) for stem in stems)]
    best = max(map(score, likely), default=(0, 0, 0))
    # With none of the columns found, the fullest row is still wanted, to say what the table has.
    return best if best[0] else max(map(score, range(min(len(head), 40))), default=best)


def as_text(rows: Iterable[Sequence[Any]]) -> list[list[str]]:
    return [[str(cell) for cell in row] for row in rows]


def from_rows(
    source: Source, rows: Callable[[], Rows], wanted: Sequence[str], optional: Sequence[str], dtype: Any
) -> Table:
    """Read a grid of cells. `rows` gives a fresh iterator of (row number, cells) at each call."""
    head = [cells for _, cells in islice(rows(), HEAD)]
    if not any(str(cell).strip() for cells in head for cell in cells):
        raise InputError(f"{source.name} is empty. Give a table with a header row.")
    top = -header_row(as_text(head), wanted)[2]
    header = as_text(head)[top]
    positions = find_columns(source, header, wanted, optional)
    unit_of = {column: headers.split(header[i])[1] for column, i in positions.items()}
    start = next((i for i in range(top + 1, len(head)) if "".join(map(str, head[i])).strip()), top + 1)
    if start < len(head) and _is_unit_row(head[start], positions.values()):
        for column, i in positions.items():
            unit = headers.unit_in_cell(head[start][i]) if i < len(head[start]) else None
            own = unit_of[column] or headers.split(column)[1]
            if unit and own and units.is_unit(own) and units.is_unit(unit) and not units.same(own, unit):
                raise InputError(f'{source.name}, column "{column}" is both in {own} and in {unit}. Correct one.')
            unit_of[column] = unit or own
        start += 1

    numbers, columns, notes = _body(source, islice(rows(), start, None), head[top], list(positions.values()))
    return Table(
        name=source.name,
        cells={column: pd.Series(cells, dtype=dtype) for column, cells in zip(positions, columns)},
        units=unit_of,
        rows=np.array(numbers),
        decimal=source.decimal,
        decimal_seen=decimal_mark({cell for cells in head[start:] for cell in cells}),
        notes=notes,
    )


def _is_unit_row(cells: Sequence[Any], positions: Iterable[int]) -> bool:
    if any(looks_numeric(cells[i]) for i in positions if i < len(cells)):
        return False
    found = sum(headers.unit_in_cell(cell) is not None for cell in cells)
    return found > sum(looks_numeric(cell) for cell in cells)


def _body(
    source: Source, rows: Rows, header: Sequence[Any], positions: list[int]
) -> tuple[list[int], list[list[Any]], list[str]]:
    """Return the numbers of the data rows, their cells in each wanted column, and notes on other rows."""
    width = len(header)
    numbers: list[int] = []
    columns: list[list[Any]] = [[] for _ in positions]
    collectors = [(column.append, i) for column, i in zip(columns, positions)]
    last: deque[Sequence[Any]] = deque(maxlen=30)
    others = []
    for number, cells in rows:
        if not (cells and str(cells[0]).strip()) and not "".join(map(str, cells)).strip():
            continue
        if cells == header or (str(cells[0]).startswith("#") and not any(map(looks_numeric, cells[1:])) and width > 1):
            others.append(number)
            continue
        if len(cells) != width:
            if "".join(cells[width:]).strip():
                raise InputError(
                    f"{source.name}, row {number} has {len(cells)} cells under a header of {width}, so its columns "
                    "are ambiguous. Quote any cell that holds the delimiter, as a decimal comma may."
                )
            cells = [*cells, *[""] * (width - len(cells))]
        numbers.append(number)
        last.append(cells)
        for collect, i in collectors:
            collect(cells[i])
    for _ in range(_footer(list(last))):
        others.append(numbers.pop())
        for column in columns:
            column.pop()
    require_within_limit(source, len(numbers))
    listed = ", ".join(map(str, sorted(others)[:8]))
    note = f"{source.name}: {len(others)} row(s) left out as totals, notes or repeated headers (row {listed})."
    return numbers, columns, [note] if others else []


def _footer(rows: list[Sequence[Any]]) -> int:
    """Count the rows at the end that are notes, or figures such as a mean, which would pass for data."""
    filled = [[text for cell in row if (text := headers.key(cell))] or [""] for row in rows]
    leads = [cells[0].rstrip(":.") for cells in filled]
    count = 0
    for row, cells, lead in zip(rows[:0:-1], filled[::-1], leads[::-1]):
        is_words = (" " in lead or not any(map(str.isalnum, lead))) and not looks_numeric(lead)
        is_note = len(cells) == 1 < len(filled[0]) and is_words and str(row[0])
        if not (is_note or (_SUMMARY.fullmatch(lead) and leads.count(lead) == 1)):
            break
        count += 1
    return count
