"""A calibration under other assumptions, at a cost that does not grow with its situations.

A few situations stand for all, and are solved anew. Each of the others keeps its own β, and moves as its stand-in does.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reliab.methods.cases import optimise
from reliab.probability.marginal import Array

_ROUNDS, _SETTLED = 5, 0.05  # the error that a step leaves is about its square
_STEP, _OFFSET = 0.01, 0.1
Betas = Callable[[Array], Array]  # of the situations, from the factors


def stand_ins(features: Array, weights: Array, most: int) -> tuple[Array, Array]:
    """Return the rows that stand for all, in order, and for each row the place of its stand-in among them.

    The group with the greatest weighted scatter is halved, along its widest feature, until there are `most`.
    """
    if len(features) <= most:
        return np.arange(len(features)), np.arange(len(features))
    features = features.round(4)  # here and below, so that no tie is broken by the last digits of a machine
    scaled, weights = features / np.maximum(features.std(axis=0), 1e-9), weights / weights.sum()

    def offsets(rows: Array) -> Array:
        return (scaled[rows] - np.average(scaled[rows], axis=0, weights=weights[rows])).round(9)

    groups = [np.arange(len(features))]
    while len(groups) < most:
        scatters = np.array([weights[rows] @ offsets(rows) ** 2 for rows in groups]).round(7)
        if not scatters.any():
            break
        rows = groups.pop(widest := int(scatters.sum(axis=1).round(6).argmax()))
        above = offsets(rows)[:, scatters[widest].argmax()] > 0
        groups += [rows[above], rows[~above]]
    stands_for = np.empty(len(features), int)
    for rows in groups:
        stands_for[rows] = rows[(offsets(rows) ** 2).sum(axis=1).round(6).argmin()]
    chosen, places = np.unique(stands_for, return_inverse=True)
    return chosen, places


@dataclass(frozen=True, kw_only=True, eq=False)
class Anchor:
    """A calibration as it was found: its `goal`, its `factors` and each β there, and its stand-ins as `studied`."""

    goal: optimise.Goal
    factors: Array
    betas: Array
    studied: Betas
    places: Array  # of each situation's stand-in

    @property
    def headline(self) -> Array:
        """The factors; with none to calibrate, the mean β."""
        return self.factors if len(self.factors) else np.array([self.goal.weights @ self.betas])

    def under(self, variant: Betas, rows: Array | slice = slice(None)) -> tuple[Array, Array]:
        """Return the headline with these stand-ins and for these `rows`, and which factors are on a bound."""
        found, on_bound = self._solve(variant, rows)
        if len(self.factors):  # the stand-ins' slopes are not quite those of all
            moved = ~np.isclose(found, self.factors, rtol=1e-9)  # a factor may have no part in these rows
            found = np.clip(found + self._correction * (moved & ~on_bound), self.goal.lower, self.goal.upper)
        return found, on_bound

    def alone(self, rows: Array) -> tuple[Array, Array]:
        """Likewise for some situations alone. They may not tell factors apart, so each is found with the rest held."""
        found, on_bound = zip(*(each.under(each.studied, rows) for each in self._singly))
        return np.concatenate(found), np.concatenate(on_bound)

    @cached_property
    def _correction(self) -> Array:
        return self.factors - self._solve(self.studied, slice(None))[0]

    @cached_property
    def _singly(self) -> list["Anchor"]:
        def of(own: Array) -> "Anchor":
            goal = replace(self.goal, lower=self.goal.lower[own], upper=self.goal.upper[own])

            def studied(value: Array) -> Array:
                return self.studied(np.where(own, value, self.factors))

            return replace(self, goal=goal, factors=self.factors[own], studied=studied)

        return list(map(of, np.eye(len(self.factors), dtype=bool))) or [self]

    def _solve(self, variant: Betas, rows: Array | slice) -> tuple[Array, Array]:
        def betas(factors: Array) -> Array:
            return (self.betas + (variant(factors) - self.studied(self.factors))[self.places])[rows]

        weights = self.goal.weights[rows] / self.goal.weights[rows].sum()
        if not len(self.factors):
            return np.array([weights @ betas(self.factors)]), np.array([False])
        # β is nearly straight in the logarithms of the factors, so each round optimises a plane that touches it.
        found = self.factors
        for _ in range(_ROUNDS):
            start = found
            optimum = optimise.minimise(replace(self.goal, betas=_plane(betas, start), weights=weights), start)
            if np.abs(_logs(found := optimum.factors) - _logs(start)).max() < _SETTLED:
                break
        return found, optimum.on_bound


def _logs(factors: Array) -> Array:
    return np.log(factors + _OFFSET)  # a factor may be zero


def _plane(betas: Betas, at: Array) -> Betas:
    level, steps = betas(at), _STEP * np.diag(at + _OFFSET)
    slopes = np.array([betas(at + step) - level for step in steps]).T / np.log1p(_STEP)
    return lambda factors: level + slopes @ (_logs(factors) - _logs(at))


def extremes(labels: Array, betas: Array, weights: Array) -> list[Array]:
    """Return the rows of the label with the lowest mean β and of that with the highest, if there are two."""
    _, places = np.unique(labels, return_inverse=True)
    means = np.bincount(places, weights * betas) / np.bincount(places, weights)
    return [np.flatnonzero(places == each) for each in (means.argmin(), means.argmax())] if np.ptp(means) > 1e-9 else []
