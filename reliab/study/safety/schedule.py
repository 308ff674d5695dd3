"""`[schedule]`: a `DesignSituation` from each row of the user's table."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from load_models.loads import CATEGORIES
from reliab import units
from reliab.arguments import PRESSURE, one_of
from reliab.errors import InputError
from reliab.files.schedules.cells import text_of
from reliab.files.schedules.reader import Row, Schedule, read_schedule
from reliab.members.analyses.schedule import run_schedule
from reliab.members.beam import Beam
from reliab.members.glulam import Glulam
from reliab.members.loads.loads import Loads
from reliab.members.loads.nominals import with_nominals, without_area
from reliab.members.loads.on_beam import LineLoad, PointLoad
from reliab.members.situation import DesignSituation
from reliab.notes import Note
from reliab.result import Tables
from reliab.study.beams.shear_keys import own_shear
from reliab.study.core.columns import TableKeys, chosen_rows, source_of
from reliab.study.core.context import Context, Job, shared
from reliab.study.core.fields import Spacing
from reliab.study.safety.criteria import CriteriaKeys, criteria_of, deflection_of
from reliab.study.safety.loads import loads_of

_TOPIC, _MOST_NOTED = "schedule", 100
_LOADS = ("dead", "occupancy", "snow", "wind", "uplift")
_AS_THEY_ARE = ("width", "depth", "bearing", "unbraced_length", "unbraced_length_bottom", "self_weight")
# The fields of a schedule from which an argument may come.
_FIELDS = {
    "width": ("width", "section"),
    "depth": ("depth", "section"),
    "span": ("spans", "span 1"),
    "spans": ("spans", "span 1"),
    "overhangs": ("overhangs", "right", "left"),
    "loads": ("at",),
    "occupancy": ("use", "occupancy"),
    "": ("spans", "span 1"),
}


class ScheduleKeys(CriteriaKeys, TableKeys):
    """A table of beams, each with its own size, spans, spacing and loads. Each is checked, and its smallest section is
    found. An empty cell takes its value from these keys or from `[loads]`, and `[sizing]` limits the sections.
    """

    grade: Annotated[str, Field(max_length=100)] | None = None
    """The grade of a beam that has none in the table."""
    spacing: Spacing | None = None
    """The spacing of a beam that has none in the table. By default that of `[check]` or `[sizing]`."""
    self_weight: bool = False
    """Whether the self-weight is added to the dead load, where the table does not say. If not, the dead load must
    include it.
    """


@contextmanager
def _in_column(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(faults=[(field, text) for _, text in error.faults]) from None


def _spans(values: dict[str, Any]) -> list[str]:
    numbered = sorted(int(field.split()[1]) for field in values if field.startswith("span "))
    if numbered and ("spans" in values or numbered != list(range(1, len(numbered) + 1))):
        raise InputError(
            faults=[(f"span {numbered[-1]}", "the spans must be given in order, from span 1, and in one way.")]
        )
    if not (spans := values.get("spans") or [values[f"span {i}"] for i in numbered]):
        raise InputError(faults=[("spans", "is empty. Give the span.")])
    return spans


def _own_loads(values: dict[str, Any]) -> Iterator[PointLoad | LineLoad]:
    for field in (field for field in values if field.endswith((" line", " point"))):
        load, shape = field.split()
        with _in_column(field):
            size = values[field]
            if load == "uplift":
                load, size = "wind", f"-{size.lstrip('+-')}"
            if not units.parse(size, "force" if shape == "point" else "line load"):
                continue
            if shape == "point" and "at" not in values:
                raise InputError('needs its position, in a column such as "point at (m)".')
        with _in_column("at" if shape == "point" and load != "roof_live" and not size.startswith("-") else field):
            yield PointLoad(load, size, at=values["at"]) if shape == "point" else LineLoad(load, size)


def _beam(context: Context, keys: ScheduleKeys, name: str, values: dict[str, Any]) -> Beam:
    if not (grade := values.get("grade") or keys.grade):
        raise InputError(faults=[("grade", "the beam has no grade. Give one, here or as `grade` in [schedule].")])
    given: dict[str, Any] = {"self_weight": keys.self_weight} | dict(zip(("width", "depth"), values.get("section", ())))
    given |= {key: values[key] for key in _AS_THEY_ARE if key in values}
    given["overhangs"] = values.get("overhangs") or [values.get(side, "0 m") for side in ("left", "right")]
    service = values.get("service", "dry").casefold()
    given["service"] = {"1": "dry", "3": "wet"}.get(service, service)  # the service classes of Europe
    glulam = _glulam(context, grade)
    return Beam(glulam, name=name, spans=_spans(values), loads=list(_own_loads(values)), **given)


@shared
def _glulam(context: Context, grade: str) -> Glulam:
    return Glulam.grade(grade, shear=own_shear(context))


@shared
def _loads(context: Context, cells: tuple[tuple[str, Any], ...], on_beam: frozenset[str]) -> Loads:
    """Beams with equal loads share them, and with them their integrals."""
    values, nominals = dict(cells), {}
    for field in (field for field in (*_LOADS, "roof_live") if field in values):
        with _in_column(field):
            nominals[field] = PRESSURE(values[field].lstrip("-") if field == "uplift" else values[field])
    base = loads_of(context) if context.study.loads else None
    with _in_column("use"):
        use = values.get("use", "").casefold().replace("residential", "residence").removesuffix("s")
        use = (
            ""
            if use == "roof"
            else use and one_of(*dict.fromkeys((*CATEGORIES, *context.basis.tables["occupancy"])))(use)
        )
    return with_nominals(base, context.basis, nominals, use=use, needed=on_beam, notes=context)


def _situation(context: Context, keys: ScheduleKeys, name: str, row: Row) -> DesignSituation:
    if row.faults:
        raise InputError(faults=row.faults)
    study, values = context.study, row.values
    beam = _beam(context, keys, name, values)
    if not ({"dead", "dead line", "dead point"} & set(values) or (study.loads and study.loads.dead)):
        raise InputError(faults=[("dead", "the beam has no dead load. Give one, which may be 0.")])
    cells = tuple((field, values[field]) for field in (*_LOADS, "roof_live", "use") if field in values)
    loads = _loads(context, cells, frozenset(beam._layout.names))
    spacings = (getattr(section, "spacing", None) for section in (keys, study.check, study.sizing))
    if not (spacing := values.get("spacing") or next(filter(None, spacings), None)):
        loads, spacing = without_area(loads, context.basis, beam._layout.names, context), "1 m"
    return DesignSituation(
        beam, loads, spacing=spacing, deflection=deflection_of(context), **criteria_of(keys, context)
    )


def _fault(schedule: Schedule, row: Row, error: InputError) -> Note:
    def placed(key: str, text: str) -> str:
        path = key.split(".")
        field = path[1] if path[0] == "loads" and path[1:] and path[1] in _LOADS else path[0]
        place = schedule.place(row.number, *_FIELDS.get(field, (field,)))
        return f"{place}: {text}" if "column" in place or not text.startswith("is ") else f"{place}: the {field} {text}"

    return Note("bad-row", " ".join(placed(*each) for each in error.faults), "failure")


def _cells(schedule: Schedule, rows: dict[str, Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {"beam": name, "row": row.number, "column": i, "header": header, "text": "" if pd.isna(cell) else text_of(cell)}
        for name, row in rows.items()
        for i, (header, cell) in enumerate(zip(schedule.headers.values(), row.cells), 1)
    )


def prepare(keys: ScheduleKeys, context: Context) -> Job:
    schedule = read_schedule(source_of(keys, context, keys.file), tuple(keys.where))
    schedule = replace(schedule, table=chosen_rows(schedule.table, keys))
    rows, situations, unread, taken = dict[str, Row](), [], [], set(context.study.beams or ())
    for row in schedule.rows():
        name = written = str(row.values.get("name", f"row {row.number}"))[:80]
        if name in taken:
            name = f"{written} (row {row.number})"
            context.note("same-name", _TOPIC, f'Another beam is named "{written}" too, so this one is "{name}".')
        rows[name] = row
        taken.add(name)
        try:
            situations.append(_situation(context, keys, name, row))
        except InputError as error:
            unread.append((name, _fault(schedule, row, error)))
    context.note("reading", _TOPIC, *schedule.table.notes)
    context.warn("unread-column", _TOPIC, *schedule.table.warnings)
    for key in ("grade", "spacing", "self_weight"):
        if all(key in row.values for row in rows.values()):
            context.unused(_TOPIC, "every row has its own", *keys.changed(key))
    context.note("bad-row", _TOPIC, *(fault.text for _, fault in unread[:_MOST_NOTED]))  # for `reliab check`
    sizing = context.study.sizing
    limits = {key: getattr(sizing, key) for key in ("widths", "max_depth", "max_depth_ratio")} if sizing else {}

    def run() -> Tables:
        tables = context.take(run_schedule(situations, limits, unread))
        table = tables["schedule"]
        table.insert(1, "row", [rows[name].number for name in table["beam"]])
        refused = table["warning_codes"].str.startswith("refused")
        table.loc[refused, "message"] = [
            f"{schedule.place(each.row)}: {each.message}" for each in table[refused].itertuples()
        ]
        for text in schedule.table.warnings:  # each verdict may be wrong, also where it is read without the summary
            table["status"] = table["status"].replace("ok", "warning")
            table["message"] = (table["message"] + " " + text).str.strip()
            table["warning_codes"] = (table["warning_codes"] + " unread-column").str.strip()
        return tables | {
            "schedule": table.sort_values("row", ignore_index=True),
            "schedule_cells": _cells(schedule, rows),
        }

    return run
