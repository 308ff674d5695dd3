"""FORM and SORM on many cases at once, with OpenTURNS as the judge.

A case goes to the single analysis if it does not converge, or if a probe finds failure nearer than its
design point. A sample of the cases goes there anyway; if one of those differs, none of the rest is trusted.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reliab.methods import sorm
from reliab.methods.answer import Answer, failed
from reliab.methods.engine import ADVICE, CURVED, STRONG_CURVATURE, Analysis
from reliab.methods.problem import Problem
from reliab.methods.search import descend, norm
from reliab.probability.marginal import Array

MOST_HANDED = 2000  # each costs as much as a thousand vectorised cases
_CHECKED = 8
_AGREEMENT = 1e-3
_CHUNK_POINTS = 50_000  # keeps the working arrays in the processor's cache


@dataclass(frozen=True, kw_only=True)
class Swept:
    """β of each case by each method; `remarks` holds the answers that are not plainly ok."""

    beta: dict[str, Array]
    remarks: dict[str, dict[int, Answer]]
    points: Array
    checked: int = 0
    handed: int = 0


def sweep(
    problem: Problem,
    count: int,
    methods: Sequence[str],
    *,
    start: Array | None = None,
    checked: int = _CHECKED,
    advice: str = ADVICE,
    progress: Callable[[float], None] = lambda share: None,
) -> Swept:
    """Solve `count` cases, from the points `start` of an earlier sweep if given."""
    d = problem.dimension
    points = np.zeros((d, count)) if start is None else start.copy()
    beta = {method: np.full(count, np.nan) for method in ("form", *methods)}
    if d and not problem.correlation_varies:
        size = max(_CHUNK_POINTS // (2 * d + 1 if len(beta) == 1 else d * d + d + 1), 16)
        for first in range(0, count, size):
            cases = np.arange(first, min(first + size, count))
            points[:, cases], indices = _solve(problem.take(cases), points[:, cases], list(beta))
            for method, values in indices.items():
                beta[method][cases] = values
            progress((cases[-1] + 1) / count)

    def single(case: int) -> dict[str, Answer]:
        analysis = Analysis(problem.take(case), advice=advice)
        return {method: analysis.answer(method) for method in methods}

    remarks: dict[str, dict[int, Answer]] = {method: {} for method in beta}
    pending = np.isnan(np.sum(list(beta.values()), axis=0))
    judged = {case: single(case) for case in _sample(beta["form"], pending, checked)}
    if any(not abs(found[m].beta - beta[m][case]) < _AGREEMENT for case, found in judged.items() for m in found):
        pending[:] = True
    else:
        _warn(beta, remarks, judged, np.flatnonzero(~pending), advice)

    too_many = failed(
        f"The vectorised search is not reliable on this limit state, and OpenTURNS takes at most {MOST_HANDED:,} "
        "cases from it. Sweep fewer cases at a time."
    )
    for order, case in enumerate(np.flatnonzero(pending).tolist()):
        answers = judged.get(case) or (single(case) if order < MOST_HANDED else {})
        points[:, case] = 0
        for method in methods:
            answer = answers.get(method, too_many)
            beta[method][case] = answer.beta
            if answer.status != "ok":
                remarks[method][case] = answer
    return Swept(beta=beta, remarks=remarks, points=points, checked=len(judged), handed=int(pending.sum()))


def _solve(problem: Problem, start: Array, methods: list[str]) -> tuple[Array, dict[str, Array]]:
    u, slope, good = descend(problem, start)
    with np.errstate(all="ignore"):
        beta = -(slope * u).sum(axis=0) / norm(slope)
        # Within the sphere through the design point, every probe must lie on the origin's side.
        axes = np.eye(len(u))[:, :, None] * np.abs(beta)
        probes = problem(0.999 * np.concatenate([axes, -axes, -u[:, None], 0 * u[:, None]], axis=1))
        good &= (probes * np.sign(beta) > 0).all(axis=0) | (np.abs(beta) < 1e-3)
        indices = {"form": np.where(good, beta, np.nan)}
        if len(methods) > 1:
            kappa = sorm.curvatures(problem, u, slope)
            indices |= {method: sorm.vectorised(method, indices["form"], kappa) for method in methods[1:]}
    return u, indices


def _sample(beta: Array, pending: Array, size: int) -> list[int]:
    """Return cases spread over the range of β, and as many at random."""
    solved = np.flatnonzero(~pending)
    if len(solved) <= size:
        return solved.tolist()
    spread = solved[np.argsort(beta[solved])][np.linspace(0, len(solved) - 1, size - size // 2).astype(int)]
    return sorted({*spread.tolist(), *np.random.default_rng(0).choice(solved, size // 2).tolist()})


def _warn(
    beta: dict[str, Array],
    remarks: dict[str, dict[int, Answer]],
    judged: dict[int, dict[str, Answer]],
    solved: Array,
    advice: str,
) -> None:
    """Pass the doubts of the checked cases on to the others, which were not looked at so closely."""
    curved = Answer().warn(CURVED, advice)
    gap = np.max([np.abs(values - beta["form"]) for values in beta.values()], axis=0)
    for method, found in remarks.items():
        found.update(dict.fromkeys(solved[gap[solved] > STRONG_CURVATURE].tolist(), curved))
        doubts = {case: each[method] for case, each in judged.items() if method in each and each[method].message}
        if doubts:
            shared = Answer().warn(f"In a checked case of this sweep: {next(iter(doubts.values())).message}")
            found.update(dict.fromkeys(set(solved.tolist()) - set(judged), shared) | doubts)
