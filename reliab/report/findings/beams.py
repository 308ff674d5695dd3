"""Sentences on beams on their own, and the validation of their model."""

from collections.abc import Iterator

import pandas as pd

from reliab.report.findings.lines import Block, block
from reliab.report.tables import Tables, flag


def specified_strength(tables: Tables, beam: str) -> Iterator[str]:
    for row in (row for row in tables.rows("specified_strength", beam=beam) if row.status != "failed"):
        capped = ", with the normalisation factor at its cap" if row.capped else ""
        strength = tables.units.say(row.specified_mpa, "MPa", ".2f")
        yield f"It would earn a specified bending strength of {strength}{capped}.{flag(row)}"


def classical(tables: Tables, beam: str) -> Iterator[str]:
    if rows := tables.rows("classical", beam=beam, quantity="allowable stress"):
        values = ", ".join(f"{row.method} {tables.units.number(row.value, 'MPa', '.1f')}" for row in rows)
        yield f"Allowable stress by {values} {tables.units.name('MPa')}."


def strength(tables: Tables, beam: str) -> Iterator[str]:
    (row,), say = tables.rows("beams", beam=beam), tables.units.say
    if row.source in ("given", "grade") and any(name in tables for name in ("loads", "spacing", "situations")):
        return
    moe = f"; MOE {say(row.moe_mpa, 'MPa', ',.0f')}" if row.moe_mpa > 0 else ""
    origin = {"simulated": f" ({row.n:,} simulated beams)", "tests": f" ({row.n:,} tests)"}.get(row.source, "")
    fifth = f", 5th percentile {say(row.r05_mpa, 'MPa', '.1f')}" if row.r05_mpa > 0 else ""
    yield f"Mean MOR {say(row.mean_mpa, 'MPa', '.1f')}, CoV {row.cov:.1%}{fifth}{moe}{origin}."


def parameter_studies(tables: Tables) -> Iterator[Block]:
    for study, rows in tables["parameter_study"].groupby("study", sort=False):
        least, most = tables.units.number(rows["mean_mpa"].min(), "MPa", ".1f"), rows["mean_mpa"].max()
        lines = [f"Mean MOR runs from {least} to {tables.units.say(most, 'MPa', '.1f')}."]
        effects = tables["size_effect"].query("study == @study") if "size_effect" in tables else rows.iloc[:0]
        for series, each in list(effects.groupby("series", sort=False))[:3]:
            power = -each.set_index("basis")["exponent"]
            lines.append(
                f"For {series} it goes as volume to the power {power['simulated mean']:.3f}, and its 5th percentile to "
                f"the power {power['simulated 5th percentile']:.3f}."
            )
        yield block(f"{study}: the strength of {len(rows)} variants of one beam.", lines, "their safety under loads")


def evidence(validation: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that set the default model against tests and independent results. Older tables mark none."""
    return validation[validation["measure"] != ""] if "measure" in validation else validation.iloc[:0]


def validation(tables: Tables) -> Iterator[Block]:
    table, lines = tables["validation"], []
    leading = evidence(table)
    for tested, rows in leading.groupby(leading["tests"] > 0, sort=False) if len(leading) else ():
        what = "test results lie in the range that such a sample would show" if tested else "simulated results are met"
        lines.append(f"The default model: {rows['agrees'].sum()} of {len(rows)} published {what}.")
    for role, rows in table.drop(leading.index).groupby("role", sort=False):
        lines.append(f"{role.capitalize()}: {rows['agrees'].sum()} of {len(rows)} recomputed figures are met.")
    yield block("reliab's figures against published ones.", lines, "")
