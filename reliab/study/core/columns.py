"""The keys that point at a user's table, and reading them into clean arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from reliab.arguments import Measure
from reliab.errors import InputError
from reliab.files.tables.grid import MAX_ROWS, Source
from reliab.files.tables.reader import kind_of, read_table
from reliab.files.tables.table import Table
from reliab.glulam.specimens import Specimens, require_plausible_median
from reliab.notes import Note
from reliab.study.core.context import Context
from reliab.study.core.fields import LISTED, Section
from reliab.study.core.inputs import frame_name


def _file(value: Any) -> Any:
    if isinstance(value, pd.DataFrame) or (isinstance(value, str) and value and "\0" not in value):
        return value
    raise InputError("must be the path of a table, in quotes (or, from Python, a DataFrame).")


File = Annotated[
    Any,
    PlainValidator(_file),
    PlainSerializer(lambda value: value if isinstance(value, str) else frame_name(value), return_type=str),
    WithJsonSchema({"type": "string"}),
]
Values = Annotated[list[str | int | float | bool], LISTED, Field(min_length=1)]
Heading = Annotated[
    str,
    BeforeValidator(lambda value: str(value) if type(value) is int else value),
    WithJsonSchema({"type": ["string", "integer"]}),
]
_COUNTS = ("count", "counts", "frequency", "freq", "quantity", "qty", "number of specimens", "Anzahl", "effectif")


class TableKeys(Section):
    """A table of data."""

    file: File
    """A CSV, TSV, Excel, OpenDocument or Parquet file. The path starts at the study file."""
    sheet: str | None = None
    """The sheet of a workbook, if several could be meant."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, if the file does not show it."""
    encoding: str | None = None
    """The encoding of a text file, such as "cp1250", if it is not recognised."""
    where: dict[str, Values] = Field(default_factory=dict)
    """Only the rows whose cells have these values are used."""
    summary_rows: Annotated[int, Field(ge=0, le=1000)] | None = None
    """The number of rows at the end that are not data. By default, summary rows are recognised automatically."""


class Censoring(Section):
    """The rows whose value is only a bound."""

    column: Heading
    """The column that marks them."""
    values: Values
    """The entries in that column that mark them."""


class Named(Section):
    """A column of a table."""

    column: Heading
    """Its name, or its position from 1. "MOR" finds `MOR (MPa)`, `MOR [MPa]`, `MOR, MPa`, `mor_mpa` and `MOR..MPa.`,
    with the unit.
    """
    unit: str | None = None
    """The unit, if the header has none. It may have a power of ten, as in "1e6 psi"."""


ColumnName = Annotated[
    Named, BeforeValidator(lambda value: {"column": value} if isinstance(value, str | int) else value)
]


class ColumnKeys(Named, TableKeys):
    """A column of test results."""

    censored: Censoring | None = None
    """The rows whose value is only a lower bound, such as specimens that failed in another way."""
    counts: Heading | None = None
    """A column that gives the number of specimens in each row."""


@dataclass(frozen=True, kw_only=True)
class Column:
    """The numbers of one column, in its own unit, without the rows that are empty."""

    table: Table
    values: np.ndarray
    censored: np.ndarray
    warnings: list[Note]


def source_of(keys: TableKeys, context: Context, file: Any) -> Source:
    name, content = (file, context.inputs.read(file)) if isinstance(file, str) else (context.inputs.record(file), file)
    idle = (key for key, kind in (("sheet", "workbook"), ("encoding", "text file")) if kind != kind_of(content))
    context.unused(name, f"this is a {kind_of(content)}", *keys.present(*idle))
    return Source(
        name=name,
        content=content,
        sheet=keys.sheet,
        decimal=keys.decimal,
        encoding=keys.encoding,
        summary_rows=keys.summary_rows,
    )


def open_table(keys: TableKeys, context: Context, columns: Sequence[str], optional: Sequence[str] = ()) -> Table:
    return chosen_rows(read_table(source_of(keys, context, keys.file), [*columns, *keys.where], optional), keys)


def chosen_rows(table: Table, keys: TableKeys) -> Table:
    for column, values in keys.where.items():
        if not (keep := table.holds(column, values)).any():
            raise InputError(f"`where` leaves no row: {_absent(table, column, values)}")
        table = table.select(keep, f'"{column}" is not {" or ".join(map(str, values))}')
    return table


