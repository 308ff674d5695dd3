"""A load, and the models of dead and occupancy load."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import openturns as ot
from scipy import special

from load_models.bases import Statement, Table, stated, tables_of
from load_models.extremes import annual_maximum, levels, never_under, over_period, require_positive

KPA = 1e-3  # MPa
CATEGORIES = ("office", "residence", "storage", "retail", "assembly")  # of occupancy, as the codes tell them apart
STORAGE = "storage"

Variable: TypeAlias = Any  # a distribution, or a number
OnArrays: TypeAlias = Callable[[Any], Any]


@dataclass(frozen=True, kw_only=True)
class Process:
    """A load in time: `scale` × a factor that is drawn `once` × a level, which without `annual` is 1.

    The level stands for `hours` at a time: in each of a winter's `spells`, or without them once a year, above a
    `point_in_time` level that is drawn anew every `renewal` years on average.
    """

    scale: float = 1.0
    once: OnArrays | None = None  # of a standard normal variable, like `point_in_time`
    annual: OnArrays | None = None  # the annual maximum, of y = −ln(−ln F)
    point_in_time: OnArrays | None = None
    hours: float = 0.0
    spells: int = 0
    renewal: float = 1.0
    basis: tuple[Statement, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Load:
    """One load per area, in MPa: the product of the independent variables in `maximum` or `point_in_time`.

    `duration` is its load-duration class: "permanent", "long_term", "variable", "snow" or "wind".
    `basis` says what it rests on, as (statement, source, whether assumed).
    """

    name: str
    duration: str
    maximum: Mapping[str, Variable]
    point_in_time: Mapping[str, Variable]
    nominal: float
    basis: tuple[Statement, ...] = ()
    process: Process | None = None
    category: str = ""  # of an occupancy. One that the user defines may have none
    area_reduction: bool | None = None  # whether a code reduces it by area; by default the code decides
    ground: float | None = None  # the ground load behind a roof's snow
    in_place_of: str = ""  # a load that it never acts with. It then acts only as the leading load

    @property
    def long_term(self) -> bool:
        return self.duration == "long_term"

    @property
    def kind(self) -> str:
        """Its name in a code's load combinations, which treat storage apart from other occupancies."""
        return STORAGE if self.category == STORAGE else self.name


def duration_class(name: str, category: str = "") -> str:
    classes = {"dead": "permanent", "snow": "snow", STORAGE: "long_term", "wind": "wind", "uplift": "wind"}
    return classes.get(category or name, "variable")


def lognormal_factor(mean: float, cov: float, shift: float = 0.0) -> tuple[Variable, Process]:
    """Return `shift` plus a lognormal factor, as a variable and as a process that draws it once."""
    if not cov:
        return mean + shift, Process(scale=mean + shift)
    sigma = math.sqrt(math.log1p(cov**2))
    mu = math.log(mean) - sigma**2 / 2
    return ot.LogNormal(mu, sigma, shift), Process(once=lambda u: shift + np.exp(mu + sigma * u))


def factor_of(table: Table, name: str, text: str) -> tuple[dict[str, Variable], Process, list[Statement]]:
    """Return a load's lognormal factor, if its `table` has one: as a variable, as a process, and in words."""
    if not (factor := table.get("factor")):
        return {}, Process(), []
    variable, process = lognormal_factor(factor["mean"], factor["cov"])
    text = f"{text}, with a mean of {factor['mean']:g} and a CoV of {factor['cov']:g}."
    return {f"{name}_factor": variable}, process, [stated(text, factor)]


def dead(nominal: float, *, bias: float | None = None, cov: float | None = None, basis: str | Table = "canada") -> Load:
    """Return a normal dead load.

    Parameters
    ----------
    nominal : float
        Per area, in MPa.
    bias, cov : float, optional
        The mean divided by the nominal value, and the coefficient of variation. By default those of the basis.
    basis : {"canada", "europe", "us"}

    Examples
    --------
    >>> import load_models
    >>> load_models.dead(0.5e-3).maximum["dead"].getMean()[0]
    0.0005
    """
    table = tables_of(basis)["dead"]
    bias = table["bias"] if bias is None else bias
    cov = table["cov"] if cov is None else cov
    require_positive(nominal=nominal, bias=bias)
    mean = nominal * bias
    variables = {"dead": ot.Normal(mean, mean * cov) if cov else mean}
    text = f"Dead load is normal, with a mean of {bias:g} × nominal and a CoV of {cov:g}."
    return Load(
        name="dead",
        duration=duration_class("dead"),
        maximum=variables,
        point_in_time=variables,
        nominal=nominal,
        basis=(stated(text, table, changed=(bias, cov) != (table["bias"], table["cov"])),),
        process=Process(scale=mean, once=(lambda u: 1 + cov * u) if cov else None),
    )


