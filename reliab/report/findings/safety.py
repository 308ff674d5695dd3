"""Sentences on a beam's largest spacing, its shear strength and its fire endurance."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.lines import STATES
from reliab.report.findings.verdicts import ASKS_MORE, least_load
from reliab.report.tables import Tables, decides, flag, headline_method

_CASES = {"lifetime": "by damage over a lifetime", "combined": "under snow and occupancy together"}


def _case(row: Any) -> str:
    """Say so too if less than the whole load is the worst. Older tables have no shares."""
    leading, companion = getattr(row, "leading_share", 1), getattr(row, "companion_share", 1)
    parts = [f"{leading:.0%} of that load"] * (leading < 1) + [f"{companion:.0%} of the other"] * (companion < 1)
    part = f" with {' and '.join(parts)}, as more would raise KD" if parts else ""
    return _CASES.get(row.load_case, f"in the {row.load_case} load case") + part


def _headline(tables: Tables, name: str, beam: str) -> list[Any]:
    return tables.rows(name, beam=beam, method=headline_method(tables[name])) if name in tables else []


def spacings(tables: Tables, beam: str) -> Iterator[str]:
    """Give the largest spacing by the target and by the code. The closer of the two comes first."""
    if not (rows := _headline(tables, "max_spacing", beam)):
        return
    # The least, and of equals the last: older tables never mark the system as the one that `governs`.
    rows.sort(key=lambda each: (each.spacing_m if each.spacing_m > 0 else 0, -each.Index))
    counted = [row for row in rows if decides(tables, row.limit_state)]
    by_code = next(iter(_headline(tables, "code_spacing", beam)), None)
    code_first = bool(by_code and (math.isnan(by_code.spacing_m) or by_code.spacing_m < counted[0].spacing_m))
    lines = [_by_target(tables, counted, closer=not code_first) + _assumed(tables, rows) + flag(*rows)]
    lines += [_by_code(tables, by_code, closer=code_first)] if by_code else []
    yield from lines[::-1] if code_first else lines


def _by_target(tables: Tables, rows: list[Any], *, closer: bool) -> str:
    row, at_most = rows[0], tables.units.at_most
    modes = [each for each in rows if each.limit_state in ("bending", "shear")]
    # The system is named by its weaker member, unless the other shortens the spacing too.
    named = modes[0] if row.limit_state == "system" and not modes[0].spacing_m > 1.01 * row.spacing_m else row
    state = STATES.get(named.limit_state, named.limit_state)
    if row.status == "failed":
        return f"It has no largest spacing in {state}. {tables.units.text(row.message)}"
    text = f"{'at most' if closer else 'up to'} {at_most(row.spacing_m)} apart for β = {row.target_beta:g}"
    text += f" in {years:g} years" if (years := tables.study.get("loads", {}).get("years")) else ""
    text += "" if row.method == "integration" else f" (by {row.method})"
    verb = "may be" if closer else "could be"
    if not (others := [each for each in rows if each is not named and each.limit_state != "system"]):
        return f"In {state} it {verb} {text}, {_case(row)}."
    more = ", ".join(
        f"{other.limit_state} {at_most(other.spacing_m) if other.spacing_m > 0 else 'none'}"
        + (f" (β = {other.target_beta:g})" if other.target_beta != row.target_beta else "")
        for other in others
    )
    governs = f"{state} govern{'s' * (named.limit_state != 'system')}"
    return f"It {verb} {text}; {governs}, {_case(row)}. The other limits: {more}."


def _assumed(tables: Tables, rows: list[Any]) -> str:
    return "".join(
        f" In deflection it has β = {row.target_beta:g} {tables.units.how_far(row.spacing_m)}; that target is assumed, "
        "and does not decide."
        for row in rows
        if not decides(tables, row.limit_state)
    )


def _by_code(tables: Tables, row: Any, *, closer: bool) -> str:
    if math.isnan(row.spacing_m):
        return f"It FAILS the code at every spacing. {row.message}"
    origin = getattr(row, "strength_origin", "given or derived")  # older tables do not say which
    strength = f"{tables.units.say(row.strength_mpa, 'MPa', '.1f')}, {origin}"
    who = "the code" if getattr(row, "strength_source", "") in ("listed", "given") else "the code's equations"
    states = getattr(row, "limit_states", "bending").split(", ")  # and they are in bending alone
    there = f" There β = {row.beta:.2f}{f': {ASKS_MORE}' if row.beta < row.target_beta else ''}."
    why = f"{row.governs} governs" if states[1:] else "that is in bending alone"
    return (
        f"By {who} it {'may be at most' if closer else 'could be up to'} {tables.units.at_most(row.spacing_m)} apart, "
        f"with a strength of {strength}; {why}.{least_load(row)}{there * (row.status != 'failed')}{flag(row)}"
    )


def exposures(tables: Tables, beam: str) -> Iterator[str]:
    roofs = {"sheltered": "sheltered from the wind", "normal": "with normal exposure to wind"}
    headline = min((row.spacing_m for row in _headline(tables, "max_spacing", beam) if row.governs), default=math.inf)
    # These are in bending, and would mislead where another limit state governs.
    for row in tables.rows("exposures", beam=beam, used=False):
        if row.max_spacing_m > 0 and min(row.spacing_m, row.max_spacing_m) < 1.01 * headline:
            spacing = tables.units.at_most(row.max_spacing_m)
            yield f"On a roof {roofs[row.exposure]}, bending meets the target to {spacing}."


def fire(tables: Tables, beam: str) -> Iterator[str]:
    for endurance in tables.rows("fire_endurance", beam=beam):
        rows, count, ratings = tables.rows("fire", beam=beam), tables.rows("beams", beam=beam)[0].n, []
        for row in rows:
            bound = "≥" if not row.failures else "≤" if row.failures == count else "="
            ratings.append(f"β {bound} {row.beta:.2f} at {row.rating_min:g} min")
        yield (
            f"Under {tables.units.say(endurance.load_kn_per_m, 'kN/m', '.3g')} it lasts {endurance.mean_min:.1f} min "
            f"in a fire on average; {', '.join(ratings)}.{flag(*rows)}"
        )


def shear(tables: Tables, beam: str) -> Iterator[str]:
    for row in tables.rows("shear", beam=beam):
        mean, specified = (tables.units.say(each, "MPa", ".2f") for each in (row.mean_mpa, row.specified_mpa))
        yield f"Mean shear strength {mean} under {row.loading} loading; specified {specified}."
