"""The verdict on a grade, with what limits it, the tests that would confirm it, and any change in production."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reliab.report.findings.lines import Block, Line, SummaryTable, block
from reliab.report.tables import Tables, flag
from reliab.words import capitalised, listed

_KINDS = {"meets": "meets", "fails": "fails", "not confirmed": "fails"}


def amount(tables: Tables, row: Any, value: float) -> str:
    return tables.units.say(value, "MPa", ",.0f" if row.property == "mean MOE" else ".1f") if value >= 0 else ""


def _table(tables: Tables, verdict: Any, rows: list[Any]) -> SummaryTable:
    headers = ["", "required", "value", f"lower bound ({100 * verdict.confidence:g}%)", "verdict", "from"]
    found = []
    for row in rows:
        figures = [amount(tables, row, each) for each in (row.required, row.value, row.lower_bound_mpa)]
        cells = [capitalised(row.property), *figures, row.verdict, row.found_by]
        found.append((cells, "fails" * (_KINDS.get(row.verdict) == "fails")))
    return SummaryTable(headers, "<>>><<", found)


def _limit(tables: Tables, verdict: Any, rows: list[Any]) -> Iterator[str]:
    cause = {"stiffness": "Stiffness", "strength": "Strength"}.get(verdict.limited_by)
    subject = f"{cause} limits" if cause else f"The {verdict.limited_by} limit"
    yield f"{subject} the grade: the {verdict.property} has the least margin.{flag(verdict)}"
    ruled = [row for row in rows if row.joint_rule_mpa < row.simulated_mpa]
    if found := [f"{amount(tables, row, row.simulated_mpa)} for the {row.property}" for row in ruled]:
        yield f"Colling's rule for finger joints allows less than the simulation, which gives {listed(found)}."


def _tests(verdict: Any, rows: list[Any]) -> str:
    if any(row.property == "mean MOE" and row.verdict == "not checked" for row in rows):
        return "The grade cannot be confirmed without the MOE of the tested beams. Give it as `moe`."
    simulated, count = rows[0].simulated_mpa > 0, verdict.tests_needed
    if pd.isna(count):
        short = listed([f"the {row.property}" for row in rows if pd.isna(row.tests_needed) and row.value >= 0])
        return f"Even 500 beam tests would be unlikely to confirm {short}."
    if simulated:
        return f"If the simulation is right, a series of {count} beam tests would probably confirm the grade."
    return f"If further beams are like these, {count} tests in all would probably confirm the grade." * bool(count)


def _production(tables: Tables, verdict: Any, rows: list[Any]) -> Iterator[Line | str]:
    for row in (series := tables.rows("production_tests", claim=verdict.claim)):
        now, before = (
            f"{tables.units.say(mean, 'MPa', ',.0f' if mean > 1000 else '.1f')} and {cov:.0%}"
            for mean, cov in ((row.tested_mean_mpa, row.cov), (row.qualified_mean_mpa, row.qualified_cov))
        )
        found = f"They show a change: {row.change}."
        if row.change == "none":
            found = f"They show no change, but could miss a fall in the mean of less than {row.detectable_drop:.0%}."
        text = (
            f"{capitalised(row.property)} of {row.grade}: {row.test_count:,} production tests have a mean and a CoV of "
            f"{now}, against the qualified {before}. {found}"
        )
        yield Line(text, "fails" * row.worse)
    if any(row.worse for row in series):
        before = listed([amount(tables, row, row.qualified_mpa) for row in rows])
        yield f"The verdict takes account of what has become worse. As qualified, the three values were {before}."
    elif series:
        yield "Nothing has been shown to be worse, so the verdict is that of the qualified figures."


def claims(tables: Tables) -> Iterator[Block]:
    tables = tables.stored()
    for verdict in tables.rows("claim_verdicts"):
        rows = tables.rows("claims", claim=verdict.claim)
        word = Line(f"{verdict.code}: {verdict.verdict.upper()}", _KINDS[verdict.verdict])
        named = f"{verdict.claim}: " * (not verdict.claim.startswith(f"{verdict.beam} as "))
        heading = Line(f"{named}{verdict.beam} as {verdict.grade}", "heading", word)
        lines: list[Line | SummaryTable | str] = [_table(tables, verdict, rows), *_limit(tables, verdict, rows)]
        lines += [_tests(verdict, rows).replace("`", ""), *_production(tables, verdict, rows)]
        unchecked = [f"the {row.property}" for row in rows if row.verdict == "not checked"]
        others = "shear, bearing, the MOE for buckling, and any standard's rules for the lay-up and its production"
        yield block(heading, lines, ", ".join([*unchecked, others]))
