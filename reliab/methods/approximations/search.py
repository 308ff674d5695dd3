"""The search for design points, on many cases or starts at once.

Hasofer, Lind, Rackwitz and Fiessler's step, u ← ∇G·(∇G·u − G)/|∇G|², is a move onto the surface and a slide
along it. Far from the end it is halved until it lowers the merit |u|²/2 + c·|G|.
"""

import numpy as np

from reliab.methods.core.problem import Problem, fixed_sample
from reliab.probability.marginal import U_LIMIT, Array

_RADII = np.concatenate([np.arange(0, 10, 0.4), [10, 11, 12, 14, 17, 20, 25, 30, 36]])


def norm(u: Array) -> Array:
    return np.sqrt((u * u).sum(axis=0))


def misfit(u: Array, g: Array, slope: Array) -> tuple[Array, Array]:
    """Return how far `u` is from the surface, and how far from the line of the gradient."""
    with np.errstate(all="ignore"):
        unit = slope / norm(slope)
        return np.abs(g) / norm(slope), norm(u - unit * (unit * u).sum(axis=0))


def descend(problem: Problem, start: Array, *, iterations: int = 60) -> tuple[Array, Array, Array]:
    """Return the points reached from the columns of `start`, the gradient there, and which have converged."""
    points, slopes = start.copy(), np.zeros_like(start)
    converged = np.zeros(start.shape[1], bool)
    active = np.arange(start.shape[1])
    before, moved = np.zeros_like(start), np.zeros_like(start)  # the last slide, as proposed and as made
    with np.errstate(all="ignore"):
        for _ in range(iterations):
            u = points[:, active]
            g, slope = problem.take(active).gradient(u)
            off, aside = misfit(u, g, slope)
            done = (off < 1e-7) & (aside < 2e-4)
            converged[active[done]], slopes[:, active[done]] = True, slope[:, done]
            go = ~done & np.isfinite(off) & (norm(u) < U_LIMIT)
            active, u, g, slope = active[go], u[:, go], g[go], slope[:, go]
            if not len(active):
                break
            unit = slope / norm(slope)
            onto, slide = -unit * g / norm(slope), unit * (unit * u).sum(axis=0) - u
            near = (off[go] < 0.05) & (aside[go] < 0.3)
            stretched = slide * _stretch(slide, before[:, go], moved[:, go])
            before, moved = slide, np.where(near, stretched, 0.0)
            step = onto + np.where(near, stretched, slide)
            far = np.flatnonzero(~near)
            if len(far):
                step[:, far] = _shortened(problem.take(active[far]), u[:, far], g[far], slope[:, far], step[:, far])
            points[:, active] = u + step
    return points, slopes, converged


def _stretch(slide: Array, before: Array, moved: Array) -> Array:
    """Return the secant's factor on a slide along the surface.

    On a curved surface plain slides creep, or swing from side to side.
    """
    change = before - slide
    factor = (moved * change).sum(axis=0) / (change * change).sum(axis=0)
    # A negative factor means a saddle, which is to be left, not found.
    factor = np.where(factor > 0, factor, np.where(factor < 0, 4.0, 1.0))
    return np.minimum(factor, np.minimum(30, 0.5 / norm(slide)))


def _shortened(problem: Problem, u: Array, g: Array, slope: Array, step: Array) -> Array:
    step = step * np.minimum(1, 6 / norm(step))  # a flat start must not leap out of range
    penalty = (2 * np.maximum(norm(u), norm(u + step)) + 1) / norm(slope)
    merit = norm(u) ** 2 / 2 + penalty * np.abs(g)
    left = np.arange(len(g))
    for _ in range(8):
        trial = u[:, left] + step[:, left]
        left = left[~(norm(trial) ** 2 / 2 + penalty[left] * np.abs(problem.take(left)(trial)) < merit[left])]
        if not len(left):
            break
        step[:, left] /= 2
    return step


def bisect_rays(problem: Problem, directions: Array, inner: Array, outer: Array, steps: int) -> Array:
    """Return a radius along each direction, just past the point between the two where G changes sign."""
    inside = problem(directions * inner) < 0
    for _ in range(steps):
        middle = (inner + outer) / 2
        same = (problem(directions * middle) < 0) == inside
        inner, outer = np.where(same, middle, inner), np.where(same, outer, middle)
    return outer


def crossings(problem: Problem) -> tuple[Array, bool]:
    """Return the first failing points along some rays, the nearest first, and whether the budget reached each axis."""
    d = problem.dimension
    failing = fixed_sample(d, len(problem.pilot))[:, problem.pilot < 0][:, :16]
    rays = np.hstack([np.eye(d), np.ones((d, 1)), fixed_sample(d, 24), failing])
    rays = rays[:, : problem.meter.left // (3 * (len(_RADII) + 4))]  # two thirds of what is left
    whole = rays.shape[1] >= d
    rays = np.hstack([rays, -rays]) / np.tile(norm(rays), 2)
    fails = problem(rays[:, :, None] * _RADII[1:]) < 0 if rays.size else np.zeros((0, 1), bool)
    hit = fails.any(axis=1)
    if not hit.any():
        return np.zeros((d, 0)), whole
    first = fails[hit].argmax(axis=1)
    radii = bisect_rays(problem, rays[:, hit], _RADII[first], _RADII[first + 1], 4)
    return (rays[:, hit] * radii)[:, np.argsort(radii, kind="stable")], whole
