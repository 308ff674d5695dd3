"""The sections at which a beam may fail in one of Turkstra's load cases, in every pattern and zone.

At a section the stress is a weighted sum of the same random loads as on a simple span. A variable load that would
relieve the section is left out, as it may be absent.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from load_models.combinations import LoadCase
from reliab.members.design.zones.resistances import ZoneResistances
from reliab.members.loads.cases import Case
from reliab.members.loads.duration import code_duration_factor
from reliab.members.loads.model import LoadModel
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.loads.own_weight import Weight
from reliab.members.strength import zone_strengths
from reliab.methods import series
from reliab.probability.marginal import Array, Marginal, constant
from reliab.structure.diagrams import Zones

QUANTITIES = {"strength": "moment", "shear_strength": "shear", "moe": "deflection"}  # by the variable that resists
SELF_WEIGHT = "self_weight"
_NEAR_FAILURE = 2.5  # u of the leading load
_FAR = 8.0  # u of the uplift that marks out its zones, so that they exist wherever it could overcome the dead load
_OTHER_SHARES = (0.2, 2.0)  # of the variable loads, under which another section of a zone may be the worst
_ANOTHER_SECTION = 1.01
_SHAPE = 5  # of the weakest link in shear, as in CSA O86


@dataclass(frozen=True, eq=False)
class RandomLoads:
    """A load case's loads, one for each of the `names`: the permanent ones, then the leading one and its companions."""

    case: Case
    model: LoadModel
    weight: Weight | None
    multipliers: Mapping[str, float]  # where a deflection limit does not take a load as it is

    @cached_property
    def names(self) -> list[str]:
        load = self.case.load
        dead = ["dead"] * (("dead",) in load.terms and bool(self.multipliers.get("dead", 1)))
        return [
            *dead,
            *[SELF_WEIGHT] * bool(self.weight),
            *(name for name in load.nominals if self.multipliers.get(name, 1)),
        ]

    @cached_property
    def permanent(self) -> int:
        return sum(name in ("dead", SELF_WEIGHT) for name in self.names)

    @cached_property
    def variables(self) -> list[dict[str, Marginal]]:
        """Those whose product is each load. That of the self-weight is its ratio to the nominal value."""
        load = self.case.load
        terms = dict(zip([*["dead"] * (("dead",) in load.terms), *load.nominals], load.terms))
        found = {name: {key: self.case.variables[key] for key in term} for name, term in terms.items()}
        if own := self.weight and self.weight.times(1 / self.weight.nominal):
            ratio = Marginal(family="normal", location=own.mean, scale=own.sd) if own.sd else constant(own.mean)
            found[SELF_WEIGHT] = {SELF_WEIGHT: ratio}
        return [found[name] for name in self.names]

    @cached_property
    def terms(self) -> list[series.Term]:
        return [series.product(*each.values()) for each in self.variables]

    @cached_property
    def nominals(self) -> Array:
        return np.array([1.0 if name == SELF_WEIGHT else self.model.acting[name].nominal for name in self.names])

    def typical(self, u: float = _NEAR_FAILURE) -> Array:
        """Return the loads with the leading one at `u`, and the others at their means."""
        return np.array([each.at(u) if i == self.permanent else each.mean for i, each in enumerate(self.terms)])

    def effects(self, resistances: ZoneResistances, quantity: str, spacing: float) -> Array:
        """Return the effect of a unit of each load, as (loads, patterns, stations)."""
        layout, found = resistances.layout, []
        for name, nominal in zip(self.names, self.nominals):
            if self.weight and name == SELF_WEIGHT:
                found.append(layout.shares("dead") @ layout.unit[quantity] * self.weight.nominal)
            else:
                line_load = nominal * spacing * (name not in self.model.off_area)
                found.append(layout.effect(quantity, name, line_load) * (self.multipliers.get(name, 1.0) / nominal))
        patterned = any(name in ("occupancy", "snow") for name in self.names)
        return np.array(found)[:, : None if patterned else 1]

    def nominal_case(self, stresses: Array) -> LoadCase:
        """Return the case with the nominal stresses at some sections in place of its loads, for the duration factor."""
        nominal, load = np.maximum(stresses * self.nominals, 0).T, self.case.load
        dead = np.maximum(stresses[:, : self.permanent] @ self.nominals[: self.permanent], 0)
        variable = {name: each + 1e-12 for name, each in zip(self.names[self.permanent :], nominal[self.permanent :])}
        terms = (("dead",),) * bool(self.permanent) + tuple((name,) for name in variable)
        return replace(load, terms=terms, dead=dead, nominals=variable)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sections:
    """Each array has an entry for each section. A zone may have several, of which the worst counts."""

    resistance: Array  # its number in the limit state
    pattern: Array
    zone: Array
    station: Array
    start: Array
    end: Array
    reach: Array
    hogging: Array
    size_factor: Array
    distribution: Array  # its number among the simulated strengths of a lay-up's zones, or else zero
    stresses: Array  # (sections, loads), for a unit of each load; in deflection, the MOE that is just enough

    def take(self, which: Array) -> "Sections":
        return Sections(**{key: each[which] for key, each in vars(self).items()})

    @staticmethod
    def joined(some: Sequence["Sections"]) -> "Sections":
        if not some[1:]:
            return some[0]
        return Sections(**{key: np.concatenate([vars(each)[key] for each in some]) for key in vars(some[0])})


