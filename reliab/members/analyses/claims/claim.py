"""The verdict on a grade: each property that it requires, against the lower confidence bound of the beam's."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from reliab import arguments as read
from reliab.codes.glulam.grades import StressGrade, grade_named
from reliab.codes.glulam.rules import RULES
from reliab.errors import InputError, located
from reliab.immutable import Immutable, argument, required
from reliab.members.analyses.claims import estimates, production
from reliab.members.analyses.claims.estimates import HOGGING, SAGGING, STIFFNESS, PropertyValue
from reliab.members.analyses.claims.notes import claim_notes
from reliab.members.analyses.claims.series import FEWEST, FEWEST_RANKED, Listing, tests_to_confirm
from reliab.members.strength.evidence import test_count
from reliab.notes import status_columns
from reliab.result import TableResult, gather

if TYPE_CHECKING:
    from reliab.members.beam import Beam

MEETS, NOT_CONFIRMED, FAILS, NOT_CHECKED = "meets", "not confirmed", "fails", "not checked"
_TYPES = {"meets": "boolean", "tests_needed": "Int64"}


@dataclass(frozen=True, kw_only=True, eq=False)
class ClaimVerdict(TableResult):
    """`verdict` is "meets", "not confirmed" or "fails". `tests_needed` is None if no series is likely to confirm it."""

    verdict: str
    limited_by: str
    tests_needed: int | None

    @property
    def meets(self) -> bool:
        return self.verdict == MEETS


@dataclass(frozen=True, kw_only=True, eq=False)
class Claim(Immutable):
    beam: "Beam"
    grade: str = required(read.TEXT)
    confidence: float = argument(read.number(0.5, 0.99), 0.75)
    production: Any = argument(production.production_tests)
    name: str = argument(read.plain_name)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.claimed: StressGrade
        self.series: list[production.Series]
        vars(self).update(claimed=read.read_one("grade", grade_named, self.grade), series=[])
        self._fill(name=f"{self.beam.name} as {self.claimed.name}"[:100])
        own = self.beam._strength
        if own.grade:
            raise InputError(f"beam {own.name!r} is of a named grade already. Give it a lay-up, or its tests.")
        if not own.layup_model:
            self._forbid("production", why="the beam is not simulated from its laminations.")
            if min(test_count(own), test_count(own, "moe") or FEWEST) < FEWEST:
                raise InputError(
                    f"a verdict needs at least {FEWEST} tests of beam {own.name!r}. Give their results, or give the "
                    "number of `tests` with its distribution."
                )
        elif self.production:
            with located("production"):
                self.series.extend(production.series_of(self.beam.glulam.stock, self.production))

    @property
    def listing(self) -> Listing:
        own = self.beam._strength
        size = own.reference_size
        if own.layup_model:
            size = replace(estimates.test_beam(own, self.claimed.code).geometry, width=size.width)
        return Listing(grade=self.claimed, size=size, rule=own.glulam.specified_rule, confidence=self.confidence)

    def _estimates(self, beam: "Beam") -> dict[str, PropertyValue]:
        if not (own := beam._strength).layup_model:
            return estimates.from_tests(own, self.listing)
        return estimates.from_layup(own, estimates.test_beam(own, self.claimed.code), self.listing)

    def _row(self, name: str, found: PropertyValue | None, qualified: PropertyValue | None) -> dict[str, Any]:
        listed, listing = self.claimed.values, self.listing
        needs = {SAGGING: listed.bending, HOGGING: listed.bending * listed.hogging_ratio, STIFFNESS: listed.moe}[name]
        row = {"claim": self.name, "property": name, "required": needs}
        if not found:
            return row | {"unit": "MPa", "meets": None, "verdict": NOT_CHECKED, "limited_by": "", "found_by": ""}
        judge = listing.mean if name == STIFFNESS else listing.strength
        fewest = FEWEST_RANKED if listing.is_canadian and name != STIFFNESS else FEWEST
        done = test_count(self.beam._strength, "moe" if name == STIFFNESS else "strength")
        shown = found.lower >= needs and not 0 < done < fewest
        verdict, fewest = MEETS if shown else NOT_CONFIRMED if found.value >= needs else FAILS, max(fewest, done + 1)
        tested = verdict == MEETS and not self.beam.glulam.layup
        tests = 0 if tested else tests_to_confirm(found.beams, judge, needs, fewest=fewest, seed=self.beam.glulam.seed)
        return row | {
            "value": float(found.value),
            "lower_bound_mpa": float(found.lower),
            "unit": "MPa",
            "meets": verdict == MEETS,
            "verdict": verdict,
            "limited_by": found.limited_by,
            "found_by": found.found_by,
            "tests_needed": tests,
            "simulated_mpa": found.simulated,
            "joint_rule_mpa": found.joint_rule,
            "qualified_mpa": qualified.value if qualified else math.nan,
        }

    def run(self) -> ClaimVerdict:
        beam, stock, notes = self.beam, self.beam.glulam.stock, claim_notes(self)
        compared = [production.compare(each, len(self.series), beam.glulam.seed) for each in self.series]
        for series in (series for series, row in zip(self.series, compared) if row["worse"]):
            stock = production.as_tested(stock, series)
        found, qualified = self._estimates(beam), dict[str, PropertyValue]()
        if stock is not beam.glulam.stock:
            found, qualified = self._estimates(beam.replace(glulam=beam.glulam.replace(stock=stock))), found
        rows = [self._row(name, found.get(name), qualified.get(name)) for name in (SAGGING, HOGGING, STIFFNESS)]
        checked = [row for row in rows if row["verdict"] != NOT_CHECKED]
        verdicts = {row["verdict"] for row in checked} | ({NOT_CONFIRMED} if STIFFNESS not in found else set())
        verdict = next(each for each in (FAILS, NOT_CONFIRMED, MEETS) if each in verdicts)
        limit = min(checked, key=lambda row: (row["verdict"] != FAILS, row["lower_bound_mpa"] / row["required"]))
        counts = [row["tests_needed"] for row in checked]
        answers = {"verdict": verdict, "limited_by": limit["limited_by"]}
        answers["tests_needed"] = None if None in counts or STIFFNESS not in found else max(counts)
        head: dict[str, Any] = {"claim": self.name, "beam": beam.name, "grade": self.claimed.name}
        head |= {"code": RULES[self.claimed.code].title}
        head |= {"confidence": self.confidence, "meets": verdict == MEETS, "property": limit["property"]}
        warnings = [*beam._strength.warnings, *(note for note in notes if note.kind == "warning")]
        tables = {
            "claims": pd.DataFrame(rows).astype(_TYPES),
            "claim_verdicts": pd.DataFrame([head | answers | status_columns(warnings)]).astype(_TYPES),
            "production_tests": pd.DataFrame({"claim": self.name} | row for row in compared),
        }
        return ClaimVerdict(**answers, tables=gather([tables]), **beam._described(notes))
