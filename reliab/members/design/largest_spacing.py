"""The spacing at which a limit state just has its target β."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
from scipy import optimize

from reliab.errors import AnalysisError
from reliab.members.design.limit_states import LimitState, beta_at, governing
from reliab.methods.core.result import ReliabilityResult
from reliab.methods.engine import APPROXIMATIONS
from reliab.methods.inverse import OutOfReach, solve

WIDEST = 1e6  # mm
BETA_PER_LOG = 2.5  # about what β loses for each unit of ln(stress), for a first guess
_MOST_ROUNDS, _SETTLED = 8, 1e-4


def _extrapolated(first: float, second: float, third: float) -> float:
    """Return the end of a sequence that converges geometrically (Aitken), or its last term if it does not."""
    rate = (third - second) / (second - first)
    end = third + (third - second) * rate / (1 - rate) if 0 < rate < 0.9 else third
    return end if end > 0 else third


def last_to_meet(
    margin: Callable[[float], float], start: float, least: float, *, slope: float, tolerance: float
) -> float:
    """Return the largest spacing at which `margin` is not negative: infinite if that is the WIDEST, and NaN if none.

    The margin falls by about `slope` for each unit of ln(spacing). At first it may rise, as the dead load on the area
    can hold a beam down against its own loads. The search ends at a margin from 0 to `tolerance`.
    """
    ends, known = (math.log(least), math.log(WIDEST)), dict[float, float]()

    def at(log: float) -> float:
        if log not in known:
            known[log] = margin(start if log == math.log(start) else math.exp(log))
        return known[log]

    def bracket(log: float) -> tuple[float, float] | None:
        met, step = at(log) >= 0, float(np.clip(1.1 * abs(at(log)) / slope, 0.01, 1.5))
        while log < ends[1] if met else log > ends[0]:
            last, log = log, min(log + step, ends[1]) if met else max(log - step, ends[0])
            if (at(log) >= 0) != met:
                return last, log
            gained = abs(at(last)) - abs(at(log))
            step = min(1.3 * step * abs(at(log)) / gained + 0.01, 4 * step) if gained > 0 else 4 * step
        return None

    first = min(max(math.log(start), ends[0]), ends[1])
    if not (found := bracket(first)) and at(first) < 0:
        wider = (log for log in first + np.log([1.5, 2.5, 4.0, 8.0]) if log < ends[1])
        if math.isnan(first := next((log for log in wider if at(log) >= 0), math.nan)):
            return math.nan
        found = bracket(first)
    if not found:
        return math.inf
    optimize.brentq(
        lambda log: 0.0 if 0 <= at(log) <= tolerance else at(log) - tolerance / 2, *found, xtol=tolerance / 10
    )
    return math.exp(max(log for log, each in known.items() if each >= 0))


def largest_spacing(limit: LimitState, method: str = "integration", *, near: float | None = None) -> float:
    """Return the spacing at which β is the target. Raise AnalysisError if there is none. `near` may save time."""

    def root(answer_at: Callable[[float], ReliabilityResult], within: tuple[float, float], tolerance: float) -> float:
        logs = (float(np.log(within[0])), float(np.log(within[1])))
        return float(np.exp(solve(lambda log: answer_at(float(np.exp(log))), limit.target, logs, tolerance=tolerance)))

    def integrated(spacing: float, loaded_at: float | None = None) -> ReliabilityResult:
        cases = limit.cases(loaded_at or spacing)
        answers = (limit.integrate(case, spacing, by_model=method != "integration") for case in cases)
        return min(answers, key=lambda answer: answer.beta)

    def with_own_weight() -> float:
        """Each spacing has loads of its own, which take a while. So the root is sought under those of the last."""
        tried = [near or limit.geometry.span / 3]
        with suppress(OutOfReach):
            for _ in range(_MOST_ROUNDS):
                found = root(partial(integrated, loaded_at=tried[-1]), whole, 1e-7)
                if abs(found / tried[-1] - 1) < _SETTLED:
                    return found
                tried.append(found if len(tried) % 2 else _extrapolated(tried[-2], tried[-1], found))
        return root(integrated, whole, 1e-6)

    def zone_by_zone() -> float:
        start = near or limit.geometry.span / 3
        found = last_to_meet(
            lambda at: integrated(at).beta - limit.target, start, whole[0], slope=BETA_PER_LOG, tolerance=3e-4
        )
        if not math.isfinite(found):
            raise OutOfReach("", (math.inf if found > 0 else integrated(whole[0]).beta, math.nan))
        return found

    whole = limit.geometry.width, WIDEST
    try:
        if limit.is_proportional:
            spacing = with_own_weight() if limit.weight else root(integrated, whole, 1e-9)
        else:
            spacing = zone_by_zone()
    except OutOfReach as error:
        if error.ends[0] > limit.target:
            text = "β is above the target even at a spacing of 1000 m. Check the loads and their units."
            raise AnalysisError(text, "any-spacing") from None
        raise AnalysisError(
            f"No spacing meets the target β of {limit.target:g}: even with the beams touching, β is only "
            f"{error.ends[0]:.2f}. Lower the target or the loads, or use a larger beam.",
            "no-spacing",
        ) from None
    if method == "integration":
        return spacing
    # Integration only says where to look: far from there, a method may have no answer at all.
    tolerance = 1e-6 if method in APPROXIMATIONS else 5e-4
    for stretch in (1.2, 4.0):
        try:
            return root(lambda at: governing(limit, at, method)[0], (spacing / stretch, spacing * stretch), tolerance)
        except OutOfReach:
            continue
    raise AnalysisError(
        "This method found no maximum spacing near the one found by integration. Use the result by integration."
    )


def least_spacing(limits: Sequence[LimitState], near: float | None = None) -> float:
    """Return the largest spacing that meets all the `limits`. Raise AnalysisError if there is none."""
    at = near or limits[0].geometry.span / 3
    first, *others = sorted(limits, key=lambda limit: beta_at(limit, at)[0].beta) if limits[1:] else limits
    spacing = largest_spacing(first, near=near)
    for limit in others:
        if beta_at(limit, spacing)[0].beta < limit.target:
            spacing = largest_spacing(limit, near=spacing)
    return spacing


def spacing_or_nan(limits: Sequence[LimitState]) -> float:
    """Return the largest spacing that meets all the `limits`, up to the WIDEST; NaN if none does."""
    binding = [each for each in limits if each.across(None, WIDEST)[0] < each.target]
    try:
        return least_spacing(binding) if binding else WIDEST
    except AnalysisError:
        return math.nan
