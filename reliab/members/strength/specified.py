"""The strength that a code could list for a beam, and the one that a designer takes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any

from reliab import arguments as read
from reliab.codes.classical import MARX_MOODY
from reliab.codes.formats import volume_factor
from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.steps import Span
from reliab.codes.specified import SPECIFIED, Specified, older_size_factor, size_effect, specified_strength
from reliab.errors import AnalysisError
from reliab.glulam.beam import Geometry
from reliab.glulam.shear import ShearModel
from reliab.immutable import Immutable, argument
from reliab.members.strength.fitting import Summary, summarise
from reliab.notes import Note, Notes, failure, status_columns, warning
from reliab.result import TableResult

if TYPE_CHECKING:
    from reliab.members.beam import Beam
    from reliab.members.strength.beam_strength import BeamStrength

TESTS = read.number(2, 1_000_000, whole=True)
_TOPIC = "specified strength"


@dataclass(frozen=True, kw_only=True, repr=False)
class SpecifiedRule(Immutable):
    tests: int = argument(TESTS, SPECIFIED["tests"])
    normalisation_cap: float = argument(lambda given: given is not False and read.POSITIVE(given), SPECIFIED["cap"])
    size_factor: str = argument(read.one_of("older", "present"), "older")

    @property
    def cap(self) -> float:
        return self.normalisation_cap or math.inf

    def size_factor_at(self, size: Geometry) -> float:
        if self.size_factor == "older":
            return older_size_factor(size.width, size.span)
        return float(size_effect(size.width, size.depth, size.span))


@dataclass(frozen=True, kw_only=True, eq=False)
class SpecifiedStrength(TableResult):
    """`value` is in MPa, and NaN if there is none. The table has each factor."""

    value: float


def tests_behind(strength: "BeamStrength", rule: SpecifiedRule | None = None) -> int:
    if strength.tests:
        return len(strength.tests.values)
    return strength.glulam.tests or (rule or strength.glulam.specified_rule).tests


def _r05(figures: Summary) -> float:
    if figures.r05 is None:
        text = (
            "A non-parametric 5th percentile needs at least 19 values, so there is no specified strength. Give more "
            "values."
        )
        raise AnalysisError(text, "too-few-tests")
    return figures.r05


def record_formula(strength: "BeamStrength", rule: SpecifiedRule, tests: int, notes: Notes) -> None:
    text = (
        "The specified strength is A·Cf·B·R05 / Kz. R05 is the 5th percentile, Kz the size factor, and A = 0.87 the "
        "load-duration factor. The confidence factor is Cf = 1 − 2.7V/√n and the normalisation factor is B = 1.58 − "
        "2.18V, for n tests with a CoV of V."
    )
    notes.record_assumption("specified-formula", _TOPIC, text, SPECIFIED["source"])
    if rule.normalisation_cap:
        text = (
            f"The normalisation factor B is limited to {rule.cap:g}. The source states no limit, but its Table 5.22 "
            "implies 1.20."
        )
        notes.record_assumption("normalisation-cap", _TOPIC, text)
    if not strength.tests:
        notes.record_assumption(
            "counted-tests",
            _TOPIC,
            f"In the confidence factor, beam {strength.name} is treated as if it had {tests} tests.",
        )


def specify(
    strength: "BeamStrength",
    notes: Notes,
    *,
    figures: Summary | None = None,
    tests: int | None = None,
    rule: SpecifiedRule | None = None,
) -> Specified:
    """The `figures`, the number of `tests` and the `rule` are by default the beam's own."""
    rule, figures, size = rule or strength.glulam.specified_rule, figures or strength.summary, strength.reference_size
    r05, tests = _r05(figures), tests or tests_behind(strength, rule)
    record_formula(strength, rule, tests, notes)
    if strength.diagram:
        text = (
            "The specified strength of a lay-up is that in sagging, simulated on a simple span as long as the beam's "
            "longest."
        )
        notes.caution("specified-on-simple-span", _TOPIC, text)
    return specified_strength(r05, figures.cov, tests, size_factor=rule.size_factor_at(size), cap=rule.cap)


def specified_columns(
    notes: Notes, tests: int, figures: Summary, work_out: Callable[[], Specified], warnings: Sequence[Note]
) -> dict[str, Any]:
    """Return a row of the factors that `work_out` gives, or of why it gives none."""
    row = {"n": tests, "mean_mpa": figures.mean, "cov": figures.cov, "r05_mpa": figures.r05 or math.nan}
    try:
        factors = asdict(work_out())
    except AnalysisError as error:
        blank = {field.name: math.nan for field in fields(Specified)}
        return row | blank | {"capped": False} | status_columns(failure(error))
    capped = factors["normalisation_factor"] < factors["uncapped_normalisation_factor"]
    text = (
        f"The formula gives a normalisation factor of {factors['uncapped_normalisation_factor']:.3f}, so its upper "
        "limit applies."
    ) * capped
    if capped:
        notes.record_assumption("normalisation-capped", _TOPIC, text, SPECIFIED["source"])
    remark = warning("normalisation-capped", text, kind="remark")
    return row | factors | {"capped": capped} | status_columns(warnings, remark)