def scaled(load: Load, nominal: float) -> Load:
    """Return the whole load in proportion to another nominal."""
    factor = nominal / load.nominal
    statement = f"The load is scaled by {factor:.3g}, so that its nominal value is {nominal / KPA:.3g} kPa."
    return replace(
        load,
        maximum={**load.maximum, "load_scale": factor},
        point_in_time={**load.point_in_time, "load_scale": factor},
        nominal=nominal,
        basis=(*load.basis, (statement, "given", False)),
        process=load.process and replace(load.process, scale=load.process.scale * factor),
    )


def in_use(process: Process, annual: OnArrays, point_in_time: OnArrays, table: Table, name: str) -> Process:
    """Return `process` with the levels of an occupancy, and the times of a basis's `table`."""
    years, hours = table["renewal_years"], table["hours"]
    u = np.linspace(-9, 9, 721)
    known = np.maximum(point_in_time(u), 0)  # a table, as a gamma's quantiles are slow
    text = (
        f"The sustained {name} load changes every {years:g} years on average. Once a year, for {hours:g} h, it rises "
        "to a random annual maximum, if that is larger."
    )
    process = replace(process, annual=annual, point_in_time=lambda at: np.interp(at, u, known))
    return replace(process, hours=hours, renewal=years, basis=(stated(text, table),))


def occupancy(model: str, *, nominal: float | None = None, years: float = 50, basis: str | Table = "canada") -> Load:
    """Return the load of an occupancy: a Gumbel maximum over the period, and gamma at a point in time.

    Parameters
    ----------
    model : {"office", "residence", "storage", "retail", "assembly"}
    nominal : float, optional
        Per area, in MPa. By default that of the basis. The whole model scales with it.
    years : float
    basis : {"canada", "europe", "us"}

    Examples
    --------
    >>> import load_models
    >>> load_models.occupancy("office").nominal
    0.0024
    """
    models = tables_of(basis)["occupancy"]
    if model not in models:
        raise ValueError(f'unknown occupancy "{model}". Choose from: {", ".join(models)}.')
    table = models[model]
    peak, point_in_time, listed = table["maximum"], table["point_in_time"], table["nominal_kpa"] * KPA
    nominal = listed if nominal is None else nominal
    require_positive(nominal=nominal)
    annual = annual_maximum(peak, nominal)
    mean, sd = (point_in_time[key] * KPA * nominal / listed for key in ("mean_kpa", "sd_kpa"))
    shape, rate = (mean / sd) ** 2, mean / sd**2
    ordinary = ot.Gamma(shape, rate, 0.0)
    statements = [
        stated(
            f"The nominal {model} load is {nominal / KPA:.3g} kPa.",
            table,
            changed=not math.isclose(nominal, listed, rel_tol=1e-6),
        ),
        stated(
            f"The {peak['years']:g}-year maximum of the {model} load is Gumbel, with a mean of {peak['bias']:.3g} × "
            f"nominal and a CoV of {peak['cov']}. It is converted to a reference period of {years:g} years.",
            peak,
        ),
        stated(
            f"The point-in-time {model} load is gamma distributed, with a mean of {mean / KPA:.3g} kPa and a standard "
            f"deviation of {sd / KPA:.3g} kPa. Both scale with the nominal load.",
            point_in_time,
        ),
    ]
    factors, process, more = factor_of(
        table, "occupancy", f"The {model} load is multiplied by a lognormal model uncertainty"
    )
    category = model if model in CATEGORIES else ""
    return Load(
        name="occupancy",
        duration=duration_class("occupancy", category),
        maximum={"occupancy": never_under(over_period(annual, years=years), ordinary), **factors},
        point_in_time={"occupancy": ordinary, **factors},
        nominal=nominal,
        basis=(*statements, *more),
        category=category,
        process=in_use(
            process,
            levels(annual),
            lambda u: special.gammainccinv(shape, special.ndtr(-u)) / rate,
            table["time"],
            model,
        ),
    )
