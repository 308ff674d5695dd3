"""A table's file as a grid of cells, and the rows of data in it."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.files.tables.numbers import looks_numeric

MAX_ROWS = 5_000_000
HEAD = 200  # rows among which the header must be
Rows = Iterable[tuple[int, Sequence[Any]]]  # each with its number in the user's editor


@dataclass(frozen=True, kw_only=True)
class Source:
    name: str
    content: bytes | pd.DataFrame
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    summary_rows: int | None = None  # how many end the table; without it they are looked for


@dataclass(frozen=True)
class Body:
    numbers: np.ndarray
    columns: list[pd.Series]
    others: list[int]  # rows of comments, notes and repeated headers


@dataclass(frozen=True, kw_only=True)
class Grid:
    """One way to see a file as cells: a sheet, or its text split at one delimiter."""

    head: list[list[str]]
    body: Callable[[int, Sequence[str], list[int]], Body]  # from its first row, its header, and columns' positions
    size: int  # about how many rows
    name: str = ""
    delimiter: str = ""
    labelled: bool = False  # its first row is the header, as in a DataFrame
    remark: str = ""


def require_within_limit(source: Source, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{source.name} is above the limit of {MAX_ROWS:,} rows. Split it, or take a sample.")


def grid_of(source: Source, rows: Callable[[], Rows], dtype: Any, **more: Any) -> Grid:
    """`rows` gives a fresh iterator at each call."""
    head = [[str(cell) for cell in cells] for _, cells in islice(rows(), HEAD)]
    return Grid(head=head, body=partial(_body_from, source, rows, dtype), **more)


def _body_from(
    source: Source, rows: Callable[[], Rows], dtype: Any, start: int, header: Sequence[str], positions: list[int]
) -> Body:
    return body_of(source, islice(rows(), start, None), header, positions, dtype)


def is_comment(cells: Sequence[Any]) -> bool:
    return bool(cells) and str(cells[0]).startswith("#") and not any(map(looks_numeric, cells[1:]))


def body_of(source: Source, rows: Rows, header: Sequence[str], positions: list[int], dtype: Any) -> Body:
    width, header = len(header), list(header)
    numbers: list[int] = []
    columns: list[list[Any]] = [[] for _ in positions]
    collectors = [(column.append, i) for column, i in zip(columns, positions)]
    last: deque[Sequence[Any]] = deque(maxlen=30)
    others, overlong = [], None
    for number, cells in rows:
        if not (cells and str(cells[0]).strip()) and not "".join(map(str, cells)).strip():
            continue
        if cells == header or (is_comment(cells) and (width > 1 or str(cells[0]).startswith("# "))):
            others.append(number)
            continue
        if len(cells) != width and "".join(cells[width:]).strip():
            overlong = overlong or (number, len(cells))
            if not any(map(looks_numeric, cells)):  # a sentence may hold the delimiter, if only notes follow it
                others.append(number)
                continue
        if overlong:
            raise InputError(
                f"{source.name}, row {overlong[0]} has {overlong[1]} cells under a header of {width}, so its columns "
                "are ambiguous. Quote any cell that holds the delimiter, as a decimal comma may."
            )
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        numbers.append(number)
        last.append(cells)
        for collect, i in collectors:
            collect(cells[i])
    for _ in range(_notes_at_end(list(last))):
        others.append(numbers.pop())
        for column in columns:
            column.pop()
    require_within_limit(source, len(numbers))
    return Body(np.array(numbers, dtype=int), [pd.Series(cells, dtype=dtype) for cells in columns], sorted(others))


def _notes_at_end(rows: list[Sequence[Any]]) -> int:
    """Count the last rows that hold only some words, in the first of several columns."""
    filled = [sum(bool(str(cell).strip()) for cell in row) for row in rows]
    count = 0
    for row, cells in zip(rows[:0:-1], filled[::-1]):
        lead = str(row[0]).strip() if isinstance(row[0], str) else ""
        is_words = (" " in lead or not any(map(str.isalnum, lead))) and not looks_numeric(lead)
        if not (lead and is_words and cells == 1 < filled[0]):
            break
        count += 1
    return count
