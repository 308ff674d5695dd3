"""The load cases on a beam, and the allowances on its resistance in each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import special

from load_models.combinations import LoadCase
from reliab.codes.specified import SPECIFIED, duration_factor
from reliab.methods import integration
from reliab.probability.marginal import Marginal, constant, from_openturns
from reliab.probability.named import by_name

MODEL_ERROR = 0.10  # JCSS model code


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    load: LoadCase
    variables: Mapping[str, Marginal]
    _demands: dict[Marginal, np.ndarray] = field(default_factory=dict, init=False)

    def demand(self, error: Marginal) -> np.ndarray:
        """Return the quantiles of the load over the lognormal model error. They serve every beam and spacing."""
        if error not in self._demands:
            inverse = error if error.is_constant else replace(error, scale=1 / error.scale)
            terms = [[self.variables[name] for name in term] for term in self.load.terms]
            common = [self.variables[name] for name in self.load.common]
            self._demands[error] = integration.sum_of_products(terms, [*common, inverse])
        return self._demands[error]


@dataclass(frozen=True, kw_only=True)
class Loads:
    cases: list[Case]
    nominals: dict[str, float] | None = None  # None where a designer would not know them all
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Allowances:
    """For what makes a real beam weaker than a short test on a specimen says. By default there are none."""

    duration: str | float = 1.0
    model_error: float = 0.0

    @property
    def error(self) -> Marginal:
        return by_name("lognormal", {"mean": 1.0, "cov": self.model_error})

    def on(self, dead: Any, leading: Any, companion: Any) -> Any:
        """Return the factor on the strength under these nominal loads, which may be arrays."""
        if isinstance(self.duration, str):
            return SPECIFIED["duration"] * duration_factor(dead, leading, companion)
        return self.duration

    def factor(self, load: LoadCase) -> float:
        return float(self.on(load.dead, load.leading, load.companion))

    def relevant(self, cases: list[Case]) -> list[Case]:
        """Dead load alone can govern only where it has a lower factor than the other cases."""
        return cases if self.duration == "csa" else [case for case in cases if case.load.name != "dead"] or cases


def cases_of(cases: list[LoadCase], converted: dict[int, tuple[Any, Marginal]] | None = None) -> list[Case]:
    """Return the cases with marginals. `converted` remembers them, as tabulating one takes a while."""
    known = {} if converted is None else converted

    def marginal(variable: Any) -> Marginal:
        if id(variable) not in known:
            known[id(variable)] = variable, variable if isinstance(variable, Marginal) else from_openturns(variable)
        return known[id(variable)][1]

    return [Case(load=case, variables={key: marginal(each) for key, each in case.variables.items()}) for case in cases]


def contradiction(name: str, maximum: Marginal, usual: Marginal) -> list[str]:
    """Say so if a load at a point in time is above its own maximum, anywhere that bears on β."""
    u = np.linspace(0, 5, 51)
    if not (above := u[usual.at(u) > maximum.at(u) + 1e-9 * maximum.mean]).size:
        return []
    return [
        f"The {name} load at a point in time is above its maximum, at the quantile {special.ndtr(above[0]):.7g}. "
        "One of them is wrong, and β may be too high."
    ]


def with_creep(loads: Loads, creep: float) -> Loads:
    """Return the loads as they count in a sag: the dead load times `creep`, which may be zero."""
    cases = []
    for case in loads.cases:
        if "dead" in case.variables:
            dead = case.variables["dead"].times(creep) if creep else constant(0.0)
            case = replace(case, variables={**case.variables, "dead": dead})
        if case.load.leading or creep:
            cases.append(case)
    return replace(loads, cases=cases)
