"""Design formats: how a code sizes a beam from nominal values. They know nothing of probability.

A format gives the utilisation, factored load over factored resistance, of a beam whose stress equals its load
per area. A real beam's utilisation is that times its stress per unit of load.
"""

import math
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from reliab.codes.figures import FIGURES
from reliab.codes.loads import KINDS, AreaReduction, Nominals, permitted_reduction
from reliab.codes.specified import DURATION, duration_factor, present_size_factor
from reliab.errors import AnalysisError
from reliab.packaged import packaged_toml

Factors = Mapping[str, float]
_ROLES = ("leading", "companions")
_COMBINATIONS = packaged_toml("codes/combinations.toml")


@dataclass(frozen=True, kw_only=True)
class Combination:
    """The factor on each kind of load, and the duration factor that goes with them."""

    factors: Mapping[str, Any]
    duration: Any = 1.0
    kd_loads: tuple[Any, Any] = (
        0.0,
        0.0,
    )  # the long-term and the standard-term load of CSA O86

    def load(self, at: Nominals) -> Any:
        return sum(self.factors[kind] * at.loads[kind] for kind in KINDS if kind in self.factors and kind in at.loads)


@dataclass(frozen=True, kw_only=True)
class LoadFactors:
    """One row of a code's load combinations, in numbers."""

    dead: float
    leading: Factors
    companions: Factors
    favourable: float | None = None  # on a dead load that counteracts the others
    overturning: float | None = None  # the same, for the uplift of a support

    @property
    def on_loads(self) -> Factors:
        return {"dead": self.dead, **self.leading, **self.companions}


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignEquation:
    """A typed one has `sides`, the factored load and the factored strength, in place of `rules` and combinations."""

    name: str = "typed"
    factors: Factors
    equation: str
    source: str
    assumed: bool = False
    strength: str = "specified"  # or "characteristic", the 5th percentile; or "reference", the NDS's Fb
    reduces_occupancy: bool = True
    duration: str = "KD"  # the symbol of its duration factor
    duration_factors: Mapping[str, str] = field(default_factory=dict)  # the factor that holds it in each class
    optional: Mapping[str, float | str] = field(default_factory=dict)  # more factors, with their defaults
    rules: str = ""  # the code whose rules for glulam go with it
    title: str = ""  # where it is not that of those rules
    duration_rule: str = "logarithmic"
    rows: Sequence[Mapping[str, Any]] = ()  # of combinations.toml
    sides: Sequence[Any] = ()

    def with_optional(self, factors: Factors) -> Factors:
        """Return the `factors`, and the default of each optional one that they lack."""
        defaults = {name: factors[each] if isinstance(each, str) else each for name, each in self.optional.items()}
        return {**defaults, **factors}

    def area_reduction(self, category: str, nominal: float, asked: bool | None) -> AreaReduction:
        """Unless it is `asked` for, an occupancy of no category has none. A typed format that reduces asks for it."""
        if asked is None:
            asked = self.reduces_occupancy and bool(category or not self.rules)
        return permitted_reduction(self.rules, category, nominal) if asked else AreaReduction()

    def rows_for(self, factors: Factors, kinds: Container[str]) -> Iterator[dict[str, Any]]:
        """Yield the rows that these kinds of load call for, without other loads. Dead load alone comes first."""
        factors = self.with_optional(factors)
        for row in self.rows:
            if "if_above" in row and _value(row["if_above"][0], factors) <= _value(row["if_above"][1], factors):
                continue
            own = {role: {kind: each for kind, each in row.get(role, {}).items() if kind in kinds} for role in _ROLES}
            lacks_wind = "wind" in row.get("companions", ()) and "wind" not in kinds
            if not (lacks_wind or ("leading" in row and not own["leading"])):
                yield {**row, **own}

    def load_factors(self, factors: Factors, kinds: Container[str]) -> list[LoadFactors]:
        """Return those rows in numbers."""
        factors, found = self.with_optional(factors), []
        for row in self.rows_for(factors, kinds):
            leading, companions = ({kind: _value(each, factors) for kind, each in row[role].items()} for role in _ROLES)
            dead = {key: _value(row[key], factors) for key in ("dead", "favourable", "overturning") if key in row}
            found.append(LoadFactors(**dead, leading=leading, companions=companions))
        return found

    def combination(self, row: LoadFactors, factors: Factors, at: Nominals) -> Combination:
        """Return it with the duration factor that these loads give it. The `factors` must hold the optional ones."""
        arises = sum(at.loads[kind] for kind in row.leading) > 0 if row.leading else True
        acting = {kind: each * arises for kind, each in row.on_loads.items()}
        if self.duration_rule != "logarithmic":
            return Combination(factors=acting, duration=self._duration(factors, at, row.leading, row.companions))
        loads = _kd_loads(at, list(row.leading), list(row.companions))
        wind = sum(each * at.loads[kind] for kind, each in acting.items() if _is_wind(kind))
        duration = np.where(wind > 0, DURATION["wind"], duration_factor(*loads))[()]
        return Combination(factors=acting, duration=duration, kd_loads=loads)

    def combinations(self, factors: Factors, at: Nominals) -> list[Combination]:
        """Return those for loads that all act the same way, as on a simple span without uplift."""
        every = self.with_optional(factors)
        return [self.combination(row, every, at) for row in self.load_factors(factors, at.loads)]

    @property
    def has_wind(self) -> bool:
        return any("wind" in row.get("leading", ()) for row in self.rows)

    @property
    def names_wind(self) -> bool:
        """Whether a typed load formula has wind. A factor may be named W instead."""
        return bool(self.sides) and "W" in self.sides[0].names and "W" not in self.factors

    def _duration(self, factors: Factors, at: Nominals, leading: Factors, companions: Factors) -> Any:
        acting = {**leading, **companions} if self.duration_rule == "shortest" else leading
        steps = (
            factors[self.duration_factors[KINDS[kind]["duration"]]] * (each * at.loads[kind] > 0)
            for kind, each in acting.items()
        )
        shortest = reduce(np.maximum, steps, 0.0)
        return np.where(shortest > 0, shortest, factors[self.duration_factors["permanent"]])[()]

    def utilisation(self, factors: Factors, at: Nominals) -> Any:
        if self.sides:
            duration = duration_factor(*_kd_loads(at, [], list(at.loads)))
            duration = np.where(at.has_duration, np.where(at.of("wind") > 0, DURATION["wind"], duration), 1.0)[()]
            values = (at.of("dead"), at.occupancy, at.of("snow"), at.of("wind"), at.strength, duration, at.size)
            load, resistance = (side(**{**dict(zip(TYPED_NAMES, values)), **factors}) for side in self.sides)
            return load / resistance
        loads = (each.load(at) / np.where(at.has_duration, each.duration, 1) for each in self.combinations(factors, at))
        return reduce(np.maximum, loads) / _STRENGTHS[self.rules](factors, at)

    def required(self, factors: Factors, at: Nominals) -> Any:
        """Return the utilisation, or refuse one that no design could meet."""
        with np.errstate(all="ignore"):
            used = self.utilisation({name: np.float64(value) for name, value in factors.items()}, at)
        if not np.all(np.isfinite(used) & (used > 0)):
            raise AnalysisError(
                "The design equation gives a load or a resistance that is not a positive number. Check its formulas "
                "and factors."
            )
        return used


