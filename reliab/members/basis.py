"""A basis: the code, the load models, the model errors and the target that belong together."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from limit_states.duration import CURVES
from load_models.bases import BASES, Table, tables_of
from reliab.errors import InputError, unknown
from reliab.notes import Notes

_PARTS = {"format": "design format", "duration": "load duration", "snow": "snow model"}


def duration_name(duration: Any) -> str:
    """Return the name of a model of load duration, however it is given; for a number, none."""
    if isinstance(duration, str | Mapping):
        return duration if isinstance(duration, str) else duration.get("model", "")
    return next((name for name, kind in CURVES.items() if isinstance(duration, kind)), getattr(duration, "model", ""))


def accumulates(duration: Any) -> bool:
    """Whether it is a model of damage."""
    return duration_name(duration) in CURVES


@dataclass(frozen=True, eq=False)
class Basis:
    name: str
    tables: Table = field(repr=False)
    warning: str = ""  # about how its file was read

    def family(self, part: str, value: Any = None) -> str:
        """Return the kind of a "format", "duration" or "snow": of `value`, or else of this basis's own."""
        table, key = {"format": ("design", "format"), "duration": ("duration", "rule"), "snow": ("snow", "given")}[part]
        return duration_name(self.tables[table][key] if value is None else value).partition("-")[0]

    def record_mixed(self, notes: Notes, part: str, value: Any) -> None:
        """Say so if this `value` of a part belongs to another basis."""
        family = self.family(part, value)
        if family != self.family(part) and (other := [name for name in BASES if built_in(name).family(part) == family]):
            text = (
                f'The {_PARTS[part]} comes from the design basis "{other[0]}", and the rest from "{self.name}". A '
                "target β is valid only with the models for which it was set, so compare them with care."
            )
            notes.caution("mixed-bases", "basis", text)


@cache
def built_in(name: str) -> Basis:
    return Basis(name, tables_of(name))


def basis_of(given: Any, advice: str = " For a file of your own, use reliab.read_basis.") -> Basis:
    if isinstance(given, Basis):
        return given
    if (name := str(given).strip().casefold()) not in BASES:
        raise InputError(unknown("basis", str(given), BASES) + advice)
    return built_in(name)
