"""The report's figures by name. One is named for its table, and that table's later ones NAME_2, NAME_3 and so on."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from reliab.errors import InputError, unknown
from reliab.report.figures.drawing import drawn
from reliab.report.sections import LEADING, PARTS
from reliab.report.tables import Tables


class NamedFigure(NamedTuple):
    name: str
    table: str
    figure: Figure
    caption: str


def figures_of(tables: Tables, like: str = "") -> Iterator[NamedFigure]:
    """Yield the figures, the main one first. With `like`, only those of the tables with which that name begins."""
    for table in dict.fromkeys((*LEADING, *PARTS)):
        if table in tables and (draw := PARTS[table].draw) and (not like or like.startswith(table)):
            for number, found in enumerate(drawn(draw, tables), 1):
                yield NamedFigure(table if number == 1 else f"{table}_{number}", table, *found)


def figure_named(tables: Tables, name: str | None) -> NamedFigure:
    if found := next((each for each in figures_of(tables, name or "") if name in (None, each.name)), None):
        return found
    if names := [each.name for each in figures_of(tables)]:
        raise InputError(unknown("figure", str(name), names))
    raise InputError("these results have no figure.")
