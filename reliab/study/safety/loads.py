"""`[loads]`: from keys to the load cases of `load_models`, with their variables ready for the methods."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

import load_models
from load_models.combinations import product
from load_models.loads import PRESETS, Load, scaled
from load_models.roof_snow import from_records
from reliab import units
from reliab.errors import InputError, located
from reliab.members.cases import Loads, cases_of, contradiction
from reliab.study.core.context import Context, Job, shared
from reliab.study.core.distributions import PARAMETERS, PRESSURES, Family, Given, Parameters, describe, marginal_of
from reliab.study.core.fields import PRESSURE, Cov, Positive, Pressure, Section
from reliab.study.data.snow_records import record_named

Years = Annotated[float, Field(ge=1, le=1000)]
_OUTRIGHT = (*PARAMETERS, "parameters", "unit", "point_in_time")


class LoadKeys(Parameters):
    distribution: Family | None = None
    """The load given outright, as its maximum over the period."""
    point_in_time: Given | None = None
    """Its distribution beside another leading load; by default the maximum too."""
    nominal: Pressure | None = None


class DeadKeys(LoadKeys):
    bias: Positive | None = None
    """The mean over the nominal."""


class OccupancyKeys(LoadKeys):
    model: str | None = None
    """"office" or "residence"."""


class SnowKeys(LoadKeys):
    site: str | None = None
    ss: Pressure | None = None
    """The ground snow load, 1 in 50 years."""
    sr: Pressure | None = None
    """The rain load that goes with it."""
    records: str | None = None
    """The name of one of [snow_records]."""
    roof_mean: Positive | None = None
    roof_cov: Cov | None = None


class LoadsKeys(Section):
    combination: Literal["turkstra", "product"] = "turkstra"
    years: Years = 50
    dead_ratio: Annotated[float, Field(ge=0, le=100)] | None = None
    dead: DeadKeys | None = None
    occupancy: OccupancyKeys | None = None
    snow: SnowKeys | None = None

    @model_validator(mode="after")
    def _fits_combination(self) -> "LoadsKeys":
        if self.combination == "turkstra":
            self.forbid("dead_ratio", why='it belongs to combination = "product".')
        else:
            self.require("snow", *(["dead_ratio"] if self.dead else []), why="The product form needs it.")
        return self

    @property
    def product_form(self) -> bool:
        return self.combination == "product"

    def completed(self, study: Any) -> "LoadsKeys":
        """Write the presets' figures into each load that uses them, so that the record of the study is whole."""
        dead, snow = PRESETS["dead"], PRESETS["snow"]
        defaults = {
            "dead": {"bias": dead["bias"], "cov": dead["cov"]},
            "snow": {key: snow[key] for key in ("roof_mean", "roof_cov")},
        }
        if self.snow and not self.snow.records:
            defaults["snow"]["cov"] = snow["cov"]
        if self.occupancy and (preset := PRESETS["occupancy"].get(self.occupancy.model)):
            defaults["occupancy"] = {"nominal": PRESSURE.read(f"{preset['nominal']} kPa")}
        loads = {name: getattr(self, name) for name in self.present(*defaults)}
        filled = {
            name: keys.with_defaults(**defaults[name]) for name, keys in loads.items() if keys.distribution is None
        }
        return self.model_copy(update=filled)


def _outright(name: str, keys: LoadKeys, *, pure: bool) -> Load | None:
    own = [key for key in type(keys).model_fields if key not in LoadKeys.model_fields]
    keys.forbid(*own, *(["nominal"] if pure else []), why="the load is given outright.")
    limits, unit = (None, "") if pure else (PRESSURES, "kPa")
    maximum = usual = marginal_of(keys, limits)
    if maximum.mean < 0:
        raise InputError("its mean must not be negative. Correct it.")
    basis = [(f"The {name} load's maximum over the period is {describe(maximum, unit)}.", "given", False)]
    if keys.point_in_time:
        with located("point_in_time"):
            usual = marginal_of(keys.point_in_time, limits)
        basis.append((f"At a point in time the {name} load is {describe(usual, unit)}.", "given", False))
    if maximum.mean == 0:
        return None
    nominal = float(keys.nominal or maximum.mean)
    return Load(maximum={name: maximum}, point_in_time={name: usual}, nominal=nominal, basis=tuple(basis))


def build_load(name: str, keys: Any, context: Context, years: float, *, pure: bool = False) -> Load | None:
    """Return the load, or None if it is zero."""
    if pure:
        keys.require("distribution", why="In the product form this load is the distribution of a plain number.")
    if keys.distribution is not None:
        load = _outright(name, keys, pure=pure)
    else:
        keys.forbid(*(key for key in _OUTRIGHT if key != "cov" or name == "occupancy"), why="it needs `distribution`.")
        if keys.cov is not None and not 0 <= keys.cov <= 2:
            raise InputError(f"cov must be from 0 to 2. {units.percent_hint(f'{keys.cov}%')}".strip())
        load = None if keys.nominal == 0 else _preset(name, keys, context, years)
    if keys.nominal is not None and bool(keys.nominal) != bool(load):
        context.unused("loads", "the load is given outright" if load else "the load is zero", f"{name}.nominal")
    for statement, source, assumed in load.basis if load else ():
        context.basis("load-model", "loads", statement, source, assumed)
    return load


