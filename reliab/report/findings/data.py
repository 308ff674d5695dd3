"""Sentences on users' tables."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.lines import Block, block, counted
from reliab.report.tables import Tables, flag
from reliab.words import in_words

_MOST_GROUPS = 24


def snow_fits(tables: Tables) -> Iterator[Block]:
    for row in tables.rows("snow_fits"):
        load = tables.units.say(row.ss_kpa, "kPa", ".2f")
        answer = f"The 50-year ground snow load is {load}.{flag(row)}"
        yield block(
            f"{row.record}: snow record of {row.n} winters",
            [answer],
            "climate trends, and how well the station represents the site",
        )


def grade_yield(tables: Tables) -> Iterator[Block]:
    for name, rows in tables["grade_yield"].groupby("grading", sort=False):
        shares = ", ".join(f"{row.grade} {row.share:.0%}" for row in rows.itertuples())
        yield block(
            f"{name}: grading of {rows['boards'].sum():,} boards", [f"Yield: {shares}."], "the strength of these boards"
        )


def knot_surveys(tables: Tables) -> Iterator[Block]:
    for survey, rows in tables["knot_surveys"].groupby("survey", sort=False):
        lines = [
            f"{_group(row)}Knot size over lamination width: mean {row.mean:.3f}, 99.5th percentile {row.p995:.3f}."
            f"{flag(row)}"
            for row in rows.itertuples()
        ]
        yield _by_group(f"{survey}: knots in {counted(rows['n'].sum(), 'section')}", lines, "")


def fits(tables: Tables) -> Iterator[Block]:
    for name, table in tables["fits"].dropna(subset="mean").groupby("fit", sort=False):
        lines, groups = [], table.groupby("group", sort=False)
        for _, rows in groups:
            best, *others = rows.sort_values("aic", kind="stable").itertuples()
            censored = f", of which {best.n_censored:,} are censored" if best.n_censored else ""
            shape = f" Its shape is {best.shape:.4g}, and its scale {best.scale:.6g}." * (not math.isnan(best.shape))
            lines.append(
                f"{_group(best)}The {'best fit' if others else 'fit'} to {best.n:,} "
                f"values{censored}{',' * bool(censored)} is {in_words('distribution', best.distribution)}: mean "
                f"{best.mean:.5g}, standard deviation {best.sd:.4g}, 5th percentile "
                f"{f'{best.p05:.5g} {best.unit}'.strip()}.{shape}{flag(best)}"
            )
            if others and len(groups) == 1:
                rest = ", ".join(f"{row.p05:.5g} ({in_words('distribution', row.distribution)})" for row in others)
                lines.append(f"The other fits give a 5th percentile of {rest}.")
        unchecked = "the tails beyond the range of the data, which depend on the distribution type"
        yield _by_group(f"{name}: fitted distribution{' of each group' * (len(groups) > 1)}", lines, unchecked)


def _group(row: Any) -> str:
    return "" if row.group == "all" else f"{row.group}: "


def _by_group(heading: str, lines: list[str], unchecked: str) -> Block:
    more = [f"The result tables hold {len(lines) - _MOST_GROUPS} more groups."] * (len(lines) > _MOST_GROUPS)
    return block(heading, lines[:_MOST_GROUPS] + more, unchecked)
