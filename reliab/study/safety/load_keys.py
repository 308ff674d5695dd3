"""The keys of `[loads]`, with the defaults that the basis gives them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from reliab.arguments import PRESSURE
from reliab.errors import located
from reliab.members.basis import Basis, accumulates
from reliab.members.loads.lifetimes import COUNT
from reliab.members.loads.loads import NAMES, combination_for
from reliab.members.loads.snow import snow_defaults
from reliab.study.beams.unused_keys import WITH_CRITERIA, searches_by_beta
from reliab.study.core.design_keys import Lifetimes, Years
from reliab.study.core.distributions import Family, Given, Parameters
from reliab.study.core.fields import Cov, Positive, Pressure, Section, by_form, member


class LoadKeys(Parameters):
    """Any load."""

    distribution: Family | None = None
    """A user-defined distribution of the maximum over the reference period, in place of the built-in model."""
    point_in_time: Given | None = None
    """The distribution of a user-defined load while another load leads. By default that of its maximum."""
    nominal: Pressure | None = None
    """The nominal (specified, characteristic) load, which scales a built-in model. For a user-defined distribution it
    serves only the code check and KD, and KD takes the mean without it.
    """


class DeadKeys(LoadKeys):
    """The dead load, with the self-weight unless the beam has `self_weight`. Its `cov` is by default 0.10."""

    bias: Positive | None = None
    """The mean divided by the nominal value. By default that of the design basis."""

    def filled(self, basis: Basis) -> Self:
        return self.with_defaults(**{key: float(basis.tables["dead"][key]) for key in ("bias", "cov")})


class OccupancyKeys(LoadKeys):
    """The occupancy load, also called the live or imposed load."""

    model: str | None = None
    """The occupancy: "office", "residence", "storage", "retail", "assembly", or another that the design basis has."""
    category: Literal["office", "residence", "storage", "retail", "assembly"] | None = None
    """For a load of your own, the occupancy whose code rules it follows. Without it, it has the duration and the
    factors of an office.
    """
    area_reduction: bool | None = None
    """Whether the code check reduces it for the tributary area. By default only Canada's does, and only for the five
    built-in occupancies.
    """

    def filled(self, basis: Basis) -> Self:
        listed = basis.tables["occupancy"].get(self.model or "")
        return self.with_defaults(nominal=PRESSURE(f"{float(listed['nominal_kpa'])} kPa")) if listed else self


class SnowKeys(LoadKeys):
    """The snow load on the roof. Give `site`, `ss`, `sk`, `pg` or `records`; in Europe or the US, `nominal` alone will
    do. In Canada `cov` is that of the annual maximum on the ground, and elsewhere that of the 50-year maximum.
    """

    site: str | None = None
    """One of the places of NBC 2020, such as "Calgary" or "Windsor, ON"."""
    ss: Pressure | None = None
    """Canada's 50-year ground snow load."""
    sr: Pressure | None = None
    """The rain load that goes with `ss` or `records`."""
    sk: Pressure | None = None
    """Europe's characteristic ground snow load."""
    pg: Pressure | None = None
    """The 50-year ground snow load of the US, as before ASCE 7-22."""
    records: str | None = None
    """The name of an entry of `[snow_records]`."""
    province: str | None = None
    """The province. It distinguishes places of the same name, and gives `ss` its CoV."""
    exposure: Literal["normal", "sheltered"] | None = None
    """The exposure of a Canadian roof to wind. By default "normal"."""
    roof_mean: Positive | None = None
    """The mean of the random roof factor. By default that of the design basis, which is 0.48 in Canada."""
    roof_cov: Cov | None = None
    """Its coefficient of variation. By default that of the design basis, which is 0.45 in Canada."""

    def filled(self, basis: Basis) -> Self:
        return self.with_defaults(**snow_defaults(self, basis))


class WindKeys(Section):
    """The nominal net wind pressures on the roof, from your own calculation by the code. They never act together. In
    the US they are the strength-level loads of ASCE 7-10 and later, also for allowable stress design.
    """

    pressure: Pressure | None = None
    """The pressure downwards."""
    uplift: Pressure | None = None
    """The pressure upwards, as a positive value."""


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
    """The uniform loads on the roof or floor. Any of them may be left out."""

    combination: Literal["turkstra", "lifetimes", "product"] | None = None
    """How the variable loads are combined. By default by Turkstra's rule, and with a damage model in simulated load
    histories ("lifetimes"). The "product" form only reproduces Mohadevan (2007).
    """
    lifetimes: Lifetimes | None = None
    """The number of simulated load histories. By default 16,384."""
    years: Years | None = None
    """The reference period. By default that of the target in the design basis, 50 years."""
    dead_ratio: Annotated[float, Field(ge=0, le=100)] | None = None
    """For the product form, in which the load is snow × (`dead_ratio` × dead + occupancy), and dead and occupancy are
    distributions without a unit.
    """
    dead: DeadKeys | None = None
    """The dead load."""
    occupancy: OccupancyKeys | None = None
    """The occupancy load."""
    snow: SnowKeys | None = None
    """The snow load."""
    wind: WindKeys | None = None
    """The wind load."""
    roof_live: Annotated[
        Annotated[bool, member("switch")] | Annotated[Pressure, member("load")],
        by_form(switch=lambda value: isinstance(value, bool), load=lambda value: True),
    ] = True
    """Whether the code check of a roof includes the code's roof live load. A pressure is your own value, and is not
    reduced.
    """
    minimum_snow: bool = True
    """Whether the US minimum snow load of a low-slope roof applies."""
    rain_on_snow: bool = True
    """Whether the US rain-on-snow surcharge applies."""

    @property
    def product_form(self) -> bool:
        return self.combination == "product"

    def completed(self, study: Any, basis: Basis) -> "LoadsKeys":
        loads = {name: filled(getattr(self, name), name, basis) for name in NAMES}
        sections = [getattr(study, name) for name in study.present(*WITH_CRITERIA)]
        sections += searches_by_beta(study)
        given = [each.load_duration for each in sections if each.load_duration]
        rule = max(given, key=accumulates, default=None if self.product_form else basis.tables["duration"]["rule"])
        return with_period(self.model_copy(update=loads), basis, rule)
