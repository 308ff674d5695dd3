"""One reader for all tables: CSV, TSV, workbooks, Parquet and DataFrames, told apart by their content."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from reliab import units
from reliab.errors import InputError, unknown
from reliab.files import headers
from reliab.files.grid import HEAD, Source, as_text, find_columns, from_rows, header_row, require_within_limit
from reliab.files.table import TEXT, Table
from reliab.files.text import decode

MAX_BYTES = 500_000_000
_MAX_SHEET_CELLS = 30_000_000


def kind_of(content: bytes | pd.DataFrame) -> str:
    if isinstance(content, pd.DataFrame):
        return "DataFrame"
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    return "Parquet file" if content.startswith(b"PAR1") else "text file"


def read_table(source: Source, columns: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """Return `columns` of the table, and those of `optional` that it has."""
    content, wanted = source.content, list(dict.fromkeys(columns))
    if isinstance(content, pd.DataFrame):
        table = _from_frame(source, content.reset_index() if content.index.name else content, wanted, optional)
    else:
        read = {"Parquet file": _from_parquet, "workbook": _from_workbook, "text file": _from_text}[kind_of(content)]
        table = read(source, content, wanted, optional)
    if not len(table):
        raise InputError(f"{source.name} has no rows under its header. Add the data.")
    return table


def _from_frame(source: Source, frame: pd.DataFrame, wanted: Sequence[str], optional: Sequence[str]) -> Table:
    require_within_limit(source, len(frame))
    header = [str(name) for name in frame.columns]
    positions = find_columns(source, header, wanted, optional)
    return Table(
        name=source.name,
        cells={column: frame.iloc[:, i].reset_index(drop=True) for column, i in positions.items()},
        units={column: headers.split(header[i])[1] for column, i in positions.items()},
        rows=np.arange(1, len(frame) + 1),
        decimal=source.decimal,
    )


def _from_parquet(source: Source, data: bytes, wanted: Sequence[str], optional: Sequence[str]) -> Table:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        require_within_limit(source, file.metadata.num_rows)
        header = file.schema_arrow.names
        names = list(dict.fromkeys(header[i] for i in find_columns(source, header, wanted, optional).values()))
        frame = file.read(columns=names).to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source.name} is a damaged Parquet file ({error}). Save it again.") from None
    return _from_frame(source, frame, wanted, optional)


def _from_text(source: Source, data: bytes, wanted: Sequence[str], optional: Sequence[str]) -> Table:
    require_within_limit(source, max(data.count(b"\n"), data.count(b"\r")) - HEAD)
    text, remark = decode(data, source.name, source.encoding, wanted)

    def records(part: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
        stream = io.TextIOWrapper(io.BytesIO(part.encode()), "utf-8", newline="")
        reader, line = csv.reader(stream, delimiter=delimiter, skipinitialspace=True), 1
        for row in reader:
            if reader.line_num > line and any(
                cell.count(delimiter) >= len(row) - 1 and cell.count(delimiter) and re.search(r"[\r\n]", cell)
                for cell in row
            ):
                raise csv.Error(f"a quote that opens in row {line} runs on over other rows")
            yield line, row
            line = reader.line_num + 1

    @cache
    def rank(delimiter: str) -> tuple[Any, ...]:
        try:
            rows = list(islice(csv.reader(text[:200_000].splitlines(), delimiter=delimiter), HEAD))
        except csv.Error:
            rows = []
        found, names, position = header_row(rows, wanted)
        # A comma also stands inside "MOR, MPa" and "49,5", so it is the last resort.
        split_unit = delimiter == "," and names == 2 and units.is_unit(rows[-position][-1]) and len(wanted) == 1
        split_unit = split_unit and len(rows[-position][-1].strip()) > 1
        return found, names > 1 and not split_unit, delimiter != "," if found else names

    delimiter = max(";\t|,", key=rank)
    try:
        table = from_rows(source, lambda: records(text, delimiter), wanted, optional, TEXT)
    except csv.Error as error:
        raise InputError(f"{source.name} is not a readable table: {error}. Close or remove the quote.") from None
    table.notes.extend(filter(None, [remark]))
    return replace(table, delimiter=delimiter if rank(delimiter)[1] else "")


def _from_workbook(source: Source, data: bytes, wanted: Sequence[str], optional: Sequence[str]) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _require_modest_workbook(source, zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in book.sheet_names if headers.key(source.sheet or name) == headers.key(name)]
        if not names:
            raise InputError(f"{source.name}: {unknown('sheet', source.sheet or '', book.sheet_names)}")
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"{source.name} is not a readable workbook ({error}). Save it again.") from None
    found = {name: header_row(as_text(rows[:HEAD]), wanted)[:2] for name, rows in sheets.items()}
    if len(holding := [name for name in sheets if found[name][0] == len(wanted)]) > 1:
        raise InputError(f"{source.name}: the sheets {', '.join(holding)} all have these columns. Give `sheet`.")
    rows = sheets[max(found, key=found.__getitem__)]
    return from_rows(source, lambda: enumerate(rows, 1), wanted, optional, object)


def _require_modest_workbook(source: Source, archive: zipfile.ZipFile) -> None:
    """A workbook is unpacked whole, and each sheet into a full rectangle."""
    too_large = sum(member.file_size for member in archive.infolist()) > 2 * MAX_BYTES
    for member in (name for name in archive.namelist() if name.startswith("xl/worksheets/sheet")):
        with archive.open(member) as sheet:
            if corner := re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096)):
                width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(corner[1])))
                too_large |= width * int(corner[2]) > _MAX_SHEET_CELLS
    if too_large:
        raise InputError(
            f"{source.name} is past the limit of {_MAX_SHEET_CELLS:,} cells a sheet, or 1 GB unpacked. Save the "
            "table as CSV or Parquet."
        )
