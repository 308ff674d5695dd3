"""The situations of a committee: beams × sites × occupancies × dead-load ratios.

A beam is designed by choosing its spacing. The nominal dead load is the ratio times the sum of the nominal
snow and occupancy loads, before any reduction by area.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

import limit_states
import load_models
from load_models.combinations import LoadCase
from load_models.loads import Load
from load_models.roof_snow import SITES, site_name
from reliab.codes.formats import Factors, Format, Nominals, design_spacing
from reliab.errors import InputError, located
from reliab.glulam.beam import Geometry
from reliab.methods import integration
from reliab.methods.problem import Problem
from reliab.probability.marginal import Marginal, constant, stack
from reliab.study.calibration.situations import MAX_SITUATIONS, Batch, Situations
from reliab.study.core.context import Context
from reliab.study.core.fields import Cov, Name, Numbers, Positive, Section, count_of, expand, written
from reliab.study.data.snow_records import record_named
from reliab.study.safety.loads import Case, OccupancyKeys, SnowKeys, Years, build_load, cases_of, record_turkstra
from reliab.study.safety.resistance import (
    MODEL_ERROR,
    Allowances,
    Duration,
    ModelError,
    demand_of,
    load_carried,
    margin_under,
)

NONE = "none"


def _equal_weights(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    return (
        dict.fromkeys(names, 1.0) if isinstance(names, list) and all(isinstance(each, str) for each in names) else given
    )


Weighted = Annotated[
    dict[Name, Positive],
    Field(min_length=1),
    BeforeValidator(_equal_weights, json_schema_input_type=dict[str, float] | list[str] | str),
]


class DeadModel(Section):
    bias: Positive | None = None
    cov: Cov | None = None


class SituationKeys(Section):
    beams: Weighted | None = None
    """Names, or names with weights; by default every beam."""
    sites: Weighted = written("all")
    """Listed sites, "all" of them, "none" for a floor, or names from `snow`."""
    occupancies: Weighted = written(NONE)
    """"office", "residence", "none" for a roof, or names from `occupancy`."""
    dead_ratios: Numbers = [0.25, 0.5, 1.0, 2.0]
    dead_ratio_weights: list[Positive] | None = None
    snow: dict[Name, SnowKeys] = Field(default_factory=dict)
    """The committee's own sites, written as in [loads]."""
    occupancy: dict[Name, OccupancyKeys] = Field(default_factory=dict)
    dead: DeadModel = DeadModel()
    years: Years = 50
    load_duration: Duration = "csa"
    model_error: ModelError = MODEL_ERROR


@dataclass(frozen=True, kw_only=True)
class Member:
    """A beam as the designer and as the probability model see it."""

    name: str
    weight: float
    geometry: Geometry
    strength: Marginal
    design_strength: float
    size_factor: float


@dataclass(frozen=True, kw_only=True)
class Loadings:
    """One row for each site, occupancy and dead-load ratio, and the load cases of each row."""

    table: pd.DataFrame
    cases: list[list[Case]]
    allowances: Allowances
    doubts: list[str]


def _named_load(kind: str, name: str, keys: SituationKeys, context: Context) -> Load | None:
    own = getattr(keys, kind)
    if name == NONE:
        return None
    if name not in own:
        with located("sites" if kind == "snow" else "occupancies"):
            given = SnowKeys(site=name) if kind == "snow" else OccupancyKeys(model=name)
            return build_load(kind, given, context, keys.years)
    with located(f"{kind}.{name}"):
        if own[name].distribution is not None:
            own[name].require("nominal", why="A design needs the nominal load.")
        return build_load(kind, own[name], context, keys.years)


