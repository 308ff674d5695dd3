"""`[spacing]`: β against the spacing of the beams, and the largest spacing that meets the target."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from reliab.arguments import Quantity
from reliab.members.analyses.scope import MAX_SPACINGS, Scope, default_limit_states
from reliab.members.analyses.spacing import spacing_curve
from reliab.members.beam import Beam
from reliab.members.design.criteria import basis_factors
from reliab.members.situation import DesignSituation
from reliab.result import Tables, gather
from reliab.study.beams.beams import chosen_beams
from reliab.study.core.context import Context, Job, shared
from reliab.study.core.fields import DISTINCT, LISTED, WHOLE, Spacing, Steps, by_form, expand, member, plain
from reliab.study.problems.keys import Method
from reliab.study.safety.criteria import CriteriaKeys, situation_of


class SpacingSteps(Steps):
    """Evenly distributed spacings."""

    start: Spacing = Field(alias="from")
    """The first spacing."""
    to: Spacing
    """The last spacing."""
    count: Annotated[int, WHOLE, Field(ge=2, le=MAX_SPACINGS)] = 11
    """The number of spacings."""


class SpacingKeys(CriteriaKeys):
    """β against the spacing, and the maximum spacings by the code and for the target β."""

    values: Annotated[
        Annotated[SpacingSteps, member("steps")]
        | Annotated[list[Spacing], Field(min_length=1, max_length=MAX_SPACINGS), DISTINCT, member("list")],
        by_form(steps=lambda value: isinstance(value, dict), list=bool),
    ]
    """The spacings of the table and the figure. The maximum spacing does not depend on them."""
    methods: Annotated[list[Literal["integration", Method]], Field(min_length=1), DISTINCT] = [
        "form",
        "sorm",
        "integration",
    ]
    """The reliability methods. Integration gives the main result."""
    limit_states: Annotated[list[Literal["bending", "shear", "deflection"]], LISTED, DISTINCT] | None = None
    """The limit states that the maximum spacings cover. By default all three, but only bending in the product form, and
    no deflection with a user-defined design equation. `[shear]` and `[deflection]` get their β in any case.
    """

    def completed(self, study: Any, basis: Any) -> Self:
        keys, product_form = super().completed(study, basis), bool(study.loads and study.loads.product_form)
        states = default_limit_states(product_form=product_form, typed_format=not isinstance(keys.format, str))
        return keys.with_defaults(limit_states=list(states))


def spacing_keys(study: Any, basis: Any, **own: Any) -> SpacingKeys:
    """Return `[spacing]` as the study has it or would have it, with those of these keys that are given."""
    keys = study.spacing or SpacingKeys.model_validate({"values": ["1 m"]})
    return keys.model_copy(update={key: own[key] for key in own if own[key] is not None}).completed(study, basis)


def spaced_beam(context: Context, keys: SpacingKeys, beam: Beam) -> tuple[DesignSituation, Scope]:
    situation, curves = situation_of(context, keys, beam), ["bending", *context.study.present("shear")]
    return situation, Scope.of_spacing(situation, list(map(Quantity, expand(keys.values))), curves, keys.limit_states)


@shared
def spaced(context: Context) -> dict[DesignSituation, Scope]:
    return dict(spaced_beam(context, context.study.spacing, beam) for beam in chosen_beams(context))


def prepare(keys: SpacingKeys, context: Context) -> Job:
    situations, usual = spaced(context), context.basis.tables["design"]["format"]
    for each in situations:
        each._require_buildable()
        if each._loads.nominals is None:
            why = "without nominal loads there is no spacing by the code"
            changed = {
                "format": plain(keys.format) != usual,
                "factors": keys.factors != basis_factors(context.basis, usual),
            }
            context.unused("spacing", why, *(key for key in changed if changed[key]))
            context.unused(
                f"beam {each.beam.name}", why, *each.beam.glulam._present("specified_strength", "specified_shear")
            )

    def run() -> Tables:
        parts = [context.take(spacing_curve(each, scope, keys.methods)) for each, scope in situations.items()]
        adjusted = any(scope.model(each).member.size_adjustment != 1 for each, scope in situations.items())
        if not adjusted and keys.size_effect == context.study.loads.product_form:  # against its default
            context.unused("spacing", "each strength already applies to the size of its beam", "size_effect")
        # All beams have the same lifetime, so it is kept once.
        lifetime = {name: table for name, table in parts[0].items() if name == "lifetime"}
        return lifetime | gather(parts) | lifetime

    return run
