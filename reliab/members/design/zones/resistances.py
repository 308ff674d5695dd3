"""The resistances of a beam's zones: by the code, and for β as factors on those of its longest span.

A zone runs between two points of zero moment. It has the size factor of its own length, the strength of its own sign,
and the bracing of its own compression edge.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from reliab.codes.formats import DesignEquation
from reliab.codes.glulam.rules import RULES, Rules
from reliab.codes.glulam.steps import DesignValues, Duration, ShearDiagram, Span
from reliab.members.design.member import Member, size_ratio
from reliab.members.layout import Layout
from reliab.members.strength.zone_strengths import ZoneStrengths
from reliab.probability.marginal import Array, Marginal
from reliab.structure.diagrams import fifth_power_sum

if TYPE_CHECKING:
    from reliab.members.beam import Beam


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneResistances:
    """In the methods, `reach` is the longest span or overhang that a zone touches."""

    beam: "Beam"
    member: Member
    code: DesignEquation
    loading: str  # as for a Span
    size_effect: bool
    simulated: ZoneStrengths | None = None  # of a lay-up that is not on a simple span under a uniform load

    @property
    def layout(self) -> Layout:
        return self.beam._layout

    @property
    def rules(self) -> Rules:
        return RULES[self.code.rules]

    @property
    def adjustment(self) -> float:
        """The size adjustment that is in the member's bending strength."""
        return self.member.size_adjustment if self.size_effect else 1.0

    @cached_property
    def reach(self) -> Array:
        """At each station."""
        return self.layout.lengths[self.layout.statics.segment]

    @cached_property
    def deflection_length(self) -> Array:
        """At each station, the length to which a deflection limit refers: that of an overhang counts twice."""
        return self.reach * (1 + self.layout.is_overhang[self.layout.statics.segment])

    def values(self, hogging: bool = False) -> DesignValues:
        assert self.member.values
        return self.member.values.in_hogging() if hogging else self.member.values

    def in_bending(self, hogging: bool, length: Any, reach: Any) -> Span:
        return replace(self.beam._edge(hogging, reach, self.loading), length=length)

    def moment_resistance(
        self, hogging: Array, length: Array, reach: Array, duration: Array, *, ideal: bool = False
    ) -> Array:
        """An `ideal` zone is braced and dry."""
        found = np.empty(len(length))
        for side in (False, True):
            if (own := hogging == side).any():
                span = self.in_bending(side, length[own], reach[own])
                span = replace(span, unbraced=0.0, wet=False) if ideal else span
                given = span, self.values(side), self.code.factors, Duration(factor=duration[own])
                found[own] = self.rules.resistance("bending", *given)
        return found

    def in_shear(self, shear: Array, rules: Rules) -> Span:
        """Return the whole beam, with what these `rules` take from each diagram of `shear`."""
        span = replace(self.member.span, length=self.layout.statics.length)
        if self.loading == "uniform" or not rules.figures.get("shear_by_volume"):
            return span
        powers = np.maximum(fifth_power_sum(shear, self.layout.statics.x), 1e-100)
        largest = np.maximum(np.abs(shear).max(axis=1), 1e-20)
        return replace(span, shear=ShearDiagram(largest=largest, total_load=1.0, fifth_powers=powers))

    def size_factor(self, length: Array) -> Array:
        """Return the true bending strength of zones of this length, over that of the longest span."""
        beam, grade = self.beam, self.member.strength.grade
        if grade:
            of_grade = RULES[grade.code].size_factor
            return of_grade(replace(beam._as_built, length=length)) / of_grade(beam._as_built) + 0 * length
        if not self.size_effect or beam.glulam.layup:
            return np.ones(len(length))
        # A strength that was given for the beam itself gains nothing in a shorter zone.
        least = 0.0 if beam.glulam.tested_at else beam._span.length
        return size_ratio(beam, np.maximum(length, least)) / self.member.size_adjustment

    def reduction_in_bending(self, hogging: Array, length: Array, reach: Array, duration: Array) -> Array:
        """Return the factor on the true strength for hogging, buckling and wet service."""
        found, span = np.where(hogging, self.member.hogging_ratio, 1.0), self.member.span
        if span.unbraced or span.wet or (hogging.any() and self.beam.unbraced_length_bottom != 0):
            real, ideal = (
                self.moment_resistance(hogging, length, reach, duration, ideal=each) for each in (False, True)
            )
            return found * real / ideal
        return found

    def reduction_in_shear(self, duration: Array) -> Any:
        if not (span := self.member.span).wet:
            return 1.0
        given = self.values(), self.code.factors, Duration(factor=duration)
        return self.rules.resistance("shear", span, *given) / self.rules.resistance(
            "shear", replace(span, wet=False), *given
        )

    @cached_property
    def shear_is_of_whole_beam(self) -> bool:
        """Whether the true shear strength holds the size effect of the whole beam, which is then one zone."""
        given, grade = self.beam.glulam.shear, self.member.strength.grade
        return (
            bool(RULES[grade.code].figures.get("shear_by_volume"))
            if grade and not given
            else not isinstance(given, Marginal)
        )

    def shear_factor(self, shear: Array) -> Array:
        """Return the true shear strength under each diagram, over that of the longest span under a uniform load."""
        grade, own = self.member.strength.grade, self.beam._span
        if self.loading == "uniform":
            return np.ones(len(shear))
        if grade and not self.beam.glulam.shear:
            rules = RULES[grade.code]
            return rules.shear_factor(self.in_shear(shear, rules)) / rules.shear_factor(own)
        assert self.member.shear
        shape = self.member.shear.model.shape  # of the weakest link
        stressed = (np.abs(shear) / np.maximum(np.abs(shear).max(axis=1, keepdims=True), 1e-20)) ** shape
        return (own.length / (shape + 1) / np.maximum(np.trapezoid(stressed, self.layout.statics.x), 1e-9)) ** (
            1 / shape
        )
