"""A distribution from a weighted sample that is crowded into its upper tail.

The sample comes in independent GROUPS. Leaving out each in turn gives the jackknife's error of whatever follows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy import optimize, special

from reliab.notes import Note, warning
from reliab.probability import spline
from reliab.probability.marginal import Array, Marginal, constant

GROUPS = 8
LOWEST, HIGHEST = -3.0, 6.5  # the β that such a sample resolves
_LARGE_ERROR = 0.02
_U = np.linspace(-8, 12, 4001)
_BODY, _TAIL = (0.0, 1.0), (2.1, 1.6)  # the mean and sd of the two normals that are sampled
_FITTED = np.linspace(spline.FIRST, spline.LAST, 201)
_BASIS = np.stack([spline.spline(_FITTED, each) for each in np.eye(spline.RECORD[0].shape[0])], axis=1)
_FEWEST = 24  # values beyond the last quantile that is fitted
_SHIFT = 0.1  # of the mean: a load may be zero, which has no logarithm
_STIFFNESS = 0.02  # enough to carry the curve on where there are no values
_BITS = 2**30


def tilted(shares: Sequence[float], count: int, seed: int, more: Sequence[float] = ()) -> tuple[Array, Array]:
    """Return standard normal variables, as (variables, values), and the factor of each on a value's weight.

    Each has its share of the values in its upper tail. Each group is one Sobol sequence, with a random digital shift.
    The variables that have `more` shares leave the values of the others as they are.
    """
    size, rng = math.ceil(count / GROUPS), np.random.default_rng(seed)
    shifts = np.dstack([rng.integers(_BITS, size=(GROUPS, 1, len(each))) for each in (shares, more)])
    shares = [*shares, *more]
    points = scipy.stats.qmc.Sobol(len(shares), scramble=False).random_base2(math.ceil(math.log2(size)))[:size]
    uniform = (((points * _BITS).astype(int) ^ shifts) + 0.5).reshape(-1, len(shares)).T / _BITS

    def mixed(function: str, u: Array, share: float) -> Array:
        normal = getattr(scipy.stats.norm, function)
        return (1 - share) * normal(u, *_BODY) + share * normal(u, *_TAIL)

    u = np.array([np.interp(each, mixed("cdf", _U, share), _U) for each, share in zip(uniform, shares)])
    return u, np.array([scipy.stats.norm.pdf(each) / mixed("pdf", each, share) for each, share in zip(u, shares)])


@dataclass(frozen=True, kw_only=True, eq=False)
class Smoothed:
    marginal: Marginal
    # (GROUPS, nodes): the sample's own quantiles without each group, less the marginal's, over its scale
    residuals: Any = None


def smoothed(values: Array, weights: Array, nodes: Array | None) -> Smoothed:
    """Return the rising, smooth curve through the quantiles of `values`, which are not negative.

    Its residuals are at the `nodes`. Without any it has none, which takes a third of the time.
    """
    mean = float((values * weights).sum() / weights.sum())
    if np.ptp(values) <= 1e-9 * mean:
        return Smoothed(marginal=constant(mean), residuals=None if nodes is None else np.zeros((GROUPS, len(nodes))))
    order = np.argsort(values)
    if (np.diff(values[order]) == 0).any():  # only the slower sort puts equal values in one order on every machine
        order = np.argsort(values, kind="stable")
    values, weights, group = values[order], weights[order], order // (len(order) // GROUPS)

    lowest, highest = _standard(weights, np.cumsum(weights[::-1])[::-1], np.array([_FEWEST // 3, -_FEWEST]))
    known = (lowest <= _FITTED) & (highest >= _FITTED)
    coefficients = _rising(_BASIS[known], _quantiles(values, weights, _FITTED[known]) / mean + _SHIFT)
    marginal = Marginal(family="spline", location=-_SHIFT * mean, scale=mean, shape=spline.record_of(coefficients))
    if nodes is None:
        return Smoothed(marginal=marginal)
    without = (np.flatnonzero(group != each) for each in range(GROUPS))
    raw = np.array([_quantiles(values[kept], weights[kept], nodes) for kept in without])
    # Past the last value the sample says nothing, and its flat end there counts as an error.
    return Smoothed(marginal=marginal, residuals=(raw - marginal.at(nodes)) / mean)


def _standard(weights: Array, above: Array, places: Array) -> Array:
    """Return u of the sorted values at these `places`. `above` is the weight from each value up."""
    return -special.ndtri(np.minimum((above[places] - weights[places] / 2) / above[0], 1 - 1e-12))


def _quantiles(values: Array, weights: Array, u: Array) -> Array:
    """Interpolate the sorted `values` at `u`. Only the values on either side need their own u, which is slow."""
    rising = np.cumsum(weights[::-1])
    nearest = len(values) - np.searchsorted(rising, special.ndtr(-u) * rising[-1])
    places = np.sort(np.clip(nearest + np.arange(-2, 1)[:, None], 0, len(values) - 1), axis=None)
    return np.interp(u, _standard(weights, rising[::-1], places), values[places])


def _rising(basis: Array, values: Array) -> Array:
    """Fit the logarithms by least squares, with each coefficient a step above the last."""
    logs, weights = np.log(values), np.minimum(values, 1) ** 2  # the corner where a load leaves zero must not count
    steps = np.tri(basis.shape[1])
    design = np.vstack([weights[:, None] * basis, _STIFFNESS * np.diff(np.eye(len(steps)), 2, axis=0)]) @ steps
    floor = logs.min() - 5  # so that the first coefficient is a positive step too
    return floor + np.cumsum(
        optimize.nnls(design, np.append(weights * (logs - floor), np.zeros(len(steps) - 2)), maxiter=500)[0]
    )


def error_of(fitted: Array, left_out: Array) -> Array:
    """Return the standard error of a result, from those without each group (first axis), with the misfit in it."""
    return np.sqrt((GROUPS - 1) * left_out.var(axis=0) + (left_out.mean(axis=0) - fitted) ** 2)


def sampling_warning(beta: float, error: float) -> list[Note]:
    if not LOWEST <= beta <= HIGHEST:
        text = (
            f"Simulated load histories can give β only between {LOWEST:g} and {HIGHEST:g}. The true value lies "
            "outside that range."
        )
        return warning("beta-is-bound", text)
    text = (
        f"The standard error of β is more than {_LARGE_ERROR:g}. Simulate more load histories, with the key "
        "`lifetimes`."
    )
    return warning("sampling-error", text) if error > _LARGE_ERROR else []


def blended(marginals: Sequence[Marginal], weights: Array) -> Marginal:
    """Return, for each case, the curve between these splines. The `weights` are (marginals, cases), and add up to 1."""
    location, scale = (sum(w * getattr(m, key) for w, m in zip(weights, marginals)) for key in ("location", "scale"))
    if marginals[0].is_constant:
        return constant(location)
    coefficients = sum(w[:, None] * each.shape["coefficients"] for w, each in zip(weights, marginals))
    shape = spline.record_of(np.maximum.accumulate(coefficients, axis=-1))
    return Marginal(family="spline", location=location, scale=scale, shape=shape)
