"""A formula that stands for the simulation, while a search looks for the lay-ups that are worth simulating.

From the transformed section of mean E, with s the stress of a tension lamination for a MOR of 1:

    ln strength = −a·ln Σ (s / f)^k / k + Σ c·share        ln MOE = ln (EI / I) + Σ c·share

`share` is a grade's share of EI. Each grade has its own c, and its own f as the outer lamination, as the second, and
further in. Where the beam hogs, the top laminations join the sum of the last figure, with a factor on their
stress. All are fitted to simulated lay-ups. No figure that is reported comes from here.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import optimize

from reliab.probability.marginal import Array

MOE = 0  # the column of the figures that holds ln MOE; the others go as ln strength
_PLACES = 3  # that have an f of their own
_NOISE = 0.001  # of a figure, beside those of like lay-ups on the same random numbers


class _Section(NamedTuple):
    moe: Array
    shares: Array
    stress: Array  # logarithms, of the laminations that can be in tension
    place: Array  # of each one's f


def _section(layups: Array, moes: Array) -> _Section:
    count, grades = layups.shape[1], len(moes)
    moe, height = moes[layups], (np.arange(count) + 0.5) / count
    lever = ((moe @ height) / moe.sum(axis=1))[:, None] - height
    parts = moe * (lever**2 + 1 / (12 * count**2)) * (12 / count)
    whole, tension = parts.sum(axis=1), slice((count + 1) // 2)
    shares = np.bincount((layups + grades * np.arange(len(moe))[:, None]).ravel(), parts.ravel(), len(moe) * grades)
    stress = 2 * moe[:, tension] * np.maximum(lever[:, tension] + 0.3 / count, 1e-3) / whole[:, None]
    place = layups[:, tension] + grades * np.minimum(np.arange(count)[tension], _PLACES - 1)
    return _Section(np.log(whole), shares.reshape(-1, grades) / whole[:, None], np.log(stress), place)


def _figure(faces: list[_Section], column: int, terms: Array) -> Array:
    """`terms` holds a constant, a − 1, ln k, each c, each ln f and, for two faces, the logarithm of that factor."""
    section = faces[0]
    grades = section.shares.shape[1]
    rest = terms[0] + section.shares @ terms[3 : 3 + grades]
    if column == MOE:
        return rest + section.moe
    k, own = np.exp(np.clip(terms[2], -1, 3)), np.clip(terms[3 + grades :], -10, 10)
    usage = sum(
        np.exp(k * (each.stress + top * own[-1] - own[each.place])).sum(axis=1) for top, each in enumerate(faces)
    )
    return rest - (1 + terms[1]) * np.log(usage) / k


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    moes: Array  # the grades' means
    terms: Array  # a row for each figure
    misfit: Array  # of each figure, as a root mean square
    both_faces: bool = False

    def _faces(self, layups: Array) -> list[list[_Section]]:
        """Return the sections that each figure depends on."""
        bottom = [_section(layups, self.moes)]
        top = [_section(layups[:, ::-1], self.moes)] if self.both_faces else []
        return [bottom] * (len(self.terms) - 1) + [bottom + top]

    def __call__(self, layups: Array) -> Array:
        return np.stack([_figure(each, i, self.terms[i]) for i, each in enumerate(self._faces(layups))], axis=1)

    def fitted(self, layups: Array, figures: Array, weights: Array, freedom: float) -> "Estimate":
        """Return it fitted to these figures. But for the constant, a term is expected to move by about `freedom`."""
        faces, terms, misfit = self._faces(layups), [], []
        hold = np.r_[0.0, np.full(self.terms.shape[1] - 1, _NOISE / freedom)]
        for column, start in enumerate(self.terms):

            def residuals(tried: Array, column: int = column, start: Array = start) -> Array:
                off = _figure(faces[column], column, tried) - figures[:, column]
                return np.r_[off * weights, (tried - start) * hold]

            found = optimize.least_squares(residuals, start, method="lm", ftol=1e-4, max_nfev=30 * len(start))
            terms.append(found.x)
            misfit.append(np.linalg.norm(found.fun[: len(layups)]) / np.linalg.norm(weights))
        return replace(self, terms=np.array(terms), misfit=np.array(misfit))


def first_guess(moes: Array, figures: int, *, both_faces: bool = False) -> Estimate:
    """Return an estimate in which all grades are equally strong, and an inner break counts for less than an outer."""
    terms = np.r_[0.0, 0.0, np.log(5.0), np.zeros(2 * len(moes)), np.full((_PLACES - 1) * len(moes), 0.4)]
    terms = np.tile(np.r_[terms, [0.0] * both_faces], (figures, 1))
    return Estimate(moes=moes, terms=terms, misfit=np.zeros(figures), both_faces=both_faces)
