"""The calculation sheet of a checked beam: its sketch, and each equation with its numbers and its verdict."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from markupsafe import Markup

from reliab.report import notation
from reliab.report.findings.loads import as_built, load_name, material, spans_of, support, years
from reliab.report.findings.members import of_beam
from reliab.report.findings.overview import failures_first
from reliab.report.findings.verdicts import has_zones, overloaded, weakest_section
from reliab.report.tables import Tables
from reliab.words import beta_text, capitalised, in_words, listed, percent, place_text, probability_text

MOST_SHEETS = 200
_MOST_BRACES = 40
_CLAUSES_FROM = {
    "CSA O86": "CSA O86:19, as the open program limitstates cites them",
    "EN 1995-1-1": "EN 1995-1-1:2004, as open design programs cite them",
    **dict.fromkeys(("NDS 2018", "NDS 2018 ASD"), "the NDS, as open design programs cite them"),
}


def job_block(tables: Tables, provenance: Any) -> list[tuple[str, str]]:
    """A field that the study does not give stays empty, to be filled in by hand."""
    study = tables.study
    return [
        ("Project", study.get("project", "")),
        ("Engineer", study.get("engineer") or listed(study.get("authors", []))),
        ("Date", study.get("date", "")),
        ("Checked by", ""),
        ("Program", f"reliab {provenance['versions'].get('reliab', '')}"),
        ("Run", provenance["run"]),
    ]


def footer(tables: Tables, provenance: Any) -> str:
    """Return what identifies a loose page, as a CSS string. Every character is escaped, so that it stays text."""
    text = f"{(tables.study.get('project') or tables.study.get('title', ''))[:60]} · run {provenance['run']}"
    return "".join(f"\\{ord(each):06x}" for each in text.removeprefix(" · "))


def _loads(tables: Tables, spacing: float, built: Any, steps: pd.DataFrame) -> Iterator[str]:
    """Yield the label of each load, from the beam upwards."""
    say = tables.units.say
    if built and built.self_weight:
        weights = steps.loc[steps["symbol"] == "g", "value"]
        yield f"Self-weight: {say(weights.iloc[0], 'kN/m', '.3g')}" if len(weights) else "Self-weight"
    for row in (row for row in tables.rows("loads") if row.nominal_kpa != 0):
        amount = (
            f"{say(row.nominal_kpa, 'kPa', '.3g')} × {say(spacing, 'm')} = "
            f"{say(row.nominal_kpa * spacing, 'kN/m', '.3g')}"
        )
        yield f"{capitalised(load_name(row))}: {'user-defined distribution' if math.isnan(row.nominal_kpa) else amount}"


def _own_loads(tables: Tables, beam: str) -> Iterator[str]:
    say = tables.units.say
    for row in tables.rows("beam_loads", beam=beam):
        amount = f"{say(row.point_kn, 'kN')} at {say(row.start_m, 'm')}"
        if math.isnan(row.point_kn):
            sizes = " to ".join(dict.fromkeys(say(each, "kN/m") for each in (row.start_kn_per_m, row.end_kn_per_m)))
            amount = f"{sizes}, from {say(row.start_m, 'm')} to {say(row.end_m, 'm')}"
        yield f"{capitalised(in_words('variable', row.load))}: {amount}"


def _braces(share: float) -> list[float]:
    """Return the braces' places along the span, for bays of this `share` of it. Unequal bays are centred on midspan."""
    if abs((bays := 1 / share) - round(bays)) < 0.01:
        return [i / round(bays) for i in range(round(bays) + 1)]
    offsets = [(i + 0.5) * share for i in range(math.ceil(bays / 2 - 0.5))]
    return sorted([0.0, 1.0, *(0.5 + side * each for each in offsets for side in (-1, 1))])


def _sketch(tables: Tables, beam: Any, spacing: float, steps: pd.DataFrame) -> dict[str, Any]:
    built, say = as_built(tables, beam.beam), tables.units.say
    share = built.unbraced_length_m / beam.span_m if built else 0
    return {
        "loads": list(_loads(tables, spacing, built, steps)),
        "braces": _braces(share) if share * _MOST_BRACES >= 1 else [],
        "span": say(beam.span_m, "m"),
        "width": say(beam.width_mm, "mm"),
        "depth": say(beam.depth_mm, "mm"),
        "aspect": min(max(beam.width_mm / beam.depth_mm, 0.08), 1.0),
    }


