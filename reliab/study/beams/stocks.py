"""`[stocks.NAME]`: a `Stock` from its keys, with the tests of boards and joints that they point at."""

from itertools import chain

import numpy as np

from reliab.arguments import MODULUS, STRENGTHS
from reliab.errors import InputError, located, unknown
from reliab.glulam.published import STOCKS, built_in_stock
from reliab.glulam.specimens import Specimens
from reliab.glulam.stock.lamination import BoardTests, LaminationGrade
from reliab.glulam.stock.stock import Stock
from reliab.study.beams.stock_keys import BoardTestKeys, GradeKeys, StockKeys
from reliab.study.core.columns import ColumnKeys, Named, complete_rows, in_mpa, open_table, read_specimens
from reliab.study.core.context import Context, Job, each_entry, shared


@shared
def stock_named(context: Context, name: str) -> Stock:
    own = context.study.stocks or {}
    if name not in own and name not in STOCKS:
        raise InputError(unknown("stock", name, [*own, *STOCKS]))
    if keys := own.get(name):
        grades = {}
        for grade, each in keys.grades.items():
            with located(f"grades.{grade}"):
                grades[grade] = _grade(each, context, f"grade {grade} of {name}")
        written = {key: value for key, value in keys.as_arguments("grades").items() if key in keys.model_fields_set}
        context.extend((stock := Stock(grades, name=name, **written))._notes)
        _record_unused(context, name, keys)
    else:
        context.extend((stock := Stock.built_in(name))._notes)
    return stock


def _grade(keys: GradeKeys, context: Context, topic: str) -> LaminationGrade:
    given = keys.as_arguments()
    if keys.tests:
        with located("tests"):
            given["tests"] = _boards(keys.tests, context, topic)
    if isinstance(keys.finger_joint, ColumnKeys):
        with located("finger_joint"):
            given["finger_joint"] = read_specimens(keys.finger_joint, context, topic, STRENGTHS)
    return LaminationGrade(**given)


def _boards(keys: BoardTestKeys, context: Context, topic: str) -> BoardTests:
    columns = [each.column for each in (keys.moe, keys.strength, keys.gauge) if isinstance(each, Named)]
    table, numbers = complete_rows(open_table(keys, context, columns), columns)
    warnings = tuple(context.warn("doubtful-values", topic, *chain(*map(table.warnings_for, columns, numbers))))
    moe, strength = (
        Specimens(values=in_mpa(table, *each), censored=np.zeros(len(table), bool), rows=table.rows, warnings=warnings)
        for each in ((keys.moe, numbers[0], MODULUS), (keys.strength, numbers[1], STRENGTHS))
    )
    table.refuse(moe.values < keys.minimum_moe * (1 - 1e-9), keys.moe.column, "is under minimum_moe. Lower that.")
    if isinstance(keys.gauge, Named):
        gauges = numbers[2] * table.factor(keys.gauge.column, keys.gauge.unit, "length")
        table.refuse((gauges < 50) | (gauges > 20_000), keys.gauge.column, "is not a gauge of 50 mm to 20 m.")
    else:
        gauges = np.full(len(table), float(keys.gauge))
    context.note("reading", topic, *table.notes)
    return BoardTests(moe=moe, strength=strength, gauges=gauges, minimum_moe=keys.minimum_moe)


def _record_unused(context: Context, name: str, keys: StockKeys) -> None:
    grades, inherited = keys.grades.values(), built_in_stock(keys.base) if keys.base else {}
    lines = [grade.regression for grade in grades if grade.regression]
    typed = [grade for grade in grades if grade.tension]
    taken = {  # whether any grade takes the stock's key
        "gauge": lines or any(grade.tension and not grade.tension.gauge for grade in typed),
        "length_effect": any(not (grade.regression or grade.length_effect) for grade in grades),
        "correlation": any(grade.correlation is None for grade in typed),
        "board_lengths": not all(grade.board_lengths for grade in grades),
        "residuals": lines,
        "length_adjustment": any(line.weibull for line in lines),
    }
    idle, written = keys.changed(*(key for key in taken if not taken[key])), keys.model_dump(include=set(taken))
    context.unused(
        f"stock {name}", "every grade has its own value", *(key for key in idle if written[key] != inherited.get(key))
    )
    searched = any(each.stock == name for each in (context.study.layups or {}).values())
    if (
        keys.compression
        and not searched
        and keys.compression.model_dump(exclude_none=True) | {"assumed": True} != inherited.get("compression")
    ):
        context.unused(f"stock {name}", "it is for [layups.NAME]", "compression")
    for grade, own in keys.grades.items():
        topic = f"grade {grade} of {name}"
        if own.regression:
            context.unused(topic, "the regression gives the strength", *own.changed("correlation", "length_effect"))
        if own.finger_joint == "none" or not keys.joints:
            context.unused(topic, "the finger joints never break", *own.changed("joint_proof_load"))
        for key in ("tension", "finger_joint") if not (context.study.confidence or context.study.claims) else ():
            count, theirs = getattr(getattr(own, key), "tests", None), inherited.get("grades", {}).get(grade, {})
            if count and count != (theirs[key].get("tests") if isinstance(theirs.get(key), dict) else None):
                context.unused(topic, "it is for [confidence] or [claims.NAME]", f"{key}.tests")


@each_entry
def prepare(name: str, keys: StockKeys, context: Context) -> Job:
    stock = stock_named(context, name)
    return lambda: {"grades": stock.to_frame()}
