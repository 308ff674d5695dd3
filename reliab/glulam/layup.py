"""A lay-up: the grade of each lamination from the bottom, written as "T1 C 4*D C Cc"."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import groupby

from reliab.errors import InputError, unknown

MAX_LAMINATIONS = 200
_ITEM = re.compile(r"(?:([0-9]{1,12})[*×])?([^*×]+)")


def parse_layup(text: str, grades: Collection[str]) -> tuple[str, ...]:
    layup: list[str] = []
    for item in re.sub(r"\s*([*×])\s*", r"\1", " ".join(text.replace(",", " ").split())).split():
        match = _ITEM.fullmatch(item)
        if (not match or match[2] not in grades) and (meant := _meant(text, grades)):
            raise InputError(f'cannot read "{item[:40]}". Did you mean "{meant}"?')
        if not match or not int(match[1] or 1):
            raise InputError(f'cannot read "{item[:40]}". Write a grade, or a count and a grade, as in "4*D".')
        if match[2] not in grades:
            raise InputError(unknown("grade", match[2], grades))
        count = int(match[1] or 1)
        if len(layup) + count > MAX_LAMINATIONS:
            raise InputError(f"the lay-up is above the limit of {MAX_LAMINATIONS} laminations. Use fewer.")
        layup += [match[2]] * count
    if len(layup) < 2:
        raise InputError('a lay-up needs at least 2 laminations. List them from the bottom: "T1 2*D Cc".')
    return tuple(layup)


def _meant(text: str, grades: Collection[str]) -> str:
    """Return the lay-up that was typed in another notation, such as "T1-C-4xD", or nothing."""
    if len(text) > 2000:
        return ""
    spelled = {grade.casefold(): grade for grade in grades} | {grade: grade for grade in grades}
    name = "|".join(map(re.escape, sorted(grades, key=len, reverse=True)))
    count, times, gap = "[1-9][0-9]{0,2}", r"\s*[x*×]\s*", r"[-–—\s,;/+|()\[\]]"
    # "D x4" and "D(4)" count the grade before them, but "D4" may be a grade of its own.
    after = rf"{times}({count})(?={gap}|$)|\(({count})\)"
    item = re.compile(rf"{gap}*(?:({count})(?:{times}|\s*|\s*\())?({name})(?:{after})?(?:{gap}+|$)", re.I)
    items, position = [], 0
    while position < len(text):
        if not (match := item.match(text, position)) or (match[1] and (match[3] or match[4])):
            return ""
        number, grade = match[1] or match[3] or match[4], spelled.get(match[2]) or spelled[match[2].casefold()]
        items.append(f"{number}*{grade}" if number else grade)
        position = match.end()
    return " ".join(items)


def write_layup(layup: Sequence[str]) -> str:
    runs = ((grade, len(list(run))) for grade, run in groupby(layup))
    return " ".join(grade if count == 1 else f"{count}*{grade}" for grade, count in runs)


def proportions(layup: Sequence[str]) -> tuple[str, ...]:
    """Return the shallowest lay-up that has the same grades in the same proportions."""
    return tuple(layup[:: math.gcd(*(len(list(run)) for _, run in groupby(layup)))])


def scale_layup(layup: Sequence[str], count: int) -> tuple[str, ...]:
    """Return a lay-up of `count` laminations that keeps the grade of each face, and each grade's share."""
    scaled = [layup[int((i + 0.5) * len(layup) / count)] for i in range(count)]
    return (layup[0], *scaled[1:-1], layup[-1])
