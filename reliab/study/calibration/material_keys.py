"""The keys of `[calibration.material.NAME]`."""

from typing import Annotated, Literal

from pydantic import Field

from reliab.calibration.materials.material import BUILT_IN
from reliab.study.core.design_keys import ModelError
from reliab.study.core.fields import LISTED, Name, Section

_Bias = Annotated[float, Field(ge=0.1, le=10)]


class MaterialKeys(Section):
    """A material of your own, or changes to a built-in one of the same name."""

    base: Literal[tuple(BUILT_IN)] | None = None  # type: ignore[valid-type]
    """The built-in material that gives the defaults. Without one, give at least `cov` or `beam`, `model_error`,
    `duration_effect`, and `gamma_m` or `phi`.
    """
    cov: Annotated[float, Field(ge=0.02, le=0.5)] | None = None
    """The coefficient of variation of the strength."""
    distribution: Literal["lognormal", "normal", "weibull"] | None = None
    """The distribution type of the strength. By default lognormal."""
    beam: Name | None = None
    """A beam of `[beams]` whose strength is used instead. It then no longer counts as a glulam beam."""
    nominal: Annotated[float, Field(ge=0.05, le=2)] | None = None
    """The strength that a designer uses, divided by the mean. By default the designer uses the 5th percentile."""
    model_bias: _Bias | None = None
    """The mean of the lognormal model uncertainty of the resistance. By default 1."""
    model_error: ModelError | None = None
    """Its coefficient of variation."""
    gamma_m: Annotated[float, Field(ge=0.5, le=10)] | None = None
    """The partial factor in the Eurocode format. As a factor of the design equation it is named `gamma_m_NAME`."""
    phi: Annotated[float, Field(ge=0.1, le=2)] | None = None
    """The resistance factor in the North American formats, where it is named `phi_NAME`."""
    duration_effect: bool | None = None
    """Whether the material loses strength under sustained load, and is designed with the code's duration factor."""
    size_effect: bool | None = None
    """Whether the strength of its `beam` depends on the size, as that of glulam does."""
    own_weight_bias: _Bias | None = None
    """The mean of its own weight divided by the nominal value. By default 1."""
    own_weight_cov: Annotated[float, Field(ge=0, le=0.5)] | None = None
    """The coefficient of variation of its own weight."""
    own_weight_shares: (
        Annotated[list[Annotated[float, Field(ge=0, le=1)]], LISTED, Field(min_length=1, max_length=20)] | None
    ) = None
    """The shares of its own weight in the permanent load. By default 0.6, 0.8 and 1, or 0 without `own_weight_cov`."""
    variable_shares: (
        Annotated[list[Annotated[float, Field(ge=0.02, le=1)]], Field(min_length=2, max_length=2)] | None
    ) = None
    """The least and the greatest share of the variable load in the total load, for `dead_ratios = "by-material"`. By
    default those of glulam, 0.2 and 0.8.
    """
