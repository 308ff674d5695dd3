"""Find the wanted columns in a grid: under titles, perhaps over a row of units, or with no header at all.

The caller names its columns. The header is the row that holds them, so what stands above needs no guessing.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from reliab import units
from reliab.errors import InputError, unknown
from reliab.files.tables import headers
from reliab.files.tables.grid import Grid, Source, is_comment
from reliab.files.tables.numbers import looks_numeric

ONLY = ""  # as a name: the table's one column of numbers


@dataclass(frozen=True, kw_only=True)
class ColumnPlace:
    """Where the data are. `start` is the first row of them, counted in the grid."""

    header: list[str]
    start: int
    positions: dict[str, int]
    units: dict[str, str | None]
    note: str = ""


def header_row(head: list[list[str]], wanted: Sequence[str]) -> tuple[int, int, int]:
    """Return how many wanted columns the likeliest header holds, how many names, and minus its position."""
    stems = [headers.key(headers.split(column)[0]) for column in wanted]

    def score(i: int) -> tuple[int, int, int]:
        names = [cell for cell in head[i] if cell.strip() and not looks_numeric(cell)]
        return sum(bool(headers.matches(column, names)) for column in wanted), len(names), -i

    likely = [i for i, row in enumerate(head) if any(stem in headers.key(" ".join(row)) for stem in stems)]
    best = max(map(score, likely), default=(0, 0, 0))
    # With none of the columns found, the fullest row is still wanted, to say what the table has.
    rest = islice((i for i, row in enumerate(head) if not is_comment(row)), 40)
    return best if best[0] else max(map(score, rest), default=best)


def first_data_row(head: list[list[str]]) -> int | None:
    """Return the first row if it is data already: it has numbers where the next row has them."""
    rows = [i for i, row in enumerate(head) if "".join(row).strip() and not is_comment(row)][:2]
    kinds = [[looks_numeric(cell) for cell in head[i]] for i in rows]
    if (
        not rows
        or not any(kinds[0])
        or any(below and not above and cell.strip() for above, below, cell in zip(kinds[0], kinds[-1], head[rows[0]]))
    ):
        return None
    return None if len(kinds[0]) > 1 and head[rows[0]] == [str(i + 1) for i in range(len(kinds[0]))] else rows[0]


def locate(source: Source, grid: Grid, wanted: Sequence[str], optional: Sequence[str] = ()) -> ColumnPlace:
    head = grid.head
    if not any(cell.strip() for cells in head for cell in cells):
        raise InputError(f"{source.name} is empty. Give a table with a header row.")
    found, _, top = (1, 0, 0) if grid.labelled else header_row(head, wanted)
    if not found and (start := first_data_row(head)) is not None:
        several = sum(bool(cell.strip()) for cell in head[start]) > 1
        if not (several and all(_position(name, head[start]) is None and name in head[start] for name in wanted)):
            return _without_header(source, head, start, wanted)
        top = -start  # its names are numbers, such as years
    header = head[-top]
    start = next((i for i in range(1 - top, len(head)) if "".join(head[i]).strip()), 1 - top)
    positions = find_columns(source, header, wanted, optional, head[start:])
    return with_units(source, grid, header, start, positions)


def with_units(source: Source, grid: Grid, header: list[str], start: int, positions: dict[str, int]) -> ColumnPlace:
    """Return the place, with each column's unit from its header or from a row of units at `start`."""
    unit_of = {column: headers.unit_of(header[i]) for column, i in positions.items()}
    if not grid.labelled and start < len(grid.head) and _is_unit_row(row := grid.head[start], positions.values()):
        for column, i in positions.items():
            unit = headers.unit_in_cell(row[i]) if i < len(row) else None
            own = unit_of[column] or headers.unit_of(column)
            if unit and own and units.is_unit(own) and units.is_unit(unit) and not units.same(own, unit):
                raise InputError(f'{source.name}, column "{column}" is both in {own} and in {unit}. Correct one.')
            unit_of[column] = (unit if headers.may_be_unit(unit) else None) or own
        start += 1
    return ColumnPlace(header=header, start=start, positions=positions, units=unit_of)


def find_columns(
    source: Source, header: list[str], wanted: Sequence[str], optional: Sequence[str], below: list[list[str]]
) -> dict[str, int]:
    positions = {}
    for column in (*wanted, *optional):
        found = _of_numbers(source, header, below) if column == ONLY else headers.matches(column, header)
        if len(found) > 1 and column in wanted:
            listed = " and ".join(f'"{header[i]}" (column {i + 1})' for i in found)
            raise InputError(
                f'{source.name}: "{column}" could mean any of {listed}. Give the full name, or rename a column.'
            )
        if (position := found[0] if found else _position(column, header)) is not None:
            positions[column] = position
        elif column in wanted:
            raise InputError(f"{source.name}: {unknown('column', column, filter(None, header))}")
    return positions


def _position(column: str, header: Sequence[str]) -> int | None:
    return int(column) - 1 if column.isdecimal() and len(column) < 5 and 0 < int(column) <= len(header) else None


def _of_numbers(source: Source, header: Sequence[str], rows: list[list[str]]) -> list[int]:
    found = [i for i in range(len(header)) if any(i < len(row) and looks_numeric(row[i]) for row in rows)]
    if len(found) != 1:
        listed = ", ".join(filter(None, header))[:300]
        raise InputError(f"{source.name} has {len(found)} columns of numbers. Give `column`, one of: {listed}.")
    return found


def _without_header(source: Source, head: list[list[str]], start: int, wanted: Sequence[str]) -> ColumnPlace:
    header = [f"column {i + 1}" for i in range(len(head[start]))]
    filled = [i for i in range(len(header)) if any(i < len(row) and row[i].strip() for row in head[start:])]
    positions = {}
    for column in wanted:
        if len(filled) == len(wanted) == 1:
            positions[column] = filled[0]
        elif column == ONLY:
            positions[column] = _of_numbers(source, [str(i + 1) for i in range(len(header))], head[start:])[0]
        elif (position := _position(column, header)) is not None:
            positions[column] = position
        else:
            raise InputError(
                f'{source.name} has no header row, and so no column "{column}". Give the position of each column, '
                f"from 1 to {len(header)}, or add a header."
            )
    note = f"{source.name} has no header: its first row is data."
    return ColumnPlace(header=header, start=start, positions=positions, units=dict.fromkeys(wanted), note=note)


def _is_unit_row(cells: Sequence[str], positions: Iterable[int]) -> bool:
    if any(looks_numeric(cells[i]) for i in positions if i < len(cells)):
        return False
    found = sum(headers.unit_in_cell(cell) is not None for cell in cells)
    return found > sum(looks_numeric(cell) for cell in cells)
