"""The loads per area on a beam, and how they combine."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import load_models
from load_models.combinations import product
from load_models.loads import KPA, Load
from reliab import arguments as read
from reliab.arguments import Amount
from reliab.codes.loads import DesignLoads
from reliab.errors import InputError, located
from reliab.glulam.specimens import plausible
from reliab.immutable import Immutable, argument
from reliab.members.basis import Basis
from reliab.members.loads.cases import cases_of
from reliab.members.loads.dead import Dead
from reliab.members.loads.given import GivenLoad, built, label_of, load_distribution
from reliab.members.loads.lifetimes import COUNT, Sampling
from reliab.members.loads.model import LoadModel
from reliab.members.loads.occupancy import Occupancy
from reliab.members.loads.snow import Snow
from reliab.members.loads.wind import Wind
from reliab.notes import Notes
from reliab.probability.foreign import is_distribution

NAMES = ("dead", "occupancy", "snow")
LEAST_LOADS = ("roof_live", "minimum_snow", "rain_on_snow")
_NO_LOAD = "there is no load. Give at least one of dead, occupancy, snow and wind, above zero."


def _load_of(kind: Any, short: type | None, example: str) -> read.Reader:
    """A value of the type `short` is the first argument of the load."""

    def read_load(given: Any) -> GivenLoad:
        if is_distribution(given):
            return kind(distribution=load_distribution(given))
        if kind is Dead and not isinstance(given, kind):
            return Dead(read.PRESSURE(given))
        return kind(given) if short and isinstance(given, short) else read.instance_of(kind, example)(given)

    return read_load


def _wind(given: Any) -> Wind:
    if isinstance(given, Mapping):
        return Wind(**read.table_of(pressure=read.PRESSURE, uplift=read.PRESSURE)(given))
    return read.instance_of(Wind, 'a Wind, such as Wind(pressure="0.4 kPa", uplift="1.1 kPa")')(given)


def _switch_or_load(given: Any) -> bool | float:
    return bool(given) if isinstance(given, bool | np.bool_) else read.PRESSURE(given)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Loads(Immutable):
    """The loads per area on a roof or a floor. Their statistics come from the basis of the design situation.

    Parameters
    ----------
    dead : pressure, Dead or distribution
        A pressure is text with its unit, or a number in MPa. It holds the beam's weight, unless the beam adds that.
    occupancy : str, Occupancy or distribution
        Such as "office". A distribution, of OpenTURNS or SciPy, is that of the maximum over the period, in MPa.
    snow : Snow or distribution
    wind : Wind
        A load of zero still gives a beam's own point and line loads of that kind their random model.
    years : float, optional
        The reference period. By default that of the basis, which is 50 years.
    combination : {"turkstra", "lifetimes"}, optional
        By default Turkstra's rule. A model of damage needs whole lifetimes, of which `lifetimes` are sampled.
    roof_live : bool or pressure
        Whether the code also checks a roof under its roof live load; or that load.
    minimum_snow, rain_on_snow : bool
        Whether these US rules for a low-slope roof apply.

    Examples
    --------
    >>> import reliab
    >>> from reliab.units import kPa
    >>> reliab.Loads(dead=1 * kPa, snow=reliab.Snow(site="Ottawa"))
    Loads(dead=Dead(nominal=0.001), snow=Snow(site='Ottawa'))
    """

    dead: Any = argument(_load_of(Dead, None, ""))
    occupancy: Any = argument(_load_of(Occupancy, str, 'a name such as "office", or an Occupancy'))
    snow: Any = argument(_load_of(Snow, None, 'a Snow, such as Snow(site="Ottawa") or Snow(sk="2 kPa")'))
    wind: Any = argument(_wind)
    years: float | None = argument(read.number(1, 1000))
    combination: str | None = argument(read.one_of("turkstra", "lifetimes", "product"))
    lifetimes: int | None = argument(read.number(1024, 1_048_576, whole=True))
    roof_live: Amount = argument(_switch_or_load, True)
    minimum_snow: bool = argument(read.SWITCH, True)
    rain_on_snow: bool = argument(read.SWITCH, True)
    dead_ratio: float | None = argument(read.number(0, 100))  # of the product form

    _rough = False  # for one of many variants, in which four digits are enough

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._is_product:
            self._require("snow", *(["dead_ratio"] if self.dead else []), why="The product form needs it.")
            self._forbid("wind", why="the product form has no wind.")
        else:
            self._forbid("dead_ratio", why='it belongs to combination = "product".')
        if not self._given:
            raise InputError(_NO_LOAD)
        for name, given in self._given.items():
            for each in filter(None, () if self._is_pure(name) else (given.distribution, given.point_in_time)):
                with located(name):
                    plausible(each, read.PRESSURE)

    @property
    def _is_product(self) -> bool:
        return self.combination == "product"

    def _is_pure(self, name: str) -> bool:
        return self._is_product and name != "snow"

    @property
    def _given(self) -> dict[str, GivenLoad]:
        given = {name: getattr(self, name) for name in self._present(*NAMES)}
        return given | (self.wind._directions if self.wind else {})

    def _as_model(self, name: str) -> GivenLoad:
        """Return the load whose model a beam's own loads of this kind follow, where none of it acts on the area."""
        given, kind = self._given.get(name), "wind" if name == "uplift" else name
        if given and given.distribution is None:
            from_site = name == "occupancy" or (name == "snow" and given._present("site", "ss", "sk", "pg", "records"))
            return given.replace(nominal=None if from_site else KPA)
        if name == "dead" and not given:
            return Dead(KPA)
        raise InputError(
            f"a beam has a point or line load of {kind}, but that kind of load has no random model. Add {kind} to the "
            'loads per area, if need be with a nominal value of "0 kPa".'
        )

    @cached_property
    def _derived(self) -> dict[Any, Any]:
        return {}

    def _variant(self, *, rough: bool = True, **changes: Any) -> "Loads":
        """Return these loads with `changes`. Asked again, it gives the same object, and so saves its integrals."""
        if (key := (rough, *changes.items())) not in self._derived:
            self._derived[key] = self.replace(**changes)
            vars(self._derived[key])["_rough"] = rough
        return self._derived[key]

    def _model(
        self, basis: Basis, *, damage: bool = False, seed: int = 1, on_beam: frozenset[str] = frozenset()
    ) -> LoadModel:
        """`on_beam` names the loads that also act as point or line loads."""
        if (key := (basis, combination_for(self.combination, damage=damage), seed, on_beam)) not in self._derived:
            self._derived[key] = self._built(*key)
        return self._derived[key]

    def _built(self, basis: Basis, combination: str, seed: int, on_beam: frozenset[str]) -> LoadModel:
        years = float(self.years or basis.tables["target"]["years"])
        parts = {}
        for name, given in self._given.items():
            with located(name):
                parts[name] = built(given, basis, years, self._is_pure(name))
        off_area = frozenset(name for name in on_beam if name not in parts or not parts[name].load)
        for name in sorted(off_area):
            model = self._as_model(name)
            with located(name):
                parts[name] = built(model, basis, years)
        acting = {name: load for name in (*NAMES, "wind", "uplift") if name in parts and (load := parts[name].load)}
        for name in sorted(on_beam):
            if name not in acting or not self._has_nominal(name):
                raise InputError(
                    f"a beam's own {name} loads follow the {name} load per area in proportion to its nominal value, "
                    "but it has none. Give it a `nominal`, and a model that is not zero."
                )
        notes = Notes(*(note for each in parts.values() for note in each.notes))
        if not acting or (self._is_product and "snow" not in acting):
            raise InputError("the product form needs a snow load above zero." if self._is_product else _NO_LOAD)
        if self._is_product:
            dead, occupancy = acting.get("dead"), acting.get("occupancy")
            cases = [product(dead_ratio=self.dead_ratio or 0.0, dead=dead, occupancy=occupancy, snow=acting["snow"])]
            text = (
                "The load is snow × (dead-load ratio × dead + occupancy). This form serves only to reproduce that "
                "thesis"
            )
            notes.record_assumption("combination", "loads", f"{text}, not for design.", "Mohadevan (2007), eq. 6.3")
        else:
            cases = load_models.turkstra(**acting)
        variable = [load for name, load in acting.items() if name != "dead"]
        both = "snow" in acting and len(variable) > 1
        record_combination(notes, "loads", combination, self.lifetimes, years, variable, both=both)
        by_key = {name: each for name, each in self._given.items() if name != "dead"}
        both, other_period = any(case.companion for case in cases), years != basis.tables["target"]["years"]
        record_unused(notes, "loads", combination, by_key, both=both, other_period=other_period)
        return LoadModel(
            cases=cases_of(cases, rough=self._rough),
            acting=acting,
            off_area=off_area,
            nominals=self._nominals(acting) if all(map(self._has_nominal, acting)) else None,
            combination=combination,
            years=years,
            sampling=Sampling(years=years, count=self.lifetimes or COUNT, seed=seed)
            if combination == "lifetimes"
            else None,
            warnings=tuple(note for each in parts.values() for note in each.warnings),
            notes=tuple(notes),
        )

    def _has_nominal(self, name: str) -> bool:
        given = self._given.get(name)
        return not self._is_product and bool(not given or given.distribution is None or given.nominal)

    def _nominals(self, acting: Mapping[str, Load]) -> DesignLoads:
        use, snow = acting.get("occupancy"), acting.get("snow")
        return DesignLoads(
            loads={load.kind: load.nominal for load in acting.values()},
            category=use.category if use else "",
            area_reduction=use.area_reduction if use else None,
            ground_snow=snow.ground if snow else None,
            roof_live=bool(self.snow or not use) and self.roof_live,
            minimum_snow=self.minimum_snow,
            rain_on_snow=self.rain_on_snow,
        )

    def _table(self, model: LoadModel) -> pd.DataFrame:
        return pd.DataFrame(
            {"load": name, "name": label_of(self._given.get(name))}
            | {
                "nominal_kpa": load.nominal * 1e3 * (name not in model.off_area)
                if self._has_nominal(name)
                else math.nan
            }
            for name, load in model.acting.items()
        )


