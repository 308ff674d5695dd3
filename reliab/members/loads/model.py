"""The loads on a beam as load cases, on one basis and over one period."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from load_models.loads import Load, scaled
from reliab.codes.loads import DesignLoads
from reliab.members.loads.cases import Case, with_creep, with_factors
from reliab.members.loads.lifetimes import Sampling, live_through
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.loads.own_weight import Weight, with_weight
from reliab.notes import Note

_MOST_REMEMBERED = 1000


@dataclass(frozen=True, kw_only=True, eq=False)
class LoadModel:
    """The cases are Turkstra's until `under` replaces them. What is derived is remembered, as all beams share it."""

    cases: list[Case]
    acting: Mapping[str, Load] = field(default_factory=dict)  # by name, without those that are zero
    nominals: DesignLoads | None = None  # None where a designer would not know them all
    off_area: frozenset[str] = frozenset()  # those that serve only as the model of a beam's point and line loads
    combination: str = "turkstra"
    years: float = 50.0
    sampling: Sampling | None = None  # of the lifetimes
    warnings: tuple[Note, ...] = ()
    notes: tuple[Note, ...] = ()
    _derived: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def variable(self) -> list[str]:
        return [name for name in self.acting if name != "dead"]

    def _remembered(self, key: Any, make: Callable[[], Any]) -> Any:
        if (found := self._derived.get(key)) is None:
            if len(self._derived) >= _MOST_REMEMBERED:
                self._derived.clear()
            found = self._derived[key] = make()
        return found

    def under(self, factors: ModelFactors) -> "LoadModel":
        """Return the model with the cases of lifetimes, if those are asked for."""
        if not (sampling := self.sampling):
            return self
        dead, occupancy, snow, wind = map(self.acting.get, ("dead", "occupancy", "snow", "wind"))
        lived = partial(live_through, [dead], occupancy, snow, factors, sampling, wind=wind)
        return self._remembered(factors, lambda: replace(self, cases=lived()[0].cases))

    def _times(self, factors: Mapping[str, float]) -> "LoadModel":
        if set(factors.values()) <= {1}:
            return self.under(ModelFactors())
        acting = {
            name: scaled(load, load.nominal * factors[name]) if name in factors else load
            for name, load in self.acting.items()
            if factors.get(name, 1)
        }
        model = replace(self, cases=with_factors(self.cases, factors), acting=acting)
        return model.under(ModelFactors()) if model.variable else model

    def in_deflection(self, factors: Mapping[str, float], creep: float) -> "LoadModel":
        """Return the loads without damage: each variable one times its factor, and the dead load times `creep`."""
        model = self._remembered(tuple(factors.items()), lambda: self._times(factors))
        return model._remembered(creep, lambda: replace(model, cases=with_creep(model.cases, creep)))

    def with_weight(self, weight: Weight, spacing: float, factors: ModelFactors) -> list[Case]:
        return self._remembered(
            (weight, spacing), lambda: with_weight(self.cases, weight.times(1 / spacing), self.years, factors.curve)
        )
