"""The keys of `[stocks.NAME]`: a set of grades, and how beams are built from them."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from reliab.arguments import BOARD_LENGTH
from reliab.errors import InputError, unknown
from reliab.glulam.beam import Failure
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
    median: Annotated[float, BOARD_LENGTH]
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
            f"{cov:g} is past the limit of 1. Give cov as a fraction: 0.14 for 14%. Did you mean {cov / 100:g}?"
        )
    return cov


Scatter = Annotated[float, Field(ge=0.001), AfterValidator(_fraction)]


class MoeMoments(Section):
    """E is lognormal above its minimum."""

    mean: Modulus
    sd: Annotated[float, MOE_SD] | None = None
    cov: Scatter | None = None
    minimum: Stress = written("0 MPa")


class MoeWeibull(Section):
    scale: Annotated[float, MOE_SCALE]
    shape: Shape
    location: Stress = written("0 MPa")


class Counted(Section):
    tests: Annotated[int, WHOLE, Field(ge=5, le=1_000_000)] | None = None
    """The number of boards, or of broken joints, behind these figures: for [confidence]."""


class TensileStrength(Counted):
    """A mean with its sd or CoV, or a characteristic value with its CoV."""

    mean: Strength | None = None
    characteristic: Strength | None = None
    """The 5th percentile: of a lognormal for boards, and of a Weibull for finger joints."""
    sd: Strength | None = None
    cov: Scatter | None = None


class Tension(TensileStrength):
    """The tensile strength of pieces of the stock's gauge length, unless `gauge` says otherwise."""

    gauge: Gauge | None = None


class Stretch(Section):
    shape: Shape
    location: Stress


class RegressionKeys(Section):
    """ln(strength) = b0 + b1·E + ε, with Var ε = k·E, and both stresses in `unit`."""

    b0: float
    b1: float
    k: Annotated[float, Field(ge=0)]
    unit: str
    weibull: Stretch | None = None
    """The tested strength's Weibull, for the length adjustment of Bender's eq. 16."""


class JointWeibull(Counted):
    scale: Strength
    shape: Shape
    location: Stress = written("0 MPa")


class BoardTestKeys(TableKeys):
    """Tension tests of boards, each with its E."""

    moe: ColumnName
    strength: ColumnName
    gauge: Annotated[
        Annotated[Named, member("column")] | Annotated[Gauge, member("length")],
        by_form(column=lambda value: isinstance(value, dict), length=bool),
    ]
    """The gauge length, or a column of them."""
    minimum_moe: Stress = written("0 MPa")


class GradeKeys(Section):
    moe: (
        Annotated[
            Annotated[MoeWeibull, member("weibull")] | Annotated[MoeMoments, member("moments")],
            by_form(weibull=has("scale", "shape"), moments=bool),
        ]
        | None
    ) = None
    tension: Tension | None = None
    regression: RegressionKeys | None = None
    tests: BoardTestKeys | None = None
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
    """Its tensile strength, as for boards or by Weibull parameters; a file of tests; or "none" if it never breaks."""
    laminating_factor: Annotated[float, Field(ge=0.5, le=3)] | None = None
    """A constant in place of the stock's laminating law. The rules other than "outer" have no law, and take 1."""
    correlation: Annotated[float, Field(ge=-1, le=1)] | None = None
    """Of E and the tested strength: by default that of `tests`, or the stock's."""
    length_effect: LengthEffect | None = None
    board_lengths: Lengths | None = None
    proof_load: Stress = written("0 MPa")
    joint_proof_load: Stress = written("0 MPa")


class CompressionZone(Section):
    share: Annotated[float, Field(gt=0, le=0.5)]
    """Of the depth, from the compression face."""
    grades: Annotated[list[Name], Field(min_length=1, max_length=100)]
    """Those that may lie there."""


class Compression(Section):
    zones: Annotated[list[CompressionZone], Field(max_length=20)]
    source: str = "given"
    assumed: bool | None = None
    """True where the source does not state the rule itself."""


class StockKeys(Section):
    base: str | None = None
    """A built-in stock to start from. Keys given here replace its own, grade by grade."""
    source: str = "given"
    assumed: list[str] = Field(default_factory=list)
    cautions: list[str] = Field(default_factory=list)
    grades: Annotated[dict[Name, GradeKeys], Field(min_length=1, max_length=100)]
    thickness: Annotated[float, THICKNESS] = DEFAULTS["thickness"]
    gauge: Gauge = DEFAULTS["gauge"]
    length_effect: LengthEffect = DEFAULTS["length_effect"]
    """k in strength ∝ length^(−1/k)."""
    correlation: Annotated[float, Field(ge=-1, le=1)] = DEFAULTS["correlation"]
    board_lengths: Lengths = DEFAULTS["board_lengths"]
    """Each stock length with its share of the boards, or a lognormal's median and sigma."""
    zone_length: Annotated[float, ZONE_LENGTH] | None = None
    """The length over which a broken lamination carries nothing: 300 mm under "outer", and otherwise 600 mm."""
    failure: Failure = "outer"
    """What ends a beam: the break of its outer tension lamination, the collapse of a section, or any break."""
    laminating_strength: Annotated[float, LAW_STRENGTH] | None = None
    """Under "outer", a piece of strength s has s·max(1, (this / s)^laminating_exponent) in the beam; 82 MPa."""
    laminating_exponent: Annotated[float, Field(ge=0, le=0.9)] | None = None
    """By default 0.35; zero leaves the laminating effect out."""
    joint_stagger: Annotated[float, STAGGER] = written("0 mm")
    joints: bool = True
    residuals: bool = True
    """False sets k = 0 in each regression."""
    length_adjustment: bool = True
    """False leaves out Bender's eq. 16."""
    compression: Compression | None = None
    """The rule that a search of lay-ups keeps, as the model has no failure in compression."""
    tested_width: Width = DEFAULTS["tested_width"]
    tested_depths: Annotated[list[Depth], Field(min_length=2, max_length=2)] | None = None
    tested_span: Span | None = None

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
        law = self.failure == "outer" and not all(grade.laminating_factor for grade in self.grades.values())
        if not law:
            keys["grades"] = {name: grade.with_defaults(laminating_factor=1.0) for name, grade in self.grades.items()}
        keys |= {key: value for key, value in rule_defaults(self.failure, law=law).items() if keys[key] is None}
        return self.model_construct(self.model_fields_set, **keys)  # a default must not pass for the user's own
