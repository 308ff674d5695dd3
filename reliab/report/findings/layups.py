"""Sentences on the searches for a lay-up."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.lines import Block, Line, block, listed
from reliab.report.findings.loads import situation
from reliab.report.tables import Tables, flag

_IN_FULL = 3  # depths; of more, each gets one line
_MOST_NAMED = 4
_FIGURES = {"moe": "MOE", "specified_strength": "strength", "beta": "β"}


def layups(tables: Tables) -> Iterator[Block]:
    for search in tables["layups"]["search"].unique():
        best = tables.rows("layups", search=search, rank=1)
        unchecked = "compression failure, shear, deflection under load, and the lay-up rules of any standard"
        if len(best) > _IN_FULL:
            lines = [_verdict(tables, row, f"{_size(tables, row)}: ") for row in best]
            yield block(_question(tables, best[0], "at each depth"), lines, unchecked, most=len(best) + 2)
            continue
        for row in best:
            more = [*_supply(tables, row), " ".join(_others(tables, row)), " ".join(_joints(tables, row))]
            lines = [_verdict(tables, row), *map(Line, filter(None, more))]
            yield block(_question(tables, row, f"of {_size(tables, row)}"), lines, unchecked)


def _size(tables: Tables, row: Any) -> str:
    section, span = tables.units.section(row.width_mm, row.depth_mm), tables.units.say(row.span_m, "m")
    return f"{row.laminations} laminations, {section} on {span}"


def _question(tables: Tables, row: Any, size: str) -> str:
    say, needs = tables.units.say, []
    if row.required_specified_mpa > 0:
        needs.append(f"a specified strength of {say(row.required_specified_mpa, 'MPa')}")
    if row.required_moe_mpa > 0:
        needs.append(f"an MOE of {say(row.required_moe_mpa, 'MPa', ',.0f')}")
    loads = ""
    if row.spacing_m > 0:
        needs.append(f"β = {row.target_beta:g} in bending at {say(row.spacing_m, 'm')} apart")
        loads = f"; {situation(tables)}"
    if row.boards_m > 0:
        return f"{row.search}: the lay-up {size}, that makes the most beams with {listed(needs)}{loads}."
    return f"{row.search}: the cheapest lay-up {size}, with {listed(needs)}{loads}."


def _takes(tables: Tables, row: Any, best: Any = None) -> str:
    """The boards go unsaid where they are the `best`'s, and the cost decides."""
    priced = not math.isnan(row.cost)
    said = row.boards_m > 0 and not (priced and best and math.isclose(row.boards_m, best.boards_m, rel_tol=1e-6))
    boards = [f"takes {tables.units.say(row.boards_m, 'm')} of boards a beam"] if said else []
    return listed(boards + [f"costs {row.cost:,.6g}"] * priced)


def _saving(row: Any, best: Any) -> str:
    """Say what it saves on the best, if anything. Boards come before cost."""
    for what, own, theirs in (("boards", row.boards_m, best.boards_m), ("cost", row.cost, best.cost)):
        if abs(own - theirs) > 1e-6 * theirs:
            return f"{1 - own / theirs:.1%} of the {what}" if own < theirs else ""
    return ""


def _verdict(tables: Tables, row: Any, start: str = "") -> Line:
    if not row.meets:
        return Line(start + tables.units.text(row.message), "fails")
    number, say = tables.units.number, tables.units.say
    strength = f"{number(row.specified_mpa, 'MPa', '.2f')} ± {say(row.specified_se_mpa, 'MPa', '.2f')}"
    figures = [f"β = {row.beta:.3f} ± {row.beta_se:.3f}"] * (row.spacing_m > 0)
    figures += [f"a specified strength of {strength}", f"an MOE of {say(row.moe_mpa, 'MPa', ',.0f')}"]
    several = sum(each > 0 for each in (row.required_specified_mpa, row.required_moe_mpa, row.spacing_m)) > 1
    governs = f"; {_FIGURES[row.governs]} is the closer to its limit" * several
    text = f"{start}{row.layup}, from the tension face, {_takes(tables, row)}. It has {listed(figures)}{governs}."
    return Line(text + flag(row), "meets")


def _supply(tables: Tables, best: Any) -> Iterator[str]:
    if not (rows := tables.rows("layup_supply", search=best.search, laminations=best.laminations)):
        return
    out = [row.grade for row in rows if row.runs_out]
    left = [f"{row.grade} ({row.left_share:.1%})" for row in rows if row.left_share >= 0.0005]
    text = f"It uses {best.used_share:.1%} of the boards. "
    if left:
        text += f"{listed(out)} run{'s' * (len(out) == 1)} out; left over: {listed(left)}."
    else:
        merit = "is the cheapest" if best.cost >= 0 else "needs the fewest good boards"
        text += f"Of the lay-ups that leave no grade over, it {merit}."
    standing = [f"{row.grade} for {listed(row.stands_in_for.split(', '))}" for row in rows if row.stands_in_for]
    which = "; ".join(standing) if len(standing) <= _MOST_NAMED else "see the table layup_supply"
    yield text + f" Stand-ins, nearest to mid-depth first: {which}." * bool(standing)


def _is_short(row: Any, best: Any) -> bool:
    """Say whether it misses the requirement even with its sampling error left out."""
    stresses = row.specified_mpa < best.required_specified_mpa or row.moe_mpa < best.required_moe_mpa
    return bool(stresses or row.beta < best.target_beta)


def _others(tables: Tables, best: Any) -> Iterator[str]:
    where = {"search": best.search, "laminations": best.laminations}
    for row in tables.rows("layups", rank=2, **where):
        yield f"The next best, {row.layup}, {_takes(tables, row, best)}."
    for row in tables.rows("layups_tried", stage="confirmed", **where) if best.meets else ():
        if _saving(row, best) and not _is_short(row, best):
            yield f"{row.layup} {_takes(tables, row, best)}, but is too close to call: a higher count may pass it."
            break
    for row in tables.rows("layups_compared", **where):
        lacks = listed([_FIGURES[each] for each in row.lacks.split(", ") if each])
        verdict = f"falls short in {lacks}" if _is_short(row, best) else "is too close to call"
        said = [_takes(tables, row, best), "meets the requirement" if row.meets else verdict]
        outside = " It is outside the rules of this search." * (not row.allowed)
        yield f"{row.name} {', and '.join(filter(None, said))}.{outside}"


def _joints(tables: Tables, best: Any) -> Iterator[str]:
    for row in tables.rows("layup_joints", search=best.search, laminations=best.laminations):
        change = f"Joints {row.joint_factor - 1:.0%} stronger"
        if row.joints == "proof load":
            change = f"A joint proof load ({tables.units.say(row.proof_load_mpa, 'MPa', '.1f')} in the outer grade)"
        gain = row.same_layup_specified_mpa - best.specified_mpa
        effect = f"{'add' if gain >= 0 else 'lose'} {tables.units.say(abs(gain), 'MPa', '.1f')}"
        effect = f"give it β = {row.same_layup_beta:.2f}" if best.spacing_m > 0 else effect
        if not best.meets:
            worth = f"and let {row.layup} meet it" if row.meets else "which is not enough"
        else:
            saving = row.meets and _saving(row, best)
            worth = f"or save {saving} with {row.layup}" if saving else "but save nothing"
        yield f"{change} would {effect}, {worth}."
