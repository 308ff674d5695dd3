"""Load cases from whole lifetimes. They depend on neither beam nor spacing.

With damage there is one case, whose one variable is the equivalent load. Without, the cases add the largest variable
load of a lifetime to the dead load. Either variable is smoothed from a sample that is weighted towards heavy loads.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from limit_states import duration
from load_models import histories
from load_models.combinations import LoadCase, turkstra
from load_models.loads import KPA, Load
from reliab.members.loads.cases import AREA_NODES, Case, cases_of
from reliab.members.loads.duration import Stepped, shares_to_try, standard_term
from reliab.members.loads.model_factors import ModelFactors
from reliab.methods.cases.convolution import NODES
from reliab.probability import weighted
from reliab.probability.marginal import Array

COUNT = 16_384
MOST_WORK = 2e10  # lifetimes × years × loadings
_CHUNK = 256
_PLAIN = 33  # lifetimes from which a typical one is chosen
_LIFETIME = "lifetime"
_Mix = tuple[float, float]  # the shares of the occupancy and the snow load
_IN_TAIL = dict(zip(histories.DECIDING, (0.4, 0.4, 0.35, 0.2, 0.1, 0.08)))


@dataclass(frozen=True, kw_only=True)
class Sampling:
    years: float
    count: int = COUNT
    seed: int = 1


@dataclass(frozen=True, kw_only=True)
class Lived:
    """The load cases under one dead load, and the case of the same lifetimes on short-term strength."""

    cases: list[Case]
    short_term: Case


@lru_cache(maxsize=1)  # a study has one seed, and a sample can take 100 MB
def _tilted(count: int, seed: int) -> tuple[dict[str, Array], dict[str, Array]]:
    u, weights = weighted.tilted(list(_IN_TAIL.values()), count, seed)
    return dict(zip(_IN_TAIL, u)), dict(zip(_IN_TAIL, weights))


def _sample(
    occupancy: Load | None, snow: Load | None, mixes: Sequence[_Mix], sampling: Sampling, *, whole: bool
) -> list[list[Array]]:
    """Return for each mix the lifetimes' largest loads and, if they are wanted `whole`, their hours and loads."""
    (u, _), (use, winter) = _tilted(sampling.count, sampling.seed), histories.processes(occupancy, snow)
    chunks: list[list[tuple[Array, ...]]] = [[] for _ in mixes]
    for first in range(0, len(u["dead"]), _CHUNK):
        part = {name: each[first : first + _CHUNK] for name, each in u.items()}
        hours, in_use, in_winter = histories.in_time(use, winter, sampling.years, part, (sampling.seed, first))
        for found, mix in zip(chunks, mixes):
            load = (mix[0] * in_use + mix[1] * in_winter) * (hours > 0)
            found.append((load.max(axis=1), *(duration.condensed(hours, load) if whole else ())))
    return [[np.concatenate(each) for each in zip(*found)] for found in chunks]


def _smoothed(values: Array, sampling: Sampling, *loads: Load | None) -> weighted.Smoothed:
    """`loads` are the dead, occupancy and snow load that are in the `values`."""
    _, factors = _tilted(sampling.count, sampling.seed)
    names = histories.deciding(*histories.processes(*loads))
    return weighted.smoothed(values, math.prod((factors[name] for name in names), start=np.ones(len(values))), NODES)


def _case(name: str, curves: Sequence[weighted.Smoothed], dead: Case | None, **nominals: Any) -> Case:
    """`curves` are the sampled variable at each reduction by area, and the last is that at none."""
    variables = {**(dead.variables if dead else {}), "variable_load": curves[-1].marginal}
    if name == _LIFETIME:
        variables = {"equivalent_load": curves[-1].marginal}
    terms, nominal = tuple((each,) for each in variables), dead.load.dead if dead else 0.0
    return Case(
        load=LoadCase(name=name, variables=variables, terms=terms, dead=nominal, **nominals),
        variables=variables,
        residuals=curves[-1].residuals,
        by_area=tuple(curves) if len(curves) > 1 else (),
    )


def _dead_alone(dead: Case, curve: duration.Curve | None, years: float) -> Lived:
    if not curve:
        return Lived(cases=[dead], short_term=dead)
    exact = dead.variables["dead"].times(1 / curve.stress_ratio(years * histories.YEAR))
    return Lived(cases=[_case(_LIFETIME, [weighted.Smoothed(marginal=exact)], dead)], short_term=dead)


