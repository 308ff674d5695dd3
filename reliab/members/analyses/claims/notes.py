"""What the verdict on a grade rests on, and where it may mislead."""

from typing import TYPE_CHECKING

from reliab.codes.classical import COLLING, MARX_MOODY
from reliab.codes.glulam.grades import namesake
from reliab.members.analyses.claims.estimates import EUROPEAN_SPAN, MODEL_ERRORS
from reliab.members.analyses.claims.production import FALSE_ALARM
from reliab.members.analyses.claims.series import FEWEST_RANKED, POWER, is_lenient
from reliab.members.strength.evidence import test_count
from reliab.members.strength.specified import record_formula
from reliab.notes import Notes
from reliab.words import listed

if TYPE_CHECKING:
    from reliab.members.analyses.claims.claim import Claim

_SHORT = 15  # depths
_DERIVED = {
    "characteristic": ("The characteristic strength is the 5th percentile divided by kh.", "EN 1995-1-1"),
    "reference": ("The reference design value Fb is the 5th percentile divided by 2.1·CV.", MARX_MOODY["source"]),
}


def _of_tests(claim: "Claim", notes: Notes, topic: str) -> None:
    own, size = claim.beam._strength, claim.listing.size
    text = (
        "The lower bound of the strength is that of a lognormal 5th percentile, with a standard deviation of the "
        "logarithms of at least 0.05, as in EN 14358. That of the mean MOE follows from Student's t."
    )
    notes.record_assumption("claim-bound", topic, text)
    notes.caution("claim-tests", topic, "The verdict holds only for production that is like the tested beams.")
    if own.tests and own.tests.censored.any():
        notes.note("censored-as-failed", topic, "Censored tests are counted as failures, which is on the safe side.")
    if claim.listing.is_canadian and test_count(own) < FEWEST_RANKED:
        text = (
            f"The Canadian method needs {FEWEST_RANKED} tests for its 5th percentile, and there are only "
            f"{test_count(own)}. That of a lognormal distribution stands in for it, and cannot confirm the grade."
        )
        notes.warn("few-tests", topic, text)
    if is_lenient(size) or (claim.claimed.code == "eurocode" and size.span < _SHORT * size.depth):
        text = (
            f"These tests stressed less wood than loads at the third points of a span of {EUROPEAN_SPAN} depths do, so "
            "their strength is too high for a grade. It has not been adjusted for that."
        )
        notes.warn("lenient-tests", topic, text)
    if own.moe and not own.moe_tests:
        text = f"The distribution of the MOE is taken to rest on the same {test_count(own):,} tests as the strength."
        notes.record_assumption("claim-moe-tests", topic, text)


def _of_layup(claim: "Claim", notes: Notes, topic: str) -> None:
    own, size = claim.beam._strength, claim.listing.size
    assert own.layup_model
    loading = "a uniform load" if size.load_gap is None else f"two loads that are {size.load_gap / 1e3:.3g} m apart"
    text = f"For its grade, the lay-up is simulated on a simple span of {size.span / 1e3:.4g} m under {loading}."
    notes.record_assumption("claim-beam", topic, text, "this study")
    text = (
        "The lower bounds allow for the number of tests behind the lamination grades, for the sampling error, and for "
        f"an error of the simulation with a CoV of {MODEL_ERRORS['strength']:g} in strength and of "
        f"{MODEL_ERRORS['moe']:g} in the mean MOE."
    )
    notes.record_assumption("claim-bound", topic, text)
    text = (
        f"The strength is at most what Colling's rule allows: {COLLING['joint_third_point']:g} times the "
        "characteristic bending strength of the joints in the outer lamination, adjusted for size. That is their "
        f"tensile strength divided by {COLLING['joint_tension_ratio']:g}."
    )
    notes.record_assumption("claim-joint-rule", topic, text, f"{COLLING['source']}, eqs. 9 and 14")
    notes.caution("claim-simulated", topic, "A simulation does not qualify a lay-up. Confirm its grade by beam tests.")
    models = {each.name: own.glulam.stock._models[each.name] for each in own.layup_model.laminations}
    if exact := [
        name
        for name, each in models.items()
        if not each.evidence.boards or (each.grade.joint and not each.evidence.joints)
    ]:
        text = (
            f"Some figures of {listed(exact)} come without their number of `tests`, so the lower bounds take them as "
            "exact."
        )
        notes.caution("claim-exact-grades", topic, text)
    idle = (name for name in claim.production or () if name not in models)
    notes.warn(
        "unused-key",
        topic,
        *(f"The tests of {name} do not affect the verdict, because the lay-up has no {name}." for name in idle),
    )


def _of_production(claim: "Claim", notes: Notes, topic: str) -> None:
    text = (
        "The production tests are taken to be made as the qualified ones were: at the same gauge length, and before "
        f"any proof load. If nothing has changed, the chance that any of them seems worse is at most {FALSE_ALARM:.0%}."
    )
    notes.record_assumption("production-tests", topic, text)
    notes.extend(note for series in claim.series for note in series.tests.warnings)
    if any("joint_bending" in each for each in claim.production.values()):
        text = f"A joint's tensile strength is taken as {COLLING['joint_tension_ratio']:g} times its bending strength."
        notes.record_assumption("joint-bending", topic, text, f"{COLLING['source']}, section 3.2")


def claim_notes(claim: "Claim") -> Notes:
    notes, topic, own = Notes(), f"claim {claim.name}", claim.beam._strength
    if other := namesake(claim.grade):
        text = f'"{claim.grade}" is taken as {claim.claimed.name}. If you mean {other.name}, write that.'
        notes.caution("grade-namesake", topic, text)
    if claim.listing.is_canadian:
        record_formula(own, own.glulam.specified_rule, test_count(own) or own.glulam.specified_rule.tests, notes)
        text = "The specified strength has its confidence factor already, so a lower bound on it is on the safe side."
        notes.record_assumption("claim-confidence-factor", topic, text)
    else:
        notes.record_assumption("claim-strength", topic, *_DERIVED[claim.claimed.kind])
    (_of_layup if own.layup_model else _of_tests)(claim, notes, topic)
    if claim.series:
        _of_production(claim, notes, topic)
    text = (
        f"The number of beam tests is that of a series which has a chance of {POWER:.0%} of showing a property, if its "
        "beams come from a typical production run and are as good as estimated here. Simulated beams are tested under "
        "loads at their third points. No standard's least number is applied."
    )
    notes.record_assumption("claim-tests-needed", topic, text)
    return notes
