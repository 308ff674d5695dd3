"""The grades that the codes list, and the distributions that stand for their true strength and stiffness.

5th percentile = listed strength × the code's own ratio between the two × its size factor
"""

import re
from dataclasses import dataclass
from typing import Any

from reliab import units
from reliab.codes.formats import FORMATS
from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.working import Span, Values
from reliab.errors import InputError, unknown
from reliab.packaged import packaged_toml
from reliab.probability.marginal import Marginal
from reliab.probability.named import by_fifth_percentile, by_name

_TABLES = packaged_toml("codes/glulam/grades.toml")
SCATTER, DENSITY = _TABLES["scatter"], _TABLES["density"]
_SPECIES = {"": r"douglasfir(larch)?|dfirl?|dfl?", "sp": r"sprucepine(fir)?|spf?"}  # Douglas-fir goes unsaid


@dataclass(frozen=True, kw_only=True)
class Grade:
    name: str
    code: str  # of RULES
    values: Values
    density: float  # kg/m³

    @property
    def kind(self) -> str:
        """What its listed strength is, as a design format names it."""
        return next(each.strength for each in FORMATS.values() if each.rules == self.code)

    @property
    def derivation(self) -> str:
        return _TABLES[self.code]["fifth_percentile"]

    def _lognormal(self, listed: float) -> Marginal:
        cov = SCATTER["strength"]
        return by_fifth_percentile("lognormal", listed * RULES[self.code].over_listed(cov), cov)

    def strength(self, span: Span | None) -> Marginal:
        """Return the bending strength at the size of `span`, or else at the code's standard size."""
        return self._lognormal(self.values.bending * (RULES[self.code].size_factor(span) if span else 1.0))

    def shear_strength(self, span: Span) -> Marginal:
        """It is taken to stand to the code's shear stress as the bending strength stands to the code's."""
        return self._lognormal(self.values.shear * RULES[self.code].shear_factor(span))

    @property
    def moe(self) -> Marginal:
        return by_name("lognormal", {"mean": self.values.moe, "cov": SCATTER["moe"]})


def _grade(name: str, code: str, density: float, **figures: float) -> Grade:
    mpa = {key: value * units.factor(_TABLES[code]["unit"], "stress") for key, value in figures.items()}
    origin = f"listed for {name}"
    listed: dict[str, Any] = {"stability": mpa["moe"], **mpa}
    values = Values(**listed, origins=(origin, origin, origin))
    return Grade(name=name, code=code, values=values, density=density)


GRADES = {name: _grade(name, code, **row) for code in RULES for name, row in _TABLES[code]["grades"].items()}


def _key(name: str) -> str:
    key = re.sub(r"[\W_]", "", name[:100].casefold())
    for short, spellings in _SPECIES.items():
        if (bare := re.sub(f"^({spellings})|({spellings})$", "", key)) != key:
            return short + bare
    return key


_BY_KEY = {_key(name): grade for name, grade in GRADES.items()}


def grade_named(name: str) -> Grade:
    """Return the grade in any letter case and spacing. A Canadian one that names no species is Douglas-fir."""
    if _key(name) not in _BY_KEY:
        raise InputError(unknown("grade", name, (each.removeprefix("Douglas-fir ") for each in GRADES)))
    return _BY_KEY[_key(name)]


def namesake(name: str) -> Grade | None:
    """Return the spruce-pine grade that a `name` without a species could also mean."""
    return _BY_KEY.get(f"sp{_key(name)}") if name.strip()[:1].isdigit() and len(name.strip()) <= 6 else None


def stand_in(code: str, *, douglas_fir: bool) -> tuple[Grade, float]:
    """Return the grade whose shear strength an unlisted beam borrows, and a safe ratio of `stability` to E."""
    grades = [grade for grade in GRADES.values() if grade.code == code]
    ratio = min(grade.values.stability / grade.values.moe for grade in grades)
    if douglas_fir and "douglas_fir" in _TABLES[code]:
        return GRADES[_TABLES[code]["douglas_fir"]], ratio
    return min(grades, key=lambda grade: grade.values.shear), ratio
