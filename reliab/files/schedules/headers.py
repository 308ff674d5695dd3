"""Which column of a schedule holds what, by its header and its unit."""

import re
from collections.abc import Sequence

from reliab import units
from reliab.errors import InputError
from reliab.files.tables import headers
from reliab.files.tables.grid import Grid, Source
from reliab.packaged import packaged_toml

FIELDS = packaged_toml("files/schedules/columns.toml")
SHAPES = {"stress": "", "line load": " line", "force": " point"}  # a load's kind of unit, and the end of its field
_IGNORED = set(FIELDS.pop("ignored").split())
_RESULTS = tuple(FIELDS.pop("results"))
_MAY_MATTER = re.compile(
    r"(?i)load|dead|live|imposed|snow|wind|uplift|drift|point|span|overhang|cantilever|brac|weight"
)
_NUMBERED_SPAN = re.compile(r"(?:span|l) ?(\d{1,2})")


def with_plain_unit(header: str) -> str:
    """Return a header with "kPa" in place of "K Pa", or "kN/m2" in place of "kN / sq m"."""
    name, unit = headers.split(header)
    plain = re.sub(r"(?i)sq\.?(m|ft)$", r"\g<1>2", (unit or "").replace(" ", ""))
    return f"{name} ({plain})" if unit and not units.is_unit(unit) and units.is_unit(plain) else header


def may_matter(header: str, unit: str | None, cells: Sequence[str]) -> bool:
    """Whether a column that is not known may be a load or a size."""
    if header.startswith(_RESULTS) or not any(re.search(r"\d", cell) for cell in cells):
        return False
    has_units = any(re.fullmatch(r"(?i)[-\d., ]+(kpa|psf|kn|plf|klf|kip|lb)\S*", cell) for cell in cells)
    return bool(has_units or (unit and units.is_unit(unit)) or _MAY_MATTER.search(header))


def _plain(header: str, unit: str | None) -> str:
    """Return the words of a header without its unit. A remark in brackets, such as "(factored)", stays."""
    header = re.sub(r"(?i)load(ed)? width", "spacing", with_plain_unit(header[:200]))
    name, last = headers.split(header)
    words = re.findall(
        r"[^\W_]+", headers.key(name if last and units.is_unit(last) else header[:200]).replace("×", " x ")
    )
    return " ".join(word for word in words if word not in _IGNORED and word != (unit or "").casefold())


def field_of(header: str, unit: str | None) -> str | None:
    """Return a field such as "spans", "span 2", "dead" or "dead point", or None for a header that is not known."""
    if not re.search(r"\w", header):
        return None
    name = _plain(header, unit)
    for kind, ending in SHAPES.items():
        if unit and units.is_of_kind(unit, kind):
            name = re.sub(r"\b(point|concentrated|p)\b", "", name).strip() if kind == "force" else name
            return next((field + ending for field, names in FIELDS["load"].items() if name in names), None)
    if numbered := _NUMBERED_SPAN.fullmatch(name):
        return f"span {int(numbered[1])}"
    if not name and (unit or not re.search("(?i)beam", header)):
        return "at" if headers.key(headers.split(header)[0]) == "at" else None
    groups = ("length",) if unit else ("text", "length", "load")
    return next((field for group in groups for field, names in FIELDS[group].items() if name in names), None)


def _score(row: Sequence[str]) -> int:
    fields = {field_of(cell, headers.unit_of(with_plain_unit(cell))) for cell in row[:200]} - {None}
    return len(fields) if fields & {"spans", "span 1"} else 0


def header_of(source: Source, grids: Sequence[Grid]) -> tuple[Grid, int]:
    """Return the sheet, or the way to split the text, that has a schedule, and the place of its header."""
    best = [
        max(((_score(row), -i) for i, row in enumerate(grid.head[: 1 if grid.labelled else 60])), default=(0, 0))
        for grid in grids
    ]
    if not any(score for score, _ in best):
        raise InputError(
            f'{source.name} has no column of spans. A schedule needs a row of headers, such as "beam", "grade", '
            '"width (mm)", "depth (mm)", "span (m)" and "dead (kPa)".'
        )
    if not grids[0].delimiter and len(holding := [grid.name for grid, (score, _) in zip(grids, best) if score > 1]) > 1:
        raise InputError(f"{source.name}: the sheets {', '.join(holding)} each hold a schedule. Give `sheet`.")
    grid, (_, top) = max(zip(grids, best), key=lambda pair: (pair[0].delimiter != " " and pair[1][0] > 1, pair[1][0]))
    return grid, -top
