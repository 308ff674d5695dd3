"""The keys of `[layups.NAME]`."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from reliab.errors import InputError
from reliab.study.beams.beam_keys import BeamKeys, Layup, Loaded
from reliab.study.core.fields import (
    WHOLE,
    Modulus,
    Name,
    Section,
    Spacing,
    Span,
    SpanToDepth,
    Strength,
    Target,
    Width,
    by_form,
    member,
    span_for,
)
from reliab.study.safety.allowances import AllowanceKeys
from reliab.study.safety.spacing import spacing_keys

MAX_GRADES, MAX_DEPTHS = 20, 40
COUNTS = 2000, 2_000_000
_Laminations = Annotated[int, WHOLE, Field(ge=2, le=100)]
_SOME = Field(min_length=1, max_length=MAX_DEPTHS)
_ONE_OR_MORE = by_form(several=lambda value: isinstance(value, list), one=bool)
_ByGrade = Annotated[dict[Name, Annotated[float, Field(ge=0, le=1e12)]], Field(min_length=1, max_length=MAX_GRADES)]


def _as_text(given: Any) -> Any:
    """TOML's keys are text, but Python's may be numbers."""
    return {str(key): value for key, value in given.items()} if isinstance(given, dict) else given


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Requirement(Section):
    specified_strength: Strength | None = None
    moe: Modulus | None = None
    """The mean."""
    beta: Target | None = None
    """In bending, under [loads]."""
    spacing: Spacing | None = None

    @model_validator(mode="after")
    def _has_one(self) -> Self:
        if self.present("beta", "spacing"):
            self.require("beta", "spacing", why="A β is required at a spacing: give both.")
        elif not self.present("specified_strength", "moe"):
            raise InputError("nothing is required. Give specified_strength and moe, or beta and spacing.")
        return self


class LayupKeys(AllowanceKeys, Loaded):
    stock: str
    laminations: Annotated[
        Annotated[list[_Laminations], _SOME, member("several")] | Annotated[_Laminations, member("one")], _ONE_OR_MORE
    ]
    """How many; or a list, for a lay-up table."""
    width: Width
    span: (
        Annotated[Annotated[list[Span], _SOME, member("several")] | Annotated[Span, member("one")], _ONE_OR_MORE] | None
    ) = None
    """One for all depths, or one for each."""
    span_to_depth: SpanToDepth | None = None
    needs: Requirement = Field(alias="require")  # a section has a method of that name
    prices: _ByGrade | None = None
    """Of one lamination of each grade that may be used."""
    supply: (
        Annotated[
            Annotated[_ByGrade, member("shares")] | Annotated[str, member("name")],
            by_form(shares=lambda value: isinstance(value, dict), name=bool),
        ]
        | None
    ) = None
    """The amount of each grade, by length; or the name of a [grading]."""
    stand_ins: bool = True
    """Whether a better board of the supply may take a worse one's place."""
    balanced: bool | None = None
    """By default only where the stock has no rule for the compression face."""
    fixed: Annotated[dict[str, Name], Field(max_length=200), BeforeValidator(_as_text)] = Field(default_factory=dict)
    """The grades of some laminations: 1 is the tension face, and -1 the compression face."""
    max_zones: Annotated[int, WHOLE, Field(ge=1, le=100)] | None = None
    """The most runs of one grade."""
    compare: Annotated[dict[Name, Layup], Field(max_length=20)] = Field(default_factory=dict)
    """Lay-ups to set beside the result, by name."""
    better_joints: bool = True
    """Whether to say what a proof load on the joints, and stronger joints, would be worth."""
    count: Annotated[int, WHOLE, Field(ge=COUNTS[0], le=COUNTS[1])] | None = None
    """The virtual beams that confirm a lay-up; by default those of [simulation]."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self.require_one("span", "span_to_depth")
        if len(set(depths := _listed(self.laminations))) < len(depths):
            raise InputError(faults=[("laminations", "a number stands twice. List each once.")])
        if isinstance(self.span, list) and len(self.span) != len(depths):
            raise InputError(faults=[("span", f"give one span, or {len(depths)}: one for each of `laminations`.")])
        if not self.present("prices", "supply"):
            raise InputError(
                "say what makes a lay-up the best. Give `prices` for the cheapest, or `supply` for the most beams."
            )
        for key in self.present("prices", "supply"):
            if isinstance(figures := getattr(self, key), dict) and not any(figures.values()):
                raise InputError(faults=[(key, "all are zero. Correct them.")])
        if self.needs.spacing and self.needs.spacing < self.width:
            raise InputError(faults=[("require.spacing", "is less than the width. Check its unit.")])
        return self

    @property
    def allowances(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in AllowanceKeys.model_fields}

    def sizes(self, thickness: float) -> list[tuple[int, float]]:
        """Return each number of laminations with its span."""
        depths = _listed(self.laminations)
        if self.span_to_depth:
            return [(each, span_for(each * thickness, self.span_to_depth)) for each in depths]
        return list(zip(depths, _listed(self.span) * len(depths)))

    def beam_keys(self, **more: Any) -> BeamKeys:
        own = {key: getattr(self, key) for key in ("stock", "width", "loading", "load_gap", "count")}
        return BeamKeys.model_construct(**own, **more)

    def completed(self, study: Any, basis: Any) -> Self:
        if self.needs.beta is None:
            return self
        shared = spacing_keys(study, basis, **self.allowances)
        return self.with_defaults(**{key: getattr(shared, key) for key in self.allowances})
