"""The grades that the codes list, and the distributions that stand for their true strength and stiffness.

5th percentile = listed strength × the code's own ratio between the two × its size factor
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from reliab import units
from reliab.codes.formats import FORMATS
from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.steps import DesignValues, Span
from reliab.errors import InputError, unknown
from reliab.packaged import packaged_toml
from reliab.probability.marginal import Marginal
from reliab.probability.named import by_fifth_percentile, by_name

_TABLES = packaged_toml("codes/glulam/grades.toml")
SCATTER, DENSITY = _TABLES["scatter"], _TABLES["density"]
_USUAL_SPECIES = "Douglas-fir"  # of a name that gives none
# "SP" is spruce-pine in Canada and Southern pine in the US. The rest of the name tells which.
_SPECIES = {
    _USUAL_SPECIES: r"douglasfir(larch)?|dfirl?|dfl?",
    "spruce-pine": r"sprucepine(fir)?|spf?",
    "Southern pine": r"southern(yellow)?pine|sy?p",
}


@dataclass(frozen=True, kw_only=True)
class StressGrade:
    name: str
    code: str  # of RULES
    values: DesignValues
    density: float  # kg/m³
    volume_exponent: float = 0.1

    @property
    def kind(self) -> str:
        """What its listed strength is, as a design format names it."""
        return next(each.strength for each in FORMATS.values() if each.rules == self.code)

    @property
    def derivation(self) -> str:
        return _TABLES[self.code]["fifth_percentile"]

    def of_species(self, span: Span) -> Span:
        return replace(span, volume_exponent=self.volume_exponent)

    def _lognormal(self, listed: float) -> Marginal:
        return _lognormal(float(listed * RULES[self.code].over_listed(SCATTER["strength"])))

    def strength(self, span: Span | None) -> Marginal:
        """Return the bending strength at the size of `span`, or else at the code's standard size."""
        size_factor = float(RULES[self.code].size_factor(self.of_species(span))) if span else 1.0
        return self._lognormal(self.values.bending * size_factor)

    def shear_strength(self, span: Span) -> Marginal:
        """It is taken to stand to the code's shear stress as the bending strength stands to the code's."""
        return self._lognormal(self.values.shear * RULES[self.code].shear_factor(span))

    @cached_property
    def moe(self) -> Marginal:
        return by_name("lognormal", {"mean": self.values.moe, "cov": SCATTER["moe"]})


@lru_cache(maxsize=4096)  # sizing asks for the same sections again and again
def _lognormal(fifth_percentile: float) -> Marginal:
    return by_fifth_percentile("lognormal", fifth_percentile, SCATTER["strength"])


def _grade(name: str, code: str, density: float, volume_exponent: float = 0.1, **figures: float) -> StressGrade:
    hogging = figures.pop("hogging", figures["bending"]) / figures["bending"]
    figures = {"bearing": _TABLES[code].get("bearing", 0.0), **figures}
    mpa = {key: value * units.factor(_TABLES[code]["unit"], "stress") for key, value in figures.items()}
    origin = f"listed for {name}"
    listed: dict[str, Any] = {"stability": mpa["moe"], **mpa}
    values = DesignValues(**listed, hogging_ratio=hogging, origins=(origin, origin, origin), bearing_origin=origin)
    return StressGrade(name=name, code=code, values=values, density=density, volume_exponent=volume_exponent)


GRADES = {name: _grade(name, code, **row) for code in RULES for name, row in _TABLES[code]["grades"].items()}


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:100].casefold())


def _readings(name: str) -> list[tuple[str, str]]:
    """Return each species that the name may give, with the rest of the name. "SP/SP" gives its species twice."""
    key = _plain(name)
    bare = {species: re.sub(f"^({spellings})+|({spellings})+$", "", key) for species, spellings in _SPECIES.items()}
    return [(species, rest) for species, rest in bare.items() if rest != key] or [(_USUAL_SPECIES, key)]


_BY_KEY = {_readings(name)[0]: grade for name, grade in GRADES.items()}


def grade_named(name: str) -> StressGrade:
    """Return the grade in any letter case and spacing. A name that gives no species means Douglas-fir."""
    if not (found := [_BY_KEY[key] for key in _readings(name) if key in _BY_KEY]):
        raise InputError(unknown("grade", name, (each.removeprefix(f"{_USUAL_SPECIES} ") for each in GRADES)))
    return found[0]


def namesake(name: str) -> StressGrade | None:
    """Return the grade of another species that a `name` without a species could also mean."""
    key = _plain(name)
    return next(
        (grade for (species, rest), grade in _BY_KEY.items() if rest == key and species != _USUAL_SPECIES), None
    )


def stand_in(code: str, *, douglas_fir: bool) -> tuple[StressGrade, float]:
    """Return the grade whose shear strength an unlisted beam borrows, and a safe ratio of `stability` to E."""
    grades = [grade for grade in GRADES.values() if grade.code == code]
    ratio = min(grade.values.stability / grade.values.moe for grade in grades)
    if douglas_fir and "douglas_fir" in _TABLES[code]:
        return GRADES[_TABLES[code]["douglas_fir"]], ratio
    return min(grades, key=lambda grade: grade.values.shear), ratio
