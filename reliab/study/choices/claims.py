"""`[claims.NAME]`: whether a lay-up or a series of tests earns a grade, and whether production still does."""

from typing import Annotated

from pydantic import Field

from reliab.errors import located
from reliab.members.analyses.claims.claim import Claim
from reliab.members.analyses.claims.production import LIMITS
from reliab.study.beams.beams import beam_named
from reliab.study.core.columns import ColumnKeys, read_specimens
from reliab.study.core.context import Context, Job, each_entry
from reliab.study.core.fields import Name, Section


class ProductionKeys(Section):
    """Recent tests of one lamination grade, made in the same way as those that it was qualified with."""

    finger_joint: ColumnKeys | None = None
    """The tensile strengths of finger joints. Mark as `censored` the pieces that broke in the wood."""
    joint_bending: ColumnKeys | None = None
    """Their bending strengths, in place of those. They are multiplied by 0.65."""
    tension: ColumnKeys | None = None
    """The tensile strengths of boards."""
    moe: ColumnKeys | None = None
    """The MOE of boards."""


class ClaimKeys(Section):
    """The question whether a beam earns a grade that a code lists."""

    beam: str
    """A beam with a lay-up, with tests, or with a distribution and its number of `tests`."""
    grade: Annotated[str, Field(max_length=100)]
    """The grade that is claimed, such as "24f-E", "GL30c" or "24F-V4". It is judged by the rules of its own code."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.75
    """The confidence level of the lower bounds."""
    production: Annotated[dict[Name, ProductionKeys], Field(max_length=20)] | None = None
    """Routine tests for any of the lamination grades of a lay-up. If they have become worse, the verdict uses them."""


@each_entry
def prepare(name: str, keys: ClaimKeys, context: Context) -> Job:
    with located("beam"):
        beam = beam_named(context, keys.beam)
    production: dict[str, dict[str, object]] = {}
    for grade, tests in (keys.production or {}).items():
        production[grade] = {}
        for key in tests.present(*LIMITS):
            with located(f"production.{grade}.{key}"):
                production[grade][key] = read_specimens(getattr(tests, key), context, f"claim {name}", LIMITS[key])
    claim = Claim(beam=beam, grade=keys.grade, confidence=keys.confidence, production=production or None, name=name)
    return lambda: context.take(claim.run())
