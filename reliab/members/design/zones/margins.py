"""The safety margins of a beam's zones in one load case, and the pattern in which their series system is weakest."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliab.members.design.zones.lifetimes import Lifetime, lasting_factors, lifetime_of
from reliab.members.design.zones.resistances import ZoneResistances
from reliab.members.design.zones.sections import RandomLoads, Sections, reduction_factors, with_parts
from reliab.members.loads.model_factors import ModelFactors
from reliab.methods import series
from reliab.probability.marginal import Array

_NEGLIGIBLE = 0.003  # of the largest Pf: a zone under this keeps its estimate
_SLACK, _SLACK_IN_LIFETIMES = 1.1, 1.5  # by which an estimate may rank one pattern too low against another
Capacities = Callable[[int, int], series.MarginCapacity]  # by a section's `resistance` and its `distribution`


@dataclass(frozen=True, kw_only=True)
class ZoneSystem:
    """The zones under one pattern, the weakest first, as rows of the margins."""

    pf: float
    rows: tuple[int, ...]
    pfs: tuple[float, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Margins:
    """A row for each section under each part of the variable loads. It fails if Σ weight × load > capacity."""

    loads: RandomLoads
    sections: Sections
    part: Array
    shares: Array
    factor: Array  # on the resistance
    capacities: Capacities
    model_factors: ModelFactors
    in_series: bool  # the spans have one MOE, so in deflection the worst of them governs alone
    _exact: dict[tuple[Any, ...], float] = field(default_factory=dict, init=False)

    @cached_property
    def weights(self) -> Array:
        return self.sections.stresses * self.shares / self.factor[:, None]

    @cached_property
    def as_lasting(self) -> Array:
        """The weights with a rough allowance for any damage, by which Turkstra's loads can stand in for lifetimes."""
        return self.weights * lasting_factors(self.loads, self.model_factors.curve)

    @cached_property
    def estimates(self) -> Array:
        found, kinds = np.zeros(len(self.part)), self.sections.resistance + 2 * self.sections.distribution
        for kind, row in zip(*np.unique(kinds, return_index=True)):
            own = kinds == kind
            found[own] = series.estimates(self.loads.terms, self.as_lasting[own], self.capacity(row))
        return found

    def lifetime(self, row: int) -> Lifetime | None:
        return (
            lifetime_of(self.loads, self.weights[row], self.model_factors.curve) if self.loads.model.sampling else None
        )

    def capacity(self, row: int) -> series.MarginCapacity:
        return self.capacities(int(self.sections.resistance[row]), int(self.sections.distribution[row]))

    def pf(self, row: int, sampled: series.Term | None = None) -> float:
        """`sampled` takes the place of the row's variable from the lifetimes."""
        key = (self.capacity(row), *(float(f"{each:.9g}") for each in self.weights[row]))
        if sampled or key not in self._exact:
            terms, weights = self.loads.terms, self.as_lasting[row]
            if life := self.lifetime(row):
                terms, weights = [*terms, sampled or life.term], np.append(life.weights, life.weight)
            found = series.exceedance(terms, weights, self.capacity(row))
            if sampled:
                return found
            self._exact[key] = found
        return self._exact[key]

    @cached_property
    def _ranked(self) -> list[tuple[float, Array]]:
        return self.systems(least_share=0.02)

    def systems(self, *, least_share: float) -> list[tuple[float, Array]]:
        """Return each system's estimated sum of Pf with its rows, from the largest down to this share of it."""
        own, order = (
            self.sections,
            np.argsort(-self.estimates * (1 - 1e-9 * np.arange(len(self.part)) / len(self.part))),
        )
        zones = (self.part * 2 + own.resistance) * (own.zone.max() + 1) + own.zone
        rows = order[np.sort(np.unique(zones[order], return_index=True)[1])]  # the worst section of each zone
        systems = (self.part * (own.pattern.max() + 1) + own.pattern if self.in_series else zones)[rows]
        sums = np.bincount(systems, self.estimates[rows])
        likely = np.flatnonzero(sums > least_share * sums.max()) if sums.max() else systems[:1]
        distinct = {float(f"{sums[each]:.9g}"): each for each in likely[::-1]}  # a mirror image adds nothing
        return [(estimate, rows[systems == each]) for estimate, each in sorted(distinct.items(), reverse=True)]

    @property
    def estimate(self) -> float:
        return self._ranked[0][0]

    def _system(self, rows: Array, to_beat: float) -> tuple[ZoneSystem | None, float]:
        """Return it unless its Pf cannot be above `to_beat`, and the sum of its zones' Pf."""
        estimates = self.estimates[rows]
        counts = estimates >= _NEGLIGIBLE * estimates[0]
        pfs = np.array([self.pf(row) for row in rows[counts]])
        rest = estimates[~counts].sum() * pfs.sum() / max(estimates[counts].sum(), 1e-300)
        order = np.argsort(-pfs, kind="stable")
        rows, pfs = rows[counts][order], pfs[order]
        if pfs.sum() + rest <= to_beat:
            return None, pfs.sum() + rest
        first = series.first_to_fail(self.loads.terms, self.as_lasting[rows], list(map(self.capacity, rows)))
        system = ZoneSystem(pf=min(pfs @ first + rest * first[-1] / 2, 1.0), rows=tuple(rows), pfs=tuple(pfs))
        return system, pfs.sum() + rest

    @cached_property
    def weakest(self) -> ZoneSystem:
        found, bias = ZoneSystem(pf=-1.0, rows=(), pfs=()), math.inf
        slack = _SLACK_IN_LIFETIMES if self.loads.model.sampling else _SLACK
        for estimate, rows in self._ranked:
            if found.rows and (estimate * bias * slack <= found.pf or found.pf > 0.999):
                break
            system, total = self._system(rows, found.pf)
            bias = max(total / max(estimate, 1e-300), 0.0 if math.isinf(bias) else bias)
            found = system if system and system.pf > found.pf * (1 + 1e-9) else found
        return found


def margins_of(
    loads: RandomLoads,
    resistances: ZoneResistances,
    quantities: Sequence[str],
    sections: Sections,
    capacities: Capacities,
    model_factors: ModelFactors,
) -> Margins:
    if loads.model.sampling and not model_factors.curve and "wind" in loads.names[loads.permanent + 1 :]:
        # The wind of a whole lifetime is not that of a week, and has its own load case and duration factor.
        sections = replace(sections, stresses=sections.stresses * (np.array(loads.names) != "wind"))
    shares, durations = with_parts(loads, sections, model_factors)
    part, each = np.divmod(np.arange(durations.size), durations.shape[1])
    sections, shares = sections.take(each), shares.reshape(len(each), -1)
    reduction = reduction_factors(loads, resistances, quantities, sections, shares)
    return Margins(
        loads=loads,
        sections=sections,
        part=part,
        shares=shares,
        factor=durations.ravel() * sections.size_factor * reduction,
        capacities=capacities,
        model_factors=model_factors,
        in_series="deflection" not in quantities,
    )
