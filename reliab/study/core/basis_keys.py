"""The tables of a basis's file."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from load_models.places import SNOW
from reliab.errors import InputError, unknown
from reliab.study.core.design_keys import Duration, Factors, FormatKey, ModelError, Years
from reliab.study.core.fields import WHOLE, Name, Section, Target

_Text = Annotated[str, Field(max_length=500)]
_Ratio = Annotated[float, Field(ge=0.01, le=10)]
_Scatter = Annotated[float, Field(ge=0.001, le=2)]
_Kilopascals = Annotated[float, Field(ge=0.001, le=200)]
_YEAR = 365 * 24


class _Sourced(Section):
    source: _Text = ""
    assumed: bool = False


class _Design(Section):
    format: FormatKey
    factors: Factors = Field(default_factory=dict)


class _Target(_Sourced):
    beta: Target
    years: Years


class _Duration(_Sourced):
    rule: Duration


class _Errors(_Sourced):
    strength: ModelError
    load_effect: ModelError


class _Dead(_Sourced):
    bias: _Ratio
    own_weight: _Ratio | None = None
    cov: ModelError


class _Maximum(_Sourced):
    bias: _Ratio
    cov: _Scatter
    years: Years


class _SnowMaximum(_Maximum):
    distribution: Literal["gumbel", "frechet"]


class _Factor(_Sourced):
    mean: _Ratio
    cov: Annotated[float, Field(ge=0, le=2)]


class _RoofFactor(_Factor):
    sheltered: _Ratio | None = None


class _PointInTime(_Sourced):
    mean_kpa: _Kilopascals
    sd_kpa: _Kilopascals


class _UseTimes(_Sourced):
    renewal_years: Years
    hours: Annotated[float, Field(ge=0.1, le=_YEAR / 2)]


class _Occupancy(_Sourced):
    nominal_kpa: _Kilopascals
    maximum: _Maximum
    factor: _Factor | None = None
    point_in_time: _PointInTime
    time: _UseTimes


class _SnowTimes(_Sourced):
    spells: Annotated[int, WHOLE, Field(ge=1, le=30)]
    hours: Annotated[float, Field(ge=1)]

    @model_validator(mode="after")
    def _within_a_year(self) -> "_SnowTimes":
        if self.spells * self.hours > _YEAR:
            raise InputError("the periods of snow in one winter last more than a year. Shorten them.")
        return self


class _Annual(_Sourced):
    cov: _Scatter
    provinces: dict[Name, _Scatter] = Field(default_factory=dict)
    remarks: dict[Name, _Text] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _known_provinces(self) -> "_Annual":
        for name in {*self.provinces, *self.remarks} - set(SNOW["provinces"]):
            raise InputError(unknown("province", name, SNOW["provinces"]))
        return self


# One generic model would do, but pydantic takes a tenth of a short run to build those.
class _OtherDuration(_Sourced):
    value: Duration


class _OtherError(_Sourced):
    value: ModelError


class _OtherCombination(_Sourced):
    value: Literal["turkstra", "lifetimes"]


class _OtherFamily(_Sourced):
    value: Literal["normal", "lognormal", "weibull"]


class _OtherRatio(_Sourced):
    value: _Ratio


_FEW: Any = Field(default_factory=list, max_length=8)


class _Alternatives(Section):
    load_duration: list[_OtherDuration] = _FEW
    model_error: list[_OtherError] = _FEW
    combination: list[_OtherCombination] = _FEW
    strength_family: list[_OtherFamily] = _FEW
    scatter: list[_OtherRatio] = _FEW


class _SnowAlternatives(Section):
    roof_factor: list[_OtherRatio] = _FEW
    snow_scatter: list[_OtherRatio] = _FEW


class _Snow(_Sourced):
    given: Literal["ss", "sk", "pg"]
    roof_ratio: _Ratio
    typical_kpa: _Kilopascals | None = None
    annual: _Annual | None = None
    maximum: _SnowMaximum | None = None
    factor: _RoofFactor | None = None
    time: _SnowTimes
    alternatives: _SnowAlternatives | None = None

    @model_validator(mode="after")
    def _one_model(self) -> "_Snow":
        why = f'given = "{self.given}"'
        if self.given == "ss":
            self.require("annual", "factor", why=f"{why} needs it.")
            self.forbid("maximum", "typical_kpa", why=f"{why} takes the ground load of each place.")
            if self.factor and self.factor.sheltered is None:
                raise InputError(faults=[("factor.sheltered", f"is missing. {why} needs it.")])
        else:
            self.require("maximum", "typical_kpa", why=f"{why} needs it.")
            self.forbid("annual", why=f"{why} takes the `maximum`.")
            if self.factor and self.factor.sheltered:
                raise InputError(faults=[("factor.sheltered", f"has no meaning with {why}. Leave it out.")])
        return self


class _WindTimes(_Sourced):
    hours: Annotated[float, Field(ge=0.001, le=168)]


class _Wind(Section):
    maximum: _Maximum
    power: Literal[1, 2] = 1
    factor: _Factor | None = None
    time: _WindTimes


class BasisKeys(Section):
    title: _Text
    design: _Design
    target: _Target
    duration: _Duration
    model_error: _Errors
    dead: _Dead
    occupancy: Annotated[dict[Name, _Occupancy], Field(min_length=1, max_length=100)]
    snow: _Snow
    wind: _Wind | None = None
    alternatives: _Alternatives | None = None
