"""A beam at one spacing: by the code alone, or by the code and by β with the spacings at which each is just met."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab.codes.glulam.rules import title_of
from reliab.codes.glulam.steps import CalculationSteps
from reliab.errors import AnalysisError
from reliab.immutable import FrozenDict
from reliab.members.design.code_notes import code_notes
from reliab.members.design.largest_spacing import least_spacing
from reliab.members.design.limit_states import deciding
from reliab.members.design.model import SituationModel
from reliab.members.design.zones import tables as along
from reliab.members.design.zones.limit_state import ZoneLimitState
from reliab.methods.core.result import ReliabilityResult, beta_columns
from reliab.notes import Notes, status_columns
from reliab.result import Result, TableResult, Tables, gather
from reliab.words import percent

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

_CURVE_POINTS = {False: 7, True: 4}  # fewer for a beam with zones, where each takes longer
Row = dict[str, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class CodeCheck(Result):
    """A check by the code. The mappings are by limit state: "bending", "shear", "deflection" and "bearing".

    Attributes
    ----------
    passes : bool or None
        Whether no utilisation is above 1. It is None if that cannot be said, and `warnings` then says why.
    utilisation : mapping
        The effect of the loads over the code's limit. `governs` names the greatest.
    combination : mapping
        The load combination that governs, such as "1.25D + 1.5S".
    position, where, pattern : mapping
        The section that governs, in mm from the left end and in words such as "support 2", and the pattern of loading.
    steps : mapping
        The calculation, line by line: `symbol`, `formula`, and the `value` in its `unit`. Print one, or use its
        `to_frame()`, to see each equation with its numbers too.

    Examples
    --------
    >>> from reliab.examples import roof
    >>> roof.check().steps["bending"].to_frame()["symbol"].tolist()[:4]
    ['qD', 'qS', 'w', 'M']
    """

    code: str
    passes: bool | None
    governs: str
    utilisation: Mapping[str, float]
    combination: Mapping[str, str]
    position: Mapping[str, float]
    where: Mapping[str, str]
    pattern: Mapping[str, str]
    steps: Mapping[str, CalculationSteps] = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each limit state."""
        rows = [(state, used, self.combination[state]) for state, used in self.utilisation.items()]
        return pd.DataFrame(rows, columns=["limit_state", "utilisation", "combination"])

    def _shown(self) -> tuple[str, pd.DataFrame]:
        verdict = {True: "PASSES", False: "FAILS", None: "NO VERDICT"}[self.passes]
        rows = [
            (state.capitalize(), percent(used), self.combination[state]) for state, used in self.utilisation.items()
        ]
        table = pd.DataFrame(rows, columns=["", "utilisation", "load combination"])
        if any(self.pattern.values()) or set(self.where.values()) - {"span 1", "support 1"}:
            table.insert(2, "where", list(self.where.values()))
        return f"{self.code}: {verdict}", table


@dataclass(frozen=True, kw_only=True, eq=False)
class Verification(TableResult):
    """`meets_code` is None if it cannot be said. `meets_target` takes a fit to tests as exact."""

    meets_code: bool | None
    meets_target: bool


def _prepared(situation: "DesignSituation") -> tuple[SituationModel, float]:
    situation._require_buildable(for_design=True)
    return situation._model(for_code=True), situation._at


def check_notes(situation: "DesignSituation", model: SituationModel) -> Notes:
    return Notes(*code_notes(situation, situation._at), *model.uplift(situation._at))


