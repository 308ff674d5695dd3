"""`[spacing]`: β against the spacing of the beams, and the largest spacing that meets the target."""

import math
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from reliab.errors import AnalysisError
from reliab.members.cases import SHARES, Allowances, Case
from reliab.members.lifetimes import one_lifetime
from reliab.members.member import Member
from reliab.members.reliability import Limit, beta_at, by_load_case, largest_spacing, sag_limit, strength_limits
from reliab.methods.approximations import form
from reliab.methods.core.answer import failed
from reliab.methods.engine import APPROXIMATIONS
from reliab.study.beams.beams import Beam, chosen_beams
from reliab.study.core.context import Context, Job, Tables, gather
from reliab.study.core.fields import DISTINCT, WHOLE, Spacing, Steps, by_form, expand, member
from reliab.study.problems.keys import Method
from reliab.study.safety.allowances import allowances_of
from reliab.study.safety.as_built import built, require_buildable
from reliab.study.safety.code_spacing import code_spacing
from reliab.study.safety.deflection import moe_of, sag_loads
from reliab.study.safety.demands import DemandKeys
from reliab.study.safety.design_format import format_of, record_basis
from reliab.study.safety.lifetimes import sampling_of
from reliab.study.safety.loads import combined, loads_of, loads_with, under_exposures
from reliab.study.safety.members import as_member
from reliab.study.safety.sensitivity import by_exposure, fit_sensitivity, model_name
from reliab.study.safety.shear import shear_of

MAX_SPACINGS = 1000


class SpacingSteps(Steps):
    start: Spacing = Field(alias="from")
    to: Spacing
    count: Annotated[int, WHOLE, Field(ge=2, le=MAX_SPACINGS)]


class SpacingKeys(DemandKeys):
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
    size_effect: bool | None = None
    """Whether a strength that holds at another size is adjusted: yes, except in the product form."""

    def completed(self, study: Any, basis: Any) -> "SpacingKeys":
        keys = self.shared_in(study)
        if study.loads is not None and study.loads.product_form:
            keys = self.with_defaults(load_duration=1.0, model_error=0.0, load_effect_error=0.0, size_effect=False)
        return keys.with_defaults(size_effect=True).with_allowances(basis).with_design(basis)


def spacing_keys(study: Any, basis: Any, **own: Any) -> SpacingKeys:
    """Return `[spacing]` as the study has it or would have it, with those of these keys that are given."""
    keys = study.spacing or SpacingKeys.model_validate({"values": ["1 m"]})
    return keys.model_copy(update={key: own[key] for key in own if own[key] is not None}).completed(study, basis)


def recorded_allowances(keys: SpacingKeys, context: Context) -> Allowances:
    """Return the allowances, and record all that a β rests on beside its loads."""
    allowances = allowances_of(keys, context)
    if not context.study.loads.product_form:
        record_basis(context, keys, context.study.loads.years)
    return allowances


def prepare(keys: SpacingKeys, context: Context) -> Job:
    beams, code = chosen_beams(context), format_of(keys, context)
    loads_of(context)
    for beam in beams:
        require_buildable(context, beam, code)
    allowances = recorded_allowances(keys, context)

    def run() -> Tables:
        parts, adjusted, given = [], False, loads_of(context)
        loads = loads_with(context, allowances)
        exposures = {
            name: loads if each is given else combined(context, each, allowances)
            for name, each in under_exposures(context).items()
        }
        if allowances.curve and (sampling := sampling_of(context.study.loads, context)):
            shown = one_lifetime(allowances.curve, sampling, **given.acting)
            parts.append({"lifetime": shown.assign(situation="the study's loads")})
        for beam in beams:
            member, limits = limits_of(context, beam)
            adjusted |= member.size_adjustment != 1
            tables = gather(_tables(keys, context, beam, *each) for each in limits.items())
            _mark_governing(tables["max_spacing"])
            parts += [tables, fit_sensitivity(context, beam, limits["bending"])]
            parts.append(by_exposure(context, beam, limits["bending"], exposures))
            parts.append(code_spacing(context, beam, member, limits["bending"], code, keys.methods))
        if not adjusted and keys.size_effect == context.study.loads.product_form:  # against its default
            context.unused("spacing", "each strength holds at its beam's own size", "size_effect")
        return gather(parts)

    return run


