"""Strength against stiffness and against length.

Bender et al. (1985), eqs. 7 to 11: ln(strength) = b0 + b1·E + ε, where ε has the variance K·E.
Mohadevan (2007), eq. 4.1: strength ∝ length^(−1/k).
"""

from dataclasses import dataclass

import numpy as np

from reliab.errors import InputError
from reliab.probability.fits import require_positive
from reliab.probability.marginal import Array
from reliab.probability.samples import sample_of


@dataclass(frozen=True, kw_only=True)
class Regression:
    b0: float
    b1: float
    k: float


def strength_on_moe(moe: Array, strength: Array) -> Regression:
    """Return the least-squares line weighted by 1/E, and K by eq. 9."""
    for values in (moe, strength):
        sample_of(values)
        require_positive(values, "the regression")
    logs = np.log(strength)
    b1, b0 = np.polyfit(moe, logs, 1, w=moe**-0.5)
    r = np.corrcoef(moe, logs)[0, 1]
    k = b1**2 * moe.var(ddof=1) * (1 - r**2) / (moe.mean() * r**2)
    return Regression(b0=float(b0), b1=float(b1), k=float(k))


def length_effect(gauge: Array, strength: Array) -> tuple[float, float]:
    """Return k from the mean strength at each gauge length, and the standard error of 1/k."""
    lengths, group, counts = np.unique(gauge, return_inverse=True, return_counts=True)
    if counts.min() < 3:
        raise InputError("each gauge length needs 3 tests to show the length effect. Give length_effect.")
    means = np.bincount(group, strength) / counts
    slope = np.polyfit(np.log(lengths), np.log(means), 1, w=np.sqrt(counts))[0]
    if slope > -1e-3:
        raise InputError("the longer pieces are no weaker, so they show no length effect. Give length_effect.")
    scatter = np.std(strength / means[group], ddof=len(lengths))
    return float(-1 / slope), float(scatter / (np.log(gauge).std() * np.sqrt(len(gauge))))


def to_gauge(strength: Array, tested: Array | float, wanted: float, k: float) -> Array:
    """Return strengths tested at one gauge length as they would be at another."""
    return strength * (tested / wanted) ** (1 / k)
