"""`[confidence]` and `[assumptions]`: what the tests leave open, and what the assumptions do.

Without `[confidence]`, a tested beam still gets the spacing that allows for its number of tests.
"""

from typing import Annotated, Literal

from pydantic import Field

from reliab import parallel
from reliab.errors import InputError
from reliab.members.analyses.alternatives import VARIED_IN_CALIBRATION
from reliab.members.analyses.assumptions import record_idle, vary_assumptions
from reliab.members.analyses.confidence import Confidence, is_tested, record_scope
from reliab.members.strength.evidence import DRAWS
from reliab.result import Tables, gather
from reliab.study.core.context import Context, Job
from reliab.study.core.fields import DISTINCT, LISTED, WHOLE, Section
from reliab.study.safety.check import checked
from reliab.study.safety.spacing import spaced

_SECTIONS = {"spacing": spaced, "check": checked}


class ConfidenceKeys(Section):
    """Intervals on β and on the maximum spacing, from the statistical uncertainty of the data."""

    prior: Literal["none", "jcss"] = "none"
    """With "jcss", the scatter that the JCSS model code gives for glulam counts as ten more tests of a tested beam: a
    CoV of 0.15, and 0.13 for the MOE. It says nothing of the mean. The source gives it for a lognormal, and it is
    assumed for other types.
    """
    draws: Annotated[int, WHOLE, Field(ge=20, le=2000)] = DRAWS
    """How many times a simulated beam is simulated again, with other grade properties that its tests allow."""


class AssumptionKeys(Section):
    """The sensitivity of the main result to each modelling assumption."""

    vary: Annotated[list[Literal[VARIED_IN_CALIBRATION]], LISTED, Field(min_length=1), DISTINCT] = list(  # type: ignore[valid-type]
        VARIED_IN_CALIBRATION
    )
    """The assumptions to vary. By default all that the study uses."""


def prepare_confidence(keys: ConfidenceKeys | None, context: Context) -> Job | None:
    if not (sections := [_SECTIONS[name](context) for name in context.study.present(*_SECTIONS)]) and keys:
        raise InputError("the intervals are at the spacings of [spacing] or [check]. Add one of those sections.")
    options = keys.as_arguments() if keys else {"with_snow": False}
    every = [[Confidence(situation=each, **options) for each in of_beam] for of_beam in zip(*sections)]
    beams = [each for each in every if (each[0].tests or each[0].record if keys else is_tested(each[0].situation))]
    if keys and not beams:
        why = (
            "no strength comes from a known number of tests, and no snow load from a record. To vary the models, use "
            "[assumptions]"
        )
        context.unused("confidence", why, "[confidence]")
    elif keys:
        context.extend(note for first, *_ in every for note in first.notes())
        record_scope(context, [first for first, *_ in beams], keys.changed("draws", "prior"))

    def run() -> Tables:
        asked, specified = bool(keys), bool(context.study.specified_strength)
        tables = gather(
            each.tables(section[each.situation], betas=asked, more_tests=section is sections[0], specified=specified)
            for of_beam in parallel.steps("Finding the statistical uncertainty", beams)
            for each, section in zip(of_beam, sections)
        )
        return {
            name: each.drop_duplicates(ignore_index=True) if name == "confidence" else each
            for name, each in tables.items()
        }

    return run if beams or keys else None


def prepare_assumptions(keys: AssumptionKeys, context: Context) -> Job:
    study = context.study
    if not (sections := study.present(*_SECTIONS)):
        if not study.calibration:
            raise InputError("it varies the results of [spacing], [check] or [calibration]. Add one of those sections.")
        if not keys.changed("vary"):
            context.unused("assumptions", "a calibration always varies its assumptions", "[assumptions]")
        return dict
    if not (situations := _SECTIONS[sections[-1]](context)):
        raise InputError("it varies the results of the beams of [beams], and not those of a schedule. Add a beam.")
    if keys.changed("vary") and not study.calibration:
        record_idle(context, list(situations), keys.vary)
    return lambda: gather(vary_assumptions(each, scope, keys.vary).tables for each, scope in situations.items())
