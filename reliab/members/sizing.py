"""The smallest standard section that meets each verdict. Of two with one area, the shallower is the smaller.

A deeper section of one width is never the weaker. So each width is walked up from where the code is first met, or down.
"""

from collections.abc import Callable, Sequence
from functools import cache

from reliab.members.verdicts import Trial, Verdict, by_code, by_target
from reliab.units import tidy

Section = tuple[float, float]  # width and depth
CRITERIA = {"code": by_code, "target": by_target}
_FEWEST_LAMINATIONS = 3
_AROUND = 2  # depths beyond each answer that are tried too, to show the trend


def depths_of(width: float, step: float, deepest: float) -> list[float]:
    """Return the standard depths from a square section up."""
    depths = (tidy(count * step) for count in range(_FEWEST_LAMINATIONS, int(deepest / step + 1e-9) + 1))
    return [depth for depth in depths if depth >= width]


def _least(meets: Callable[[int], bool | None], start: int, count: int) -> int:
    """Return the first of `count` places that meets, searched from `start`; `count` if none does."""
    place = min(start, count - 1)
    while place < count and not meets(place):
        place += 1
    while 0 < place < count and meets(place - 1):
        place -= 1
    return place


def try_width(
    trial_at: Callable[[float], Trial], depths: Sequence[float], spacing: float
) -> dict[float, dict[str, Verdict]]:
    """Return both verdicts at the `depths` around the least that meets each."""

    @cache
    def verdict(criterion: str, place: int) -> Verdict:
        return CRITERIA[criterion](trial_at(depths[place]), spacing)

    code = _least(lambda place: verdict("code", place).meets, 0, len(depths))
    target = _least(lambda place: verdict("target", place).meets, code, len(depths))
    first, last = max(min(code, target) - _AROUND, 0), min(max(code, target) + _AROUND, len(depths))
    return {depths[place]: {each: verdict(each, place) for each in CRITERIA} for place in range(first, last)}


def ranked(tried: dict[Section, dict[str, Verdict]], criterion: str) -> list[Section]:
    """Return the least section of each width that meets the `criterion`, the smallest first."""
    passing = sorted((each for each in tried if tried[each][criterion].meets), key=lambda each: -each[1])
    return sorted(dict(passing).items(), key=lambda each: (round(each[0] * each[1], 3), each[1]))
