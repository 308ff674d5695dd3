"""Design situations as arrays. Each is designed exactly to the code by choosing its spacing.

Situations with equal loads share one loading, and those with one beam or material share one member.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from reliab.calibration.loadings import Loadings, reduction_of
from reliab.calibration.materials.design import DesignedMember, by_material
from reliab.calibration.stacks import batch_of, stacks_of
from reliab.codes.formats import DesignEquation, Factors, design_spacing
from reliab.codes.loads import KINDS, AreaReduction, Nominals
from reliab.methods.cases.situations import REQUIRED, Batch, Situations
from reliab.notes import Note, warning
from reliab.probability.marginal import Array

_LEAST_SCATTER = 0.015  # the CoV of a resistance that the grid of the integration resolves


@dataclass(frozen=True, kw_only=True, eq=False)
class Designs:
    members: Sequence[DesignedMember]
    loadings: Loadings
    code: DesignEquation
    # For each situation: its place in `members` and in `loadings`, and its weight.
    member: Array
    loading: Array
    weights: Array
    # By the number of situations, their last reductions by area, from which the next are found sooner.
    reductions: dict[int, Array] = field(default_factory=dict)

    @property
    def has_materials(self) -> bool:
        return any(each.material for each in self.members)

    @property
    def has_wind(self) -> bool:
        return bool(self.loadings.nominals("wind").any())

    def of_beams(self) -> "Designs":
        """Return the situations of the glulam beams, without those of any other material."""
        kept = [place for place, each in enumerate(self.members) if not each.material]
        own = np.isin(self.member, kept)
        places: dict[str, Any] = {"member": np.searchsorted(kept, self.member[own]), "loading": self.loading[own]}
        return replace(self, members=[self.members[each] for each in kept], weights=self.weights[own], **places)

    def with_members(self, members: Sequence[DesignedMember]) -> "Designs":
        """Return the situations of the first member, for each of these in its place."""
        own = self.member == 0
        loading, weights = (np.tile(each[own], len(members)) for each in (self.loading, self.weights))
        member = np.repeat(np.arange(len(members)), own.sum())
        return replace(self, members=members, member=member, loading=loading, weights=weights)

    def _each(self, key: str) -> Array:
        return np.array(list(map(attrgetter(key), self.members)))[self.member]

    @cached_property
    def _nominals(self) -> Nominals:
        timber = self._each("by_timber_rules")
        return Nominals(
            loads={kind: each[self.loading] for kind in KINDS if (each := self.loadings.nominals(kind)).any()},
            strength=self._each("member.design_strength"),
            size=np.where(timber, self._each("member.size_factor"), 1.0),
            volume_exponent=np.where(timber, self._each("member.span.volume_exponent"), 0.0),
            has_duration=self.loadings.has_duration[self.loading],
        )

    def _labels(self) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Return the columns that tell the situations apart, and the others that describe them."""
        labels = self.loadings.labels.iloc[self.loading].reset_index(drop=True)
        labels.insert(0, "beam", self._each("name"))
        labels.insert(0, "material", self._each("material_name"))
        others = [] if self.has_materials else ["material", "own_weight_share", *["leading"] * (not self.has_wind)]
        return labels.drop(columns=others), {key: labels[key] for key in others if key != "own_weight_share"}

    def _warnings(self, method: str) -> tuple[Note, ...]:
        found = [note for each in self.members for note in each.member.bending.warnings] + self.loadings.warnings
        for each in self.members if method == "integration" else ():
            model, error = each.member.bending.model, each.errors(self.loadings.model_factors).error
            text = (
                "The resistance has almost no scatter, so integration can be wrong by a few hundredths in β. Add a "
                'model uncertainty, or set method = "sorm".'
            )
            found += warning(
                "narrow-resistance", text * bool(np.hypot(model.sd / model.mean, error.sd) < _LEAST_SCATTER)
            )
        return tuple(dict.fromkeys(found))

    def situations(self, method: str) -> Situations:
        loadings, code, has_area = self.loadings, self.code, self._each("is_beam")
        reductions, none = [reduction_of(each, code) for each in loadings.situations], AreaReduction()
        by_area = AreaReduction.stacked([reductions[row] if own else none for row, own in zip(self.loading, has_area)])
        stacks = stacks_of(self.members, loadings, self.member, self.loading)
        size = {key: self._each(f"member.geometry.{key}") for key in ("span", "section_modulus")}
        labels, described = self._labels()

        def sized(factors: Factors, at: Nominals) -> tuple[Array, Array]:
            own, guess = by_material(factors, code, self.members, self.member), self.reductions.get(len(labels), 1.0)
            spacing, self.reductions[len(labels)] = design_spacing(code, own, at, by_area, guess=guess, **size)
            return spacing, self.reductions[len(labels)]

        def design(factors: Factors, multiplier: Any) -> tuple[dict[str, Any], list[Batch]]:
            at = replace(self._nominals, strength=self._nominals.strength * multiplier)
            spacing, reduction = sized(factors, at)
            batches = [batch_of(each, at, spacing, reduction) for each in stacks]
            nominals = {"dead": at.of("dead"), "occupancy": at.occupancy * reduction, "snow": at.of("snow")}
            nominals |= {"wind": at.of("wind")} if "wind" in at.loads else {}
            columns = described | {f"{name}_kpa": each * 1e3 for name, each in nominals.items()}
            of_beams = {"design_strength_mpa": at.strength, "spacing_m": spacing / 1e3}
            columns |= {key: np.where(has_area, each, np.nan) for key, each in of_beams.items()}
            return columns | {REQUIRED: 1 / spacing}, batches

        return Situations(
            labels=labels,
            weights=self.weights / self.weights.sum(),
            design=design,
            required=lambda factors: 1 / sized(factors, self._nominals)[0],
            method=method,
            groups=("material", "beam", "leading") if self.has_materials else None,
            warnings=self._warnings(method),
        )
