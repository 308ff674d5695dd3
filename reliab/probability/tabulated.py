"""Distributions with no closed form here: a table of another library's quantiles, a truncated or a discrete one."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special
from scipy.interpolate import PchipInterpolator

from reliab.errors import InputError
from reliab.probability.marginal import NODES, U_LIMIT, Array, Marginal, Tabulated, constant, moments_of

_FAR = np.linspace(7, 18, 111)[1:]
GRID = np.concatenate([-_FAR[::-1], NODES, _FAR])
_LEAST_REACH = 3.0
Tails = Callable[[Array, bool], Array]  # of the lower tail, or with True of the upper


def by_tails(name: str, quantile: Tails, probability: Tails, support: tuple[float, float]) -> Marginal:
    """Tabulate the quantiles, as far out as the distribution's own probabilities confirm them."""
    sides, confirmed = [], []
    for upper in (False, True):
        u = np.abs(GRID[(GRID > 0) == upper])
        x = np.array(quantile(special.ndtr(-u), upper), dtype=float)

        def holds(x: Array, u: Array = u, upper: bool = upper) -> Array:
            return np.abs(special.ndtri(probability(np.where(np.isfinite(x), x, 0), upper)) + u) < 0.01

        # Libraries often find a far quantile from 1 − p, which has lost its digits, but know the tail itself.
        if (lost := ~(np.isfinite(x) & holds(x))).any() and not lost.all():
            x[lost] = _inverted(probability, upper, special.ndtr(-u[lost]), x[~lost], support)
        sides.append(x)
        confirmed.append(np.isfinite(x) & holds(x))
    return by_table(name, np.concatenate(sides), np.concatenate(confirmed), support)


def _inverted(probability: Tails, upper: bool, tails: Array, known: Array, support: tuple[float, float]) -> Array:
    """Return where the tail has these probabilities, by bisection on a scale that spans any size."""
    centre, width = known[0 if upper else -1], (np.ptp(known) or 1.0) * (1 if upper else -1)

    def place(distance: Any) -> Array:
        return np.clip(centre + width * np.sinh(distance), *support)

    # A user's function may overflow if it is asked much further out than it need be.
    far = next((far for far in range(1, 100) if not probability(place([far]), upper)[0] > tails.min()), 100)
    inner, outer = np.zeros(len(tails)), np.full(len(tails), float(far))
    for _ in range(50):
        middle = (inner + outer) / 2
        short = probability(place(middle), upper) > tails
        inner, outer = np.where(short, middle, inner), np.where(short, outer, middle)
    return place(outer)


def by_table(name: str, x: Array, known: Array, support: tuple[float, float]) -> Marginal:
    """Return the distribution that has the quantiles `x` on the grid, where they are `known`."""
    ends = [np.abs(GRID[side & ~known]).min(initial=GRID[-1] + 1) for side in (GRID < 0, GRID > 0)]
    held = (-ends[0] < GRID) & (ends[1] > GRID)
    u, x = GRID[held], np.maximum.accumulate(x[held])
    width = np.interp(0.5, u, x) - np.interp(-0.5, u, x) if len(u) > 100 else 0.0
    reach = math.inf
    for end, bound in zip((0, -1), support) if width else ():
        if abs(x[end] - bound) > 1e-6 * width and abs(u[end]) < GRID[-1]:
            reach = min(reach, float(abs(u[end])))
    if not width or reach < _LEAST_REACH:
        raise InputError(
            f"the quantiles of this {name} do not agree with its probabilities. Check its parameters and its range, "
            "and that it is continuous."
        )
    centre = np.interp(0, u, x)
    inside = PchipInterpolator(u, np.arcsinh((x - centre) / width))  # a heavy tail is smooth on this scale
    slopes = (x[5] - x[0]) / (u[5] - u[0]), (x[-1] - x[-6]) / (u[-1] - u[-6])

    def curve(at: Array) -> Array:
        within = np.clip(at, u[0], u[-1])
        return np.clip(centre + width * np.sinh(inside(within)) + (at - within) * np.where(at < 0, *slopes), *support)

    return _of_curve(name, curve, reach)


def _of_curve(name: str, curve: Callable[[Array], Array], reach: float) -> Marginal:
    mean, sd = map(float, moments_of(curve(NODES)))
    return Marginal(family="tabulated", shape=Tabulated(name, curve, mean, sd, reach))


def truncated(parent: Marginal, lower: float = -math.inf, upper: float = math.inf) -> Marginal:
    """Return `parent`, given that it lies between the bounds."""

    def standard(x: float) -> float:
        if not parent.at(-U_LIMIT) < x < parent.at(U_LIMIT):
            return -math.inf if x <= parent.at(-U_LIMIT) else math.inf
        return optimize.brentq(lambda u: parent.at(u) - x, -U_LIMIT, U_LIMIT, xtol=1e-14)

    if parent.is_discrete:
        raise InputError("a discrete distribution cannot be truncated. List its values and probabilities.")
    if not lower < upper:
        raise InputError("upper must be above lower.")
    a, b = standard(lower), standard(upper)
    kept = special.ndtr(-a) - special.ndtr(-b) if a > 0 else special.ndtr(b) - special.ndtr(a)
    if not kept > 1e-9:
        raise InputError("almost none of the distribution lies within its lower and upper bounds. Check them.")
    if parent.is_constant:
        return parent

    def curve(u: Array) -> Array:
        below, above = special.ndtr(a) + kept * special.ndtr(u), special.ndtr(-b) + kept * special.ndtr(-u)
        v = np.where(below < above, 1, -1) * special.ndtri(np.minimum(below, above))
        return np.clip(parent.at(v), lower, upper)

    name = parent.shape.name if parent.family == "tabulated" else parent.family
    return _of_curve(f"truncated {name}", curve, parent.reach + min(float(special.ndtri(kept)) + 2, 0))


def discrete(name: str, values: Any, probabilities: Any, *, bounded: bool = True) -> Marginal:
    """Return the variable that takes these values. One that is not `bounded` has lost a tail under 1e-14."""
    values, shares = np.asarray(values, dtype=float).ravel(), np.asarray(probabilities, dtype=float).ravel()
    if len(values) != len(shares) or (shares < 0).any() or not abs(shares.sum() - 1) < 1e-6:
        raise InputError("give one probability for each value. They must not be negative, and must add up to 1.")
    order = np.argsort(values)
    values, shares = values[order][shares[order] > 0], shares[order][shares[order] > 0] / shares.sum()
    if values[0] == values[-1]:
        return constant(float(values[0]))
    below, above = np.cumsum(shares)[:-1], np.cumsum(shares[::-1])[::-1][1:]
    steps = np.where(below < above, 1, -1) * special.ndtri(np.minimum(below, above))
    mean, reach = float(shares @ values), math.inf if bounded else 7.5
    sd = math.sqrt(shares @ (values - mean) ** 2)
    return Marginal(
        family="tabulated", shape=Tabulated(name, lambda u: values[np.searchsorted(steps, u)], mean, sd, reach, True)
    )
