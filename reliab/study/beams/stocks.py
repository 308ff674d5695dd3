"""`[stocks.NAME]`, and the built-in stocks: from keys to grades, and the `grades` table."""

from dataclasses import dataclass

import pandas as pd

from reliab.errors import InputError, located, unknown
from reliab.glulam.evidence import Evidence
from reliab.glulam.grades import Grade
from reliab.glulam.published import RULES, STOCKS, built_in_stock
from reliab.study.beams.grades import build_grade
from reliab.study.beams.stock_keys import StockKeys
from reliab.study.core.context import Context, Job, each_entry, shared

# Defaults that a user's stock takes over from Douglas-fir, unless it gives them.
_BORROWED = ("thickness", "gauge", "length_effect", "correlation", "board_lengths", "zone_length", "tested_width")


@dataclass(frozen=True, kw_only=True, eq=False)
class Stock:
    name: str
    keys: StockKeys
    grades: dict[str, Grade]
    doubts: dict[str, list[str]]  # by grade
    evidence: dict[str, Evidence]
    table: pd.DataFrame


@shared
def stock_named(context: Context, name: str) -> Stock:
    own = context.study.stocks or {}
    if name not in own and name not in STOCKS:
        raise InputError(unknown("stock", name, [*own, *STOCKS]))
    keys = own[name] if name in own else StockKeys.model_validate(built_in_stock(name)).completed(context.study, None)
    grades, doubts, evidence, rows = {}, {}, {}, []
    for grade, grade_keys in keys.grades.items():
        with located(f"grades.{grade}"):
            if any(sign in grade for sign in " ,*×"):
                raise InputError("a grade's name cannot hold a space, a comma or *, as a lay-up uses those.")
            found = build_grade(grade, grade_keys, keys, context, f"grade {grade} of {name}")
        grades[grade], doubts[grade], evidence[grade], row = found
        rows.append({"stock": name, "grade": grade, **row})

    for named in (each for zone in (keys.compression.zones if keys.compression else ()) for each in zone.grades):
        if named not in grades:
            raise InputError(faults=[("compression.zones", unknown("grade", named, grades))])
    topic = f"stock {name}"
    context.basis("stock-grades", topic, f"The grades {', '.join(grades)}, as in the table of grades.", keys.source)
    context.caution("stock-caution", topic, *keys.cautions, *RULES[keys.failure]["cautions"])
    _record_rule(context, topic, keys)
    if name in own:
        _record_unused(context, name, keys)
    if name in own and any(grade.joint and grade.laminating.exponent for grade in grades.values()):
        context.caution("weak-joints", topic, RULES["outer"]["joint_caution"])
    for statement in keys.assumed:
        context.basis("stock-assumption", topic, statement)
    if name in own and not keys.base:
        shown = keys.model_dump(include=set(_BORROWED) - keys.model_fields_set)
        if shown:
            listed = "; ".join(f"{key} = {value}" for key, value in shown.items())
            context.basis(
                "borrowed-defaults",
                topic,
                f"Where a grade has none of its own, these are as for Douglas-fir: {listed}.",
            )
        context.caution("untested-stock", topic, f"No beam tests check the simulation of the stock {name}.")
    return Stock(name=name, keys=keys, grades=grades, doubts=doubts, evidence=evidence, table=pd.DataFrame(rows))


def _record_rule(context: Context, topic: str, keys: StockKeys) -> None:
    rule = RULES["outer"]
    if keys.failure == "outer":
        context.basis(
            "failure-rule",
            topic,
            f"A lamination breaks when its mid-depth stress, plus {rule['edge_share']:g} of the further stress at its "
            "edge, reaches its strength. The beam ends when its outer tension lamination breaks.",
            rule["edge_source"],
            assumed=True,
        )
        if own := [name for name, grade in keys.grades.items() if grade.laminating_factor]:
            context.note(
                "laminating-factor",
                topic,
                f"The laminating_factor of {', '.join(own)} replaces the laminating law there.",
            )
    given = keys.present("laminating_strength", "laminating_exponent")
    if keys.has_law:
        context.basis(
            "laminating-law",
            topic,
            f"Wood or a joint of tensile strength s has the strength s·max(1, ({keys.laminating_strength:.4g} MPa / s)"
            f"^{keys.laminating_exponent:g}) in the beam.",
            "this study" if keys.model_fields_set & set(given) else rule["law_source"],
            assumed=True,
        )
    elif given:
        why = "every grade has a laminating_factor" if keys.failure == "outer" else 'only failure = "outer" has the law'
        context.unused(topic, why, *given)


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
    context.unused(f"stock {name}", "no grade takes it", *(key for key in idle if written[key] != inherited.get(key)))
    searched = any(each.stock == name for each in (context.study.layups or {}).values())
    if keys.compression and not searched and keys.compression.model_dump() != inherited.get("compression"):
        context.unused(f"stock {name}", "it is for [layups.NAME]", "compression")
    for grade, own in keys.grades.items():
        topic = f"grade {grade} of {name}"
        if own.regression:
            context.unused(topic, "the regression gives the strength", *own.changed("correlation", "length_effect"))
        if own.finger_joint == "none" or not keys.joints:
            context.unused(topic, "the finger joints never break", *own.changed("joint_proof_load"))
        for key in ("tension", "finger_joint") if not context.study.confidence else ():
            count, theirs = getattr(getattr(own, key), "tests", None), inherited.get("grades", {}).get(grade, {})
            if count and count != (theirs[key].get("tests") if isinstance(theirs.get(key), dict) else None):
                context.unused(topic, "it is for [confidence]", f"{key}.tests")


@each_entry
def prepare(name: str, keys: StockKeys, context: Context) -> Job:
    stock = stock_named(context, name)
    return lambda: {"grades": stock.table}