def _value(factor: str, factors: Factors) -> float:
    """Return a factor such as "gamma_q * psi_snow" or "alpha_companion + 0.5"."""
    terms = (term.split(" * ") for term in factor.split(" + "))
    return sum(math.prod(factors[each] if each in factors else float(each) for each in term) for term in terms)


def _is_wind(kind: str) -> bool:
    return KINDS[kind]["duration"] == "wind"


def _kd_loads(at: Nominals, leading: Sequence[str], companions: Sequence[str]) -> tuple[Any, Any]:
    """Return the long-term and the standard-term load of CSA O86's KD.

    Where no standard-term load leads, the largest of them is taken as the leading one.
    """
    lasting = [kind for kind in at.loads if KINDS[kind]["duration"] in ("permanent", "long_term")]
    first, others = (
        [at.loads[kind] for kind in kinds if kind not in lasting and not _is_wind(kind)]
        for kinds in (leading, companions)
    )
    largest = reduce(np.maximum, others, 0.0) * (sum(first) == 0)
    long_term = sum(at.loads[kind] for kind in lasting if kind in ("dead", *leading, *companions))
    return long_term, sum(first) + largest + DURATION["companion"] * (sum(others) - largest)


def volume_factor(size: Any, exponent: Any = 0.1) -> Any:
    """Return the NDS's CV from KZbg, which is a power of the volume over another standard one."""
    ratio = size / present_size_factor(*FIGURES["volume"]["standard"])
    return np.minimum(ratio ** (exponent / FIGURES["size"]["exponent"]), 1.0)


# Of a dry, braced beam, without the duration factor.
_STRENGTHS: dict[str, Callable[[Factors, Nominals], Any]] = {
    "csa": lambda factors, at: factors["phi"] * at.strength * np.minimum(at.size, 1.0),
    "eurocode": lambda factors, at: at.strength / factors["gamma_m"],
    "nds": lambda factors, at: (
        factors.get("phi", 1.0) * factors.get("k_f", 1.0) * at.strength * volume_factor(at.size, at.volume_exponent)
    ),
}


FORMATS = {
    name: DesignEquation(name=name, **figures, **_COMBINATIONS[name]) for name, figures in FIGURES["formats"].items()
}
TYPED_NAMES = ("D", "L", "S", "W", "f", "KD", "KZ")


def design_spacing(
    code: DesignEquation,
    factors: Factors,
    at: Nominals,
    by_area: AreaReduction,
    *,
    span: Any,
    section_modulus: Any,
    guess: Any = 1.0,
) -> tuple[Any, Any]:
    """Return the spacing that uses a beam up exactly, and the factor by which its occupancy load is reduced.

    The reduction depends on the spacing, but so weakly that substitution converges from any `guess`.
    """
    reduction = guess if by_area.applies else 1.0
    before: Any = None
    for _ in range(200):
        used = code.required(factors, at.reduced(reduction))
        spacing = 8 * section_modulus / (span**2 * used)
        if not by_area.applies:
            return spacing, np.ones_like(spacing)
        step = (found := by_area.at(span * spacing)) - reduction
        if np.all(np.abs(step) < 1e-11):
            return spacing, found
        with np.errstate(all="ignore"):
            rate = np.nan_to_num(step / before) if before is not None else 0.0
        # Every other step jumps to the end of the geometric series that the last two begin (Aitken).
        ahead = np.where((rate > 0) & (rate < 0.5), step * rate / (1 - np.minimum(rate, 0.5)), 0.0)
        reduction, before = np.maximum(found + ahead, 0.3), step if before is None else None
    raise AnalysisError(
        "The spacing did not converge, because the reduction of the occupancy load depends on it. Turn the area "
        "reduction off."
    )
