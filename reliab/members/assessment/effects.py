"""The stresses in a beam's zones: in its past, in a proof test, and in its remaining life."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from load_models.combinations import LoadCase
from reliab.members.design.model import SituationModel
from reliab.members.design.zones.sections import (
    RandomLoads,
    Sections,
    critical_sections,
    reduction_factors,
    reductions_at,
)
from reliab.members.loads.cases import NO_LOAD, Case
from reliab.members.loads.duration import code_duration_factor
from reliab.members.loads.model import LoadModel
from reliab.members.loads.own_weight import Weight
from reliab.probability.marginal import Array

QUANTITIES = ("moment", "shear")
_BRIEF = LoadCase(name="wind", variables={}, terms=(("wind",),), nominals={"wind": 1.0}, durations={"wind": "wind"})


@dataclass(frozen=True, kw_only=True)
class Period:
    name: str  # "past", "test" or "future"
    years: float = 0.0
    weights: tuple[Weight | None, Weight | None]  # the self-weight, and the added load or the proof load


@dataclass(frozen=True, kw_only=True)
class Effect:
    """The strength that one zone needs is the model error × Σ weight × load. Those that are equal need the same."""

    period: Period
    names: tuple[str, ...]
    weights: tuple[float, ...]
    loads: RandomLoads = field(compare=False)
    kind: tuple[str, bool] = field(compare=False)  # its quantity, and whether it is hogging
    ends: tuple[float, float] = field(compare=False)
    at: float = field(compare=False)
    as_reference: Callable[[Array], Array] = field(compare=False)  # where the zone has a distribution of its own

    def covers(self, other: "Effect") -> bool:
        """Whether both are in the same wood. The ends of a zone move with the loads."""
        return self.kind == other.kind and self.ends[0] <= other.at <= self.ends[1]

    @property
    def permanent_share(self) -> float:
        """Of its nominal stress."""
        stresses = np.array(self.weights) * self.loads.nominals
        return float(stresses[: self.loads.permanent].sum() / max(np.abs(stresses).sum(), 1e-300))


def effect_at(
    model: SituationModel, period: Period, loads: RandomLoads, quantity: str, at: Sections, row: int, weights: Array
) -> Effect:
    start, end, zones = float(at.start[row]), float(at.end[row]), model.zones
    own = zones.simulated[at.distribution[row]] if zones.simulated and at.distribution[row] else None
    return Effect(
        period=period,
        names=tuple(loads.names),
        weights=tuple(float(f"{each:.10g}") for each in weights),
        loads=loads,
        kind=(quantity, bool(at.hogging[row])),
        ends=(start, end),
        # The shear force may be greatest at the very end of a zone.
        at=float(model.zones.layout.statics.x[at.station[row]]) if quantity == "moment" else (start + end) / 2,
        as_reference=partial(own.as_reference, adjustment=zones.adjustment) if own else np.asarray,
    )


def _whole_beam_loaded(model: SituationModel, period: Period, loads: RandomLoads, spacing: float) -> list[Effect]:
    found, factors = list[Effect](), model.criteria.model_factors
    for quantity in QUANTITIES if loads.names else ():
        every = critical_sections(loads, model.zones, quantity, spacing, number=0, span_ratio=1.0)
        sections = every.take(every.pattern == 0)
        if not (count := len(sections.zone)):
            continue
        if period.name == "test":
            brief = np.full(count, code_duration_factor(model.code, _BRIEF))
            factor = reductions_at(model.zones, [quantity], sections, brief)
        else:
            # A factor for a long duration describes a loss that takes many years. Having stood for a few shows little.
            duration = np.maximum(factors.factor(loads.nominal_case(sections.stresses)), factors.standard_term)
            whole = np.ones(sections.stresses.shape)
            factor = duration * reduction_factors(loads, model.zones, [quantity], sections, whole)
        weights = sections.stresses / (factor * sections.size_factor)[:, None]
        found += [effect_at(model, period, loads, quantity, sections, row, weights[row]) for row in range(count)]
    return found


def _dead_alone(model: SituationModel) -> Case:
    return model.loads.cases[0] if "dead" in model.loads.acting else NO_LOAD


def in_test(model: SituationModel, proof_load: float, spacing: float) -> list[Effect]:
    """The proof load lies on the whole beam, on top of the dead load, and acts on the short-term strength."""
    proof, own = Weight(nominal=1.0, mean=1.0, sd=0.0).times(proof_load * spacing), model.member.weight
    loads = RandomLoads(_dead_alone(model), model.loads, proof.plus(own), {})
    return _whole_beam_loaded(model, Period(name="test", weights=(own, proof)), loads, spacing)


def _acted(loads: LoadModel, name: str, *, as_companion: bool, damage: bool) -> bool:
    """Whether a variable load counts in the past. What is on the safe side for the future overrates the past."""
    load = loads.acting[name]
    if loads.sampling:  # not one that is taken never to change, nor a storm that has the duration factor of snow
        return bool(load.process and load.process.annual) and (damage or not (as_companion and name == "wind"))
    return not as_companion or (name == "occupancy" and load.point_in_time != load.maximum)


def in_past(model: SituationModel, years: float, spacing: float) -> list[Effect]:
    """The loads lay on the whole beam, because the worst pattern may never have occurred."""
    loads, own = model.loads, model.member.weight
    acted = partial(_acted, loads, damage=bool(model.criteria.model_factors.curve))
    cases = [case for case in loads.cases if case.load.name != "dead" and acted(case.load.name, as_companion=False)]
    if model.criteria.model_factors.curve:  # all downward loads have one history
        cases = list({case.load.name == "uplift": case for case in reversed(cases)}.values())
    if all(case.load.name == "uplift" for case in cases):
        cases.append(_dead_alone(model))
    period, found = Period(name="past", years=years, weights=(own, None)), list[Effect]()
    for case in cases:
        companions = {name: float(acted(name, as_companion=True)) for name in list(case.load.nominals)[1:]}
        found += _whole_beam_loaded(model, period, RandomLoads(case, loads, own, companions), spacing)
    return found
