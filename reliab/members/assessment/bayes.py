"""Pf = P(the beam fails in its remaining life | it survived), as a mean over a sample of its loads.

The zones have independent strengths, which are integrated exactly. With H(x) = −ln P(strength > x), a zone that has
carried a, and will need b, fails with the probability 1 − exp(−max(H(b) − H(a), 0)).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliab.members.assessment.effects import Effect
from reliab.members.assessment.sample import LoadSample
from reliab.members.assessment.strengths import Strength
from reliab.probability.marginal import Array
from reliab.probability.weighted import GROUPS


@dataclass(kw_only=True)
class _Zone:
    first: Effect
    needed: Array  # the strength that it has shown
    damaging: Effect | None = None  # its past


class Survivors:
    """The sample, weighted by the probability that a beam survives what it has `carried`.

    `strengths` are by quantity, and only those quantities count.
    """

    def __init__(self, sample: LoadSample, strengths: Mapping[str, Strength], carried: Iterable[Effect]) -> None:
        self.sample, self.strengths, self._zones = sample, strengths, list[_Zone]()
        for effect in carried:
            if effect.kind[0] in strengths:
                self._add(effect)
        self._hazards = [strengths[each.first.kind[0]].hazard(each.needed) for each in self._zones]
        self.weights = sample.weights * np.exp(-sum(self._hazards, np.zeros(1)))
        self.probability = float(self.weights.sum() / sample.weights.sum())

    def _zone_of(self, effect: Effect) -> int | None:
        return next((i for i, each in enumerate(self._zones) if each.first.covers(effect)), None)

    def _needed(self, effect: Effect, before: Effect | None = None) -> Array:
        return effect.as_reference(self.sample.needed(effect, before))

    def _add(self, effect: Effect) -> None:
        needed = self._needed(effect)
        if (found := self._zone_of(effect)) is None:
            self._zones.append(_Zone(first=effect, needed=needed))
        zone = self._zones[-1 if found is None else found]
        if effect.period.name == "past" and needed.mean() >= zone.needed.mean():
            zone.damaging = effect
        zone.needed = np.maximum(zone.needed, needed)

    def hazard(self, effect: Effect) -> Array:
        """Return what the future adds to the hazard of a zone."""
        strength = self.strengths[effect.kind[0]]
        if (found := self._zone_of(effect)) is None:
            return strength.hazard(self._needed(effect))
        before = self._zones[found].damaging if self.sample.in_time and self.sample.curve else None
        return np.maximum(strength.hazard(self._needed(effect, before)) - self._hazards[found], 0)

    def failure(self, hazards: Sequence[Array]) -> tuple[float, float]:
        """Return the probability that any of these zones fails, and its standard error."""
        fails = -np.expm1(-sum(hazards, np.zeros(len(self.weights))))
        total = self.weights.sum() or 1.0
        pf = float(self.weights @ fails / total)
        by_group = (self.weights * (fails - pf)).reshape(GROUPS, -1).sum(axis=1) / total
        return pf, float(by_group.std(ddof=1) * np.sqrt(GROUPS))
