"""The inverse problem: the value of a parameter at which β meets a target."""

from collections.abc import Callable
from functools import cache

from scipy import optimize

from reliab.errors import AnalysisError
from reliab.methods.core.result import ReliabilityResult


class OutOfReach(AnalysisError):
    """β stays on one side of the target. `ends` holds it at the two bounds."""

    def __init__(self, message: str, ends: tuple[float, float]) -> None:
        super().__init__(message, "out-of-reach")
        self.ends = ends


def solve(
    answer_at: Callable[[float], ReliabilityResult],
    target: float,
    bounds: tuple[float, float],
    *,
    tolerance: float = 1e-7,
) -> float:
    """Return the root between `bounds`, to a share `tolerance` of them."""

    @cache
    def miss(value: float) -> float:
        answer = answer_at(value)
        if answer.failed:
            raise AnalysisError(f"There is no β at the trial value {value:.6g}. {answer.message}")
        return answer.beta - target

    lower, upper = bounds
    if miss(lower) * miss(upper) > 0:
        ends = (miss(lower) + target, miss(upper) + target)
        raise OutOfReach(
            f"No value from {lower:g} to {upper:g} gives β = {target:g}, because β ranges only from {ends[0]:.3f} to "
            f"{ends[1]:.3f} there. Widen the range `between`, or change the target.",
            ends,
        )
    root = float(optimize.brentq(miss, lower, upper, xtol=tolerance * 1e-3 * (upper - lower), rtol=tolerance))
    if abs(miss(root)) > 0.05:
        raise AnalysisError(
            f"β jumps past the target at {root:.6g}, so no value meets it exactly. Check the limit state near that "
            "value."
        )
    return root
