"""Load cases of many situations as arrays, so that one sweep or one integration solves them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial, reduce
from itertools import product
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

import limit_states
from reliab.calibration.loadings import Loadings
from reliab.calibration.materials.design import DesignedMember
from reliab.codes.loads import Nominals
from reliab.members.design.limit_states import capacity_table, margin_under
from reliab.members.loads.cases import AREA_NODES, Case, share_columns
from reliab.members.loads.duration import standard_term
from reliab.members.loads.model_factors import ModelFactors
from reliab.methods import integration
from reliab.methods.cases import convolution
from reliab.methods.cases.convolution import NODES
from reliab.methods.cases.situations import Batch
from reliab.methods.core.problem import Problem
from reliab.probability import weighted
from reliab.probability.marginal import Array, Marginal, constant, stack

_multiply = partial(integration.multiply, rough=True)
_BETWEEN = CubicSpline(AREA_NODES, np.eye(len(AREA_NODES)))


@dataclass(frozen=True, kw_only=True)
class Stack:
    """One load case of many situations, with arrays for its nominals and parameters."""

    case: Case
    model_factors: ModelFactors  # for their load duration
    beams: dict[str, Marginal]
    situations: Array
    members: Array  # of each case, its row in `capacities`
    capacities: Array  # quantiles of the load that each member carries at 1 mm, over the model errors
    terms: Array  # the quantiles of each term of the load, as (terms, loadings, nodes)
    loadings: Array  # of each case, its place in `terms` and in `residuals`
    residuals: Array | None  # of sampled lifetimes, as (loadings, reductions by area, groups, nodes)
    by_area: list[Marginal]  # the sampled load at each of those reductions, if there are several


def _kind(marginal: Marginal) -> tuple[str, Any]:
    """Marginals of one kind can be stacked, and stay quick."""
    shape = round(marginal.shape, 10) if marginal.family == "gamma" else marginal.shape
    return marginal.family, shape if marginal.family in ("gamma", "tabulated") else None


@lru_cache(maxsize=2048)  # two for each place: a calibration's variants ask for the same again
def _product(*factors: Marginal) -> Array:
    return reduce(_multiply, map(integration.quantiles, factors))[convolution.TAKEN].copy()


def _quantiles(term: tuple[str, ...], cases: Sequence[Case], whole: Case) -> Array:
    """Return those of a term in each of the `cases`, which are stacked in the `whole`."""
    if term[1:]:
        return np.array([_product(*(each.variables[name] for name in term)) for each in cases])
    return np.broadcast_to(whole.variables[term[0]].at(NODES[:, None]).T, (len(cases), len(NODES)))


def stacks_of(designed: Sequence[DesignedMember], loadings: Loadings, member: Array, loading: Array) -> list[Stack]:
    """Gather the load cases of the situations, each a `member` under a `loading`, into as few as their forms allow."""
    by_form: dict[Any, list[tuple[int, Case]]] = {}
    for row, cases in enumerate(loadings.cases):
        for case in cases:
            kinds = map(_kind, case.variables.values())
            form = (
                loadings.entries[row].has_duration,
                case.load.name,
                case.load.terms,
                *case.load.nominals,
                *case.load.durations.items(),
                len(case.by_area),
                *kinds,
            )
            by_form.setdefault(form, []).append((row, case))
    by_strength: dict[Any, list[int]] = {}
    members, errors = [each.member for each in designed], [each.errors(loadings.model_factors) for each in designed]
    for i, each in enumerate(members):
        by_strength.setdefault((_kind(each.bending.model), bool(errors[i].model_error)), []).append(i)
    capacities = np.array(
        [capacity_table(each.bending, each.geometry, own.error) for each, own in zip(members, errors)]
    )

    stacks = []
    for found, beams in product(by_form.values(), by_strength.values()):
        rows, cases = np.array([row for row, _ in found]), [case for _, case in found]
        first, end = (np.searchsorted(rows, loading, side) for side in ("left", "right"))
        chosen = np.flatnonzero(np.isin(member, beams) & (end > first))
        if not chosen.size:
            continue
        which = np.concatenate([np.arange(first[each], end[each]) for each in chosen])
        situations = np.repeat(chosen, (end - first)[chosen])
        beam = np.searchsorted(beams, member[situations])
        own = {"strength": stack([members[i].bending.model for i in beams]).take(beam)}
        own |= {key: stack([errors[i].errors[key] for i in beams]).take(beam) for key in errors[0].errors}
        for key in ("span", "width", "depth"):
            own[key] = constant(np.array([getattr(members[i].geometry, key) for i in beams])[beam])
        whole = Case.stacked(cases)
        stacks.append(
            Stack(
                case=whole.take(which),
                model_factors=loadings.entries[rows[0]].model_factors,
                beams=own,
                situations=situations,
                members=beam,
                capacities=capacities[beams],
                terms=np.array([_quantiles(term, cases, whole) for term in whole.load.terms]),
                loadings=which,
                residuals=None
                if cases[0].residuals is None
                else np.array([[each.residuals for each in case.by_area or [case]] for case in cases]),
                by_area=[
                    stack([each.marginal for each in node]).take(which)
                    for node in zip(*(case.by_area for case in cases))
                ],
            )
        )
    return stacks


def _parts(whole: Case, model_factors: ModelFactors, count: int) -> tuple[Array, Array]:
    """Return the shares of the loads in full and at each part, as (loads, parts, cases), and which could govern."""
    load, shares = whole.load, [np.ones((len(whole.load.nominals), count))]
    if not (others := model_factors.shares(load)):
        return np.stack(shares, axis=1), np.ones((1, count), bool)

    def severity(part: Case) -> Any:
        """Under much dead load and median variable loads. Heavier variable loads only favour the whole."""
        values = {name: each.at(2.5 if name == "dead" else 0.0) for name, each in part.variables.items()}
        return part.load.total(values) / model_factors.factor(part.load)

    shares += (np.array(np.broadcast_arrays(*each)) for each in others)
    every = np.stack(shares, axis=1)
    fresh = [~(every[:, :i] == each[:, None]).all(axis=0).any(axis=0) for i, each in enumerate(shares)]
    taken = (severity(whole.scaled(*every)) > severity(whole)) & fresh & (every[0] > 0)
    taken[0] = True
    return every, taken


def _reduced(stacked: Stack, at: Nominals, reduction: Array) -> Case:
    """Return a case of lifetimes under the reduced occupancy, between those that were sampled."""
    case, own = stacked.case, stacked.situations
    weights = _BETWEEN(reduction[own]).T
    variables = {**case.variables, case.load.terms[-1][0]: weighted.blended(stacked.by_area, weights)}
    # Where the occupancy load stands apart as the companion, `batch_of` reduces its nominal.
    merged = standard_term(at.occupancy * reduction, at.of("snow"))[own]
    nominals = case.load.nominals if len(case.load.nominals) > 1 else dict.fromkeys(case.load.nominals, merged)
    return Case(load=replace(case.load, nominals=nominals), variables=variables)


def batch_of(stacked: Stack, at: Nominals, spacing: Array, reduction: Array) -> Batch:
    """Return the load case in full, and each of its parts for the situations in which that could govern."""
    own, case = stacked.situations, _reduced(stacked, at, reduction) if stacked.by_area else stacked.case
    model_factors = stacked.model_factors
    # The whole occupancy model scales with the reduced nominal.
    reduced = np.where(np.array([name == "occupancy" for name in case.load.nominals])[:, None], reduction[own], 1.0)
    every, taken = _parts(case.scaled(*reduced), model_factors, len(own))
    kept, shares = np.nonzero(taken)[1], every[:, taken]
    amounts = shares * reduced[:, kept]
    part = case.take(kept).scaled(*amounts)
    apart, factor = spacing[own[kept]], model_factors.factor(part.load)

    effect, members, terms, rows = apart / factor, stacked.members[kept], stacked.terms, stacked.loadings[kept]
    variable = dict(zip([term for term in case.load.terms if term != ("dead",)], amounts))
    scales = np.array([variable.get(term, 1.0) * effect for term in case.load.terms])
    if stacked.by_area:  # the sampled load then differs from situation to situation
        terms, rows = terms[:, stacked.loadings], kept
        terms[-1] = case.variables[case.load.terms[-1][0]].at(NODES[:, None]).T

    @cache
    def integrate() -> Array:
        return convolution.scaled_exceedances(terms, rows, scales, stacked.capacities, members)

    def errors() -> Array:
        if stacked.residuals is None:
            return np.full(len(kept), np.nan)
        scale = np.reshape(part.variables[part.load.terms[-1][0]].scale, (-1, 1)) * effect[:, None]
        loads = list(terms[:, rows] * scales[..., None])
        weights = _BETWEEN(reduction[own[kept]]) if stacked.by_area else np.ones((len(kept), 1))
        groups = (each[stacked.loadings[kept]] for each in np.moveaxis(stacked.residuals, 2, 0))
        residuals = (np.einsum("ck,ckn->cn", weights, each) * scale for each in groups)
        return weighted.error_of(integrate(), convolution.without_groups(loads, residuals, stacked.capacities, members))

    variables = {name: each.take(kept) for name, each in stacked.beams.items()} | dict(part.variables)
    problem = Problem(g=margin_under(limit_states.bending, part.load, "strength"), variables=variables)
    return Batch(
        problem=problem.given(spacing=apart, factor=factor),
        situations=own[kept],
        slots=np.flatnonzero(taken),
        load_case=case.load.name,
        columns=share_columns(tuple(shares), np.ones(len(kept))),
        integrate=integrate,
        errors=errors,
    )
