"""The keys of `[calibration]`."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reliab import arguments
from reliab.calibration.derived import COVS, FAMILIES
from reliab.calibration.editions import MAX_EDITIONS
from reliab.calibration.materials.design import NONE
from reliab.codes.formats import FORMATS
from reliab.errors import InputError
from reliab.members.basis import Basis, accumulates
from reliab.study.calibration.material_keys import MaterialKeys
from reliab.study.core.design_keys import Factors, FormatKey, Lifetimes, Years
from reliab.study.core.fields import (
    DISTINCT,
    Cov,
    Name,
    Numbers,
    Positive,
    Pressure,
    Section,
    Target,
    by_form,
    member,
    written,
)
from reliab.study.problems.keys import Formula, VariableKeys
from reliab.study.safety.criteria import FormatKeys, ModelFactorKeys, with_shared
from reliab.study.safety.load_keys import OccupancyKeys, SnowKeys, filled, with_period

# What a study stored by 0.1 has written out, also beside a typed problem.
_STORED = {"sites": {"all": 1.0}, "years": 50, "load_duration": "csa", "model_error": 0.1}
Bounds = Annotated[list[Annotated[float, Field(ge=0, le=1000)]], Field(min_length=2, max_length=2)]
Calibrated = Annotated[dict[Name, Bounds], Field(max_length=8)]
BY_MATERIAL = "by-material"
_TYPICAL = "typical"


def _equal_weights(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    return (
        dict.fromkeys(names, 1.0) if isinstance(names, list) and all(isinstance(each, str) for each in names) else given
    )


_WEIGHTED = BeforeValidator(_equal_weights, json_schema_input_type=dict[str, float] | list[str] | str)
Weighted = Annotated[dict[Name, Positive], Field(min_length=1), _WEIGHTED]
Ratios = Annotated[
    Annotated[Literal["by-material"], member("name")] | Annotated[Numbers, member("numbers")],
    by_form(name=lambda value: isinstance(value, str), numbers=lambda value: True),
]


def of_material(factor: str, known: Collection[str]) -> bool:
    """Whether it is named like the resistance factor of a material, in a format with the `known` factors."""
    return any(factor.startswith(f"{key}_") for key in ("gamma_m", "phi") if key in known)


class DeadModel(Section):
    """The random model of the dead load."""

    bias: Positive | None = None
    """The mean divided by the nominal value. By default that of the design basis."""
    cov: Cov | None = None
    """The coefficient of variation. By default that of the design basis."""


class SituationKeys(ModelFactorKeys):
    beams: Weighted | None = None
    """The beams, as names or as names with weights. By default every beam that no material takes."""
    materials: Weighted | None = None
    """Materials beside the beams, with optional weights: "glulam", "sawn", "steel", "concrete", "concrete-compression",
    "masonry", "aluminium", "pile", "shallow-foundation", or names from `material`. "all" is those nine with the weights
    of JCSS CodeCal 2.0. By default those of `material`.
    """
    material: Annotated[dict[Name, MaterialKeys], Field(max_length=100)] = Field(default_factory=dict)
    """Your own materials by name, and changes to built-in ones."""
    leading: Annotated[dict[Literal["wind", "snow", "occupancy"], Positive], Field(min_length=1), _WEIGHTED] | None = (
        None
    )
    """With this key, each situation has only one of these variable loads, with optional weights. Snow is that of the
    `sites`, and the occupancy is by default an office. Without it, the variable loads act together.
    """
    wind: Pressure | None = None
    """The nominal wind pressure, downwards. By default there is none, or 1 kPa if `leading` names wind."""
    sites: Weighted | None = None
    """Places of NBC 2020, names from `snow`, or "none" for a floor, with optional weights. In Canada the default is
    "all": Vancouver, Halifax, Ottawa, Quebec City, Saskatoon, Winnipeg, Saguenay, Toronto and Montreal. Elsewhere it is
    one "typical" site, with an assumed sk of 1.5 kPa or pg of 40 psf.
    """
    exposure: Literal["normal", "sheltered"] | None = None
    """The exposure to wind of the roofs at the places of NBC 2020."""
    occupancies: Weighted = written(NONE)
    """Occupancies such as "office", names from `occupancy`, or "none" for a roof, with optional weights."""
    dead_ratios: Ratios = [0.25, 0.5, 1.0, 2.0]
    """The ratios of the nominal dead load to the sum of the nominal variable loads. With "by-material", each material
    covers its own `variable_shares` in ten steps, and the beams cover those of glulam.
    """
    dead_ratio_weights: list[Positive] | None = None
    """The weight of each ratio. By default they are equal."""
    snow: dict[Name, SnowKeys] = Field(default_factory=dict)
    """Your own sites by name, written as in `[loads]`. List them in `sites` to use them."""
    occupancy: dict[Name, OccupancyKeys] = Field(default_factory=dict)
    """Your own occupancies by name, written as in `[loads]`. List them in `occupancies` to use them."""
    dead: DeadModel = DeadModel()
    """The random model of the dead load."""
    years: Years | None = None
    """The reference period. By default that of the target in the design basis."""
    combination: Literal["turkstra", "lifetimes"] | None = None
    """As in `[loads]`."""
    lifetimes: Lifetimes | None = None
    """As in `[loads]`."""

    def with_situations(self, basis: Basis) -> Self:
        snow, own, leading = basis.tables["snow"], self.snow, self.leading or {}
        in_snow = "snow" in leading or not leading
        if (typical := snow.get("typical_kpa")) and self.sites is None and in_snow:
            own = {_TYPICAL: SnowKeys.model_validate({snow["given"]: f"{float(typical)} kPa"})} | own
        loads = {
            kind: {name: filled(each, f"{kind}.{name}", basis) for name, each in entries.items()}
            for kind, entries in (("snow", own), ("occupancy", self.occupancy))
        }
        office = {"occupancies": {"office": 1.0}} if "occupancy" in leading and [*self.occupancies] == [NONE] else {}
        keys = self.model_copy(update=loads | office).with_defaults(
            sites={(_TYPICAL if typical else "all") if in_snow else NONE: 1.0},
            wind=arguments.PRESSURE("1 kPa") if "wind" in leading else None,
            materials=dict.fromkeys(self.material, 1.0) or None,
        )
        return with_period(keys, basis, keys.load_duration)


class DeriveKeys(Section):
    """The specified strength and the normalisation factor that meet the target β."""

    covs: Annotated[list[Annotated[float, Field(ge=0.02, le=0.5)]], Field(min_length=1, max_length=30), DISTINCT] = (
        list(COVS)
    )
    """The coefficients of variation for which the normalisation factor is derived."""
    distributions: Annotated[list[Literal["weibull", "lognormal", "normal"]], Field(min_length=1), DISTINCT] = Field(
        default=list(FAMILIES)
    )
    """The distribution types for which it is derived."""


class DesignKeys(Section):
    """The nominal values of a design, as numbers or as formulas in the constants and the swept parameters."""

    parameter: Name
    """The design variable of the formula. It is set to the factored load divided by the factored strength."""
    strength: str | float
    """The nominal strength."""
    dead: str | float = 0.0
    """The nominal dead load."""
    occupancy: str | float = 0.0
    """The nominal occupancy load."""
    snow: str | float = 0.0
    """The nominal snow load."""
    wind: str | float | None = None
    """The nominal wind load, if there is one."""


class CalibratedProblem(VariableKeys):
    """A user-defined limit state, whose sweep gives the design situations."""

    formula: Formula
    """The limit state function g, which is negative in failure."""
    design: DesignKeys
    """How the design equation sets the design variable."""
    weights: dict[Name, Annotated[list[Positive], Field(min_length=1)]] = Field(default_factory=dict)
    """For a swept parameter, the weight of each of its values."""


class EditionKeys(Section):
    """One edition of a code. The first is the one with which the others are compared."""

    format: FormatKey | None = None
    """Its design format. By default that of the calibration."""
    factors: Factors = Field(default_factory=dict)
    """Its factors, where they differ from those of the calibration or, with another format, from the code's own."""
    calibrate: Calibrated | None = None
    """The factors to calibrate in this edition, with their bounds. By default those of the calibration."""


