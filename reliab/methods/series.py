"""Pf by integration for margins g = capacity − error × Σ weight × load, and for series systems of them.

The margins of a system share their loads and their error, and have independent capacities. `estimates` ranks many
margins cheaply, `exceedance` is exact for one, and `first_to_fail` allows for those that would fail together.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce

import numpy as np
from scipy import special

from reliab.methods.integration import GRID, multiply, quantiles, standard
from reliab.probability.marginal import Array, Marginal

_WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()
_CELLS = 160
_LEAST_SCATTER = 0.1  # of ln(capacity) in an estimate, whose few nodes need a smooth integrand


def _nodes(first: float, last: float, step: float) -> tuple[Array, Array]:
    u = np.arange(first, last + step / 2, step)
    return u, np.exp(-(u**2) / 2) / np.exp(-(u**2) / 2).sum()


_FEW, _MAIN, _REST = _nodes(-3, 10, 0.5), _nodes(-4, 12, 0.25), _nodes(-3, 7, 1.0)
_FINE = _nodes(-6, 12, 0.1), _nodes(-6, 9, 0.5)
LEVELS = _nodes(-4, 9, 0.2)


@dataclass(frozen=True, eq=False)
class Term:
    """A random variable by its quantiles on the GRID."""

    table: Array

    @cached_property
    def mean(self) -> float:
        return float(self.table @ _WEIGHTS)

    @cached_property
    def sd(self) -> float:
        return float(np.sqrt((self.table - self.mean) ** 2 @ _WEIGHTS)) if self.table[0] < self.table[-1] else 0.0

    def at(self, u: Array | float) -> Array:
        return np.interp(u, GRID, self.table)


@lru_cache(maxsize=256)
def _of_unit_scale(factors: tuple[Marginal, ...]) -> Array:
    return reduce(lambda a, b: multiply(a, b, rough=True), map(quantiles, factors))


def product(*factors: Marginal) -> Term:
    """Products that differ only in scale, as the loads of a schedule do, are integrated once."""
    random = [each for each in factors if not each.is_constant]
    scale = math.prod(float(each.location) for each in factors if each.is_constant)
    if len(random) < 2:
        return Term(scale * (quantiles(random[0]) if random else np.ones(len(GRID))))
    unit = (replace(each, location=float(f"{each.location / each.scale:.12g}"), scale=1.0) for each in random)
    return Term(_of_unit_scale(tuple(unit)) * (scale * math.prod(float(each.scale) for each in random)))


@dataclass(frozen=True, eq=False)
class MarginCapacity:
    """A `strength`, against loads that are multiplied by a lognormal `error`."""

    strength: Marginal
    error: Marginal

    def _over_error(self, scatter: float) -> Term:
        inverse = 1 / float(self.error.at(0.0))
        spread = Marginal(family="lognormal", scale=inverse, shape=scatter)
        return product(self.strength, spread) if scatter else product(self.strength.times(inverse))

    @cached_property
    def alone(self) -> Term:
        return product(self.strength)

    @cached_property
    def over_error(self) -> Term:
        return self._over_error(self.error.shape)

    @cached_property
    def smooth(self) -> Term:
        return self._over_error(max(self.error.shape, _LEAST_SCATTER))


def exceedance(loads: Sequence[Term], weights: Array, capacity: MarginCapacity) -> float:
    """Return Pf of one margin. The loads are added on an even grid, by a direct convolution that keeps their tails."""
    limit, centre = capacity.over_error, sum(weight * each.mean for weight, each in zip(weights, loads))
    spreads = [np.sort(weight * (each.table - each.mean)) for weight, each in zip(weights, loads) if weight and each.sd]
    falls = [-float(np.interp(-6.0, GRID, each)) for each in spreads]
    if not spreads:
        return float(special.ndtr(standard(limit.table, np.array(centre))))
    step = (max(float(limit.at(4.5)) - centre, 0) + sum(falls)) / _CELLS  # past the last cell all fail
    mass, first, added = np.ones(1), 0, 0.0
    for spread, fall in zip(spreads, falls):
        own, variance = _on_grid(spread / step, below := math.ceil(fall / step))
        mass, first, added = np.convolve(mass, own), first - below, added + variance
    x = centre + step * np.arange(first - 1, first + len(mass) + 1)
    if limit.sd < step / 2:
        return float(mass @ np.clip((x[1:-1] - limit.mean) / step + 0.5, 0, 1))
    fails = special.ndtr(standard(limit.table, x))
    return min(float(mass @ np.maximum(fails[1:-1] - added / 2 * np.diff(fails, 2), fails[1:-1] / 2)), 1.0)


def _on_grid(cells: Array, below: int) -> tuple[Array, float]:
    """Return the probability of each whole number from −`below`, and the variance that this rounding adds."""
    above = min(math.ceil(cells[-1]), _CELLS + 1)
    if np.interp(1.0, GRID, cells) > 3:
        beyond = special.ndtr(-standard(cells, np.arange(-below, above) + 0.5))
        return np.concatenate([[1.0], beyond]) - np.concatenate([beyond, [0.0]]), 1 / 12  # by Sheppard
    # A narrow load would lose its mean that way, so each of its values is shared by the two nearest numbers.
    share, lower = np.modf(np.clip(cells, -below, above) + below)
    lower, up, count = lower.astype(int), share * _WEIGHTS, below + above + 2
    return np.bincount(lower, _WEIGHTS - up, count) + np.bincount(lower + 1, up, count), float(up @ (1 - share))


def _widest(loads: Sequence[Term], weights: Array, u: float) -> int:
    return int(np.argmax(np.maximum(weights, 0).max(axis=0) * [float(each.at(u)) - each.mean for each in loads]))


def _lumped(loads: Sequence[Term], weights: Array, main: int, u: Array) -> tuple[Array, Array]:
    """Return each margin's total load with the `main` load at each `u`, and the CoV that the others add to it."""
    means, sds = np.array([(each.mean, each.sd) for each in loads]).T
    sds[main] = 0
    total = (weights @ means)[:, None] + weights[:, main, None] * (loads[main].at(u) - means[main])
    rest = np.sqrt(weights**2 @ sds**2)[:, None]
    return total, rest / (np.maximum(total, 0) + 2 * rest + 1e-300)


