"""The keys of a design format and of load duration, which a study and a basis's file write alike."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from reliab.members.loads.model_factors import FIGURES, TEST_DURATION
from reliab.study.core.fields import WHOLE, Name, Section, by_form, member

Factor = Annotated[float, Field(gt=0, le=2)]
ModelError = Annotated[float, Field(ge=0, le=1)]
Years = Annotated[float, Field(ge=1, le=1000)]
Factors = dict[Name, Annotated[float, Field(ge=0, le=1000)]]
Lifetimes = Annotated[int, WHOLE, Field(ge=1024, le=1_048_576)]


class TypedFormat(Section):
    """Formulas in D, L and S (nominal loads), f (the design strength), KD, KZ and the factors."""

    load: str
    """The factored load, such as "gamma_d*D + gamma_q*max(L + 0.5*S, S + 0.5*L)"."""
    resistance: str
    """The factored strength, such as "phi*f*KD"."""
    strength: Literal["specified", "characteristic"] = "specified"
    """What f is: the specified strength, or the 5th percentile."""
    reduce_occupancy: bool = False
    """Whether L is reduced by area, as in NBC 2020."""


FormatKey = Annotated[
    Annotated[TypedFormat, member("typed")]
    | Annotated[Literal["csa-o86", "csa-older", "eurocode", "nds"], member("name")],
    by_form(typed=lambda value: isinstance(value, dict), name=bool),
]


class DurationKeys(Section):
    """A model of load duration, with figures other than its own."""

    model: Literal["kmod", "lambda", "madison", "gerhards"]
    permanent: Factor | None = None
    """The factor on the strength under dead load alone."""
    long_term: Factor | None = None
    """With storage."""
    variable: Factor | None = None
    """With any other occupancy."""
    snow: Factor | None = None
    """With snow; by default the same as `variable`."""
    threshold: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The Madison curve is s = threshold + scale · T^−exponent, with T in seconds."""
    scale: Annotated[float, Field(ge=0.01, le=100)] | None = None
    exponent: Annotated[float, Field(ge=0.005, le=1)] | None = None
    a: Annotated[float, Field(ge=20, le=300)] | None = None
    """Gerhards's model is ln T = a − b·s′, with T in hours."""
    b: Annotated[float, Field(ge=1, le=1000)] | None = None
    test_duration: Annotated[float, TEST_DURATION] | None = None
    """Of the ramp test that defines the short-term strength in that model."""

    @model_validator(mode="after")
    def _of_its_model(self) -> "DurationKeys":
        own = FIGURES[self.model]
        others = (key for key in type(self).model_fields if key not in (*own, "model"))
        self.forbid(*others, why=f'"{self.model}" takes {", ".join(own)}.')
        return self


Duration = Annotated[
    Annotated[Literal["csa", "csa-full-loads", "kmod", "lambda", "madison", "gerhards"], member("name")]
    | Annotated[DurationKeys, member("table")]
    | Annotated[Factor, member("number")],
    by_form(
        name=lambda value: isinstance(value, str),
        table=lambda value: isinstance(value, dict),
        number=lambda value: True,
    ),
]