def _worst_stations(loads: RandomLoads, zones: Zones, stresses: Array) -> tuple[Array, Array]:
    """Return the zones and stations that may govern: each peak, and any other under more or less variable load."""
    first, typical, row = loads.permanent, loads.typical(), zones.row
    permanent, variable = (_total(typical[part], stresses[part]) for part in (slice(first), slice(first, None)))
    zone, station = [np.arange(len(row))], [peak := zones.peaks(permanent + variable)]
    for share in _OTHER_SHARES if 0 < first < len(typical) else ():
        total = permanent + share * variable
        other = zones.peaks(total)
        zone.append(np.flatnonzero(total[row, other] > _ANOTHER_SECTION * np.maximum(total[row, peak], 0)))
        station.append(other[zone[-1]])
    return np.concatenate(zone), np.concatenate(station)


def _total(loads: Array, effects: Array) -> Array:
    return (loads @ effects.reshape(len(loads), effects.shape[1] * effects.shape[2])).reshape(effects.shape[1:])


def _as_weakest_link(stresses: Array, total: Array, x: Array) -> Array:
    """Return the stresses at each diagram's peak, with each load's share of the whole stressed volume in them."""
    counts = np.maximum(total / np.maximum(total.max(axis=1, keepdims=True), 1e-300), 0) ** (_SHAPE - 1)
    whole = np.maximum(np.trapezoid(counts * total, x), 1e-300)
    return (np.trapezoid(counts * stresses, x) * total.max(axis=1) / whole).T


def _equivalent_spans(zones: Zones, total: Array, x: Array) -> Array:
    """Return, for each zone, the simple span under a uniform load that stresses as much wood."""
    shares = np.maximum(total, 0) / zones.spread(np.maximum(zones.largest(total), 1e-300))
    lengths = np.convolve(np.diff(x), [0.5, 0.5])
    stressed = np.add.reduceat((shares**zone_strengths.SHAPE * lengths).ravel(), zones.first)
    return np.maximum(stressed / zone_strengths.UNIFORM, 1.0)


