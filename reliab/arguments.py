"""How the public objects read their arguments, and the limits that they share with the study file.

A reader takes a value and returns it checked, or raises InputError.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, TypeAlias

import numpy as np

from reliab import units
from reliab.errors import InputError, located, unknown
from reliab.immutable import Figures, FrozenDict

Amount: TypeAlias = Any  # given as text with its unit, or as a number in N, mm and MPa; held as such a number
Reader = Callable[[Any], Any]
_INSIDE = {
    "length": "mm",
    "force": "N",
    "stress": "MPa",
    "pressure": "MPa",
    "line load": "N/mm",
    "time": "min",
    "speed": "mm/min",
    "density": "kg/m3",
}


class Quantity(float):
    """A value in the inside unit that remembers how it was written, for the record of the study.

    One without `text` was computed here, and is taken as it is.
    """

    text: str


@dataclass(frozen=True)
class Measure:
    """Reads a quantity. The limits are wide, as they are there to catch a wrong unit.

    A bare number does not show its unit, so it must also lie in the narrower `plausible` range. If it does not, the
    hint offers those of the `likely` units in which it would.
    """

    kind: str
    least: str
    most: str
    plausible: tuple[str, str] | None = None
    likely: str = ""

    @cached_property
    def limits(self) -> list[float]:
        return [units.parse(each, self.kind) for each in (self.least, self.most, *(self.plausible or ()))]

    def __call__(self, given: Any) -> Quantity:
        if isinstance(given, Quantity) and not hasattr(given, "text"):
            return given
        if isinstance(given, str | Quantity):
            return self.parse(given)
        if not _is_number(given):
            raise InputError(f"must be a number in {_INSIDE[self.kind]}, or text such as {units.KINDS[self.kind][2]}.")
        size = abs(given) if self.limits[0] < 0 else given
        if size > 0 and not self._is_plausible(size):
            least, most = self.plausible or (self.least, self.most)
            meant = (unit for unit in self.likely.split() if self._is_plausible(size * units.factor(unit, self.kind)))
            examples = " or ".join(f'"{given:g} {unit}"' for unit in meant)
            raise InputError(
                f"{given:g} is read as {given:g} {_INSIDE[self.kind]}, which is outside the plausible range of {least} "
                f"to {most}. Write it as text with its unit{f', such as {examples}' * bool(examples)}, or multiply it "
                "by a unit from reliab.units."
            )
        return self.parse(f"{float(given)!r} {_INSIDE[self.kind]}")

    def _is_plausible(self, value: float) -> bool:
        return self.limits[-2] <= value <= self.limits[-1]

    def parse(self, text: Any) -> Quantity:
        text, (lower, upper, *_) = text.text if isinstance(text, Quantity) else text, self.limits
        value = Quantity(units.parse(text, self.kind))
        value.text = text
        if value < 0 <= lower or value == 0 < lower:
            raise InputError(f'"{text}" must {"be positive" if lower else "not be negative"}. Correct it.')
        if not lower <= value <= upper:
            limits = f"{self.least} to {self.most}"
            raise InputError(f'"{text}" is outside the limits of {limits}. Check the number and its unit.')
        return value

    @property
    def schema(self) -> dict[str, str]:
        return {"type": "string", "description": f"A {self.kind} with its unit, from {self.least} to {self.most}."}

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        """As a study's key it is always text."""
        from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

        rules = PlainValidator(lambda text: self.parse(text)), PlainSerializer(lambda each: each.text, return_type=str)
        return handler.generate_schema(Annotated[float, *rules, WithJsonSchema(self.schema)])


