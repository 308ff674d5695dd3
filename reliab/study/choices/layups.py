"""`[layups.NAME]`: the best lay-up from a stock of grades."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from reliab.errors import InputError, located
from reliab.glulam.grading import REJECTED, UNGRADED
from reliab.glulam.stock.stock import Stock
from reliab.members.analyses.layups.rules import MAX_GRADES
from reliab.members.analyses.layups.search import COUNTS, MAX_DEPTHS, LayupSearch
from reliab.members.beam import Beam
from reliab.result import gather
from reliab.study.beams.beam_keys import Layup, Supported
from reliab.study.beams.beams import glulam_of
from reliab.study.beams.stocks import stock_named
from reliab.study.core.context import Context, Job, each_entry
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
from reliab.study.data.grading import grading_named
from reliab.study.safety.criteria import ModelFactorKeys, situation_of
from reliab.study.safety.spacing import spacing_keys

_OF_THE_SEARCH = (
    "laminations",
    "span",
    "prices",
    "supply",
    "stand_ins",
    "balanced",
    "fixed",
    "max_zones",
    "compare",
    "better_joints",
)
_Laminations = Annotated[int, WHOLE, Field(ge=2, le=100)]
_SOME = Field(min_length=1, max_length=MAX_DEPTHS)
_ONE_OR_MORE = by_form(several=lambda value: isinstance(value, list), one=bool)
_ByGrade = Annotated[dict[Name, Annotated[float, Field(ge=0, le=1e12)]], Field(min_length=1, max_length=MAX_GRADES)]


def _as_text(given: Any) -> Any:
    """TOML's keys are text, but Python's may be numbers."""
    return {str(key): value for key, value in given.items()} if isinstance(given, dict) else given


class Requirement(Section):
    """What a lay-up must achieve. Give one or more."""

    specified_strength: Strength | None = None
    """The specified bending strength."""
    moe: Modulus | None = None
    """The mean MOE."""
    beta: Target | None = None
    """β in bending under `[loads]`, for a dry beam whose top edge is braced, and whose
    self-weight is in the dead load.
    """
    spacing: Spacing | None = None
    """The spacing at which that β is required."""

    @model_validator(mode="after")
    def _has_one(self) -> Self:
        if self.present("beta", "spacing"):
            self.require("beta", "spacing", why="A β is required at a spacing: give both.")
        return self


class LayupKeys(ModelFactorKeys, Supported):
    """A search for the cheapest lay-up, or for the one that makes the most beams from a supply of boards."""

    stock: str
    """The lamination grades: a built-in stock, or one from `[stocks]`."""
    laminations: Annotated[
        Annotated[list[_Laminations], _SOME, member("several")] | Annotated[_Laminations, member("one")], _ONE_OR_MORE
    ]
    """The number of laminations. A list gives a search for each depth."""
    width: Width
    """The width of the beam."""
    span: (
        Annotated[Annotated[list[Span], _SOME, member("several")] | Annotated[Span, member("one")], _ONE_OR_MORE] | None
    ) = None
    """One span for all depths, or one for each."""
    span_to_depth: SpanToDepth | None = None
    """The ratio of span to depth, in place of `span`."""
    needs: Requirement = Field(alias="require")  # a section has a method of that name
    """What the lay-up must achieve."""
    prices: _ByGrade | None = None
    """The price of one lamination of each grade. A grade without a price is not used. With a `supply`, prices only
    break ties.
    """
    supply: (
        Annotated[
            Annotated[_ByGrade, member("shares")] | Annotated[str, member("name")],
            by_form(shares=lambda value: isinstance(value, dict), name=bool),
        ]
        | None
    ) = None
    """The length of boards of each grade, in any unit; or the name of an entry of `[grading]`."""
    stand_ins: bool = True
    """Whether a surplus board of a better grade may be substituted for a worse one."""
    balanced: bool | None = None
    """Whether both faces are alike. By default they are if the beam is continuous or has an overhang, or if the stock
    has no rule for the compression face.
    """
    fixed: Annotated[dict[str, Name], Field(max_length=200), BeforeValidator(_as_text)] = Field(default_factory=dict)
    """The grades of some laminations. `{ 1 = "T1", -1 = "Cc" }` fixes the bottom one and the top one."""
    max_zones: Annotated[int, WHOLE, Field(ge=1, le=100)] | None = None
    """The largest number of zones, each of one grade."""
    compare: Annotated[dict[Name, Layup], Field(max_length=20)] = Field(default_factory=dict)
    """Lay-ups to compare with the result, by name."""
    better_joints: bool = True
    """Whether to search also with a proof load that breaks 5% of each grade's joints, and with joints 10% stronger.
    Both figures are assumed, and their cost is not included.
    """
    count: Annotated[int, WHOLE, Field(ge=COUNTS[0], le=COUNTS[1])] | None = None
    """The number of simulated beams that confirm a lay-up. By default that of `[simulation]`, kept within the limits of
    size.
    """

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self.require_one("span", "span_to_depth", "spans")
        if self.needs.spacing and self.needs.spacing < self.width:
            raise InputError(faults=[("require.spacing", "is less than the width. Check its unit.")])
        return self

    @property
    def model_factors(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ModelFactorKeys.model_fields}

    def completed(self, study: Any, basis: Any) -> Self:
        if self.needs.beta is None:
            return self
        shared = spacing_keys(study, basis, **self.model_factors)
        return self.with_defaults(**{key: getattr(shared, key) for key in self.model_factors})


def _graded(context: Context, name: str, stock: Stock, topic: str) -> dict[str, float]:
    """Return the yield of each of the stock's grades, as a share of all the boards."""
    grading = grading_named(context, name)
    grades, ruled = grading.grades(stock.grades), list(dict(grading.limits))
    if not set(ruled) & set(stock.grades):
        raise InputError(
            f"{name} has no grade of {stock.name}, which has {', '.join(stock.grades)}. The grading's are "
            f"{', '.join(ruled)}. Give both the same names."
        )
    if not (present := [each for each in stock.grades if each in ruled and (grades == each).any()]):
        raise InputError(
            f"no board of {name} gets a grade of {stock.name}: {(grades == UNGRADED).sum():,} lack a value, and "
            f"{(grades == REJECTED).sum():,} meet no grade's limits. Check its columns and their units."
        )
    if foreign := [each for each in ruled if each not in stock.grades]:
        text = (
            f"The stock has no grade {', '.join(foreign)}, so each such board is given the next grade whose limits it "
            "meets."
        )
        context.note("regraded", topic, text)
    text = f"The graded boards are taken to be as strong and as stiff as the grades of those names in {stock.name}."
    context.caution("graded-like-stock", topic, text)
    shares = {each: grading.share_by_length(grades == each) for each in present}
    if any(map(math.isnan, shares.values())):
        context.record_assumption(
            "equal-boards",
            topic,
            "The graded boards are taken to be equally long, because no column of lengths is given.",
        )
        return {each: float((grades == each).mean()) for each in present}
    return shares


