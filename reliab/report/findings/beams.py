"""Sentences on beams on their own, and the validation of their model."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reliab.report.findings.lines import Block, block
from reliab.report.findings.loads import situation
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
    if row.source in ("given", "grade") and any(
        name in tables for name in ("check", "sizing", "spacing", "situations")
    ):
        return
    moe = f"; MOE {say(row.moe_mpa, 'MPa', ',.0f')}" if row.moe_mpa > 0 else ""
    origin = {"simulated": f" ({row.n:,} simulated beams)", "tests": f" ({row.n:,} tests)"}.get(row.source, "")
    fifth = f", 5th percentile {say(row.r05_mpa, 'MPa', '.1f')}" if row.r05_mpa > 0 else ""
    yield f"Mean MOR {say(row.mean_mpa, 'MPa', '.1f')}, CoV {row.cov:.1%}{fifth}{moe}{origin}."


def case_named(tables: Tables, row: Any, rows: pd.DataFrame) -> str:
    """Name a case by what varies."""
    say = tables.units.say
    parts = {
        "layup": row.layup,
        "width_mm": f"{say(row.width_mm, 'mm')} wide",
        "depth_mm": f"{say(row.depth_mm, 'mm')} deep",
        "span_m": f"on {say(row.span_m, 'm')}",
        "board_lengths": f"boards {row.board_lengths}",
    }
    return ", ".join(text for column, text in parts.items() if rows[column].nunique() > 1) or row.layup


def _best_case(tables: Tables, rows: pd.DataFrame) -> Iterator[str]:
    if "best" not in rows:  # older tables
        return
    column = "max_spacing_m" if "max_spacing_m" in rows else "specified_mpa"
    if not (
        ranked := list(rows.dropna(subset=column).sort_values(column, ascending=False, kind="stable").itertuples())
    ):
        yield "No case is the best, as none has an answer. See the warning."
        return
    best, at_most = ranked[0], tables.units.at_most
    if column == "specified_mpa":
        values = [tables.units.say(row.specified_mpa, "MPa", ".2f") for row in ranked[:2]]
        text = f"would earn a specified strength of {values[0]}"
    else:
        values = [at_most(row.max_spacing_m) for row in ranked[:2]]
        text = f"may be {values[0]} apart"
        text += f" for β = {best.target_beta:g}" if best.governs != "deflection" else ", where deflection governs"
        text += (
            f", and has β = {best.beta:.2f} at {tables.units.say(best.spacing_m, 'm')}" if best.spacing_m > 0 else ""
        )
    second = f" The next is {case_named(tables, ranked[1], rows)}, with {values[1]}." if ranked[1:] else ""
    yield f"The best case is {case_named(tables, best, rows)}: it {text}.{second}{flag(best)}"
    if column == "max_spacing_m":
        lean = min(ranked, key=lambda row: row.width_mm * row.depth_mm / row.max_spacing_m)
        if lean is not best:
            name = case_named(tables, lean, rows)
            yield f"The least timber for the area is in {name}, at {at_most(lean.max_spacing_m)} apart."


def _unchecked(rows: pd.DataFrame) -> str:
    if "limit_states" not in rows:
        return "their safety under loads"
    checked = " ".join(rows["limit_states"])
    return ", ".join([*(each for each in ("shear", "deflection") if each not in checked), "the code's equations"])


def parameter_studies(tables: Tables) -> Iterator[Block]:
    for study, rows in tables["parameter_study"].groupby("study", sort=False):
        least, most = tables.units.number(rows["mean_mpa"].min(), "MPa", ".1f"), rows["mean_mpa"].max()
        lines = [*_best_case(tables, rows), f"Mean MOR runs from {least} to {tables.units.say(most, 'MPa', '.1f')}."]
        effects = tables["size_effect"].query("study == @study") if "size_effect" in tables else rows.iloc[:0]
        for series, each in list(effects.groupby("series", sort=False))[:3]:
            power = -each.set_index("basis")["exponent"]
            lines.append(
                f"For {series} it goes as volume to the power {power['simulated mean']:.3f}, and its 5th percentile to "
                f"the power {power['simulated 5th percentile']:.3f}."
            )
        question = f"{study}: the strength of {len(rows)} variants of one beam"
        if "max_spacing_m" in rows:
            beam = tables.study.get("parameter_studies", {}).get(study, {}).get("beam")
            built = next(iter(tables.rows("as_built", beam=beam)), None)
            question = f"{study}: the largest spacing of {len(rows)} variants of one beam; {situation(tables, built)}"
        yield block(f"{question}.", lines, _unchecked(rows))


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
