"""Series and parallel systems: Pf = P(∪ gᵢ < 0) and P(∩ gᵢ < 0)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from reliab.errors import AnalysisError
from reliab.methods.answer import Answer, index
from reliab.methods.engine import Analysis
from reliab.methods.problem import Problem
from reliab.methods.sampling import Effort
from reliab.probability.marginal import Array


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

    def _approximate(self, method: str) -> Answer:
        answers = {name: member.answer(method) for name, member in self.members.items()}
        for name, answer in answers.items():
            if answer.failed:
                raise AnalysisError(f"{name}: {answer.message}")
        alphas = np.array([member.points[0].alpha for member in self.members.values()])
        beta = planes(np.array([answer.beta for answer in answers.values()]), alphas, series=self.series)
        if not np.isfinite(beta):
            raise AnalysisError("The members' tangent planes leave no probability to compute. Use auto.")
        doubts = [f"{name}: {answer.message}" for name, answer in answers.items() if answer.message]
        if not self.series and not all(member.is_plane() for member in self.members.values()):
            doubts.append("Curved members are linearised far from where they meet. Check with auto.")
        return Answer(beta=beta).warn(*doubts)


def system(members: dict[str, Problem], *, series: bool, effort: Effort) -> System:
    """Return the system of `members`, which all hold the same variables."""
    problems = list(members.values())

    def g(**values: Any) -> Array:
        # Scaled, so that no member's units hide the others from the search.
        margins = np.broadcast_arrays(*(each.g(**values) / each.scale for each in problems))
        return np.min(margins, axis=0) if series else np.max(margins, axis=0)

    joint = Problem(g=g, variables=problems[0].variables, correlation=problems[0].correlation)
    analyses = {name: Analysis(problem, effort) for name, problem in members.items()}
    return System(joint, effort, members=analyses, series=series)


def planes(betas: Array, alphas: Array, *, series: bool) -> float:
    """Return the index of the union (series) or the intersection of the half-spaces α·u > β."""

    def all_below(limits: Array, rows: Array) -> float:
        if len(limits) == 1:
            return float(special.ndtr(limits[0]))
        tolerance = 1e-6 * max(special.ndtr(limits.min()), 1e-300)
        return float(
            stats.multivariate_normal.cdf(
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
