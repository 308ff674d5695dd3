"""A limit state in one load case as OpenTURNS takes it: physical variables, a symbolic margin, and g < 0."""

from collections.abc import Iterable

import openturns as ot

from reliab.members.design.limit_states import LimitState
from reliab.members.loads.cases import Case
from reliab.probability.to_openturns import to_openturns


def event_of(limit: LimitState, case: Case, spacing: float) -> ot.ThresholdEvent:
    ((resistance,), (factor,)), size = (limit.resistances, limit.factors(case)), limit.geometry
    variables = {resistance.variable: resistance.model, **limit.model_factors.errors, **case.variables}
    random = {name: each for name, each in variables.items() if not each.is_constant}

    def product(names: Iterable[str]) -> str:
        return " * ".join(name if name in random else repr(float(variables[name].location)) for name in names)

    # A margin is linear in the resistance and in the load.
    sizes = {"spacing": spacing, "span": size.span, "width": size.width, "depth": size.depth}
    per_resistance, per_load = (
        float(resistance.margin(factor, 0.0, **sizes)),
        -float(resistance.margin(0.0, 1.0, **sizes)),
    )
    capacity = f"{per_resistance!r} * {product([resistance.variable, 'model_error'])}"
    load = f"{product([*case.load.common, 'load_effect_error'])} * ({' + '.join(map(product, case.load.terms))})"
    margin = ot.SymbolicFunction(list(random), [f"{capacity} - {per_load!r} * {load}"])
    margin.setOutputDescription(["margin"])
    joint = ot.JointDistribution([to_openturns(each, name) for name, each in random.items()])
    joint.setDescription(list(random))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0.0)
    event.setName(case.load.name)
    return event
