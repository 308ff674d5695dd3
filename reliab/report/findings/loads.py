"""How a beam stands, and what it carries, as part of a question."""

import math
from typing import Any

from reliab.report.findings.lines import listed
from reliab.report.tables import Tables


def situation(tables: Tables, built: Any = None) -> str:
    """`built` is the beam's row of `as_built`, if it has one."""
    unbraced = built and built.unbraced_length_m and f"unbraced over {tables.units.say(built.unbraced_length_m, 'm')}"
    parts = [f"simple span, {unbraced or 'braced'}, {built.service if built else 'dry'}"]
    parts.append(_loads(tables, own_weight=bool(built and built.self_weight)))
    years = tables.study.get("loads", {}).get("years")
    return "; ".join(filter(None, [*parts, years and f"{years:g} years"]))


def _loads(tables: Tables, *, own_weight: bool) -> str:
    """Results from before there was a table of loads name none."""
    named = []
    for row in reversed(tables.rows("loads")):
        amount = "" if math.isnan(row.nominal_kpa) else f"{tables.units.say(row.nominal_kpa, 'kPa', '.3g')} "
        kinds = {"snow": f"{row.name or 'roof'} snow", "occupancy": f"{row.name or row.load} load", "dead": "dead load"}
        holds = " (own weight included)" if row.load == "dead" and not own_weight else ""
        named.append(f"{amount}{kinds[row.load]}{'' if amount else ' as given'}{holds}")
    return listed(named + ["its own weight"] * own_weight)
