"""Design situations as arrays. Each is designed exactly to the code by choosing its spacing.

Situations with equal loads share one loading, and those with one beam share one member.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from load_models.loads import Load
from reliab import parallel
from reliab.calibration.stacks import batch_of, stacks_of
from reliab.codes.formats import DesignEquation, Factors, design_spacing
from reliab.codes.loads import KINDS, AreaReduction, Nominals
from reliab.members.design.member import Member
from reliab.members.loads.cases import Case
from reliab.members.loads.given import label_of
from reliab.members.loads.lifetimes import Sampling, live_through
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.situation import DesignSituation
from reliab.methods.cases.situations import Batch, Situations
from reliab.notes import Note
from reliab.probability.marginal import Array
from reliab.units import tidy

NONE = "none"


@dataclass(frozen=True, kw_only=True, eq=False)
class Loadings:
    """Distinct sets of loads, each with a situation that has it, and with its load cases."""

    situations: Sequence[DesignSituation]
    cases: list[list[Case]]
    model_factors: ModelFactors
    short_term: Sequence[Case] = ()  # with lifetimes, the case of each without its loss of strength

    def nominals(self, kind: str) -> Array:
        return np.array([each._loads.nominals.of(kind) for each in self.situations if each._loads.nominals])

    @property
    def variable(self) -> Array:
        """The sum of the nominal variable loads, before any reduction by area."""
        return sum((self.nominals(kind) for kind in KINDS if kind != "dead"), np.zeros(len(self.situations)))

    @property
    def labels(self) -> pd.DataFrame:
        names = {
            column: [
                label_of(load) or "given" if (load := getattr(each.loads, name)) else NONE for each in self.situations
            ]
            for column, name in (("site", "snow"), ("occupancy", "occupancy"))
        }
        return pd.DataFrame(names | {"dead_ratio": list(map(tidy, self.nominals("dead") / self.variable))})

    @property
    def warnings(self) -> list[Note]:
        return list(dict.fromkeys(note for each in self.situations for note in each._loads.warnings))


def _reduction_of(use: Load | None, code: DesignEquation) -> AreaReduction:
    return code.area_reduction(use.category, use.nominal, use.area_reduction) if use else AreaReduction()


def loadings_of(
    situations: Sequence[DesignSituation], code: DesignEquation, sampling: Sampling | None, stage: str
) -> Loadings:
    """Those that differ in their dead load alone share one sample of lifetimes."""
    factors, models = situations[0]._criteria.model_factors, [each._loads for each in situations]
    if not sampling:
        return Loadings(
            situations=situations, cases=[factors.relevant(each.cases) for each in models], model_factors=factors
        )
    groups, tasks = dict[Any, list[int]](), []
    for row, each in enumerate(situations):
        groups.setdefault((each.loads.snow, each.loads.occupancy), []).append(row)
    for rows in groups.values():
        use, snow = map(models[rows[0]].acting.get, ("occupancy", "snow"))
        deads = [models[row].acting.get("dead") for row in rows]
        tasks.append((deads, use, snow, factors, sampling, _reduction_of(use, code).applies))
    found = zip(groups.values(), list(parallel.spread(stage, live_through, tasks)))
    lived = [
        each for _, each in sorted((pair for rows, part in found for pair in zip(rows, part)), key=lambda pair: pair[0])
    ]
    return Loadings(
        situations=situations,
        cases=[factors.relevant(each.cases) for each in lived],
        model_factors=factors,
        short_term=[each.short_term for each in lived],
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Designs:
    names: Sequence[str]
    members: Sequence[Member]  # each with its design strength
    loadings: Loadings
    code: DesignEquation
    # For each situation: its place in `members` and in `loadings`, and its weight.
    member: Array
    loading: Array
    weights: Array

    def with_members(self, members: dict[str, Member]) -> "Designs":
        """Return the situations of the first member, for each of these in its place."""
        own = self.member == 0
        loading, weights = (np.tile(each[own], len(members)) for each in (self.loading, self.weights))
        member = np.repeat(np.arange(len(members)), own.sum())
        return replace(
            self, names=list(members), members=list(members.values()), member=member, loading=loading, weights=weights
        )

    def situations(self, method: str) -> Situations:
        loadings, code = self.loadings, self.code
        loads = {kind: each[self.loading] for kind in KINDS if (each := loadings.nominals(kind)).any()}
        reductions = [_reduction_of(each._loads.acting.get("occupancy"), code) for each in loadings.situations]
        by_area = AreaReduction.stacked([reductions[each] for each in self.loading])
        stacks = stacks_of(self.members, loadings.cases, loadings.model_factors, self.member, self.loading)
        keys = ("design_strength", "size_factor", "span.volume_exponent", "geometry.span", "geometry.section_modulus")
        strength, size, exponent, span, modulus = (
            np.array(list(map(attrgetter(key), self.members)))[self.member] for key in keys
        )

        def design(factors: Factors, multiplier: Any) -> tuple[dict[str, Any], list[Batch]]:
            at = Nominals(loads=loads, strength=strength * multiplier, size=size, volume_exponent=exponent)
            spacing, reduction = design_spacing(code, factors, at, by_area, span=span, section_modulus=modulus)
            batches = [batch_of(each, loadings.model_factors, at, spacing, reduction) for each in stacks]
            nominals = {"dead": at.of("dead"), "occupancy": at.occupancy * reduction, "snow": at.of("snow")}
            columns = {f"{name}_kpa": each * 1e3 for name, each in nominals.items()}
            return columns | {"design_strength_mpa": at.strength, "spacing_m": spacing / 1e3}, batches

        labels = loadings.labels.iloc[self.loading].reset_index(drop=True)
        labels.insert(0, "beam", np.array(self.names)[self.member])
        warnings = (*(note for each in self.members for note in each.bending.warnings), *loadings.warnings)
        weights = self.weights / self.weights.sum()
        return Situations(labels=labels, weights=weights, design=design, method=method, warnings=warnings)
