"""Sentences on users' tables."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.lines import Block, block, counted
from reliab.report.tables import Tables, flag

_MOST_GROUPS = 24


def snow_fits(tables: Tables) -> Iterator[Block]:
    for row in tables.rows("snow_fits"):
        load = tables.units.say(row.ss_kpa, "kPa", ".2f")
        answer = f"{row.record}: {row.n} winters give a 50-year ground snow load of {load}.{flag(row)}"
        yield block("", [answer], "a trend in the climate, and how well the station stands for the site")


def grade_yield(tables: Tables) -> Iterator[Block]:
    for name, rows in tables["grade_yield"].groupby("grading", sort=False):
        shares = ", ".join(f"{row.grade} {row.share:.0%}" for row in rows.itertuples())
        yield block(f"{name}: the grades of {rows['boards'].sum():,} boards.", [f"{shares}."], "their strength")


def knot_surveys(tables: Tables) -> Iterator[Block]:
    for survey, rows in tables["knot_surveys"].groupby("survey", sort=False):
        lines = [
            f"{_group(row)}The mean knot is {row.mean:.3f} of the width, and the 99.5th percentile {row.p995:.3f}."
            f"{flag(row)}"
            for row in rows.itertuples()
        ]
        yield _by_group(f"{survey}: the knots in {counted(rows['n'].sum(), 'section')}.", lines, "")


def fits(tables: Tables) -> Iterator[Block]:
    for name, table in tables["fits"].dropna(subset="mean").groupby("fit", sort=False):
        lines, groups = [], table.groupby("group", sort=False)
        for _, rows in groups:
            best, *others = rows.sort_values("aic", kind="stable").itertuples()
            censored = f", {best.n_censored:,} censored" if best.n_censored else ""
            shape = f", shape {best.shape:.4g}, scale {best.scale:.6g}" if not math.isnan(best.shape) else ""
            lines.append(
                f"{_group(best)}{'The best fit is ' * bool(others)}{best.distribution}: mean {best.mean:.5g}, sd "
                f"{best.sd:.4g}, 5th percentile {f'{best.p05:.5g} {best.unit}'.strip()}{shape} "
                f"(n = {best.n:,}{censored}).{flag(best)}"
            )
            if others and len(groups) == 1:
                rest = ", ".join(f"{row.distribution} {row.p05:.5g} (AIC {row.aic - best.aic:+.1f})" for row in others)
                lines.append(f"The 5th percentile by the others: {rest}.")
        unchecked = "the tail beyond the sample, where the family decides"
        yield _by_group(
            f"{name}: the distribution of {'each group' if len(groups) > 1 else 'the values'}.", lines, unchecked
        )


def _group(row: Any) -> str:
    return "" if row.group == "all" else f"{row.group}: "


def _by_group(question: str, lines: list[str], unchecked: str) -> Block:
    more = [f"… and {len(lines) - _MOST_GROUPS} more groups."] * (len(lines) > _MOST_GROUPS)
    return block(question, lines[:_MOST_GROUPS] + more, unchecked, most=_MOST_GROUPS + 3)
