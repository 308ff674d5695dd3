"""Sentences on how well the tests and the snow record fix a beam's answer."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.lines import STATES, listed, two_places
from reliab.report.tables import Tables, decides

_SAID = 4  # times the tests


def _limits(tables: Tables, beam: str, section: str) -> list[Any]:
    """Return the limit states, the tightest first. One that no spacing meets is the tightest."""
    rows = [
        row for row in tables.rows("confidence_limits", beam=beam, section=section) if decides(tables, row.limit_state)
    ]
    if any(math.isnan(row.spacing_m) for row in rows):  # the answer says so already
        return []
    whole = any(row.limit_state == "system" for row in rows)
    rows = [row for row in rows if not (whole and row.limit_state == "bending")]
    return sorted(rows, key=lambda row: row.spacing_predictive_m if row.spacing_predictive_m > 0 else 0)


def _rests_on(rows: list[Any]) -> str:
    return max((row.rests_on for row in rows), key=len, default="")


def _apart(tables: Tables, metres: float) -> str:
    return "no spacing" if math.isnan(metres) else tables.units.at_most(metres)


def _checked_at(tables: Tables, beam: str) -> float:
    return (tables.rows("check", beam=beam) or tables.rows("confidence", beam=beam))[0].spacing_m


def shown_by_tests(tables: Tables, beam: str, spacing: float) -> bool:
    """Whether a checked beam meets its targets with its tests allowed for, or rests on none."""
    return all(row.spacing_predictive_m >= spacing for row in _limits(tables, beam, "check"))


def _interval(tables: Tables, beam: str, section: str) -> str:
    if not (betas := tables.rows("confidence", beam=beam)):
        return ""
    (row,) = tables.rows("confidence_limits", beam=beam, section=section, limit_state="bending")
    if not row.rests_on:
        return ""
    at, where = row, tables.units.at_most(row.spacing_m)
    if section == "check":
        asked = _checked_at(tables, beam)
        at, where = [each for each in betas if each.spacing_m == asked][-1], tables.units.say(asked, "m")
    least = "zero" if math.isnan(row.spacing_lower_m) else _apart(tables, row.spacing_lower_m)
    lead = "The" if [each.limit_state for each in _limits(tables, beam, section)] == ["bending"] else "In bending, the"
    text = (
        f" {lead} 90% interval on β at {where} is {two_places(at.beta_lower)} to {two_places(at.beta_upper)}, "
        f"and on the largest spacing {least} to "
        f"{_apart(tables, row.spacing_upper_m)}."
    )
    for more in tables.rows("more_tests", beam=beam, times=_SAID, section=section):
        text += f" With {_SAID} times the tests, bending would allow {_apart(tables, more.spacing_predictive_m)}."
    return text


def _tightest(tables: Tables, rows: list[Any]) -> str:
    first, *others = rows
    names = [STATES.get(row.limit_state, row.limit_state).removesuffix(" together") for row in rows]
    rest = listed([f"{name}: {_apart(tables, row.spacing_predictive_m)}" for name, row in zip(names[1:], others)])
    where = tables.units.how_far(first.spacing_predictive_m)
    return f"{where} in {names[0]}{f' ({rest})' if rest else ''}"


def of_check(tables: Tables, beam: str) -> Iterator[str]:
    if words := _rests_on(rows := _limits(tables, beam, "check")):
        shown = shown_by_tests(tables, beam, _checked_at(tables, beam))
        verb = "meets the target" if shown else "MISSES the target, and meets it only"
        verb = "meets the target" if math.isnan(rows[0].spacing_predictive_m) else verb
        yield f"Allowing for {words}, it {verb} {_tightest(tables, rows)}.{_interval(tables, beam, 'check')}"


def of_spacing(tables: Tables, beam: str) -> Iterator[str]:
    if words := _rests_on(rows := _limits(tables, beam, "spacing")):
        interval = _interval(tables, beam, "spacing")
        only = "only " * (rows[0].spacing_predictive_m < 0.98 * min(row.spacing_m for row in rows))
        yield f"Allowing for {words}, it meets the target {only}{_tightest(tables, rows)}.{interval}"