def limits_of(context: Context, beam: Beam) -> tuple[Member, dict[str, Limit]]:
    keys = context.study.spacing
    code, allowances = format_of(keys, context), allowances_of(keys, context)
    sag, more = context.study.deflection, dict[str, Any](size_effect=keys.size_effect)
    if context.study.shear:
        more["shear"] = shear_of(context, beam)
    if sag:
        more["moe"] = moe_of(context, beam)
    member = built(context, beam, as_member(context, beam, allowances, **more), code)
    limits = strength_limits(member, loads_with(context, allowances), keys.target, context.study.seed)
    if sag:
        own = {"allowances": Allowances(model_error=sag.model_error), "target": sag.target_beta}
        limits["deflection"] = sag_limit(
            member, sag_loads(context), sag.span_ratio, sag.on_dead, seed=context.study.seed, **own
        )
    return member, limits


def _tables(keys: SpacingKeys, context: Context, beam: Beam, state: str, limit: Limit) -> Tables:
    name = {"beam": beam.name, "limit_state": state}
    curve, cases, points, largest = [], [], [], []
    for spacing in context.steps(f"β of {beam.name} in {state}", expand(keys.values).tolist()):
        at = name | {"spacing_m": spacing / 1e3}
        for method in keys.methods:
            answer, case = beta_at(limit, spacing, method)
            more = {"beta_se": answer.error, **_case_columns(case), "strength_model": model_name(beam, limit, method)}
            curve.append(at | {"method": method} | answer.columns() | more)
        for case, answer in by_load_case(limit, spacing):
            factor = {"duration_factor": float(limit.allowances.factor(case.load))}
            cases.append(at | _case_columns(case) | factor | answer.columns())
        if set(keys.methods) & set(APPROXIMATIONS):
            points += [at | {"at_target": False} | row for row in _design_point(context, limit, spacing)]

    found = {}
    for method in keys.methods:
        row: dict[str, Any] = name | {"method": method, "target_beta": limit.target}
        try:
            found[method] = largest_spacing(limit, method)
            answer, case = beta_at(limit, found[method], method)
            row |= {"spacing_m": found[method] / 1e3, **_case_columns(case)}
        except AnalysisError as error:
            answer, row = (
                failed(error),
                row | {"spacing_m": math.nan, "load_case": ""} | dict.fromkeys(SHARES, math.nan),
            )
        largest.append(row | answer.verdict())
    if found:
        spacing = found.get("integration") or next(iter(found.values()))
        points += [
            name | {"spacing_m": spacing / 1e3, "at_target": True} | row
            for row in _design_point(context, limit, spacing)
        ]
    rows = {"spacing": curve, "max_spacing": largest, "load_cases": cases, "design_points": points}
    return {table: pd.DataFrame(each) for table, each in rows.items()}


def _case_columns(case: Case) -> dict[str, Any]:
    return {"load_case": case.load.name, **dict(zip(SHARES, case.shares))}


def _design_point(context: Context, limit: Limit, spacing: float) -> list[dict[str, Any]]:
    if len(limit.resistances) > 1:
        return []
    answer, case = beta_at(limit, spacing, "form")
    if answer.failed:
        return []
    analysis = limit.analysis(case, spacing)
    problem, point, rows = analysis.problem, analysis.points[0], []
    pure = (*limit.allowances.errors, "roof_factor", "occupancy_factor")
    pure += ("dead", "occupancy") if context.study.loads.product_form else ()
    for (variable, value), share in zip(problem.physical(point.u).items(), form.importance(problem, point)):
        unit = "" if variable in pure else "kPa" if variable in case.variables else "MPa"
        shown = {"variable": variable, "value": float(value) * (1e3 if unit == "kPa" else 1), "unit": unit}
        rows.append({"load_case": case.load.name, **shown, "importance": share})
    return rows


def _mark_governing(table: pd.DataFrame) -> None:
    """Mark, for each method, the least spacing. One that has none is the least; a system is never above its modes."""
    whole = table[~table["limit_state"].isin(["bending", "shear"])] if "system" in set(table["limit_state"]) else table
    table["governs"] = table.index.isin(whole["spacing_m"].fillna(0).groupby(whole["method"]).idxmin())
