"""The keys of `[loads]`, with the defaults that the basis gives them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from reliab.arguments import PRESSURE
from reliab.errors import located
from reliab.members.basis import Basis, accumulates
from reliab.members.loads.lifetimes import COUNT
from reliab.members.loads.loads import NAMES, combination_for
from reliab.members.loads.snow import snow_defaults
from reliab.study.beams.unused_keys import UNDER_LOADS, searches_by_beta
from reliab.study.core.design_keys import Lifetimes, Years
from reliab.study.core.distributions import Family, Given, Parameters
from reliab.study.core.fields import Cov, Positive, Pressure, Section, by_form, member


class LoadKeys(Parameters):
    distribution: Family | None = None
    """A distribution of your own for its maximum over the period."""
    point_in_time: Given | None = None
    """Its distribution beside another leading load; by default the maximum too."""
    nominal: Pressure | None = None


class DeadKeys(LoadKeys):
    bias: Positive | None = None
    """The mean over the nominal."""

    def filled(self, basis: Basis) -> Self:
        return self.with_defaults(**{key: float(basis.tables["dead"][key]) for key in ("bias", "cov")})


class OccupancyKeys(LoadKeys):
    model: str | None = None
    """"office", "residence", "storage", "retail", "assembly", or another that the basis has."""
    category: Literal["office", "residence", "storage", "retail", "assembly"] | None = None
    """For a load of your own: whose load duration, combination factors and area reduction the code gives it."""
    area_reduction: bool | None = None
    """Whether the code reduces it by area. By default only Canada's does, and not for a load of your own."""

    def filled(self, basis: Basis) -> Self:
        listed = basis.tables["occupancy"].get(self.model or "")
        return self.with_defaults(nominal=PRESSURE(f"{float(listed['nominal_kpa'])} kPa")) if listed else self


class SnowKeys(LoadKeys):
    site: str | None = None
    """One of the places of NBC 2020, such as "Calgary" or "Windsor, ON"."""
    ss: Pressure | None = None
    """Canada's ground snow load, 1 in 50 years."""
    sr: Pressure | None = None
    """The rain load that goes with it."""
    sk: Pressure | None = None
    """Europe's characteristic ground snow load."""
    pg: Pressure | None = None
    """The 50-year ground snow load of the US, as before ASCE 7-22."""
    records: str | None = None
    """The name of one of [snow_records]."""
    province: str | None = None
    """It tells two places of one name apart, and gives `ss` its scatter."""
    exposure: Literal["normal", "sheltered"] | None = None
    roof_mean: Positive | None = None
    roof_cov: Cov | None = None

    def filled(self, basis: Basis) -> Self:
        return self.with_defaults(**snow_defaults(self, basis))


def with_period(keys: Any, basis: Basis, duration: Any) -> Any:
    """Fill in `years`, `combination` and `lifetimes`. A model of damage needs lifetimes."""
    combination = combination_for(keys.combination, damage=accumulates(duration))
    count = COUNT if combination == "lifetimes" else None
    return keys.with_defaults(years=float(basis.tables["target"]["years"]), combination=combination, lifetimes=count)


def filled(keys: Any, place: str, basis: Basis) -> Any:
    """Write the basis's figures into a load that uses them, so that the record of the study is whole."""
    with located(place):
        return keys if keys is None or keys.distribution is not None else keys.filled(basis)


class LoadsKeys(Section):
    combination: Literal["turkstra", "lifetimes", "product"] | None = None
    """By default "turkstra", and "lifetimes" with a model of damage."""
    lifetimes: Lifetimes | None = None
    """How many are sampled."""
    years: Years | None = None
    """The reference period; by default that of the basis's target."""
    dead_ratio: Annotated[float, Field(ge=0, le=100)] | None = None
    dead: DeadKeys | None = None
    occupancy: OccupancyKeys | None = None
    snow: SnowKeys | None = None
    roof_live: Annotated[
        Annotated[bool, member("switch")] | Annotated[Pressure, member("load")],
        by_form(switch=lambda value: isinstance(value, bool), load=lambda value: True),
    ] = True
    """Whether a roof is checked under the code's roof live load too; or that load."""
    minimum_snow: bool = True
    """Whether the US minimum snow load of a low-slope roof applies."""
    rain_on_snow: bool = True
    """Whether the US rain-on-snow surcharge applies."""

    @property
    def product_form(self) -> bool:
        return self.combination == "product"

    def completed(self, study: Any, basis: Basis) -> "LoadsKeys":
        loads = {name: filled(getattr(self, name), name, basis) for name in NAMES}
        sections = [getattr(study, name) for name in study.present(*UNDER_LOADS)]
        sections += searches_by_beta(study)
        given = [each.load_duration for each in sections if each.load_duration]
        rule = max(given, key=accumulates, default=None if self.product_form else basis.tables["duration"]["rule"])
        return with_period(self.model_copy(update=loads), basis, rule)
