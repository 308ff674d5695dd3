"""All that a study says of one beam, as one answer."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings import assumptions, beams, calibration, confidence, safety, verdicts
from reliab.report.findings.lines import MOST_BLOCKS, Block, block
from reliab.report.findings.loads import situation
from reliab.report.tables import Tables

_UNDER_LOADS = ("check", "sizing", "max_spacing", "confidence_limits", "assumptions")
# In the order of the answer. Each gives the lines of one beam.
_FINDINGS = (
    verdicts.verdicts,
    confidence.of_check,
    verdicts.sizing,
    safety.spacings,
    confidence.of_spacing,
    assumptions.of_beam,
    safety.exposures,
    calibration.duration_factors,
    calibration.derived_strength,
    safety.fire,
    beams.specified_strength,
    safety.shear,
    beams.classical,
    beams.strength,
)


def each_beam(tables: Tables) -> Iterator[Block]:
    """Those that fail the code come first in a long list, and then those that miss the target."""
    rows = tables.rows("beams")
    for criterion in ("target", "code") * (len(rows) > MOST_BLOCKS):
        failing = {row.beam for row in tables.rows("verdicts", criterion=criterion, meets=False)}
        rows.sort(key=lambda row: row.beam not in failing)
    for row in rows:
        lines = (line for find in _FINDINGS for line in find(tables, row.beam))
        yield block(_question(tables, row), lines, _unchecked(tables, row))


def _loaded(tables: Tables, beam: str) -> bool:
    return any(tables.rows(name, beam=beam) for name in _UNDER_LOADS)


def _question(tables: Tables, row: Any) -> str:
    say, built = tables.units.say, next(iter(tables.rows("as_built", beam=row.beam)), None)
    what = {"simulated": f"lay-up {row.layup}", "tests": "tested beam", "given": "beam of a given strength"}
    size = "" if math.isnan(row.depth_mm) else f"{tables.units.section(row.width_mm, row.depth_mm)} "
    text = f"{row.beam}: {size}{getattr(built, 'grade', '') or what[row.source]} on {say(row.span_m, 'm')}"
    if not _loaded(tables, row.beam):
        return f"{text}."
    for asked in (tables.rows("check", beam=row.beam) or tables.rows("sizing", beam=row.beam))[:1]:
        text += f", {say(asked.spacing_m, 'm')} apart"
    return f"{text}; {situation(tables, built)}."


def _unchecked(tables: Tables, row: Any) -> str:
    if not _loaded(tables, row.beam):
        return "" if "calibration_summary" in tables else "its safety under dead, snow or occupancy load"
    states = {each.limit_state for name in ("check", "max_spacing") for each in tables.rows(name, beam=row.beam)}
    if tables.rows("sizing", beam=row.beam):
        states |= {"shear", *["deflection"] * (row.moe_mpa > 0)}
    if tables.rows("fire", beam=row.beam):
        states.add("fire")
    left = [each for each in ("shear", "deflection", "fire") if each not in states]
    return ", ".join([*left, "bearing", "connections", "vibration", "wind", "drifts"])
