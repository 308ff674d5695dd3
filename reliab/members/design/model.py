"""The limit states of a design situation at any spacing, and its two verdicts. Neither verdict stands for the other.

The code is met when no utilisation is above 1. The target is met when β reaches it against bending or shear, which
act as one series system. Deflection has a target of its own, which counts only if the user has set it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from reliab.codes.glulam.rules import DeflectionLimit
from reliab.errors import AnalysisError
from reliab.members.design.as_built import as_built, has_zones, loading_of, may_hog
from reliab.members.design.code_check import LimitStateCheck, in_deflection, in_strength, spacing_at_one, utilisation
from reliab.members.design.criteria import DesignCriteria
from reliab.members.design.deflection import ASSUMED_TARGET, deflection_limits, record_limits
from reliab.members.design.largest_spacing import last_to_meet
from reliab.members.design.limit_states import LimitState, beta_at, deciding, lowest
from reliab.members.design.member import member_of
from reliab.members.design.zones.code_check import ZoneCheck
from reliab.members.design.zones.factored import NominalLoads
from reliab.members.design.zones.limit_state import ZoneLimitState
from reliab.members.design.zones.notes import uplift_warnings
from reliab.members.design.zones.resistances import ZoneResistances
from reliab.members.loads.cases import Case
from reliab.members.loads.model import LoadModel
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.loads.own_weight import Weight
from reliab.methods.core.result import ReliabilityResult
from reliab.notes import Note, Notes

if TYPE_CHECKING:
    from reliab.members.beam import Beam

ROUNDING = 1e-9  # a beam at exactly its limit meets it


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """`meets` is None where it cannot be said. `figure` is the utilisation or the β of the state that `governs`."""

    meets: bool | None
    governs: str
    figure: float


def verdict_on(used: dict[str, float]) -> Verdict:
    """Return the code's verdict on these utilisations, of which one that is not known is NaN."""
    known = {state: each for state, each in used.items() if not math.isnan(each)}
    governs = max(known, key=known.__getitem__, default="")
    if governs and known[governs] > 1 + ROUNDING:
        return Verdict(meets=False, governs=governs, figure=known[governs])
    return Verdict(meets=True if known == used else None, governs=governs, figure=known.get(governs, math.nan))


