"""β of a member at a spacing, by any method. The load case with the lowest β governs.

g = margin(resistance × model error × duration factor × reduction factor, load × its model error, spacing)
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from load_models.combinations import LoadCase
from reliab.glulam.beam import Geometry
from reliab.members.design.member import Resistance
from reliab.members.loads.cases import Case
from reliab.members.loads.model import LoadModel
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.loads.own_weight import Weight
from reliab.methods import integration
from reliab.methods.approximations import form
from reliab.methods.cases import convolution
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import ReliabilityResult, index
from reliab.methods.engine import Analysis
from reliab.methods.integration import Capacity
from reliab.methods.sampling import Effort
from reliab.methods.systems import system
from reliab.probability import weighted
from reliab.probability.ensembles import Ensemble
from reliab.probability.marginal import Array, Marginal, reach_warning

_MOST_RECENT = 64
_CANNOT_GOVERN = 1.0  # a load case this far above the lowest β by integration is not analysed again


def margin_under(margin: Callable[..., Any], load: LoadCase, resistance: str) -> Callable[..., Any]:
    def g(**values: Any) -> Any:
        capacity = values[resistance] * values["model_error"] * values["factor"]
        sizes = {key: values[key] for key in ("spacing", "span", "width", "depth")}
        return margin(capacity, load.total(values) * values["load_effect_error"], **sizes)

    return g


def load_carried(margin: Callable[..., Any], size: Geometry) -> float:
    """Return the load that 1 MPa of resistance carries at a spacing of 1 mm. Margins are linear in both."""
    sizes = {"spacing": 1.0, "span": size.span, "width": size.width, "depth": size.depth}
    return -margin(1.0, 0.0, **sizes) / margin(0.0, 1.0, **sizes)


def capacity_table(resistance: Resistance, size: Geometry, error: Marginal) -> Array:
    """Return the quantiles of the load that is carried at a spacing of 1 mm, over the model errors."""
    carried = resistance.model.times(load_carried(resistance.margin, size))
    return integration.multiply(integration.quantiles(carried), 1 / integration.quantiles(error)[::-1], rough=True)


@dataclass(frozen=True, kw_only=True)
class Mode:
    """One way to fail: resistance × its model error × `factor` < load effect error × Σ effect × term of the load."""

    name: str  # of its own variable, which has the distribution of the `resistance`
    resistance: Resistance
    factor: float
    effects: tuple[float, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class LimitState:
    """A limit state of a member under its loads; with two `resistances`, their series system."""

    geometry: Geometry
    resistances: tuple[Resistance, ...]
    model_factors: ModelFactors
    loads: LoadModel
    target: float
    seed: int = 1
    weight: Weight | None = None
    decides: bool = True  # false where the target is only assumed: β is then reported, and decides no verdict
    _analyses: dict[tuple[Case, float], Analysis] = field(default_factory=dict, init=False)
    _recent: dict[tuple[Case, float, bool], ReliabilityResult] = field(default_factory=dict, init=False)

    is_proportional: ClassVar[bool] = True  # whether the stresses from the loads per area are all that there are

    def cases(self, spacing: float, *, every: bool = False) -> list[Case]:
        """Unless `every` one is asked for, some that cannot govern may be left out."""
        acting = self.loads.with_weight(self.weight, spacing, self.model_factors) if self.weight else self.loads.cases
        whole = self.model_factors.relevant(acting)
        return [each for case in whole for each in (case, *case.parts(self.model_factors))]

    def factors(self, case: Case) -> list[float]:
        """Return the factor on each resistance in this case."""
        return [self.model_factors.factor(case.load) * each.reduction_factor(case.load) for each in self.resistances]

    def modes(self, case: Case, spacing: float) -> list[Mode]:
        return [
            Mode(
                name=each.variable,
                resistance=each,
                factor=factor,
                effects=(spacing / load_carried(each.margin, self.geometry),) * len(case.load.terms),
            )
            for each, factor in zip(self.resistances, self.factors(case))
        ]

    def located(self, answer: ReliabilityResult, case: Case) -> ReliabilityResult:
        """Return the answer with the section and the pattern that govern, where those are not plain."""
        return answer

    def weakest(self, case: Case) -> Resistance:
        """Return the resistance of the weakest zone, or else the first one."""
        return self.resistances[0]

    def effective_resistance(self, case: Case) -> Marginal:
        """Return the first resistance times its factor in this case, and times its model error."""
        own, error = self.weakest(case).model.times(self.factors(case)[0]), self.model_factors.errors["model_error"]
        if error.is_constant or own.is_constant:
            return own if error.is_constant else error.times(own.location)
        if own.family == "lognormal" and not own.location:
            return replace(own, scale=own.scale * error.scale, shape=math.hypot(own.shape, error.shape))
        return integration.as_marginal("product", integration.sum_of_products([[own]], [error]))

    def _per_load(self, resistance: Resistance, capacity: Capacity) -> Capacity:
        return replace(capacity, values=capacity.values * load_carried(resistance.margin, self.geometry))

    @cached_property
    def _by_model(self) -> list[Capacity]:
        return [self._per_load(each, integration.capacity_of(each.model)) for each in self.resistances]

    @cached_property
    def _by_sample(self) -> list[Capacity]:
        return [
            model if each.sample is None else self._per_load(each, integration.capacity_from(each.sample))
            for each, model in zip(self.resistances, self._by_model)
        ]

    def _against(self, case: Case, spacing: float, *, by_model: bool = False) -> tuple[Array, list[Capacity]]:
        return case.demand(self.model_factors.error) * spacing, self._capacities(case, by_model)

    def _capacities(self, case: Case, by_model: bool) -> list[Capacity]:
        capacities = zip(self._by_model if by_model else self._by_sample, self.factors(case))
        return [replace(each, values=each.values * factor) for each, factor in capacities]

    def least_beta(self, case: Case, spacing: float, *, by_model: bool) -> float:
        """Return a lower bound on β, which spares a case that cannot govern the integrals of its loads."""
        demand, parts = case.demand_together(self.model_factors.error)
        pf = sum(integration.exceedance(demand * spacing, each).pf for each in self._capacities(case, by_model))
        return float(index(min(parts * pf, 1.0)))

    def integrate(self, case: Case, spacing: float, *, by_model: bool = False) -> ReliabilityResult:
        """The last few are remembered, as a curve asks twice: for each load case, and for the one that governs."""
        if (found := self._recent.get((case, spacing, by_model))) is None:
            if len(self._recent) > _MOST_RECENT:
                self._recent.clear()
            demand, (first, *others) = self._against(case, spacing, by_model=by_model)
            found = integration.weakest(demand, first, *others) if others else integration.exceedance(demand, first)
            self._recent[case, spacing, by_model] = found
        return found

    def across(self, ensemble: Ensemble | None, spacing: float) -> Array:
        """Return the governing β with each member of the `ensemble` as the first resistance, or with that alone."""
        if ensemble is None:
            return np.array([min(self.integrate(case, spacing).beta for case in self.cases(spacing))])
        return np.min([self._with_each(ensemble, case, spacing) for case in self.cases(spacing)], axis=0)

    def _with_each(self, ensemble: Ensemble, case: Case, spacing: float) -> Array:
        demand, (first, *others) = self._against(case, spacing)
        return integration.exceedances_of(demand, first, ensemble.as_fitted, *others)

    @cached_property
    def _tables(self) -> Array:
        return np.array([capacity_table(each, self.geometry, self.model_factors.error) for each in self.resistances])

    def with_sampling(self, answer: ReliabilityResult, case: Case, spacing: float) -> ReliabilityResult:
        """Return the answer with the error that sampled lifetimes add to it."""
        if case.residuals is None or answer.failed:
            return answer
        which = np.arange(len(self.resistances))
        effect = spacing / np.array(self.factors(case))[:, None]
        marginals = [case.variables[name] for (name,) in case.load.terms]
        loads = [each.at(convolution.NODES) * effect for each in marginals]
        residuals = (each * marginals[-1].scale * effect for each in case.residuals)
        betas = convolution.exceedances(loads, self._tables, which)
        errors = weighted.error_of(betas, convolution.without_groups(loads, residuals, self._tables, which))
        error = float(errors[betas.argmin()])
        whole = math.hypot(error, np.nan_to_num(answer.error))
        return replace(answer, error=whole).with_notes(*weighted.sampling_warning(answer.beta, error))

    def variables(self, case: Case, modes: Sequence[Mode]) -> dict[str, Marginal]:
        return {each.name: each.resistance.model for each in modes} | {**self.model_factors.errors, **case.variables}

    def _problem(self, case: Case, spacing: float, mode: Mode, variables: dict[str, Marginal]) -> Problem:
        size, g = self.geometry, margin_under(mode.resistance.margin, case.load, mode.name)
        sizes = {"spacing": spacing, "span": size.span, "width": size.width, "depth": size.depth}
        return Problem(g=g, variables=variables).given(factor=mode.factor, **sizes)

    def analysis(self, case: Case, spacing: float) -> Analysis:
        if (case, spacing) not in self._analyses:
            every, effort = self.modes(case, spacing), Effort(seed=self.seed)
            modes = {each.name: self._problem(case, spacing, each, self.variables(case, every)) for each in every}
            first, *others = modes.values()
            analysis = system(modes, series=True, effort=effort) if others else Analysis(first, effort)
            self._analyses[case, spacing] = analysis
        return self._analyses[case, spacing]


LimitStates = Mapping[str, Sequence[LimitState]]  # by limit state; the lowest β of a list governs


def deciding(limits: LimitStates) -> LimitStates:
    """Return the limit states that decide whether the target is met. The strength comes first."""
    states = ("system" if "system" in limits else "bending", "deflection")
    return {state: limits[state] for state in states if state in limits and limits[state][0].decides}


def governing(limit: LimitState, spacing: float, method: str) -> tuple[ReliabilityResult, Case]:
    cases, exact, found = limit.cases(spacing), method == "integration", dict[Case, ReliabilityResult]()
    unknown = [case for case in cases if cases[1:] and not case.has_demand(limit.model_factors.error)]
    bounds = dict.fromkeys(cases, -math.inf) | {
        case: limit.least_beta(case, spacing, by_model=not exact) for case in unknown
    }
    reach = math.inf
    for case in sorted(cases, key=bounds.__getitem__):
        if bounds[case] <= reach:
            found[case] = limit.integrate(case, spacing, by_model=not exact)
            reach = min(reach, found[case].beta + (0 if exact else _CANNOT_GOVERN))
    near = [case for case in cases if case in found and found[case].beta <= reach]
    answers = {case: found[case] if exact else limit.analysis(case, spacing).answer(method) for case in near}
    case = min(answers, key=lambda case: -np.inf if answers[case].failed else answers[case].beta)
    return answers[case], case


def beta_at(limit: LimitState, spacing: float, method: str = "integration") -> tuple[ReliabilityResult, Case]:
    """Return the answer in the governing load case, with its error and its warnings, and that case."""
    answer, case = governing(limit, spacing, method)
    warnings = (warning for each in limit.resistances for warning in each.warnings)
    variables = {each.variable: each.model for each in limit.resistances} | dict(case.variables)
    far = reach_warning(variables, answer.beta) if method == "integration" else ""
    answer = limit.located(limit.with_sampling(answer, case, spacing), case)
    return answer.with_notes(*warnings, *limit.loads.warnings).warn("extended-tail", far), case


def design_point(limit: LimitState, case: Case, spacing: float) -> tuple[dict[str, float], dict[str, float]]:
    """Return each variable's value at FORM's design point, and its importance. A system gives its weaker mode's."""
    analysis = limit.analysis(case, spacing)
    members = list(getattr(analysis, "members", {"": analysis}).values())
    modes = [each for each in members if each.points]
    if not modes:
        return {}, {}
    weakest = min(modes, key=lambda each: each.points[0].beta)
    problem, point = weakest.problem, weakest.points[0]
    values = {name: float(value) for name, value in problem.physical(point.u).items()}
    shares, every = dict(zip(values, form.importance(problem, point).tolist())), limit.modes(case, spacing)
    # The weakest zone's strength stands under the plain name, and those of the other zones are left out.
    own = next(mode for mode, each in zip(every, members) if each is weakest)
    plain = {mode.resistance.variable for mode in every} - {own.resistance.variable}
    others = {mode.name for mode in every} - plain
    names = {name: name for name in values if name not in others} | {own.name: own.resistance.variable}
    return tuple({names[key]: each[key] for key in each if key in names} for each in (values, shares))  # type: ignore[return-value]


def by_load_case(limit: LimitState, spacing: float) -> list[tuple[Case, ReliabilityResult]]:
    """Return each load case at its worst part, with its answer by integration."""
    named: dict[str, list[tuple[Case, ReliabilityResult]]] = {}
    for case in limit.cases(spacing, every=True):
        named.setdefault(case.load.name, []).append((case, limit.integrate(case, spacing)))
    return [min(parts, key=lambda part: part[1].beta) for parts in named.values()]


def lowest(limits: Sequence[LimitState], spacing: float) -> LimitState:
    """Return the one of the `limits` that has the lowest β at this spacing."""
    return min(limits, key=lambda limit: limit.across(None, spacing)[0]) if limits[1:] else limits[0]
