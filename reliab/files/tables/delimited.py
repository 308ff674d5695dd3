"""Text as grids of cells: one for each delimiter that it might have."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from reliab.errors import InputError
from reliab.files.tables.grid import HEAD, Body, Grid, Source, body_of, require_within_limit
from reliab.files.tables.spaced import spaced_grid
from reliab.files.tables.table import TEXT
from reliab.files.text import decode

_BULK_ROWS = 5000  # from here on, Arrow reads the rows if they are regular
_END_ROWS = 40  # these may hold notes, and are always read one by one


def text_grids(source: Source, data: bytes, wanted: Sequence[str]) -> list[Grid]:
    size = int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10)) or data.count(b"\r")
    require_within_limit(source, size - HEAD)
    text, remark = decode(data, source.name, source.encoding, wanted)
    grids = []
    for delimiter in ";\t|,":
        head: list[list[str]] = []
        with suppress(csv.Error):  # the body says so, if this is the delimiter
            head.extend(islice(_reader(text[:400_000], delimiter), HEAD))
        grids.append(Grid(head=head, body=partial(_body, source, text, delimiter), size=size, delimiter=delimiter))
    return [replace(grid, remark=remark) for grid in (*grids, spaced_grid(source, text, size)) if grid]


def _reader(text: str, delimiter: str) -> Any:
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    return csv.reader(stream, delimiter=delimiter, skipinitialspace=True)


def _records(text: str, delimiter: str, first: int = 1) -> Iterator[tuple[int, list[str]]]:
    reader, line = _reader(text, delimiter), 1
    for row in reader:
        if reader.line_num > line and any(
            cell.count(delimiter) >= len(row) - 1 and cell.count(delimiter) and re.search(r"[\r\n]", cell)
            for cell in row
        ):
            raise csv.Error(f"a quote that opens in row {line + first - 1} runs on over other rows")
        yield line + first - 1, row
        line = reader.line_num + 1


def _body(source: Source, text: str, delimiter: str, start: int, header: Sequence[str], positions: list[int]) -> Body:
    try:
        quick = _bulk(source, text, delimiter, start, header, positions) if len(text) > 3 * _BULK_ROWS else None
        return quick or body_of(source, islice(_records(text, delimiter), start, None), header, positions, TEXT)
    except csv.Error as error:
        raise InputError(f"{source.name} is not a readable table: {error}. Close or remove the quote.") from None


def _bulk(
    source: Source, text: str, delimiter: str, start: int, header: Sequence[str], positions: list[int]
) -> Body | None:
    """Read the rows at once; or return None if any needs a closer look, as an empty row or a comment does."""
    first = next(islice(_records(text[:400_000], delimiter), start, None), (0,))[0]
    data = text.encode()
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 10) + 1
    count = len(ends) - _END_ROWS - (first - 1)
    if not first or count < _BULK_ROWS or (b"\r" in data and data.count(b"\r") != data.count(b"\r\n")):
        return None
    bulk = data[ends[first - 2] if first > 1 else 0 : ends[-_END_ROWS - 1]]
    if bulk.startswith(b"#") or (b"#" in bulk and b"\n#" in bulk) or (b'"' in bulk and b' "' in bulk):
        return None
    names = [str(i) for i in range(len(header))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(bulk),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), include_columns=[names[i] for i in positions]
            ),
        )
    except pa.ArrowException:
        return None
    columns = [pc.ascii_ltrim(column, " ") for column in table.columns] if b" " in bulk else table.columns
    for row in ([""] * len(positions), [header[i] for i in positions]):
        alike = columns
        for i, cell in enumerate(row):
            alike = [column.filter(same) for same in [pc.equal(alike[i], cell)] for column in alike]
        if len(alike[0]):
            return None
    if len(table) != count:
        return None
    end = body_of(
        source, _records(data[ends[-_END_ROWS - 1] :].decode(), delimiter, first + count), header, positions, TEXT
    )
    joined = [
        pd.concat([pd.Series(pd.arrays.ArrowStringArray(column), dtype=TEXT), last], ignore_index=True)
        for column, last in zip(columns, end.columns)
    ]
    require_within_limit(source, count + len(end.numbers))
    return Body(np.concatenate([first + np.arange(count), end.numbers]), joined, end.others)
