"""`[fire]`: the time to failure of simulated beams in a standard fire, beside the closed formulas."""

from typing import Annotated, Literal

from pydantic import Field

from reliab.errors import InputError
from reliab.members.analyses.fire import CHAR_RATE, FIRE, LINE_LOAD, RATING, WEAKENED, FireExposure
from reliab.result import gather
from reliab.study.beams.beams import chosen_beams
from reliab.study.core.context import Context, Job
from reliab.study.core.fields import DISTINCT, LISTED, Distance, Section, Share, Strength


class FireKeys(Section):
    """The fire resistance of simulated beams."""

    beams: list[str] | None = None
    """The beams to expose. By default every simulated beam."""
    load: Annotated[float, LINE_LOAD] | None = None
    """The uniform line load during the fire, including the self-weight. A beam's own dead, occupancy and snow loads are
    added at their nominal values.
    """
    load_ratio: Annotated[float, Field(ge=0, le=100)] | None = None
    """That load as a share of the allowable load, in place of `load`."""
    rating: Annotated[list[Annotated[float, RATING]], LISTED, Field(max_length=100), DISTINCT]
    """The required fire resistance, or a list of them."""
    sides: Literal[3, 4] = 3
    """The number of exposed sides. With 4, the top burns too."""
    char_rate: Annotated[float, CHAR_RATE] = FIRE["rate"]
    """The charring rate. The default is from Bender et al. (1985), as is the next one."""
    weakened_depth: Annotated[float, WEAKENED] = FIRE["weakened"]
    """The depth of heated wood under the char that has no strength."""
    unbraced_length: Distance | None = None
    """The unbraced length of the top edge in the fire, or zero if it stays braced. By default the beam's own, or its
    span if it gives none, because its deck may burn.
    """
    buckling_coefficient: Annotated[float, Field(gt=0, le=30)] | None = None
    """The coefficient of the critical moment. By default 3.54 over a whole simple span under a uniform load, and
    otherwise π.
    """
    allowable_stress: Strength | None = None
    """The allowable stress, for `load_ratio` and the formulas of Imaizumi and Lie. By default the simulated 5th
    percentile divided by 2.1.
    """
    strength_ratio: Annotated[float, Field(gt=0, le=1)] = FIRE["strength_ratio"]
    """Imaizumi's α: the strength of the uncharred wood in the fire, divided by its cold strength."""
    slenderness: Share | None = None
    """Imaizumi's critical ratio of width to depth, for his buckling time. No value for it is published."""


def prepare(keys: FireKeys, context: Context) -> Job:
    every = chosen_beams(context, keys.beams)
    beams = [beam for beam in every if beam.glulam.layup or keys.beams] or every
    if not keys.rating:
        raise InputError('give a rating, such as "45 min".')
    exposure = FireExposure(**keys.as_arguments("beams"))
    context.extend(note for beam in beams for note in exposure.notes(beam))
    if all(
        exposure.unbraced(beam) == 0 and (beam._layout.is_plain or beam.unbraced_length_bottom == 0) for beam in beams
    ):
        given = keys.present("buckling_coefficient") if keys.buckling_coefficient != FIRE["buckling"] else []
        context.unused("fire", "a beam braced all along does not buckle", *given)
    elif all((keys.unbraced_length or 0) > max(beam.spans) for beam in beams):
        context.unused("fire", "it is longer than the span, so the span is used", "unbraced_length")
    return lambda: gather(context.take(beam.fire(**keys.as_arguments("beams"))) for beam in beams)
