"""Sentences on beams on their own, and the validation of their model."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reliab.report.findings.lines import Block, block
from reliab.report.findings.loads import situation, years
from reliab.report.tables import Tables, flag
from reliab.words import beta_text, target_text


def specified_strength(tables: Tables, beam: str) -> Iterator[str]:
    for row in (row for row in tables.rows("specified_strength", beam=beam) if row.status != "failed"):
        strength = tables.units.say(row.specified_mpa, "MPa", ".2f")
        yield f"Specified bending strength, derived by the Canadian method: {strength}.{flag(row)}"


def classical(tables: Tables, beam: str) -> Iterator[str]:
    if rows := tables.rows("classical", beam=beam, quantity="allowable stress"):
        values = ", ".join(f"{tables.units.say(row.value, 'MPa', '.1f')} ({row.method})" for row in rows)
        yield f"Allowable bending stress by each classical method: {values}."


def strength(tables: Tables, beam: str) -> Iterator[str]:
    (row,), say = tables.rows("beams", beam=beam), tables.units.say
    if row.source in ("given", "grade") and any(
        name in tables
        for name in ("check", "sizing", "spacing", "situations", "confidence_limits", "assumptions", "assessment")
    ):
        return
    scatter = f", CoV {row.moe_cov:.1%}" if getattr(row, "moe_cov", 0) > 0 else ""  # older tables lack two columns
    moe = f" Mean MOE: {say(row.moe_mpa, 'MPa', ',.0f')}{scatter}." if row.moe_mpa > 0 else ""
    origin = {"simulated": f" of {row.n:,} simulated beams", "tests": f" of {row.n:,} tested beams"}.get(row.source, "")
    fifth = f", 5th percentile {say(row.r05_mpa, 'MPa', '.1f')}" if row.r05_mpa > 0 else ""
    yield f"Short-term bending strength{origin}: mean {say(row.mean_mpa, 'MPa', '.1f')}, CoV {row.cov:.1%}{fifth}.{moe}"
    if row.source == "simulated" and (len(tables.rows("spans", beam=beam)) > 1 or row.loading == "own-loads"):
        loads = "its own loads" if row.loading == "own-loads" else f"{row.loading} loading of every span"
        yield f"That strength is the stress at the greatest moment when the beam breaks under {loads}."
    if getattr(row, "yield_share", -1) >= 0:
        yield f"{row.yield_share:.0%} of them yield in compression before they break in tension."


def case_named(tables: Tables, row: Any, rows: pd.DataFrame) -> str:
    """Name a case by what varies."""
    say = tables.units.say
    parts = {
        "layup": row.layup,
        "width_mm": f"{say(row.width_mm, 'mm')} wide",
        "depth_mm": f"{say(row.depth_mm, 'mm')} deep",
        "span_m": f"span {say(row.span_m, 'm')}",
        "board_lengths": f"board lengths {row.board_lengths}",
    }
    return ", ".join(text for column, text in parts.items() if rows[column].nunique() > 1) or row.layup


def _best_case(tables: Tables, rows: pd.DataFrame) -> Iterator[str]:
    if "best" not in rows:  # older tables
        return
    column = "max_spacing_m" if "max_spacing_m" in rows else "specified_mpa"
    if not (
        ranked := list(rows.dropna(subset=column).sort_values(column, ascending=False, kind="stable").itertuples())
    ):
        yield "No variant has a result. See the warnings."
        return
    best, at_most = ranked[0], tables.units.at_most
    if column == "specified_mpa":
        values = [tables.units.say(row.specified_mpa, "MPa", ".2f") for row in ranked[:2]]
        text = f"Highest specified strength: {values[0]}, for {case_named(tables, best, rows)}."
    else:
        values = [at_most(row.max_spacing_m) for row in ranked[:2]]
        period = f"{years(tables):g}-year " if years(tables) else ""
        target = f"for a {period}β = {target_text(best.target_beta)}"
        target = "(deflection governs)" if best.governs == "deflection" else target
        text = f"Largest maximum spacing {target}: {values[0]}, for {case_named(tables, best, rows)}."
        if best.spacing_m > 0:
            text += f" At {tables.units.say(best.spacing_m, 'm')} spacing its β is {beta_text(best.beta)}."
    yield text + flag(best)
    if ranked[1:]:
        yield f"Next best: {values[1]}, for {case_named(tables, ranked[1], rows)}."
    if column == "max_spacing_m":
        lean = min(ranked, key=lambda row: row.width_mm * row.depth_mm / row.max_spacing_m)
        if lean is not best:
            name = case_named(tables, lean, rows)
            yield f"Least timber per area of roof or floor: {name}, at {at_most(lean.max_spacing_m)} spacing."


def _unchecked(rows: pd.DataFrame) -> str:
    if "limit_states" not in rows:
        return "the reliability of these variants under loads"
    checked = " ".join(rows["limit_states"])
    return ", ".join([*(each for each in ("shear", "deflection") if each not in checked), "the code's requirements"])


def parameter_studies(tables: Tables) -> Iterator[Block]:
    for study, rows in tables["parameter_study"].groupby("study", sort=False):
        least, most = tables.units.number(rows["mean_mpa"].min(), "MPa", ".1f"), rows["mean_mpa"].max()
        lines = list(_best_case(tables, rows))
        lines.append(f"The mean bending strength ranges from {least} to {tables.units.say(most, 'MPa', '.1f')}.")
        effects = tables["size_effect"].query("study == @study") if "size_effect" in tables else rows.iloc[:0]
        for series, each in list(effects.groupby("series", sort=False))[:3]:
            change = 2 ** -each.set_index("basis")["exponent"] - 1
            lines.append(
                f"Size effect{f' for {series}' if series else ''}: doubling the volume changes the mean strength by "
                f"{change['simulated mean']:+.1%}, and the 5th percentile by {change['simulated 5th percentile']:+.1%}."
            )
        if "max_spacing_m" in rows:
            beam = tables.study.get("parameter_studies", {}).get(study, {}).get("beam")
            lines.append(situation(tables, beam))
        yield block(f"{study}: {len(rows)} variants of one beam", lines, _unchecked(rows))


def evidence(validation: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that set the default model against tests and independent results. Older tables mark none."""
    return validation[validation["measure"] != ""] if "measure" in validation else validation.iloc[:0]


def validation(tables: Tables) -> Iterator[Block]:
    table, lines = tables["validation"], []
    leading = evidence(table)
    for tested, rows in leading.groupby(leading["tests"] > 0, sort=False) if len(leading) else ():
        what = "test results lie within the predicted range" if tested else "simulation results are reproduced"
        lines.append(f"With the default model, {rows['agrees'].sum()} of {len(rows)} published {what}.")
    for role, rows in table.drop(leading.index).groupby("role", sort=False):
        lines.append(f"Other published figures ({role}): {rows['agrees'].sum()} of {len(rows)} are reproduced.")
    yield block("Comparison with published results", lines)