class CalibrationKeys(FormatKeys, SituationKeys):
    """The reliability of a code over many design situations, and the factors that bring it to the target."""

    calibrate: Calibrated = Field(default_factory=dict)
    """The factors to calibrate, each with its lower and upper bound. Without any, the code is only assessed."""
    editions: Annotated[dict[Name, EditionKeys], Field(max_length=MAX_EDITIONS)] = Field(default_factory=dict)
    """Design equations that are compared on the same situations, by name."""
    min_beta: Target | None = None
    """A minimum that the β of every design situation must reach."""
    rounding: Annotated[float, Field(ge=1e-4, le=1)] = 0.05
    """The recommended factors are the nearest multiples of this that respect the bounds and `min_beta`."""
    method: Literal["form", "sorm", "integration"] | None = None
    """By default "integration". A user-defined limit state cannot be integrated, and takes "form"."""
    derive: DeriveKeys | None = None
    """With this table, even an empty one, the specified strength that meets the target is derived too."""
    problem: CalibratedProblem | None = None
    """A user-defined limit state, in place of beams and sites."""

    @model_validator(mode="after")
    def _consistent(self) -> "CalibrationKeys":
        if self.problem:
            plain = SituationKeys()
            unset = {key: (getattr(plain, key), _STORED.get(key)) for key in SituationKeys.model_fields}
            changed = [key for key, defaults in unset.items() if getattr(self, key) not in defaults]
            self.forbid("derive", *changed, why="the problem's sweep gives the situations.")
            if self.method == "integration":
                raise InputError(
                    faults=[("method", 'a user-defined limit state cannot be integrated. Use "form" or "sorm".')]
                )
        return self

    def completed(self, study: Any, basis: Any) -> "CalibrationKeys":
        if self.problem:
            return self.on_basis(basis, *ModelFactorKeys.model_fields).with_defaults(method="form")
        refused = self._cannot_take(with_shared(self, study, basis))
        keys = with_shared(self, study, basis, without=refused)
        return keys.on_basis(basis).with_defaults(method="integration").with_situations(basis)

    def _cannot_take(self, shared: "CalibrationKeys") -> list[str]:
        """Return the keys of the other sections that contradict this one's own."""
        code = FORMATS.get(shared.format) if isinstance(shared.format, str) else None
        known = {*code.factors, *code.optional} if code else {*shared.factors}
        strength = code.strength if code else getattr(shared.format, "strength", "specified")
        own = {name for name in (*self.factors, *self.calibrate) if not of_material(name, known)}
        other_format = not own <= known or (self.derive and strength != "specified")
        without_time = self.combination == "turkstra" and accumulates(shared.load_duration)
        return ["format"] * bool(other_format) + ["load_duration"] * without_time
