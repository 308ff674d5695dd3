"""Each beam's strength as a sample and as a fitted distribution, and the tables that describe them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.errors import InputError, located
from reliab.glulam.layup import write_layup
from reliab.members.member import Resistance
from reliab.members.strength import (
    MOST_FITTED,
    TAIL_FROM,
    Summary,
    fit_each,
    lognormal_like,
    same_fifth_percentile,
    summarise,
)
from reliab.probability.marginal import SHAPED, Marginal
from reliab.probability.samples import MIN_FAILURES, sample_of
from reliab.study.beams.beam_keys import BeamKeys
from reliab.study.beams.beams import Beam, beam_named
from reliab.study.beams.simulation import require_feasible, simulated, simulated_table
from reliab.study.beams.unused_keys import record_beam
from reliab.study.core.context import Context, Job, Tables, gather, shared
from reliab.study.core.distributions import describe

_CURVE = special.ndtr(np.linspace(-4.5, 3.5, 161))


def sample(context: Context, beam: Beam) -> np.ndarray | None:
    if beam.recipe:
        return simulated(context, beam)["mor_mpa"].to_numpy()
    return beam.tests.values if beam.tests else None


@shared
def summary(context: Context, beam: Beam) -> Summary:
    return summarise(beam.given or np.asarray(sample(context, beam)))


def fit_name(beam: Beam) -> str:
    if beam.given:
        return "given"
    size = len(beam.tests.values) if beam.tests else beam.count
    return beam.keys.fit if beam.keys.fit != "auto" else "weibull-tail" if size >= TAIL_FROM else "weibull"


def to_fit(context: Context, beam: Beam) -> tuple[np.ndarray, np.ndarray | None]:
    return np.asarray(sample(context, beam))[:MOST_FITTED], beam.tests.censored[:MOST_FITTED] if beam.tests else None


@shared
def candidate_fits(context: Context, beam: Beam) -> dict[str, Marginal | InputError]:
    return {"given": beam.given} if beam.given else fit_each(*to_fit(context, beam), beam.keys.tail)


def fitted(context: Context, beam: Beam) -> dict[str, Marginal]:
    return {name: each for name, each in candidate_fits(context, beam).items() if isinstance(each, Marginal)}


def strength_model(context: Context, beam: Beam) -> Marginal:
    """Return the distribution that stands for the beam's strength."""
    if beam.variant is not None:  # it is only integrated, which needs no fit
        return lognormal_like(beam.variant["mor_mpa"].to_numpy())
    model = candidate_fits(context, beam)[fit_name(beam)]
    if isinstance(model, InputError):
        raise InputError(f"beam {beam.name}: {model}")
    how = "that of its grade" if beam.grade else "as given" if beam.given else f"fitted as {fit_name(beam)}"
    context.basis("strength-model", f"beam {beam.name}", f"Bending strength is {how}: {describe(model)}.", "this study")
    return model


def with_model(context: Context, beam: Beam, bending: Resistance, model: Marginal) -> Resistance:
    """Return the beam's resistance with another model of its strength, which takes the same adjustment for size."""
    return replace(bending, model=model.times(bending.model.mean / strength_model(context, beam).mean), sample=None)


def in_family(
    context: Context, beam: Beam, bending: Resistance, family: str, *, by_sample: bool = False
) -> Resistance | None:
    """Return the resistance with a strength of this family, or None if it has that already or cannot have it.

    `by_sample` says that simulated beams have stood for themselves, so that their own fit is a change too.
    """
    model = same_fifth_percentile(beam.given, family) if beam.given else fitted(context, beam).get(family)
    unchanged = family == fit_name(beam) and not (by_sample and beam.recipe)
    return None if model is None or unchanged else with_model(context, beam, bending, model)


def prepare(entries: dict[str, BeamKeys], context: Context) -> Job:
    beams = []
    for name in entries:
        with located(name):
            beams.append(beam_named(context, name))
        record_beam(context, beams[-1], fit_name(beams[-1]))
    require_feasible((beam.recipe, beam.count) for beam in beams if beam.recipe)
    stocks = {beam.stock.name: beam.stock for beam in beams if beam.stock}

    def run() -> Tables:
        built_in = (
            {"grades": stock.table} for name, stock in stocks.items() if name not in (context.study.stocks or {})
        )
        tables = gather([*(_tables(context, beam) for beam in beams), *built_in])
        return tables | ({"simulated_beams": simulated_table(context)} if stocks else {})

    return run


def _tables(context: Context, beam: Beam) -> Tables:
    size, figures, values = beam.geometry, summary(context, beam), sample(context, beam)
    row: dict[str, Any] = {
        "beam": beam.name,
        "source": "simulated" if beam.recipe else "tests" if beam.tests else "grade" if beam.grade else "given",
        "layup": write_layup([grade.name for grade in beam.recipe.laminations]) if beam.recipe else "",
        "width_mm": size.width,
        "depth_mm": size.depth,
        "span_m": size.span / 1e3,
        "loading": beam.loading if beam.recipe else "",
        "n": 0 if values is None else len(values),
        "mean_mpa": figures.mean,
        "cov": figures.cov,
        "r05_mpa": math.nan if figures.r05 is None else figures.r05,
        "first_failure_mpa": math.nan,
        "moe_mpa": float(beam.moe.mean) if beam.moe else math.nan,
        "joint_share": math.nan,
    }
    if beam.recipe:
        beams = simulated(context, beam)
        row |= {column: float(beams[column].mean()) for column in ("first_failure_mpa", "moe_mpa")}
        row["joint_share"] = float((beams["failure_in"] == "finger joint").mean())
    models = fitted(context, beam)
    fit_rows = [
        {
            "beam": beam.name,
            "fit": name,
            "used": name == fit_name(beam),
            "mean_mpa": float(model.mean),
            "cov": float(model.sd / model.mean),
            "p05_mpa": float(model.quantile(0.05)),
            "shape": model.shape if model.family in SHAPED else math.nan,
            "scale_mpa": float(model.scale),
            "location_mpa": float(model.location),
        }
        for name, model in models.items()
    ]
    curves = {name: (_CURVE, model.quantile(_CURVE)) for name, model in models.items()}
    tables = {"beams": pd.DataFrame([row]), "strength_fits": pd.DataFrame(fit_rows)}
    if beam.grade or beam.keys.unbraced_length or beam.keys.changed("self_weight", "service"):
        built: dict[str, Any] = {
            "beam": beam.name,
            "grade": beam.grade.name if beam.grade else "",
            "service": beam.keys.service,
        }
        built |= {"self_weight": beam.keys.self_weight, "unbraced_length_m": (beam.keys.unbraced_length or 0) / 1e3}
        tables["as_built"] = pd.DataFrame([built])
    if beam.grade:  # there is nothing to compare its one distribution with
        return tables
    if values is not None and len(values) >= MIN_FAILURES:
        curves["sample"] = sample_of(*to_fit(context, beam)).plotting_points()
    if beam.tests:
        tests = {"row": beam.tests.table.rows, "mor_mpa": beam.tests.values, "censored": beam.tests.censored}
        tables["tested_beams"] = pd.DataFrame({"beam": beam.name, **tests})
    parts = (
        {"strength_curves": pd.DataFrame({"beam": beam.name, "series": name, "probability": p, "strength_mpa": x})}
        for name, (p, x) in curves.items()
    )
    return tables | gather(parts)
