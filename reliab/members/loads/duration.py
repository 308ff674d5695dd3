"""Load duration: the factor on a member's strength, and the parts of its variable loads at which that is worst.

KD rises with the variable loads, at first faster than they do. So beside a heavy dead load, less of them can be
worse than all. A beam must carry any part of them, and the lowest β of all parts governs. Between the corners of
KD's formula the load over KD has no peak, so only those corners are tried.
"""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import compress
from typing import Any

import numpy as np

from load_models.combinations import LoadCase
from reliab.codes.formats import DesignEquation
from reliab.codes.specified import DURATION, duration_factor

Shares = tuple[Any, ...]  # of the variable loads of a case, in their order
_COMPANION = DURATION["companion"]
_KNEE = 10 ** ((DURATION["permanent"] - 1) / DURATION["slope"])  # of the dead load: KD starts to rise from here


@dataclass(frozen=True, kw_only=True)
class Stepped:
    """A factor that the shortest load of a case sets, whatever its size: kmod, or λ. It has one for each class."""

    permanent: float
    long_term: float
    variable: float
    snow: float
    wind: float = 1.0

    def of(self, load: LoadCase) -> Any:
        load = without_companion_wind(load)
        factors = (getattr(self, load.durations[name]) * (nominal > 0) for name, nominal in load.nominals.items())
        return np.where(load.leading > 0, reduce(np.maximum, factors, 0.0), self.permanent)[()]

    def shares_to_try(self, load: LoadCase) -> list[Shares]:
        """The absence of a companion may be worse, if it is shorter than the leading load."""
        factors = [getattr(self, load.durations[name]) for name in load.nominals]
        levels = sorted({each for each in factors if factors[0] <= each < max(factors)})
        return [tuple(np.ones_like(load.leading) * (each <= level) for each in factors) for level in levels]


def code_duration(code: DesignEquation) -> Stepped | str:
    """Return the rule by which a design format lowers the strength, as a value for `ModelFactors`."""
    factors = code.with_optional(code.factors)
    steps = {each: factors[name] for each, name in code.duration_factors.items() if each != "roof_live"}
    return Stepped(**steps) if steps else "csa-full-loads"


def code_duration_factor(code: DesignEquation, load: LoadCase) -> Any:
    """Return the factor that a design format gives a load case, for its rules on buckling and wet service."""
    return rule.of(load) if isinstance(rule := code_duration(code), Stepped) else csa_factor(load)


def true_duration_factor(dead: Any, leading: Any, companion: Any) -> Any:
    """Return KD, with a standard-term load never under the companion's own: else a trace of load would halve it."""
    return duration_factor(dead, np.maximum(leading, (1 - _COMPANION) * companion), companion)


def wind_leads(load: LoadCase) -> bool:
    return any(load.durations[name] == "wind" for name in list(load.nominals)[:1])


def without_companion_wind(load: LoadCase) -> LoadCase:
    """Wind raises the duration factor only where it leads. The wind of an ordinary week makes no snow short-term."""
    if "wind" not in load.nominals or wind_leads(load):
        return load
    nominals = {name: each for name, each in load.nominals.items() if name != "wind"}
    return replace(load, nominals=nominals, terms=tuple(term for term in load.terms if "wind" not in term))


def csa_factor(load: LoadCase, *, in_part: bool = True) -> Any:
    """Return the KD of a load case."""
    if wind_leads(load):
        return DURATION["wind"] + 0 * load.leading
    return (true_duration_factor if in_part else duration_factor)(*by_term(without_companion_wind(load)))


def _is_long_term(load: LoadCase) -> list[bool]:
    return [load.durations[name] == "long_term" for name in load.nominals]


def by_term(load: LoadCase) -> tuple[Any, Any, Any]:
    """Return the long-term, leading and companion load of KD. Storage counts with the dead load."""
    nominals, long_term = list(load.nominals.values()), _is_long_term(load)
    leading, *companions = [each for each, lasts in zip(nominals, long_term) if not lasts] or [0 * load.leading]
    return load.dead + sum(compress(nominals, long_term)), leading, sum(companions, 0 * leading)


def shares_to_try(load: LoadCase) -> list[Shares]:
    """Return the shares of a case's variable loads that may be worse than all in full. Less storage never is."""
    (lasting, leading, companion), long_term = by_term(load), _is_long_term(load)
    if not any(long_term):
        pairs = critical_shares(lasting, leading, companion)
        return [(first, *[second] * (len(long_term) - 1)) for first, second in pairs]
    if all(long_term):
        return []
    whole, standard = np.ones_like(leading), leading + _COMPANION * companion
    tried = [np.minimum(standard, _KNEE * lasting) / standard, *[0 * whole] * long_term[0]]
    return [tuple(whole if lasts else share for lasts in long_term) for share in tried]


def standard_term(occupancy: Any, snow: Any) -> Any:
    """Return the one nominal load that has the KD of both together."""
    return np.maximum(occupancy, snow) + _COMPANION * np.minimum(occupancy, snow)


def critical_shares(dead: Any, leading: Any, companion: Any) -> list[tuple[Any, Any]]:
    """Return the shares of the leading and the companion load that may be worse than both in full."""
    knee, rest = _KNEE * dead, 1 - _COMPANION
    lead, other = np.minimum(leading, knee), np.minimum(companion, knee)
    amounts = [
        (leading, 0 * companion),
        (np.minimum(leading, rest * companion), np.minimum(companion, leading / rest)),
        (lead, np.minimum(other, (knee - lead) / _COMPANION)),
        (np.minimum(leading, knee - _COMPANION * other), other),
    ]
    none = companion == 0  # its share is then 1
    return [(first / leading, (second + none) / (companion + none)) for first, second in amounts]
