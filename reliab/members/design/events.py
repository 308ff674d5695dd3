"""A limit state in one load case as OpenTURNS takes it: physical variables, a symbolic margin, and g < 0."""

from collections.abc import Iterable

import openturns as ot

from reliab.members.design.limit_states import LimitState, Mode
from reliab.members.loads.cases import Case
from reliab.probability.to_openturns import to_openturns


def event_of(limit: LimitState, case: Case, spacing: float) -> ot.ThresholdEvent:
    modes = limit.modes(case, spacing)
    variables = limit.variables(case, modes)
    random = {name: each for name, each in variables.items() if not each.is_constant}

    def product(names: Iterable[str]) -> str:
        return " * ".join(name if name in random else repr(float(variables[name].location)) for name in names)

    def of_mode(mode: Mode) -> str:
        size = float(mode.resistance.model.mean)
        terms = " + ".join(f"({each / size!r}) * {product(term)}" for each, term in zip(mode.effects, case.load.terms))
        capacity = f"{float(mode.factor) / size!r} * {product([mode.name, 'model_error'])}"
        return f"{capacity} - {product([*case.load.common, 'load_effect_error'])} * ({terms})"

    formula = f"min({', '.join(map(of_mode, modes))})" if modes[1:] else of_mode(modes[0])
    margin = ot.SymbolicFunction(list(random), [formula])
    margin.setOutputDescription(["margin"])
    joint = ot.JointDistribution([to_openturns(each, name) for name, each in random.items()])
    joint.setDescription(list(random))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0.0)
    event.setName(case.load.name)
    return event