def specified_row(strength: "BeamStrength", rule: SpecifiedRule, notes: Notes) -> dict[str, Any]:
    if strength.tests and strength.tests.censored.any():
        text = (
            f"For the specified strength, the censored tests of {strength.name} are counted as failures, which is on "
            "the safe side."
        )
        notes.note("censored-as-failed", _TOPIC, text)
    tests, figures = tests_behind(strength, rule), strength.summary
    columns = specified_columns(notes, tests, figures, lambda: specify(strength, notes, rule=rule), strength.warnings)
    return {"beam": strength.name, **columns}


def specified_shear_row(beam: "Beam", model: ShearModel, notes: Notes) -> dict[str, Any]:
    rule, figures = beam.glulam.specified_rule, summarise(model.strength(beam._geometry))
    tests = sum(each.n for each in model.tests) or rule.tests
    work_out = partial(specified_strength, figures.r05 or 0, figures.cov, tests, size_factor=1.0, cap=rule.cap)
    row = {"beam": beam.name, "loading": beam.glulam.loading, "volume_m3": beam._geometry.volume / 1e9}
    row |= {"block_mpa": float(model.block_strength), "shape": model.shape}
    return row | specified_columns(notes, tests, figures, work_out, model.warnings)


def design_strength(
    strength: "BeamStrength", kind: str, notes: Notes, *, span: Span, size_adjustment: float, size_factor: float
) -> float:
    """Return the strength that a designer would use: the "specified" one, the 5th percentile at this size, or Fb."""
    listed, grade, topic = strength.glulam.specified_strength, strength.grade, strength.topic
    if grade and grade.kind == kind != "characteristic":
        return grade.values.bending
    if grade and grade.kind != kind:
        rules = RULES[grade.code]
        text = (
            f"{grade.name} is a grade of {rules.title}, and the chosen code lists no strength for it. A strength was "
            "derived, so this is not a valid code check. To use the grade's own code, set basis = "
            f'"{rules.figures["basis"]}".'
        )
        notes.warn("foreign-grade", topic, text)
    if kind == "specified":
        return float(listed or specify(strength, notes).specified_mpa)
    if kind == "reference" and listed:
        if listed > 0.5 * strength.summary.mean:
            text = (
                f"The specified strength of {listed:.3g} MPa is used as Fb of the NDS, but it is more than half of "
                "the mean strength, so the code check may be unsafe. Fb is about the 5th percentile divided by 2.1. "
                "Check that it is not a CSA value, which is nearly twice as high."
            )
            notes.warn("doubtful-fb", topic, text)
        return float(listed)
    if listed:
        if listed > 1.05 * (r05 := (strength.summary.r05 or math.inf) * size_adjustment):
            text = (
                f"The specified strength of {listed:.3g} MPa is used as the characteristic strength fm,k, but it is "
                f"above the beam's 5th percentile of {r05:.3g} MPa, so the code check may be unsafe. Check that it is "
                "not a value from another code."
            )
            notes.warn("doubtful-fmk", topic, text)
        return listed * RULES["eurocode"].size_factor(span)
    if (r05 := _r05(strength.summary) * size_adjustment) <= 0:
        raise AnalysisError("The 5th percentile of the strength is not positive. Check the data.")
    if kind == "characteristic":
        return r05
    notes.record_assumption(
        "reference-strength",
        topic,
        "The design value Fb·CV is taken as the 5th percentile divided by 2.1.",
        MARX_MOODY["source"],
    )
    return float(r05 / (MARX_MOODY["near_minimum"] * volume_factor(size_factor)))


def simulated_hogging_ratio(strength: "BeamStrength", kind: str) -> float:
    """Return a lay-up's design strength in hogging over that in sagging, both on its simple span."""
    sides = [strength.on_span(strength.reference_size.span, hogging=each) for each in (True, False)]
    top, bottom = (
        specify(each, Notes()).specified_mpa if kind == "specified" else _r05(each.summary) for each in sides
    )
    return top / bottom


def strength_origin(strength: "BeamStrength", kind: str) -> tuple[str, str]:
    """Say whether the design strength is "listed", "given" or "derived"; and the same in more words."""
    if strength.grade and strength.grade.kind == kind:
        return "listed", strength.grade.values.origins[0]
    if strength.glulam.specified_strength:
        return "given", "as given"
    if strength.tests:
        return "derived", f"derived from {len(strength.tests.values):,} tests"
    return "derived", ("derived from the simulated beams") if strength.layup_model else (
        "derived from the strength distribution"
    )
