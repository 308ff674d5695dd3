"""The occupancy load that a user describes."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import load_models
from load_models.bases import BASES
from load_models.loads import CATEGORIES, Load, duration_class
from reliab import arguments as read
from reliab.arguments import Amount
from reliab.errors import InputError
from reliab.immutable import argument
from reliab.members.basis import Basis
from reliab.members.loads.given import GivenLoad, contradiction, load_distribution
from reliab.notes import Notes
from reliab.probability.foreign import from_openturns


@dataclass(frozen=True, repr=False)
class Occupancy(GivenLoad):
    """The imposed load on a floor. `Loads` also takes a model's name, or a distribution, in place of this.

    Parameters
    ----------
    model : {"office", "residence", "storage", "retail", "assembly"}
    nominal : pressure, optional
        Text with its unit, or a number in MPa. By default that of the basis; the whole model scales with it.
    area_reduction : bool, optional
        Whether the code reduces it by area. By default only Canada's does.
    distribution, point_in_time : distribution, optional
        In place of `model`, and in MPa: your own maximum over the period, and the load beside another leading load.
    category : str, optional
        For your own distribution: the occupancy whose load duration and factors the code gives it.
    name : str, optional
        For the tables.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> floor = reliab.Loads(dead="1.5 kPa", occupancy=reliab.Occupancy("storage", nominal="4.8 kPa"))
    >>> roof.replace(loads=floor).check().combination["bending"]
    '1.25D + 1.5L'
    """

    _NAME = "occupancy"
    model: str | None = argument(read.TEXT)
    _: KW_ONLY
    nominal: Amount = argument(read.PRESSURE)
    area_reduction: bool | None = argument(read.SWITCH)
    distribution: Any = argument(load_distribution)
    point_in_time: Any = argument(load_distribution)
    category: str | None = argument(read.one_of(*CATEGORIES))
    name: str | None = argument(read.plain_name)

    def __post_init__(self) -> None:
        self._check("model")
        if self.distribution is None and self.nominal != 0:
            self._require("model", why=f"Give one of {', '.join(CATEGORIES)}, or a distribution.")

    def _built_in(self, basis: Basis, years: float, notes: Notes) -> Load | None:
        nominal = self.nominal and float(self.nominal)
        load = load_models.occupancy(self.model or "", nominal=nominal, years=years, basis=basis.tables)
        if basis.name not in BASES:
            levels = (from_openturns(each["occupancy"]) for each in (load.maximum, load.point_in_time))
            notes.warn("load-above-maximum", "loads", *contradiction(self.model or "", *levels))
        return load

    def _completed(self, load: Load, basis: Basis, notes: Notes) -> Load:
        if load.category:
            if self.category not in (None, load.category):
                raise InputError(faults=[("category", f'differs from the model "{self.model}". Leave it out.')])
            assumed = basis.tables["occupancy"][self.model]["maximum"].get("assumed")
            if assumed and load.category not in ("office", "residence"):
                text = f"The maximum {self.model} load is assumed to have the same bias and CoV as an office load."
                notes.caution("assumed-occupancy", "loads", f"{text} β depends on this assumption.")
        elif self.category:
            kind = {"category": self.category, "duration": duration_class("occupancy", self.category)}
            return replace(load, **kind, area_reduction=bool(self.area_reduction))  # type: ignore[arg-type]
        else:
            text = (
                "Your own occupancy load is given the load duration and the combination factors of an office. For "
                'storage, that is unsafe: set category = "storage".'
            )
            notes.caution("no-category", "loads", text)
        return replace(load, area_reduction=self.area_reduction)
