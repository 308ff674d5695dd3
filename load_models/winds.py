"""The net wind pressure on a roof: nominal × Gumbel^power × a lognormal factor for exposure, gusts and shape."""

from dataclasses import replace
from typing import Any

import numpy as np
import openturns as ot

from load_models.bases import Table, stated, tables_of
from load_models.extremes import annual_maximum, levels, never_negative, over_period, require_positive
from load_models.loads import Load, duration_class, factor_of

_WEEK = 7 / 365.25  # years


def wind_table(basis: str | Table) -> Table:
    """A basis without a model of wind takes that of the built-in basis whose snow it has."""
    tables = tables_of(basis)
    like = {"ss": "canada", "sk": "europe", "pg": "us"}[tables["snow"]["given"]]
    return tables.get("wind") or tables_of(like)["wind"]


def wind(nominal: float, *, uplift: bool = False, years: float = 50, basis: str | Table = "canada") -> Load:
    """Return a wind load: its maximum over the period, and at a point in time the maximum of one week.

    Parameters
    ----------
    nominal : float
        The size of the code's net pressure, in MPa. In the US it is the strength-level load of ASCE 7-10 and later.
    uplift : bool
        Whether it acts upwards. It is then named "uplift", and never acts together with the downward "wind".
    years : float
    basis : {"canada", "europe", "us"}

    Examples
    --------
    >>> import load_models
    >>> list(load_models.wind(1e-3).maximum)
    ['wind', 'wind_factor']
    """
    require_positive(nominal=nominal)
    table, name = wind_table(basis), "uplift" if uplift else "wind"
    peak, power, hours = table["maximum"], table.get("power", 1), table["time"]["hours"]
    annual = annual_maximum(peak, nominal ** (1 / power))

    def over(period: float) -> Any:
        largest = never_negative(over_period(annual, years=max(period, _WEEK)))
        return largest if power == 1 else ot.CompositeDistribution(ot.SymbolicFunction("x", "x * abs(x)"), largest)

    what = "wind load" if power == 1 else "wind speed, whose square gives the load,"
    text = (
        f"The {peak['years']:g}-year maximum of the {what} is Gumbel, with a mean of {peak['bias']:.3g} × nominal and "
        f"a CoV of {peak['cov']:.3g}. It is converted to a reference period of {years:g} years."
    )
    statements = [stated(text, peak), stated("The point-in-time wind load is the maximum of one week.", {})]
    text = "The wind load is multiplied by a lognormal factor for exposure, gusts and shape"
    factors, process, more = factor_of(table, "wind", text)
    text = f"The strongest wind of each year acts for {hours:g} h, at a random time. Lesser winds are left out."
    level = levels(annual)
    return Load(
        name=name,
        duration=duration_class(name),
        maximum={name: over(years), **factors},
        point_in_time={name: over(_WEEK), **factors},
        nominal=nominal,
        basis=(*statements, *more),
        process=replace(
            process, annual=lambda y: np.power(level(y), power), hours=hours, basis=(stated(text, table["time"]),)
        ),
        in_place_of="wind" * uplift,
    )
