"""A straight, prismatic beam on rigid supports, by Macaulay's method.

    M(x) = Σ R·⟨x − a⟩ − Σ P·⟨x − a⟩ − ∬ w,        EI·v″ = −M

Loads and deflections are positive downwards, reactions upwards, and moments when they sag. The supports divide the beam
into segments, which are its spans and overhangs. Each segment's loads have their own diagrams, so that a pattern of
loading is a weighted sum of them.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

Array = np.ndarray
Effects = dict[str, Array]  # "moment", "shear" and "deflection" (times EI) at the stations, and "reaction"
_INTERVALS, _FEWEST = 80, 8  # in a segment, and between two changes of load
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Concentrated:
    at: float
    force: float

    @property
    def ends(self) -> tuple[float, ...]:
        return (self.at,)


@dataclass(frozen=True)
class Distributed:
    """Its intensity changes linearly from `first` at the `start` to `last` at the `end`."""

    start: float
    end: float
    first: float
    last: float

    @property
    def ends(self) -> tuple[float, ...]:
        return self.start, self.end

    @property
    def slope(self) -> float:
        return (self.last - self.first) / (self.end - self.start)

    def at(self, x: float) -> float:
        return self.first + self.slope * (x - self.start)


Load = Concentrated | Distributed


@dataclass(frozen=True)
class Statics:
    """The `supports` are positions from the left end. Diagrams are exact at the ends of all the `loads`."""

    length: float
    supports: tuple[float, ...]
    loads: tuple[Load, ...] = ()

    def __post_init__(self) -> None:
        if len(set(self.supports)) < 2:
            raise ValueError("a beam on fewer than two supports is unstable.")
        if not all(0 <= x <= self.length for x in (*self.supports, *(x for each in self.loads for x in each.ends))):
            raise ValueError("a support or a load is outside the beam.")

    @cached_property
    def edges(self) -> Array:
        """The ends of the segments."""
        return np.unique([0.0, *self.supports, self.length])

    @cached_property
    def _stations(self) -> tuple[Array, Array]:
        """Where the shear jumps there are two stations, and the second is just to the right."""
        corners = np.unique([*self.edges, *(x for each in self.loads for x in each.ends)])
        jumps = {*self.supports, *(each.at for each in self.loads if isinstance(each, Concentrated)), self.length}
        lengths, x, right = np.diff(self.edges), [], []
        for start, end in pairwise(corners):
            share = (end - start) / lengths[np.searchsorted(self.edges, start, side="right") - 1]
            count = max(2 * math.ceil(_INTERVALS * share / 2 - 1e-6), _FEWEST)
            x.append(np.linspace(start, end, count + 1)[: count + (end in jumps)])
            right.append(x[-1] < end)
        return np.concatenate(x), np.concatenate(right)

    @property
    def x(self) -> Array:
        return self._stations[0]

    @cached_property
    def segment(self) -> Array:
        """The segment of each station."""
        x, right = self._stations
        return np.where(right, np.searchsorted(self.edges, x, side="right"), np.searchsorted(self.edges, x)) - 1

    def effects(self, loads: Iterable[Load]) -> Effects:
        """Return the effects of the loads on each segment, as (segments, stations) and (segments, supports)."""
        x, right = self._stations
        supports, loads = np.array(self.supports), list(loads)
        # Two more points, past the right end, give the equations of equilibrium.
        at, past = np.concatenate([x, supports, [self.length]]), np.append(right, [True] * (len(supports) + 1))
        own = np.array([_integrals(self._on(loads, *ends), at, past) for ends in pairwise(self.edges)])
        unit = np.array([_integrals([Concentrated(each, 1.0)], at, past) for each in supports])
        line = np.zeros((2, *unit.shape[1:]))  # the constants of integration
        line[0, 2], line[1, 2] = self.length**3, at * self.length**2
        unknown = np.concatenate([unit, line])

        def conditions(each: Array) -> Array:
            scaled = each / np.array([1, self.length, self.length**3])[:, None]
            return np.hstack([scaled[:, 2, len(x) : -1], scaled[:, :2, -1]]).T

        solved = np.linalg.solve(conditions(unknown), conditions(own)).T
        net = np.tensordot(solved, unknown, 1) - own
        found = {"shear": net[:, 0], "moment": net[:, 1], "deflection": -net[:, 2]}
        noise = _ROUNDING * np.abs(solved[:, :-2]).max(axis=1, keepdims=True)
        sizes = {"shear": 1.0, "moment": self.length, "deflection": self.length**3 * 1e-4}
        found = {key: (each * (np.abs(each) > noise * sizes[key]))[:, : len(x)] + 0.0 for key, each in found.items()}
        return found | {"reaction": solved[:, :-2] * (np.abs(solved[:, :-2]) > noise) + 0.0}

    def _on(self, loads: list[Load], start: float, end: float) -> list[Load]:
        """Return what lies on one segment. A point load between two segments is shared by them."""
        found: list[Load] = []
        for each in loads:
            if isinstance(each, Distributed):
                if (first := max(each.start, start)) < (last := min(each.end, end)):
                    found.append(Distributed(first, last, each.at(first), each.at(last)))
            elif start <= each.at <= end:
                found.append(Concentrated(each.at, each.force / (2 if each.at in self.edges[1:-1] else 1)))
        return found


def _integrals(loads: Iterable[Load], x: Array, right: Array) -> Array:
    """Return the first, second and fourth integral of the loads from the left end."""
    total = np.zeros((3, len(x)))

    def add(at: float, size: float, order: int) -> None:
        reached = np.maximum(x - at, 0)
        for row, power in enumerate((order, order + 1, order + 3)):
            total[row] += size * (reached**power / math.factorial(power) if power else (x > at) | (x == at) & right)

    for each in loads:
        if isinstance(each, Concentrated):
            add(each.at, each.force, 0)
        else:
            for at, intensity, sign in ((each.start, each.first, 1), (each.end, each.last, -1)):
                add(at, sign * intensity, 1)
                add(at, sign * each.slope, 2)
    return total
