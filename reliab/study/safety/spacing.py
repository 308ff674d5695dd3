"""`[spacing]`: β against the spacing of the beams, and the largest spacing that meets the target."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

import limit_states
from reliab.errors import AnalysisError, InputError
from reliab.methods import form
from reliab.methods.answer import failed
from reliab.methods.engine import APPROXIMATIONS
from reliab.study.beams.beams import Beam, chosen_beams
from reliab.study.beams.strength_fits import fit_name, fitted, sample, strength_model
from reliab.study.core.context import Context, Job, Tables, gather
from reliab.study.core.fields import DISTINCT, WHOLE, Spacing, Steps, Target, by_form, expand, member
from reliab.study.problems.keys import Method
from reliab.study.safety.code_spacing import code_spacing
from reliab.study.safety.deflection import deflection_limit
from reliab.study.safety.design_format import FormatKeys, format_of
from reliab.study.safety.limits import Limit, Resistance
from reliab.study.safety.loads import loads_of
from reliab.study.safety.resistance import CONDITIONS, MODEL_ERROR, Allowances, Duration, ModelError, in_users_units
from reliab.study.safety.shear import shear_model

MAX_SPACINGS = 1000
_FEWEST_BEAMS = 20


class SpacingSteps(Steps):
    start: Spacing = Field(alias="from")
    to: Spacing
    count: Annotated[int, WHOLE, Field(ge=2, le=MAX_SPACINGS)]


class SpacingKeys(FormatKeys):
    values: Annotated[
        Annotated[SpacingSteps, member("steps")]
        | Annotated[list[Spacing], Field(min_length=1, max_length=MAX_SPACINGS), DISTINCT, member("list")],
        by_form(steps=lambda value: isinstance(value, dict), list=bool),
    ]
    methods: Annotated[list[Literal["integration", Method]], Field(min_length=1), DISTINCT] = [
        "form",
        "sorm",
        "integration",
    ]
    target_beta: Target = 3.0
    load_duration: Duration | None = None
    """"csa", or a number that multiplies the strength. In the product form the default is 1."""
    model_error: ModelError | None = None
    """The CoV of a lognormal factor on the strength: 0.10, or in the product form 0."""
    size_effect: bool | None = None
    """Whether a strength that holds at another size is adjusted: yes, except in the product form."""

    def completed(self, study: Any) -> "SpacingKeys":
        plain = study.loads is not None and study.loads.combination == "product"
        defaults = {
            "load_duration": 1.0 if plain else "csa",
            "model_error": 0.0 if plain else MODEL_ERROR,
            "size_effect": not plain,
        }
        return self.with_defaults(**defaults)


def prepare(keys: SpacingKeys, context: Context) -> Job:
    beams, code = chosen_beams(context), format_of(keys)
    loads_of(context)
    for beam in beams:
        if beam.recipe and beam.count < _FEWEST_BEAMS:
            raise InputError(
                f"beam {beam.name} needs a count of at least {_FEWEST_BEAMS}, and better 100,000. Raise it."
            )
    context.caution("spacing", f"Each answer takes for granted {CONDITIONS}.")

    def run() -> Tables:
        parts = []
        for beam in beams:
            limits = _limits(keys, context, beam)
            tables = gather(_tables(keys, limit) for limit in limits)
            _mark_governing(tables["max_spacing"])
            parts += [tables, _fit_sensitivity(limits[0]), code_spacing(limits[0], code, keys.methods)]
        return gather(parts)

    return run


def _limits(keys: SpacingKeys, context: Context, beam: Beam) -> list[Limit]:
    loads, topic = loads_of(context), f"beam {beam.name}"
    allowances = Allowances(duration=keys.load_duration or 1.0, model_error=keys.model_error or 0.0)
    allowances.record(context)
    size, doubts = beam.size_adjustment, (*beam.doubts, *loads.doubts)
    if size != 1 and keys.size_effect:
        context.basis(
            topic,
            f"Strength is multiplied by {size:.3f}, the ratio of the size factors.",
            "CSA O86, from secondary sources",
        )
    elif size != 1:
        context.warn(topic, f"size_effect is off, so the strength is not multiplied by {size:.3f} for the beam's size.")
        size = 1.0
    values = sample(context, beam) if beam.recipe else None
    bending_doubts = doubts
    if beam.recipe and (gap := beam.geometry.load_gap) is not None:
        context.basis(topic, f"The strength under {beam.loading} loading stands for that under the uniform load.")
        if gap < beam.geometry.span / 4:
            bending_doubts += ("Two loads this close stress less wood than a uniform load, so β is too high.",)
    resistance = Resistance(
        variable="strength",
        margin=limit_states.bending,
        model=strength_model(context, beam).times(size),
        sample=values if values is None or size == 1 else values * size,
    )
    bending = Limit(
        name="bending",
        context=context,
        beam=beam,
        resistances=(resistance,),
        cases=allowances.relevant(loads.cases),
        allowances=allowances,
        target=keys.target_beta,
        doubts=bending_doubts,
    )
    limits = [bending]
    if context.study.shear:
        model = shear_model(context)
        strength = model.strength(replace(beam.geometry, load_gap=None))
        shear = Resistance(variable="shear_strength", margin=limit_states.shear, model=strength)
        limits += [
            replace(bending, name="shear", resistances=(shear,), doubts=(*loads.doubts, *model.doubts)),
            replace(bending, name="system", resistances=(resistance, shear), doubts=bending_doubts + model.doubts),
        ]
    if context.study.deflection:
        limits.append(deflection_limit(context, beam, doubts))
    return limits


def _tables(keys: SpacingKeys, limit: Limit) -> Tables:
    name = {"beam": limit.beam.name, "limit_state": limit.name}
    curve, cases, points, largest = [], [], [], []
    for spacing in limit.context.steps(f"β of {limit.beam.name} in {limit.name}", expand(keys.values).tolist()):
        at = name | {"spacing_m": spacing / 1e3}
        for method in keys.methods:
            answer, case = limit.answer(method, spacing)
            more = {
                "beta_se": answer.error,
                "load_case": case.load.name,
                "strength_model": _model_name(limit, method),
            }
            curve.append(at | {"method": method} | answer.columns() | more)
        for case in limit.cases:
            factor = {"load_case": case.load.name, "duration_factor": limit.allowances.factor(case.load)}
            cases.append(at | factor | limit.integrate(case, spacing).columns())
        if set(keys.methods) & set(APPROXIMATIONS):
            points += [at | {"at_target": False} | row for row in _design_point(limit, spacing)]

    found = {}
    for method in keys.methods:
        row: dict[str, Any] = name | {"method": method, "target_beta": limit.target}
        try:
            found[method] = limit.max_spacing(method)
            answer, case = limit.answer(method, found[method])
            row |= {"spacing_m": found[method] / 1e3, "load_case": case.load.name}
        except AnalysisError as error:
            answer, row = failed(error), row | {"spacing_m": math.nan, "load_case": ""}
        largest.append(row | answer.verdict())
    if found:
        spacing = found.get("integration") or next(iter(found.values()))
        points += [
            name | {"spacing_m": spacing / 1e3, "at_target": True} | row for row in _design_point(limit, spacing)
        ]
    rows = {"spacing": curve, "max_spacing": largest, "load_cases": cases, "design_points": points}
    return {table: pd.DataFrame(each) for table, each in rows.items()}


def _model_name(limit: Limit, method: str) -> str:
    first = limit.resistances[0]
    if method == "integration" and first.sample is not None:
        return "sample"
    return fit_name(limit.beam) if first.variable == "strength" else first.model.family


def _design_point(limit: Limit, spacing: float) -> list[dict[str, Any]]:
    if len(limit.resistances) > 1:
        return []
    answer, case = limit.answer("form", spacing)
    if answer.failed:
        return []
    analysis = limit.analysis(case, spacing)
    point, rows = analysis.points[0], []
    for (variable, value), share in zip(
        analysis.problem.physical(point.u).items(), form.importance(analysis.problem, point)
    ):
        shown, unit = in_users_units(variable, float(value), product_form=loads_of(limit.context).product_form)
        rows.append(
            {
                "load_case": case.load.name,
                "variable": variable,
                "value": shown,
                "unit": unit,
                "importance": share,
            }
        )
    return rows


def _mark_governing(table: pd.DataFrame) -> None:
    """Mark, for each method, the single limit state with the least spacing. One that has none is the least."""
    single = table[table["limit_state"] != "system"]
    table["governs"] = table.index.isin(single["spacing_m"].fillna(0).groupby(single["method"]).idxmin())


def _fit_sensitivity(limit: Limit) -> Tables:
    """Return, by integration, β at the headline spacing and the largest spacing under each fit."""
    beam, (resistance,) = limit.beam, limit.resistances
    if beam.given:
        return {}
    size = resistance.model.mean / strength_model(limit.context, beam).mean
    variants = {} if resistance.sample is None else {"sample": limit}
    for name, model in fitted(limit.context, beam).items():
        variants[name] = replace(limit, resistances=(replace(resistance, model=model.times(size), sample=None),))

    def largest(variant: Limit) -> float:
        try:
            return variant.max_spacing("integration")
        except AnalysisError:
            return math.nan

    if math.isnan(spacing := largest(limit)):
        return {}
    rows = [
        {
            "beam": beam.name,
            "fit": name,
            "used": name == _model_name(limit, "integration"),
            "spacing_m": spacing / 1e3,
            "beta": variant.answer("integration", spacing)[0].beta,
            "max_spacing_m": largest(variant) / 1e3,
        }
        for name, variant in variants.items()
    ]
    return {"fit_sensitivity": pd.DataFrame(rows)}
