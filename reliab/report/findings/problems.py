"""Sentences on typed limit states."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

from reliab.files.provenance import PYTHON_FUNCTION
from reliab.report.findings.lines import Block, block
from reliab.report.tables import Tables, flag, headline_method
from reliab.words import in_words

_LONGEST_FORMULA = 80


def problems(tables: Tables) -> Iterator[Block]:
    for problem, rows in tables["problems"].groupby("problem", sort=False):
        formula = tables.study.get("problems", {}).get(problem, {}).get("formula", "")
        shown = 0 < len(formula) <= _LONGEST_FORMULA and not formula.startswith(PYTHON_FUNCTION)
        method = headline_method(rows)
        cases = rows[rows["method"] == method]
        turns = cases["leading"].nunique() if "leading" in cases and not is_numeric_dtype(cases["leading"]) else 0
        if len(cases) == turns:  # the lowest governs, and one that is missing may be the lowest
            cases = cases.sort_values("beta", na_position="first", kind="stable").head(1)
        lines = [_beta(cases, method)]
        lines += [_solution(row) for row in tables.rows("solutions", problem=problem) if row.status != "failed"]
        lines += _governing(tables, problem, cases) if len(cases) == 1 else []
        sampled = not rows["method"].str.startswith(("form", "sorm")).all()
        advice = 'This is an approximation. To check it by sampling, use the method "auto".' * (not sampled)
        yield block(f"{problem}: {f'failure when {formula} < 0' if shown else 'limit state'}", [*lines, advice])


def _leading(row: Any) -> str:
    return f" with {row.leading} as the leading load" if isinstance(getattr(row, "leading", None), str) else ""


def _beta(cases: pd.DataFrame, method: str) -> str:
    row, how = next(cases.itertuples()), in_words("method", method)
    if cases["beta"].isna().all():
        return f"No β was found by {how}."
    if len(cases) > 1:
        lost = f" {missing:,} more cases have no result." if (missing := cases["beta"].isna().sum()) else ""
        return (
            f"β ranges from {cases['beta'].min():.3f} to {cases['beta'].max():.3f} over {cases['beta'].count():,} "
            f"cases (by {how}).{lost}"
        )
    how = how if row.method_used == method else f"{in_words('method', row.method_used)}, chosen automatically"
    return f"β = {row.beta:.3f} and the failure probability is {row.pf:.2e}{_leading(row)} (by {how}).{flag(row)}"


def _solution(row: Any) -> str:
    governs = " This governs." if _leading(row) and row.governs else ""
    return (
        f"{row.parameter} = {row.solution:.5g} gives β = {row.target_beta:g}{_leading(row)} (by "
        f"{in_words('method', row.method)}).{governs}{flag(row)}"
    )


def _governing(tables: Tables, problem: str, case: pd.DataFrame) -> list[str]:
    """Name the most important variable, where there is one design point to tell it."""
    leading = _leading(next(case.itertuples()))
    rows = [row for row in tables.rows("problem_points", problem=problem) if _leading(row) == leading]
    if len(rows) < 2 or len({(row.member, row.point) for row in rows}) > 1:
        return []
    most = max(rows, key=lambda row: row.importance)
    return (
        [f"The most important variable is {most.variable}, with α² = {most.importance:.2f}."]
        if most.importance > 0
        else []
    )
