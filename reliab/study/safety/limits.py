"""A limit state of one beam at any spacing, by any method. The load case with the lowest β governs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliab.errors import AnalysisError
from reliab.methods import integration
from reliab.methods.answer import Answer
from reliab.methods.engine import APPROXIMATIONS, Analysis
from reliab.methods.integration import Capacity
from reliab.methods.inverse import OutOfReach, solve
from reliab.methods.problem import Problem
from reliab.methods.sampling import Effort
from reliab.methods.systems import system
from reliab.probability.marginal import Marginal
from reliab.study.beams.beams import Beam
from reliab.study.core.context import Context, shared
from reliab.study.safety.loads import Case
from reliab.study.safety.resistance import Allowances, beam_problem, demand_of, load_carried

_WIDEST = 1e6  # mm
_CANNOT_GOVERN = 1.0  # a load case this far above the lowest β by integration is not analysed again


@shared
def _demand(context: Context, case: Case, model_error: float) -> np.ndarray:
    """One distribution of the load serves every beam and spacing."""
    return demand_of(case.load, case.variables, Allowances(duration=1.0, model_error=model_error).error)


@dataclass(frozen=True, kw_only=True)
class Resistance:
    """What resists in one mode of failure. Integration takes the `sample`, if any, in place of the `model`."""

    variable: str
    margin: Callable[..., Any]
    model: Marginal
    sample: np.ndarray | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Limit:
    """With two `resistances`, a series system of them."""

    name: str
    context: Context
    beam: Beam
    resistances: tuple[Resistance, ...]
    cases: list[Case]
    allowances: Allowances
    target: float
    doubts: tuple[str, ...] = ()
    _analyses: dict[tuple[Case, float], Analysis] = field(default_factory=dict, init=False)

    def _per_load(self, resistance: Resistance, capacity: Capacity) -> Capacity:
        return replace(capacity, values=capacity.values * load_carried(resistance.margin, self.beam.geometry))

    @cached_property
    def _by_model(self) -> list[Capacity]:
        return [self._per_load(each, integration.capacity_of(each.model)) for each in self.resistances]

    @cached_property
    def _by_sample(self) -> list[Capacity]:
        return [
            model if each.sample is None else self._per_load(each, integration.capacity_from(each.sample))
            for each, model in zip(self.resistances, self._by_model)
        ]

    def integrate(self, case: Case, spacing: float, *, by_model: bool = False) -> Answer:
        demand = _demand(self.context, case, self.allowances.model_error) * spacing / self.allowances.factor(case.load)
        first, *others = self._by_model if by_model else self._by_sample
        return integration.weakest(demand, first, *others) if others else integration.exceedance(demand, first)

    def analysis(self, case: Case, spacing: float) -> Analysis:
        if (case, spacing) not in self._analyses:
            models = {each.variable: each.model for each in self.resistances}
            members: dict[str, Problem] = {}
            for each in self.resistances:
                problem = beam_problem(
                    each.margin,
                    case,
                    self.beam.geometry,
                    each.variable,
                    models,
                    error=self.allowances.error,
                    factor=self.allowances.factor(case.load),
                    spacing=spacing,
                )
                members[each.variable] = problem
            effort = Effort(seed=self.context.study.seed)
            analysis = system(members, series=True, effort=effort) if len(members) > 1 else Analysis(problem, effort)
            self._analyses[case, spacing] = analysis
        return self._analyses[case, spacing]

    def answer(self, method: str, spacing: float) -> tuple[Answer, Case]:
        """Return the answer in the governing load case, and that case."""
        answers = {case: self.integrate(case, spacing, by_model=method != "integration") for case in self.cases}
        if method != "integration":
            reach = min(answer.beta for answer in answers.values()) + _CANNOT_GOVERN
            near = [case for case, answer in answers.items() if answer.beta <= reach]
            answers = {case: self.analysis(case, spacing).answer(method) for case in near}
        case = min(answers, key=lambda case: -np.inf if answers[case].failed else answers[case].beta)
        return answers[case].warn(*self.doubts), case

    def max_spacing(self, method: str) -> float:
        """Return the spacing at which β is the target. Raise AnalysisError if there is none."""
        bounds = (self.beam.geometry.width, _WIDEST)

        def root(answer_at: Callable[[float], Answer], within: tuple[float, float], **options: Any) -> float:
            logs = (float(np.log(within[0])), float(np.log(within[1])))
            return float(np.exp(solve(lambda log: answer_at(float(np.exp(log))), self.target, logs, **options)))

        def integrated(spacing: float) -> Answer:
            answers = (self.integrate(case, spacing, by_model=method != "integration") for case in self.cases)
            return min(answers, key=lambda answer: answer.beta)

        try:
            spacing = root(integrated, bounds, tolerance=1e-9)
        except OutOfReach as error:
            if error.ends[0] > self.target:
                raise AnalysisError(
                    "β is above the target even 1000 m apart. Check the loads and their units."
                ) from None
            raise AnalysisError(
                f"No spacing meets the target β of {self.target:g}: even with the beams touching, β is only "
                f"{error.ends[0]:.2f}. Lower the target or the loads, or use a larger beam."
            ) from None
        if method == "integration":
            return spacing
        # Integration only says where to look: far from there, a method may have no answer at all.
        tolerance = 1e-6 if method in APPROXIMATIONS else 5e-4
        for stretch in (1.2, 4.0):
            try:
                near = (spacing / stretch, spacing * stretch)
                return root(lambda spacing: self.answer(method, spacing)[0], near, tolerance=tolerance)
            except OutOfReach:
                continue
        raise AnalysisError("No spacing near that found by integration meets the target. Use integration.")