def _nominals(occupancy: Load | None, snow: Load | None, mix: _Mix, *, merged: bool) -> dict[str, Any]:
    """Return the nominal loads of a mix, for its duration factor. If they are `merged`, one stands for both."""
    acting = [(load, share * load.nominal) for share, load in zip(mix[::-1], (snow, occupancy)) if load and share]
    nominals, durations = {load.name: each for load, each in acting}, {load.name: load.duration for load, _ in acting}
    if merged and len(acting) > 1:
        nominals = {"snow": float(standard_term(*nominals.values()))}
    return {"nominals": nominals, "durations": durations}


def _lesser_mixes(deads: Sequence[Load | None], occupancy: Load, snow: Load, model_factors: ModelFactors) -> list[_Mix]:
    """Where less load can mean a lower duration factor, those parts of two loads are cases of their own."""
    rule, mixes = model_factors.duration, [(1.0, 0.0), (0.0, 1.0)]
    if isinstance(rule, Stepped):
        return mixes * (rule.snow != (rule.long_term if occupancy.long_term else rule.variable))
    if model_factors.in_part and occupancy.long_term:
        cases = (turkstra(dead=dead, occupancy=occupancy, snow=snow)[-1] for dead in deads)
        mixes += [(1.0, float(share)) for case in cases for share, _ in shares_to_try(case) if share < 1]
    return list(dict.fromkeys(mixes)) * model_factors.in_part


def _name(occupancy: Load | None, snow: Load | None, mix: _Mix) -> str:
    return "occupancy" if not (snow and mix[1]) else "combined" if occupancy and mix[0] else "snow"


def live_through(
    deads: Sequence[Load | None],
    occupancy: Load | None,
    snow: Load | None,
    model_factors: ModelFactors,
    sampling: Sampling,
    by_area: bool = False,
) -> list[Lived]:
    """Return the cases of the variable loads under each dead load; `by_area` if a code may reduce the occupancy."""
    curve, alone = model_factors.curve, [cases_of(turkstra(dead=load))[0] if load else None for load in deads]
    if not (occupancy or snow):
        return [_dead_alone(each, curve, sampling.years) for each in alone if each]
    mixes = [(each, 1.0) for each in (AREA_NODES if by_area and occupancy and (snow or curve) else (1.0,))]
    apart = _lesser_mixes(deads, occupancy, snow, model_factors) if occupancy and snow else []
    samples = _sample(occupancy, snow, [*mixes, *apart], sampling, whole=bool(curve))
    peaks = [_smoothed(each[0], sampling, None, occupancy, snow) for each in samples]
    merged = not (isinstance(model_factors.duration, Stepped) or (occupancy and occupancy.long_term))

    def case_of(mix: _Mix, curves: Sequence[weighted.Smoothed], dead: Case | None) -> Case:
        return _case(_name(occupancy, snow, mix), curves, dead, **_nominals(occupancy, snow, mix, merged=merged))

    lived = []
    for dead, case in zip(deads, alone):
        together = case_of((1.0, 1.0), peaks[: len(mixes)], case)
        if curve:
            held = histories.held(dead.process if dead else None, _tilted(sampling.count, sampling.seed)[0]["dead"])
            equivalents = (duration.equivalent_load(hours, load + held[:, None], curve) for _, hours, load in samples)
            curves = [_smoothed(each, sampling, dead, occupancy, snow) for each in equivalents]
            nominal = {"nominals": {_LIFETIME: together.load.leading}, "durations": {_LIFETIME: "variable"}}
            cases = [_case(_LIFETIME, curves, case, **nominal)]
        else:
            singly = (case_of(mix, [each], case) for mix, each in zip(apart, peaks[len(mixes) :]))
            cases = [*([case] if case else []), *singly, together]
        lived.append(Lived(cases=cases, short_term=together))
    return lived


def one_lifetime(curve: duration.Curve, sampling: Sampling, **loads: Load | None) -> pd.DataFrame:
    """Return a typical lifetime, piece by piece, with the damage to the beam that just lasts it."""
    some = histories.lifetimes(**loads, years=sampling.years, count=_PLAIN, seed=sampling.seed)
    equivalents = duration.equivalent_load(some.hours, some.load, curve)
    median = np.argsort(equivalents, kind="stable")[_PLAIN // 2]
    hours, load = (each[median][some.hours[median] > 0] for each in (some.hours, some.load))
    equivalent = equivalents[median]
    return pd.DataFrame(
        {
            "until_years": np.cumsum(hours) / histories.YEAR,
            "load_kpa": load / KPA,
            "equivalent_load_kpa": equivalent / KPA,
            "damage": duration.damage(hours, load / (equivalent or 1.0), curve),
        }
    )
