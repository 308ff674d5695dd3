"""Series and parallel systems: Pf = P(∪ gᵢ < 0) and P(∩ gᵢ < 0)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods.approximations.form import AlwaysFails, NeverFails
from reliab.methods.core.meter import Spent
from reliab.methods.core.problem import Problem, fixed_sample
from reliab.methods.core.result import ReliabilityResult, from_mean, index
from reliab.methods.engine import ADVICE, Analysis
from reliab.methods.sampling import Effort
from reliab.probability.marginal import Array

_SAMPLE = 4000


@dataclass(frozen=True, eq=False, kw_only=True)
class System(Analysis):
    """Limit states on the same variables. A series system fails with any one, a parallel system with all.

    FORM and SORM replace each member by a plane at its own index, and take the multinormal probability.
    Sampling works on the joint margin itself.
    """

    members: dict[str, Analysis]
    series: bool

    def centres(self) -> list[Array]:
        if not self.series:
            return super().centres()
        return [u for member in self.members.values() for u in member.centres()]

    @cached_property
    def _active(self) -> dict[str, Analysis]:
        """The members that bear on the result. In series, one that never fails does not; in parallel, the reverse."""
        idle = NeverFails if self.series else AlwaysFails
        return {name: each for name, each in self.members.items() if not each.search_ended_in(idle)} or self.members

    def _approximate(self, method: str) -> ReliabilityResult:
        answers = {name: member.answer(method) for name, member in self._active.items()}
        for name, answer in answers.items():
            if answer.failed:
                raise AnalysisError(f"{name}: {answer.message}", answer.warnings[0].code)
        alphas = np.array([member.points[0].alpha for member in self._active.values()])
        beta = planes(np.array([answer.beta for answer in answers.values()]), alphas, series=self.series)
        if not np.isfinite(beta):
            raise AnalysisError(
                'The linearised components give no failure probability for this system. Use the method "auto".'
            )
        notes = [
            replace(note, text=note.text if i else f"{name}: {note.text}")
            for name, answer in answers.items()
            for i, note in enumerate(answer.notes)
        ]
        region = "failure" if self.series else "safe"
        idle = (name for name in self.members if name not in answers)
        left_out = (
            f"{name}: no {region} region was found, so this component is left out of the system. Check its formula."
            for name in idle
        )
        found = ReliabilityResult(beta=beta, notes=tuple(notes))
        return found.warn("member-left-out", *left_out).warn("members-not-planes", self._plane_warning)

    @cached_property
    def _plane_warning(self) -> str:
        """Say so if planes do not stand for the members, which no curvature at a design point need show."""
        members = list(self._active.values())
        points = np.array([member.points[0].u for member in members]).T
        try:
            if self.series:
                return (
                    ""
                    if self._union_confirmed(points)
                    else (
                        "The limit states of the components are strongly curved, so β of the system may be inaccurate. "
                        f"{ADVICE}"
                    )
                )
            corners = np.array([*points.T, *self.centres()]).T
            if all(member.is_plane(corners) for member in members):
                return ""
        except Spent:
            return (
                "The allowed number of evaluations was used up before the curvature of the components was checked. "
                "Raise the budget."
            )
        return (
            f"Curved components are linearised far from where they meet, so β of the system may be inaccurate. {ADVICE}"
        )

    def _union_confirmed(self, points: Array) -> bool:
        """Whether a small sample around the design points agrees with the planes at SORM's indices."""
        seconds = np.array([member.answer("sorm").beta for member in self._active.values()])
        if np.isnan(seconds).any():  # a member says so itself
            return True
        beta = planes(seconds, np.array([member.points[0].alpha for member in self._active.values()]), series=True)
        centres = points if seconds.min() > 1 else np.zeros((len(points), 1))
        size = _SAMPLE if seconds.min() > 1 else 4 * _SAMPLE  # around the origin, β is less sharp
        each = max(min(size, self.problem.meter.left // 2) // centres.shape[1], 20)
        u = fixed_sample(len(points), each * centres.shape[1]) + np.repeat(centres, each, axis=1)
        density = special.logsumexp(
            centres.T @ u - (centres**2).sum(axis=0)[:, None] / 2, axis=0, b=1 / centres.shape[1]
        )
        weighted = np.where(self.problem(u) < 0, np.exp(-density), 0.0)
        if not 0 < weighted.mean() < 1:
            return abs(beta) > 2
        sampled = from_mean(float(weighted.mean()), float(scipy.stats.sem(weighted)))
        return abs(sampled.beta - beta) < max(0.04 + 2 * sampled.error, 0.08)


def system(members: dict[str, Problem], *, series: bool, effort: Effort) -> System:
    """Return the system of `members`, which all hold the same variables."""
    problems = list(members.values())

    def g(**values: Any) -> Array:
        # Scaled, so that no member's units hide the others from the search.
        margins = np.broadcast_arrays(*(each.g(**values) / each.scale for each in problems))
        return np.min(margins, axis=0) if series else np.max(margins, axis=0)

    joint = replace(problems[0], g=g)
    analyses = {name: Analysis(problem, effort) for name, problem in members.items()}
    return System(joint, effort, members=analyses, series=series)


def planes(betas: Array, alphas: Array, *, series: bool) -> float:
    """Return the index of the union (series) or the intersection of the half-spaces α·u > β."""

    def all_below(limits: Array, rows: Array) -> float:
        if len(limits) == 1:
            return float(special.ndtr(limits[0]))
        tolerance = 1e-6 * max(special.ndtr(limits.min()), 1e-300)
        return float(
            scipy.stats.multivariate_normal.cdf(
                limits, cov=rows @ rows.T, allow_singular=True, maxpts=200_000, abseps=tolerance, rng=0
            )
        )

    if not series:
        return float(index(all_below(-betas, alphas)))
    order = np.argsort(betas)
    betas, alphas = betas[order], alphas[order]
    if betas[0] < 0:
        return float(-index(all_below(betas, alphas)))
    # Disjoint terms, "this one fails and none before it does", keep the digits that 1 − P(safe) would lose.
    terms = [all_below(np.append(-betas[i], betas[:i]), np.vstack([-alphas[i], alphas[:i]])) for i in range(len(betas))]
    return float(index(sum(terms)))
