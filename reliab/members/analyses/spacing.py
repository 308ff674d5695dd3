"""β against the spacing of the beams, the largest spacings, and how far they move with the fit and the exposure."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from load_models.roof_snow import EXPOSURES, exposure_mean
from reliab import parallel
from reliab.errors import AnalysisError
from reliab.members.analyses.scope import Scope
from reliab.members.design.code_notes import code_notes
from reliab.members.design.largest_spacing import WIDEST, largest_spacing, least_spacing, spacing_or_nan
from reliab.members.design.limit_states import LimitState, beta_at, by_load_case, deciding, design_point, lowest
from reliab.members.design.model import SituationModel
from reliab.members.loads.cases import SHARES, Case, share_columns
from reliab.members.loads.lifetimes import one_lifetime
from reliab.members.loads.snow import snow_model
from reliab.members.strength.specified import strength_origin
from reliab.methods.core.result import beta_columns, failed
from reliab.methods.engine import APPROXIMATIONS, SAMPLERS
from reliab.notes import Notes, failure, status_columns, warning
from reliab.result import TableResult, Tables, gather, most_exact

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

METHODS = ("integration", *APPROXIMATIONS, *SAMPLERS)
Row = dict[str, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class SpacingCurve(TableResult):
    """`max_spacing` is the largest that meets the target, in mm, by the most exact of the methods; NaN if none does."""

    max_spacing: float


def spacing_curve(situation: "DesignSituation", scope: Scope, methods: Sequence[str]) -> SpacingCurve:
    loads, notes = situation._loads, Notes()
    model = situation._model(scope.states, for_code=bool(situation._criteria.code.rules and loads.nominals))
    headline = most_exact(methods)
    tables = gather(
        _of_state(situation, model, scope, state, methods if scope.has_curve(state) else [headline])
        for state in model.limits
    )
    largest = _with_governing(tables["max_spacing"], list(deciding(model.limits)))
    tables |= {"max_spacing": largest, **_by_fit(model), **_by_exposure(situation, model)}
    tables |= _by_code(situation, model, scope, methods, notes)
    if (curve := situation._criteria.model_factors.curve) and loads.sampling:
        tables["lifetime"] = one_lifetime(curve, loads.sampling, **loads.acting).assign(situation="the study's loads")
    found = 1e3 * float(largest.loc[largest["governs"] & (largest["method"] == headline), "spacing_m"].iloc[0])
    if situation._criteria.code.rules and found < WIDEST:
        notes.extend(model.uplift(found, " at the maximum spacing for the target β"))
    return SpacingCurve(max_spacing=found, tables=gather([tables]), **situation._described(model.notes, notes))


def _case_columns(case: Case) -> Row:
    return {"load_case": case.load.name, **share_columns(case.shares)}


def _model_name(model: SituationModel, limit: LimitState, method: str) -> str:
    first = limit.resistances[0]
    if method == "integration" and first.sample is not None:
        return "sample"
    return model.member.strength.fit_name if first.variable == "strength" else first.model.family


def _of_state(
    situation: "DesignSituation", model: SituationModel, scope: Scope, state: str, methods: Sequence[str]
) -> Tables:
    name, limits, asked = (
        {"beam": situation.beam.name, "limit_state": state},
        model.limits[state],
        scope.has_curve(state),
    )
    curve, cases, points, largest = list[Row](), list[Row](), list[Row](), list[Row]()
    for spacing in parallel.steps(f"β of {situation.beam.name} in {state}", scope.spacings * asked):
        at, limit = name | {"spacing_m": spacing / 1e3}, lowest(limits, spacing)
        for case, result in by_load_case(limit, spacing):
            factor = {"duration_factor": float(limit.model_factors.factor(case.load))}
            cases.append(at | _case_columns(case) | factor | beta_columns(result))
        for method in methods:
            result, case = beta_at(limit, spacing, method)
            more = {"beta_se": result.error, **_case_columns(case), "strength_model": _model_name(model, limit, method)}
            more |= {"position_m": result.position / 1e3, "pattern": result.pattern} if model.has_zones else {}
            curve.append(at | {"method": method} | beta_columns(result) | more)
        if set(methods) & set(APPROXIMATIONS):
            points += [at | {"at_target": False} | row for row in _design_point(limit, spacing)]

    found, limit = dict[str, float](), limits[0]
    for method in methods:
        row: Row = name | {"method": method, "target_beta": limit.target}
        try:
            if limits[1:] and not found:
                limit = lowest(limits, least_spacing(limits))
            found[method] = largest_spacing(limit, method)
            result, case = beta_at(limit, found[method], method)
            row |= {"spacing_m": found[method] / 1e3, **_case_columns(case), **status_columns(result.notes)}
        except AnalysisError as error:
            row |= {"spacing_m": math.nan, "load_case": ""} | dict.fromkeys(SHARES, math.nan)
            row |= status_columns(failure(error) if limit.decides else warning(error.code, str(error)))
        largest.append(row)
    if found and asked:
        spacing = found.get("integration") or next(iter(found.values()))
        at = name | {"spacing_m": spacing / 1e3, "at_target": True}
        points += [at | row for row in _design_point(limit, spacing)]
    rows = {"spacing": curve, "max_spacing": largest, "load_cases": cases, "design_points": points}
    return {table: pd.DataFrame(each) for table, each in rows.items()}


def _design_point(limit: LimitState, spacing: float) -> list[Row]:
    if len(limit.resistances) > 1:
        return []
    case, rows = beta_at(limit, spacing, "form")[1], []
    values, shares = design_point(limit, case, spacing)
    pure = (*limit.model_factors.errors, "roof_factor", "occupancy_factor", "wind_factor", "self_weight")
    pure += ("dead", "occupancy") if limit.loads.combination == "product" else ()
    for variable, value in values.items():
        unit = "" if variable in pure else "kPa" if variable in case.variables else "MPa"
        shown = {"variable": variable, "value": value * (1e3 if unit == "kPa" else 1), "unit": unit}
        rows.append({"load_case": case.load.name, **shown, "importance": shares[variable]})
    return rows


def _with_governing(table: pd.DataFrame, states: list[str]) -> pd.DataFrame:
    """Mark, for each method, the least spacing of these limit `states`. One that has none is the least."""
    has_system = table["method"].isin(table.loc[table["limit_state"] == "system", "method"])
    whole = table[table["limit_state"].isin(states) | ((table["limit_state"] == "bending") & ~has_system)]
    return table.assign(governs=table.index.isin(whole["spacing_m"].fillna(0).groupby(whole["method"]).idxmin()))


def _compared(model: SituationModel, key: str, variants: Mapping[str, LimitState], used: str) -> pd.DataFrame:
    """Return, by integration and in bending, β at the largest spacing and the largest spacing under each variant."""
    if not (spacing := spacing_or_nan(model.limits["bending"])) < WIDEST:
        return pd.DataFrame()
    return pd.DataFrame(
        {"beam": model.member.strength.name, key: name, "used": name == used, "spacing_m": spacing / 1e3}
        | {"beta": beta_at(variant, spacing)[0].beta, "max_spacing_m": spacing_or_nan([variant]) / 1e3}
        for name, variant in variants.items()
    )


def _by_fit(model: SituationModel) -> Tables:
    (limit,), member = model.limits["bending"], model.member
    if member.strength.given:
        return {}
    variants = {} if member.bending.sample is None else {"sample": limit}
    variants |= {
        name: replace(limit, resistances=(member.with_model(fit),)) for name, fit in member.strength.fits.items()
    }
    return {"fit_sensitivity": _compared(model, "fit", variants, _model_name(model, limit, "integration"))}


def _by_exposure(situation: "DesignSituation", model: SituationModel) -> Tables:
    """Only where the roof's factor is left to its exposure."""
    (limit,), criteria, loads = model.limits["bending"], model.criteria, situation.loads
    if (
        loads._is_product
        or "snow" not in model.loads.acting
        or not (snow := loads.snow._filled(criteria.basis)).exposure
    ):
        return {}
    means = {each: exposure_mean(snow_model(snow, criteria.basis), each) for each in EXPOSURES}
    if snow.roof_mean != means[snow.exposure]:
        return {}

    def under(exposure: str) -> LimitState:
        other = loads._variant(rough=False, snow=snow.replace(exposure=exposure, roof_mean=means[exposure]))
        own = situation.replace(loads=other)._loads
        return replace(limit, loads=own if model.has_zones else own.under(criteria.model_factors))

    variants = {each: limit if each == snow.exposure else under(each) for each in EXPOSURES}
    return {"exposures": _compared(model, "exposure", variants, snow.exposure)}


