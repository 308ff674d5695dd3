"""The snow load that a user describes: by a site, a ground snow load, or a record of winters."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import openturns as ot
import pandas as pd

import load_models
from load_models.bases import Table, snow_table
from load_models.loads import Load, scaled
from load_models.places import namesakes, place_named, province_named
from load_models.roof_snow import EXPOSURES, exposure_mean, factor_table, from_records, ground_cov
from reliab import arguments as read
from reliab import units
from reliab.arguments import Amount
from reliab.errors import InputError
from reliab.immutable import argument
from reliab.members.basis import Basis
from reliab.members.loads.given import GivenLoad, load_distribution
from reliab.members.loads.snow_record import Maxima, SnowRecord, fit_record
from reliab.notes import Notes
from reliab.probability.winters import not_annual

_SOURCES = ("site", "ss", "sk", "pg", "records")


def snow_model(snow: Any, basis: Basis) -> Table:
    """Return the basis's table for the model that a `Snow`, or its keys, ask for."""
    given = [*snow._present("sk", "pg"), *["ss"] * bool(snow._present("site", "ss", "records"))]
    return snow_table(next(iter(given), basis.tables["snow"]["given"]), basis.tables)


def _province(snow: Any) -> str | None:
    if snow.site is not None:
        return place_named(snow.site, snow.province).province
    return snow.province and province_named(snow.province)


def snow_defaults(snow: Any, basis: Basis) -> dict[str, Any]:
    """Return the figures that the basis gives to a `Snow`, or to its keys."""
    table = snow_model(snow, basis)
    factor = factor_table(table)
    if table["given"] != "ss":
        return {"cov": table["maximum"]["cov"], "roof_mean": factor["mean"], "roof_cov": factor["cov"]}
    return {
        "cov": None if snow.records else ground_cov(table, _province(snow)),
        "exposure": "normal" if snow.roof_mean in (None, exposure_mean(table, "normal")) else None,
        "roof_mean": exposure_mean(table, snow.exposure),
        "roof_cov": factor["cov"],
    }


