"""Read the rows of a schedule. A fault in one row stays with that row, so that the others can still run."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reliab.errors import InputError
from reliab.files.schedules.cells import CellReader, is_empty, switch, text_of
from reliab.files.schedules.headers import FIELDS, SHAPES, field_of, header_of, may_matter, with_plain_unit
from reliab.files.tables.columns import find_columns, with_units
from reliab.files.tables.grid import Source
from reliab.files.tables.headers import unit_of
from reliab.files.tables.labels import is_summary
from reliab.files.tables.numbers import decimal_mark, looks_numeric
from reliab.files.tables.reader import grids_of, table_at
from reliab.files.tables.table import Table

MOST_ROWS, _MOST_COLUMNS = 10_000, 200
_LISTS = ("spans", "overhangs", "bearing")


@dataclass(frozen=True, kw_only=True)
class Row:
    """`values` has, by field, each cell that is not empty: as text with its unit, or a list of such."""

    number: int
    cells: list[Any]  # all of them, as they are written
    values: dict[str, Any] = field(default_factory=dict)
    faults: list[tuple[str, str]] = field(default_factory=list)  # each a field and what is wrong with it


@dataclass(frozen=True, kw_only=True)
class Schedule:
    table: Table  # with a column under each header, and under each field
    headers: dict[str, str]  # by the key of the column in the table, with any unit from a row of units
    fields: dict[str, str]  # the key of each field's column

    def place(self, number: int, *fields: str) -> str:
        named = (f', column "{self.table.titles[self.fields[each]]}"' for each in fields if each in self.fields)
        return f"{self.table.name}, row {number}{next(named, '')}"

    def rows(self) -> list[Row]:
        table, found, passed = self.table, [], []
        columns = {name: table.cells[name].tolist() for name in self.headers}
        single = (columns[name] for own, name in self.fields.items() if own not in (*_LISTS, *FIELDS["text"]))
        cells = CellReader(
            table.decimal or decimal_mark({cell for column in single for cell in column}), table.delimiter
        )
        for i, number in enumerate(table.rows.tolist()):
            given = {own: columns[name][i] for own, name in self.fields.items() if not is_empty(columns[name][i])}
            if _is_no_beam(given, [text_of(column[i]) for column in columns.values()]):
                passed.append(str(number))
                continue
            found.append(row := Row(number=number, cells=[column[i] for column in columns.values()]))
            for own, cell in given.items():
                try:
                    row.values[own] = _value(cells, own, cell, table.units[self.fields[own]])
                except InputError as error:
                    row.faults.append((own, str(error)))
        if passed:
            listed = ", ".join(passed[:8]) + ", …" * (len(passed) > 8)
            table.notes.append(
                f"{table.name}: {len(passed)} row(s) were left out as headings or totals (row {listed})."
            )
        if not found:
            raise InputError(f"{table.name} has no beam under its header. Add a row for each beam.")
        return found


def _is_no_beam(given: dict[str, Any], texts: list[str]) -> bool:
    """A heading has one cell of words. A total has its name, and no grade."""
    filled = [each for each in texts if each]
    heading = len(filled) == 1 and not looks_numeric(filled[0])
    return heading or not given or ("grade" not in given and any(map(is_summary, filled[:2])))


def _value(cells: CellReader, own: str, cell: Any, unit: str | None) -> Any:
    if own in FIELDS["text"]:
        return switch(cell) if own == "self_weight" else text_of(cell)
    if own in _LISTS:
        return cells.lengths(cell, unit, slashes=own != "bearing")
    if own == "section":
        return cells.section(cell, unit)
    if own.split()[0] not in FIELDS["load"]:
        return cells.quantity(cell, unit, "length")
    return cells.quantity(cell, unit, next(kind for kind, end in reversed(SHAPES.items()) if own.endswith(end)))


def _is_use(cells: list[Any]) -> bool:
    return not any(character.isdigit() for cell in cells for character in text_of(cell))


def _table(source: Source, more: tuple[str, ...]) -> tuple[Table, list[str]]:
    """Return the table, and the keys of all its columns from the left."""
    grid, top = header_of(source, grids_of(source))
    header = grid.head[top]
    if "".join(header[_MOST_COLUMNS:]).strip():
        raise InputError(f"{source.name} is above the limit of {_MOST_COLUMNS} columns for a schedule. Delete some.")
    start = next((i for i in range(top + 1, len(grid.head)) if "".join(grid.head[i]).strip()), top + 1)
    positions = {f"column {i + 1}": i for i in range(min(len(header), _MOST_COLUMNS))}
    place = with_units(source, grid, list(map(with_plain_unit, header)), start, positions)
    place = replace(place, header=header, positions=positions | find_columns(source, header, more, (), []))
    if len(table := table_at(source, grid, place)[0]) > MOST_ROWS:
        raise InputError(f"{source.name} is above the limit of {MOST_ROWS:,} beams for a schedule. Split it.")
    return table.take(np.arange(max(len(table) - (source.summary_rows or 0), 0))), list(positions)


def read_schedule(source: Source, more: tuple[str, ...] = ()) -> Schedule:
    """The table also has a column under each of `more` names, for a choice of rows."""
    table, names = _table(source, more)
    fields, headers, unread, carried = dict[str, str](), dict[str, str](), list[str](), list[str]()
    for name in names:
        title, unit, cells = " ".join(table.titles[name].split()), table.units[name], table.cells[name].tolist()
        if not title and all(map(is_empty, cells)):
            continue
        headers[name] = f"{title} ({unit})" if unit and not unit_of(with_plain_unit(title)) else title
        own = field_of(title, unit)
        own = "use" if own == "occupancy" and not unit and _is_use(cells) else own
        if own is None or (own in fields and own in ("name", "use")):
            (unread if may_matter(title, unit, list(map(text_of, cells))) else carried).append(name)
        elif own in fields:
            both = f'"{headers[fields[own]]}" and "{headers[name]}"'
            raise InputError(f"{source.name}: the columns {both} mean the same. Keep one.")
        else:
            fields[own] = name

    def listed(some: list[str]) -> str:
        return ", ".join(f'"{headers[name] or name}"' for name in some[:20])

    if unread:
        table.warnings.append(
            f"{source.name}: these columns have figures that are not read, so no result includes them: "
            f"{listed(unread)}. If one is a load or a size, give it a header from the manual."
        )
    if carried:
        table.notes.append(f"{source.name}: these columns are only carried along: {listed(carried)}.")
    return Schedule(table=table, headers=headers, fields=fields)
