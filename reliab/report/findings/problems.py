"""Sentences on typed limit states."""

from collections.abc import Iterator
from typing import Any

from pandas.api.types import is_numeric_dtype

from reliab.report.tables import Tables, flag, headline_method


def solutions(tables: Tables) -> Iterator[str]:
    for row in tables["solutions"].dropna(subset="solution").itertuples():
        governs = " This governs." if _leading(row) and row.governs else ""
        yield (
            f"{row.problem}: {row.parameter} = {row.solution:.5g} gives β = {row.target_beta:g}{_leading(row)} "
            f"({row.method}).{governs}{flag(row)}"
        )


def _leading(row: Any) -> str:
    return f" with {row.leading} leading" if isinstance(getattr(row, "leading", None), str) else ""


def problems(tables: Tables) -> Iterator[str]:
    for problem, rows in tables["problems"].groupby("problem", sort=False):
        method = headline_method(rows)
        cases = rows[rows["method"] == method]
        turns = cases["leading"].nunique() if "leading" in cases and not is_numeric_dtype(cases["leading"]) else 0
        if len(cases) == turns:  # the lowest governs, and one that is missing may be the lowest
            cases = cases.sort_values("beta", na_position="first", kind="stable").head(1)
        row = next(cases.itertuples())
        if cases["beta"].isna().all():
            yield f"{problem}: no β by {method}."
        elif len(cases) > 1:
            lost = f" {missing:,} more have none." if (missing := cases["beta"].isna().sum()) else ""
            yield (
                f"{problem}: β runs from {cases['beta'].min():.3f} to {cases['beta'].max():.3f} over "
                f"{cases['beta'].count():,} cases ({method}).{lost}"
            )
        else:
            how = method if row.method_used == method else f"{method}, by {row.method_used}"
            yield f"{problem}: β = {row.beta:.3f}, Pf = {row.pf:.2e}{_leading(row)} ({how}).{flag(row)}"