@each_entry
def _prepare_each(name: str, keys: LayupKeys, context: Context) -> Job:
    with located("stock"):
        stock, topic = stock_named(context, keys.stock), f"lay-ups {name}"
    given = {key: getattr(keys, key) for key in _OF_THE_SEARCH} | keys.needs.as_arguments("beta", "spacing")
    if isinstance(keys.supply, str):
        with located("supply"):
            given |= {"supply": _graded(context, keys.supply, stock, topic), "supply_total": 1.0}
    counts = keys.laminations if isinstance(keys.laminations, list) else [keys.laminations]
    if keys.span_to_depth:
        given["span"] = [span_for(count * stock.thickness, keys.span_to_depth) for count in counts]
    glulam = glulam_of(
        context, keys, layup=f"{counts[0]}*{next(iter(stock.grades))}", stock=keys.stock, count=keys.count
    )
    span = given["span"][0] if isinstance(given["span"], list) else keys.span
    beam = Beam(glulam, width=keys.width, span=span, name=name, **keys.layout)
    if keys.needs.beta is None:
        for_beta = keys.present(*ModelFactorKeys.model_fields, "loads", "unbraced_length_bottom")
        context.unused(topic, "it is for a required β", *for_beta)
    else:
        criteria = spacing_keys(context.study, context.basis, target_beta=keys.needs.beta, **keys.model_factors)
        given["situation"] = situation_of(context, criteria, beam, keys.needs.spacing)
    context.extend((search := LayupSearch(beam=beam, **given)).notes)
    return lambda: context.take(search.run())


def prepare(entries: Mapping[str, LayupKeys], context: Context) -> Job | None:
    job, study = _prepare_each(entries, context), context.study
    listed = {*(study.stocks or {}), *(each.stock for each in (study.beams or {}).values())}
    unlisted = [name for name in dict.fromkeys(each.stock for each in entries.values()) if name not in listed]
    return job and (lambda: gather([job(), *({"grades": stock_named(context, name).to_frame()} for name in unlisted)]))