WIDTH = Measure("length", "10 mm", "3 m", ("30 mm", "3000 mm"), "m in")
DEPTH = Measure("length", "10 mm", "10 m", ("50 mm", "10000 mm"), "m in")
SPAN = Measure("length", "0.2 m", "100 m", ("0.5 m", "100 m"), "m ft")
SPACING = Measure("length", "10 mm", "1000 m", ("0.05 m", "1000 m"), "m ft")
DISTANCE = Measure("length", "0 m", "100 m", ("0.1 m", "100 m"), "m ft")
POSITION = Measure("length", "-3000 m", "3000 m", ("0.1 m", "3000 m"), "m ft")  # the beam refuses one outside it
BEARING = Measure("length", "10 mm", "3 m", ("25 mm", "3000 mm"), "m in")
FORCE = Measure("force", "-10 MN", "10 MN", ("0.2 kN", "10 MN"), "kN kip")
LINE_LOAD = Measure("line load", "-2000 kN/m", "2000 kN/m", ("0 kN/m", "500 kN/m"), "plf")
GAUGE = Measure("length", "50 mm", "20 m", ("0.15 m", "20 m"), "m ft")
BOARD_LENGTH = Measure("length", "0.3 m", "200 m", likely="m ft")
STRENGTH = Measure("stress", "0.1 MPa", "1000 MPa", ("0.1 MPa", "300 MPa"), "psi Pa")
SHEAR_STRENGTH = Measure("stress", "0.1 MPa", "30 MPa", likely="psi Pa")
MODULUS = Measure("stress", "500 MPa", "300 GPa", likely="GPa psi Pa")
STRESS = Measure("stress", "0 MPa", "300 GPa")
PRESSURE = Measure("pressure", "0 kPa", "200 kPa", ("0.005 kPa", "49 kPa"), "kPa psf")
DENSITY = Measure("density", "20 kg/m3", "2000 kg/m3", ("100 kg/m3", "2000 kg/m3"), "pcf")
# Of the mean of a distribution, or the median of a sample.
STRENGTHS = Measure("stress", "1 MPa", "500 MPa")
SHEAR_STRENGTHS = Measure("stress", "0.5 MPa", "30 MPa")


def _is_number(given: Any) -> bool:
    return isinstance(given, numbers.Real) and not isinstance(given, bool) and math.isfinite(given)


def number(least: float, most: float, *, whole: bool = False, above: bool = False, under: bool = False) -> Reader:
    """With `above` or `under`, that limit itself is not allowed."""
    limits = f"from {least:,} to {most:,}"
    if above:
        limits = f"above {least:,} and {'under' if under else 'at most'} {most:,}"
    excluded = [least] * above + [most] * under

    def read(given: Any) -> float:
        if not (_is_number(given) and least <= given <= most) or given in excluded or (whole and given % 1):
            hint = units.percent_hint(f"{given}%") if most <= 2 and _is_number(given) and given > 2 else ""
            raise InputError(f"{given!r:.60} must be a {'whole ' * whole}number {limits}. {hint}".strip())
        return int(given) if whole else float(given)

    return read


TARGET, COV, MODEL_ERROR, SEED = number(-10, 15), number(0, 2), number(0, 1), number(0, 2**63 - 1, whole=True)
POSITIVE, SHARE = number(0, 1_000_000, above=True), number(0, 1, above=True, under=True)


def one_of(*choices: Any) -> Reader:
    def read(given: Any) -> Any:
        if not isinstance(given, str | numbers.Real | np.bool_) or given not in choices:
            raise InputError(unknown("value", str(given), map(str, choices)))
        return choices[choices.index(given)]

    return read


SWITCH = one_of(True, False)


def instance_of(kind: type, example: str) -> Reader:
    def read(given: Any) -> Any:
        if not isinstance(given, kind):
            raise InputError(f"must be {example}, not {type(given).__name__}.")
        return given

    return read


TEXT = instance_of(str, "text")


def plain_name(name: Any) -> str:
    if not (0 < len(TEXT(name)) <= 100 and name.isprintable() and name.strip()):
        raise InputError("a name must have 1 to 100 printable characters. Rename it.")
    return name


def list_of(read: Reader, most: int, *, distinct: bool = False) -> Reader:
    """One value counts as a list of one."""

    def read_each(given: Any) -> tuple[Any, ...]:
        values = list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]
        if not 0 < len(values) <= most:
            raise InputError(f"it has {len(values):,} values. Give from 1 to {most:,}.")
        return tuple(dict.fromkeys(map(read, values)) if distinct else map(read, values))

    return read_each


def table_of(every: Reader | None = None, /, **readers: Reader) -> Reader:
    """Reads a dictionary: with the keys of the `readers`, or with any keys and one reader for `every` value."""

    def read(given: Any) -> FrozenDict:
        found = {}
        for key, value in instance_of(Mapping, "a dictionary")(given).items():
            with located(str(key)):
                if not (reader := every or readers.get(key)):
                    raise InputError(unknown("key", str(key), readers))
                found[key] = reader(value)
        return FrozenDict(found) if every else Figures(found)

    return read


def read_one(key: str, read: Reader, given: Any) -> Any:
    with located(key):
        return read(given)
