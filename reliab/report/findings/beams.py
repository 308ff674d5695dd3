"""Sentences on beams on their own, and the validation of their model."""

from collections.abc import Iterator

import pandas as pd

from reliab.report.tables import Tables, flag


def specified_strength(tables: Tables) -> Iterator[str]:
    for row in tables["specified_strength"].dropna(subset="specified_mpa").itertuples():
        capped = ", with the normalisation factor at its cap" if row.capped else ""
        yield f"{row.beam}: a specified bending strength of {row.specified_mpa:.2f} MPa{capped}.{flag(row)}"


def parameter_study(tables: Tables) -> Iterator[str]:
    for study, rows in tables["parameter_study"].groupby("study", sort=False):
        yield (
            f"{study}: mean MOR runs from {rows['mean_mpa'].min():.1f} to {rows['mean_mpa'].max():.1f} MPa over "
            f"{len(rows)} cases."
        )


def size_effect(tables: Tables) -> Iterator[str]:
    for (study, series), rows in tables["size_effect"].groupby(["study", "series"], sort=False):
        power = -rows.set_index("basis")["exponent"]
        yield (
            f"{study} ({series}): mean MOR goes as volume to the power {power['simulated mean']:.3f}, and its 5th "
            f"percentile to the power {power['simulated 5th percentile']:.3f}."
        )


def classical(tables: Tables) -> Iterator[str]:
    for beam, rows in tables["classical"].query("quantity == 'allowable stress'").groupby("beam", sort=False):
        yield (
            f"{beam}: allowable stress by "
            f"{', '.join(f'{row.method} {row.value:.1f}' for row in rows.itertuples())} MPa."
        )


def beams(tables: Tables) -> Iterator[str]:
    for row in tables["beams"].query("source != 'given'").itertuples():
        moe = f"; MOE {row.moe_mpa:,.0f} MPa" if row.moe_mpa > 0 else ""
        origin = "simulated beams" if row.source == "simulated" else "tests"
        fifth = f", 5th percentile {row.r05_mpa:.1f} MPa" if row.r05_mpa > 0 else ""
        yield f"{row.beam}: mean MOR {row.mean_mpa:.1f} MPa, CoV {row.cov:.1%}{fifth}{moe} ({row.n:,} {origin})."


def evidence(validation: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that set the default model against tests and independent results. Older tables mark none."""
    return validation[validation["measure"] != ""] if "measure" in validation else validation.iloc[:0]


def validation(tables: Tables) -> Iterator[str]:
    table = tables["validation"]
    leading = evidence(table)
    for tested, rows in leading.groupby(leading["tests"] > 0, sort=False) if len(leading) else ():
        what = "test results lie in the range that such a sample would show" if tested else "simulated results are met"
        yield f"The default model: {rows['agrees'].sum()} of {len(rows)} published {what}."
    for role, rows in table.drop(leading.index).groupby("role", sort=False):
        yield f"{role.capitalize()}: {rows['agrees'].sum()} of {len(rows)} recomputed figures are met."
