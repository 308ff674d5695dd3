"""The keys of `[stocks.NAME]`: a set of grades, and how beams are built from them."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from reliab.arguments import BOARD_LENGTH
from reliab.errors import InputError, unknown
from reliab.glulam.beam import OUTER, Failure
from reliab.glulam.grades import MOST_LENGTHS
from reliab.glulam.published import STOCKS, built_in_stock
from reliab.glulam.stock.lamination import MOE_SCALE, MOE_SD
from reliab.glulam.stock.stock import DEFAULTS, LAW_STRENGTH, STAGGER, THICKNESS, ZONE_LENGTH, rule_defaults
from reliab.study.core.columns import ColumnKeys, ColumnName, Named, TableKeys
from reliab.study.core.fields import (
    WHOLE,
    Depth,
    Gauge,
    LengthEffect,
    Modulus,
    Name,
    Positive,
    Section,
    Span,
    Strength,
    Stress,
    Width,
    by_form,
    has,
    member,
    written,
)

Shape = Annotated[float, Field(ge=0.5, le=200)]


class LognormalLengths(Section):
    """Board lengths with a lognormal distribution."""

    median: Annotated[float, BOARD_LENGTH]
    """The median length."""
    sigma: Annotated[float, Field(ge=0, le=0.5)]
    """The standard deviation of the logarithm."""


def _readable_lengths(shares: dict[str, float]) -> dict[str, float]:
    for length in shares:
        BOARD_LENGTH(length)
    return shares


Lengths = Annotated[
    Annotated[LognormalLengths, member("lognormal")]
    | Annotated[
        dict[str, Positive],
        Field(min_length=1, max_length=MOST_LENGTHS),
        AfterValidator(_readable_lengths),
        member("shares"),
    ],
    by_form(lognormal=has("median", "sigma"), shares=bool),
]


def _fraction(cov: float) -> float:
    if cov > 1:
        raise InputError(
            f"{cov:g} is above the limit of 1. Give cov as a fraction: 0.14 for 14%. Did you mean {cov / 100:g}?"
        )
    return cov


Scatter = Annotated[float, Field(ge=0.001), AfterValidator(_fraction)]


class MoeMoments(Section):
    """An MOE that is lognormal above its minimum."""

    mean: Modulus
    """The mean."""
    sd: Annotated[float, MOE_SD] | None = None
    """The standard deviation."""
    cov: Scatter | None = None
    """The coefficient of variation, in place of `sd`."""
    minimum: Stress = written("0 MPa")
    """The lowest possible MOE."""


class MoeWeibull(Section):
    """An MOE with a Weibull distribution."""

    scale: Annotated[float, MOE_SCALE]
    """The scale parameter."""
    shape: Shape
    """The shape parameter."""
    location: Stress = written("0 MPa")
    """The lowest possible MOE."""


class Counted(Section):
    tests: Annotated[int, WHOLE, Field(ge=5, le=1_000_000)] | None = None
    """The number of boards, or of broken joints, behind these values. `[confidence]` needs it."""


class TensileStrength(Counted):
    """A tensile strength, by its mean or its characteristic value."""

    mean: Strength | None = None
    """The mean."""
    characteristic: Strength | None = None
    """The 5th percentile, in place of the mean: of a lognormal for boards, and of a Weibull for finger joints."""
    sd: Strength | None = None
    """The standard deviation."""
    cov: Scatter | None = None
    """The coefficient of variation, in place of `sd`. A characteristic value needs it."""


class Tension(TensileStrength):
    """The tensile strength of the boards."""

    gauge: Gauge | None = None
    """The gauge length of the tests. By default that of the stock."""


class Stretch(Section):
    """The Weibull distribution of the tested strength."""

    shape: Shape
    """The shape parameter."""
    location: Stress
    """The lowest possible strength."""


class RegressionKeys(Section):
    """A tensile strength from the regression ln(strength) = b0 + b1·E + ε, with Var ε = k·E."""

    b0: float
    """The intercept."""
    b1: float
    """The slope."""
    k: Annotated[float, Field(ge=0)]
    """The factor of the variance."""
    unit: str
    """The unit of the strength and of E in that equation."""
    weibull: Stretch | None = None
    """With it, the strength is adjusted for length by eq. 16 of Bender et al. (1985)."""


class JointWeibull(Counted):
    """A finger-joint strength with a Weibull distribution."""

    scale: Strength
    """The scale parameter."""
    shape: Shape
    """The shape parameter."""
    location: Stress = written("0 MPa")
    """The lowest possible strength."""


class BoardTestKeys(TableKeys):
    """Tension tests of boards, each with its MOE."""

    moe: ColumnName
    """The column of the MOE."""
    strength: ColumnName
    """The column of the tensile strength."""
    gauge: Annotated[
        Annotated[Named, member("column")] | Annotated[Gauge, member("length")],
        by_form(column=lambda value: isinstance(value, dict), length=bool),
    ]
    """The gauge length, or a column of them. Two or more lengths give the length effect."""
    minimum_moe: Stress = written("0 MPa")
    """The lowest MOE that the grade allows."""


class GradeKeys(Section):
    """A lamination grade."""

    moe: (
        Annotated[
            Annotated[MoeWeibull, member("weibull")] | Annotated[MoeMoments, member("moments")],
            by_form(weibull=has("scale", "shape"), moments=bool),
        ]
        | None
    ) = None
    """The MOE of its boards."""
    tension: Tension | None = None
    """Their tensile strength."""
    regression: RegressionKeys | None = None
    """Their tensile strength as a function of the MOE, in place of `tension`."""
    tests: BoardTestKeys | None = None
    """A table of tests, in place of `moe` and `tension`."""
    finger_joint: Annotated[
        Annotated[Literal["none"], member("none")]
        | Annotated[ColumnKeys, member("tests")]
        | Annotated[JointWeibull, member("weibull")]
        | Annotated[TensileStrength, member("moments")],
        by_form(
            none=lambda value: isinstance(value, str),
            tests=has("file", "column"),
            weibull=has("scale", "shape", "location"),
            moments=bool,
        ),
    ]
    """The tensile strength of its finger joints, which is Weibull. Write "none" if they never break."""
    laminating_factor: Annotated[float, Field(ge=0.5, le=3)] | None = None
    """A constant factor, in place of the stock's strength-dependent laminating effect. With a failure model other than
    "outer", the default is 1.
    """
    correlation: Annotated[float, Field(ge=-1, le=1)] | None = None
    """The correlation of MOE and tensile strength. By default that of `tests`, or of the stock."""
    length_effect: LengthEffect | None = None
    """The length effect k. By default that of `tests`, or of the stock."""
    board_lengths: Lengths | None = None
    """The lengths of its boards, in place of those of the stock."""
    proof_load: Stress = written("0 MPa")
    """Boards weaker than this are discarded."""
    joint_proof_load: Stress = written("0 MPa")
    """Finger joints weaker than this are discarded."""


class CompressionZone(Section):
    """A zone at the compression face."""

    share: Annotated[float, Field(gt=0, le=0.5)]
    """Its share of the depth. It holds each lamination whose middle lies in it, and at least one."""
    grades: Annotated[list[Name], Field(min_length=1, max_length=100)]
    """The grades that are allowed in it."""


class Compression(Section):
    """The grades that a lay-up search may use near the compression face."""

    zones: Annotated[list[CompressionZone], Field(max_length=20)]
    """The zones, each measured from that face."""
    source: str = "given"
    """The source of the rule, for the report."""
    assumed: bool | None = None
    """True if the rule is only inferred from that source."""


class StockKeys(Section):
    """A set of lamination grades, with the failure model of their beams."""

    base: str | None = None
    """A built-in stock to start from. The keys given here replace its own, grade by grade."""
    source: str = "given"
    """The source of the values, for the report."""
    assumed: list[str] = Field(default_factory=list)
    """Assumptions to list in the report."""
    cautions: list[str] = Field(default_factory=list)
    """Remarks to print beside the results."""
    grades: Annotated[dict[Name, GradeKeys], Field(min_length=1, max_length=100)]
    """The grades, by name."""
    thickness: Annotated[float, THICKNESS] = DEFAULTS["thickness"]
    """The thickness of a lamination."""
    gauge: Gauge = DEFAULTS["gauge"]
    """The gauge length of the tension tests."""
    length_effect: LengthEffect = DEFAULTS["length_effect"]
    """The length effect k: the strength is proportional to length^(−1/k)."""
    correlation: Annotated[float, Field(ge=-1, le=1)] = DEFAULTS["correlation"]
    """The correlation of a board's MOE and its tensile strength."""
    board_lengths: Lengths = DEFAULTS["board_lengths"]
    """Each board length with its share of the boards, by count; or a lognormal distribution."""
    zone_length: Annotated[float, ZONE_LENGTH] | None = None
    """The length over which a broken lamination carries no load. By default 300 mm with "outer", and otherwise 600 mm.
    """
    failure: Failure = "outer"
    """A beam fails when its outer tension lamination breaks ("outer"), when a whole section collapses ("progressive"),
    or at the first break ("first"). "outer-elastic" is the default of reliab 0.2: it has no yielding, one laminating
    law for wood and joints, and no variation between production runs.
    """
    laminating_strength: Annotated[float, LAW_STRENGTH] | None = None
    """With "outer", wood of strength s has the strength s·max(1, (this value / s)^exponent) in the beam. By default
    85 MPa.
    """
    laminating_exponent: Annotated[float, Field(ge=0, le=0.9)] | None = None
    """That exponent. By default 0.35. Zero leaves the laminating effect out, by default for the joints too."""
    joint_laminating_strength: Annotated[float, LAW_STRENGTH] | None = None
    """The strength in the same law for finger joints. By default 135 MPa."""
    joint_laminating_exponent: Annotated[float, Field(ge=0, le=0.9)] | None = None
    """The exponent for finger joints. By default 0.25."""
    yield_strain: (
        Annotated[
            Annotated[Literal[False], member("off")] | Annotated[float, Field(ge=0.001, le=0.02), member("strain")],
            by_form(off=lambda value: isinstance(value, bool), strain=bool),
        ]
        | None
    ) = None
    """The mean strain at which the wood yields in compression. By default 0.003 with "outer", and otherwise false,
    which keeps it elastic.
    """
    run_cov: Annotated[float, Field(ge=0, le=0.3)] | None = None
    """The CoV of the beams' MOE between production runs. By default an assumed 0.12 with "outer", or else zero."""
    run_correlation: Annotated[float, Field(ge=0, le=0.9)] | None = None
    """The correlation of that variation with the beams' strength. By default an assumed 0.5 with "outer"."""
    joint_stagger: Annotated[float, STAGGER] = written("0 mm")
    """The minimum distance between joints in neighbouring tension laminations."""
    joints: bool = True
    """False leaves out the finger joints."""
    residuals: bool = True
    """False leaves out the residual ε of each regression."""
    length_adjustment: bool = True
    """False leaves out the length adjustment of Bender et al. (1985)."""
    compression: Compression | None = None
    """The rule for the compression face in a lay-up search. Without one, the lay-ups are balanced."""
    tested_width: Width = DEFAULTS["tested_width"]
    """The width at which beam tests have checked the stock. A wider beam is adjusted for size."""
    tested_depths: Annotated[list[Depth], Field(min_length=2, max_length=2)] | None = None
    """The least and the greatest depth of those tests. A beam outside them gets a warning."""
    tested_span: Span | None = None
    """The longest span of those tests."""

    @model_validator(mode="before")
    @classmethod
    def _on_base(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(name := given.get("base"), str):
            return given
        if name not in STOCKS:
            raise InputError(faults=[("base", unknown("built-in stock", name, STOCKS))])
        if name == "douglas-fir" and given.get("failure") in ("progressive", "first"):
            name = "mohadevan-2007"  # these rules have no law, so the grades need their factors
        base, own = built_in_stock(name), given.get("grades", {})
        if not isinstance(own, dict) or not all(isinstance(keys, dict) for keys in own.values()):
            return given
        grades = base["grades"]
        for grade, keys in own.items():
            inherited = grades.get(grade, {})
            replaced = {"tension", "regression"} if {"tension", "regression", "tests"} & set(keys) else set()
            replaced |= {"moe"} if keys.get("tests") else set()
            grades[grade] = {key: value for key, value in inherited.items() if key not in replaced} | keys
        if "board_lengths" in given:
            for grade in grades:
                grades[grade]["board_lengths"] = own.get(grade, {}).get("board_lengths")
        changed = {"source": f"{base['source']}, with this study's changes"} if len(given) > 1 else {}
        return base | changed | given | {"grades": grades}

    def completed(self, study: Any, basis: Any) -> Self:
        keys = dict(self)
        law = self.failure in OUTER and not all(grade.laminating_factor for grade in self.grades.values())
        if not law:
            keys["grades"] = {name: grade.with_defaults(laminating_factor=1.0) for name, grade in self.grades.items()}
        defaults = rule_defaults(self.failure, law=law, exponent=self.laminating_exponent)
        keys |= {key: value for key, value in defaults.items() if keys[key] is None}
        return self.model_construct(self.model_fields_set, **keys)  # a default must not pass for the user's own
