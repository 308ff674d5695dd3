"""A study's beam as a member of a building, and the record of what was allowed for."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field

from reliab.codes.figures import FIGURES
from reliab.codes.specified import DURATION
from reliab.members.cases import MODEL_ERROR, Allowances
from reliab.members.member import Member, member_of
from reliab.probability.marginal import constant
from reliab.study.beams.beams import Beam
from reliab.study.beams.strength_fits import sample, strength_model, summary
from reliab.study.core.context import Context
from reliab.study.core.fields import by_form, member

CONDITIONS = (
    "a simple span, braced against buckling, dry, and failing in tension, with its own weight counted in the dead load"
)
Duration = Annotated[
    Annotated[Literal["csa", "csa-full-loads"], member("csa")] | Annotated[float, Field(gt=0, le=2), member("number")],
    by_form(csa=lambda value: isinstance(value, str), number=lambda value: True),
]
ModelError = Annotated[float, Field(ge=0, le=1)]


def record_allowances(context: Context, allowances: Allowances) -> None:
    if isinstance(allowances.duration, str):
        context.basis(
            "load-duration",
            "load duration",
            "Short-term strength is multiplied by 0.87·KD. KD is 1 under snow or occupancy load, 0.65 under dead "
            "load alone, and 1 − 0.5·log10(dead / standard-term load) ≥ 0.65 where dead load is the larger.",
            DURATION["source"],
        )
        context.basis(
            "no-damage",
            "load duration",
            "The code's factor stands for the true loss of strength: no damage is accumulated over time. The "
            f"standard-term load is the leading nominal load plus {DURATION['companion']:g} of the other.",
        )
        if allowances.in_part:
            context.basis(
                "part-loads",
                "load duration",
                "A variable load may be absent or act in part, as less of it can mean a lower KD; the worst part "
                "governs. The standard-term load is never under the companion's nominal.",
            )
    else:
        context.basis(
            "load-duration", "load duration", f"Strength is multiplied by {allowances.duration:g} in every load case."
        )
    source = "JCSS model code" if allowances.model_error == MODEL_ERROR else ""
    context.basis(
        "model-error",
        "model error",
        f"A lognormal factor on strength, with mean 1 and CoV {allowances.model_error:g}.",
        source,
    )


def as_member(
    context: Context, beam: Beam, allowances: Allowances, *, burned: bool = False, size_effect: bool = True, **more: Any
) -> Member:
    """Return the member, and record what was done to its strength. `more` goes to `member_of`.

    Beams that are `burned` are built anew under the uniform load, so their loading plays no part, nor does a fit.
    """
    topic, values = f"beam {beam.name}", sample(context, beam) if beam.recipe else None
    member = member_of(
        beam.geometry,
        constant(summary(context, beam).mean) if burned else strength_model(context, beam),
        allowances,
        sample=values,
        holds_at=replace(beam.reference, load_gap=None) if burned else beam.reference,
        piece_width=beam.keys.piece_width,
        size_effect=size_effect,
        doubts=beam.doubts,
        **more,
    )
    if (size := member.size_adjustment) != 1 and size_effect:
        text = f"Strength is multiplied by {size:.3f}, the ratio of the size factors."
        context.basis("size-adjustment", topic, text, FIGURES["size"]["source"])
    elif size != 1:
        text = f"size_effect is off, so the strength is not multiplied by {size:.3f} for the beam's size."
        context.warn("no-size-adjustment", topic, text)
    if beam.reference.load_gap is not None and burned:
        context.note("fire-loading", topic, f"It burns under a uniform load, not under {beam.loading} loading.")
    elif beam.reference.load_gap is not None:
        text = f"The strength under {beam.loading} loading stands for that under the uniform load."
        context.basis("test-loading", topic, text)
    context.warn("close-loads", topic, *member.bending.doubts[len(beam.doubts) :])
    return member
