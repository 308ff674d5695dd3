"""One problem, any method. Work that methods share, such as the design point, is done once."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods import auto, sampling
from reliab.methods.approximations import form, sorm
from reliab.methods.approximations.form import DesignPoint
from reliab.methods.approximations.sensitivity import sensitivities
from reliab.methods.core.copulas import TRUSTED_BETA
from reliab.methods.core.meter import Meter, Spent
from reliab.methods.core.problem import Problem, fixed_sample
from reliab.methods.core.result import ReliabilityResult, failed, index
from reliab.methods.sampling import Effort
from reliab.notes import warning
from reliab.probability.marginal import Array, reach_warning

APPROXIMATIONS = ("form", *sorm.FORMULAS)
SAMPLERS = ("monte-carlo", "importance", "subset", "auto")
ADVICE = 'Check the result with the method "auto".'
STRONG_CURVATURE = 0.25  # the gap between FORM and SORM at which neither is to be trusted
_PLANE = 0.02  # how far, in standard space, a plane may be off
CURVED = (
    f"The limit state surface is strongly curved, so FORM and SORM differ by more than {STRONG_CURVATURE} and may "
    "both be inaccurate."
)


@dataclass(frozen=True, eq=False)
class Analysis:
    problem: Problem
    effort: Effort = field(default_factory=Effort)
    advice: str = ADVICE  # what to do about a doubtful approximation

    def answer(self, method: str) -> ReliabilityResult:
        """Return the answer of `method`, or a failed one that says why there is none.

        Its `evaluations` are its own and those of the shared work so far.
        """
        own = Meter()
        try:
            self.problem.pilot  # noqa: B018 (shared work)
            if method in APPROXIMATIONS:
                answer = self._approximate(method)
                answer = answer.warn("undefined-margin", self._near_undefined(answer))
            else:
                answer = self._sample(method, own)
            if method not in ("monte-carlo", "auto"):
                answer = answer.warn("sample-disagrees", self._against_pilot(answer))
            answer = answer.warn("extended-tail", reach_warning(self.problem.variables, answer.beta))
            answer = answer.warn("copula-tail", copula_warning(self.problem, answer.beta))
        except AnalysisError as error:
            answer = failed(f"{error} {self._never_negative()}".strip(), error.code)
        return replace(answer, evaluations=self.problem.meter.count + own.count)

    @cached_property
    def _search(self) -> list[DesignPoint] | AnalysisError:
        return _caught(form.design_points, self.problem)

    @property
    def points(self) -> list[DesignPoint]:
        """The design points, the nearest first; none where FORM has no answer."""
        return [] if isinstance(self._search, AnalysisError) else self._search

    def search_ended_in(self, error: type[AnalysisError]) -> bool:
        return isinstance(self._search, error)

    @cached_property
    def _second_order(self) -> dict[str, float] | AnalysisError:
        return _caught(sorm.by_openturns, self.problem, self.points[0])

    def is_plane(self, around: Array) -> bool:
        """Whether the surface stays on its tangent plane, near its design point and near the points `around`."""
        point, d = self.points[0], self.problem.dimension
        u = np.hstack([point.u[:, None], around])
        u = np.hstack([u, 1.5 * fixed_sample(d, 24) + u[:, np.arange(24) % u.shape[1]]])
        u += point.alpha[:, None] * (point.beta - point.alpha @ u)
        before, beyond = (self.problem(u + side * _PLANE * point.alpha[:, None]) for side in (-1, 1))
        return bool(((before > 0) & (beyond < 0)).all())

    @cached_property
    def sensitivities(self) -> dict[str, tuple[float, float]]:
        """dβ/d(mean) and dβ/d(sd) of each variable; none at a corner, or if the budget is spent."""
        if not (self.points and self.points[0].smooth):
            return {}
        try:
            return {name: sensitivities(self.problem, self.points[0], name) for name in self.problem.variables}
        except Spent:
            return {}

    def centres(self) -> list[Array]:
        return [point.u for point in self.points]

    def _approximate(self, method: str) -> ReliabilityResult:
        if isinstance(self._search, AnalysisError):
            raise self._search
        nearest, *others = self.points
        second = self._second_order
        if method != "form" and isinstance(second, AnalysisError):
            raise second
        indices = {"form": nearest.beta, **({} if isinstance(second, AnalysisError) else second)}
        if method not in indices:
            raise AnalysisError(
                f"{sorm.FORMULAS[method]}'s formula does not apply, because the limit state surface is too strongly "
                'curved. Use the method "auto".'
            )
        answer = ReliabilityResult(beta=indices[method])
        if others:
            listed = ", ".join(f"{point.beta:.3f}" for point in others)
            text = f"There are other design points, at β = {listed}. They are not included, so β may be too high."
            answer = answer.warn("other-design-points", text)
        if not nearest.searched or isinstance(second, Spent):
            answer = answer.warn(
                "budget-spent",
                "The allowed number of evaluations was used up before this result was fully checked. Raise the budget.",
            )
        elif isinstance(second, AnalysisError):
            answer = answer.warn(
                "corner", "The limit state surface has a corner at the design point, so the result may be inaccurate."
            )
        elif abs(indices.get("sorm", np.inf) - nearest.beta) > STRONG_CURVATURE:
            answer = answer.warn("strong-curvature", CURVED)
        return answer.with_notes(*warning("advice", self.advice if answer.notes else "", kind="remark"))

    def _sample(self, method: str, own: Meter) -> ReliabilityResult:
        centres, meter = self.centres() if method in ("auto", "importance") else [], self.problem.meter
        if method == "importance" and not centres:
            (reason,) = self.answer("form").warnings
            raise AnalysisError(f"Importance sampling needs a design point. {reason.text}", reason.code)
        approximations = {name: self.answer(name) for name in ("form", "sorm") if method in ("auto", "subset")}
        met = meter.nearest_undefined
        try:
            with meter.apart(self.effort.budget - meter.count) as account:
                meter.nearest_undefined = met
                answer, remark = self._either_way(method, centres)
        finally:
            own.count = account.count
        if method == "auto":
            answer = auto.conclude(answer, approximations)
        answer = answer.with_notes(*warning("undefined-margin", remark, kind="remark"))
        if method == "subset" and self.points and abs(answer.beta) > abs(self.points[0].beta) + 0.25:
            second = approximations["sorm"]
            if not second.failed and abs(answer.beta) > abs(second.beta) + 0.25:
                text = (
                    f"The sampling may have missed a failure region at β = {second.beta:.3f}, so β may be too high. "
                    'Check it with the method "auto".'
                )
                return answer.warn("missed-region", text)
        return answer

    def _either_way(self, method: str, centres: list[Array]) -> tuple[ReliabilityResult, str]:
        """Count a NaN as failure and, if any is met, as safe too. The answer stands if that changes nothing."""
        meter = self.problem.meter
        answer = self._estimate(self.problem.filled(fails=True), method, centres)
        if not (place := meter.nearest_undefined[1]):
            return answer, ""
        remark = f"The limit state function is not a number (NaN) at {place}. Such points are counted as failures"
        if meter.undefined:
            if meter.left < meter.count / 2:
                text = (
                    f"{remark}, and the budget of evaluations was too small to find out whether that matters. Raise it."
                )
                return answer.warn("undefined-margin", text), ""
            try:
                safe = self._estimate(self.problem.filled(fails=False), method, centres)
            except AnalysisError:
                raise self.problem.undefined() from None
            if safe.beta - answer.beta > np.clip(3 * np.hypot(safe.error, answer.error), 0.02, 0.1):
                both = f"β is {answer.beta:.2f} if that is failure, and {safe.beta:.2f} if it is safe. "
                raise self.problem.undefined(both)
        elif method != "auto" and (text := self._near_undefined(answer)):  # the search met it, but not this sample
            return answer.warn("undefined-margin", text), ""
        return answer, f"{remark}, and their probability is negligible."

    def _estimate(self, problem: Problem, method: str, centres: list[Array]) -> ReliabilityResult:
        flipped = np.mean(problem.pilot < 0) > 0.5  # sample the rarer side
        problem, effort = problem.negated() if flipped else problem, replace(self.effort, budget=problem.meter.left)
        answer: ReliabilityResult | None
        if method == "auto":
            answer = auto.estimate(problem, centres, effort)
        elif method == "importance":
            answer = sampling.importance(problem, centres, effort)
        else:
            answer = (sampling.subset if method == "subset" else sampling.monte_carlo)(problem, effort)
        if answer is None:
            more = " A larger budget may find one." if effort.budget < Effort.budget / 10 else ""
            raise AnalysisError((form.NO_SURVIVAL if flipped else form.NO_FAILURE) + more)
        lower, upper = answer.interval
        return replace(answer, beta=-answer.beta, interval=(-upper, -lower)) if flipped else answer

    def _near_undefined(self, answer: ReliabilityResult) -> str:
        distance, place = self.problem.meter.nearest_undefined
        if special.ndtr(-distance) <= form.NOTABLE_SHARE * special.ndtr(-abs(answer.beta)):
            return ""
        return (
            f"The limit state function is not a number (NaN) at {place}, which is about as likely as the design "
            f"point, so β may be wrong. {self.advice}".strip()
        )

    def _never_negative(self) -> str:
        pilot = vars(self.problem).get("pilot")
        if pilot is None or not (np.isin(pilot, (0, 1)).all() or (pilot.min() == 0 and np.mean(pilot == 0) > 0.01)):
            return ""
        return (
            "Only g < 0 is failure, and g = 0 is safe. If g is a 0/1 flag, write g - 0.5 where 0 means failure, or "
            "0.5 - g where 1 does, and use auto; a margin such as R - S is better."
        )

    def _against_pilot(self, answer: ReliabilityResult) -> str:
        """Say so if a small plain sample flatly contradicts `answer`."""
        n, seen = len(self.problem.pilot), int((self.problem.pilot < 0).sum())
        if min(special.bdtr(seen, n, answer.pf), special.bdtrc(seen - 1, n, answer.pf)) > 1e-5:
            return ""
        if abs(index(seen / n) - answer.beta) < 0.15:
            return ""
        return f'Monte Carlo sampling contradicts this result: {seen} of {n} points fail. Use the method "auto".'


def copula_warning(problem: Problem, beta: float) -> str:
    text = (
        "This copula cannot be computed accurately so far into the tails. The result shows only that |β| is above "
        f"{TRUSTED_BETA:g}."
    )
    return text if abs(beta) > TRUSTED_BETA and any(each.cholesky is None for each in problem.copulas) else ""


def _caught(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except AnalysisError as error:
        return error
