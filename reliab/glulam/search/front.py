"""The lay-ups that no lighter burden outdoes in margin, by Pareto local search on a formula.

The neighbours of all that are kept are tried, until none is new. A change of the outer lamination takes several steps
to make good, so each outer grade keeps a front of its own.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliab.glulam.search.economy import Economy
from reliab.glulam.search.space import Space, bills
from reliab.probability.marginal import Array

_NEAR = 0.02  # to a margin of zero: there, lay-ups behind the front are kept too
_BEHIND, _PASSING = 150, 20  # how many of those; and of the lightest that pass
_HOPELESS = 0.04  # this far behind the front of all outer grades
_MOST_SWEEPS = 500
_CHUNK = 2_000_000  # laminations of neighbours, roughly, that are judged at once


class Front(NamedTuple):
    """In order of burden; of equals, the greater margin first."""

    layups: Array
    burden: Array
    margin: Array

    def take(self, which: Array) -> "Front":
        return Front(*(each[which] for each in self))


def _names(rows: Array) -> Array:
    """Return a number for each row, which is the same for equal rows only."""
    return rows.astype(np.uint64) @ np.random.default_rng(0).integers(2**64, size=rows.shape[1], dtype=np.uint64)


def _firsts(names: Array) -> Array:
    return np.sort(np.unique(names, return_index=True)[1])


def _thinned(found: Front, grades: int, reach: float) -> Front:
    found = found.take(np.lexsort((-found.margin, found.burden)))
    found = found.take(found.margin > np.maximum.accumulate(found.margin) - _HOPELESS)
    found = found.take(_firsts(_names(np.c_[bills(found.layups, grades), found.layups[:, 0]])))
    margin, outer = found.margin, found.layups[:, 0]
    off = margin - np.clip(0.0, margin[0], margin.max())  # zero may be out of reach, on either side
    behind = np.empty(len(margin))
    for grade in range(grades):
        behind[outer == grade] = np.maximum.accumulate(margin[outer == grade]) - margin[outer == grade]
    leading = np.flatnonzero((behind == 0) & (np.abs(off) < reach))
    step = np.round(8 * np.arcsinh(off[leading] / 0.002) + off[leading] / 0.004)  # the finer, the nearer
    near = np.flatnonzero(np.abs(off) < _NEAR)
    kept = [
        leading[_firsts(step * grades + outer[leading])],
        near[np.argsort(behind[near] + np.abs(off[near]) / 4, kind="stable")[:_BEHIND]],
        np.flatnonzero(off >= 0)[:_PASSING],
        np.array([0, margin.argmax()]),
    ]
    return found.take(np.unique(np.concatenate(kept)))


def climb(
    space: Space, economy: Economy, margin: Callable[[Array], Array], starts: Array, *, reach: float = np.inf
) -> Front:
    """Return the front, as far as `reach` from a margin of zero."""

    def joined(*known: Front, layups: Array) -> Front:
        layups = layups[_firsts(_names(layups))]
        new = Front(layups, economy.burden(bills(layups, space.grades)), margin(layups))
        return _thinned(Front(*map(np.concatenate, zip(*known, new))), space.grades, reach)

    front, done = joined(layups=starts), np.empty(0, np.uint64)
    size = max(_CHUNK // (100 * len(space.allowed)), 1)
    for _ in range(_MOST_SWEEPS):
        if not len(fresh := front.layups[~np.isin(_names(front.layups), done)]):
            break
        done = np.r_[done, _names(fresh)]
        for first in range(0, len(fresh), size):
            if len(around := space.neighbours(fresh[first : first + size])):
                front = joined(front, layups=around)
    return front
