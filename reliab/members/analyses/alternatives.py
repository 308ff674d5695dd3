"""The basis's defensible alternatives to what a design situation assumes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from load_models.bases import BASES, Table
from load_models.roof_snow import factor_table
from reliab import arguments as read
from reliab.members.basis import Basis, accumulates, built_in, duration_name
from reliab.members.loads.snow import Snow, snow_model

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

VARIED = ("roof_factor", "snow_scatter", "load_duration", "model_error", "combination", "strength_family")
VARIED_IN_CALIBRATION = (*VARIED, "situations", "scatter")
AS_STUDIED = {"assumption": "as studied", "alternative": "", "source": "", "assumed": False}
_LABELS = {"roof_factor": "mean {:g}", "snow_scatter": "CoV × {:g}", "model_error": "CoV {:g}", "scatter": "× {:g}"}


def to_vary(given: Any) -> tuple[str, ...]:
    every = read.list_of(read.one_of(*VARIED_IN_CALIBRATION), 100)
    return VARIED_IN_CALIBRATION if given is None else read.read_one("vary", every, given)


@dataclass(frozen=True, kw_only=True)
class Alternative:
    key: str
    value: Any
    source: str = ""
    assumed: bool = False
    snow: str = ""  # the model of snow that it is for

    def columns(self) -> dict[str, Any]:
        label = _LABELS[self.key].format(self.value) if self.key in _LABELS else duration_name(self.value)
        standing = {"source": self.source, "assumed": self.assumed or not self.source}
        return {"assumption": self.key.replace("_", " "), "alternative": label or f"× {self.value:g}", **standing}

    def on_snow(self, given: Snow | None, basis: Basis) -> Snow | None:
        if not (given and self.snow and _model_of(given, basis) == self.snow):
            return given
        snow: Any = given._filled(basis)
        if self.key == "roof_factor":
            return given if snow.roof_mean == self.value else snow.replace(roof_mean=self.value)
        return given if snow.records or self.value == 1 else snow.replace(cov=min(snow.cov * self.value, 2.0))

    def on(self, situation: "DesignSituation") -> "DesignSituation":
        combination = self.value if self.key == "combination" else situation._loads.combination
        if self.key == "load_duration" and accumulates(self.value):
            combination = "lifetimes"
        snow = self.on_snow(situation.loads.snow, situation._criteria.basis)
        own = {self.key: self.value} if self.key in ("load_duration", "model_error") else {}
        return situation.replace(loads=situation.loads._variant(snow=snow, combination=combination), **own)


def _like(given: str) -> Table:
    return next(tables for name in BASES if (tables := built_in(name).tables)["snow"]["given"] == given)


def listed(basis: Basis, key: str) -> list[Alternative]:
    """Return the basis's alternatives. A file that lists none takes those of the basis whose snow it has."""
    found = basis.tables.get("alternatives") or _like(basis.tables["snow"]["given"])["alternatives"]
    return [Alternative(key=key, **each) for each in found.get(key, ())]


def _model_of(snow: Snow, basis: Basis) -> str:
    """Return the figure from which the model of this snow starts; for none, or the user's own, nothing."""
    return snow_model(snow, basis)["given"] if snow.distribution is None and snow.nominal != 0 and snow.ss != 0 else ""


def _of_snow(basis: Basis, snows: Sequence[Snow]) -> Iterator[Alternative]:
    if not (first := next((each for each in snows if _model_of(each, basis)), None)):
        return
    table = snow_model(first, basis)
    options, own = table.get("alternatives") or _like(table["given"])["snow"]["alternatives"], factor_table(table)
    usual = {"roof_factor": [{"value": own["mean"], "source": own.get("source", "")}], "snow_scatter": []}
    for key, values in usual.items():
        for each in (*values, *options.get(key, ())):
            found = Alternative(key=key, snow=table["given"], **each)
            if any(found.on_snow(snow, basis) is not snow for snow in snows):
                yield found


def alternatives(situations: Sequence["DesignSituation"], vary: Sequence[str]) -> list[Alternative]:
    """Return those that would change something, and the basis's own choice wherever the situations leave it."""
    first = situations[0]
    basis, combination = first._criteria.basis, first._loads.combination
    found = list(_of_snow(basis, list(dict.fromkeys(filter(None, (each.loads.snow for each in situations))))))
    for key, table, name in (("load_duration", "duration", "rule"), ("model_error", "model_error", "strength")):
        if not (combination == "product" and key == "load_duration"):
            own = basis.tables[table]
            usual = Alternative(
                key=key, value=own[name], source=own.get("source", ""), assumed=own.get("assumed", False)
            )
            found += [each for each in (usual, *listed(basis, key)) if each.value != getattr(first, key)]
    if first._loads.variable and combination != "product" and not accumulates(first.load_duration):
        found += [each for each in listed(basis, "combination") if each.value != combination]
    every = (each for each in (*found, *listed(basis, "strength_family")) if each.key in vary)
    return list({(each.key, repr(each.value)): each for each in every}.values())
