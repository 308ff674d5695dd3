"""The search for a second failure mode in every case of a sweep.

All cases are probed at the same points, on spheres well outside their design points, where another mode covers a wide
cap. From a failing probe that no tangent plane explains, the search descends to the design point that is behind it.
"""

import numpy as np
from scipy import special

from reliab.methods.approximations.form import NOTABLE_SHARE
from reliab.methods.approximations.search import descend, norm
from reliab.methods.core.problem import Problem, fixed_sample
from reliab.probability.marginal import U_LIMIT, Array

_ROUNDS = 3
_CHUNK_POINTS = 200_000


def other_modes(problem: Problem, u: Array, beta: Array, probes: int) -> Array:
    """Return each case's distance to another notable failure region, or infinity; 0 if it needs a closer look."""
    d, found = problem.dimension, np.full(len(beta), np.inf)
    rays = fixed_sample(d, max(probes // 4, 1))
    rays = np.unique(np.hstack([rays, -rays]) / np.tile(norm(rays), 2), axis=1)
    size = np.ceil(np.abs(beta))
    for whole in np.unique(size[np.isfinite(size)]):
        # Turned about, the far sphere tries other directions than the near one.
        turned = np.roll(rays, 1, axis=0)
        points = np.hstack([rays * (whole + 1.5), turned * min(2 * whole + 2, U_LIMIT)])
        alike = np.flatnonzero((size == whole) & (np.abs(beta) > 1e-3))
        for cases in np.array_split(alike, len(alike) * points.shape[1] // _CHUNK_POINTS + 1) if len(alike) else ():
            found[cases] = _behind(problem.take(cases), points, u[:, cases], beta[cases])
    return found


def _behind(problem: Problem, points: Array, u: Array, beta: Array) -> Array:
    sign, size, found = np.sign(beta), np.abs(beta), np.full(len(beta), np.inf)
    along = points.T @ u / size**2  # 1 on the tangent plane
    unexplained = (problem.at_shared(points, len(beta)) * sign < 0) & (along < 0.8)
    for _ in range(_ROUNDS):
        cases = np.flatnonzero(unexplained.any(axis=0))
        if not len(cases):
            break
        part, left = problem.take(cases), unexplained[:, cases]
        start = points[:, np.where(left, along[:, cases], np.inf).argmin(axis=0)]
        end, _, converged = descend(part, start, iterations=25)
        distance = norm(end)
        new = converged & (norm(end - u[:, cases]) > 0.1 + 0.05 * size[cases])
        notable = new & (special.log_ndtr(-distance) > special.log_ndtr(-size[cases]) + np.log(NOTABLE_SHARE))
        found[cases[notable]] = np.minimum(found[cases], distance)[notable]
        if not converged.all():  # a step or a corner: the middle of the failing probes points to it
            stuck = np.flatnonzero(~converged)
            middle = points @ left[:, stuck]
            rays = np.stack([start[:, stuck], np.where(norm(middle) > 1e-9, middle, start[:, stuck])], axis=1)
            near = part.take(stuck)(rays / norm(rays) * (size[cases[stuck]] + 1)) * sign[cases[stuck]] < 0
            found[cases[stuck[near.any(axis=0)]]] = 0.0
        unexplained[:, cases] = left & new & (points.T @ end < 0.8 * distance**2)
    return found
