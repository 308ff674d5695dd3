"""Random numbers that are a pure function of their address: seed, beam, lamination, board or zone.

No generator has a state. So any split of the work gives the same beams, and two beams that differ in span or
lay-up share their luck wherever they overlap. The mixing function is SplitMix64's (Steele et al. 2014).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import register_jitable
from scipy import special

# For helpers that allocate nothing. Counting references to the rows that they pass around (_nrt) would cost
# as much as their work, and Python's error model would test each divisor for zero. They are compiled only as part of
# a kernel: entry points from Python and from C for each, and the rewriting of array expressions, which they do not
# have, would double the time of compiling.
compiled: Callable[..., Any] = register_jitable(
    error_model="numpy", forceinline=True, no_rewrites=True, _nrt=False, no_cfunc_wrapper=True
)

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)

# Logarithms are most of the cost of a beam. So quantiles are interpolated, to about 3e-5, in all but the
# tails, where they are computed.
_BITS = 12
_STEPS, _TAIL = 2**_BITS, 1 / 64
_GRID = np.minimum(np.linspace(0, 1, _STEPS + 1), 1 - _TAIL)
_NORMAL = special.ndtri(np.maximum(_GRID, _TAIL))


def _far_normal(inverse: Any) -> Any:
    """Return z for ln Φ(−z) = −1/(2·inverse²). Two steps of Newton's method keep the beams of stored results."""
    target = -0.5 / inverse**2
    z = np.sqrt(-2 * target - np.log(-4 * np.pi * target))
    for _ in range(2):
        z += (special.log_ndtr(-z) - target) * special.ndtr(-z) * math.sqrt(2 * math.pi) * np.exp(z * z / 2)
    return z


# That function times its argument, as a polynomial about the middle of its range. The error is under 1e-12.
_MIDDLE, _HALF = 0.232, 0.116
_FAR = np.polynomial.chebyshev.cheb2poly(
    np.polynomial.chebyshev.chebinterpolate(lambda x: _far_normal(_MIDDLE + _HALF * x) * (_MIDDLE + _HALF * x), 15)
)[::-1].copy()


@compiled
def branch(key: np.uint64, number: int) -> np.uint64:
    """Return the key of the address `number` under `key`."""
    x = key + np.uint64(np.int64(number)) * _GOLDEN
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@compiled
def uniform(key: np.uint64, number: int) -> float:
    """Return a number strictly between 0 and 1."""
    return (float(np.int64(branch(key, number) >> np.uint64(12))) + 0.5) * 2.0**-52


@compiled
def _between(table: Any, u: float) -> float:
    step = int(u * _STEPS)
    lower, upper = table[np.uint64(step)], table[np.uint64(step + 1)]
    return lower + (u * _STEPS - step) * (upper - lower)


def weibull_table(shape: float) -> Any:
    return (-np.log1p(-_GRID)) ** (1 / shape)


@compiled
def weibull(key: np.uint64, number: int, table: Any, shape: float, survived: float) -> float:
    """Return X^(1/shape), with X a standard exponential variable that is known to be above `survived`."""
    u = uniform(key, number)
    if survived == 0 and _TAIL < u < 1 - _TAIL:
        return _between(table, u)
    return (survived - math.log1p(-u)) ** (1 / shape)


@compiled
def weibull_floor(key: np.uint64, number: int, table: Any) -> float:
    """Return a bound that `weibull` at this address is not under, at a fraction of its cost."""
    return table[branch(key, number) >> np.uint64(64 - _BITS)]


@compiled
def least_floor(key: np.uint64, first: int, count: int, table: Any) -> float:
    """Return the least `weibull_floor` of so many addresses from the `first`. This loop runs on vectors."""
    least = ~np.uint64(0)
    for number in range(first, first + count):
        least = min(least, branch(key, number))
    return table[least >> np.uint64(64 - _BITS)]


@compiled
def normal(key: np.uint64, number: int) -> float:
    u = uniform(key, number)
    if _TAIL < u < 1 - _TAIL:
        return _between(_NORMAL, u)
    root, z = math.sqrt(-2 * math.log(min(u, 1 - u))), 0.0
    for coefficient in _FAR:
        z = z * ((1 / root - _MIDDLE) / _HALF) + coefficient
    return z * root if u > 0.5 else -z * root
