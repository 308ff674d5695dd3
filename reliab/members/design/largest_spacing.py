"""The spacing at which a limit state just has its target β."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from reliab.errors import AnalysisError
from reliab.members.design.limit_states import LimitState, beta_at, governing
from reliab.methods.core.result import ReliabilityResult
from reliab.methods.engine import APPROXIMATIONS
from reliab.methods.inverse import OutOfReach, solve

WIDEST = 1e6  # mm
_MOST_ROUNDS, _SETTLED = 8, 1e-4


def _extrapolated(first: float, second: float, third: float) -> float:
    """Return the end of a sequence that converges geometrically (Aitken), or its last term if it does not."""
    rate = (third - second) / (second - first)
    end = third + (third - second) * rate / (1 - rate) if 0 < rate < 0.9 else third
    return end if end > 0 else third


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

    whole = limit.geometry.width, WIDEST
    try:
        spacing = with_own_weight() if limit.weight else root(integrated, whole, 1e-9)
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
