"""The lay-ups that a search may choose from, and the steps from one to the next."""

import math
from dataclasses import dataclass

import numpy as np

from reliab.errors import InputError
from reliab.probability.marginal import Array


def outermost(share: float, laminations: int) -> int:
    """Return how many laminations have their middle in this share of the depth, from one face: at least one."""
    return max(math.floor(share * laminations + 0.5 + 1e-9), 1)


def bills(layups: Array, grades: int) -> Array:
    """Return how many laminations of each grade each lay-up has."""
    places = layups + grades * np.arange(len(layups))[:, None]
    return np.bincount(places.ravel(), minlength=grades * len(layups)).reshape(-1, grades)


def zones(layups: Array) -> Array:
    return 1 + np.count_nonzero(np.diff(layups), axis=1)


def shielded(layups: Array, better: Array, *, hogs: bool = False) -> Array:
    """Return whether a `better` grade lies in tension inside the outer lamination, and draws the stress from it."""
    outer, inner = layups[:, :1], layups[:, 1 : layups.shape[1] // 2]
    found = (better & ~better.T)[inner, outer].any(axis=1)
    return found | shielded(layups[:, ::-1], better) if hogs else found


@dataclass(frozen=True, kw_only=True, eq=False)
class Space:
    allowed: Array  # (lamination, grade); the same from both faces if it is balanced
    balanced: bool
    most_zones: int  # runs of one grade
    better: Array | None = None  # with it, none is shielded
    hogs: bool = False  # then at the top neither

    @property
    def grades(self) -> int:
        return int(self.allowed.shape[1])

    @property
    def _free(self) -> Array:
        """The rows of `allowed` that are chosen. The others mirror them."""
        return self.allowed[: (len(self.allowed) + 1) // 2] if self.balanced else self.allowed

    def _whole(self, free: Array) -> Array:
        return np.hstack([free, free[:, : len(self.allowed) - free.shape[1]][:, ::-1]]).astype(np.int8)

    def holds(self, layups: Array) -> Array:
        permitted = self.allowed[np.arange(len(self.allowed)), layups].all(axis=1) & (zones(layups) <= self.most_zones)
        if self.better is not None:
            permitted &= ~shielded(layups, self.better, hogs=self.hogs)
        return permitted & (layups == layups[:, ::-1]).all(axis=1) if self.balanced else permitted

    def starts(self) -> Array:
        """Return for each grade the lay-up with the most of it, among those with the fewest zones."""
        free, found = self._free, []
        change = len(free) * 2 * (1 - np.eye(self.grades))
        for wanted in range(self.grades):
            own = np.where(free, np.arange(self.grades) != wanted, np.inf)
            totals = [own[0]]
            for row in own[1:]:
                totals.append(row + (totals[-1] + change).min(axis=1))
            path = [totals.pop().argmin()]
            while totals:
                path.append((totals.pop() + change[path[-1]]).argmin())
            found.append(path[::-1])
        return self._whole(np.array(found))

    def scattered(self, count: int, random: np.random.Generator) -> Array:
        """Return lay-ups with runs of any allowed grade. They may have too many zones."""
        free = self._free
        run = np.cumsum(random.random((count, len(free))) < np.maximum(4 / len(free), 0.7 ** np.arange(len(free))), 1)
        liking = random.random((count, len(free) + 1, self.grades))[np.arange(count)[:, None], run]
        return self._whole((free * (1 + liking)).argmax(axis=2))

    def neighbours(self, layups: Array) -> Array:
        """Return the lay-ups one step away: another grade at the end of a zone or in all of it, or two ends swapped."""
        free = self._free
        chosen = layups[:, : len(free)]
        begins = np.diff(chosen, prepend=-1) != 0
        breaks = np.ones((len(chosen), len(free) + 1), bool)
        breaks[:, 1:-1] = begins[:, 1:] | np.diff(free, axis=0).any(axis=1)
        breaks[:, len(self.allowed) // 2] = True  # a poorer grade does the least harm at mid-depth
        ends, other = breaks[:, 1:] | breaks[:, :-1], free & (chosen[..., None] != np.arange(self.grades))

        which, place, grade = np.nonzero(ends[..., None] & other)
        regraded = chosen[which]
        regraded[np.arange(len(which)), place] = grade

        which, place, grade = np.nonzero(begins[..., None] & other)
        zone = np.cumsum(begins, axis=1)
        rezoned = np.where(zone[which] == zone[which, place][:, None], grade[:, None], chosen[which])

        which, a, b = np.nonzero(ends[..., None] & ends[:, None] & (chosen[..., None] < chosen[:, None]))
        swapped = chosen[which]
        swapped[np.arange(len(which)), a], swapped[np.arange(len(which)), b] = chosen[which, b], chosen[which, a]

        found = self._whole(np.vstack([regraded, rezoned, swapped]))
        return found[self.holds(found)]


def space_of(allowed: Array, *, balanced: bool, most_zones: int | None = None, better: Array | None = None) -> Space:
    """Return the space, or refuse one that holds no lay-up. With `better`, one grade must suit all the tension side."""
    if balanced:
        allowed = allowed & allowed[::-1]
        if len(empty := np.flatnonzero(~allowed.any(axis=1))):
            raise InputError(
                f"the lay-up is to be balanced, but laminations {empty[0] + 1} and {len(allowed) - empty[0]} have no "
                "grade in common. Change `fixed`."
            )
    space = Space(allowed=allowed, balanced=balanced, most_zones=most_zones or len(allowed), better=better)
    if (fewest := zones(space.starts()).min()) > space.most_zones:
        raise InputError(faults=[("max_zones", f"the other rules need {fewest} zones. Allow at least that many.")])
    return space
