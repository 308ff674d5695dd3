"""What every section of a study is built from: strict keys, and values with units and limits."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainSerializer,
    PlainValidator,
    Tag,
    WithJsonSchema,
    model_validator,
)

from reliab import units
from reliab.errors import InputError, unknown

MEMBER_MARK = "\0"


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        strict=True,
        frozen=True,
        allow_inf_nan=False,
        validate_default=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            if strange := [str(key) for key in given if key not in known]:
                raise InputError(faults=[(key, unknown("key", key, known)) for key in strange[:10]])
        return given

    def completed(self, study: Any, basis: Any) -> Self:
        """Return this section with the defaults that hang on other keys, or on the basis, filled in."""
        return self

    def with_defaults(self, **defaults: Any) -> Self:
        return self.model_copy(update={key: value for key, value in defaults.items() if getattr(self, key) is None})

    def present(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def changed(self, *keys: str, **filled: Any) -> list[str]:
        """Return those of `keys` that are not at their default. A stored study has every default written out.

        `filled` has more keys, with the defaults that `completed` gave them.
        """
        fields, values = type(self).model_fields, {key: getattr(self, key) for key in (*keys, *filled)}
        filled |= {key: fields[key].get_default(call_default_factory=True) for key in keys}
        written = {key: value.text if isinstance(value, Quantity) else value for key, value in values.items()}
        return [key for key in written if written[key] != filled[key]]

    def require_one(self, *keys: str) -> Self:
        if len(self.present(*keys)) != 1:
            raise InputError(f"give exactly one of {', '.join(keys)}.")
        return self

    def require(self, *keys: str, why: str) -> None:
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise InputError(faults=[(key, f"is missing. {why}") for key in missing])

    def forbid(self, *keys: str, why: str) -> None:
        if given := self.present(*keys):
            raise InputError(faults=[(key, f"has no meaning here: {why} Leave it out.") for key in given])


class Quantity(float):
    """A value in the inside unit that remembers how it was written, for the record of the study."""

    text: str


def quantity(text: Any, kind: str, least: str, most: str) -> Quantity:
    """Return `text` as a `kind`. The limits are wide: they are there to catch a slip of unit."""
    text = text.text if isinstance(text, Quantity) else text
    value = Quantity(units.parse(text, kind))
    value.text = text
    lower, upper = units.parse(least, kind), units.parse(most, kind)
    if value < 0 <= lower or value == 0 < lower:
        raise InputError(f'"{text}" must {"be positive" if lower else "not be negative"}. Correct it.')
    if not lower <= value <= upper:
        raise InputError(f'"{text}" is outside the limits of {least} to {most}. Check the number and its unit.')
    return value


class Measured:
    """Annotates a float that is written as a string with its unit."""

    def __init__(self, kind: str, least: str, most: str) -> None:
        self.read = partial(quantity, kind=kind, least=least, most=most)
        self.schema = {"type": "string", "description": f"A {kind} with its unit, from {least} to {most}."}

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        rules = (
            PlainValidator(lambda text: self.read(text)),
            PlainSerializer(lambda value: value.text, return_type=str),
        )
        return handler.generate_schema(Annotated[float, *rules, WithJsonSchema(self.schema)])


SPAN = Measured("length", "0.2 m", "100 m")
PRESSURE = Measured("stress", "0 kPa", "200 kPa")
BOARD_LENGTH = Measured("length", "0.3 m", "200 m")
WIDTH = Measured("length", "10 mm", "3 m")
Width = Annotated[float, WIDTH]
Depth = Annotated[float, Measured("length", "10 mm", "10 m")]
Span = Annotated[float, SPAN]
Spacing = Annotated[float, Measured("length", "10 mm", "1000 m")]
Distance = Annotated[float, Measured("length", "0 m", "100 m")]
Gauge = Annotated[float, Measured("length", "50 mm", "20 m")]
Strength = Annotated[float, Measured("stress", "0.1 MPa", "1000 MPa")]
Modulus = Annotated[float, Measured("stress", "500 MPa", "300 GPa")]
Stress = Annotated[float, Measured("stress", "0 MPa", "300 GPa")]
Pressure = Annotated[float, PRESSURE]
Density = Annotated[float, Measured("density", "20 kg/m3", "2000 kg/m3")]


def span_for(depth: float, span_to_depth: float) -> Quantity:
    return SPAN.read(f"{units.tidy(span_to_depth * depth)} mm")


def written(default: Any) -> Any:
    """Return a default in the form in which a study would write it, such as "38.1 mm" for a float."""
    return Field(default=default)


def _plain_name(name: str) -> str:
    if not (0 < len(name) <= 100 and name.isprintable() and name.strip()):
        raise InputError("a name must have 1 to 100 printable characters. Rename it.")
    return name


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


WHOLE = BeforeValidator(_whole)  # 1e5 is a float in TOML
DISTINCT = AfterValidator(_distinct)
LISTED = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Name = Annotated[str, AfterValidator(_plain_name)]
Positive = Annotated[float, Field(gt=0, le=1e6)]
Cov = Annotated[float, Field(ge=0, le=2)]
Share = Annotated[float, Field(gt=0, lt=1)]
LengthEffect = Annotated[float, Field(ge=1, le=1000)]
SpanToDepth = Annotated[float, Field(ge=2, le=100)]
Target = Annotated[float, Field(ge=-10, le=15)]


def member(name: str) -> Tag:
    """Name a member of a union for `by_form`. The mark keeps it out of the key that a message names."""
    return Tag(MEMBER_MARK + name)


def by_form(**tests: Callable[[Any], bool]) -> Discriminator:
    """Choose a union's member by the first test that passes, so that only its faults are reported."""

    def choose(value: Any) -> str:
        if isinstance(value, Section):
            value = {key: getattr(value, key) for key in value.model_fields_set}
        return MEMBER_MARK + next((name for name, test in tests.items() if test(value)), list(tests)[-1])

    return Discriminator(choose)


def has(*keys: str) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and any(key in value for key in keys)


class Steps(Section):
    """`count` even steps, both ends included."""

    start: float = Field(alias="from")
    to: float
    count: Annotated[int, WHOLE, Field(ge=2, le=1_000_000)]


def count_of(values: list[float] | Steps) -> int:
    """Return how many values there are, so that a limit can be checked before they are made."""
    return values.count if isinstance(values, Steps) else len(values)


def expand(values: list[float] | Steps) -> np.ndarray:
    if isinstance(values, Steps):
        return np.round(np.linspace(values.start, values.to, values.count), 12)
    return np.array(values, dtype=float)


Numbers = Annotated[
    Annotated[Steps, member("steps")] | Annotated[list[float], Field(min_length=1), member("list")],
    by_form(steps=lambda value: isinstance(value, dict), list=bool),
]