def critical_sections(
    loads: RandomLoads, resistances: ZoneResistances, quantity: str, spacing: float, *, number: int, span_ratio: float
) -> Sections:
    """The zones are those of the moments under loads that are near to causing failure."""
    statics, span = resistances.layout.statics, resistances.member.span
    heavy, effects = (
        loads.typical(_FAR if "uplift" in loads.names else _NEAR_FAILURE),
        loads.effects(resistances, quantity, spacing),
    )
    diagram, as_one = _total(heavy, effects), quantity == "shear" and resistances.shear_is_of_whole_beam
    if quantity == "deflection":
        marks, per_unit = (
            np.broadcast_to(statics.segment + 1.0, diagram.shape),
            span_ratio / resistances.deflection_length,
        )
        zones, per_unit = Zones.of(marks), per_unit / (span.width * span.depth**3 / 12)
    elif quantity == "moment":
        marks, zones, per_unit = diagram, Zones.of(np.sign(diagram)), 1 / span.section_modulus
    else:
        marks = np.ones(diagram.shape) if as_one else _total(heavy, loads.effects(resistances, "moment", spacing))
        marks[:, [0, -1]] = marks[:, [1, -2]]  # the ends have no moment, but may have the largest shear
        zones, per_unit = Zones.of(np.sign(marks)), 1.5 / span.area
    stresses = effects * (np.sign(diagram) * per_unit)
    np.maximum(stresses[loads.permanent :], 0, out=stresses[loads.permanent :])
    start, end = zones.ends(marks, statics.x)
    if as_one:
        total = _total(heavy, stresses)
        at, stations, own = zones.row, zones.peaks(total), _as_weakest_link(stresses, total, statics.x)
        size = resistances.shear_factor(np.sign(diagram) * total / per_unit)
    else:
        at, stations = _worst_stations(loads, zones, stresses)
        own = stresses[:, zones.row[at], stations].T
        size = resistances.size_factor(np.maximum(end - start, 1.0)[at]) if quantity == "moment" else np.ones(len(at))
    hogging, distribution = (diagram[zones.row[at], stations] < 0) & (quantity == "moment"), np.zeros(len(at), int)
    if quantity == "moment" and resistances.simulated:
        spans = _equivalent_spans(zones, _total(heavy, stresses), statics.x)
        size, distribution = resistances.simulated.of_zones(hogging, spans[at])
    found = Sections(
        resistance=np.full(len(at), number),
        pattern=zones.row[at],
        zone=at,
        station=stations,
        start=start[at],
        end=end[at],
        reach=zones.largest(resistances.reach)[at],
        hogging=hogging,
        size_factor=size,
        distribution=distribution,
        stresses=own,
    )
    return found.take(own.max(axis=1) > 0)


def with_parts(loads: RandomLoads, sections: Sections, model_factors: ModelFactors) -> tuple[Array, Array]:
    """Return the shares of the loads that may be worse than all in full, as (parts, sections, loads), with the factor.

    The first part is the whole. In the others, a section keeps the whole unless less load lowers its duration factor.
    """
    whole, ones = loads.nominal_case(sections.stresses), np.ones(sections.stresses.shape)
    shares, factors = [ones], [model_factors.factor(whole) + 0 * ones[:, 0]]
    for tried in model_factors.shares(whole):
        part = ones.copy()
        part[:, loads.permanent :] = np.array(np.broadcast_arrays(*tried, ones[:, 0])[:-1]).T
        if not (acts := part[:, loads.permanent] > 1e-6).any() or (part == 1).all():
            continue
        factor = model_factors.factor(_of_part(whole, part))
        lower = acts & (factor < factors[0] - 1e-9)
        part = np.where(lower[:, None], part, 1.0)
        if not any(np.abs(part - each).max() < 1e-6 for each in shares):
            shares.append(part)
            factors.append(np.where(lower, factor, factors[0]))
    return np.array(shares), np.array(factors)


def _of_part(case: LoadCase, shares: Array) -> LoadCase:
    """A load without a share does not act, and so does not set the duration factor."""
    own = zip(case.nominals.items(), shares.T[shares.shape[1] - len(case.nominals) :])
    return replace(case, nominals={name: nominal * share for (name, nominal), share in own})


def reduction_factors(
    loads: RandomLoads, resistances: ZoneResistances, quantities: Sequence[str], sections: Sections, shares: Array
) -> Array:
    """Return the factor on each section's resistance for hogging, buckling and wet service."""
    if "deflection" in quantities:
        return np.full(len(shares), resistances.rules.stiffness_factor(resistances.member.span))
    duration = code_duration_factor(resistances.code, _of_part(loads.nominal_case(sections.stresses), shares))
    return reductions_at(resistances, quantities, sections, duration * np.ones(len(shares)))


def reductions_at(
    resistances: ZoneResistances, quantities: Sequence[str], sections: Sections, duration: Array
) -> Array:
    """The same in bending and shear, where the code has this `duration` factor for each section."""
    found = np.ones(len(duration))
    for number, quantity in enumerate(quantities):
        own = sections.resistance == number
        if quantity == "moment":
            zones = sections.hogging[own], np.maximum(sections.end - sections.start, 1.0)[own], sections.reach[own]
            found[own] = resistances.reduction_in_bending(*zones, duration[own])
        else:
            found[own] = resistances.reduction_in_shear(duration[own])
    return found
