"""One reader for all tables: text, workbooks, Parquet and DataFrames, told apart by their content."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from reliab import units
from reliab.errors import InputError
from reliab.files.tables.columns import ColumnPlace, first_data_row, header_row, locate
from reliab.files.tables.delimited import text_grids
from reliab.files.tables.grid import Body, Grid, Source, is_comment, require_within_limit
from reliab.files.tables.numbers import decimal_mark, looks_numeric
from reliab.files.tables.summaries import SMALL, without_summaries
from reliab.files.tables.table import Table
from reliab.files.tables.workbook import sheet_grids

MAX_BYTES = 500_000_000
_PAIR = re.compile(r"-?\d+(,\d+)?")


def kind_of(content: bytes | pd.DataFrame) -> str:
    if isinstance(content, pd.DataFrame):
        return "DataFrame"
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    return "Parquet file" if content.startswith(b"PAR1") else "text file"


def grids_of(source: Source, wanted: Sequence[str] = ()) -> list[Grid]:
    """Return the ways to see the file as cells. Names `wanted` in it help to tell its code page."""
    content = source.content
    if isinstance(content, pd.DataFrame):
        frame = content.reset_index() if content.index.name else content
        return [_frame_grid(source, frame.head(20), len(frame), lambda i: frame.iloc[:, i])]
    if kind_of(content) == "Parquet file":
        return [_parquet_grid(source, content)]
    return sheet_grids(source, content) if kind_of(content) == "workbook" else text_grids(source, content, wanted)


def read_table(source: Source, columns: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """Return `columns` of the table, and those of `optional` that it has, without its summary rows."""
    wanted = list(dict.fromkeys(columns))
    grid = best_grid(source, grids_of(source, wanted), wanted)
    place = locate(source, grid, wanted, [column for column in optional if column not in wanted])
    # The other columns show which rows are not data.
    beside = range(min(len(place.header), 40 if grid.size <= SMALL else 3))
    table, others = table_at(source, grid, place, beside)
    return without_summaries(table, others, source.summary_rows)


def table_at(
    source: Source, grid: Grid, place: ColumnPlace, beside: Sequence[int] = ()
) -> tuple[Table, list[pd.Series]]:
    """Return the table, and all the columns read, with those `beside` it, from left to right."""
    positions = sorted({*place.positions.values(), *beside})
    body = grid.body(place.start, place.header, positions)
    if not len(body.numbers):
        raise InputError(f"{source.name} has no rows under its header. Add the data.")
    listed = ", ".join(map(str, body.others[:8])) + ", …" * (len(body.others) > 8)
    others = (
        f"{source.name}: {len(body.others)} row(s) were left out, because they are notes or repeated headers (row "
        f"{listed})."
    )
    table = Table(
        name=source.name,
        cells={column: body.columns[positions.index(i)] for column, i in place.positions.items()},
        units=place.units,
        titles={column: place.header[i] for column, i in place.positions.items()},
        rows=body.numbers,
        decimal=source.decimal,
        decimal_seen=decimal_mark({cell for cells in grid.head[place.start :] for cell in cells})
        if grid.delimiter
        else _typed_mark(body),
        delimiter=grid.delimiter if len(place.header) > 1 else "",
        notes=list(filter(None, [others if body.others else "", place.note, grid.remark])),
    )
    return table, body.columns


def _typed_mark(body: Body) -> str | None:
    return decimal_mark({cell for column in body.columns for cell in column.head(200) if isinstance(cell, str)})


def best_grid(source: Source, grids: list[Grid], wanted: Sequence[str]) -> Grid:
    """Return the sheet, or the delimiter, under which the table has the `wanted` columns."""
    if len(grids) == 1:
        return grids[0]
    scores = [header_row(grid.head, wanted) for grid in grids]
    if not grids[0].delimiter:
        if len(holding := [grid.name for grid, score in zip(grids, scores) if score[0] == len(wanted)]) > 1:
            raise InputError(f"{source.name}: the sheets {', '.join(holding)} all have these columns. Give `sheet`.")
        if (
            not any(score[0] for score in scores)
            and all(not name or name.isdecimal() for name in wanted)
            and sum(bool(grid.head) for grid in grids) > 1
        ):
            raise InputError(f"{source.name} has several sheets. Give `sheet`.")
        return max(zip(grids, scores), key=lambda pair: (pair[1][:2], len(pair[0].head)))[0]
    if not any(score[0] for score in scores):
        return _by_shape(source, grids)

    def rank(pair: tuple[Grid, tuple[int, int, int]]) -> tuple[Any, ...]:
        grid, (found, names, position) = pair
        # A comma also stands inside "MOR, MPa" and "49,5", and a space in any name, so they are the last resort.
        last = grid.head[-position][-1].strip() if names else ""
        split_unit = grid.delimiter == "," and names == 2 and len(wanted) == 1 and len(last) > 1 and units.is_unit(last)
        return found, grid.delimiter != " ", names > 1 and not split_unit, grid.delimiter != ","

    return max(zip(grids, scores), key=rank)[0]


def _by_shape(source: Source, grids: list[Grid]) -> Grid:
    """With no name to go by, take the delimiter that gives the most rows of several cells, some of them numbers."""

    def rows(grid: Grid) -> int:
        return sum(len(row) > 1 and any(map(looks_numeric, row)) for row in grid.head)

    def is_table(grid: Grid) -> bool:
        return rows(grid) > sum(not is_comment(row) for row in grid.head) / 3

    whole, commas = grids[0], next(grid for grid in grids if grid.delimiter == ",")
    alone = [row[0] for row in whole.head if len(row) == 1 and row[0].strip()]
    best = max(grids, key=lambda grid: (is_table(grid), grid.delimiter != ",", rows(grid)))
    if (
        best.delimiter == " "
        and rows(commas) >= rows(best)
        and not all(looks_numeric(cell) or "," not in cell for row in best.head for cell in row)
    ):
        best = commas
    if (
        best is commas
        and rows(commas)
        and first_data_row(whole.head) is not None
        and all(_PAIR.fullmatch(cell.strip()) for cell in alone)
        and source.decimal is None
    ):
        cell = next((cell for cell in alone if "," in cell), "")
        raise InputError(
            f'{source.name} has no header, so "{cell}" may be one number or two. '
            'Say which is the decimal mark: decimal = "," or ".".'
        )
    header = best.head[-header_row(best.head, [])[2]] if best.head else []
    lone = first_data_row(best.head) is None and len(header) == 1
    if best is commas and (source.decimal == "," or lone) and sum(map(looks_numeric, alone)) >= len(alone) - 2:
        return whole
    if is_table(best):
        return best
    return max(grids, key=lambda grid: header_row(grid.head, [])[1])


def _frame_grid(source: Source, first: pd.DataFrame, size: int, column: Any) -> Grid:
    require_within_limit(source, size)

    def body(start: int, header: Sequence[str], positions: list[int]) -> Body:
        return Body(np.arange(1, size + 1), [column(i).reset_index(drop=True) for i in positions], [])

    head = [[str(cell) for cell in row] for row in (first.columns, *first.to_numpy(object))]
    return Grid(head=head, body=body, size=size, labelled=True)


def _parquet_grid(source: Source, data: bytes) -> Grid:
    def guarded(read: Any) -> Any:
        try:
            return read()
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{source.name} is a damaged Parquet file ({error}). Save it again.") from None

    file = guarded(lambda: pq.ParquetFile(pa.BufferReader(data)))
    require_within_limit(source, file.metadata.num_rows)
    names = file.schema_arrow.names
    first = guarded(
        lambda: next(file.iter_batches(20), file.schema_arrow.empty_table()).to_pandas(ignore_metadata=True)
    )

    def column(i: int) -> pd.Series:
        return guarded(lambda: file.read(columns=[names[i]]).to_pandas(ignore_metadata=True).iloc[:, 0])

    return _frame_grid(source, first, file.metadata.num_rows, column)