def _preset(name: str, keys: Any, context: Context, years: float) -> Load | None:
    if name == "dead":
        keys.require("nominal", why='Give the dead load, with the beam\'s own weight in it, such as "0.5 kPa".')
        return load_models.dead(float(keys.nominal), bias=keys.bias, cov=keys.cov)
    if name == "occupancy":
        keys.require("model", why='Give "office" or "residence", or a distribution.')
        return load_models.occupancy(keys.model, nominal=keys.nominal and float(keys.nominal), years=years)
    roof = {"roof_mean": keys.roof_mean, "roof_cov": keys.roof_cov}
    keys.require_one("site", "ss", "records")
    if keys.records is not None:
        keys.forbid("cov", why="the records give it.")
        record = record_named(context, keys.records)
        load = from_records(record.annual, record.to_load, sr=keys.sr, years=years, **roof)
        if keys.sr is None:
            context.note("no-rain", "loads", "Snow from records has no rain part, as sr was not given.")
    elif keys.ss == 0 and not keys.sr:
        return None
    else:
        load = load_models.snow(keys.site, ss=keys.ss, sr=keys.sr, years=years, cov=keys.cov, **roof)
    return scaled(load, float(keys.nominal)) if keys.nominal else load


def doubts_about(name: str, keys: Any, load: Any, context: Context) -> list[str]:
    if not load or keys.distribution is None:
        return record_named(context, keys.records).doubts if load and name == "snow" and keys.records else []
    maximum = load.maximum[name]
    doubts = context.warn("load-above-maximum", "loads", *contradiction(name, maximum, load.point_in_time[name]))
    if name != "dead" and load.nominal > 1.5 * maximum.quantile(0.98) and keys.nominal:
        far = (
            f"The {name} load is given outright, so its nominal does not scale it. That nominal is far above the load, "
            "and may raise the duration factor and β. Correct one of them."
        )
        doubts += context.warn("nominal-above-load", "loads", far)
    return doubts


def record_unused(context: Context, topic: str, keys: Section, given: dict[str, LoadKeys], *, both: bool) -> None:
    """`given` holds the variable loads by their keys; `both` says whether two of them ever act together."""
    if all(each.distribution is not None for each in given.values()):
        why = "no load follows the period, as one given outright is its maximum already"
        context.unused(topic, why, *keys.changed("years"))
    idle = (f"{name}.point_in_time" for name, each in given.items() if each.point_in_time and not both)
    context.unused(topic, "it is for Turkstra's rule, beside another variable load", *idle)


def record_turkstra(context: Context, years: float) -> None:
    context.basis(
        "combination", "loads", f"Loads combine by Turkstra's rule over {years:g} years; the lowest β governs."
    )


@shared
def loads_of(context: Context) -> Loads:
    keys: LoadsKeys | None = context.study.loads
    if keys is None:
        raise InputError("this section needs loads. Add [loads].")
    is_product = keys.product_form
    given = {name: getattr(keys, name) for name in ("dead", "occupancy", "snow")}
    loads: dict[str, Any] = dict.fromkeys(given)
    for name in keys.present(*given):
        with located(name):
            loads[name] = build_load(name, given[name], context, keys.years, pure=is_product and name != "snow")
    if is_product:
        if not loads["snow"]:
            raise InputError("the product form needs a snow load above zero.")
        cases = [product(dead_ratio=keys.dead_ratio or 0.0, **loads)]
        statement = (
            "Load = snow × (dead_ratio × dead + occupancy). This form is for reproducing that thesis, not for design."
        )
        context.basis("combination", "loads", statement, "Mohadevan (2007), eq. 6.3")
    else:
        cases = load_models.turkstra(**loads)
        record_turkstra(context, keys.years)
        if not loads["dead"]:
            context.note("no-dead-load", "loads", "There is no dead load, so the beam's own weight is not counted.")
    known = not is_product and all(
        given[name].distribution is None or given[name].nominal for name in loads if loads[name]
    )
    nominals = {name: load.nominal if load else 0.0 for name, load in loads.items()} if known else None
    doubts = [doubt for name, load in loads.items() for doubt in doubts_about(name, given[name], load, context)]
    return Loads(cases=cases_of(cases), nominals=nominals, doubts=tuple(doubts))


def prepare(keys: LoadsKeys, context: Context) -> Job:
    variable = {name: getattr(keys, name) for name in keys.present("occupancy", "snow")}
    both = any(case.load.companion for case in loads_of(context).cases)
    record_unused(context, "loads", keys, variable, both=both)
    if keys.dead and keys.dead.point_in_time:
        context.unused("loads", "a dead load does not change", "dead.point_in_time")
    if keys.dead_ratio and not keys.dead:
        context.unused("loads", "there is no `dead`", "dead_ratio")
    if keys.product_form and keys.snow and keys.snow.distribution is not None and keys.snow.nominal:
        context.unused("loads", "the product form takes the snow as it is given", "snow.nominal")
    if not context.study.spacing:
        context.unused("loads", "it is for [spacing]; [calibration] and [fire] have their own loads", "[loads]")
    return dict
