"""A beam at one spacing: by the code alone, or by the code and by β with the spacings at which each is just met."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.steps import CalculationSteps
from reliab.errors import AnalysisError
from reliab.immutable import FrozenDict
from reliab.members.design.code_check import spacing_at_one
from reliab.members.design.code_notes import code_notes
from reliab.members.design.largest_spacing import least_spacing
from reliab.members.design.limit_states import deciding
from reliab.members.design.model import SituationModel
from reliab.methods.core.result import beta_columns
from reliab.notes import status_columns
from reliab.result import Result, TableResult, gather
from reliab.words import percent

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

_CURVE_POINTS = 7
Row = dict[str, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class CodeCheck(Result):
    """A check by the code. The mappings are by limit state: "bending", "shear" and "deflection".

    Attributes
    ----------
    passes : bool or None
        Whether no utilisation is above 1. It is None if that cannot be said, and `warnings` then says why.
    utilisation : mapping
        The effect of the loads over the code's limit. `governs` names the greatest.
    combination : mapping
        The load combination that governs, such as "1.25D + 1.5S".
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
        return f"{self.code}: {verdict}", pd.DataFrame(rows, columns=["", "utilisation", "load combination"])


@dataclass(frozen=True, kw_only=True, eq=False)
class Verification(TableResult):
    """`meets_code` is None if it cannot be said. `meets_target` takes a fit to tests as exact."""

    meets_code: bool | None
    meets_target: bool


def _prepared(situation: "DesignSituation") -> tuple[SituationModel, float]:
    situation._require_buildable(for_design=True)
    return situation._model(for_code=True), situation._at


def code_check(situation: "DesignSituation") -> CodeCheck:
    model, spacing = _prepared(situation)
    checks = {state: checked for state in model.states if (checked := model.check(state, spacing))}
    notes, verdict, stiffness = code_notes(situation, spacing), model.by_code(spacing), model.member.stiffness
    notes.extend(note if checks else replace(note, kind="failure") for note in model.without_code())
    notes.extend((*model.member.strength.warnings, *(stiffness.warnings if stiffness else ())))
    if not stiffness:
        notes.caution("no-moe", "deflection", "Deflection is not checked, as the glulam has no MOE.")
    return CodeCheck(
        code=RULES[model.code.rules].title,
        passes=verdict.meets,
        governs=verdict.governs,
        utilisation=FrozenDict({state: float(each.utilisation) for state, each in checks.items()}),
        combination=FrozenDict({state: each.combination for state, each in checks.items()}),
        steps=FrozenDict({state: each.steps for state, each in checks.items()}),
        notes=situation._described(notes, model.notes)["notes"],
    )


def verify(situation: "DesignSituation") -> Verification:
    model, spacing = _prepared(situation)
    name, by_state, working = situation.beam.name, {}, []
    for state, limits in model.limits.items():
        (found, case), target = model.beta(state, spacing), model.target(state)
        row: Row = {"beam": name, "limit_state": state, "spacing_m": spacing / 1e3}
        row |= {"utilisation": math.nan, "combination": "", "least_load": "", "code_spacing_m": math.nan}
        if checked := state != "system" and model.check(state, spacing):
            at_limit = partial(spacing_at_one, partial(model.utilisation, state))
            row |= {key: getattr(checked, key) for key in ("utilisation", "combination", "least_load")}
            row["code_spacing_m"] = _just_met(at_limit, model, met=checked.utilisation <= 1)
            steps = checked.steps.to_frame()
            working.append({"check_working": pd.DataFrame({"beam": name, "limit_state": state, **steps})})
        elif state != "system":
            found = found.with_notes(*model.without_code())
        at_target = _just_met(partial(least_spacing, limits, spacing), model, met=found.beta >= target)
        row |= {"target_beta": target, "target_spacing_m": at_target, "load_case": case.load.name}
        by_state[state] = row | {"beta_se": found.error} | beta_columns(found)
    label: Row = {"beam": name, "spacing_m": spacing / 1e3}
    code, by_beta = (label | each for each in _verdicts(model, spacing, by_state))
    tables = {
        "check": pd.DataFrame(by_state[state] for state in model.states),
        "verdicts": pd.DataFrame([code, by_beta]).astype({"meets": "boolean"}),
        **gather(working),
        "check_curves": _curves(name, model, spacing, [1e3 * each["max_spacing_m"] for each in (code, by_beta)]),
    }
    described = situation._described(code_notes(situation, spacing), model.notes)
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
    by_rule = _least([rows[state] for state in model.states], "code_spacing_m")
    tightest = by_beta = _least([rows[state] for state in deciding(model.limits)], "target_spacing_m")
    if by_beta["limit_state"] == "system":
        tightest = _least([rows["bending"], rows["shear"]], "target_spacing_m")
    decided = rows["system" if target.meets else target.governs]
    governs = model.weaker(spacing) if decided is rows["system"] else target.governs
    shared = {"code": RULES[model.code.rules].title, "strength_mpa": values.bending} | strength_columns(model)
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
    return pd.DataFrame(
        {"beam": name, "limit_state": state, "spacing_m": at / 1e3}
        | {"utilisation": model.utilisation(state, at), "beta": model.beta(state, at)[0].beta}
        for state in model.states
        for at in sorted({spacing, *np.geomspace(*ends, _CURVE_POINTS).tolist()})
    )