def code_check(situation: "DesignSituation") -> CodeCheck:
    model, spacing = _prepared(situation)
    checks = {state: checked for state in model.checked_states if (checked := model.check(state, spacing))}
    notes, verdict, stiffness = check_notes(situation, model), model.by_code(spacing), model.member.stiffness
    notes.extend(note if checks else replace(note, kind="failure") for note in model.without_code())
    notes.extend((*model.member.strength.warnings, *(stiffness.warnings if stiffness else ())))
    if not stiffness:
        notes.caution("no-moe", "deflection", "Deflection is not checked, as the glulam has no MOE.")
    return CodeCheck(
        code=title_of(model.code),
        passes=verdict.meets,
        governs=verdict.governs,
        utilisation=FrozenDict({state: float(each.utilisation) for state, each in checks.items()}),
        **{
            key: FrozenDict({state: getattr(each, key) for state, each in checks.items()})
            for key in ("combination", "position", "where", "pattern", "steps")
        },
        notes=situation._described(notes, model.notes)["notes"],
    )


def _row(model: SituationModel, state: str, spacing: float, *, spacings: bool) -> Row:
    row: Row = {"beam": model.member.strength.name, "limit_state": state, "spacing_m": spacing / 1e3}
    row |= {"utilisation": math.nan, "combination": "", "least_load": "", "code_spacing_m": math.nan}
    row |= {"target_beta": math.nan, "target_spacing_m": math.nan, "load_case": ""}
    place, found = {"position_m": math.nan, "where": "", "pattern": ""}, ReliabilityResult()
    if state in model.limits:
        (found, case), target = model.beta(state, spacing), model.target(state)
        row |= {"target_beta": target, "load_case": case.load.name}
        if spacings:
            at_target = partial(least_spacing, model.limits[state], spacing)
            row["target_spacing_m"] = _just_met(at_target, model, met=found.beta >= target)
    if checked := None if state == "system" else model.check(state, spacing):
        row |= {key: getattr(checked, key) for key in ("utilisation", "combination", "least_load")}
        place = {"position_m": checked.position / 1e3, "where": checked.where, "pattern": checked.pattern}
        if spacings:
            at_limit = partial(model.spacing_at_one, [state], spacing)
            row["code_spacing_m"] = _just_met(at_limit, model, met=checked.utilisation <= 1)
    elif state != "system":
        found = found.with_notes(*model.without_code())
    if model.has_zones:
        place |= {"beta_position_m": found.position / 1e3, "beta_where": found.where, "beta_pattern": found.pattern}
    return row | {"beta_se": found.error} | beta_columns(found) | place


def _along(model: SituationModel, spacing: float) -> list[Tables]:
    """Return the tables of the code check and of β along a beam that has zones."""
    name, found = model.member.strength.name, list[Tables]()
    if model.loads.nominals:
        known = [state for state in model.checked_states if not math.isnan(model.utilisation(state, spacing))]
        found.append({"check_positions": along.by_position(model.zone_check(spacing), known)})
    for state in model.states:
        zones = (
            row for each in model.limits[state] if isinstance(each, ZoneLimitState) for row in each.by_zone(spacing)
        )
        found.append({"zones": along.by_zone(name, state, zones)})
    return found


def verdict_rows(
    situation: "DesignSituation", *, spacings: bool
) -> tuple[SituationModel, dict[str, Row], list[Row], Notes]:
    """Return a row for each limit state, and for each verdict. Only with `spacings` do they have the maximum ones."""
    model, spacing = _prepared(situation)
    states = dict.fromkeys((*model.limits, *model.checked_states))
    rows = {state: _row(model, state, spacing, spacings=spacings) for state in states}
    label: Row = {"beam": situation.beam.name, "spacing_m": spacing / 1e3}
    verdicts = [label | each for each in _verdicts(model, spacing, rows)]
    return model, rows, verdicts, Notes(*check_notes(situation, model), *model.notes)


