"""Sentences on a checked or sized beam. The code's verdict and the target's stand apart."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from reliab.report.findings.confidence import shown_by_tests
from reliab.report.findings.lines import Block, Line, listed
from reliab.report.tables import Tables, decides, flag

ASKS_MORE = "the target asks more of this beam than the code does"


def _percent(utilisation: float) -> str:
    """What fails must not read as 100%."""
    just_over = 1 + 1e-9 < utilisation < 1.005
    return f"{math.ceil(1000 * utilisation) / 10:.1f}%" if just_over else f"{utilisation:.0%}"


def _beta(beta: float, target: float) -> str:
    """What misses must not read as the target."""
    text = f"{math.floor(1000 * beta) / 1000:.3f}" if beta + 1e-9 < target <= round(beta, 2) else f"{beta:z.2f}"
    return text.replace("-", "−")


def least_load(*rows: Any) -> str:
    """Name the code's least roof load, if one governs. Older tables have none."""
    states: dict[str, list[str]] = {}
    for row in (row for row in rows if getattr(row, "least_load", "")):
        states.setdefault(row.least_load, []).append(getattr(row, "limit_state", None) or row.governs)
    return "".join(f" The {name} governs in {listed(own)}, and is not part of β." for name, own in states.items())


def _code(tables: Tables, section: str, row: Any) -> str:
    """Name what was met. With a strength that no code lists, or other factors, that is not the code itself."""
    own = " with this study's factors" if tables.study.get(section, {}).get("factors") else ""
    if row.strength_source != "derived":
        given = ", with the strength as given" if row.strength_source == "given" else ""
        return f"the code ({row.code}{own}{given})"
    strength = f" of {tables.units.say(row.strength_mpa, 'MPa', '.1f')}" if section == "check" else ""
    return f"the equations of {row.code}{own}, for a strength{strength} {row.strength_origin}, which no code lists"


def _again(row: Any) -> str:
    """Name a criterion that the answer has already named in full."""
    derived = row.criterion == "code" and row.strength_source == "derived"
    return "those equations" if derived else f"the {row.criterion}"


def _by_code(tables: Tables, code: Any, rows: list[Any]) -> Line:
    if pd.isna(code.meets):
        return Line(f"NO VERDICT by the code. {code.message}")
    first, *others = sorted((row for row in rows if row.utilisation >= 0), key=lambda row: -row.utilisation)
    shares = [f"{first.limit_state} is at {_percent(first.utilisation)}"]
    shares += [f"{row.limit_state} at {_percent(row.utilisation)}" for row in others]
    ratio = tables.study.get("deflection", {}).get("span_ratio")
    own = f" This study sets a deflection limit of span/{ratio:g}." if ratio else ""
    text = f"{'MEETS' if code.meets else 'FAILS'} {_code(tables, 'check', code)}: {listed(shares)}."
    return Line(text + least_load(first, *others) + own, "meets" if code.meets else "fails")


def _by_target(tables: Tables, code: Any, target: Any, rows: list[Any], *, shown: bool) -> Line:
    states = {row.limit_state: row for row in rows}
    strength, wanted = getattr(target, "beta_strength", target.beta), states["bending"].target_beta
    weaker = min(("bending", "shear"), key=lambda state: states[state].beta)
    parts = [f"β = {_beta(strength, wanted)} against {wanted:g} in strength, where {weaker} governs"]
    if row := states.get("deflection"):
        decided = not target.meets and target.governs == "deflection"
        part = f"β = {_beta(row.beta, row.target_beta)} against {row.target_beta:g} in deflection"
        if not decides(tables, "deflection") and hasattr(target, "beta_strength"):  # in older results it did decide
            part = f"β = {_beta(row.beta, row.target_beta)} in deflection, whose assumed target of {row.target_beta:g} "
            part += "does not decide the verdict"
        parts.insert(0 if decided else 1, part)
    text = f"{'MEETS' if target.meets else 'MISSES'} the target: {'; '.join(parts)}"
    more = f" So {ASKS_MORE}." if not pd.isna(code.meets) and code.meets and not target.meets else ""
    if target.meets and not shown:
        warning = "but only if the fit to its data is exact. With their uncertainty, it MISSES."
        return Line(f"{text}; {warning}{flag(target, *rows)}", "fails")
    return Line(f"{text}.{more}{flag(target, *rows)}", "meets" if target.meets else "fails")


