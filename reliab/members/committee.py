"""The situations of a committee: members × sites × occupancies × dead-load ratios.

A member is designed by choosing its spacing. The nominal dead load is the ratio times the sum of the nominal
snow and occupancy loads, before any reduction by area.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

import limit_states
from load_models.combinations import LoadCase, turkstra
from load_models.loads import Load
from reliab.codes.formats import Factors, Format, Nominals, design_spacing
from reliab.errors import InputError
from reliab.glulam.beam import Geometry
from reliab.members.cases import Allowances, Case, cases_of
from reliab.members.member import Member
from reliab.members.reliability import load_carried, margin_under
from reliab.methods import integration
from reliab.methods.problem import Problem
from reliab.methods.situations import Batch, Situations
from reliab.probability.marginal import Marginal, constant, stack

Weighted = Sequence[tuple[str, Load | None, float]]  # name, load, weight


@dataclass(frozen=True, kw_only=True)
class Loadings:
    """One row for each site, occupancy and dead-load ratio, and the load cases of each row."""

    table: pd.DataFrame
    cases: list[list[Case]]
    allowances: Allowances
    doubts: tuple[str, ...]


def every_loading(
    sites: Weighted,
    uses: Weighted,
    ratios: Sequence[tuple[float, float]],
    dead_load: Callable[[float], Load],
    allowances: Allowances,
    doubts: tuple[str, ...] = (),
) -> Loadings:
    rows, cases, converted = [], [], dict[int, Any]()
    for (site, snow, by_site), (use, occupancy, by_use), (ratio, by_ratio) in product(sites, uses, ratios):
        nominal = {"snow": snow.nominal if snow else 0.0, "live": occupancy.nominal if occupancy else 0.0}
        if occupancy:  # the whole model scales with the reduced nominal
            peak, usual = ({**each, "reduction": 1.0} for each in (occupancy.maximum, occupancy.point_in_time))
            occupancy = replace(occupancy, maximum=peak, point_in_time=usual)
        if variable := sum(nominal.values()):
            dead = dead_load(ratio * variable) if ratio else None
            cases.append(allowances.relevant(cases_of(turkstra(dead=dead, occupancy=occupancy, snow=snow), converted)))
            label = {"site": site, "occupancy": use, "dead_ratio": ratio}
            rows.append(label | nominal | {"dead": ratio * variable, "weight": by_site * by_use * by_ratio})
    if not rows:
        raise InputError("no situation has a snow or an occupancy load. Name a site or an occupancy.")
    return Loadings(table=pd.DataFrame(rows), cases=cases, allowances=allowances, doubts=doubts)


def _kind(marginal: Marginal) -> tuple[str, Any]:
    """Marginals of one kind can be stacked, and stay quick."""
    shape = round(marginal.shape, 10) if marginal.family == "gamma" else marginal.shape
    return marginal.family, shape if marginal.family in ("gamma", "tabulated") else None


def _integrate(load: LoadCase, problem: Problem) -> float:
    variables = problem.variables
    size = Geometry(**{key: variables[key].location for key in ("width", "depth", "span")})
    carried = load_carried(limit_states.bending, size) * variables["factor"].location / variables["spacing"].location
    capacity = integration.capacity_of(variables["strength"].times(carried))
    return integration.exceedance(Case(load=load, variables=variables).demand(variables["model_error"]), capacity).beta


def _templates(members: Sequence[Member], loadings: Loadings) -> list[Batch]:
    """Gather the load cases of all situations into as few problems as their forms allow."""
    by_form: dict[Any, list[tuple[int, Case]]] = {}
    for row, cases in enumerate(loadings.cases):
        for case in cases:
            by_form.setdefault((case.load.name, case.load.terms, *map(_kind, case.variables.values())), []).append(
                (row, case)
            )
    by_strength: dict[Any, list[int]] = {}
    for i, member in enumerate(members):
        by_strength.setdefault(_kind(member.bending.model), []).append(i)
    batches = []
    for found, beams in product(by_form.values(), by_strength.values()):
        rows, cases = np.array([row for row, _ in found]), [case for _, case in found]
        beam, case_index = (each.ravel() for each in np.indices((len(beams), len(rows))))
        variables = {
            "strength": stack([members[i].bending.model for i in beams]).take(beam),
            "model_error": loadings.allowances.error,
        }
        variables |= {
            name: stack([each.variables[name] for each in cases]).take(case_index) for name in cases[0].variables
        }
        for key in ("span", "width", "depth"):
            variables[key] = constant(np.array([getattr(members[i].geometry, key) for i in beams])[beam])
        problem = Problem(g=margin_under(limit_states.bending, cases[0].load, "strength"), variables=variables)
        situations = np.array(beams)[beam] * len(loadings.cases) + rows[case_index]
        batches.append(
            Batch(
                problem=problem,
                situations=situations,
                load_case=cases[0].load.name,
                integrate=partial(_integrate, cases[0].load),
            )
        )
    return batches


def situations_of(
    members: Sequence[tuple[str, Member, float]], loadings: Loadings, code: Format, method: str
) -> Situations:
    """Return each member, which comes with its name and weight, under each loading."""
    table = pd.concat([loadings.table] * len(members), ignore_index=True)
    dead, live, snow = (table[key].to_numpy() for key in ("dead", "live", "snow"))
    names, beams, weights = zip(*members)
    templates = _templates(beams, loadings)
    strength, size, span, modulus = (
        np.repeat(list(map(attrgetter(key), beams)), len(loadings.table))
        for key in ("design_strength", "size_factor", "geometry.span", "geometry.section_modulus")
    )

    def design(factors: Factors, multiplier: Any) -> tuple[dict[str, Any], list[Batch]]:
        at = Nominals(dead=dead, occupancy=live, snow=snow, strength=strength * multiplier, size=size)
        spacing, reduction = design_spacing(code, factors, at, span=span, section_modulus=modulus)
        reduced = live * reduction
        variable = {"dead": (0 * snow, 0 * snow), "occupancy": (reduced, snow), "snow": (snow, reduced)}
        batches = []
        for batch in templates:
            own = batch.situations
            factor = loadings.allowances.on(dead[own], *(each[own] for each in variable[batch.load_case]))
            problem = batch.problem.given(spacing=spacing[own], reduction=reduction[own], factor=factor)
            batches.append(replace(batch, problem=problem))
        nominals = {"dead_kpa": dead * 1e3, "occupancy_kpa": reduced * 1e3, "snow_kpa": snow * 1e3}
        return {**nominals, "design_strength_mpa": at.strength, "spacing_m": spacing / 1e3}, batches

    weight = table["weight"].to_numpy() * np.repeat(weights, len(loadings.table))
    labels = table[["site", "occupancy", "dead_ratio"]].copy()
    labels.insert(0, "beam", np.repeat(names, len(loadings.table)))
    doubts = (*(doubt for beam in beams for doubt in beam.bending.doubts), *loadings.doubts)
    return Situations(labels=labels, weights=weight / weight.sum(), design=design, method=method, doubts=doubts)
