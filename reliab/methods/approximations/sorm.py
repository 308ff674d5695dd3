"""SORM: FORM corrected for the principal curvatures κ of the surface at the design point.

    Breitung       Pf = Φ(−β) Π (1 + β·κ)^(−1/2)
    Hohenbichler   Pf = Φ(−β) Π (1 + ψ·κ)^(−1/2), with ψ = φ(β)/Φ(−β)
    Tvedt          Breitung's term and two more

With β < 0 the formulas give the probability of the safe side. OpenTURNS computes single analyses, and
`vectorised` the cases of a sweep.
"""

import numpy as np
import openturns as ot
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods.approximations.form import DesignPoint
from reliab.methods.approximations.search import norm
from reliab.methods.core.bridge import REFUSALS, failure_event
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import index
from reliab.probability.marginal import Array

FORMULAS = {"sorm": "Breitung", "sorm-hohenbichler": "Hohenbichler", "sorm-tvedt": "Tvedt"}


def curvatures(problem: Problem, u: Array, slope: Array, step: float = 1e-2) -> Array:
    """Return κ as (cases, variables), positive where failure is convex. One of each row is a harmless zero."""
    unit = (slope / norm(slope)).T
    projection = np.eye(len(u)) - unit[:, :, None] * unit[:, None, :]
    tangent = projection @ problem.hessian(u, step) @ projection / norm(slope)[:, None, None]
    finite = np.isfinite(tangent).all(axis=(1, 2))
    kappa = np.full(unit.shape, np.nan)
    kappa[finite] = np.linalg.eigvalsh(tangent[finite])
    return kappa


def vectorised(method: str, beta: Array, kappa: Array) -> Array:
    """Return SORM's index for each case, or NaN where the formula does not apply."""
    sign = np.where(beta < 0, -1.0, 1.0)
    b, kappa = np.abs(beta), kappa * sign[:, None]
    tail, density = special.ndtr(-b), np.exp(-(b**2) / 2) / np.sqrt(2 * np.pi)

    def factor(at: Array) -> Array:
        return np.prod((1 + at[:, None] * kappa) ** -0.5, axis=1)

    with np.errstate(all="ignore"):
        pf = tail * factor(density / tail if method == "sorm-hohenbichler" else b)
        if method == "sorm-tvedt":
            second, third = factor(b) - factor(b + 1), factor(b) - factor(b + 1j).real
            pf += (b * tail - density) * (second + (b + 1) * third)
        beta = sign * index(pf)
    return np.where(np.isfinite(beta), beta, np.nan)


def by_openturns(problem: Problem, point: DesignPoint) -> dict[str, float]:
    """Return the index of each formula that applies at `point`."""
    u, slope = point.u[:, None], point.slope[:, None]
    near, far = (curvatures(problem, u, slope, step) for step in (1e-2, 2e-2))
    if not point.smooth or not np.allclose(near, far, rtol=0.05, atol=0.01):
        raise AnalysisError(
            "SORM needs a smooth limit state surface, but this one has a corner at the design point. Use the method "
            '"auto".'
        )
    if abs(point.beta) < 1e-6 or problem.dimension == 1:  # OpenTURNS has no normal, or no tangent plane, here
        indices = {method: float(vectorised(method, np.array([point.beta]), near)[0]) for method in FORMULAS}
    else:
        sign, indices = np.sign(point.beta), {}
        with failure_event(problem.negated() if sign < 0 else problem) as event:
            result = ot.SORMResult(point.u, event, False)
            for method, author in FORMULAS.items():
                try:
                    indices[method] = float(sign * index(getattr(result, f"getEventProbability{author}")()))
                except REFUSALS:
                    continue
    return {method: beta for method, beta in indices.items() if np.isfinite(beta)}
