"""What every section of a study is built from: strict keys, and values with units and limits."""

from collections.abc import Callable
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from reliab import arguments, units
from reliab.arguments import Quantity
from reliab.errors import InputError, unknown
from reliab.immutable import HasKeys

MEMBER_MARK = "\0"


class Section(BaseModel, HasKeys):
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

    present = HasKeys._present
    require_one = HasKeys._require_one
    require = HasKeys._require
    forbid = HasKeys._forbid

    def completed(self, study: Any, basis: Any) -> Self:
        """Return this section with the defaults that hang on other keys, or on the basis, filled in."""
        return self

    def with_defaults(self, **defaults: Any) -> Self:
        return self.model_copy(update={key: value for key, value in defaults.items() if getattr(self, key) is None})

    def changed(self, *keys: str, **filled: Any) -> list[str]:
        """Return those of `keys` that are not at their default. A stored study has every default written out.

        `filled` has more keys, with the defaults that `completed` gave them.
        """
        fields, values = type(self).model_fields, {key: getattr(self, key) for key in (*keys, *filled)}
        filled |= {key: fields[key].get_default(call_default_factory=True) for key in keys}
        written = {key: value.text if isinstance(value, Quantity) else value for key, value in values.items()}
        return [key for key in written if written[key] != filled[key]]

    def as_arguments(self, *without: str) -> dict[str, Any]:
        """Return the keys that have a value, as the arguments of an object."""
        return {key: plain(value) for key, value in self if value is not None and key not in without}


def plain(value: Any) -> Any:
    """Return a key's value with dictionaries in place of sections."""
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    return (
        value.as_arguments()
        if isinstance(value, Section)
        else list(map(plain, value))
        if type(value) is list
        else value
    )


Width = Annotated[float, arguments.WIDTH]
Depth = Annotated[float, arguments.DEPTH]
Span = Annotated[float, arguments.SPAN]
Spacing = Annotated[float, arguments.SPACING]
Distance = Annotated[float, arguments.DISTANCE]
Gauge = Annotated[float, arguments.GAUGE]
Strength = Annotated[float, arguments.STRENGTH]
Modulus = Annotated[float, arguments.MODULUS]
Stress = Annotated[float, arguments.STRESS]
Pressure = Annotated[float, arguments.PRESSURE]
Density = Annotated[float, arguments.DENSITY]


def span_for(depth: float, span_to_depth: float) -> Quantity:
    return arguments.SPAN(f"{units.tidy(span_to_depth * depth)} mm")


def written(default: Any) -> Any:
    """Return a default in the form in which a study would write it, such as "38.1 mm" for a float."""
    return Field(default=default)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


WHOLE = BeforeValidator(_whole)  # 1e5 is a float in TOML
DISTINCT = AfterValidator(_distinct)
LISTED = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Name = Annotated[str, AfterValidator(arguments.plain_name)]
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
    """Evenly spaced values."""

    start: float = Field(alias="from")
    """The first value."""
    to: float
    """The last value."""
    count: Annotated[int, WHOLE, Field(ge=2, le=1_000_000)]
    """The number of values."""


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
