"""Sentences on users' tables."""

import math
from collections.abc import Iterator

from reliab.report.tables import Tables, flag


def snow_fits(tables: Tables) -> Iterator[str]:
    for row in tables["snow_fits"].itertuples():
        yield f"{row.record}: {row.n} winters give a 50-year ground snow load of {row.ss_kpa:.2f} kPa.{flag(row)}"


def grade_yield(tables: Tables) -> Iterator[str]:
    for name, rows in tables["grade_yield"].groupby("grading", sort=False):
        yield (
            f"{name}: of {rows['boards'].sum():,} boards, "
            f"{', '.join(f'{row.grade} {row.share:.0%}' for row in rows.itertuples())}."
        )


def knot_surveys(tables: Tables) -> Iterator[str]:
    for row in tables["knot_surveys"].itertuples():
        yield (
            f"{row.survey}, {row.group}: the mean knot is {row.mean:.3f} of the width, and the 99.5th percentile "
            f"{row.p995:.3f}.{flag(row)}"
        )


def fits(tables: Tables) -> Iterator[str]:
    table = tables["fits"].dropna(subset="mean")
    if len(table) > 6:  # too many to read: give each group's best
        table = table.loc[table.groupby(["fit", "group"], sort=False)["aic"].idxmin()]
    for row in table.itertuples():
        name = row.fit if row.group == "all" else f"{row.fit}, {row.group}"
        shape = f", shape {row.shape:.4g}, scale {row.scale:.6g}" if not math.isnan(row.shape) else ""
        censored = f", {row.n_censored:,} censored" if row.n_censored else ""
        yield (
            f"{name}: {row.distribution}, mean {row.mean:.5g}, sd {row.sd:.4g}, 5th percentile "
            f"{f'{row.p05:.5g} {row.unit}'.strip()}"
            f"{shape} (n = {row.n:,}{censored}; AIC {row.aic:.1f})."
        )