def verify(situation: "DesignSituation") -> Verification:
    model, rows, (code, by_beta), notes = verdict_rows(situation, spacings=True)
    name, spacing = situation.beam.name, situation._at
    parts: list[Tables] = [
        {"check_working": pd.DataFrame({"beam": name, "limit_state": state, **checked.steps.to_frame()})}
        for state in model.checked_states
        if (checked := model.check(state, spacing))
    ]
    limits = [1e3 * each["max_spacing_m"] for each in (code, by_beta)]
    if model.loads.nominals:
        check = model.zone_check(spacing)
        parts.append({"reactions": pd.DataFrame(along.reactions(check)), "diagrams": along.diagrams(check)})
    parts += _along(model, spacing) if model.has_zones else []
    tables = {
        "check": pd.DataFrame(rows[state] for state in model.checked_states),
        "verdicts": pd.DataFrame([code, by_beta]).astype({"meets": "boolean"}),
        **gather([*parts, {"check_curves": _curves(name, model, spacing, limits)}]),
    }
    described = situation._described(notes)
    return Verification(meets_code=code["meets"], meets_target=by_beta["meets"], tables=tables, **described)


def _just_met(find: Callable[[], float], model: SituationModel, *, met: bool) -> float:
    """Return the spacing in m: infinite if every spacing meets it, and NaN if none does."""
    try:
        spacing = find()
    except AnalysisError:
        return math.inf if met else math.nan
    return spacing / 1e3 if spacing >= model.member.geometry.width else math.nan


def _least(rows: list[Row], column: str) -> Row:
    """One that no spacing meets is the least."""
    return min(rows, key=lambda row: np.nan_to_num(row[column], nan=0.0))


def strength_columns(model: SituationModel | None) -> Row:
    """Say where the design strength comes from, if there is one."""
    values = model and model.member.values
    known = values and not math.isnan(values.bending)
    return {
        "strength_origin": values.origins[0] if values and known else "",
        "strength_source": values.source if values else "",
    }


def _verdicts(model: SituationModel, spacing: float, rows: dict[str, Row]) -> list[Row]:
    code, target, values, unknown = (
        model.by_code(spacing),
        model.by_target(spacing),
        model.member.values,
        model.without_code(),
    )
    assert values
    by_rule = _least([rows[state] for state in model.checked_states], "code_spacing_m")
    tightest = by_beta = _least([rows[state] for state in deciding(model.limits)], "target_spacing_m")
    if by_beta["limit_state"] == "system":
        tightest = _least([rows["bending"], rows["shear"]], "target_spacing_m")
    decided = rows["system" if target.meets else target.governs]
    governs = model.weaker(spacing) if decided is rows["system"] else target.governs
    shared = {"code": title_of(model.code), "strength_mpa": values.bending} | strength_columns(model)
    return [
        {"criterion": "code", "meets": code.meets, "governs": code.governs, "utilisation": code.figure}
        | {"beta": math.nan, "target_beta": math.nan, "max_spacing_m": by_rule["code_spacing_m"]}
        | {"limited_by": "" if unknown else by_rule["limit_state"], **shared, **status_columns(unknown)},
        {"criterion": "target", "meets": target.meets, "governs": governs, "utilisation": math.nan}
        | {"beta": decided["beta"], "target_beta": decided["target_beta"], "beta_strength": rows["system"]["beta"]}
        | {"max_spacing_m": by_beta["target_spacing_m"], "limited_by": tightest["limit_state"], **shared}
        | {key: decided[key] for key in status_columns()},
    ]


def _curves(name: str, model: SituationModel, spacing: float, limits: list[float]) -> pd.DataFrame:
    marks = [spacing, *(each for each in limits if math.isfinite(each))]
    ends = max(0.6 * min(marks), model.member.geometry.width), 1.25 * max(marks)
    spacings = sorted({spacing, *np.geomspace(*ends, _CURVE_POINTS[model.has_zones]).tolist()})
    used = {(state, at): model.utilisation(state, at) for at in spacings for state in model.checked_states}
    return pd.DataFrame(
        {"beam": name, "limit_state": state, "spacing_m": at / 1e3, "utilisation": used[state, at]}
        | {"beta": model.beta(state, at)[0].beta if state in model.limits else math.nan}
        for state in model.checked_states
        for at in spacings
    )