def _inputs(tables: Tables, beam: Any, spacing: float) -> list[tuple[str, Markup, str]]:
    built = as_built(tables, beam.beam)
    rows = [("Width", "b", beam.width_mm, "mm"), ("Depth", "d", beam.depth_mm, "mm")]
    plain = not has_zones(tables, beam.beam)
    rows += [("Span", "L", beam.span_m, "m")] * plain + [("Spacing", "s", spacing, "m")]
    if plain and built and built.unbraced_length_m:
        rows.append(("Unbraced length", "lu", built.unbraced_length_m, "m"))
    return [
        (name, notation.symbols(symbol), notation.quantity(value, unit, tables.units))
        for name, symbol, value, unit in rows
    ]


def _step(tables: Tables, row: Any) -> dict[str, Any]:
    """Older results have neither the names of the steps nor their numbers, so their formula stands as it is."""
    numbers, is_result = getattr(row, "substitution", ""), row.symbol == "utilisation"
    return {
        "description": getattr(row, "description", ""),
        "key": row.symbol,
        "symbol": "" if is_result else notation.symbols(row.symbol),
        "equation": notation.symbols(notation.with_constants(row.formula, tables.units)) if numbers else "",
        "numbers": notation.with_powers(notation.with_numbers(numbers, tables.units)),
        "value": percent(row.value / 100) if is_result else notation.quantity(row.value, row.unit, tables.units),
        "origin": "" if numbers else row.formula,
        "clause": getattr(row, "clause", ""),
    }


def _limit_state(tables: Tables, row: Any, steps: pd.DataFrame) -> dict[str, Any]:
    passes = row.utilisation >= 0 and not overloaded(row)
    period = f" in {years(tables):g} years" if years(tables) else ""
    verdict = f"{'PASSES' if passes else 'FAILS'}: the utilisation of {percent(row.utilisation)} is "
    verdict += f"{'not ' * passes}above 100%."
    event = "exceeding the limit" if row.limit_state == "deflection" else "failure"
    reliability = (
        f"Reliability under {in_words('load_case', row.load_case)}: β = {beta_text(row.beta, row.target_beta)}. The "
        f"probability of {event} is {probability_text(row.beta)}{period}."
    )
    combination, zoned = row.combination, has_zones(tables, row.beam)
    if combination and (zoned or row.limit_state == "bearing"):
        position = f" ({tables.units.say(row.position_m, 'm')} from the left end)" * zoned
        combination += f", {place_text(row.where)}{position}{f', with {row.pattern}' * bool(row.pattern)}"
    if row.limit_state == "bearing":
        reliability = "Bearing has no β, as there are no statistics of its strength."
    elif zoned:
        reliability += f" The weakest section is {weakest_section(row)}."
    return {
        "title": row.limit_state.capitalize(),
        "combination": combination,
        "steps": [_step(tables, each) for each in steps.itertuples()],
        "verdict": verdict if row.utilisation >= 0 else f"NO VERDICT. {tables.units.text(row.message)}",
        "kind": "meets" if passes else "fails" * (row.utilisation >= 0),
        "reliability": reliability,
    }


def sheets(tables: Tables, figures: Mapping[str, Any] | None = None) -> list[dict[str, Any]]:
    """Return the sheet of each checked beam, with the failures first. `figures` has the envelopes of some beams."""
    found, working = [], tables.get("check_working", pd.DataFrame(columns=["beam", "limit_state", "symbol", "value"]))
    beams = [row for row in failures_first(tables) if tables.rows("check", beam=row.beam)] if "check" in tables else []
    for beam in beams[:MOST_SHEETS]:
        rows, steps = tables.rows("check", beam=beam.beam), working[working["beam"] == beam.beam]
        code = tables.rows("verdicts", beam=beam.beam)[0].code
        described, sketch = capitalised(material(tables, beam)), _sketch(tables, beam, rows[0].spacing_m, steps)
        if zoned := has_zones(tables, beam.beam):
            described += f", {spans_of(tables, beam, named=True)}"
        found.append(
            {
                "name": beam.beam,
                "summary": of_beam(tables, beam) if beams[1:] else [],
                "described": f"{described}. {support(tables, beam.beam)}",
                "sketch": None if zoned else sketch,
                "loads": [*sketch["loads"], *_own_loads(tables, beam.beam)] * zoned,
                "figure": figures and figures.get(beam.beam),
                "inputs": _inputs(tables, beam, rows[0].spacing_m),
                "states": [_limit_state(tables, row, steps[steps["limit_state"] == row.limit_state]) for row in rows],
                "clauses": _CLAUSES_FROM[code] if "clause" in steps and (steps["clause"] != "").any() else "",
            }
        )
    return found