def estimates(loads: Sequence[Term], weights: Array, capacity: MarginCapacity) -> Array:
    """Return a rough Pf for each row of `weights`."""
    limit, found = capacity.smooth, np.zeros(len(weights))
    for main in {_widest(loads, weights, u) for u in (2.5, 6.0)}:  # a heavy tail takes over far out
        total, rest = _lumped(loads, weights, main, _FEW[0])
        fails = special.ndtr(standard(limit.table, total) / np.sqrt(1 + (rest * limit.mean / limit.sd) ** 2))
        # The second term ranks those that never fail.
        found = np.maximum(found, fails @ _FEW[1] + 1e-200 * np.maximum(total[:, -1], 0) / limit.mean)
    return found


def _demands(loads: Sequence[Term], weights: Array, error: Marginal, u: Array, v: Array) -> Array:
    """Return the total loads times the error, as (margins, nodes). All but the widest load act as one factor."""
    total, rest = _lumped(loads, weights, _widest(loads, weights, 3.0), u)
    factors = float(error.at(0.0)) * np.exp(np.hypot(rest, error.shape)[..., None] * v)
    return (total[..., None] * factors).reshape(len(weights), -1)


def first_to_fail(loads: Sequence[Term], weights: Array, capacities: Sequence[MarginCapacity]) -> Array:
    """Return, for each margin that fails, the probability that none before it in the list does.

    The Pf of the system is the sum of these shares of the margins' own.
    """
    if len(weights) == 1:
        return np.ones(1)
    demands = _demands(loads, weights, capacities[0].error, _MAIN[0], _REST[0])
    fails = special.ndtr([standard(each.alone.table, demand) for each, demand in zip(capacities, demands)])
    likely = fails * np.outer(_MAIN[1], _REST[1]).ravel() + 1e-300
    survive = np.vstack([np.ones(fails.shape[1]), np.cumprod(1 - fails[:-1], axis=0)])
    return (likely * survive).sum(axis=1) / likely.sum(axis=1)


def demand_levels(loads: Sequence[Term], weights: Array, error: Marginal) -> Array:
    """Return rough quantiles of each total load times the error, at the LEVELS."""
    (u, by_u), (v, by_v) = _FINE
    found = []
    for demand in _demands(loads, weights, error, u, v):
        order = np.argsort(-demand)
        shares = np.outer(by_u, by_v).ravel()[order]
        levels = special.ndtri(np.minimum(np.cumsum(shares) - shares / 2, 1 - 1e-15))
        found.append(np.interp(-LEVELS[0], levels, demand[order]))
    return np.array(found)
