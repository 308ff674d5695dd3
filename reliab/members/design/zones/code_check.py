"""The code check of a beam at one spacing, in every zone, load combination and pattern."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from reliab.codes.glulam.rules import DeflectionLimit
from reliab.codes.glulam.steps import Bearing, CalculationSteps, Duration, ShearDiagram
from reliab.codes.loads import KINDS
from reliab.members.design.code_check import LimitStateCheck, against
from reliab.members.design.zones.factored import Combined, NominalLoads
from reliab.members.design.zones.resistances import ZoneResistances
from reliab.probability.marginal import Array
from reliab.structure.diagrams import Zones
from reliab.structure.statics import Concentrated

_EFFECTS = {"moment": ("M", "kN·m"), "shear": ("V", "kN"), "reaction": ("R", "kN")}


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckedSections:
    """The sections that may govern, each in one load case. In bearing, `place` is a support, and else a station."""

    combined: Combined
    case: Array
    place: Array
    effect: Array
    limit: Array
    explain: Callable[[int], LimitStateCheck]
    remark: str = ""  # on the combination

    @cached_property
    def utilisation(self) -> Array:
        return np.abs(self.effect) / self.limit

    def worst(self, among: Any = True) -> int:
        """Of equal ones it is the first, so that rounding does not choose."""
        used = np.where(among, self.utilisation, -1.0)
        return int(np.argmax(used >= used.max() * (1 - 1e-9)))


@dataclass(frozen=True, eq=False)
class ZoneCheck:
    resistances: ZoneResistances
    loads: NominalLoads
    limits: Sequence[DeflectionLimit]

    def sections(self, state: str) -> list[CheckedSections]:
        return self.deflection if state == "deflection" else [getattr(self, state)]

    def utilisation(self, state: str) -> float:
        return float(np.max([each.utilisation.max(initial=0.0) for each in self.sections(state)]))

    def governing(self, state: str) -> LimitStateCheck:
        worst = max(self.sections(state), key=lambda each: each.utilisation.max())
        return worst.explain(worst.worst())

    @cached_property
    def factored(self) -> Combined:
        return self.loads.for_strength()

    @cached_property
    def overturning(self) -> Combined:
        """The combinations for the reactions, with any that a code has only for the uplift of a support."""
        return self.loads.for_strength(envelope=True, overturning=True)

    def _loading(self, combined: Combined, case: int, station: int) -> LimitStateCheck:
        layout, span = self.loads.layout, self.resistances.member.span
        return LimitStateCheck(
            utilisation=np.nan,
            combination=combined.text(case),
            steps=CalculationSteps(code=self.loads.code.rules, operands=span.operands),
            least_load=combined.least_load(case),
            position=float(layout.statics.x[station]),
            where=layout.where(station),
            pattern=combined.pattern_text(case),
        )

    def _effect(
        self, loading: LimitStateCheck, combined: Combined, case: int, parts: dict[str, float], symbol: str, unit: str
    ) -> tuple[str, str, float, str]:
        """Add the effect of each load, and return the step that combines them."""
        factors, terms = combined.split(case)[0].on_loads, []
        for kind, effect in parts.items():
            own = symbol + KINDS[kind]["symbol"]
            loading.steps.given(own, "nominal value, by the analysis of the beam", effect, unit)
            terms.append(own if factors[kind] == 1 else f"{factors[kind]:.4g}·{own}")
        total = sum(factors[kind] * effect for kind, effect in parts.items())
        return symbol, " + ".join(terms) if total >= 0 else f"−({' + '.join(terms)})", abs(total), unit

    def _in_strength(
        self, quantity: str, case: int, place: int, factor: float, station: int
    ) -> tuple[LimitStateCheck, tuple[str, str, float, str], Duration]:
        combined, (symbol, unit) = self.factored, _EFFECTS[quantity]
        loading, parts = self._loading(combined, case, station), combined.parts(quantity, case, place)
        effect = self._effect(loading, combined, case, parts, symbol, unit)
        sign = np.sign(combined.total(quantity)[case, place])
        loads = combined.kd_loads(quantity, case, place, sign)
        return loading, effect, Duration(factor=factor, permanent=set(parts) <= {"dead"}, loads=loads, unit=unit)

    @cached_property
    def moments(self) -> tuple[Array, Array, Zones, Array, Array]:
        """The moments and the duration factors, their zones, and the length and the reach of each zone."""
        total = self.factored.total("moment")
        zones = Zones.of(np.sign(total))
        start, end = zones.ends(total, self.loads.layout.statics.x)
        durations, reach = self.factored.durations("moment", total), zones.largest(self.resistances.reach)
        return total, durations, zones, np.maximum(end - start, 1.0), reach

    @cached_property
    def bending(self) -> CheckedSections:
        (total, durations, zones, length, reach), own = self.moments, self.resistances
        case, place = zones.row, zones.peaks(np.abs(total) / durations)
        effect, duration = total[case, place], durations[case, place]

        def explain(i: int) -> LimitStateCheck:
            loading, moment, lasting = self._in_strength("moment", case[i], place[i], duration[i], place[i])
            span = own.in_bending(hogging := bool(effect[i] < 0), length[i], reach[i])
            limit = CalculationSteps()
            limit.given("L", "of the zone, between the points of zero moment", span.length, "m")
            if span.unbraced:
                limit.given("lu", f"of the {'bottom' if hogging else 'top'} edge", span.unbraced, "m")
            limit += own.rules.steps("bending", span, own.values(hogging), own.code.factors, lasting)
            return against(loading, moment, "in hogging" if hogging else "in sagging", limit)

        limit = own.moment_resistance(effect < 0, length, reach, duration)
        return CheckedSections(
            combined=self.factored, case=case, place=place, effect=effect, limit=limit, explain=explain
        )

    @cached_property
    def shear_zones(self) -> Zones:
        """The stations that are nearest to each support."""
        statics, count = self.loads.layout.statics, len(self.factored.rows) * len(self.loads.layout.patterns)
        nearest = np.searchsorted(np.convolve(statics.supports, [0.5, 0.5], "valid"), statics.x)
        return Zones.of(np.broadcast_to(nearest, (count, len(nearest))))

    @cached_property
    def shear(self) -> CheckedSections:
        """No load is left out near a support."""
        total, own, zones = self.factored.total("shear"), self.resistances, self.shear_zones
        durations = self.factored.durations("shear", total)
        case, place = zones.row, zones.peaks(np.abs(total) / durations)
        effect, duration = total[case, place], durations[case, place]
        span = own.in_shear(total / durations, own.rules)
        if diagram := span.shear:  # each section counts with its own KD, and is scaled to that of the one checked
            largest, powers = diagram.largest[case] * duration, diagram.fifth_powers[case] * duration**5
            load = np.maximum(np.abs(self.factored.total("reaction").sum(axis=1))[case], 1e-6 * largest)
            span = replace(span, shear=ShearDiagram(largest=largest, total_load=load, fifth_powers=powers))

        def explain(i: int) -> LimitStateCheck:
            loading, force, lasting = self._in_strength("shear", case[i], place[i], duration[i], place[i])
            one, limit = span, CalculationSteps()
            if span.shear:
                one = replace(span, shear=ShearDiagram(**{key: each[i] for key, each in vars(span.shear).items()}))
                limit.given("L", "of the whole beam", span.length, "m")
                limit.given("Vmax", "in this load case", span.shear.largest[i], "kN")
            limit += own.rules.steps("shear", one, own.values(), own.code.factors, lasting)
            return against(loading, force, "", limit)

        limit = own.rules.resistance("shear", span, own.values(), own.code.factors, Duration(factor=duration))
        return CheckedSections(
            combined=self.factored, case=case, place=place, effect=effect, limit=limit, explain=explain
        )

    @cached_property
    def stiffness(self) -> float:
        span = self.resistances.member.span
        return (
            self.resistances.values().moe
            * self.resistances.rules.stiffness_factor(span)
            * span.width
            * span.depth**3
            / 12
        )

    @cached_property
    def deflection(self) -> list[CheckedSections]:
        return list(map(self._in_deflection, self.limits))

    def _in_deflection(self, limit: DeflectionLimit) -> CheckedSections:
        own, layout = self.resistances, self.loads.layout
        combined = (self.loads if limit.by_area else self.loads.unreduced()).for_service(limit.combinations())
        total = combined.total("deflection") / self.stiffness
        zones = Zones.of(np.broadcast_to(layout.statics.segment, total.shape))
        case, place = zones.row, zones.peaks(np.abs(total))
        remark = f", against span/{limit.ratio:g}"

        def explain(i: int) -> LimitStateCheck:
            loading, span = self._loading(combined, case[i], place[i]), own.member.span
            steps, allowed, length = loading.steps, CalculationSteps(), own.deflection_length[place[i]]
            steps.given("E", own.values().origins[2], own.values().moe, "MPa")
            steps.wet("kE", span, own.rules.stiffness_factor(span))
            steps.add("I", "b·d³ / 12", span.width * span.depth**3 / 12, "mm⁴")
            parts = {
                kind: each / self.stiffness for kind, each in combined.parts("deflection", case[i], place[i]).items()
            }
            deflection = self._effect(loading, combined, case[i], parts, "Δ", "mm")
            allowed.given("L", "twice the overhang" if length > own.reach[place[i]] else "of the span", length, "m")
            allowed.add("Δmax", f"L / {limit.ratio:g}", length / limit.ratio, "mm", remark=limit.title)
            way = "upwards" if total[case[i], place[i]] < 0 else "downwards"
            return against(
                replace(loading, combination=loading.combination + remark),
                deflection,
                f"{way} ({limit.remark})",
                allowed,
            )

        figures = {"effect": total[case, place], "limit": own.deflection_length[place] / limit.ratio}
        return CheckedSections(combined=combined, case=case, place=place, **figures, explain=explain, remark=remark)

    def _support(self, index: int, length: float) -> Bearing:
        statics = self.loads.layout.statics
        at, given = statics.supports[index], self.resistances.beam._bearings or [length] * len(statics.supports)
        forces = [(x, own / 2) for x, own in zip(statics.supports, given) if x != at]
        forces += [(each.at, 0.0) for each in statics.loads if isinstance(each, Concentrated)]
        left, right = (
            min((max(abs(x - at) - half - length / 2, 0) for x, half in forces if side * (x - at) >= 0), default=np.inf)
            for side in (-1, 1)
        )
        ends = max(at - length / 2, 0), max(statics.length - at - length / 2, 0)
        return Bearing(length=length, to_end=ends, to_force=(left, right))

    @cached_property
    def _bearing_loads(self) -> tuple[Array, Array, Array]:
        """The reactions, the force of the point loads near each support if the code checks that, and the durations."""
        combined, layout, own = self.factored, self.loads.layout, self.resistances
        total, near = combined.total("reaction"), np.zeros((len(self.loads.kinds), len(layout.statics.supports)))
        if opposed := own.rules.figures["bearing"].get("opposed"):
            for row, kind in zip(near, self.loads.kinds):
                for each in layout.loads_of("occupancy" if "occupancy" in KINDS[kind] else kind):
                    if isinstance(each, Concentrated):
                        row += (
                            each.force
                            / opposed
                            * (np.abs(np.array(layout.statics.supports) - each.at) <= own.member.span.depth)
                        )
        near = np.repeat(combined.factors @ near, len(layout.patterns), axis=0)
        return total, near, combined.durations("reaction", np.maximum(total, near))

    def in_bearing(self, index: int, length: float) -> tuple[Array, Array]:
        """Return the force on a support in each load case, and the resistance of a bearing of this length."""
        (total, near, durations), own = self._bearing_loads, self.resistances
        given = own.member.span, own.values(), own.code.factors, Duration(factor=durations[:, index])
        force = np.maximum(np.maximum(total[:, index], near[:, index]), 0)
        return force, own.rules.resistance("bearing", *given, self._support(index, length)) + 0 * force

    @cached_property
    def bearing(self) -> CheckedSections:
        (total, near, durations), own, statics = self._bearing_loads, self.resistances, self.loads.layout.statics
        lengths = own.beam._bearings
        effect, limit = np.concatenate([self.in_bearing(*each) for each in enumerate(lengths)], axis=1)
        place, case = np.divmod(np.arange(len(effect)), len(total))
        steps_to = partial(own.rules.steps, "bearing", own.member.span, own.values(), own.code.factors)

        def explain(i: int) -> LimitStateCheck:
            at, station = (case[i], place[i]), int(np.searchsorted(statics.x, statics.supports[place[i]]))
            loading, force, lasting = self._in_strength("reaction", *at, durations[at], station)
            if near[at] > total[at]:
                loading.steps.add(*force)
                points = near[at] * own.rules.figures["bearing"]["opposed"], "kN"
                loading.steps.given("P", "factored, within d of the support", *points)
                force = ("Rn", "P / ⅔", near[at], "kN")
            limit = CalculationSteps()
            limit.given("lb", "as given", lengths[place[i]], "mm")
            limit += steps_to(lasting, self._support(place[i], lengths[place[i]]))
            return against(loading, force, "", limit)

        return CheckedSections(
            combined=self.factored, case=case, place=place, effect=effect, limit=limit, explain=explain
        )
