"""What is read from many diagrams at once: their zones of one sign, their peaks, and the patterns that govern."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np

from reliab.structure.statics import Array

_EVERY_PATTERN = 5  # segments
_MEASURES, _KEPT = ((0.2, 0.7), (0.4, 0.8, 1.3, 3.0), (5, 12)), 128


@dataclass(frozen=True, eq=False)
class Zones:
    """Runs of stations that cover diagrams of the `shape` (rows, stations). `first` counts through all the rows."""

    shape: tuple[int, ...]
    first: Array

    @staticmethod
    def of(labels: Array) -> "Zones":
        """Return the runs of equal `labels`."""
        new = np.ones(labels.shape, dtype=bool)
        new[:, 1:] = labels[:, 1:] != labels[:, :-1]
        return Zones(labels.shape, np.flatnonzero(new))

    @property
    def last(self) -> Array:
        return np.append(self.first[1:], self.shape[0] * self.shape[1]) - 1

    @property
    def row(self) -> Array:
        return self.first // self.shape[1]

    def spread(self, values: Array) -> Array:
        """Return each zone's value at its stations."""
        return np.repeat(values, self.last - self.first + 1).reshape(self.shape)

    def largest(self, values: Array) -> Array:
        return np.maximum.reduceat(np.broadcast_to(values, self.shape).ravel(), self.first)

    def peaks(self, values: Array) -> Array:
        """Return the station in each zone at which the `values` are largest. Of equal ones it is the first."""
        largest = self.largest(values)
        reached = np.flatnonzero(values >= self.spread(largest - 1e-9 * np.abs(largest)))
        return reached[np.searchsorted(reached, self.first)] % self.shape[1]

    def ends(self, values: Array, x: Array) -> tuple[Array, Array]:
        """Return where each zone starts and ends: where the `values` cross zero, or else at its own last station."""
        flat, count = values.ravel(), self.shape[1]

        def end(inside: Array, step: int) -> Array:
            station = inside % count
            beside = np.clip(station + step, 0, count - 1)
            own, other = flat[inside], flat[inside - station + beside]
            share = np.divide(own, own - other, out=np.zeros(len(own)), where=(own * other <= 0) & (own != 0))
            return x[station] + share * (x[beside] - x[station])

        return end(self.first, -1), end(self.last, 1)


def patterns(segments: int, diagrams: Iterable[Array], at_peaks: Iterable[Array] = ()) -> Array:
    """Return the patterns of loading to try, as (patterns, segments), with 1 where a segment is loaded.

    A short beam gets all. A longer one gets those that give the largest or the least of any of the `diagrams`, which
    are (segments, stations), at any station; and those that load most of the sections `at_peaks` heavily at once.
    """
    if segments <= _EVERY_PATTERN:
        return np.array(list(product((1.0, 0.0), repeat=segments))[: None if segments > 1 else 1])
    signs = np.hstack([np.ones((segments, 1)), *diagrams]).T
    together = (_heaviest_overall(each, *choice) for each in at_peaks for choice in product(*_MEASURES))
    return np.unique(np.vstack([signs > 0, signs < 0, *together]), axis=0)[::-1].astype(float)


def _heaviest_overall(effects: Array, permanent: float, negative: float, power: int) -> Array:
    """Return the patterns with the largest Σ effect^power, which is how the failure probability of a series grows.

    `permanent` is the share of the load that always acts, and `negative` weighs the negative effects. The search
    decides one segment after another, and keeps the best patterns so far.
    """
    found, effects = np.full((1, len(effects)), 0.7), effects / (np.abs(effects).max() or 1.0)
    for segment in range(len(effects)):
        found = np.repeat(found, 2, axis=0)
        found[:, segment] = np.resize([1, 0], len(found))
        total = (permanent + (1 - permanent) * found) @ effects
        found = found[np.argsort(-(np.maximum(total, -negative * total) ** power).sum(axis=1), kind="stable")[:_KEPT]]
    return found[:2] > 0


def fifth_power_sum(shear: Array, x: Array) -> Array:
    """Return Σ l·(Va⁵ + Vb⁵ + 4·Vc⁵) of each row, over its stretches between the ends, the jumps and zero shear."""
    rows, count = shear.shape
    jumps = (np.diff(x) == 0) & (np.abs(np.diff(shear)) > 1e-9 * np.abs(shear).max(axis=1, keepdims=True))
    zones = Zones.of(np.sign(shear) + 3 * np.hstack([np.zeros((rows, 1)), np.cumsum(jumps, axis=1)]))
    (start, end), flat = zones.ends(shear, x), np.abs(shear).ravel()
    first, last = (flat[at] * (x[at % count] == own) for at, own in ((zones.first, start), (zones.last, end)))
    middle = (start + end) / 2
    after = np.clip(np.searchsorted(x, middle), 1, count - 1)
    share = (middle - x[after - 1]) / np.maximum(x[after] - x[after - 1], 1e-9)
    centre = np.abs(shear[zones.row, after - 1] * (1 - share) + shear[zones.row, after] * share)
    return np.bincount(zones.row, (end - start) * (first**5 + last**5 + 4 * centre**5), rows)
