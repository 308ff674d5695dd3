"""FORM and SORM on many cases at once, with OpenTURNS as the judge.

A case goes to the single analysis if it does not converge, or if a probe finds failure nearer than its
design point. A sample of the cases goes there anyway; if one of those differs, none of the rest is trusted.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reliab.methods.approximations import sorm
from reliab.methods.approximations.form import not_continuous
from reliab.methods.approximations.search import descend, norm
from reliab.methods.cases.modes import other_modes
from reliab.methods.core.copulas import TRUSTED_BETA
from reliab.methods.core.meter import Spent
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import ReliabilityResult, failed
from reliab.methods.engine import ADVICE, CURVED, STRONG_CURVATURE, Analysis, copula_warning
from reliab.probability.marginal import U_LIMIT, Array, past_reach, reach_warning

MOST_HANDED = 2000  # each costs as much as a thousand vectorised cases
_CHECKED = 8
_STEPS = 150  # along a flat ridge a few cases creep, which still costs far less than handing them over
_AGREEMENT = 1e-3
_PROBED_POINTS = 500_000  # in a small sweep, each case gets many
_CHUNK_POINTS = 50_000  # keeps the working arrays in the processor's cache


@dataclass(frozen=True, kw_only=True)
class Swept:
    """β of each case by each method; `remarks` holds the answers that are not plainly ok."""

    beta: dict[str, Array]
    remarks: dict[str, dict[int, ReliabilityResult]]
    points: Array
    evaluations: Array
    checked: int = 0
    handed: int = 0


def sweep(
    problem: Problem,
    count: int,
    methods: Sequence[str],
    *,
    start: Array | None = None,
    checked: int = _CHECKED,
    probed: bool = True,
    advice: str = ADVICE,
    budget: float = math.inf,
    progress: Callable[[float], None] = lambda share: None,
) -> Swept:
    """Solve `count` cases, from the points `start` of an earlier sweep if given, with a `budget` for each.

    Other failure modes are looked for only if it is `probed`; the trials of an optimiser are not, nor `checked`.
    """
    d, meter = problem.dimension, problem.meter
    points = np.zeros((d, count)) if start is None else start.copy()
    beta = {method: np.full(count, np.nan) for method in ("form", *methods)}
    if problem.discrete:
        refusals = dict.fromkeys(beta, dict.fromkeys(range(count), failed(not_continuous(problem))))
        return Swept(beta=beta, remarks=refusals, points=points, evaluations=np.zeros(count, int))
    other = np.full(count, np.inf)
    with meter.apart(budget * count / 2) as together, suppress(Spent):
        if d and not problem.correlation_varies:
            size = max(_CHUNK_POINTS // (2 * d + 1 if len(beta) == 1 else d * d + d + 1), 16)
            solved = {method: values.copy() for method, values in beta.items()}
            for first in range(0, count, size):
                cases = np.arange(first, min(first + size, count))
                points[:, cases], indices = _solve(problem.take(cases), points[:, cases], list(beta))
                for method, values in indices.items():
                    solved[method][cases] = values
                progress((cases[-1] + 1) / count)
            if probed:
                probes = int(min(np.clip(_PROBED_POINTS // count, max(64, 8 * d), 2048), budget / 8))
                other = other_modes(problem, points, solved["form"], probes)
            beta = solved
    evaluations = (together.count + np.arange(count)) // count  # even shares that add up to the count

    def single(case: int) -> dict[str, ReliabilityResult]:
        with meter.apart(budget - evaluations[case]) as alone:
            analysis = Analysis(problem.take(case), advice=advice)
            answers = {method: analysis.answer(method) for method in methods}
        evaluations[case] += alone.count
        return answers

    remarks: dict[str, dict[int, ReliabilityResult]] = {method: {} for method in beta}
    pending = np.isnan(np.sum(list(beta.values()), axis=0)) | (other < np.abs(beta["form"]) - _AGREEMENT)
    judged = {case: single(case) for case in _sample(beta["form"], pending, checked)}
    if any(not abs(found[m].beta - beta[m][case]) < _AGREEMENT for case, found in judged.items() for m in found):
        pending[:] = True
    else:
        reach = min(each.reach for each in problem.variables.values())
        own = np.isfinite(other) | past_reach(np.max(np.abs(list(beta.values())), axis=0), reach)  # seen in each case
        _warn(beta, remarks, {case: judged[case] for case in judged if not own[case]}, np.flatnonzero(~pending), advice)
        second = ReliabilityResult().warn(
            "other-design-points",
            'A second failure mode is nearly as likely, and is not included, so β is too high. Use the method "auto".',
            advice,
        )
        for method, remarked in remarks.items():
            remarked.update(dict.fromkeys(np.flatnonzero(~pending & np.isfinite(other)).tolist(), second))
            far = np.flatnonzero(~pending & past_reach(beta[method], reach)).tolist()
            remarked.update(
                dict.fromkeys(far, ReliabilityResult().warn("extended-tail", reach_warning(problem.variables, U_LIMIT)))
            )

    if text := copula_warning(problem, U_LIMIT):
        for method, remarked in remarks.items():
            far = np.flatnonzero(~pending & (np.abs(beta[method]) > TRUSTED_BETA)).tolist()
            remarked.update(dict.fromkeys(far, ReliabilityResult().warn("copula-tail", text)))
    too_many = failed(
        f"The fast search for many cases is not reliable on this limit state, and at most {MOST_HANDED:,} cases are "
        "solved one by one. Sweep fewer cases at a time."
    )
    for order, case in enumerate(np.flatnonzero(pending).tolist()):
        answers = judged.get(case) or (single(case) if order < MOST_HANDED else {})
        points[:, case] = 0
        for method in methods:
            answer = answers.get(method, too_many)
            beta[method][case] = answer.beta
            if answer.status != "ok":
                remarks[method][case] = answer
    return Swept(
        beta=beta,
        remarks=remarks,
        points=points,
        evaluations=evaluations,
        checked=len(judged),
        handed=int(pending.sum()),
    )


def _solve(problem: Problem, start: Array, methods: list[str]) -> tuple[Array, dict[str, Array]]:
    u, slope, good = descend(problem, start, iterations=_STEPS)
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
    remarks: dict[str, dict[int, ReliabilityResult]],
    judged: dict[int, dict[str, ReliabilityResult]],
    solved: Array,
    advice: str,
) -> None:
    """Pass the warnings of the checked cases on to the others, which were not looked at so closely."""
    curved = ReliabilityResult().warn("strong-curvature", CURVED, advice)
    gap = np.max([np.abs(values - beta["form"]) for values in beta.values()], axis=0)
    for method, found in remarks.items():
        found.update(dict.fromkeys(solved[gap[solved] > STRONG_CURVATURE].tolist(), curved))
        warnings = {case: each[method] for case, each in judged.items() if method in each and each[method].message}
        if warnings:
            first = next(iter(warnings.values()))
            shared = ReliabilityResult().warn(
                first.notes[0].code, f"One of the cases that were checked in this sweep has a warning: {first.message}"
            )
            found.update(dict.fromkeys(set(solved.tolist()) - set(judged), shared) | warnings)
