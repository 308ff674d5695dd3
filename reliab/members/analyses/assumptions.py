"""A situation's headline answer with one assumption changed at a time, by integration."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab import parallel
from reliab.members.analyses.alternatives import AS_STUDIED, Alternative, alternatives, to_vary
from reliab.members.analyses.scope import Scope
from reliab.members.design.largest_spacing import spacing_or_nan
from reliab.members.design.limit_states import LimitStates, beta_at, deciding
from reliab.notes import Notes
from reliab.result import TableResult

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation


def vary_assumptions(situation: "DesignSituation", scope: Scope, vary: Any) -> TableResult:
    name, studied = situation.beam.name, _answers(scope, scope.limits(situation))
    rows = list(_rows(name, AS_STUDIED, studied, studied))
    for each in parallel.steps(f"Varying the assumptions of {name}", alternatives([situation], to_vary(vary))):
        if limits := _limits(situation, scope, each):
            rows += _rows(name, each.columns(), _answers(scope, limits), studied)
    tables = {"assumptions": pd.DataFrame(sorted(rows, key=lambda row: row["answer"]))}
    notes = Notes(*scope.model(situation).notes)
    if vary is not None:
        record_idle(notes, [situation], to_vary(vary))
    return TableResult(tables=tables, **situation._described(notes))


def record_idle(notes: Notes, situations: Sequence["DesignSituation"], vary: Sequence[str]) -> None:
    found = {each.key for each in alternatives(situations, vary)}
    idle = (f'"{key}" in vary' for key in vary if key not in found)
    notes.unused(
        "assumptions", "the study does not use this assumption, or the design basis lists no alternative to it", *idle
    )


def _limits(situation: "DesignSituation", scope: Scope, alternative: Alternative) -> LimitStates:
    """Return the limit states under the alternative, or none if that leaves them as they are."""
    if alternative.key != "strength_family":
        return scope.limits(alternative.on(situation))
    if not (other := scope.model(situation).member.in_family(alternative.value, by_sample=True)):
        return {}
    limits = dict(scope.limits(situation))
    for state in {"bending", "system"} & set(limits):
        limits[state] = [replace(limits[state][0], resistances=(other, *limits[state][0].resistances[1:]))]
    return limits


def _answers(scope: Scope, limits: LimitStates) -> dict[str, float]:
    strength, *others = deciding(limits).values()
    if scope.section == "check":
        return {"β in strength": beta_at(strength[0], scope.spacings[0])[0].beta}
    spacings = [spacing_or_nan(each) / 1e3 for each in (strength, *others)]
    return {"largest spacing": float(np.min(spacings)), "largest spacing in strength": spacings[0]}


def _rows(beam: str, columns: dict[str, Any], found: dict[str, float], studied: dict[str, float]) -> Iterator[dict]:
    """The spacing in strength is an answer of its own only where deflection governs."""
    first, *others = studied
    for answer in (first, *(each for each in others if studied[each] > studied[first])):
        unit, none = "m" * ("largest spacing" in studied), math.isnan(found[answer])
        row = {"beam": beam, "answer": answer, **columns, "value": found[answer], "unit": unit}
        yield row | {"remark": "No spacing meets the target." * none, "on_bound": False}
