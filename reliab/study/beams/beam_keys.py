"""The keys of `[beams.NAME]` and `[simulation]`."""

from typing import Annotated, Any, Literal

from pydantic import Field, WithJsonSchema, model_validator

from reliab.arguments import BEARING, FORCE, LINE_LOAD, POSITION, SHEAR_STRENGTH, SPAN, WIDTH
from reliab.errors import InputError
from reliab.members.glulam import COUNT, MAX_COUNT
from reliab.members.layout import MOST_SPANS
from reliab.members.loads.on_beam import KINDS, MOST_LOADS
from reliab.study.beams.stock_keys import Lengths
from reliab.study.core.columns import ColumnKeys
from reliab.study.core.distributions import Given
from reliab.study.core.fields import (
    LISTED,
    WHOLE,
    Density,
    Depth,
    Distance,
    Section,
    Share,
    Spacing,
    Span,
    Strength,
    Width,
    by_form,
    has,
    member,
    plain,
)

Loading = Literal["uniform", "third-point", "two-point", "own-loads"]
Count = Annotated[int, WHOLE, Field(ge=1, le=MAX_COUNT)]
Tests = Annotated[int, WHOLE, Field(ge=2, le=1_000_000)]
Layup = Annotated[str, Field(max_length=5000)]
FitName = Literal["auto", "normal", "lognormal", "weibull", "weibull-tail"]


class Loaded(Section):
    loading: Loading | None = None
    """The loading under which the strength is found, on every span. For a tested beam, that of its tests. With
    "own-loads", simulated beams are broken under their own point and line loads.
    """
    load_gap: Distance | None = None
    """The distance between the two loads of "two-point" loading. Zero is one load at midspan."""


class SimulationKeys(Loaded):
    """Defaults for every simulated beam."""

    count: Count = COUNT
    """The number of beams to simulate."""
    loading: Loading = "uniform"
    """The loading under which they are broken."""


class Size(Section):
    """The size of tested beams."""

    width: Width
    """Their width."""
    depth: Depth
    """Their depth."""
    span: Span
    """Their span."""


class TestedStrength(ColumnKeys):
    """A strength from bending tests."""

    tested_at: Size | None = None
    """The size of the specimens, if it was not that of the beam. The strength is then adjusted for size."""


class GivenStrength(Given):
    """A strength given as a distribution."""

    tested_at: Size | None = None
    """The size to which the distribution applies, if it is not that of the beam."""
    tests: Tests | None = None
    """The number of tests behind the distribution. It is needed for a specified strength, and for the statistical
    uncertainty.
    """


class BeamLoadKeys(Section):
    """A point or line load on one beam, beside the loads per area. Positions are from the left end of the beam, which
    is the tip of any overhang.
    """

    load: Annotated[str, WithJsonSchema({"type": "string", "enum": list(KINDS)})]
    """Its kind. It has the random model of that load in `[loads]`, where a nominal value of zero is allowed. A dead
    load needs no entry there.
    """
    point: Annotated[float, FORCE] | None = None
    """The nominal value of a point load. A negative one acts upwards, and must be dead load or wind."""
    at: Annotated[float, POSITION] | None = None
    """The position of the point load."""
    line: Annotated[list[Annotated[float, LINE_LOAD]], LISTED, Field(min_length=1, max_length=2)] | None = None
    """The nominal value of a line load, or its values at its start and its end. A negative one acts upwards."""
    start: Annotated[float, POSITION] | None = Field(None, alias="from")
    """Where the line load starts. By default at the left end of the beam."""
    to: Annotated[float, POSITION] | None = None
    """Where it ends. By default at the right end."""


class Supported(Loaded):
    spans: Annotated[list[Span], LISTED, Field(max_length=MOST_SPANS)] | None = None
    """In place of `span`, the spans of a continuous beam, from the left."""
    overhangs: Annotated[list[Distance], LISTED] | None = None
    """The overhangs on the left and on the right, as in `["0 m", "2.5 m"]`."""
    loads: Annotated[list[BeamLoadKeys], LISTED, Field(max_length=MOST_LOADS)] | None = None
    """The beam's own point and line loads."""
    unbraced_length_bottom: Distance | None = None
    """The distance between the lateral braces of the bottom edge, which hogging and uplift compress. By default it is
    braced only at the supports, and "0 m" braces it along its whole length.
    """

    @property
    def layout(self) -> dict[str, Any]:
        """These keys as arguments of a `Beam`."""
        loads = plain(self.loads or [])
        loads = [{"from" if key == "start" else key: value for key, value in each.items()} for each in loads]
        given = self.present("spans", "overhangs", "unbraced_length_bottom")
        return {key: getattr(self, key) for key in given} | {"loads": loads}


