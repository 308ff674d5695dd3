"""Sentences on the searches for a lay-up."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.findings.lines import Block, Line, block
from reliab.report.findings.loads import situation
from reliab.report.tables import Tables, flag
from reliab.words import capitalised, listed, target_text

_IN_FULL = 3  # depths; of more, each gets one line
_MOST_NAMED = 4
_UNDECIDED = "is within the sampling error of the requirement"
_FIGURES = {"moe": "MOE", "specified_strength": "specified strength", "beta": "β"}


def layups(tables: Tables) -> Iterator[Block]:
    for search in tables["layups"]["search"].unique():
        best = tables.rows("layups", search=search, rank=1)
        unchecked = "shear, deflection under load, and the lay-up rules of any standard"
        if len(best) > _IN_FULL:
            lines = [_verdict(tables, row, f"{_size(tables, row)}. ") for row in best]
            yield block(_heading(best[0], "at each depth"), [*_required(tables, best[0]), *lines], unchecked)
            continue
        for row in best:
            found: list[Line | str] = [
                _verdict(tables, row),
                *_supply(tables, row),
                *_others(tables, row),
                *_joints(tables, row),
            ]
            yield block(_heading(row, f"of {_size(tables, row)}"), [*_required(tables, row), *found], unchecked)


def _size(tables: Tables, row: Any) -> str:
    section, span = tables.units.section(row.width_mm, row.depth_mm), tables.units.say(row.span_m, "m")
    several = _supports(row).startswith("continuous")
    return f"{row.laminations} laminations, {section}, {'longest ' * several}span {span}"


def _supports(row: Any) -> str:
    return getattr(row, "supports", "simple span, laterally braced, dry service")  # older tables know no other


def _heading(row: Any, size: str) -> str:
    best = "lay-up that makes the most beams," if row.boards_m > 0 else "cheapest lay-up"
    return f"{row.search}: the {best} {size}"


def _required(tables: Tables, row: Any) -> Iterator[str]:
    say, needs = tables.units.say, []
    if row.required_specified_mpa > 0:
        needs.append(f"a specified strength of {say(row.required_specified_mpa, 'MPa')}")
    if row.required_moe_mpa > 0:
        needs.append(f"a mean MOE of {say(row.required_moe_mpa, 'MPa', ',.0f')}")
    if row.spacing_m > 0:
        needs.append(f"β = {target_text(row.target_beta)} in bending at {say(row.spacing_m, 'm')} spacing")
    yield f"Required: {listed(needs)}."
    if row.spacing_m > 0:
        yield situation(tables, supports=tables.units.text(f"{capitalised(_supports(row))}."))


def _takes(tables: Tables, row: Any, best: Any = None) -> str:
    """The boards go unsaid where they are the `best`'s, and the cost decides."""
    priced = not math.isnan(row.cost)
    said = row.boards_m > 0 and not (priced and best and math.isclose(row.boards_m, best.boards_m, rel_tol=1e-6))
    boards = [f"uses up {tables.units.say(row.boards_m, 'm')} of the supply per beam"] if said else []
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
    governs = f" {capitalised(_FIGURES[row.governs])} governs." * several
    text = (
        f"{start}Best lay-up, from the bottom: {row.layup}. It {_takes(tables, row)}, and has "
        f"{listed(figures)}.{governs}"
    )
    return Line(text + flag(row), "meets")


def _supply(tables: Tables, best: Any) -> Iterator[str]:
    if not (rows := tables.rows("layup_supply", search=best.search, laminations=best.laminations)):
        return
    out = [row.grade for row in rows if row.runs_out]
    left = [f"{row.grade} ({row.left_share:.1%})" for row in rows if row.left_share >= 0.0005]
    text = f"It uses {best.used_share:.1%} of the boards. "
    if left:
        text += (
            f"{listed(out)} run{'s' * (len(out) == 1)} out first. Left over, as shares of all the boards: "
            f"{listed(left)}."
        )
    else:
        merit = "is the cheapest" if best.cost >= 0 else "needs the fewest good boards"
        text += f"Of the lay-ups that use all the boards, it {merit}."
    standing = [f"{row.grade} for {listed(row.stands_in_for.split(', '))}" for row in rows if row.stands_in_for]
    which = "; ".join(standing) if len(standing) <= _MOST_NAMED else "see the report"
    yield text
    yield f"Surplus boards of better grades are substituted, nearest to mid-depth first: {which}." * bool(standing)


def _is_short(row: Any, best: Any) -> bool:
    """Say whether it misses the requirement even with its sampling error left out."""
    stresses = row.specified_mpa < best.required_specified_mpa or row.moe_mpa < best.required_moe_mpa
    return bool(stresses or row.beta < best.target_beta)


def _others(tables: Tables, best: Any) -> Iterator[str]:
    where = {"search": best.search, "laminations": best.laminations}
    for row in tables.rows("layups", rank=2, **where):
        yield f"Next best: {row.layup}, which {_takes(tables, row, best)}."
    for row in tables.rows("layups_tried", stage="confirmed", **where) if best.meets else ():
        if _saving(row, best) and not _is_short(row, best):
            yield (
                f"{row.layup} {_takes(tables, row, best)}, but {_UNDECIDED}. More simulated beams may show that it "
                "passes."
            )
            break
    for row in tables.rows("layups_compared", **where):
        lacks = listed([_FIGURES[each] for each in row.lacks.split(", ") if each])
        verdict = f"falls short in {lacks}" if _is_short(row, best) else _UNDECIDED
        said = [_takes(tables, row, best), "meets the requirement" if row.meets else verdict]
        outside = " It is outside the rules of this search." * (not row.allowed)
        yield f"{row.name} {', and '.join(filter(None, said))}.{outside}"


def _joints(tables: Tables, best: Any) -> Iterator[str]:
    for row in tables.rows("layup_joints", search=best.search, laminations=best.laminations):
        change = f"Making the finger joints {row.joint_factor - 1:.0%} stronger"
        if row.joints == "proof load":
            change = (
                f"Proof loading the finger joints ({tables.units.say(row.proof_load_mpa, 'MPa', '.1f')} in the outer "
                "grade)"
            )
        gain = row.same_layup_specified_mpa - best.specified_mpa
        effect = (
            f"{'raise' if gain >= 0 else 'lower'} its specified strength by {tables.units.say(abs(gain), 'MPa', '.1f')}"
        )
        effect = f"give it β = {row.same_layup_beta:.2f}" if best.spacing_m > 0 else effect
        if not best.meets:
            worth = f"and {row.layup} would then meet the requirement" if row.meets else "which is not enough"
        else:
            saving = row.meets and _saving(row, best)
            worth = f"or save {saving} with {row.layup}" if saving else "but would allow no more economical lay-up"
        yield f"{change} would {effect}, {worth}."
