"""From a search's keys to the grades that it may use, what they cost, and where each may lie."""

import math
import re

import numpy as np

from reliab.errors import InputError, located, unknown
from reliab.glulam.grading import REJECTED, UNGRADED
from reliab.glulam.search.economy import LESS_STIFF, Economy, better
from reliab.glulam.search.space import Space, outermost, space_of
from reliab.study.beams.stock_keys import CompressionZone
from reliab.study.beams.stocks import Stock
from reliab.study.choices.layups.keys import MAX_GRADES, LayupKeys
from reliab.study.core.context import Context
from reliab.study.data.grading import grading_named


def _graded(context: Context, name: str, stock: Stock, topic: str) -> dict[str, float]:
    """Return the yield of each of the stock's grades, as a share of all the boards."""
    grading = grading_named(context, name)
    grades, ruled = grading.grades(stock.grades), list(dict(grading.limits))
    if not set(ruled) & set(stock.grades):
        raise InputError(
            f"{name} has no grade of {stock.name}, which has {', '.join(stock.grades)}. The grading's are "
            f"{', '.join(ruled)}. Give both the same names."
        )
    if not (present := [each for each in stock.grades if each in ruled and (grades == each).any()]):
        raise InputError(
            f"no board of {name} gets a grade of {stock.name}: {(grades == UNGRADED).sum():,} lack a value, and "
            f"{(grades == REJECTED).sum():,} meet no grade's limits. Check its columns and their units."
        )
    if foreign := [each for each in ruled if each not in stock.grades]:
        text = f"The stock has no {', '.join(foreign)}, so such a board takes the next grade whose limits it meets."
        context.note("regraded", topic, text)
    text = f"The graded boards are taken to be as strong and as stiff as the grades of those names in {stock.name}."
    context.caution("graded-like-stock", topic, text)
    shares = {each: grading.share_by_length(grades == each) for each in present}
    if any(map(math.isnan, shares.values())):
        context.basis("equal-boards", topic, "The graded boards are equally long, as the grading has no `length`.")
        return {each: float((grades == each).mean()) for each in present}
    return shares


def economy_of(context: Context, keys: LayupKeys, stock: Stock, topic: str) -> tuple[list[str], Economy]:
    """Return the names of the grades that may be used, in the order of the economy's arrays."""
    for key, figures in {"prices": keys.prices, "supply": keys.supply}.items():
        for name in figures if isinstance(figures, dict) else ():
            if name not in stock.grades:
                raise InputError(faults=[(key, unknown("grade", name, stock.grades))])
    if isinstance(keys.supply, str):
        with located("supply"):
            supply = _graded(context, keys.supply, stock, topic)
    else:
        supply = {name: each / sum(keys.supply.values()) for name, each in keys.supply.items()} if keys.supply else {}
    prices = keys.prices or {}
    names = [name for name in stock.grades if (supply.get(name) if supply else name in prices)]
    if not 0 < len(names) <= MAX_GRADES:
        raise InputError(faults=[("supply", f"it has {len(names)} grades, and the limits are 1 and {MAX_GRADES}.")])
    if prices and (unpriced := [name for name in names if name not in prices]):
        raise InputError(faults=[("prices", f"the supply has {', '.join(unpriced)} too. Give each grade a price.")])
    if absent := [name for name in stock.grades if name not in names]:
        text = f"It uses no {', '.join(absent)}, for want of {'boards' if supply else 'a price'}."
        context.note("grades-left-out", topic, text)

    less_stiff = 0.0 if keys.needs.moe else LESS_STIFF
    if not supply:
        context.unused(topic, "it is for a `supply`", *keys.changed("stand_ins"))
    else:
        context.basis("no-waste", topic, "Each lamination takes one span's length of boards, and none is wasted.")
    if supply and keys.stand_ins:
        stiff = f"at most {less_stiff:.0%} less stiff" if less_stiff else "no less stiff"
        context.basis(
            "stand-ins", topic, f"A grade may stand in for another if on average it is no weaker, and {stiff}."
        )
    return names, Economy(
        prices=np.array([prices[name] for name in names], float) if prices else None,
        supply=np.array([supply[name] for name in names], float) if supply else None,
        better=better([stock.grades[name] for name in names], less_stiff=less_stiff),
        stand_ins=keys.stand_ins,
    )


def _compression(context: Context, keys: LayupKeys, stock: Stock, topic: str) -> list[CompressionZone]:
    if not ((rule := stock.keys.compression) and rule.zones):
        if keys.balanced is False:
            why = (
                f"{stock.name} has no rule for the compression face, and the model no failure there, so the worst "
                "boards would go on top. Give the stock `compression`, or leave this out."
            )
            raise InputError(faults=[("balanced", why)])
        text = f"No wood fails in compression here, and {stock.name} has no rule for it: lay-ups are balanced."
        context.caution("compression-rule", topic, text)
        return []
    zones = "; ".join(f"in the top {100 * each.share:.3g}% only {', '.join(each.grades)}" for each in rule.zones)
    text = f"No wood fails in compression here, so the rule of {stock.name} holds: {zones}."
    context.caution("compression-rule", topic, text)
    context.basis("compression-zones", topic, text, rule.source, assumed=rule.source.startswith("inferred"))
    return rule.zones


def _place(written: str, laminations: int) -> int:
    """Return the index of a lamination that is counted from either face."""
    number = int(written.replace("−", "-")) if re.fullmatch(r"[-−+]?[0-9]{1,6}", written) else 0
    if not 0 < abs(number) <= laminations:
        raise InputError(
            f'"{written[:40]}" is none of {laminations} laminations. Count from 1 at the tension face, or from -1 at '
            "the compression face."
        )
    return number - 1 if number > 0 else laminations + number


def space_for(context: Context, keys: LayupKeys, stock: Stock, names: list[str], laminations: int, topic: str) -> Space:
    allowed, zones = np.ones((laminations, len(names)), bool), _compression(context, keys, stock, topic)
    for zone in zones:
        allowed[-outermost(zone.share, laminations) :] &= np.isin(names, zone.grades)
        if not allowed[-1].any():
            raise InputError(
                f"the compression face of {stock.name} needs one of {', '.join(zone.grades)}, and there is only "
                f"{', '.join(names)}. Add one to `{'supply' if keys.supply else 'prices'}`."
            )
    with located("fixed"):
        for written, name in keys.fixed.items():
            place = _place(written, laminations)
            if name not in names:
                raise InputError(unknown("grade", name, names))
            if not allowed[place, names.index(name)]:
                may = ", ".join(np.compress(allowed[place], names))
                raise InputError(
                    f"lamination {place + 1} of {laminations} cannot be {name}: the stock's rule for the compression "
                    f"face, or another entry here, leaves only {may}."
                )
            allowed[place] = np.array(names) == name
    balanced, order = bool(keys.balanced or not zones), None
    if not any(balanced or _place(each, laminations) < laminations // 2 for each in keys.fixed):
        order = better([stock.grades[name] for name in names])
        text = "No better grade lies in tension inside the outer lamination: no beam test checks the model there."
        context.basis("outer-lamination", topic, text)
    return space_of(allowed, balanced=balanced, most_zones=keys.max_zones, better=order)
