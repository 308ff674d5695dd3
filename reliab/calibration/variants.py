"""A calibration's factors or mean β, with one assumption changed at a time, and for one kind of situation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from reliab import parallel
from reliab.calibration.designs import Designs
from reliab.calibration.loadings import Loadings, loadings_of
from reliab.calibration.materials.design import NONE, DesignedMember
from reliab.calibration.materials.situation import MaterialSituation
from reliab.calibration.variations import Anchor, Betas, extremes, stand_ins
from reliab.errors import AnalysisError, InputError
from reliab.members.analyses.alternatives import AS_STUDIED, Alternative, alternatives
from reliab.methods.cases.optimise import Goal
from reliab.methods.cases.situations import Situations
from reliab.notes import Notes
from reliab.probability.marginal import Array
from reliab.result import Tables

LOADINGS = 12  # that stand for all
LIFETIMES = 512
MEAN = "mean β"
_BOUND = "The factor reached one of its bounds."


@dataclass(frozen=True, kw_only=True)
class Variants:
    """The stand-ins as studied, and what makes them under each alternative, beside that one's columns."""

    studied: Situations
    places: Array
    others: list[tuple[dict[str, Any], Callable[[], Situations]]]


def _stand_ins(designs: Designs, betas: Array) -> tuple[Array, Array]:
    """Return the loadings that stand for all, and for each loading the place of its stand-in among them.

    One with wind stands only for others with wind, and one with a duration effect only for others with that.
    """
    every, loading = designs.loadings, designs.loading
    dead, variable, weights = every.nominals("dead"), every.variable, np.bincount(loading, designs.weights)
    shares = (every.nominals(kind) / variable for kind in ("snow", "wind"))
    features = np.column_stack([dead / (dead + variable), *shares, np.bincount(loading, betas) / np.bincount(loading)])
    kinds, chosen = 2 * every.has_duration + (every.nominals("wind") > 0), np.empty(len(dead), int)
    for rows in (np.flatnonzero(kinds == kind) for kind in np.unique(kinds)):
        some, places = stand_ins(features[rows], weights[rows], LOADINGS)
        chosen[rows] = rows[some][places]
    rows, places = np.unique(chosen, return_inverse=True)
    return rows, places


def of_designs(designs: Designs, vary: Sequence[str], betas: Array) -> Variants:
    every, (rows, stands_for) = designs.loadings, _stand_ins(designs, betas)
    pairs, places = np.unique(designs.member * len(rows) + stands_for[designs.loading], return_inverse=True)

    kept: dict[Any, Any] = {}

    def loadings(entries: list[MaterialSituation]) -> Loadings:
        sampling = entries[0].situation._loads.sampling
        fewer = sampling and replace(sampling, count=min(sampling.count, LIFETIMES), with_errors=False, kept=kept)
        return loadings_of(entries, [designs.code], fewer, "Varying the assumptions")

    chosen, member = [every.entries[row] for row in rows], pairs // len(rows)
    few = replace(
        designs, loadings=loadings(chosen), member=member, loading=pairs % len(rows), weights=np.ones(len(pairs))
    )

    def under(alternative: Alternative) -> Situations:
        if alternative.key == "model_error":
            changed = replace(few.loadings, model_factors=replace(every.model_factors, model_error=alternative.value))
        else:
            changed = loadings([replace(each, situation=alternative.on(each.situation)) for each in chosen])
        return replace(few, loadings=changed).situations("integration")

    def in_family(designed: DesignedMember, family: str) -> DesignedMember:
        """It is designed as before."""
        bending = designed.member.in_family(family)
        return replace(designed, member=replace(designed.member, bending=bending)) if bending else designed

    idle = {
        "model_error": all(each.material for each in designs.members),
        "load_duration": not every.has_duration.any(),
    }
    idle["combination"] = idle["load_duration"] and not any(each._loads.variable[1:] for each in every.situations)
    others: list[tuple[dict[str, Any], Callable[[], Situations]]] = []
    for each in alternatives(every.situations, [key for key in vary if not idle.get(key)]):
        if each.key != "strength_family":
            others.append((each.columns(), partial(under, each)))
        elif (members := [in_family(member, each.value) for member in few.members]) != list(few.members):
            others.append((each.columns(), partial(replace(few, members=members).situations, "integration")))
    return Variants(studied=few.situations("integration"), places=places, others=others)


def varied(
    situations: Situations,
    goal: Goal,
    factors: dict[str, float],
    free: list[str],
    make: Callable[[Array], Variants],
    notes: Notes,
    *,
    alone: bool,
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
        notes.warn(
            "not-varied",
            "calibration",
            f"The assumptions could not be varied, so their effect on the result is unknown. {error}",
        )
        return {}
    anchor = Anchor(goal=goal, factors=found, betas=betas, studied=betas_of(variants.studied), places=variants.places)

    def outcome(solve: Callable[[Any], tuple[Array, Array]], given: Any) -> list[dict[str, Any]]:
        try:
            values, bound = solve(given)
        except (AnalysisError, InputError) as error:
            return [_outcome(math.nan, str(error))] * len(anchor.headline)
        return [
            _outcome(value, _BOUND if on else "", on_bound=on) for value, on in zip(values.tolist(), bound.tolist())
        ]

    results = [(AS_STUDIED, [_outcome(value) for value in anchor.headline.tolist()])]
    for columns, variant in parallel.steps("Varying the assumptions", variants.others):
        results.append((columns, outcome(lambda make: anchor.under(betas_of(make())), variant)))
    if alone:
        results += [(columns, outcome(anchor.alone, rows)) for columns, rows in _alone(situations, betas)]
    table = (
        {"beam": "", "answer": answer, **columns, **each[i]}
        for i, answer in enumerate(free or [MEAN])
        for columns, each in results
    )
    return {"assumptions": pd.DataFrame(table)}


def _outcome(value: float, remark: str = "", *, on_bound: bool = False) -> dict[str, Any]:
    return {"value": value, "unit": "", "remark": remark, "on_bound": on_bound}


def _alone(situations: Situations, betas: Array) -> Iterator[tuple[dict[str, Any], Array]]:
    """Yield the weakest and the strongest site, dead ratio and so on, each with its situations."""
    for column, labels in situations.labels[list(situations.groups or situations.labels)].items():
        for rows in extremes(labels.to_numpy(), betas, situations.weights):
            if (label := labels.iloc[rows[0]]) == NONE and column == "beam":
                continue
            kind = str(column).replace("_", " ") if "beam" in situations.labels else f"value of {column}"
            alone = f"{label if isinstance(label, str) else format(label, '.4g')} alone"
            yield AS_STUDIED | {"assumption": kind, "alternative": alone, "source": "this study"}, rows
