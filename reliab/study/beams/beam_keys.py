"""The keys of `[beams.NAME]` and `[simulation]`."""

from typing import Annotated, Literal

from pydantic import Field, WithJsonSchema, model_validator

from reliab.arguments import SHEAR_STRENGTH, WIDTH
from reliab.errors import InputError
from reliab.members.glulam import COUNT, MAX_COUNT
from reliab.study.beams.stock_keys import Lengths
from reliab.study.core.columns import ColumnKeys
from reliab.study.core.distributions import Given
from reliab.study.core.fields import (
    WHOLE,
    Density,
    Depth,
    Distance,
    Section,
    Share,
    Span,
    Strength,
    Width,
    by_form,
    has,
    member,
)

Loading = Literal["uniform", "third-point", "two-point"]
Count = Annotated[int, WHOLE, Field(ge=1, le=MAX_COUNT)]
Tests = Annotated[int, WHOLE, Field(ge=2, le=1_000_000)]
Layup = Annotated[str, Field(max_length=5000)]
FitName = Literal["auto", "normal", "lognormal", "weibull", "weibull-tail"]


class Loaded(Section):
    loading: Loading | None = None
    load_gap: Distance | None = None
    """The distance between the two loads of "two-point" loading; zero for one load at midspan."""


class SimulationKeys(Loaded):
    count: Count = COUNT
    loading: Loading = "uniform"


class Size(Section):
    width: Width
    depth: Depth
    span: Span


class TestedStrength(ColumnKeys):
    tested_at: Size | None = None
    """The size of the specimens, where it was not the beam's."""


class GivenStrength(Given):
    tested_at: Size | None = None
    tests: Tests | None = None
    """The number of tests behind the distribution. With it, the beam has a specified strength and an interval."""


class BeamKeys(Loaded):
    width: Annotated[Width | None, WithJsonSchema(WIDTH.schema)] = None
    span: Span
    depth: Depth | None = None
    grade: Annotated[str, Field(max_length=100)] | None = None
    """One that a code lists, such as "24f-E", "GL24h" or "24F-V4"."""
    stock: str | None = None
    layup: Layup | None = None
    """The grades from the tension face, as in "T1 C 4*D C Cc"."""
    count: Count | None = None
    board_lengths: Lengths | None = None
    strength: (
        Annotated[
            Annotated[TestedStrength, member("tests")] | Annotated[GivenStrength, member("given")],
            by_form(tests=has("file", "column"), given=bool),
        ]
        | None
    ) = None
    moe: (
        Annotated[
            Annotated[ColumnKeys, member("tests")] | Annotated[Given, member("given")],
            by_form(tests=has("file", "column"), given=bool),
        ]
        | None
    ) = None
    fit: FitName = "auto"
    """"auto" is "weibull-tail" from 200 values up, and "weibull" below."""
    tail: Share = 0.15
    piece_width: Width | None = None
    """The widest piece in a lamination, for size factors; by default the beam's width."""
    specified_strength: Strength | None = None
    """The strength that the code lists for this beam; by default the one derived from its sample."""
    specified_shear: Annotated[float, SHEAR_STRENGTH] | None = None
    """Likewise in shear; by default that of a listed grade."""
    self_weight: bool = False
    """Whether the beam's own weight is added to the dead load."""
    density: Density | None = None
    unbraced_length: Distance | None = None
    """Between the points that hold the compression edge; by default it is held all along."""
    service: Literal["dry", "wet"] = "dry"

    @model_validator(mode="after")
    def _one_source(self) -> "BeamKeys":
        self.require_one("layup", "strength", "grade")
        if self.layup is not None:
            self.require("stock", why='Name the grades\' stock, such as "douglas-fir".')
        if isinstance(self.moe, ColumnKeys) and self.moe.censored:
            raise InputError(faults=[("moe.censored", "has no meaning here: a modulus is measured, not bounded.")])
        return self