class BeamKeys(Supported):
    """A beam, described by one of `grade`, `layup` and `strength`."""

    width: Annotated[Width | None, WithJsonSchema(WIDTH.schema)] = None
    """The width. A beam that is only sized needs none."""
    span: Annotated[Span | None, WithJsonSchema(SPAN.schema)] = None
    """The span between the two supports."""
    spacing: Spacing | None = None
    """The beam's own spacing, in place of that of `[check]` and `[sizing]`."""
    bearing: Annotated[list[Annotated[float, BEARING]], LISTED, Field(min_length=1)] | None = None
    """The length of the bearing at every support, or a list with one for each. Without it, bearing is not checked."""
    depth: Depth | None = None
    """The depth. A lay-up sets its own, and a beam that is only sized needs none."""
    grade: Annotated[str, Field(max_length=100)] | None = None
    """A grade that a code lists, such as "24f-E", "GL24h" or "24F-V4". Letter case and spaces do not matter."""
    stock: str | None = None
    """The lamination grades of the lay-up: a built-in stock such as "douglas-fir", or one from `[stocks]`."""
    layup: Layup | None = None
    """The grades from the bottom, as in "T1 C 4*D C Cc", where 4*D is four laminations of grade D."""
    count: Count | None = None
    """The number of beams to simulate. By default that of `[simulation]`."""
    board_lengths: Lengths | None = None
    """The lengths of the boards, in place of those of the stock."""
    strength: (
        Annotated[
            Annotated[TestedStrength, member("tests")] | Annotated[GivenStrength, member("given")],
            by_form(tests=has("file", "column"), given=bool),
        ]
        | None
    ) = None
    """The short-term bending strength, as a column of tests or as a distribution."""
    moe: (
        Annotated[
            Annotated[ColumnKeys, member("tests")] | Annotated[Given, member("given")],
            by_form(tests=has("file", "column"), given=bool),
        ]
        | None
    ) = None
    """The MOE of a beam that is tested or given, as a column of tests or as a distribution. Deflection and buckling
    need it.
    """
    fit: FitName = "auto"
    """The distribution fitted to the tests or the simulated beams. With "auto" it is a Weibull, fitted to the lower
    tail if there are at least 200 values.
    """
    tail: Share = 0.15
    """The lowest share of the values that a fit to the lower tail uses. The others count as censored."""
    piece_width: Width | None = None
    """The width of the widest piece in a lamination, for the size factors. By default the beam's width."""
    specified_strength: Strength | None = None
    """The bending strength for the code check: fb, fm,k or Fb. By default it is derived from the tests, the simulation
    or the distribution.
    """
    specified_shear: Annotated[float, SHEAR_STRENGTH] | None = None
    """The shear strength for the code check. By default that of a listed grade is assumed."""
    specified_bearing: Annotated[float, SHEAR_STRENGTH] | None = None
    """The strength across the grain, for the check of bearing. By default that of a listed grade is assumed."""
    hogging_ratio: Annotated[float, Field(ge=0.1, le=1.5)] | None = None
    """For a beam that is tested or given, its bending strength in hogging over that in sagging. Without it, a beam in
    hogging is taken as balanced, with a warning.
    """
    self_weight: bool = False
    """Whether the self-weight is added to the dead load. If not, the dead load must include it."""
    density: Density | None = None
    """The density, for the self-weight. By default an assumed value for the grade, or else 540 kg/m³. Give your own for
    a wet beam.
    """
    unbraced_length: Distance | None = None
    """The distance between the lateral braces of the top edge. By default it is braced along its whole length. In
    Canada and the US, a slenderness ratio above 50 is refused.
    """
    service: Literal["dry", "wet"] = "dry"
    """The service condition. In Europe, "wet" is service class 3."""

    @model_validator(mode="after")
    def _one_source(self) -> "BeamKeys":
        self.require_one("layup", "strength", "grade")
        if self.spans is None:
            self.require("span", why="Give the span, or `spans`. A beam on fewer than two supports is unstable.")
        if self.layup is not None:
            self.require("stock", why='Name the grades\' stock, such as "douglas-fir".')
        if isinstance(self.moe, ColumnKeys) and self.moe.censored:
            raise InputError(
                faults=[("moe.censored", "does not apply here, because an MOE cannot be censored. Leave it out.")]
            )
        return self
