"""Sentences on typed limit states."""

from collections.abc import Iterator

from reliab.report.tables import Tables, flag, headline_method


def solutions(tables: Tables) -> Iterator[str]:
    for row in tables["solutions"].dropna(subset="solution").itertuples():
        yield (
            f"{row.problem}: {row.parameter} = {row.solution:.5g} gives β = {row.target_beta:g} "
            f"({row.method}).{flag(row)}"
        )


def problems(tables: Tables) -> Iterator[str]:
    for problem, rows in tables["problems"].groupby("problem", sort=False):
        method = headline_method(rows)
        cases = rows[rows["method"] == method]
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
            yield f"{problem}: β = {row.beta:.3f}, Pf = {row.pf:.2e} ({how}).{flag(row)}"