def combination_for(given: str | None, *, damage: bool) -> str:
    if damage and given not in (None, "lifetimes"):
        text = f'"{given}" gives no load history, so damage cannot be accumulated. Leave it out, or write "lifetimes".'
        raise InputError(faults=[("combination", text)])
    return given or ("lifetimes" if damage else "turkstra")


def record_combination(
    notes: Notes, topic: str, combination: str, count: int | None, years: float, variable: Iterable[Load], *, both: bool
) -> None:
    """`count` is that of the lifetimes, if one was given. `both` says whether two variable loads ever act together."""
    processes = [load.process for load in variable if load.process]
    if combination != "lifetimes":
        notes.unused(topic, 'it needs combination = "lifetimes"', *["lifetimes"] * bool(count))
    elif not processes:
        notes.unused(topic, "a dead load does not change", *["lifetimes"] * (count not in (None, COUNT)))
    if combination == "turkstra":
        if both:
            text = (
                "When another load leads, the accompanying snow load is the annual maximum, unless it has a "
                "user-defined distribution."
            )
            notes.record_assumption("load-model", "loads", text, "on the safe side", True)
        text = (
            f"The loads are combined by Turkstra's rule: each variable load in turn is at its {years:g}-year maximum, "
            "and any other at its point-in-time value. The lowest β governs."
        )
        notes.record_assumption("combination", "loads", text)
    elif combination == "lifetimes":
        text = (
            f"The loads are added over time, in {count or COUNT:,} simulated load histories of {years:g} years, with "
            "importance sampling."
        )
        notes.record_assumption(
            "combination", "loads", text if processes else f"The dead load acts for {years:g} years."
        )
        notes.record_assumptions("load-history", "loads", *(each for process in processes for each in process.basis))


def record_unused(
    notes: Notes, topic: str, combination: str, given: Mapping[str, GivenLoad], *, both: bool, other_period: bool
) -> None:
    """`given` holds the variable loads by their keys."""
    with_two = {f"{key}.point_in_time": each for key, each in given.items() if each.point_in_time}
    if combination == "lifetimes":
        idle = (key for key, each in with_two.items() if isinstance(each, Snow))
        notes.unused(topic, "a simulated load history derives its periods of snow from the maximum", *idle)
        return
    if other_period and all(each.distribution is not None for each in given.values()):
        notes.unused(topic, "a user-defined distribution is already the maximum over the reference period", "years")
    notes.unused(
        topic, "it is used only by Turkstra's rule, when there is another variable load", *(() if both else with_two)
    )