def complete_rows(table: Table, columns: Sequence[str]) -> tuple[Table, list[np.ndarray]]:
    """Return the rows that have a number in all `columns`, and those numbers."""
    numbers = [table.numbers(column) for column in columns]
    keep = ~np.isnan(np.sum(numbers, axis=0))
    listed = " or ".join(f'"{column}"' for column in columns)
    if not keep.any():
        raise InputError(f"{table.name} has no row with a number in {listed}. Check the column.")
    return table.select(keep, f"no value in {listed}"), [values[keep] for values in numbers]


def open_specimens(keys: ColumnKeys, context: Context, columns: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """Return the table with a row for each specimen, as often as `counts` says."""
    table = open_table(keys, context, [*columns, *([keys.counts] if keys.counts else [])], [*optional, *_COUNTS])
    if not keys.counts:
        for name in (name for name in _COUNTS if name in table.cells and name not in columns):
            cells = table.text(name)
            if cells.str.isdecimal().all() and (cells != "1").any() and table.text(keys.column).is_unique:
                table.warnings.append(
                    f'{table.name}: each row is counted once. If "{table.titles[name]}" gives the number of specimens '
                    "in each row, name it with the key `counts`."
                )
        return table
    counts = table.numbers(keys.counts)
    table = table.select(known := ~np.isnan(counts), f'no value in "{keys.counts}"')
    table.refuse(
        ((counts := counts[known]) < 0) | (counts % 1 != 0), keys.counts, "is not a count. Give whole numbers."
    )
    if not 0 < counts.sum() <= MAX_ROWS:
        raise InputError(
            f"{table.name}: the counts add up to {counts.sum():,.0f}. They must be from 1 to {MAX_ROWS:,}."
        )
    return table.take(np.repeat(np.arange(len(table)), counts.astype(int)))


def labelled_rows(table: Table, columns: Sequence[str]) -> Table:
    for column in columns:
        table = table.select((table.text(column) != "").to_numpy(bool), f'no value in "{column}"')
    return table


def marked(table: Table, censoring: Censoring | None, warnings: list[str]) -> np.ndarray:
    """Mark the censored rows, and add to the `warnings` if there are none."""
    if not censoring:
        return np.zeros(len(table), bool)
    censored = table.holds(censoring.column, censoring.values)
    if not censored.any():
        warnings.append(f"Nothing is censored: {_absent(table, censoring.column, censoring.values)}")
    if blank := int(((table.text(censoring.column) == "").to_numpy(bool) & ~censored).sum()):
        table.notes.append(
            f'{table.name}: {blank} rows have no entry for "{censoring.column}", and are treated as not censored.'
        )
    return censored


def read_column(
    keys: ColumnKeys,
    context: Context,
    topic: str,
    also: Sequence[str] = (),
    optional: Sequence[str] = (),
    is_code: Callable[[np.ndarray], np.ndarray] | None = None,
) -> Column:
    """Read the column, beside the label columns `also`, and record what reading had to say.

    `is_code` marks the values that the caller will leave out.
    """
    columns = [keys.column, *also, *([keys.censored.column] if keys.censored else [])]
    table, (values,) = complete_rows(
        labelled_rows(open_specimens(keys, context, columns, optional), also), [keys.column]
    )
    warnings = table.warnings_for(keys.column, np.where(is_code(values), 0.0, values) if is_code else values)
    censored = marked(table, keys.censored, warnings)
    context.note("reading", topic, *table.notes)
    recorded = context.warn("doubtful-values", topic, *warnings)
    return Column(table=table, values=values, censored=censored, warnings=recorded)


def in_mpa(table: Table, named: Named, values: np.ndarray, limits: Measure) -> np.ndarray:
    """Return positive stresses in MPa. A median outside the `limits` means a wrong unit."""
    table.refuse(values <= 0, named.column, "is not positive, as a strength or a modulus must be. Correct it.")
    values = values * table.factor(named.column, named.unit, "stress")
    require_plausible_median(values, limits, f'{table.name}, column "{named.column}"')
    return values


def read_specimens(keys: ColumnKeys, context: Context, topic: str, limits: Measure) -> Specimens:
    column = read_column(keys, context, topic)
    values = in_mpa(column.table, keys, column.values, limits)
    return Specimens(values=values, censored=column.censored, rows=column.table.rows, warnings=tuple(column.warnings))


def _absent(table: Table, column: str, values: Sequence[Any]) -> str:
    held = ", ".join(table.text(column).unique()[:10])
    return f'column "{column}" of {table.name} never holds {" or ".join(map(str, values))}. It holds: {held}.'