def verdicts(tables: Tables, beam: str) -> Iterator[Line | str]:
    if not (rows := tables.rows("check", beam=beam)):
        return
    code, target = tables.rows("verdicts", beam=beam)
    yield _by_code(tables, code, rows)
    yield _by_target(tables, code, target, rows, shown=shown_by_tests(tables, beam, target.spacing_m))
    limits = []
    for row in (each for each in (code, target) if each.limited_by):
        limits.append(f"{_again(row)} {tables.units.how_far(row.max_spacing_m)} ({row.limited_by} governs)")
    yield f"It meets {', and '.join(limits)}."


def sizing(tables: Tables, beam: str) -> Iterator[str]:
    section, checked = tables.units.section, tables.rows("check", beam=beam)
    for row in tables.rows("sizing", beam=beam):
        what = _code(tables, "sizing", row) if row.criterion == "code" and not checked else _again(row)
        if checked and row.spacing_m != checked[0].spacing_m:
            what += f" at {tables.units.say(row.spacing_m, 'm')}"
        if row.status == "failed":
            yield f"No section for the {row.criterion}: {row.message}"
            continue
        if row.criterion == "code":
            why = f"{row.governs} is at {_percent(row.utilisation)}"
        else:
            why = f"β = {_beta(row.beta, row.target_beta)} against {row.target_beta:g}"
            deflection = f" in strength, and deflection governs with {row.beta_deflection:z.2f}"
            why += deflection if row.governs == "deflection" else f", and {row.governs} governs"
            why += ", but it does not meet the code" * (not row.meets_code and row.utilisation > 1)
        own = tables.rows("beams", beam=beam)[0].width_mm
        others = tables.rows("runners_up", beam=beam, criterion=row.criterion)
        same = [each for each in others if each.width_mm == own]
        after = "".join(
            f" {'At its own width' if same else 'Next'}: {section(each.width_mm, each.depth_mm)}."
            for each in (same or others)[:1]
        )
        found = f"The smallest section for {what} is {section(row.width_mm, row.depth_mm)}: {why}."
        yield f"{found}{least_load(row)}{_with_tests(tables, row)}{after}{flag(row)}"


def _with_tests(tables: Tables, row: Any) -> str:
    if not isinstance(words := getattr(row, "rests_on", None), str):
        return ""
    allowed = row.spacing_predictive_m
    where = tables.units.how_far(allowed)
    return f" Allowing for {words}, that section meets it {'only ' * (allowed < row.spacing_m)}{where}."


def failing(tables: Tables) -> Iterator[Block]:
    """Name every beam that fails, as the answer has room for only some of a long list."""
    if len(tables["beams"]) < 2:
        return
    found: dict[str, list[str]] = {}
    for row in tables.rows("verdicts"):
        if pd.isna(row.meets):
            found.setdefault("NO VERDICT by the code", []).append(row.beam)
        elif not row.meets and row.criterion == "code":
            found.setdefault("FAILS the code", []).append(f"{row.beam} ({row.governs} at {_percent(row.utilisation)})")
        elif not row.meets:
            figure = f"β = {_beta(row.beta, row.target_beta)} against {row.target_beta:g} in {row.governs}"
            older = row.governs == "deflection" and not hasattr(row, "beta_strength")  # its β is that in strength
            found.setdefault("MISSES the target", []).append(f"{row.beam} ({row.governs if older else figure})")
        elif row.criterion == "target" and not shown_by_tests(tables, row.beam, row.spacing_m):
            found.setdefault("MISSES the target", []).append(f"{row.beam} (once its tests are allowed for)")
    if found:
        count = len(tables["beams"])
        lines = (f"{verdict}, {len(names)} of {count} beams: {', '.join(names)}." for verdict, names in found.items())
        yield [Line(text, "fails") for text in sorted(lines)]
