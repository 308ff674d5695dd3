"""Calibration: the factors that minimise Σ w·(β − target)², within bounds and above a floor on β."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy import optimize

from reliab.errors import AnalysisError
from reliab.probability.marginal import Array

_STEP = 1e-4
_NO_DESCENT = 8  # SLSQP's status
_INDISTINCT = 0.01  # the least singular value of the Jacobian, over the largest


@dataclass(frozen=True, kw_only=True)
class Goal:
    """`betas` gives the index of each situation for a set of factors; the `weights` add up to 1."""

    betas: Callable[[Array], Array]
    weights: Array
    target: float
    floor: float | None
    lower: Array
    upper: Array

    def penalty(self, betas: Array) -> float:
        return float(self.weights @ (betas - self.target) ** 2)

    def holds_floor(self, betas: Array) -> bool:
        return self.floor is None or bool(betas.min() >= self.floor - 1e-4)


@dataclass(frozen=True, kw_only=True)
class Optimum:
    factors: Array
    on_bound: Array
    indistinct: Array  # the factors that can move, alone or together, and leave every β much as it is
    evaluations: int


def minimise(goal: Goal, start: Array) -> Optimum:
    evaluate = cache(lambda factors: goal.betas(np.array(factors)))

    def betas(x: Array) -> Array:
        return evaluate(tuple(x))

    def jacobian(x: Array) -> Array:
        return np.array([(betas(x + step) - betas(x)) / _STEP for step in _STEP * np.eye(len(x))]).T

    roots = np.sqrt(goal.weights)
    result = optimize.least_squares(
        lambda x: roots * (betas(x) - goal.target),
        np.clip(start, goal.lower, goal.upper),
        jac=lambda x: roots[:, None] * jacobian(x),
        bounds=(goal.lower, goal.upper),
        method="dogbox",
        ftol=1e-7,
        xtol=1e-5,
    )
    if not result.success or not goal.holds_floor(betas(x := result.x)):
        x = _above_floor(replace(goal, betas=betas), result.x, jacobian)
    # The floor is a constraint on the situations, not a lack of information, so it plays no part here.
    relative = roots[:, None] * jacobian(x) * np.maximum(np.abs(x), 0.1)
    squares, directions = np.linalg.eigh(relative.T @ relative)
    flat = squares < max(_INDISTINCT**2 * squares[-1], 1e-8)
    margin = 1e-5 * (goal.upper - goal.lower)
    return Optimum(
        factors=x,
        on_bound=(x < goal.lower + margin) | (x > goal.upper - margin),
        indistinct=(np.abs(directions[:, flat]) > 0.1).any(axis=1),
        evaluations=evaluate.cache_info().misses,
    )


def _above_floor(goal: Goal, start: Array, jacobian: Callable[[Array], Array]) -> Array:
    """SLSQP takes several times as many steps as Gauss and Newton's method, but it can hold a floor."""
    betas, floor = goal.betas, goal.floor
    result = optimize.minimize(
        lambda x: goal.penalty(betas(x)),
        start,
        jac=lambda x: 2 * (goal.weights * (betas(x) - goal.target)) @ jacobian(x),
        method="SLSQP",
        bounds=optimize.Bounds(goal.lower, goal.upper),
        constraints=[] if floor is None else {"type": "ineq", "fun": lambda x: betas(x) - floor, "jac": jacobian},
        options={"ftol": 1e-9, "maxiter": 100},
    )
    x = np.clip(result.x, goal.lower, goal.upper)
    if not goal.holds_floor(betas(x)):
        raise AnalysisError(
            f"No factors within the bounds keep every β above the minimum of {floor:g}. The search ended with a "
            f"lowest β of {betas(x).min():.3f}. Widen the bounds, or lower the minimum.",
            "under-floor",
        )
    # Where two load cases cross, the penalty has a crease at which SLSQP's own test cannot pass.
    nudged = (np.clip(x + step, goal.lower, goal.upper) for step in 1e-3 * np.vstack([np.eye(len(x)), -np.eye(len(x))]))
    better = (goal.holds_floor(betas(y)) and goal.penalty(betas(y)) < goal.penalty(betas(x)) - 1e-7 for y in nudged)
    if not result.success and (result.status != _NO_DESCENT or any(better)):
        raise AnalysisError(
            f"The optimisation failed: {result.message}. Narrow the bounds, or calibrate fewer factors."
        )
    return x


def rounded(goal: Goal, factors: Array, step: float) -> Array:
    """Return the nearest multiples of `step`, or the next nearest that keep to the bounds and the floor.

    Where the bounds hold no multiple, the step is a tenth, or a hundredth, and so on.
    """

    def inside(value: float, lower: float, upper: float, step: float) -> list[float]:
        around = {round(edge(value / step) * step, 10) for edge in (math.floor, math.ceil)}
        found = sorted(each for each in around if lower <= each <= upper)
        return found or (inside(value, lower, upper, step / 10) if step > 1e-9 else [value])

    choices = [inside(value, lower, upper, step) for value, lower, upper in zip(factors, goal.lower, goal.upper)]
    candidates = sorted(map(np.array, product(*choices)), key=lambda x: float(((x - factors) ** 2).sum()))
    return next((x for x in candidates if goal.holds_floor(goal.betas(x))), candidates[0])
