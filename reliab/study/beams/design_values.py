"""`[specified_strength]` and `[shear]`: the strengths in bending and in shear that a code could list for each beam."""

from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from reliab.codes.specified import SPECIFIED
from reliab.glulam.shear import douglas_fir
from reliab.members.strength.specified import specified_shear_row
from reliab.result import gather
from reliab.study.beams.beam_keys import Tests
from reliab.study.beams.beams import chosen_beams
from reliab.study.beams.shear_keys import ShearKeys, own_shear
from reliab.study.core.context import Context, Job
from reliab.study.core.fields import Section, by_form, member

_TOPIC = "specified strength"


class SpecifiedKeys(Section):
    """The specified strength of each tested or simulated beam, by the Canadian method."""

    tests: Tests = SPECIFIED["tests"]
    """The number of tests that the confidence factor assumes for a simulated beam."""
    normalisation_cap: Annotated[
        Annotated[Literal[False], member("none")] | Annotated[float, Field(gt=0), member("cap")],
        by_form(none=lambda value: isinstance(value, bool), cap=lambda value: True),
    ] = SPECIFIED["cap"]
    """The upper limit on the normalisation factor B. Write false for no limit."""
    size_factor: Literal["older", "present"] = "older"
    """With "older" the size factor is 1.03(bL)^−0.18, and with "present" it is (130/b · 610/d · 9100/L)^0.1."""


def prepare_bending(keys: SpecifiedKeys, context: Context) -> Job:
    study: Any = context.study
    if study.layups and not study.beams:  # the searches read its keys
        return dict
    every = chosen_beams(context, sized=False)
    if not (beams := [beam for beam in every if not beam._strength.given or beam.glulam.tests]):
        text = (
            "No beam has tests or a simulation, so no specified strength can be derived. For a distribution, give "
            "the number of tests behind it with the key `tests`."
        )
        context.note("no-sample", _TOPIC, text)
    own = all(beam._strength.tests or beam.glulam.tests for beam in every)
    if own and not (study.layups or (study.shear and study.shear.block_strength)):
        context.unused(_TOPIC, "each beam has its own number of tests", *keys.changed("tests"))
    return lambda: gather(context.take(beam.specified_strength()) for beam in beams)


def prepare_shear(keys: ShearKeys, context: Context) -> Job:
    own = own_shear(context)
    if not (beams := [beam for beam in chosen_beams(context, sized=False) if own or not beam.glulam.stress_grade]):
        if not context.study.spacing:
            context.unused("shear", "a named grade lists its shear strength", "[shear]")
        return dict
    (model := own or douglas_fir()).record(context)
    for beam in (beam for beam in beams if not beam._layout.is_plain):
        text = "No specified shear strength is derived for this beam, as the method is for a plain simple span."
        context.note("no-specified-shear", f"beam {beam.name}", text)
    text = "The specified shear strength uses the factors for bending. It applies only to this size and loading."
    context.record_assumption("specified-shear", "shear", text)
    rows = [specified_shear_row(beam, model, context) for beam in beams if beam.depth and beam._layout.is_plain]
    return lambda: {"shear": pd.DataFrame(rows), "shear_tests": pd.DataFrame(model.test_rows())}
