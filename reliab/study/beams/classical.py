"""`[classical.BEAM]`: what the older design methods give for a beam. Each runs if it has its inputs."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from reliab.codes import design_values as values
from reliab.codes.classical import COLLING, MARX_MOODY, MOE, bohannan_factor
from reliab.codes.design_values import Row
from reliab.codes.figures import FIGURES
from reliab.errors import AnalysisError, InputError, located, unknown
from reliab.glulam.layup import parse_layup
from reliab.members.strength.beam_strength import BeamStrength
from reliab.members.strength.specified import tests_behind
from reliab.result import Tables
from reliab.study.beams.beam_keys import Layup
from reliab.study.beams.beams import chosen_beams
from reliab.study.core.context import Context, Job, each_entry
from reliab.study.core.fields import Density, Modulus, Name, Section, Strength

Fraction = Annotated[float, Field(ge=0, lt=1)]


class Knots(Section):
    """The knots of a grade, as shares of the lamination's width."""

    mean: Fraction
    """The mean knot size."""
    spread: Fraction
    """The 99.5th percentile minus the mean."""
    largest: Fraction
    """The largest knot that the grade allows."""
    largest_edge: Fraction | None = None
    """For method B, the largest edge knot, where the grade limits edge and centre knots separately."""
    largest_centre: Fraction | None = None
    """For method B, the largest centre knot. The more severe of the two is used."""
    clear_wood: Strength
    """The clear-wood design stress."""
    moe: Modulus | None = None
    """The MOE of the grade. By default its mean in the stock."""


def _published_knots(given: Any) -> Any:
    if isinstance(given, str) and given not in FIGURES["knots"]:
        raise InputError(unknown("published grade", given, FIGURES["knots"]))
    return FIGURES["knots"][given] if isinstance(given, str) else given


class ClassicalKeys(Section):
    """Design values by the classical methods, for the beam of this name. Each method runs if it has its inputs."""

    layup: Layup | None = None
    """The grades from the tension face, for a beam that is not simulated."""
    knots: (
        dict[Name, Annotated[Knots, BeforeValidator(_published_knots, json_schema_input_type=Knots | str)]] | None
    ) = None
    """The knots of each grade of the lay-up. Write "L1", "L3" or "No2D" for the grades of Marx and Moody (1981)."""
    allowable_stress: Strength | None = None
    """An allowable stress to convert to a specified strength. By default the beam's near-minimum strength divided by
    2.1.
    """
    lamination_tension: Strength | None = None
    """The characteristic tensile strength of the laminations, for Colling's rules."""
    joint_tension: Strength | None = None
    """The characteristic tensile strength of the finger joints."""
    joint_bending: Strength | None = None
    """The characteristic bending strength of the finger joints, in place of `joint_tension`."""
    joint_moe: Modulus | None = None
    """The lower MOE of two jointed boards, to estimate the strength of their joint."""
    joint_density: Density | None = None
    """The lower density of two jointed boards, for the same purpose."""


@each_entry
def prepare(name: str, keys: ClassicalKeys, context: Context) -> Job:
    (whole,) = chosen_beams(context, [name])
    whole._require_simple_span("a classical design value")
    beam, size = whole._strength, whole._geometry
    if beam.layup_model:
        keys.forbid("layup", why="the beam has its own lay-up.")
    if keys.joint_tension:
        keys.forbid("joint_bending", why="joint_tension gives the joints' strength.")
    grades = {grade.name: grade for grade in beam.layup_model.laminations} if beam.layup_model else {}
    layup = [grade.name for grade in beam.layup_model.laminations] if beam.layup_model else []
    if keys.knots and not layup:
        keys.require("layup", why="The knot methods need the grade of each lamination.")
        with located("layup"):
            layup = list(parse_layup(keys.layup or "", keys.knots))
    topic = f"classical values of {name}"
    context.unused(topic, "it is for `knots`", *([] if keys.knots else keys.present("layup")))
    idle = (f"knots.{grade}" for grade in keys.knots or () if grade not in layup)
    context.unused(topic, "the lay-up has no such grade", *idle)
    moe = {grade: float(each.moe.mean) for grade, each in grades.items()}
    if keys.knots:
        moe |= {grade: each.moe for grade, each in keys.knots.items() if each.moe}
        if missing := sorted(grade for grade in set(layup) if grade not in keys.knots or grade not in moe):
            raise InputError(f"the knot methods need `knots`, with an MOE, for the grades {', '.join(missing)} too.")

    def run() -> Tables:
        stiffness = np.array([moe[grade] for grade in layup])
        knots = [dict(keys.knots[grade]) for grade in layup] if keys.knots else []
        tested = {key: getattr(keys, key) for key in keys.present(*values.COLLING_INPUTS)}
        sources = {
            MARX_MOODY["source"]: [*values.from_layup(stiffness, knots), *_from_strength(keys, context, beam)],
            MOE["source"]: _by_moe(beam, size.depth),
            COLLING["source"]: values.by_colling(size.depth, size.span, tested),
        }
        rows = [(name, *row, source) for source, each in sources.items() for row in each]
        return {"classical": pd.DataFrame(rows, columns=["beam", "method", "quantity", "value", "unit", "source"])}

    context.record_assumption(
        "standard-beam",
        "classical values",
        "Allowable stresses are for the standard beam: 12 in by 21 ft, under a uniform load.",
        MARX_MOODY["source"],
    )
    if keys.knots and len(set(layup)) > 1:
        context.record_assumption(
            "mixed-layup",
            "classical values",
            "In a mixed lay-up, the knots of each lamination are weighted by its share of the bending stiffness, and "
            "the stress is that in the outer tension lamination. No conformity with ASTM D3737 is claimed.",
        )
    return run


def _from_strength(keys: ClassicalKeys, context: Context, beam: BeamStrength) -> Iterator[Row]:
    size, figures, cap = beam.reference_size, beam.summary, beam.glulam.specified_rule.cap
    factor = bohannan_factor(size.depth, size.span, size.load_gap)
    least = values.near_minimum(figures.mean, figures.cov, tests_behind(beam), beam.sample)
    try:
        yield from values.from_near_minimum(least, factor, figures.cov, keys.allowable_stress, cap)
    except AnalysisError as error:
        context.note(
            "no-specified-strength",
            f"beam {beam.name}",
            f"The allowable stress could not be converted to a specified strength. {error}",
        )


def _by_moe(beam: BeamStrength, depth: float) -> Iterator[Row]:
    moments = (beam.moe.mean, beam.moe.sd) if beam.moe else None
    if beam.layup_model:
        moments = beam.mean_moe, beam.virtual["moe_mpa"].std()
    return values.by_moe(beam.summary.mean, beam.summary.cov, depth, moments)
