"""Sentences that say what a beam is, how it is supported, and what it carries."""

import math
from typing import Any

import numpy as np

from reliab.report.findings.lines import counted
from reliab.report.tables import Tables

_SOURCES = {"tests": "tested beam", "given": "beam of a given strength"}
_WINDS = {"wind": "wind pressure", "uplift": "wind uplift"}


def as_built(tables: Tables, beam: str) -> Any:
    """Return its row of that table, or None for a braced, dry beam of no named grade."""
    return next(iter(tables.rows("as_built", beam=beam)), None)


def material(tables: Tables, row: Any) -> str:
    return getattr(as_built(tables, row.beam), "grade", "") or _SOURCES.get(row.source, f"lay-up {row.layup}")


def years(tables: Tables) -> float | None:
    return tables.study.get("loads", {}).get("years")


def spans_of(tables: Tables, row: Any, *, named: bool = False) -> str:
    """Return "7 + 9 m". If it is `named`, it is "spans 7 + 9 m", with any overhangs."""
    parts, units = tables.rows("spans", beam=row.beam), tables.units
    spans = [each.end_m - each.start_m for each in parts if each.where.startswith("span")] or [row.span_m]
    text = f"{' + '.join(units.number(each, 'm') for each in spans)} {units.name('m')}"
    overhangs = [
        f"{each.where} {units.say(each.end_m - each.start_m, 'm')}" for each in parts if "overhang" in each.where
    ]
    if not named:
        return text + f" with overhang{'s' * (len(overhangs) > 1)}" * bool(overhangs)
    return ", ".join([f"span{'s' * (len(spans) > 1)} {text}", *overhangs])


def load_name(row: Any) -> str:
    if row.load == "snow":
        return f"roof snow ({row.name})" if row.name else "roof snow"
    return f"occupancy ({row.name})" if row.name else _WINDS.get(row.load, row.load)


def _bottom_edge(tables: Tables, beam: str) -> str:
    """Say how it is braced, if any load can compress it."""
    parts = tables.rows("spans", beam=beam)
    lifted = any(each.nominal_kpa for each in tables.rows("loads", load="uplift")) or any(
        min(np.nan_to_num([each.point_kn, each.start_kn_per_m, each.end_kn_per_m])) < 0
        for each in tables.rows("beam_loads", beam=beam)
    )
    if not (parts[1:] or lifted):
        return ""
    if all(math.isclose(each.unbraced_bottom_m, each.end_m - each.start_m) for each in parts):
        return "braced at the supports only"
    longest = max(each.unbraced_bottom_m for each in parts)
    return f"braced every {tables.units.say(longest, 'm')}" if longest else "fully braced"


def support(tables: Tables, beam: str) -> str:
    built, parts = as_built(tables, beam), tables.rows("spans", beam=beam)
    unbraced = built and built.unbraced_length_m
    braced = f"unbraced length {tables.units.say(unbraced, 'm')}" if unbraced else "laterally braced"
    if bottom := _bottom_edge(tables, beam):
        top = f"braced every {tables.units.say(unbraced, 'm')}" if unbraced else "fully braced"
        braced = f"top edge {top}, bottom edge {bottom}"
    spans = sum(each.where.startswith("span") for each in parts)
    kind = "Continuous beam" if spans > 1 else "Overhanging beam" if parts[1:] else "Simple span"
    return f"{kind}, {braced}, {built.service if built else 'dry'} service."


def situation(tables: Tables, beam: str = "", *, alike: bool = True, supports: str = "") -> str:
    """Give the nominal loads, and the support if the beams are `alike`. The oldest results have no table of loads."""
    built, own = as_built(tables, beam), len(tables.rows("beam_loads", beam=beam))
    own_weight, named = bool(built and built.self_weight), []
    for row in (row for row in tables.rows("loads") if row.nominal_kpa != 0):
        given = math.isnan(row.nominal_kpa)
        amount = "with a user-defined distribution" if given else tables.units.say(row.nominal_kpa, "kPa", ".3g")
        included = " including self-weight" * (row.load == "dead" and alike and not own_weight)
        named.append(f"{load_name(row)} {amount}{included}")
    loads = f"Loads: {', '.join(named)}{', and self-weight' * (own_weight and alike)}. " * bool(named)
    loads += f"The beam has {counted(own, 'point or line load')} of its own. " * bool(own and alike)
    return (loads + (supports or support(tables, beam)) * alike).strip()
