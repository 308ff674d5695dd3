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
    """A user-defined design equation. Its formulas use your factors, the nominal loads D, L and S, the design strength
    f, in a calibration the wind W, and the factors KD and KZ of CSA O86.
    """

    load: str
    """The factored load, such as "gamma_d*D + gamma_q*max(L + 0.5*S, S + 0.5*L)"."""
    resistance: str
    """The factored strength, such as "phi*f*KD"."""
    strength: Literal["specified", "characteristic"] = "specified"
    """Whether f is the specified strength or the 5th percentile."""
    reduce_occupancy: bool = False
    """Whether L is reduced for the tributary area, as in NBC 2020."""


FormatKey = Annotated[
    Annotated[TypedFormat, member("typed")]
    | Annotated[Literal["csa-o86", "csa-older", "eurocode", "nds", "nds-asd"], member("name")],
    by_form(typed=lambda value: isinstance(value, dict), name=bool),
]


class DurationKeys(Section):
    """A model of load duration with your own parameters."""

    model: Literal["kmod", "lambda", "madison", "gerhards"]
    """The model to start from."""
    permanent: Factor | None = None
    """The factor on the strength under dead load alone."""
    long_term: Factor | None = None
    """The factor with storage."""
    variable: Factor | None = None
    """The factor with any other occupancy load."""
    snow: Factor | None = None
    """The factor with snow. By default the same as `variable`."""
    wind: Factor | None = None
    """The factor where wind is the leading load. By default kmod is 0.9 and λ is 1."""
    threshold: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The Madison curve is s = threshold + scale · T^−exponent, with T in seconds. By default 0.183."""
    scale: Annotated[float, Field(ge=0.01, le=100)] | None = None
    """By default 1.084."""
    exponent: Annotated[float, Field(ge=0.005, le=1)] | None = None
    """By default 0.04635."""
    a: Annotated[float, Field(ge=20, le=300)] | None = None
    """Gerhards's model is ln T = a − b·s′, with T in hours. By default 68.48."""
    b: Annotated[float, Field(ge=1, le=1000)] | None = None
    """By default 79.73. It cancels out, so changing it alone gives a warning."""
    test_duration: Annotated[float, TEST_DURATION] | None = None
    """The duration of the ramp test that defines the short-term strength in that model. By default 10 min."""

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
