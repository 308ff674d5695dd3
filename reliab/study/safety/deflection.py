"""`[deflection]`: sag against a span ratio, as a limit state with a target of its own."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from reliab.errors import InputError
from reliab.members.cases import Allowances, Loads
from reliab.probability.marginal import Marginal
from reliab.study.beams.beams import Beam, chosen_beams
from reliab.study.beams.simulation import simulated
from reliab.study.beams.unused_keys import UNDER_LOADS
from reliab.study.core.context import Context, Job
from reliab.study.core.design_keys import ModelError
from reliab.study.core.fields import Section, Target
from reliab.study.safety.loads import loads_of, loads_with


class DeflectionKeys(Section):
    span_ratio: Annotated[float, Field(ge=10, le=10_000)] = 180
    """The sag may be span / span_ratio."""
    target_beta: Target = 1.5
    loads: Literal["total", "variable"] = "total"
    """"variable" leaves the dead load out."""
    creep: Annotated[float, Field(ge=1, le=10)] = 1.0
    """Multiplies the sag under dead load."""
    model_error: ModelError = 0.0

    @property
    def on_dead(self) -> float:
        return self.creep if self.loads == "total" else 0.0


def sag_loads(context: Context) -> Loads:
    return loads_with(context, Allowances())


def moe_of(context: Context, beam: Beam) -> Marginal | np.ndarray | None:
    return simulated(context, beam)["moe_mpa"].to_numpy() if beam.recipe else beam.moe


def prepare(keys: DeflectionKeys, context: Context) -> Job:
    if not context.study.present(*UNDER_LOADS):
        raise InputError("deflection is a limit state of [spacing], [check] and [sizing]. Add one of those sections.")
    beams = chosen_beams(context, sized=False)
    for beam in beams:
        if not (beam.recipe or beam.moe):
            raise InputError(f"beam {beam.name} has no MOE. Give it `moe`: a distribution, or a column of tests.")
    cases = loads_of(context).cases
    if keys.loads == "variable" and not any(case.load.leading for case in cases):
        raise InputError('loads = "variable" needs an occupancy or a snow load. Add one to [loads].')
    dead = any(case.load.dead for case in cases) or any(beam.keys.self_weight for beam in beams)
    if not dead or keys.loads == "variable":
        context.unused("deflection", "no dead load counts in the sag", *keys.changed("creep"))
    context.basis(
        "deflection-model",
        "deflection",
        f"The bending sag under the {keys.loads} load's maximum over the period, with that under dead load times "
        f"{keys.creep:g} for creep, is held to span/{keys.span_ratio:g} with a target β of {keys.target_beta:g}. "
        "FORM and SORM take a simulated MOE as lognormal.",
    )
    return dict
