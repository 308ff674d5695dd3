"""How FORM's β moves with a parameter θ: dβ/dθ = (∂G/∂θ at the design point) / |∇G|.

G is taken in standard space, so the change that θ makes to the Nataf correlation is counted too.
"""

import math
from dataclasses import replace
from typing import Any

from reliab.methods.approximations.form import DesignPoint
from reliab.methods.approximations.search import norm
from reliab.methods.core.problem import Problem

_STEP = 1e-5


def sensitivities(problem: Problem, point: DesignPoint, name: str) -> tuple[float, float]:
    """Return dβ/d(mean) and dβ/d(sd) of one variable, each with the other held. A constant has no sd."""
    marginal = problem.variables[name]
    mean, sd = float(marginal.mean), float(marginal.sd)
    finite = math.isfinite(sd)
    step = _STEP * ((sd if finite else marginal.scale) or abs(mean) or 1.0)

    def slope(along_mean: float, along_sd: float) -> float:
        moved = (
            marginal.with_moments(mean + h * along_mean, sd + h * along_sd)
            if finite
            else replace(marginal, location=marginal.location + h)
            for h in (step, -step)
        )
        up, down = (problem.changed({name: each})(point.u[:, None])[0] for each in moved)
        return float((up - down) / (2 * step * norm(point.slope)))

    return slope(1, 0), slope(0, 1) if sd and finite else math.nan


def partial_factor(characteristic: float, design: float, *, resists: bool) -> dict[str, Any]:
    """A resistance is divided by its factor to give the design value, and a load is multiplied."""
    over, under = (characteristic, design) if resists else (design, characteristic)
    return {
        "characteristic": characteristic,
        "design": design,
        "role": "resistance" if resists else "load",
        "factor": over / under if under else float("nan"),
    }


def combination_factor(as_companion: Any, as_leading: Any) -> Any:
    """Return ψ from a load's two design values, so that as a companion it is ψ · γ · its characteristic value."""
    return as_companion / as_leading
