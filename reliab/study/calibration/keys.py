"""The keys of `[calibration]`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reliab.calibration.derived import COVS, FAMILIES
from reliab.calibration.designs import NONE
from reliab.codes.formats import FORMATS
from reliab.errors import InputError
from reliab.members.basis import Basis, accumulates
from reliab.study.core.design_keys import Lifetimes, Years
from reliab.study.core.fields import DISTINCT, Cov, Name, Numbers, Positive, Section, Target, written
from reliab.study.problems.keys import Formula, VariableKeys
from reliab.study.safety.criteria import FormatKeys, ModelFactorKeys, with_shared
from reliab.study.safety.load_keys import OccupancyKeys, SnowKeys, filled, with_period

# What a study stored by 0.1 has written out, also beside a typed problem.
_STORED = {"sites": {"all": 1.0}, "years": 50, "load_duration": "csa", "model_error": 0.1}
Bounds = Annotated[list[Annotated[float, Field(ge=0, le=1000)]], Field(min_length=2, max_length=2)]
_TYPICAL = "typical"


def _equal_weights(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    return (
        dict.fromkeys(names, 1.0) if isinstance(names, list) and all(isinstance(each, str) for each in names) else given
    )


Weighted = Annotated[
    dict[Name, Positive],
    Field(min_length=1),
    BeforeValidator(_equal_weights, json_schema_input_type=dict[str, float] | list[str] | str),
]


class DeadModel(Section):
    bias: Positive | None = None
    cov: Cov | None = None


class SituationKeys(ModelFactorKeys):
    beams: Weighted | None = None
    """Names, or names with weights; by default every beam."""
    sites: Weighted | None = None
    """Places of NBC 2020, "all" for nine cities, "none" for a floor, or names from `snow`. By default the basis's."""
    exposure: Literal["normal", "sheltered"] | None = None
    """Of the roofs at the places of NBC 2020."""
    occupancies: Weighted = written(NONE)
    """A model such as "office" or "storage", "none" for a roof, or names from `occupancy`."""
    dead_ratios: Numbers = [0.25, 0.5, 1.0, 2.0]
    dead_ratio_weights: list[Positive] | None = None
    snow: dict[Name, SnowKeys] = Field(default_factory=dict)
    """The committee's own sites, written as in [loads]."""
    occupancy: dict[Name, OccupancyKeys] = Field(default_factory=dict)
    dead: DeadModel = DeadModel()
    years: Years | None = None
    combination: Literal["turkstra", "lifetimes"] | None = None
    """By default "turkstra", and "lifetimes" with a model of damage."""
    lifetimes: Lifetimes | None = None

    def with_situations(self, basis: Basis) -> Self:
        snow, own = basis.tables["snow"], self.snow
        if (typical := snow.get("typical_kpa")) and self.sites is None:
            own = {_TYPICAL: SnowKeys.model_validate({snow["given"]: f"{float(typical)} kPa"})} | own
        loads = {
            kind: {name: filled(each, f"{kind}.{name}", basis) for name, each in entries.items()}
            for kind, entries in (("snow", own), ("occupancy", self.occupancy))
        }
        keys = self.model_copy(update=loads).with_defaults(sites={_TYPICAL if typical else "all": 1.0})
        return with_period(keys, basis, keys.load_duration)


class DeriveKeys(Section):
    covs: Annotated[list[Annotated[float, Field(ge=0.02, le=0.5)]], Field(min_length=1, max_length=30), DISTINCT] = (
        list(COVS)
    )
    distributions: Annotated[list[Literal["weibull", "lognormal", "normal"]], Field(min_length=1), DISTINCT] = Field(
        default=list(FAMILIES)
    )


class DesignKeys(Section):
    """The nominal values: numbers, or formulas in the constants and the swept keys."""

    parameter: Name
    """The design variable of the formula. It is set to factored load over factored strength."""
    strength: str | float
    dead: str | float = 0.0
    occupancy: str | float = 0.0
    snow: str | float = 0.0


class CalibratedProblem(VariableKeys):
    formula: Formula
    design: DesignKeys
    weights: dict[Name, Annotated[list[Positive], Field(min_length=1)]] = Field(default_factory=dict)
    """For a swept key, the weight of each of its values."""


class CalibrationKeys(FormatKeys, SituationKeys):
    calibrate: Annotated[dict[Name, Bounds], Field(max_length=8)] = Field(default_factory=dict)
    """The factors to calibrate, each with its bounds. Without any, the code is only assessed."""
    min_beta: Target | None = None
    """A floor on the lowest β."""
    rounding: Annotated[float, Field(ge=1e-4, le=1)] = 0.05
    method: Literal["form", "sorm", "integration"] | None = None
    """By default "sorm" for beams, on which FORM is too high, and "form" for a typed problem."""
    derive: DeriveKeys | None = None
    problem: CalibratedProblem | None = None
    """A typed limit state whose sweep gives the situations, in place of beams and sites."""

    @model_validator(mode="after")
    def _consistent(self) -> "CalibrationKeys":
        if self.problem:
            plain = SituationKeys()
            unset = {key: (getattr(plain, key), _STORED.get(key)) for key in SituationKeys.model_fields}
            changed = [key for key, defaults in unset.items() if getattr(self, key) not in defaults]
            self.forbid("derive", *changed, why="the problem's sweep gives the situations.")
            if self.method == "integration":
                raise InputError(faults=[("method", 'a typed problem cannot be integrated. Use "form" or "sorm".')])
        return self

    def completed(self, study: Any, basis: Any) -> "CalibrationKeys":
        if self.problem:
            return self.on_basis(basis, *ModelFactorKeys.model_fields).with_defaults(method="form")
        refused = self._cannot_take(with_shared(self, study, basis))
        keys = with_shared(self, study, basis, without=refused)
        return keys.on_basis(basis).with_defaults(method="sorm").with_situations(basis)

    def _cannot_take(self, shared: "CalibrationKeys") -> list[str]:
        """Return the keys of the other sections that contradict this one's own."""
        code = FORMATS.get(shared.format) if isinstance(shared.format, str) else None
        known = {*code.factors, *code.optional} if code else {*shared.factors}
        strength = code.strength if code else getattr(shared.format, "strength", "specified")
        other_format = not {*self.factors, *self.calibrate} <= known or (self.derive and strength != "specified")
        without_time = self.combination == "turkstra" and accumulates(shared.load_duration)
        return ["format"] * bool(other_format) + ["load_duration"] * without_time
