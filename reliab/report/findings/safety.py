"""Sentences on a beam's maximum spacing, its shear strength and its fire resistance."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.loads import years
from reliab.report.findings.verdicts import design_strength, minimum_load
from reliab.report.tables import Tables, decides, flag, headline_method
from reliab.words import beta_text, in_words, listed, target_text


def _partial_loading(row: Any) -> str:
    """Say so if less than the whole load is the most severe. Older tables have no shares."""
    leading, companion = getattr(row, "leading_share", 1), getattr(row, "companion_share", 1)
    parts = [f"{leading:.0%} of the leading load"] * (leading < 1)
    parts += [f"{companion:.0%} of the companion load"] * (companion < 1)
    text = f"The most severe case has {listed(parts)}, because a smaller load lowers the load-duration factor."
    return text * bool(parts)


def _headline(tables: Tables, name: str, beam: str) -> list[Any]:
    return tables.rows(name, beam=beam, method=headline_method(tables[name])) if name in tables else []


def spacings(tables: Tables, beam: str) -> Iterator[str]:
    """Give the maximum spacing for the target and by the code. The smaller of the two comes first."""
    if not (rows := _headline(tables, "max_spacing", beam)):
        return
    # The least, and of equals the last: older tables never mark the system as the one that `governs`.
    rows.sort(key=lambda each: (each.spacing_m if each.spacing_m > 0 else 0, -each.Index))
    counted = [row for row in rows if decides(tables, row.limit_state)]
    by_target = list(_by_target(tables, counted, flag(*rows)))
    for code in _headline(tables, "code_spacing", beam)[:1]:
        lines = list(_by_code(tables, code))
        by_target = by_target + lines if code.spacing_m >= counted[0].spacing_m else lines + by_target
    yield from by_target


def _by_target(tables: Tables, rows: list[Any], warned: str) -> Iterator[str]:
    row, at_most = rows[0], tables.units.at_most
    modes = [each for each in rows if each.limit_state in ("bending", "shear")]
    # The system is named by its weaker component, unless the other shortens the spacing too.
    named = modes[0] if row.limit_state == "system" and not modes[0].spacing_m > 1.01 * row.spacing_m else row
    state, case = in_words("limit_state", named.limit_state), in_words("load_case", row.load_case)
    if row.status == "failed":
        yield f"Maximum spacing for the target β in {state}: none. {tables.units.text(row.message)}"
        return
    period = f"{years(tables):g}-year " if years(tables) else ""
    method = "" if row.method == "integration" else f", by {in_words('method', row.method)}"
    others = [each for each in rows if each is not named and each.limit_state != "system"]
    governs = f"{state.capitalize()} under {case} governs."
    if named.limit_state == "system":
        governs = f"Bending and shear under {case} govern together."
    yield (
        f"Maximum spacing: {at_most(row.spacing_m)} for a {period}reliability index β = {target_text(row.target_beta)}"
        f"{method}. {governs if others else f'This is for {state} only, under {case}.'}{warned}"
    )
    yield _partial_loading(row)
    yield " ".join(
        f"{other.limit_state.capitalize()} alone would allow {at_most(other.spacing_m)}"
        + (f", for β = {target_text(other.target_beta)}." if other.target_beta != row.target_beta else ".")
        for other in others
    )


def _by_code(tables: Tables, row: Any) -> Iterator[str]:
    if math.isnan(row.spacing_m):
        yield f"Maximum spacing by the code: none. {tables.units.text(row.message)}"
        return
    states = getattr(row, "limit_states", "bending").split(", ")  # older tables are for bending only
    governs = f"{row.governs.capitalize()} governs." if states[1:] else "This is for bending only."
    below = f", which is below the target of {target_text(row.target_beta)}" * (row.beta < row.target_beta)
    there = f" At that spacing, β for strength is {beta_text(row.beta, row.target_beta)}{below}." * (
        row.status != "failed"
    )
    keys = tables.study.get("spacing", {})
    whose = "the code" + " with your factors" * bool(keys.get("factors"))
    whose = "your design equation" if isinstance(keys.get("format"), dict) else whose
    yield f"Maximum spacing by {whose}: {tables.units.at_most(row.spacing_m)}. {governs}{there}{flag(row)}"
    yield from (design_strength(tables, row), minimum_load(row))


def exposures(tables: Tables, beam: str) -> Iterator[str]:
    roofs = {"sheltered": "sheltered from the wind", "normal": "with normal exposure to wind"}
    headline = min((row.spacing_m for row in _headline(tables, "max_spacing", beam) if row.governs), default=math.inf)
    # These are in bending, and would mislead where another limit state governs.
    for row in tables.rows("exposures", beam=beam, used=False):
        if row.max_spacing_m > 0 and min(row.spacing_m, row.max_spacing_m) < 1.01 * headline:
            spacing = tables.units.at_most(row.max_spacing_m)
            yield (
                f"On a roof {roofs[row.exposure]}, the maximum spacing for the target β in bending would be {spacing}."
            )


def fire(tables: Tables, beam: str) -> Iterator[str]:
    for endurance in tables.rows("fire_endurance", beam=beam):
        rows, count, ratings = tables.rows("fire", beam=beam), tables.rows("beams", beam=beam)[0].n, []
        for row in rows:
            bound = "≥" if not row.failures else "≤" if row.failures == count else "="
            ratings.append(f"β {bound} {beta_text(row.beta)} for a rating of {row.rating_min:g} min")
        yield (
            f"Fire resistance under {tables.units.say(endurance.load_kn_per_m, 'kN/m', '.3g')}: "
            f"{endurance.mean_min:.1f} min on average. Given that a fire occurs, {listed(ratings)}.{flag(*rows)}"
        )


def shear(tables: Tables, beam: str) -> Iterator[str]:
    for row in tables.rows("shear", beam=beam):
        mean, specified = (tables.units.say(each, "MPa", ".2f") for each in (row.mean_mpa, row.specified_mpa))
        yield f"Shear strength under {row.loading} loading: mean {mean}, specified value {specified}."
