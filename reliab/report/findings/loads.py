"""Sentences that say what a beam is, how it is supported, and what it carries."""

import math
from typing import Any

from reliab.report.tables import Tables

_SOURCES = {"tests": "tested beam", "given": "beam of a given strength"}


def as_built(tables: Tables, beam: str) -> Any:
    """Return its row of that table, or None for a braced, dry beam of no named grade."""
    return next(iter(tables.rows("as_built", beam=beam)), None)


def material(tables: Tables, row: Any) -> str:
    return getattr(as_built(tables, row.beam), "grade", "") or _SOURCES.get(row.source, f"lay-up {row.layup}")


def years(tables: Tables) -> float | None:
    return tables.study.get("loads", {}).get("years")


def load_name(row: Any) -> str:
    if row.load == "snow":
        return f"roof snow ({row.name})" if row.name else "roof snow"
    return f"occupancy ({row.name})" if row.name else row.load


def support(tables: Tables, built: Any = None) -> str:
    unbraced = built and built.unbraced_length_m
    braced = f"unbraced length {tables.units.say(unbraced, 'm')}" if unbraced else "laterally braced"
    return f"Simple span, {braced}, {built.service if built else 'dry'} service."


def situation(tables: Tables, built: Any = None, *, alike: bool = True) -> str:
    """Give the nominal loads, and the support if the beams are `alike`. The oldest results have no table of loads."""
    own_weight, named = bool(built and built.self_weight), []
    for row in tables.rows("loads"):
        given = math.isnan(row.nominal_kpa)
        amount = "with a user-defined distribution" if given else tables.units.say(row.nominal_kpa, "kPa", ".3g")
        included = " including self-weight" * (row.load == "dead" and alike and not own_weight)
        named.append(f"{load_name(row)} {amount}{included}")
    loads = f"Loads: {', '.join(named)}{', and self-weight' * (own_weight and alike)}. " * bool(named)
    return (loads + support(tables, built) * alike).strip()