def loadings_of(keys: SituationKeys, context: Context, members: int) -> Loadings:
    sites = dict.fromkeys(SITES, keys.sites["all"]) if "all" in keys.sites else {}
    with located("sites"):
        sites |= {
            name if name in (NONE, *keys.snow) else site_name(name): weight
            for name, weight in keys.sites.items()
            if name != "all"
        }
    count = count_of(keys.dead_ratios)
    if members * len(sites) * len(keys.occupancies) * count > MAX_SITUATIONS:
        raise InputError(f"this is past the limit of {MAX_SITUATIONS:,} situations. Use fewer.")
    ratios, weights = expand(keys.dead_ratios), keys.dead_ratio_weights or [1.0] * count
    if len(weights) != count or not ((ratios >= 0) & (ratios <= 100)).all():
        raise InputError("dead_ratios must be from 0 to 100, with one of dead_ratio_weights for each. Correct them.")
    snows = {name: _named_load("snow", name, keys, context) for name in sites}
    uses = {name: _named_load("occupancy", name, keys, context) for name in keys.occupancies}
    for name, load in uses.items():
        if load:  # the whole model scales with the reduced nominal
            scaled = {key: {**getattr(load, key), "reduction": 1.0} for key in ("maximum", "point_in_time")}
            uses[name] = replace(load, maximum=scaled["maximum"], point_in_time=scaled["point_in_time"])
    for statement, source, assumed in load_models.dead(1.0, bias=keys.dead.bias, cov=keys.dead.cov).basis:
        context.basis("loads", statement, source, assumed)

    allowances = Allowances(duration=keys.load_duration, model_error=keys.model_error)
    rows, cases, converted = [], [], dict[int, Any]()
    for (site, snow), (use, occupancy), (ratio, weight) in product(snows.items(), uses.items(), zip(ratios, weights)):
        nominal = {"snow": snow.nominal if snow else 0.0, "live": occupancy.nominal if occupancy else 0.0}
        if variable := sum(nominal.values()):
            dead = load_models.dead(ratio * variable, bias=keys.dead.bias, cov=keys.dead.cov) if ratio else None
            cases.append(
                allowances.relevant(
                    cases_of(load_models.turkstra(dead=dead, occupancy=occupancy, snow=snow), converted)
                )
            )
            label = {"site": site, "occupancy": use, "dead_ratio": ratio}
            rows.append(
                label | nominal | {"dead": ratio * variable, "weight": sites[site] * keys.occupancies[use] * weight}
            )
    if not rows:
        raise InputError("no situation has a snow or an occupancy load. Name a site or an occupancy.")
    allowances.record(context)
    record_turkstra(context, keys.years)
    records = (keys.snow[name].records for name in sites if name in keys.snow)
    doubts = [doubt for record in records if record for doubt in record_named(context, record).doubts]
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
    return integration.exceedance(demand_of(load, variables, variables["model_error"]), capacity).beta


def _templates(members: list[Member], loadings: Loadings) -> list[Batch]:
    """Gather the load cases of all situations into as few problems as their forms allow."""
    by_form: dict[Any, list[tuple[int, Case]]] = {}
    for row, cases in enumerate(loadings.cases):
        for case in cases:
            by_form.setdefault((case.load.name, case.load.terms, *map(_kind, case.variables.values())), []).append(
                (row, case)
            )
    by_strength: dict[Any, list[int]] = {}
    for i, member in enumerate(members):
        by_strength.setdefault(_kind(member.strength), []).append(i)
    batches = []
    for found, beams in product(by_form.values(), by_strength.values()):
        rows, cases = np.array([row for row, _ in found]), [case for _, case in found]
        beam, case_index = (each.ravel() for each in np.indices((len(beams), len(rows))))
        variables = {
            "strength": stack([members[i].strength for i in beams]).take(beam),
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


def beam_situations(
    members: list[Member], loadings: Loadings, code: Format, method: str, doubts: tuple[str, ...] = ()
) -> Situations:
    table = pd.concat([loadings.table] * len(members), ignore_index=True)
    dead, live, snow = (table[key].to_numpy() for key in ("dead", "live", "snow"))
    templates = _templates(members, loadings)

    def of_beams(values: list[Any]) -> np.ndarray:
        return np.repeat(values, len(loadings.table))

    strength, size = (
        of_beams([each.design_strength for each in members]),
        of_beams([each.size_factor for each in members]),
    )
    span, modulus = (
        of_beams([each.geometry.span for each in members]),
        of_beams([each.geometry.section_modulus for each in members]),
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

    weights = table["weight"].to_numpy() * of_beams([each.weight for each in members])
    labels = table[["site", "occupancy", "dead_ratio"]].copy()
    labels.insert(0, "beam", of_beams([each.name for each in members]))
    return Situations(
        labels=labels,
        weights=weights / weights.sum(),
        design=design,
        method=method,
        doubts=(*doubts, *loadings.doubts),
    )
