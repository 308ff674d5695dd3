"""What a lay-up takes from a mill: its price, or its share of a supply of boards.

A set of grades is fed by the boards that may stand in for any of them. By Hall's theorem the supply makes

    beams = the least, over all such sets, of the boards that feed it / the laminations of it in one beam
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize

from reliab.glulam.grades import Grade
from reliab.probability.marginal import Array

LESS_STIFF = 0.05  # by how much a stand-in's mean E may be lower, where no MOE is required; assumed
_ANY_LENGTH = 3000.0  # mm, at which grades of different gauges are compared


def _mean_strength(grade: Grade) -> float:
    wood, moe = grade.wood, float(grade.moe.mean)
    level = wood.b0 + wood.b1 * moe + (wood.shared**2 + wood.own**2 + wood.k * moe) / 2
    return math.exp(level) * math.gamma(1 + 1 / wood.shape) * (wood.gauge / _ANY_LENGTH) ** (1 / wood.shape)


def better(grades: Sequence[Grade], *, less_stiff: float = 0.0) -> Array:
    """Return whether the row's grade is no weaker than the column's, and no less stiff, on average."""
    strength, moe = np.array([(_mean_strength(each), each.moe.mean) for each in grades]).T
    return (strength[:, None] >= strength * (1 - 1e-6)) & (moe[:, None] >= moe * (1 - 1e-6 - less_stiff))


@dataclass(frozen=True, kw_only=True, eq=False)
class Economy:
    """Arrays go by grade. With a supply, that decides; then the price does, or else the use of the better grades."""

    prices: Array | None = None
    supply: Array | None = None  # shares of all the boards, rejects included
    better: Array
    stand_ins: bool = True

    @cached_property
    def _feeds(self) -> Array:
        return self.better if self.stand_ins else np.eye(len(self.better), dtype=bool)

    @cached_property
    def _sets(self) -> tuple[Array, Array]:
        """Return the sets of grades that can run out together, the smallest first, and those that each must fill."""
        single = {frozenset(np.flatnonzero(column).tolist()) for column in self._feeds.T}
        found, new = set(single), single
        while new := {a | b for a in new for b in single if a & b} - found:
            found |= new
        ordered = sorted(found, key=lambda each: (len(each), sorted(each)))
        donors = np.array([np.isin(np.arange(len(self.better)), list(each)) for each in ordered])
        return donors, ~(~donors @ self._feeds)

    def _beams(self, bills: Array) -> Array:
        """Return what each set allows, in beams for each unit of supply."""
        donors, filled = self._sets
        with np.errstate(divide="ignore"):
            return (donors @ self.supply) / (bills @ filled.T.astype(float))

    def cost(self, bills: Array) -> Array:
        return np.full(len(bills), np.nan) if self.prices is None else bills @ self.prices

    def used(self, bills: Array) -> Array:
        """Return the share of the supply that goes into beams."""
        return (
            np.full(len(bills), np.nan) if self.supply is None else self._beams(bills).min(axis=1) * bills.sum(axis=1)
        )

    def burden(self, bills: Array) -> Array:
        """Return what a search makes least. It is rounded, so that equals are equal."""
        prices = self.better.sum(axis=1) if self.prices is None else self.prices
        price = np.round(bills @ prices / (prices.max() * bills.sum(axis=1)), 10)
        return price if self.supply is None else np.round(-1e6 * np.log(self.used(bills))) + price / 2

    def runs_out(self, bill: Array) -> Array:
        """Return whether each grade is one of those that set the number of beams."""
        beams = self._beams(bill[None])[0]
        return self._sets[0][np.flatnonzero(beams <= beams.min() * (1 + 1e-9))[0]]

    def plan(self, bill: Array) -> Array:
        """Return the share of the supply that goes from the row's grade to the column's, with the fewest stand-ins."""
        source, place = np.nonzero(self._feeds)
        grades, needed = np.arange(len(bill))[:, None], bill * self._beams(bill[None]).min() * (1 - 1e-12)
        effort = (source != place) * (1 + self.better.sum(axis=1)[source] / (10 * len(bill)))  # the best go last
        found = optimize.linprog(effort, A_ub=grades == source, b_ub=self.supply, A_eq=grades == place, b_eq=needed)
        plan = np.zeros(self._feeds.shape)
        plan[source, place] = np.round(found.x, 9)
        return plan


def with_stand_ins(layup: Sequence[int], plan: Array) -> tuple[int, ...]:
    """Return the lay-up with a stand-in wherever the plan puts one at times, from mid-depth outwards."""
    made = list(layup)
    for grade in set(layup):
        own = (i for i, each in enumerate(layup) if each == grade)
        places = sorted(own, key=lambda i: (abs(2 * i + 1 - len(layup)), -i))
        laminations = plan[:, grade] / plan[:, grade].sum() * len(places)
        laminations[grade], ends = 0, np.arange(len(places) + 1)
        filled = np.diff(np.clip(ends[:, None] - (np.cumsum(laminations) - laminations), 0, laminations), axis=0)
        for place, shares in zip(places, filled):
            made[place] = int(shares.argmax()) if shares.max() > 1e-6 else grade
    return tuple(made)
