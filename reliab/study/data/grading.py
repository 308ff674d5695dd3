"""`[grading.NAME]`: sort a table of boards into grades, and give each grade's yield."""

import math
from collections.abc import Container
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from reliab.arguments import MODULUS, Measure
from reliab.errors import InputError, located, unknown
from reliab.files.tables.table import Table
from reliab.glulam.grading import AT_LEAST, REJECTED, UNGRADED, sort_boards
from reliab.glulam.published import published
from reliab.result import Tables
from reliab.study.core.columns import ColumnName, Named, TableKeys, in_mpa, open_table
from reliab.study.core.context import Context, Job, each_entry, shared
from reliab.study.core.fields import Density, Modulus, Name, Positive, Section, by_form, member

Knot = Annotated[float, Measure("length", "0.1 mm", "1 m")]
Property = Literal["moe", "density", "slope", "knot", "edge_knot", "knot_ratio"]
_KINDS = {"density": "density", "knot": "length", "edge_knot": "length", "length": "length"}


class GradingRule(Section):
    """The limits of one grade."""

    name: Name
    """The name of the grade."""
    moe: Modulus | None = None
    """The minimum MOE."""
    density: Density | None = None
    """The minimum density."""
    slope: Annotated[Positive, Field(ge=1)] | None = None
    """The steepest slope of grain: 16 is 1 in 16."""
    knot: Knot | None = None
    """The largest knot."""
    edge_knot: Knot | None = None
    """The largest edge knot."""
    knot_ratio: Annotated[float, Field(gt=0, le=1)] | None = None
    """The largest share of the section that knots may take."""


class GradingRules(Section):
    """Your own grading rules."""

    grades: Annotated[list[GradingRule], Field(min_length=1, max_length=100)]
    """The grades, with the best first."""
    strict: bool = False
    """Whether a board that is exactly on a limit fails it."""
    source: str = "given"
    """The source of the rules, for the report."""


class GradingKeys(TableKeys):
    """The grade of each board in a table, and the yield of each grade."""

    rules: Annotated[
        Annotated[GradingRules, member("own")] | Annotated[str, member("name")],
        by_form(own=lambda value: isinstance(value, dict), name=bool),
    ]
    """Your own rules, or built-in ones: "mohadevan-2007" (Table 3.4); "colling-knots", "colling-moe",
    "colling-knots-moe" and "colling-knots-density" (Colling et al. 1991, Table 1); "colling-joints-density" and
    "colling-joints-moe" (Table 7).
    """
    columns: Annotated[dict[Literal[Property, "length", "id"], ColumnName], Field(min_length=1)]
    """The column of each property: `moe`, `density`, `slope`, `knot`, `edge_knot` and `knot_ratio`. A slope is written
    1:16, 16 or 0.0625. With `length` the yield is also given by length, and `id` names the boards.
    """
    ignore: list[Property] = Field(default_factory=list)
    """Properties that the rules limit, but that were not measured."""


def _slopes(table: Table, column: str, unit: str | None) -> np.ndarray:
    """Return the run for a rise of 1, from "1:16", "1/16", "1 in 16", 16, 0.0625 or, in a column of %, 6.25."""
    text = table.text(column)
    runs = text.str.replace(r"^1\s*(?::|/|in)\s*", "", regex=True)
    values = table.with_cells(column, runs).numbers(column)
    table.refuse(values < 0, column, "is negative. Correct it.")
    written_as_run = (runs != text).to_numpy(bool)
    if unit == "%":
        values, is_rise = values / 100, ~written_as_run
    elif unit and not (written_as_run | np.isnan(values) | (values == 0)).all():
        raise InputError(f'{table.name}, column "{column}": give the slope as 1:16, or in %, not in {unit}.')
    else:
        is_rise = ~written_as_run & (values < 1)
        if (is_rise & (values > 0)).any():
            table.refuse(~written_as_run & (values > 1), column, "is ambiguous beside slopes under 1. Write 1:16.")
    with np.errstate(divide="ignore"):
        return np.where(is_rise, 1 / values, values)


