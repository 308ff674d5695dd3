"""The keys that choose a design format, built in or typed."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from reliab.codes.formats import FORMATS, TYPED_NAMES, Format, typed
from reliab.errors import InputError, located, unknown
from reliab.study.core.context import Context
from reliab.study.core.fields import Name, Section, by_form, member
from reliab.study.problems.keys import formula_in


class TypedFormat(Section):
    """Formulas in D, L and S (nominal loads), f (the design strength), KD, KZ and the factors."""

    load: str
    """The factored load, such as "gamma_d*D + gamma_q*max(L + 0.5*S, S + 0.5*L)"."""
    resistance: str
    """The factored strength, such as "phi*f*KD"."""
    strength: Literal["specified", "characteristic"] = "specified"
    """What f is: the specified strength, or the 5th percentile."""
    reduce_occupancy: bool = False
    """Whether L is reduced by area, as in NBC 2020."""


class FormatKeys(Section):
    format: Annotated[
        Annotated[TypedFormat, member("typed")]
        | Annotated[Literal["csa-o86", "csa-older", "eurocode"], member("name")],
        by_form(typed=lambda value: isinstance(value, dict), name=bool),
    ] = "csa-o86"
    factors: dict[Name, Annotated[float, Field(ge=0, le=1000)]] = Field(default_factory=dict)
    """The format's factors, where they are not the code's own."""


def format_of(keys: FormatKeys, context: Context) -> Format:
    """Return the format, with the study's factors in place of its own."""
    if isinstance(keys.format, str):
        code = FORMATS[keys.format]
        for name in keys.factors:
            if name not in code.factors:
                raise InputError(faults=[("factors", unknown("factor", name, code.factors))])
        return replace(code, factors={**code.factors, **keys.factors})
    if taken := [name for name in keys.factors if name in TYPED_NAMES]:
        raise InputError(faults=[("factors", f"{taken[0]} is one of the format's own names. Rename the factor.")])
    sides = []
    for side in ("load", "resistance"):
        with located(f"format.{side}"):
            sides.append(formula_in(getattr(keys.format, side), [*TYPED_NAMES, *keys.factors]))
    idle = (f"factors.{name}" for name in keys.factors if not any(name in side.names for side in sides))
    context.unused("design format", "neither formula has it", *idle)
    return Format(
        utilisation=typed(*sides),
        factors=keys.factors,
        equation=f"({keys.format.resistance}) × section modulus ≥ the moment of {keys.format.load}.",
        source="given",
        characteristic=keys.format.strength == "characteristic",
        reduces_occupancy=keys.format.reduce_occupancy,
    )


def record_format(context: Context, code: Format) -> None:
    factors = ", ".join(f"{name} = {value:g}" for name, value in code.factors.items())
    context.basis("design-format", "design format", f"{code.equation} Factors: {factors}.", code.source, code.assumed)
