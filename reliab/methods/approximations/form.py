"""FORM by OpenTURNS: β is the distance from the origin to the nearest point of G = 0, with the sign of G(0).

OpenTURNS starts from the origin. Rays then look for failure that its point does not explain, and it starts
again from there. No point counts until it has been checked to lie on the surface.
"""

from dataclasses import dataclass, replace

import numpy as np
import openturns as ot
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods.approximations.search import crossings, descend, misfit, norm
from reliab.methods.core.bridge import failure_event
from reliab.methods.core.meter import Spent
from reliab.methods.core.problem import Problem
from reliab.probability.marginal import Array

NO_FAILURE = (
    "No failure region was found: the limit state function g was positive at every point tried, so β has no finite "
    "value."
)
NO_SURVIVAL = (
    "No safe region was found: the limit state function g was negative at every point tried, so failure is certain."
)
_MAX_POINTS = 8
NOTABLE_SHARE = 0.02  # of the nearest point's probability


class NeverFails(AnalysisError):
    """The search found g positive everywhere."""


class AlwaysFails(AnalysisError):
    """The search found g negative everywhere."""


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignPoint:
    u: Array
    beta: float
    slope: Array  # of G, in standard space
    smooth: bool  # False at a corner of the surface
    searched: bool = True  # False if the budget cut short the search for others

    @property
    def alpha(self) -> Array:
        return -self.slope / norm(self.slope) if self.smooth else self.u / self.beta


def origin_fails(problem: Problem) -> bool:
    origin = np.zeros((problem.dimension, 1))
    if np.isnan(g := problem(origin)[0]):
        raise problem.undefined()
    return bool(g < 0)


def not_continuous(problem: Problem) -> AnalysisError:
    text = f"{problem.discrete[0]} is discrete, and FORM and SORM need continuous variables."
    return AnalysisError(f"{text} Use the method auto, monte-carlo or subset.", "discrete-variable")


def design_points(problem: Problem) -> list[DesignPoint]:
    """Return the design points that carry a notable probability, the nearest first."""
    if problem.discrete:
        raise not_continuous(problem)
    problem.pilot  # noqa: B018 (refuses a NaN, or a problem with nothing random)
    sign = -1 if origin_fails(problem) else 1
    # OpenTURNS's indices have no sign, so it is only ever shown a safe origin.
    upright = problem.negated() if sign < 0 else problem
    first = _solve(upright, np.zeros(problem.dimension), ot.AbdoRackwitz)
    found = [first] if first else []
    failing, whole, d = np.zeros((problem.dimension, 0)), False, problem.dimension
    try:
        with problem.meter.saving(4 * (d * d + d + 1 + len(problem.variables)) if first else 0):  # for SORM
            failing, whole = crossings(upright)
            _search(upright, failing, found)
    except Spent:
        whole = False
    if not found and not whole:
        raise Spent("The allowed number of evaluations was used up before FORM found a design point. Raise the budget.")
    if not found and not failing.size:
        raise AlwaysFails(NO_SURVIVAL) if sign < 0 else NeverFails(f"{NO_FAILURE} Check the formula and its sign.")
    found.sort(key=lambda point: round(point.beta, 5))
    if not found or (failing.size and norm(failing[:, 0]) < found[0].beta - 1e-3):
        raise AnalysisError('FORM did not converge on a design point. Use the method "auto".')
    least = special.log_ndtr(-found[0].beta) + np.log(NOTABLE_SHARE)
    return [
        replace(point, beta=sign * point.beta + 0.0, slope=sign * point.slope, searched=whole)
        for point in found
        if special.log_ndtr(-point.beta) > least
    ]


def _unexplained(failing: Array, found: list[DesignPoint]) -> Array:
    """Return the failing points that lie well on the safe side of every tangent plane found."""
    reach = 2 * min((point.beta for point in found), default=np.inf) + 2
    keep = norm(failing) < reach
    for point in found:
        keep &= (point.alpha @ failing < 0.8 * point.beta) | (norm(failing) < point.beta)
    return failing[:, keep]


def _search(problem: Problem, failing: Array, found: list[DesignPoint]) -> None:
    def add(start: Array, *solvers: type) -> None:
        for solver in solvers:
            if point := _solve(problem, start, solver):
                if is_new(point.u):
                    found.append(point)
                return

    def is_new(u: Array) -> bool:
        return all(norm(u - point.u) > 0.1 + 0.05 * point.beta for point in found)

    affordable = problem.meter.left // (15 * (2 * problem.dimension + 1))
    starts = _unexplained(failing, found)[:, : np.clip(affordable, 1, 24)]
    if not starts.size:
        return
    ends, _, converged = descend(problem, starts, iterations=40)
    for i in np.argsort(norm(ends), kind="stable"):
        if converged[i] and is_new(ends[:, i]) and len(found) < _MAX_POINTS:
            add(ends[:, i], ot.AbdoRackwitz)
    # Where gradients lead nowhere, as at a corner or a step, a solver that needs none may do better.
    stuck = starts[:, ~converged]
    for _ in range(4):
        stuck = _unexplained(stuck, found)
        nearest = min((point.beta for point in found), default=np.inf)
        if not stuck.size or norm(stuck[:, 0]) > nearest + 1:
            break
        add(stuck[:, 0], ot.SQP, *([ot.Cobyla] if problem.dimension <= 20 else []))
        stuck = stuck[:, 1:]


def _solve(problem: Problem, start: Array, solver_type: type) -> DesignPoint | None:
    """Return the point that OpenTURNS reaches from `start`, if it passes the checks."""
    solver = solver_type()
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(2000 if solver_type is ot.Cobyla else 100)
    solver.setMaximumCallsNumber(2000 if solver_type is ot.Cobyla else 400)
    solver.setMaximumAbsoluteError(1e-6)
    solver.setMaximumRelativeError(1e-6)
    solver.setMaximumResidualError(1e-6)
    solver.setMaximumConstraintError(1e-5)
    try:
        with failure_event(problem) as event:
            algorithm = ot.FORM(solver, event)
            algorithm.run()
            u = np.array(algorithm.getResult().getStandardSpaceDesignPoint())
    except Spent:
        raise
    except AnalysisError:
        return None
    # OpenTURNS stops once β has settled, but sensitivities and curvatures need the point itself as well.
    sharper, _, converged = descend(problem, u[:, None], iterations=20)
    if converged[0] and norm(sharper[:, 0] - u) < 0.05:
        u = sharper[:, 0]
    g, slope = problem.gradient(u[:, None])
    off, aside = misfit(u[:, None], g, slope)
    beta = float(norm(u))
    smooth = bool(off[0] < 1e-5 and aside[0] < 5e-3)
    if not smooth and (solver_type is not ot.Cobyla or not beta):
        return None
    point = DesignPoint(u=u, beta=beta, slope=slope[:, 0], smooth=smooth)
    # Failure must begin here: g may also touch zero, or only tend to it.
    before, beyond = problem(u[:, None] + point.alpha[:, None] * np.array([-1e-3, 1e-3]))
    return point if beyond < 0 <= before else None


def importance(problem: Problem, point: DesignPoint) -> Array:
    """Return each variable's share in the variance of the linearised margin. The shares add up to 1."""
    cholesky = problem.cholesky
    direction = point.alpha if cholesky is None else np.linalg.solve(cholesky.T, point.alpha)
    return direction**2 / (direction**2).sum()