class SituationModel:
    """`limits` has "bending" and, as far as the `states` call for them, "shear", "system" and "deflection".

    A simple span under a uniform downward load has closed forms. Any other beam `has_zones`.
    """

    def __init__(
        self,
        beam: "Beam",
        loads: LoadModel,
        criteria: DesignCriteria,
        states: Sequence[str],
        *,
        for_code: bool,
        weight: Weight | None = None,
    ) -> None:
        """A `weight` takes the place of the beam's own."""
        self.criteria, self.code, self.loads, self.notes = criteria, criteria.code, loads, Notes()
        wanted = {"shear": "shear" in states, "stiffness": "deflection" in states, "size_effect": criteria.size_effect}
        member = member_of(beam, self.notes, zones=has_zones(beam, loads), **wanted)
        member = as_built(beam, member, criteria, self.notes, for_code=for_code, hogs=may_hog(beam, loads))
        self.member = member = replace(member, weight=weight) if weight else member
        self.has_zones, self._checks = has_zones(beam, loads), dict[float, ZoneCheck]()
        given: dict[str, Any] = {"loading": loading_of(beam, loads), "size_effect": criteria.size_effect}
        given["simulated"] = member.strength.in_zones if self.has_zones and beam.glulam.layup else None
        self.zones = ZoneResistances(beam=beam, member=member, code=self.code, **given)
        if (
            for_code
            and beam.bearing
            and (values := member.values)
            and not (beam._strength.grade or beam.glulam.specified_bearing)
        ):
            text = f"The code check uses a bearing strength of {values.bearing:.3g} MPa, {values.bearing_origin}."
            self.notes.caution(
                "assumed-bearing", f"beam {beam.name}", f"{text} Set `specified_bearing` if you know it."
            )
        if for_code and member.shear and (values := member.values) and values.shear_assumed:
            text = f"The code check uses a shear strength of {values.shear:.3g} MPa, {values.origins[1]}."
            self.notes.caution(
                "assumed-shear", f"beam {beam.name}", f"{text} Give the beam's specified shear strength if you know it."
            )
        bending = self._limit_state(
            resistances=(member.bending,),
            model_factors=criteria.model_factors,
            loads=loads if self.has_zones else loads.under(criteria.model_factors),
            target=criteria.target,
            weight=member.weight,
        )
        self.limits, self.deflection_limits = {"bending": [bending]}, list[DeflectionLimit]()
        if member.shear:
            self.limits["shear"] = [replace(bending, resistances=(member.shear,))]
            self.limits["system"] = [replace(bending, resistances=(member.bending, member.shear))]
        if member.stiffness:
            self.deflection_limits = deflection_limits(criteria.deflection, self.code, loads, wet=member.span.wet)
            record_limits(self.notes, criteria.deflection, self.code, self.deflection_limits)
            acting = [*loads.acting, *["dead"] * bool(member.weight)]
            if loaded := [each for each in self.deflection_limits if any(map(each.most, acting))]:
                self.limits["deflection"] = list(map(self._in_deflection, loaded))

    def _limit_state(self, **given: Any) -> LimitState:
        given |= {"geometry": self.member.geometry, "seed": self.criteria.seed}
        return ZoneLimitState(zones=self.zones, **given) if self.has_zones else LimitState(**given)

    def by_zones(self, state: str) -> ZoneLimitState:
        """Return a limit state of strength as a system of zones, even if it has a closed form."""
        if isinstance(own := self.limits[state][0], ZoneLimitState):
            return own
        given = {each.name: getattr(own, each.name) for each in fields(own) if each.init}
        return replace(ZoneLimitState(zones=self.zones, **given), loads=self.loads)

    def _in_deflection(self, limit: DeflectionLimit) -> LimitState:
        own, member, creep = self.criteria.deflection, self.member, limit.most("dead")
        assert member.stiffness
        # A factor under 1 is the code's own way to a likely load. One above it is creep, and is real.
        factors = {name: limit.most(name) and max(limit.most(name), 1.0) for name in self.loads.variable}
        loads: dict[str, Any] = {
            "loads": self.loads,
            "multipliers": factors | {"dead": creep},
            "span_ratio": limit.ratio,
        }
        return self._limit_state(
            **(loads if self.has_zones else {"loads": self.loads.in_deflection(factors, creep)}),
            resistances=(replace(member.stiffness, margin=partial(member.stiffness.margin, span_ratio=limit.ratio)),),
            model_factors=ModelFactors(model_error=own.model_error),
            target=ASSUMED_TARGET if own.target_beta is None else own.target_beta,
            decides=own.target_beta is not None,
            weight=member.weight.times(creep) if member.weight and creep else None,
        )

    @property
    def states(self) -> list[str]:
        return [state for state in self.limits if state != "system"]

    @property
    def checked_states(self) -> list[str]:
        """Those of the code check. Bearing has no β, for want of statistics."""
        return [*self.states, *["bearing"] * bool(self.zones.beam.bearing and self.code.rules)]

    def zone_check(self, spacing: float) -> ZoneCheck:
        """Any beam has its reactions and its diagrams from this."""
        if spacing not in self._checks:
            weight = self.member.weight.nominal if self.member.weight else 0.0
            loads = NominalLoads(
                layout=self.zones.layout, code=self.code, model=self.loads, weight=weight, spacing=spacing
            )
            self._checks = dict(list(self._checks.items())[-3:])
            self._checks[spacing] = ZoneCheck(self.zones, loads, self.deflection_limits)
        return self._checks[spacing]

    def uplift(self, spacing: float, when: str = "") -> list[Note]:
        """Return a warning for each support that lifts. `when` ends its first sentence."""
        return list(uplift_warnings(self.zone_check(spacing), when)) if self.has_zones and self.loads.nominals else []

    def beta(self, state: str, spacing: float, method: str = "integration") -> tuple[ReliabilityResult, Case]:
        return beta_at(lowest(self.limits[state], spacing), spacing, method)

    def target(self, state: str) -> float:
        return self.limits[state][0].target

    def weaker(self, spacing: float) -> str:
        """Return the one of bending and shear that has the lower β."""
        states = (state for state in self.states if state != "deflection")
        return min(states, key=lambda state: self.beta(state, spacing)[0].beta)

    def weakest_mode(self, spacing: float) -> str:
        """The same from the system alone, which is quicker where it has zones."""
        if not self.has_zones:
            return self.weaker(spacing)
        (limit,), case = self.limits["system"], self.beta("system", spacing)[1]
        return "bending" if limit.weakest(case).variable == "strength" else "shear"

    def check(self, state: str, spacing: float) -> LimitStateCheck | None:
        """Return the code's check, unless the nominal loads or the design strength are not known."""
        if (nominals := self.loads.nominals) is None:
            return None
        if self.has_zones or state == "bearing":
            return None if math.isnan(self.utilisation(state, spacing)) else self.zone_check(spacing).governing(state)
        if state == "deflection":
            return in_deflection(self.member, self.code, nominals, spacing, self.deflection_limits)
        checked = in_strength(self.member, self.code, nominals, spacing, state)
        return None if math.isnan(checked.utilisation) else checked

    def utilisation(self, state: str, spacing: float) -> float:
        if self.loads.nominals and (self.has_zones or state == "bearing"):
            return self.zone_check(spacing).utilisation(state)
        checked = self.check(state, spacing)
        return checked.utilisation if checked else math.nan

    def spacing_at_one(self, states: Sequence[str], near: float | None = None) -> float:
        """Return the spacing at which the greatest utilisation of these `states` is 1."""

        def used(spacing: float) -> float:
            return max(self.utilisation(state, spacing) for state in states)

        if not self.has_zones:
            return spacing_at_one(used)
        size = self.member.geometry
        found = last_to_meet(
            lambda at: -math.log(used(at) + 1e-300), near or size.span / 3, size.width, slope=1, tolerance=1e-7
        )
        if math.isinf(found):
            raise AnalysisError("The code sets no limit on the spacing under these loads.", "any-spacing")
        return 0.0 if math.isnan(found) else found

    def without_code(self) -> list[Note]:
        """Say why the code's check is not whole, if it is not."""
        if self.loads.nominals is None:
            text = "There is no code check, because a load has no nominal value. Give a nominal value for each load."
            return [Note("no-nominal-load", text)]
        if (values := self.member.values) and math.isnan(values.bending):
            return [Note("no-design-strength", f"There is no code check in bending. {values.origins[0]}")]
        return []

    def largest_by_code(self, states: Sequence[str], notes: Notes) -> tuple[float, str, str]:
        """Return the largest spacing that meets the code, the limit state that sets it, and any least roof load."""
        nominals = self.loads.nominals
        assert nominals
        if not self.code.rules:
            member = replace(self.member, design_strength=self.member.strength_for_design(self.code.strength, notes))
            return spacing_at_one(partial(utilisation, member, self.code, nominals)), "bending", ""
        spacing = self.spacing_at_one(states)
        if spacing < self.member.geometry.width:
            text = "The beam fails the code check at every spacing, even with the beams touching. Use a larger beam."
            raise AnalysisError(text, "no-spacing")
        state = max(states, key=lambda state: self.utilisation(state, spacing))
        checked = self.check(state, spacing)
        return spacing, state, checked.least_load if checked else ""

    def by_code(self, spacing: float) -> Verdict:
        return verdict_on({state: self.utilisation(state, spacing) for state in self.checked_states})

    def by_target(self, spacing: float) -> Verdict:
        """A miss in strength governs before any in deflection; otherwise the state that is nearest its target does."""
        betas = {state: self.beta(state, spacing)[0].beta for state in deciding(self.limits)}
        margins = {state: beta - self.target(state) for state, beta in betas.items()}
        governs = "system" if margins["system"] < -ROUNDING else min(margins, key=margins.__getitem__)
        return Verdict(meets=bool(margins[governs] >= -ROUNDING), governs=governs, figure=betas[governs])