def _by_code(
    situation: "DesignSituation", model: SituationModel, scope: Scope, methods: Sequence[str], notes: Notes
) -> Tables:
    """Return the largest spacing that the code allows, and the β there."""
    code, member, name = model.code, model.member, situation.beam.name
    if model.loads.nominals is None:
        if not situation.loads._is_product:
            text = (
                "The maximum spacing by the code was not computed, because a load has no nominal value. Give one for "
                "each load."
            )
            notes.note("no-code-spacing", "spacing", text)
        return {}
    try:
        strength = member.strength_for_design(code.strength, notes)
    except AnalysisError as error:
        text = (
            f"The maximum spacing by the code was not computed. {error} You can also give the beam a specified "
            "strength."
        )
        notes.note("no-code-spacing", f"beam {name}", text)
        return {}
    states = (
        [state for state in model.checked_states if state in (*scope.limit_states, "bearing")]
        if code.rules
        else ["bending"]
    )
    source, origin = strength_origin(member.strength, code.strength)
    row: Row = {"beam": name, "strength_mpa": strength, "spacing_m": math.nan, "target_beta": model.criteria.target}
    row |= {"strength_origin": origin, "strength_source": source, "governs": "", "least_load": ""}
    row["limit_states"] = ", ".join(states)
    try:
        spacing, row["governs"], row["least_load"] = model.largest_by_code(states, notes)
    except AnalysisError as error:
        spacing, results = math.nan, [(failed(error), "")] * len(methods)
    else:
        row["spacing_m"], state = spacing / 1e3, model.weaker(spacing) if "shear" in states else "bending"
        results = [(result, case.load.name) for result, case in (model.beta(state, spacing, each) for each in methods)]
    notes.extend(code_notes(situation, spacing))
    rows = (
        row | {"method": method, "load_case": case} | beta_columns(result)
        for method, (result, case) in zip(methods, results)
    )
    return {"code_spacing": pd.DataFrame(rows)}
