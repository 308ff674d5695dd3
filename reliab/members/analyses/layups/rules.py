"""The grades that a search may use, what they cost, and where each may lie."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from reliab.errors import InputError, located, unknown
from reliab.glulam.search.economy import LESS_STIFF, Economy, better
from reliab.glulam.search.space import Space, outermost, space_of

if TYPE_CHECKING:
    from reliab.members.analyses.layups.search import LayupSearch

MAX_GRADES = 20


def economy_of(search: "LayupSearch") -> tuple[list[str], Economy]:
    """Return the names of the grades that may be used, in the order of the economy's arrays."""
    stock, amounts = search.beam.glulam.stock, search.supply or {}
    for key, figures in {"prices": search.prices or {}, "supply": amounts}.items():
        for name in (name for name in figures if name not in stock.grades):
            raise InputError(faults=[(key, unknown("grade", name, stock.grades))])
    supply = {name: each / (search.supply_total or sum(amounts.values())) for name, each in amounts.items()}
    prices = search.prices or {}
    names = [name for name in stock.grades if (supply.get(name) if supply else name in prices)]
    if not 0 < len(names) <= MAX_GRADES:
        raise InputError(faults=[("supply", f"it has {len(names)} grades, and the limits are 1 and {MAX_GRADES}.")])
    if prices and (unpriced := [name for name in names if name not in prices]):
        raise InputError(faults=[("prices", f"the supply has {', '.join(unpriced)} too. Give each grade a price.")])
    if absent := [name for name in stock.grades if name not in names]:
        text = f"The search does not use {', '.join(absent)}, because no {'supply' if supply else 'price'} is given."
        search.notes.note("grades-left-out", search.topic, text)

    less_stiff = 0.0 if search.moe else LESS_STIFF
    if not supply:
        search.notes.unused(search.topic, "it is for a `supply`", *search._changed("stand_ins"))
    else:
        search.notes.record_assumption(
            "no-waste", search.topic, "Each lamination uses one span's length of boards, with no waste."
        )
    if supply and search.stand_ins:
        stiff = f"at most {less_stiff:.0%} less stiff" if less_stiff else "no less stiff"
        search.notes.record_assumption(
            "stand-ins",
            search.topic,
            f"A board may be substituted for one of another grade if, on average, it is no weaker and {stiff}.",
        )
    return names, Economy(
        prices=np.array([prices[name] for name in names], float) if prices else None,
        supply=np.array([supply[name] for name in names], float) if supply else None,
        better=better([stock._models[name].grade for name in names], less_stiff=less_stiff),
        stand_ins=search.stand_ins,
    )


def _compression(search: "LayupSearch") -> list[Any]:
    stock = search.beam.glulam.stock
    if not ((rule := stock.compression) and rule.zones):
        if search.balanced is False:
            why = (
                f"in the model, all grades yield at the same strain, and {stock.name} has no rule for the compression "
                "face, so an unbalanced lay-up would have the worst boards on top. Give the stock a `compression` "
                "rule, or leave this out."
            )
            raise InputError(faults=[("balanced", why)])
        text = (
            f"The model does not know how strong each grade is in compression, and {stock.name} has no rule for the "
            "compression face, so only balanced lay-ups are tried."
        )
        search.notes.caution("compression-rule", search.topic, text)
        return []
    zones = "; ".join(
        f"only {', '.join(each['grades'])} in the top {100 * each['share']:.3g}% of the depth" for each in rule.zones
    )
    text = (
        "The model does not know how strong each grade is in compression, so the search follows the rule of "
        f"{stock.name} for the compression zone: {zones}."
    )
    search.notes.caution("compression-rule", search.topic, text)
    search.notes.record_assumption("compression-zones", search.topic, text, rule.source or "given", bool(rule.assumed))
    return rule.zones


def _place(written: str, laminations: int) -> int:
    """Return the index of a lamination that is counted from either face."""
    number = int(written.replace("−", "-")) if re.fullmatch(r"[-−+]?[0-9]{1,6}", written) else 0
    if not 0 < abs(number) <= laminations:
        raise InputError(
            f'"{written[:40]}" is not one of the {laminations} laminations. Count from 1 at the bottom, or from -1 at '
            "the top."
        )
    return number - 1 if number > 0 else laminations + number


def space_for(search: "LayupSearch", names: list[str], laminations: int) -> Space:
    stock, zones = search.beam.glulam.stock, _compression(search)
    allowed = np.ones((laminations, len(names)), bool)
    for zone in zones:
        allowed[-outermost(zone["share"], laminations) :] &= np.isin(names, zone["grades"])
        if not allowed[-1].any():
            raise InputError(
                f"the compression face of {stock.name} needs one of {', '.join(zone['grades'])}, and there is only "
                f"{', '.join(names)}. Add one to `{'supply' if search.supply else 'prices'}`."
            )
    with located("fixed"):
        for written, name in search.fixed.items():
            place = _place(str(written), laminations)
            if name not in names:
                raise InputError(unknown("grade", name, names))
            if not allowed[place, names.index(name)]:
                may = ", ".join(np.compress(allowed[place], names))
                raise InputError(
                    f"lamination {place + 1} of {laminations} cannot be {name}: the stock's rule for the compression "
                    f"face, or another entry here, leaves only {may}."
                )
            allowed[place] = np.array(names) == name
    over_supports = not search.beam._layout.is_simple
    balanced, order = (over_supports or not zones) if search.balanced is None else search.balanced, None
    if over_supports and search.specified_strength and not balanced:
        text = (
            "The required specified strength is that in sagging. Only a required β covers the hogging at the supports."
        )
        search.notes.caution("specified-in-sagging", search.topic, text)
    if not any(balanced or _place(str(each), laminations) < laminations // 2 for each in search.fixed):
        order = better([stock._models[name].grade for name in names])
        text = (
            "No inner tension lamination may be of a better grade than the outer one, because the model has not been "
            "tested for such lay-ups."
        )
        search.notes.record_assumption("outer-lamination", search.topic, text)
    space = space_of(allowed, balanced=balanced, most_zones=search.max_zones, better=order)
    # Starting lay-ups must stay in the space, and rules for the top can force a better grade inside the outer one.
    both = replace(space, hogs=search.hogs)
    return both if both.holds(space.starts()).all() else space
