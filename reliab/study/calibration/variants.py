"""A calibration's factors or mean β, with one assumption changed at a time, and for one kind of situation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.codes.formats import Format
from reliab.errors import AnalysisError, InputError
from reliab.members.calibration.committee import Loadings, over_lifetimes, situations_of
from reliab.members.calibration.variations import Anchor, Betas, extremes, stand_ins
from reliab.members.member import Member
from reliab.methods.cases.optimise import Goal
from reliab.methods.cases.situations import Situations
from reliab.probability.marginal import Array
from reliab.study.beams.beams import beam_named
from reliab.study.beams.strength_fits import in_family
from reliab.study.calibration.beam_situations import NONE, loadings_of
from reliab.study.calibration.problem_situations import problem_situations, random_variables
from reliab.study.core.context import Context, Tables
from reliab.study.safety.lifetimes import sampling_of
from reliab.study.safety.load_keys import SnowKeys, filled
from reliab.study.safety.uncertainty.alternatives import Alternative, alternatives, as_studied, is_varied, listed

LOADINGS, CASES = 12, 32  # that stand for all: of beams, and of a typed problem
LIFETIMES = 512
MOST_VARIABLES = 20
MEAN = "mean β"
_BOUND = "It ended on its bound, and would go further."


@dataclass(frozen=True, kw_only=True)
class Variants:
    """The stand-ins as studied, and what makes them under each alternative, beside that one's columns."""

    studied: Situations
    places: Array
    others: list[tuple[dict[str, Any], Callable[[], Situations]]]


def of_beams(
    keys: Any, context: Context, members: list[tuple[str, Member, float]], given: Loadings, code: Format, betas: Array
) -> Variants:
    table, quiet = given.table, context.quiet()
    variable = table["snow"] + table["live"]
    features = (
        table["dead"] / (table["dead"] + variable),
        table["snow"] / variable,
        betas.reshape(len(members), -1).mean(0),
    )
    rows, places = stand_ins(np.column_stack(features), table["weight"].to_numpy(), LOADINGS)
    chosen = table.iloc[rows]
    sites = [name for name in table["site"].unique() if name != NONE]
    snow = {
        name: keys.snow.get(name) or filled(SnowKeys(site=name, exposure=keys.exposure), name, context.chosen_basis)
        for name in sites
    }
    few: dict[str, Any] = {
        "sites": dict.fromkeys(chosen["site"], 1.0),
        "occupancies": dict.fromkeys(chosen["occupancy"], 1.0),
    }
    few |= {"dead_ratios": chosen["dead_ratio"].unique().tolist(), "dead_ratio_weights": None}
    keys = keys.model_copy(update={"snow": snow, **few})

    def loadings(keys: Any) -> Loadings:
        found = loadings_of(keys, quiet, len(members)).like(chosen)
        if not (sampling := sampling_of(keys, quiet)):
            return found
        sampling = replace(sampling, count=min(sampling.count, LIFETIMES))
        return over_lifetimes(found, sampling, code, partial(context.spread, "Varying the assumptions"))

    studied = loadings(keys)

    def under(each: Alternative) -> Situations:
        if each.key == "model_error":
            changed = replace(studied, allowances=replace(studied.allowances, model_error=each.value))
        else:
            own = {"snow": {name: each.on_snow(load, context) for name, load in snow.items()}}
            changed = loadings(each.on_combination(each.on_allowances(keys)).model_copy(update=own))
        return situations_of(members, changed, code, "integration")

    others: list[tuple[dict[str, Any], Callable[[], Situations]]] = []
    for each in alternatives(context, keys, keys, list(snow.values()), variable=True):
        if each.key != "strength_family":
            others.append((each.columns(), partial(under, each)))
        elif changed := _in_family(quiet, members, each.value):
            others.append((each.columns(), partial(situations_of, changed, studied, code, "integration")))
    every = (np.arange(len(members))[:, None] * len(rows) + places).ravel()
    return Variants(studied=situations_of(members, studied, code, "integration"), places=every, others=others)


def _in_family(
    context: Context, members: list[tuple[str, Member, float]], family: str
) -> list[tuple[str, Member, float]]:
    """Return the members with strengths of this family, designed as before; or none, if no strength changes."""
    others = [in_family(context, beam_named(context, name), member.bending, family) for name, member, _ in members]
    pairs = zip(members, others) if any(others) else ()
    return [(name, replace(member, bending=other or member.bending), weight) for (name, member, weight), other in pairs]


def of_problem(keys: Any, context: Context, situations: Situations, code: Format, betas: Array) -> Variants:
    rows, places = stand_ins(np.column_stack([situations.labels.to_numpy(float), betas]), situations.weights, CASES)
    make = partial(problem_situations, keys.problem, context.quiet(), code, situations.method, rows=rows)
    others: list[tuple[dict[str, Any], Callable[[], Situations]]] = [
        (each.columns() | {"assumption": f"scatter of {name}"}, partial(make, wider={name: each.value}))
        for name in list(random_variables(keys.problem))[:MOST_VARIABLES]
        for each in listed(context, "scatter")
    ]
    return Variants(studied=make(), places=places, others=others)


def varied(
    context: Context,
    situations: Situations,
    goal: Goal,
    factors: dict[str, float],
    free: list[str],
    make: Callable[[Array], Variants],
) -> Tables:
    """`factors` are all those of the format, as calibrated; `make` gives the variants from each situation's β."""

    @cache
    def solved(some: Situations, values: tuple[float, ...]) -> Array:
        return some.betas(factors | dict(zip(free, values)))

    def betas_of(some: Situations) -> Betas:
        return lambda values: solved(some, tuple(values.tolist()))

    found = np.array([factors[name] for name in free])
    try:
        variants = make(betas := goal.betas(found))
    except AnalysisError as error:
        context.warn("not-varied", "calibration", f"The assumptions could not be varied. {error}")
        return {}
    anchor = Anchor(goal=goal, factors=found, betas=betas, studied=betas_of(variants.studied), places=variants.places)

    def outcome(solve: Callable[[Any], tuple[Array, Array]], given: Any) -> list[tuple[float, str]]:
        try:
            values, bound = solve(given)
        except (AnalysisError, InputError) as error:
            return [(math.nan, str(error))] * len(anchor.headline)
        return [(value, _BOUND * on) for value, on in zip(values.tolist(), bound.tolist())]

    results = [(as_studied(), [(value, "") for value in anchor.headline.tolist()])]
    for columns, variant in context.steps("Varying the assumptions", variants.others):
        results.append((columns, outcome(lambda make: anchor.under(betas_of(make())), variant)))
    if is_varied(context, "situations"):
        results += [(columns, outcome(anchor.alone, rows)) for columns, rows in _alone(situations, betas)]
    table = (
        {"beam": "", "answer": answer, **columns, "value": each[i][0], "unit": "", "remark": each[i][1]}
        for i, answer in enumerate(free or [MEAN])
        for columns, each in results
    )
    return {"assumptions": pd.DataFrame(table)}


def _alone(situations: Situations, betas: Array) -> Iterator[tuple[dict[str, Any], Array]]:
    """Yield the weakest and the strongest site, dead ratio and so on, each with its situations."""
    for column, labels in situations.labels.items():
        for rows in extremes(labels.to_numpy(), betas, situations.weights):
            label = labels.iloc[rows[0]]
            kind = str(column).replace("_", " ") if "beam" in situations.labels else f"value of {column}"
            alone = f"{label if isinstance(label, str) else format(label, '.4g')} alone"
            yield as_studied() | {"assumption": kind, "alternative": alone, "source": "this study"}, rows
