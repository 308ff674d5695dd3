"""How well the tests and the snow record fix β and the largest spacing, and what more tests would buy."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from reliab import arguments as read
from reliab.codes.glulam.grades import SCATTER
from reliab.errors import AnalysisError, InputError
from reliab.immutable import Immutable, argument
from reliab.members.analyses.scope import Scope
from reliab.members.analyses.verification import Verification, verify
from reliab.members.design.largest_spacing import spacing_or_nan
from reliab.members.design.limit_states import LimitState, LimitStates, beta_at, deciding
from reliab.members.design.model import SituationModel
from reliab.members.design.uncertain import UncertainLimitState, possible_winters
from reliab.members.loads.snow_record import SnowRecord
from reliab.members.strength.evidence import BEAMS_A_DRAW, DRAWS, behind, ensemble, test_count
from reliab.members.strength.simulation import require_feasible
from reliab.members.strength.specified import specify
from reliab.notes import Note, Notes, status_columns
from reliab.probability.ensembles import CERTAIN, Ensemble, Range, Weighting
from reliab.probability.posterior import Tests
from reliab.result import TableResult, Tables

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

SomeResult = TypeVar("SomeResult", bound=TableResult)
_TOPIC = "confidence"
_MORE = (1, 2, 4, 8, 20)  # times the tests
_NO_RANGE = Range(math.nan, math.nan, math.nan)


@dataclass(frozen=True, kw_only=True, eq=False)
class ConfidenceIntervals(TableResult):
    """In bending, at the first spacing: the β of the mean Pf over all that the data allow, and a 90% interval on β."""

    beta_predictive: float
    interval: tuple[float, float]


def _variable(state: str) -> str:
    return "moe" if state == "deflection" else "strength"


def _named(column: str, found: Range, unit: float = 1.0) -> dict[str, float]:
    return {column.format(name): each / unit for name, each in found._asdict().items()}


def _spacings(uncertain: UncertainLimitState, fitted: float) -> dict[str, float]:
    return _named("spacing_{}_m", _NO_RANGE if math.isnan(fitted) else uncertain.spacing(fitted), 1e3)


def allowing_for_tests(model: SituationModel) -> float:
    """Return the largest spacing, in m, at which the predictive β of a tested beam meets each target."""
    found = []
    for state, limits in deciding(model.limits).items():
        uncertain = UncertainLimitState(limits=[limits], ensemble=ensemble(model.member.strength, _variable(state)))
        found.append(_spacings(uncertain, spacing_or_nan(limits))["spacing_predictive_m"])
    return float(np.min(found))


@lru_cache(maxsize=4)  # all beams share them, and with them the integrals of their loads
def _possible_records(
    record: SnowRecord, years: float, target: float, scaled: bool
) -> tuple[list[SnowRecord], Weighting]:
    to_load = (lambda level: record.loads([level])[0] * 1e3) if scaled else None
    annuals, weighting = possible_winters(
        Tests(fitted=record.fit.marginal, sample=record.fit.sample), years, target, to_load
    )
    return [replace(record, fit=replace(record.fit, marginal=each)) for each in annuals], weighting


@dataclass(frozen=True, kw_only=True, eq=False)
class Confidence(Immutable):
    situation: "DesignSituation"
    prior: str = argument(read.one_of("none", "jcss"), "none")
    draws: int = argument(read.number(20, 2000, whole=True), DRAWS)
    with_snow: bool = True  # whether a snow record is allowed for too

    @property
    def record(self) -> SnowRecord | None:
        counts = self.with_snow and "snow" in self.situation._loads.acting
        return self.situation.loads.snow.records if counts else None

    @property
    def tests(self) -> dict[str, str]:
        return behind(self.situation.beam._strength)

    def notes(self) -> Notes:
        notes, beam = Notes(), self.situation.beam._strength
        if "strength" not in self.tests:
            notes.note(
                "no-tests",
                beam.topic,
                "The number of tests behind this strength is not known, so the strength is treated as exact.",
            )
        if simulated := beam.layup_model if self.tests else None:
            require_feasible([(simulated, self.draws * min(beam.glulam.count, BEAMS_A_DRAW))], stored=False)
            for grade in dict.fromkeys(simulated.laminations):
                known = beam.glulam.stock._models[grade.name].evidence
                if lacks := ["boards"] * (not known.boards) + ["joints"] * bool(grade.joint and not known.joints):
                    text = f"The number of tests behind the {' and '.join(lacks)} of grade {grade.name} is not known"
                    notes.caution("no-tests", beam.topic, f"{text}, so the interval treats them as exact.")
        elif self.tests and self.prior == "jcss":
            text = (
                f"The prior information is a CoV of {SCATTER['strength']:g} for the strength and {SCATTER['moe']:g} "
                "for the MOE"
            )
            notes.record_assumption("prior", _TOPIC, f"{text}, worth {SCATTER['tests']} tests.", SCATTER["source"])
        return notes

    def run(self, scope: Scope) -> ConfidenceIntervals:
        if not (self.tests or self.record):
            raise InputError(
                "there is no statistical uncertainty to find, because no strength comes from a known number of "
                "tests, and no snow load from a record. Use vary_assumptions."
            )
        record_scope(notes := self.notes(), [self], self._changed("draws", "prior"))
        tables = self.tables(scope, specified=True)
        columns = ["beta_predictive", "beta_lower", "beta_upper"]
        beta, lower, upper = tables["confidence"].loc[0, columns].astype(float).tolist()
        described = self.situation._described(scope.model(self.situation).notes, notes)
        return ConfidenceIntervals(beta_predictive=beta, interval=(lower, upper), tables=tables, **described)

    def tables(self, scope: Scope, *, betas: bool = True, more_tests: bool = True, specified: bool = False) -> Tables:
        """Return the largest spacings, and if wanted the `betas` and what `more_tests` would buy."""
        situation, own = self.situation, scope.limits(self.situation)
        under, weighting, tables, rows = [own], CERTAIN, {}, []
        if record := self.record:
            loads, snow = situation.loads, situation.loads.snow
            records, weighting = _possible_records(
                record, situation._loads.years, situation.target_beta, bool(snow.nominal)
            )
            variants = (loads._variant(snow=snow.replace(records=each)) for each in records)
            under = [scope.limits(situation.replace(loads=each)) for each in variants]
        for state in _states(scope, own):
            possible, fitted = self._ensemble(_variable(state)), spacing_or_nan(own[state])
            uncertain = UncertainLimitState(limits=[each[state] for each in under], snows=weighting, ensemble=possible)
            data = [self.tests.get(_variable(state)), record and f"{record.fit.sample.n:,} winters of snow"]
            row: dict[str, Any] = {"beam": situation.beam.name, "section": scope.section, "limit_state": state}
            row |= {"target_beta": own[state][0].target, "rests_on": " and ".join(map(str, filter(None, data)))}
            there = _named("beta_{}", _NO_RANGE if math.isnan(fitted) else uncertain.beta(fitted))
            rows.append(row | {"spacing_m": fitted / 1e3} | _spacings(uncertain, fitted) | there)
            if betas and state == "bending":
                tables["confidence"] = pd.DataFrame(
                    self._betas(own[state][0], uncertain, each) for each in scope.spacings
                )
                if possible and more_tests and not math.isnan(fitted):
                    tables["more_tests"] = pd.DataFrame(self._more_tests(scope, uncertain, fitted, specified))
        return tables | {"confidence_limits": pd.DataFrame(rows)}

    def _ensemble(self, variable: str, times: float = 1.0) -> Ensemble | None:
        return ensemble(self.situation.beam._strength, variable, prior=self.prior, draws=self.draws, times=times)

    def _betas(self, limit: LimitState, uncertain: UncertainLimitState, spacing: float) -> dict[str, Any]:
        found = beta_at(limit, spacing)[0]
        row = {"beam": self.situation.beam.name, "spacing_m": spacing / 1e3, "beta": found.beta}
        return row | _named("beta_{}", uncertain.beta(spacing)) | status_columns(found.notes)

    def _more_tests(
        self, scope: Scope, uncertain: UncertainLimitState, fitted: float, specified: bool
    ) -> Iterator[dict[str, Any]]:
        beam = self.situation.beam._strength
        for times in _MORE:
            count = times * test_count(beam)
            more = replace(uncertain, ensemble=self._ensemble("strength", times)) if times > 1 else uncertain
            row: dict[str, Any] = {
                "beam": beam.name,
                "section": scope.section,
                "times": times,
                "tests": count or math.nan,
            }
            row |= {"spacing_m": fitted / 1e3, **_spacings(more, fitted), "specified_mpa": math.nan}
            with suppress(AnalysisError):
                if specified and count:
                    row["specified_mpa"] = specify(beam, Notes(), tests=count).specified_mpa
            yield row


def is_tested(situation: "DesignSituation") -> bool:
    """Whether it rests on tests of whole beams. Their number is allowed for without being asked."""
    return bool(behind(situation.beam._strength)) and not situation.beam.glulam.layup


def with_tests(result: SomeResult, situation: "DesignSituation", scope: Scope) -> SomeResult:
    """Add the largest spacings that allow for the number of tests."""
    if not is_tested(situation):
        return result
    tables = Confidence(situation=situation, with_snow=False).tables(scope, betas=False)
    return replace(result, tables={**result.tables, **tables})


def verify_with_tests(situation: "DesignSituation") -> Verification:
    """Return both verdicts, with a warning if allowing for the number of tests reverses that by the target."""
    result, scope = verify(situation), Scope.of_check(situation)
    result = with_tests(result, situation, scope)
    if not (is_tested(situation) and result.meets_target):
        return result
    limits, states = result.tables["confidence_limits"], ["bending", *deciding(scope.limits(situation))]
    largest = 1e3 * limits.loc[limits["limit_state"].isin(states), "spacing_predictive_m"].fillna(0).min()
    if largest >= situation._at:
        return result
    text = (
        "The beam meets the target only if the distribution fitted to its tests is exact. With the statistical "
        f"uncertainty of those tests, the maximum spacing is {math.floor(largest) / 1000.0:g} m. Reduce the spacing, "
        "or test more beams."
    )
    return result.with_notes(Note("target-needs-more-tests", text, topic=situation.beam._strength.topic))


def record_scope(notes: Notes, analyses: list[Confidence], changed: list[str]) -> None:
    """Say what the intervals hold, and which of the `changed` options has no effect on any of them."""
    simulated = [bool(each.situation.beam.glulam.layup) for each in analyses if each.tests]
    if not any(simulated) and "draws" in changed:
        notes.unused(_TOPIC, "no simulated beam is based on a known number of tests", "draws")
    if all(simulated) and "prior" in changed:
        notes.unused(_TOPIC, "it is for tested beams", "prior")
    models = ("the distribution types") + (", the beam simulation") * any(simulated)
    text = (
        f"The intervals cover only the statistical uncertainty of the data. They take {models} and the load models as "
        "correct."
    )
    notes.caution("interval-scope", _TOPIC, text)


def _states(scope: Scope, limits: LimitStates) -> list[str]:
    """Shear rests on no tests. Unless it has a curve, it counts where it shortens the spacing by 1%."""
    unasked = "system" in limits and not scope.has_curve("system")
    idle = unasked and spacing_or_nan(limits["system"]) > 0.99 * spacing_or_nan(limits["bending"])
    return [state for state in limits if state != "shear" and not (idle and state == "system")]