def _measure(table: Table, name: str, named: Named, context: Context, topic: str) -> np.ndarray:
    if name == "slope":
        return _slopes(table, named.column, table.unit(named.column, named.unit))
    values = table.numbers(named.column)
    table.refuse(values < 0, named.column, "is negative. Correct it, or leave the cell empty.")
    if name == "knot_ratio":
        values = values / (100 if table.unit(named.column, named.unit) == "%" else 1)
        table.refuse(values > 1, named.column, 'is more than the whole section. For percentages, give unit = "%".')
        return values
    context.warn("doubtful-values", topic, *table.warnings_for(named.column, values))
    if name == "moe":
        return in_mpa(table, named, values, MODULUS)
    return values * table.factor(named.column, named.unit, _KINDS[name])


@dataclass(frozen=True, kw_only=True, eq=False)
class Grading:
    table: Table
    boards: dict[str, Any]  # by property
    limits: list[tuple[str, dict[str, float]]]  # by grade, the best first
    strict: bool

    def grades(self, among: Container[str] | None = None) -> np.ndarray:
        """Return each board's grade; with `among`, as if the rules had no others."""
        limits = [each for each in self.limits if among is None or each[0] in among]
        return sort_boards(self.boards, limits, strict=self.strict)

    def share_by_length(self, chosen: np.ndarray) -> float:
        length = self.boards.get("length")
        return math.nan if length is None or not np.nansum(length) else np.nansum(length[chosen]) / np.nansum(length)


@shared
def grading_named(context: Context, name: str) -> Grading:
    if name not in (context.study.grading or {}):
        raise InputError(unknown("grading", name, context.study.grading or {}))
    keys: GradingKeys = context.study.grading[name]
    rules, topic = keys.rules, f"grading {name}"
    if isinstance(rules, str):
        if rules not in (built_in := published("grading")):
            raise InputError(faults=[("rules", unknown("set of rules", rules, built_in))])
        rules = GradingRules.model_validate(built_in[rules])
    limits = [
        (rule.name, {key: getattr(rule, key) for key in rule.present(*AT_LEAST) if key not in keys.ignore})
        for rule in rules.grades
    ]
    if missing := sorted({key for _, each in limits for key in each} - set(keys.columns)):
        raise InputError(
            f"the rules limit {', '.join(missing)}. Name each one's column in `columns`, or list it in `ignore`."
        )
    idle = set(keys.columns) - {key for _, each in limits for key in each} - {"moe", "length", "id"}
    context.unused(topic, "no rule that is applied limits it", *(f"columns.{key}" for key in sorted(idle)))
    context.record_assumption(
        "grading-rule", topic, "A board takes the first grade whose limits it meets.", rules.source
    )
    if keys.ignore:
        context.warn(
            "limits-ignored",
            topic,
            f"The limits on {', '.join(keys.ignore)} are ignored, so boards may be graded too high.",
        )
    table = open_table(keys, context, [each.column for each in keys.columns.values()])
    boards: dict[str, Any] = {"row": table.rows}
    for key, named in keys.columns.items():
        if key != "id":
            with located(f"columns.{key}"):
                boards[key] = _measure(table, key, named, context, topic)
    context.note("reading", topic, *table.notes)
    context.warn("doubtful-values", topic, *table.warnings)
    return Grading(table=table, boards=boards, limits=limits, strict=rules.strict)


@each_entry
def prepare(name: str, keys: GradingKeys, context: Context) -> Job:
    grading = grading_named(context, name)
    table, boards, grades = grading.table, grading.boards, grading.grades()
    if (open_ := grades == UNGRADED).any():
        context.note(
            "ungraded-boards",
            f"grading {name}",
            f"{open_.sum()} boards could not be graded, because a value that decides their grade is missing "
            f"({table.list_rows(open_)}). The yields may be too low. Fill in those values.",
        )

    def run() -> Tables:
        rows = []
        for grade in dict.fromkeys(
            [*(rule for rule, _ in grading.limits), REJECTED, *([UNGRADED] if open_.any() else [])]
        ):
            own = grades == grade
            moe = pd.Series(boards["moe"][own]).mean() if "moe" in boards else math.nan
            shares = {"boards": int(own.sum()), "share": own.mean(), "share_by_length": grading.share_by_length(own)}
            rows.append({"grading": name, "grade": grade, **shares, "moe_mean_mpa": moe})
        labels = table.text(keys.columns["id"].column).to_numpy(object) if "id" in keys.columns else ""
        graded = pd.DataFrame({"grading": name, "row": table.rows, "id": labels, "grade": grades})
        return {"grade_yield": pd.DataFrame(rows), "graded_boards": graded}

    return run
