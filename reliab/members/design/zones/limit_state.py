"""β of a beam whose zones form a series system, with independent strengths, one model error and the same loads.

Each pattern of loading is a load case, and the lowest β governs.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from reliab.errors import InputError
from reliab.members.design.limit_states import LimitState, Mode
from reliab.members.design.member import Resistance
from reliab.members.design.zones.margins import Capacities, Margins, ZoneSystem, margins_of
from reliab.members.design.zones.resistances import ZoneResistances
from reliab.members.design.zones.sections import QUANTITIES, RandomLoads, Sections, critical_sections
from reliab.members.loads.cases import NO_LOAD, Case
from reliab.members.loads.duration import Stepped
from reliab.members.strength.zone_strengths import ZoneStrength
from reliab.methods import integration, series
from reliab.methods.cases.convolution import NODES
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import ReliabilityResult, index
from reliab.probability import weighted
from reliab.probability.ensembles import Ensemble
from reliab.probability.marginal import Array, Marginal

_REACH = 0.6  # a load case whose estimate is this far above the lowest β cannot govern
_MOST_MODES, _LEAST_SHARE = 8, 0.01  # of the zones that the other methods analyse, and of the weakest one's Pf
_MOST_RECENT, _LOWEST = 100, -5.0


def _beta(pf: float) -> float:
    return float(np.clip(index(min(pf, 1.0)), _LOWEST, integration.REACH))


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneCase(Case):
    """A load case in its worst pattern. Its `load` has the nominal stresses of the weakest zone, for KD."""

    margins: Margins
    system: ZoneSystem

    def has_demand(self, error: Any) -> bool:
        return True


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneLimitState(LimitState):
    """Its `loads` are Turkstra's cases. Any lifetimes are sampled for the sections that may govern."""

    zones: ZoneResistances
    multipliers: Mapping[str, float] = field(default_factory=dict)  # on the loads, in deflection
    span_ratio: float = 1.0
    _cases: dict[tuple[float, bool], list[Case]] = field(default_factory=dict, init=False)
    _margins: dict[tuple[RandomLoads, float], Margins | None] = field(default_factory=dict, init=False)

    is_proportional = False

    @cached_property
    def _quantities(self) -> list[str]:
        return [QUANTITIES[each.variable] for each in self.resistances]

    def _simulated(self, number: int, distribution: int) -> ZoneStrength | None:
        """Return a zone's own simulated beams, unless another model of the strength has taken their place."""
        has_own = distribution and self.resistances[number].sample is not None
        return self.zones.simulated[distribution] if self.zones.simulated and has_own else None

    @cached_property
    def _zone_capacities(self) -> Capacities:
        @cache
        def capacity(number: int, distribution: int) -> series.MarginCapacity:
            strength = self.resistances[number].model
            if own := self._simulated(number, distribution):
                strength = integration.as_marginal("simulated", own.table * self.zones.adjustment)
            return series.MarginCapacity(strength, self.model_factors.error)

        return capacity

    def _resistance(self, sections: Sections, row: int) -> Resistance:
        found = self.resistances[number := sections.resistance[row]]
        if own := self._simulated(number, sections.distribution[row]):
            return replace(found, model=own.span.model.times(own.scale * self.zones.adjustment), sample=None)
        return found

    def weakest(self, case: Any) -> Resistance:
        return self._resistance(case.margins.sections, case.system.rows[0])

    @cached_property
    def _random_loads(self) -> list[RandomLoads]:
        cases = self.loads.cases
        if self.weight and "dead" not in self.loads.acting:
            cases = [NO_LOAD, *cases]
        acting = (case for case in cases if case.load.name == "dead" or self.multipliers.get(case.load.name, 1))
        return [
            loads for case in acting if (loads := RandomLoads(case, self.loads, self.weight, self.multipliers)).names
        ]

    @cached_property
    def _may_govern(self) -> list[RandomLoads]:
        """The dead load alone need not be tried where another case holds it with the same duration factor."""
        own_factor = isinstance(self.model_factors.duration, Stepped) or self.model_factors.duration == "csa-full-loads"
        held = any(each.case.load.name in ("occupancy", "snow") for each in self._random_loads)
        if own_factor or not held or self.zones.layout.has_upward_loads:
            return self._random_loads
        return [each for each in self._random_loads if each.case.load.name != "dead"]

    def _margins_of(self, loads: RandomLoads, spacing: float) -> Margins | None:
        if (loads, spacing) not in self._margins:
            if len(self._margins) > _MOST_RECENT:
                self._margins.clear()
                self._cases.clear()
            own = partial(critical_sections, loads, self.zones, spacing=spacing, span_ratio=self.span_ratio)
            sections = Sections.joined([own(each, number=i) for i, each in enumerate(self._quantities)])
            given = self._quantities, sections, self._zone_capacities, self.model_factors
            self._margins[loads, spacing] = margins_of(loads, self.zones, *given) if len(sections.zone) else None
        return self._margins[loads, spacing]

    def margins(self, spacing: float, *, every: bool = False) -> list[Margins]:
        found = (self._margins_of(each, spacing) for each in (self._random_loads if every else self._may_govern))
        if not (bending := [each for each in found if each]) and every:
            raise InputError("no load bends the beam, as all of them act on its supports. Check their positions.")
        return bending or self.margins(spacing, every=True)

    def cases(self, spacing: float, *, every: bool = False) -> list[Case]:
        """Return those that may govern, or `every` one."""
        if (spacing, every) not in self._cases:
            margins, near, lowest = self.margins(spacing, every=every), list[Margins](), math.inf
            for each in sorted(margins, key=lambda each: -each.estimate) if margins[1:] else margins:
                if every or not near or _beta(each.estimate) <= lowest + _REACH:
                    near.append(each)
                    lowest = min(lowest, _beta(each.weakest.pf))
            self._cases[spacing, every] = [self._case(each) for each in margins if each in near]
        return self._cases[spacing, every]

    def _case(self, margins: Margins) -> ZoneCase:
        loads, system = margins.loads, margins.weakest
        row, life = system.rows[0], margins.lifetime(system.rows[0])
        nominal = loads.nominal_case((margins.sections.stresses * margins.shares)[[row]])
        terms = [each for i, each in enumerate(loads.variables) if not (life and life.merged[i])]
        terms += [life.variable] if life else []
        variables = {name: each for term in terms for name, each in term.items()}
        load = replace(
            nominal,
            name=self._name(loads),
            variables=variables,
            terms=tuple(map(tuple, terms)),
            dead=float(nominal.dead[0]),
            nominals={
                name: float(each[0]) * bool(share)
                for (name, each), share in zip(nominal.nominals.items(), margins.shares[row, loads.permanent :])
            },
        )
        shares = tuple(margins.shares[row, loads.permanent :].tolist()) * bool(margins.part[row])
        return ZoneCase(load=load, variables=variables, shares=shares, margins=margins, system=system)

    def _name(self, loads: RandomLoads) -> str:
        name = loads.case.load.name
        return "lifetime" if self.model_factors.curve and name != "uplift" else name

    def _place(self, margins: Margins, row: int) -> dict[str, Any]:
        layout, station = self.zones.layout, margins.sections.station[row]
        acting = (
            name for name, share in zip(margins.loads.names, margins.shares[row]) if share and name in self.loads.acting
        )
        pattern = layout.pattern_text(margins.sections.pattern[row], acting)
        return {"position": float(layout.statics.x[station]), "where": layout.where(station), "pattern": pattern}

    def integrate(self, case: Any, spacing: float, *, by_model: bool = False) -> ReliabilityResult:
        found = ReliabilityResult(beta=_beta(case.system.pf))
        text = (
            f"For this beam, integration can find β only from {_LOWEST:g} to {integration.REACH:g}. The true value "
            "lies beyond the one shown."
        )
        if not _LOWEST < found.beta < integration.REACH:
            return found.warn("beta-is-bound", text)
        return self._with_few_beams(found, case.margins, case.system.rows[0])

    def located(self, answer: ReliabilityResult, case: Any) -> ReliabilityResult:
        return replace(answer, **self._place(case.margins, case.system.rows[0]))

    def factors(self, case: Any) -> list[float]:
        return [float(case.margins.factor[case.system.rows[0]])]

    def modes(self, case: Any, spacing: float) -> list[Mode]:
        margins, system, found = case.margins, case.system, list[Mode]()
        first, life = system.rows[0], margins.lifetime(system.rows[0])
        for row, pf in list(zip(system.rows, system.pfs))[:_MOST_MODES]:
            if row != first and pf <= _LEAST_SHARE * system.pfs[0]:
                continue
            weights, resistance = margins.as_lasting[row], self._resistance(margins.sections, row)
            if life:  # the other zones follow the lifetimes of the weakest one in proportion
                typical = margins.loads.typical() * life.merged
                ratio = np.abs(weights) @ typical / (np.abs(margins.as_lasting[first]) @ typical)
                weights = np.append(weights[~life.merged], life.weight * ratio)
            count = sum(each.resistance.variable == resistance.variable for each in found)
            name, factor = resistance.variable + f"_{count + 1}" * bool(count), float(margins.factor[row])
            found.append(
                Mode(name=name, resistance=resistance, factor=factor, effects=tuple((weights * factor).tolist()))
            )
        return found

    def _problem(self, case: Case, spacing: float, mode: Mode, variables: dict[str, Marginal]) -> Problem:
        reference = float(mode.resistance.model.mean)

        def g(**values: Any) -> Any:
            terms = (
                math.prod((values[name] for name in term), start=each)
                for each, term in zip(mode.effects, case.load.terms)
            )
            return (
                values[mode.name] * values["model_error"] * mode.factor - sum(terms) * values["load_effect_error"]
            ) / reference

        return Problem(g=g, variables=variables)

    def _with_few_beams(self, answer: ReliabilityResult, margins: Margins, row: int) -> ReliabilityResult:
        """Return the answer with the error that a limited number of simulated beams gives this zone."""
        if not (own := self._simulated(margins.sections.resistance[row], margins.sections.distribution[row])):
            return answer
        (levels,) = series.demand_levels(margins.loads.terms, margins.as_lasting[[row]], self.model_factors.error)
        demand = np.interp(integration.GRID, series.LEVELS[0], levels) / self.zones.adjustment
        alone = integration.exceedance(demand, own.capacity)
        warnings = (each for each in alone.notes if each.code == "few-simulated-beams")
        return replace(answer, error=alone.error).with_notes(*warnings)

    def with_sampling(self, answer: ReliabilityResult, case: Any, spacing: float) -> ReliabilityResult:
        """The error is that of the weakest zone."""
        row = case.system.rows[0]
        if answer.failed or not (life := case.margins.lifetime(row)):
            return answer
        shifts = (np.interp(integration.GRID, NODES, each) * life.curve.marginal.scale for each in life.curve.residuals)
        left_out = [
            _beta(case.margins.pf(row, series.Term(np.maximum.accumulate(life.term.table + each)))) for each in shifts
        ]
        error = float(weighted.error_of(np.array(_beta(case.system.pfs[0])), np.array(left_out)))
        whole = math.hypot(error, np.nan_to_num(answer.error))
        return replace(answer, error=whole).with_notes(*weighted.sampling_warning(answer.beta, error))

    def _with_each(self, ensemble: Ensemble, case: Any, spacing: float) -> Array:
        """A rough integral gives the differences between the members, and the exact one their level."""
        margins, rows = case.margins, list(case.system.rows)
        survives: Any = 0.0
        for row, demand in zip(
            rows, series.demand_levels(margins.loads.terms, margins.as_lasting[rows], self.model_factors.error)
        ):
            strength = margins.capacity(row).alone
            ratios = np.maximum(demand, 0)[None] / strength.at(0.0)
            if margins.sections.resistance[row] == 0:
                ratios = np.vstack([ratios, ensemble.as_fitted(ratios[0])])
            survives = survives + special.log_ndtr(-integration.standard(strength.table, ratios * strength.at(0.0)))
        fails = -np.expm1(np.broadcast_to(survives, (len(ensemble.shift) + 1, len(series.LEVELS[0]))))
        betas = np.clip(index(np.minimum(fails @ series.LEVELS[1], 1.0)), -integration.REACH, integration.REACH)
        return betas[1:] - betas[0] + _beta(case.system.pf)

    def by_zone(self, spacing: float) -> Iterator[dict[str, Any]]:
        """Yield, for each span and support, its zone with the lowest β of any load case and pattern."""
        layout, found = self.zones.layout, dict[tuple[str, bool], list[tuple[float, Margins, int]]]()
        as_one = self._quantities == ["shear"] and self.zones.shear_is_of_whole_beam
        for margins in self.margins(spacing, every=True):
            own, order, seen = margins.sections, np.argsort(-margins.estimates, kind="stable"), set()
            for row in order[np.sort(np.unique((2 * own.station + own.hogging)[order], return_index=True)[1])]:
                if (key := ("" if as_one else layout.where(own.station[row]), bool(own.hogging[row]))) not in seen:
                    seen.add(key)
                    found.setdefault(key, []).append((_beta(margins.estimates[row]), margins, row))
        for key, some in found.items():
            least = min(each[0] for each in some)
            near = ((margins.pf(row), margins, row) for beta, margins, row in some if beta <= least + _REACH)
            pf, margins, row = max(near, key=lambda each: each[0])
            zone = {"key": key, "start": margins.sections.start[row], "end": margins.sections.end[row]}
            zone["moment"] = ("hogging" if key[1] else "sagging") * (self._quantities == ["moment"])
            yield zone | self._place(margins, row) | {"beta": _beta(pf), "load_case": self._name(margins.loads)}
