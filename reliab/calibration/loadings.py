"""The distinct sets of loads of a calibration, with their load cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliab import parallel
from reliab.calibration.materials.design import NONE
from reliab.calibration.materials.situation import VARIABLE, MaterialSituation, variable_loads
from reliab.codes.formats import DesignEquation
from reliab.codes.loads import KINDS, AreaReduction
from reliab.members.loads.cases import Case
from reliab.members.loads.given import label_of
from reliab.members.loads.lifetimes import Sampling, live_through
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.situation import DesignSituation
from reliab.notes import Note
from reliab.probability.marginal import Array
from reliab.units import tidy


@dataclass(frozen=True, kw_only=True, eq=False)
class Loadings:
    """Each set of loads has one of the `entries` that have it, and its load cases."""

    entries: Sequence[MaterialSituation]
    cases: list[list[Case]]
    model_factors: ModelFactors  # those of the glulam beams
    short_term: dict[int, Case]  # with lifetimes, the case of each without its loss of strength

    @cached_property
    def situations(self) -> list[DesignSituation]:
        return [each.situation for each in self.entries]

    def nominals(self, kind: str) -> Array:
        return np.array([each._loads.nominals.of(kind) for each in self.situations if each._loads.nominals])

    @property
    def variable(self) -> Array:
        """The sum of the nominal variable loads, before any reduction by area."""
        return sum((self.nominals(kind) for kind in KINDS if kind != "dead"), np.zeros(len(self.situations)))

    @property
    def has_duration(self) -> Array:
        return np.array([each.has_duration for each in self.entries])

    @cached_property
    def labels(self) -> pd.DataFrame:
        names = {
            column: [
                label_of(load) or "given" if (load := getattr(each.loads, name)) else NONE for each in self.situations
            ]
            for column, name in (("site", "snow"), ("occupancy", "occupancy"))
        }
        ratios = list(map(tidy, self.nominals("dead") / self.variable))
        leading = [variable_loads(each)[0] for each in self.situations]
        shares = [each.own_weight_share * bool(each.own_weight) for each in self.entries]
        return pd.DataFrame({"leading": leading, **names, "dead_ratio": ratios, "own_weight_share": shares})

    @property
    def warnings(self) -> list[Note]:
        return list(dict.fromkeys(note for each in self.situations for note in each._loads.warnings))


def reduction_of(situation: DesignSituation, code: DesignEquation) -> AreaReduction:
    use = situation._loads.acting.get("occupancy")
    return code.area_reduction(use.category, use.nominal, use.area_reduction) if use else AreaReduction()


def loadings_of(
    entries: Sequence[MaterialSituation], codes: Sequence[DesignEquation], sampling: Sampling | None, stage: str
) -> Loadings:
    """Those that differ in their dead load alone share one sample of lifetimes, and all the `codes` share it too."""
    groups, tasks = dict[Any, list[int]](), []
    for row, each in enumerate(entries):
        if each.is_sampled:
            loads = (getattr(each.situation.loads, name) for name in VARIABLE)
            groups.setdefault((*loads, each.has_duration), []).append(row)
    for rows in groups.values():
        first = entries[rows[0]]
        snow, use, wind = map(first.situation._loads.acting.get, VARIABLE)
        by_area = any(reduction_of(first.situation, code).applies for code in codes)
        tasks.append(([entries[row].dead for row in rows], use, snow, first.model_factors, sampling, by_area, wind))
    found = zip(groups.values(), list(parallel.spread(stage, live_through, tasks)) if tasks else ())
    lived = {row: each for rows, part in found for row, each in zip(rows, part)}
    return Loadings(
        entries=entries,
        cases=[each.model_factors.relevant(lived.get(row, each).cases) for row, each in enumerate(entries)],
        model_factors=entries[0].situation._criteria.model_factors,
        short_term={row: each.short_term for row, each in lived.items()},
    )
