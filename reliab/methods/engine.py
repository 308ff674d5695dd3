"""One problem, any method. Work that methods share, such as the design point, is done once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods import auto, form, sampling, sorm
from reliab.methods.answer import Answer, failed, index
from reliab.methods.form import DesignPoint
from reliab.methods.problem import Problem
from reliab.methods.sampling import Effort
from reliab.probability.marginal import Array

APPROXIMATIONS = ("form", *sorm.FORMULAS)
ADVICE = "Check with the method auto."
STRONG_CURVATURE = 0.25  # the gap between FORM and SORM at which neither is to be trusted
CURVED = f"The surface is strongly curved: FORM and SORM are not within {STRONG_CURVATURE} of each other."


@dataclass(frozen=True, eq=False)
class Analysis:
    problem: Problem
    effort: Effort = field(default_factory=Effort)
    advice: str = ADVICE  # what to do about a doubtful approximation

    def answer(self, method: str) -> Answer:
        """Return the answer of `method`, or a failed one that says why there is none."""
        try:
            answer = self._approximate(method) if method in APPROXIMATIONS else self._sample(method)
        except AnalysisError as error:
            return failed(error)
        return answer if method in ("monte-carlo", "auto") else answer.warn(self._against_pilot(answer))

    @cached_property
    def _search(self) -> list[DesignPoint] | AnalysisError:
        return _caught(form.design_points, self.problem)

    @property
    def points(self) -> list[DesignPoint]:
        """The design points, the nearest first; none where FORM has no answer."""
        return [] if isinstance(self._search, AnalysisError) else self._search

    @cached_property
    def _second_order(self) -> dict[str, float] | AnalysisError:
        return _caught(sorm.by_openturns, self.problem, self.points[0])

    def is_plane(self) -> bool:
        """Whether the surface shows no curvature at its design point."""
        return abs(self.answer("sorm").beta - self.answer("form").beta) < 1e-3

    def centres(self) -> list[Array]:
        return [point.u for point in self.points]

    def _approximate(self, method: str) -> Answer:
        if isinstance(self._search, AnalysisError):
            raise self._search
        nearest, *others = self.points
        second = self._second_order
        if method != "form" and isinstance(second, AnalysisError):
            raise second
        indices = {"form": nearest.beta, **({} if isinstance(second, AnalysisError) else second)}
        if method not in indices:
            raise AnalysisError(
                f"{sorm.FORMULAS[method]}'s formula does not apply: the surface curves too tightly around the "
                "origin. Use auto."
            )
        doubts = []
        if others:
            listed = ", ".join(f"{point.beta:.3f}" for point in others)
            doubts.append(f"Other design points, at β = {listed}, are left out of this answer.")
        if isinstance(second, AnalysisError):
            doubts.append("The surface has a corner at the design point.")
        elif abs(indices.get("sorm", np.inf) - nearest.beta) > STRONG_CURVATURE:
            doubts.append(CURVED)
        return Answer(beta=indices[method]).warn(*doubts, self.advice if doubts else "")

    def _sample(self, method: str) -> Answer:
        flipped = np.mean(self.problem.pilot < 0) > 0.5  # sample the rarer side
        problem = self.problem.negated() if flipped else self.problem
        answer: Answer | None
        if method == "auto":
            answer = auto.estimate(problem, self.centres(), self.effort)
        elif method == "importance":
            if not self.centres():
                raise AnalysisError(f"Importance sampling needs a design point. {self.answer('form').message}")
            answer = sampling.importance(problem, self.centres(), self.effort)
        else:
            answer = (sampling.subset if method == "subset" else sampling.monte_carlo)(problem, self.effort)
        if answer is None:
            raise AnalysisError(form.NO_SURVIVAL if flipped else form.NO_FAILURE)
        answer = answer.complement() if flipped else answer
        if method == "auto":
            return auto.conclude(answer, {name: self.answer(name) for name in ("form", "sorm")})
        if method == "subset" and self.points and abs(answer.beta) > abs(self.points[0].beta) + 0.25:
            second = self.answer("sorm")
            if not second.failed and abs(answer.beta) > abs(second.beta) + 0.25:
                return answer.warn(f"It may have missed the region at β = {second.beta:.3f}. Check with auto.")
        return answer

    def _against_pilot(self, answer: Answer) -> str:
        """Say so if a small plain sample flatly contradicts `answer`."""
        n, seen = len(self.problem.pilot), int((self.problem.pilot < 0).sum())
        if min(special.bdtr(seen, n, answer.pf), special.bdtrc(seen - 1, n, answer.pf)) > 1e-5:
            return ""
        if abs(index(seen / n) - answer.beta) < 0.15:
            return ""
        return f"A plain sample disagrees: {seen} of {n} points fail. Use the method auto."


def _caught(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except AnalysisError as error:
        return error