@dataclass(frozen=True, repr=False)
class Snow(GivenLoad):
    """The snow on a flat roof. Give one of `site`, `ss`, `sk`, `pg` and `distribution`, or use `from_maxima`.

    A pressure is text with its unit, or a number in MPa.

    Parameters
    ----------
    site : str
        One of the places of NBC 2020, such as "Calgary" or "Windsor, ON".
    ss, sr : pressure
        Canada's 50-year ground snow load, and the rain load that goes with it. `province` gives them their scatter.
    sk, pg : pressure
        The ground snow load of Europe, or of the US as before ASCE 7-22.
    nominal : pressure, optional
        The design load on the roof, if it is not the code's for a plain flat roof. A built-in model scales with it.
    exposure : {"normal", "sheltered"}, optional
        Of a roof in Canada to the wind.
    cov, roof_mean, roof_cov : float, optional
        The CoV of the snow, and the mean and CoV of the roof snow factor. By default those of the basis.
    distribution, point_in_time : distribution, optional
        In MPa: your own maximum on the roof over the period, and the snow beside another leading load. The code check
        needs a `nominal` beside them.
    name : str, optional
        For the tables.

    Examples
    --------
    >>> import openturns as ot
    >>> import reliab
    >>> from reliab.examples import roof
    >>> from reliab.units import kPa
    >>> own = reliab.Snow(distribution=ot.Gumbel(0.4 * kPa, 1.6 * kPa), nominal=2.3 * kPa)
    >>> roof.replace(loads=reliab.Loads(dead=1 * kPa, snow=own)).reliability().load_case
    'snow'
    """

    _NAME = "snow"
    site: str | None = argument(read.TEXT)
    _: KW_ONLY
    ss: Amount = argument(read.PRESSURE)
    sr: Amount = argument(read.PRESSURE)
    sk: Amount = argument(read.PRESSURE)
    pg: Amount = argument(read.PRESSURE)
    records: SnowRecord | None = argument(read.instance_of(SnowRecord, "given through Snow.from_maxima"))
    nominal: Amount = argument(read.PRESSURE)
    province: str | None = argument(read.TEXT)
    exposure: str | None = argument(read.one_of(*EXPOSURES))
    cov: float | None = argument(read.COV)
    roof_mean: float | None = argument(read.POSITIVE)
    roof_cov: float | None = argument(read.COV)
    distribution: Any = argument(load_distribution)
    point_in_time: Any = argument(load_distribution)
    name: str | None = argument(read.plain_name)

    def __post_init__(self) -> None:
        self._check(*_SOURCES, "sr", "province", "exposure", "cov", "roof_mean", "roof_cov")
        try:
            _province(self)
        except ValueError as error:
            raise InputError(str(error)) from None

    @classmethod
    def from_maxima(cls, maxima: Any, *, unit: str, **options: Any) -> "Snow":
        """Return the snow that a Gumbel fit to your own winter maxima gives, under Canada's model of the roof.

        Parameters
        ----------
        maxima : array_like
            The largest load on the ground in each of at least 10 winters. They are screened as those of a study are.
        unit : str
            Theirs, such as "kPa".
        **options
            `sr`, `exposure`, `roof_mean`, `roof_cov`, `nominal` and `name`, as for `Snow`.

        Examples
        --------
        >>> import numpy as np
        >>> import reliab
        >>> winters = np.random.default_rng(1).gumbel(1.1, 0.3, 40)
        >>> reliab.Snow.from_maxima(winters, unit="kPa", sr="0.4 kPa")
        Snow(sr=0.0004, records=<40 winters>)
        """
        factor = read.read_one("unit", lambda given: units.factor(str(given), "stress"), unit)
        values = np.array(read.read_one("maxima", read.list_of(read.number(0, 0.1 / factor), 10**5), maxima)) * factor
        if why := not_annual(values, None):
            raise InputError(faults=[("maxima", f"these cannot be one station's annual maxima: {why}.")])
        numbers = np.arange(1, len(values) + 1)
        places = [f"winter {each}" for each in numbers]
        winters = pd.DataFrame({"winter": numbers, "maximum": values, "used": True, "where": places})
        record = fit_record(Maxima(winters=winters, measure="load", warnings=[], suspects=[]), Notes())
        return cls(records=record, **options)

    def _filled(self, basis: Basis) -> "Snow":
        defaults = {} if self.distribution else snow_defaults(self, basis)
        return self.replace(**{key: each for key, each in defaults.items() if getattr(self, key) is None})

    def _built_in(self, basis: Basis, years: float, notes: Notes) -> Load | None:
        load = self._filled(basis)._unscaled(basis, notes, years=years)
        return scaled(load, float(self.nominal)) if load and self.nominal and self._present(*_SOURCES) else load

    def _unscaled(self, basis: Basis, notes: Notes, **common: Any) -> Load | None:
        table = snow_model(self, basis)
        common |= {"roof_mean": self.roof_mean, "roof_cov": self.roof_cov, "basis": basis.tables}
        if (given := table["given"]) == "ss" or self._present(*_SOURCES) or not self.nominal:
            self._require_one(*_SOURCES)
        basis.record_mixed(notes, "snow", given)
        if given != "ss":
            why = f"it belongs to Canada's model, and this one starts from {given}."
            self._forbid("sr", "province", "exposure", why=why)
            common[given] = float(getattr(self, given) if self._present(given) else self.nominal / table["roof_ratio"])
            return load_models.snow(cov=self.cov, **common) if common[given] else None
        if self.exposure and self.roof_mean != exposure_mean(table, self.exposure):
            notes.unused("loads", "roof_mean is given", "snow.exposure")
        if record := self.records:
            self._forbid("cov", "province", why="the records give the scatter.")
            notes.extend(record.warnings)
            if self.sr is None:
                notes.note(
                    "no-rain",
                    "loads",
                    "No rain load Sr was given, so none is added to the snow load from the records. Give it if your "
                    "site has one.",
                )
            annual = ot.Gumbel(float(record.fit.marginal.scale), float(record.fit.marginal.location))
            return from_records(annual, record.to_load, sr=self.sr, exposure=self.exposure, **common)
        if self.ss == 0 and not self.sr:
            return None
        if self.cov != ground_cov(table, province := _province(self)):
            notes.unused("loads", "cov is given", *["snow.province"] * bool(self.province and not self.site))
        elif remark := table["annual"]["remarks"].get(province):
            notes.caution("snow-scatter", "loads", remark)
        for other in namesakes(self.site, place := place_named(self.site)) if self.site and not self.province else ():
            notes.warn("site-namesake", "loads", f'"{self.site}" is taken as {place}. If you mean {other}, write that.')
        common |= {key: getattr(self, key) for key in ("site", "ss", "sr", "cov", "province", "exposure")}
        return load_models.snow(**common)
