"""`[deflection]`: sag against a span ratio, as a limit state of `[spacing]` with a target of its own."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

import limit_states
from reliab.errors import InputError
from reliab.probability.marginal import Marginal, constant
from reliab.study.beams.beams import Beam, chosen_beams
from reliab.study.beams.simulation import simulated
from reliab.study.core.context import Context, Job, shared
from reliab.study.core.fields import Section, Target
from reliab.study.safety.limits import Limit, Resistance
from reliab.study.safety.loads import Case, loads_of
from reliab.study.safety.resistance import Allowances, ModelError

_STOCKY = 12  # span over depth


class DeflectionKeys(Section):
    span_ratio: Annotated[float, Field(ge=10, le=10_000)] = 180
    """The sag may be span / span_ratio."""
    target_beta: Target = 1.5
    loads: Literal["total", "variable"] = "total"
    """"variable" leaves the dead load out."""
    creep: Annotated[float, Field(ge=1, le=10)] = 1.0
    """Multiplies the sag under dead load."""
    model_error: ModelError = 0.0


@shared
def _cases(context: Context) -> list[Case]:
    keys, cases = context.study.deflection, []
    for case in loads_of(context).cases:
        if "dead" in case.variables:
            dead = case.variables["dead"].times(keys.creep) if keys.loads == "total" else constant(0.0)
            case = replace(case, variables=case.variables | {"dead": dead})
        if case.load.leading or keys.loads == "total":
            cases.append(case)
    if not cases:
        raise InputError('loads = "variable" needs an occupancy or a snow load. Add one to [loads].')
    return cases


def deflection_limit(context: Context, beam: Beam, doubts: tuple[str, ...]) -> Limit:
    keys, sample, model = context.study.deflection, None, beam.moe
    if not model:
        sample = simulated(context, beam)["moe_mpa"].to_numpy()
        model = Marginal(family="lognormal").with_moments(sample.mean(), sample.std(ddof=1))
    if beam.geometry.span < _STOCKY * beam.geometry.depth:
        doubts = (
            *doubts,
            f"Under a span of {_STOCKY} depths shear adds much to the sag, and it is not counted.",
        )
    margin = partial(limit_states.deflection, span_ratio=keys.span_ratio)
    allowances = Allowances(duration=1.0, model_error=keys.model_error)
    return Limit(
        name="deflection",
        context=context,
        beam=beam,
        resistances=(Resistance(variable="moe", margin=margin, model=model, sample=sample),),
        cases=allowances.relevant(_cases(context)),
        allowances=allowances,
        target=keys.target_beta,
        doubts=doubts,
    )


def prepare(keys: DeflectionKeys, context: Context) -> Job:
    if not context.study.spacing:
        raise InputError("deflection is a limit state of [spacing]. Add that section.")
    for beam in chosen_beams(context):
        if not (beam.recipe or beam.moe):
            raise InputError(f"beam {beam.name} has no MOE. Give it `moe`: a distribution, or a column of tests.")
    _cases(context)
    context.basis(
        "deflection",
        f"The bending sag under the {keys.loads} load's maximum over the period, with that under dead load times "
        f"{keys.creep:g} for creep, is held to span/{keys.span_ratio:g} with a target β of {keys.target_beta:g}. "
        "FORM and SORM take a simulated MOE as lognormal.",
    )
    return dict
