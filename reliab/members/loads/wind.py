"""The wind load that a user describes."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import load_models
from load_models.loads import KPA, Load
from reliab import arguments as read
from reliab.arguments import Amount
from reliab.errors import InputError
from reliab.immutable import Immutable, argument
from reliab.members.basis import Basis
from reliab.members.loads.given import GivenLoad
from reliab.notes import Notes
from reliab.probability.foreign import from_openturns

DIRECTIONS = {"wind": "pressure", "uplift": "uplift"}  # the name of each load, and its argument


@dataclass(frozen=True, kw_only=True, repr=False)
class Wind(Immutable):
    """The nominal net wind pressures on a roof, from your own calculation by the code. Give one or both.

    Parameters
    ----------
    pressure, uplift : pressure
        Downwards and upwards, both as positive values: text with a unit, or numbers in MPa. They never act together.
        In the US they are the strength-level loads of ASCE 7-10 and later, also for allowable stress design.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> loads = reliab.Loads(dead="0.5 kPa", wind=reliab.Wind(pressure="0.4 kPa", uplift="2 kPa"))
    >>> roof.replace(loads=loads).check().combination["bending"]
    '0.9D + 1.4W (uplift)'
    """

    pressure: Amount = argument(read.PRESSURE)
    uplift: Amount = argument(read.PRESSURE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self._present("pressure", "uplift"):
            raise InputError('give the wind\'s pressure, its uplift, or both, as in uplift = "1.1 kPa".')

    @property
    def _directions(self) -> dict[str, GivenLoad]:
        return {name: WindLoad(name, getattr(self, key) or 0.0) for name, key in DIRECTIONS.items()}


@dataclass(frozen=True, repr=False)
class WindLoad(GivenLoad):
    """The wind in one direction."""

    _NAME = "wind"
    direction: str
    nominal: Amount
    distribution: Any = None

    def _built_in(self, basis: Basis, years: float, notes: Notes) -> Load | None:
        load, scale = _of_one_kilopascal(self.direction, basis, years), self.nominal / KPA
        assert load.process
        maximum, point_in_time = (
            {**each, load.name: each[load.name].times(scale)} for each in (load.maximum, load.point_in_time)
        )
        process = replace(load.process, scale=load.process.scale * scale)
        return replace(load, maximum=maximum, point_in_time=point_in_time, nominal=float(self.nominal), process=process)


@lru_cache(maxsize=16)  # the square of a wind speed is a table, which takes a while
def _of_one_kilopascal(direction: str, basis: Basis, years: float) -> Load:
    load = load_models.wind(KPA, uplift=direction == "uplift", years=years, basis=basis.tables)
    maximum, point_in_time = (
        {key: from_openturns(each) for key, each in variables.items()}
        for variables in (load.maximum, load.point_in_time)
    )
    return replace(load, maximum=maximum, point_in_time=point_in_time)
