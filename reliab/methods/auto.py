"""The checked answer.

Where failure is common enough, plain Monte Carlo settles it. Otherwise subset and directional sampling,
which know no design point, are set against importance sampling around every failure region found. Each errs
by missing a region, which raises β. So an estimate is dropped when another finds clearly more failure, and
the most precise of the rest stands. SORM is reported only where that estimate confirms it.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from reliab.methods import sampling
from reliab.methods.approximations.search import norm
from reliab.methods.core.meter import Spent
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import ReliabilityResult
from reliab.methods.sampling import Effort, NoEstimate
from reliab.notes import warning
from reliab.probability.marginal import Array
from reliab.words import in_words

TOLERANCE = 0.05  # on β
_CONFIRMED = 0.03
_MOST_DRAWS = 5_000_000  # of single normal variables, by one check; a second or so
_MOST_CENTRES = 24
_CHEAP_POINTS = 400_000
_LEAST_FOR_ALL = 40_000  # under this budget, subset sampling has too few runs to be a witness


def estimate(problem: Problem, centres: Sequence[Array], effort: Effort) -> ReliabilityResult | None:
    """Return the best estimate by sampling, or None if no method met a failure."""
    share = min(effort.budget // 4, _MOST_DRAWS // problem.dimension)
    ample = effort.budget >= _LEAST_FOR_ALL
    scout = _attempt(sampling.monte_carlo, problem, replace(effort, budget=share // 20))
    common = scout.pf * share > 0.5 / effort.precision**2 if scout else False
    if scout and (common or (not ample and np.mean(problem.pilot < 0) > 0.05)):
        # Where failure is common, a CoV of Pf says little about β, and more points cost next to nothing.
        precision = min(effort.precision, (_CHEAP_POINTS * scout.pf) ** -0.5)
        budget = share if common else problem.meter.left
        full = sampling.monte_carlo(problem, Effort(precision=precision, budget=budget, seed=effort.seed + 1))
        return _graded(full, confirmed=True)

    rough = Effort(precision=4 * effort.precision, budget=effort.budget // 4, seed=effort.seed)
    found: dict[str, ReliabilityResult | None] = {}
    found["subset"] = _attempt(sampling.subset, problem, rough) if ample else None
    with suppress(NoEstimate, Spent):
        least = 1e-4 * found["subset"].pf if found["subset"] else 1e-30
        rays, entries = sampling.directional(problem, replace(effort, budget=share), least_pf=least)
        found["directional"], centres = rays, _cover(centres, entries)
    if len(centres):
        around = replace(effort, budget=share // 2) if ample else effort
        found["importance"] = _attempt(sampling.importance, problem, around, centres=centres)
    elif not ample:
        found["monte-carlo"] = _attempt(sampling.monte_carlo, problem, replace(effort, seed=effort.seed + 1))
    if found["subset"] and _best(found).error > TOLERANCE / 4:
        finer = Effort(precision=1.6 * effort.precision, budget=rough.budget, seed=effort.seed + 1)
        found["subset"] = _attempt(sampling.subset, problem, finer) or found["subset"]
    if found["subset"] and not found.get("importance") and found["subset"].pf * 4 * share > 50:
        # With many variables rays seldom fail, and a rough count is the only other witness.
        count = replace(rough, precision=0.15, budget=min(4 * share, rough.budget))
        found["monte-carlo"] = _attempt(sampling.monte_carlo, problem, count)
    estimates = [answer for answer in found.values() if answer]
    if not estimates:
        return None

    best = _best(found)
    agreeing = [a for a in estimates if a is not best and abs(a.beta - best.beta) <= _allowance(a, best)]
    others = "; ".join(f"{a.method} {abs(a.beta):.3f} ± {2 * a.error:.3f}" for a in estimates if a is not best)
    graded = _graded(best, confirmed=any(a.error < 2 * TOLERANCE for a in agreeing))
    return _remarked(
        graded, "other-samplers", f"The other sampling methods give these values of |β|: {others}." if others else ""
    )


def _best(found: dict[str, ReliabilityResult | None]) -> ReliabilityResult:
    estimates = [answer for answer in found.values() if answer]
    standing = [a for a in estimates if not any(_reach(b, -3) > 1.03 * _reach(a, 3) for b in estimates)]
    return min(standing, key=lambda answer: answer.error)


def conclude(best: ReliabilityResult, approximations: dict[str, ReliabilityResult]) -> ReliabilityResult:
    """Return SORM if `best` confirms it, and `best` otherwise, saying why."""
    sampled = f"{in_words('method', best.method)} gives {best.beta:.3f} ± {2 * best.error:.3f}"
    sorm = approximations["sorm"]
    if sorm.status == "ok" and abs(sorm.beta - best.beta) + 2 * best.error <= _CONFIRMED:
        interval = (min(best.interval[0], sorm.beta), max(best.interval[1], sorm.beta))
        confirmed = replace(best, beta=sorm.beta, interval=interval, method="sorm")
        return _remarked(confirmed, "method-used", f"The result is by SORM, and sampling confirms it: {sampled}.")
    said = " and ".join(
        f"{name.upper()} {'has no result' if each.failed else f'gives {each.beta:.3f}'}"
        for name, each in approximations.items()
    )
    message = (
        f"The result is by sampling, because neither FORM nor SORM came within {_CONFIRMED} of it: {said}, and "
        f"{sampled}."
    )
    return _remarked(best, "method-used", message)


def _remarked(answer: ReliabilityResult, code: str, text: str) -> ReliabilityResult:
    return replace(answer, notes=(*warning(code, text, kind="remark"), *answer.notes))


def _attempt(
    sampler: Callable[..., ReliabilityResult], problem: Problem, effort: Effort, **more: Any
) -> ReliabilityResult | None:
    try:
        return sampler(problem, effort=replace(effort, budget=min(effort.budget, problem.meter.left)), **more)
    except (NoEstimate, Spent):
        return None


def _graded(answer: ReliabilityResult, *, confirmed: bool) -> ReliabilityResult:
    vague = (
        (f"β is uncertain by more than {TOLERANCE}. Raise the budget of evaluations.")
        if 2 * answer.error > TOLERANCE
        else ""
    )
    alone = (
        ""
        if confirmed
        else (
            "No second sampling method confirms this result, so a failure region may have been missed. Raise the "
            "budget of evaluations."
        )
    )
    return replace(answer, notes=(*warning("low-precision", vague), *warning("not-confirmed", alone)))


def _reach(answer: ReliabilityResult, errors: float) -> float:
    """Return Pf, moved by some standard errors. On the scale of β, a few lucky points would look significant."""
    return answer.pf + errors * answer.error * math.exp(-(answer.beta**2) / 2) / math.sqrt(2 * math.pi)


def _allowance(a: ReliabilityResult, b: ReliabilityResult) -> float:
    return 3 * math.hypot(a.error, b.error) + 0.01


def _cover(centres: Sequence[Array], entries: Array) -> list[Array]:
    """Add centres until each likely failing point has one near it."""
    chosen = list(centres)
    if entries.size:
        entries = entries[:, norm(entries) < norm(entries[:, 0]) + 1.5]
    for i in range(_MOST_CENTRES):
        if i == len(chosen):
            if not entries.size:
                break
            chosen.append(entries[:, 0])
        centre = chosen[i]
        entries = entries[:, (norm(entries - centre[:, None]) > 1) & (centre @ entries < 0.9 * centre @ centre)]
    return chosen
