"""A column to fit, whose values may be known only to lie above, below or between others."""

from dataclasses import dataclass

import numpy as np

from reliab.errors import InputError
from reliab.files.tables.numbers import split_bounds
from reliab.study.core.columns import Censoring, Column, ColumnKeys, Heading, labelled_rows, marked, open_specimens
from reliab.study.core.context import Context


class BoundedKeys(ColumnKeys):
    column: Heading = ""
    """Its name, or its position from 1. A table with one column of numbers needs none."""
    left_censored: Censoring | None = None
    """The rows whose value is only an upper bound."""
    upper: Heading | None = None
    """A column of upper bounds, for which `column` holds the lower ones. An empty cell means no bound."""


@dataclass(frozen=True, kw_only=True)
class Bounded(Column):
    """Each piece lies from `lower` to `upper`. Its value is the lower bound, or else the upper."""

    lower: np.ndarray
    upper: np.ndarray


def read_bounded(keys: BoundedKeys, context: Context, topic: str, also: list[str]) -> Bounded:
    markers = [each.column for each in (keys.censored, keys.left_censored) if each]
    table = open_specimens(keys, context, [keys.column, *also, *markers, *([keys.upper] if keys.upper else [])])
    table, column = labelled_rows(table, also), keys.column
    if keys.upper:
        if table.unit(keys.upper, table.unit(column, keys.unit)) != table.unit(column, keys.unit):
            raise InputError(f'only "{keys.upper}" has a unit. Give `unit` for both bounds.')
        lower, upper = table.numbers(column), table.numbers(keys.upper)
    elif written := split_bounds(table.cells[column]):
        lower, upper = (table.with_cells(column, cells).numbers(column) for cells in written)
        bounds = table.list_rows((lower != upper) & ~(np.isnan(lower) & np.isnan(upper)))
        table.notes.append(
            f'{table.name}, {bounds}: a cell such as "<20", ">60" or "20–25" is read as a censored value.'
        )
    else:
        lower = upper = table.numbers(column)
    table.refuse(lower > upper, column, "has its lower bound above its upper one. Correct it.")
    if not (known := ~(np.isnan(lower) & np.isnan(upper))).any():
        raise InputError(f'{table.name} has no row with a number in "{table.titles[column]}". Check the column.')
    table = table.select(known, f'no value in "{column or table.titles[column]}"')
    lower, upper = lower[known], upper[known]
    lower[(lower == 0) & (upper > 0) & (not (lower < 0).any())] = np.nan  # the class "0 to 20" is "under 20"
    values = np.where(np.isnan(lower), upper, lower)
    warnings = table.warnings_for(column, values)
    right, left = marked(table, keys.censored, warnings), marked(table, keys.left_censored, warnings)
    lower, upper = np.where(left | np.isnan(lower), -np.inf, lower), np.where(right | np.isnan(upper), np.inf, upper)
    table.refuse(np.isinf(lower) & np.isinf(upper), column, "is marked as both a lower and an upper bound. Correct it.")
    context.note("reading", topic, *table.notes)
    recorded = context.warn("doubtful-values", topic, *warnings)
    return Bounded(table=table, values=values, censored=lower != upper, lower=lower, upper=upper, warnings=recorded)
